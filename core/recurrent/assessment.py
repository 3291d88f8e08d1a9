"""What a history shows of ageing. The History page, its forecast, the fleet plan and every caution read it here.

Repairs are taken to be a non-homogeneous Poisson process (NHPP): a unit of age a fails at the rate z λ(a), where λ is
the fleet's curve and z is the unit's own gamma frailty. A repair then costs b(a) on average. `Assessment.rate` is λ and
`Assessment.bills` is b. Another way to fit them changes nothing outside this package.
"""

import contextlib
import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..caching import cached_property, remembered
from ..data.history import History, HistorySample
from ..errors import InputError
from ..laws import HazardShape, Law, Sample, Weibull
from ..laws.trend import hazard_shape
from .bills import BillCurve, BillGrowth, bill_curve, bill_dates, bill_growth, steady_bill_curve
from .curves import AgeCurve, span_of
from .factors import blended_factors
from .power_law import FEWEST_REPAIRS, constant_rate, power_law
from .rate import SmoothRate, rate_curve
from .trend import ENOUGH_UNITS, Heterogeneity, Trend, heterogeneity, t_quantile, trend, two_sided_p

_SANE_SHAPES = (0.1, 20.0)
_CLEAR = 2.33  # standard errors, which chance exceeds one time in 100
_SHORTEST_WINDOW, _SHORTEST_SPAN = 1 / 12, 1 / 4  # years


@dataclass(frozen=True, eq=False)
class Assessment:
    """The fitted curves and the tests of ageing for one history. Each is worked out when first asked for."""

    history: History

    @cached_property
    def is_too_short(self) -> bool:
        """Whether the records are too short for a trend: no window lasts a month, or the ages span under 3 months."""
        history, year = self.history, self.history.units_per_year or 0
        longest_window = (history.end - history.start).max()
        span_of_ages = history.end.max() - history.start.min()
        return bool(longest_window < _SHORTEST_WINDOW * year or span_of_ages < _SHORTEST_SPAN * year)

    @cached_property
    def _without_free_repairs(self) -> History | None:
        """The history without its bills of 0, or None if it has none, or nothing else."""
        cost = self.history.cost
        if cost is None or not (cost == 0).any():
            return None
        if not ((cost > 0) & (self.history.age > 0)).any():
            return None
        return self.history.take_repairs(np.asarray(cost != 0))

    @property
    def paid(self) -> "Assessment":
        """The assessment without the repairs billed at 0, or this same one if there are none, or no paid ones.

        A warranty then lowers the rate of paid repairs, and not their bills.
        """
        return assess(self._without_free_repairs) if self._without_free_repairs else self

    @cached_property
    def power_law(self) -> Weibull | None:
        """The NHPP power law (Crow–AMSAA), or None if none fits."""
        with contextlib.suppress(InputError):
            return power_law(self.history)
        return None

    @cached_property
    def rate(self) -> SmoothRate | None:
        """The law whose hazard is an average unit's rate of repairs at each age.

        The rate is constant if the repairs are too few for a curve. It is None if all of them are at age 0.
        """
        count = int(np.count_nonzero(self.history.age > 0))
        if not count:
            return None
        constant = constant_rate(self.history)
        simple = self.power_law or constant
        if count < FEWEST_REPAIRS or self.is_too_short:
            return SmoothRate(AgeCurve.level(1 / constant.scale), simple)
        is_sane = _SANE_SHAPES[0] < simple.shape < _SANE_SHAPES[1]
        unlike = heterogeneity(self.history, simple if is_sane else constant)
        return SmoothRate(rate_curve(self.history, unlike.spread if unlike else 0.0), simple)

    @cached_property
    def trend(self) -> Trend:
        """The test of whether repairs get more frequent, or rarer, with age."""
        return Trend(0, 1.0, between_units=False) if self.is_too_short else trend(self.history)

    @cached_property
    def steady_growth(self) -> BillGrowth | None:
        """The growth of the bills at one pace for all ages, with any rise in prices left in."""
        return None if self.is_too_short else bill_growth(self.history)

    @cached_property
    def _bills(self) -> tuple[BillCurve, BillGrowth | None]:
        """The curve of the mean bill by age, and the bills' mean growth rate with age (None if unknown)."""
        history, steady = self.history, self.steady_growth
        if steady is None or steady.p_value == 1:
            mean = float(np.nanmean(history.cost)) if history.cost is not None and history.has_bills else 0.0
            return BillCurve(AgeCurve.level(mean)), steady
        found = bill_curve(history)
        # Prices hardly fall. If they seem to, or there are no dates to tell, the old units may just be the large ones.
        is_suspect = found.inflation_error == math.inf or found.inflation < -_CLEAR * found.inflation_error
        if steady.within_units and is_suspect:
            return steady_bill_curve(history, steady), steady
        span = span_of(history)
        rate = found.curve.rise / (span.old - span.prime)
        error = found.curve.error / (span.old - span.prime)
        margin = t_quantile(history.repairs) * error
        p_value = two_sided_p(rate, error, history.repairs)
        return found, BillGrowth(rate, rate - margin, rate + margin, p_value, steady.within_units)

    @property
    def bills(self) -> BillCurve:
        """The mean bill of a paid repair at each age, at today's prices."""
        return self.paid._bills[0]

    @property
    def growth(self) -> BillGrowth | None:
        """The mean growth rate of bills with age, from prime to old age and net of inflation; None if unknown."""
        return self.paid._bills[1]

    @cached_property
    def todays_bills(self) -> Floats:
        """For each repair, its bill at the prices of the as-of date."""
        assert self.history.cost is not None
        bills: Floats = self.history.cost * np.exp(-self.bills.inflation * bill_dates(self.history))
        return bills

    @cached_property
    def heterogeneity(self) -> Heterogeneity | None:
        """How much units of one age differ in their rate of repairs."""
        return heterogeneity(self.history, self.rate) if self.rate else None

    @remembered
    def factors(self, law: Law) -> Floats:
        """Each unit's frailty: its rate of repairs at the end of its window, as a multiple of that of `law`."""
        return blended_factors(self.history, law.cumulative_hazard)

    @property
    def rate_rises(self) -> bool:
        """Whether the rate clearly rises from prime to old age. After early failures, a test of trend can miss that."""
        curve = self.rate.curve if self.rate else AgeCurve.level(0)
        return len(self.history.names) >= ENOUGH_UNITS and curve.rise > _CLEAR * curve.error

    def shows_ageing(self, *, of_bills: bool) -> bool:
        """Whether the rate of paid repairs rises significantly with age.

        With `of_bills`, a significant rise in the size of bills counts too, as does one in rate and size together.
        """
        paid = self.paid
        if paid.trend.rising or paid.rate_rises:
            return True
        growth = self.growth if of_bills else None
        if growth and growth.clear and growth.rate > 0:
            return True
        # Two weak signs can add up to a clear one. Among a few units, though, both may come from one bad unit.
        if growth is None or paid.rate is None or len(self.history.names) < ENOUGH_UNITS:
            return False
        rate, bill = paid.rate.curve, self.bills.curve
        return rate.rise + bill.rise > _CLEAR * math.hypot(rate.error, bill.error)


@remembered
def assess(history: History) -> Assessment:
    """Assess how a history's repairs and bills change with age.

    Parameters
    ----------
    history : History
        The records. They keep their assessment, so nothing is fitted twice.

    Returns
    -------
    Assessment

    Examples
    --------
    >>> ages = [10 * (repair / 60) ** 0.5 for repair in range(1, 60)]
    >>> found = assess(History(names=("A",), start=[0], end=[10], unit=[0] * 59, age=ages))
    >>> found.trend.rising, round(found.power_law.shape, 1)
    (True, 2.1)
    """
    return Assessment(history)


def wear_of(sample: Sample) -> HazardShape:
    """Whether a sample's failure rate rises, falls or stays constant with age.

    One unit's repairs are not independent, so the ages of a history take its own test of trend, between its units.
    """
    if not (isinstance(sample, HistorySample) and sample.view == "ages"):
        return hazard_shape(sample)
    found = assess(sample.history).trend
    return {1: HazardShape.RISING, -1: HazardShape.FALLING, 0: HazardShape.CONSTANT}[found.direction]
