"""A workbook with a sheet for each unit or month, read as one table.

Sheets are joined if they have the same header, or if one has gained a column or two that the other lacks.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...arrays import Integers
from ...cautions import Caution
from ...lexicon import fold
from ...sentences import options_of
from ..cells import arrow
from ..cells.dates import has_date, match_datetime
from ..cells.shapes import shape_of
from ..cells.vocabulary import is_value
from ..messages import Quoted, caution_if, listing
from .grid import Grid
from .layout import Layout
from .table import SHEET, Table, other_sheets

_SAMPLED_CELLS = 10


def like_sheets(table: Table, most: int | None = None) -> Iterator[Table]:
    """The sheets that could be joined to this one, among the workbook's first `most`."""
    return (sheet for sheet in other_sheets(table, most) if _are_alike(table, sheet))


def join_sheets(first: Table) -> Table:
    """One table of this sheet and all like it, with the sheets' names as a last column.

    A row keeps the line number that it has on its own sheet.
    """
    sheets, unlike = [first], []
    for sheet in other_sheets(first):
        if _are_alike(first, sheet):
            sheets.append(sheet)
        elif 2 * len(_header(first).keys() & _header(sheet).keys()) > len(first.columns):
            unlike.append(sheet.sheet or "")

    columns: dict[str, str] = {}  # by their folded names
    for sheet in sheets:
        for key, name in _header(sheet).items():
            columns.setdefault(key, name)
    units = tuple(first.unit(name) or "" for name in first.columns) if first.grid.layout.units else ()
    layout = Layout(0, 1, (*columns.values(), SHEET), units, first.grid.layout.mark)
    grid = Grid(layout, [], first.grid.first_line)
    names = [sheet.sheet or "" for sheet in sheets]
    grid.notes = [f"Read as one table: the sheets {listing(names, 6)}."]
    for name in columns.values():
        _add_column(grid, name, sheets)
    labels = [arrow.from_strings([name] * sheet.row_count) for name, sheet in zip(names, sheets, strict=True)]
    grid.columns.append(arrow.join(labels))
    grid.given_lines = np.concatenate([sheet.grid.lines(np.arange(sheet.row_count)) for sheet in sheets])
    grid.notes += [note for sheet in sheets for note in sheet.grid.notes if "sheet" not in options_of(note)]

    joined = set(names)
    left_out = [name for name in first.sheets if name not in joined]
    if unlike:
        text = "Not joined, though they have most of the same columns: {listed}. Give the sheets one header."
        grid.notes.append(Caution(text, "sheet", code="sheets-not-joined", listed=listing(unlike, 6), sheets=unlike))
    if unrelated := [name for name in left_out if name not in unlike]:
        grid.notes.append(f"Not joined, for want of the same header or of rows: {listing(unrelated, 6)}.")
    return Table(grid, first.name, first.decimal, (names[0], *left_out), first.sheet, first.open_sheets)


def _header(sheet: Table) -> dict[str, str]:
    """The sheet's column names, by their folded spelling."""
    return {fold(name): name for name in sheet.columns}


def _are_alike(first: Table, second: Table) -> bool:
    """Whether one header holds the other, and at least two thirds of its names are shared.

    A sheet that lacks the other's dates is not alike: it is a summary, whose sums would count the bills again.
    """
    narrower, wider = sorted((first, second), key=lambda sheet: len(sheet.columns))
    shared, every = _header(narrower).keys(), _header(wider).keys()
    if shared == every:
        return True
    if not shared < every or 3 * len(shared) < 2 * len(every):
        return False
    if narrower.grid.layout.header is None or wider.grid.layout.header is None:
        return False
    return _has_dates(narrower) == _has_dates(wider)


def _has_dates(sheet: Table) -> bool:
    cells = (cell for name in sheet.columns for cell in sheet.sample(name, _SAMPLED_CELLS))
    return any(has_date(match_datetime(shape_of(cell))) for cell in cells)


def _add_column(grid: Grid, name: str, sheets: Sequence[Table]) -> None:
    """Adds the column's cells from all sheets, with blanks for a sheet that lacks it."""
    chunks, numbers, copies, lacking = [], [], [], []
    currencies: dict[str, list[Integers]] = {}
    start, holds_values = 0, False
    for sheet in sheets:
        stored = None
        if own := _header(sheet).get(fold(name)):
            chunks += sheet.texts(own).chunks
            stored = sheet.numeric_cells(own)
            copies.append(sheet.copied_rows(own) + start)
            for sign, rows in sheet.formatted_currencies(own).items():
                currencies.setdefault(sign, []).append(rows + start)
            holds_values = holds_values or any(map(is_value, sheet.sample(own, _SAMPLED_CELLS)))
        else:
            chunks.append(arrow.from_strings([""] * sheet.row_count))
            lacking.append(sheet.sheet or "")
        numbers.append(np.full(sheet.row_count, np.nan) if stored is None else stored)
        start += sheet.row_count

    place = len(grid.columns)
    grid.columns.append(arrow.join(chunks))
    grid.numbers[place] = np.concatenate(numbers)
    grid.copies[place] = np.concatenate(copies)
    grid.currencies[place] = {sign: np.concatenate(rows) for sign, rows in currencies.items()}
    if lacking:
        grid.notes.append(_missing_column_note(name, lacking, holds_values))


def _missing_column_note(column: str, sheets: list[str], holds_values: bool) -> str:
    """A note that some sheets lack the column. It is a caution if the column has numbers, which an answer may use."""
    text = "{column} is missing from {listed}, and was left blank there."
    caution = Caution(
        text, code="column-missing-from-sheets", column=Quoted(column), listed=listing(sheets, 6), sheets=sheets
    )
    return caution_if(holds_values, caution)
