"""Maximum likelihood by a Nelder–Mead search, for any family, and the laws from which the search starts.

The search knows no bounds: a few early failures among many survivors put a true maximum very far out. One that has
gone far is believed only if the likelihood falls again beyond it.
"""

import contextlib
import math
from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, Self

import numpy as np
from scipy import optimize

from ..arrays import Floats
from ..data.sample import Sample
from ..data.tally import Tally
from ..errors import InputError
from .law import L, Law
from .likelihood import Likelihood

_IMPOSSIBLE = 1e300
_FAR = 3.0  # in steps of `Law.moved`
_LEVEL = 1e-8  # a smaller difference in misfit is none
_MOST_BEFORE_ENTRY = 1e6  # for each failure; with more Λ than this cancelling, rounding steers the search


@dataclass(frozen=True)
class Terrain(Generic[L]):
    """The surface that a search descends: the misfit of each law, by its steps from `start` (see `Law.moved`).

    The misfit is minus the log-likelihood for each failure, so that tolerances hold whatever the counts.
    """

    likelihood: Likelihood
    start: L

    def law_at(self, steps: Floats) -> L:
        return self.start.moved(steps)

    @np.errstate(all="ignore")
    def misfit(self, steps: Floats) -> float:
        try:
            return misfit_of(self.law_at(steps), self.likelihood)
        except (ArithmeticError, ValueError):
            return _IMPOSSIBLE

    def roughly_lowest(self) -> tuple[Floats, float]:
        """The steps to about the best law, and its misfit, by a coarse search from `start`."""
        return _descend(self.misfit, np.zeros(len(self.start.parameters())), 0.4, 1e-3)

    def lowest_near(self, steps: Floats) -> tuple[Floats, float]:
        """The steps to the best law, and its misfit, by a fine search from `steps`."""
        steps, misfit = _descend(self.misfit, steps, 0.01, 1e-8)
        if abs(steps).max() <= _FAR:
            return steps, misfit
        # A simplex can collapse on its way along a long, bent valley.
        for _ in range(3):
            before = misfit
            steps, misfit = _descend(self.misfit, steps, 0.4, 1e-8)
            if misfit > before - _LEVEL:
                break
        return steps, misfit

    def lowest_with(
        self, index: int, step: float, near: Floats, stride: float, precision: float
    ) -> tuple[Floats, float]:
        """The best steps and their misfit with parameter `index` held at `step`: a point of the profile likelihood.

        The search starts at the steps `near`, first moves by `stride`, and stops at the tolerance `precision`.
        """
        steps, free = near.copy(), np.arange(len(near)) != index
        steps[index] = step

        def misfit(others: Floats) -> float:
            steps[free] = others
            return self.misfit(steps)

        if not free.any():
            return steps, self.misfit(steps)
        steps[free], least = _descend(misfit, near[free], stride, precision)
        return steps, least

    def runaways(self, steps: Floats, misfit: float) -> list[str]:
        """The names of parameters that have gone far and can go further at no loss, so that no maximum exists."""
        unsound = self.likelihood.before_entry(self.start.moved(steps)) > _MOST_BEFORE_ENTRY * self.likelihood.failures
        names = []
        for index, (item, step) in enumerate(zip(self.start.parameters(), steps, strict=True)):
            if abs(step) > _FAR:
                further = self.lowest_with(index, step + math.copysign(0.5, step), steps, 0.4, 1e-5)[1]
                if unsound or not misfit + _LEVEL < further < _IMPOSSIBLE:
                    names.append(item.name)
        return names


def misfit_of(law: Law, likelihood: Likelihood) -> float:
    """Minus the log-likelihood for each failure, or a huge number where that cannot be computed."""
    misfit = -likelihood.log(law) / likelihood.failures
    return misfit if abs(misfit) < _IMPOSSIBLE else _IMPOSSIBLE


def maximum(likelihood: Likelihood, starts: Iterable[L], scan: Iterable[L] = (), edge: Law | None = None) -> L:
    """The maximum-likelihood law of a family, searched for from each of `starts` and from the likeliest of `scan`.

    Raises InputError if the likelihood rises without end, or only creeps towards that of `edge`, a simpler law on the
    family's border. A large sample is searched on bins, and then polished on every value.
    """
    coarse = likelihood.binned()
    scanned = sorted(scan, key=lambda law: misfit_of(law, coarse))
    terrains = [Terrain(coarse, start) for start in (*starts, *scanned[:1])]
    descents = [(*terrain.roughly_lowest(), terrain) for terrain in terrains]
    rough, _, terrain = min(descents, key=lambda descent: descent[1])
    steps, misfit = terrain.lowest_near(rough)
    if misfit == _IMPOSSIBLE:
        raise InputError("its likelihood is too small to compute")
    if edge and misfit > misfit_of(edge, coarse) - _LEVEL:
        raise InputError(f"the data are no more spread out than the {edge.name} distribution, into which it collapses")
    if names := terrain.runaways(steps, misfit):
        verb = "runs" if len(names) == 1 else "run"
        raise InputError(f"the likelihood keeps rising as its {' and '.join(names)} {verb} to an extreme")
    law = terrain.start.moved(steps)
    return law if coarse is likelihood else _polished(Terrain(likelihood, law), Terrain(coarse, law))


def _descend(
    misfit: Callable[[Floats], float], origin: Floats, stride: float, precision: float
) -> tuple[Floats, float]:
    simplex = np.vstack([origin, origin + stride * np.eye(len(origin))])
    tolerances = {"xatol": precision, "fatol": max(precision**2, _LEVEL / 10)}
    options: Any = {"initial_simplex": simplex, "maxfev": 300 * len(origin), **tolerances}
    found = optimize.minimize(misfit, origin, method="Nelder-Mead", options=options)
    return found.x, float(found.fun)


def _polished(exact: Terrain[L], coarse: Terrain[L]) -> L:
    """The exact optimum, by Newton's method from the binned one. Slopes use every value, and curvatures the bins."""

    def slope(terrain: Terrain[L], at: Floats, width: float) -> Floats:
        rises = [terrain.misfit(at + h) - terrain.misfit(at - h) for h in width * np.eye(len(at))]
        return np.array([rise / (2 * width) for rise in rises])

    steps = np.zeros(len(exact.start.parameters()))
    nudges, misfit = 1e-3 * np.eye(len(steps)), exact.misfit(steps)
    curvature = np.array([slope(coarse, h, 1e-3) - slope(coarse, -h, 1e-3) for h in nudges]) / 2e-3
    for _ in range(6):
        change = np.linalg.lstsq(curvature, slope(exact, steps, 1e-5))[0]
        before, misfit = misfit, exact.misfit(steps - change)
        if misfit > before:
            break
        steps = steps - change
        if abs(change).max() < 1e-4:
            break
    return exact.start.moved(steps)


def at_midpoints(sample: Sample) -> Sample:
    """The sample with each interval-censored failure placed at the middle of its interval."""
    if sample.upper is None:
        return sample
    middles = np.maximum((sample.values + sample.upper) / 2, np.nextafter(sample.values, np.inf))
    return Sample(np.where(sample.in_interval, middles, sample.values), sample.event, sample.entry, count=sample.count)


def mean_between_failures(sample: Sample) -> float:
    """The MTBF: the total time watched, over the number of failures."""
    watched = sample.values if sample.entry is None else sample.values - sample.entry
    return float(np.average(watched, weights=sample.count)) * sample.size / sample.uncensored


def trial_sizes(tally: Tally) -> Floats:
    """Scales for a search to try, from below the smallest value to far above the largest."""
    return np.geomspace(tally.values[0] / 3, 30 * tally.values[-1], 24)


class ClosedFormLaw(Law):
    """A family whose fit to complete data has a closed form. On other data, that form starts a numerical search."""

    @classmethod
    @abstractmethod
    def _closed_form(cls, tally: Tally) -> Self: ...

    @classmethod
    def _likeliest(cls, sample: Sample) -> Self:
        if sample.is_plain:
            return cls._closed_form(sample.tally())
        points = at_midpoints(sample)
        ages, trials = points.tally().values, []
        with contextlib.suppress(InputError):
            trials.append(cls.with_mean(mean_between_failures(points)))
        with contextlib.suppress(InputError):
            # Each age once, since many units still running at one age would make the start far too narrow.
            trials.append(cls._closed_form(Tally.of(np.append(ages, ages[-1] * 1.001))))
        return maximum(Likelihood.of(sample), (), trials)
