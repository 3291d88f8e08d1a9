"""The days that the records cover, and the stray rows that can stretch them."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from ....arrays import Flags, Floats, Integers
from ....cautions import Caution, Weight
from ....errors import InputError
from ....units import DAY
from ...messages import Counted, Offers, quote
from ...tables.table import Table
from ..datetimes import blank_cells, day, day_number, read_dates
from ..selection import Selection
from .returns import Returns, read_returns
from .roster import extremes

_FEW_ROWS, _FEW_SHARE = 3, 0.005
_MOST_STATUSES = 20
_OVERLAP = 31  # days by which scheduled orders may start before the last of the others
_USUAL_GAPS, _FEWEST_GAPS = 50, 5
_LONG_SILENCE, _SHORTEST_SILENCE = 15, 14  # in usual gaps, and in days


@dataclass
class Period:
    """The first and last day of the records, and each row's date. Days are counted from 1970."""

    column: str
    datetimes: Floats  # of every row, with the time of day as a fraction; NaN if it has no date
    since: float
    as_of: float
    faults: list[tuple[Flags, str, str]]  # rows without a date: why, and the column
    pending: Flags  # rows of work that is not yet done
    returns: Returns | None
    notes: list[str] = field(default_factory=list)
    offers: Offers = field(default_factory=dict)

    @property
    def early(self) -> Flags:
        """The rows dated before the records start."""
        return self.datetimes < self.since

    @property
    def late(self) -> Flags:
        """The rows dated after the records end."""
        return self.datetimes >= self.as_of + 1

    @property
    def outside(self) -> list[tuple[Flags, str, str]]:
        """The rows that the period does not hold, each set with its reason and its column."""
        return [
            *self.faults,
            (self.early, "before the records start", self.column),
            (self.late, "after the records end", self.column),
        ]


def read_period(table: Table, selection: Selection, units: Integers, usable: Flags, wanted: Flags) -> Period:
    """The `Period` of the records: their first and last day, each row's date, and any returns to service.

    `units` gives each row's unit, and only the `usable` rows set the first and last day. The selection's filters are
    those on the kind of job, and the `wanted` rows pass them.
    """
    column = selection.date_column or ""
    columns = [column, selection.end_column] if selection.end_column else [column]
    (seconds, *ends), notes = read_dates(table, columns, selection)
    datetimes, undated = seconds / DAY, np.isnan(seconds)
    pending = _pending(table, selection, datetimes, wanted & usable & ~undated)
    days, rows = _rows_by_day(datetimes[usable & ~undated & ~pending])
    if not len(days) or not days.any():  # bare times of day all fall on day 0
        example = next(iter(table.sample(column, 20)), "")
        raise InputError(f"Column {quote(column)} holds no dates: it has {quote(example)}.", "date_column")
    since = day_number(selection.since) if selection.since else days[0]
    as_of = day_number(selection.as_of) if selection.as_of else days[-1]
    if not ((days >= since) & (days <= as_of)).any():
        raise InputError(
            f"No row lies from {day(since)} to {day(as_of)}: the file runs from {day(days[0])} to {day(days[-1])}.",
            *(name for name in ("since", "as_of") if getattr(selection, name)),
        )
    faults = [(blank_cells(table, column, undated), "blank date", column), (undated, "not a date", column)]
    returns = None
    if selection.end_column:
        returns = read_returns(table, selection.end_column, datetimes, ends[0] / DAY, units, usable & wanted)
        faults.append((returns.backwards, "returns before its outage", returns.column))
        notes += returns.notes
    period = Period(column, datetimes, float(since), float(as_of), faults, pending, returns, notes)
    if not selection.since and (strays := _strays(-days[::-1], rows[::-1])):
        _doubt(period, "since", "start", since, days[strays], int(rows[:strays].sum()))
    ahead = int(np.count_nonzero(days > day_number(date.today()) + 1)) % len(days)  # unless all are in the future
    if not selection.as_of and (strays := max(_strays(days, rows), ahead)):
        _doubt(period, "as_of", "end", as_of, days[-strays - 1], int(rows[-strays:].sum()))
    if as_of > days[-1] and _is_long(as_of - days[-1], days):
        template = (
            "The records were said to end on {as_of}, but the last row is from {last}. "
            "Units count as free of repairs since then, or as retired."
        )
        period.notes.append(Caution(template, "as_of", code="silent-end", as_of=day(as_of), last=day(days[-1])))
    return period


def _rows_by_day(datetimes: Floats) -> tuple[Floats, Integers]:
    first = np.floor(datetimes.min(initial=0))
    rows = np.bincount((datetimes - first).astype(np.intp))
    return first + np.flatnonzero(rows), rows[rows > 0]


def _pending(table: Table, selection: Selection, datetimes: Floats, kept: Flags) -> Flags:
    """The orders that are only scheduled: those of a filtered-out status whose rows all follow the other rows.

    They lie in the future, and must not move the end of the records.
    """
    pending = np.zeros(table.row_count, np.bool_)
    if not kept.any():
        return pending
    for column in {test.column for test in selection.where if test.operator in ("=", "!=")}:
        labels = table.labels(column)
        if len(labels.keys) > _MOST_STATUSES:
            continue
        firsts, lasts = extremes(datetimes, labels.codes.astype(np.intp), len(labels.keys))
        is_later = firsts > datetimes[kept].max()
        # If a rare kind is kept, any other may begin after it. Then the remaining kinds run on beside that one.
        is_later &= firsts > np.nanmax(lasts[~is_later]) - _OVERLAP
        if 2 * np.count_nonzero(is_later[labels.codes]) < table.row_count:
            pending |= is_later[labels.codes]
    return pending


def _strays(days: Floats, rows: Integers) -> int:
    """The number of dates at the end of `days` that look like strays: they follow a long gap and have few rows in all.

    `days` are the distinct dates in rising order, and `rows` is the number of rows on each.
    """
    few = max(_FEW_ROWS, _FEW_SHARE * rows.sum())
    most = int(np.searchsorted(np.cumsum(rows[::-1]), few, side="right"))
    for count in range(min(most, len(days) - 1), 0, -1):
        if _is_long(days[-count] - days[-count - 1], days[:-count]):
            return count
    return 0


def _is_long(silence: float, days_before: Floats) -> bool:
    gaps = np.diff(days_before[-_USUAL_GAPS:])
    return len(gaps) >= _FEWEST_GAPS and silence > max(_LONG_SILENCE * float(gaps.mean()), _SHORTEST_SILENCE)


def _doubt(period: Period, option: str, verb: str, taken: float, likelier: float, rows: int) -> None:
    harm, weight = "Ages or rates may be off.", Weight.READING
    if option == "as_of":
        harm, weight = "Units may wrongly look retired, and forecasts be far too low.", Weight.NOT_REPAIRS
    template = "The records {verb} on {taken} only because of {rows}: the others {verb} on {likelier}. " + harm
    strays = Counted(rows, "stray row")
    fields = {"verb": verb, "taken": day(taken), "rows": strays, "likelier": day(likelier)}
    period.notes.append(Caution(template, option, code="stray-dates", weight=weight, **fields))
    period.offers[f"{verb.capitalize()} the records on {day(likelier)}"] = {option: day(likelier)}
