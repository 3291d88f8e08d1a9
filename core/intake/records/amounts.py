"""What each row holds: its value, which is one column or the sum of several, its entry age and its count.

Rows that are totals hold none. Several lines for one job, such as labour and parts under one order number, are one
value: their sum.
"""

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...cautions import Caution
from ...errors import InputError
from ...units import count_of
from ..cells import arrow
from ..cells.labels import read_labels
from ..messages import Counted, Quoted, quote
from ..tables.table import Table
from ..tables.totals import find_totals
from .ledger import Ledger
from .numbers import read_numbers
from .quantities import Quantities, in_unit_of, is_cost, mixed_currencies, read_quantities
from .selection import Selection

_LARGEST = 1e12


def read_amounts(table: Table, selection: Selection, ledger: Ledger) -> Quantities:
    """Each row's value in the selection's `column` plus its added columns; all NaN if it names no column.

    Total rows are marked as skipped in the ledger here. `skip_unusable` does so for blanks and text.
    """
    read = (
        _read_columns(table, selection, ledger) if selection.column else Quantities.of(np.full(table.row_count, np.nan))
    )
    read.totals, notes = find_totals(table, read.values)
    ledger.skip(read.totals, "total row", selection.value_column or selection.asset_column or table.columns[0])
    read.notes += notes
    return read


def _read_columns(table: Table, selection: Selection, ledger: Ledger) -> Quantities:
    column = selection.column or ""
    if column in selection.add_column:
        raise InputError(f"Column {quote(column)} cannot be added to itself.", "add_column")
    parts: dict[str, Quantities] = {}
    for name in (column, *selection.add_column):
        parts[name] = read_quantities(table, name, selection, ledger.kept)
        selection = in_unit_of(parts[name], table, name, selection)
        if is_cost(table, name, selection):
            _count_merged_once(table, name, parts[name])
    return _added(table, parts) if selection.add_column else parts[column]


def skip_unusable(read: Quantities, column: str, ledger: Ledger) -> None:
    """Marks as skipped in the ledger the rows whose value in `read` is blank, unreadable or negative."""
    ledger.skip(read.blank, "blank", column)
    for rows, reason, name in read.faults:
        ledger.skip(rows, reason, name)
    ledger.skip(read.other_mark, "other decimal mark", column)
    ledger.skip(np.isnan(read.values), "not a number", column)
    ledger.skip(read.values < 0, "negative", column)


def _count_merged_once(table: Table, column: str, read: Quantities) -> None:
    """Blanks the repeats of a merged cell's cost in `read`, so that the cost counts once, and adds a note."""
    rows = table.copied_rows(column)
    if len(rows := rows[~np.isnan(read.values[rows])]):
        read.values[rows], read.blank[rows] = np.nan, True
        read.notes.append(f"A cost in a merged cell of {quote(column)} counts once, on its first row.")


def _added(table: Table, parts: dict[str, Quantities]) -> Quantities:
    """The sum of several columns. A blank or a dash adds nothing, and any other text leaves the sum unknown."""
    first = next(iter(parts.values()))
    total = Quantities.of(np.zeros(table.row_count))
    total.blank[:], total.decimal = True, first.decimal
    for name, part in parts.items():
        is_empty = part.blank | arrow.matches(table.texts(name), r"^[\s\p{Sc}]*[-–—][\s\p{Sc}]*$")
        with np.errstate(over="ignore", invalid="ignore"):
            total.values += np.where(is_empty, 0.0, part.values)
        total.faults += [*part.faults, (part.other_mark, "other decimal mark", name)]
        total.faults.append((np.isnan(part.values) & ~is_empty, "not a number", name))
        total.currencies += part.currencies
        total.blank &= is_empty
        total.in_doubt |= part.in_doubt
        total.notes += part.notes
    total.values[total.blank | np.isinf(total.values)] = np.nan
    if len(total.currencies) > 1 and all(len(part.currencies) < 2 for part in parts.values()):
        total.notes.append(mixed_currencies("The sum of the columns", total.currencies))
    total.unit = next((part.unit for part in parts.values() if part.unit), None)
    return total


def order_keys(table: Table, selection: Selection) -> Integers:
    """A number for each row's work order, or −1 where it has none. An order for several units is a job for each."""
    orders = read_labels(table.texts(selection.order_column or ""))  # about one a row: too many to keep with the table
    keys = orders.codes.astype(np.intp)
    if selection.asset_column:
        keys = keys * table.row_count + table.labels(selection.asset_column).codes
    keys[orders.is_blank] = -1
    return keys


def sum_lines(table: Table, selection: Selection, keys: Integers, read: Quantities, ledger: Ledger) -> Integers:
    """Sums the kept rows that share a key into the first of them, and returns the index of each row's first row.

    The sums are written into `read`, and the later rows are marked as merged in the ledger. A row with a negative key
    stands alone. Call it before `skip_unusable`, so that a credit lowers its job and a line of text leaves its whole
    job unknown.
    """
    column, is_blank = selection.order_column or "", keys < 0
    rows = np.flatnonzero(ledger.kept & ~is_blank)
    _, starts, jobs = np.unique(keys[rows], return_index=True, return_inverse=True)
    firsts = np.arange(table.row_count)
    firsts[rows] = rows[starts][jobs]
    is_filled = ~read.blank[rows]
    sums = np.bincount(jobs, np.where(is_filled, read.values[rows], 0.0), len(starts))
    gross = np.bincount(jobs, np.where(is_filled, np.abs(read.values[rows]), 0.0), len(starts))
    sums = np.where(np.abs(sums) < 1e-12 * gross, 0.0, sums)  # a job that was credited in full
    is_empty = np.bincount(jobs, is_filled, len(starts)) == 0
    is_later = (firsts[rows] != rows) & is_filled
    if (
        column
        and len(np.unique(jobs[is_later])) > 1
        and (read.values[rows] == read.values[firsts[rows]])[is_later].all()
    ):
        text = "All lines of each job have the same value. If that is the job's total, the sums are too high."
        read.notes.append(Caution(text, "order_column", code="lines-repeat-total"))
    read.values[rows[starts]] = np.where(is_empty | np.isinf(sums), np.nan, sums)
    read.blank[rows[starts]] = is_empty
    is_unknown = np.isnan(sums)[jobs] & (np.bincount(jobs)[jobs] > 1)
    ledger.skip(rows[is_unknown], "a line of its job is not a number", selection.column or column)
    if column and (loose := int(np.count_nonzero(is_blank & ledger.kept & ~read.blank))):
        template = "Each line with a blank in {column} is a job of its own ({lines})."
        read.notes.append(Caution(template, code="blank-orders", column=Quoted(column), lines=Counted(loose, "line")))
    ledger.merge(firsts != np.arange(table.row_count))
    return firsts


def differing_events(table: Table, column: str, firsts: Integers) -> list[str]:
    """A caution, in a list, if the lines of a job differ in the event `column`; else an empty list.

    `firsts` gives for each row the first row of its job, whose event is the only one used.
    """
    events = table.labels(column)
    jobs = np.unique(firsts[(events.codes != events.codes[firsts]) & ~events.is_blank])
    if not len(jobs):
        return []
    template = (
        "The lines of {jobs} differ in {column}, first from line {line}. "
        "Only each job's first line was heeded: make its lines agree."
    )
    count, line = Counted(len(jobs), "job"), table.grid.line(int(jobs[0]))
    return [Caution(template, "event_column", code="lines-differ", jobs=count, column=Quoted(column), line=line)]


def read_entries(
    table: Table, column: str, selection: Selection, values: Floats, ledger: Ledger
) -> tuple[Floats, list[str]]:
    """Each row's age at entry (left truncation) from `column`, with 0 for a blank, and notes.

    `values` are the ages at which the rows end. Rows whose entry is no number, is negative or leaves no time at risk
    are marked as skipped in the ledger.
    """
    read = read_quantities(table, column, selection, ledger.kept)
    entry = np.where(read.blank, 0.0, read.values)
    ledger.skip(np.isnan(entry), "entry is not a number", column)
    ledger.skip(entry < 0, "negative entry", column)
    ledger.skip((entry > values) | ((entry == values) & (values > 0)), "never at risk: entry is not earlier", column)
    if blanks := int(np.count_nonzero(read.blank & ledger.kept)):
        read.notes.append(f"A blank in {quote(column)} was read as observed from new ({count_of(blanks, 'row')}).")
    return entry, read.notes


def history_entries(
    table: Table, asset_column: str, age_column: str, ages: Floats, event: Flags | None, ledger: Ledger
) -> tuple[Floats, list[str]]:
    """Each row's entry age, which is its asset's previous age in `ages` or else 0, and notes.

    Rows with no asset are skipped in the ledger. An age that is recorded twice for an asset counts once, as a failure
    if `event` flags either row as one.
    """
    assets = table.labels(asset_column)
    ledger.skip(assets.is_blank, "blank asset", asset_column)
    rows = np.flatnonzero(ledger.kept)
    # At equal ages a failure comes before a still-running row, so that the failure is the one kept.
    running = np.zeros(len(rows), np.bool_) if event is None else ~event[rows]
    rows = rows[np.lexsort((running, ages[rows], assets.codes[rows]))]
    follows = assets.codes[rows[1:]] == assets.codes[rows[:-1]]
    later, earlier = rows[1:][follows], rows[:-1][follows]
    entry = np.zeros(len(ages))
    entry[later] = ages[earlier]
    repeats = later[ages[later] == ages[earlier]]
    ledger.skip(repeats, "repeats an age of the same asset", age_column)
    notes = ["Rows that give one asset the same age count once, as a failure if any is."] if len(repeats) else []
    return entry, notes


def read_counts(table: Table, column: str, selection: Selection, ledger: Ledger) -> tuple[Floats, list[str]]:
    """How many units or jobs each row stands for, and notes. Rows without a whole count above 0 are skipped."""
    read = read_numbers(table, column, Selection("cost", decimal=selection.decimal), ledger.kept)
    count = read.values
    ledger.skip(read.blank, "blank count", column)
    ledger.skip(count == 0, "count of 0", column)
    ledger.skip(
        ~((count > 0) & (count <= _LARGEST) & (count == np.round(count))), "count is not a whole number", column
    )
    return count, read.notes
