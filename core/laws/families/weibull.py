"""The Weibull law, and its maximum-likelihood fit to exact, right-censored and left-truncated values.

With r failures, exits at t and late entries at e, the best scale for a shape k has a closed form:

    scale^k = Σ (t^k − e^k) / r.

What is left of the log-likelihood (its profile) is concave in k, so the fit is one bracketed root of its slope.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
from scipy import optimize, special

from ...arrays import Floats
from ...data.sample import Sample
from ...errors import InputError
from ..law import HazardShape, Law, monotone_shape, shape_parameter, size_parameter
from ..likelihood import Likelihood
from ..search import at_midpoints, maximum, mean_between_failures

_LOG_SHAPES = (-9, 45)


@dataclass(frozen=True)
class Weibull(Law):
    """The Weibull distribution, the usual one for lifetimes: S(x) = exp(−(x / scale)^shape).

    The hazard falls for a `shape` below 1 (early failures), and rises above it (wear-out). `scale`, the characteristic
    life, is in the unit of the data.

    Returns
    -------
    Law
        A distribution that any model can be solved on. ``Weibull.fit(sample)`` estimates one from data instead.

    Examples
    --------
    >>> round(float(Weibull(shape=2, scale=100).cdf(100.0)), 3)
    0.632
    >>> print(Weibull.fit(Sample([31, 52, 60, 68, 75, 84, 99, 120])))
    Weibull (shape 3.115, scale 82.44)
    """

    name = "weibull"
    title = "Weibull"

    shape: float = shape_parameter("Below 1 the hazard falls; above 1 it rises.")
    scale: float = size_parameter("Scale", "63% of the values lie below it.")

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(2.0, mean / math.gamma(1.5))

    @classmethod
    def _likeliest(cls, sample: Sample) -> Self:
        if sample.upper is not None:
            return maximum(Likelihood.of(sample), [cls.unchecked(1.0, mean_between_failures(at_midpoints(sample)))])
        return cls.unchecked(*weibull_maximum(sample))

    @property
    def hazard_ends(self) -> tuple[float, float]:
        if self.shape == 1:
            return 1 / self.scale, 1 / self.scale
        return (0.0, math.inf) if self.shape > 1 else (math.inf, 0.0)

    @property
    def hazard_shape(self) -> HazardShape:
        return monotone_shape(self.shape)

    def _cumulative_hazard(self, x: Any) -> Any:
        return (x / self.scale) ** self.shape

    def _hazard(self, x: Any) -> Any:
        return self.shape / self.scale * (x / self.scale) ** (self.shape - 1)

    def _log_density(self, x: Any) -> Any:
        log_hazard = math.log(self.shape / self.scale) + special.xlogy(self.shape - 1, x / self.scale)
        return log_hazard - self._cumulative_hazard(x)

    def _partial_mean(self, x: Any) -> Any:
        order = 1 + 1 / self.shape
        return self.scale * special.gamma(order) * special.gammainc(order, self._cumulative_hazard(x))

    def _age_at(self, level: Any) -> Any:
        return self.scale * level ** (1 / self.shape)


def weibull_maximum(sample: Sample) -> tuple[float, float]:
    """The maximum-likelihood shape and scale, for a sample with no zeros and no failures within intervals."""
    largest = sample.values.max()
    logs = np.log(sample.values / largest)
    failures = sample.event if sample.count is None else sample.count * sample.finished
    mean_failed = logs.mean() if failures is None else np.einsum("i,i", logs, failures) / sample.uncensored
    edges, signs = logs, sample.count
    if sample.entry is not None:
        edges, signs = _windows(sample, sample.entry, logs, largest)

    @cache
    def exposure_and_moment(log_shape: float) -> tuple[float, float]:
        terms = np.exp(math.exp(log_shape) * edges)
        if signs is not None:
            terms *= signs
        return terms.sum(), np.einsum("i,i", terms, edges)

    def score(log_shape: float) -> float:
        """The slope of the profile log-likelihood in the shape, for each failure."""
        exposure, moment = exposure_and_moment(log_shape)
        if not exposure > 0:
            raise InputError("the units were watched too briefly to compute it")
        return float(math.exp(-log_shape) + mean_failed - moment / exposure)

    low = -math.log(max(logs.std(), 1e-6))
    step = 0.7 if score(low) > 0 else -0.7
    high = low + step
    while score(high) * step > 0:
        if not _LOG_SHAPES[0] < high < _LOG_SHAPES[1]:
            raise InputError(f"the likelihood keeps rising as the shape {'grows' if step > 0 else 'shrinks'}")
        low, high = high, high + step
    log_shape = optimize.brentq(score, low, high, xtol=1e-12)
    shape = math.exp(log_shape)
    log_scale = math.log(largest) + math.log(exposure_and_moment(log_shape)[0] / sample.uncensored) / shape
    if abs(log_scale) > 690:
        raise InputError(f"it lies at a scale of about 10^{log_scale / math.log(10):.0f}, too far out to compute with")
    return shape, math.exp(log_scale)


def _windows(sample: Sample, entry: Floats, logs: Floats, largest: float) -> tuple[Floats, Floats]:
    """The log ages, relative to `largest`, at which observation ends or begins, and their counts, negative for a start.

    Where a row enters as the one before it leaves, as a unit's repairs do, the two cancel and are left out.
    """
    weights = sample.weights
    chained = (entry[1:] == sample.values[:-1]) & (weights[1:] == weights[:-1])
    ends = np.flatnonzero(np.append(~chained, True))
    begins = np.flatnonzero(np.append(True, ~chained) & (entry > 0))
    return np.append(logs[ends], np.log(entry[begins] / largest)), np.append(weights[ends], -weights[begins])
