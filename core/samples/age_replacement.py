from ..laws import Weibull
from ..models import AgeReplacement
from .example import BEARINGS, HOURS, ILLUSTRATIVE, MEGACYCLES, TRANSFORMERS, YEARS, Example, bearings, transformers

_PART = AgeReplacement(preventive_cost=100, failure_cost=500)
_TRANSFORMER = AgeReplacement(preventive_cost=1e6, failure_cost=5e6)

EXAMPLES = {
    "bearings": Example("Bearings", BEARINGS, bearings, _PART, MEGACYCLES, {"forecast": 120.0, "fleet_size": 40.0}),
    "transformers": Example("Transformers", TRANSFORMERS, transformers, _TRANSFORMER, YEARS, {"forecast": 10.0}),
    "textbook": Example(
        "Textbook", ILLUSTRATIVE, lambda: Weibull(2.5, 1000), _PART, HOURS, {"forecast": 2000.0, "fleet_size": 40.0}
    ),
}
