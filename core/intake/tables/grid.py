"""The cells of a file in columns, each traceable to its line, whatever format they came in.

A merged cell holds its value once, in its first row, but means it for every row that it spans.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Floats, Integers
from ..cells import arrow
from .layout import Layout

Area = tuple[int, int, int, int]  # top, left, bottom and right, inclusive


def _no_rows() -> Integers:
    return np.zeros(0, np.intp)


@dataclass
class Grid:
    """A table's cells by position, with what was learnt while reading them. `Table` gives the columns their names."""

    layout: Layout
    columns: list[arrow.Column]
    first_line: int
    header_line: int | None = None
    separator: str = ""
    top_line: int | None = None  # of a header, which may have two rows
    head: list[tuple[int, Sequence[str]]] = field(default_factory=list)  # the rows above the records, with their lines
    # A workbook's numeric cells by column index, NaN elsewhere: no decimal mark applies to them.
    numbers: dict[int, Floats] = field(default_factory=dict)
    # A row appears here once for each line break inside its cells.
    continued_rows: Integers = field(default_factory=_no_rows)
    # Rows with more cells than the header, in which no cell can be trusted to be in its column.
    overfull_rows: Integers = field(default_factory=_no_rows)
    # By column index: the rows that a cell's format puts in each currency, and those that repeat a merged cell.
    currencies: dict[int, dict[str, Integers]] = field(default_factory=dict)
    copies: dict[int, Integers] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    given_lines: Integers | None = None  # where rows come from several sheets, or some were taken out

    def place_head(self, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> None:
        """Records the rows above the data, and the header's line. `rows` are the file's first, and `lines` theirs."""
        self.head = list(zip(lines, rows[: self.layout.body], strict=False))
        if self.layout.header is not None:
            self.header_line = lines[self.layout.header]
            self.top_line = lines[self.layout.header - 1] if self.layout.has_two_rows else self.header_line

    def lines(self, rows: Integers) -> Integers:
        """The line of the file on which each of these rows starts."""
        if self.given_lines is not None:
            return self.given_lines[rows]
        return self.first_line + rows + np.searchsorted(self.continued_rows, rows)

    def line(self, row: int) -> int:
        return int(self.lines(np.array([row]))[0])

    def add_column(self, name: str, cells: arrow.Column) -> None:
        """Adds a last column. The header may be shorter or longer than the rows, so it is first cut to their width."""
        width = len(self.columns)
        names = (*self.layout.names, *[""] * width)[:width]
        self.layout = replace(self.layout, names=(*names, name))
        self.columns.append(cells)

    def only_rows(self, rows: Integers) -> "Grid":
        """A grid of these ascending rows, which keep their line numbers."""

        def renumbered(marked: Integers) -> Integers:
            return np.searchsorted(rows, np.intersect1d(marked, rows))

        currencies = {
            place: {sign: renumbered(marked) for sign, marked in signs.items()}
            for place, signs in self.currencies.items()
        }
        return replace(
            self,
            columns=[arrow.pick(column, rows) for column in self.columns],
            numbers={place: numbers[rows] for place, numbers in self.numbers.items()},
            overfull_rows=renumbered(self.overfull_rows),
            currencies=currencies,
            copies={place: renumbered(copied) for place, copied in self.copies.items()},
            notes=list(self.notes),
            given_lines=self.lines(rows),
        )


def fill_merged(grid: Grid, areas: Iterable[Area]) -> None:
    """Copies each merged cell down to the rows that it spans. The areas count rows from the first below the header."""
    spans: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for top, left, bottom, _ in areas:
        if 0 <= left < len(grid.columns) and 0 <= top < min(bottom, len(grid.columns[left])):
            spans[left].append((top, bottom))
    for place, pairs in spans.items():
        column, (tops, bottoms) = grid.columns[place], np.array(sorted(pairs)).T
        rows = np.arange(len(column))
        latest = np.searchsorted(tops, rows, "right") - 1
        sources = np.where((latest >= 0) & (rows <= bottoms[latest]), tops[latest], rows)
        grid.columns[place] = arrow.pick(column, sources)
        if place in grid.numbers:
            grid.numbers[place] = grid.numbers[place][sources]
        grid.copies[place] = np.flatnonzero(sources != rows)
