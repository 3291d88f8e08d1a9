"""Kinds of unit, and numbers written for people in their own currency and time unit."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from enum import Enum
from numbers import Real
from typing import Any

from .errors import InputError
from .lexicon import pattern, terms


class Unit(Enum):
    """What a parameter or a figure is measured in."""

    MONEY = "money"
    TIME = "time"
    MONEY_PER_TIME = "money per time"
    PROBABILITY = "probability"
    YEARLY = "share a year"
    NUMBER = "number"
    DATA = "data"  # a law's parameter, in whatever its values are measured


def format_number(value: float, digits: int = 4) -> str:
    """Write a number with `digits` significant digits, but keep every digit before the decimal point."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    size = abs(value)
    if size == 0:
        return "0"
    if size >= 1e15 or size < 1e-6:
        text = f"{size:.{digits}g}"
    else:
        decimals = max(0, digits - 1 - math.floor(math.log10(size)))
        text = f"{size:,.{decimals}f}"
        if decimals:
            text = text.rstrip("0").rstrip(".")
    return "−" + text if value < 0 else text


def rounded(value: float, digits: int) -> float:
    """Round `value` to `digits` significant digits."""
    return float(f"{value:.{digits}g}")


def three_digits(value: float) -> str:
    """Write a number rounded to three significant digits, with no unit."""
    return format_number(rounded(value, 3), 3)


def format_share(share: float) -> str:
    """Write a share as a percentage, without rounding a small one to 0% or a large one to 100%."""
    percent = 100 * share
    if 0 < percent < 0.01:
        return "under 0.01%"
    if 99.9 < percent < 100:
        return "over 99.9%"
    return format_number(percent, 3 if 99 < percent < 100 else 2) + "%"


def as_rows(columns: Mapping[str, Iterable[Any]], digits: int = 4) -> list[dict[str, str]]:
    """Turn named columns into rows of text, with numbers written to `digits` significant digits."""

    def text(cell: Any) -> str:
        if cell is None:
            return ""
        if isinstance(cell, Real):
            return format_number(float(cell), digits)
        return str(cell)

    return [dict(zip(columns, map(text, row), strict=True)) for row in zip(*columns.values(), strict=True)]


def count_of(count: int, noun: str) -> str:
    """A count with its noun, such as "1 unit" or "1,200 units"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


MINUTE, HOUR, DAY = 60.0, 3600.0, 86400.0
YEAR = 365.25 * DAY
SECONDS_IN = {"seconds": 1.0, "minutes": MINUTE, "hours": HOUR, "days": DAY, "weeks": 7 * DAY}
SECONDS_IN |= {"months": YEAR / 12, "years": YEAR}
UNIT_WORDS = {word: unit for unit in SECONDS_IN for word in terms(unit)}
# The words that take an s in the plural.
_TIME_WORDS = {word for word in UNIT_WORDS if f"{word}s" in UNIT_WORDS} | {"cycle", "mile", "megacycle", "time unit"}
# In a heading these need not be units of time: "min" may be a minimum, and "second" the second of several.
_AMBIGUOUS = ("min", "mins", "mo", "mos", "jour", "jours", "dia", "día", "second")
# In a heading such as "Hours per day" or "Age in 1000 hours", the values are not plainly in the unit named.
SCALED = re.compile(rf"\b(?:10+|0{{3}})\b|/|{pattern('scaled').pattern}")


def calendar_unit(name: str) -> str | None:
    """The calendar unit that `name` spells, such as "hours" for "hrs", or None if it spells none.

    A lone "m" gives None, since it could be minutes, months or metres.
    """
    word = name.strip().lower()
    return None if word == "m" else UNIT_WORDS.get(word)


@dataclass(frozen=True)
class Units:
    """Your names for money and time, for use in sentences and on charts. They are labels: no number is converted.

    Parameters
    ----------
    currency : str, optional
        A sign, such as "$", which goes before a number, or a code, such as "EUR", which goes after it.
    time : str, optional
        The unit that the data and the parameters are in, such as "days", "hours" or "km". With a calendar unit, a
        spares forecast can be given by month, quarter or year.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Units, Weibull
    >>> result = AgeReplacement(preventive_cost=100, failure_cost=500).solve(Weibull(shape=2.5, scale=1000))
    >>> result.decision(Units(currency="$", time="days"))
    'Replace each unit at an age of 493 days, or when it fails.'
    >>> result.cost_figure(Units(currency="EUR", time="km"))
    ('Expected cost', '0.346 EUR per km')
    """

    currency: str = ""
    time: str = ""

    @property
    def one_time(self) -> str:
        """The unit of time in the singular, such as "day"."""
        word = self.time.strip() or "time unit"
        return word[:-1] if word.lower().endswith("s") and word[:-1].lower() in _TIME_WORDS else word

    @property
    def many_times(self) -> str:
        """The unit of time in the plural, such as "days"."""
        return self.one_time + "s" if self.one_time.lower() in _TIME_WORDS else self.one_time

    @property
    def per_year(self) -> float | None:
        """How many of the unit of time make a year, or None if it is not a calendar unit."""
        unit = calendar_unit(self.time)
        return YEAR / SECONDS_IN[unit] if unit else None

    def name(self, unit: Unit) -> str:
        """The name of a unit for an axis or an input, such as "$ per day". It is empty for a pure number."""
        if unit is Unit.MONEY:
            return self.currency
        if unit is Unit.TIME:
            return self.many_times
        if unit is Unit.YEARLY:
            return "share a year"
        if unit is Unit.MONEY_PER_TIME:
            return f"{self.currency} per {self.one_time}".strip()
        return ""

    def label(self, text: str, unit: Unit) -> str:
        """`text` followed by its unit in brackets, such as "Age (days)"."""
        return f"{text} ({self.name(unit)})" if self.name(unit) else text

    def about(self, value: float, unit: Unit) -> str:
        """Write a calculated figure with its unit, rounded to three significant digits."""
        return self.format(rounded(value, 3), unit, 3)

    def format(self, value: float, unit: Unit, digits: int = 4) -> str:
        """Write a value with its unit, such as "$12.50 per day", to `digits` significant digits."""
        if not math.isfinite(value):
            return format_number(value)
        if unit is Unit.PROBABILITY:
            return format_share(value)
        if unit is Unit.YEARLY:
            return f"{format_number(100 * value, digits)}% a year"
        if unit is Unit.MONEY_PER_TIME:
            return f"{self.format(value, Unit.MONEY, digits)} per {self.one_time}"
        number = format_number(value, digits)
        if unit is Unit.TIME:
            return f"{number} {self.one_time if number == '1' else self.many_times}"
        if unit is Unit.MONEY and self.currency:
            if number[-2:-1] == ".":  # money has no single decimal
                number = f"{value:,.2f}".replace("-", "−")
            if self.currency[-1].isalpha():
                return f"{number} {self.currency}"
            return f"−{self.currency}{number[1:]}" if value < 0 else self.currency + number
        return number


def unit_in(heading: str) -> str:
    """The unit of time that a column's name holds, such as "hour" in "repair_hours", or "" if it holds none."""
    text = heading.lower().replace("_", " ")
    if SCALED.search(text):
        return ""
    words = [word.removesuffix("s") for word in re.findall(r"[a-z]+", text) if word not in _AMBIGUOUS]
    return next((word for word in words if word in (*_TIME_WORDS, "km")), "")


def read_date(text: str, option: str) -> date:
    """Parse a date written as YYYY-MM-DD, or raise an InputError that names the setting `option`."""
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise InputError(f"Write the date as YYYY-MM-DD, not {text[:40]!r}.", option) from None
