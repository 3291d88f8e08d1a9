"""Columns that are read as one, named "A+B": a type and a number, a year, month and day, or a date and a time."""

import re

import pyarrow.compute as pc

from ...caching import remembered
from ...lexicon import says
from ..cells import arrow
from ..tables.table import Table
from .selection import DATE_ROLES, JOINED_ROLES, Selection

CALENDAR_PARTS = ("year_part", "month_part", "day_part")


def with_joined_columns(table: Table, selection: Selection) -> Table:
    """The table with one more column for each "A+B" that the selection names, unless a column has that very name."""
    for role in JOINED_ROLES:
        name = getattr(selection, role)
        if name and "+" in name and not table.has(name):
            table = _with_joined(table, name, role in DATE_ROLES)
    return table


def joined_parts(table: Table, name: str) -> list[str]:
    """The columns that "A+B" joins, as the table spells them."""
    return [table.resolve(part.strip()) for part in name.split("+")]


@remembered
def _with_joined(table: Table, name: str, is_date: bool) -> Table:
    parts = joined_parts(table, name)
    texts = _date_texts(table, parts) if is_date else _joined([_cells(table, part) for part in parts], " ")
    return table.with_column(name, texts)


def _date_texts(table: Table, parts: list[str]) -> arrow.Column:
    """A day in one column or in three, and then perhaps its time."""
    if len(parts) >= 3:
        pieces = [_cells(table, part) for part in _year_month_day(table, parts[:3])]
        day, times = _joined(pieces, "-"), parts[3:]
    else:
        day, times = _cells(table, parts[0]), parts[1:]
    if not times:
        return day
    day = pc.replace_substring_regex(day, r"[T ]00:00(?::00)?$", "")
    clock = _joined([_cells(table, part) for part in times], ":")
    clock = pc.replace_substring_regex(clock, r"^(\d\d?)$", r"\1:00")  # a bare hour
    clock = pc.replace_substring_regex(clock, r"^(\d\d?)(\d\d)$", r"\1:\2")  # 0830
    clock = pc.replace_substring_regex(clock, r"^(\d\d?):(\d)$", r"\1:0\2")  # the minute in a column of its own
    return _joined([day, clock], " ")


def _year_month_day(table: Table, parts: list[str]) -> list[str]:
    """The three column names in the order year, month, day, if their headings tell it and years have four digits.

    Otherwise they stay in the order given.
    """
    ordered = [part for entry in CALENDAR_PARTS for part in parts if says(part, entry)]
    if sorted(ordered) != sorted(parts):
        return parts
    has_full_years = any(re.match(r"\d{4}", cell) for cell in table.sample(ordered[0], 20))
    return ordered if has_full_years else parts


def _cells(table: Table, column: str) -> arrow.Column:
    """The column's cells without outer spaces, and without the ".0" that pandas adds to whole numbers."""
    return pc.replace_substring_regex(pc.utf8_trim_whitespace(table.texts(column)), r"^(\d+)\.0$", r"\1")


def _joined(columns: list[arrow.Column], separator: str) -> arrow.Column:
    joined = pc.binary_join_element_wise(*columns, arrow.from_strings([separator])[0])
    return arrow.join(pc.utf8_trim(joined, separator).chunks)
