"""A TTT model is six coefficients: a cycle's expected cost and length are both affine in the curve's point."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats


class Affine(NamedTuple):
    """finished·p + stopped·(1 − p) + area·M, with M unscaled. Coefficients are numbers, or arrays for many models."""

    finished: Any
    stopped: Any
    area: Any

    @property
    def swing(self) -> Any:
        """The change from p = 0 to p = 1."""
        return self.finished - self.stopped

    def at(self, spot: "Spot") -> Any:
        return self.finished * spot.p + self.stopped * spot.q + self.area * spot.area

    def select(self, index: Any) -> "Affine":
        return Affine(*(value[index] if np.ndim(value) else value for value in self))


class Spot(NamedTuple):
    """Points of a curve. q = 1 − p is kept apart so that both ends stay precise."""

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
    cost: Affine
    length: Affine

    @property
    def count(self) -> int | None:
        """How many models the coefficients hold; None for plain numbers."""
        return next((len(value) for value in (*self.cost, *self.length) if isinstance(value, np.ndarray)), None)

    def select(self, index: Any) -> "Ratio":
        return Ratio(self.cost.select(index), self.length.select(index))

    @np.errstate(all="ignore")
    def at(self, spot: Spot) -> Any:
        """Cost over length. A cycle of no length costs infinity; with an infinite mean the area terms rule."""
        rate = np.divide(self.cost.at(spot), self.length.at(spot))
        endless = spot.area == math.inf
        if np.count_nonzero(endless):
            rate = np.where(endless, np.divide(self.cost.area, self.length.area), rate)
        return np.fmin(rate, math.inf)

    def weights(self, rate: Any) -> tuple[Any, Any]:
        """The line of equal cost `rate` is weight_p·p + weight_area·M = constant."""
        return self.cost.swing - rate * self.length.swing, self.cost.area - rate * self.length.area

    def trend(self, spot: Spot, p_speed: Any, area_speed: Any) -> Floats:
        """Has the sign of the rate's derivative along a curve that moves at these speeds."""
        cost_speed = self.cost.swing * p_speed + self.cost.area * area_speed
        length_speed = self.length.swing * p_speed + self.length.area * area_speed
        trend: Floats = cost_speed * self.length.at(spot) - self.cost.at(spot) * length_speed
        return trend
