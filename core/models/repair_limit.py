"""What the repair-cost and repair-time limits share: parameters, verdicts and the reading of the picture."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, ClassVar

import numpy as np

from ..arrays import Flags, Floats
from ..parameters import option, parameter
from ..ttt import Kind, Side
from ..units import Unit, Units, format_number, format_share
from .story import Events, draw, payments
from .ttt_model import TTTModel, TTTResult


@dataclass(frozen=True, eq=False)
class RepairLimitResult(TTTResult):
    model: "RepairLimit" = field(repr=False)

    @property
    def always_repair_cost(self) -> float:
        return self.unlimited_cost

    @property
    def always_replace_cost(self) -> float:
        return float(self.model.ratio().at(self.curve.first))

    @property
    def alternatives(self) -> dict[str, float]:
        return {"always repairing": self.always_repair_cost, "always replacing": self.always_replace_cost}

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
            return "Always finish the repair: giving up on it never pays."
        if self.limit == 0:
            return "Always order a spare: starting a repair does not pay."
        return self.model.instructions[self.model.quoted].format(limit=self.limit_text(units))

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
            "Working times are drawn from an exponential law, and other times are fixed at their means. That shapes "
            "the spread over a period, but not the long-run cost."
        )
        return payments(
            failure + down, paid_on_leaving, (failure + down / 2, model.downtime_cost * down), notes=(note,)
        )

    def caption(self) -> str:
        drawn = self.construction
        if drawn.side is Side.NOWHERE:
            opening, replace, repair = self._parallel_tests()
        else:
            opening, replace, repair = self._tests_at_b()
        if self.limit == 0 and drawn.says_always_replace:
            return f"{opening} {replace}, so the tangent touches at O: always replace."
        if self.limit == self.curve.last.limit and drawn.says_always_repair:
            ending = "always repair" if self.curve.complete else "repair for as far as the data reach"
            return f"{opening} {repair}, so the tangent touches at U: {ending}."
        if self.limit in (0, self.curve.last.limit):
            return f"{opening} The tangent touches at {'U' if self.limit else 'O'}, or too near it to save anything."
        return (
            f"{opening} {replace}, which rules out always replacing. {repair}, which rules out always repairing. "
            f"So the tangent touches between the ends, at M, where {format_share(self.p)} of repairs finish."
        )

    def _parallel_tests(self) -> tuple[str, str, str]:
        drawn = self.construction
        slope, (first, last) = format_number(drawn.slope, 3), (format_number(s, 3) for s in drawn.end_slopes)
        return (
            f"Lines of equal cost are parallel here, with slope {slope}, and lower ones are cheaper: M is where the "
            "line of that slope through O stands highest above the curve.",
            f"That slope is {'at most' if drawn.says_always_replace else 'above'} the tangent's at O ({first})",
            f"It is {'at least' if drawn.says_always_repair else 'below'} the tangent's at U ({last})",
        )

    def _tests_at_b(self) -> tuple[str, str, str]:
        drawn = self.construction
        left, right = drawn.side is Side.LEFT, drawn.side is Side.RIGHT
        if drawn.side is Side.UNDER:
            replace = "Z test: B lies under the curve"
        elif not self.points["Z"]:
            replace = "Z test: the tangent at O is level or upright, which puts Z at infinity"
        else:
            replace = f"Z test: B lies {'left' if drawn.says_always_replace == left else 'right'} of Z"
        if not self.points["I"]:
            repair = "I test: the tangent at U is upright, which puts I at infinity"
        else:
            repair = f"I test: B lies {'above' if drawn.says_always_repair == right else 'below'} I"
        return (
            f"Every line through B is a line of equal cost, and B lies {drawn.side.value} the curve.",
            replace,
            repair,
        )


@dataclass(frozen=True, kw_only=True)
class RepairLimit(TTTModel[RepairLimitResult]):
    verdicts = ("always replace", "repair up to a limit", "always repair")
    share_label = "Share of repairs finished"
    estimators = ("ttt", "spline", "smooth")
    result_type = RepairLimitResult
    instructions: ClassVar[tuple[str, str]]  # for costs that emerge, and for quotes

    mean_life: float = parameter(
        "Mean life",
        "m_f",
        "How long a unit works, on average, before it fails.",
        Unit.TIME,
        positive=True,
        from_history=attrgetter("mean_life"),
    )
    lead_time: float = parameter("Lead time", "L", "The wait for a spare once it is ordered.", Unit.TIME)
    order_cost: float = parameter("Order cost", "c", "The price of a spare, delivered and fitted.", Unit.MONEY)
    downtime_cost: float = parameter(
        "Downtime cost", "k_f", "What each unit of time out of service costs.", Unit.MONEY_PER_TIME
    )
    quoted: bool = option(
        "Quoted up front", "You know the size of a job before starting, and spend nothing on one over the limit."
    )

    @property
    def kind(self) -> Kind:
        return Kind.QUOTED if self.quoted else Kind.LIMIT

    @abstractmethod
    def time_and_bill(self, used: Floats, done: Flags) -> tuple[Floats, Floats]:
        """For the simulation: the time in the shop and the bill of jobs that got as far as `used`."""

    def assumption_notes(self) -> tuple[str, ...]:
        """What it means that an assumption of the model's paper fails."""
        return ()
