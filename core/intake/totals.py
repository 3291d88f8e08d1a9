"""Find the rows that sum up other rows, without mistaking a large repair or a "total failure" for one."""

import math
import re

import numpy as np
import pyarrow.compute as pc

from ..arrays import Floats, Integers
from . import arrow
from .table import Table
from .vocabulary import fold

_WORDS = r"(?:sub|grand)?[ -]?total(?:s|e|es)?|sum|summe|gesamt\w*|zwischensumme|somme|suma|totaal|итого"
_JAPANESE = "合計|総計|小計|合计"
_MENTION = rf"(?i)(?:^|[^\pL])(?:{_WORDS})(?:$|[^\pL])|{_JAPANESE}|^計$|ｔｏｔａｌ"
_LABEL = re.compile(
    rf"\W*(?:{_WORDS}|{_JAPANESE}|計)(?: (?:costs?|amount|hours|time|general|général|all))?(?: ?\(.*\))?[\W\d]*"
)
_CERTAIN = re.compile(r"\W*(?:(?:sub|grand)[ -]?totals?|zwischensumme|小計|総計)\b.*")
_STATISTIC = re.compile(r"(?:average|avg|mean|median|count|min|max|minimum|maximum|std ?dev|mittelwert|平均)\W*")
_CLOSING_ROWS = 10
_SEARCHED_ROWS = 1000
_MOST_MENTIONS = 100_000


def find_totals(table: Table, values: Floats) -> tuple[Integers, list[str]]:
    """The summary rows, and a note if the last value may be an unlabelled one."""
    tail = max(0, table.row_count - _CLOSING_ROWS)
    closing = _cells(table, np.arange(tail, table.row_count))
    numbered = [row for row in closing if not math.isnan(values[row])]
    opening = _cells(table, np.arange(min(table.row_count, 50)))
    usual_fill = float(np.median([sum(map(bool, cells)) for cells in opening.values()]))
    mentions = _cells(table, _mentions(table))
    totals: list[int] = []
    ordinary_labels: set[str] = set()
    start, overall, count = 0, 0.0, 0
    for row, cells in mentions.items():
        part = values[start:row]
        part_sum, part_count = _sum(part), int(np.count_nonzero(~np.isnan(part)))
        labels = {cell for cell in cells if _LABEL.fullmatch(cell)}
        is_sparse = sum(map(bool, cells)) < usual_fill
        is_closing = row >= tail and all(
            later in mentions or any(map(_STATISTIC.fullmatch, closing[later])) for later in numbered if later > row
        )
        least = 1 if is_sparse or totals else 2
        adds_up = (part_count >= least and _agrees(values[row], part_sum)) or (
            count >= least and _agrees(values[row], overall + part_sum)
        )
        if (
            adds_up
            or any(map(_CERTAIN.fullmatch, cells))
            or (labels and is_sparse)
            or (is_closing and labels - ordinary_labels)
            or (is_closing and is_sparse and math.isclose(values[row], overall + part_sum, rel_tol=0.1))
        ):
            totals.append(row)
            start, overall, count = row + 1, overall + part_sum, count + part_count
        else:
            ordinary_labels |= labels
            if row - start > _SEARCHED_ROWS:
                # Keeps the sums linear when ordinary descriptions often say "total".
                start, overall, count = row, overall + part_sum, count + part_count
    has_total = bool(totals) and totals[-1] >= tail
    for row in reversed(numbered):
        if row not in totals:
            is_sparse = sum(map(bool, closing[row])) < usual_fill
            if not any(map(_STATISTIC.fullmatch, closing[row])):
                break
            if not (has_total or is_sparse or _agrees(values[row], _mean(values[:row]))):
                break
            totals.append(row)
    notes = []
    if numbered and not totals and _is_sum_of_rest(values, last := numbered[-1]):
        if sum(map(bool, closing[last])) < usual_fill:
            totals.append(last)
        else:
            line = table.grid.lines(np.array([last]))[0]
            notes.append(f"The value on line {line} equals the sum of those above. It was kept: remove it if a total.")
    return np.array(sorted(totals), np.intp), notes


def _mentions(table: Table) -> Integers:
    """Rows with a word for "total", in the columns that have one near either end."""
    found = np.zeros(table.row_count, np.bool_)
    for name in table.columns:
        texts = table.texts(name)
        ends = (texts[:_SEARCHED_ROWS], texts[max(0, len(texts) - _CLOSING_ROWS) :])
        if any(pc.any(pc.match_substring_regex(end, _MENTION)).as_py() for end in ends):
            found |= arrow.to_flags(pc.match_substring_regex(texts, _MENTION))
    return np.flatnonzero(found)[-_MOST_MENTIONS:]


def _cells(table: Table, rows: Integers) -> dict[int, list[str]]:
    columns = [arrow.pick(table.texts(name), rows).to_pylist() for name in table.columns]
    return {row: [fold(cell[:100]) for cell in cells] for row, *cells in zip(rows.tolist(), *columns, strict=True)}


def _sum(values: Floats) -> float:
    with np.errstate(over="ignore", invalid="ignore"):
        return float(values.sum(where=~np.isnan(values)))


def _mean(values: Floats) -> float:
    return _sum(values) / max(1, int(np.count_nonzero(~np.isnan(values))))


def _agrees(value: float, total: float) -> bool:
    return total > 0 and math.isclose(value, total, rel_tol=1e-6, abs_tol=min(0.011, total / 1000))


def _is_sum_of_rest(values: Floats, row: int) -> bool:
    return int(np.count_nonzero(values[:row] > 0)) >= 3 and _agrees(values[row], _sum(values[:row]))
