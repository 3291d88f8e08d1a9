"""The data that models are solved on, and the kinds of input that a model can declare."""
