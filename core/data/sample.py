"""Observed costs, durations or lifetimes, which may be right-censored, interval-censored or left-truncated.

A labelled sample also knows which unit each row is, so that those still running can be told when they are due.
"""

import math
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, Integers, listed
from ..caching import cached_property
from ..errors import InputError
from .categories import NO_LABEL, Categories, Condition, checked_conditions, checked_labels
from .checks import checked_assets, checked_counts, checked_entries, checked_events, checked_numbers, checked_uppers
from .survival import SurvivalTable, empirical, product_limit, turnbull
from .tally import Tally

COLUMNS = ("values", "event", "entry", "count", "upper", "assets")
_DRAWN_SINGLY = 10_000  # up to this many counted units are drawn one by one, just as their rows would be


class Sample:
    """Observed costs, durations or lifetimes. `read_sample` builds one from a file or a data frame.

    Parameters
    ----------
    values : array of float
        Numbers of 0 or more, in the money or time unit of the model.
    event : array of bool, optional
        True where the repair finished or the unit failed. False where it is still going, so that the value is only a
        lower bound (right-censored, or suspended). By default all are true.
    entry : array of float, optional
        The age at which each unit came under observation (left truncation).
    count : array of int, optional
        How many units or jobs each row stands for. A row with a count of 0 is dropped.
    upper : array of float, optional
        For failures found at inspections (interval-censored): the failure lies after the value and no later than this.
        A value of 0 then means "before the upper end", and an upper end equal to the value means an exact age. A row
        with no upper end (None, NaN or infinity) is still running, unless `event` says that it failed at its value.
    assets : array of int, optional
        A number for the asset behind each row, where several rows share one. Intervals then resample whole assets.
    modes : list of str, optional
        Each row's failure mode. A row with None is still running.
    conditions : dict, optional
        Operating conditions (covariates) by name, each with a number or a label for each row.

    Examples
    --------
    >>> len(Sample([120, 80, 400], event=[1, 1, 0]))
    3
    >>> Sample([0, 6, 12], upper=[6, 12, None], count=[5, 16, 73])
    Sample(94 values, 73 censored)
    >>> Sample([275, 13, 300], modes=["Wear", "Surge", None], conditions={"site": ["North", "South", "North"]})
    Sample(3 values, 1 censored)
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
        modes: Categories | ArrayLike | None = None,
        conditions: Mapping[str, Any] | None = None,
    ) -> None:
        self.values: Floats = checked_numbers(values, "values")
        self.event: Flags | None = None if event is None else checked_events(event, len(self))
        self.upper: Floats | None = None  # infinite on the rows that are exact or still running
        if upper is not None:
            self.upper, self.event = checked_uppers(upper, self.values, self.event)
        self.entry: Floats | None = None if entry is None else checked_entries(entry, self.values, self.upper)
        self.count: Floats | None = None if count is None else checked_counts(count, len(self))
        self.assets: Integers | None = None if assets is None else checked_assets(assets, len(self))
        self.modes: Categories | None = None
        if modes is not None:
            self._set_modes(checked_labels(modes, "failure modes", len(self)))
        self.conditions: dict[str, Condition] = {} if conditions is None else checked_conditions(conditions, len(self))
        if self.upper is not None and self.entry is not None:
            self.values = np.maximum(self.values, self.entry)  # a unit worked when it entered
        if self.event is not None and self.event.all():
            self.event = None
        if self.count is not None and not self.count.all():
            vars(self).update(vars(self.take(self.count > 0)))
        for column in self._arrays().values():
            column.flags.writeable = False

    def _set_modes(self, modes: Categories) -> None:
        """Set `event` and `modes` so that a row is a failure only if it has a mode, and has a mode only if it failed.

        Raises `InputError` for an interval-censored failure without a mode.
        """
        has_mode = modes.codes != NO_LABEL
        if (self.in_interval & ~has_mode).any():
            raise InputError("A failure that lies within an interval has no failure mode.")
        self.event = self.finished & has_mode
        self.modes = modes.only_on(self.event)

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"Sample({self.size:,} values, {self.censored:,} censored)"

    @property
    def size(self) -> int:
        """The number of units or jobs that the rows stand for."""
        return len(self) if self.count is None else int(self.count.sum())

    def size_of(self, rows: Flags) -> int:
        """The number of units or jobs that these rows stand for."""
        return int(np.count_nonzero(rows) if self.count is None else self.count[rows].sum())

    @property
    def censored(self) -> int:
        """The number of units still running, or of jobs not finished."""
        return self.size - self.uncensored

    @property
    def uncensored(self) -> int:
        """The number of units that failed, or of jobs that finished."""
        return self.size if self.event is None else self.size_of(self.event)

    @property
    def is_plain(self) -> bool:
        """Whether every value is exact and none entered late. Rows may still have counts."""
        return self.event is None and self.entry is None and self.upper is None

    @property
    def finished(self) -> Flags:
        """For each row, whether its unit failed or its job finished."""
        return np.ones(len(self), dtype=bool) if self.event is None else self.event

    @property
    def in_interval(self) -> Flags:
        """For each row, whether its failure is known only to lie between two ages."""
        return np.zeros(len(self), dtype=bool) if self.upper is None else self.upper < math.inf

    @property
    def highest(self) -> Floats:
        """The upper end of each interval-censored row, and the value of every other row."""
        return self.values if self.upper is None else np.where(self.in_interval, self.upper, self.values)

    @property
    def weights(self) -> Floats:
        """The number of observations that each row stands for: its count, or 1 if the sample has no counts."""
        return np.ones(len(self)) if self.count is None else self.count

    def tally(self, rows: Flags | None = None) -> Tally:
        """The distinct values and their counts in the flagged `rows`, or in all rows.

        For example, `sample.tally(sample.event)` tallies the uncensored values.
        """
        return self._tally(self.values, slice(None) if rows is None else rows)

    def late_entries(self) -> Tally:
        """The ages above 0 at which units came under observation."""
        if self.entry is None:
            return Tally.of(np.empty(0))
        return self._tally(self.entry, self.entry > 0)

    def _tally(self, column: Floats, rows: Flags | slice) -> Tally:
        return Tally.of(column[rows], None if self.count is None else self.count[rows])

    @cached_property
    def table(self) -> SurvivalTable:
        """The survival curve by Kaplan–Meier or, with failures in intervals, by Turnbull's method."""
        if self.upper is not None:
            failed = self.finished
            failures = self.values[failed], self.highest[failed], self.weights[failed]
            return turnbull(*failures, self.tally(~failed), self.late_entries())
        if self.is_plain and self.count is None:
            return empirical(self.values)
        return product_limit(self.tally(), self.tally(self.event), self.late_entries())

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on what the estimate in `table` cannot see, such as the tail."""
        return self.table.notes

    @property
    def sample(self) -> "Sample":
        """This sample. Every source of a model gives the data behind it under this name."""
        return self

    def take(self, rows: Integers | Flags | slice) -> "Sample":
        """The sample of these rows."""
        return Sample(**self._arguments(rows))

    def _arguments(self, rows: Integers | Flags | slice = slice(None)) -> dict[str, Any]:
        """What `Sample` must be given to hold these rows."""
        arguments = {name: column[rows] for name, column in self._arrays().items()}
        if self.modes is not None:
            arguments["modes"] = self.modes[rows]
        arguments["conditions"] = {name: condition[rows] for name, condition in self.conditions.items()}
        return arguments

    def _arrays(self) -> dict[str, Any]:
        arrays = {name: column for name in COLUMNS if (column := getattr(self, name)) is not None}
        # Without event marks, an exact row's missing upper end would be read as still running.
        return arrays if self.upper is None else arrays | {"event": self.finished}

    def _with(self, **columns: Any) -> "Sample":
        return Sample(**self._arguments() | columns)

    def columns(self) -> dict[str, list[Any]]:
        """The numeric columns as lists, under the names of the arguments, with None for no upper end."""
        arrays = self._arrays()
        for name in arrays.keys() & {"event", "count"}:
            arrays[name] = arrays[name].astype(np.int64)
        return {name: listed(column) for name, column in arrays.items()}

    @property
    def unit_count(self) -> int:
        """The number of independent units: the assets if the rows name any, or else the sum of the rows' counts."""
        return self.size if self.assets is None else int(self.assets.max()) + 1

    def take_units(self, units: Integers) -> "Sample":
        """The sample of these independent units. A unit that is named twice counts as two."""
        if self.assets is not None:
            rows, owners = rows_of_units(self.assets, units)
            arguments = self._arguments(rows)
            arguments["assets"] = owners
            return Sample(**arguments)
        if self.count is None:
            return self.take(units)
        rows = np.searchsorted(np.cumsum(self.count), units, "right")
        return self._with(count=np.bincount(rows, minlength=len(self)))

    @cached_property
    def without_assets(self) -> "Sample":
        """A copy without asset labels, so that the rows count as independent. For too few assets to resample."""
        return self._with(assets=None)

    def resample(self, random: np.random.Generator, share: float = 1.0, *, replace: bool = True) -> "Sample":
        """A sample of `share` of the independent units, rounded up, drawn at random whatever the rows' order."""
        units, ordered = self.unit_count, self._in_order
        wanted = math.ceil(share * units * (1 - 1e-15))
        if not self._draws_by_count:
            return ordered.take_units(random.choice(units, wanted, replace=replace))
        if replace:
            return ordered._with(count=random.multinomial(wanted, ordered.weights / units))
        return ordered._with(count=_hypergeometric(ordered.weights.astype(np.int64), wanted, random))

    def without_each_fold(self, folds: int, random: np.random.Generator) -> Iterator["Sample"]:
        """Splits the independent units at random into even folds, and yields the sample without each fold in turn.

        `folds` is from 2 to `unit_count`. The order of the rows plays no part. A fold of a history is passed over if it
        holds every row.
        """
        ordered = self._in_order
        if self._draws_by_count:
            yield from (ordered._with(count=ordered.weights - dealt) for dealt in self.folds(folds, random)[1])
            return
        fold_of_unit = random.permutation(self.unit_count) % folds
        for fold in range(folds):
            kept = fold_of_unit != fold
            if ordered.assets is None or kept[ordered.assets].any():
                yield ordered.take_units(np.flatnonzero(kept))

    def folds(self, folds: int, random: np.random.Generator) -> tuple["Sample", Floats]:
        """Deal the units into folds as `without_each_fold` does, but give counts in place of samples.

        Returns the sample in a standard order, and for each fold how many units of each row it holds.
        """
        units, ordered = self.unit_count, self._in_order
        dealt, rows = np.zeros((folds, len(self))), np.arange(len(self))
        undealt = ordered.weights.astype(np.int64)
        if self._draws_by_count:
            for fold in range(folds):
                dealt[fold] = taken = _hypergeometric(undealt, len(range(fold, units, folds)), random)
                undealt = undealt - taken
        elif ordered.assets is None:
            np.add.at(dealt, (random.permutation(units) % folds, np.repeat(rows, undealt)), 1)
        else:
            dealt[random.permutation(units)[ordered.assets] % folds, rows] = undealt
        return ordered, dealt

    @property
    def _draws_by_count(self) -> bool:
        return self.assets is None and self.size > max(len(self), _DRAWN_SINGLY)

    @cached_property
    def _in_order(self) -> "Sample":
        """The sample with its units sorted by value, so that seeded draws do not depend on the file's row order."""
        columns = [column for name, column in self._arrays().items() if name != "assets"]
        for described in (self.modes, *self.conditions.values()):
            if described is not None:
                columns.append(_sort_keys(described))
        if len(columns) == 1 and self.assets is None:
            return Sample(np.sort(self.values))
        rows = np.lexsort([self.weights, *(column for column in columns[::-1] if column is not self.count)])
        if self.assets is None:
            return self.take(rows)
        sums = [np.bincount(self.assets[rows], column[rows], self.unit_count) for column in (self.weights, *columns)]
        return self.take_units(np.lexsort(sums))


def _sort_keys(column: Condition) -> Floats:
    """Numbers by which to order the rows. Labels go by their names, since their codes follow the file's order."""
    if not isinstance(column, Categories):
        return column
    ranks = np.argsort(np.argsort(np.array(column.names, str)))
    keys: Floats = np.append(ranks, NO_LABEL).astype(float)[column.codes]
    return keys


def rows_of_units(owners: Integers, units: Integers) -> tuple[Integers, Integers]:
    """The indices of the rows that belong to `units`, unit by unit, and each such row's unit as an index into `units`.

    `owners` gives the unit of every row.
    """
    sizes = np.bincount(owners, minlength=int(units.max(initial=0)) + 1)
    places = np.repeat(np.arange(len(units)), sizes[units])
    shifts = np.cumsum(sizes)[units] - np.cumsum(sizes[units])
    return np.argsort(owners, kind="stable")[np.arange(len(places)) + shifts[places]], places


def _hypergeometric(counts: Integers, wanted: int, random: np.random.Generator) -> Integers:
    """A multivariate hypergeometric draw: how many of `wanted` items, drawn without replacement, come from each count.

    NumPy's own draw stops at a billion items. Here a binomial draw comes close to `wanted`, and the surplus or
    shortfall is drawn in the same way.
    """
    taken = random.binomial(counts, wanted / counts.sum())
    missing = wanted - int(taken.sum())
    if missing > 0:
        return taken + _hypergeometric(counts - taken, missing, random)
    if missing < 0:
        return taken - _hypergeometric(taken, -missing, random)
    return taken


class LabelledSample(Sample):
    """A sample that knows which unit each row is.

    Each row has a number in `labels`: its place in `names` or, without names, its line in the file. `as_of` is the
    day on which the running units had their ages, where dates gave those.
    """

    def __init__(
        self, sample: Sample, labels: ArrayLike, names: tuple[str, ...] = (), as_of: date | None = None
    ) -> None:
        vars(self).update(vars(sample))
        self.labels: Integers = np.asarray(labels)
        self.names, self.as_of = names, as_of
        whole = self.labels.shape == (len(sample),) and self.labels.dtype.kind == "i"
        if not whole or self.labels.min() < 0 or (names and self.labels.max() >= len(names)):
            raise InputError("The sample does not have one unit's label for each value.")

    def take(self, rows: Integers | Flags | slice) -> "LabelledSample":
        """The sample of these rows, with their labels."""
        return LabelledSample(super().take(rows), self.labels[rows], self.names, self.as_of)

    def who(self, rows: Integers) -> dict[str, list[Any]]:
        """A table column that identifies these rows: "unit" with their names, or "line" with their lines."""
        labels = self.labels[rows].tolist()
        return {"unit": [self.names[label] for label in labels]} if self.names else {"line": labels}
