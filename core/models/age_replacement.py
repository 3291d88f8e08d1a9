"""Age replacement: at what age to replace a working unit, so as to avoid a dearer failure."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..laws import Law, Source, Spline
from ..parameters import Parameter, parameter
from ..ttt import Affine, Kind, Ratio, curve_of
from ..units import Unit, Units, format_share
from .base import Method
from .shared.running_units import RunningUnits
from .shared.simulation import Events, draw, payments
from .shared.sources import law_of
from .shared.spares import FLEET_SIZE, HORIZON, SparesResult
from .shared.ttt_model import TTTModel, TTTResult
from .solvers.replacement_counts import Demand, by_age
from .yearly import Yearly

_AGE = Parameter(
    "limit", "Replacement age", "T", "The age at which a working unit is replaced.", Unit.TIME, low_allowed=False
)
_LEAST_PRESENT_VALUE = 1e-9  # as a share of the failure cost; a smaller one is lost in rounding


@dataclass(frozen=True, eq=False)
class AgeReplacementResult(TTTResult, SparesResult):
    model: "AgeReplacement" = field(repr=False)

    @property
    def failed_share(self) -> float:
        """The share of units that fail before the replacement age. Without discounting it is `p`."""
        if not self.model.discounting:
            return self.p
        return float(curve_of(self.source, Kind.AGE).at(self.limit).p)

    @property
    def run_to_failure_cost(self) -> float:
        return self.unlimited_cost

    @property
    def alternatives(self) -> dict[str, float]:
        return {"running to failure": self.run_to_failure_cost}

    @property
    def notes(self) -> tuple[str, ...]:
        notes = super().notes
        if self.model.ratio().cost.swing <= 0:
            notes += ("A failure costs no more than a preventive replacement, so prevention cannot pay.",)
        elif self.limit == math.inf:
            notes += ("No replacement age saves as much as a millionth of the cost.",)
        if self.limit == self.curve.last.limit < math.inf:
            notes += ("The best age is the largest one recorded, so a later one, or none, may be better still.",)
        return notes + self._discount_notes()

    def _discount_notes(self) -> tuple[str, ...]:
        if not self.model.discounting:
            return ()
        meaning = (
            f"Costs are discounted at {format_share(self.model.discount_rate)} a year. Each is the steady payment that "
            "is worth as much today as all future replacements. The unit now fitted is taken as new and paid for."
        )
        return meaning, *self.model.year_notes

    def decision(self, units: Units) -> str:
        if self.limit == math.inf:
            return "Run to failure: replace each unit only when it fails."
        return f"Replace each unit at an age of {self.limit_text(units)}, or when it fails."

    def figures(self, units: Units) -> list[tuple[str, str]]:
        figures = [
            (_AGE.label, self.limit_text(units)),
            self.cost_figure(units, "Discounted cost" if self.model.discounting else "Expected cost"),
        ]
        if self.limit < math.inf:
            figures.append(("Fail before then", format_share(self.failed_share)))
            figures.append(self.cost_figure(units, "Running to failure", self.run_to_failure_cost))
        return figures

    def details(self) -> dict[str, Any]:
        return super().details() | {"failed_share": self.failed_share, "run_to_failure_cost": self.run_to_failure_cost}

    def demand(self, ends: Floats, fleet: RunningUnits) -> list[Demand]:
        source = self.source
        assert not isinstance(source, Spline)
        if self._is_past_the_data:
            source = law_of(source.sample or source)
        life = source if isinstance(source, Law) else source.table
        return by_age(life, self.limit, ends, fleet.ages, fleet.counts)

    @property
    def _is_past_the_data(self) -> bool:
        return bool(self.limit > self.curve.last.limit)

    @property
    def forecast_assumptions(self) -> tuple[str, ...]:
        fitted = "Some lives outlast the data, so running to failure is forecast by a fitted Weibull distribution."
        return (fitted,) if self._is_past_the_data else ()

    def due_in(self, ages: Floats) -> Floats:
        return np.maximum(self.limit - ages, 0)

    def policy_words(self, units: Units) -> str:
        return (
            "run to failure" if self.limit == math.inf else f"replace each unit at an age of {self.limit_text(units)}"
        )

    def play(self, random: np.random.Generator, count: int) -> Events:
        prices, life = self.model.values(), draw(self.source, random, count)
        end = np.minimum(life, self.limit)
        return payments(end, (end, np.where(life < self.limit, prices["failure_cost"], prices["preventive_cost"])))

    def caption(self) -> str:
        if self.model.ratio().cost.swing <= 0:
            return "A failure is no dearer than a planned replacement, so the best point is U: run to failure."
        opening = (
            "Each point of this scaled TTT (total time on test) plot is a replacement age: further right, more units "
            "fail first, and higher up, each gives more service. "
            "Your two costs fix B, and the steeper the line from B, the cheaper the age."
        )
        if self.model.discounting:
            opening += " Discounting counts like a steady extra risk of failure, which flattens the curve."
        return f"{opening} The steepest touches at M. At the curve's end, U, units run to failure."


@dataclass(frozen=True, kw_only=True)
class AgeReplacement(Yearly[AgeReplacementResult], TTTModel[AgeReplacementResult]):
    """At what age to replace a unit that still works. Solve it on lifetimes.

    `preventive_cost` is the price of a planned replacement, and `failure_cost` the whole cost of one after a failure.
    `discount_rate` is a share a year, 0.05 for 5%. It needs `units_per_year`, the length of a year in the lifetimes'
    unit: 1 for years, or the km or running hours that a unit does in a year.

    >>> from ..laws import Weibull
    >>> round(AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(shape=2.5, scale=1000)).limit, 3)
    493.047
    >>> discounted = AgeReplacement(preventive_cost=3, failure_cost=11, discount_rate=0.04, units_per_year=1)
    >>> round(discounted.solve(Weibull(shape=3.466, scale=81.44)).limit, 2)
    58.94
    """

    command = "age-replacement"
    title = "Age replacement"
    question = "At what age should we replace a unit that still works?"
    needs = "Ages at failure, and the ages of units that are still running."
    data_kind = "lifetime"
    estimators = ("ttt", "smooth")
    policy_settings = present_settings = (_AGE,)
    questions = (HORIZON, FLEET_SIZE)
    verdicts = ("replace at once", "replace at a set age", "run to failure")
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
            (
                "With the continuous discount rate r, the same B and tangent serve on the curve of G",
                r"G(x) = e^{-rx} P(X \ge x), \qquad "
                r"g = \frac{c_p + (c_f - c_p)(1 - G(T))}{\int_0^T G} - r\,c_f",
            ),
        ),
        assumptions=(
            "Every replacement is a new unit of the same kind, and takes no time.",
            "A failure is noticed at once.",
            "A unit that left the records without failing did so for reasons unrelated to its condition.",
            "Prices stay as they are, so the discount rate is the one after inflation.",
        ),
        source=(
            "Bergman's graphical method for age replacement, as described by Dohi, Kaio and Osaki; with discounting, "
            "Bergman and Klefsjö."
        ),
    )

    preventive_cost: float = parameter(
        "Preventive cost", "c_p", "The cost of a planned replacement.", Unit.MONEY, positive=True
    )
    failure_cost: float = parameter(
        "Failure cost", "c_f", "A replacement after a failure, with the damage and downtime.", Unit.MONEY, positive=True
    )

    @property
    def kind(self) -> Kind:
        return Kind.AGE

    @property
    def share_label(self) -> str:
        return "Share failed or discounted" if self.discount_rate else "Share failed"

    def solves_at_once(self, name: str) -> bool:
        return name in ("preventive_cost", "failure_cost")

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        return {"preventive_cost": 1000.0, "failure_cost": 5000.0}

    def _coefficients(self, preventive_cost: Floats, failure_cost: Floats, **yearly: Floats) -> Ratio:
        # The curve counts what is discounted away as failed, and that part costs nothing.
        refund = -self.discounting * failure_cost if self.discount_rate else 0.0
        return Ratio(Affine(failure_cost, preventive_cost, refund), Affine(0.0, 0.0, 1.0))

    def solve(self, source: Source) -> AgeReplacementResult:
        """The cheapest age on `source`, a Sample, a law or an estimate. The class's own help has an example."""
        result = super().solve(source)
        if result.cost < _LEAST_PRESENT_VALUE * self.discounting * self.failure_cost:
            found = "At this discount rate every replacement is so far off that it costs next to nothing today."
            raise InputError(f"{found} Check the rate and the time unit.", "discount_rate", "time_unit")
        return result
