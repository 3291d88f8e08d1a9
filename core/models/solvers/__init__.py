"""The numerical methods of the models that are not solved on the TTT curve. They return numbers, not sentences."""
