"""Draw a sample or a history from a table, and account for every row that is not in it.

With several files, one filter and one grouping apply to every file that has their column.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...cautions import Caution
from ...data.categories import NO_LABEL, Categories
from ...data.dataset import Groups
from ...errors import InputError
from ...sentences import options_of
from ..messages import Offers, Quoted
from ..roles.hints import Hints, doubt_unit_and_date
from ..roles.job_kinds import doubt_kinds
from ..roles.settling import settle
from ..tables.table import Table
from .account import close_ledger, groups_of, open_ledger, summary_of
from .amounts import (
    differing_events,
    history_entries,
    order_keys,
    read_amounts,
    read_counts,
    read_entries,
    skip_unusable,
    sum_lines,
)
from .bounds import add_upper_ends, bounded_rows, read_bounded, skipped_bounds_note
from .conditions import grouped_by_mode, on_rows, read_conditions, read_modes
from .events import event_meanings, read_events
from .histories.reading import extract_history
from .histories.spellings import with_one_spelling
from .intervals import read_intervals
from .joined import with_joined_columns
from .ledger import Ledger
from .quantities import Quantities, in_unit_of, is_cost
from .repeats import doubt_repeated_values, skip_repeats
from .selection import Reading, Selection

# The option that an error names → the role that a history can do without.
_OPTIONAL = {
    "column": "column",
    "failed_value": "event_column",
    "date_order": "date_column",
    "date_column": "date_column",
    "end_column": "end_column",
}


def extract(table: Table, selection: Selection) -> Reading:
    """Reads from the table the sample or history that `selection` describes, with notes and offers of other readings.

    Raises `AmbiguityError` if the table can be read in several ways and `selection` does not say which.
    """
    given, (selection, notes) = selection, settle(table, selection)
    source, table = table, _prepared(table, selection)
    try:
        reading, kept = (extract_history if selection.is_history else _extract_sample)(table, selection)
    except InputError as error:
        if not (column := _needless_guess(error, given, selection)):
            raise
        reading = extract(source, replace(given, ignore_column=(*given.ignore_column, column)))
        template, options = "{column} was not used. {problem}", options_of(str(error))
        unused = Caution(template, *options, code="unreadable-column", column=Quoted(column), problem=str(error))
        return replace(reading, notes=(unused, *reading.notes))
    hints = Hints(table, selection, reading, kept)
    doubts, remedies = doubt_unit_and_date(table, selection)
    offers = remedies | reading.offers | hints.offers
    return replace(reading, notes=(*notes, *doubts, *reading.notes, *hints.notes), offers=offers)


def _prepared(table: Table, selection: Selection) -> Table:
    """The table with its joined columns, and with each row's asset named, in one spelling if that was asked."""
    table = with_joined_columns(table, selection)
    if column := selection.asset_column:
        if table.is_outline(column):
            table = table.filled_down(column)
        if "spellings" in selection.merge:
            table = with_one_spelling(table, column)
    return table


def _needless_guess(error: InputError, given: Selection, settled: Selection) -> str | None:
    """The column that `error` blames, if that column was only guessed and the history can do without it; else None."""
    role = next((_OPTIONAL[option] for option in options_of(str(error)) if option in _OPTIONAL), None)
    is_needed = (role == "column" and given.kind == "cost") or (role == "date_column" and not given.age_column)
    return getattr(settled, role) if role and given.is_history and not (is_needed or getattr(given, role)) else None


def _extract_sample(table: Table, selection: Selection) -> tuple[Reading, Flags]:
    """The reading of the rows as independent values, not as a history, and a flag for each row that was kept."""
    ledger = open_ledger(table, selection)
    column = selection.value_column
    read = _read_values(table, selection, ledger)
    skip_repeats(table, selection, ledger)
    repeats, offers = _doubt_repeats(table, selection, read, ledger)
    jobs = sum_lines(table, selection, order_keys(table, selection), read, ledger) if selection.order_column else None
    skip_unusable(read, column, ledger)
    count = None
    if selection.count_column:
        count, remarks = read_counts(table, selection.count_column, selection, ledger)
        read.notes += remarks
    marked = _read_marks(table, selection, read, ledger)
    if jobs is not None and selection.event_column:
        read.notes += differing_events(table, selection.event_column, jobs)
    event = _combined(marked, read, jobs)
    modes = _read_modes(table, selection, read, event, ledger)
    if modes is not None:
        event = modes.codes != NO_LABEL
    entry = _read_entries(table, selection, read, event, ledger)
    conditions, remarks = read_conditions(table, selection, ledger)
    read.notes += remarks
    reading = close_ledger(table, selection, ledger, _title(selection), read)

    kept = ledger.kept
    has_intervals = read.upper is not None and np.isfinite(read.upper[kept]).any()
    has_running = event is not None and not event[kept].all() and selection.kind not in ("cost", "duration")
    asset_names, assets = groups_of(table, selection.asset_column, kept) if selection.asset_column else ((), None)
    reading = replace(
        reading,
        event=None if event is None else event[kept],
        entry=None if entry is None else entry[kept],
        count=None if count is None else count[kept],
        upper=read.upper[kept] if read.upper is not None and has_intervals else None,
        assets=assets,
        asset_names=asset_names,
        lines=table.grid.lines(np.flatnonzero(kept)) if has_running else None,
        as_of=selection.as_of,
        notes=(*repeats, *reading.notes),
        offers=offers,
        modes=None if modes is None else modes[kept],
        conditions={name: on_rows(condition, kept) for name, condition in conditions.items()},
        groups=Groups(group, *groups_of(table, group, kept)) if (group := selection.group_column) else None,
        event_meanings=() if marked is None else event_meanings(table, selection.event_column or "", marked, kept),
    )
    if selection.kind in ("cost", "duration"):
        doubts, remedies = doubt_kinds(table, selection, kept)
        reading = replace(reading, notes=(*doubts, *reading.notes), offers=remedies | offers)
    elif group and (caution := grouped_by_mode(table, group, kept, event)):
        offers |= {"Fit each mode": {"mode_column": group, "group_column": None}}
        reading = replace(reading, notes=(caution, *reading.notes), offers=offers)
    return replace(reading, summary=summary_of(reading, selection), selection=selection), kept


def _doubt_repeats(table: Table, selection: Selection, read: Quantities, ledger: Ledger) -> tuple[list[str], Offers]:
    """Notes on identical rows among costs or repair times, and offers of other readings.

    Both are empty for lifetimes, since two may well be alike.
    """
    are_jobs = selection.kind == "duration" or is_cost(table, selection.value_column, selection)
    if not are_jobs or len(table.columns) < 2 or selection.count_column:
        return [], {}
    return doubt_repeated_values(table, selection, read.values, ledger.kept & (read.values > 0))


def _title(selection: Selection) -> str:
    if selection.start_column:
        return f"{selection.start_column} to {selection.end_column}"
    return " + ".join((selection.column or "", *selection.add_column))


def _read_values(table: Table, selection: Selection, ledger: Ledger) -> Quantities:
    column, read = selection.value_column, read_amounts(table, selection, ledger)
    if selection.start_column:
        return read_intervals(table, selection.start_column, column, selection, ledger)
    if (bounded := bounded_rows(table, column, read) & ledger.kept).any():
        is_summed = selection.add_column or selection.order_column or selection.asset_column
        if is_cost(table, column, selection) or read.currencies or is_summed:
            read.notes.append(skipped_bounds_note(table, column, bounded))
        else:
            read = read_bounded(table, column, selection, ledger)
    if selection.upper_column:
        add_upper_ends(table, selection.upper_column, in_unit_of(read, table, column, selection), read, ledger)
    return read


def _read_marks(table: Table, selection: Selection, read: Quantities, ledger: Ledger) -> Flags | None:
    """Which rows failed or finished according to the event column, or None without one."""
    if not (column := selection.event_column):
        return None
    marked, remarks = read_events(table, column, ledger, selection.failed_value, read.running)
    read.notes += remarks
    if read.failed is not None:
        ledger.skip(read.failed & ~marked, "has an upper end, but is marked as still running", column)
    return marked


def _read_modes(
    table: Table, selection: Selection, read: Quantities, event: Flags | None, ledger: Ledger
) -> Categories | None:
    """Each row's failure mode, or None without a mode column."""
    if not (column := selection.mode_column):
        return None
    modes, remarks = read_modes(table, column, ledger.kept, event)
    read.notes += remarks
    if read.upper is not None:
        ledger.skip(np.isfinite(read.upper) & (modes.codes == NO_LABEL), "has an upper end, but no mode", column)
    return modes


def _combined(marked: Flags | None, read: Quantities, jobs: Integers | None) -> Flags | None:
    """The rows' event flags: false where the event column (`marked`) or the value's own cell says still running.

    A line whose value is still running also censors the row that `jobs` gives as its job. None if neither source has
    any flags.
    """
    if read.running is None:
        return marked
    running = read.running.copy()
    if jobs is not None:
        running[jobs[running]] = True
    return ~running if marked is None else marked & ~running


def _read_entries(
    table: Table, selection: Selection, read: Quantities, event: Flags | None, ledger: Ledger
) -> Floats | None:
    entry, remarks = read.entry, list[str]()
    if selection.entry_column:
        latest = read.values if read.upper is None else np.where(np.isinf(read.upper), read.values, read.upper)
        alike = in_unit_of(read, table, selection.value_column, selection)
        entry, remarks = read_entries(table, selection.entry_column, alike, latest, ledger)
    elif selection.asset_column:
        entry, remarks = history_entries(
            table, selection.asset_column, selection.value_column, read.values, event, ledger
        )
    read.notes += remarks
    return entry


def extract_among(table: Table, selection: Selection, others: Sequence[Table]) -> Reading:
    """Read a table as `extract` does, where several files share one filter and one grouping.

    A filter or a grouping on a column that only the `others` have is passed over, with a caution.
    """
    named = dict.fromkeys(filter(None, (*(test.column for test in selection.where), selection.group_column)))
    own = [table, selection.register] if selection.register else [table]
    elsewhere = [name for name in named if any(other.has(name) for other in others)]
    lacking = [name for name in elsewhere if not any(source.has(name) for source in own)]
    where = tuple(test for test in selection.where if test.column not in lacking)
    group = None if selection.group_column in lacking else selection.group_column
    reading = extract(table, replace(selection, where=where, group_column=group))
    template = "{file} has no column {column}, so its rows are not filtered or grouped by that."
    cautions = (Caution(template, code="filter-not-applied", file=table.name, column=Quoted(name)) for name in lacking)
    return replace(reading, notes=(*cautions, *reading.notes))
