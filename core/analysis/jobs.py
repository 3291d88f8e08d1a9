"""A history's repairs and planned jobs in one list, since both cost money and time."""

import dataclasses
from typing import Any

import numpy as np

from ..arrays import Floats
from ..caching import remembered
from ..data.history import History

# Each column of a job, and what stands in where only the repairs or only the planned jobs have it.
_BLANKS = {"unit": 0, "age": 0.0, "cost": np.nan, "downtime": np.nan, "still_down": False, "kind": 0, "row": 0}


def all_jobs(history: History) -> History:
    """The history with its planned jobs listed as repairs, after the real ones. It serves for money and downtime."""
    return _merged(history) if history.planned else history


@remembered
def _merged(history: History) -> History:
    assert history.planned
    columns: dict[str, Any] = {}
    for name, blank in _BLANKS.items():
        of_repairs, of_planned = getattr(history, name), getattr(history.planned, name)
        if of_repairs is None and of_planned is None:
            continue
        if of_repairs is None:
            of_repairs = np.full(history.repairs, blank)
        if of_planned is None:
            of_planned = np.full(len(history.planned), blank)
        columns[name] = np.append(of_repairs, of_planned)
    return dataclasses.replace(history, planned=None, **columns)


def times_down(jobs: History) -> Floats | None:
    """Each job's downtime, or NaN. One that is still open counts to the end of the records. None if no job has one."""
    downtime = jobs.downtime if jobs.downtime is not None else np.full(jobs.repairs, np.nan)
    if jobs.still_down is not None:
        downtime = np.where(jobs.still_down, jobs.end[jobs.unit] - jobs.age, downtime)
    return None if np.isnan(downtime).all() else downtime
