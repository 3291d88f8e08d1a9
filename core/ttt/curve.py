"""The interface of a total time on test (TTT) curve, its convex hull, and the search for the cheapest point.

The curve joins the points (p, M) = (F(x), E min(X, x)) as the limit x rises. A cost that is a ratio of two affine
functions of (p, M) is least at a vertex of the convex hull: the lower hull for a repair limit, and the upper for age
replacement. The hull comes from an isotonic regression of the curve's slopes, in linear time, and its cheapest vertex
from Dinkelbach's iteration. `core.ttt` gives the method's source.
"""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from ..arrays import Floats, Integers
from ..caching import cached_property
from .ratio import Ratio, Spot

_SIEVE_FROM = 20_000
_SIEVE_BLOCK = 256


class Kind(Enum):
    """Which curve a model is solved on, and which of its hulls."""

    LIMIT = "limit"  # a job stopped at x has used x: the TTT curve, lower hull
    QUOTED = "quoted"  # a job over x is never started: the Lorenz curve, lower hull
    AGE = "age"  # a failure at x itself is prevented: the TTT curve, upper hull


class Curve(ABC):
    """A TTT curve: the points p = F(x) and M = E min(X, x), as the limit x rises.

    M is unscaled. Dividing it by `scale` gives the φ of the scaled TTT plot.
    """

    kind: Kind
    scale: float
    first: Spot  # the lowest limit
    last: Spot  # no limit at all or, if the tail is unseen, the largest value
    resolution: float  # a smaller relative saving over an end is no saving

    @property
    def complete(self) -> bool:
        """Whether the curve reaches p = 1. It does not if the largest value is right-censored."""
        return bool(self.last.limit == math.inf)

    @abstractmethod
    def at(self, limits: ArrayLike) -> Spot:
        """The curve's point at a limit, or at each of an array of limits."""

    @abstractmethod
    def outline(self, most: int = 600) -> Spot:
        """About `most` points of the curve from end to end, for drawing."""

    @property
    @abstractmethod
    def end_slopes(self) -> tuple[float, float]:
        """The slopes, on the scaled plot, of the first and the last edge of the curve's lower hull."""

    @abstractmethod
    def _candidate(self, ratio: Ratio) -> Spot:
        """The cheapest point inside the curve for each model in `ratio`. `optimum` compares it with the two ends."""

    @cached_property
    def hull_outline(self) -> Spot:
        """The vertices of the curve's convex hull, for drawing."""
        outline = self.outline()
        return outline.select(hull_rows(outline.q, outline.area, upper=self.kind is Kind.AGE))

    def optimum(self, ratio: Ratio, negligible: float = 0.0) -> tuple[Spot, Any]:
        """Return the cheapest point of the curve and its cost per unit of time, for each model in `ratio`.

        A limit of 0, or no limit, wins unless a finite limit saves more than the share `negligible`.
        """
        spot = self._candidate(ratio)
        rate = ratio.at(spot)
        margin = 1 + max(negligible, self.resolution)
        for end in (self.first, self.last):
            end_rate = ratio.at(end)
            wins = end_rate <= rate * (margin if end.limit in (0, math.inf) else 1)
            spot = end.where(wins, spot)
            rate = np.where(wins, end_rate, rate)
        return spot, rate


class Tangent(NamedTuple):
    """A short record of a solved TTT model: its kind of curve, its coefficients and its best limit.

    The bootstrap and cross-validation need no more than this to solve the same model on many other samples at once.
    """

    kind: Kind
    ratio: Ratio
    limit: float
    margin: float  # no limit wins unless one saves more than this share
    verdict_of: Callable[[float], str]


def roots_between(trend: Callable[[Any, Ratio], Any], ratio: Ratio, low: Any, high: Any) -> Any:
    """Find the root of `trend(x, ratio)` between `low` and `high`, for each model in `ratio`; NaN if there is none."""
    with np.errstate(all="ignore"):
        if np.ndim(low) == 0:
            try:
                return optimize.brentq(trend, low, high, args=(ratio,), xtol=1e-300, rtol=1e-13, disp=False)
            except ValueError:
                return math.nan
        from scipy.optimize import elementwise

        def of_unsolved(x: Any, rows: Any) -> Any:
            return trend(x, ratio.select(rows))

        rows = np.arange(len(low))
        found = elementwise.find_root(of_unsolved, (low, high), args=(rows,), tolerances={"xrtol": 1e-13})
    roots: Floats = np.where(found.success, found.x, np.nan)
    return roots


def hull_rows(q: Floats, area: Floats, *, upper: bool) -> Integers:
    """The indices of the vertices of the lower or upper convex hull of the points (1 − q, area).

    `q` must never rise.
    """
    if len(q) > _SIEVE_FROM:
        rows = _sieve(q, area, upper)
        if rows is not None:
            return rows[_exact_hull(q[rows], area[rows], upper)]
    return _exact_hull(q, area, upper)


def _exact_hull(q: Floats, area: Floats, upper: bool) -> Integers:
    """The indices of the convex hull's vertices: the ends of the blocks of an isotonic regression of the slopes."""
    widths = q[:-1] - q[1:]
    if not len(widths):
        return np.zeros(1, dtype=np.intp)
    if widths.min() > 0:
        return optimize.isotonic_regression(np.diff(area) / widths, weights=widths, increasing=not upper).blocks
    # Of points above one another only the highest or lowest can count, but the curve's ends always stay.
    moved = widths > 0
    rows = np.flatnonzero(np.append(moved, True) if upper else np.insert(moved, 0, True))
    inner = rows[_exact_hull(q[rows], area[rows], upper)]
    return np.union1d(inner, [0, len(q) - 1])


def _sieve(q: Floats, area: Floats, upper: bool) -> Integers | None:
    """The indices of the points that may be on the convex hull, found quickly; None if few could be ruled out.

    A point strictly inside the hull of a sparse subset cannot be on the hull of them all.
    """
    probes = np.append(np.arange(0, len(q) - 1, _SIEVE_BLOCK), len(q) - 1)
    corners = probes[_exact_hull(q[probes], area[probes], upper)]
    if len(corners) > len(probes) / 2 or not (np.diff(q[corners[:-1]]) < 0).all():
        return None
    outside = np.zeros(len(q), dtype=bool)
    beyond = np.greater if upper else np.less
    for first, last in itertools.pairwise(corners.tolist()):
        if q[first] > q[last]:
            height = q[first:last] * ((area[last] - area[first]) / (q[first] - q[last]))
            height += area[first:last]
            beyond(height, height[0], out=outside[first:last])
    outside[corners] = True
    return np.flatnonzero(outside)


class Hull:
    """The lower or upper convex hull of a TTT curve, with the slopes of its edges."""

    def __init__(self, vertices: Spot, *, upper: bool) -> None:
        self.vertices = vertices
        self.upper = upper
        with np.errstate(divide="ignore", invalid="ignore"):
            self.slopes: Floats = np.diff(vertices.area) / (vertices.q[:-1] - vertices.q[1:])
        self._rising_slopes = -self.slopes if upper else self.slopes

    def best(self, ratio: Ratio) -> Any:
        """The index of the cheapest vertex for each model in `ratio`, by Dinkelbach's iteration.

        Each round touches the hull with the line of the present cost rate, by one binary search, and takes the rate
        there.
        """
        first, last = ratio.at(self.vertices.select(0)), ratio.at(self.vertices.select(-1))
        best = np.where(first < last, 0, len(self.slopes))
        rate = np.minimum(first, last)
        while True:
            with np.errstate(all="ignore"):
                weight_p, weight_area = ratio.weights(rate)
                slope = np.divide(-weight_p, weight_area)
            touched = np.searchsorted(self._rising_slopes, -slope if self.upper else slope)
            touched_rate = ratio.at(self.vertices.select(touched))
            better = touched_rate < rate
            if not better.any():
                return best[()]
            best = np.where(better, touched, best)
            rate = np.where(better, touched_rate, rate)
