from ..laws import Weibull
from ..models import Inspection
from ..units import Units
from .example import (
    BEARINGS,
    ILLUSTRATIVE,
    MEGACYCLES,
    Example,
    bearings,
)

EXAMPLES = {
    "textbook": Example(
        "Textbook",
        ILLUSTRATIVE,
        lambda: Weibull(2, 100),
        Inspection(horizon=150, inspection_cost=200, downtime_cost=100, replacement_cost=1000),
        Units("$", "week"),
    ),
    "bearings": Example(
        "Bearings",
        BEARINGS,
        bearings,
        Inspection(horizon=120, inspection_cost=20, downtime_cost=10, replacement_cost=100),
        MEGACYCLES,
    ),
}
