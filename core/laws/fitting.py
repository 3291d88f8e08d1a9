"""The fits of all seven laws, ranked by AICc."""

import math
from dataclasses import dataclass

from ..data.sample import Sample
from ..errors import InputError
from .families import LAWS, Exponential
from .law import Law, without_zeros
from .likelihood import Likelihood


@dataclass(frozen=True)
class Fit:
    law: Law
    log_likelihood: float
    aicc: float  # infinite where there are too few values to judge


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
    usable, notes = without_zeros(sample)
    likelihood = Likelihood.of(usable)
    fits, failures = [], {}
    for name, family in LAWS.items():
        try:
            law = family.fitted(sample)
        except InputError as error:
            failures[name] = str(error)
            continue
        log_likelihood, size = likelihood.log(law), len(family.parameters())
        spare = usable.size - size - 1
        penalty = 2 * size + 2 * size * (size + 1) / spare if spare > 0 else math.inf
        fits.append(Fit(law, log_likelihood, penalty - 2 * log_likelihood))
        if law.mean == math.inf:
            notes += (f"The {family.title} fit has an infinite mean, so it gives always repairing no finite cost.",)
    if not fits:
        raise InputError(failures[Exponential.name])
    return Ranking(tuple(sorted(fits, key=lambda fit: fit.aicc)), failures, notes)
