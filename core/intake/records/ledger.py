"""The account of every row: kept, filtered out, merged into its job, or skipped for a reason, at one byte a row."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Flags, Integers
from ..cells import arrow
from ..messages import shorten
from ..tables.table import Table

_KEPT, _FILTERED, _MERGED, _FIRST_REASON = range(4)


class SkippedRow(NamedTuple):
    """A row that was left out: its line in the file, the reason, and the cell at fault."""

    line: int
    reason: str
    text: str


@dataclass(frozen=True, eq=False)
class Skipped:
    """The rows that were left out. Their text stays in the table until it is asked for."""

    _table: Table
    _rows: NDArray[np.int32]
    _causes: NDArray[np.uint8]
    _legend: tuple[tuple[str, str], ...]  # for each cause, the reason and the column at fault

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"Skipped({self.counts})"

    @property
    def counts(self) -> dict[str, int]:
        """The number of rows for each reason."""
        counts: dict[str, int] = {}
        for (reason, _), count in zip(self._legend, np.bincount(self._causes).tolist(), strict=False):
            counts[reason] = counts.get(reason, 0) + count
        return counts

    @property
    def in_words(self) -> str:
        """The counts in words, such as "2 blank, 1 negative"."""
        return ", ".join(f"{count:,} {reason}" for reason, count in self.counts.items())

    def rows(self, most: int | None = None) -> list[SkippedRow]:
        """The first `most` skipped rows in file order, or all of them if `most` is None."""
        rows, causes = self._rows[:most].astype(np.intp), self._causes[:most]
        texts = [
            iter(arrow.pick(self._table.texts(column), rows[causes == cause]).to_pylist())
            for cause, (_, column) in enumerate(self._legend)
        ]
        return [
            SkippedRow(line, self._legend[cause][0], shorten(next(texts[cause]), 80))
            for line, cause in zip(self._table.grid.lines(rows).tolist(), causes.tolist(), strict=True)
        ]


class Ledger:
    """What has become of each row of a table. Only a row's first fault is recorded."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._fates = np.zeros(table.row_count, np.uint8)
        self._legend: list[tuple[str, str]] = []

    @property
    def kept(self) -> Flags:
        """The rows that are still kept."""
        return np.equal(self._fates, _KEPT)

    @property
    def filtered_out(self) -> int:
        """The number of rows that a filter removed."""
        return int(np.count_nonzero(self._fates == _FILTERED))

    @property
    def merged(self) -> int:
        """The number of lines that were added to their job's first."""
        return int(np.count_nonzero(self._fates == _MERGED))

    def merge(self, rows: Flags) -> None:
        """Record that these rows were added to their job's first line."""
        self._fates[rows & self.kept] = _MERGED

    def keep_only(self, rows: Flags) -> None:
        """Marks as filtered out every kept row that is not flagged in `rows`."""
        self._fates[~rows & self.kept] = _FILTERED

    def skip(self, rows: Flags | Integers, reason: str, column: str) -> None:
        """Skip these rows for a reason that lies in this column."""
        indices = np.flatnonzero(rows) if rows.dtype == np.bool_ else rows
        indices = indices[self._fates[indices] == _KEPT]
        if len(indices):
            self._fates[indices] = _FIRST_REASON + len(self._legend)
            self._legend.append((reason, column))

    def skipped(self) -> Skipped:
        """The rows skipped so far."""
        rows = np.flatnonzero(self._fates >= _FIRST_REASON).astype(np.int32)
        return Skipped(self._table, rows, self._fates[rows] - np.uint8(_FIRST_REASON), tuple(self._legend))
