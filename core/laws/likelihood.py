"""The likelihood of a censored, left-truncated sample, and its numerical maximum for any family."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy import optimize, special

from ..arrays import Floats
from ..errors import InputError
from ..units import Unit
from .law import Law
from .sample import Sample

L = TypeVar("L", bound=Law)
_SEARCH_POINTS = 1500  # larger samples are searched on bins, then polished on every value
_REACH = 14.0  # how far a logarithm may move from its start


@dataclass(frozen=True)
class _Tally:
    values: Floats
    counts: Floats

    @classmethod
    def of(cls, values: Floats) -> "_Tally":
        distinct, counts = np.unique(values, return_counts=True)
        return cls(distinct, counts.astype(float))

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
        entry = np.empty(0) if sample.entry is None else sample.entry[sample.entry > 0]
        return cls(*map(_Tally.of, (sample.values[sample.finished], sample.values[~sample.finished], entry)))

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
        runaway = np.flatnonzero(abs(point - _coordinates(start)) > _REACH - 3)
        if len(runaway):
            names = " and ".join(family.parameters()[index].name for index in runaway)
            raise InputError(f"the likelihood keeps rising as its {names} run{'s' * (len(runaway) == 1)} to an extreme")
        if max(len(tally.values) for tally in (self.finished, self.censored, self.entered)) > _SEARCH_POINTS:
            point = _newton_step(self._misfit(family), coarse._misfit(family), point)
        return _law_at(family, point)

    def _misfit(self, family: type[Law]) -> Callable[[Floats], float]:
        def misfit(point: Floats) -> float:
            try:
                with np.errstate(all="ignore"):
                    value = -self.log(_law_at(family, point))
            except InputError:
                return 1e300
            return value if math.isfinite(value) else 1e300

        return misfit

    def _search(self, start: Law) -> tuple[Floats, float]:
        origin = _coordinates(start)
        simplex = np.vstack([origin, origin + 0.4 * np.eye(len(origin))])
        found = optimize.minimize(
            self._misfit(type(start)),
            origin,
            method="Nelder-Mead",
            bounds=optimize.Bounds(origin - _REACH, origin + _REACH),
            options={"initial_simplex": simplex, "xatol": 1e-8, "fatol": 1e-6, "maxfev": 3000},
        )
        return found.x, float(found.fun)


def _coordinates(law: Law) -> Floats:
    """Parameters on scales without bounds."""
    return np.array(
        [
            special.logit(value) if item.unit is Unit.PROBABILITY else value if item.low < 0 else math.log(value)
            for item, value in zip(law.parameters(), law.values().values(), strict=True)
        ]
    )


def _law_at(family: type[L], point: Floats) -> L:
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
