"""The fleet that a forecast starts from: the units that the data show still running, or a number of new ones."""

import contextlib
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from ..arrays import Floats, listed
from ..data.history import History, HistorySample
from ..laws import Sample
from ..units import DAY, YEAR


@dataclass(frozen=True, eq=False)
class RunningUnits:
    """`counts` units at each of the `ages`, the oldest first. With `as_of`, times from now can be given as dates."""

    ages: Floats
    counts: Floats
    names: tuple[str, ...] = ()
    as_of: date | None = None
    units_per_year: float | None = None

    @classmethod
    def new(cls, count: float) -> "RunningUnits":
        return cls(np.zeros(1), np.array([count]))

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    def date_in(self, time: float) -> date | None:
        if self.as_of and self.units_per_year:
            with contextlib.suppress(OverflowError):
                return self.as_of + timedelta(days=round(time / self.units_per_year * YEAR / DAY))
        return None

    def due(self, due_in: Floats) -> dict[str, list[Any]]:
        """Named columns: each unit, or each age, with its time to its planned replacement."""
        columns: dict[str, list[Any]] = {"unit": list(self.names)} if self.names else {}
        columns |= {"age": listed(self.ages), "count": self.counts.astype(int).tolist(), "due_in": listed(due_in)}
        if self.date_in(0):
            columns["due_date"] = [self.date_in(time) for time in columns["due_in"]]
        return columns


def running_in(sample: Sample | None) -> RunningUnits | None:
    if isinstance(sample, HistorySample):
        return _in_service(sample.history, renewed=sample.view == "gaps")
    if sample is None or not sample.censored:
        return None
    running = sample.tally(~sample.finished)
    return RunningUnits(running.values[::-1], running.counts[::-1].astype(float))


def _in_service(history: History, *, renewed: bool) -> RunningUnits | None:
    """If repairs renew a unit, its age is the time since the last one."""
    began = np.zeros(len(history.names))
    if renewed:
        np.maximum.at(began, history.unit, history.age)
    ages = history.end - began
    units = [unit for unit in np.argsort(-ages, kind="stable").tolist() if not history.retired[unit]]
    if not units:
        return None
    names = tuple(history.names[unit] for unit in units)
    return RunningUnits(ages[units], np.ones(len(units)), names, history.as_of, history.units_per_year)
