"""Split delimited text into columns, quickly where it is regular and carefully where it is not.

The text is read in blocks. Arrow takes a block in which every line is one full row. Any other block, with ragged
rows, line breaks in cells or stray quotes, goes through Python's csv module.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from ...errors import InputError
from ..cells import arrow
from ..cells.numerals import Mark
from ..tables.grid import Grid
from ..tables.layout import HEAD_ROWS, find_layout
from . import limits
from .dialect import ONE_COLUMN, SPACES, declared_separator, find_separator, split_line

BLOCK_BYTES = 1 << 20
_LINE_END = re.compile(rb"\r{0,2}\n|\r")
_MOST_LINES_IN_ROW = 500
_MOST_CELLS_AT_ONCE = 1 << 20


def read_delimited(text: bytes, decimal: Mark | None, separator: str | None = None) -> Grid:
    """The grid of UTF-8 `text`. Unless a `separator` is given or declared, it is found from the first lines.

    `decimal`, if the user gave it, helps to tell a decimal comma from a separator.
    """
    first_word = re.search(rb"\S", text)
    if not first_word:
        raise InputError("The file is empty.")
    start = max(text.rfind(end, 0, first_word.start()) for end in (b"\n", b"\r")) + 1
    above = _unify(text[:start]).count(b"\n")
    head, starts = _first_lines(text, start)
    if declared := declared_separator(head[0]):
        separator = separator or declared
        head, starts = head[1:], starts[1:]
        above += 1
    separator = separator or find_separator(head[:HEAD_ROWS], decimal)
    if separator == SPACES:
        head = [line.strip() for line in head]
    rows = list(islice(_records(head, separator, None, final=True), HEAD_ROWS))
    limits.check_extent(0, max((len(cells) for cells, _ in rows), default=0))
    layout = find_layout([cells for cells, _ in rows])
    skipped = sum(size for _, size in rows[: layout.body])
    widths = Counter(len(cells) for cells, _ in rows[layout.body :] if any(cells))
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    width = max(usual, len(layout.names))
    if len(text) > limits.MOST_ROWS:
        limits.check_extent(max(text.count(b"\n"), text.count(b"\r")) - above - skipped, width)
    body = _Body(separator, width, len(layout.names) or width)
    if separator == "|" and layout.header is not None:
        body.ruler = head[sum(size for _, size in rows[: layout.header])]
    body.read(text, starts[skipped])
    grid = Grid(layout, body.columns(), above + skipped + 1, separator=separator)
    grid.continued_rows, grid.overfull_rows = np.array(body.continued, np.intp), np.array(body.overfull, np.intp)
    grid.place_head([cells for cells, _ in rows], list(accumulate((size for _, size in rows), initial=above + 1)))
    may_be_pairs = separator == ONE_COLUMN and all(line.count(",") == 1 for line in head if line)
    if may_be_pairs and layout.header is None and decimal is None:
        grid.notes.append("Each line was read as one number. If it holds two, add a header line that names both.")
    return grid


def only_lines(text: bytes, first: int, end: int | None) -> bytes:
    """The text from line `first` to before line `end`. Lines above are left blank, so that line numbers stay true."""
    stop = None if end is None else end - 1
    lines = _unify(text).split(b"\n", first - 1 if stop is None else stop)
    return b"\n" * (first - 1) + b"\n".join(lines[first - 1 : stop])


def _unify(text: bytes) -> bytes:
    """The text with every kind of line ending turned into a line feed."""
    if b"\r" not in text:
        return text
    return text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _line_end(text: bytes, start: int) -> int:
    """The offset just past the first line ending at or after `start`."""
    match = _LINE_END.search(text, start)
    return match.end() if match else len(text)


def _first_lines(text: bytes, start: int) -> tuple[list[str], list[int]]:
    """The lines from which the layout is guessed, and the offset at which each starts."""
    lines: list[str] = []
    starts = [start]
    while starts[-1] < len(text) and len(lines) < 2 * HEAD_ROWS and (len(lines) < 20 or starts[-1] < start + 500_000):
        starts.append(_line_end(text, starts[-1]))
        if starts[-1] - starts[-2] > limits.MOST_LINE_BYTES:
            raise InputError("The file has a line longer than the limit of 1 MB: put each record on its own line.")
        lines.append(text[starts[-2] : starts[-1]].rstrip(b"\r\n").decode())
    return lines, starts


def _records(lines: list[str], separator: str, width: int | None, final: bool) -> Iterator[tuple[list[str], int]]:
    """Yields each row's cells, and how many lines it takes.

    `width` is the number of cells expected in a row, if known, and helps to tell stray quotes from a cell of several
    lines. Unless these are the file's `final` lines, it stops before a quoted cell that may go on in the next block.
    """
    index = 0
    while index < len(lines):
        start = index
        following = (lines[place] + "\n" for place in range(start, len(lines)))
        reader = csv.reader(following, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                line, size = lines[index], start + reader.line_num - index
                if size > 1 and _are_whole_rows(lines[index : index + size], separator, width or len(cells)):
                    break
                if '"' in line:
                    yield cells, size
                else:  # split plainly, which keeps the spaces that `_ends_in_prose` looks for
                    yield line.split(None if separator == SPACES else separator), size
                index += size
            else:
                return
        except csv.Error:
            if not final and start + reader.line_num == len(lines) < index + _MOST_LINES_IN_ROW:
                return
        yield split_line(lines[index], separator), 1
        index += 1


def _are_whole_rows(lines: list[str], separator: str, width: int) -> bool:
    """Whether each line is a full row by itself, so that the quotes around them are stray ditto or inch marks."""
    return width > 1 and all(line.count(separator) == width - 1 for line in lines)


def _ends_in_prose(cells: list[str], width: int) -> bool:
    """Whether a row is too long only because its last cell is unquoted prose, such as `seal, belt`.

    Only the pieces of that cell then start with a space, and no other cell has left its column.
    """
    is_spaced = [cell.startswith(" ") for cell in cells]
    is_wordy = any(map(str.isalpha, cells[width - 1])) and all(map(str.strip, cells[width:]))
    return width > 1 and is_wordy and all(is_spaced[width:]) and not any(is_spaced[:width])


class _Body:
    """The rows below the header, gathered block by block."""

    def __init__(self, separator: str, width: int, named_width: int) -> None:
        self.separator, self.width, self.named_width = separator, width, named_width
        self.chunks: list[list[arrow.Texts]] = [[] for _ in range(named_width)]
        self.count = 0
        self.ruler = ""  # the header's line, in a list ruled with bars
        self.continued: list[int] = []
        self.overfull: list[int] = []

    def columns(self) -> list[arrow.Column]:
        return [arrow.join(chunks) for chunks in self.chunks]

    def read(self, text: bytes, start: int) -> None:
        carried = b""
        while start < len(text):
            end = _line_end(text, start + BLOCK_BYTES)
            block = carried + _unify(text[start:end])
            if not block.endswith(b"\n"):
                block += b"\n"
            carried = b""
            if not self._add_regular(block):
                carried = self._add_irregular(block, final=end == len(text))
            start = end
            limits.check_extent(self.count, self.width)

    def _add_regular(self, block: bytes) -> bool:
        """Adds the block with Arrow's fast reader if each line is one full row. Returns whether it did."""
        if self.separator == ONE_COLUMN and self.width == 1 and b'"' not in block:
            self.chunks[0].append(arrow.from_lines(block))
            self.count += len(self.chunks[0][-1])
            return True
        if self.separator == SPACES or (b'"' in block and not self._has_plain_quotes(block)):
            return False
        names = [str(place) for place in range(self.width)]
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(block),
                arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
                arrow_csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
            )
        except pa.ArrowInvalid:
            return False
        if b'"' in block and table.num_rows != block.count(b"\n"):
            return False
        beyond_header = (chunk for column in table.columns[self.named_width :] for chunk in column.chunks)
        if any(arrow.parts(chunk)[1].size for chunk in beyond_header):
            return False
        for chunks, column in zip(self.chunks, table.columns, strict=False):
            chunks.extend(column.chunks)
        self.count += table.num_rows
        return True

    def _has_plain_quotes(self, block: bytes) -> bool:
        """Whether Arrow can be trusted with the block's quotes. It misses one after a space, and one left open."""
        last = block[block.rfind(b"\n", 0, -1) + 1 : -1].decode()
        is_closed = any(True for _ in _records([last], self.separator, self.width, final=False))
        return is_closed and f'{self.separator} "'.encode() not in block

    def _add_irregular(self, block: bytes, final: bool) -> bytes:
        """Adds the block row by row. Returns the lines of a last row that continues in the next block."""
        lines = block.decode().split("\n")[:-1]
        if self.separator == SPACES:
            lines = [line.strip() for line in lines]
        width, used = self.named_width, 0
        flat: list[str] = []
        for cells, size in _records(lines, self.separator, self.width, final):
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            elif len(cells) > width:
                if self.ruler.rstrip().endswith("|"):
                    cells = self._cut_at_bars(lines[used], cells)
                elif _ends_in_prose(cells, width):
                    cells[width - 1] = self.separator.join(cells[width - 1 :])
                elif any(map(str.strip, cells[width:])):
                    self.overfull.append(self.count)
                del cells[width:]
            if size > 1:
                self.continued += [self.count] * (size - 1)
            flat += cells
            self.count += 1
            used += size
            if len(flat) >= _MOST_CELLS_AT_ONCE:
                self._add_cells(flat)
                flat = []
        self._add_cells(flat)
        return "".join(line + "\n" for line in lines[used:]).encode()

    def _cut_at_bars(self, line: str, cells: list[str]) -> list[str]:
        """The cells of a `|`-ruled line with too many bars. A bar is text if escaped, or under none in the header."""
        bars = [place for place, letter in enumerate(self.ruler) if letter == "|"]
        if all(line[place : place + 1] == "|" for place in bars):
            return [line[start + 1 : end] for start, end in pairwise([-1, *bars, len(line)])]
        if len(unescaped := re.split(r"(?<!\\)\|", line)) == self.named_width:
            return [cell.replace("\\|", "|") for cell in unescaped]
        if any(map(str.strip, cells[self.named_width - 1 :])):
            self.overfull.append(self.count)
        return cells

    def _add_cells(self, flat: list[str]) -> None:
        limits.check_extent(self.count, self.width)
        for place, chunks in enumerate(self.chunks):
            chunks.append(arrow.from_strings(flat[place :: self.named_width]))
