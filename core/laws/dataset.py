"""A sample together with where it came from: its file, what was skipped there, and its groups."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Integers
from ..errors import InputError
from ..intake import Reading
from .estimators import estimate
from .sample import Sample
from .source import Source

MOST_GROUPS = 10_000
_SKIPPED_ROWS_KEPT = 1000


@dataclass(frozen=True, eq=False)
class Groups:
    column: str
    names: tuple[str, ...]
    codes: Integers  # for each value, its place in `names`

    def __post_init__(self) -> None:
        if len(self.names) > MOST_GROUPS:
            raise InputError(
                f"The column {self.column[:40]!r} has {len(self.names):,} groups, and the most is {MOST_GROUPS:,}. "
                "Group by a kind of equipment, not by a serial or order number."
            )


@dataclass(frozen=True, eq=False)
class Dataset:
    sample: Sample
    name: str = ""
    column: str = ""
    notes: tuple[str, ...] = ()
    skipped_count: int = 0
    skipped: tuple[tuple[int, str, str], ...] = ()  # the first of them: line, reason, cell
    groups: Groups | None = None
    filter: str = ""
    _estimates: dict[str, Source] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, reading: Reading, name: str, group_column: str | None = None) -> "Dataset":
        groups = (
            None
            if reading.group_codes is None
            else Groups(group_column or "", reading.group_names, reading.group_codes)
        )
        skipped = tuple((row.line, row.reason, row.text) for row in reading.skipped.rows(_SKIPPED_ROWS_KEPT))
        sample = Sample(reading.values, reading.event, reading.entry)
        return cls(sample, name, reading.column, reading.notes, len(reading.skipped), skipped, groups, reading.filter)

    def source(self, estimator: str) -> Source:
        """The estimate, made once: sliders change the model, not the data."""
        if estimator not in self._estimates:
            self._estimates[estimator] = estimate(self.sample, estimator)
        return self._estimates[estimator]

    @cached_property
    def parts(self) -> dict[str, "Dataset"]:
        """Each group's own data."""
        if self.groups is None:
            return {}
        order = np.argsort(self.groups.codes.astype(np.int16), kind="stable")
        ends = np.cumsum(np.bincount(self.groups.codes, minlength=len(self.groups.names)))
        return {
            name: Dataset(self.sample.take(rows), self.name, self.column, filter=self.filter)
            for name, rows in zip(self.groups.names, np.split(order, ends[:-1]), strict=True)
            if len(rows)
        }
