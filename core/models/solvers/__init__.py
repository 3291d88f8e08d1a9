"""The numerical methods of the models that are not on the TTT curve. They know numbers and laws, and no words."""
