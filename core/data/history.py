"""A repair history: recurrent events on units that are each watched over a window of ages."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers, listed
from ..caching import cached_property, remembered
from ..errors import InputError
from ..parameters import LARGEST
from .categories import NO_LABEL, Categories, Condition, checked_conditions, checked_labels
from .planned import JOB_COLUMNS, PlannedJobs, check_job_columns, checked_column, job_columns
from .sample import Sample, rows_of_units

# The ways to read a history as a sample. Gaps suit a repair that renews the unit, and ages one that does not.
View = Literal["bills", "downtimes", "gaps", "ages"]

_UNIT_COLUMNS: dict[str, type] = {
    "start": float,
    "end": float,
    "retired": bool,
    "ended": float,
    "from_first_record": bool,
    "credit": float,
}
_ZERO_BY_DEFAULT = ("retired", "ended", "from_first_record", "credit")
# A job's row in the file means nothing once the file is gone, so it is not stored.
STORED_JOB_COLUMNS = tuple(name for name in JOB_COLUMNS if name != "row")
HISTORY_COLUMNS = (*_UNIT_COLUMNS, *STORED_JOB_COLUMNS)


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """A fleet's work orders: the ages over which each unit was watched, and its repairs in that window.

    All ages and downtimes are in one unit of time. `read_history` builds a history from a file or a data frame.

    Parameters
    ----------
    names : tuple of str
        The units.
    start, end : array of float
        For each unit, its age when its records start and end.
    unit, age : array
        For each repair, its unit as a place in `names`, and that unit's age. A repair follows a failure.
    cost, downtime : array of float, optional
        For each repair, its bill and its time out of service. NaN is one that is not known.
    still_down : array of bool, optional
        The repairs from which the unit has not yet returned. Their downtime is NaN.
    kinds : tuple of str, optional
        The kinds of job, planned or not.
    kind : array of int, optional
        For each repair, its place in `kinds`.
    planned : PlannedJobs, optional
        Change-outs and overhauls. They count as spending, and not as failures.
    modes : list of str, optional
        For each repair, its failure mode.
    conditions : dict, optional
        Operating conditions (covariates) by name, each with a number or a label for each unit.
    unit_classes : tuple of str, optional
        For each unit, its class or department, or "" if it has none.
    class_column : str, optional
        The heading under which the file gives those.
    row : array of int, optional
        For each repair, the row of the table that it was read from.
    retired : array of bool, optional
        The units that have left service.
    ended : array of float, optional
        For each unit, how long before `as_of` its window closed.
    from_first_record : array of bool, optional
        The units whose age counts from their first row, because their true age is unknown.
    credit : array of float, optional
        For each unit, the money that came back, other than for a bill that was reversed.
    as_of : date, optional
        The last day of dated records.
    units_per_year : float, optional
        The length of a year in the history's unit of time.
    inflation : float, optional
        The yearly rise in prices with which the bills were already restated.

    Examples
    --------
    >>> history = History(names=("A", "B"), start=[0, 0], end=[10, 5], unit=[0, 0, 1], age=[2, 7, 4], cost=[30, 50, 40])
    >>> history.mean_life, history.spend_rate
    (5.0, 8.0)
    """

    names: tuple[str, ...]
    start: Floats
    end: Floats
    unit: Integers
    age: Floats
    cost: Floats | None = None
    downtime: Floats | None = None
    still_down: Flags | None = None
    kinds: tuple[str, ...] = ()
    kind: Integers | None = None
    planned: PlannedJobs | None = None
    modes: Categories | None = None
    conditions: Mapping[str, Condition] = field(default_factory=dict)
    unit_classes: tuple[str, ...] = ()
    class_column: str = ""
    row: Integers | None = None
    retired: Flags = field(default_factory=lambda: np.zeros(0, np.bool_))
    ended: Floats = field(default_factory=lambda: np.zeros(0))
    from_first_record: Flags = field(default_factory=lambda: np.zeros(0, np.bool_))
    credit: Floats = field(default_factory=lambda: np.zeros(0))
    as_of: date | None = None
    units_per_year: float | None = None
    inflation: float | None = None

    def __post_init__(self) -> None:
        self._make_arrays()
        if (self.end < self.start).any() or not self.exposure > 0:
            raise InputError("No unit was watched for any length of time: each window must end after it starts.")
        self._check_jobs(self, "repair")
        if self.planned is not None:
            self._check_jobs(self.planned, "planned job")
        if self.units_per_year is not None and not 1 / LARGEST < self.units_per_year < LARGEST:
            raise InputError("A year must be longer than 0 units of time.", "units_per_year")

    def _make_arrays(self) -> None:
        check_job_columns(self)
        checked: dict[str, Any] = {"names": tuple(self.names), "kinds": tuple(self.kinds)}
        for name, kind in _UNIT_COLUMNS.items():
            given = getattr(self, name)
            if name in _ZERO_BY_DEFAULT and not np.size(given):
                given = np.zeros(len(self.names), kind)
            checked[name] = checked_column(given, name, kind, len(self.names))
        checked["conditions"] = checked_conditions(self.conditions, len(self.names))
        checked["unit_classes"] = tuple(self.unit_classes)
        if len(self.unit_classes) not in (0, len(self.names)):
            raise InputError("The history does not have one class for each unit.")
        if self.modes is not None:
            checked["modes"] = checked_labels(self.modes, "failure modes", self.repairs)
            if (checked["modes"].codes == NO_LABEL).any():
                raise InputError("Each repair of a history needs a failure mode, if any has one.")
        if self.planned is not None and not len(self.planned):
            checked["planned"] = None
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _check_jobs(self, jobs: "History | PlannedJobs", noun: str) -> None:
        if jobs.unit.max(initial=-1) >= len(self.names):
            raise InputError(f"A {noun} belongs to a unit that the history does not name.")
        if ((jobs.age < self.start[jobs.unit]) | (jobs.age > self.end[jobs.unit])).any():
            raise InputError(f"A {noun} lies outside the ages at which its unit was watched.")
        has_kinds = jobs.kind is not None
        if has_kinds != bool(self.kinds) or (jobs.kind is not None and jobs.kind.max(initial=0) >= len(self.kinds)):
            raise InputError(f"The kind of each {noun} must be a place in the history's kinds.")

    def __repr__(self) -> str:
        planned = f", {len(self.planned):,} planned" if self.planned else ""
        return f"History({len(self.names):,} units, {self.repairs:,} repairs{planned})"

    @property
    def repairs(self) -> int:
        """The number of repairs. Planned jobs are not among them."""
        return len(self.age)

    @property
    def exposure(self) -> float:
        """The total time under observation, summed over the units."""
        return float((self.end - self.start).sum())

    @property
    def has_bills(self) -> bool:
        """Whether any repair has a known cost."""
        return self.cost is not None and not np.isnan(self.cost).all()

    @property
    def mean_downtime(self) -> float | None:
        """The mean time to repair (MTTR) of the repairs whose downtime is known, or None without any."""
        if self.downtime is None:
            return None
        known = self.downtime[~np.isnan(self.downtime)]
        return float(known.mean()) if len(known) else None

    @cached_property
    def _opening(self) -> Integers:
        """The index of the first repair at age 0 of each unit that is observed only from its first record.

        Such a repair starts the observation window and so was bound to be there: it counts in no repair rate.
        """
        rows = np.flatnonzero((self.age == 0) & self.from_first_record[self.unit])
        return rows[np.unique(self.unit[rows], return_index=True)[1]]

    @property
    def mean_life(self) -> float | None:
        """The mean working time between failures (MTBF).

        It is None without repairs, or if the downtimes fill all the time watched.
        """
        counted = self.repairs - len(self._opening)
        if not counted:
            return None
        exposure = self.exposure
        if self.planned and self.planned.downtime is not None:
            exposure -= float(np.nansum(self.planned.downtime))
        life = exposure / counted - (self.mean_downtime or 0)
        return life if life > 0 else None

    @property
    def spend_rate(self) -> float | None:
        """What one unit costs in one unit of time: repairs and planned jobs, less credits. None without bills."""
        if self.cost is None:
            return None
        spent = np.nansum(np.delete(self.cost, self._opening)) - self.credit.sum()
        if self.planned and self.planned.cost is not None:
            opens_window = (self.planned.age == 0) & self.from_first_record[self.planned.unit]
            spent += np.nansum(self.planned.cost[~opens_window])
        return max(float(spent), 0) / self.exposure

    @property
    def time_ago(self) -> Floats:
        """The time from each repair to the end of the records."""
        ago: Floats = (self.end + self.ended)[self.unit] - self.age
        return ago

    def take_units(self, units: Integers) -> "History":
        """The history of these units, given as places in `names`. A unit that is named twice counts as two."""
        order, sorted_units = self._by_unit
        places, owners = rows_of_units(sorted_units, units)
        changes: dict[str, Any] = self._repairs(order[places]) | {"unit": owners}
        changes |= {name: getattr(self, name)[units] for name in _UNIT_COLUMNS}
        changes["names"] = tuple(self.names[unit] for unit in units.tolist())
        if self.unit_classes:
            changes["unit_classes"] = tuple(self.unit_classes[unit] for unit in units.tolist())
        changes["conditions"] = {name: condition[units] for name, condition in self.conditions.items()}
        if self.planned:
            jobs, owners = rows_of_units(self.planned.unit, units)
            changes["planned"] = dataclasses.replace(self.planned.take(jobs), unit=owners)
        return dataclasses.replace(self, **changes)

    @cached_property
    def by_age(self) -> Integers:
        """The indices that sort the repairs by rising age."""
        if self.age.max(initial=0) < 2**16:
            whole_days = self.age.astype(np.uint16)
            if (whole_days == self.age).all():
                return np.argsort(whole_days, kind="stable")  # in linear time
        return np.argsort(self.age)

    @cached_property
    def _by_unit(self) -> tuple[Integers, Integers]:
        """The order of the repairs by unit, and their units in that order. Groups and resamples need it often."""
        order = stable_order(self.unit)
        return order, self.unit[order]

    def take_repairs(self, rows: Integers | Flags, planned: Integers | Flags | None = None) -> "History":
        """The history with only the repairs at `rows`, and only the planned jobs at `planned` (by default none).

        Every unit keeps its window. Credits belong to no one repair, and are dropped.
        """
        jobs = self.planned.take(planned) if self.planned and planned is not None else None
        return dataclasses.replace(self, credit=np.zeros(0), planned=jobs, **self._repairs(rows))

    def _repairs(self, rows: Integers | Flags) -> dict[str, Any]:
        return job_columns(self, rows) | {"modes": None if self.modes is None else self.modes[rows]}

    def columns(self) -> dict[str, list[Any]]:
        """The arrays of its units and repairs, under the names of its arguments, with None for an unknown number."""
        arrays = {name: getattr(self, name) for name in HISTORY_COLUMNS}
        if not self.credit.any():
            del arrays["credit"]
        return {name: listed(column) for name, column in arrays.items() if column is not None}

    @remembered
    def sample(self, view: View) -> "HistorySample":
        """The history as a sample of its "bills", "downtimes", "gaps" between jobs, or "ages" at its repairs."""
        return HistorySample(self, view)


class HistorySample(Sample):
    """A history read as a sample. Its independent units are the history's, also those that have no row here.

    As "gaps", each job renews the unit: a repair ends a life in a failure, and a planned job ends it right-censored.
    As "ages", a repair is minimal: each stretch is left-truncated at the repair before it.
    """

    def __init__(self, history: History, view: View) -> None:
        self.history, self.view = history, view
        if view == "bills":
            self._read_repairs(history.cost, "column")
        elif view == "downtimes":
            self._read_repairs(history.downtime, "downtime_column")
        else:
            self._read_lives()

    def _read_repairs(self, values: Floats | None, option: str) -> None:
        history = self.history
        if values is None or np.isnan(values).all():
            raise InputError(f"This needs the repairs' {self.view}, and the history has none.", option)
        finished = ~np.isnan(values)
        if self.view == "downtimes" and history.still_down is not None:
            values = np.where(history.still_down, history.end[history.unit] - history.age, values)
        known = ~np.isnan(values)
        super().__init__(values[known], finished[known])
        self.assets = history.unit[known]

    def _read_lives(self) -> None:
        history = self.history
        unit, began, ended, repair, first = _stretches(history, history.planned if self.view == "gaps" else None)
        failed = repair < history.repairs
        if self.view == "ages":
            kept = (ended > began) | (failed & (ended > 0))
            # A second repair at one age was at risk for no time at all, which a sample cannot hold.
            values, entry = ended[kept], np.minimum(began, np.nextafter(ended, 0))[kept]
        else:
            # Where the records begin in mid-life, nobody knows when the first gap began.
            unknown = first & ((began > 0) | history.from_first_record[unit])
            kept = ~unknown & ((ended > began) | (failed & ~first))
            if not kept.any():
                raise InputError("The history has no gap that starts with a new or a repaired unit.")
            values, entry = (ended - began)[kept], None
        modes = None
        if history.modes is not None:
            codes = np.append(history.modes.codes, NO_LABEL)
            modes = Categories(history.modes.names, codes[np.minimum(repair[kept], history.repairs)])
        conditions = {name: condition[unit[kept]] for name, condition in history.conditions.items()}
        super().__init__(values, failed[kept], entry, modes=modes, conditions=conditions)
        self.assets = unit[kept]

    @property
    def unit_count(self) -> int:
        """The number of units in the history."""
        return len(self.history.names)

    def take_units(self, units: Integers) -> "HistorySample":
        """The same view of the history of these units."""
        return self.history.take_units(units).sample(self.view)


class _Stretches(NamedTuple):
    """The pieces into which jobs cut each unit's span of observed ages, sorted by unit and then by age."""

    unit: Integers
    began: Floats
    ended: Floats
    repair: Integers  # the repair that ends the stretch; a number beyond the last repair if none does
    first: Flags  # of its unit


def _stretches(history: History, planned: PlannedJobs | None) -> _Stretches:
    """Cut each window at its repairs, and at these planned jobs. At equal ages a repair comes first."""
    unit, ended, by_age = history.unit, history.age, history.by_age
    if planned:
        unit, ended = np.append(unit, planned.unit), np.append(ended, planned.age)
        by_age = np.argsort(ended, kind="stable")
    unit, ended = np.append(unit, np.arange(len(history.names))), np.append(ended, history.end)
    by_age = np.append(by_age, np.arange(len(by_age), len(unit)))
    order = by_age[stable_order(unit[by_age])]
    unit, ended = unit[order], ended[order]
    first = np.diff(unit, prepend=-1) > 0
    began = np.where(first, history.start[unit], np.roll(ended, 1))
    return _Stretches(unit, began, ended, order, first)


def stable_order(codes: Integers) -> Integers:
    """The indices that sort these codes of 0 or more, keeping equal ones in order.

    The codes are narrowed first, since NumPy sorts narrow integers in linear time.
    """
    return np.argsort(codes.astype(np.min_scalar_type(codes.max(initial=0))), kind="stable")


def history_of(sample: Sample | None) -> History | None:
    """The history behind a sample, or None if it was not read from one."""
    return sample.history if isinstance(sample, HistorySample) else None
