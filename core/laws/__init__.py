"""Samples, probability laws, and estimates of a law from a sample."""

from .families import (
    LAWS,
    Exponential,
    Gamma,
    Hyperexponential,
    InverseGaussian,
    Lognormal,
    Lomax,
    Weibull,
    make_law,
    parse_law,
)
from .law import HazardShape, Law
from .sample import Sample
from .source import Smoothed, Source, Spline, typical_value
from .survival import SurvivalTable

__all__ = [
    "LAWS",
    "Exponential",
    "Gamma",
    "HazardShape",
    "Hyperexponential",
    "InverseGaussian",
    "Law",
    "Lognormal",
    "Lomax",
    "Sample",
    "Smoothed",
    "Source",
    "Spline",
    "SurvivalTable",
    "Weibull",
    "make_law",
    "parse_law",
    "typical_value",
]
