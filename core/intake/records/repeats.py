"""Rows that may count one job twice: exact repeats, and the lines of one visit that have no order number.

A busy unit also has two jobs on one day by chance, so a caution needs clearly more of them than chance gives. With n
jobs spread over d days, n(n − 1)/2d pairs share a day.
"""

import math

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...cautions import Caution
from ...units import format_number
from ..cells import arrow
from ..messages import Counted, Offers, caution_if
from ..tables.table import Table
from .ledger import Ledger
from .selection import Selection

_SCREENED_ROWS, _SCREENED_VALUES = 20_000, 2000  # what is looked at first in a long history, and in a long sample
_FEWEST = 3
_REPEATS_MATTER, _VISITS_MATTER = 0.02, 0.1  # as shares of the rows


def skip_repeats(table: Table, selection: Selection, ledger: Ledger) -> None:
    """If the selection merges rows, mark as skipped in `ledger` each kept row that repeats an earlier one."""
    if "rows" in selection.merge:
        shown = selection.column or selection.asset_column or table.columns[0]
        ledger.skip(repeated_rows(table, ledger.kept), "same as an earlier row", shown)


def repeated_rows(table: Table, among: Flags) -> Flags:
    """A mask of the rows flagged in `among` that repeat an earlier such row in every cell."""
    rows = np.flatnonzero(among)
    keys = np.zeros(len(rows), np.intp)
    for column in table.columns:
        if not len(rows):
            break
        cells, distinct = arrow.encoded(arrow.pick(table.texts(column), rows))
        _, keys, sizes = np.unique(keys * len(distinct) + cells, return_inverse=True, return_counts=True)
        has_twin = sizes[keys] > 1
        rows, keys = rows[has_twin], keys[has_twin]
    return _later_rows(keys, rows, table.row_count)


def visit_keys(units: Integers, moments: Floats, rows: Flags) -> Integers:
    """A number that the `rows` of one unit at one moment (a day, or a meter reading) share. It is −1 on other rows."""
    keys = np.full(len(units), -1, np.intp)
    distinct, places = np.unique(moments[rows], return_inverse=True)
    keys[rows] = units[rows] * len(distinct) + places
    return keys


def doubt_repeated_values(table: Table, selection: Selection, values: Floats, kept: Flags) -> tuple[list[str], Offers]:
    """A caution on identical `kept` rows in a sample of costs or repair times, and an offer to count them once.

    Both are empty unless such rows are over 2% of those kept, and clearly more than chance gives.
    """
    if "rows" in selection.merge:
        return [], {}
    if table.row_count > _SCREENED_ROWS:
        # Twins have one value, so a screen by the value's own bits keeps them together.
        mixed = values.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        screened = kept & (mixed < np.uint64(2**64 * _SCREENED_VALUES // table.row_count))
        if np.count_nonzero(repeated_rows(table, screened)) <= _REPEATS_MATTER / 2 * np.count_nonzero(screened):
            return [], {}
    repeats = repeated_rows(table, kept)
    count, rows = int(np.count_nonzero(repeats)), int(np.count_nonzero(kept))
    if count <= _REPEATS_MATTER * rows:
        return [], {}
    chance = rows**2 / 2 * _chance_alike_in_other_cells(table, selection, kept) * _chance_alike(values[kept])
    return _repeats_note(selection, repeats, values, True) if _beyond_chance(count, chance) else ([], {})


def doubt_repeated_jobs(
    table: Table, selection: Selection, units: Integers, moments: Floats, bills: Floats, kept: Flags
) -> tuple[list[str], Offers]:
    """Notes on a history's identical rows and on lines that share a unit and a moment, with offers to merge them.

    `units`, `moments` (dates or meter readings) and `bills` have an entry for each row. Only `kept` rows count.
    """
    step = table.row_count // _SCREENED_ROWS + 1
    if step > 1 and units.max() >= 10 * step:  # a long file is looked at whole only if some of its units give cause
        is_screened = np.arange(units.max() + 1) % step == 0
        notes, _ = _doubt_jobs(table, selection, units, moments, bills, kept & is_screened[units])
        if not any(isinstance(note, Caution) for note in notes):
            return [], {}
    return _doubt_jobs(table, selection, units, moments, bills, kept)


def _doubt_jobs(
    table: Table, selection: Selection, units: Integers, moments: Floats, bills: Floats, kept: Flags
) -> tuple[list[str], Offers]:
    rows = np.flatnonzero(kept)
    units, moments = units[rows], moments[rows]
    _, keys, sizes = np.unique(
        visit_keys(units, moments, np.ones(len(rows), np.bool_)), return_inverse=True, return_counts=True
    )
    if len(sizes) == len(rows):
        return [], {}
    has_company = np.zeros(table.row_count, np.bool_)
    has_company[rows] = sizes[keys] > 1
    repeats = repeated_rows(table, has_company)
    repeat_count, chance = int(np.count_nonzero(repeats)), _pairs_by_chance(units, moments)
    notes: list[str] = []
    offers: Offers = {}
    if repeat_count:
        # Without a bill to agree on, two parts that failed together also give identical rows.
        least = _REPEATS_MATTER if selection.column else _VISITS_MATTER
        matters = repeat_count > least * len(rows) and _beyond_chance(repeat_count, chance * _chance_alike(bills[rows]))
        notes, offers = _repeats_note(selection, repeats, bills, matters)
    lines = _later_rows(keys, rows, table.row_count) & ~repeats
    line_count = int(np.count_nonzero(lines))
    is_summed = selection.order_column or selection.count_column or "visits" in selection.merge
    if not is_summed and line_count > _VISITS_MATTER * len(rows) and _beyond_chance(line_count, chance):
        template = (
            "{rows} have the same unit and {moment} as an earlier row{worth}. Each counts as a repair. "
            "If they are lines of one visit, merge them."
        )
        moment = "date" if selection.date_column else "reading"
        worth = _worth(selection, bills[lines])
        notes.append(
            Caution(template, "merge", code="lines-of-a-visit", rows=Counted(line_count), moment=moment, worth=worth)
        )
        offers["Merge the lines of each visit"] = {"merge": (*selection.merge, "visits")}
    return notes, offers


def _repeats_note(selection: Selection, repeats: Flags, values: Floats, matters: bool) -> tuple[list[str], Offers]:
    count = int(np.count_nonzero(repeats))
    verb = "is" if count == 1 else "are"
    template = "{rows} " + verb + " identical to an earlier row{worth}. If they were entered twice, merge them."
    caution = Caution(
        template, "merge", code="repeated-rows", rows=Counted(count), worth=_worth(selection, values[repeats])
    )
    offers: Offers = {"Count identical rows once": {"merge": (*selection.merge, "rows")}}
    return [caution_if(matters, caution)], offers if matters else {}


def _worth(selection: Selection, values: Floats) -> str:
    return (
        f", worth {format_number(float(np.nansum(values)), 3)} in all"
        if selection.column and selection.kind != "duration"
        else ""
    )


def _later_rows(keys: Integers, rows: Integers, row_count: int) -> Flags:
    """A mask over `row_count` rows, true for each of the ascending `rows` whose key an earlier one has."""
    later = np.zeros(row_count, np.bool_)
    later[rows] = True
    later[rows[np.unique(keys, return_index=True)[1]]] = False
    return later


def _pairs_by_chance(units: Integers, moments: Floats) -> float:
    """How many pairs of one unit's jobs would share a moment, were each unit's jobs spread evenly over its span."""
    jobs = np.bincount(units)
    first, last = np.full(len(jobs), np.inf), np.full(len(jobs), -np.inf)
    np.minimum.at(first, units, moments)
    np.maximum.at(last, units, moments)
    distinct = np.unique(moments)
    finest_step = np.diff(distinct).min() if len(distinct) > 1 else 1.0  # a day, or a month if orders are booked so
    slots = np.maximum(last - first, 0) / finest_step + 1
    return float(np.sum(jobs * (jobs - 1) / 2 / slots))


def _chance_alike(values: Floats | Integers) -> float:
    """The chance that two rows drawn at random have the same value."""
    if len(values) < 2:
        return 1.0
    counts = np.unique(values, return_counts=True)[1].astype(float)
    return float(np.sum(counts * (counts - 1)) / (len(values) * (len(values) - 1)))


def _chance_alike_in_other_cells(table: Table, selection: Selection, kept: Flags) -> float:
    """The chance that two rows agree in the most varied column beside the values, such as a date or an order number."""
    rows = np.flatnonzero(kept)[:_SCREENED_ROWS]
    others = [name for name in table.columns[:30] if name not in (selection.column, *selection.add_column)]
    return min(
        (_chance_alike(arrow.encoded(arrow.pick(table.texts(name), rows))[0].astype(np.intp)) for name in others),
        default=1.0,
    )


def _beyond_chance(found: int, chance: float) -> bool:
    """Whether the count `found` is at least 3, and three standard deviations above twice the count `chance` expects.

    The doubling allows for working weeks and busy seasons.
    """
    return bool(found >= _FEWEST and found > 2 * chance + 3 * math.sqrt(chance))
