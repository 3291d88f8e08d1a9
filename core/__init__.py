"""Solvers for when to repair, when to replace and when to inspect. The names here are the public interface."""

from .advice import advise
from .advice.figures_in_doubt import leeway, robustness
from .analysis.confidence import confidence
from .analysis.near_optimal import near_optimal
from .analysis.sensitivity import policy_map, sweep, tornado
from .analysis.simulation import simulate
from .data.history import History
from .docstrings import add_parameters_section as _add_parameters_section
from .errors import InputError
from .intake import read_history, read_sample
from .laws import LAWS as _LAWS
from .laws import Exponential, Gamma, Hyperexponential, InverseGaussian, Lognormal, Lomax, Sample, Weibull
from .laws.estimators import estimate
from .laws.fitting import fit_all
from .laws.modes import fit_modes
from .laws.regression import fit_regression
from .models import MODELS as _MODELS
from .models import (
    AgeReplacement,
    BlockReplacement,
    CostLimit,
    FleetPlan,
    ImperfectRepair,
    Inspection,
    LimitByAge,
    TimeLimit,
)
from .recurrent.repair_effect import fit_repair_effect
from .units import Units

__all__ = [
    "AgeReplacement",
    "BlockReplacement",
    "CostLimit",
    "Exponential",
    "FleetPlan",
    "Gamma",
    "History",
    "Hyperexponential",
    "ImperfectRepair",
    "InputError",
    "Inspection",
    "InverseGaussian",
    "LimitByAge",
    "Lognormal",
    "Lomax",
    "Sample",
    "TimeLimit",
    "Units",
    "Weibull",
    "advise",
    "confidence",
    "estimate",
    "fit_all",
    "fit_modes",
    "fit_regression",
    "fit_repair_effect",
    "leeway",
    "near_optimal",
    "policy_map",
    "read_history",
    "read_sample",
    "robustness",
    "simulate",
    "sweep",
    "tornado",
]

for _declared in (*_MODELS.values(), *_LAWS.values()):
    _add_parameters_section(_declared)
