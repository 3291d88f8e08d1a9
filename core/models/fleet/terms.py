"""The figures that a fleet plan is given, and the problem that they make on a law or a history."""

import dataclasses
import math
from dataclasses import dataclass
from typing import TypeVar

from ...caching import cached_property
from ...data.history import History, history_of
from ...errors import InputError
from ...laws import Law, Sample
from ...laws.ageing import ageing
from ...parameters import parameter
from ...units import Unit
from ..base import Result
from ..bills import LEVELS, bill_levels, check_bills
from ..solvers.cost_levels import CostLevels
from ..solvers.upkeep import Upkeep
from ..yearly import Yearly
from .records import measured_growth, recorded_bills, yearly_growth

R = TypeVar("R", bound=Result, covariant=True)


@dataclass(frozen=True, kw_only=True)
class FleetTerms(Yearly[R]):
    replacement_cost: float = parameter(
        "Price of a new unit", "P", "Less any scrap value of the old one.", Unit.MONEY, positive=True
    )
    lead_time: float = parameter(
        "Lead time", "L", "The wait for a new unit when a replacement was not planned.", Unit.TIME, default=0.0
    )
    downtime_cost: float = parameter(
        "Downtime cost", "k_f", "Hire or lost work during that wait.", Unit.MONEY_PER_TIME, default=0.0
    )
    breakdown_cost: float = parameter(
        "Cost of a breakdown", "d", "Lost at every failure, besides the bill.", Unit.MONEY, default=0.0
    )
    running_cost: float = parameter(
        "Running cost", "m", "Fuel, servicing and the like, for a new unit.", Unit.MONEY_PER_TIME, default=0.0
    )
    resale_share: float = parameter(
        "Resale value when new",
        "",
        "The share of its price that a unit just bought would sell for: 0.8 for 80%.",
        Unit.PROBABILITY,
        high=1,
        default=0.0,
    )
    resale_loss: float = parameter(
        "Loss of resale value", "", "The share of that value lost each year.", Unit.YEARLY, high=0.99, default=0.0
    )
    running_growth: float = parameter(
        "Growth of running cost", "", "A share for each year of age.", Unit.YEARLY, high=10, default=0.0
    )
    cost_growth: float | None = parameter(
        "Growth of bills",
        "γ",
        "A share for each year of age. A history supplies it, and otherwise it is 0.",
        Unit.YEARLY,
        high=10,
        optional=True,
        from_history=yearly_growth,
    )
    levels: tuple[tuple[float, float], ...] = ()
    costs: Sample | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "levels", LEVELS.check(self.levels))
        check_bills(self.levels, self.costs, required=False)
        if self.resale_share == 1 and not self.resale_loss:
            raise InputError(
                "A unit that always sells for its full price is best swapped at once. Let it lose some value.",
                "resale_share",
                "resale_loss",
            )

    @property
    def growth_is_stated(self) -> bool:
        return self.cost_growth is not None and "cost_growth" not in self.from_data

    def upkeep_on(self, law: Law) -> Upkeep:
        """Whatever was not given comes from the history that `law` was fitted to."""
        history = history_of(law.sample)
        if self.units_per_year is None and history and history.units_per_year:
            return dataclasses.replace(self, units_per_year=history.units_per_year).upkeep_on(law)
        growth = measured_growth(history) if self.cost_growth is None else self.continuous(self.cost_growth)
        upkeep = Upkeep(
            law,
            self._bills(history, growth),
            self.replacement_cost,
            wait=self.lead_time * self.downtime_cost,
            breakdown=self.breakdown_cost,
            resale=self.resale_share * self.replacement_cost,
            running=self.running_cost,
            discount=self.discounting,
            resale_decay=-self.continuous(-self.resale_loss),
            running_growth=self.continuous(self.running_growth),
            bill_growth=growth,
        )
        if not upkeep.discount and (not upkeep.grows or law.mean == math.inf):
            _require_wear(law)
        return upkeep

    def _bills(self, history: History | None, growth: float) -> CostLevels:
        if history and not self.levels and self.costs is None:
            return recorded_bills(history, growth)
        return self._stated_bills

    @cached_property
    def _stated_bills(self) -> CostLevels:
        check_bills(self.levels, self.costs)
        return bill_levels(self.levels, self.costs)


def _require_wear(law: Law) -> None:
    try:
        ageing(law)
    except InputError as cause:
        raise InputError(f"{cause} Or give a discount rate.", "discount_rate") from None
