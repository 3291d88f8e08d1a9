"""The smooth estimator: a Bayesian average over many distributions. `blend.smooth` makes it."""
