"""Read one sheet of an xlsx, xls or ods workbook, keeping numeric cells as the numbers they are."""

import datetime as dt
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...arrays import Floats
from ...errors import InputError
from ...sentences import Sentence
from ..cells import arrow
from ..cells.vocabulary import fold, is_value
from ..messages import AmbiguityError, listing, quote
from ..tables.grid import Grid
from ..tables.layout import HEAD_ROWS, find_layout
from . import limits
from .archive import check_archive

_CELLS_AT_ONCE = 200_000
_DAY_ZERO = dt.datetime(1899, 12, 31)


def read_workbook(data: bytes, wanted: str | None) -> tuple[Grid, tuple[str, ...], str]:
    """The grid, the names of all sheets, and the name of the one read."""
    with _as_input_error():
        if data.startswith(b"PK"):
            check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = tuple(sheet.name for sheet in sheets)
        if wanted is not None:
            sheet = book.get_sheet_by_name(_resolve(wanted, names))
        else:
            visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
            sheet = _first_with_data(book, visible or names)
        grid = _read_sheet(sheet)
    if wanted is None and len(names) > 1:
        others = [name for name in names if name != sheet.name]
        grid.notes.append(
            Sentence(f"Sheet {quote(sheet.name)} was read. The workbook also has {listing(others, 6)}.", "sheet")
        )
    return grid, names, sheet.name


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError("The workbook is protected by a password: save a copy without one.") from None
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError("The file is damaged or is not a workbook: save it as CSV, xlsx, xls or ods.") from error


def _resolve(wanted: str, names: tuple[str, ...]) -> str:
    for name in sorted(names, key=lambda name: name != wanted):
        if fold(name) == fold(wanted):
            return name
    raise AmbiguityError(f"There is no sheet {quote(wanted)}. The sheets are {listing(names)}.", "sheet", names)


def _first_with_data(book: CalamineWorkbook, names: Sequence[str]) -> CalamineSheet:
    """The first sheet with a column of ten values, else the one that comes closest: covers and notes have few."""
    best, most = None, -1
    for name in names:
        sheet = book.get_sheet_by_name(name)
        if sheet.height:
            head = [[_text(cell) for cell in row] for row in islice(_rows(sheet), HEAD_ROWS)]
            count = max(sum(map(is_value, column)) for column in zip(*head, strict=True))
            if count > most:
                best, most = sheet, count
            if most >= 10:
                break
    if best is None:
        raise InputError("The workbook is empty.")
    return best


def _rows(sheet: CalamineSheet) -> Iterator[Sequence[object]]:
    """From the first row that has a cell: calamine's iterator starts at the top of the sheet."""
    return islice(sheet.iter_rows(), sheet.start[0] if sheet.start else 0, None)


def _read_sheet(sheet: CalamineSheet) -> Grid:
    if sheet.start is None or not sheet.height:
        raise InputError(f"Sheet {quote(sheet.name)} is empty.", "sheet")
    limits.check_extent(sheet.height - 1, sheet.width)
    rows = _rows(sheet)
    head = list(islice(rows, HEAD_ROWS))
    layout = find_layout([[_text(cell) for cell in row] for row in head])
    # Numeric cells were spelled here, so they say nothing of the author's decimal mark.
    layout = replace(layout, mark=None)
    body = chain(head[layout.body :], rows)
    texts: list[list[arrow.Texts]] = [[] for _ in head[0]]
    numbers: list[list[Floats]] = [[] for _ in head[0]]
    while block := list(islice(body, _CELLS_AT_ONCE // len(texts) + 1)):
        for place, cells in enumerate(zip(*block, strict=True)):
            texts[place].append(arrow.from_strings([_text(cell) for cell in cells]))
            numbers[place].append(np.array([cell if type(cell) in (float, int) else np.nan for cell in cells], float))
    top = sheet.start[0] + 1
    grid = Grid(layout, [arrow.join(chunks) for chunks in texts], top + layout.body)
    grid.header_line = None if layout.header is None else top + layout.header
    for place, chunks in enumerate(numbers):
        if not all(np.isnan(chunk).all() for chunk in chunks):
            grid.numbers[place] = np.concatenate(chunks)
    return grid


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, dt.time):
        return cell.isoformat()
    if isinstance(cell, dt.date) and cell.year < 1904:
        # A time past 24 hours in a plain h:mm format arrives as a date at the start of the calendar,
        # whose day 60 is the 29 February that 1900 never had.
        moment = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
        cell = moment - _DAY_ZERO + dt.timedelta(days=moment >= dt.datetime(1900, 3, 1))
    if isinstance(cell, dt.timedelta):
        hours, rest = divmod(abs(cell), dt.timedelta(hours=1))
        return f"{'-' if cell < dt.timedelta() else ''}{hours}{(dt.datetime.min + rest).time().isoformat()[2:]}"
    return str(cell)
