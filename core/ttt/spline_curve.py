"""The spline estimator of a repair limit.

A natural cubic spline through the points of the TTT plot gives the best share p of repairs to finish. A second spline,
through the empirical distribution function (xᵢ, i/n), is inverted to turn that p into a limit.

Source: the conference paper that `TimeLimit.explanation` names.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from ..errors import InputError
from ..laws import SurvivalTable
from .curve import Curve, Hull, Kind, hull_rows, roots_between
from .ratio import Ratio, Spot
from .table_curve import TableCurve

_SCAN_POINTS = 4000


class SplineCurve(Curve):
    """The TTT plot of data, interpolated by a natural cubic spline."""

    resolution = 1e-13

    def __init__(self, table: SurvivalTable, kind: Kind) -> None:
        self.plot = TableCurve(table, kind)
        self.kind = kind
        self.scale = self.plot.scale
        self.first, self.last = self.plot.first, self.plot.last
        knots = np.insert(np.diff(table.survival) < 0, 0, True)
        if knots.sum() < 2:
            raise InputError("A spline needs at least one finished value above 0.")
        self._ages, self._p = table.ages[knots], 1 - table.survival[knots]
        area = table.partial_area if kind is Kind.QUOTED else table.area
        try:
            with np.errstate(over="raise", invalid="raise"):
                self._area = CubicSpline(self._p, area[knots], bc_type="natural")
                self._share = CubicSpline(self._ages, self._p, bc_type="natural")
        except (FloatingPointError, ValueError):
            raise InputError("The values differ too widely in size for a spline. Use another estimator.") from None
        pieces = len(self._p) - 1
        steps = np.linspace(0, pieces, pieces * max(2, _SCAN_POINTS // pieces) + 1)
        self._scan = np.interp(steps, np.arange(pieces + 1), self._p)
        scan = self._spot(self._scan)
        self._hull_rows = hull_rows(scan.q, scan.area, upper=False)
        self._hull = Hull(scan.select(self._hull_rows), upper=False)

    def _spot(self, p: Any, limit: Any = None) -> Spot:
        # Before a big jump the spline can swing below 0, which no cost can.
        return Spot(p if limit is None else limit, p, 1 - p, np.maximum(self._area(p), 0)[()])

    def _limit(self, p: Any) -> Any:
        """The limit at which the share `p` of jobs finish, by inverting the spline of the distribution function.

        That spline need not be monotone, so the root is found by bisection between the two data points that bracket p.
        """
        row = np.clip(np.searchsorted(self._p, p), 1, len(self._p) - 1)
        low, high = self._ages[row - 1], self._ages[row]
        for _ in range(52):
            middle = (low + high) / 2
            under = self._share(middle) < p
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        limit = np.where(p == self._p[row], self._ages[row], high)
        limit = np.where(p <= self._p[0], 0.0, limit)
        return np.where(p >= 1, math.inf, limit)[()]

    def at(self, limits: ArrayLike) -> Spot:
        limits = np.asarray(limits, dtype=float)
        row = np.clip(np.searchsorted(self._ages, limits), 1, len(self._p) - 1)
        p = np.clip(self._share(np.minimum(limits, self._ages[-1])), self._p[row - 1], self._p[row])
        return self.plot.at(limits).where(limits >= self._ages[-1], self._spot(p, limits))

    def outline(self, most: int = 600) -> Spot:
        p = self._scan[np.unique(np.linspace(0, len(self._scan) - 1, most).astype(int))]
        return self._spot(p, self._limit(p))

    @property
    def end_slopes(self) -> tuple[float, float]:
        first, last = self._hull.slopes[[0, -1]] / self.scale
        is_known = self.complete or self.last.area == self._hull.vertices.area[-1]
        return float(first), float(last) if is_known else math.inf

    def _trend(self, p: Any, ratio: Ratio) -> Any:
        return ratio.trend(self._spot(p), 1.0, self._area(p, 1))

    def _candidate(self, ratio: Ratio) -> Spot:
        row = self._hull_rows[self._hull.best(ratio)]
        vertex = self._scan[row]
        low, high = self._scan[np.maximum(row - 1, 0)], self._scan[np.minimum(row + 1, len(self._scan) - 1)]
        root = roots_between(self._trend, ratio, low, high)
        root = np.where(np.isnan(root), vertex, root)
        p = np.where(ratio.at(self._spot(root)) <= ratio.at(self._spot(vertex)), root, vertex)[()]
        return self._spot(p, self._limit(p))
