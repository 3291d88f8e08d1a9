"""What the models with yearly rates share: the discount rate, and the length of a year in the data's unit."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Self

from ..cautions import Caution
from ..data.history import History
from ..errors import InputError
from ..parameters import parameter
from ..units import HOUR, YEAR, Unit, Units
from .base import Model, R


@dataclass(frozen=True, kw_only=True)
class Yearly(Model[R]):
    """Base class of the models that take rates by the year, such as a discount rate, on data in any unit of time."""

    discount_rate: float = parameter(
        "Discount rate",
        "i",
        "The yearly rate at which future costs are discounted: what money earns, net of inflation.",
        Unit.YEARLY,
        high=1,
        default=0.0,
    )
    units_per_year: float | None = parameter(
        "Use in a year",
        "",
        "The length of a year in the data's unit, which yearly rates need: a unit's km, "
        "running hours or cycles in a year, or 1 if the data are in years.",
        Unit.TIME,
        positive=True,
        optional=True,
    )

    def in_units(self, units: Units, history: History | None) -> Self:
        per_year = self.units_per_year or units_per_year(units, history)
        return self if per_year == self.units_per_year else dataclasses.replace(self, units_per_year=per_year)

    def continuous(self, share_a_year: float) -> float:
        """Convert a yearly change, such as 0.05 or −0.2, to a continuous rate for each unit of the data's time."""
        if not share_a_year:
            return 0.0
        if self.units_per_year is None:
            need = "A yearly rate needs the length of a year. How many of your time units does a unit do in one?"
            raise InputError(f"{need} Give that, or a calendar time unit.", "units_per_year", "time_unit")
        return math.log1p(share_a_year) / self.units_per_year

    @property
    def discounting(self) -> float:
        return self.continuous(self.discount_rate)

    @property
    def year_notes(self) -> tuple[str, ...]:
        """A caution if a year was taken as all its calendar hours, which is wrong for running hours."""
        if self.units_per_year != YEAR / HOUR:
            return ()
        caution = Caution(
            "A year was taken as {hours:,.0f} hours. If these are running hours, say how many a unit does in a year.",
            "units_per_year",
            code="year-of-calendar-hours",
            hours=self.units_per_year,
        )
        return (caution,)


def units_per_year(units: Units, history: History | None) -> float | None:
    """The length of a year in the data's unit, from a history's dates or a calendar unit; None if neither gives it."""
    if history and history.units_per_year:
        return history.units_per_year
    if history and units.per_year == YEAR / HOUR:
        return None  # the hours of an undated history are a meter's, and say nothing of the calendar
    return units.per_year
