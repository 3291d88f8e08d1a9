"""Find the character that separates the cells of a text file, if any: a column of `1,5` and `2,5` has none."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from ..cells.numerals import CURRENCY, Mark, numeral
from ..cells.shapes import shape_of
from ..cells.vocabulary import is_value

ONE_COLUMN = "\x1f"
SPACES = " "
_SEPARATORS = "\t;|,"  # the comma last, so that it loses ties
_DECLARATION = re.compile(r'"?sep=([^\w"]|\\t)"?[,;\t ]*', re.IGNORECASE)


def declared_separator(line: str) -> str | None:
    """The separator that a first line such as `sep=;` names, or None for any other line."""
    match = _DECLARATION.fullmatch(line)
    return match[1].replace("\\t", "\t") if match and match[1].isascii() else None


def split_line(line: str, separator: str) -> list[str]:
    """One line's cells. A quote that is never closed is an ordinary character."""
    if '"' in line:
        try:
            cells = next(csv.reader([line + "\n"], delimiter=separator, skipinitialspace=True))
            if not cells[-1].endswith("\n"):
                return cells
        except csv.Error:
            pass
    return line.split(separator)


def find_separator(lines: Sequence[str], decimal: Mark | None) -> str:
    """The separator that splits most lines alike, `SPACES` for aligned columns, or `ONE_COLUMN` for none."""
    lines = [line for line in lines if line.strip() and not line.startswith("# ")]
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    if _commas_are_in_values(lines, decimal):
        scores[","] = 0
    best = max(scores, key=scores.__getitem__)
    if (scores[best] <= 0 or best == ",") and _is_spaced(lines, strictly=scores[best] > 0):
        return SPACES
    return best if scores[best] > 0 else ONE_COLUMN


def _rows(lines: Sequence[str], separator: str) -> list[list[str]]:
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return [split_line(line, separator) for line in lines]


def _score(lines: Sequence[str], separator: str) -> float:
    """How well the separator splits the lines: higher is better, and 0 means that it does not.

    Each row split into the commonest number of cells scores 1, or a half if another separator is left in its text. Any
    other row that is split scores a half.
    """
    if not any(separator in line for line in lines):
        return 0
    rows = _rows(lines, separator)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    records = [index for index, row in enumerate(rows) if any(map(is_value, row))]
    split_records = sum(len(rows[index]) > 1 for index in records)
    header_splits = bool(records) and any(len(row) > 1 for row in rows[: records[0]][-1:] or rows[:1])
    if not widths or (2 * split_records < len(records) and not (header_splits and split_records)):
        return 0
    if not records and 2 * widths.total() < len(rows):
        return 0
    width, count = widths.most_common(1)[0]
    others = re.compile(f"[{_SEPARATORS.replace(separator, '')}]")
    alike = (row for row in rows if len(row) == width)
    untidy = sum(any(others.search(cell.strip()) and not is_value(cell) for cell in row) for row in alike)
    return count - untidy / 2 + (widths.total() - count) / 2


def _is_one_value(line: str, decimal: Mark | None) -> bool:
    """Whether the whole line is one number, duration or date."""
    form = numeral(shape_of(line))
    return decimal in (None, *form.marks) if form else is_value(line)


def _commas_are_in_values(lines: Sequence[str], decimal: Mark | None) -> bool:
    """Whether the commas are decimal marks or thousands separators, in a file of one column."""
    whole = [_is_one_value(line, decimal) and line.strip().strip(",") == line.strip() for line in lines]
    if not any(whole):
        return False
    first = whole.index(True)
    header = split_line(lines[first - 1], ",") if first else []
    if len(header) > 1 and not any(map(is_value, header)):
        # "Cost, EUR" is one name.
        is_one_name = header[1].startswith(" ") and (decimal or re.fullmatch(CURRENCY, header[1].strip()))
        if not is_one_name and len(split_line(lines[first], ",")) > 1:
            return False
    split = [split_line(line, ",") for line, is_whole in zip(lines, whole, strict=True) if not is_whole]
    records = [cells for cells in split if len(cells) > 1 and any(map(is_value, cells))]
    # Under a single name, a few lines such as 1,2,3 are typing errors.
    if sum(all(map(is_value, cells)) for cells in records) > (sum(whole) / 2 if len(header) == 1 else 0):
        return False
    with_comma = sum(is_whole and "," in line for line, is_whole in zip(lines, whole, strict=True))
    headed_ragged = first > 0 and len(header) > 1 and "," not in lines[first] and not header[1].startswith(" ")
    return with_comma > len(records) and not headed_ragged


def _is_spaced(lines: Sequence[str], strictly: bool) -> bool:
    """Whether the lines are columns lined up with spaces. `strictly` asks for more, when commas also split them."""
    if 2 * sum(map(is_value, lines)) >= sum(any(map(str.isdigit, line)) for line in lines):
        return False
    has_comma_header = "," in lines[0] and not any(map(str.isdigit, lines[0]))
    if strictly and has_comma_header and lines[0].count(",") == lines[-1].count(","):
        return False
    rows = [row for row in (split_line(" ".join(line.split()), " ") for line in lines) if any(map(is_value, row))]
    if not rows:
        return False
    if strictly and any("," in cell and (cell.endswith(",") or not is_value(cell)) for row in rows for cell in row):
        return False
    width, count = Counter(map(len, rows)).most_common(1)[0]
    # A word that follows every number, as in "12 k", belongs to it.
    is_table = is_value(rows[0][-1]) or len({row[-1] for row in rows}) > 1
    return is_table and width > 1 and count >= 0.8 * len(rows) and 2 * count >= len(lines)
