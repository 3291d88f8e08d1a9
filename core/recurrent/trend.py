"""The Laplace test of trend, made robust, and a test of whether units differ (heterogeneity).

For repairs at ages t in windows from s to e, Laplace's statistic is

    Σ (t − (s + e) / 2) / √(Σ (e − s)² / 12),

with both sums over repairs. It takes repairs to be a Poisson process, which overstates the evidence when units differ
or repairs come in bursts. So its standard error is taken from the spread between units instead. See Lawless, Çiğşar
and Cook, "Testing for monotone trend in recurrent event processes", Technometrics 54 (2012).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats, Integers
from ..caching import remembered
from ..data.history import History
from ..laws import Law
from ..laws.intervals import CONFIDENCE
from .power_law import FEWEST_REPAIRS, expected_repairs

_STRETCHES = 10  # of each window
_SECOND_LOOK = 0.01  # the false alarms of the comparison of old units with young ones
_UNLIKE = 0.01  # the p-value below which units clearly differ
ENOUGH_UNITS = 10
FALSE_ALARMS = 0.05  # of a finding that is called clear


@dataclass(frozen=True)
class Trend:
    """The outcome of the test of whether repairs get more frequent, or rarer, with age."""

    direction: int  # 1 if repairs clearly get more frequent with age, −1 if clearly rarer, else 0
    p_value: float  # that a steady rate would seem to change this much
    between_units: bool  # there were enough units to judge by the spread between them
    leaning: int = 0  # the direction of a trend that is not clear, but not to be dismissed
    across_units: bool = False  # it shows only in comparing old units with young ones

    @property
    def clear(self) -> bool:
        return self.direction != 0

    @property
    def rising(self) -> bool:
        return self.direction > 0


@dataclass(frozen=True)
class Heterogeneity:
    """How much units of one age differ in their rate of repairs: the spread of their frailties."""

    spread: float  # the standard deviation of the units' rates at one age, as a share of their mean
    p_value: float

    @property
    def clear(self) -> bool:
        return self.p_value < _UNLIKE


def laplace(history: History) -> float:
    """Laplace's statistic, which is standard normal if repairs are a steady Poisson process. NaN without repairs."""
    lengths = (history.end - history.start)[history.unit]
    error = math.sqrt(lengths @ lengths / 12)
    return float((history.age - (history.start + history.end)[history.unit] / 2).sum() / error) if error else math.nan


def trend(history: History) -> Trend:
    """Test for a trend with age.

    With fewer than ten units, Laplace's statistic is scaled by the dispersion within them. With more, it is judged by
    its spread between units, and if that finds nothing, old units are compared with young ones.
    """
    interior = inner(history)
    counts = np.bincount(interior.unit, minlength=len(interior.names))
    if interior.repairs < FEWEST_REPAIRS:
        return Trend(0, 1.0, between_units=False)
    if np.count_nonzero(counts) < ENOUGH_UNITS:
        dispersion, freedom = scatter(history)
        score = laplace(interior)
        p_value = two_sided_p(score, math.sqrt(dispersion), freedom + 1)
        leaning = _direction(score, two_sided_p(score, 1, freedom + 1), FALSE_ALARMS)
        return Trend(_direction(score, p_value, FALSE_ALARMS), p_value, between_units=False, leaning=leaning)
    middles, lengths = (interior.start + interior.end) / 2, interior.end - interior.start
    within = np.bincount(interior.unit, interior.age, len(counts)) - counts * middles
    score, p_value = _sum_and_p_value(within[counts > 0], counts, lengths**2 / 12)
    if p_value < FALSE_ALARMS:
        return Trend(_direction(score, p_value, FALSE_ALARMS), p_value, between_units=True)
    # Records of a year or two show little of any one unit's ageing.
    older = middles - middles @ lengths / interior.exposure
    surplus = counts - interior.repairs * lengths / interior.exposure
    across, second_p_value = _sum_and_p_value(within + surplus * older, counts, lengths**2 / 12 + older**2)
    if direction := _direction(across, second_p_value, _SECOND_LOOK):
        return Trend(direction, second_p_value, between_units=True, across_units=True)
    return Trend(0, p_value, between_units=True, leaning=_direction(score, p_value, 2 * FALSE_ALARMS))


def heterogeneity(history: History, law: Law) -> Heterogeneity | None:
    """The spread of the units' rates of repair, and the p-value of their being alike; None with too few records.

    It is an F test of their counts about what `law`, an average unit's, expects, against the dispersion within each
    unit.
    """
    interior = inner(history)
    if interior.repairs < FEWEST_REPAIRS or np.count_nonzero(interior.end > interior.start) < 2:
        return None
    expected = expected_repairs(law, interior.start, interior.end)
    expected *= interior.repairs / expected.sum()
    misses = np.bincount(interior.unit, minlength=len(expected)) - expected
    dispersion, freedom = scatter(history)
    squares, misfit = float(expected @ expected), float(misses @ misses)
    by_chance = dispersion * (interior.repairs - squares / interior.repairs)
    if not by_chance > 0:
        return None
    like_units = float(interior.repairs**2 / (squares + interior.repairs / 2))
    p_value = float(special.fdtrc(max(like_units - 1, 1), freedom, misfit / by_chance))
    return Heterogeneity(math.sqrt(max(misfit - by_chance, 0) / squares), p_value)


@remembered
def inner(history: History) -> History:
    """The history without the repairs that open or close a window. Those lie there because it was drawn to them."""
    return history.take_repairs((history.age > history.start[history.unit]) & (history.age < history.end[history.unit]))


@remembered
def scatter(history: History) -> tuple[float, int]:
    """The dispersion of the counts, and its degrees of freedom.

    The dispersion is their variance about each unit's own trend, over that of a Poisson process. It is 1 where repairs
    come singly and by chance, and more where they come in bursts.
    """
    history = inner(history)
    dispersion = variance_per_repair(history, np.ones(history.repairs))
    units_with_repairs = int(np.count_nonzero(np.bincount(history.unit)))
    return max(dispersion, 1.0), (_STRETCHES - 2) * units_with_repairs


def variance_per_repair(history: History, amounts: Floats) -> float:
    """What one repair adds to the variance of a sum of `amounts`, which has one for each repair.

    Each window is cut into equal stretches, and their sums are compared with a straight line through them.
    """
    lengths = (history.end - history.start)[history.unit]
    place = (history.age - history.start[history.unit]) / np.maximum(lengths, 1e-300)
    cells = history.unit * _STRETCHES + np.minimum(place * _STRETCHES, _STRETCHES - 1).astype(np.intp)
    sums = np.bincount(cells, amounts, len(history.names) * _STRETCHES).reshape(-1, _STRETCHES)
    times = np.arange(_STRETCHES) - (_STRETCHES - 1) / 2
    misfit = _STRETCHES * sums.var(axis=1).sum() - ((sums @ times) ** 2).sum() / (times @ times)
    return float(misfit / (_STRETCHES - 2) / (max(history.repairs, 1) / _STRETCHES))


def _sum_and_p_value(scores: Floats, counts: Integers, variances: Floats) -> tuple[float, float]:
    """The sum of the units' scores, and its two-sided p-value against 0.

    Units may agree closely by luck, so the standard error is never less than a Poisson process would give: each unit's
    repairs, in `counts`, times the variance that one of them adds, in `variances`.
    """
    total = float(scores.sum())
    error = max(standard_error(scores), math.sqrt(counts @ variances))
    return total, two_sided_p(total, error, len(scores))


def _direction(score: float, p_value: float, level: float) -> int:
    return int(np.sign(score)) if p_value < level else 0


def standard_error(scores: Floats) -> float:
    """The standard error of the sum of independent scores."""
    return math.sqrt(len(scores) * np.var(scores, ddof=1)) if len(scores) > 1 else math.inf


def two_sided_p(score: float, error: float, count: int) -> float:
    """The two-sided p-value of a score by Student's t, where its standard `error` was estimated from `count` parts."""
    if count < 2 or not score:
        return 1.0
    return float(2 * special.stdtr(count - 1, -abs(score) / error)) if error else 0.0


def t_quantile(count: int) -> float:
    """How many standard errors a 90% interval reaches to either side, if they were estimated from `count` parts."""
    return float(special.stdtrit(count - 1, (1 + CONFIDENCE) / 2)) if count > 1 else math.inf
