"""The day and time at which each job gave its unit back to service, and the downtime that follows from it."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Flags, Floats, Integers
from ....cautions import Caution
from ....errors import InputError
from ....units import DAY
from ...messages import Counted, Quoted, caution_if, quote
from ...tables.table import Table
from ..datetimes import cells_like
from ..intervals import NO_END
from .roster import extremes

_MANY = 0.05  # of the rows


@dataclass(frozen=True)
class Returns:
    """When each row's job gave its unit back to service, and the downtime. Dates are in days since 1970."""

    column: str
    datetimes: Floats  # NaN where the return is not known, or has not come
    downtime: Floats  # in days
    still_down: Flags
    backwards: Flags  # the return comes before the outage
    notes: list[str]


def read_returns(
    table: Table, column: str, outages: Floats, returns: Floats, units: Integers, usable: Flags
) -> Returns:
    """Each row's return to service and downtime, from the dates of `outages` and `returns` in days since 1970.

    A blank in `column` is still down, unless a later job of that unit has its return. A return before its outage is
    flagged and taken as unknown. Only the `usable` rows are checked for either.
    """
    dated = usable & ~np.isnan(outages)
    known = returns[dated & ~np.isnan(returns)]
    if not len(known):
        example = next(iter(table.sample(column, 20)), "")
        raise InputError(f"Column {quote(column)} holds no dates of return: it has {quote(example)}.", "end_column")
    notes: list[str] = []
    if not (known % 1).any() and (outages[dated] % 1).any():
        # Without its time of day, a return on the day of the outage would seem to come first.
        returns = np.where(returns == np.floor(outages), outages, returns)
        notes.append(f"{quote(column)} has no times of day, so each return counts from the start of its day.")
    backwards = dated & (returns < outages)
    returns = np.where(backwards, np.nan, returns)
    is_blank = cells_like(table, column, dated & np.isnan(returns) & ~backwards, NO_END)
    last_finished = extremes(np.where(dated & ~np.isnan(returns), outages, np.nan), units, units.max() + 1)[1]
    still_down = is_blank & ~(last_finished[units] > outages)
    if backwards.any():
        notes.append(_backwards_note(table, column, backwards, dated))
    return Returns(column, returns, np.round((returns - outages) * DAY, 3) / DAY, still_down, backwards, notes)


def _backwards_note(table: Table, column: str, backwards: Flags, dated: Flags) -> str:
    rows = np.flatnonzero(backwards)
    template = "Skipped {rows} whose return in {column} comes before the outage, first on line {line}."
    line = table.grid.line(int(rows[0]))
    caution = Caution(
        template, "end_column", code="return-before-outage", rows=Counted(len(rows)), column=Quoted(column), line=line
    )
    return caution_if(len(rows) > _MANY * np.count_nonzero(dated), caution)
