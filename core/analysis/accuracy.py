"""How well each estimator does: by Monte Carlo simulation from a known distribution, and side by side on a sample.

The chief measure is regret: the true cost of the limit that an estimator chooses, over the least true cost, minus 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..laws import Gamma, Law, Lognormal, Sample, Source, Weibull
from ..laws.estimators import estimate
from ..laws.fitting import fit_all
from ..laws.law import without_zeros
from ..laws.likelihood import Likelihood
from ..models import Model, Result
from . import Progress
from .confidence import check_whole


@dataclass(frozen=True)
class Accuracy:
    """One estimator's errors at one sample size in an accuracy study. They are NaN if it never had an answer."""

    size: int
    estimator: str
    mean_squared_error: float  # of the estimated least cost
    regret: float  # the mean of: the true cost of the estimated limit over the least true cost, minus 1
    regret_error: float  # the standard error of that mean


def accuracy_study(
    model: Model[Any],
    law: Law,
    sizes: Sequence[int],
    *,
    repeats: int,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[Accuracy, ...]:
    """Measure each estimator's regret and squared error on `repeats` samples of each size, drawn from `law`.

    Every estimator is given the same samples.
    """
    if not isinstance(law, Law):
        raise InputError("An accuracy study needs a distribution to draw from.")
    check_whole(repeats, "The number of repeats", 2, 100_000)
    check_whole(seed, "The seed", 0)
    for size in sizes:
        check_whole(size, "A sample size", 2, 1_000_000)
    least = model.solve(law).cost
    if not 0 < least < math.inf:
        raise InputError("Regret is a share of the least cost, and with these parameters that cost is 0 or infinite.")

    estimators = [name for name in ("ttt", "spline", "fit", "smooth") if name == "fit" or name in model.estimators]
    study = []
    for position, size in enumerate(sizes):
        random = np.random.default_rng([seed, size])
        costs: dict[str, list[tuple[float, float]]] = {name: [] for name in estimators}
        for repeat in range(repeats):
            sample = Sample(law.draw(random, size))
            for name in estimators:
                try:
                    result = model.solve(study_estimate(sample, name))
                except InputError:
                    continue
                costs[name].append((result.cost, result.cost_under(law)))
            if progress:
                progress((position * repeats + repeat + 1) / (len(sizes) * repeats))
        study += [_summary(int(size), name, costs[name], least) for name in estimators]
    return tuple(study)


def study_estimate(sample: Sample, estimator: str) -> Source:
    """The named estimate of `sample`, where "fit" means the likeliest of the Weibull, lognormal and gamma fits."""
    if estimator != "fit":
        return estimate(sample, estimator)
    fits: list[Law] = []
    for family in (Weibull, Lognormal, Gamma):
        try:
            fits.append(family.fitted(sample))
        except InputError:
            continue
    if not fits:
        raise InputError("None of the Weibull, lognormal and gamma distributions can be fitted to these data.")
    return max(fits, key=Likelihood.of(without_zeros(sample)[0]).log)


def _summary(size: int, estimator: str, costs: list[tuple[float, float]], least: float) -> Accuracy:
    """Average the (estimated cost, true cost) pairs of one estimator at one sample size into an Accuracy."""
    if not costs:
        return Accuracy(size, estimator, math.nan, math.nan, math.nan)
    estimated, true = np.transpose(costs)
    # An infinite mean can make a regret infinite, and its spread undefined.
    with np.errstate(all="ignore"):
        regrets = np.maximum(true / least - 1, 0)
        error = regrets.std() / math.sqrt(max(len(regrets) - 1, 1))
        return Accuracy(size, estimator, float(np.mean((estimated - least) ** 2)), float(regrets.mean()), float(error))


def compare_estimators(model: Model[Any], sample: Sample) -> dict[str, Result | str]:
    """Solve the model with each of its estimators and with the best-ranked fitted distribution.

    Each name maps to a result, or to the reason that there is none. The distribution is listed under its own name, or
    under "fit" if none can be fitted.
    """
    if not isinstance(sample, Sample):
        raise InputError("Estimators are compared on data: use Sample(values).")
    outcomes = {name: _outcome(model, sample, name) for name in model.estimators}
    try:
        law = fit_all(sample).fits[0].law
    except InputError as error:
        return outcomes | {"fit": str(error)}
    return outcomes | {law.name: _outcome(model, sample, law)}


def _outcome(model: Model[Result], sample: Sample, estimator: str | Law) -> Result | str:
    try:
        return model.solve(estimator if isinstance(estimator, Law) else estimate(sample, estimator))
    except InputError as error:
        return str(error)
