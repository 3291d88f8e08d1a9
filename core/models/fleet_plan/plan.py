"""A solved fleet plan in numbers: its limits, its units, what simpler rules cost, and what can be asked of it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Flags, Floats
from ...caching import cached_property
from ...cautions import by_weight
from ...data.history import History, history_of
from ...errors import InputError
from ...laws import HazardShape, Source
from ...laws.wear import FEWEST_ENDINGS, shows_wear
from ...parameters import Option, Pairs, Parameter
from ...recurrent import assess, blind_spots, wear_of
from ...recurrent.rate import SmoothRate
from ...recurrent.trend import ENOUGH_UNITS
from ...sentences import Sentence
from ...units import Unit, Units
from ..base import Profile, Result
from ..shared.bills import AGE, LIMIT_FACTOR, LIMIT_FACTORS, QUOTE, Quote, asked_age, draw_bills
from ..shared.simulation import Events, follow_units
from ..solvers.limit_schedule import Schedule, solve_schedule
from ..solvers.rules import EconomicLife, Rule, economic_life, rule_cost, schedule_cost
from ..solvers.upkeep import Upkeep
from .overrides import decisions_in
from .shrinkage import ShrunkRate, ageing_score, shrunk_rate
from .terms import FleetTerms, failure_law, steady_law
from .units import Fleet, best_schedule
from .wording import Wording

MEAN_AGE = Parameter(
    "mean_age",
    "Mean age at replacement",
    "",
    "The average over all units, both those sold working and those ended sooner by a bill over their limit.",
    Unit.TIME,
)
SALE_AGE = Parameter("replacement_age", "Replacement age", "", "The age at which a working unit is sold.", Unit.TIME)
USUAL_LIMIT = Parameter(
    "usual_limit", "Limit at a typical age", "", "At the units' mean age, or else halfway through a life.", Unit.MONEY
)
FIXED_AGE, _UP_TO_PRICE = "the best fixed age", "repairing up to the cost of a replacement"
_SHARES_BY_YEAR = (0.5, 0.4, 0.3, 0.2, 0.1, 0.05)  # US Fish and Wildlife Service, 320 FW 2
UNIT = Option("unit", "The unit", "A unit of the history, to be judged at its own age and on its own record.", "")
_CAP = "The most urgent go first. Replacements after a failure do not count."
MOST_PER_YEAR = Parameter("most_per_year", "Most planned replacements a year", "", _CAP, Unit.NUMBER, optional=True)
SPEND_PER_YEAR = Parameter(
    "spend_per_year", "Most planned purchases a year", "", f"At full price. {_CAP}", Unit.MONEY, optional=True
)
_ROW = Parameter("age", "From age", "", "", Unit.TIME), Parameter("limit", "Limit", "", "", Unit.MONEY)
PRESENT_TABLE = Pairs(
    "present_table", "present-table", "A row of your present table by age: the limit from that age on. Repeat it.", _ROW
)
_HINT = 1.5  # standard errors by which the log rate and the log bill, together, must rise from prime to old age
_RUNNING_PAYMENTS = 8  # in a life, each at a random moment in its part of it


@dataclass(frozen=True, eq=False)
class SolvedPlan(Result):
    """The numbers of a solved plan. `FleetPlanResult` adds its words, its action list and its budget."""

    model: FleetTerms[Any] = field(repr=False)
    solved: Schedule = field(repr=False)
    ignores_ageing: bool = field(default=False, repr=False)  # whether the records showed too little to plan on

    @property
    def upkeep(self) -> Upkeep:
        return self.solved.grid.upkeep

    @property
    def history(self) -> History | None:
        return history_of(self.source.sample)

    @property
    def year(self) -> float | None:
        return self.model.units_per_year or (self.history.units_per_year if self.history else None)

    @property
    def replacement_age(self) -> float:
        """The age at which a working unit is sold; infinity for never."""
        return self.solved.sale_age

    def limit_at(self, age: ArrayLike) -> Floats:
        """The most worth paying for a repair of an average unit at this age."""
        return self.solved.limit_at(age)

    @cached_property
    def economic_life(self) -> EconomicLife:
        """The economic life: the best `age` at which to sell if every repair is paid for, and its `cost` rate."""
        return economic_life(self.upkeep)

    @cached_property
    def oldest_seen(self) -> float:
        return float(self.history.end.max()) if self.history else math.inf

    @cached_property
    def usual_life(self) -> float:
        """The span of ages that sentences speak of: the mean age at replacement, within the ages on record."""
        life = min(self.solved.mean_life, self.oldest_seen)
        return life if life < math.inf else 10 * (self.year or float(self.upkeep.law.quantile(0.5)))

    @cached_property
    def schedule(self) -> list[tuple[float, float]]:
        """The repair limits as (age, limit) pairs at round ages, over the ages at which units stay in service."""
        reached = self.solved.age_reached_by(0.01)
        if self.history is None:
            return self.solved.at_round_ages(1.2 * min(reached, 4 * self.usual_life))
        return self.solved.at_round_ages(max(1.05 * self.oldest_seen, min(1.2 * reached, 3 * self.oldest_seen)))

    @property
    def advised_schedule(self) -> list[tuple[float, float]]:
        """The part of `schedule` that is advised: the ages on record, up to any greatest age."""
        if self.history is None:
            return self.schedule
        return self.solved.at_round_ages(min(self.oldest_seen, self.upkeep.max_age))

    @property
    def sells_on_record(self) -> bool:
        """Whether the plan sells an average working unit before both the oldest age on record and any greatest age."""
        return self.replacement_age < min(self.oldest_seen, self.upkeep.max_age)

    @property
    def sells_at_max_age(self) -> bool:
        """Whether it is the user's greatest age that ends an average unit that still works."""
        return self.replacement_age == self.upkeep.max_age < math.inf

    @cached_property
    def cost_of_max_age(self) -> float:
        """What the greatest age adds to `cost`."""
        if self.upkeep.max_age == math.inf:
            return 0.0
        return max(self.cost - best_schedule(self.upkeep.without_max_age()).rate, 0.0)

    @property
    def _fits_bill_growth(self) -> bool:
        return not self.model.growth_is_stated and bool(self.upkeep.bill_growth or self.upkeep.bill_curve)

    @property
    def seems_to_improve(self) -> bool:
        """Whether the fitted curves of repair rate and bill size have an old unit spend less than one in its prime."""
        law, bills = self.source, self.upkeep.bill_curve
        return isinstance(law, SmoothRate) and law.curve.rise + (bills.rise if bills else 0) < 0

    @cached_property
    def ageing_is_unproven(self) -> bool:
        """Whether the data fail the test for ageing. A growth that the user states is left out of that test."""
        sample = self.source.sample
        if sample is None or (self.upkeep.law.hazard_shape is HazardShape.CONSTANT and not self._fits_bill_growth):
            return False
        if self.history is None:
            return wear_of(sample) is not HazardShape.RISING
        return not assess(self.history).shows_ageing(of_bills=self._fits_bill_growth)

    def on_shown_ageing(self) -> Self:
        shown: Self = self._on_shown_ageing
        return shown

    @cached_property
    def _on_shown_ageing(self) -> Self:
        """The plan to advise: this one if the data show or hint at ageing, and otherwise the one without ageing.

        Few units cannot tell ageing from chance, so a hint is enough, and their ageing is then shrunk.
        """
        sample = self.source.sample
        if sample is None or isinstance(self.source, ShrunkRate):
            return self
        if self.ageing_is_unproven and not (sample.uncensored >= FEWEST_ENDINGS and self._hints_at_ageing):
            return self.without_ageing()
        return self._shrunk_if_few()

    @property
    def _hints_at_ageing(self) -> bool:
        return shows_wear(self.source) if self.history is None else self._ageing_score > _HINT

    @property
    def _ageing_score(self) -> float:
        assert self.history
        found = assess(self.history)
        curves = [found.paid.rate.curve] if found.paid.rate else []
        curves += [found.bills.curve] if self._fits_bill_growth else []
        return ageing_score(curves)

    def _shrunk_if_few(self) -> Self:
        """For a few units, the optimum on smooth curves with only part of their ageing; otherwise this plan as it is.

        See `shrinkage`.
        """
        history, rate = self.history, self.source
        if history is None or len(history.names) >= ENOUGH_UNITS or not isinstance(rate, SmoothRate):
            return self
        if self.upkeep.ageless or self._ageing_score <= 0:
            return self
        law = shrunk_rate(rate, assess(history).paid.history, self._ageing_score)
        solved = best_schedule(self.model.upkeep_on(law))
        return type(self)(self.model, law, solved.rate, solved)

    def simplest(self) -> Self:
        return self

    def without_ageing(self) -> Self:
        """The optimum if old units are like new ones, but for any ageing that the user states."""
        model = self.model if self.model.growth_is_stated else self.model.stating(cost_growth=0.0)
        law = steady_law(self.upkeep.law)
        solved = solve_schedule(model.upkeep_on(law))
        return type(self)(model, law, solved.rate, solved, ignores_ageing=True)

    @cached_property
    def record_doubts(self) -> tuple[str, ...]:
        """Sentences on the history's blind spots: cautions where they could reverse the advice, otherwise notes."""
        if self.history is None:
            return ()
        return tuple(
            text if self.sells_on_record == overstates else Sentence(text)
            for text, overstates in blind_spots(self.history)
        )

    @property
    def is_reversible(self) -> bool:
        """Whether something that the records cannot show could reverse the advice."""
        return bool(by_weight(self.record_doubts))

    @cached_property
    def fleet(self) -> Fleet | None:
        return Fleet(self.history, self.solved, self.year, self.model.states_bills) if self.history else None

    @property
    def verdict(self) -> str:
        if self.replacement_age < math.inf:
            return "replace at a set age"
        if self.upkeep.ageless or self.solved.mean_life == math.inf:
            return "repair up to the replacement price"
        return "replace at a large bill"

    @property
    def policy(self) -> dict[str, float]:
        typical = float(self.history.end.mean()) if self.history else self.usual_life / 2
        life = self.solved.mean_life  # aeons, where only a freak bill would end it
        return {
            MEAN_AGE.name: life if life < 100 * self.oldest_seen else math.inf,
            SALE_AGE.name: self.replacement_age,
            USUAL_LIMIT.name: float(self.limit_at(typical)),
        }

    @cached_property
    def alternatives(self) -> dict[str, float]:
        """The cost of each simpler rule. Where ageing is not shown, the first is the rule that ignores age."""
        upkeep, life = self.upkeep, self.economic_life
        price, rules = upkeep.price, {"a limit of half the price": Rule.flat(upkeep.price / 2)}
        if life.age < math.inf:
            falling = Rule(lambda age: price * np.maximum(1 - age / life.age, 0))
            rules["a straight-line limit"] = falling
        if year := self.year:
            table = Rule.table([(count * year, share * price) for count, share in enumerate(_SHARES_BY_YEAR)])
            rules["a standard table by age"] = table
        costs = {FIXED_AGE: life.cost} | {name: rule_cost(upkeep, rule) for name, rule in rules.items()}
        if self.ageing_is_unproven or upkeep.ageless:
            return {_UP_TO_PRICE: rule_cost(upkeep, Rule.flat(price + upkeep.wait))} | costs
        return costs

    def wording(self, units: Units) -> Wording:
        return Wording.of(units, self.year, self.usual_life, 2 if self.history else 3)

    def quote(self, asked: Mapping[str, Any], fleets: Mapping[str, Fleet] | None = None) -> Quote | None:
        """The repair limit for the unit or age in the user's questions, `asked`, with the verdict on any quoted price.

        It is None if neither is asked about. A unit is looked for in `fleets`, or else in the history.
        """
        if asked.get(UNIT.name):
            if not fleets and self.fleet:
                fleets = {"": self.fleet.overruled(decisions_in(asked))}
            return unit_quote(fleets or {}, asked)
        age = asked_age(asked)
        if age is None:
            return None
        limit, resale = float(self.limit_at(age)), float(self.upkeep.resale_at(age))
        due, is_past_records = self.solved.sells_at(age), age > self.oldest_seen
        return Quote(age, limit, asked.get(QUOTE.name), resale, None, due, is_past_records)

    def present_cost(self, asked: Mapping[str, Any]) -> float | None:
        """The long-run cost per unit of time of the user's present rule, or None if the user states none.

        The rule is read from the user's questions, `asked`: a limit, a table of limits by age, or an age of sale.
        """
        upkeep = self.upkeep.without_max_age()  # the present rule has its own age of sale
        sale_age, limit = (asked.get(f"present_{name}", math.inf) for name in (SALE_AGE.name, "limit"))
        if rows := asked.get(PRESENT_TABLE.name):
            return rule_cost(upkeep, Rule.table([(age, min(most, limit)) for age, most in rows], sale_age))
        stated = f"present_{SALE_AGE.name}" in asked or "present_limit" in asked
        return rule_cost(upkeep, Rule.flat(limit, sale_age)) if stated else None

    def profiles(self) -> tuple[Profile, ...]:
        profiles = [Profile(LIMIT_FACTOR, 1.0, LIMIT_FACTORS, self.solved.scaled_costs)]
        if (age := self.replacement_age) < math.inf:
            ages = np.append(age * (np.arange(10, 121) / 40), math.inf)
            ages = ages[ages <= self.upkeep.max_age]
            profiles.insert(0, Profile(SALE_AGE, age, ages, self.solved.costs_if_sold_at))
        return tuple(profiles)

    def cost_under(self, source: Source | History) -> float:
        law = failure_law(source)
        return schedule_cost(self.model.on(history_of(law.sample)).upkeep_on(law), self.solved)

    def play(self, random: np.random.Generator, count: int) -> Events:
        return play_plan(self.upkeep, self.limit_at, self.replacement_age, random, count)


def unit_quote(fleets: Mapping[str, Fleet], asked: Mapping[str, Any]) -> Quote:
    """The repair limit of the unit named in `asked`, with the repair-or-replace verdict if a price was quoted."""
    name = asked[UNIT.name]
    if AGE.name in asked:
        raise InputError("Give either a unit or an age, not both.", UNIT.name, AGE.name)
    for fleet in fleets.values():
        if name in fleet.names:
            place = fleet.names.index(name)
            age, limit = float(fleet.age[place]), float(fleet.limit[place])
            resale = float(fleet.upkeep.resale_at(age))
            others = []
            if fleet.depends_on_job[place]:
                others.append(("the unit is at fault for its many repairs", resale + fleet.upkeep.wait))
            due = bool(fleet.due[place])
            return Quote(age, limit, asked.get(QUOTE.name), resale, name, due, other_limits=tuple(others))
        if name in fleet.history.names:
            raise InputError(f"The unit {name[:40]!r} is no longer in service.", UNIT.name)
    raise InputError(f"There is no unit {name[:40]!r}." if fleets else "Only a history has units.", UNIT.name)


def play_plan(
    upkeep: Upkeep, limit_at: Callable[[Floats], Floats], sale_age: float, random: np.random.Generator, count: int
) -> Events:
    """The payments in `count` simulated lives, with the repair limit `limit_at(age)` and a sale at `sale_age`.

    Each life opens with the purchase, and closes with a sale or the wait for the next unit.
    """

    def react(failures: Floats) -> tuple[Floats, Floats, Flags]:
        sold, ages = failures > sale_age, np.minimum(failures, sale_age)
        bills, resale = draw_bills(upkeep.bills, random, len(ages)) * upkeep.bill_scale(ages), upkeep.resale_at(ages)
        given_up = bills > limit_at(ages)
        at_failure = upkeep.breakdown + np.where(given_up, upkeep.wait - np.maximum(resale - bills, 0), bills)
        return ages, np.where(sold, -resale, at_failure), sold | given_up

    lives, cycles = follow_units(upkeep.law, random, count, react), np.arange(count)
    payments = [(lives.cycle, lives.time, lives.cost), (cycles, np.zeros(count), np.full(count, upkeep.price))]
    stretch = lives.lengths / _RUNNING_PAYMENTS
    for part in range(_RUNNING_PAYMENTS if upkeep.running else 0):
        moments = (part + random.random(count)) * stretch
        payments.append((cycles, moments, upkeep.running_at(moments) * stretch))
    cycle, time, cost = (np.concatenate(column) for column in zip(*payments, strict=True))
    return Events(cycle, time, cost, lives.lengths, lives.notes)
