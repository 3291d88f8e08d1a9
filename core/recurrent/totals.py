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

from ..arrays import Flags, Floats
from ..data.history import History
from ..laws.intervals import CONFIDENCE
from .assessment import Assessment, assess
from .forecast import forecast, middles, repairs_by_step, steps_between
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
    """The repairs of the `counted` units over the next `horizon`."""
    assessment = assess(history)
    edges = steps_between(history.end, history.end + horizon)
    expected = repairs_by_step(assessment, edges) * counted
    mean = float(expected.sum())
    if not mean > 0:
        return Total(0.0, 0.0)
    dispersion = scatter(history)[0]
    swing = _swing(assessment, horizon, np.ones(history.repairs), dispersion)
    return Total(mean, dispersion * mean + _variance_from_rates(assessment, edges, expected) + swing * mean**2)


def total_spend(history: History, horizon: float, counted: Flags) -> Total | None:
    """The spending of the `counted` units over the next `horizon`, at today's prices. None without bills."""
    spend = forecast(history, horizon).spend
    if spend is None:
        return None
    mean, paid = float(spend[counted].sum()), assess(history).paid
    if not mean > 0:
        return Total(0.0, 0.0, Total(0.0, 0.0))
    curve = paid.bills.curve
    edges = steps_between(history.end, history.end + horizon)
    repairs, usual_bills = repairs_by_step(paid, edges), curve(middles(edges))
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
        from_bills = float((curve.errors_of_sum(middles(edges), expected) ** 2).sum())
    swing = _swing(paid, horizon, sizes, dispersion)
    variance = by_chance + _variance_from_rates(paid, edges, expected) + from_bills + swing * mean**2
    freedom = max(2 * (known @ known) ** 2 / (known**4).sum(), _LEAST_FREEDOM)
    return Total(mean, variance, total_repairs(paid.history, horizon, counted), float(freedom))


def _variance_from_rates(assessment: Assessment, edges: Floats, expected: Floats) -> float:
    """What the errors in the frailties and in the curve of repairs add to the variance of the sum of `expected`."""
    history, rate = assessment.history, assessment.rate
    assert rate
    dispersion = scatter(history)[0]
    by_unit = expected.sum(axis=0)
    past_edges = steps_between(history.start, history.end)
    past = np.diff(rate.cumulative_hazard(past_edges), axis=0)
    # A burst of repairs tells no more about a unit than one repair would.
    seen = np.bincount(history.unit, history.age > 0, len(history.names)) / dispersion
    spread = _frailty_variance(assessment)
    from_frailties = float(by_unit**2 @ (spread / (1 + spread * seen)))
    if rate.curve.log_errors is None:
        return from_frailties + float(by_unit.sum() ** 2 / seen.sum())
    offset = by_unit * spread * past / (dispersion + spread * past.sum(axis=0))
    errors = rate.curve.errors_of_sum(middles(edges), expected) - rate.curve.errors_of_sum(middles(past_edges), offset)
    return from_frailties + float(errors @ errors)


def _frailty_variance(assessment: Assessment) -> float:
    return assessment.heterogeneity.spread**2 if assessment.heterogeneity else 0.0


def _swing(assessment: Assessment, horizon: float, amounts: Floats, dispersion: float) -> float:
    """The variance of the whole fleet's level from one period to another, beyond chance, as a share of its square.

    `amounts` has one for each repair, with a mean near 1. By chance each repair adds `dispersion` to the variance.
    """
    history, rate = assessment.history, assessment.rate
    assert rate
    longest = float((history.end + history.ended - history.start).max())
    width = min(horizon, longest / _FEWEST_PERIODS)
    periods = min(math.ceil(longest / width), _MOST_PERIODS)
    ages_now = history.end + history.ended
    edges = np.clip(ages_now - width * np.arange(periods + 1)[:, None], history.start, history.end)
    due = -np.diff(rate.cumulative_hazard(edges), axis=0)  # by period, the latest first, and unit
    period = history.time_ago // width
    inside = (history.age > 0) & (period < periods)
    spread = _frailty_variance(assessment)
    seen = np.bincount(history.unit[inside], minlength=len(history.names))
    expected = due @ ((1 + spread * seen) / (1 + spread * due.sum(axis=0)))
    came = np.bincount(period[inside].astype(np.intp), amounts[inside], periods)
    if not (came.sum() > 0 and expected.sum() > 0):
        return 0.0
    misses = came * expected.sum() / came.sum() - expected
    excess = misses @ misses * periods / (periods - 1) - dispersion * expected.sum()
    # Twice, since the forecast starts from the latest period, which has a swing of its own.
    return 2 * max(float(excess / (expected @ expected)), 0.0)
