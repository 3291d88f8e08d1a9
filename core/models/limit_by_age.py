"""The age-dependent repair-cost limit under minimal repair: the most worth paying falls as a unit wears.

At each failure the repair's cost C is known. A repair leaves the unit as old as it was, and a replacement costs c_f.
With λ the hazard and g the least long-run cost per unit of time, the limit ℓ at the age a is the bounded solution of

    ℓ′(a) = λ(a)·E min(C, ℓ(a)) − g,   ℓ(0) = c_f.

`solvers.thresholds` solves this exactly for a few cost levels, and `solvers.limit_schedule` on a grid for any costs.

Source: a paper in Japanese on the repair-limit replacement problem with two failure levels. The equation above extends
it to any distribution of costs, and gives the paper's answer for two levels.
"""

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
    """A solved repair limit by age. `limit_at(age)` gives the limit, and `schedule` a table of it.

    `thresholds` has, for each cost level in the order given, the age up to which that level is repaired. It is empty
    where the costs were given as a Sample.
    """

    model: "LimitByAge" = field(repr=False)
    thresholds: tuple[float, ...]
    life: Ageing = field(repr=False)
    solved: Schedule | None = field(default=None, repr=False)

    @cached_property
    def _curve(self) -> Schedule:
        """The limit at every age. Cost levels are solved without it, so it is computed only when needed."""
        upkeep = self.model.upkeep_on(self.life.law)
        if self._ignores_age:
            return flat_schedule(upkeep)
        return self.solved or solve_schedule(upkeep, self.thresholds)

    def limit_at(self, age: ArrayLike) -> Floats:
        """The most worth paying for a repair at this age."""
        return np.minimum(self._curve.limit_at(age), self.model.replacement_cost)

    @cached_property
    def schedule(self) -> list[tuple[float, float]]:
        """The limits as (age, limit) pairs at round ages, for as long as units stay in service."""
        oldest = self._curve.age_reached_by(1e-3)
        if oldest == math.inf:
            oldest = 5 * self.life.law.mean
        return self._curve.at_round_ages(max([oldest, *(1.1 * age for age in self.thresholds if age < 3 * oldest)]))

    @cached_property
    def single_limit(self) -> float:
        """The best limit if one limit had to serve for all ages."""
        return best_single_limit(self.life, self.model.cost_levels, self.model.replacement_cost)

    @property
    def _never_repairs(self) -> bool:
        """Whether every repair costs at least as much as a replacement."""
        return bool(self.model.cost_levels.under(np.nextafter(self.model.replacement_cost, 0))[1] == 1)

    @property
    def _ignores_age(self) -> bool:
        """Whether the best limit is the replacement price at every age."""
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
            return self._decision_by_level(units)
        young = self.schedule[len(self.schedule) // 4]
        old = self.schedule[len(self.schedule) // 2]
        first, second = (
            f"{units.about(limit, Unit.MONEY)} at age {units.format(age, Unit.TIME)}" for age, limit in (young, old)
        )
        return f"Pay up to {price} to repair a new unit, {first} and {second}. Above the limit, replace."

    def _decision_by_level(self, units: Units) -> str:
        """The policy as a sentence that gives each cost level with the age up to which it is repaired."""
        costs = [cost for cost, _ in self.model.levels]
        parts = []
        for cost, age in sorted(zip(costs, self.thresholds, strict=True)):
            if age == math.inf:
                parts.append(f"{units.format(cost, Unit.MONEY)} at any age")
            elif age > 0:
                parts.append(f"{units.format(cost, Unit.MONEY)} up to age {units.about(age, Unit.TIME)}")
        return f"Repair faults that cost {', '.join(parts)}. Otherwise replace."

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
                quotes = prices[level]
                scrapped = ages > np.array(self.thresholds)[level]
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
    """The repair limit by age: the most worth paying for a repair at each age, if a repair does not renew the unit.

    Solve it on lifetimes, the ages at first failure: `read_sample("lives.csv", "lifetime", column="Age")`, a `Sample`,
    or a distribution. It also needs the cost of a repair, either as `levels` or as past `costs`, in the same money as
    the replacement cost. A repair leaves the unit as old as it was (minimal repair), and units are replaced only at a
    failure. For a file of work orders, with resale values or planned replacement, see `FleetPlan`.

    Include the units that have not failed yet (right-censored), with `event_column` or `event`.

    Examples
    --------
    >>> from repairlimit import LimitByAge, Sample, Weibull
    >>> model = LimitByAge(replacement_cost=10_000, costs=Sample([400, 900, 1500, 2500, 6000]))
    >>> result = model.solve(Weibull(shape=2, scale=4))
    >>> round(result.limit_at(7))  # repair a unit of age 7 if the quote is no more than this
    2805
    """

    command = "limit-by-age"
    title = "Repair limit by age"
    question = "This unit is seven years old and the quote is 4,000: repair or replace?"
    needs = "Lifetimes or a repair history, and repair costs or a few typical cost levels."
    data_kind = "lifetime"
    inputs = (Input("costs", "cost", LEVELS),)
    estimators = ()
    charts = "limit_by_age"
    resamples = 100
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
        """This model as a special case of the fleet plan, with no costs but repair bills and the purchase price."""
        return Upkeep(law, self.cost_levels, self.replacement_cost)

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        return {"replacement_cost": 20_000.0}

    @classmethod
    def placeholders_for(cls, name: str, typical: float) -> dict[str, float]:
        return {"replacement_cost": 10 * typical}

    def solve(self, source: Source) -> LimitByAgeResult:
        """Find the repair limit at each age that gives the least long-run cost per unit of time.

        This is the exact optimum on `source`. Pass the result to `advise` for the policy to act on, the evidence for it
        and any cautions: `advise(result).plan` is a result like this one.

        Parameters
        ----------
        source : Sample or distribution
            The lifetimes, whose hazard must not fall with age. A Weibull distribution is fitted to a Sample.

        Returns
        -------
        LimitByAgeResult
            `limit_at(age)` is the most worth paying at an age, and `schedule` lists (age, limit) pairs. With `levels`,
            `thresholds` has the age up to which each level is repaired. `cost` is the cost per unit of time, and
            `single_limit` the best limit if one had to serve for all ages. `headline()` gives a sentence.

        Examples
        --------
        >>> from repairlimit import LimitByAge, Weibull
        >>> result = LimitByAge(replacement_cost=10, levels=[(1, 0.7), (3, 0.3)]).solve(Weibull(shape=2, scale=1))
        >>> [round(age, 2) for age in result.thresholds]
        [3.35, 1.56]
        """
        law = wearing_law(source)
        levels = self.cost_levels
        price = self.replacement_cost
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
        """The long-run cost of using one repair limit at every age, such as the one that you use today.

        Parameters
        ----------
        source : Sample or distribution
            The lifetimes, as for `solve`.
        limit : float
            The most that is paid for a repair, given by keyword. A dearer failure brings a replacement.

        Returns
        -------
        float
            The cost per unit of time, which is infinite if the limit would keep a wearing unit for ever. To compare it
            with `advise(result).cost`, pass the advice's own estimate, `advise(result).plan.source`, as the source.

        Examples
        --------
        >>> from repairlimit import LimitByAge, Weibull
        >>> model = LimitByAge(replacement_cost=10, levels=[(1, 0.7), (3, 0.3)])
        >>> round(model.cost(Weibull(shape=2, scale=1), limit=2), 2)
        7.62
        """
        (limit,) = check_policy(self, policy)
        return single_limit_cost(ageing(wearing_law(source)), self.cost_levels, self.replacement_cost, limit)
