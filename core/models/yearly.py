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
    discount_rate: float = parameter(
        "Discount rate", "i", "What money earns in a year, net of inflation.", Unit.YEARLY, high=1, default=0.0
    )
    units_per_year: float | None = parameter(
        "Use in a year", "", "A unit's km, running hours or cycles in a year.", Unit.TIME, positive=True, optional=True
    )

    def in_units(self, units: Units, history: History | None) -> Self:
        per_year = self.units_per_year or units_per_year(units, history)
        return self if per_year == self.units_per_year else dataclasses.replace(self, units_per_year=per_year)

    def continuous(self, share_a_year: float) -> float:
        """A yearly change, such as 0.05 or −0.2, as a rate for each unit of time."""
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
        """For a result that depends on the length of a year."""
        doubt = "A year was taken as 8,766 hours. If these are running hours, say how many a unit does in a year."
        return (Caution(doubt, "units_per_year"),) if self.units_per_year == YEAR / HOUR else ()


def units_per_year(units: Units, history: History | None) -> float | None:
    """From dates or a calendar unit. The hours of an undated history are a meter's, so they tell nothing."""
    if history and (history.units_per_year or units.per_year == YEAR / HOUR):
        return history.units_per_year
    return units.per_year
