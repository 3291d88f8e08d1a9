"""Weibull regression: how operating conditions, such as temperature or site, lengthen or shorten life."""

from .fit import LawAtConditions, Regression, conditions_text, fit_regression

__all__ = ["LawAtConditions", "Regression", "conditions_text", "fit_regression"]
