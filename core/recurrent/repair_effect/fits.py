"""The five families of repair model, and one family's maximum-likelihood fit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...caching import cached_property
from ...laws import Weibull
from .brown_proschan import BrownProschan
from .gaps import Gaps
from .kijima import KijimaOne, KijimaTwo
from .likelihood import EffectLikelihood
from .search import Peak, climb, distinct, effect_interval, starting_effects

# In standard deviations. The best of several families and effects is chosen, so chance alone passes 2 too often.
CLEAR_WEAR = 2.5
_SCOUTED_GAPS = 10_000  # of a longer history, this many are searched for the peaks
_PEAKS_FOLLOWED = 3
_HOPELESS = 15.0  # in log-likelihood: a peak this far below the highest of the scouted gaps is not followed up


class Family(NamedTuple):
    """A rule for what a job does to a unit's virtual age."""

    name: str
    title: str
    meaning: str
    likelihood: type[EffectLikelihood]
    effect: float | None = None  # of every job, in a family that does not estimate it


MINIMAL = Family("minimal", "Minimal repair", "Every job leaves the unit as bad as old.", KijimaTwo, effect=0.0)
PERFECT = Family("perfect", "Perfect repair", "Every job leaves the unit as good as new.", KijimaTwo, effect=1.0)
KIJIMA_1 = Family("kijima-1", "Kijima I", "A job undoes a share of the wear since the last job.", KijimaOne)
KIJIMA_2 = Family("kijima-2", "Kijima II", "A job undoes a share of all the wear.", KijimaTwo)
BROWN_PROSCHAN = Family(
    "brown-proschan",
    "Brown–Proschan",
    "A job has a chance of renewing the unit, or else undoes nothing.",
    BrownProschan,
)
FAMILIES = {family.name: family for family in (MINIMAL, PERFECT, KIJIMA_1, KIJIMA_2, BROWN_PROSCHAN)}


@dataclass(frozen=True, eq=False)
class FamilyFit:
    """One family, fitted to a history.

    Attributes
    ----------
    family : Family
        Its `name` is a key of `FAMILIES`.
    law : Weibull
        The time to failure of a new unit.
    effect, effect_interval : dict
        For each kind of job, its effect from 0 (as bad as old) to 1 (as good as new), and a 90% interval.
    log_likelihood, aicc : float
        The fit with the least AICc is the best.
    """

    family: Family
    likelihood: EffectLikelihood = field(repr=False)
    peaks: tuple[Peak, ...] = field(repr=False)  # the highest first
    held: frozenset[int] = field(repr=False)  # the kinds of job whose effect was not estimated

    @property
    def gaps(self) -> Gaps:
        return self.likelihood.gaps

    @property
    def point(self) -> Floats:
        return self.peaks[0].point

    @property
    def log_likelihood(self) -> float:
        return self.peaks[0].log_likelihood

    @cached_property
    def law(self) -> Weibull:
        return self.likelihood.law(self.point)

    @property
    def effect(self) -> dict[str, float]:
        effects = self.likelihood.effects(self.point).round(8)  # a search may stop a hair short of 0 or 1
        return dict(zip(self.gaps.kinds, effects.tolist(), strict=True))

    @cached_property
    def effect_interval(self) -> dict[str, tuple[float, float]]:
        intervals = {}
        for kind, (name, effect) in enumerate(self.effect.items()):
            if kind in self.held:
                intervals[name] = (effect, effect)
            elif not self.gaps.followed_jobs[kind]:
                intervals[name] = (0.0, 1.0)
            else:
                intervals[name] = effect_interval(self.likelihood, self.peaks, kind, self.held)
        return intervals

    @property
    def aicc(self) -> float:
        """Akaike's criterion, corrected for few failures. It is infinite if they are too few for the parameters."""
        parameters = 2 + len(self.gaps.kinds) - len(self.held)
        spare = self.gaps.failures - parameters - 1
        if spare <= 0:
            return math.inf
        return 2 * parameters - 2 * self.log_likelihood + 2 * parameters * (parameters + 1) / spare

    @property
    def wear_deviations(self) -> float:
        """The evidence of wear-out, in standard deviations: the signed root of the likelihood ratio against shape 1.

        At a shape of 1 age does not matter, and so every family is the exponential fit, whatever its effects.
        """
        exponential = -self.gaps.failures * (math.log(self.gaps.mean_time_to_failure) + 1)
        return math.copysign(math.sqrt(2 * max(self.log_likelihood - exponential, 0)), self.law.shape - 1)


def fit_family(gaps: Gaps, family: Family, known: Mapping[str, float] | None = None) -> FamilyFit:
    """Fit one family by maximum likelihood.

    Parameters
    ----------
    gaps : Gaps
        The history, with at least one failure.
    family : Family
        One of `FAMILIES`.
    known : dict, optional
        The effects of some kinds of job, which are then not estimated.

    Returns
    -------
    FamilyFit
    """
    if family.effect is not None:
        known = dict.fromkeys(gaps.kinds, family.effect)
    held = {gaps.kinds.index(name): effect for name, effect in (known or {}).items()}
    likelihood = family.likelihood(gaps)
    scouted = gaps.thinned(_SCOUTED_GAPS)
    if scouted is gaps or not scouted.failures:
        peaks = _all_peaks(likelihood, held)
    else:
        found = _all_peaks(family.likelihood(scouted), held)
        hopeful = [peak for peak in found if found[0].log_likelihood - peak.log_likelihood < _HOPELESS]
        peaks = distinct(likelihood, (climb(likelihood, peak.point, held) for peak in hopeful[:_PEAKS_FOLLOWED]))
    return FamilyFit(family, likelihood, tuple(peaks), frozenset(held))


def fit_from(gaps: Gaps, family: Family, effects: Floats, law: Weibull | None = None) -> FamilyFit:
    """Fit one family by a single climb of its likelihood, starting from `effects` and, if given, from `law`.

    `effects` has one for each kind of job. This is quick, but the peak that it finds may not be the highest.
    """
    likelihood = family.likelihood(gaps)
    start = likelihood.point(law, effects) if law else likelihood.start(effects)
    return FamilyFit(family, likelihood, (climb(likelihood, start, tolerance=1e-7),), frozenset())


def _all_peaks(likelihood: EffectLikelihood, held: Mapping[int, float]) -> list[Peak]:
    starts = np.array(starting_effects(likelihood))
    starts[:, list(held)] = list(held.values())
    peaks: list[Peak] = []
    for effects in np.unique(starts, axis=0):
        peaks.append(climb(likelihood, likelihood.start(effects), held, known=distinct(likelihood, peaks)))
    return distinct(likelihood, peaks)
