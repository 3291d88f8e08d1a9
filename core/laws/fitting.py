"""Maximum-likelihood fits of the seven laws, with censoring and late entry, and their ranking by AICc."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar, cast

import numpy as np
from scipy import optimize, special

from ..errors import InputError
from ..units import count_of, format_share
from .families import LAWS, Exponential, Gamma, Hyperexponential, InverseGaussian, Lognormal, Lomax, Weibull
from .law import Law
from .likelihood import Likelihood
from .sample import Sample

L = TypeVar("L", bound=Law)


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


def fit_law(family: type[L], sample: Sample) -> L:
    usable, notes = without_zeros(sample)
    try:
        if (
            family is not Exponential
            and usable.values.min(where=usable.finished, initial=np.inf) == usable.values.max()
        ):
            raise InputError(_no_spread(usable))
        law = _FITTERS[family](usable)
    except InputError as cause:
        raise InputError(f"No finite {family.title} fit exists: {str(cause).rstrip('.')}.") from None
    return cast(L, dataclasses.replace(law, sample=sample, notes=notes))


def fit_all(sample: Sample) -> Ranking:
    """Every law that can be fitted, best first. One that cannot does not stop the others."""
    usable, notes = without_zeros(sample)
    likelihood = Likelihood.of(usable)
    fits, failures = [], {}
    for name, family in LAWS.items():
        try:
            law = fit_law(family, sample)
        except InputError as error:
            failures[name] = str(error)
            continue
        log_likelihood, size = likelihood.log(law), len(family.parameters())
        spare = len(usable) - size - 1
        penalty = 2 * size + 2 * size * (size + 1) / spare if spare > 0 else math.inf
        fits.append(Fit(law, log_likelihood, penalty - 2 * log_likelihood))
        if law.mean == math.inf:
            notes += (f"The {family.title} fit has an infinite mean, so it gives always repairing no finite cost.",)
    if not fits:
        raise InputError(failures[Exponential.name])
    return Ranking(tuple(sorted(fits, key=lambda fit: fit.aicc)), failures, notes)


def without_zeros(sample: Sample) -> tuple[Sample, tuple[str, ...]]:
    """The part of a sample that a law on (0, ∞) can describe, and a note on what was left out."""
    positive = sample.values > 0
    if not (positive & sample.finished).any():
        cause = "every value is censored" if not sample.finished.any() else "every finished value is 0"
        raise InputError(f"No finite fit exists: {cause}, so nothing shows when an ending comes.")
    if positive.all():
        return sample, ()
    zeros = len(sample) - int(positive.sum())
    note = (
        f"A fitted law has no mass at zero, so it leaves out {count_of(zeros, 'zero')} "
        f"({format_share(zeros / len(sample))} of the values) and describes the positive values only."
    )
    return sample.take(positive), (note,)


def _no_spread(sample: Sample) -> str:
    if not sample.censored and len(sample) > 1:
        return "all values are equal, and a law of two or more parameters needs some spread"
    return "the only failure is at the largest value, so the likelihood rises without end as the spread shrinks"


def _exponential(sample: Sample) -> Exponential:
    exposure = sample.values.sum() - (0 if sample.entry is None else sample.entry.sum())
    return Exponential(exposure / sample.uncensored)


def _weibull(sample: Sample) -> Weibull:
    """The scale has a closed form for each shape, which leaves one bracketed root."""
    top = math.log(sample.values.max())
    logs = np.log(sample.values) - top
    entry_logs = np.empty(0) if sample.entry is None else np.log(sample.entry[sample.entry > 0]) - top
    failed = logs if sample.event is None else logs[sample.event]
    mean_failed = failed.mean()

    def exposure_and_moment(shape: float) -> tuple[float, float]:
        ends, starts = np.exp(shape * logs), np.exp(shape * entry_logs)
        return ends.sum() - starts.sum(), np.einsum("i,i", ends, logs) - np.einsum("i,i", starts, entry_logs)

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
    log_scale = top + math.log(exposure_and_moment(shape)[0] / len(failed)) / shape
    return Weibull(shape, math.exp(min(log_scale, 700)))


def _lognormal(sample: Sample) -> Lognormal:
    logs = np.log(sample.values)
    return _finish(Lognormal(logs.mean(), min(logs.std(), 19)), sample)


def _inverse_gaussian(sample: Sample) -> InverseGaussian:
    mean = sample.values.mean()
    spread = np.mean((sample.values / mean - 1) ** 2 / sample.values)
    return _finish(InverseGaussian(mean, 1 / spread), sample)


def _gamma(sample: Sample) -> Gamma:
    mean = sample.values.mean()
    gap = -np.log(sample.values / mean).mean()
    if gap < 1e-6:
        raise InputError("the values are too nearly equal")
    # log k − ψ(k) lies between 1/(2k) and 1/k.
    shape = optimize.brentq(lambda k: math.log(k) - special.digamma(k) - gap, 0.4 / gap, 1.1 / gap, xtol=1e-14)
    return _finish(Gamma(shape, mean / shape), sample)


def _finish(closed_form: L, sample: Sample) -> L:
    """The closed form is the answer on complete data, and a start on any other."""
    return closed_form if sample.is_plain else Likelihood.of(sample).maximum([closed_form])


def _lomax(sample: Sample) -> Lomax:
    low, middle = np.quantile(sample.values, [0.1, 0.5])
    return Likelihood.of(sample).maximum([Lomax(2, 2 * middle), Lomax(0.3, low)], edge=_exponential(sample))


def _hyperexponential(sample: Sample) -> Hyperexponential:
    ordered = np.sort(sample.values)
    inflation = _exponential(sample).mean / ordered.mean()
    splits = {min(max(round(share * len(ordered)), 1), len(ordered) - 1) for share in (0.0, 0.15, 0.5, 0.85, 0.98)}
    starts = [
        Hyperexponential(split / len(ordered), ordered[:split].mean(), inflation * ordered[split:].mean())
        for split in sorted(splits)
    ]
    law = Likelihood.of(sample).maximum(starts, edge=_exponential(sample))
    return law if law.mean1 <= law.mean2 else Hyperexponential(1 - law.weight, law.mean2, law.mean1)


_FITTERS: dict[type[Law], Callable[[Sample], Law]] = {
    Exponential: _exponential,
    Weibull: _weibull,
    Gamma: _gamma,
    Lognormal: _lognormal,
    InverseGaussian: _inverse_gaussian,
    Lomax: _lomax,
    Hyperexponential: _hyperexponential,
}
