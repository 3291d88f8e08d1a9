"""Which of several columns of dates gives the day of the work, and which the return to service.

Headings rank them first. The dates themselves then expose a day of entry, which heaps up on the days when someone typed
orders in, or trails the work by weeks.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...caching import remembered
from ...cautions import Caution
from ...errors import InputError
from ...lexicon import is_term, says, words
from ...units import DAY
from ..cells import arrow
from ..cells.dates import read_datetimes
from ..messages import Offers, Quoted, shorten
from ..records.datetimes import SERIAL_1970, SERIAL_DATES, day
from ..records.joined import CALENDAR_PARTS
from ..tables.table import Table
from .values import sampled_numbers

_SAMPLED_ROWS, _FEWEST_ROWS, _MOST_COMPARED = 1000, 20, 6
_HEAP = 0.2  # of the rows, on one day
_LONG_LAG = 30  # days
_NEARLY_ALL = 0.98


def ranked_dates(table: Table, names: Sequence[str]) -> list[str]:
    """These columns of dates, with the likeliest day of the work first."""

    def by_heading(name: str) -> tuple[bool, ...]:
        return says(name, "not_yet"), says(name, "typed_in"), says(name, "job_ended"), not says(name, "job_arose")

    ranked = sorted(names, key=by_heading)
    if len(ranked) < 2:
        return ranked
    first = _sampled_days(table, ranked[0])
    for rival in ranked[1:_MOST_COMPARED]:
        if not says(rival, "not_yet") and _is_coarser(first, _sampled_days(table, rival)):
            return [rival, *(name for name in ranked if name != rival)]
    return ranked


def is_plainly_the_day_of_work(table: Table, column: str) -> bool:
    """Whether neither the heading nor a heap of rows on one day suggests some other date."""
    return not says(column, "not_yet", "typed_in", "job_ended") and _heap(_sampled_days(table, column))[1] <= _HEAP


def date_in_parts(table: Table, names: Sequence[str]) -> str | None:
    """The joined name, such as "Year+Month+Day", if these columns hold a date in three."""
    parts = []
    for entry in CALENDAR_PARTS:
        whole = [name for name in names if is_term(words(name), entry)]
        found = whole or [name for name in names if says(name, entry) and not says(name, "model_year", "in_service")]
        if len(found) != 1:
            return None
        parts += found
    years, days = sampled_numbers(table, parts[0]), sampled_numbers(table, parts[2])
    return "+".join(parts) if np.median(years) > 1900 and 0 < np.median(days) <= 31 else None


def holds_day_numbers(table: Table, column: str) -> bool:
    """Whether its numbers could all be a spreadsheet's day numbers, and its heading names no meter."""
    numbers = sampled_numbers(table, column)
    numbers = numbers[numbers != 0]
    in_range = len(numbers) > 0 and numbers.min() >= SERIAL_DATES[0] and numbers.max() < SERIAL_DATES[1]
    return bool(in_range) and not says(column, "meter", "usage", "reading", "cost")


def return_column(table: Table, outage: str, names: Sequence[str]) -> str | None:
    """The column of returns to service: the first of `names` whose dates nearly all fall on or after `outage`'s.

    `outage` is the column of dates on which units went down. The result is None if no column suits.
    """
    outages = _sampled_days(table, outage)
    for name in names[:_MOST_COMPARED]:
        downtimes = _known(_sampled_days(table, name) - np.floor(outages))
        if 2 * len(downtimes) > len(outages) and np.mean(downtimes >= 0) >= _NEARLY_ALL:
            return name
    return None


def doubt_date(table: Table, chosen: str, rivals: Sequence[str]) -> tuple[list[str], Offers]:
    """A caution and any offer if the `chosen` column seems to date the typing in of orders, and not the work.

    The offer is to take one of `rivals`, the other columns of dates, if one looks better.
    """
    days = _sampled_days(table, chosen)
    for rival in rivals[:_MOST_COMPARED]:
        others = _sampled_days(table, rival)
        lags = _known(days - others)
        if says(rival, "not_yet") or len(lags) < _FEWEST_ROWS:
            continue
        if _is_coarser(days, others):
            template = "The dates in {column} fall on far fewer days than those in {rival}."
        elif np.median(lags) > _LONG_LAG and _distinct(others) > 0.7 * _distinct(days):
            template = "The dates in {column} are mostly over a month later than those in {rival}."
        else:
            continue
        template += " If {rival} is the day of the work, take that as the date."
        caution = Caution(template, "date_column", code="rival-date", column=Quoted(chosen), rival=Quoted(rival))
        return [caution], {f"Take the dates from {shorten(rival)}": {"date_column": rival}}
    heap, share = _heap(days)
    if share > _HEAP and _distinct(days) >= _FEWEST_ROWS:
        template = (
            "About {share:.0%} of the rows are dated {day} in {column}. If that is when old orders were typed in, "
            "start the records after it."
        )
        return [Caution(template, "since", code="heaped-dates", share=share, day=day(heap), column=Quoted(chosen))], {}
    return [], {}


@remembered
def _sampled_days(table: Table, column: str) -> Floats:
    """The column's dates as days since 1970, on sampled rows that are the same for every column.

    All are NaN if the dates cannot be read without asking the user.
    """
    cells = arrow.pick(table.texts(column), table.sampled_rows(_SAMPLED_ROWS))
    cells = arrow.join([cells.combine_chunks()])  # each chunk would be parsed apart
    try:
        (seconds,), _ = read_datetimes([cells], None)
    except InputError:
        return np.full(len(cells), np.nan)
    if np.isnan(seconds).all() and holds_day_numbers(table, column):
        numbers = sampled_numbers(table, column, _SAMPLED_ROWS)
        return np.where(numbers > 0, numbers - SERIAL_1970, np.nan)
    return seconds / DAY


def _is_coarser(days: Floats, others: Floats) -> bool:
    """Whether `days` heap up, or take few values, where the `others` do not."""
    if min(len(_known(days)), len(_known(others))) < _FEWEST_ROWS or len(_known(others)) < 0.8 * len(_known(days)):
        return False
    is_heaped = _heap(days)[1] > max(_HEAP, 3 * _heap(others)[1])
    return is_heaped or 3 * _distinct(days) < _distinct(others)


def _heap(days: Floats) -> tuple[float, float]:
    """The commonest day, and its share of the dates."""
    distinct, rows = np.unique(np.floor(_known(days)), return_counts=True)
    if not len(rows):
        return 0.0, 0.0
    return float(distinct[rows.argmax()]), float(rows.max() / rows.sum())


def _distinct(days: Floats) -> int:
    return len(np.unique(np.floor(_known(days))))


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]
