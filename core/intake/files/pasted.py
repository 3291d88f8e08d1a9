"""Tell a pasted list such as `12, 15, 40` from a pasted table, and split it into its values."""

import re

from ...units import UNIT_WORDS
from ..cells.durations import duration
from ..cells.numerals import CURRENCY, USAGE_UNIT
from ..cells.shapes import shape_of
from ..cells.vocabulary import is_quantity

_SYMBOL = re.compile(rf"{CURRENCY}|{USAGE_UNIT}|{'|'.join(UNIT_WORDS)}", re.IGNORECASE)
_MOST_WRAPPED_LINES = 2000


def listed_values(text: str) -> list[str] | None:
    """The items of a list, which may be wrapped over lines, or None for a table or a column."""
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
    """Keep a symbol with its number, and `2h 30m` together."""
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
    return bool(duration(shape_of(item)) and duration(shape_of(f"{item} {token}")))
