"""Repeat repairs: the share that come soon after the same unit's last, beside the share that chance would give.

In a non-homogeneous Poisson process (NHPP), a unit's n repairs fall independently over its window, in proportion to
the cumulative rate Λ. So a repair at age a has another in the w before it with the chance

    1 − (1 − (Λ(a) − Λ(a − w)) / (Λ(end) − Λ(start)))^(n − 1).

This keeps each unit's own count and the fleet's ageing, so neither a busy unit nor an old one passes for a repeater.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..caching import remembered
from ..data.history import History, stable_order
from ..recurrent import assess
from .downtime import opens_with_a_repair

_ENOUGH_REPAIRS = 100_000  # to find the share by chance
_CLEAR, _MATTERS = 3.0, 1.2  # standard errors, and times the share by chance


@dataclass(frozen=True)
class Repeats:
    """How often a repair comes soon after the last one of the same unit.

    `share` is the part of all the `repairs` that came `within` that time, and `by_chance` the part expected by chance.
    """

    within: float
    repairs: int
    share: float
    by_chance: float

    @property
    def exceeds_chance(self) -> bool:
        """Whether repeats are commoner than chance would make them, both clearly and by enough to matter."""
        error = math.sqrt(max(self.by_chance * (1 - self.by_chance), 1 / self.repairs) / self.repairs)
        return self.share > max(self.by_chance + _CLEAR * error, _MATTERS * self.by_chance)


@remembered
def repeats(history: History, within: float, day: float | None = None) -> Repeats | None:
    """Count the repairs that start soon after the start of their unit's last.

    Parameters
    ----------
    history : History
        The records. Planned jobs are no repairs, and do not count.
    within : float
        The longest gap that makes a repeat, in the history's unit of time.
    day : float, optional
        The length of a day, if ages come from dates. Dates without a time make a gap of 7.4 days count as 7.

    Returns
    -------
    Repeats or None
        None without a repair after age 0.

    Examples
    --------
    >>> history = History(names=("A",), start=[0], end=[100], unit=[0, 0, 0, 0], age=[20, 22, 60, 90])
    >>> found = repeats(history, 7)
    >>> found.share, round(found.by_chance, 2)
    (0.25, 0.2)
    """
    rate = assess(history).rate
    if rate is None:
        return None
    order = history.by_age[stable_order(history.unit[history.by_age])]
    gaps = np.diff(history.age[order])[np.diff(history.unit[order]) == 0]
    share = np.count_nonzero(gaps <= within * (1 + 1e-9)) / history.repairs

    reach = within
    if day and np.allclose(gaps / day, np.round(gaps / day), rtol=0, atol=1e-6):
        reach = (math.floor(within / day + 1e-9) + 0.5) * day
    some = order[:: math.ceil(history.repairs / _ENOUGH_REPAIRS)]
    unit, age = history.unit[some], history.age[some]
    start, opened = history.start[unit], opens_with_a_repair(history)[unit]
    in_window = (rate.cumulative_hazard(history.end) - rate.cumulative_hazard(history.start))[unit]
    just_before = rate.cumulative_hazard(age) - rate.cumulative_hazard(np.maximum(age - reach, start))
    others = np.maximum(np.bincount(history.unit)[unit] - 1 - opened, 0)
    chances = 1 - (1 - np.minimum(just_before / np.maximum(in_window, 1e-300), 1)) ** others
    chances[opened & (age > 0) & (age <= reach)] = 1  # it follows the repair that opened the window
    return Repeats(within, history.repairs, float(share), float(chances.mean()))
