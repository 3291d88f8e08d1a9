"""Make a table from an upload, a path, a data frame or pasted text. The content decides the format, not the name.

Pasted text may be a table, or a list such as `12, 15, 40`, which is split into its values.
"""

import contextlib
import os
import re
import stat
import sys
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ...cautions import Caution
from ...errors import InputError
from ...units import UNIT_WORDS
from ..cells import arrow
from ..cells.arrow import is_utf8
from ..cells.durations import duration
from ..cells.numerals import CURRENCY, USAGE_UNIT, Mark, check_mark
from ..cells.shapes import shape_of
from ..cells.vocabulary import is_quantity
from ..messages import AmbiguityError, Quoted, quote, shorten
from ..tables.grid import Area, Grid, fill_merged
from ..tables.headings import lift_headings
from ..tables.layout import Layout
from ..tables.sections import choose_table
from ..tables.sheets import join_sheets, like_sheets
from ..tables.table import Table
from . import limits
from .delimited import only_lines, read_delimited
from .dialect import ONE_COLUMN
from .encodings import to_utf8
from .web_page import is_web_page, tables_as_text, unpacked

if TYPE_CHECKING:
    import pandas as pd

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SYMBOL = re.compile(rf"{CURRENCY}|{USAGE_UNIT}|{'|'.join(UNIT_WORDS)}", re.IGNORECASE)
_MOST_WRAPPED_LINES = 2000
_SHEETS_COMPARED = 4

# From a sheet's name, or None for the likeliest: its cells, the names of all sheets, and its own name.
SheetReader = Callable[[str | None], tuple[Grid, tuple[str, ...], str | None]]


def read_table(
    data: bytes,
    name: str = "",
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Mark | None = None,
    all_sheets: bool = False,
) -> Table:
    """Read the bytes of a delimited text file, a workbook (xlsx, xls or ods) or a saved web page.

    The separator, the encoding and the header are found from the content. Every guess is listed in the table's `notes`.

    Parameters
    ----------
    data : bytes
        The whole file.
    name : str, optional
        What messages call the file.
    sheet : str, optional
        A sheet, or one of several tables in the file. By default the first that holds data.
    encoding : str, optional
        The encoding of a text file, such as "cp1252". By default it is guessed.
    decimal : {".", ","}, optional
        The decimal mark, for every `Selection` that names none. By default each column decides its own.
    all_sheets : bool, default False
        Join the other sheets that have the same columns, or nearly, and add a column "Sheet" of their names.

    Returns
    -------
    Table
        The cells as named columns of text.

    Raises
    ------
    InputError
        If the file is no table, is damaged or is too large. An `AmbiguityError` lists the choices that settle it.

    Examples
    --------
    >>> table = read_table(b"Van;Cost\\nA;120,50\\nB;80\\n", "bills.csv")
    >>> table.columns, table.cells("Cost")
    (('Van', 'Cost'), ['120,50', '80'])
    """
    limits.check_bytes(len(data))
    check_mark(decimal)

    def table_from(read_sheet: SheetReader, wanted: str | None) -> Table:
        grid, sheets, chosen = read_sheet(wanted)
        return Table(lift_headings(grid), name, decimal, sheets, chosen, open_sheets if sheets else None)

    def open_sheets(names: Sequence[str]) -> Iterator[Table]:
        """Unpacks the file once for all of them, and does not keep it unpacked."""
        read_sheet = _sheet_reader(data, encoding, decimal)
        for other in names:
            with contextlib.suppress(InputError):  # an empty sheet, or a cover
                yield table_from(read_sheet, other)

    table = table_from(_sheet_reader(data, encoding, decimal), sheet)
    if all_sheets and table.sheets:
        return join_sheets(table)
    if sheet is None and (twin := next(like_sheets(table, _SHEETS_COMPARED), None)):
        table.notes += (_unread_sheet_caution(table, twin),)
    return table


def _sheet_reader(data: bytes, encoding: str | None, decimal: Mark | None) -> SheetReader:
    if data.startswith(_WORKBOOK_SIGNATURES):
        from .workbook import Workbook  # its libraries are slow to import

        return Workbook(data).read
    return partial(_read_text, data, encoding=encoding, decimal=decimal)


def _unread_sheet_caution(table: Table, twin: Table) -> Caution:
    same = "the same" if len(twin.columns) == len(table.columns) else "nearly the same"
    text = "Only sheet {sheet} was read, but {other} has " + same + " columns."
    return Caution(text, "all_sheets", code="unread-sheets", sheet=Quoted(table.sheet), other=Quoted(twin.sheet))


def _read_text(
    data: bytes, wanted: str | None, encoding: str | None, decimal: Mark | None
) -> tuple[Grid, tuple[str, ...], str | None]:
    """The grid of a text file or a web page, the names of its tables if it has several, and that of the one read."""
    data, declared = unpacked(data)
    if declared and is_utf8(data):
        declared = None
    try:
        text, notes = to_utf8(data, encoding or declared)
    except AmbiguityError:
        if encoding or not declared:
            raise
        text, notes = to_utf8(data, None)  # pages often declare one encoding and are saved in another
    separator, merged = None, list[Area]()
    if is_web_page(text):
        separator = "\t"
        text, merged = tables_as_text(text)

    def read(lines: bytes) -> Grid:
        grid = read_delimited(lines, decimal, separator)
        above = grid.first_line - 1
        fill_merged(grid, ((top - above, left, bottom - above, right) for top, left, bottom, right in merged))
        return grid

    grid, sheets, sheet = choose_table(read(text), wanted, lambda first, end: read(only_lines(text, first, end)))
    grid.notes += notes
    if wanted is not None and not sheets:
        grid.notes.append(f"The file is text and has no sheets, so the choice of {quote(wanted)} was ignored.")
    return grid, sheets, sheet


def open_table(path: "str | os.PathLike[str] | pd.DataFrame", **options: Any) -> Table:
    """Read a table from a file or a data frame.

    Parameters
    ----------
    path : str, path or pandas.DataFrame
        The file, "-" for standard input, or a frame. A frame's named index becomes a column.
    **options
        `sheet`, `encoding`, `decimal` and `all_sheets`, as for `read_table`.

    Returns
    -------
    Table
        The cells as named columns of text.

    Examples
    --------
    >>> import pandas as pd
    >>> open_table(pd.DataFrame({"Van": ["A", "B"], "Cost": [120.5, 80]}))
    Table('the data frame', 2 rows, 2 columns)
    """
    if not isinstance(path, str | os.PathLike):
        return Table(_frame_grid(path), "the data frame", options.get("decimal"))
    location = Path(path)
    if str(path) == "-":
        data = sys.stdin.buffer.read(limits.MOST_BYTES + 1) if sys.stdin else b""
        return read_table(data, "standard input", **options)
    try:
        status = location.stat()
        limits.check_bytes(status.st_size)
        with location.open("rb") as file:
            # A pipe has no size to check beforehand.
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limits.MOST_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "not a valid path"
        raise InputError(f'Cannot read "{shorten(str(path), 200)}": {cause.lower()}.') from None
    return read_table(data, location.name, **options)


def paste_table(text: str, *, decimal: Mark | None = None, sheet: str | None = None) -> Table:
    """Read pasted text: numbers one to a line, a list of numbers, or cells copied from a spreadsheet.

    Parameters
    ----------
    text : str
        What was pasted.
    decimal : {".", ","}, optional
        The decimal mark. By default the numbers decide it.
    sheet : str, optional
        Which table to read, if the text holds several.

    Returns
    -------
    Table
        A list gives one column, "Column 1".

    Examples
    --------
    >>> paste_table("12, 15.5, 40").cells("Column 1")
    ['12', '15.5', '40']
    """
    limits.check_bytes(len(text))
    if not text.strip():
        raise InputError("Nothing was pasted.")
    text = text.encode(errors="replace").decode()
    values = listed_values(text)
    if values is None:
        return read_table(text.encode(), "pasted data", sheet=sheet, encoding="utf-8", decimal=decimal)
    grid = read_delimited("\n".join(values).encode(), None, ONE_COLUMN)
    grid.notes = [f"The text was read as a list of {len(values):,} items. If that is wrong, put one on each line."]
    return Table(grid, "pasted data", decimal)


def _frame_grid(frame: "pd.DataFrame") -> Grid:
    """A data frame as a grid. Its numbers stay numbers, a named index is a column, and the header is line 1."""
    import pandas as pd

    frame = frame.to_frame() if isinstance(frame, pd.Series) else frame
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"A table is a path or a data frame, not a {type(frame).__name__}.")
    frame = frame.reset_index(drop=not any(frame.index.names) or any(name in frame for name in frame.index.names))
    grid = Grid(Layout(0, 1, tuple(map(str, frame.columns)), (), None), [], first_line=2)
    for place, (_, cells) in enumerate(frame.items()):
        if cells.dtype.kind in "iuf":
            grid.numbers[place] = cells.to_numpy(float, na_value=np.nan)
        elif (
            not isinstance(cells.dtype, pd.StringDtype) and cells.dtype.kind in "OS"
        ):  # may mix numbers, text and bytes
            objects = cells.tolist()
            numbers = np.array([_number_in(cell) for cell in objects], float)
            if not np.isnan(numbers).all():
                grid.numbers[place] = numbers
            cells = pd.Series([_decoded(cell) for cell in objects], dtype=object)
        grid.columns.append(arrow.join([arrow.from_strings(cells.astype(str).fillna("").tolist())]))
    return grid


def _number_in(cell: object) -> float:
    """A frame's cell as a number if it is stored as one, and otherwise NaN."""
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        with contextlib.suppress(OverflowError, ValueError):
            return float(cell)
    return np.nan


def _decoded(cell: object) -> object:
    """A cell of bytes as text, read as UTF-8 or else as Windows-1252. Any other cell is returned as it is."""
    if not isinstance(cell, bytes):
        return cell
    try:
        return cell.decode()
    except UnicodeDecodeError:
        return cell.decode("cp1252", errors="replace")


def listed_values(text: str) -> list[str] | None:
    """The items of `text` if it is a list of values, perhaps wrapped over lines; None for a table or a column."""
    lines = [line.strip(" ") for line in text.strip().strip("[]{}").splitlines() if line.strip()]
    if len(lines) == 1:
        items = _split(lines[0])
        return items if len(items) > 1 else None
    if len(lines) > _MOST_WRAPPED_LINES or "\t" in text or any(map(is_quantity, lines[:-1])):
        return None
    rows = [_split(line) for line in lines]
    if not rows or not all(is_quantity(item) for row in rows for item in row):
        return None
    runs_on = all(line.endswith(",") for line in lines[:-1]) and not lines[-1].endswith(",")
    is_ragged = len(set(map(len, rows))) > 1 and len(rows[0]) > 3
    return [item for row in rows for item in row] if runs_on or is_ragged else None


def _split(line: str) -> list[str]:
    """The items of one line of a list, cut at the clearest separator that it has."""
    line = line.replace("，", ",").replace("、", ", ").replace("\u3000", " ").strip(",; ")
    for separator in ("\t", ";", "|"):
        if separator in line:
            return [item.strip() for item in line.split(separator)]
    if duration(shape_of(line)):
        return [line]
    if ", " in line:
        return [value for item in line.split(", ") for value in _split_commas(item.strip())]
    items = _split_spaces(line)
    if len(items) > 1:
        return [value for item in items for value in _split_commas(item)]
    # 100,200,300 is far more often three values than one.
    return line.split(",") if re.fullmatch(r"\d+(?:,\d+){2,}", line) else _split_commas(line)


def _split_commas(item: str) -> list[str]:
    return [item] if is_quantity(item) else item.split(",")


def _split_spaces(line: str) -> list[str]:
    """A line cut at its spaces, but with a currency sign or unit kept with its number, and `2h 30m` kept whole."""
    tokens = [token for token in line.split(" ") if token]
    symbols_lead = bool(tokens) and bool(re.fullmatch(CURRENCY, tokens[0]))
    items: list[str] = []
    for token in tokens:
        belongs = items and _SYMBOL.fullmatch(items[-1] if symbols_lead else token)
        if belongs or (items and duration(shape_of(token)) and _continues(items[-1], token)):
            items[-1] += f" {token}"
        else:
            items.append(token)
    return items


def _continues(item: str, token: str) -> bool:
    """Whether the token belongs to the duration before it, as `30m` does to `2h`."""
    return bool(duration(shape_of(item)) and duration(shape_of(f"{item} {token}")))
