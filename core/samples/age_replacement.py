from ..laws import Weibull
from ..models import AgeReplacement
from .example import (
    BEARINGS,
    HOURS,
    ILLUSTRATIVE,
    MEGACYCLES,
    TRANSFORMERS,
    YEARS,
    Example,
    bearings,
    transformers,
)

EXAMPLES = {
    "bearings": Example(
        "Bearings", BEARINGS, bearings, AgeReplacement(preventive_cost=100, failure_cost=500), MEGACYCLES
    ),
    "transformers": Example(
        "Transformers",
        TRANSFORMERS,
        transformers,
        AgeReplacement(preventive_cost=1e6, failure_cost=5e6),
        YEARS,
    ),
    "textbook": Example(
        "Textbook",
        ILLUSTRATIVE,
        lambda: Weibull(2.5, 1000),
        AgeReplacement(preventive_cost=100, failure_cost=500),
        HOURS,
    ),
}
