"""Draw a sample from a table, and account for every row that is not in it."""

from dataclasses import replace

import numpy as np

from ...arrays import Flags, Integers
from ...data.dataset import Groups
from ...data.kinds import KINDS, ROLES
from ...errors import InputError
from ...sentences import Sentence
from ...units import count_of
from ..cells.dates import DATE_ORDERS
from ..cells.labels import read_labels
from ..messages import AmbiguityError, listing, quote
from ..tables.table import Table
from ..tables.totals import find_totals
from .entries import history_entries, read_entries
from .events import event_meanings, read_events
from .intervals import read_intervals
from .ledger import Ledger, Skipped
from .quantities import Quantities, read_quantities
from .roles import likely_entry_column, likely_event_column
from .selection import Reading, Selection
from .suggestion import rank_columns

_ROLES = ("column", "group_column", *(role.name for role in ROLES.values() if role.form == "column"))


def extract(table: Table, selection: Selection) -> Reading:
    selection = _settle(table, selection)
    ledger = Ledger(table)
    title, column, read = _read_values(table, selection, ledger)
    values, notes = read.values, list(read.notes)
    event = entry = None
    if selection.event_column:
        event, remarks = read_events(table, selection.event_column, ledger)
        notes += remarks
    if selection.entry_column:
        entry, remarks = read_entries(table, selection.entry_column, selection, values, ledger)
        notes += remarks
    if selection.asset_column:
        entry, remarks = history_entries(table, selection.asset_column, column, values, event, ledger)
        notes += remarks
    is_zero = (values == 0) & ledger.kept
    zeros = int(np.count_nonzero(is_zero))
    if selection.drop_zeros:
        ledger.skip(is_zero, "zero", column)
    kept, skipped = ledger.kept, ledger.skipped()
    if not kept.any():
        raise _nothing_usable(title, skipped)
    values = values if kept.all() else values[kept]
    values += 0.0  # turns -0.0 into 0.0
    condition = _in_words(table, selection.where)
    if condition:
        notes.insert(0, f"Used only rows where {condition}, which leaves out {count_of(ledger.filtered_out, 'row')}.")
    meanings = () if event is None else event_meanings(table, selection.event_column or "", event, kept)
    return Reading(
        column=title,
        values=values,
        event=None if event is None else event[kept],
        entry=None if entry is None else entry[kept],
        assets=_groups_of(table, selection.asset_column, kept)[1] if selection.asset_column else None,
        groups=Groups(group, *_groups_of(table, group, kept)) if (group := selection.group_column) else None,
        zeros=zeros,
        skipped=skipped,
        filtered_out=ledger.filtered_out,
        filter=condition,
        event_meanings=meanings,
        decimal=read.decimal,
        decimal_in_doubt=read.in_doubt,
        currency=read.currencies[0] if len(read.currencies) == 1 else None,
        unit=read.unit,
        notes=tuple(
            dict.fromkeys(
                [*_row_notes(skipped, zeros, selection), *notes, *_unused_notes(table, selection), *table.notes]
            )
        ),
    )


def _settle(table: Table, selection: Selection) -> Selection:
    """The selection checked, with the table's own spelling of each name and a column chosen."""
    if selection.kind not in (None, *KINDS):
        raise InputError(f"The kind of data must be one of {', '.join(KINDS)}.")
    if selection.decimal not in (None, ".", ","):
        raise InputError('The decimal mark must be "." or ",".', "decimal")
    if selection.date_order not in (None, *DATE_ORDERS):
        raise InputError("The date order must be day-first or month-first.", "date_order")
    names = {role: table.resolve(name) for role in _ROLES if (name := getattr(selection, role)) is not None}
    if ("start_column" in names) != ("end_column" in names):
        raise InputError("A start column and an end column are needed together.", "start_column", "end_column")
    if "start_column" in names and "column" in names:
        raise InputError("Give either a column of values or a start and an end, not both.", "column")
    if "entry_column" in names and "asset_column" in names:
        raise InputError("A repair history gives its own entry ages: choose one.", "entry_column", "asset_column")
    if "column" not in names and "start_column" not in names:
        names["column"] = _likely_column(table, selection, set(names.values()))
    if names.get("column", "") in (names.get("event_column"), names.get("entry_column"), names.get("asset_column")):
        raise InputError(f"Column {quote(names['column'])} cannot hold the values and also describe them.")
    return replace(selection, **names)  # type: ignore[arg-type]


def _likely_column(table: Table, selection: Selection, taken: set[str]) -> str:
    suggestion, ranked = rank_columns(table, selection.kind, taken)
    if suggestion.column and suggestion.sure:
        return suggestion.column
    if not ranked:
        raise AmbiguityError(
            f"No column seems to hold usable numbers. The columns are {listing(table.columns)}.",
            "column",
            table.columns,
        )
    raise AmbiguityError(f"Choose the column to read, from {listing(ranked)}.", "column", ranked)


def _read_values(table: Table, selection: Selection, ledger: Ledger) -> tuple[str, str, Quantities]:
    """The sample's title, the column that stands for it, and a value for every row."""
    column = selection.column or selection.end_column or ""
    ledger.skip(table.grid.overfull_rows, "more cells than the header", column)
    _filter(table, selection.where, ledger)
    if selection.start_column:
        ledger.skip(find_totals(table, np.full(table.row_count, np.nan))[0], "total row", column)
        read = read_intervals(table, selection.start_column, column, selection, ledger)
        return f"{selection.start_column} to {column}", column, read
    read = read_quantities(table, column, selection, ledger.kept)
    totals, notes = find_totals(table, read.values)
    read.notes += notes
    ledger.skip(totals, "total row", column)
    ledger.skip(read.blank, "blank", column)
    ledger.skip(read.other_mark, "other decimal mark", column)
    ledger.skip(np.isnan(read.values), "not a number", column)
    ledger.skip(read.values < 0, "negative", column)
    return column, column, read


def _wanted(table: Table, where: tuple[tuple[str, str], ...]) -> dict[str, list[str]]:
    wanted: dict[str, list[str]] = {}
    for column, value in where:
        wanted.setdefault(table.resolve(column), []).append(value.encode(errors="replace").decode())
    return wanted


def _in_words(table: Table, where: tuple[tuple[str, str], ...]) -> str:
    return " and ".join(
        f"{column} is {' or '.join(map(quote, values))}" for column, values in _wanted(table, where).items()
    )


def _filter(table: Table, where: tuple[tuple[str, str], ...], ledger: Ledger) -> None:
    for column, values in _wanted(table, where).items():
        labels = read_labels(table.texts(column))
        for value in values:
            if not labels.matching([value]).any():
                known = listing(labels.first_names(10), 10) + (" and more" if len(labels.keys) > 10 else "")
                raise InputError(f"No row has {quote(value)} in {quote(column)}, which holds {known}.", "where")
        ledger.keep_only(labels.matching(values))


def _groups_of(table: Table, column: str, kept: Flags) -> tuple[tuple[str, ...], Integers]:
    labels = read_labels(table.texts(column))
    codes = labels.codes[kept]
    is_used = np.bincount(codes) > 0
    renumbered = np.cumsum(is_used, dtype=np.intp) - 1
    return tuple(labels.names(np.flatnonzero(is_used).astype(np.int32))), renumbered[codes]


def _tally(skipped: Skipped) -> str:
    return ", ".join(f"{count:,} {reason}" for reason, count in skipped.counts.items())


def _nothing_usable(title: str, skipped: Skipped) -> InputError:
    if not skipped:
        return InputError("No row passes all the filters.", "where")
    first = skipped.rows(1)[0]
    return InputError(
        f"Column {quote(title)} has no usable numbers ({_tally(skipped)}): line {first.line} has {quote(first.text)}."
    )


def _row_notes(skipped: Skipped, zeros: int, selection: Selection) -> list[str]:
    notes = [f"Skipped {count_of(len(skipped), 'row')}: {_tally(skipped)}."] if skipped else []
    if zeros and not selection.drop_zeros:
        notes.append(
            Sentence(f'Kept {count_of(zeros, "zero")}. If 0 stands for "not recorded", drop them.', "drop_zeros")
        )
    return notes


def _unused_notes(table: Table, selection: Selection) -> list[str]:
    """Ignoring censoring or late entry biases every answer, so point out the columns that may record them."""
    used = {getattr(selection, role) for role in _ROLES} | {table.resolve(column) for column, _ in selection.where}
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
