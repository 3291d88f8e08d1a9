"""Kijima's virtual-age models, also called the generalised renewal process.

After a job of effect e that ends a gap x, the virtual age v becomes

    type I:   v + (1 − e) x      the job undoes a share of the wear since the last job
    type II:  (1 − e)(v + x)     the job undoes a share of all the wear

Either is minimal repair (a power-law NHPP) at e = 0, and perfect repair (a renewal process) at e = 1. With N failures
the best scale η has η^β = Σ((v + x)^β − v^β) / N, which leaves the shape β and the effects to search.

Both recursions are linear in v, so all the ages come from one bidiagonal system of equations, and the gradient from
its transpose.

Kijima, "Some results for repairable systems with general repair", Journal of Applied Probability 26 (1989).
"""

import math

import numpy as np
from scipy.linalg import blas

from ...arrays import Floats
from ...laws import Weibull
from .gaps import Gaps
from .likelihood import LOG_SHAPES, EffectLikelihood, VirtualAges

# Under a shape below 1 the rate is infinite at age 0. The gradient takes it at this share of the gap instead.
_NEARLY_NEW = 1e-12


class KijimaLikelihood(EffectLikelihood):
    """The likelihood of either type, with the scale at its best. A point is the log shape and the effects."""

    law_bounds = (LOG_SHAPES,)
    undoes_all_wear: bool

    def __init__(self, gaps: Gaps) -> None:
        super().__init__(gaps)
        self._failed = gaps.failed.astype(float)
        # Nothing is carried past a unit's last gap, so it counts as ending in one more kind of job, which renews.
        self._kind = np.where(gaps.is_last, len(gaps.kinds), gaps.kind)

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        shape, failures = math.exp(point[0]), self.gaps.failures
        start, system = self._starting_ages(self.effects(point))
        end = start + self.gaps.length
        oldest = end.max()  # ages are divided by it, so that no power overflows

        has_age = start > 0
        start_or_nearly_new = np.where(has_age, start, _NEARLY_NEW * end)
        log_start, log_end = np.log(start_or_nearly_new / oldest), np.log(end / oldest)
        start_power, end_power = np.exp(shape * log_start), np.exp(shape * log_end)
        rate_gained = end_power / end - start_power / start_or_nearly_new
        start_power *= has_age

        exposure = (end_power - start_power).sum()
        failure_logs = (self._failed * log_end).sum()
        value = failures * (math.log(failures * shape / (exposure * oldest)) - 1) + (shape - 1) * failure_logs

        moment = (end_power * log_end - start_power * log_start).sum()
        by_log_shape = failures + shape * (failure_logs - failures * moment / exposure)
        by_age = (shape - 1) * self._failed / end - failures * shape / exposure * rate_gained
        by_age[self.gaps.is_first] = 0
        by_age_and_all_later = blas.dtbsv(1, system, by_age, lower=1, trans=1, diag=1)
        undone = end if self.undoes_all_wear else self.gaps.length
        by_job = -by_age_and_all_later[1:] * undone[:-1]
        by_effect = np.bincount(self._kind[:-1], by_job, len(self.gaps.kinds) + 1)[:-1]
        return float(value), np.append(by_log_shape, by_effect)

    def _starting_ages(self, effects: Floats) -> tuple[Floats, Floats]:
        """The virtual age at the start of each gap, and the banded matrix of the equations that gave it."""
        share_left = np.append(1 - effects, 0.0)[self._kind]
        system = np.ones((2, len(self.gaps)), order="F")
        system[1] = -share_left if self.undoes_all_wear else -1.0 * ~self.gaps.is_last
        wear_added = np.append(0.0, (share_left * self.gaps.length)[:-1])
        return blas.dtbsv(1, system, wear_added, lower=1, diag=1), system

    def point(self, law: Weibull, effects: Floats) -> Floats:
        return np.append(math.log(law.shape), effects)

    def law(self, point: Floats) -> Weibull:
        shape = math.exp(point[0])
        start, _ = self._starting_ages(self.effects(point))
        end = start + self.gaps.length
        oldest = end.max()
        exposure = ((end / oldest) ** shape - (start / oldest) ** shape).sum()
        return Weibull.unchecked(shape, float(oldest * (exposure / self.gaps.failures) ** (1 / shape)))

    def start(self, effects: Floats) -> Floats:
        return np.append(0.0, effects)

    def virtual_ages(self, point: Floats) -> VirtualAges:
        start, _ = self._starting_ages(self.effects(point))
        return VirtualAges(start[:, None], np.ones((len(start), 1)))


class KijimaOne(KijimaLikelihood):
    """Type I. What each job leaves adds up over a life, so effects close to 1 differ much and get more starts."""

    undoes_all_wear = False
    starting_effects = (0.0, 0.5, 0.9, 0.99, 0.999, 1.0)


class KijimaTwo(KijimaLikelihood):
    """Type II. A small effect compounds over a life, so effects close to 0 differ much and get more starts."""

    undoes_all_wear = True
    starting_effects = (0.0, 0.02, 0.15, 0.5, 0.9, 1.0)
