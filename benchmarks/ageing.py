"""What the fleet plan's advice costs on synthetic fleets that age in other ways than a power law. Ages are in years."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from core import FleetPlan, History, Lognormal, Sample, Weibull, advise, estimate
from core.arrays import Floats
from core.caching import cached_property
from core.models.solvers.limit_schedule import Schedule, solve_schedule
from core.models.solvers.rules import Rule, rule_cost
from core.models.solvers.unit_limits import UnitLimits
from core.recurrent.curves import AgeCurve
from core.recurrent.rate import SmoothRate

from .timing import Row

MODEL = FleetPlan(
    replacement_cost=50_000,
    lead_time=0.25,
    downtime_cost=20_000,
    breakdown_cost=200,
    discount_rate=0.04,
    resale_share=0.7,
    resale_loss=0.18,
    units_per_year=1,
)
_AGES, _OLDEST, _YEARS_KEPT = np.linspace(0, 60, 1201), 14, 6
_SIZES = Lognormal(-(1.1**2) / 2, 1.1)  # of a bill, over its mean


@dataclass(frozen=True, eq=False)
class Truth:
    rate: Callable[[Floats], Floats]
    bill: Callable[[Floats], Floats]
    warranty: float = 0  # years in which repairs are recorded at 0
    inflation: float = 0
    spread: float = 0.35  # of the units' factors, which their successors inherit

    @cached_property
    def best(self) -> Schedule:
        law = SmoothRate(AgeCurve(_AGES, self.rate(_AGES) + 1e-6), Weibull(1, 1))
        bills = AgeCurve(_AGES, self.bill(_AGES) * np.where(self.warranty > _AGES, 1e-6, 1))
        every_bill = Sample(bills.values[0] * _SIZES.quantile((np.arange(5000) + 0.5) / 5000))
        upkeep = dataclasses.replace(MODEL, costs=every_bill).upkeep_on(law)
        return solve_schedule(dataclasses.replace(upkeep, bill_curve=bills))

    def records(self, random: np.random.Generator, units: int) -> tuple[History, Floats]:
        """Also each unit's true factor."""
        law, end = self.best.grid.upkeep.law, random.uniform(0.2, _OLDEST, units)
        start, factor = np.maximum(end - _YEARS_KEPT, 0), random.gamma(self.spread**-2, self.spread**2, units)
        low, high = law.cumulative_hazard(start), law.cumulative_hazard(end)
        unit = np.repeat(np.arange(units), random.poisson(factor * (high - low)))
        age = np.clip(law.age_at(random.uniform(low[unit], high[unit])), start[unit], end[unit])
        cost = self.bill(age) * _SIZES.draw(random, len(age)) * (1 + self.inflation) ** (age - end[unit])
        history = History(
            names=tuple(f"U{number}" for number in range(units)),
            start=start,
            end=end,
            unit=unit,
            age=age,
            cost=cost * (age >= self.warranty),
            as_of=date(2025, 12, 31),
            units_per_year=1,
        )
        return history, factor

    def trial(self, random: np.random.Generator, units: int, estimator: str) -> tuple[float, float, float]:
        """The advice's excess cost, what its orders lose for each unit, and the share of overdue units ordered sold.

        Past the recorded ages it is given the best policy, since its owner would have planned again by then.
        """
        (history, factor), best = self.records(random, units), self.best
        advice = advise(MODEL.solve(estimate(history.sample("ages"), estimator)))
        plan, upkeep = advice.plan, best.grid.upkeep
        ages, limits = np.transpose(plan.advised_details(advice.units)["schedule"])
        sale = advice.policy["replacement_age"]
        rule = Rule(
            lambda age: np.where(age < _OLDEST, np.interp(age, ages, limits), best.limit_at(age)),
            sale if sale < _OLDEST else max(best.sale_age, _OLDEST),
        )
        listed = plan.reply({}, advice.units).details["units"]
        ordered = np.array([listed[name]["action"] == "replace" for name in history.names])
        tables = UnitLimits(best, factor)
        lost = tables.limit(history.end, factor) - upkeep.wait - upkeep.resale_at(history.end)
        overdue = tables.sale_age(np.zeros(units), factor) + 1 < history.end
        return rule_cost(upkeep, rule) / best.rate - 1, lost[ordered].sum() / units, _share(ordered[overdue])


def _share(flags: Floats) -> float:
    return float(flags.mean()) if len(flags) else math.nan


def _wear(age: Floats) -> Floats:
    return 0.9 * age**0.65


def _levelling(age: Floats) -> Floats:
    rate: Floats = 3.5 - 3 * np.exp(-age / 2)
    return rate


def _growing(age: Floats) -> Floats:
    return 1100 * 1.06**age


def _flat(age: Floats) -> Floats:
    return np.full(len(age), 1500.0)


TRUTHS = {
    "steady wear": Truth(_wear, _growing),
    "a rate that levels off": Truth(_levelling, _flat),
    "wear after a two-year warranty": Truth(_wear, _growing, warranty=2),
    "teething, then wear": Truth(lambda age: 1 + 5 * np.exp(-age) + (age / 7) ** 2.5, _growing),
    "no ageing, 6% inflation": Truth(lambda age: np.full(len(age), 3.0), _flat, inflation=0.06),
    "levelling, very unlike jobs": Truth(_levelling, _flat, spread=0.8),
    "levelling, a warranty and 4% inflation": Truth(_levelling, _flat, warranty=4, inflation=0.04),
}


def scores(truth: Truth, units: int, fleets: int, estimator: str = "smooth") -> Floats:
    """The means of `Truth.trial`."""
    random = np.random.default_rng(units)
    means: Floats = np.mean([truth.trial(random, units, estimator) for _ in range(fleets)], axis=0)
    return means


def measure() -> list[Row]:
    rows = []
    for name, truth in TRUTHS.items():
        for units in (40, 200):
            (excess, lost, ordered), power_law = scores(truth, units, 20), scores(truth, units, 20, "weibull")[0]
            overdue = "" if math.isnan(ordered) else f"; {ordered:.0%} of overdue units ordered"
            found = f"{excess:.1%} (power law {power_law:.1%}); {lost:,.0f} lost on orders{overdue}"
            rows.append((f"Excess cost of the advice, {name}, {units} units", "≤ 1%", found))
    return rows
