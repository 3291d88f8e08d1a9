"""A unit's repairs or spending as they were recorded, without assuming a law: in each band of ages, and up to each age.

The total up to an age is the mean cumulative function (MCF). Each repair adds 1, or its bill, over the number of units
then watched: Nelson, "Confidence limits for recurrence data", Technometrics 37 (1995).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats, Integers
from ..caching import remembered
from ..data.history import History
from ..laws.intervals import CONFIDENCE

_MOST_POINTS = 150


@dataclass(frozen=True, eq=False)
class ByAge:
    """The recorded rate in each band of ages: the band's middle, the rate per unit of time, and its 90% interval."""

    age: Floats
    rate: Floats
    low: Floats
    high: Floats


def by_age(history: History, width: float, amounts: Floats) -> ByAge:
    """The rate of repairs, or of spending, in bands of ages that are `width` wide.

    `amounts` has one for each repair: 1, or its bill. A band's interval comes from the spread between units, and is
    never narrower than chance alone would make it.
    """
    edges = width * np.arange(history.start.min() // width, np.ceil(history.end.max() / width) + 1)
    watched = np.diff(np.clip(edges[:, None], history.start, history.end), axis=0)  # by band and unit
    band = np.searchsorted(edges[1:-1], history.age)
    sums = np.bincount(band * len(history.names) + history.unit, amounts, watched.size).reshape(watched.shape)
    by_chance = np.bincount(band, amounts**2, len(watched))
    shown = watched.sum(axis=1) > min(width, history.exposure / len(watched)) / 2  # a sliver would be all noise
    watched, sums = watched[shown], sums[shown]
    exposure, total = watched.sum(axis=1), sums.sum(axis=1)
    between_units = ((sums - (total / exposure)[:, None] * watched) ** 2).sum(axis=1)
    variance = np.maximum(between_units, by_chance[shown])
    # The total is read as a count of equal jobs with the same variance, which has Poisson's exact interval.
    usual_job = amounts @ amounts / (amounts.sum() or 1)
    job = np.divide(variance, total, out=np.full(len(total), usual_job or 1.0), where=total > 0)
    low = np.nan_to_num(special.gammaincinv(total / job, (1 - CONFIDENCE) / 2))
    high = special.gammaincinv(total / job + 1, (1 + CONFIDENCE) / 2)
    return ByAge(edges[:-1][shown] + width / 2, total / exposure, low * job / exposure, high * job / exposure)


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    """The mean cumulative function: an average unit's total up to each `age`. It keeps at most 150 points."""

    age: Floats
    mean: Floats

    def between(self, start: Floats, end: Floats) -> Floats:
        """The mean repairs or spending per unit from age `start` to `end`: the rise in the mean cumulative function."""
        ages, means = np.append(0, self.age), np.append(0, self.mean)
        gained: Floats = np.interp(end, ages, means) - np.where(start > 0, np.interp(start, ages, means), 0)
        return gained


@remembered
def mean_cumulative(history: History, *, spending: bool = False) -> MeanCumulative:
    """Nelson's estimate of the mean cumulative function.

    Parameters
    ----------
    history : History
        The records. A unit counts only at the ages at which it was watched, which allows for left truncation.
    spending : bool
        Whether to add up the bills and not the repairs. An unknown bill adds nothing.

    Returns
    -------
    MeanCumulative

    Examples
    --------
    >>> mean_cumulative(History(names=("A", "B"), start=[0, 0], end=[10, 5], unit=[0, 1, 0], age=[2, 4, 7])).mean
    array([0.5, 1. , 2. ])
    """
    order = history.by_age
    age = history.age[order]
    # For each unit, the repairs that came while it was watched are those from `first` to before `last`.
    first, last = np.searchsorted(age, history.start), np.searchsorted(age, history.end, side="right")
    watched = np.cumsum(np.bincount(first, minlength=len(age) + 1) - np.bincount(last, minlength=len(age) + 1))[:-1]
    amounts = np.nan_to_num(history.cost[order]) if spending and history.cost is not None else 1.0
    steps = amounts / watched
    stops = _stops(age)
    return MeanCumulative(age[stops - 1], np.cumsum(steps)[stops - 1])


def _stops(age: Floats) -> Integers:
    """The number of repairs up to each point of the mean cumulative function, given their sorted ages.

    There is a point at each distinct age, or at evenly spaced ages if those would be too many.
    """
    stops = np.flatnonzero(np.diff(age, append=np.inf)) + 1
    if len(stops) <= _MOST_POINTS:
        return stops
    return np.unique(np.searchsorted(age, np.linspace(age[0], age[-1], _MOST_POINTS), side="right"))
