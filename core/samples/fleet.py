"""A synthetic fleet, as its owner would export it: dated work orders and a register.

Each class has a power law of repairs. Each unit has a gamma factor on that rate, with mean 1 and shape 8. Bills are
lognormal with σ = 1.1, and grow by 8% for each year of age. The records run from 2020 to 2025.
"""

from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np

from ..data.dataset import Dataset, Groups
from ..data.history import History
from ..laws import Weibull

FLEET_CREDIT = "A synthetic fleet of 60 vans and 30 trucks, with six years of work orders"


class _Class(NamedTuple):
    units: int
    law: Weibull  # in years
    first_bill: float  # the mean at age 0


_CLASSES = {"Van": _Class(60, Weibull(1.6, 0.9), 900), "Truck": _Class(30, Weibull(1.5, 0.7), 1300)}
_GROWTH, _SIGMA, _STRENGTH = 0.08, 1.1, 8
_YEARS_KEPT = (date(2025, 12, 31) - date(2020, 1, 1)).days / 365.25


@cache
def synthetic_fleet() -> Dataset:
    """A synthetic repair history of a fleet, with ages in years and costs in dollars, grouped by class of unit."""
    random = np.random.default_rng(4)
    codes = np.repeat(np.arange(len(_CLASSES)), [kind.units for kind in _CLASSES.values()])
    kinds = list(_CLASSES.values())
    now = random.uniform(0.3, 13, len(codes))
    end = np.minimum(now, random.uniform(9, 14, len(codes)))
    start = np.maximum(now - _YEARS_KEPT, 0)
    unit, age, cost = [], [], []
    for place, code in enumerate(codes):
        law, first_bill = kinds[code].law, kinds[code].first_bill
        low, high = law.cumulative_hazard(np.array([start[place], end[place]]))
        count = random.poisson(random.gamma(_STRENGTH, 1 / _STRENGTH) * (high - low))
        ages = law.scale * np.sort(random.uniform(low, high, count)) ** (1 / law.shape)
        unit += [place] * count
        age += list(ages)
        cost += list(first_bill * (1 + _GROWTH) ** ages * random.lognormal(-(_SIGMA**2) / 2, _SIGMA, count))
    names = tuple(f"{name} {number + 1:02}" for name, kind in _CLASSES.items() for number in range(kind.units))
    history = History(
        names=names,
        start=start,
        end=end,
        unit=np.array(unit),
        age=np.array(age),
        cost=np.round(cost, 2),
        retired=end < now,
        ended=now - end,
        as_of=date(2025, 12, 31),
        units_per_year=1,
    )
    return Dataset(history.sample("ages"), "synthetic fleet", "Cost", groups=Groups("Class", tuple(_CLASSES), codes))
