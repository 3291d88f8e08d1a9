"""Group headings that stand in a table's column of dates, as in a report that was printed by vehicle.

    Date         Description   Cost
    VAN-01 (2)                 722.31      <- a heading, here with its group's count and total
    2021-02-14   Starter       243.89
    2021-04-15   Clutch        478.42

A heading is no record, so its row is taken out. Its name becomes a column, unless the records repeat it anyway.
"""

import re

import numpy as np

from ...arrays import Flags, Integers
from ...lexicon import fold, says
from ...units import count_of
from ..cells import arrow
from ..cells.dates import has_date, match_datetime
from ..cells.shapes import batches, shape_of
from ..cells.vocabulary import is_placeholder, is_value
from ..messages import quote
from .grid import Grid

HEADING = "Heading"
_MOST_ROWS_ABOVE = 4  # the first record: a blank row, and headings within headings
_FILLED = r"\S"
_COUNT_OF_ROWS = re.compile(r"\s+\(\d+(?: \w+)?\)$")  # as in "VAN-01 (14)" or "VAN-01 (14 orders)"


def lift_headings(grid: Grid) -> Grid:
    """The grid without its group headings and their totals, or the same grid if it has none.

    A heading is a row with a name, such as a vehicle's, in place of a date. The names become a last column unless the
    records repeat them, and a note says what was done.
    """
    found = _first_record(grid)
    if found is None:
        return grid
    first_record, place = found
    labels = _labels_in_place_of_dates(grid, first_record, place)
    headings = {row: text for row, text in labels.items() if not says(text, "total_row")}
    if len(set(headings.values())) < 2 or min(headings) > first_record:
        return grid

    rows = np.array(list(headings), np.intp)
    title, names = _title_and_names(list(headings.values()))
    records = np.setdiff1d(np.arange(len(grid.columns[place])), list(labels))
    lifted = grid.only_rows(records)
    totals = len(labels) - len(headings)
    and_totals = f" and {count_of(totals, 'total')}" if totals else ""
    note = (
        f"{len(headings):,} group headings, such as {quote(headings[rows[0]])},{and_totals} were not read as records."
    )
    if not _are_repeated_below(grid, rows, names):
        group_of_record = np.searchsorted(rows, records)  # 0 for a row above the first heading
        is_filled = np.any([arrow.matches(column, _FILLED) for column in lifted.columns], axis=0)
        group_of_record[~is_filled] = 0  # a blank row between groups stays blank
        cells = arrow.take(arrow.from_strings(["", *names]), group_of_record)
        lifted.add_column(title, arrow.join([cells]))
        note += f" Their names make the column {quote(title)}."
    lifted.notes.append(note)
    return lifted


def _row(grid: Grid, row: int) -> list[str]:
    return [column[row].as_py().strip() for column in grid.columns]


def _is_date(cell: str) -> bool:
    return has_date(match_datetime(shape_of(cell)))


def _is_name(cell: str) -> bool:
    return not (_is_date(cell) or is_placeholder(cell))


def _first_record(grid: Grid) -> tuple[int, int] | None:
    """The first dated row and its column of dates, if only names and blank rows stand above it in that column.

    The first few rows settle this, so an ordinary table costs nothing.
    """
    if grid.layout.header is None or min(map(len, grid.columns), default=0) <= _MOST_ROWS_ABOVE:
        return None
    place = None
    for row in range(_MOST_ROWS_ABOVE + 1):
        cells = _row(grid, row)
        first = next((index for index, cell in enumerate(cells) if cell), None)
        if first is None:
            continue
        if place is not None and _is_date(cells[place]):
            return row, place
        if not _is_name(cells[first]) or place not in (None, first):
            return None
        place = first
    return None


def _labels_in_place_of_dates(grid: Grid, first_record: int, place: int) -> dict[int, str]:
    """The text of each group heading or total, by row: a name in the date column `place`, and no other words.

    Row `first_record` shows which columns hold words. If none does, a heading must stand alone: "pending, 120" is a
    record without a date.
    """
    dates = grid.columns[place]
    is_dated = _dated_rows(dates)
    rows = np.flatnonzero(~is_dated & arrow.matches(dates, _FILLED))
    record = _row(grid, first_record)
    others = [other for other in range(len(grid.columns)) if other != place]
    of_words = [other for other in others if record[other] and not is_value(record[other])]
    for other in of_words or others:
        rows = rows[~arrow.matches(arrow.pick(grid.columns[other], rows), _FILLED)]
    cells = zip(rows.tolist(), arrow.pick(dates, rows).to_pylist(), strict=True)
    return {row: cell.strip() for row, cell in cells if _is_name(cell)}


def _dated_rows(column: arrow.Column) -> Flags:
    is_dated = np.zeros(len(column), np.bool_)
    for batch in batches(column):
        is_dated[batch.rows] = has_date(match_datetime(batch.shape))
    return is_dated


def _title_and_names(headings: list[str]) -> tuple[str, list[str]]:
    """A title for the column of group names, and the name in each heading.

    "Vehicle: VAN-01 (14)" gives "Vehicle" and "VAN-01". Without a shared prefix, the title is "Heading".
    """
    names = [_COUNT_OF_ROWS.sub("", heading) for heading in headings]
    title, colon, _ = names[0].partition(":")
    if colon and all(name.startswith(title + colon) for name in names):
        return title.strip(), [name.partition(":")[2].strip() for name in names]
    return HEADING, names


def _are_repeated_below(grid: Grid, rows: Integers, names: list[str]) -> bool:
    """Whether some column has each heading's name, or a part of it, in the record just below it."""
    has_record = rows + 1 < len(grid.columns[0])
    folded = [fold(name) for name, is_followed in zip(names, has_record, strict=True) if is_followed]
    for column in grid.columns:
        below = [fold(cell) for cell in arrow.pick(column, rows[has_record] + 1).to_pylist()]
        pairs = [(cell, name) for cell, name in zip(below, folded, strict=True) if cell]
        tells_groups_apart = len({cell for cell, _ in pairs}) > len(set(folded)) / 2
        if tells_groups_apart and all(cell in name for cell, name in pairs):
            return True
    return False
