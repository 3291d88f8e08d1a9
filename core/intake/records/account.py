"""Open the ledger with a selection's filters, and close it into a reading with its groups, notes and summary line."""

import numpy as np

from ...arrays import Flags, Integers
from ...errors import InputError
from ...sentences import Sentence
from ...units import count_of
from ..cells.vocabulary import NO_STORED_VALUE
from ..messages import listing, quote
from ..tables.table import Table
from .filters import filters_in_words, idle_filter_notes, passing
from .ledger import Ledger, Skipped
from .quantities import Quantities
from .selection import Reading, Selection

_WORDS = {
    "lifetime": ("unit", "failed", "still running"),
    "cost": ("job", "finished", "unfinished"),
    "duration": ("job", "finished", "unfinished"),
    None: ("value", "failed or finished", "still running"),
}


def close_ledger(table: Table, selection: Selection, ledger: Ledger, title: str, read: Quantities) -> Reading:
    """A `Reading` of the values in `read` on the rows that the ledger keeps, with the skipped rows and notes.

    `title` names the values. Zeros are first skipped if the selection asks for that. Raises `InputError` if no row is
    left. The caller adds events and groups.
    """
    is_zero = (read.values == 0) & ledger.kept
    if read.upper is not None:
        is_zero &= np.isinf(read.upper)
    zeros = int(np.count_nonzero(is_zero))
    if selection.drop_zeros:
        ledger.skip(is_zero, "zero", selection.value_column or table.columns[0])
    kept, skipped = ledger.kept, ledger.skipped()
    if not kept.any():
        raise _nothing_usable(title, skipped)
    values = read.values if kept.all() else read.values[kept]
    values += 0.0  # turns -0.0 into 0.0
    notes = _row_notes(skipped, zeros, selection)
    if condition := filters_in_words(table, selection.where):
        notes.append(f"Used only rows where {condition}, which leaves out {count_of(ledger.filtered_out, 'row')}.")
    notes += idle_filter_notes(table, selection.where)
    return Reading(
        column=title,
        values=values,
        zeros=zeros,
        skipped=skipped,
        filtered_out=ledger.filtered_out,
        filter=condition,
        decimal=read.decimal,
        decimal_in_doubt=read.in_doubt,
        currency=next(iter(read.currencies)) if len(read.currencies) == 1 else None,
        unit=read.unit,
        notes=tuple(dict.fromkeys([*notes, *read.notes, *table.notes])),
        merged=ledger.merged,
    )


def _nothing_usable(title: str, skipped: Skipped) -> InputError:
    if not skipped:
        return InputError("No row passes all the filters.", "where")
    first = skipped.rows(1)[0]
    if first.text == NO_STORED_VALUE:
        return InputError(
            f"Column {quote(title)} holds formulas with no stored value: save the workbook from a spreadsheet."
        )
    return InputError(
        f"Column {quote(title)} has no usable numbers ({skipped.in_words}): line {first.line} has {quote(first.text)}."
    )


def _row_notes(skipped: Skipped, zeros: int, selection: Selection) -> list[str]:
    notes = [f"Skipped {count_of(len(skipped), 'row')}: {skipped.in_words}."] if skipped else []
    if zeros and not selection.drop_zeros:
        notes.append(
            Sentence(f'Kept {count_of(zeros, "zero")}. If 0 stands for "not recorded", drop them.', "drop_zeros")
        )
    return notes


def summary_of(reading: Reading, selection: Selection) -> str:
    """One line on what was read: the columns, the rows, and how many failed or still run."""
    noun, ended, running = _WORDS[selection.kind]

    def units(rows: Flags) -> int:
        return int(np.count_nonzero(rows) if reading.count is None else reading.count[rows].sum())

    rows = count_of(len(reading.values) + reading.merged, "row")
    size = units(np.ones(len(reading.values), np.bool_))
    if selection.order_column:
        rows += f" summed into {count_of(size, 'job')} by {quote(selection.order_column)}"
    elif selection.count_column:
        rows += f" for {count_of(size, noun)} by {quote(selection.count_column)}"
    parts = [_columns(selection), f"{rows} where {reading.filter}" if reading.filter else rows]
    if reading.event is not None:
        failures = units(reading.event)
        parts.append(f"{failures:,} {ended}{_by_value(reading, selection, True)}")
        parts.append(f"{size - failures:,} {running}{_by_value(reading, selection, False)}")
    elif selection.kind == "lifetime":
        parts.append("all counted as failed")
    if reading.upper is not None:
        parts.append(f"{units(np.isfinite(reading.upper)):,} known only within an interval")
    return ", ".join(parts) + "."


def _columns(selection: Selection) -> str:
    if selection.start_column:
        return f"From {quote(selection.start_column)} to {quote(selection.end_column or '')}"
    names = " + ".join(map(quote, (selection.column or "", *selection.add_column)))
    if selection.upper_column:
        return f"Between {names} and {quote(selection.upper_column)}"
    return f"Columns {names}" if selection.add_column else f"Column {names}"


def _by_value(reading: Reading, selection: Selection, finished: bool) -> str:
    values = [text for text, meaning, _ in reading.event_meanings if meaning == finished]
    if values and finished:
        return f" ({listing(values, 3)} in {quote(selection.event_column or '')})"
    if values:
        return f" ({listing(values, 3)})"
    return f" on {selection.as_of}" if selection.as_of and selection.start_column and not finished else ""


def open_ledger(table: Table, selection: Selection) -> Ledger:
    """A new ledger of the table's rows, with the filters applied and rows with more cells than the header skipped."""
    ledger = Ledger(table)
    shown = selection.value_column or table.columns[0]
    ledger.skip(table.grid.overfull_rows, "more cells than the header", shown)
    if selection.where:
        ledger.keep_only(passing(table, selection.where))
    return ledger


def groups_of(table: Table, column: str, kept: Flags | Integers) -> tuple[tuple[str, ...], Integers]:
    """The distinct labels of `column` among the `kept` rows, and each kept row's index into those labels."""
    labels = table.labels(column)
    codes = labels.codes[kept]
    is_used = np.bincount(codes) > 0
    renumbered = np.cumsum(is_used, dtype=np.intp) - 1
    return tuple(labels.names(np.flatnonzero(is_used).astype(np.int32))), renumbered[codes]
