"""Which rows are repairs, and what each cost in money and in time."""

from dataclasses import replace

import numpy as np

from ....arrays import Flags, Floats, Integers
from ....cautions import Caution
from ....errors import InputError
from ....sentences import Sentence
from ....units import DAY, SECONDS_IN, YEAR, calendar_unit, count_of, format_number, format_share, unit_in
from ...messages import quote
from ...tables.table import Table
from ..amounts import read_counts, sum_orders
from ..datetimes import day
from ..events import read_events, repair_values
from ..ledger import Ledger
from ..quantities import Quantities, read_quantities
from ..selection import Selection
from .period import Period

_MANY = 0.1  # of the repairs
_MOST_REPAIRS = 20_000_000


def keep_repairs(table: Table, selection: Selection, ledger: Ledger) -> list[str]:
    """Any other row has only told how long its unit was watched."""
    if not (column := selection.event_column):
        return []
    failed, notes = read_events(table, column, ledger, selection.failed_value or repair_values(table, column))
    ledger.skip(~failed, "not a repair", column)
    return notes


def sum_jobs(table: Table, selection: Selection, bills: Quantities, ledger: Ledger) -> Integers:
    """Each row's job, as its first line. A job with a line that is no number is still a repair, of unknown cost."""
    if not selection.order_column:
        return np.arange(table.row_count)
    unknown = np.isnan(bills.values) & ~bills.blank & ledger.kept
    bills.values[unknown] = 0
    firsts = sum_orders(table, selection, bills, ledger)
    bills.values[firsts[unknown]] = np.nan
    return firsts


def count_repairs(table: Table, selection: Selection, ledger: Ledger) -> Integers:
    """How many repairs each kept row stands for."""
    if not (column := selection.count_column):
        return np.ones(table.row_count, np.intp)
    counts = read_counts(table, column, selection, ledger)[0]
    counts[~ledger.kept] = 0
    if counts.sum() > _MOST_REPAIRS:
        raise InputError(f"{quote(column)} counts over {_MOST_REPAIRS:,} repairs, which is too many.", "count_column")
    return counts.astype(np.intp)


def reverse_bills(bills: Floats, units: Integers, ages: Floats, kept: Flags) -> Flags:
    """Each credit cancels its unit's latest bill of the same amount. Gives the credits that found none."""
    left = kept & (bills < 0)
    rows = np.flatnonzero(kept & np.isin(np.abs(bills), -bills[left]))
    earlier: dict[tuple[int, float], list[int]] = {}
    for row in rows[np.lexsort((left[rows], ages[rows]))]:
        alike = earlier.setdefault((units[row], abs(bills[row])), [])
        if not left[row]:
            alike.append(row)
        elif alike:
            bills[alike.pop()], left[row] = 0, False
    return left


def bill_notes(bills: Floats, column: str) -> list[str]:
    unknown = int(np.count_nonzero(np.isnan(bills)))
    if unknown == len(bills):
        raise InputError(f"Column {quote(column)} gives no repair a cost.", "column")
    if not unknown:
        return []
    kind = Caution if unknown > _MANY * len(bills) else Sentence
    share = format_share(unknown / len(bills))
    found = f"{quote(column)} is blank or no number for {count_of(unknown, 'repair')} ({share})."
    return [kind(f"{found} Such a repair counts, but adds nothing to what was spent.")]


def restate(bills: Quantities, period: Period, inflation: float) -> None:
    """In the money of the as-of date."""
    years = np.maximum(period.as_of - np.floor(period.datetimes), 0) * DAY / YEAR
    with np.errstate(over="ignore"):
        bills.values = bills.values * (1 + inflation) ** years
    bills.notes.append(
        f"Bills are restated in the money of {day(period.as_of)}, at {format_number(100 * inflation)}% a year."
    )


def read_downtimes(
    table: Table, selection: Selection, unit: str, jobs: Integers, kept: Flags
) -> tuple[Floats | None, list[str]]:
    """Of the kept rows, in the history's `unit`. The lines of one job are down together, so the longest counts."""
    if not (column := selection.downtime_column):
        return None, []
    target = calendar_unit(unit)
    if unit and not target:
        problem = f"Downtimes cannot be set against ages in {unit}"
        if selection.kind == "duration":
            raise InputError(f"{problem}: read the history by its dates.", "date_column")
        return None, [Caution(f"{problem}, so {quote(column)} was not used.", "downtime_column")]
    read = read_quantities(table, column, replace(selection, kind="duration", time_unit=target), kept)
    values, written = np.where(read.values >= 0, read.values, np.nan), calendar_unit(read.unit or unit_in(column))
    if target and written:
        values *= SECONDS_IN[written] / SECONDS_IN[target]
    else:
        taken = f"{quote(column)} was taken to be in {target or 'the unit of the ages'}."
        read.notes.append(Caution(f"{taken} If it is not, put the unit of each column in its heading.", "time_unit"))
    longest = np.full(table.row_count, np.nan)
    np.fmax.at(longest, jobs, values)
    unknown = int(np.count_nonzero(np.isnan(longest[kept])))
    if unknown == np.count_nonzero(kept):
        raise InputError(f"Column {quote(column)} gives no repair a downtime.", "downtime_column")
    if unknown:
        read.notes.append(f"{quote(column)} gives no downtime for {count_of(unknown, 'repair')}.")
    return longest[kept], read.notes
