"""A plan in a manager's words, for one class of unit or several. Ages are in years where the data count days."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...cautions import prefixed
from ...units import Unit, Units, rounded
from ..shared.bills import Quote, limit_text
from ..solvers.limit_schedule import Schedule

_MOST_NAMED = 3


@dataclass(frozen=True)
class _InYears(Units):
    """Units that format times and cost rates in years for sentences, while numbers and axes keep the data's unit."""

    def format(self, value: float, unit: Unit, digits: int = 4) -> str:
        assert self.per_year
        factor = {Unit.TIME: 1 / self.per_year, Unit.MONEY_PER_TIME: self.per_year}.get(unit, 1)
        shown = rounded(value * factor, digits) if factor != 1 else value
        return Units(self.currency, "years").format(shown, unit, digits)

    def about(self, value: float, unit: Unit) -> str:
        """The value to three digits. A time or a rate is rounded only after it is put in years."""
        return self.format(value if unit in (Unit.TIME, Unit.MONEY_PER_TIME) else rounded(value, 3), unit, 3)


@dataclass(frozen=True)
class Wording:
    """How a plan's ages and sums are written for people.

    Ages are divided by `scale`, and are then in the time unit of `shown`.
    """

    units: Units
    shown: Units
    scale: float
    digits: int  # of an age that was worked out

    @classmethod
    def of(cls, units: Units, year: float | None, usual_age: float, digits: int) -> "Wording":
        by_calendar = year and units.per_year and math.isclose(year, units.per_year) and 1 < year < 400
        if year and by_calendar and usual_age > 2 * year:
            return cls(units, Units(units.currency, "years"), year, digits)
        return cls(units, units, 1.0, digits)

    @property
    def spoken(self) -> Units:
        return self.units if self.scale == 1 else _InYears(self.units.currency, self.units.time)

    def stated_age(self, age: float) -> float:
        return self.scale * rounded(age / self.scale, self.digits)

    def age(self, age: float) -> str:
        return "never" if age == math.inf else self.shown.about(self.stated_age(age) / self.scale, Unit.TIME)

    def given_age(self, age: float) -> str:
        """An age that the user gave, with more digits than one that was worked out."""
        return self.shown.format(age / self.scale, Unit.TIME, 3 if self.scale != 1 else 6)

    def unit_age(self, age: float) -> float:
        """A unit's age as the action list shows it: in the time unit of `shown`, and rounded."""
        shown = age / self.scale
        return float(round(shown)) if shown >= 1000 else round(shown, 1) if shown >= 1 else rounded(shown, 2)

    def verdict(self, quote: Quote) -> str:
        """The repair-or-replace verdict on a quote, in words. An age that the user gave is repeated as given."""
        if quote.unit:
            return quote.sentence(self.units, self.shown.format(self.unit_age(quote.age), Unit.TIME))
        given = self.units.format(quote.age, Unit.TIME, 6)
        return quote.sentence(self.units, given if self.scale == 1 else f"{given} ({self.age(quote.age)})")

    def money(self, cost: float) -> str:
        return self.units.about(cost, Unit.MONEY)

    def rate(self, cost: float) -> str:
        return self.spoken.about(cost, Unit.MONEY_PER_TIME)

    def round_age(self, age: float) -> float:
        shown = age / self.scale
        return self.scale * (round(shown) if 3 < shown < 20 else rounded(shown, 1))


def limits_sentence(schedule: Schedule, usual_age: float, words: Wording) -> str:
    """A sentence that gives the repair limit at two round ages, near 25% and 80% of `usual_age`."""
    young, old = (words.round_age(share * usual_age) for share in (0.25, 0.8))
    first, second = (limit_text(float(schedule.limit_at(age)), words.units) for age in (young, old))
    if first == second:
        return f"Pay up to {first} for a repair at any age; above that, replace."
    early = f"{first} for a repair at age {words.age(young)}"
    return f"Pay up to {early}, and {second} at {words.age(old)}; above that, replace."


def some_of(names: Sequence[str], most: int) -> str:
    """The first `most` names joined by commas, and how many more there are, as in "A, B and 3 more"."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def classes_notes(notes: Mapping[str, tuple[str, ...]]) -> tuple[str, ...]:
    """The notes of all classes without repeats, each prefixed with the classes it concerns unless that is all."""
    concerned: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in own:
            concerned.setdefault(note, []).append(name)

    return tuple(
        note if len(names) == len(notes) else prefixed(f"{some_of(names, _MOST_NAMED)}: ", note)
        for note, names in concerned.items()
    )
