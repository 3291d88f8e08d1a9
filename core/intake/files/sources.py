"""Make a table from an upload, a path or pasted text. The content decides the format, not the file's name."""

import os
import stat
from pathlib import Path

from ...errors import InputError
from ..cells.numerals import Mark
from ..messages import quote, shorten
from ..tables.table import Table
from . import limits
from .delimited import read_delimited
from .dialect import ONE_COLUMN
from .encodings import to_utf8
from .pasted import listed_values

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_table(
    data: bytes,
    name: str = "",
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Mark | None = None,
) -> Table:
    """Read delimited text or a workbook. `decimal` also serves every Selection that gives none."""
    limits.check_bytes(len(data))
    if decimal not in (None, ".", ","):
        raise InputError('The decimal mark must be "." or ",".', "decimal")
    if data.startswith(_WORKBOOK_SIGNATURES):
        from .workbook import read_workbook

        grid, sheets, sheet = read_workbook(data, sheet)
        return Table(
            grid, name, decimal, sheets, sheet, lambda other: read_table(data, name, sheet=other, decimal=decimal)
        )
    text, notes = to_utf8(data, encoding)
    grid = read_delimited(text, decimal)
    grid.notes += notes
    if sheet is not None:
        grid.notes.append(f"The file is text and has no sheets, so the choice of {quote(sheet)} was ignored.")
    return Table(grid, name, decimal)


def open_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Mark | None = None,
) -> Table:
    location = Path(path)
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
    return read_table(data, location.name, sheet=sheet, encoding=encoding, decimal=decimal)


def paste_table(text: str, *, decimal: Mark | None = None) -> Table:
    """Read numbers given one to a line or as a list, or a pasted table."""
    limits.check_bytes(len(text))
    if not text.strip():
        raise InputError("Nothing was pasted.")
    text = text.encode(errors="replace").decode()
    values = listed_values(text)
    if values is None:
        return read_table(text.encode(), "pasted data", encoding="utf-8", decimal=decimal)
    grid = read_delimited("\n".join(values).encode(), None, ONE_COLUMN)
    grid.notes = [f"The text was read as a list of {len(values):,} items. If that is wrong, put one on each line."]
    return Table(grid, "pasted data", decimal)
