"""Interval-censored ages, as inspections give them: `100-200` (between), `<100` (before) and `7000+` (not yet)."""

import numpy as np
import pyarrow.compute as pc

from ...arrays import Flags, Floats
from ...cautions import Caution
from ...lexicon import either
from ..cells import arrow
from ..messages import Counted, Quoted
from ..tables.table import Table
from .ledger import Ledger
from .quantities import Quantities, read_quantities
from .selection import Selection

_NO_END = r"(?i)^[\s\pZ]*(?:\+?inf(?:inity)?|∞|nan?|null|none|[-–—.*])?[\s\pZ]*$"
_NUMBER = r"(?:0|0?[.,]\d+|[1-9](?:[\d.,' \x{a0}\x{202f}]*\d)?)"
_UNIT = r"\s*(\pL*)\.?"
_LESS = rf"[<＜]=?|[≤≦⩽]|{either('below')}"
_MORE = rf"[>＞]=?|[≥≧⩾]|{either('above')}"
_TO = rf"[-–—~〜～]|\.\.\.?|…|{either('up_to')}"
# Each form has the groups: first number, second number, unit.
_FORMS = {
    "before": (rf"(?:{_LESS})\s*({_NUMBER})(){_UNIT}", rf"({_NUMBER})(){_UNIT}\s*(?:{either('or_less')})"),
    "after": (
        rf"(?:{_MORE})\s*({_NUMBER})(){_UNIT}",
        rf"({_NUMBER})(){_UNIT}\s*(?:[+＋]|{either('or_more')})",
        rf"({_NUMBER})()\s*[+＋]{_UNIT}",
    ),
    "between": (
        rf"({_NUMBER})\s*(?:{_TO})\s*({_NUMBER}){_UNIT}",
        rf"[(\[]\s*({_NUMBER})\s*[,;]\s+({_NUMBER})\s*[)\]]{_UNIT}",
        rf"[(\[]\s*([\d.]+)[,;]([\d.]+)\s*\]{_UNIT}",
    ),
}
_PATTERNS = {form: [rf"(?i)^\s*{pattern}\s*$" for pattern in patterns] for form, patterns in _FORMS.items()}
_EVERY = [pattern for patterns in _PATTERNS.values() for pattern in patterns]


def bounded_rows(table: Table, column: str, read: Quantities) -> Flags:
    """The rows whose cell is a bound in place of a number."""
    rows = np.flatnonzero(np.isnan(read.values) & ~read.blank)
    is_bound = np.zeros(table.row_count, np.bool_)
    is_bound[rows] = has_form(arrow.pick(table.texts(column), rows))
    return is_bound


def skipped_bounds_note(table: Table, column: str, rows: Flags) -> Caution:
    """The caution that `rows` were skipped for holding a bound, such as `<100`, in place of a value."""
    example = table.texts(column)[int(np.argmax(rows))].as_py()
    return Caution(
        "Skipped {rows} with a bound such as {example} in place of a value. "
        "If those are the largest or the smallest, the answer is biased: give their values.",
        code="skipped-bounds",
        rows=Counted(np.count_nonzero(rows)),
        example=Quoted(example),
    )


def read_bounded(table: Table, column: str, selection: Selection, ledger: Ledger) -> Quantities:
    """Reads a column in which some cells are bounds, such as `100-200`, `<100` or `7000+`.

    The result's `values` are the lower ends and `upper` the upper ends (infinite if there is none). `running` flags the
    cells like `7000+`, and `failed` those with an upper end.
    """
    texts = table.texts(column)
    read = read_quantities(table, column, selection, ledger.kept, ends(texts, 1))
    before, between = has_form(texts, "before"), has_form(texts, "between")
    read.upper = np.where(before, read.values, np.inf)
    if between.any():
        seconds = read_quantities(table, column, selection, ledger.kept, ends(texts, 2)).values
        read.upper[between] = seconds[between]
    read.values[before & (read.upper > 0)] = 0
    read.values[~(read.upper > read.values)] = np.nan  # such as 2024-01
    read.running = has_form(texts, "after")
    read.failed = before | between
    return read


def add_upper_ends(table: Table, column: str, selection: Selection, read: Quantities, ledger: Ledger) -> None:
    """Sets in `read` each row's upper end from `column`: the age by which the failure had happened.

    A blank lower end is 0. A blank upper end is still running, unless an event column says otherwise. Rows whose upper
    end is no number, or is below the lower, are skipped in the ledger.
    """
    upper = read_quantities(table, column, selection, ledger.kept)
    is_open = arrow.matches(table.texts(column), _NO_END)
    from_new = arrow.matches(table.texts(selection.column or ""), _NO_END) & ~is_open
    read.values[from_new], read.blank[from_new] = 0, False
    ledger.skip(np.isnan(upper.values) & ~is_open, "upper end is not a number", column)
    ledger.skip(upper.values < read.values, "upper end is below the value", column)
    is_interval = upper.values > read.values
    bounds: Floats = np.full(table.row_count, np.inf) if read.upper is None else read.upper
    read.upper = np.where(is_interval, upper.values, bounds)
    read.failed = read.upper < np.inf
    if not selection.event_column:
        read.running = is_open & ~read.failed
    read.notes += upper.notes


def has_form(texts: arrow.Column, *forms: str) -> Flags:
    """Whether each cell is a bound in one of `forms` ("before", "after", "between"), or by default in any of them."""
    patterns = [pattern for form in forms or _PATTERNS for pattern in _PATTERNS[form]]
    return arrow.matches(texts, "|".join(patterns))


def ends(texts: arrow.Column, which: int) -> arrow.Column:
    """The column with each bound reduced to its first (1) or second (2) number, and its unit."""
    for pattern in _EVERY:
        texts = pc.replace_substring_regex(texts, arrow.quick(pattern), rf"\{which} \3")
    return texts
