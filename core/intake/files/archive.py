"""Refuse a zipped workbook that would not fit in memory, before calamine unpacks it.

calamine holds a sheet as a full rectangle, so two cells in opposite corners would end the process.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from ...errors import InputError
from . import limits

_FILLED_CELL = re.compile(rb"""[<:]c\s(?:[^<>]*?\s)?r=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_CELL_WITHOUT_ADDRESS = re.compile(rb"[<:]c(?:>|\s(?!(?:[^<>]*\s)?r=))")
_XLSX_TAG = re.compile(rb"<(?:[^\s<>/:]+:)?(row|c)(?=[\s/>])([^<>]*)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?/?>")
_ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")


def check_archive(data: bytes) -> None:
    """Raises `InputError` if the zip archive is no workbook, or if it or one of its sheets is over the limits."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.MOST_UNPACKED_BYTES:
            most = limits.MOST_UNPACKED_BYTES // limits.MEGABYTE
            raise InputError(f"The workbook unpacks to more than the limit of {most} MB: save the sheet as CSV.")
        if not any(member.filename.lower().endswith(("workbook.xml", "content.xml")) for member in members):
            raise InputError("The file is an archive but not a workbook: unpack it, or save it as CSV, xlsx or ods.")
        for member in members:
            # Reading to the end also exposes a member that understates its size.
            with archive.open(member) as file:
                cells = _ods_extent(file) if member.filename == "content.xml" else _xlsx_extent(file)
            if cells > limits.MOST_SHEET_CELLS:
                raise InputError(
                    f"A sheet spans more than the limit of {limits.MOST_SHEET_CELLS:,} cells: "
                    "clear any stray cells far from the table, or save it as CSV."
                )


def pieces(file: IO[bytes]) -> Iterator[bytes]:
    """An XML file in pieces of about a megabyte, none of which ends inside a tag."""
    rest = b""
    while block := file.read(limits.MEGABYTE):
        piece, bracket, tail = (rest + block).rpartition(b">")
        rest = tail[-limits.MEGABYTE :]
        yield piece + bracket


def _xlsx_extent(file: IO[bytes]) -> int:
    """The number of cells in the rectangle from a sheet's corner to its furthest filled cell."""
    height = width = 0
    for piece in pieces(file):
        if _CELL_WITHOUT_ADDRESS.search(piece):
            file.seek(0)
            return _counted_extent(file)
        if found := _FILLED_CELL.findall(piece):
            columns, rows = map(set, zip(*found, strict=True))
            height, width = max(height, *map(int, rows)), max(width, *map(column_number, columns))
    return height * width


def _counted_extent(file: IO[bytes]) -> int:
    """As `_xlsx_extent`, for a sheet whose rows or cells lack addresses and must be counted one by one."""
    height = width = row = column = 0
    for piece in pieces(file):
        for tag, attributes in _XLSX_TAG.findall(piece):
            address = _ADDRESS.search(attributes)
            if tag == b"row":
                row, column = int(address[2]) if address else row + 1, 0
            else:
                column = column_number(address[1]) if address else column + 1
                if not attributes.endswith(b"/"):
                    height, width = max(height, int(address[2]) if address else row), max(width, column)
        if height * width > limits.MOST_SHEET_CELLS:
            break
    return height * width


def column_number(letters: bytes) -> int:
    """The number of a spreadsheet's column: 1 for A, 27 for AA."""
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[::-1][:8]))


def _ods_extent(file: IO[bytes]) -> int:
    """The number of cells in all sheets of an ods file, which calamine loads together.

    Empty cells count only when a filled one follows them.
    """
    total = height = width = row = column = 0
    for piece in pieces(file):
        for tag, attributes in _ODS_TAG.findall(piece):
            repeat = _ODS_REPEAT.search(attributes)
            count = int(repeat[1]) if repeat else 1
            if tag == b"table":
                total, height, width, row = total + height * width, 0, 0, 0
            elif tag == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value" in attributes or b"formula" in attributes:
                    height, width = row, max(width, column)
    return total + height * width
