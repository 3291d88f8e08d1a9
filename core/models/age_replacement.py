"""Age replacement: at what age to replace a working unit, so as to avoid a dearer failure.

A unit with the lifetime X is replaced for c_p on reaching the age T, or for c_f if it fails first. With p = P(X < T),
the renewal-reward theorem gives the long-run cost per unit of time as

    [c_p + (c_f − c_p)·p] / E min(X, T).

The best T is where the steepest line from B = (−c_p/(c_f − c_p), 0) touches the scaled total time on test (TTT) curve
of the lifetimes: see `core.ttt`. With discounting the same tangent serves on the curve of `core.ttt.discounted`.

Source: Bergman's graphical method, as described by Dohi, Kaio and Osaki; with discounting, Bergman and Klefsjö.
"""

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
    """A solved age replacement. `limit` is the replacement age, and is infinite for running to failure."""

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
        """Whether the replacement age lies beyond the largest age of right-censored data."""
        return bool(self.limit > self.curve.last.limit)

    @property
    def forecast_assumptions(self) -> tuple[str, ...]:
        fitted = "Some lives outlast the data, so running to failure is forecast by a fitted Weibull distribution."
        return (fitted,) if self._is_past_the_data else ()

    def due_in(self, ages: Floats) -> Floats:
        return np.maximum(self.limit - ages, 0)

    def policy_words(self, units: Units) -> str:
        if self.limit == math.inf:
            return "run to failure"
        return f"replace each unit at an age of {self.limit_text(units)}"

    def play(self, random: np.random.Generator, count: int) -> Events:
        lives = draw(self.source, random, count)
        replaced_at = np.minimum(lives, self.limit)
        costs = np.where(lives < self.limit, self.model.failure_cost, self.model.preventive_cost)
        return payments(replaced_at, (replaced_at, costs))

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
    """Age replacement: at what age to replace a unit that still works, so as to avoid a dearer failure.

    Solve it on lifetimes: `read_sample("lives.csv", "lifetime", column="Age", event_column="Failed")`, a `Sample`, or a
    distribution. Include the units that are still running (right-censored), or the lives will seem too short. Replacing
    early can pay only if units wear out and a failure costs more than a planned replacement.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Sample, Weibull, advise
    >>> model = AgeReplacement(preventive_cost=1, failure_cost=5)
    >>> lives = Sample([31, 52, 60, 68, 75, 84, 99, 120], event=[1, 1, 1, 1, 0, 1, 1, 0])
    >>> advise(model.solve(lives)).policy  # the age to act on
    {'limit': 43.0}
    >>> round(model.solve(Weibull(shape=2.5, scale=1000)).limit, 3)
    493.047

    A discount rate needs the length of a year. These lifetimes are in years:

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
    negligible_saving = 1e-6
    needs_wear = True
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
        "Failure cost",
        "c_f",
        "The whole cost of a replacement after a failure: the new unit, the damage and the downtime.",
        Unit.MONEY,
        positive=True,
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
        cost = Affine(finished=failure_cost, stopped=preventive_cost, area=refund)
        length = Affine(finished=0.0, stopped=0.0, area=1.0)
        return Ratio(cost, length)

    def solve(self, source: Source) -> AgeReplacementResult:
        """Find the replacement age with the least long-run cost per unit of time.

        This is the exact optimum on `source`. On data it is one of the recorded ages, and its in-sample cost is
        optimistic. Pass the result to `advise` for the age to act on, the evidence for it and any cautions.

        Parameters
        ----------
        source : Sample, distribution or estimate
            The lifetimes. A Sample is used as it is, through its Kaplan–Meier estimate. One that is interval-censored,
            or has failure modes or conditions, gets a Weibull fit.

        Returns
        -------
        AgeReplacementResult
            `limit` is the replacement age, or infinity for running to failure, and `cost` the cost per unit of time.
            `failed_share` is the share of units that fail first. `run_to_failure_cost` is NaN if the longest life is
            censored. `headline()` gives a sentence, and `forecast(time)` the spares to stock.

        Examples
        --------
        >>> from repairlimit import AgeReplacement, Weibull
        >>> result = AgeReplacement(preventive_cost=100, failure_cost=500).solve(Weibull(shape=2.5, scale=1000))
        >>> round(result.limit), round(result.cost, 3), round(result.run_to_failure_cost, 3)
        (493, 0.346, 0.564)
        """
        result = super().solve(source)
        if result.cost < _LEAST_PRESENT_VALUE * self.discounting * self.failure_cost:
            found = "At this discount rate every replacement is so far off that it costs next to nothing today."
            raise InputError(f"{found} Check the rate and the time unit.", "discount_rate", "time_unit")
        return result

    def cost(self, source: Source, **policy: float) -> float:
        """The long-run cost of replacing at a given age, such as the one that you use today.

        Parameters
        ----------
        source : Sample, distribution or estimate
            The lifetimes, as for `solve`.
        limit : float
            The replacement age, given by keyword. `math.inf` means running to failure. If the longest life is
            censored, an age beyond it raises InputError: fit a distribution to go further.

        Returns
        -------
        float
            The cost per unit of time. To compare it with `advise(result).cost`, pass the advice's own estimate,
            `advise(result).plan.source`, as the source.

        Examples
        --------
        >>> from repairlimit import AgeReplacement, Weibull
        >>> model = AgeReplacement(preventive_cost=100, failure_cost=500)
        >>> round(model.cost(Weibull(shape=2.5, scale=1000), limit=800), 3)
        0.399
        """
        return super().cost(source, **policy)
