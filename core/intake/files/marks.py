"""A sheet's errors, hidden rows, merged cells and currency formats, which calamine leaves out.

An xlsx or ods archive is parsed again for them, and xlrd reads the old binary format.
"""

import io
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from functools import lru_cache
from posixpath import basename, dirname
from typing import Any

import xlrd
from lxml import etree

from ..cells.numerals import CURRENCY, currency_sign
from ..cells.vocabulary import NO_STORED_VALUE
from ..tables.grid import Area
from .archive import column_number, pieces

_IN_FORMAT = re.compile(r'\[\$([^\]-]+)[^\]]*\]|\[[^\]]*\]|_.|\*.|"([^"]*)"|([$€£¥￥₹₩])')
# Parsing a sheet again is slow, so it is done only if one of these shows.
_WORTH_PARSING = re.compile(rb"""t=["']e["']|hidden=["'][1t]|[<:]f[ >/]""")
_DAY_60 = re.compile(r"60(?:\.\d+)?")
_STYLE_OF_60 = re.compile(rb"""\ss=["'](\d+)["'][^<>]*><(?:\w+:)?v>60[.<]""")
_BUILT_IN_TIME_FORMATS = ("18", "19", "20", "21", "45", "47")
_NOT_CODES = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')  # in a number format: quoted text, colours, padding
_PLACE = re.compile(r"([A-Za-z]+)\d*")
_TABLE, _OFFICE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office"))
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


@dataclass
class Marks:
    """What one sheet says beyond its values. Rows and columns count from 0, at the sheet's corner.

    `corrections` holds, by row and then by column, the cells that calamine gets wrong. It gives an error, and a formula
    that was never worked out, as a blank. And it reads a time of 60 days as one of 59: spreadsheets count day 60 as
    29 February 1900, which never was, so calamine gives both days as the 28th.
    """

    corrections: defaultdict[int, dict[int, str | timedelta]] = field(default_factory=lambda: defaultdict(dict))
    hidden: list[int] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    currencies: defaultdict[tuple[int, str], list[int]] = field(default_factory=lambda: defaultdict(list))  # the rows
    from_1904: bool = False


MarksReader = Callable[[str], Marks]  # from a sheet's name


def marks_reader(data: bytes) -> MarksReader:
    """Parses what the workbook's sheets have in common, once, and returns the function that reads one sheet."""
    if not data.startswith(b"PK"):
        return _XlsBook(data).marks
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        return _ods_marks(archive).__getitem__
    return _XlsxBook(archive).marks


def _is_time_format(code: str) -> bool:
    """Whether a number format, such as `h:mm`, shows the number as a time."""
    return bool(re.search(r"[hm]:[ms]|h", _NOT_CODES.sub("", code[:300]), re.IGNORECASE))


@lru_cache(maxsize=1024)
def currency_of_format(code: str) -> str | None:
    """The currency that a cell's number format shows, or None: `#,##0.00 [$€-407]` gives €."""
    for tagged, quoted, bare in _IN_FORMAT.findall(code[:300]):
        if tagged or bare or re.fullmatch(CURRENCY, quoted.strip()):
            return currency_sign((tagged or bare or quoted).strip().replace("￥", "¥"))
    return None


class _XlsBook:
    """A workbook in the old binary format."""

    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        codes = {key: form.format_str or "" for key, form in self._book.format_map.items()}
        self._currencies = [currency_of_format(codes.get(style.format_key, "")) for style in self._book.xf_list]

    def marks(self, name: str) -> Marks:
        sheet = self._book.sheet_by_name(name)
        marks = Marks(from_1904=self._book.datemode == 1)
        marks.hidden = [row for row, about in sheet.rowinfo_map.items() if about.hidden]
        marks.merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        for row in range(sheet.nrows):
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
                if kind == xlrd.XL_CELL_ERROR:
                    marks.corrections[row][column] = xlrd.error_text_from_code.get(value, "#N/A")
                elif kind == xlrd.XL_CELL_DATE and 60 <= value < 61:
                    marks.corrections[row][column] = _length_of_time(value)
                elif kind == xlrd.XL_CELL_NUMBER and (sign := self._currencies[sheet.cell_xf_index(row, column)]):
                    marks.currencies[column, sign].append(row)
        self._book.unload_sheet(name)
        return marks


def _length_of_time(days: float) -> timedelta:
    """A number of days as a timedelta, rounded to the millisecond as calamine rounds other times."""
    return timedelta(milliseconds=round(days * 86_400_000))


def _elements(archive: zipfile.ZipFile, member: str, *tags: str) -> Iterator[Any]:
    """Yields the XML elements with these tags, and frees each afterwards. No entity is expanded or fetched."""
    with archive.open(member) as file:
        wanted = [f"{{*}}{tag}" for tag in tags]
        for _, element in etree.iterparse(file, tag=wanted, resolve_entities=False, no_network=True):
            yield element
            element.clear()


class _XlsxBook:
    """An xlsx archive, with its list of sheets and its cell styles parsed."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        members = {member.replace("\\", "/").lower(): member for member in archive.namelist()}
        book = next(path for path in members if basename(path) == "workbook.xml")
        folder = f"{dirname(book)}/".lstrip("/")
        links = _elements(archive, members[f"{folder}_rels/workbook.xml.rels"], "Relationship")
        targets = {element.get("Id"): element.get("Target").lower() for element in links}

        self._from_1904 = self._is_uncalculated = False
        self._members: dict[str, str] = {}  # by the sheet's name
        for element in _elements(archive, members[book], "workbookPr", "sheet", "calcPr"):
            self._from_1904 |= element.get("date1904") in ("1", "true")
            self._is_uncalculated |= element.get("fullCalcOnLoad") in ("1", "true")
            link = next((value for key, value in element.items() if key.endswith("}id")), None)
            if target := targets.get(link):
                self._members[element.get("name")] = members.get(folder + target) or members.get(target.lstrip("/"), "")

        self._currencies: dict[str, str] = {}  # by the style's number
        self._time_styles: set[str] = set()
        if styles := members.get(f"{folder}styles.xml"):
            self._read_styles(styles)

    def _read_styles(self, member: str) -> None:
        codes: dict[str, str] = {}
        formats: list[str] = []  # the number of each style's format
        for element in _elements(self._archive, member, "numFmts", "cellXfs"):
            if element.tag.endswith("numFmts"):
                codes = {child.get("numFmtId"): child.get("formatCode", "") for child in element}
            else:
                formats = [child.get("numFmtId") for child in element]
        for style, number in enumerate(formats):
            code = codes.get(number, "")
            if sign := currency_of_format(code):
                self._currencies[str(style)] = sign
            elif number in _BUILT_IN_TIME_FORMATS or _is_time_format(code):
                self._time_styles.add(str(style))

    def marks(self, name: str) -> Marks:
        marks = Marks(from_1904=self._from_1904)
        if self._is_worth_parsing(self._members[name]):
            self._scan(self._members[name], marks)
        return marks

    def _is_worth_parsing(self, member: str) -> bool:
        """Whether a quick search of the sheet's XML finds anything that the slow parse would record."""
        if len(set(self._currencies.values())) > 1:
            return True
        with self._archive.open(member) as file:
            return any(_WORTH_PARSING.search(piece) or self._has_time_on_day_60(piece) for piece in pieces(file))

    def _has_time_on_day_60(self, piece: bytes) -> bool:
        if not self._time_styles:
            return False
        return any(style.decode() in self._time_styles for style in _STYLE_OF_60.findall(piece))

    def _scan(self, member: str, marks: Marks) -> None:
        zeros: defaultdict[int, list[int]] = defaultdict(list)  # by column, the rows whose formula gave 0
        calculated: set[int] = set()  # the columns in which a formula gave anything else
        row = -1
        for element in _elements(self._archive, member, "row"):
            row, column = int(element.get("r", row + 2)) - 1, -1
            if element.get("hidden") in ("1", "true"):
                marks.hidden.append(row)
            for cell in element:
                place = _PLACE.match(cell.get("r", ""))
                column = column_number(place[1].encode()) - 1 if place else column + 1
                style, kind = cell.get("s"), cell.get("t", "n")
                if sign := self._currencies.get(style):
                    marks.currencies[column, sign].append(row)
                if style in self._time_styles and kind == "n" and _DAY_60.fullmatch(cell.findtext("{*}v") or ""):
                    marks.corrections[row][column] = _length_of_time(float(cell.findtext("{*}v")))
                if kind == "e":
                    marks.corrections[row][column] = cell.findtext("{*}v") or "#N/A"
                elif len(cell) and str(cell[0].tag).endswith("}f"):
                    value = cell.findtext("{*}v")
                    if not value and kind == "n":
                        marks.corrections[row][column] = NO_STORED_VALUE
                    elif value == "0":
                        zeros[column].append(row)
                    else:
                        calculated.add(column)
        # Some programs write 0 for every formula, and leave the sums to whichever spreadsheet opens the file.
        if self._is_uncalculated:
            for column in zeros.keys() - calculated:
                for row in zeros[column]:
                    marks.corrections[row][column] = NO_STORED_VALUE


def _ods_marks(archive: zipfile.ZipFile) -> defaultdict[str, Marks]:
    """The marks of every sheet, by its name. An ods archive holds all its sheets in one member."""
    by_sheet: defaultdict[str, Marks] = defaultdict(Marks)
    next_row: Counter[str] = Counter()
    for element in _elements(archive, "content.xml", "table-row"):
        name = next(element.iterancestors(f"{_TABLE}table")).get(f"{_TABLE}name")
        marks, first = by_sheet[name], next_row[name]
        next_row[name] += int(element.get(f"{_TABLE}number-rows-repeated", 1))
        # An empty row may be repeated a million times, to the foot of the sheet.
        is_empty = not any(map(_has_ods_content, element))
        rows = range(first, first + 1 if is_empty else next_row[name])
        if element.get(f"{_TABLE}visibility") in ("collapse", "filter"):
            marks.hidden += rows
        column = 0
        for cell in element:
            count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            only_repeats = count > 1 and len(cell.attrib) == 1
            if cell.attrib and not only_repeats:
                _mark_ods_cell(cell, rows, range(column, column + count), marks)
            column += count
    return by_sheet


def _has_ods_content(cell: Any) -> bool:
    return any("value" in attribute or "formula" in attribute for attribute in cell.attrib)


def _mark_ods_cell(cell: Any, rows: range, columns: range, marks: Marks) -> None:
    """Records the error, the currency and the span of one cell, which may be repeated over `rows` and `columns`."""
    if error := _ods_error(cell):
        for row in rows:
            marks.corrections[row].update(dict.fromkeys(columns, error))
    if cell.get(f"{_OFFICE}value") and (currency := cell.get(f"{_OFFICE}currency")):
        for column in columns:
            marks.currencies[column, currency_sign(currency)] += rows
    down, across = (int(cell.get(f"{_TABLE}number-{part}-spanned", 1)) for part in ("rows", "columns"))
    if down > 1 and rows:
        marks.merged.append((rows[0], columns.start, rows[0] + down - 1, columns.start + across - 1))


def _ods_error(cell: Any) -> str | None:
    """The error that a cell shows, `NO_STORED_VALUE` for a formula without a result, or None."""
    has_formula = bool(cell.get(f"{_TABLE}formula"))
    shown = "".join(cell.itertext()).strip() if has_formula else ""
    if cell.get(_CALC_TYPE) == "error" or (shown.startswith(("#", "Err:")) and shown.strip("#")):
        return shown if shown.startswith("#") else "#VALUE!"
    if has_formula and not shown and not cell.get(f"{_OFFICE}value-type"):
        return NO_STORED_VALUE
    return None
