"""Integrals and inverses that age-dependent policies need of a law whose hazard rises.

They work with differences of Λ throughout, so they hold at ages where S underflows.
"""

import math

import numpy as np
from scipy import optimize, special

from ..arrays import Floats
from ..caching import cached_property
from ..errors import InputError
from .families import Weibull
from .law import HazardShape, Law

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_DECAY_STEPS = np.array([1.0, 3, 7, 14, 25, 45])
_FALLING_COURSES = {
    HazardShape.FALLING: "falls",
    HazardShape.HUMPED: "rises and then falls",
    HazardShape.BATHTUB: "falls at first",
}


class Ageing:
    """Expected failures and expected time in service between two ages, for a law whose hazard never falls.

    Each failure ends the unit's life with some probability, and is otherwise minimally repaired.
    """

    # Λ at the greatest age that is told apart from "never".
    farthest_level = 1e12

    def __init__(self, law: Law) -> None:
        self.law = law

    def level(self, age: float) -> float:
        """The cumulative hazard Λ at that age."""
        return float(self.law.cumulative_hazard(age))

    @cached_property
    def farthest_age(self) -> float:
        return min(float(self.law.age_at(self.farthest_level)), 1e280)

    @cached_property
    def top_hazard(self) -> float:
        return float(self.law.hazard(self.farthest_age))

    def age_at_hazard(self, rate: float) -> float:
        """The age at which the hazard reaches `rate`; infinity if it never does."""
        if rate >= self.top_hazard:
            return math.inf
        low, high = math.log(self._panel_edges[0]) - 200, math.log(self.farthest_age)
        if self.law.hazard(math.exp(low)) >= rate:
            return 0.0
        return math.exp(optimize.brentq(lambda s: float(self.law.hazard(math.exp(s))) - rate, low, high, xtol=1e-14))

    def failures(self, renewal: float, start: float, end: float) -> tuple[float, float]:
        """The expected number of failures from age `start` to `end`, and the probability of reaching `end`.

        Each failure ends the unit's life with probability `renewal`, and is otherwise minimally repaired.
        """
        if start >= end:
            return 0.0, 1.0
        span = self.level(end) - self.level(start)
        if renewal == 0:
            return span, 1.0
        return -math.expm1(-renewal * span) / renewal, math.exp(-renewal * span)

    def stay(self, renewal: float, start: float, end: float) -> float:
        """The expected time in service from age `start` to `end`, if each failure ends it with probability `renewal`.

        With Λ the cumulative hazard, that is ∫ exp(−renewal·(Λ(x) − Λ(start))) dx.
        """
        if start >= end:
            return 0.0
        return end - start if renewal == 0 else self._stay(renewal, start, end)

    @cached_property
    def _panel_edges(self) -> Floats:
        by_level = self.law.age_at(np.concatenate(([1e-12, 1e-9, 1e-6], 3.0 ** np.arange(-9, 40))))
        return by_level[by_level > 0]

    def _stay(self, renewal: float, start: float, end: float) -> float:
        level, rate = self.level(start), renewal * float(self.law.hazard(start))
        if renewal * level > 1e7:  # the hazard no longer moves while a unit lasts
            return -math.expm1(-rate * (end - start)) / rate
        # The hazard only rises, so nothing is left 45 mean stays on.
        steps = start + _DECAY_STEPS / max(rate, 1e-290)
        edges = np.concatenate(([start], np.sort(np.concatenate((self._panel_edges, steps)))))
        edges = np.unique(np.clip(edges, start, min(end, steps[-1])))
        edges = edges[: np.searchsorted(renewal * (self.law.cumulative_hazard(edges) - level), 45) + 1]
        halves = np.diff(edges)[:, None] / 2
        spans = self.law.cumulative_hazard(edges[:-1, None] + halves * (1 + _NODES)) - level
        return float((np.exp(-renewal * spans) * halves * _WEIGHTS).sum())


class _WeibullAgeing(Ageing):
    """The same quantities in closed form, through the incomplete gamma function."""

    law: Weibull
    farthest_level = 1e150

    def level(self, age: float) -> float:
        try:
            return float((age / self.law.scale) ** self.law.shape)
        except OverflowError:
            return math.inf

    def age_at_hazard(self, rate: float) -> float:
        if rate >= self.top_hazard:
            return math.inf
        shape, scale = self.law.shape, self.law.scale
        return float(scale * (rate * scale / shape) ** (1 / (shape - 1))) if shape > 1 else 0.0

    def _stay(self, renewal: float, start: float, end: float) -> float:
        order = 1 / self.law.shape
        low, high = renewal * self.level(start), renewal * self.level(end)
        if high < 1e-17:
            return end - start
        if low < 1:
            share = float(special.gammainc(order, high) - special.gammainc(order, low))
            return float(self.law.scale * math.gamma(1 + order) * renewal**-order * math.exp(low) * share)
        rest = 0.0 if high - low > 45 else math.exp(low - high) * _scaled_upper_gamma(order, high)
        return float(self.law.scale * order * renewal**-order * (_scaled_upper_gamma(order, low) - rest))


def _scaled_upper_gamma(order: float, z: float) -> float:
    """The scaled upper incomplete gamma function, e^z Γ(order, z).

    For large z an asymptotic series is used, since the two factors would overflow and underflow.
    """
    if z < 200:
        return math.exp(z) * math.gamma(order) * float(special.gammaincc(order, z))
    series = 1.0
    for term in range(10, 0, -1):
        series = 1 + series * (order - term) / z
    return float(z ** (order - 1) * series)


def ageing(law: Law) -> Ageing:
    """The law, made ready for a policy for wear-out. Raises InputError if its hazard falls anywhere."""
    if course := _FALLING_COURSES.get(law.hazard_shape):
        if law.hazard_ends[1] == 0:
            cause = f"{course} to 0, so an old enough unit hardly fails and the long-run cost says nothing useful"
        else:
            cause = f"{course}, so an old unit is no worse than a younger one"
        raise InputError(
            f"This policy is for units that wear out, but the hazard of {law} {cause}. Use a distribution whose "
            "hazard rises, such as Weibull or gamma with a shape above 1."
        )
    return _WeibullAgeing(law) if isinstance(law, Weibull) else Ageing(law)
