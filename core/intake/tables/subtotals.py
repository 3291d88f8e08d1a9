"""Find subtotals that no word labels. A star, or a cell left blank, marks the suspects, and arithmetic decides."""

import math
from collections.abc import Collection, Iterator
from itertools import chain

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...cautions import Caution
from ...parameters import LARGEST
from ..cells import arrow
from .table import Table

_SEARCHED_ROWS = 2000
_LONGEST_CHAIN_GROUP = 600
_MOST_COLUMNS = 40
_STARS = r"^\s*\*+(?:\s|$)"
_AGREEING = 0.8
_PATIENCE = 20
CENT = 0.011  # with a little room for rounding


def agrees(value: float, total: float) -> bool:
    """Whether a value equals a positive total, to within a cent."""
    return total > 0 and math.isclose(value, total, rel_tol=1e-6, abs_tol=min(CENT, total / 1000))


def unlabelled_totals(table: Table, values: Floats, labelled: Collection[int]) -> list[int]:
    """The rows that are subtotals by their arithmetic, apart from the `labelled` ones that are already known."""
    amounts = np.where(np.abs(values) < LARGEST, values, 0.0)
    is_labelled = np.zeros(len(values), np.bool_)
    is_labelled[list(labelled)] = True
    amounts[is_labelled] = 0
    if found := _starred(table, amounts, is_labelled):
        return found
    for is_blank in _blanks(table, amounts != 0):
        suspects = is_blank & (amounts != 0)
        if 3 * np.count_nonzero(suspects) > 2 * np.count_nonzero(amounts):
            continue
        # A group's total may also stand above its rows.
        above = len(values) - 1 - np.array(_sums(amounts[::-1], suspects[::-1], is_labelled[::-1]), np.intp)
        found = max(found, _sums(amounts, suspects, is_labelled), above.tolist(), key=len)
    if not found and not labelled and _is_beyond_chance(amounts, closing := _chain(amounts)):
        return closing
    return found


def doubtful_subtotals(table: Table, values: Floats) -> list[str]:
    """A caution if several values equal the sums above them, though too few to rule out chance."""
    closing = _chain(values)
    if len(closing) < 2:
        return []
    lines = table.grid.lines(np.array(closing[:5])).tolist()
    text = "The values on lines {listed} equal the sums above them. They were kept: remove them if totals."
    return [Caution(text, code="possible-subtotals", listed=", ".join(map(str, lines)), lines=lines)]


def _starred(table: Table, amounts: Floats, is_labelled: Flags) -> list[int]:
    """The indices of the rows starred as totals, as in SAP, or none unless they add up: a star may mark a footnote."""
    for name in table.columns[:2]:
        texts = table.texts(name)
        if any(arrow.matches(part, _STARS).any() for part in _both_ends(texts)):
            suspects = arrow.matches(texts, _STARS)
            if _sums(amounts, suspects & (amounts != 0), is_labelled, is_marked=True):
                return np.flatnonzero(suspects).tolist()
    return []


def _both_ends(texts: arrow.Column) -> tuple[arrow.Column, arrow.Column]:
    return texts[:_SEARCHED_ROWS], texts[max(0, len(texts) - 10) :]


def _blanks(table: Table, has_amount: Flags) -> Iterator[Flags]:
    """Yields the blank rows of each column that is blank beside some of the first amounts, but not most."""

    def blank(texts: arrow.Column) -> Flags:
        return arrow.matches(texts, r"^\s*$")

    for name in table.columns[:_MOST_COLUMNS]:
        texts = table.texts(name)
        first = blank(texts[:_SEARCHED_ROWS])[has_amount[:_SEARCHED_ROWS]]
        if first.any() and first.mean() <= 2 / 3:
            yield blank(texts)


def _sums(amounts: Floats, suspects: Flags, is_labelled: Flags, is_marked: bool = False) -> list[int]:
    """The indices of the `suspects` rows that are subtotals or totals of the amounts above them.

    The list is empty if too few suspects add up, or if they sum too few rows to rule out chance. Less is asked if the
    suspects are starred (`is_marked`). Rows in `is_labelled` are known totals, which also end a group.
    """
    running = np.cumsum(np.where(suspects, 0, amounts))
    counts = np.cumsum((amounts != 0) & ~suspects)
    starts: list[tuple[float, int]] = [(0.0, 0)]  # where the groups began that are still open, the outermost first
    found: list[int] = []
    misses = terms = 0
    for row in np.flatnonzero(suspects | is_labelled).tolist():
        total, count = float(running[row]), int(counts[row])
        if suspects[row]:
            level = _matching_start(starts, abs(float(amounts[row])), total)
            if level is None:
                misses += 1
                if misses > max(_PATIENCE, len(found)):
                    return []
            else:
                found.append(row)
                terms = max(terms, count - starts[level][1])
        starts.append((total, count))
    if is_marked:
        fewest_terms, agreeing = 1, 0.5
    else:
        fewest_terms, agreeing = 2 if len(found) > 1 else 3, _AGREEING
    return found if terms >= fewest_terms and len(found) >= agreeing * (len(found) + misses) else []


def _matching_start(starts: list[tuple[float, int]], amount: float, total: float) -> int | None:
    """The index of the start from which the rows add up to `amount`, or None.

    Each start holds the running sum and row count where a group began, and `total` is the running sum now. The latest
    start, that of a subtotal, is tried first, and then the earliest, that of a grand total.
    """
    levels = chain([len(starts) - 1, 0], range(len(starts) - 2, max(0, len(starts) - 500), -1))
    return next((level for level in levels if agrees(amount, abs(total - starts[level][0]))), None)


def _chain(amounts: Floats) -> list[int]:
    """The rows that cut the whole column into groups, each closed by its sum. None need be marked in any way."""
    if rows := _closing_rows(amounts, 2):
        return rows
    # A group of one repeats its value, which proves little.
    rows = _closing_rows(amounts, 1)
    return rows if np.count_nonzero(np.diff([-1, *rows]) > 2) > max(1, len(rows) / 2) else []


def _closing_rows(amounts: Floats, smallest_group: int) -> list[int]:
    """The rows that each equal the sum since the one before, or no rows unless they close the whole column."""
    rows: list[int] = []
    total, size, overall = 0.0, 0, 0.0
    for row, amount in _filled(amounts):
        closes_group = size >= smallest_group and agrees(amount, total)
        closes_all = not size and len(rows) > 1 and agrees(amount, overall)
        if closes_group or closes_all:
            rows.append(row)
            total, size, overall = 0.0, 0, overall + total
        else:
            total, size = total + amount, size + 1
        if size >= _LONGEST_CHAIN_GROUP:
            break
    return [] if size else rows


def _filled(amounts: Floats) -> Iterator[tuple[int, float]]:
    """Yields the index and amount of each row whose amount is not 0, NaN or too large to compute with."""
    for start in range(0, len(amounts), _SEARCHED_ROWS):
        block = amounts[start : start + _SEARCHED_ROWS]
        places = np.flatnonzero((block != 0) & (np.abs(block) < LARGEST))
        yield from zip((start + places).tolist(), block[places].tolist(), strict=True)


def _is_beyond_chance(amounts: Floats, closing: list[int]) -> bool:
    """Whether the `closing` rows, at least two, would all equal their groups' sums by chance under once in a million.

    Round numbers add up by chance far more often than varied ones, so the amounts' common step is allowed for.
    """
    if len(closing) < 2:
        return False
    members: Integers = np.setdiff1d(np.flatnonzero(amounts), closing)
    cents = np.round(np.abs(amounts[members]) * 100).clip(0, 1e15).astype(np.int64)
    steps = float(np.median(cents)) / max(int(np.gcd.reduce(cents)), 1)
    return len(closing) * math.log10(max(steps, 1)) >= 6
