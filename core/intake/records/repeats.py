"""Rows that may count one job twice: exact repeats, and the lines of one visit that have no order number."""

import numpy as np

from ...arrays import Flags, Integers
from ..cells import arrow
from ..tables.table import Table
from .ledger import Ledger
from .selection import Selection


def first_alike(keys: Integers, rows: Integers) -> Integers:
    """For each of the ascending `rows`, the first row that has its key."""
    _, starts, places = np.unique(keys, return_index=True, return_inverse=True)
    return rows[starts][places]


def repeated_rows(table: Table, among: Flags) -> Flags:
    """Of these rows, those that repeat an earlier one in every cell.

    Each column splits the rows that are still alike, so that few are left to compare after the first columns.
    """
    rows = np.flatnonzero(among)
    keys = np.zeros(len(rows), np.intp)
    for column in table.columns:
        if not len(rows):
            break
        cells, distinct = arrow.encoded(arrow.pick(table.texts(column), rows))
        _, keys, sizes = np.unique(keys * len(distinct) + cells, return_inverse=True, return_counts=True)
        has_twin = sizes[keys] > 1
        rows, keys = rows[has_twin], keys[has_twin]
    repeats = np.zeros(table.row_count, np.bool_)
    repeats[rows] = first_alike(keys, rows) != rows
    return repeats


def skip_repeats(table: Table, selection: Selection, ledger: Ledger) -> None:
    """If rows are to be merged, skip each that repeats an earlier one."""
    if "rows" in selection.merge:
        shown = selection.column or selection.asset_column or table.columns[0]
        ledger.skip(repeated_rows(table, ledger.kept), "repeats an earlier row", shown)
