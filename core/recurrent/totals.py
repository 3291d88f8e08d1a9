"""A 90% prediction interval for the repairs, and for the spending, of many units together.

The variance of a total is the sum of four parts:

- Chance: φ for each repair expected, where the dispersion φ is 1 for a Poisson process and more where repairs come in
  bursts. For spending it is the mean square of a bill, as in a compound Poisson process, so heavy bills widen it.
- Frailty: a unit that expects μ repairs adds μ² / (α + k), the variance of a gamma frailty after k repairs.
- The curves: the covariance of their coefficients, carried to the total by the delta method. A curve that is too high
  makes the frailties too low, which cancels part of its error.
- Swings of the whole fleet: how far its past periods departed from the curves, beyond what chance explains.

Repairs then follow the negative binomial law with that mean and variance, and spending the lognormal law. A mean
square that rests on a few large bills is itself unsure, so spending takes Student's t with Satterthwaite's degrees of
freedom in place of the normal quantile.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Flags, Floats, Integers
from ..caching import remembered
from ..data.history import History
from ..laws.intervals import CONFIDENCE
from .assessment import Assessment, assess
from .forecast import ages_ahead, forecast, middles, repairs_by_step, steps_between
from .trend import scatter, variance_per_repair

_TAIL = (1 - CONFIDENCE) / 2
_FEWEST_PERIODS, _MOST_PERIODS = 4, 24  # into which the past is cut, to see its swings
_LEAST_FREEDOM = 8.0
_USUAL_SQUARE, _PRIOR_BILLS = 3.0, 3  # a few bills are eked out with this many of the usual mean square


@dataclass(frozen=True)
class Total:
    """A forecast total of repairs or of spending, with what its range needs.

    Attributes
    ----------
    mean, variance : float
        Those of the total that will come.
    repairs : Total or None
        For spending, the total of the repairs that it pays for. None if this is itself a number of repairs.
    freedom : float
        For spending, the degrees of freedom of the variance.

    Examples
    --------
    >>> Total(mean=100, variance=100).interval
    (84.0, 117.0)
    """

    mean: float
    variance: float
    repairs: "Total | None" = None
    freedom: float = math.inf

    @property
    def interval(self) -> tuple[float, float]:
        """The range in which the total will lie nine times in ten."""
        if not self.mean > 0:
            return 0.0, 0.0
        if self.repairs is None:
            return self._count_at(_TAIL), self._count_at(1 - _TAIL)
        log_variance = math.log1p(self.variance / self.mean**2)
        median = self.mean * math.exp(-log_variance / 2)
        reach = math.exp(special.stdtrit(self.freedom, 1 - _TAIL) * math.sqrt(log_variance))
        may_need_none = self.repairs.interval[0] == 0
        return 0.0 if may_need_none else median / reach, median * reach

    def _count_at(self, chance: float) -> float:
        """A quantile of the negative binomial law, which is Poisson's where the variance equals the mean."""
        success = min(self.mean / self.variance, 1 - 1e-6)
        size = self.mean * success / (1 - success)
        return float(np.ceil(special.nbdtrik(chance, size, success)))

    @classmethod
    def joined(cls, totals: Sequence["Total"]) -> "Total":
        """The sum of totals that were forecast apart, such as those of several groups."""
        variance = sum(total.variance for total in totals)
        repairs = [total.repairs for total in totals if total.repairs]
        unsureness = sum((total.variance / variance) ** 2 / total.freedom for total in totals if total.variance)
        return cls(
            mean=sum(total.mean for total in totals),
            variance=variance,
            repairs=cls.joined(repairs) if repairs else None,
            freedom=1 / unsureness if unsureness else math.inf,
        )


def total_repairs(history: History, horizon: float, counted: Flags) -> Total:
    """The mean and variance of the total repairs over the next `horizon`, of the units marked in `counted`."""
    assessment = assess(history)
    expected = repairs_by_step(assessment, horizon) * counted
    mean = float(expected.sum())
    if not mean > 0:
        return Total(0.0, 0.0)
    dispersion = scatter(history)[0]
    swing = _swing(assessment, horizon, None, dispersion)
    return Total(mean, dispersion * mean + _variance_from_rates(assessment, horizon, expected) + swing * mean**2)


def total_spend(history: History, horizon: float, counted: Flags) -> Total | None:
    """The mean and variance of the total spending over the next `horizon`, of the units marked in `counted`.

    The spending is at today's prices, and the Total also holds that of the paid repairs. None without bills.
    """
    spend = forecast(history, horizon).spend
    if spend is None:
        return None
    mean, paid = float(spend[counted].sum()), assess(history).paid
    if not mean > 0:
        return Total(0.0, 0.0, Total(0.0, 0.0))
    curve = paid.bills.curve
    ages = ages_ahead(history, horizon)
    repairs, usual_bills = repairs_by_step(paid, horizon), curve(ages)
    at_usual_bills = (repairs * usual_bills).sum(axis=0)
    bills = usual_bills * spend / np.maximum(at_usual_bills, 1e-300)  # some units' are larger than others'
    expected = repairs * bills * counted

    sizes = paid.todays_bills / curve(paid.history.age)  # of each bill, as a multiple of the mean at its age
    known = sizes[~np.isnan(sizes)]
    sizes = np.nan_to_num(sizes, nan=1.0)
    square = (known @ known + _PRIOR_BILLS * _USUAL_SQUARE) / (len(known) + _PRIOR_BILLS)
    dispersion = max(square, variance_per_repair(paid.history, sizes))
    by_chance = dispersion * float((expected * bills).sum())

    if curve.log_errors is None:
        from_bills = mean**2 * max(square - 1, 0) / len(known)
    else:
        from_bills = float((curve.errors_of_sum(ages, expected) ** 2).sum())
    swing = _swing(paid, horizon, sizes, dispersion)
    variance = by_chance + _variance_from_rates(paid, horizon, expected) + from_bills + swing * mean**2
    freedom = max(2 * (known @ known) ** 2 / (known**4).sum(), _LEAST_FREEDOM)
    return Total(mean, variance, total_repairs(paid.history, horizon, counted), float(freedom))


def _variance_from_rates(assessment: Assessment, horizon: float, expected: Floats) -> float:
    """What the errors in the frailties and in the curve of repairs add to the variance of the sum of `expected`.

    `expected` holds the repairs or the spending forecast for each step (a row) of `horizon` and each unit (a column).
    """
    history, rate = assessment.history, assessment.rate
    assert rate
    dispersion, frailty_variance = scatter(history)[0], _frailty_variance(assessment)
    by_unit = expected.sum(axis=0)
    # A burst of repairs tells no more about a unit than one repair would.
    seen = np.bincount(history.unit, history.age > 0, len(history.names)) / dispersion
    from_frailties = float(by_unit**2 @ (frailty_variance / (1 + frailty_variance * seen)))
    if rate.curve.log_errors is None:
        return from_frailties + float(by_unit.sum() ** 2 / seen.sum())

    past_ages, past = _expected_in_windows(assessment)
    cancelled = by_unit * frailty_variance * past / (dispersion + frailty_variance * past.sum(axis=0))
    errors = rate.curve.errors_of_sum(ages_ahead(history, horizon), expected)
    errors -= rate.curve.errors_of_sum(past_ages, cancelled)
    return from_frailties + float(errors @ errors)


def _frailty_variance(assessment: Assessment) -> float:
    return assessment.heterogeneity.spread**2 if assessment.heterogeneity else 0.0


@remembered
def _expected_in_windows(assessment: Assessment) -> tuple[Floats, Floats]:
    """Steps through each unit's window: the age in the middle of each, and an average unit's repairs in it."""
    assert assessment.rate
    edges = steps_between(assessment.history.start, assessment.history.end)
    return middles(edges), np.diff(assessment.rate.cumulative_hazard(edges), axis=0)


def _swing(assessment: Assessment, horizon: float, sizes: Floats | None, dispersion: float) -> float:
    """The variance that swings of the whole fleet add to a forecast, as a share of the forecast's square.

    `sizes` weighs each repair by its bill, with a mean near 1. By chance each repair adds `dispersion` to the variance.
    """
    period, expected = _past_periods(assessment, horizon)
    count = len(expected)
    came = np.bincount(period, sizes, count + 1)[:count]
    if not (came.sum() > 0 and expected.sum() > 0):
        return 0.0
    misses = came * expected.sum() / came.sum() - expected
    beyond_chance = misses @ misses * count / (count - 1) - dispersion * expected.sum()
    # Twice, since the forecast starts from the latest period, which has a swing of its own.
    return 2 * max(float(beyond_chance / (expected @ expected)), 0.0)


@remembered
def _past_periods(assessment: Assessment, horizon: float) -> tuple[Integers, Floats]:
    """Cut the past into periods up to `horizon` long. Returns each repair's period, and each one's expected repairs.

    Period 0 is the latest. A repair that is older than them all, or at age 0, gets the number after the last.
    """
    history, rate = assessment.history, assessment.rate
    assert rate
    ages_now = history.end + history.ended
    longest = float((ages_now - history.start).max())
    width = min(horizon, longest / _FEWEST_PERIODS)
    count = math.ceil(min(longest / width, _MOST_PERIODS))
    period = np.where(history.age > 0, np.minimum(history.time_ago / width, count), count).astype(np.intp)

    edges = np.clip(ages_now - width * np.arange(count + 1)[:, None], history.start, history.end)
    due = -np.diff(rate.cumulative_hazard(edges), axis=0)  # of an average unit, by period and unit
    seen, frailty_variance = (
        np.bincount(history.unit, period < count, len(history.names)),
        _frailty_variance(assessment),
    )
    frailties = (1 + frailty_variance * seen) / (1 + frailty_variance * due.sum(axis=0))
    return period, due @ frailties
