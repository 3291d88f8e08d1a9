"""How bills grow with age, by gamma regression with a log link: at one steady pace, and as a curve at today's prices.

At one pace the mean bill is b e^(rate × age), where b and the rate solve

    Σ (bill / mean − 1) = 0  and  Σ (bill / mean − 1) × age = 0.

Unlike a fit to logarithms, that gets the mean right and allows zeros. Where units differ in the size of their bills,
each has its own b, so that a fleet whose old units are its large ones does not pass for one with growing bills.

The curve solves the same equations. Its logarithm is straight in the age and in the date, plus the hinges of `curves`.
Units of different ages in one year tell wear from rising prices.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from ..arrays import Floats, Integers
from ..caching import remembered
from ..data.history import History
from .curves import AgeCurve, averaged_fit, span_of
from .trend import ENOUGH_UNITS, standard_error, t_quantile, two_sided_p

FEWEST_BILLS = 10
_STEEPEST = 20.0  # the logarithm of the growth from the youngest bill to the oldest
_FEWEST_UNITS = 5  # for their spread to count
_BILLS_TO_SIZE_A_UNIT = 5
_GROWS = 0.02  # the p-value below which growth is clear: strict, since a few large bills can mimic it
_SIZES_DIFFER = 0.001  # the p-value below which units are taken to differ in size
# The prior standard deviations of the level, of the rise over all ages, and of the yearly rise in prices.
_PRIORS = [100.0, 2.0, 0.05]
_DATE_BINS = 8


@dataclass(frozen=True)
class BillGrowth:
    """The growth of the mean bill with age: a continuous `rate` per unit of age, and its 90% interval."""

    rate: float
    low: float
    high: float
    p_value: float  # that bills which do not change with age would seem to change this much
    within_units: bool  # units differ in size, so each was compared only with itself

    @property
    def clear(self) -> bool:
        return self.p_value < _GROWS

    def yearly(self, units_per_year: float) -> tuple[float, float, float]:
        """The growth as a share a year, such as 0.05, followed by the two ends of its interval."""
        share, low, high = (math.expm1(min(rate * units_per_year, 700)) for rate in (self.rate, self.low, self.high))
        return share, low, high


def bill_growth(history: History) -> BillGrowth | None:
    """Fit one steady pace of growth to the bills. None where they are too few, or too close in age, to tell."""
    if history.cost is None or np.count_nonzero(history.cost > 0) < FEWEST_BILLS:
        return None
    known = ~np.isnan(history.cost)
    bills, ages, units = history.cost[known], history.age[known], history.unit[known]
    span = float(np.ptp(ages))
    if not span:
        return None
    if np.ptp(bills) == 0:
        return BillGrowth(0.0, 0.0, 0.0, 1.0, False)
    paid = bills > 0
    bills, ages = bills / bills.max(), ages / span
    within = _sizes_differ(np.log(bills[paid]), ages[paid], units[paid])
    if within:
        informative = np.bincount(units, bills)[units] > 0
        bills, ages, units = bills[informative], ages[informative], units[informative]
    peers = units if within else None
    ages = ages - _means(ages, peers)

    def ratios(rate: float) -> Floats:
        """Each bill divided by the mean bill for its age and peer group, if bills grow with age at `rate`."""
        levelled: Floats = bills * np.exp(-rate * ages)
        return levelled / _means(levelled, peers)

    try:
        rate = optimize.brentq(lambda rate: float(ratios(rate) @ ages), -_STEEPEST, _STEEPEST, xtol=1e-10)
    except ValueError:
        return None
    # A sandwich standard error: from the scatter of the bills or, if that is larger, from the scatter between units.
    ratio = ratios(rate)
    scores = (ratio - 1) * ages
    error = standard_error(scores)
    counts = np.bincount(units)
    if np.count_nonzero(counts) >= _FEWEST_UNITS:
        scores = np.bincount(units, scores)[counts > 0].astype(float)
        error = max(error, standard_error(scores))
    slope = float(ratio @ (ages - _means(ratio * ages, peers)) ** 2)
    if not slope:
        return None
    error /= slope
    margin = t_quantile(len(scores)) * error
    p_value = two_sided_p(rate, error, len(scores))
    return BillGrowth(rate / span, (rate - margin) / span, (rate + margin) / span, p_value, within)


def bill_sizes(history: History, ratios: Floats) -> Floats:
    """Each unit's expected bill as a multiple of the fleet's mean bill, by Bühlmann's credibility.

    `ratios` holds each repair's bill over the mean bill at its age, or NaN if unknown. The more bills a unit has, the
    further its result moves from 1 towards the mean of its own ratios.
    """
    known, count = ~np.isnan(ratios), len(history.names)
    ratios, units = ratios[known], history.unit[known]
    bills = np.bincount(units, minlength=count)
    within = ((ratios - _means(ratios, units)) ** 2).sum() / (len(units) - np.count_nonzero(bills))
    between = max(float(ratios.var() - within), 0.0)
    sizes: Floats = 1 + between * np.bincount(units, ratios - 1, count) / (bills * between + within + 1e-12)
    return sizes


def _means(values: Floats, peers: Integers | None) -> Floats | float:
    """For each value, the mean of its group as numbered in `peers`, or the overall mean if `peers` is None."""
    if peers is None:
        return float(values.mean())
    means: Floats = np.bincount(peers, values) / np.maximum(np.bincount(peers), 1)
    return means[peers]


def _sizes_differ(logs: Floats, ages: Floats, units: Integers) -> bool:
    """Whether units differ in the size of their bills: an F test of one line through the logs against one for each."""

    def misfit(peers: Integers | None) -> float:
        x, y = ages - _means(ages, peers), logs - _means(logs, peers)
        return float(y @ y - (x @ y) ** 2 / (x @ x)) if x @ x > 1e-12 else math.nan

    count = int(np.count_nonzero(np.bincount(units)))
    freedom = len(logs) - count - 1
    if count < 2 or freedom < FEWEST_BILLS:
        return False
    together, apart = misfit(None), misfit(units)
    ratio = (together - apart) / (count - 1) / max(apart / freedom, 1e-12)
    return bool(special.fdtrc(count - 1, freedom, ratio) < _SIZES_DIFFER)


@remembered
def spread_of_bills(history: History, rate: float) -> float:
    """The ratio of the 90th to the 10th percentile of the units' geometric mean bills, adjusted to one age.

    `rate` is the growth of bills with age. Units with too few bills are left out, and if none remain the ratio is 1.
    """
    assert history.cost is not None
    paid = history.cost > 0
    counts = np.bincount(history.unit[paid])
    sums = np.bincount(history.unit[paid], np.log(history.cost[paid]) - rate * history.age[paid])
    enough = counts >= _BILLS_TO_SIZE_A_UNIT
    if not enough.any():
        return 1.0
    low, high = np.quantile(sums[enough] / counts[enough], (0.1, 0.9))
    return float(np.exp(high - low))


@dataclass(frozen=True, eq=False)
class BillCurve:
    """The mean bill by age at today's prices, with the fitted rise in prices and its standard error.

    `inflation` is a continuous rate for a year. It is 0 for records without dates, or whose bills were restated.
    """

    curve: AgeCurve
    inflation: float = 0.0
    inflation_error: float = math.inf


def bill_dates(history: History) -> Floats:
    """Each bill's date in years from the as-of date, so 0 or less. All are 0 where prices are not to be fitted."""
    if history.as_of is None or history.units_per_year is None or history.inflation is not None:
        return np.zeros(history.repairs)
    return -history.time_ago / history.units_per_year


def bill_curve(history: History, growth: float | None = None) -> BillCurve:
    """Fit the mean bill by age and by date.

    Parameters
    ----------
    history : History
        Records with some bills above 0. The other repairs are left out.
    growth : float, optional
        A continuous rate of growth with age that is already known. It is taken out of the bills, and only their level
        at age 0 and the rise in prices are fitted.

    Returns
    -------
    BillCurve
    """
    assert history.cost is not None
    span, known = span_of(history), history.cost > 0
    ages, dates, units = history.age[known], bill_dates(history)[known], history.unit[known]
    bills = history.cost[known] * np.exp(-np.minimum((growth or 0) * ages, 300))
    mean = bills.mean()
    # The fit runs on the means of cells of age and date, so its time does not grow with the number of bills.
    periods = (dates / min(dates.min(), -1e-9) * _DATE_BINS).astype(np.intp)
    cell = span.bins(ages) * (_DATE_BINS + 1) + periods
    counts = np.bincount(cell)
    filled = counts > 0

    def cell_means(values: Floats) -> Floats:
        means: Floats = np.bincount(cell, values)[filled] / counts[filled]
        return means

    age, date, ratio = cell_means(ages), cell_means(dates), cell_means(bills / mean)
    weights = counts[filled] / _dispersion(bills, ages, units)

    def design(ages: Floats, dates: Floats | float = 0.0) -> Floats:
        ages = ages * (growth is None)
        straight = np.broadcast_arrays(1.0, ages / (span.old - span.youngest), dates)
        return np.column_stack((*straight, span.hinges(ages)))

    cells = design(age, date)

    def likelihood(fits: Floats) -> tuple[Floats, Floats, Floats]:
        logs = fits @ cells.T
        ratios = ratio * np.exp(-logs)
        information = (cells.T * (weights * ratios)[:, None, :]) @ cells
        return -(ratios + logs) @ weights, (weights * (ratios - 1)) @ cells, information

    fit, covariance = averaged_fit(likelihood, cells, _PRIORS)
    fit[0] += np.log(mean)
    error = math.sqrt(covariance[2, 2]) if dates.any() else math.inf
    return BillCurve(span.curve(design, fit, covariance), float(fit[2]), error)


def steady_bill_curve(history: History, growth: BillGrowth) -> BillCurve:
    """The curve of bills that grow at the one pace of `growth`, up to the oldest age on record."""
    new, span = bill_curve(history, growth.rate), span_of(history)
    values = new.curve.values * np.exp(growth.rate * np.minimum(new.curve.ages, span.oldest))
    stretch = span.old - span.prime
    error = (growth.high - growth.rate) / t_quantile(history.repairs)
    assert new.curve.log_errors is not None
    from_growth = error * (np.minimum(new.curve.ages, span.oldest) - history.age.mean())
    log_errors = np.column_stack((new.curve.log_errors, from_growth))
    return replace(new, curve=AgeCurve(new.curve.ages, values, growth.rate * stretch, error * stretch, log_errors))


def _dispersion(bills: Floats, ages: Floats, units: Integers) -> float:
    """The gamma dispersion: the variance of a bill as a multiple of its mean, or more if a unit's bills go together."""
    ages = (ages - ages.mean()) / (ages.std() or 1)
    levelled = bills * np.exp(-ages * np.mean(ages * np.log(bills)))
    misses = levelled / levelled.mean() - 1
    by_unit = np.bincount(units, misses * ages)
    together = by_unit @ by_unit / len(bills) if np.count_nonzero(by_unit) >= ENOUGH_UNITS else 0.0
    return float(max(misses.var(), np.mean((misses * ages) ** 2), together, 1e-3))
