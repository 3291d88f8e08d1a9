"""Block replacement: how often to replace every unit at once, whatever its age.

Every unit is replaced for c_p at the times T, 2T, …, and each failure in between costs c_f. The long-run cost per unit
of time is

    [c_p + c_f·H(T)] / T,

where H(T) is the expected number of failures between two blocks. If a failed unit is replaced, H is the renewal
function. Under minimal repair (periodic replacement) it is the cumulative hazard. `solvers.block_interval` finds T.

Source: Barlow and Proschan, "Comparison of replacement policies, and renewal theory implications", Annals of
Mathematical Statistics 35 (1964), 577–589.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..caching import cached_property
from ..cautions import Caution
from ..errors import InputError
from ..laws import HazardShape, Law, Source, typical_value
from ..parameters import Parameter, option, parameter
from ..units import Unit, Units, format_share, three_digits
from .age_replacement import AgeReplacement, AgeReplacementResult
from .base import Method, Model, Profile, check_policy
from .shared.running_units import RunningUnits
from .shared.simulation import Events, follow_units, payments
from .shared.sources import law_of, wearing_law
from .shared.spares import FLEET_SIZE, HORIZON, SparesResult
from .solvers.block_interval import BlockProblem, RepairedAtFailure, ReplacedAtFailure
from .solvers.replacement_counts import Demand, by_blocks, by_blocks_with_repairs, to_first_block

_INTERVAL = Parameter(
    "interval", "Interval", "T", "The time between two replacements of every unit.", Unit.TIME, low_allowed=False
)


@dataclass(frozen=True, eq=False)
class BlockReplacementResult(SparesResult):
    """A solved block replacement. `interval` is the time between blocks, and is infinite if none pays."""

    model: "BlockReplacement" = field(repr=False)
    interval: float
    problem: BlockProblem = field(repr=False)

    @property
    def verdict(self) -> str:
        if self.interval < math.inf:
            return "replace all at set intervals"
        return "never replace" if self.model.minimal_repair else "run to failure"

    @property
    def policy(self) -> dict[str, float]:
        return {"interval": self.interval}

    @property
    def alternatives(self) -> dict[str, float]:
        name = "never replacing" if self.model.minimal_repair else "running to failure"
        return {name: self.problem.endless_rate}

    @property
    def failures(self) -> float:
        """The expected number of failures between two blocks, of one unit and its successors."""
        if self.interval == math.inf:
            return math.inf
        return float(self.problem.failures(np.array([self.interval]))[0])

    @cached_property
    def by_age(self) -> AgeReplacementResult | None:
        """The best age replacement at the same prices, for comparison; None under minimal repair."""
        if self.model.minimal_repair:
            return None
        prices = AgeReplacement(preventive_cost=self.model.preventive_cost, failure_cost=self.model.failure_cost)
        return prices.solve(self.source)

    @property
    def calendar_price(self) -> float | None:
        """The share by which block replacement costs more than age replacement; None under minimal repair."""
        if self.by_age is None:
            return None
        return max(self.cost / self.by_age.cost - 1, 0.0) if self.by_age.limit < math.inf else 0.0

    @property
    def notes(self) -> tuple[str, ...]:
        notes = list(self.source.notes)
        if self.interval == math.inf:
            notes.append(self._why_never())
        if self.cost == 0:
            template = (
                "By {law}, failures grow ever rarer, so the long-run cost is 0 and says nothing about next year. "
                "Budget from a forecast instead."
            )
            notes.append(Caution(template, "forecast", code="zero-long-run-cost", law=str(self.problem.law)))
        return tuple(notes)

    def _why_never(self) -> str:
        if self.problem.law.hazard_shape in (HazardShape.CONSTANT, HazardShape.FALLING):
            return "A new unit is no less likely to fail than an old one, so replacing a working unit cannot pay."
        if not self.model.minimal_repair and self.model.failure_cost <= self.model.preventive_cost:
            return "A failure costs no more than a planned replacement, so prevention cannot pay."
        return "No interval saves as much as a millionth of the cost."

    def decision(self, units: Units) -> str:
        if self.interval == math.inf:
            return f"{self.policy_words(units).capitalize()}, with no replacement on a calendar."
        action = "repair" if self.model.minimal_repair else "replace"
        return f"Replace all units every {self.setting_text(_INTERVAL, units)}, and {action} any that fail."

    def figures(self, units: Units) -> list[tuple[str, str]]:
        figures = [(_INTERVAL.label, self.setting_text(_INTERVAL, units)), self.cost_figure(units)]
        if self.interval == math.inf:
            return figures
        if self.calendar_price is not None:
            extra = format_share(self.calendar_price) + " more" if self.calendar_price else "the same"
            endless = self.cost_figure(units, "Running to failure", self.problem.endless_rate)
            return [*figures, ("Against age replacement", extra), endless]
        return [*figures, ("Repairs in a unit's life", three_digits(self.failures))]

    def caption(self) -> str:
        reading = "Short intervals throw away good units, and long ones let failures through."
        if self.by_age is None or self.by_age.limit == math.inf:
            return reading if self.interval < math.inf else "The longer a unit is kept, the less it costs."
        return (
            f"{reading} Blocks also replace units that were fitted only lately. Age replacement does not, and so "
            "costs less, but it needs a record of each unit's age."
        )

    def details(self) -> dict[str, Any]:
        by_age = None
        if self.by_age is not None:
            by_age = {"limit": self.by_age.limit, "cost": self.by_age.cost}
        return {
            "interval": self.interval,
            "failures_per_interval": self.failures,
            "age_replacement": by_age,
            "calendar_price": self.calendar_price,
        }

    @property
    def longest_interval(self) -> float:
        """The longest interval that the chart of cost against interval shows."""
        usual = 2.5 * typical_value(self.source)
        if self.interval == math.inf:
            return 2 * usual
        return float(np.clip(usual, 2.5 * self.interval, 8 * self.interval))

    def profiles(self) -> tuple[Profile, ...]:
        grid = np.append(np.linspace(0, self.longest_interval, 201)[1:], math.inf)
        return (Profile(_INTERVAL, self.interval, np.union1d(grid, [self.interval]), self.problem.rates),)

    def cost_under(self, source: Source) -> float:
        return self.model.problem(source).rate(self.interval)

    def under(self, **policy: float) -> Self:
        return replace(self, cost=self.problem.rate(policy["interval"]), interval=policy["interval"])

    def demand(self, ends: Floats, fleet: RunningUnits) -> list[Demand]:
        count = by_blocks_with_repairs if self.model.minimal_repair else by_blocks
        return count(self.problem.law, self.interval, ends, fleet.ages, fleet.counts)

    def due_in(self, ages: Floats) -> Floats:
        return np.full(len(ages), to_first_block(self.interval, ages))

    def policy_words(self, units: Units) -> str:
        if self.interval < math.inf:
            return f"replace all units every {self.setting_text(_INTERVAL, units)}"
        return "keep repairing" if self.model.minimal_repair else "run to failure"

    @property
    def forecast_assumptions(self) -> tuple[str, ...]:
        assumptions = []
        if self.interval < math.inf:
            assumptions.append("The first block comes when the oldest unit is as old as the interval.")
        if self.model.minimal_repair:
            assumptions.append("Each repair is counted as one spare.")
        return tuple(assumptions)

    def play(self, random: np.random.Generator, count: int) -> Events:
        law, model = self.problem.law, self.model

        def react(times: Floats) -> tuple[Floats, Floats, Flags]:
            due = times >= self.interval
            return np.minimum(times, self.interval), np.where(due, model.preventive_cost, model.failure_cost), due

        if model.minimal_repair:
            return follow_units(law, random, count, react)
        if self.interval == math.inf:
            lives = law.draw(random, count)
            return payments(lives, (lives, np.full(count, model.failure_cost)))
        places, clock = np.arange(count), np.zeros(count)
        history: list[tuple[Integers, Floats, Floats]] = []
        while len(places):
            clock, costs, due = react(clock + law.draw(random, len(places)))
            history.append((places, clock, costs))
            places, clock = places[~due], clock[~due]
        cycle, time, cost = (np.concatenate(column) for column in zip(*history, strict=True))
        return Events(cycle, time, cost, np.full(count, self.interval))


@dataclass(frozen=True, kw_only=True)
class BlockReplacement(Model[BlockReplacementResult]):
    """Block replacement: how often to replace all units at once, whatever their ages.

    Solve it on lifetimes: `read_sample("lives.csv", "lifetime", column="Age", event_column="Failed")`, a `Sample`, or a
    distribution. Include the units that are still running (right-censored). A failed unit is replaced by a new one or,
    under minimal repair, mended and left at its age. Both costs are for one unit, and so is the result's.

    Examples
    --------
    >>> from repairlimit import BlockReplacement, Sample, advise
    >>> lives = Sample([31, 52, 60, 68, 75, 84, 99, 120], event=[1, 1, 1, 1, 0, 1, 1, 0])
    >>> result = BlockReplacement(preventive_cost=1, failure_cost=5).solve(lives)
    >>> advise(result).policy  # the interval to act on
    {'interval': 42.0}
    """

    command = "block-replacement"
    title = "Block replacement"
    question = "How often should we replace all units at once?"
    needs = "Ages at failure, and the ages of units that are still running."
    data_kind = "lifetime"
    estimators = ()
    charts = "block_replacement"
    needs_wear = True
    least_saving = 0.005
    policy_settings = present_settings = (_INTERVAL,)
    questions = (HORIZON, FLEET_SIZE)
    explanation = Method(
        story=(
            "Every unit is replaced at T, 2T and so on, however lately it was fitted, so nobody need track ages. A "
            "unit that fails in between is replaced by a new one or, under minimal repair, mended and left at its "
            "age. The cost can dip before each wave of failures, so the whole range of intervals is searched and the "
            "deepest dip compared with never replacing a working unit."
        ),
        formulas=(
            ("Cost per unit time, with H(T) failures between two blocks", r"\frac{c_p + c_f\,H(T)}{T}"),
            (
                "Where a failed unit is replaced, H is the renewal function of the lifetime's distribution F",
                r"H(t) = F(t) + \int_0^t H(t - x)\,dF(x)",
            ),
            ("Under minimal repair it is the cumulative hazard", r"H(t) = \Lambda(t) = -\log(1 - F(t))"),
        ),
        assumptions=(
            "Every replacement is a new unit of the same kind. Replacements and repairs take no time.",
            "A failure is noticed and dealt with at once.",
            "Costs are for one unit. If a block shares its set-up, give each unit its share in the preventive cost.",
            "Money is not discounted.",
        ),
        source=(
            "Barlow and Proschan, Comparison of replacement policies, and renewal theory implications, "
            "Annals of Mathematical Statistics 35 (1964), 577–589."
        ),
    )

    preventive_cost: float = parameter(
        "Preventive cost", "c_p", "The cost of replacing one unit as part of a block.", Unit.MONEY, positive=True
    )
    failure_cost: float = parameter(
        "Failure cost",
        "c_f",
        "The whole cost of one failure between blocks: the new unit or the repair, the damage and the downtime.",
        Unit.MONEY,
        positive=True,
    )
    minimal_repair: bool = option(
        "Failed units are repaired", "A failed unit is mended and keeps its age (minimal repair), and is not replaced."
    )

    @property
    def repair_renews(self) -> bool:
        return not self.minimal_repair

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        return AgeReplacement.placeholders(typical)

    def problem(self, source: Source) -> BlockProblem:
        """The cost function to minimise, for the distribution that `source` is or that is fitted to it."""
        if self.minimal_repair:
            law = _law_for_minimal_repair(law_of(source))
            return RepairedAtFailure(law, self.preventive_cost, self.failure_cost)
        return ReplacedAtFailure(law_of(source), self.preventive_cost, self.failure_cost)

    def solve(self, source: Source) -> BlockReplacementResult:
        """Find the interval between blocks with the least long-run cost per unit of time.

        This is the exact optimum on `source`. Pass the result to `advise` for the interval to act on, the evidence for
        it and any cautions.

        Parameters
        ----------
        source : Sample or distribution
            The lifetimes. A Weibull distribution is fitted to a Sample.

        Returns
        -------
        BlockReplacementResult
            `interval` is the time between blocks, or infinity if none pays, and `cost` the cost of one unit per unit of
            time. `failures` is the number that one unit expects between two blocks, and `calendar_price` the share by
            which blocks cost more than age replacement. `headline()` gives a sentence, and `forecast(time)` the spares
            to stock.

        Examples
        --------
        >>> from repairlimit import BlockReplacement, Weibull
        >>> result = BlockReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(shape=2.5, scale=1000))
        >>> round(result.interval), round(result.calendar_price, 3)
        (478, 0.052)
        """
        problem = self.problem(source)
        interval = problem.best()
        return BlockReplacementResult(self, problem.law, problem.rate(interval), interval, problem)

    def cost(self, source: Source, **policy: float) -> float:
        """The long-run cost of replacing all units at a given interval, such as the one that you use today.

        Parameters
        ----------
        source : Sample or distribution
            The lifetimes, as for `solve`.
        interval : float
            The time between blocks, given by keyword. `math.inf` means never replacing a working unit.

        Returns
        -------
        float
            The cost of one unit per unit of time. To compare it with `advise(result).cost`, pass the advice's own
            estimate, `advise(result).plan.source`, as the source.

        Examples
        --------
        >>> from repairlimit import BlockReplacement, Weibull
        >>> model = BlockReplacement(preventive_cost=100, failure_cost=500)
        >>> round(model.cost(Weibull(shape=2.5, scale=1000), interval=800), 3)
        0.414
        """
        return self.problem(source).rate(*check_policy(self, policy))


def _law_for_minimal_repair(law: Law) -> Law:
    """The distribution to solve on under minimal repair, for which the hazard must not fall for ever.

    A fitted hazard that falls by no more than chance is taken as constant. One that rises and then falls to 0, as a
    lognormal's does, raises InputError.
    """
    if law.hazard_shape is HazardShape.FALLING:
        return wearing_law(law)
    if law.hazard_shape is HazardShape.HUMPED and law.hazard_ends[1] == 0:
        raise InputError(
            f"The hazard of {law} rises and then falls to 0, so a unit that is repaired for long enough would stop "
            "failing, and no interval could beat that. Use a distribution such as Weibull or gamma.",
            "minimal_repair",
        )
    return law
