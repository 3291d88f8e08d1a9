"""What the imperfect-repair policy takes from a history: a new unit's law, and each kind of job's chance of renewing.

Both come from one fit of Brown and Proschan's model, which is the policy's own. No price enters it.
"""

import dataclasses
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from ...caching import cached_property, remembered
from ...cautions import Caution, Weight
from ...data.history import History, HistorySample
from ...data.sample import Sample
from ...laws import Weibull
from .comparison import check_ages_are_true
from .fits import BROWN_PROSCHAN, CLEAR_WEAR, KIJIMA_1, KIJIMA_2, FamilyFit, fit_family, fit_from
from .lives import FEWEST_FAILURES, check_enough, lives_of
from .simulation import simulated_again

_MOST_GAPS = 30_000  # more would hardly move the estimate
_CLEARLY_BETTER = 5.0  # in log-likelihood
_FITS: WeakKeyDictionary[History, FamilyFit] = WeakKeyDictionary()


@dataclass(frozen=True)
class NewUnitLaw(Weibull):
    """The Weibull law of a new unit's time to failure, estimated from a history together with what its jobs do.

    It is a `StructuredFit`: the advice tests for wear-out within `effect_fit`, and resamples repeat that fit.
    """

    effect_fit: FamilyFit = field(kw_only=True, compare=False, repr=False)

    def __str__(self) -> str:
        return f"{super().__str__()} for a new unit"

    @property
    def history(self) -> History:
        assert isinstance(self.sample, HistorySample)
        return self.sample.history

    @property
    def wear_score(self) -> float:
        return self.effect_fit.wear_deviations

    def without_wear(self) -> "NewUnitLaw":
        return self._constant

    @cached_property
    def _constant(self) -> "NewUnitLaw":
        return dataclasses.replace(self, shape=1.0, scale=self.effect_fit.gaps.mean_time_to_failure)

    def refitted(self, sample: Sample) -> "NewUnitLaw":
        assert isinstance(sample, HistorySample)
        renewal_fit(sample.history, near=self.effect_fit)
        return new_unit_law(sample)

    def simulated(self, random: np.random.Generator) -> Sample:
        """Records that the same units might have had under this fit, for a bootstrap on too few units to resample."""
        return simulated_again(self.history, self.effect_fit, random).sample("ages")


@remembered
def holds_repaired_units(history: History) -> bool:
    """Whether a history has planned jobs or units watched on after a repair, and so is more than a list of lifetimes.

    False with fewer than five repairs.
    """
    if history.repairs < FEWEST_FAILURES:  # too few for any estimate, as the advice will say
        return False
    return bool(history.planned) or bool((history.age < history.end[history.unit]).any())


def renewal_fit(history: History, near: FamilyFit | None = None) -> FamilyFit:
    """Brown and Proschan's fit, made once for each history.

    A resample gives the original's fit as `near`, which spares the search from several starts.
    """
    if history not in _FITS:
        lives = lives_of(history)
        check_enough(history, lives, of_effects=False)
        gaps = lives.gaps.thinned(_MOST_GAPS)
        if near is None:
            fit = fit_family(gaps, BROWN_PROSCHAN)
            check_ages_are_true(fit)
        else:
            effects = np.array([near.effect.get(kind, 0.5) for kind in gaps.kinds])
            fit = fit_from(gaps, BROWN_PROSCHAN, effects.clip(0.05, 0.95), near.law)
        _FITS[history] = fit
    return _FITS[history]


@remembered
def new_unit_law(sample: HistorySample) -> NewUnitLaw:
    """A new unit's Weibull law of time to failure, from the Brown–Proschan fit to the sample's history.

    Raises InputError if the records have too few failures, or do not reach back to when the units were new.
    """
    fit, lives = renewal_fit(sample.history), lives_of(sample.history)
    notes = lives.notes
    if len(fit.gaps) < len(lives.gaps):
        notes += (f"The fit uses {fit.gaps.failures:,} failures, of units drawn at random.",)
    return NewUnitLaw(fit.law.shape, fit.law.scale, effect_fit=fit, sample=sample, notes=notes)


@remembered
def misfit(fit: FamilyFit) -> Caution | None:
    """A caution if failures come in bursts, or if Kijima's models explain the records clearly better."""
    if fit.wear_deviations < -CLEAR_WEAR:
        text = "In your history a unit fails most often when it is new or just repaired, so no overhaul can pay."
        return Caution(text, "repair-effect", code="failures-follow-repairs", weight=Weight.ASSUMPTION)
    effects = np.full(len(fit.gaps.kinds), 0.5)
    best = max(fit_from(fit.gaps, family, effects).log_likelihood for family in (KIJIMA_1, KIJIMA_2))
    if best - fit.log_likelihood < _CLEARLY_BETTER:
        return None
    text = "This takes a job to renew a unit wholly or not at all, but your history suggests that each does so in part."
    return Caution(text, "repair-effect", code="partial-renewal", weight=Weight.ASSUMPTION)
