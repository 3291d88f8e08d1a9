"""A column's numbers in one unit of time, or with a warning if they are in several currencies.

Units and currencies may stand beside the numbers: in a heading, in a column of their own, or in a cell's format.
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats
from ...cautions import Caution
from ...errors import InputError
from ...lexicon import says
from ...sentences import Sentence
from ...units import count_of, unit_in
from ..cells import arrow
from ..cells.durations import factor, unit_named
from ..cells.labels import BLANK
from ..cells.numerals import CURRENCY, currency_sign
from ..cells.vocabulary import is_placeholder
from ..messages import AmbiguityError, Offers, Quoted, listing, quote
from ..tables.table import Table
from .filters import Filter
from .numbers import Quantities as Quantities
from .numbers import read_numbers, stated_unit
from .selection import Selection

_CURRENCY = re.compile(CURRENCY, re.IGNORECASE)
_MOST_LABELS = 200


def read_quantities(
    table: Table, column: str, selection: Selection, wanted: Flags, texts: arrow.Column = None
) -> Quantities:
    """Read a column as numbers in one unit. `texts`, if given, stand in for its own cells.

    Only the `wanted` rows give currencies, units and notes.
    """
    column = table.resolve(column)
    read = read_numbers(table, column, selection, wanted, texts)
    if is_cost(table, column, selection):
        read.unit = read.unit or table.unit(column)
    else:
        _convert(table, column, selection, wanted, read)
    if selection.kind not in ("duration", "lifetime") and not stated_unit(table, column):
        read.currencies += currencies_beside(table, column, wanted & ~np.isnan(read.values))
    if len(read.currencies) > 1:
        read.notes.append(mixed_currencies(f"Column {quote(column)}", read.currencies))
    return read


def in_unit_of(read: Quantities, table: Table, column: str, selection: Selection) -> Selection:
    """The selection with its time unit, unless it has one, set to the unit in which `column` was `read`.

    The column's entry ages, upper ends and added columns are then read in the same unit.
    """
    if selection.time_unit:
        return selection
    return replace(selection, time_unit=unit_named(read.unit) if read.unit else stated_unit(table, column))


def mixed_currencies(subject: str, rows: Counter[str]) -> Caution:
    """The caution that amounts are in several currencies, with the rows of each."""
    shares = ", ".join(f"{sign} in {count_of(count, 'row')}" for sign, count in rows.most_common(6))
    return Caution(
        "{subject} mixes currencies ({shares}), and none was converted.",
        code="mixed-currencies",
        subject=subject,
        shares=shares,
    )


def _convert(table: Table, column: str, selection: Selection, wanted: Flags, read: Quantities) -> None:
    """Convert the numbers in `read`, in place, to the selection's time unit, and record their unit and any notes.

    A column of entry ages, upper ends, starts or added values that names no unit has that of the main column.
    """
    main = selection.column or selection.age_column or selection.end_column
    companions = (selection.entry_column, selection.upper_column, selection.start_column, *selection.add_column)
    leading = stated_unit(table, main) if main and column in companions else None
    if not read.unit and (units := unit_column(table, column)):
        factors, read.unit = row_factors(table, units, selection, wanted & ~np.isnan(read.values))
        read.faults.append((np.isnan(factors) & ~np.isnan(read.values), "unit not understood", units))
        _scale(read, factors)
        text = f"Column {quote(column)} has its units in {quote(units)}, and was read in {read.unit}."
        read.notes.append(Sentence(text, "time_unit"))
        return
    source = unit_named(read.unit) if read.unit else stated_unit(table, column) or leading
    # The heading's own word serves as the label, unless it is no unit, as in "Age at second repair (days)".
    is_in_heading = unit_named(unit_in(column)) == source
    read.unit = read.unit or table.unit(column) or (None if is_in_heading else source)
    if source and (target := selection.time_unit):
        ratio, notes = conversion(column, source, target)
        read.notes += notes
        if ratio and notes:
            read.unit = unit_named(target)
            _scale(read, ratio)


def _scale(read: Quantities, factors: Floats | float) -> None:
    with np.errstate(over="ignore"):
        read.values *= factors
    read.values[np.isinf(read.values)] = np.nan


def conversion(column: str, source: str, target: str) -> tuple[float | None, list[str]]:
    """The factor that converts a column from the unit `source` to `target`, or None if there is none, and any note."""
    wanted = unit_named(target) or target
    if source == wanted:
        return 1.0, []
    if ratio := factor(source, wanted):
        return ratio, [Sentence(f"Column {quote(column)} is in {source}, and was converted to {target}.", "time_unit")]
    template = "Column {column} is in {source}, which cannot be converted to {target}. It was read as it stands."
    return None, [
        Caution(template, "time_unit", code="unit-not-converted", column=Quoted(column), source=source, target=target)
    ]


def unit_column(table: Table, column: str) -> str | None:
    """The column that gives this column's unit row by row, if there is one."""

    def holds_units(name: str, cells: list[str]) -> bool:
        # Without a heading that says so, a column of D and S is a shift or a size.
        units = [cell for cell in cells if unit_named(cell)]
        if says(name, "unit_of_measure"):
            return 2 * len(units) > len(cells)
        return len(units) > 0.8 * len(cells) and any(len(cell) > 2 for cell in units) and not says(name, "period")

    def is_time(name: str) -> bool:
        return says(name, "time", "duration", "lifetime") and not stated_unit(table, name)

    found = _companion(table, column, holds_units)
    if found is None or found == table.after(column):
        return found
    has_other_owner = any(table.after(name) == found and is_time(name) for name in table.near(found, 1))
    return None if has_other_owner or stated_unit(table, column) else found


def row_factors(table: Table, column: str, selection: Selection, wanted: Flags) -> tuple[Floats, str]:
    """Reads a column of unit names: returns each row's conversion factor to one common unit, and that unit.

    The factor is NaN where the row's unit is not known.
    """
    labels = table.labels(column)
    units = [unit_named(name) for name in labels.first_names(_MOST_LABELS)]
    codes = np.minimum(labels.codes, len(units))
    used = sorted({unit for code in np.unique(codes[wanted]) if code < len(units) and (unit := units[code])})
    chosen = unit_named(selection.time_unit or "")
    target = chosen or (used[0] if len(used) == 1 else selection.duration_unit)
    if not all(factor(unit, used[0]) for unit in used):
        raise _which_unit(column, labels.first_names(_MOST_LABELS), used, selection)
    if not all(factor(unit, target) for unit in used):
        text = f"Column {quote(column)} has the units {listing(used)}, which cannot all be converted to {target}."
        raise InputError(text, "time_unit")
    factors = [factor(unit or "", target) or np.nan for unit in units]
    return np.array([*factors, np.nan])[codes], target


def _which_unit(column: str, labels: list[str], used: list[str], selection: Selection) -> AmbiguityError:
    """The error for `used` units with no conversion, such as km and hours, with an offer to keep the rows of each."""
    offers: Offers = {}
    for unit in used:
        filters = [Filter(column, label) for label in labels if unit_named(label) == unit]
        offers[f"Keep the rows in {unit}"] = {"where": (*selection.where, *filters)}
    found = f"Column {quote(column)} has the units {listing(used)}, which cannot all be converted to one."
    return AmbiguityError(f"{found} Keep the rows of one of them.", "where", offers=offers)


def currencies_beside(table: Table, column: str, wanted: Flags) -> Counter[str]:
    """The number of `wanted` rows in each currency, going by a nearby currency column or else by the cells' formats."""

    def holds_currencies(name: str, cells: list[str]) -> bool:
        if says(name, "currency"):
            return not any(map(str.isdigit, "".join(cells))) and all(len(cell) < 20 for cell in cells)
        return all(_CURRENCY.fullmatch(cell) and cell not in ("Ft", "ft", "FT", "RM", "\\") for cell in cells)

    counts: Counter[str] = Counter()
    if not says(column, "own_currency") and (found := _companion(table, column, holds_currencies)):
        labels = table.labels(found)
        rows = np.bincount(labels.codes[wanted], minlength=len(labels.keys)).tolist()
        for name, count in zip(labels.first_names(_MOST_LABELS), rows, strict=False):
            if name != BLANK and not is_placeholder(name):
                counts[currency_sign(name)] += count
    else:
        for sign, places in table.formatted_currencies(column).items():
            counts[sign] += int(np.count_nonzero(wanted[places]))
    return +counts


def is_cost(table: Table, column: str, selection: Selection) -> bool:
    """Whether the column is read as money: by the kind of data, or else by its heading."""
    if selection.kind in (None, "history"):
        return says(f"{column} {table.unit(column) or ''}", "cost")
    return selection.kind == "cost"


def _companion(table: Table, column: str, fits: Callable[[str, list[str]], bool]) -> str | None:
    """The nearest other column whose name and sampled cells pass `fits`, or None. A tie goes to the right."""
    near = table.near(column, 30)
    for name in sorted(near, key=lambda name: abs(near.index(name) - near.index(column) - 0.25))[1:]:
        cells = [cell for cell in table.sample(name, 30) if not is_placeholder(cell)]
        if cells and fits(name, cells):
            return name
    return None
