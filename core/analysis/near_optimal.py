"""The near-optimal range: how far a policy's setting can move from its optimum before the cost rises by 1%."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..models import Profile, Result
from ..models.base import check_result
from ..units import Units


@dataclass(frozen=True)
class NearOptimal:
    """The unbroken range of one policy setting that costs at most `tolerance` more than the best."""

    profile: Profile
    low: float
    high: float
    tolerance: float
    rival: float | None = None  # the cheapest setting far from the range that is within the tolerance too

    @property
    def costs(self) -> Floats:
        """The cost at each value of the setting in `profile.grid`."""
        return self.profile.cost(self.profile.grid)

    def sentence(self, units: Units | None = None) -> str:
        """The range in words, with any distant setting that is nearly as good."""
        units = units or Units()
        setting = self.profile.setting
        low, high = (units.about(value, setting.unit) for value in (self.low, self.high))
        subject = setting.label.lower()
        apart = "" if self.rival is None else f" {units.about(self.rival, setting.unit)} is nearly as good."
        if low == high:
            return f"The cost rises by over {self.tolerance:.0%} as soon as the {subject} moves from {low}.{apart}"
        span = f"from {low} up" if self.high == math.inf else f"from {low} to {high}"
        return f"Within {self.tolerance:.0%} of the least cost: any {subject} {span}.{apart}"


def near_optimal(result: Result, tolerance: float = 0.01) -> tuple[NearOptimal, ...]:
    """Find the range of each policy setting over which the cost stays close to the least.

    A wide range means that a convenient round number will do.

    Parameters
    ----------
    result : Result
        What a model's `solve` returned. For the range on the advice's estimate, pass `advise(result).best`.
    tolerance : float, default 0.01
        The share by which the cost may exceed that of `result`.

    Returns
    -------
    tuple of NearOptimal
        One for each setting that can be varied. `low` and `high` are the ends of the unbroken range around the optimum,
        and `high` may be infinite. `rival` is a distant setting that is also within the tolerance, or None.
        `sentence(units)` puts it into words.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Units, Weibull, near_optimal
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(shape=2.5, scale=1000))
    >>> near_optimal(result)[0].sentence(Units(time="days"))
    'Within 1% of the least cost: any replacement age from 436 days to 558 days.'
    """
    check_result(result)
    return tuple(_near_optimal(profile, result.cost * (1 + tolerance), tolerance) for profile in result.profiles())


def _near_optimal(profile: Profile, ceiling: float, tolerance: float) -> NearOptimal:
    """The range of one setting over which the cost is at most `ceiling`, with any distant rival."""
    low = _edge(profile, ceiling, direction=-1)
    high = _edge(profile, ceiling, direction=1)
    width = high - low  # a rival nearer than this is no news
    grid = profile.grid
    distant = grid[(grid < low - width) | ((high + width < grid) & (grid < math.inf))]
    if profile.jagged and len(distant):
        costs = profile.cost(distant)
        if costs.min() <= ceiling:
            return NearOptimal(profile, low, high, tolerance, float(distant[costs.argmin()]))
    return NearOptimal(profile, low, high, tolerance)


def _edge(profile: Profile, ceiling: float, direction: int) -> float:
    """The last setting below (`direction` −1) or above (1) the optimum before the cost passes `ceiling`."""
    grid = profile.grid
    row = int(np.searchsorted(grid, profile.best))
    # Outwards in growing strides, since a model may take long over each cost and the range is often short.
    stride = 2
    while True:
        ahead = grid[row::direction][1 : stride + 1]
        if not len(ahead):
            break
        cheap = profile.cost(ahead[::direction])[::direction] <= ceiling
        cheap_in_a_row = int(np.cumprod(cheap).sum())
        row += direction * cheap_in_a_row
        stride *= 2
        if not cheap.all():
            break

    inside = float(grid[row])
    if profile.discrete or not 0 <= row + direction < len(grid):
        return inside
    outside = float(grid[row + direction])
    if math.inf in (inside, outside):
        return inside
    for _ in range(12):
        middle = (inside + outside) / 2
        if profile.cost(np.array([middle]))[0] <= ceiling:
            inside = middle
        else:
            outside = middle
    return inside
