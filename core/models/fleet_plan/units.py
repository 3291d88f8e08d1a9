"""The units in service under a plan: each one's limit, when it is due for sale, and what overruling the plan costs."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import special

from ...arrays import Flags, Floats, Integers
from ...caching import cached_property
from ...data.history import History
from ...recurrent import assess, forecast
from ...recurrent.power_law import expected_repairs
from ...recurrent.rate import SmoothRate
from ..solvers.limit_schedule import Schedule, solve_schedule
from ..solvers.unit_limits import UnitLimits
from ..solvers.upkeep import Upkeep
from .queue import standing

REPLACE, DEFER, REVIEW, KEEP = ACTIONS = ("replace", "defer", "review", "keep")
_BUSY = 1.25  # the least factor that is worth a review
_FAULT_YEARS = 5
_JUST_AFTER = 1 + 1e-9


def best_schedule(upkeep: Upkeep) -> Schedule:
    """The optimal limits, on a grid that has the ages at which a smooth rate of repairs bends."""
    return solve_schedule(upkeep, upkeep.law.curve.ages if isinstance(upkeep.law, SmoothRate) else ())


@dataclass(frozen=True, eq=False)
class Fleet:
    """The units of one class that are still in service. Each array has one value for each of them.

    `year` is the length of a year, if that is known. `decisions` holds the user's "keep" or "replace" by a unit's
    name. "Replace" sells the unit now, and "keep" puts off its sale for a year.
    """

    history: History
    schedule: Schedule
    year: float | None
    states_bills: bool = False  # they are not the history's own
    decisions: Mapping[str, str] = field(default_factory=dict)

    def overruled(self, decisions: Mapping[str, str]) -> "Fleet":
        """The same units under these decisions. Those on other units are passed over."""
        own = {name: decisions[name] for name in self.names if name in decisions} if decisions else {}
        if not own:
            return self
        fleet = dataclasses.replace(self, decisions=own)
        vars(fleet).update(factor=self.factor, tables=self.tables)  # slow to work out, and the same
        return fleet

    @property
    def upkeep(self) -> Upkeep:
        return self.schedule.grid.upkeep

    @property
    def is_ageing(self) -> bool:
        return not self.upkeep.ageless

    @cached_property
    def places(self) -> Integers:
        """The index of each unit in service among all the history's units."""
        return np.flatnonzero(~self.history.retired)

    @cached_property
    def names(self) -> list[str]:
        return [self.history.names[place] for place in self.places.tolist()]

    @property
    def classes(self) -> Any:
        """Each unit's class or department as the files give it, whether or not the fleet is grouped by it."""
        return np.array(self.history.unit_classes or [""] * len(self.history.names), dtype=object)[self.places]

    @cached_property
    def age(self) -> Floats:
        return self.history.end[self.places]

    @cached_property
    def factor(self) -> Floats:
        """Gamma frailty: each unit's multiple of the fleet's repair rate."""
        found, law = assess(self.history), self.upkeep.law
        if isinstance(law, SmoothRate):
            found = found.paid
        return found.factors(law)[self.places]

    @cached_property
    def tables(self) -> UnitLimits:
        return UnitLimits(self.schedule, self.factor)

    def _decided(self, decision: str) -> Flags:
        if not self.decisions:
            return np.zeros(len(self.age), dtype=bool)
        return np.array([self.decisions.get(name) == decision for name in self.names], dtype=bool)

    @cached_property
    def user_keeps(self) -> Flags:
        return self._decided(KEEP)

    @cached_property
    def user_replaces(self) -> Flags:
        return self._decided(REPLACE)

    @cached_property
    def _planned_sale_age(self) -> Floats:
        return self.tables.sale_age(self.age, self.factor)

    @cached_property
    def sale_age(self) -> Floats:
        """The age at which each unit is sold if it still works; infinity for never."""
        in_a_year = (self.age + (self.year or 0)) * _JUST_AFTER
        ages = np.where(self.user_keeps, np.maximum(self._planned_sale_age, in_a_year), self._planned_sale_age)
        return np.where(self.user_replaces, self.age, ages)

    @property
    def due(self) -> Flags:
        return self.sale_age <= self.age

    @property
    def due_within_year(self) -> Flags:
        return self.sale_age <= self.age + (self.year or 0)

    @property
    def goes_at_max_age(self) -> Flags:
        """Whether the user's greatest age is what ends the unit, now or within a year."""
        return self.due_within_year & (self.sale_age >= self.upkeep.max_age) & ~self.user_replaces

    @cached_property
    def standing(self) -> Floats:
        """Each unit's priority for replacement this year, under a yearly cap. The highest goes first."""
        return standing(self.tables, self.age, self.factor, self.sale_age, self.year, self.user_replaces)

    @cached_property
    def limit(self) -> Floats:
        """The most worth paying for a repair of each unit today.

        For a unit that is due for sale, that is its resale value plus the cost of waiting for a new one.
        """
        is_due = (self._planned_sale_age <= self.age) | self.user_replaces
        if_due = self.upkeep.resale_at(self.age) + self.upkeep.wait
        return np.where(is_due, if_due, self.tables.limit(self.age, self.factor))

    @cached_property
    def loss_chance(self) -> Floats:
        """The chance of a bill over the limit within a year."""
        if self.year is None:
            return np.full(len(self.age), math.nan)
        read, losses = self.tables.reader(self.factor), self.tables.losses
        return 0 - np.expm1(read(losses, self.age) - read(losses, self.age + self.year))

    @property
    def next_bill_risk(self) -> Any:
        """The chance that the next bill is over today's limit."""
        return self.upkeep.bills.under(self.limit / self.upkeep.bill_scale(self.age))[1]

    @cached_property
    def cost_of_waiting(self) -> Floats:
        """What it adds to keep for another year a unit that is due for sale; 0 for any other."""
        return np.maximum(self._cost_of_keeping(self.due), 0)

    def _cost_of_keeping(self, units: Flags) -> Floats:
        costs = np.zeros(len(self.age))
        if self.year is None:
            costs[units] = math.nan
        else:
            costs[units] = self.tables.cost_of_waiting(self.age[units], self.factor[units], self.year)
        return costs

    @property
    def has_overrides(self) -> bool:
        return bool(self.decisions) or self.upkeep.max_age < math.inf

    @cached_property
    def without_overrides(self) -> "Fleet":
        """The same units under the plan alone, with no decisions and no greatest age."""
        schedule = self.schedule
        if self.upkeep.max_age < math.inf:
            schedule = best_schedule(self.upkeep.without_max_age())
        return Fleet(self.history, schedule, self.year, self.states_bills) if self.has_overrides else self

    @cached_property
    def cost_of_override(self) -> Floats:
        """The one-off cost, for each unit, of the user's decisions and greatest age, against the plan without them.

        It is the unit's worth that they write off, plus the cost of a year's delay if the user keeps it, and is never
        negative.
        """
        written_off = self.without_overrides.limit - self.limit
        return np.maximum(written_off + self._cost_of_keeping(self.user_keeps), 0)

    @property
    def cost_of_decision(self) -> Floats:
        """The part of `cost_of_override` that is a decision's own. Keeping a unit that would stay anyway is free."""
        would_go = self._planned_sale_age <= self.age + (self.year or 0)
        return np.where(self.user_replaces | (self.user_keeps & would_go), self.cost_of_override, 0.0)

    @property
    def lasting_cost_of_max_age(self) -> float:
        """What the greatest age adds to these units' long-run cost, for each unit of time."""
        added = self.tables.rate(self.factor) - self.without_overrides.tables.rate(self.factor)
        return max(float(added.sum()), 0.0)

    @cached_property
    def years_left(self) -> Floats:
        """The expected years until each unit is replaced, whether as planned or at a large bill."""
        year = self.year or math.nan
        left = self.tables.reader(self.factor)(self.tables.time_left, self.age)
        years = np.minimum(left, self.sale_age - self.age) / year
        return np.where(self.user_keeps, np.maximum(years, self.years_in_service(1)), years)

    def years_in_service(self, years: Any) -> Floats:
        """How many of the next `years` each unit can expect to last if not sold, since a large bill may end it."""
        losses = -np.log1p(-np.minimum(self.loss_chance, 1 - 1e-9)) * years
        lasting: Floats = years * special.exprel(-losses)
        return lasting

    @property
    def years_on_record(self) -> Floats:
        """The years until each unit is a year older than any on record."""
        return 1 + (float(self.history.end.max()) - self.age) / (self.year or math.nan)

    @cached_property
    def depends_on_job(self) -> Flags:
        """For each unit that the plan keeps, whether replacing it would pay if its many repairs were its own fault.

        The plan blames the unit's job, which a successor inherits. Otherwise the successor would be an average unit.
        Faults pass, so the swap must pay within a few years.
        """
        upkeep, rate = self.upkeep, self.schedule.rate
        horizon = _FAULT_YEARS * self.year if self.year else float(self.history.end.max()) / 3
        ahead, later = np.linspace(0, horizon, 11)[:, None], self.age + horizon
        excess = (upkeep.keeping_rate(self.age + ahead, self.factor) - rate) * np.exp(-upkeep.discount * ahead)
        worth_later = self.schedule.limit_at(later) - upkeep.wait - upkeep.resale_at(later)
        pays = horizon * excess.mean(axis=0) > worth_later * math.exp(-upkeep.discount * horizon)
        suspects: Flags = pays & (excess[0] > 0) & (self.factor > _BUSY) & ~self.due_within_year
        return suspects & ~self.user_keeps

    @cached_property
    def spending_level(self) -> float:
        """The calibration factor for spending: the history's forecast for next year over that of the plan's curves.

        The plan's figure assumes that every bill is paid. The factor is 1 where the two cannot be compared.
        """
        upkeep = self.upkeep
        if self.states_bills or not self.year or not isinstance(upkeep.law, SmoothRate):
            return 1.0
        repairs = self.factor * expected_repairs(upkeep.law, self.age, self.age + self.year)
        planned = upkeep.bills.mean * float(repairs @ upkeep.bill_scale(self.age + self.year / 2))
        spend = forecast(self.history, self.year).spend
        return float(spend[self.places].sum()) / planned if planned and spend is not None else 1.0
