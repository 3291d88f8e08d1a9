"""Read a column of amounts or durations as numbers, under one decimal mark."""

import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import accumulate

import numpy as np
import pyarrow as pa

from ...arrays import Flags, Floats, Integers
from ...errors import InputError
from ...sentences import Sentence
from ...units import SECONDS_IN, count_of
from ..cells import arrow
from ..cells.durations import Duration, duration, seconds_in, unit_name, unit_named, unit_of_heading
from ..cells.numerals import MARK_NAMES, DecimalMarkClues, Mark, Numeral, numeral, other
from ..cells.shapes import Batch, batches
from ..messages import listing, quote
from ..tables.table import Table
from .selection import Selection


@dataclass
class Quantities:
    """A column read as numbers, with what else its cells say."""

    values: Floats  # NaN where the cell is not a number
    blank: Flags
    other_mark: Flags  # numbers only under the decimal mark that was not taken
    decimal: Mark = "."
    in_doubt: bool = False
    currencies: Counter[str] = field(default_factory=Counter)  # rows in each
    unit: str | None = None
    notes: list[str] = field(default_factory=list)
    faults: list[tuple[Flags, str, str]] = field(default_factory=list)  # rows that another column spoils, why, which
    totals: Integers = field(default_factory=lambda: np.zeros(0, np.intp))  # rows that sum up others
    # What the cells themselves say, as `7000+`, `<100` and a blank end date do.
    running: Flags | None = None
    failed: Flags | None = None
    upper: Floats | None = None
    entry: Floats | None = None

    @classmethod
    def of(cls, values: Floats) -> "Quantities":
        """Plain numbers, with no blanks or notes."""
        return cls(values, np.zeros(len(values), np.bool_), np.zeros(len(values), np.bool_))


def read_numbers(
    table: Table, column: str, selection: Selection, wanted: Flags, texts: arrow.Column = None
) -> Quantities:
    """Read a column as numbers. `texts`, if given, stand in for its own cells.

    Every row has a say in the decimal mark, but only the `wanted` rows give currencies, units and notes.
    """
    texts, stored = table.texts(column) if texts is None else texts, table.numeric_cells(column)
    is_safe = stored is None and _point_is_safe(table, texts, selection.decimal or table.decimal)
    if is_safe and (values := _read_plain(texts)) is not None:
        result = Quantities.of(values)
    elif stored is None:
        result = _read_written(texts, table, column, selection, wanted, 0)
    else:
        rows = np.flatnonzero(np.isnan(stored))
        plain = int(np.count_nonzero(wanted) - np.count_nonzero(wanted[rows]))
        written = _read_written(arrow.pick(texts, rows), table, column, selection, wanted[rows], plain)
        whole = Quantities.of(stored.copy())
        whole.values[rows], whole.blank[rows] = written.values, written.blank
        whole.other_mark[rows] = written.other_mark
        result = replace(written, values=whole.values, blank=whole.blank, other_mark=whole.other_mark)
    result.values[np.isinf(result.values)] = np.nan
    return result


def _point_is_safe(table: Table, texts: arrow.Column, decimal: Mark | None) -> bool:
    """Whether a point in these cells can be taken as the decimal mark without closer study.

    A given `decimal` settles that. Otherwise, if the file hints at a decimal comma, one of the first 1,000 cells must
    have a point that can only be a decimal mark.
    """
    if decimal or not table.context.hints_at_comma:
        return decimal != ","
    forms = (numeral(batch.shape) for batch in batches(texts[:1000]))
    return any(form and form.marks == (".",) for form in forms)


def _read_plain(texts: arrow.Column) -> Floats | None:
    values = np.empty(len(texts))

    def convert(chunk: arrow.Texts, start: int) -> None:
        values[start : start + len(chunk)] = arrow.to_numpy(chunk.cast(pa.float64()), np.float64)

    try:
        # Arrow is slow to fail, so a few cells go first.
        texts[:100].cast(pa.float64())
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(convert, texts.chunks, accumulate(map(len, texts.chunks), initial=0)))
    except pa.ArrowInvalid:
        return None
    return values


def _read_written(
    texts: arrow.Column, table: Table, column: str, selection: Selection, wanted: Flags, plain: int
) -> Quantities:
    """Parses numbers with signs, separators, currencies or units, and durations such as 2h 30m unless reading costs.

    The decimal mark is inferred if none is set. `wanted` flags the rows in use, whose numbers may not mix units.
    `plain` counts the column's numbers outside `texts`.
    """
    result = Quantities.of(np.full(len(texts), np.nan))
    heading = f"{column} {table.unit(column) or ''}"
    minutes_first = bool(re.search(r"(?<![:\w])m(?:m|in)?:s(?:s|ec)?\b", heading, re.IGNORECASE))
    numbers: list[tuple[Batch, Numeral]] = []
    durations: list[tuple[Batch, Duration]] = []
    evidence = DecimalMarkClues()
    for batch in batches(texts):
        shape = batch.shape
        if "9" not in shape:
            result.blank[batch.rows] = not shape.strip()
        elif form := numeral(shape):
            numbers.append((batch, form))
            evidence.add(batch, form)
        elif selection.kind != "cost" and (length := duration(shape, minutes_first)):
            durations.append((batch, length))
            for term in length.terms:
                if term.amount:
                    evidence.add(batch, replace(term.amount, span=term.span))
    decimal = selection.decimal or table.decimal
    result.decimal, result.in_doubt = (decimal, False) if decimal else evidence.decide(table.context, column)
    if result.in_doubt:
        result.notes.append(Sentence(_doubt_note(evidence, result.decimal, column), "decimal"))
    plain += _add_numbers(result, numbers, wanted, column)
    durations = [(batch, length) for batch, length in durations if wanted[batch.rows].any()]
    # In a column of minutes, 30 and 2h must not become 30 and 2.
    unit = stated_unit(table, column) if plain else None
    if unit is None or unit not in SECONDS_IN:
        unit = selection.duration_unit
    _add_durations(result, durations, unit, plain)
    return result


def _add_numbers(result: Quantities, numbers: list[tuple[Batch, Numeral]], wanted: Flags, column: str) -> int:
    """Write these numbers, their currencies and their unit into `result`. Returns how many `wanted` rows hold one.

    Raises InputError if the `wanted` rows mix units.
    """
    currencies: Counter[str] = Counter()
    units: dict[str, str] = {}
    total = 0
    for batch, form in numbers:
        rows = batch.rows
        if result.decimal not in form.marks:
            result.other_mark[rows] = True
            continue
        values = batch.numbers(form.span, result.decimal)
        if form.lone_mark == other(result.decimal):
            result.other_mark[rows] = values < 1000
            values = np.where(values < 1000, np.nan, values)
        result.values[rows] = -values if form.negative else values
        count = int(np.count_nonzero(wanted[rows]))
        total += count
        if count and form.currency:
            currencies[form.currency] += count
        if count and form.unit:
            units.setdefault("km" if form.unit[0] == "k" else form.unit[:2], form.unit)
    if len(units) > 1:
        raise InputError(
            f"Column {quote(column)} mixes the units {listing(list(units.values()))}: convert them to one."
        )
    result.currencies, result.unit = currencies, next(iter(units.values()), None)
    return total


def _add_durations(result: Quantities, durations: list[tuple[Batch, Duration]], time_unit: str, plain: int) -> None:
    if not durations:
        return
    result.unit = unit_name(time_unit)
    for batch, length in durations:
        result.values[batch.rows] = length.seconds(batch, result.decimal) / seconds_in(time_unit)
    result.notes.append(Sentence(f"Durations written as text were converted to {result.unit}.", "time_unit"))
    result.notes += sorted({length.assumption for _, length in durations if length.assumption})
    if plain:
        result.notes.append(f"The column also has {count_of(plain, 'plain number')}, taken to be in {result.unit}.")


def _doubt_note(evidence: DecimalMarkClues, mark: Mark, column: str) -> str:
    offer = f"Choose the decimal {MARK_NAMES[other(mark)]} if that is wrong."
    if evidence.votes:
        return f"Column {quote(column)} has both decimal marks, and the commoner {MARK_NAMES[mark]} was taken. {offer}"
    readings = (
        f"1{lone}234 as {'a little over one' if lone == mark else 'over a thousand'}" for lone in evidence.lone_marks
    )
    return f"The decimal mark of {quote(column)} is in doubt: the reading takes {' and '.join(readings)}. {offer}"


def stated_unit(table: Table, column: str) -> str | None:
    """The unit that the column's heading, or the row of units below it, names."""
    return unit_named(table.unit(column) or "") or unit_of_heading(column)
