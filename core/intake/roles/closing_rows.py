"""Closing rows, which give a unit's age or date when its records end and are no repairs.

They are known by their word, such as "End", or under any code by their place: each unit has one, and it is its last.
"""

import numpy as np

from ...arrays import Flags, Floats
from ...errors import InputError
from ...lexicon import is_term
from ..records.datetimes import read_dates
from ..records.histories.roster import extremes
from ..records.quantities import read_quantities
from ..records.selection import Selection
from ..tables.table import Table
from .job_kinds import has_few_values

_FEWEST_UNITS = 4
_MOST = 0.8  # of the units have a closing row


def values_beside_closing_rows(table: Table, column: str, selection: Selection) -> tuple[str, ...]:
    """The column's other values, if one of its values marks the closing rows. Otherwise nothing."""
    if not selection.asset_column or not has_few_values(table, column):
        return ()
    labels, units = table.labels(column), table.labels(selection.asset_column)
    names, unit_count = table.distinct(column), len(units.keys)
    for code, count in enumerate(np.bincount(labels.codes).tolist()):
        is_worded = is_term(names[code], "no_repair")
        is_common = unit_count >= _FEWEST_UNITS and count >= _MOST * unit_count and 3 * count <= table.row_count
        if (
            count <= unit_count
            and (is_worded or is_common)
            and _close_their_units(table, selection, labels.codes == code)
        ):
            return tuple(name for name in names if name != names[code])
    return ()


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
