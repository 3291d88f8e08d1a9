"""Observed costs, durations or lifetimes, possibly censored or entering late."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, Integers, listed
from ..errors import InputError
from ..parameters import LARGEST
from .survival import SurvivalTable, product_limit

COLUMNS = ("values", "event", "entry", "count", "upper", "assets")


class Sample:
    """Observed costs, durations or lifetimes: `values` of 0 or more, in the money or time unit of the model.

    `event` is true where the repair finished or the unit failed, and false where the value is only a lower bound.
    `entry` is the age at which a unit came under observation. `assets` numbers the asset behind each row, from 0, where
    several rows share one; intervals then resample whole assets.

    >>> len(Sample([120, 80, 400], event=[1, 1, 0]))
    3
    """

    def __init__(
        self,
        values: ArrayLike,
        event: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        *,
        count: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        assets: ArrayLike | None = None,
    ) -> None:
        self.values: Floats = _numbers(values, "values")
        self.event: Flags | None = None if event is None else _events(event, len(self.values))
        self.entry: Floats | None = None if entry is None else _entries(entry, self.values)
        self.count: Floats | None = None if count is None else np.array(count, dtype=np.float64)
        self.upper: Floats | None = None if upper is None else np.array(upper, dtype=np.float64)
        self.assets: Integers | None = None if assets is None else _assets(assets, len(self.values))

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"Sample({len(self):,} values, {self.censored:,} censored)"

    @property
    def size(self) -> int:
        """The units or jobs that the rows stand for."""
        return len(self) if self.count is None else int(self.count.sum())

    @property
    def censored(self) -> int:
        return 0 if self.event is None else len(self) - int(np.count_nonzero(self.event))

    @property
    def uncensored(self) -> int:
        return len(self) - self.censored

    @property
    def is_plain(self) -> bool:
        """Neither censored nor entering late."""
        return self.event is None and self.entry is None

    @property
    def finished(self) -> Flags:
        return np.ones(len(self), dtype=bool) if self.event is None else self.event

    @cached_property
    def table(self) -> SurvivalTable:
        return product_limit(self.values, self.event, self.entry)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.table.notes

    @property
    def sample(self) -> "Sample":
        """The data behind a source; every kind of source answers this."""
        return self

    def take(self, rows: Integers | Flags | slice) -> "Sample":
        return Sample(**{name: column[rows] for name, column in self._arrays().items()})

    def _arrays(self) -> dict[str, Any]:
        return {name: column for name in COLUMNS if (column := getattr(self, name)) is not None}

    def columns(self) -> dict[str, list[Any]]:
        """Those that it has, under the names of its arguments, with None for no upper end."""
        arrays = {
            name: column.astype(int) if name in ("event", "count") else column
            for name, column in self._arrays().items()
        }
        return {name: listed(column) for name, column in arrays.items()}

    @property
    def unit_count(self) -> int:
        """How many independent units there are: assets if the rows have them, else rows."""
        return len(self) if self.assets is None else int(self.assets.max()) + 1

    def take_units(self, units: Integers) -> "Sample":
        """A unit that is named twice counts as two."""
        if self.assets is None:
            return self.take(units)
        rows, owners = rows_of_units(self.assets, units)
        return Sample(**{name: column[rows] for name, column in self._arrays().items()} | {"assets": owners})


def rows_of_units(owners: Integers, units: Integers) -> tuple[Integers, Integers]:
    """The rows that each of `units` owns, and for each of those rows its owner's place in `units`."""
    sizes = np.bincount(owners, minlength=int(units.max(initial=0)) + 1)
    places = np.repeat(np.arange(len(units)), sizes[units])
    shifts = np.cumsum(sizes)[units] - np.cumsum(sizes[units])
    return np.argsort(owners, kind="stable")[np.arange(len(places)) + shifts[places]], places


def _assets(given: ArrayLike, count: int) -> Integers:
    numbers = _numbers(given, "asset numbers")
    if len(numbers) != count:
        raise InputError(f"The sample has {count} values but {len(numbers)} asset numbers.")
    return np.unique(numbers, return_inverse=True)[1]


def _numbers(given: ArrayLike, what: str) -> Floats:
    try:
        numbers = np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The sample's {what} must be numbers.") from None
    if numbers.ndim != 1 or not len(numbers):
        raise InputError(f"The sample's {what} must be one list with at least one number.")
    if not (numbers.min() >= 0 and numbers.max() <= LARGEST):
        row = int(np.argmin((numbers >= 0) & (numbers <= LARGEST)))
        raise InputError(f"The sample's {what} must lie from 0 to {LARGEST:g}, but number {row + 1} is {numbers[row]}.")
    numbers.flags.writeable = False
    return numbers


def _events(given: ArrayLike, count: int) -> Flags | None:
    marks = np.asarray(given)
    if marks.shape != (count,):
        raise InputError(f"The sample has {count} values but {marks.size} event marks.")
    if marks.dtype != bool and not ((marks == 0) | (marks == 1)).all():
        raise InputError("Event marks must be 1 (finished or failed) or 0 (censored).")
    event = marks.astype(bool)
    event.flags.writeable = False
    return None if event.all() else event


def _entries(given: ArrayLike, values: Floats) -> Floats | None:
    entry = _numbers(given, "entry ages")
    if len(entry) != len(values):
        raise InputError(f"The sample has {len(values)} values but {len(entry)} entry ages.")
    never_at_risk = (entry >= values) & (entry > 0)
    if never_at_risk.any():
        row = int(np.argmax(never_at_risk))
        raise InputError(f"Entry age {entry[row]:g} is not below its value {values[row]:g} (number {row + 1}).")
    return entry if entry.any() else None
