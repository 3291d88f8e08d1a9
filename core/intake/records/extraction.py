"""Draw a sample from a table, and account for every row that is not in it."""

from dataclasses import replace

from ...data.dataset import Groups
from ...errors import InputError
from ...sentences import Sentence
from ..messages import quote
from ..tables.table import Table
from .account import close_ledger
from .amounts import read_amounts, skip_totals, skip_unusable
from .entries import history_entries, read_entries
from .events import event_meanings, read_events
from .filters import groups_of, open_ledger
from .intervals import read_intervals
from .orders import sum_orders
from .roles import likely_entry_column, likely_event_column
from .selection import Reading, Selection
from .settling import choose_column, columns_in_use, resolve_names


def extract(table: Table, selection: Selection) -> Reading:
    selection = _settle(table, resolve_names(table, selection))
    ledger = open_ledger(table, selection)
    title = column = selection.column or selection.end_column or ""
    if selection.start_column:
        skip_totals(table, column, ledger)
        read = read_intervals(table, selection.start_column, column, selection, ledger)
        title = f"{selection.start_column} to {column}"
    else:
        read = read_amounts(table, selection, ledger)
    if selection.order_column:
        sum_orders(table, selection, read, ledger)
    skip_unusable(read, column, ledger)
    event = entry = None
    if selection.event_column:
        event, remarks = read_events(table, selection.event_column, ledger, selection.failed_value)
        read.notes += remarks
    if selection.entry_column:
        entry, remarks = read_entries(table, selection.entry_column, selection, read.values, ledger)
        read.notes += remarks
    if selection.asset_column:
        entry, remarks = history_entries(table, selection.asset_column, column, read.values, event, ledger)
        read.notes += remarks
    read.notes += _unused_notes(table, selection)
    reading = close_ledger(table, selection, ledger, title, read)
    kept = ledger.kept
    return replace(
        reading,
        event=None if event is None else event[kept],
        entry=None if entry is None else entry[kept],
        assets=groups_of(table, selection.asset_column, kept)[1] if selection.asset_column else None,
        groups=Groups(group, *groups_of(table, group, kept)) if (group := selection.group_column) else None,
        event_meanings=() if event is None else event_meanings(table, selection.event_column or "", event, kept),
    )


def _settle(table: Table, selection: Selection) -> Selection:
    if bool(selection.start_column) != bool(selection.end_column):
        raise InputError("A start column and an end column are needed together.", "start_column", "end_column")
    if selection.start_column and selection.column:
        raise InputError("Give either a column of values or a start and an end, not both.", "column")
    if selection.entry_column and selection.asset_column:
        raise InputError("A repair history gives its own entry ages: choose one.", "entry_column", "asset_column")
    if not selection.column and not selection.start_column:
        return replace(selection, column=choose_column(table, selection))
    if selection.column and selection.column in (
        selection.event_column,
        selection.entry_column,
        selection.asset_column,
    ):
        raise InputError(f"Column {quote(selection.column)} cannot hold the values and also describe them.")
    return selection


def _unused_notes(table: Table, selection: Selection) -> list[str]:
    """Ignoring censoring or late entry biases every answer, so point out the columns that may record them."""
    used = columns_in_use(selection) | {table.resolve(column) for column, _ in selection.where}
    free = [name for name in table.columns if name not in used]
    notes: list[str] = []
    if not selection.event_column and (found := likely_event_column(table, free)):
        notes.append(
            Sentence(
                f"Column {quote(found)} looks like an event column but was not chosen, "
                "so every row counts as finished or failed.",
                "event_column",
            )
        )
    has_entry = selection.entry_column or selection.asset_column
    if selection.kind != "cost" and not has_entry and (found := likely_entry_column(table, free)):
        notes.append(Sentence(f"Column {quote(found)} may hold entry ages but was not chosen.", "entry_column"))
    return notes
