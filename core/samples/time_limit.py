from ..laws import Weibull
from ..models import TimeLimit
from ..units import Units
from .example import (
    HOURS,
    Example,
    repair_hours,
)

EXAMPLES = {
    "workshop": Example(
        "Workshop",
        "Synthetic repair times, drawn from a lognormal distribution (mu 1.2, sigma 1.3) with seed 3.",
        repair_hours,
        TimeLimit(mean_life=200, lead_time=3, order_cost=800, repair_rate=60, downtime_cost=50),
        HOURS,
    ),
    "paper": Example(
        "The paper's",
        "The spline paper's costs and times, with a distribution whose hazard falls.",
        lambda: Weibull(0.6, 1.5),
        TimeLimit(mean_life=0.8, lead_time=0.2, order_cost=6, repair_rate=3, downtime_cost=5),
        Units(),
    ),
}
