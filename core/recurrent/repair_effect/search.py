"""Maximum likelihood from several starts, and profile-likelihood intervals for the effects.

These likelihoods often have several peaks, and often their highest at an effect of 0 or 1. An effect's interval holds
the values at which the log-likelihood, with all else at its best, is within χ²/2 of the highest.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from ...arrays import Floats
from ...laws.intervals import CONFIDENCE
from .likelihood import EffectLikelihood

_DEVIATIONS = float(special.ndtri((1 + CONFIDENCE) / 2))
_SAME_PEAK = 0.02  # the distance between two effects that are taken to be one
_WEAK, _STRONG = 0.1, 0.9  # starting effects, where the kinds of job start unlike


class Peak(NamedTuple):
    """A local maximum of the likelihood."""

    point: Floats
    log_likelihood: float


def climb(
    likelihood: EffectLikelihood,
    start: Floats,
    held: Collection[int] = (),
    tolerance: float = 1e-10,
    known: Sequence[Peak] = (),
) -> Peak:
    """The local maximum of the likelihood that a search reaches from the point `start`.

    The effects of the kinds of job numbered in `held` keep their starting values. A climb that comes close to one of
    the `known` peaks stops there.
    """
    bounds = [*likelihood.law_bounds, *[likelihood.effect_bounds] * len(likelihood.gaps.kinds)]
    start = np.clip(start, *np.transpose(bounds))
    for kind in held:
        place = len(likelihood.law_bounds) + kind
        bounds[place] = (start[place], start[place])
    # The first step is as long as the gradient. In these units it is short, and so stays on the nearest hill.
    size = 10 * likelihood.gaps.failures

    def loss(point: Floats) -> tuple[float, Floats]:
        value, gradient = likelihood(point)
        return -value / size, -gradient / size

    def stop_near_known(intermediate_result: optimize.OptimizeResult) -> None:
        for peak in known:
            is_lower = -intermediate_result.fun * size <= peak.log_likelihood
            if is_lower and np.abs(intermediate_result.x - peak.point).max() < _SAME_PEAK:
                raise StopIteration

    options: Any = {"ftol": tolerance / 100, "gtol": tolerance * 100, "maxfun": 200, "maxls": 40}
    found = optimize.minimize(
        loss, start, jac=True, method="L-BFGS-B", bounds=bounds, callback=stop_near_known, options=options
    )
    return Peak(found.x, -float(found.fun) * size)


def starting_effects(likelihood: EffectLikelihood) -> list[Floats]:
    """The effects from which to start searches, each an array with one for every kind of job.

    First all kinds are alike, at each of the family's starting levels. Then, of several, each in turn is strong and the
    rest weak.
    """
    count = len(likelihood.gaps.kinds)
    starts = [np.full(count, effect) for effect in likelihood.starting_effects]
    if count > 1:
        starts += [np.where(is_chosen, _STRONG, _WEAK) for is_chosen in np.eye(count, dtype=bool)]
    return starts


def distinct(likelihood: EffectLikelihood, peaks: Iterable[Peak]) -> list[Peak]:
    """The peaks, the highest first, without those that were found twice."""
    kept: list[Peak] = []
    for peak in sorted(peaks, key=lambda peak: -peak.log_likelihood):
        distances = (np.abs(likelihood.effects(peak.point - other.point)).max(initial=0) for other in kept)
        if all(distance > _SAME_PEAK for distance in distances):
            kept.append(peak)
    return kept


def effect_interval(
    likelihood: EffectLikelihood, peaks: Sequence[Peak], kind: int, held: Collection[int] = ()
) -> tuple[float, float]:
    """The 90% profile-likelihood interval, as (low, high), of the effect of the kind of job numbered `kind`.

    It spans all of `peaks` that are nearly as high as the first, which must be the highest. The kinds in `held` keep
    their effects fixed.
    """
    highest = peaks[0].log_likelihood
    plausible = [peak for peak in peaks if highest - peak.log_likelihood < _DEVIATIONS**2 / 2]
    plausible.sort(key=lambda peak: likelihood.effects(peak.point)[kind])
    low = _interval_end(likelihood, plausible[0], highest, kind, held, bound=0.0)
    high = _interval_end(likelihood, plausible[-1], highest, kind, held, bound=1.0)
    return low, high


def _interval_end(
    likelihood: EffectLikelihood, peak: Peak, highest: float, kind: int, held: Collection[int], bound: float
) -> float:
    """One end of the 90% interval of the effect of `kind`: the first value rejected from `peak` towards `bound`.

    `bound` is 0 or 1, and is returned if none is. Values are judged against `highest`, the greatest log-likelihood. The
    kinds in `held` keep their effects fixed.
    """
    place = len(likelihood.law_bounds) + kind
    inside = float(peak.point[place])
    profile = {inside: peak}

    def excess_deviations(effect: float) -> float:
        if effect not in profile:
            nearest = min(profile, key=lambda known: abs(known - effect))
            start = profile[nearest].point.copy()
            start[place] = effect
            profile[effect] = climb(likelihood, start, {kind, *held}, tolerance=1e-7)
        fall = max(highest - profile[effect].log_likelihood, 0)
        return math.sqrt(2 * fall) - _DEVIATIONS

    step = math.copysign(1 / math.sqrt(likelihood.gaps.followed_jobs[kind]), bound - 0.5)
    while inside != bound:
        trial = min(max(inside + step, 0.0), 1.0)
        if excess_deviations(trial) > 0:
            precision = min(abs(trial - inside) / 200, 5e-4)
            return float(optimize.brentq(excess_deviations, inside, trial, xtol=precision))
        inside, step = trial, 2 * step
    return bound
