"""A file's cells as named columns of text, kept so that samples can be drawn from it again and again."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pyarrow.compute as pc

from ...arrays import Floats, Integers
from ...errors import InputError
from ...lexicon import fold, words
from ...units import count_of
from ..cells import arrow
from ..cells.labels import Labels, read_labels
from ..cells.numerals import Context, Mark
from ..messages import listing, quote
from .grid import Grid, fill_merged
from .layout import unique_names

if TYPE_CHECKING:
    import pandas as pd
SHEET = "Sheet"


class Table:
    """A file's cells as named columns of text, made by `read_table`, `open_table` or `paste_table`.

    Nothing changes a table afterwards. `extract` draws a sample or a history from it. Wherever a column is named, its
    case and punctuation do not matter.

    Attributes
    ----------
    name : str
        What messages call the file.
    columns : tuple of str
        The columns' names, made distinct.
    row_count : int
        The number of rows below the header.
    sheets : tuple of str
        The names of the file's sheets or tables, and empty for plain text with one table. `sheet` is this one's.
    notes : tuple of str
        What was guessed or left out while reading.
    """

    def __init__(
        self,
        grid: Grid,
        name: str = "",
        decimal: Mark | None = None,
        sheets: tuple[str, ...] = (),
        sheet: str | None = None,
        open_sheets: "Callable[[Sequence[str]], Iterator[Table]] | None" = None,
    ) -> None:
        self.open_sheets = open_sheets
        self._samples: dict[tuple[str, int], list[str]] = {}
        self._labels: dict[str, Labels] = {}
        self.name, self.decimal, self.sheets, self.sheet, self.grid = name, decimal, sheets, sheet, grid
        self.context = Context(grid.separator, grid.layout.mark)
        ends = [_filled_length(column) for column in grid.columns]
        self.row_count: int = max([*ends, *(grid.overfull_rows[-1:] + 1).tolist()], default=0)
        if not self.row_count:
            raise InputError("The file has no rows of data.")
        headings = [*grid.layout.names, *[""] * len(ends)]
        places = [place for place, end in enumerate(ends) if end or headings[place]] or [0]
        self._places = dict(zip(unique_names([headings[place] for place in places]), places, strict=True))
        self.columns: tuple[str, ...] = tuple(self._places)
        self._order = {name: place for place, name in enumerate(self.columns)}
        self.notes: tuple[str, ...] = (*grid.notes, *_layout_notes(grid))

    def __repr__(self) -> str:
        return f"Table({self.name!r}, {count_of(self.row_count, 'row')}, {count_of(len(self.columns), 'column')})"

    def has(self, column: str) -> bool:
        """Whether the table has this column."""
        return self._spelling(column) is not None

    def resolve(self, column: str) -> str:
        """The table's own spelling of a column's name. If it has none such, an `InputError` lists them."""
        if name := self._spelling(column):
            return name
        raise InputError(f"There is no column {quote(column)}. The columns are {listing(self.columns, 60)}.")

    def _spelling(self, column: str) -> str | None:
        """The one column that the name fits, trying ever looser comparisons, or None."""
        if column in self._places:
            return column
        candidates = (
            [name for name in self.columns if fold(name) == fold(column)],
            [name for name in self.columns if words(name) == words(column)],
            [name for name in self.columns if self._part_of_name(name, -1) == fold(column)],
            [name for name in self.columns if self._part_of_name(name, 0) == fold(column)],
            # In a lone column, a title above "hours" cannot be told from a name above its unit.
            [name for name in self.columns if len(self.columns) == 1 and fold(self.unit(name) or name) == fold(column)],
        )
        return next((matches[0] for matches in candidates if len(matches) == 1), None)

    def _place(self, column: str) -> int:
        return self._places[self.resolve(column)]

    def _part_of_name(self, column: str, row: int) -> str | None:
        """The upper (0) or the lower (-1) part of a column's name in a header of two rows, or None."""
        place, parts = self._places[column], self.grid.layout.parts
        return fold(parts[place][row]) if place < len(parts) and parts[place] else None

    def near(self, column: str, reach: int) -> tuple[str, ...]:
        """The columns within `reach` places of this one, itself among them."""
        place = self._order[self.resolve(column)]
        return self.columns[max(0, place - reach) : place + reach + 1]

    def after(self, column: str) -> str | None:
        """The name of the next column to the right, or None for the last."""
        place = self._order[self.resolve(column)] + 1
        return self.columns[place] if place < len(self.columns) else None

    def cells(self, column: str) -> list[str]:
        """The column's cells as a list of texts, without outer spaces."""
        return [cell.strip() for cell in self.texts(column).to_pylist()]

    def labels(self, column: str) -> Labels:
        """The column as a code for each row. It is cached, since every guess asks for the same few columns."""
        if column not in self._labels:
            self._labels[column] = read_labels(self.texts(column))
        return self._labels[column]

    def distinct(self, column: str, most: int = 200) -> tuple[str, ...]:
        """The column's labels in order of first appearance, with "(blank)" for empty cells."""
        return tuple(self.labels(column).first_names(most))

    def is_outline(self, column: str) -> bool:
        """Whether each label stands only on the first row of its group, with blanks below it."""
        labels = self.labels(column)
        is_filled = ~labels.is_blank
        if not (1 < np.count_nonzero(is_filled) < 0.7 * self.row_count and is_filled[0]):
            return False
        uses = np.bincount(labels.codes[is_filled])
        return bool(np.mean(uses[uses > 0] == 1) > 0.7)  # "Total" may close every group

    def filled_down(self, column: str) -> "Table":
        """A copy of the table in which each blank in the column takes the label above it."""
        grid, tops = self.grid, np.flatnonzero(~self.labels(column).is_blank).tolist()
        note = f"A blank in {quote(column)} was read as the name above it."
        grid = replace(grid, columns=[*grid.columns], numbers={**grid.numbers}, copies={**grid.copies})
        place, ends = self._place(column), [*tops[1:], self.row_count]
        fill_merged(grid, ((top, place, end - 1, place) for top, end in zip(tops, ends, strict=True)))
        filled = Table(grid, self.name, self.decimal, self.sheets, self.sheet, self.open_sheets)
        filled.notes = (*self.notes, note)
        return filled

    def with_column(self, name: str, texts: arrow.Column) -> "Table":
        """A copy of the table in which this column, an old or a new one, holds these texts."""
        grid = replace(self.grid, columns=list(self.grid.columns), numbers=dict(self.grid.numbers))
        if name in self._places:
            grid.columns[self._places[name]] = texts
            grid.numbers.pop(self._places[name], None)
        else:
            grid.add_column(name, texts)
        changed = Table(grid, self.name, self.decimal, self.sheets, self.sheet, self.open_sheets)
        changed.notes = self.notes
        return changed

    def preview(self, rows: int = 20) -> "pd.DataFrame":
        """The first rows as text, indexed by their line in the file."""
        import pandas as pd

        count = max(0, min(rows, self.row_count))
        cells = {name: [cell.strip() for cell in self.texts(name)[:count].to_pylist()] for name in self.columns}
        return pd.DataFrame(cells, index=pd.Index(self.grid.lines(np.arange(count)), name="line"), dtype=str)

    def texts(self, column: str) -> arrow.Column:
        """The column's cells as an Arrow column, exactly as they were read."""
        return self.grid.columns[self._place(column)][: self.row_count]

    def numeric_cells(self, column: str) -> Floats | None:
        """The cells that the source stores as numbers, with NaN for other cells; None if the column is only text."""
        numbers = self.grid.numbers.get(self._place(column))
        return None if numbers is None else numbers[: self.row_count]

    def formatted_currencies(self, column: str) -> dict[str, Integers]:
        """For each currency sign in the column's cell formats, the indices of the rows so formatted."""
        found = self.grid.currencies.get(self._place(column), {})
        return {sign: rows[rows < self.row_count] for sign, rows in found.items()}

    def copied_rows(self, column: str) -> Integers:
        """The indices of the rows whose value in `column` was copied down from a merged cell that starts above."""
        rows = self.grid.copies.get(self._place(column), np.zeros(0, np.intp))
        return rows[rows < self.row_count]

    def unit(self, column: str) -> str | None:
        """The column's unit of measure as given in the header's row of units, or None."""
        place, units = self._place(column), self.grid.layout.units
        return (units[place].strip("-–") or None) if place < len(units) else None

    def sample(self, column: str, size: int = 300) -> list[str]:
        """Up to `size` non-empty cells from all along the column, in order."""
        key = column, min(size, self.row_count)
        if key not in self._samples:
            cells = arrow.pick(self.texts(column), self.sampled_rows(size)).to_pylist()
            self._samples[key] = [text for cell in cells if (text := cell.strip())]
        return list(self._samples[key])

    def sampled_rows(self, size: int) -> Integers:
        """Up to `size` evenly spaced rows, from the first to the last."""
        return np.linspace(0, self.row_count - 1, min(self.row_count, size)).round().astype(np.intp)


def _filled_length(column: arrow.Column) -> int:
    """The length of the column without its closing blanks."""
    length = len(column)
    if length and column[-1].as_py().strip():
        return length
    for chunk in reversed(column.chunks):
        length -= len(chunk)
        offsets, _ = arrow.parts(pc.utf8_trim_whitespace(chunk))
        if offsets[-1]:
            return length + int(np.searchsorted(offsets, offsets[-1]))
    return 0


def _layout_notes(grid: Grid) -> list[str]:
    """Sentences on where the header was found, unless it was simply the first line."""
    notes = []
    if grid.layout.has_two_rows:
        notes.append(f"The header has two rows, on lines {grid.top_line} and {grid.header_line}, which were joined.")
    elif grid.layout.header:
        notes.append(f"The header is on line {grid.header_line}, and the lines above it were not read.")
    elif grid.layout.header is None and len(grid.columns) > 1:
        notes.append(f"No header was found, so the columns are numbered and the data start on line {grid.first_line}.")
    if grid.layout.units:
        notes.append("The row below the header was read as units.")
    return notes


def other_sheets(table: Table, most: int | None = None) -> Iterator[Table]:
    """The other readable sheets of the table's file, among its first `most`."""
    names = [name for name in table.sheets[:most] if name != table.sheet]
    if names and table.open_sheets:
        yield from table.open_sheets(names)
