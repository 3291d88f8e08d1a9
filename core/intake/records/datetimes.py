"""Columns of dates as seconds since 1970, also where they lost their format or have their time in another column."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from ...arrays import Flags, Floats
from ...cautions import Caution
from ...lexicon import pattern, says, words
from ...sentences import Sentence
from ...units import DAY, HOUR, MINUTE, YEAR
from ..cells import arrow
from ..cells.dates import has_date, match_datetime, read_datetimes
from ..cells.shapes import shape_of
from ..cells.vocabulary import is_placeholder
from ..messages import Counted, Quoted, quote
from ..tables.table import Table
from .numbers import read_numbers
from .selection import Selection

_EPOCH = date(1970, 1, 1)
SERIAL_DATES = (32874, 54789)  # 1990 to 2050
SERIAL_1970 = 25569
_YEAR_FIRST = r"^\s*\d{4}-"  # as a workbook's dates are written
_FEWEST_SWAPPED = 5
_NEAR_1970 = 5 * YEAR
_NAMES_1970 = r"19(?:69|70)|[-/. ](?:69|70)\b"  # and no bare time of day, which also falls on day 0
_REACH = 4  # columns between a date and its time


def day(number: float) -> date:
    """The date that is this many days after 1970-01-01."""
    return _EPOCH + timedelta(days=int(number))


def day_number(when: date) -> int:
    """The days from 1970-01-01 to this date."""
    return (when - _EPOCH).days


def read_dates(table: Table, columns: Sequence[str], selection: Selection) -> tuple[list[Floats], list[str]]:
    """Each column's dates as seconds since 1970, NaN where a cell is no date, and notes on how they were read.

    One order of day and month is used for all the columns.
    """
    datetimes, order = read_datetimes([table.texts(column) for column in columns], selection.date_order)
    notes: list[str] = []
    if order and not selection.date_order:
        notes.append(Sentence(f"The dates were read {order}.", "date_order"))
    if _add_day_numbers(table, columns, selection, datetimes):
        notes.append("Numbers in place of dates were read as a spreadsheet's day numbers.")
    clocks = _clock_columns(table, columns)
    for column, seconds, clock in zip(columns, datetimes, clocks, strict=True):
        notes += _mend_swapped(table, column, seconds)
        notes += _drop_placeholders(table, column, seconds)
        if clock and _are_whole_days(seconds):
            seconds += np.nan_to_num(_times_of_day(table, clock))
            notes.append(f"The time of day for {quote(column)} was taken from {quote(clock)}.")
    return datetimes, notes


def unread_clocks(table: Table, columns: Sequence[str], datetimes: Sequence[Floats]) -> list[str]:
    """A caution if these dates were read without times, although a column near them holds times of day."""
    if not all(map(_are_whole_days, datetimes)):
        return []
    near = dict.fromkeys(name for column in columns for name in table.near(column, _REACH) if name not in columns)
    clocks = [name for name in near if not says(name, "length_of_time") and _holds_times(table, name, False)]
    if not clocks:
        return []
    template = "The dates were read as whole days, but {clock} may hold times of day. To use it, join it as {joined}."
    joined = Quoted(f"{columns[0]}+{clocks[0]}")
    return [
        Caution(template, "start_column", "end_column", code="unread-times", clock=Quoted(clocks[0]), joined=joined)
    ]


def _are_whole_days(seconds: Floats) -> bool:
    known = seconds[~np.isnan(seconds)]
    return bool(known.any() and not (known % DAY).any())


def _mend_swapped(table: Table, column: str, seconds: Floats) -> list[str]:
    """Swaps back, in `seconds`, the days and months that a spreadsheet swapped. Returns a caution in a list if it did.

    A spreadsheet that expects the other order turns 02/03/2024 into the wrong date, and leaves 13/03/2024 as text. So
    the sign is that its dates all have a day of 12 or less, and its texts all a later one.
    """
    if len({bool(re.match(_YEAR_FIRST, cell)) for cell in table.sample(column) if cell[0].isdigit()}) < 2:
        return []
    known = ~np.isnan(seconds)
    stored = cells_like(table, column, known, _YEAR_FIRST)
    dates = (np.where(known, seconds, 0) // DAY).astype("M8[D]")
    months = dates.astype("M8[M]")
    days = (dates - months).astype(np.intp)  # from 0
    if stored.sum() < _FEWEST_SWAPPED or (days[stored] >= 12).any() or (days[known & ~stored] < 12).any():
        return []
    years = months.astype("M8[Y]")
    mended = (years.astype("M8[M]") + days).astype("M8[D]") + (months - years).astype(np.intp)
    shifts = np.where(stored, (mended - dates).astype(float) * DAY, 0)
    if _disorder((seconds + shifts)[known]) > 1.5 * _disorder(seconds[known]) or not shifts.any():
        return []  # the rows are in order as they stand
    seconds += shifts
    template = (
        "In {column} a spreadsheet seems to have swapped day and month wherever it could, and left the other dates as "
        "text. They were swapped back on {rows}: check line {line}, which was read as {day}."
    )
    row = int(np.flatnonzero(shifts)[0])
    caution = Caution(
        template,
        code="swapped-dates",
        column=Quoted(column),
        rows=Counted(np.count_nonzero(shifts)),
        line=table.grid.line(row),
        day=day(seconds[row] // DAY),
    )
    return [caution]


def _disorder(seconds: Floats) -> float:
    return float(np.abs(np.diff(seconds)).sum())


def _drop_placeholders(table: Table, column: str, seconds: Floats) -> list[str]:
    """Sets 1970-01-01, which databases write for "no date", to NaN in `seconds`. Returns a note in a list if it did.

    Nothing is changed if other dates lie within five years of that day.
    """
    is_near = np.abs(seconds) < _NEAR_1970
    if not is_near.any():
        return []
    is_zero = is_near & (np.abs(seconds) < DAY)
    if (is_near & ~is_zero).any() or not (is_zero := cells_like(table, column, is_zero, _NAMES_1970)).any():
        return []
    seconds[is_zero] = np.nan
    rows, line = Counted(np.count_nonzero(is_zero)), table.grid.line(int(is_zero.argmax()))
    return [f"{quote(column)} has 1970-01-01 on {rows}, first on line {line}. That was read as no date."]


def _clock_columns(table: Table, columns: Sequence[str]) -> list[str | None]:
    """For each of the date `columns`, the name of the column that holds its times of day, or None.

    If a start and an end are each followed by a column of times, no heading needs to say so.
    """
    named = [_clock_column(table, column, columns) for column in columns]
    following = [table.after(column) for column in columns]
    if len(columns) < 2 or any(named):
        return named
    are_clocks = (name and not says(name, "length_of_time") and _holds_times(table, name, False) for name in following)
    return following if all(are_clocks) else named


def is_time_of_day(table: Table, column: str) -> bool:
    """Whether `column` holds the times of day for a nearby date column, and so is no duration."""
    if not _holds_times(table, column, allow_digits=False):
        return False
    first_cells = {
        name: match_datetime(shape_of("".join(table.sample(name, 30)[:1]))) for name in table.near(column, _REACH)
    }
    dates = [name for name, match in first_cells.items() if has_date(match)]
    return any(_clock_column(table, name, dates) == column for name in dates)


def blank_cells(table: Table, column: str, among: Flags) -> Flags:
    """For each row of the table, whether it is flagged in `among` and is blank in the column."""
    return cells_like(table, column, among, r"^[\s\pZ]*$")


def cells_like(table: Table, column: str, among: Flags, pattern: str) -> Flags:
    """For each row of the table, whether it is flagged in `among` and its cell in the column matches the regex."""
    rows = np.flatnonzero(among)
    found = np.zeros(table.row_count, np.bool_)
    found[rows] = arrow.matches(arrow.pick(table.texts(column), rows), pattern)
    return found


def _add_day_numbers(table: Table, columns: Sequence[str], selection: Selection, datetimes: list[Floats]) -> bool:
    """Fills in `datetimes` (seconds since 1970) where a cell is a spreadsheet's day number, such as 45292.

    Returns whether it filled in any.
    """
    pairs = zip(columns, datetimes, strict=True)
    if says(" ".join(columns), "meter", "usage", "reading") or not any(
        cells_like(table, column, np.isnan(seconds), r"^\s*\d\d[,.]?\d{3}\b").any() for column, seconds in pairs
    ):
        return False
    days = [
        read_numbers(table, column, Selection("cost", decimal=selection.decimal), np.isnan(seconds)).values
        for column, seconds in zip(columns, datetimes, strict=True)
    ]
    numbers = np.concatenate(days)[np.isnan(np.concatenate(datetimes))]
    numbers = numbers[numbers > 0]
    if not len(numbers) or numbers.min() < SERIAL_DATES[0] or numbers.max() >= SERIAL_DATES[1]:
        return False
    for seconds, serial in zip(datetimes, days, strict=True):
        rows = np.isnan(seconds) & (serial > 0)
        seconds[rows] = np.round((serial[rows] - SERIAL_1970) * DAY, 3)
    return True


def _clock_column(table: Table, column: str, taken: Sequence[str]) -> str | None:
    """The name of the column that holds the times of day for the date `column`, or None.

    A column with a matching name is preferred, as "End time" for "End date"; otherwise the next column may serve.
    """

    def stem(name: str, entry: str) -> str:
        return "".join(pattern(entry).sub("", words(name)).split())

    near = table.near(column, _REACH)
    timed = [name for name in near if name not in taken and says(name, "time_of_day")]
    twins = [name for name in timed if stem(name, "time_of_day") == stem(column, "date")]
    # "Down time" is a clock, and no length of time, where "Up date" has its "Up time" too.
    are_paired = len({stem(name, "date") for name in taken} & {stem(name, "time_of_day") for name in timed}) > 1
    others = {stem(name, "date") for name in near if name != column and name not in timed}
    beside = []
    if after := table.after(column):
        is_unclaimed = after in timed and stem(after, "time_of_day") not in others
        if is_unclaimed or re.fullmatch(r"Column \d+", after):
            beside.append(after)
    is_compact = all(cell.isdecimal() and len(cell) == 8 for cell in table.sample(column, 20))
    names = [name for name in (*twins, *beside) if are_paired or not says(name, "length_of_time")]
    return next((name for name in names if _holds_times(table, name, is_compact and name in timed)), None)


def _holds_times(table: Table, column: str, allow_digits: bool) -> bool:
    def is_time(cell: str) -> bool:
        if match := match_datetime(shape_of(cell)):
            return not has_date(match) and int(re.split(r"\D", cell)[0] or 0) <= 24
        return allow_digits and bool(re.fullmatch(r"(?:[01]?\d|2[0-4])[0-5]\d(?:[0-5]\d)?|0", cell))

    cells = [cell for cell in table.sample(column, 100) if not is_placeholder(cell)]
    return sum(map(is_time, cells)) > 0.9 * len(cells)


def _times_of_day(table: Table, column: str) -> Floats:
    (seconds,), _ = read_datetimes([table.texts(column)], "day-first")
    if np.isnan(seconds).all():  # written 0830 or 083000
        digits = read_numbers(table, column, Selection("cost", decimal="."), np.isnan(seconds)).values
        if max(map(len, table.sample(column))) <= 4:
            digits = digits * 100
        seconds = digits // 10_000 * HOUR + digits // 100 % 100 * MINUTE + digits % 100
    return np.where((seconds >= 0) & (seconds <= DAY), seconds, np.nan)
