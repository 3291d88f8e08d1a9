"""The renewal-reward ratio of a TTT model: a cycle's expected cost over its expected length.

Both are affine in the curve's point (p, M) = (F(x), E min(X, x)), so a model is six coefficients.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats


class Affine(NamedTuple):
    """An affine function of a TTT curve's point: finished·p + stopped·(1 − p) + area·M, with M unscaled.

    The coefficients are numbers, or arrays for many models at once.
    """

    finished: Any
    stopped: Any
    area: Any

    @property
    def swing(self) -> Any:
        """The function's change from p = 0 to p = 1, which is its slope in p."""
        return self.finished - self.stopped

    def at(self, spot: "Spot") -> Any:
        return self.finished * spot.p + self.stopped * spot.q + self.area * spot.area

    def select(self, index: Any) -> "Affine":
        return Affine(*(value[index] if np.ndim(value) else value for value in self))


class Spot(NamedTuple):
    """One point of a TTT curve, or arrays of them: the `limit` x, `p` = F(x), and the `area` E min(X, x).

    `q` is 1 − p, kept separately so that both ends of the curve stay precise.
    """

    limit: Any
    p: Any
    q: Any
    area: Any

    def select(self, index: Any) -> "Spot":
        return Spot(*(values[index] for values in self))

    def where(self, condition: Any, other: "Spot") -> "Spot":
        if np.ndim(condition) == 0:
            return self if condition else other
        return Spot(*(np.where(condition, mine, theirs) for mine, theirs in zip(self, other, strict=True)))


@dataclass(frozen=True)
class Ratio:
    """A model's long-run cost per unit of time: a cycle's expected `cost` over its expected `length`."""

    cost: Affine
    length: Affine

    @property
    def count(self) -> int | None:
        """The number of models evaluated at once: the length of the array coefficients, or None if all are scalars."""
        return next((len(value) for value in (*self.cost, *self.length) if isinstance(value, np.ndarray)), None)

    def select(self, index: Any) -> "Ratio":
        return Ratio(self.cost.select(index), self.length.select(index))

    @np.errstate(all="ignore")
    def at(self, spot: Spot) -> Any:
        """The cost per unit of time at a point of the curve: the cycle's expected cost over its expected length.

        It is infinite for a cycle of no length. With an infinite mean it is the ratio of the two `area` coefficients.
        """
        rate = np.divide(self.cost.at(spot), self.length.at(spot))
        endless = spot.area == math.inf
        if np.count_nonzero(endless):
            rate = np.where(endless, np.divide(self.cost.area, self.length.area), rate)
        return np.fmin(rate, math.inf)

    def weights(self, rate: Any) -> tuple[Any, Any]:
        """(weight_p, weight_area) of the line where the cost is `rate`: weight_p·p + weight_area·M = constant."""
        return self.cost.swing - rate * self.length.swing, self.cost.area - rate * self.length.area

    def trend(self, spot: Spot, p_speed: Any, area_speed: Any) -> Floats:
        """A number with the sign of the cost's derivative at `spot`, where p and M change at the given speeds."""
        cost_speed = self.cost.swing * p_speed + self.cost.area * area_speed
        length_speed = self.length.swing * p_speed + self.length.area * area_speed
        trend: Floats = cost_speed * self.length.at(spot) - self.cost.at(spot) * length_speed
        return trend
