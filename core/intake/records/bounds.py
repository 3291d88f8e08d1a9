"""Failures found at inspections: between two ages, before one, or not yet."""

import numpy as np

from ...arrays import Flags, Floats
from ...sentences import Caution
from ...units import count_of
from ..cells import arrow
from ..cells.bounds import ends, has_form
from ..messages import quote
from ..tables.table import Table
from .ledger import Ledger
from .quantities import Quantities, read_quantities
from .selection import Selection

_NO_END = r"(?i)^[\s\pZ]*(?:\+?inf(?:inity)?|∞|nan?|null|none|[-–—.*])?[\s\pZ]*$"


def bounded_rows(table: Table, column: str, read: Quantities) -> Flags:
    rows = np.flatnonzero(np.isnan(read.values) & ~read.blank)
    is_bound = np.zeros(table.row_count, np.bool_)
    is_bound[rows] = has_form(arrow.pick(table.texts(column), rows))
    return is_bound


def skipped_bounds_note(table: Table, column: str, rows: Flags) -> Caution:
    example = table.texts(column)[int(np.argmax(rows))].as_py()
    return Caution(
        f"Skipped {count_of(int(np.count_nonzero(rows)), 'row')} with a bound such as {quote(example)} in place of a "
        "value. If those are the largest or the smallest, the answer is biased: give their values."
    )


def read_bounded(table: Table, column: str, selection: Selection, ledger: Ledger) -> Quantities:
    """A column in which some cells are bounds."""
    texts = table.texts(column)
    read = read_quantities(table, column, selection, ledger.kept, ends(texts, 1))
    before, between = has_form(texts, "before"), has_form(texts, "between")
    read.upper = np.where(before, read.values, np.inf)
    if between.any():
        seconds = read_quantities(table, column, selection, ledger.kept, ends(texts, 2)).values
        read.upper[between] = seconds[between]
    read.values[before & (read.upper > 0)] = 0
    read.values[~(read.upper > read.values)] = np.nan  # such as 2024-01
    read.running = has_form(texts, "after")
    read.failed = before | between
    return read


def add_upper_ends(table: Table, column: str, selection: Selection, read: Quantities, ledger: Ledger) -> None:
    """A blank lower end is 0. A blank upper end is still running, unless an event column says otherwise."""
    upper = read_quantities(table, column, selection, ledger.kept)
    is_open = arrow.matches(table.texts(column), _NO_END)
    from_new = arrow.matches(table.texts(selection.column or ""), _NO_END) & ~is_open
    read.values[from_new], read.blank[from_new] = 0, False
    ledger.skip(np.isnan(upper.values) & ~is_open, "upper end is not a number", column)
    ledger.skip(upper.values < read.values, "upper end is below the value", column)
    is_interval = upper.values > read.values
    bounds: Floats = np.full(table.row_count, np.inf) if read.upper is None else read.upper
    read.upper = np.where(is_interval, upper.values, bounds)
    read.failed = read.upper < np.inf
    if not selection.event_column:
        read.running = is_open & ~read.failed
    read.notes += upper.notes
