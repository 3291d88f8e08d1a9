"""Profile-likelihood (likelihood-ratio) intervals at 90%: the values that the data do not reject, all else refitted.

These intervals follow the likelihood's lopsidedness, and stay open on a side where the data set no
bound. They are given for parameters, for percentiles, and for the chance of surviving to an age.

The last two ask which laws can pass through a point (age, Λ). Every family is closed under a change of scale, so a law
of any shape can be stretched to pass through it, which leaves only the shape to search. The point lies within the
bounds if the best such law's log-likelihood is within χ²/2 of the fit's. Moving the age bounds a percentile, and moving
Λ bounds the chance of surviving, so the two describe one band.

Source: Meeker and Escobar, Statistical Methods for Reliability Data (1998).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import interpolate, optimize, special

from ..arrays import Floats
from ..units import Unit
from .families import Lognormal
from .law import Law
from .likelihood import Likelihood
from .search import Terrain

CONFIDENCE = 0.9  # also of the bands and intervals from a history
_FARTHEST = 100.0  # in steps of `Law.moved`, and so a factor of 10⁴³: an end beyond it is no end
MOST_FAILURES = 10**6  # with more, rounding would hide the ends, and they close in as 1/√n anyway
_BAND_KNOTS = 10


def parameter_intervals(law: Law, likelihood: Likelihood) -> dict[str, tuple[float, float]]:
    """The 90% interval of each parameter of `law`, which must be the law at which `likelihood` is greatest."""
    terrain = Terrain(likelihood.binned(), law)
    failures = min(likelihood.failures, MOST_FAILURES)
    # Exact for the mean of a normal law. The usual χ² is its limit, and too narrow on few failures.
    freedom = max(failures - len(law.parameters()) + 1, 1)
    allowed = math.log1p(special.stdtrit(freedom, (1 + CONFIDENCE) / 2) ** 2 / freedom) / 2
    best, least = terrain.lowest_near(np.zeros(len(law.parameters())))
    intervals = {}
    for index, item in enumerate(law.parameters()):
        ends = []
        widest = (-math.inf if item.low < 0 else 0.0, 1.0 if item.unit is Unit.PROBABILITY else math.inf)
        for direction, open_end in zip((-1, 1), widest, strict=True):
            steps = np.zeros(len(best))
            distance = reach(terrain, best, least, allowed, index, direction)
            steps[index] = direction * distance * math.sqrt(failures / likelihood.failures)
            with np.errstate(over="ignore"):
                ends.append(float(law.moved(steps).values()[item.name]) if distance < math.inf else open_end)
        intervals[item.name] = ends[0], ends[1]
    return intervals


def reach(terrain: Terrain[Law], best: Floats, least: float, allowed: float, index: int, direction: int) -> float:
    """The distance from the best fit to one profile-likelihood bound of parameter `index`; infinity if there is none.

    The distance is in the terrain's steps, along `direction`. At the bound the misfit, with the other parameters
    refitted, exceeds its minimum `least` by `allowed`.
    """
    inside = best

    @cache
    def excess(distance: float) -> float:
        """How far the misfit's rise is past `allowed`, as a square root, which is nearly straight in the distance."""
        nonlocal inside
        if distance == 0:
            return -1.0
        stride = min(distance / 2, 0.4)
        steps, misfit = terrain.lowest_with(index, best[index] + direction * distance, inside, stride, stride / 100)
        if misfit < least + allowed:
            inside = steps
        return min(math.sqrt(max(misfit - least, 0) / allowed), 1e3) - 1

    near, far = 0.0, 1.5 * math.sqrt(allowed)
    while excess(far) < 0:
        if far > _FARTHEST:
            return math.inf
        near, far = far, 3 * far
    return float(optimize.brentq(excess, near, far, xtol=1e-20, rtol=1e-3, disp=False))


class Bounded(NamedTuple):
    """An estimate with its 90% bounds."""

    estimate: float
    low: float
    high: float


class PercentileBand(NamedTuple):
    """Confidence bounds on percentiles of life: the `low` and `high` age by which each of `shares` has failed."""

    shares: Floats
    low: Floats
    high: Floats


def percentile(law: Law, likelihood: Likelihood, share: float) -> Bounded:
    """The age by which `share` has failed under the fitted `law`, with its 90% bounds.

    A bound that the data do not set is 0 or infinite.
    """
    age, level = law.quantile(share), -math.log1p(-share)
    if not 0 < age < math.inf:  # beyond what a float can hold
        return Bounded(float(age), 0.0, math.inf)
    with np.errstate(all="ignore"):
        ends = age * np.exp(_ends(law, likelihood, lambda step: (age * np.exp(step), level)))
    return Bounded(float(age), *ends.tolist())


def survival_to(law: Law, likelihood: Likelihood, age: float) -> Bounded:
    """The chance of surviving to `age` under the fitted `law`, with its 90% bounds."""
    chance, level = float(law.survival(age)), law.cumulative_hazard(age)
    if not 0 < level < math.inf:
        return Bounded(chance, chance, chance)
    stride = max(1.0, abs(math.log(level)))  # far out in a tail, the doubt grows with log Λ
    with np.errstate(all="ignore"):
        ends = level * np.exp(stride * _ends(law, likelihood, lambda step: (age, level * np.exp(stride * step))))
    return Bounded(chance, *np.exp(-ends[::-1]).tolist())


def band(law: Law, likelihood: Likelihood, units: int) -> PercentileBand:
    """The 90% bounds on the age by which each share has failed, over the shares that a sample of `units` can show.

    They are computed at ten shares, and interpolated to 120.
    """
    rarest = min(0.004, 0.2 / units)
    knots = np.linspace(math.log(rarest), math.log(-math.log(max(rarest, 1e-12))), _BAND_KNOTS)
    with np.errstate(all="ignore"):
        found = np.log([percentile(law, likelihood, share) for share in -np.expm1(-np.exp(knots))])
        widths = np.nan_to_num(found[:, 1:] - found[:, :1]).clip(-100, 100)
        log_levels = np.linspace(knots[0], knots[-1], 120)
        factors = np.exp(interpolate.PchipInterpolator(knots, widths)(log_levels))
        return PercentileBand(-np.expm1(-np.exp(log_levels)), *(law.age_at(np.exp(log_levels)) * factors.T))


_Point = Callable[[float], tuple[float | Floats, float | Floats]]


@dataclass(frozen=True)
class _Pinned(Terrain[Law]):
    """The misfit of laws that must pass through a point (age, Λ). The first step moves it, and the others the shape."""

    point: _Point

    def law_at(self, steps: Floats) -> Law:
        age, level = self.point(steps[0])
        if isinstance(self.start, Lognormal):
            sigma = self.start.sigma * np.exp(steps[1])
            return Lognormal.unchecked(np.log(age / Lognormal.unchecked(0.0, sigma).age_at(level)), sigma)
        scales = [item.unit is Unit.DATA for item in self.start.parameters()]
        shaped = self.start.moved(np.insert(steps[1:], scales.index(True), 0.0))
        stretch = np.where(scales, age / shaped.age_at(level), 1.0)
        return shaped.unchecked(*(stretch * list(shaped.values().values())))


def _ends(law: Law, likelihood: Likelihood, point: _Point) -> Floats:
    """The steps down (negative) and up that `point` can take before the data reject every law through it, at 90%.

    `point` maps a step to an (age, cumulative hazard). An end that the data do not set is infinite.
    """
    terrain = _Pinned(likelihood.binned(), law, point)
    failures = min(likelihood.failures, MOST_FAILURES)
    allowed = float(special.chdtri(1, 1 - CONFIDENCE)) / 2 / failures
    best = np.zeros(len(law.parameters()))
    if terrain.likelihood is not likelihood:  # on bins the summit is a little to one side
        best = terrain.lowest_near(best)[0]
    ends = [direction * reach(terrain, best, terrain.misfit(best), allowed, 0, direction) for direction in (-1, 1)]
    return np.multiply(ends, math.sqrt(failures / likelihood.failures))
