"""The figures that a fleet plan is given or takes from a history, and the problem that they make."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from ...caching import cached_property, remembered
from ...data.history import History, history_of
from ...errors import InputError
from ...laws import Exponential, HazardShape, Law, Sample, Source
from ...laws.ageing import ageing
from ...parameters import parameter
from ...recurrent import assess
from ...recurrent.curves import AgeCurve
from ...recurrent.power_law import constant_rate
from ...recurrent.rate import SmoothRate
from ...units import Unit
from ..base import R
from ..shared.bills import LEVELS, bill_levels, check_bills
from ..shared.sources import wearing_law
from ..solvers.upkeep import CostLevels, Upkeep
from ..yearly import Yearly
from .shrinkage import ShrunkRate, shrunk_curve

SWAP_AT_ONCE = "A unit that sells for its full price is best swapped at once. Let it lose some value when bought."


def failure_law(source: Source | History) -> Law:
    """The law whose hazard is the rate of repairs at each age.

    A history gives the smooth rate of its paid repairs. In a law fitted to one, a rate that falls counts as constant.
    """
    source = source.sample("ages") if isinstance(source, History) else source
    history = history_of(getattr(source, "sample", None))
    if history is None:
        return wearing_law(source)
    if not isinstance(source, Law):
        if (rate := assess(history).paid.rate) is None:
            raise InputError("No ageing can be fitted: the history has no repair after age 0.")
        return dataclasses.replace(rate, sample=history.sample("ages"))
    if isinstance(source, SmoothRate) or source.hazard_shape is not HazardShape.FALLING:
        return source
    note = f"The fit, {source}, has repairs growing rarer with age. The plan counts that as a constant rate."
    return dataclasses.replace(steady_law(source), notes=(*source.notes, note))


def steady_law(law: Law) -> Law:
    """The constant-rate law for the same data that `law` was fitted to."""
    assert law.sample is not None
    history = history_of(law.sample)
    if history and isinstance(law, SmoothRate):
        return dataclasses.replace(law, curve=AgeCurve.level(1 / constant_rate(assess(history).paid.history).scale))
    return dataclasses.replace(constant_rate(history) if history else Exponential.fitted(law.sample), sample=law.sample)


def yearly_growth(history: History) -> float | None:
    """The share by which the history's bills grow with each year of age, kept between 0 and 10.

    None if the history gives no steady growth, or no length of a year.
    """
    growth, year = assess(history).steady_growth, history.units_per_year
    return min(max(growth.yearly(year)[0], 0.0), 10.0) if growth and year else None


@remembered
def recorded_bills(history: History, growth: float | None, *, smooth: bool, share: float = 1.0) -> CostLevels:
    """The distribution of the history's bills, each restated as a new unit's.

    Growth with age is taken out at the continuous rate `growth`. If that is None, the bills' fitted curve is used,
    raised to the power `share`. With `smooth`, only paid repairs count, and their bills are at today's prices.
    """
    if not history.has_bills:
        text = "The history has no repair costs. Name their column, or give them as levels or as a list of past costs."
        raise InputError(text, "column", "level", "costs")
    found = assess(history).paid if smooth else assess(history)
    bills, ages = np.asarray(found.todays_bills if smooth else history.cost), found.history.age
    if growth is None:
        bills = bills * (found.bills.curve(0) / found.bills.curve(ages)) ** share
    else:
        bills = bills * np.exp(-growth * ages)
    return CostLevels.of_table(Sample(bills[~np.isnan(bills)]).table)


@dataclass(frozen=True, kw_only=True)
class FleetTerms(Yearly[R]):
    """The parameters of a fleet plan. `FleetPlan` adds how it is solved."""

    replacement_cost: float = parameter(
        "Price of a new unit",
        "P",
        "What a new unit costs, less any scrap value of the old one.",
        Unit.MONEY,
        positive=True,
    )
    lead_time: float = parameter(
        "Lead time", "L", "The wait for a new unit that was not ordered ahead.", Unit.TIME, is_wait=True, default=0.0
    )
    downtime_cost: float = parameter(
        "Downtime cost",
        "k_f",
        "Hire or lost work while waiting for a new unit.",
        Unit.MONEY_PER_TIME,
        is_wait=True,
        default=0.0,
    )
    breakdown_cost: float = parameter(
        "Cost of a breakdown", "d", "What every failure costs besides its repair bill.", Unit.MONEY, default=0.0
    )
    running_cost: float = parameter(
        "Running cost", "m", "Fuel, servicing and the like, for a new unit.", Unit.MONEY_PER_TIME, default=0.0
    )
    resale_share: float = parameter(
        "Resale value when new",
        "",
        "What a new unit would sell for, as a share of its price.",
        Unit.PROBABILITY,
        high=1,
        default=0.0,
    )
    resale_loss: float = parameter(
        "Loss of resale value",
        "",
        "The share of its resale value that a unit loses each year.",
        Unit.YEARLY,
        high=0.99,
        default=0.0,
    )
    running_growth: float = parameter(
        "Growth of running cost",
        "",
        "How much the running cost grows with each year of age.",
        Unit.YEARLY,
        high=10,
        default=0.0,
    )
    cost_growth: float | None = parameter(
        "Growth of bills",
        "γ",
        "How much bills grow with each year of age. Unless you give it, they follow the history, or else stay level.",
        Unit.YEARLY,
        high=10,
        optional=True,
        from_history=yearly_growth,
    )
    max_age: float | None = parameter(
        "Greatest age",
        "A",
        "No unit is kept past this age, for safety or by rule. The limits fall as it nears.",
        Unit.TIME,
        positive=True,
        optional=True,
    )
    levels: tuple[tuple[float, float], ...] = ()
    costs: Sample | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "levels", LEVELS.check(self.levels))
        check_bills(self.levels, self.costs, required=False)
        if self.resale_share == 1 and not self.resale_loss:
            raise InputError(SWAP_AT_ONCE, "resale_share", "resale_loss")

    @property
    def growth_is_stated(self) -> bool:
        return self.cost_growth is not None and "cost_growth" not in self.from_data

    @property
    def states_bills(self) -> bool:
        return bool(self.levels) or self.costs is not None

    def upkeep_on(self, law: Law) -> Upkeep:
        """The problem to solve on `law`. Whatever was not given comes from the history that it was fitted to."""
        history = history_of(law.sample)
        if self.units_per_year is None and history and history.units_per_year:
            return dataclasses.replace(self, units_per_year=history.units_per_year).upkeep_on(law)
        smooth, curve, growth = isinstance(law, SmoothRate), None, self.continuous(self.cost_growth or 0)
        share = law.share if isinstance(law, ShrunkRate) else 1.0
        if history and smooth and not self.growth_is_stated:
            fitted = assess(history).bills.curve
            curve, growth = None if fitted.is_level else shrunk_curve(fitted, share), 0.0
        elif history and self.cost_growth is None and (steady := assess(history).steady_growth):
            growth = max(steady.rate, 0.0)
        if history and not self.states_bills:
            bills = recorded_bills(history, None if curve else growth, smooth=smooth, share=share)
        else:
            bills = self._stated_bills
        upkeep = Upkeep(
            law,
            bills,
            self.replacement_cost,
            wait=self.lead_time * self.downtime_cost,
            breakdown=self.breakdown_cost,
            resale=self.resale_share * self.replacement_cost,
            running=self.running_cost,
            discount=self.discounting,
            resale_decay=-self.continuous(-self.resale_loss),
            running_growth=self.continuous(self.running_growth),
            bill_growth=growth,
            bill_curve=curve,
            max_age=self.max_age or math.inf,
        )
        if not (upkeep.discount or smooth) and (not upkeep.grows or law.mean == math.inf):
            _require_wear(law)
        return upkeep

    @cached_property
    def _stated_bills(self) -> CostLevels:
        check_bills(self.levels, self.costs)
        return bill_levels(self.levels, self.costs)


def _require_wear(law: Law) -> None:
    try:
        ageing(law)
    except InputError as cause:
        raise InputError(f"{cause} Or give a discount rate.", "discount_rate") from None
