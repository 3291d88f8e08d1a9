"""The repair limit by age: a repair leaves a unit as old as it was, so the most worth paying falls as it wears."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats
from ..caching import cached_property
from ..laws import HazardShape, Law, Sample, Source
from ..laws.ageing import Ageing, ageing
from ..parameters import Parameter, parameter
from ..units import Unit, Units, format_number, three_digits
from .base import Method, Model, Profile, Result, check_policy
from .shared.bills import (
    AGE,
    LEVELS,
    LIMIT_FACTOR,
    LIMIT_FACTORS,
    QUOTE,
    READING,
    Quote,
    QuoteReply,
    asked_age,
    bill_levels,
    check_bills,
)
from .shared.reply import Reply
from .shared.simulation import Events, draw, follow_units
from .shared.sources import Input, wearing_law
from .solvers.limit_schedule import Schedule, flat_schedule, solve_schedule
from .solvers.rules import best_single_limit, schedule_cost, single_limit_cost
from .solvers.thresholds import solve_thresholds
from .solvers.upkeep import CostLevels, Upkeep

_AT_MEAN_LIFE = Parameter(
    "limit_at_mean_life", "Limit at mean life", "", "The limit at the mean age of first failure.", Unit.MONEY
)
_SINGLE = Parameter(
    "limit", "One limit for all ages", "", "The most that is paid for a repair, whatever the age.", Unit.MONEY
)


@dataclass(frozen=True, eq=False)
class LimitByAgeResult(Result):
    """`thresholds` has, for each level in the order given, the age up to which it is repaired."""

    model: "LimitByAge" = field(repr=False)
    thresholds: tuple[float, ...]
    life: Ageing = field(repr=False)
    solved: Schedule | None = field(default=None, repr=False)

    @cached_property
    def _curve(self) -> Schedule:
        """For levels it is traced only when asked for."""
        upkeep = self.model.upkeep_on(self.life.law)
        if self._ignores_age:
            return flat_schedule(upkeep)
        return self.solved or solve_schedule(upkeep, self.thresholds)

    def limit_at(self, age: ArrayLike) -> Floats:
        """The most worth paying for a repair at this age."""
        return np.minimum(self._curve.limit_at(age), self.model.replacement_cost)

    @cached_property
    def schedule(self) -> list[tuple[float, float]]:
        """(age, limit) at round ages, for as long as units stay in service."""
        oldest = self._curve.age_reached_by(1e-3)
        if oldest == math.inf:
            oldest = 5 * self.life.law.mean
        return self._curve.at_round_ages(max([oldest, *(1.1 * age for age in self.thresholds if age < 3 * oldest)]))

    @cached_property
    def single_limit(self) -> float:
        return best_single_limit(self.life, self.model.cost_levels, self.model.replacement_cost)

    @property
    def _never_repairs(self) -> bool:
        return bool(self.model.cost_levels.under(np.nextafter(self.model.replacement_cost, 0))[1] == 1)

    @property
    def _ignores_age(self) -> bool:
        up_to_price = self.life.top_hazard * self.model.cost_levels.limited_mean(self.model.replacement_cost)
        return not self._never_repairs and self.cost >= up_to_price * (1 - 1e-6)

    @property
    def verdict(self) -> str:
        if self._never_repairs:
            return "always replace"
        return "repair up to the replacement price" if self._ignores_age else "lower the limit with age"

    @property
    def policy(self) -> dict[str, float]:
        return {_AT_MEAN_LIFE.name: float(self.limit_at(self.life.law.mean))}

    @cached_property
    def alternatives(self) -> dict[str, float]:
        limits = {
            "the best single limit": self.single_limit,
            "repairing up to the replacement price": self.model.replacement_cost,
            "always replacing": 0.0,
        }
        return {name: self.model.cost(self.source, limit=limit) for name, limit in limits.items()}

    @property
    def notes(self) -> tuple[str, ...]:
        notes = self.source.notes
        if self.life.law.hazard_shape is HazardShape.CONSTANT:
            notes += ("The hazard is constant, so an old unit is as good as a new one and the limit never falls.",)
        elif self._ignores_age:
            notes += ("Repairs are so cheap, or wear so slight, that age never makes a replacement worthwhile.",)
        if self.model.cost_levels.costs[-1] >= self.model.replacement_cost:
            notes += ("Some repairs cost at least as much as a replacement. They are never made, at any age.",)
        if self.alternatives["repairing up to the replacement price"] == math.inf:
            notes += (
                "Repairing up to the replacement price would keep a unit for ever, at a cost that grows without bound.",
            )
        return notes

    def decision(self, units: Units) -> str:
        price = units.format(self.model.replacement_cost, Unit.MONEY)
        if self._never_repairs:
            return "Replace at every failure that costs anything to repair."
        if self._ignores_age:
            return f"At any age, repair if that costs less than the {price} of a new unit."
        if 0 < len(self.thresholds) <= 3:
            rules = sorted(zip((cost for cost, _ in self.model.levels), self.thresholds, strict=True))
            until = {
                age: "at any age" if age == math.inf else f"up to age {units.about(age, Unit.TIME)}" for _, age in rules
            }
            parts = [f"{units.format(cost, Unit.MONEY)} {until[age]}" for cost, age in rules if age > 0]
            return f"Repair faults that cost {', '.join(parts)}. Otherwise replace."
        young, old = (self.schedule[len(self.schedule) // part] for part in (4, 2))
        first, second = (
            f"{units.about(limit, Unit.MONEY)} at age {units.format(age, Unit.TIME)}" for age, limit in (young, old)
        )
        return f"Pay up to {price} to repair a new unit, {first} and {second}. Above the limit, replace."

    def quote(self, asked: Mapping[str, Any]) -> Quote | None:
        age = asked_age(asked)
        return None if age is None else Quote(age, float(self.limit_at(age)), asked.get(QUOTE.name))

    def reply(self, asked: Mapping[str, Any], units: Units) -> Reply:
        return QuoteReply(partial(self.quote, asked), lambda quote: quote.sentence(units))

    def figures(self, units: Units) -> list[tuple[str, str]]:
        age = three_digits(self.life.law.mean)
        figures = [(f"Limit at mean life ({age})", self.setting_text(_AT_MEAN_LIFE, units)), self.cost_figure(units)]
        if not self._ignores_age:
            figures.append(self.cost_figure(units, "With one limit for all ages", self.simple[1]))
        return figures

    def case(self) -> str:
        if len(self.thresholds) == 2 and all(0 < age < math.inf for age in self.thresholds):
            return "Two levels, each repaired up to a finite age: the paper's own case, solved by its Theorems 3 and 4."
        return "The paper covers two levels that both stop at a finite age. These figures need the general equation."

    def caption(self) -> str:
        return READING

    def details(self) -> dict[str, Any]:
        return {"thresholds": self.thresholds, "schedule": self.schedule, "single_limit": self.single_limit}

    def table(self) -> dict[str, list[Any]]:
        return {"age": [age for age, _ in self.schedule], "limit": [limit for _, limit in self.schedule]}

    def rows(self, units: Units) -> list[dict[str, str]]:
        age, limit = units.label("Age", Unit.TIME), units.label("Limit", Unit.MONEY)
        return [{age: format_number(pair[0], 6), limit: three_digits(pair[1])} for pair in self.schedule]

    def play(self, random: np.random.Generator, count: int) -> Events:
        model = self.model

        def react(ages: Floats) -> tuple[Floats, Floats, Flags]:
            if model.costs is None:
                prices, shares = np.array(model.levels).T
                level = random.choice(len(prices), len(ages), p=shares / shares.sum())
                quotes, scrapped = prices[level], ages > np.array(self.thresholds)[level]
            else:
                quotes = draw(model.costs, random, len(ages))
                scrapped = quotes > self.limit_at(ages)
            return ages, np.where(scrapped, model.replacement_cost, quotes), scrapped

        return follow_units(self.life.law, random, count, react)

    def profiles(self) -> tuple[Profile, ...]:
        return (Profile(LIMIT_FACTOR, 1.0, LIMIT_FACTORS, self._curve.scaled_costs),)

    def cost_under(self, source: Source) -> float:
        return self.cost_with(self.model, source)

    def cost_with(self, model: Any, source: Source) -> float:
        return schedule_cost(model.upkeep_on(wearing_law(source)), self._curve)


@dataclass(frozen=True, kw_only=True)
class LimitByAge(Model[LimitByAgeResult]):
    """The most worth paying for a repair at each age, if a repair leaves the age unchanged. Solve it on lifetimes.

    `replacement_cost` is the price of a new unit. Give the cost of a repair, in the same money, either as `levels`,
    (cost, probability) pairs, or as a Sample of past `costs`.

    >>> from ..laws import Weibull
    >>> result = LimitByAge(replacement_cost=10, levels=[(1, 0.7), (3, 0.3)]).solve(Weibull(2, 1))
    >>> [round(age, 2) for age in result.thresholds]
    [3.35, 1.56]
    """

    command = "limit-by-age"
    title = "Repair limit by age"
    question = "This unit is seven years old and the quote is 4,000: repair or replace?"
    needs = "Lifetimes or a repair history, and repair costs or a few typical cost levels."
    data_kind = "lifetime"
    inputs = (Input("costs", "cost", LEVELS),)
    estimators, charts, resamples = (), "limit_by_age", 100
    needs_wear = True
    policy_settings = (_AT_MEAN_LIFE,)
    present_settings = (_SINGLE,)
    questions = (AGE, QUOTE)
    explanation = Method(
        story=(
            "At each failure the repair's price is known. A repair leaves the unit as old as it was, and a replacement "
            "starts afresh. The limit ℓ at an age is what keeping a unit of that age is worth: the full price when "
            "it is new, and less as failures come faster. One differential equation gives it for any distribution "
            "of repair costs. With two cost levels it reduces to the paper's three equations for the ages t₂ and t₁ at "
            "which the dear and the cheap repair stop."
        ),
        formulas=(
            (
                "The limit, with C the cost of a repair, λ the hazard and g the cost per unit time",
                r"\ell'(a) = \lambda(a)\,E\min\bigl(C, \ell(a)\bigr) - g, \qquad \ell(0) = c_f, \qquad \ell "
                r"\text{ bounded}",
            ),
            (
                "Two levels, with mean repair cost c̄: the first equation",
                r"c_f - c_2 + \bar c\,\Lambda(t_2) - g\,t_2 = 0",
            ),
            ("The second", r"\bar c\,S(t_2)^{p_2} - c_1 S(t_1)^{p_2} - p_2\,g\int_{t_2}^{t_1} S^{p_2} = 0"),
            ("The third, which gives g", r"c_1 S(t_1) - g\int_{t_1}^{\infty} S = 0"),
        ),
        assumptions=(
            "A repair leaves the hazard as it was just before the failure.",
            "The hazard does not fall with age, and repair costs do not depend on age.",
            "Units are replaced only at a failure.",
            "Repairs and replacements take no time, and money is not discounted.",
        ),
        source="A paper on the repair-limit replacement problem with two failure levels (in Japanese), extended "
        "to any costs.",
        departures=(
            "The paper's equation (A2) is misprinted, so we use its (2.11). It leaves more than two levels open.",
        ),
    )

    replacement_cost: float = parameter(
        "Replacement cost", "c_f", "The cost of a new unit, bought at a failure.", Unit.MONEY, positive=True
    )
    levels: tuple[tuple[float, float], ...] = ()
    costs: Sample | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "levels", LEVELS.check(self.levels))
        check_bills(self.levels, self.costs)

    @cached_property
    def cost_levels(self) -> CostLevels:
        return bill_levels(self.levels, self.costs)

    def upkeep_on(self, law: Law) -> Upkeep:
        """The fleet plan's problem, with no costs but the bills and the price."""
        return Upkeep(law, self.cost_levels, self.replacement_cost)

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        return {"replacement_cost": 20_000.0}

    @classmethod
    def placeholders_for(cls, name: str, typical: float) -> dict[str, float]:
        return {"replacement_cost": 10 * typical}

    def solve(self, source: Source) -> LimitByAgeResult:
        """The limits on `source`: a law whose hazard rises, or a Sample to fit a Weibull law to."""
        law, levels, price = wearing_law(source), self.cost_levels, self.replacement_cost
        life = ageing(law)
        if law.hazard_shape is HazardShape.CONSTANT or levels.costs[-1] == 0:
            thresholds = tuple(math.inf if cost < price else 0.0 for cost, _ in self.levels)
            return LimitByAgeResult(self, law, levels.limited_mean(price) / law.mean, thresholds, life)
        if self.costs is not None:
            solved = solve_schedule(self.upkeep_on(law))
            return LimitByAgeResult(self, law, solved.rate, (), life, solved)
        rate, ends = solve_thresholds(life, levels, price)
        thresholds = tuple(float(ends[np.searchsorted(levels.costs, cost)]) for cost, _ in self.levels)
        return LimitByAgeResult(self, law, rate, thresholds, life)

    def cost(self, source: Source, **policy: float) -> float:
        (limit,) = check_policy(self, policy)
        return single_limit_cost(ageing(wearing_law(source)), self.cost_levels, self.replacement_cost, limit)
