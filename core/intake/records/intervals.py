"""Durations given by a start column and an end column. A row without an end is still running when the records end."""

from dataclasses import replace
from datetime import date

import numpy as np

from ...arrays import Flags, Floats
from ...cautions import Caution
from ...errors import InputError
from ...lexicon import either
from ...sentences import Sentence
from ...units import DAY, count_of
from ..cells.durations import seconds_in, unit_name
from ..messages import AmbiguityError, Counted, Offers, quote
from ..tables.table import Table
from .datetimes import blank_cells, cells_like, day, day_number, read_dates, unread_clocks
from .events import read_events
from .ledger import Ledger
from .quantities import Quantities, in_unit_of, read_quantities
from .selection import Selection

# What exports and people write in place of an end that has not come.
_NO_DATE = r"[-–—./0: ]*|n/?a|na[nt]|null|none|.*\b9999\b.*|99991231|.*\b1970\b.*"
NO_END = rf"(?i)^[\s\pZ]*(?:{_NO_DATE}|{either('no_end')})[\s\pZ]*$"


def read_intervals(table: Table, start: str, end: str, selection: Selection, ledger: Ledger) -> Quantities:
    """Each row's `end` less its `start`: in the selection's unit of time for dates, or else as plain numbers.

    With dates, a row with no end may count as still running when the records end. Other rows that lack either, or that
    end before they start, are skipped in the ledger.
    """
    (starts, ends), notes = read_dates(table, [start, end], selection)
    are_numbers = np.isnan(starts).all() and np.isnan(ends).all()
    if are_numbers:
        last = read_quantities(table, end, selection, ledger.kept)
        first = read_quantities(table, start, in_unit_of(last, table, end, selection), ledger.kept)
        starts, ends = (np.where(read.values < 0, np.nan, read.values) for read in (first, last))
        result = replace(last, values=ends - starts, in_doubt=first.in_doubt or last.in_doubt)
        result.notes += [*first.notes, "The start and end are not dates, so they were subtracted as numbers."]
    else:
        result = Quantities.of((ends - starts) / seconds_in(selection.duration_unit))
        result.unit = unit_name(selection.duration_unit)
        result.notes += [Sentence(f"The time from start to end is in {result.unit}.", "time_unit"), *notes]
        result.notes += unread_clocks(table, [start, end], [starts, ends])
    ledger.skip(blank_cells(table, start, np.isnan(starts)), "blank start", start)
    ledger.skip(np.isnan(starts), "start is not a date", start)
    is_open = _open_rows(table, end, ends, selection, ledger)
    if not are_numbers and (np.abs(starts) > 2 * DAY).any():
        _close_records(result, starts, ends, is_open, selection, ledger)
    elif selection.as_of or selection.since:
        raise InputError("The start and end are not dates, so the records cannot be cut at one.", "as_of", "since")
    elif is_open.any():
        template = "Skipped {rows} with no end. If still running, they make the rest look short."
        result.notes.append(Caution(template, code="rows-without-end", rows=Counted(np.count_nonzero(is_open))))
    ledger.skip(blank_cells(table, end, np.isnan(result.values)), "blank end", end)
    ledger.skip(np.isnan(result.values), "end is not a date", end)
    ledger.skip(result.values < 0, "ends before it starts", end)
    return result


def _open_rows(table: Table, end: str, ends: Floats, selection: Selection, ledger: Ledger) -> Flags:
    """The rows that are still running: they have no end, and the event column does not say that they ended."""
    if selection.drop_open:
        return np.zeros(table.row_count, np.bool_)
    is_open = cells_like(table, end, np.isnan(ends) & ledger.kept, NO_END)
    if selection.event_column and is_open.any():
        trial = Ledger(table)
        trial.keep_only(ledger.kept)
        is_open &= ~read_events(table, selection.event_column, trial, selection.failed_value)[0]
    return is_open


def _close_records(
    result: Quantities, starts: Floats, ends: Floats, is_open: Flags, selection: Selection, ledger: Ledger
) -> None:
    """Applies the observation period to `result`: right-censoring at `as_of`, and late entry for starts before `since`.

    Rows wholly outside the period are skipped in the ledger. Raises an error if rows have no end and `as_of` is not
    set.
    """
    start, end, size = selection.start_column or "", selection.end_column or "", seconds_in(selection.duration_unit)
    if selection.as_of:
        as_of = day_number(selection.as_of) * DAY
        ledger.skip(starts >= as_of + DAY, "starts after the records end", start)
        result.running = is_open | (ends >= as_of + DAY)
        result.values[result.running] = np.maximum(as_of - starts[result.running], 0) / size
        if count := int(np.count_nonzero(result.running & ledger.kept)):
            text = f"{count_of(count, 'row')} had not ended by {selection.as_of}, and counted as still running then."
            result.notes.append(Sentence(text, "as_of"))
    elif is_open.any():
        raise _when_records_end(end, is_open, np.fmax(starts, ends)[ledger.kept])
    if selection.since:
        if selection.entry_column or selection.asset_column:
            raise InputError("The start of the records gives the entry ages: choose one.", "since", "entry_column")
        result.entry = np.maximum(day_number(selection.since) * DAY - starts, 0) / size
        ledger.skip((result.entry >= result.values) & (result.entry > 0), "ends before the records start", end)


def _when_records_end(column: str, is_open: Flags, datetimes: Floats) -> AmbiguityError:
    last = day(np.nanmax(datetimes) // DAY)
    offers: Offers = {f"Still running on {last}, the file's last date": {"as_of": last}}
    if date.today() > last:
        offers["Still running today"] = {"as_of": date.today()}
    offers["Leave those rows out"] = {"drop_open": True}
    question = (
        f"Column {quote(column)} has no date in {count_of(int(np.count_nonzero(is_open)), 'row')}. If those are still "
        f"running, give the day on which the records end; the file's last date is {last}. Leave them out only if "
        "their end went unrecorded."
    )
    return AmbiguityError(Sentence(question, "as_of", "drop_open"), "as_of", offers=offers)
