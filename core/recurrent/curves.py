"""Penalised linear splines: curves by age that follow the records, or keep a simple shape where those are few.

The logarithm of a curve is a simple shape plus a hinge, max(age − knot, 0), at each of a dozen knots. The hinges have a
normal prior (a ridge), and the fits under several widths of that prior are averaged by their marginal likelihood, in
Laplace's approximation. Past the age that ends 90% of the time watched, the records say little. There the curve keeps
the slope of its later half, if that rises, and the slope fades away.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..caching import cached_property, remembered
from ..data.history import History

# For each row of coefficients: the log-likelihood, its gradient, and the information matrix.
LogLikelihood = Callable[[Floats], tuple[Floats, Floats, Floats]]

_KNOTS = 13
_HINGE_PRIORS = np.geomspace(0.003, 1, 7)  # standard deviations of a change of slope, over the gap between two knots
_PRIME, _OLD = 0.25, 0.9  # shares of the time watched
_FADE = 0.6  # the stretch over which the slope fades, as a share of the old age
_HIGHEST_CLIMB = 3.0  # of the logarithm past the old age, which is twentyfold
_LONGEST_STEP, _MOST_STEPS = 2.0, 50  # of Newton's method, in the logarithm of the curve


@dataclass(frozen=True, eq=False)
class AgeCurve:
    """A quantity by age, such as the rate of repairs. It is straight between `ages`, and level past the last.

    Attributes
    ----------
    ages, values : array
        Its points.
    rise, error : float
        How much its logarithm rises from prime to old age (see `Span`), and the standard error of that.
    log_errors : array or None
        The uncertainty of the fit: a row for each age, and a column for each independent error. An entry is how far
        one standard deviation of that error moves the curve's logarithm at that age. None if it was not fitted.
    """

    ages: Floats
    values: Floats
    rise: float = 0.0
    error: float = np.inf
    log_errors: Floats | None = None

    @classmethod
    def level(cls, value: float) -> "AgeCurve":
        """The curve that has this value at every age."""
        return cls(np.array([0.0, 1.0]), np.full(2, value))

    def __call__(self, age: Any) -> Any:
        return np.interp(age, self.ages, self.values)

    @property
    def is_level(self) -> bool:
        return not np.ptp(self.values)

    def errors_of_sum(self, ages: Floats, amounts: Floats) -> Floats:
        """How far each independent error of the fit moves a sum of `amounts` that follow the curve at `ages`.

        The squares of the result add up to the variance of that sum (the delta method).
        """
        assert self.log_errors is not None
        nearest = np.searchsorted((self.ages[1:] + self.ages[:-1]) / 2, ages.ravel())
        errors: Floats = np.bincount(nearest, amounts.ravel(), len(self.ages)) @ self.log_errors
        return errors


@dataclass(frozen=True)
class Span:
    """The range of ages that a history covers.

    A quarter of the time watched lies below the age `prime`, so a unit of that age is past its early failures. Nine
    tenths lies below `old`, so the records say little beyond it.
    """

    youngest: float
    prime: float
    old: float
    oldest: float

    @cached_property
    def edges(self) -> Floats:
        """The edges of the bins that a curve is fitted on: two bins between knots, and three for the oldest ages."""
        return np.union1d(np.linspace(self.youngest, self.old, 2 * _KNOTS + 1), np.linspace(self.old, self.oldest, 4))

    def bins(self, ages: Floats) -> Any:
        """The number of the bin that each age falls in."""
        return np.searchsorted(self.edges[1:-1], ages)

    def hinges(self, ages: Floats) -> Floats:
        """The spline's regressors: how far each age (a row) lies past each knot (a column), in gaps between knots."""
        places = (ages - self.youngest) / (self.old - self.youngest) * _KNOTS
        hinges: Floats = np.maximum(places[:, None] - np.arange(1, _KNOTS), 0)
        return hinges

    def curve(self, design: Callable[[Floats], Floats], coefficients: Floats, covariance: Floats) -> AgeCurve:
        """The AgeCurve of a fit to a quantity's logarithm, carried on past the age `old` with a slope that fades.

        `design` gives the fit's regressors at any ages. `coefficients` and their `covariance` are the fit's result.
        """
        first_bin = float(self.edges[:2].mean())
        middle = (self.youngest + self.old) / 2
        at_first_bin, at_middle, at_prime, at_old = design(np.array([first_bin, middle, self.prime, self.old]))

        ages = np.linspace(0, self.old, 8 * _KNOTS + 1)
        regressors = design(np.maximum(ages, ages[1] / 4))
        logs = regressors @ coefficients
        # A power law may be infinite at age 0, so before the first bin's middle the curve goes no higher than there.
        logs = np.where(ages < first_bin, np.minimum(logs, at_first_bin @ coefficients), logs)

        fade = _FADE * self.old
        beyond = fade * np.linspace(0, 2.5, 41)[1:] ** 2
        share_climbed = -np.expm1(-beyond / fade)
        later_slope = (at_old - at_middle) / (self.old - middle)
        climb = np.clip(later_slope @ coefficients * fade, 0, _HIGHEST_CLIMB)
        logs = np.append(logs, logs[-1] + climb * share_climbed)
        regressors = np.vstack((regressors, at_old + np.outer(share_climbed, later_slope * fade)))

        variances, directions = np.linalg.eigh(covariance)
        contrast = at_old - at_prime
        return AgeCurve(
            ages=np.append(ages, self.old + beyond),
            values=np.exp(np.maximum(logs, logs.max() - 30)),
            rise=float(contrast @ coefficients),
            error=float(np.sqrt(contrast @ covariance @ contrast)),
            log_errors=regressors @ directions * np.sqrt(np.maximum(variances, 0)),
        )


@remembered
def span_of(history: History) -> Span:
    """The ages that a history covers, from the windows of its units."""
    watched = history.end > history.start
    ages = np.concatenate((history.start[watched], history.end[watched]))
    order = np.argsort(ages)
    # Going up the ages, each start adds a unit to those watched, and each end takes one away.
    in_service = np.cumsum(np.where(order < len(ages) // 2, 1, -1))[:-1]
    exposure = np.append(0, np.cumsum(in_service * np.diff(ages[order])))
    prime, old = np.interp(exposure[-1] * np.array([_PRIME, _OLD]), exposure, ages[order]).tolist()
    return Span(float(ages.min()), prime, old, float(ages.max()))


def averaged_fit(likelihood: LogLikelihood, design: Floats, priors: list[float]) -> tuple[Floats, Floats]:
    """Fit a spline under each width of the hinges' prior, by Newton's method, and average the fits by their evidence.

    Parameters
    ----------
    likelihood : callable
        Gives the log-likelihood, its gradient and the information matrix, for each row of coefficients.
    design : array
        The regressors of each bin: first those of the simple shape, then the hinges.
    priors : list of float
        The prior standard deviation of each coefficient of the simple shape.

    Returns
    -------
    coefficients, covariance : array
        The covariance includes the disagreement between the fits.
    """
    count = design.shape[1]
    deviations = np.tile(_HINGE_PRIORS[:, None], count)
    deviations[:, : len(priors)] = priors
    precisions, fits = deviations**-2, np.zeros(deviations.shape)
    for _ in range(_MOST_STEPS):
        log_likelihood, gradient, information = likelihood(fits)
        curvature = information + precisions[:, :, None] * np.eye(count)
        log_posterior = log_likelihood - (precisions * fits**2).sum(axis=1) / 2
        steps = np.linalg.solve(curvature, (gradient - precisions * fits)[:, :, None])[:, :, 0]
        lengths = abs(steps @ design.T).max(axis=1, keepdims=True)
        fits += steps / np.maximum(lengths / _LONGEST_STEP, 1)
        if lengths.max() < 0.01:
            break
    evidence = log_posterior + (np.log(precisions).sum(axis=1) - np.linalg.slogdet(curvature)[1]) / 2
    weights = np.exp(evidence - evidence.max())
    weights /= weights.sum()
    mean = weights @ fits
    spreads = np.linalg.inv(curvature) + (fits - mean)[:, :, None] * (fits - mean)[:, None, :]
    return mean, np.tensordot(weights, spreads, 1)
