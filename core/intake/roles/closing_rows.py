"""Closing rows, which give a unit's age or date when its records end and are no repairs.

They are known by their word, such as "End", or under any code by their place: each unit has one, and it is its last.
"""

import numpy as np

from ...arrays import Flags, Floats
from ...errors import InputError
from ...lexicon import is_term, says
from ..cells import arrow
from ..records.datetimes import read_dates
from ..records.histories.roster import extremes
from ..records.quantities import read_quantities
from ..records.selection import Selection
from ..tables.table import Table
from .job_kinds import has_few_values

_FEWEST_UNITS = 4
_SCREENED_ROWS = 2000
_MOST = 0.8  # of the units have a closing row


def values_beside_closing_rows(table: Table, column: str, selection: Selection) -> tuple[str, ...]:
    """The column's values that mean a repair, if one other value marks the end of each unit's records. Else empty."""
    if not selection.asset_column or says(column, "person") or not has_few_values(table, column):
        return ()
    labels, names = table.labels(column), table.distinct(column)
    for code, name in enumerate(names):
        rows = labels.codes == code
        if _names_a_unit_twice(table, selection.asset_column, rows):
            continue
        count, unit_count = np.count_nonzero(rows), len(table.labels(selection.asset_column).keys)
        is_common = unit_count >= _FEWEST_UNITS and _MOST * unit_count <= count <= table.row_count / 3
        if (is_common or is_term(name, "no_repair")) and _close_their_units(table, selection, rows):
            return tuple(other for other in names if other != name)
    return ()


def _names_a_unit_twice(table: Table, asset_column: str, rows: Flags) -> bool:
    """Whether any unit's name occurs twice among the first 2,000 of the flagged `rows`."""
    first = np.flatnonzero(rows)[:_SCREENED_ROWS]
    return len(arrow.pick(table.texts(asset_column), first).unique()) < len(first)


def _close_their_units(table: Table, selection: Selection, rows: Flags) -> bool:
    """Whether each of these rows is the last of a unit of its own, and none has a bill."""
    units = table.labels(selection.asset_column or "").codes.astype(np.intp)
    if np.bincount(units[rows]).max() > 1:
        return False
    try:
        moments = _moments(table, selection)
        if (
            selection.column
            and (read_quantities(table, selection.column, Selection("cost"), rows).values[rows] > 0).any()
        ):
            return False
    except InputError:  # the reading itself will say what is wrong
        return False
    last = extremes(moments, units, units.max() + 1)[1]
    return bool((moments[rows] == last[units[rows]]).all())


def _moments(table: Table, selection: Selection) -> Floats:
    """Each row's age, or else its date."""
    if selection.age_column:
        return read_quantities(
            table, selection.age_column, Selection("lifetime"), np.ones(table.row_count, bool)
        ).values
    (seconds,), _ = read_dates(table, [selection.date_column or ""], selection)
    return seconds
