"""The graphical solution on the scaled TTT plot: the points O, U, B, M, Z and I.

O and U are the curve's two ends. B is where a cycle's expected cost and length are both zero, so that every line
through B is a line of equal cost. M is where the cheapest such line touches the curve. With s₀ and s₁ the slopes of the
first and last edges of the curve's lower hull,

    Z = (x_O + y_B / s₀, y_B),   I = (x_B, y_U + (x_B − x_U)·s₁).

For a B on the left of the curve, always replacing is best if x_B ≤ x_Z, and always repairing if y_B ≤ y_I. Otherwise a
finite limit pays.

Source: Dohi, Kaio and Osaki's Theorem 3.3, which is for a convex curve with B on its left. The tests here extend it to
any curve and any B.
"""

import math
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from .curve import Curve, Kind
from .ratio import Ratio


class Point(NamedTuple):
    x: float
    y: float

    @property
    def finite(self) -> bool:
        return math.isfinite(self.x) and math.isfinite(self.y)


class Side(Enum):
    """Where the point B lies in relation to the curve."""

    LEFT = "left of"
    UNDER = "under"
    RIGHT = "right of"
    NOWHERE = "at infinity"  # every cycle is equally long, so lines of equal cost are parallel


@dataclass(frozen=True)
class Construction:
    """The points and slopes that are drawn on the scaled TTT plot for one optimum.

    `origin` is O, `top` is U, `touch` is M and `base` is B, which is None at infinity. `replace_test` is Z and
    `repair_test` is I. They have an infinite coordinate where a tangent is level or vertical, and are None where they
    do not apply, as in age replacement.
    """

    origin: Point
    top: Point
    touch: Point
    base: Point | None
    replace_test: Point | None
    repair_test: Point | None
    slope: float  # of the optimal tangent
    end_slopes: tuple[float, float]
    side: Side

    @property
    def points(self) -> dict[str, Point | None]:
        return {"B": self.base, "Z": self.replace_test, "I": self.repair_test, "M": self.touch}

    @property
    def says_always_replace(self) -> bool:
        """The Z test: whether B's position shows that always replacing is best."""
        first = self.end_slopes[0]
        if self.base is None:
            return self.slope <= first
        if self.side is Side.UNDER:
            return False
        run = self.base.x - self.origin.x
        height = first * run if run else 0.0
        if self.side is Side.LEFT:
            return self.base.y >= height
        return self.base.y <= height

    @property
    def says_always_repair(self) -> bool:
        """The I test: whether B's position shows that always repairing is best."""
        if self.base is None or self.repair_test is None:
            return self.slope >= self.end_slopes[1]
        if self.side is Side.RIGHT:
            return self.base.y >= self.repair_test.y
        return self.base.y <= self.repair_test.y


def _base_point(ratio: Ratio, scale: float) -> Point | None:
    """The point B, at which a cycle's expected cost and length are both zero; None if it is at infinity."""
    cost, length = ratio.cost, ratio.length
    determinant = cost.swing * length.area - cost.area * length.swing
    # Rounding leaves a remainder where the parameters cancel on paper, as 0.3 − 0.1 − 0.2 does.
    size = abs(length.area) * (cost.finished + cost.stopped) + abs(cost.area) * (length.finished + length.stopped)
    if abs(determinant) <= 1e-14 * size:
        return None
    x = (cost.area * length.stopped - cost.stopped * length.area) / determinant
    area = (cost.stopped * length.swing - cost.swing * length.stopped) / determinant
    return Point(x + 0.0, area / scale + 0.0)  # adding 0.0 turns −0.0 into 0.0


def construct(curve: Curve, ratio: Ratio, touch: Point, rate: float) -> Construction:
    """Work out the points O, U, B, Z and I for the optimum at `touch`, whose cost per unit of time is `rate`."""
    origin = Point(float(curve.first.p), 0.0)
    top_height = float(curve.last.area) / curve.scale if curve.last.area < math.inf else 1.0
    top = Point(float(curve.last.p), top_height)
    weight_p, weight_area = ratio.weights(rate)
    slope = -weight_p / weight_area / curve.scale if weight_area else math.inf
    base = _base_point(ratio, curve.scale)
    first, last = (math.nan, math.nan) if curve.kind is Kind.AGE else curve.end_slopes
    if base is None:
        return Construction(origin, top, touch, None, None, None, slope, (first, last), Side.NOWHERE)
    if base.x <= origin.x:
        side = Side.LEFT
    elif base.x < top.x:
        side = Side.UNDER
    else:
        side = Side.RIGHT
    if curve.kind is Kind.AGE:
        return Construction(origin, top, touch, base, None, None, slope, (first, last), side)
    if first:
        run = base.y / first
    elif base.y:  # a level tangent reaches no other height
        run = math.copysign(math.inf, base.y)
    else:
        run = 0.0
    rise = (base.x - top.x) * last if base.x != top.x else 0.0
    replace_test = Point(origin.x + run, base.y)
    repair_test = Point(base.x, top.y + rise)
    return Construction(origin, top, touch, base, replace_test, repair_test, slope, (first, last), side)
