"""The fleet that a forecast starts from: the units that the data show still running, or a number of new ones."""

import contextlib
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

import numpy as np

from ...arrays import Floats, Integers
from ...data.history import History, HistorySample
from ...data.sample import LabelledSample
from ...laws import Sample
from ...units import DAY, YEAR, Units


@dataclass(frozen=True, eq=False)
class RunningUnits:
    """The units in service at the start of a forecast: `counts` units at each of the `ages`, the oldest first.

    With `as_of` and `units_per_year`, a time from now can be given as a date.
    """

    ages: Floats
    counts: Floats
    who: dict[str, list[Any]] = field(default_factory=dict)  # a column of names or of lines, if either is known
    as_of: date | None = None
    units_per_year: float | None = None

    @classmethod
    def new(cls, count: float) -> "RunningUnits":
        """A fleet of `count` new units."""
        return cls(np.zeros(1), np.array([count]))

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    def date_in(self, time: float) -> date | None:
        """The date that lies `time` after the as-of date, or None if the data have no calendar."""
        if self.as_of and self.units_per_year:
            with contextlib.suppress(OverflowError):
                return self.as_of + timedelta(days=time / self.units_per_year * YEAR / DAY + 1e-6)
        return None

    def due(self, due_in: Floats) -> dict[str, list[Any]]:
        """A table, as named columns, of the units' ages and counts, and the time `due_in` to their planned replacement.

        It also has their names or lines in the file, and the due dates, where those are known.
        """
        columns = {"age": self.ages.tolist(), "count": self.counts.astype(int).tolist(), "due_in": due_in.tolist()}
        if self.date_in(0):
            columns["due_date"] = [self.date_in(time) for time in columns["due_in"]]
        return self.who | columns


def running_in(sample: Sample | None, units: Units) -> RunningUnits | None:
    """The units that `sample` shows still running (right-censored), or None if there are none."""
    if isinstance(sample, HistorySample):
        return _in_service(sample.history, renewed=sample.view == "gaps")
    if sample is None:
        return None
    rows = _running_rows(sample)
    if not len(rows):
        return None
    ages, counts = sample.values[rows], sample.weights[rows]
    if isinstance(sample, LabelledSample):
        return RunningUnits(ages, counts, sample.who(rows), sample.as_of, units.per_year)
    return RunningUnits(ages, counts)


def _running_rows(sample: Sample) -> Integers:
    """The row numbers of the units still running, the oldest first. Of an asset's rows, only the last counts."""
    rows = np.arange(len(sample))
    if sample.assets is not None:
        rows = np.lexsort((sample.values, sample.assets))
        rows = rows[np.diff(sample.assets[rows], append=-1) != 0]
    rows = rows[~sample.finished[rows]]
    return rows[np.argsort(-sample.values[rows], kind="stable")]


def _in_service(history: History, *, renewed: bool) -> RunningUnits | None:
    """The units of a history that are not retired. If `renewed`, each one's age counts from its last repair."""
    began = np.zeros(len(history.names))
    if renewed:
        np.maximum.at(began, history.unit, history.age)
    ages = history.end - began
    units = [unit for unit in np.argsort(-ages, kind="stable").tolist() if not history.retired[unit]]
    if not units:
        return None
    who = {"unit": [history.names[unit] for unit in units]}
    return RunningUnits(ages[units], np.ones(len(units)), who, history.as_of, history.units_per_year)
