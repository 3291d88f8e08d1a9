"""Read the tables of a web page, which many programs save with the ending .xls.

The parser only reports tags and text: it runs nothing and fetches nothing. The cells are written out as
tab-separated text, which is then read as any other.
"""

import codecs
import csv
import email
import io
import re
from dataclasses import dataclass, field

from ...errors import InputError
from ..tables.grid import Area
from . import limits

_MARKUP = re.compile(
    rb"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|!--|html|head|meta|style|body|div|table|link|p\b)", re.I
)
_ARCHIVE = re.compile(rb"(?im)\A(?:[\w-]+:.*\n(?:[ \t].*\n)*){0,20}?content-type: *multipart/related")
_CHARSET = re.compile(rb"""<meta[^<>]{0,200}charset=["']?([\w-]+)""", re.IGNORECASE)
_HEAD_BYTES = 4096
_BREAKS = ("br", "p", "div", "li")
_UNSEEN = ("script", "style", "title", "template")


def is_web_page(text: bytes) -> bool:
    """Whether the text opens with an HTML tag."""
    return bool(_MARKUP.match(text[:_HEAD_BYTES]))


def unpacked(data: bytes) -> tuple[bytes, str | None]:
    """The file, or the pages inside it if it is a web archive (MHTML), and any encoding that a page declares."""
    declared = None
    if _ARCHIVE.match(data[:_HEAD_BYTES].removeprefix(codecs.BOM_UTF8)):
        try:
            parts = list(email.message_from_bytes(data.removeprefix(codecs.BOM_UTF8)).walk())
        except RecursionError:
            parts = []
        pages = [part for part in parts if part.get_content_type() == "text/html"]
        contents = [content for part in pages if isinstance(content := part.get_payload(decode=True), bytes)]
        data = b"<html>" + re.sub(rb"(?i)</(?:html|body)>", b"", b"".join(contents))
        declared = pages[0].get_content_charset() if pages else None
    if is_web_page(data) and (match := _CHARSET.search(data[:_HEAD_BYTES])):
        declared = match[1].decode()
    return data, declared


def tables_as_text(page: bytes) -> tuple[bytes, list[Area]]:
    """A UTF-8 page's tables as tab-separated text with a blank line after each, and the cells that span rows."""
    from lxml import etree

    tables = _Tables()
    parser = etree.HTMLParser(target=tables, encoding="utf-8", no_network=True, huge_tree=True)
    try:
        for start in range(0, len(page), limits.MEGABYTE):
            parser.feed(page[start : start + limits.MEGABYTE])
        parser.close()
    except etree.LxmlError:
        raise InputError("The web page is damaged: save its table as CSV or xlsx.") from None
    if parser.feed_error_log.filter_from_fatals():
        raise InputError("The web page cannot be read to its end: save its table as CSV or xlsx.")
    if not tables.text.getvalue().strip():
        raise InputError("The file is a web page without a table: save the data as CSV or xlsx.")
    return tables.text.getvalue().encode(), tables.merged


@dataclass
class _OpenTable:
    """An HTML table whose closing tag has not come yet, with the row that is being read."""

    cells: list[str] = field(default_factory=list)
    text: list[str] | None = None  # of the open cell
    across: int = 1
    covered: dict[int, int] = field(default_factory=dict)  # column → the last row that a cell above spans
    row: int = 0
    spans: list[tuple[int, int]] = field(default_factory=list)  # of the open row: column and rows


class _Tables:
    """Receives the HTML parser's tags and writes out the rows. A nested table comes before the row that holds it."""

    def __init__(self) -> None:
        self.text = io.StringIO()
        self.merged: list[Area] = []
        self._writer = csv.writer(self.text, delimiter="\t", lineterminator="\n")
        self._open: list[_OpenTable] = []
        self._lines = self._cells = self._first_span = 0
        self._is_unseen = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._is_unseen = tag in _UNSEEN
        if tag == "table":
            self._open.append(_OpenTable())
        elif self._open and tag in ("td", "th", "caption"):
            self._start_cell(self._open[-1], attributes)
        elif self._open and tag == "tr":
            self._end_row(self._open[-1])
        elif tag in _BREAKS:
            self.data(" ")

    def end(self, tag: str) -> None:
        self._is_unseen = False
        if not self._open:
            return
        if tag in ("td", "th"):
            self._end_cell(self._open[-1])
        elif tag in ("tr", "caption"):
            self._end_row(self._open[-1])
        elif tag == "table":
            self._end_table()

    def data(self, text: str) -> None:
        if self._open and not self._is_unseen and (cell := self._open[-1].text) is not None:
            cell.append(text)

    def close(self) -> None:
        while self._open:
            self._end_table()

    def _start_cell(self, table: _OpenTable, attributes: dict[str, str]) -> None:
        self._end_cell(table)
        while table.covered.get(len(table.cells), -1) >= table.row:
            table.cells.append("")
        table.text, table.across = [], 1
        if attributes:
            table.across, down = (_span(attributes.get(name, "")) for name in ("colspan", "rowspan"))
            if down > 1:
                columns = range(len(table.cells), len(table.cells) + table.across)
                table.covered |= dict.fromkeys(columns, table.row + down - 1)
                table.spans.append((len(table.cells), down))

    def _end_cell(self, table: _OpenTable) -> None:
        if table.text is not None:
            table.cells += [" ".join("".join(table.text).split()), *[""] * (table.across - 1)]
            table.text = None
            limits.check_extent(self._lines, len(table.cells))

    def _end_row(self, table: _OpenTable) -> None:
        self._end_cell(table)
        if not table.cells:
            return
        self._cells += len(table.cells)
        if self._cells > limits.MOST_SHEET_CELLS:
            raise InputError(f"The web page has more than the limit of {limits.MOST_SHEET_CELLS:,} cells.")
        self.merged += [(self._lines, column, self._lines + down - 1, column) for column, down in table.spans]
        self._writer.writerow(table.cells)
        self._lines += 1
        table.cells, table.spans, table.row = [], [], table.row + 1

    def _end_table(self) -> None:
        self._end_row(self._open.pop())
        for place in range(self._first_span, len(self.merged)):  # no cell reaches beyond its table
            top, left, bottom, right = self.merged[place]
            self.merged[place] = top, left, min(bottom, self._lines - 1), right
        self._first_span = len(self.merged)
        self.text.write("\n")
        self._lines += 1


def _span(text: str) -> int:
    """The value of a `colspan` or `rowspan` attribute, within the limits, or 1 if it is no number."""
    return max(1, min(int(text), limits.MOST_COLUMNS * 4)) if re.fullmatch(r"\s*[0-9]{1,9}\s*", text) else 1
