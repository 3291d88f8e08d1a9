"""Dates and times of day as seconds, with the order of day, month and year decided for all of them together."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import Literal

import numpy as np

from ...arrays import Floats
from ...data.kinds import ROLES
from ...errors import InputError
from ...lexicon import terms
from ...units import DAY, HOUR, MINUTE
from ..messages import AmbiguityError
from . import arrow
from .shapes import Batch, batches

DateOrder = Literal["day-first", "month-first", "year-first"]
DATE_ORDERS = ROLES["date_order"].choices

_MANY_ROWS = 20_000
_YEARS_AHEAD = 10  # a year of two digits may be that of planned work, but any later one is of the last century
_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {name: number for number, month in enumerate(_MONTH_NAMES.split(), 1) for name in terms(month)}
_NAME = rf"(?P<name>{'|'.join(MONTHS)})\.?"
_DAY = r"(?P<day>99?)(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>9999|99)"
_CLOCK = (
    r"(?P<hour>99?){colon}(?P<minute>99)(?:{colon}(?P<second>99(?:[.,]9+)?))? ?(?:(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?(?P<sign>[+-])(?P<zone_hour>99)(?::?(?P<zone_minute>99))?)?"
)
_TIME = _CLOCK.format(colon=":")
_DATES = (
    r"(?P<year>9999)[-/.年](?P<month>99?)[-/.月](?P<day>99?)日?",
    rf"(?P<former>99?)(?P<gap>[-/]|\. ?)(?P<latter>99?)(?P=gap){_YEAR}",
    rf"{_DAY}\.?[-/ ]?{_NAME}[-/, ]*{_YEAR}",
    rf"{_NAME}[-/ ]{_DAY}[-/, ]+{_YEAR}",
    rf"(?P<year>9999)[-/., ]+{_NAME}[-/ ]*{_DAY}",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+)?"
_COMPACT = r" *(?P<year>9999)(?P<month>99)(?P<day>99)(?P<compact>)"
_PATTERNS = (
    *(rf" *{_WEEKDAY}{form}(?:(?:T|,? +){_TIME})? *" for form in _DATES),
    rf" *{_TIME} *",
    rf"{_COMPACT}(?:\.9|[T ]?{_CLOCK.format(colon=':?')})? *",
)


@lru_cache(maxsize=4096)
def match_datetime(shape: str) -> re.Match[str] | None:
    """The match of a cell's shape (its text with each digit as 9) against the known forms of date and time, or None."""
    if "9" not in shape or len(shape) > 80:
        return None
    return next(filter(None, (re.fullmatch(pattern, shape, re.IGNORECASE) for pattern in _PATTERNS)), None)


def has_date(match: re.Match[str] | None) -> bool:
    """Whether a result of `match_datetime` has a day in it, and is not only a time of day."""
    return match is not None and "year" in match.re.groupindex


def read_datetimes(columns: Sequence[arrow.Column], order: DateOrder | None) -> tuple[list[Floats], DateOrder | None]:
    """Seconds since 1970 for each column (NaN for no date or time), and the date order if any cell needed one.

    `order` says how to read 01/02/24; if None, it is inferred, or `AmbiguityError` is raised. The first column is read
    as written, whatever its time zone. The others are put in the first one's zone, row by row, so that the time from a
    start to its end is true.
    """
    columns, rows = zip(*map(_distinct, columns), strict=True)
    matched = [
        [(batch, match) for batch in batches(column) if (match := match_datetime(batch.shape))] for column in columns
    ]
    if not _are_dates([pair for pairs in matched for pair in pairs if "compact" in pair[1].re.groupindex]):
        matched = [[pair for pair in pairs if "compact" not in pair[1].re.groupindex] for pairs in matched]
    # Among dates, a bare time of day is not comparable.
    dated = [[(batch, match) for batch, match in pairs if has_date(match)] for pairs in matched]
    if any(dated):
        matched = dated
    every = [pair for pairs in matched for pair in pairs]
    if len({bool(match["zone"]) for _, match in every if match["hour"]}) > 1:
        raise InputError("Some start and end times have a time zone and some have none: write them all one way.")
    unordered = [(batch, match) for batch, match in every if "former" in match.re.groupindex]
    if not unordered:
        order = None
    elif not order or (order == "year-first" and any(len(match["year"]) == 4 for _, match in unordered)):
        order = _decide_order(unordered)
    results = []
    for column, places, pairs in zip(columns, rows, matched, strict=True):
        seconds = np.full(len(column), np.nan)
        for batch, match in pairs:
            seconds[batch.rows] = _days(batch, match, order) * DAY + _time_of_day(batch, match)
        results.append(seconds[places])
    if len(columns) > 1 and any(match["zone"] for _, match in every):
        zones = [
            _zone_offsets(len(column), pairs)[places]
            for column, places, pairs in zip(columns, rows, matched, strict=True)
        ]
        for seconds, zone in zip(results[1:], zones[1:], strict=True):
            seconds += np.nan_to_num(zones[0] - zone)
    return results, order


def _distinct(column: arrow.Column) -> tuple[arrow.Column, arrow.Offsets | slice]:
    """The column's distinct cells and each row's index into them, so that a repeated date is parsed only once.

    A short column, or one with few repeats, is returned whole, with a slice of all its rows.
    """
    if len(column) < _MANY_ROWS or len(column[:_MANY_ROWS].unique()) > _MANY_ROWS / 2:
        return column, slice(None)
    places, distinct = arrow.encoded(column)
    return arrow.join([distinct]), places


def _are_dates(compact: list[tuple[Batch, re.Match[str]]]) -> bool:
    """Whether numbers such as 20240128 are dates: they are if over four in five of them are valid ones.

    00000000 and 99991231, which exports write for no date, are not counted.
    """
    dates = numbers = 0
    for batch, match in compact:
        year = batch.numbers(match.span("year"))
        dates += int(np.count_nonzero(~np.isnan(_days(batch, match, None)) & (year < 2100)))
        numbers += int(np.count_nonzero((year > 0) & (year < 9999)))
    return dates > 0.8 * numbers


def _decide_order(unordered: list[tuple[Batch, re.Match[str]]]) -> DateOrder:
    """The order of day, month and year in dates such as 01/02/24. Raises `AmbiguityError` if they do not settle it."""
    former, latter, last = (
        np.concatenate([batch.numbers(match.span(name)) for batch, match in unordered])
        for name in ("former", "latter", "year")
    )
    this_year = date.today().year
    if all(len(match["former"]) == 2 for _, match in unordered) and ((latter <= 12) & (last >= 1) & (last <= 31)).all():
        # Records do not end in the future, and they span fewer years than a month has days.
        is_narrower = np.ptp(_full_year(former)) < np.ptp(last)
        if (former > 31).any() or (is_narrower and _full_year(former).max() <= this_year + 1 < 2000 + last.max()):
            return "year-first"
        if is_narrower and len(np.unique(former)) > 1:
            raise AmbiguityError("The dates could have the year first or last: choose.", "date_order", DATE_ORDERS)
    day_first = ((former > 12) & (former <= 31) & (latter <= 12)).any()
    month_first = ((latter > 12) & (latter <= 31) & (former <= 12)).any()
    if day_first != month_first or (former == latter).all():
        return "month-first" if month_first else "day-first"
    cause = "Some dates have the day first and some the month" if day_first else "The dates could be read either way"
    raise AmbiguityError(f"{cause}: choose day-first or month-first.", "date_order", DATE_ORDERS[:2])


def _full_year(two_digits: Floats) -> Floats:
    """Years of two digits with their century."""
    return two_digits + np.where(2000 + two_digits > date.today().year + _YEARS_AHEAD, 1900, 2000)


def _days(batch: Batch, match: re.Match[str], order: DateOrder | None) -> Floats:
    """Days since 1970 for cells of one shape, NaN where the date does not exist, and 0 for a bare time of day."""
    fields = match.re.groupindex
    if not has_date(match):
        return np.zeros(len(batch))
    year = batch.numbers(match.span("year"))
    if "former" in fields:
        day, month = (batch.numbers(match.span(name)) for name in ("former", "latter"))
        if order == "month-first":
            day, month = month, day
        elif order == "year-first":
            day, year = year, day
    elif "name" in fields:
        day, month = batch.numbers(match.span("day")), np.full(len(batch), MONTHS.get(match["name"].lower(), 0.0))
    else:
        day, month = batch.numbers(match.span("day")), batch.numbers(match.span("month"))
    if len(match["year"]) == 2:
        year = _full_year(year)
    months = ((year - 1970) * 12 + month - 1).astype(np.int64)
    first, following = ((months + step).astype("M8[M]").astype("M8[D]").astype(np.int64) for step in (0, 1))
    # Databases write the years 1, 1753, 1900 and 9999 for "no date".
    valid = (year > 1900) & (year < 9999) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    return np.where(valid, first + day - 1, np.nan)


def _time_of_day(batch: Batch, match: re.Match[str]) -> Floats:
    """Seconds since midnight for cells of one shape, as written, and NaN for a time such as 25:70."""
    hour, minute, second = (batch.numbers(match.span(name), ".,") for name in ("hour", "minute", "second"))
    valid = (hour <= (12 if match["half"] else 24)) & (minute < 60) & (second < 61)
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].lower() == "p" else 0)
    return np.where(valid, hour * HOUR + minute * MINUTE + second, np.nan)


def _zone_offsets(cells: int, matched: list[tuple[Batch, re.Match[str]]]) -> Floats:
    """For each cell, the seconds by which its time zone is ahead of UTC, or NaN if it names none."""
    offsets = np.full(cells, np.nan)
    for batch, match in matched:
        if match["zone"]:
            hours, minutes = (batch.numbers(match.span(name)) for name in ("zone_hour", "zone_minute"))
            offsets[batch.rows] = (hours * HOUR + minutes * MINUTE) * (-1 if match["sign"] == "-" else 1)
    return offsets
