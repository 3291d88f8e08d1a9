"""Units that are each watched over a window of ages, and their repairs in that window."""

import dataclasses
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

import numpy as np

from ..arrays import Flags, Floats, Integers, listed
from ..caching import cached_property, remembered
from ..errors import InputError
from ..parameters import LARGEST
from .sample import Sample, rows_of_units

# The ways to read a history as a sample. Gaps suit a repair that renews the unit, and ages one that does not.
View = Literal["bills", "downtimes", "gaps", "ages"]


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """A fleet's work orders. All ages and downtimes are in one unit of time.

    For each unit: its name in `names`, the ages at which its records `start` and `end`, and whether it is `retired`.
    For each repair: its `unit`, as a place in `names`, and the unit's `age`; perhaps also its `cost` in money and its
    `downtime`, with NaN for one that is not known. On dated records, `as_of` is their last day and `units_per_year`
    the length of a year. `ended` is then how long before `as_of` each unit's window closed, and `from_first_record`
    marks the units whose age counts from their first row because their true age is unknown. A unit's `credit`
    is the money that it got back, other than for a bill that was reversed.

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
    retired: Flags = field(default_factory=lambda: np.zeros(0, np.bool_))
    ended: Floats = field(default_factory=lambda: np.zeros(0))
    from_first_record: Flags = field(default_factory=lambda: np.zeros(0, np.bool_))
    credit: Floats = field(default_factory=lambda: np.zeros(0))
    as_of: date | None = None
    units_per_year: float | None = None
    inflation: float | None = None  # a year, if the bills were already restated with it

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        for name, kind in (_PER_UNIT | _PER_REPAIR).items():
            is_absent = name in _MAY_BE_UNKNOWN and getattr(self, name) is None
            if not is_absent:
                object.__setattr__(self, name, self._column(name, kind))
        if len(self.unit) and self.unit.max() >= len(self.names):
            raise InputError("A repair belongs to a unit that the history does not name.")
        if (self.end < self.start).any() or not self.exposure > 0:
            raise InputError("No unit was watched for any length of time: each window must end after it starts.")
        if ((self.age < self.start[self.unit]) | (self.age > self.end[self.unit])).any():
            raise InputError("A repair lies outside the ages at which its unit was watched.")
        if self.units_per_year is not None and not 1 / LARGEST < self.units_per_year < LARGEST:
            raise InputError("A year must be longer than 0 units of time.", "units_per_year")

    def _column(self, name: str, kind: type) -> Any:
        try:
            given, length = np.asarray(getattr(self, name)), len(self.names if name in _PER_UNIT else self.unit)
            numbers = given.astype(float, copy=False)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"The history's {name} must be a list of numbers.") from None
        if not numbers.size and name in ("retired", "ended", "from_first_record", "credit"):
            return np.zeros(length, kind)
        known = numbers[~np.isnan(numbers)] if name in _MAY_BE_UNKNOWN else numbers
        if numbers.shape != (length,) or not ((known >= 0) & (known <= LARGEST)).all():
            raise InputError(f"The history's {name} must be {length:,} numbers of 0 or more.")
        return numbers if kind is float else numbers.astype(kind)

    def __repr__(self) -> str:
        return f"History({len(self.names):,} units, {self.repairs:,} repairs)"

    @property
    def repairs(self) -> int:
        return len(self.age)

    @property
    def exposure(self) -> float:
        """The time watched, summed over the units."""
        return float((self.end - self.start).sum())

    @property
    def has_bills(self) -> bool:
        return self.cost is not None and not np.isnan(self.cost).all()

    @property
    def mean_downtime(self) -> float | None:
        known = np.zeros(0) if self.downtime is None else self.downtime[~np.isnan(self.downtime)]
        return float(known.mean()) if len(known) else None

    @cached_property
    def _opening(self) -> Integers:
        """The repairs that open a window. They were bound to be there, and so count in no rate."""
        rows = np.flatnonzero((self.age == 0) & self.from_first_record[self.unit])
        return rows[np.unique(self.unit[rows], return_index=True)[1]]

    @property
    def mean_life(self) -> float | None:
        """The working time between failures. None without repairs, or if the downtimes fill all the time watched."""
        if not (counted := self.repairs - len(self._opening)):
            return None
        life = self.exposure / counted - (self.mean_downtime or 0)
        return life if life > 0 else None

    @property
    def spend_rate(self) -> float | None:
        if self.cost is None:
            return None
        return max(float(np.nansum(np.delete(self.cost, self._opening)) - self.credit.sum()), 0) / self.exposure

    @property
    def time_ago(self) -> Floats:
        """From each repair to the end of the records."""
        ago: Floats = (self.end + self.ended)[self.unit] - self.age
        return ago

    def take_units(self, units: Integers) -> "History":
        """A unit that is named twice counts as two."""
        order, sorted_units = self._by_unit
        places, owners = rows_of_units(sorted_units, units)
        rows = order[places]
        changes: dict[str, Any] = {name: getattr(self, name)[units] for name in _PER_UNIT} | self._repairs(rows)
        changes["unit"] = owners
        return dataclasses.replace(self, names=tuple(map(self.names.__getitem__, units.tolist())), **changes)

    @cached_property
    def by_age(self) -> Integers:
        """The order of the repairs, youngest first."""
        return np.argsort(self.age)

    @cached_property
    def _by_unit(self) -> tuple[Integers, Integers]:
        """Sorted once, since groups and resamples take units again and again."""
        order = stable_order(self.unit)
        return order, self.unit[order]

    def take_repairs(self, rows: Integers | Flags) -> "History":
        """Every unit keeps its window. Credits belong to no one repair, and are dropped."""
        return dataclasses.replace(self, credit=np.zeros(0), **self._repairs(rows))

    def _repairs(self, rows: Integers | Flags) -> dict[str, Any]:
        return {name: column[rows] for name in _PER_REPAIR if (column := getattr(self, name)) is not None}

    def columns(self) -> dict[str, list[Any]]:
        """Its arrays under the names of its arguments, with None for an unknown number."""
        arrays = {name: column for name in HISTORY_COLUMNS if (column := getattr(self, name)) is not None}
        return {name: listed(column) for name, column in arrays.items() if name != "credit" or column.any()}

    @remembered
    def sample(self, view: View) -> "HistorySample":
        return HistorySample(self, view)


_PER_UNIT: dict[str, type] = {"start": float, "end": float, "retired": bool, "ended": float, "from_first_record": bool}
_PER_UNIT["credit"] = float
_PER_REPAIR: dict[str, type] = {"unit": np.intp, "age": float, "cost": float, "downtime": float}
_MAY_BE_UNKNOWN = ("cost", "downtime")
HISTORY_COLUMNS = (*_PER_UNIT, *_PER_REPAIR)


class HistorySample(Sample):
    """A history read as a sample. Its independent units are the history's, also those that have no row here."""

    def __init__(self, history: History, view: View) -> None:
        self.history, self.view = history, view
        if view in ("bills", "downtimes"):
            values, option = (history.cost, "column") if view == "bills" else (history.downtime, "downtime_column")
            if values is None or np.isnan(values).all():
                raise InputError(f"This needs the repairs' {view}, and the history has none.", option)
            known = ~np.isnan(values)
            super().__init__(values[known])
            self.assets = history.unit[known]
            return
        unit, began, ended, failed, first = _stretches(history)
        if view == "ages":
            kept = (ended > began) | (failed & (ended > 0))
            # A second repair at one age was at risk for no time at all, which a sample cannot hold.
            super().__init__(ended[kept], failed[kept], np.minimum(began, np.nextafter(ended, 0))[kept])
        else:
            # Where the records begin in mid-life, nobody knows when the first gap began.
            unknown = first & ((began > 0) | history.from_first_record[unit])
            kept = ~unknown & ((ended > began) | (failed & ~first))
            if not kept.any():
                raise InputError("The history has no gap that starts with a new or a repaired unit.")
            super().__init__((ended - began)[kept], failed[kept])
        self.assets = unit[kept]

    @property
    def unit_count(self) -> int:
        return len(self.history.names)

    def take_units(self, units: Integers) -> "HistorySample":
        return self.history.take_units(units).sample(self.view)


def _stretches(history: History) -> tuple[Integers, Floats, Floats, Flags, Flags]:
    """Each window cut at its repairs: the unit, both ages, whether a repair ends it, and whether it is the first."""
    unit, ended = np.append(history.unit, np.arange(len(history.names))), np.append(history.age, history.end)
    by_age = np.append(history.by_age, np.arange(history.repairs, len(unit)))
    order = by_age[stable_order(unit[by_age])]
    unit, ended = unit[order], ended[order]
    first = np.diff(unit, prepend=-1) > 0
    began = np.where(first, history.start[unit], np.roll(ended, 1))
    return unit, began, ended, order < history.repairs, first


def stable_order(codes: Integers) -> Integers:
    """NumPy sorts narrow integers in linear time."""
    return np.argsort(codes.astype(np.min_scalar_type(codes.max(initial=0))), kind="stable")


def history_of(sample: Sample | None) -> History | None:
    return sample.history if isinstance(sample, HistorySample) else None
