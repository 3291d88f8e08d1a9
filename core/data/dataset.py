"""A sample together with where it came from: its file, what was skipped there, and its groups."""

import contextlib
import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..arrays import Integers
from ..caching import cached_property, remembered
from ..errors import InputError
from .history import History, HistorySample, View, history_of, stable_order
from .sample import Sample

MOST_GROUPS = 10_000


class Records(Protocol):
    """The file behind a history, for reading columns that have no role. A job's `row` is its place in each."""

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of all the columns."""

    def resolve(self, column: str) -> str:
        """The file's own spelling of a column's name."""

    def labels(self, column: str) -> Any:
        """The reader's `Labels` of a column: a code for each row, and the text of each code."""


@dataclass(frozen=True, eq=False)
class Groups:
    """The division of a dataset's values, units or jobs into named groups by one column of its file."""

    column: str
    names: tuple[str, ...]
    codes: Integers  # for each value, or each unit of a history, its place in `names`
    of_repairs: bool = False  # a history's groups are kinds of job: the codes are its repairs', then its planned jobs'

    def __post_init__(self) -> None:
        if len(self.names) > MOST_GROUPS:
            raise InputError(
                f"The column {self.column[:40]!r} has {len(self.names):,} groups, and the most is {MOST_GROUPS:,}. "
                "Group by a kind of equipment, not by a serial or order number."
            )


@dataclass(frozen=True, eq=False)
class Dataset:
    """A sample or a history as a page or a scenario holds it: with its name, its notes and its groups."""

    sample: Sample
    name: str = ""
    column: str = ""
    notes: tuple[str, ...] = ()
    skipped_count: int = 0
    skipped: tuple[tuple[int, str, str], ...] = ()  # the first of them: line, reason, cell
    groups: Groups | None = None
    filter: str = ""
    summary: str = ""  # what was read, in one line
    list_skipped: Callable[[int], Sequence[tuple[int, str, str]]] | None = None  # while the file is at hand
    records: Records | None = None  # of a history, while its file is at hand

    @property
    def history(self) -> History | None:
        """The history behind the sample, or None."""
        return history_of(self.sample)

    def skipped_rows(self, most: int) -> Sequence[tuple[int, str, str]]:
        """The line, the reason and the cell of the first rows that were skipped."""
        return self.list_skipped(most) if self.list_skipped else self.skipped[:most]

    def view(self, view: View) -> "Dataset":
        """The same data with its history read as bills, downtimes, gaps or ages. A plain sample is unchanged."""
        if not isinstance(self.sample, HistorySample) or self.sample.view == view:
            return self
        return self._with_sample(self.sample.history.sample(view))

    @remembered
    def _with_sample(self, sample: Sample) -> "Dataset":
        return dataclasses.replace(self, sample=sample)

    def part(self, group: str) -> "Dataset":
        """One group's data, whatever the case of its name. Data without groups serve every group whole."""
        if self.groups is None:
            return self
        if group in self.parts:
            return self.parts[group]
        for name, part in self.parts.items():
            if name.lower() == group.lower():
                return part
        raise InputError(f"{self.name or 'One input'} has no rows for this group.")

    @cached_property
    def parts(self) -> dict[str, "Dataset"]:
        """A dataset for each group, by group name. Empty groups are left out."""
        if self.groups is None:
            return {}
        order = stable_order(self.groups.codes)
        ends = np.cumsum(np.bincount(self.groups.codes, minlength=len(self.groups.names)))
        parts = {}
        for name, members in zip(self.groups.names, np.split(order, ends[:-1]), strict=True):
            with contextlib.suppress(InputError):  # a group with nothing in it has no part
                parts[name] = Dataset(
                    self._take(members), self.name, self.column, filter=self.filter, records=self.records
                )
        return parts

    def _take(self, members: Integers) -> Sample:
        if not isinstance(self.sample, HistorySample):
            return self.sample.take(members)
        if self.groups and self.groups.of_repairs:
            history = self.sample.history
            is_repair = members < history.repairs
            part = history.take_repairs(members[is_repair], members[~is_repair] - history.repairs)
            return part.sample(self.sample.view)
        return self.sample.take_units(members)
