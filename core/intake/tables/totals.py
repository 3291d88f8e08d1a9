"""Find the rows that sum up other rows, without mistaking a large repair or a "total failure" for one."""

import math
import re
from dataclasses import dataclass
from statistics import median

import numpy as np

from ...arrays import Floats, Integers
from ...lexicon import either, fold, terms
from ..cells import arrow
from ..cells.dates import has_date, match_datetime
from ..cells.shapes import shape_of
from ..cells.vocabulary import is_value
from .subtotals import agrees, doubtful_subtotals, unlabelled_totals
from .table import Table

_WORDS = either("total_row")
_UNSPACED = "|".join(term for term in terms("total_row") if not term.isascii() and term.upper() == term)
# Three strengths of wording: "Total engine failure", "Pump A total" and "Total:".
_MENTION = rf"(?i)(?:^|\PL)(?:{_WORDS})(?:$|\PL)|{_UNSPACED}|^計$|ｔｏｔａｌ"
_GROUP_LABEL = (
    rf"(?i)(?:{_WORDS}|計|计|ｔｏｔａｌ)\PL*$|^\PL*(?:{_WORDS})(?: for| of| cost| amount| ?[:(-]| \S{{1,4}}$| \S*\d)"
)
_LABEL = re.compile(
    rf"\W*(?:{_WORDS}|{_UNSPACED}|計)(?: (?:costs?|amount|hours|time|general|général|all))?(?: ?\(.*\))?[\W\d]*"
)
_CERTAIN = re.compile(rf"\W*(?:{either('sure_total_row')})\b.*")
_STATISTIC = re.compile(rf"(?:{either('statistic_row')})\W*")
_CLOSING_ROWS = 10
_SEARCHED_ROWS, _SEARCHED_CELLS = 1000, 50_000


@dataclass(frozen=True)
class _Row:
    """The filled cells of a row that may be a total, in lower case."""

    cells: list[str]
    is_sparse: bool  # has fewer cells filled than records do

    @property
    def labels(self) -> set[str]:
        return set(filter(_LABEL.fullmatch, self.cells))

    @property
    def is_dated(self) -> bool:
        return any(has_date(match_datetime(shape_of(cell))) for cell in self.cells)

    @property
    def is_statistic(self) -> bool:
        return any(map(_STATISTIC.fullmatch, self.cells))


def find_totals(table: Table, values: Floats) -> tuple[Integers, list[str]]:
    """The rows that are totals or averages of other rows, and notes on any that were kept but may be.

    `values` is the column being read, with NaN where a cell is no number.
    """
    tail = max(0, table.row_count - _CLOSING_ROWS)
    closing_mentions, labelled = _mentions(table, tail)
    rows = _rows(table, np.concatenate([labelled[labelled < tail], np.arange(tail, table.row_count)]))
    numbered = [row for row in range(tail, table.row_count) if not math.isnan(values[row])]
    records = [row for row in numbered if row not in closing_mentions and not rows[row].is_statistic]
    last_record = max(records, default=tail - 1)
    candidates = sorted({*labelled.tolist(), *(row for row in closing_mentions if row > last_record)})
    totals = _sums({row: rows[row] for row in candidates}, values, last_record)
    totals = sorted({*totals, *unlabelled_totals(table, values, totals)})
    has_total = bool(totals) and totals[-1] > last_record
    for row in numbered:
        is_statistic = row > last_record and rows[row].is_statistic and row not in totals
        if is_statistic and (has_total or rows[row].is_sparse or agrees(values[row], _mean(values[:row]))):
            totals.append(row)
    notes = doubtful_subtotals(table, values) if not totals else []
    if numbered and (last := numbered[-1]) not in totals and _is_sum_of_rest(values, last):
        if rows[last].is_sparse or (last - 1 in totals and len(table.columns) == 1):
            totals.append(last)
        else:
            line = table.grid.line(last)
            notes.append(f"The value on line {line} equals the sum of those above. It was kept: remove it if a total.")
    return np.array(sorted(totals), np.intp), notes


def _sums(candidates: dict[int, _Row], values: Floats, last_record: int) -> list[int]:
    """The indices of the candidate rows that are totals. `last_record` is the index of the last ordinary row.

    The weaker a row's wording, the more its place and its arithmetic must show. A date counts against a row, since a
    vendor or a unit may be named Total.
    """
    totals: list[int] = []
    ordinary_labels: set[str] = set()
    start, group, overall, group_size = 0, 0.0, 0.0, 0
    for place, row in candidates.items():
        part = values[start:place]
        group, group_size = group + _sum(part), group_size + int(np.count_nonzero(~np.isnan(part)))
        value, labels, is_closing = float(values[place]), row.labels, place > last_record
        adds_up = agrees(value, group) or agrees(value, overall + group)
        # A row that repeats a single value above it proves little, unless it is also unlike a record.
        is_proved = adds_up and (group_size > 1 or (not row.is_dated and (row.is_sparse or totals)))
        is_named_outright = any(map(_CERTAIN.fullmatch, row.cells))
        is_labelled = labels and not row.is_dated and (row.is_sparse or not any(map(is_value, row.cells)))
        closes_with_new_label = is_closing and labels - ordinary_labels and (row.is_sparse or not row.is_dated)
        closes_near_the_sum = is_closing and row.is_sparse and math.isclose(value, overall + group, rel_tol=0.1)
        if is_proved or is_named_outright or is_labelled or closes_with_new_label or closes_near_the_sum:
            totals.append(place)
            start, group, overall, group_size = place + 1, 0.0, overall + group, 0
        else:
            ordinary_labels |= labels
            start = place
    return totals


def _mentions(table: Table, tail: int) -> tuple[set[int], Integers]:
    """The rows from `tail` on that mention a total, and all rows with a label such as "Pump A total".

    For speed, a column is searched in full only if it mentions a total near its top or its foot.
    """
    closing: set[int] = set()
    labelled = np.zeros(table.row_count, np.bool_)
    columns = [table.texts(name) for name in table.columns]
    ends = np.union1d(
        np.arange(min(_SEARCHED_ROWS, _SEARCHED_CELLS // len(columns), tail)), np.arange(tail, table.row_count)
    )
    cells = arrow.join([chunk for texts in columns for chunk in arrow.pick(texts, ends).chunks])
    for texts, found in zip(columns, arrow.matches(cells, _MENTION).reshape(len(columns), -1), strict=True):
        if found.any():
            closing.update(ends[found & (ends >= tail)].tolist())
            rows = _matching(texts, _MENTION)
            labelled[rows[_matching(arrow.pick(texts, rows), _GROUP_LABEL)]] = True
    return closing, np.flatnonzero(labelled)


def _matching(texts: arrow.Column, pattern: str) -> Integers:
    return np.flatnonzero(arrow.matches(texts, pattern))


def _rows(table: Table, places: Integers) -> dict[int, _Row]:
    """The rows at these places, each marked if it has fewer cells filled than the records usually do."""

    def cells(rows: Integers) -> list[list[str]]:
        columns = [arrow.pick(table.texts(name), rows).to_pylist() for name in table.columns]
        return [[text for cell in row if (text := fold(cell[:100]))] for row in zip(*columns, strict=True)]

    usual_fill = median(map(len, cells(np.arange(min(table.row_count, 50)))))
    return {place: _Row(row, len(row) < usual_fill) for place, row in zip(places.tolist(), cells(places), strict=True)}


def _sum(values: Floats) -> float:
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(values.sum())
        return float(values.sum(where=~np.isnan(values))) if math.isnan(total) else total


def _mean(values: Floats) -> float:
    return _sum(values) / max(1, int(np.count_nonzero(~np.isnan(values))))


def _is_sum_of_rest(values: Floats, row: int) -> bool:
    """Whether the row's value is the sum of those above it, and there are at least three of them."""
    return agrees(values[row], _sum(values[:row])) and int(np.count_nonzero(values[:row] > 0)) >= 3
