"""The fits of all seven laws, ranked by AICc."""

import math
from dataclasses import dataclass, field

from ..caching import cached_property
from ..data.sample import Sample
from ..errors import InputError
from .families import LAWS, Exponential
from .intervals import Bounded, parameter_intervals, percentile
from .law import Law, without_zeros
from .likelihood import Likelihood


@dataclass(frozen=True)
class Fit:
    law: Law
    log_likelihood: float
    aicc: float  # infinite where there are too few values to judge
    usable: bool  # false if it is too extreme for a model to compute with
    likelihood: Likelihood = field(repr=False, compare=False)

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """A 90% interval for each parameter. Where the data set no bound, it reaches as far as the parameter can."""
        return parameter_intervals(self.law, self.likelihood)

    @cached_property
    def percentiles(self) -> dict[int, Bounded]:
        """The B1, B10 and median life: 1, 10 and 50 → the estimate and its 90% bounds."""
        return {percent: percentile(self.law, self.likelihood, percent / 100) for percent in (1, 10, 50)}


@dataclass(frozen=True)
class Ranking:
    fits: tuple[Fit, ...]  # best first
    failures: dict[str, str]  # law name → why it has no fit
    notes: tuple[str, ...]


def fit_all(sample: Sample) -> Ranking:
    """Which law describes `sample` best: every one that can be fitted, best first, and why any other cannot.

    >>> fit_all(Sample([31, 52, 60, 68, 75, 84, 99, 120])).fits[0].law.name
    'weibull'
    """
    positive, zero_notes = without_zeros(sample)
    likelihood = Likelihood.of(positive)
    fits, failures, notes = [], {}, list(zero_notes)
    for name, family in LAWS.items():
        try:
            law = family.likeliest(positive)
        except InputError as error:
            failures[name] = str(error)
            continue
        try:
            law, usable = law.as_fit_of(sample, zero_notes), True
        except InputError as error:
            notes.append(str(error))
            usable = False
        log_likelihood = likelihood.log(law)
        fits.append(Fit(law, log_likelihood, _aicc(law, log_likelihood, positive.size), usable, likelihood))
        if usable and law.mean == math.inf:
            notes.append(f"The {family.title} fit has an infinite mean, so it gives always repairing no finite cost.")
    if not fits:
        raise InputError(failures[Exponential.name])
    return Ranking(tuple(sorted(fits, key=lambda fit: fit.aicc)), failures, tuple(notes))


def _aicc(law: Law, log_likelihood: float, units: int) -> float:
    size = len(law.parameters())
    spare = units - size - 1
    return 2 * size + 2 * size * (size + 1) / spare - 2 * log_likelihood if spare > 0 else math.inf
