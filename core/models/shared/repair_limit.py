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
        """The cheaper end. Where an unseen tail hides the cost of always repairing, what is seen of it decides."""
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
        return self.model.instructions[self.model.quoted].format(limit=self.limit_text(units))

    def remark(self, units: Units) -> str | None:
        if self.model.data_unit() is not Unit.MONEY or not self.model.order_cost < self.limit < math.inf:
            return None
        cause = "waiting for one costs downtime" if self.model.quoted else "most of it is spent before you give up"
        return f"That is more than a spare's price, since {cause}."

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
        model, failure = self.model, random.exponential(self.model.mean_life, count)
        job = draw(self.source, random, count)
        done = job <= self.limit
        in_shop, bill = model.time_and_bill(np.where(done, job, 0.0 if model.quoted else self.limit), done)
        down = in_shop + np.where(done, 0, model.lead_time)
        paid_on_leaving = failure + in_shop, bill + np.where(done, 0, model.order_cost)
        note = (
            "Working times are drawn from an exponential distribution, and other times are fixed at their means. "
            "That shapes the spread over a period, but not the long-run cost."
        )
        return payments(
            failure + down, paid_on_leaving, (failure + down / 2, model.downtime_cost * down), notes=(note,)
        )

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
            f"{reading} Here {self.model.why_b_is_right}, so B has passed through infinity and changed sides: it lies "
            "to the upper right. While it is far off, it is drawn just past the horizon, and the picture holds still."
        )


@dataclass(frozen=True, kw_only=True)
class RepairLimit(TTTModel[RepairLimitResult]):
    verdicts = ("always replace", "repair up to a limit", "always repair")
    share_label = "Share of repairs finished"
    estimators = ("ttt", "spline", "smooth")
    result_type, rounds_up = RepairLimitResult, True
    instructions: ClassVar[tuple[str, str]]  # for costs that emerge, and for quotes
    why_b_is_right: ClassVar[str]  # the condition that puts B to the right of the curve, in words

    mean_life: float = parameter(
        "Mean life", "m_f", "The mean working time before a failure.", Unit.TIME, positive=True, from_history=_LIFE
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

    def simple_many(self, source: Source, changes: Mapping[str, Floats]) -> Optima:
        ratio, curve = self.ratio(changes), self.curve(source)
        return self.cost_many(source, changes, np.where(ratio.at(curve.first) < ratio.at(curve.last), 0.0, math.inf))

    @abstractmethod
    def time_and_bill(self, used: Floats, done: Flags) -> tuple[Floats, Floats]:
        """For the simulation: the time in the shop and the bill of jobs that got as far as `used`."""

    def assumption_notes(self) -> tuple[str, ...]:
        """What it means for a planner that an assumption of the model's paper fails."""
        return ()
