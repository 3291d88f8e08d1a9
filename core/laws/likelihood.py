"""The likelihood of a censored, left-truncated sample, and its numerical maximum for any family."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy import optimize, special

from ..arrays import Floats
from ..data.sample import Sample
from ..errors import InputError
from ..units import Unit
from .law import Law

L = TypeVar("L", bound=Law)
_SEARCH_POINTS = 1500  # larger samples are searched on bins, then polished on every value
_REACH = 14.0  # how far a logarithm may move from its start


@dataclass(frozen=True)
class _Tally:
    values: Floats
    counts: Floats

    def binned(self) -> "_Tally":
        if len(self.values) <= _SEARCH_POINTS:
            return self
        # Bins narrow towards both ends, where single values weigh most.
        starts = np.unique((special.expit(np.linspace(-16, 16, _SEARCH_POINTS)) * len(self.values)).astype(int))
        starts = np.union1d(starts, [0])
        counts = np.add.reduceat(self.counts, starts)
        return _Tally(np.add.reduceat(self.values * self.counts, starts) / counts, counts)

    def total(self, function: Callable[[Floats], Floats]) -> float:
        return float((function(self.values) * self.counts).sum()) if len(self.values) else 0.0


@dataclass(frozen=True)
class Likelihood:
    finished: _Tally
    censored: _Tally
    entered: _Tally

    @classmethod
    def of(cls, sample: Sample) -> "Likelihood":
        tallies = sample.tally(sample.event), sample.tally(~sample.finished), sample.late_entries()
        return cls(*(_Tally(tally.values, tally.counts) for tally in tallies))

    def log(self, law: Law) -> float:
        level = law.cumulative_hazard
        return self.finished.total(law.log_density) - self.censored.total(level) + self.entered.total(level)

    def maximum(self, starts: Iterable[L], edge: Law | None = None) -> L:
        """The best law of the starts' family. Raises InputError if the likelihood rises without end, or only
        creeps towards that of `edge`, a simpler law on the family's border."""
        coarse = Likelihood(self.finished.binned(), self.censored.binned(), self.entered.binned())
        found = [(coarse._search(start), start) for start in starts]
        (point, misfit), start = min(found, key=lambda item: item[0][1])
        family = type(start)
        if edge and -misfit < coarse.log(edge) + 1e-6 + 1e-12 * abs(misfit):
            raise InputError(f"the data are no more spread out than the {edge.name} law, into which it collapses")
        runaway = np.flatnonzero(abs(point - coordinates(start)) > _REACH - 3)
        if len(runaway):
            names = " and ".join(family.parameters()[index].name for index in runaway)
            raise InputError(f"the likelihood keeps rising as its {names} run{'s' * (len(runaway) == 1)} to an extreme")
        if max(len(tally.values) for tally in (self.finished, self.censored, self.entered)) > _SEARCH_POINTS:
            point = _newton_step(self._misfit(family), coarse._misfit(family), point)
        return law_at(family, point)

    def _misfit(self, family: type[Law]) -> Callable[[Floats], float]:
        def misfit(point: Floats) -> float:
            try:
                with np.errstate(all="ignore"):
                    value = -self.log(law_at(family, point))
            except InputError:
                return 1e300
            return value if math.isfinite(value) else 1e300

        return misfit

    def _search(self, start: Law) -> tuple[Floats, float]:
        origin = coordinates(start)
        simplex = np.vstack([origin, origin + 0.4 * np.eye(len(origin))])
        found = optimize.minimize(
            self._misfit(type(start)),
            origin,
            method="Nelder-Mead",
            bounds=optimize.Bounds(origin - _REACH, origin + _REACH),
            options={"initial_simplex": simplex, "xatol": 1e-8, "fatol": 1e-6, "maxfev": 3000},
        )
        return found.x, float(found.fun)


def coordinates(law: Law) -> Floats:
    """Parameters on scales without bounds."""
    return np.array(
        [
            special.logit(value) if item.unit is Unit.PROBABILITY else value if item.low < 0 else math.log(value)
            for item, value in zip(law.parameters(), law.values().values(), strict=True)
        ]
    )


def law_at(family: type[L], point: Floats) -> L:
    values = {
        item.name: special.expit(value) if item.unit is Unit.PROBABILITY else value if item.low < 0 else math.exp(value)
        for item, value in zip(family.parameters(), point, strict=True)
    }
    return family(**values)  # type: ignore[arg-type]


def _newton_step(exact: Callable[[Floats], float], coarse: Callable[[Floats], float], point: Floats) -> Floats:
    """From the binned optimum to the exact one: the slope from every value, the curvature from the bins."""

    def slope(function: Callable[[Floats], float], at: Floats, width: float) -> Floats:
        return np.array([(function(at + h) - function(at - h)) / (2 * width) for h in width * np.eye(len(at))])

    steps = 1e-3 * np.eye(len(point))
    curvature = np.array([slope(coarse, point + h, 1e-3) - slope(coarse, point - h, 1e-3) for h in steps]) / 2e-3
    better: Floats = point - np.linalg.lstsq(curvature, slope(exact, point, 1e-5))[0]
    return better if exact(better) <= exact(point) else point


def weibull_maximum(sample: Sample) -> tuple[float, float]:
    """The shape and scale. The scale has a closed form for each shape, which leaves one bracketed root."""
    top = math.log(sample.values.max())
    logs = np.log(sample.values) - top
    mean_failed = np.einsum("i,i", logs, sample.weights * sample.finished) / sample.uncensored
    late = sample.late_entries()
    edges, signs = np.append(logs, np.log(late.values) - top), np.append(sample.weights, -late.counts)

    def exposure_and_moment(shape: float) -> tuple[float, float]:
        terms = np.exp(shape * edges) * signs
        return terms.sum(), np.einsum("i,i", terms, edges)

    def score(log_shape: float) -> float:
        exposure, moment = exposure_and_moment(math.exp(log_shape))
        return float(math.exp(-log_shape) + mean_failed - moment / exposure)

    low = high = -math.log(max(logs.std(), 1e-6))
    step = 0.7 if score(low) > 0 else -0.7
    while score(high := high + step) * step > 0:
        low = high
        if not -6 < high < 14:
            raise InputError(f"the likelihood keeps rising as the shape {'grows' if step > 0 else 'shrinks'}")
    shape = math.exp(optimize.brentq(score, low, high, xtol=1e-12))
    log_scale = top + math.log(exposure_and_moment(shape)[0] / sample.uncensored) / shape
    return shape, math.exp(min(log_scale, 700))


def from_closed_form(law: L, sample: Sample) -> L:
    """A closed form is the answer on complete data, and a start on any other."""
    return law if sample.is_plain else Likelihood.of(sample).maximum([law])
