"""Downtime: MTBF, MTTR and availability, for each unit and for the fleet.

    availability = 1 − time down / time watched
    MTBF, the mean time between failures = (time watched − time down) / repairs
    MTTR, the mean time to repair = the mean downtime of the repairs that are finished

A job's downtime runs from its date. The time down is the length of the union of a unit's downtimes, within its window,
so that jobs which overlap count once. Planned jobs add to the time down, and are no repairs.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..caching import remembered
from ..data.history import History
from .jobs import all_jobs, times_down


@dataclass(frozen=True, eq=False)
class Downtime:
    """The downtime of each of a history's units, in its unit of time. A figure that a unit cannot have is NaN.

    Attributes
    ----------
    watched, down : array
        The length of the unit's window, and how much of that it was down.
    mtbf, mttr : array
        Its mean time between failures, and its mean time to repair.
    is_down : array
        Whether it was down when the records ended.
    """

    watched: Floats
    down: Floats
    mtbf: Floats
    mttr: Floats
    is_down: Flags

    @property
    def availability(self) -> Floats:
        """The share of its window for which each unit was not down."""
        return 1 - _ratio(self.down, self.watched)

    @property
    def fleet_availability(self) -> float:
        """The share of all the time watched for which units were not down."""
        return float(1 - self.down.sum() / self.watched.sum())

    @property
    def longest_down(self) -> Integers:
        """The indices of the units in order of their time down, the longest first."""
        return np.argsort(-self.down, kind="stable")


@remembered
def downtime_of(history: History) -> Downtime | None:
    """Work out each unit's time down, MTBF and MTTR.

    Parameters
    ----------
    history : History
        The records. A job whose downtime is not known adds nothing to the time down.

    Returns
    -------
    Downtime or None
        None if no job has a downtime.

    Examples
    --------
    The second job lies within the first, so the unit was down for 4 of its 20 days.

    >>> history = History(names=("A",), start=[0], end=[20], unit=[0, 0], age=[5, 6], downtime=[4, 1])
    >>> downtime = downtime_of(history)
    >>> downtime.fleet_availability, downtime.mtbf, downtime.mttr
    (0.8, array([8.]), array([2.5]))
    """
    jobs, count = all_jobs(history), len(history.names)
    downtimes = times_down(jobs)
    if downtimes is None:
        return None
    watched, returns = history.end - history.start, jobs.age + np.nan_to_num(downtimes)
    down = _length_of_union(history, jobs.unit, jobs.age, np.minimum(returns, history.end[jobs.unit]))
    is_open = returns > history.end[jobs.unit]
    if jobs.still_down is not None:
        is_open |= jobs.still_down

    repair_times = history.downtime if history.downtime is not None else np.full(history.repairs, np.nan)
    finished = history.unit[~np.isnan(repair_times)]
    repairs = np.bincount(history.unit, minlength=count) - opens_with_a_repair(history)
    return Downtime(
        watched=watched,
        down=down,
        mtbf=_ratio(watched - down, repairs),
        mttr=_ratio(np.bincount(history.unit, np.nan_to_num(repair_times), count), np.bincount(finished, None, count)),
        is_down=(np.bincount(jobs.unit[is_open], minlength=count) > 0) & ~history.retired,
    )


def opens_with_a_repair(history: History) -> Flags:
    """For each unit, whether its window starts at its first repair, which was bound to come and so is in no rate."""
    at_age_0 = np.bincount(history.unit[history.age == 0], minlength=len(history.names))
    return (at_age_0 > 0) & history.from_first_record


def _length_of_union(history: History, unit: Integers, left: Floats, returned: Floats) -> Floats:
    """For each unit, the total time that its outages cover, with overlaps counted once.

    Each outage belongs to a `unit`, and runs from the age `left` to the age `returned`.
    """
    # The windows are laid end to end, so that one pass along the line serves every unit.
    watched = history.end - history.start
    shift = (np.cumsum(watched) - history.end)[unit]
    order = np.argsort(left + shift)
    left, returned = (left + shift)[order], (returned + shift)[order]
    covered_until = np.append(-np.inf, np.maximum.accumulate(returned)[:-1])
    newly_covered = np.maximum(returned - np.maximum(left, covered_until), 0)
    return np.minimum(np.bincount(unit[order], newly_covered, len(watched)), watched)


def _ratio(top: Floats | Integers, bottom: Floats | Integers) -> Floats:
    ratio: Floats = np.divide(top, bottom, out=np.full(len(top), np.nan), where=bottom > 0)
    return ratio
