"""A sample together with where it came from: its file, what was skipped there, and its groups."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Integers
from ..errors import InputError
from .sample import Sample

MOST_GROUPS = 10_000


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
    estimates: dict[str, Any] = field(default_factory=dict, init=False, repr=False)  # by estimator, each made once

    def part(self, group: str) -> "Dataset":
        """Data without groups serve every group whole. Names match as filters do, whatever their case."""
        found = self.parts.get(group) or next(
            (part for name, part in self.parts.items() if name.lower() == group.lower()), None
        )
        if self.groups and not found:
            raise InputError(f"{self.name or 'One input'} has no rows for this group.")
        return found or self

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
