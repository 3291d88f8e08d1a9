"""Which rows are repairs, and what each cost in money and in time."""

from dataclasses import replace

import numpy as np

from ....arrays import Flags, Floats, Integers
from ....cautions import Caution
from ....errors import InputError
from ....lexicon import is_term, words
from ....units import DAY, SECONDS_IN, YEAR, calendar_unit, count_of, format_number, format_share, unit_in
from ...messages import Counted, Quoted, caution_if, quote
from ...tables.table import Table
from ..amounts import order_keys, read_counts, sum_lines
from ..datetimes import day
from ..events import read_events, repair_values
from ..filters import rows_with
from ..ledger import Ledger
from ..quantities import Quantities, read_quantities
from ..selection import Selection
from .period import Period
from .returns import Returns

_MANY = 0.1  # of the repairs
_MOST_KINDS = 200
_MOST_REPAIRS = 20_000_000


def read_planned(table: Table, selection: Selection) -> Flags:
    """The rows whose kind of job is a planned one."""
    if not (selection.kind_column and selection.planned_value):
        return np.zeros(table.row_count, np.bool_)
    return rows_with(table, selection.kind_column, selection.planned_value, "planned_value")


def keep_jobs(table: Table, selection: Selection, planned: Flags, ledger: Ledger) -> list[str]:
    """Skips in the ledger the rows that are neither repairs nor `planned` jobs, and returns notes on the event column.

    Such rows, like an "End" or a meter reading, only tell how long a unit was watched.
    """
    notes: list[str] = []
    if column := selection.kind_column:
        if (count := len(table.labels(column).keys)) > _MOST_KINDS:
            found = f"Column {quote(column)} has {count:,} different values, too many to be kinds of job."
            raise InputError(found, "kind_column")
        closing = [kind for kind in table.distinct(column, _MOST_KINDS) if is_term(kind, "no_repair")]
        ledger.skip(table.labels(column).matching(closing) & ~planned, "not a repair", column)
    if column := selection.mode_column:
        # A work order with a blank mode is still a failure: that is what the history lists.
        running = [mode for mode in table.distinct(column, _MOST_KINDS) if is_term(words(mode), "marked_running")]
        ledger.skip(table.labels(column).matching(running) & ~planned, "not a repair", column)
    if column := selection.event_column:
        failed_values = selection.failed_value or repair_values(table, column)
        failed, notes = read_events(table, column, ledger, failed_values, planned)
        ledger.skip(~failed & ~planned, "not a repair", column)
    return notes


def sum_jobs(
    table: Table, selection: Selection, visits: Integers | None, planned: Flags, bills: Quantities, ledger: Ledger
) -> Integers:
    """Sums in `bills` the lines of each work order and each visit, and returns the first row of each row's job.

    `visits` numbers each row's visit, or is None to leave visits unmerged. Later lines are marked as merged in the
    ledger. A job with a line that is no number is still a repair, of unknown cost. Planned lines are a job of their
    own.
    """
    if not selection.order_column and visits is None:
        return np.arange(table.row_count)
    unknown = np.isnan(bills.values) & ~bills.blank & ledger.kept
    bills.values[unknown] = 0
    firsts = np.arange(table.row_count)
    if selection.order_column:
        firsts = sum_lines(table, selection, 2 * order_keys(table, selection) + planned, bills, ledger)
    if visits is not None:
        before = ledger.merged
        firsts = sum_lines(table, replace(selection, order_column=None), 2 * visits + planned, bills, ledger)[firsts]
        merged = count_of(ledger.merged - before, "line")
        bills.notes.append(f"The lines of one visit are one job: {merged} went into the visit's first.")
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
    """Sets to 0, in `bills`, each credit (a negative bill) and its unit's latest bill so far of the same amount.

    Only the `kept` rows count, in the order of their `ages`. Returns flags for the credits that found no bill.
    """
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
    """A note on the repairs without a known cost. It is an error if none has one."""
    unknown = int(np.count_nonzero(np.isnan(bills)))
    if unknown == len(bills):
        raise InputError(f"Column {quote(column)} gives no repair a cost.", "column")
    if not unknown:
        return []
    template = (
        "{column} is blank or no number for {repairs} ({share}). "
        "Such a repair counts, but adds nothing to what was spent."
    )
    repairs, share = Counted(unknown, "repair"), format_share(unknown / len(bills))
    caution = Caution(template, code="unknown-bills", column=Quoted(column), repairs=repairs, share=share)
    return [caution_if(unknown > _MANY * len(bills), caution)]


def restate(bills: Quantities, period: Period, inflation: float) -> None:
    """Restates `bills` in place in the money of the records' last day, and adds a note.

    `inflation` is the yearly rate as a fraction: 0.03 for 3%.
    """
    years = np.maximum(period.as_of - np.floor(period.datetimes), 0) * DAY / YEAR
    with np.errstate(over="ignore"):
        bills.values = bills.values * (1 + inflation) ** years
    bills.notes.append(
        f"Bills are restated in the money of {day(period.as_of)}, at {format_number(100 * inflation)}% a year."
    )


def read_downtimes(
    table: Table, selection: Selection, unit: str, jobs: Integers, kept: Flags
) -> tuple[Floats | None, list[str]]:
    """The kept rows' downtimes in the history's `unit` of time (NaN if unknown), and notes.

    `jobs` gives the first row of each row's job. Its lines are down together, so the longest counts. The downtimes are
    None without a downtime column, or if `unit` is no time, as kilometres are not.
    """
    if not (column := selection.downtime_column):
        return None, []
    target = calendar_unit(unit)
    if unit and not target:
        return None, [_unusable_downtimes(selection, "downtime_column", unit)]
    read = read_quantities(table, column, replace(selection, kind="duration", time_unit=target), kept)
    values, written = np.where(read.values >= 0, read.values, np.nan), calendar_unit(read.unit or unit_in(column))
    if target and written:
        values *= SECONDS_IN[written] / SECONDS_IN[target]
    else:
        template = "{column} was taken to be in {unit}. If it is not, put the unit of each column in its heading."
        taken = target or "the unit of the ages"
        read.notes.append(Caution(template, "time_unit", code="downtime-unit", column=Quoted(column), unit=taken))
    longest = np.full(table.row_count, np.nan)
    np.fmax.at(longest, jobs, values)
    unknown = int(np.count_nonzero(np.isnan(longest[kept])))
    if unknown == np.count_nonzero(kept):
        raise InputError(f"Column {quote(column)} gives no repair a downtime.", "downtime_column")
    if unknown:
        read.notes.append(f"{quote(column)} gives no downtime for {count_of(unknown, 'repair')}.")
    return longest[kept], read.notes


def downtimes_from_returns(
    returns: Returns, selection: Selection, unit: str, jobs: Integers, kept: Flags
) -> tuple[Floats | None, Flags | None, list[str]]:
    """The kept rows' downtimes in the history's `unit` of time, which of them are still down, and notes.

    `jobs` gives the first row of each row's job, whose longest line counts. A downtime is NaN if unknown or still going
    on. The flags are None if no job is still down, and both arrays are None if `unit` is no calendar unit.
    """
    target = calendar_unit(unit)
    if not target:
        return None, None, [_unusable_downtimes(selection, "end_column", unit)]
    still_down = np.bincount(jobs, returns.still_down, len(jobs)) > 0
    longest = np.full(len(jobs), np.nan)
    np.fmax.at(longest, jobs, returns.downtime)
    longest[still_down] = np.nan
    notes = []
    if down := int(np.count_nonzero(still_down & kept)):
        notes.append(f"Still down, with no return in {quote(returns.column)}: {count_of(down, 'job')}.")
    if unknown := int(np.count_nonzero(np.isnan(longest) & ~still_down & kept)):
        notes.append(
            f"{quote(returns.column)} gives no downtime for {count_of(unknown, 'job')}: it is no date, or it is blank "
            "although the unit went out again later."
        )
    return longest[kept] * DAY / SECONDS_IN[target], still_down[kept] if down else None, notes


def _unusable_downtimes(selection: Selection, role: str, unit: str) -> Caution:
    """The caution that ages in kilometres or cycles leave no use for downtimes. Raises if they are needed."""
    unit = unit or "an unknown unit"
    if selection.kind == "duration":
        raise InputError(
            f"Downtimes cannot be set against ages in {unit}: read the history by its dates.", "date_column"
        )
    template = "Downtimes cannot be set against ages in {unit}, so {column} was not used."
    return Caution(template, role, code="unusable-downtimes", unit=unit, column=Quoted(getattr(selection, role)))
