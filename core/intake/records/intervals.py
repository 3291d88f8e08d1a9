"""Durations given by a start column and an end column."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...arrays import Floats
from ...sentences import Sentence
from ...units import DAY
from ..cells import arrow
from ..cells.dates import read_moments
from ..cells.durations import seconds_in, unit_name
from ..cells.vocabulary import words
from ..tables.table import Table
from .ledger import Ledger
from .quantities import Quantities, read_quantities
from .selection import Selection

_SERIAL_DATES = (32874, 54789)  # 1990 to 2050
_METER = re.compile(r"\b(?:h|hrs?|hours?|km|miles?|mileage|age|reading|smu)\b|meter|cycle|stunden|stand\b")


def read_intervals(table: Table, start: str, end: str, selection: Selection, ledger: Ledger) -> Quantities:
    """End less start. Rows that lack either, or that end before they start, go to the ledger."""
    (starts, ends), order = read_moments([table.texts(start), table.texts(end)], selection.date_order)
    if np.isnan(starts).all() and np.isnan(ends).all():
        first, last = (read_quantities(table, column, selection, ledger.kept) for column in (start, end))
        starts, ends = (np.where(read.values < 0, np.nan, read.values) for read in (first, last))
        result = replace(last, values=ends - starts, in_doubt=first.in_doubt or last.in_doubt)
        result.notes += first.notes
        if _are_serial_dates(np.concatenate([starts, ends]), f"{start} {end}") and not result.unit:
            seconds = np.round(result.values * DAY, 3)
            result.values, result.unit = (
                seconds / seconds_in(selection.duration_unit),
                unit_name(selection.duration_unit),
            )
            result.notes.append(f"The start and end were read as spreadsheet day numbers, giving {result.unit}.")
        else:
            result.notes.append("The start and end are not dates, so they were subtracted as numbers.")
    else:
        result = Quantities.of((ends - starts) / seconds_in(selection.duration_unit))
        result.unit = unit_name(selection.duration_unit)
        result.notes.append(Sentence(f"The time from start to end is in {result.unit}.", "time_unit"))
        if order and not selection.date_order:
            result.notes.append(Sentence(f"The dates were read {order}.", "date_order"))
    for column, moments, role in ((start, starts, "start"), (end, ends, "end")):
        rows = np.flatnonzero(np.isnan(moments))
        blank = arrow.to_flags(pc.match_substring_regex(arrow.pick(table.texts(column), rows), r"^[\s\pZ]*$"))
        ledger.skip(rows[blank], f"blank {role}", column)
        ledger.skip(rows, f"{role} is not a date", column)
    ledger.skip(result.values < 0, "ends before it starts", end)
    return result


def _are_serial_dates(numbers: Floats, names: str) -> bool:
    """Dates that lost their format in a spreadsheet, as opposed to meter readings."""
    known = numbers[numbers > 0]
    in_range = len(known) > 0 and _SERIAL_DATES[0] <= known.min() and known.max() < _SERIAL_DATES[1]
    return bool(in_range) and not _METER.search(words(names))
