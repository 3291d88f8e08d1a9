"""The total time on test (TTT) transform of a parametric distribution, and the cheapest point on it.

The curve is (F(x), E min(X, x)), with the slope 1/λ(x) for the hazard λ. For quoted repairs it is the Lorenz curve,
(F(x), E[X; X ≤ x]). A scan over x finds every local minimum of the cost, and the root of the cost's derivative then
fixes the lowest exactly.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from ..arrays import Floats
from ..caching import cached_property
from ..laws import HazardShape, Law
from .curve import Curve, Kind, roots_between
from .ratio import Ratio, Spot

# Values of Λ, so that the scan is the same in any unit and reaches as far as S can be represented.
SCAN = np.concatenate((np.geomspace(1e-100, 1e-12, 12), np.geomspace(1e-10, 1e-3, 22), np.geomspace(2e-3, 700, 70)))
_HEAVY_TAIL_SHARE = 0.99


def outline_shares(most: int) -> Floats:
    """The values of p at which to draw a curve: evenly spread from 0 to 1, with more near both ends."""
    return np.union1d(np.linspace(0, 1, most // 3), special.expit(np.linspace(-12, 16, most // 6)))


class LawCurve(Curve):
    """The TTT curve of a distribution. If the mean is infinite, the plot is scaled at the 99th percentile."""

    resolution = 1e-9

    def __init__(self, law: Law, kind: Kind) -> None:
        self.law, self.kind = law, kind
        self.first = Spot(limit=0.0, p=0.0, q=1.0, area=0.0)
        self.last = Spot(limit=math.inf, p=1.0, q=0.0, area=law.mean)
        self.scale = law.mean
        if law.mean == math.inf:
            self.scale = float(law.limited_mean(np.minimum(law.quantile(_HEAVY_TAIL_SHARE), 1e150)))

    def at(self, limits: ArrayLike) -> Spot:
        level = self.law.cumulative_hazard(limits)
        area = self.law.partial_mean(limits) if self.kind is Kind.QUOTED else self.law.limited_mean(limits)
        return Spot(limits, -np.expm1(-level), np.exp(-level), area)

    def outline(self, most: int = 600) -> Spot:
        shares = outline_shares(most)
        if self.law.mean == math.inf:
            return self.at(np.minimum(self.law.quantile(shares * _HEAVY_TAIL_SHARE), 1e150))
        return self.at(self.law.quantile(shares))

    @cached_property
    def end_slopes(self) -> tuple[float, float]:
        if self.kind is Kind.QUOTED:
            return 0.0, math.inf
        at_zero, at_infinity = (1 / (self.scale * hazard) if hazard else math.inf for hazard in self.law.hazard_ends)
        first = min(at_zero, self.law.mean / self.scale)
        if self.law.hazard_shape is HazardShape.HUMPED:
            first = min(first, self._least_chord())
        return first, max(at_infinity, 1.0)

    def _least_chord(self) -> float:
        """The least slope of a line from the origin to the scaled curve: the hull's first edge, for a humped hazard."""

        def chord(log_level: Any) -> Any:
            spot = self.at(self.law.age_at(np.exp(log_level)))
            return spot.area / spot.p / self.scale

        grid = np.log(SCAN)
        row = int(np.clip(np.argmin(chord(grid)), 1, len(grid) - 2))
        return float(
            optimize.minimize_scalar(chord, bounds=(grid[row - 1], grid[row + 1]), options={"xatol": 1e-9}).fun
        )

    def _trend(self, ratio: Ratio, spot: Spot) -> Any:
        """A number with the sign of the cost's derivative with respect to the limit, at `spot`."""
        if self.kind is Kind.QUOTED:
            return ratio.trend(spot, 1.0, spot.limit)
        return ratio.trend(spot, self.law.hazard(spot.limit), 1.0)

    def _scan(self) -> Spot:
        return self.at(np.clip(self.law.age_at(SCAN), 1e-200, 1e200))

    def _candidate(self, ratio: Ratio) -> Spot:
        scan = self._scan()
        columns = ratio.select((..., None)) if ratio.count else ratio
        ages = scan.limit
        with np.errstate(all="ignore"):
            falling = self._trend(columns, scan) < 0
        rates = columns.at(scan)
        stops_falling = falling[..., :-1] & ~falling[..., 1:]
        dips = np.where(stops_falling, np.minimum(rates[..., :-1], rates[..., 1:]), math.inf)
        row = np.argmin(dips, axis=-1)
        root = roots_between(lambda age, ratio: self._trend(ratio, self.at(age)), ratio, ages[row], ages[row + 1])
        return self.at(np.where(np.isnan(root), ages[np.argmin(rates, axis=-1)], root)[()])
