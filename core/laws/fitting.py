"""The maximum-likelihood fits of all seven laws, ranked by Akaike's information criterion for small samples.

With k parameters and n units, AICc = 2k + 2k(k + 1) / (n − k − 1) − 2 log L, and lower is better.

Source: Hurvich and Tsai, "Regression and time series model selection in small samples", Biometrika 76 (1989).
"""

import math
from dataclasses import dataclass, field

from ..caching import cached_property
from ..data.sample import Sample
from ..errors import InputError, wrong_kind
from .families import LAWS, Exponential
from .intervals import Bounded, parameter_intervals, percentile
from .law import Law, without_zeros
from .likelihood import Likelihood


@dataclass(frozen=True)
class Fit:
    """One family's fitted law, with its score and its 90% bounds."""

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
        """The B1, B10 and median lives, each with its 90% bounds, keyed by the percentage failed: 1, 10 and 50."""
        return {percent: percentile(self.law, self.likelihood, percent / 100) for percent in (1, 10, 50)}


@dataclass(frozen=True)
class Ranking:
    """The fits of every family to one sample, and the reason for each family that has none."""

    fits: tuple[Fit, ...]  # best first
    failures: dict[str, str]  # law name → why it has no fit
    notes: tuple[str, ...]


def fit_all(sample: Sample) -> Ranking:
    """Fit all seven distributions to a sample by maximum likelihood, and rank them by AICc.

    Parameters
    ----------
    sample : Sample
        Lifetimes, costs or durations, which may be censored, counted or entering late. Zeros are left out. All rows are
        fitted as one: for failure modes or conditions, see `fit_modes` and `fit_regression`.

    Returns
    -------
    Ranking
        ``fits`` holds the fits, best first. Each has its ``law``, ``log_likelihood`` and ``aicc``, the 90%
        ``intervals`` of its parameters, and ``percentiles``, which maps 1, 10 and 50 to the B1, B10 and median life
        with 90% bounds. ``failures`` says why a distribution has no fit, and ``notes`` holds any remarks.

    Examples
    --------
    >>> best = fit_all(Sample([31, 52, 60, 68, 75, 84, 99, 120])).fits[0]
    >>> best.law.name
    'weibull'
    >>> [round(age) for age in best.percentiles[10]]  # the B10 life, and its bounds
    [40, 22, 56]
    """
    if not isinstance(sample, Sample):
        raise wrong_kind("Distributions are fitted to a Sample", sample, ": use Sample(values)")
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
    if spare <= 0:
        return math.inf
    return 2 * size + 2 * size * (size + 1) / spare - 2 * log_likelihood
