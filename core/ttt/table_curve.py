"""The total time on test (TTT) plot of data, or of a tabulated estimate, and the cheapest point on it.

For complete data 0 = x₀ ≤ x₁ ≤ … ≤ xₙ, the scaled plot joins the points (i/n, Tᵢ/Tₙ), where

    Tᵢ = Σⱼ≤ᵢ (n − j + 1)(xⱼ − xⱼ₋₁).

With right-censoring or left truncation the points are (1 − S(x), ∫₀ˣ S), for the Kaplan–Meier estimate S. Once the
convex hull is found, a solve is a few binary searches.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Integers
from ..caching import cached_property, remembered
from ..errors import InputError
from ..laws import SurvivalTable
from .curve import Curve, Hull, Kind, hull_rows
from .ratio import Ratio, Spot

_SEARCHED_FROM = 20_000
_PROBE_STEP = 48


class TableCurve(Curve):
    """The TTT curve of a survival table, such as the Kaplan–Meier estimate of a Sample."""

    resolution = 1e-13

    def __init__(self, table: SurvivalTable, kind: Kind) -> None:
        if not table.area[-1] > 0:
            raise InputError("Every value is 0, so there is no curve to draw. Is this the right column?")
        self.table = table
        self.kind = kind
        self.scale = float(table.area[-1])
        self._limits, self._q = table.ages, table.survival
        self._area = table.partial_area if kind is Kind.QUOTED else table.area
        # Age replacement's points lie one step left of the usual plot's: failures at the age itself are not counted.
        self._shifted = kind is Kind.AGE and table.stepwise
        self.first = self._points(np.array([0])).select(0)
        if table.complete:
            self.last = Spot(math.inf, 1.0, 0.0, self.scale)
        else:
            self.last = self._points(np.array([len(self._q) - 1])).select(0)
        self._searched = False

    @cached_property
    def _hull_rows(self) -> Integers:
        if self._shifted:
            return np.append(0, 1 + hull_rows(self._q[:-1], self._area[1:], upper=True))
        return hull_rows(self._q, self._area, upper=self.kind is Kind.AGE)

    @cached_property
    def _hull(self) -> Hull:
        return Hull(self._points(self._hull_rows), upper=self.kind is Kind.AGE)

    def _points(self, rows: Integers) -> Spot:
        q = np.where(rows == 0, 1.0, self._q[rows - 1]) if self._shifted else self._q[rows]
        return Spot(np.where(q == 0, math.inf, self._limits[rows]), 1 - q, q, self._area[rows])

    def at(self, limits: ArrayLike) -> Spot:
        limits = np.asarray(limits, dtype=float)
        q = self.table.survival_at(limits, before=self.kind is Kind.AGE)
        area: Floats = self.table.limited_mean(limits)
        if self.kind is Kind.QUOTED:
            area = np.maximum(area - np.minimum(limits, self._limits[-1]) * q, 0)
        if not self.table.complete:
            area = np.where(limits > self._limits[-1], np.nan, area)
        return Spot(limits, 1 - q, q, area)

    @remembered
    def outline(self, most: int = 600) -> Spot:
        count = len(self._q)
        if count <= most:
            return self._closed(self._points(np.arange(count)))
        # Even steps along p + φ follow the curve where it is steep, too.
        stride = max(1, count // (20 * most))
        length = (1 - self._q[::stride]) + self._area[::stride] / self.scale
        rows = stride * np.searchsorted(length, np.linspace(0, length[-1], most // 2))
        tail = count - np.geomspace(1, stride * 20, most // 20).astype(int)
        return self._closed(self._points(np.unique(np.concatenate((rows, tail, self._drawn_hull_rows)))))

    def _closed(self, points: Spot) -> Spot:
        """Append the end point of running to failure, if `points` stop short of it as age replacement's do."""
        if not self.complete or points.q[-1] == 0:
            return points
        return Spot(*(np.append(values, end) for values, end in zip(points, self.last, strict=True)))

    @cached_property
    def _drawn_hull_rows(self) -> Integers:
        """The indices of the hull's vertices to draw: all of them, or an even selection if there are over 1,000."""
        rows = self._hull_rows
        if len(rows) <= 1000:
            return rows
        length = (1 - self._q[rows]) + self._area[rows] / self.scale
        picks = np.searchsorted(length, np.linspace(length[0], length[-1], 250))
        return np.unique(rows[np.concatenate((picks, np.maximum(picks - 1, 0)))])

    @cached_property
    def hull_outline(self) -> Spot:
        return self._closed(self._points(self._drawn_hull_rows))

    @property
    def end_slopes(self) -> tuple[float, float]:
        slopes = np.nan_to_num(self._hull.slopes[[0, -1]] / self.scale, nan=math.inf, posinf=math.inf)
        return float(slopes[0]), float(slopes[1])

    def _candidate(self, ratio: Ratio) -> Spot:
        # Many curves are solved only once, and on a long one the hull costs more than that one search.
        if not self._searched and len(self._q) > _SEARCHED_FROM and ratio.count is None:
            self._searched = True
            return self._search(ratio)
        return self._hull.vertices.select(self._hull.best(ratio))

    def _search(self, ratio: Ratio) -> Spot:
        """Find the point of a long curve at which `ratio` is least, by branch and bound, without building the hull.

        Between two probe points the curve stays inside the box that they span, where the cost is least at a corner.
        Only the few boxes that could beat the best probe are searched.
        """
        rows = np.append(np.arange(0, len(self._q) - 1, _PROBE_STEP), len(self._q) - 1)
        probes = self._points(rows)
        starts, ends = probes.select(slice(-1)), probes.select(slice(1, None))
        rates = ratio.at(probes)
        corners = ratio.at(starts._replace(area=ends.area)), ratio.at(ends._replace(area=starts.area))
        promising = np.minimum.reduce([*corners, rates[:-1], rates[1:]]) <= rates.min()
        inside = rows[:-1][promising, None] + np.arange(_PROBE_STEP + 1)
        points = self._points(np.minimum(inside.ravel(), rows[-1]))
        return points.select(np.argmin(ratio.at(points)))
