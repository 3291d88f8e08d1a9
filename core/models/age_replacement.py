"""Age replacement: at what age to replace a working unit, so as to avoid a dearer failure."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..laws import HazardShape
from ..laws.trend import hazard_shape
from ..parameters import Parameter, parameter
from ..ttt import Affine, Kind, Ratio
from ..units import Unit, Units, format_share
from .base import Method
from .story import Events, draw, payments
from .ttt_model import TTTModel, TTTResult

_AGE = Parameter(
    "limit", "Replacement age", "T", "The age at which a working unit is replaced.", Unit.TIME, low_allowed=False
)


@dataclass(frozen=True, eq=False)
class AgeReplacementResult(TTTResult):
    @property
    def run_to_failure_cost(self) -> float:
        return self.unlimited_cost

    @property
    def alternatives(self) -> dict[str, float]:
        return {"running to failure": self.run_to_failure_cost}

    @property
    def warning(self) -> str | None:
        sample = self.source.sample
        if sample is None or self.limit == math.inf:
            return None
        if hazard_shape(sample) not in (HazardShape.CONSTANT, HazardShape.FALLING):
            return None
        return "These data give no evidence of a rising hazard (wear-out), so any saving is probably noise."

    @property
    def notes(self) -> tuple[str, ...]:
        notes = ((self.warning,) if self.warning else ()) + super().notes
        if self.model.ratio().cost.swing <= 0:
            notes += ("A failure costs no more than a preventive replacement, so prevention cannot pay.",)
        elif self.limit == math.inf:
            notes += ("No replacement age saves as much as a millionth of the cost.",)
        if self.limit == self.curve.last.limit < math.inf:
            notes += ("The best age is the largest one recorded, so a later one, or none, may be better still.",)
        return notes

    def decision(self, units: Units) -> str:
        if self.limit == math.inf:
            return "Run to failure: replacing a working unit does not pay."
        return f"Replace each unit at an age of {self.limit_text(units)}, or when it fails."

    def figures(self, units: Units) -> list[tuple[str, str]]:
        return [
            (_AGE.label, self.limit_text(units)),
            self.cost_figure(units),
            ("Fail before then", format_share(self.p)),
            self.cost_figure(units, "Running to failure", self.run_to_failure_cost),
        ]

    def details(self) -> dict[str, Any]:
        return super().details() | {"run_to_failure_cost": self.run_to_failure_cost}

    def play(self, random: np.random.Generator, count: int) -> Events:
        prices, life = self.model.values(), draw(self.source, random, count)
        end = np.minimum(life, self.limit)
        return payments(end, (end, np.where(life < self.limit, prices["failure_cost"], prices["preventive_cost"])))

    def caption(self) -> str:
        if self.model.ratio().cost.swing <= 0:
            return "A failure is no dearer than prevention, so B is not left of the curve and the best point is U."
        opening = "Every line through B is a line of equal cost, and steeper ones are cheaper."
        if self.limit == math.inf:
            return f"{opening} The steepest that meets the curve does so at U: run to failure."
        return (
            f"{opening} The steepest that meets the curve touches it at M, where {format_share(self.p)} of units "
            "have failed."
        )


@dataclass(frozen=True, kw_only=True)
class AgeReplacement(TTTModel[AgeReplacementResult]):
    """At what age to replace a unit that still works. Solve it on lifetimes.

    `preventive_cost` is the price of a planned replacement, and `failure_cost` the whole cost of one after a failure.

    >>> from ..laws import Weibull
    >>> round(AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(shape=2.5, scale=1000)).limit, 3)
    493.047
    """

    command = "age-replacement"
    title = "Age replacement"
    question = "At what age should we replace a unit that still works?"
    needs = "Ages at failure, and the ages of units that are still running."
    data_kind = "lifetime"
    estimators = ("ttt", "smooth")
    policy_settings = present_settings = (_AGE,)
    verdicts = ("replace at once", "replace at a set age", "run to failure")
    share_label = "Share failed"
    negligible_saving, needs_wear = 1e-6, True
    result_type = AgeReplacementResult
    explanation = Method(
        story=(
            "A unit is replaced when it fails or when it reaches age T, whichever comes first. The cost per unit time "
            "is constant along every line through B, and falls as the line gets steeper, so the best age is where the "
            "steepest line from B touches the scaled TTT curve of the lifetimes. On data the candidates are the "
            "failure ages and the largest age recorded, with failures at T itself counted as prevented."
        ),
        formulas=(
            (
                "The scaled TTT curve of the lifetime X, with mean m",
                r"p = P(X < T), \qquad \varphi = \frac{E\min(X, T)}{m}",
            ),
            ("Cost per unit time", r"\frac{c_p + (c_f - c_p)\,p}{m\,\varphi}"),
            ("Point B", r"B = \left(-\frac{c_p}{c_f - c_p},\ 0\right)"),
        ),
        assumptions=(
            "Every replacement is a new unit of the same kind, and takes no time.",
            "A failure is noticed at once.",
            "Units in the data were censored for reasons unrelated to their condition.",
            "Money is not discounted.",
        ),
        source="Bergman's graphical method for age replacement, as described by Dohi, Kaio and Osaki.",
    )

    preventive_cost: float = parameter(
        "Preventive cost", "c_p", "The cost of a planned replacement.", Unit.MONEY, positive=True
    )
    failure_cost: float = parameter(
        "Failure cost",
        "c_f",
        "The whole cost of replacing after a failure, damage and downtime included.",
        Unit.MONEY,
        positive=True,
    )

    @property
    def kind(self) -> Kind:
        return Kind.AGE

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        return {"preventive_cost": 1000.0, "failure_cost": 5000.0}

    def _coefficients(self, preventive_cost: Floats, failure_cost: Floats) -> Ratio:
        return Ratio(Affine(failure_cost, preventive_cost, 0.0), Affine(0.0, 0.0, 1.0))
