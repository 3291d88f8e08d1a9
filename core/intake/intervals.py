"""Durations given by a start column and an end column."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from . import arrow
from .dates import read_moments
from .durations import seconds_in, unit_name
from .ledger import Ledger
from .quantities import Quantities, read_quantities
from .selection import Selection
from .table import Table


def read_intervals(table: Table, start: str, end: str, selection: Selection, ledger: Ledger) -> Quantities:
    """End less start. Rows that lack either, or that end before they start, go to the ledger."""
    (starts, ends), order = read_moments([table.texts(start), table.texts(end)], selection.date_order)
    if np.isnan(starts).all() and np.isnan(ends).all():
        first, last = (read_quantities(table, column, selection, ledger.kept) for column in (start, end))
        starts, ends = first.values, last.values
        result = replace(last, values=ends - starts, in_doubt=first.in_doubt or last.in_doubt)
        result.notes += [*first.notes, "The start and end are not dates, so they were subtracted as numbers."]
    else:
        result = Quantities.unread(table.row_count)
        result.values, result.unit = (ends - starts) / seconds_in(selection.time_unit), unit_name(selection.time_unit)
        result.notes.append(f"The time from start to end is in {result.unit} (--time-unit).")
        if order and not selection.date_order:
            result.notes.append(f"The dates were read {order} (--date-order).")
    for column, moments, role in ((start, starts, "start"), (end, ends, "end")):
        rows = np.flatnonzero(np.isnan(moments))
        blank = arrow.to_flags(pc.match_substring_regex(arrow.pick(table.texts(column), rows), r"^[\s\pZ]*$"))
        ledger.skip(rows[blank], f"blank {role}", column)
        ledger.skip(rows, f"{role} is not a date", column)
    ledger.skip(result.values < 0, "ends before it starts", end)
    return result
