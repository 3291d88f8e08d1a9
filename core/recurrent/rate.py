"""The rate of repairs by age: an NHPP with gamma frailty, whose power law bends where the records ask for it.

Each unit's rate is the curve times its frailty, which is gamma with mean 1 and shape α. With n repairs in a bin whose
log rate is η, and k repairs of a unit where Λ were expected, integrating the frailties out leaves the log-likelihood

    Σ nη − Σ (α + k) log(α + Λ).

Where repairs come in bursts, counts and exposures are divided by their dispersion, as in quasi-likelihood.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..arrays import Floats
from ..caching import cached_property
from ..data.history import History
from ..laws import HazardShape, Law, Weibull
from .curves import AgeCurve, averaged_fit, span_of
from .trend import ENOUGH_UNITS, scatter

_PRIORS = [100.0, 2.0]  # of the level and of the power: wide, and only there to keep a fit to few repairs finite
_LEAST_SPREAD = 0.1  # between units


@dataclass(frozen=True)
class SmoothRate(Law):
    """A fitted rate of repairs by age in the form of a law, whose hazard is `curve`.

    `power_law` is the two-parameter fit to the same records, for where a parametric law is needed.
    """

    name = "smooth"
    title = "Smooth"

    curve: AgeCurve
    power_law: Weibull

    def __str__(self) -> str:
        return "a smooth curve by age"

    @property
    def parametric(self) -> Law:
        return self.power_law

    @property
    def hazard_ends(self) -> tuple[float, float]:
        return float(self.curve.values[0]), float(self.curve.values[-1])

    @property
    def hazard_shape(self) -> HazardShape:
        if self.curve.is_level:
            return HazardShape.CONSTANT
        return HazardShape.RISING if self.curve.rise > 0 else HazardShape.FALLING

    @cached_property
    def _levels_and_slopes(self) -> tuple[Floats, Floats]:
        """The cumulative hazard at each of the curve's ages, and the slope of the hazard from there on."""
        rates, widths = self.curve.values, np.diff(self.curve.ages)
        return np.append(0, np.cumsum(widths * (rates[1:] + rates[:-1]) / 2)), np.append(np.diff(rates) / widths, 0)

    def _hazard(self, x: Any) -> Any:
        return self.curve(x)

    def _cumulative_hazard(self, x: Any) -> Any:
        row = np.searchsorted(self.curve.ages, x, "right") - 1
        levels, _ = self._levels_and_slopes
        return levels[row] + (x - self.curve.ages[row]) * (self.curve.values[row] + self.curve(x)) / 2

    def _age_at(self, level: Any) -> Any:
        levels, slopes = self._levels_and_slopes
        row = np.searchsorted(levels, level, "right") - 1
        rate, left = self.curve.values[row], np.minimum(level - levels[row], 1e300)
        return self.curve.ages[row] + 2 * left / (rate + np.sqrt(rate**2 + 2 * slopes[row] * left))

    def _partial_mean(self, x: Any) -> Any:
        shares = np.linspace(0, 1, 401)
        ages = self.quantile((shares[1:] + shares[:-1]) / 2)
        return np.interp(self.cdf(x), shares, np.append(0, np.cumsum(ages)) / len(ages))

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(AgeCurve.level(1 / mean), Weibull(1.0, mean))

    @classmethod
    def _likeliest(cls, sample: Any) -> Self:
        raise TypeError("A smooth rate is fitted to a history, by `rate_curve`.")


def rate_curve(history: History, spread: float) -> AgeCurve:
    """Fit an average unit's rate of repairs at each age. A repair at age 0 is left out.

    Parameters
    ----------
    history : History
        The records. Their windows may start late (left truncation) and end while the unit still runs.
    spread : float
        The standard deviation of the units' frailties, 1 / √α.

    Returns
    -------
    AgeCurve
    """
    span, counted = span_of(history), history.age > 0
    edges = span.edges
    mean_rate = np.count_nonzero(counted) / history.exposure
    dispersion = scatter(history)[0]
    # Units with like windows are pooled into cohorts, since a sum of gamma frailties is gamma too.
    windows = span.bins(history.start) * len(edges) + span.bins(history.end)
    _, cohort, sizes = np.unique(windows, return_inverse=True, return_counts=True)
    watched = np.diff(np.clip(edges[:, None], history.start, history.end), axis=0)  # by bin and unit
    exposure = np.array([np.bincount(cohort, row) for row in watched]).T * mean_rate / dispersion  # by cohort and bin
    by_bin = np.bincount(span.bins(history.age[counted]), minlength=len(watched)) / dispersion  # n
    shapes = sizes / max(spread, _LEAST_SPREAD) ** 2  # α
    seen = shapes + np.bincount(cohort[history.unit[counted]], minlength=len(sizes)) / dispersion  # α + k

    def design(ages: Floats) -> Floats:
        return np.column_stack((np.ones(len(ages)), np.log(ages / span.old), span.hinges(ages)))

    bins = design((edges[1:] + edges[:-1]) / 2)

    def likelihood(fits: Floats) -> tuple[Floats, Floats, Floats]:
        logs = fits @ bins.T
        expected = exposure * np.exp(logs)[:, None, :]  # by fit, cohort and bin
        due = shapes + expected.sum(axis=2)  # α + Λ
        fitted = ((seen / due)[:, None, :] @ expected)[:, 0]  # the repairs in each bin, at the cohorts' frailties
        due_gradient = expected @ bins
        if_frailties_were_known = (bins.T * fitted[:, None, :]) @ bins
        lost_to_frailties = (due_gradient.swapaxes(1, 2) * (seen / due**2)[:, None, :]) @ due_gradient
        information = if_frailties_were_known - lost_to_frailties
        return logs @ by_bin - np.log(due) @ seen, (by_bin - fitted) @ bins, information

    fit, covariance = averaged_fit(likelihood, bins, _PRIORS)
    fit[0] += np.log(mean_rate)
    curve = span.curve(design, fit, covariance)
    if len(history.names) >= ENOUGH_UNITS:
        return curve
    # Among a few units, a fall after a rise may be just one of them being laid up, so it is not passed on to the rest.
    peak = np.argmax(curve.values)
    if curve.ages[peak] <= span.prime:
        return curve
    return replace(curve, values=np.where(curve.ages > curve.ages[peak], curve.values[peak], curve.values))
