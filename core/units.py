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
    MONEY = "money"
    TIME = "time"
    MONEY_PER_TIME = "money per time"
    PROBABILITY = "probability"
    YEARLY = "share a year"
    NUMBER = "number"
    DATA = "data"  # a law's parameter, in whatever its values are measured


def format_number(value: float, digits: int = 4) -> str:
    """Round to `digits` significant digits, but keep every digit before the decimal point."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    size = abs(value)
    if size == 0:
        return "0"
    if size >= 1e15 or size < 1e-6:
        text = f"{size:.{digits}g}"
    else:
        text = f"{size:,.{max(0, digits - 1 - math.floor(math.log10(size)))}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    return "−" + text if value < 0 else text


def rounded(value: float, digits: int) -> float:
    """To that many significant digits."""
    return float(f"{value:.{digits}g}")


def three_digits(value: float) -> str:
    """As `Units.about`, for a number whose unit stands elsewhere."""
    return format_number(rounded(value, 3), 3)


def format_share(share: float) -> str:
    """A percentage that never rounds a small share to 0% or a large one to 100%."""
    percent = 100 * share
    if 0 < percent < 0.01:
        return "under 0.01%"
    if 99.9 < percent < 100:
        return "over 99.9%"
    return format_number(percent, 3 if 99 < percent < 100 else 2) + "%"


def as_rows(columns: Mapping[str, Iterable[Any]], digits: int = 4) -> list[dict[str, str]]:
    """Named columns as rows of text."""

    def text(cell: Any) -> str:
        return "" if cell is None else format_number(float(cell), digits) if isinstance(cell, Real) else str(cell)

    return [dict(zip(columns, map(text, row), strict=True)) for row in zip(*columns.values(), strict=True)]


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


MINUTE, HOUR, DAY = 60.0, 3600.0, 86400.0
YEAR = 365.25 * DAY
SECONDS_IN = {"seconds": 1.0, "minutes": MINUTE, "hours": HOUR, "days": DAY, "weeks": 7 * DAY}
SECONDS_IN |= {"months": YEAR / 12, "years": YEAR}
UNIT_WORDS = {word: unit for unit in SECONDS_IN for word in terms(unit)}
# The words that take an s in the plural.
_TIME_WORDS = {word for word in UNIT_WORDS if f"{word}s" in UNIT_WORDS} | {"cycle", "mile", "megacycle", "time unit"}
# A minimum, or the second of several.
_AMBIGUOUS = ("min", "mins", "mo", "mos", "jour", "jours", "dia", "día", "second")
# In a heading such as "Hours per day" or "Age in 1000 hours", the values are not plainly in the unit named.
SCALED = re.compile(rf"\b(?:10+|0{{3}})\b|/|{pattern('scaled').pattern}")


def calendar_unit(name: str) -> str | None:
    """The key of SECONDS_IN that `name` spells. A lone "m" could be minutes, months or metres."""
    word = name.strip().lower()
    return None if word == "m" else UNIT_WORDS.get(word)


@dataclass(frozen=True)
class Units:
    """The user's names for money and time, for sentences and charts. They are labels only: nothing is converted.

    `currency` is a sign or a code, and `time` any word for the unit of the data and parameters.

    >>> Units(currency="$", time="day").format(12.5, Unit.MONEY_PER_TIME)
    '$12.50 per day'
    """

    currency: str = ""
    time: str = ""

    @property
    def one_time(self) -> str:
        word = self.time.strip() or "time unit"
        return word[:-1] if word.lower().endswith("s") and word[:-1].lower() in _TIME_WORDS else word

    @property
    def many_times(self) -> str:
        return self.one_time + "s" if self.one_time.lower() in _TIME_WORDS else self.one_time

    @property
    def per_year(self) -> float | None:
        unit = calendar_unit(self.time)
        return YEAR / SECONDS_IN[unit] if unit else None

    def name(self, unit: Unit) -> str:
        """The unit as an axis or a field names it; empty for a pure number."""
        return {
            Unit.MONEY: self.currency,
            Unit.TIME: self.many_times,
            Unit.YEARLY: "share a year",
            Unit.MONEY_PER_TIME: f"{self.currency} per {self.one_time}".strip(),
        }.get(unit, "")

    def label(self, text: str, unit: Unit) -> str:
        return f"{text} ({self.name(unit)})" if self.name(unit) else text

    def about(self, value: float, unit: Unit) -> str:
        """To three digits: the one rounding of every figure that was worked out and not typed."""
        return self.format(rounded(value, 3), unit, 3)

    def format(self, value: float, unit: Unit, digits: int = 4) -> str:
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
    """The time unit in a column's name, such as "repair_hours", or nothing."""
    text = heading.lower().replace("_", " ")
    if SCALED.search(text):
        return ""
    words = [word.removesuffix("s") for word in re.findall(r"[a-z]+", text) if word not in _AMBIGUOUS]
    return next((word for word in words if word in (*_TIME_WORDS, "km")), "")


def read_date(text: str, option: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise InputError(f"Write the date as YYYY-MM-DD, not {text[:40]!r}.", option) from None
