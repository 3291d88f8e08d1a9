"""What the repair-cost and repair-time limits share: parameters, verdicts and the reading of the picture."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, ClassVar, Self

import numpy as np

from ...arrays import Flags, Floats
from ...caching import cached_property
from ...laws import Source
from ...parameters import option, parameter
from ...ttt import Kind, Side
from ...units import Unit, Units, format_share
from ..base import Optima
from .simulation import Events, draw, payments
from .ttt_model import TTTModel, TTTResult

_LIFE = attrgetter("mean_life")


@dataclass(frozen=True, eq=False)
class RepairLimitResult(TTTResult):
    """A solved repair-cost or repair-time limit. A `limit` of 0 means always replace, and infinity always repair."""

    model: "RepairLimit" = field(repr=False)

    @property
    def always_repair_cost(self) -> float:
        return self.unlimited_cost

    @property
    def always_replace_cost(self) -> float:
        return float(self.model.ratio().at(self.curve.first))

    @cached_property
    def alternatives(self) -> dict[str, float]:
        return {"always repairing": self.always_repair_cost, "always replacing": self.always_replace_cost}

    @cached_property
    def simple(self) -> tuple[str, float]:
        """The name and the cost of the cheaper simple policy: always repairing, or always replacing.

        If the largest value is censored, the cost of always repairing is unknown (NaN), and the cost of a limit at that
        value stands in for it in the comparison.
        """
        repairing, replacing = self.alternatives.items()
        return replacing if self._replacing_is_simplest else repairing

    @property
    def _replacing_is_simplest(self) -> bool:
        return bool(self.always_replace_cost < self.model.ratio().at(self.curve.last))

    def simplest(self) -> Self:
        return self.under(limit=0.0 if self._replacing_is_simplest else math.inf)

    @property
    def notes(self) -> tuple[str, ...]:
        notes = self.model.assumption_notes() + super().notes
        if self.limit == 0 and self.p > 0:
            notes += (f"{format_share(self.p)} of the values are 0. Those jobs still finish under a limit of 0.",)
        if self.limit == self.curve.last.limit < math.inf:
            notes += ("The best limit is the largest value seen, so a higher one may be better still.",)
        if self.area == 0 and self.limit > 0:
            notes += ("The spline swings below zero here, so this limit is an artefact. Use another estimator.",)
        return notes

    def decision(self, units: Units) -> str:
        if self.limit == math.inf:
            return "Always finish the repair."
        if self.limit == 0:
            return "Always order a spare."
        without_quote, with_quote = self.model.instructions
        instruction = with_quote if self.model.quoted else without_quote
        return instruction.format(limit=self.limit_text(units))

    def remark(self, units: Units) -> str | None:
        if self.model.data_unit() is not Unit.MONEY or not self.model.order_cost < self.limit < math.inf:
            return None
        cause = "waiting for one costs downtime" if self.model.quoted else "giving up wastes money spent"
        return f"The limit exceeds a spare's price, since {cause}."

    def figures(self, units: Units) -> list[tuple[str, str]]:
        return [
            (self.model.policy_settings[0].label, self.limit_text(units)),
            self.cost_figure(units),
            self.cost_figure(units, "Always repairing", self.always_repair_cost),
            self.cost_figure(units, "Always replacing", self.always_replace_cost),
        ]

    def details(self) -> dict[str, Any]:
        ends = {"always_repair_cost": self.always_repair_cost, "always_replace_cost": self.always_replace_cost}
        return super().details() | ends

    def play(self, random: np.random.Generator, count: int) -> Events:
        model = self.model
        fails_at = random.exponential(model.mean_life, count)
        job = draw(self.source, random, count)
        done = job <= self.limit
        used_if_given_up = 0.0 if model.quoted else self.limit
        in_shop, bill = model.time_and_bill(np.where(done, job, used_if_given_up), done)
        down = in_shop + np.where(done, 0, model.lead_time)
        paid_on_leaving = fails_at + in_shop, bill + np.where(done, 0, model.order_cost)
        paid_for_downtime = fails_at + down / 2, model.downtime_cost * down
        note = (
            "Working times are drawn from an exponential distribution, and other times are fixed at their means. "
            "That shapes the spread over a period, but not the long-run cost."
        )
        return payments(fails_at + down, paid_on_leaving, paid_for_downtime, notes=(note,))

    def case(self) -> str:
        drawn = self.construction
        if drawn.says_always_replace:
            number, finding = "ii", "no line from B beats the one through O (the Z test), so always replace"
        elif drawn.says_always_repair:
            number, finding = "iii", "no line from B beats the one through U (the I test), so always repair"
        else:
            number, finding = "i", "B lies between the tests at Z and I, so a finite limit pays"
        if drawn.side is Side.NOWHERE:
            case = f"B is at infinity. This is case ({number}) of Dohi, Kaio and Osaki's Theorem 3.2: {finding}."
        elif drawn.side is Side.LEFT:
            case = f"This is case ({number}) of Dohi, Kaio and Osaki's Theorem 3.3: {finding}."
        else:
            place = "to the right of the curve" if drawn.side is Side.RIGHT else "within the curve's span"
            case = f"B lies {place}, outside Dohi, Kaio and Osaki's Theorem 3.3. As in its case ({number}), {finding}."
        return f"{case} The theorem is for a convex curve; on any other we apply it to the curve's lower hull."

    def caption(self) -> str:
        opening = (
            "Each point of this scaled TTT (total time on test) plot is a limit, from always replacing at O to always "
            "repairing at U."
        )
        if self.construction.side is Side.NOWHERE:
            return f"{opening} Lines of equal cost are parallel here, and the cheapest touches the curve at M."
        reading = (
            f"{opening} Your figures fix B, and the cheapest line from B touches the curve at M. A limit pays while B "
            "lies in the shaded wedge, whose edges pass through Z and I."
        )
        if self.construction.side is not Side.RIGHT:
            return reading
        return (
            f"{reading} Here {self.model.why_b_is_right}, so at true scale B lies to the upper right. While it is far "
            "off, it is drawn at the opposite end of the same line, past the horizon, so that the picture holds still."
        )


@dataclass(frozen=True, kw_only=True)
class RepairLimit(TTTModel[RepairLimitResult]):
    """Base class of `CostLimit` and `TimeLimit`: a repair is given up at a limit, and a spare is ordered."""

    verdicts = ("always replace", "repair up to a limit", "always repair")
    share_label = "Share of repairs finished"
    estimators = ("ttt", "spline", "smooth")
    result_type = RepairLimitResult
    rounds_up = True
    instructions: ClassVar[tuple[str, str]]  # the decision's sentence without a quote up front, and with one
    why_b_is_right: ClassVar[str]  # the condition that puts B to the right of the curve, in words

    mean_life: float = parameter(
        "Mean life",
        "m_f",
        "The mean working time before a failure (MTBF).",
        Unit.TIME,
        positive=True,
        from_history=_LIFE,
    )
    lead_time: float = parameter("Lead time", "L", "The wait for a spare once it is ordered.", Unit.TIME, is_wait=True)
    order_cost: float = parameter("Order cost", "c", "The price of a spare, delivered and fitted.", Unit.MONEY)
    downtime_cost: float = parameter(
        "Downtime cost", "k_f", "What each unit of time out of service costs.", Unit.MONEY_PER_TIME, is_wait=True
    )
    quoted: bool = option(
        "Quoted up front", "You know the size of a job before starting, and spend nothing on one over the limit."
    )

    @property
    def kind(self) -> Kind:
        return Kind.QUOTED if self.quoted else Kind.LIMIT

    def solve(self, source: Source) -> RepairLimitResult:
        """Find the repair limit with the least long-run cost.

        This is the exact optimum on `source`. On data it is one of the recorded values, and its in-sample cost is
        optimistic. Pass the result to `advise` for the limit to act on, the evidence for it and any cautions.

        Parameters
        ----------
        source : Sample, distribution or estimate
            Repair costs for a `CostLimit`, or repair durations for a `TimeLimit`. A Sample is used as it is, through
            its Kaplan–Meier estimate where some jobs were given up.

        Returns
        -------
        RepairLimitResult
            `limit` is the best limit, with 0 for always replacing and infinity for always repairing. `cost` is its cost
            per unit of time (or per failure, with `per_cycle`), and `p` the share of repairs that finish.
            `always_repair_cost` and `always_replace_cost` price the two simple policies. `points` has B, Z, I and M of
            the scaled TTT plot, and `headline()` gives a sentence.

        Examples
        --------
        >>> from repairlimit import CostLimit, Sample
        >>> model = CostLimit(mean_life=60, repair_time=3, abandon_time=1, lead_time=1, order_cost=500, downtime_cost=9)
        >>> result = model.solve(Sample([50, 80, 120, 150, 4000]))
        >>> result.limit, round(result.cost, 2), round(result.always_repair_cost, 2)
        (150.0, 3.75, 14.4)
        """
        return super().solve(source)

    def cost(self, source: Source, **policy: float) -> float:
        """The long-run cost of a given repair limit, such as the one that you use today.

        Parameters
        ----------
        source : Sample, distribution or estimate
            Repair costs or repair durations, as for `solve`.
        limit : float
            The limit in the data's unit, given by keyword: 0 for always replacing, `math.inf` for always repairing. If
            the largest value is censored, a limit beyond it raises InputError.

        Returns
        -------
        float
            The cost per unit of time (or per failure, with `per_cycle`). To compare it with `advise(result).cost`, pass
            the advice's own estimate, `advise(result).plan.source`, as the source.

        Examples
        --------
        >>> from repairlimit import Sample, TimeLimit
        >>> model = TimeLimit(mean_life=200, lead_time=3, order_cost=800, repair_rate=60, downtime_cost=50)
        >>> round(model.cost(Sample([1, 2, 3, 5, 60]), limit=24), 2)
        4.62
        """
        return super().cost(source, **policy)

    def simple_many(self, source: Source, changes: Mapping[str, Floats]) -> Optima:
        ratio = self.ratio(changes)
        curve = self.curve(source)
        replacing_is_cheaper = ratio.at(curve.first) < ratio.at(curve.last)
        return self.cost_many(source, changes, np.where(replacing_is_cheaper, 0.0, math.inf))

    @abstractmethod
    def time_and_bill(self, used: Floats, done: Flags) -> tuple[Floats, Floats]:
        """Each simulated job's time in the shop and its bill, from the money or time that it `used`.

        `done` is true for a job that was finished, and false for one given up at the limit.
        """

    def assumption_notes(self) -> tuple[str, ...]:
        """Notes for the planner on any assumption of the model's paper that fails at these figures."""
        return ()
