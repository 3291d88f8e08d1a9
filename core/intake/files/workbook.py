"""Choose one sheet of an xlsx, xls or ods workbook, and read it as a grid.

Numeric cells keep their exact values, and errors such as #N/A are not turned into blanks.
"""

import datetime as dt
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...arrays import Floats, Integers
from ...cautions import Caution
from ...errors import InputError
from ...lexicon import fold
from ...sentences import Sentence
from ...units import count_of
from ..cells import arrow
from ..cells.vocabulary import NO_STORED_VALUE, is_value
from ..messages import AmbiguityError, Counted, listing, quote
from ..tables.grid import Grid, fill_merged
from ..tables.layout import HEAD_ROWS, find_layout
from ..tables.sections import choose_table
from . import limits
from .archive import check_archive
from .marks import Marks, MarksReader, marks_reader

_OF_SHEET = ": "  # between a sheet's name, which cannot hold a colon, and that of one of its tables
_CELLS_AT_ONCE = 200_000
_DAY_ZERO, _DAY_ZERO_1904 = dt.datetime(1899, 12, 31), dt.datetime(1904, 1, 1)


class Workbook:
    """An opened workbook. It is checked and unpacked once, however many of its sheets are then read."""

    def __init__(self, data: bytes) -> None:
        with _as_input_error():
            if data.startswith(b"PK"):
                check_archive(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self._names = tuple(sheet.name for sheet in sheets)
        self._visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        self._data = data
        self._read_marks: MarksReader | None = None

    def read(self, wanted: str | None) -> tuple[Grid, tuple[str, ...], str]:
        """The grid of the wanted sheet or else the likeliest, the names of all sheets, and the name of the one read.

        A sheet that holds several tables has a name for each, such as "Pumps: Bills".
        """
        names = self._names
        with _as_input_error():
            if wanted is None:
                sheet = _first_with_data(self._book, self._visible or names)
            else:
                sheet = self._book.get_sheet_by_name(_resolve(wanted, names))
            marks = self._marks(sheet)
            read_lines = partial(read_sheet, sheet, marks or Marks())
            table = wanted if wanted and fold(wanted) != fold(sheet.name) else None
            grid, tables, table = choose_table(read_lines(), table, read_lines, sheet.name + _OF_SHEET)
        if marks is None:
            text = "The sheet could not be checked for errors, hidden rows or merged cells."
            grid.notes.append(Caution(text, code="sheet-unchecked"))
        if wanted is None and len(names) > 1:
            others = [name for name in names if name != sheet.name]
            text = f"Sheet {quote(sheet.name)} was read. The workbook also has {listing(others, 6)}."
            grid.notes.append(Sentence(text, "sheet"))
        place = names.index(sheet.name)
        return grid, (*names[:place], *(tables or [sheet.name]), *names[place + 1 :]), table or sheet.name

    def _marks(self, sheet: CalamineSheet) -> Marks | None:
        """The sheet's errors, hidden rows, merged cells and currencies, or None if parsing the file for them fails."""
        try:
            if self._read_marks is None:
                self._read_marks = marks_reader(self._data)
            marks = self._read_marks(sheet.name)
            if self._data.startswith(b"PK"):
                marks.merged += [(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        except Exception:
            return None
        return marks


@contextmanager
def _as_input_error() -> Iterator[None]:
    """Turns any failure of the workbook libraries into an `InputError` that says what the user can do."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError("The workbook is protected by a password: save a copy without one.") from None
    except MemoryError:
        raise InputError("The sheet is too large for this computer's memory: save it as CSV.") from None
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError("The file is damaged or is not a workbook: save it as CSV, xlsx, xls or ods.") from error


def _resolve(wanted: str, names: tuple[str, ...]) -> str:
    """The workbook's own spelling of the wanted sheet's name. Raises `AmbiguityError` if there is no such sheet."""
    if wanted in names:
        return wanted
    sheet = wanted.split(_OF_SHEET)[0]
    for name in sorted(names, key=lambda name: name != sheet):
        if fold(name) == fold(sheet):
            return name
    raise AmbiguityError(f"There is no sheet {quote(sheet)}. The sheets are {listing(names)}.", "sheet", names)


def _first_with_data(book: CalamineWorkbook, names: Sequence[str]) -> CalamineSheet:
    """The first sheet with a column of ten values, or else the one that comes closest. Covers and notes have few."""
    best, most = None, -1
    for name in names:
        sheet = book.get_sheet_by_name(name)
        if sheet.height:
            head = [[text_of(cell) for cell in row] for row in islice(rows_of(sheet), HEAD_ROWS)]
            count = max(sum(map(is_value, column)) for column in zip(*head, strict=True))
            if count > most:
                best, most = sheet, count
            if most >= 10:
                break
    if best is None:
        raise InputError("The workbook is empty.")
    return best


def rows_of(sheet: CalamineSheet) -> Iterator[Sequence[object]]:
    """The sheet's rows from the first that has a cell. calamine's own iterator starts at the top of the sheet."""
    return islice(sheet.iter_rows(), sheet.start[0] if sheet.start else 0, None)


def read_sheet(sheet: CalamineSheet, marks: Marks, first_line: int = 1, end_line: int | None = None) -> Grid:
    """The grid of the sheet's lines from `first_line` to before `end_line`, counted from 1."""
    if sheet.start is None or not sheet.height:
        raise InputError(f"Sheet {quote(sheet.name)} is empty.", "sheet")
    limits.check_extent(sheet.height - 1, sheet.width)
    top, left = max(sheet.start[0], first_line - 1), sheet.start[1]
    rows = islice(_corrected_rows(sheet, marks, left), top, None if end_line is None else end_line - 1)
    head = list(islice(rows, HEAD_ROWS))
    head_texts = [[text_of(cell, marks.from_1904) for cell in row] for row in head]
    # Numeric cells were spelled here, so they say nothing of the author's decimal mark.
    layout = replace(find_layout(head_texts), mark=None)
    body = chain(head[layout.body :], rows)
    texts: list[list[arrow.Texts]] = [[] for _ in head[0]]
    numbers: list[list[Floats]] = [[] for _ in head[0]]
    while block := list(islice(body, _CELLS_AT_ONCE // len(texts) + 1)):
        for place, cells in enumerate(zip(*block, strict=True)):
            texts[place].append(arrow.from_strings([text_of(cell, marks.from_1904) for cell in cells]))
            numbers[place].append(np.array([cell if type(cell) in (float, int) else np.nan for cell in cells], float))
    grid = Grid(layout, [arrow.join(chunks) for chunks in texts], top + 1 + layout.body)
    grid.place_head(head_texts, range(top + 1, top + 1 + len(head)))
    for place, chunks in enumerate(numbers):
        if not all(np.isnan(chunk).all() for chunk in chunks):
            grid.numbers[place] = np.concatenate(chunks)
    _add_marks(grid, marks, left)
    return grid


def _corrected_rows(sheet: CalamineSheet, marks: Marks, left: int) -> Iterator[Sequence[object]]:
    """The sheet's rows, with the cells that calamine loses or misreads put right from `marks`."""
    for line, row in enumerate(sheet.iter_rows()):
        if corrections := marks.corrections.get(line):
            yield [corrections.get(left + place, cell) for place, cell in enumerate(row)]
        else:
            yield row


def _add_marks(grid: Grid, marks: Marks, left: int) -> None:
    """Applies merged cells and currencies to the grid, and notes hidden rows. `left` is the grid's first column."""
    above, height = grid.first_line - 1, len(grid.columns[0])

    def in_body(rows: Sequence[int]) -> Integers:
        places = np.array(rows, np.intp) - above
        return places[(places >= 0) & (places < height)]

    fill_merged(grid, ((top - above, first - left, end - above, last - left) for top, first, end, last in marks.merged))
    for (column, sign), rows in marks.currencies.items():
        grid.currencies.setdefault(column - left, {})[sign] = in_body(rows)
    if hidden := len(in_body(marks.hidden)):
        text = (
            "The sheet has {rows} hidden, by a filter or by hand. "
            "Hidden rows were read too: to leave them out, filter here."
        )
        grid.notes.append(Caution(text, "where", code="hidden-rows", rows=Counted(hidden)))
    without_values = [row for row, cells in marks.corrections.items() if NO_STORED_VALUE in cells.values()]
    if unvalued := len(in_body(without_values)):
        grid.notes.append(
            f"The sheet has formulas with no stored value, in {count_of(unvalued, 'row')}. They read as "
            f"{NO_STORED_VALUE}: to store their values, save the workbook from a spreadsheet."
        )


def text_of(cell: object, from_1904: bool = False) -> str:
    """A cell as text: numbers to 15 digits, dates in ISO form, and lengths of time as h:mm:ss.

    `from_1904` is for workbooks whose calendar starts in that year.
    """
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, dt.time):
        return cell.isoformat()
    if isinstance(cell, dt.date) and cell.year < (1908 if from_1904 else 1904):
        # A time past 24 hours in a plain h:mm format arrives as a date at the start of the calendar,
        # whose day 60 is the 29 February that 1900 never had.
        when = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
        cell = when - (_DAY_ZERO_1904 if from_1904 else _DAY_ZERO)
        if not from_1904 and when >= dt.datetime(1900, 3, 1):
            cell += dt.timedelta(days=1)
    if isinstance(cell, dt.timedelta):
        hours, rest = divmod(abs(cell), dt.timedelta(hours=1))
        return f"{'-' if cell < dt.timedelta() else ''}{hours}{(dt.datetime.min + rest).time().isoformat()[2:]}"
    return str(cell)
