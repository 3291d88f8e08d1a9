"""What a history shows of ageing. The History page, its forecast, the fleet plan and every caution read it here.

`rate` and `bills` are the curves by age. Another way to fit them changes nothing outside this package.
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
    history: History

    @cached_property
    def is_too_short(self) -> bool:
        """For a trend: no unit was watched for a month, or all the ages lie within a quarter of a year."""
        history, year = self.history, self.history.units_per_year or 0
        longest, span = (history.end - history.start).max(), history.end.max() - history.start.min()
        return bool(longest < _SHORTEST_WINDOW * year or span < _SHORTEST_SPAN * year)

    @cached_property
    def _without_free_repairs(self) -> History | None:
        cost = self.history.cost
        has_both = cost is not None and (cost == 0).any() and ((cost > 0) & (self.history.age > 0)).any()
        return self.history.take_repairs(np.asarray(cost != 0)) if has_both else None

    @property
    def paid(self) -> "Assessment":
        """Of the repairs that cost something, so that a warranty shows in their rate and not in the bills."""
        return assess(self._without_free_repairs) if self._without_free_repairs else self

    @cached_property
    def power_law(self) -> Weibull | None:
        with contextlib.suppress(InputError):
            return power_law(self.history)
        return None

    @cached_property
    def rate(self) -> SmoothRate | None:
        """Its hazard is an average unit's rate of repairs: constant if they are too few, None if all are at age 0."""
        count, law = int(np.count_nonzero(self.history.age > 0)), self.power_law
        if not count:
            return None
        steady = constant_rate(self.history)
        if count < FEWEST_REPAIRS or self.is_too_short:
            return SmoothRate(AgeCurve.level(1 / steady.scale), law or steady)
        unlike = heterogeneity(self.history, law if law and _SANE_SHAPES[0] < law.shape < _SANE_SHAPES[1] else steady)
        return SmoothRate(rate_curve(self.history, unlike.spread if unlike else 0.0), law or steady)

    @cached_property
    def trend(self) -> Trend:
        return Trend(0, 1.0, between_units=False) if self.is_too_short else trend(self.history)

    @cached_property
    def steady_growth(self) -> BillGrowth | None:
        """Of the bills as they were recorded, at one pace for all ages. It goes with the power law."""
        return None if self.is_too_short else bill_growth(self.history)

    @cached_property
    def _bills(self) -> tuple[BillCurve, BillGrowth | None]:
        history, steady, span = self.history, self.steady_growth, span_of(self.history)
        if steady is None or steady.p_value == 1:
            mean = float(np.nanmean(history.cost)) if history.cost is not None and history.has_bills else 0.0
            return BillCurve(AgeCurve.level(mean)), steady
        found = bill_curve(history)
        # Prices hardly fall. If they seem to, or there are no dates to tell, the old units may just be the large ones.
        is_suspect = found.inflation_error == math.inf or found.inflation < -_CLEAR * found.inflation_error
        if steady.within_units and is_suspect:
            return steady_bill_curve(history, steady), steady
        rate, error = (each / (span.old - span.prime) for each in (found.curve.rise, found.curve.error))
        margin, p_value = t_quantile(history.repairs) * error, two_sided_p(rate, error, history.repairs)
        return found, BillGrowth(rate, rate - margin, rate + margin, p_value, steady.within_units)

    @property
    def bills(self) -> BillCurve:
        return self.paid._bills[0]

    @property
    def growth(self) -> BillGrowth | None:
        """The mean pace of the bills' curve from prime to old age, net of rising prices."""
        return self.paid._bills[1]

    @cached_property
    def todays_bills(self) -> Floats:
        """For each repair, its bill at the prices of the as-of date."""
        assert self.history.cost is not None
        bills: Floats = self.history.cost * np.exp(-self.bills.inflation * bill_dates(self.history))
        return bills

    @cached_property
    def heterogeneity(self) -> Heterogeneity | None:
        return heterogeneity(self.history, self.rate) if self.rate else None

    @remembered
    def factors(self, law: Law) -> Floats:
        """Each unit's rate of repairs at the end of its window, as a multiple of that of `law`."""
        return blended_factors(self.history, law.cumulative_hazard)

    @property
    def rate_rises(self) -> bool:
        """From prime to old age, which a test for one steady trend misses after teething."""
        curve = self.rate.curve if self.rate else AgeCurve.level(0)
        return len(self.history.names) >= ENOUGH_UNITS and curve.rise > _CLEAR * curve.error

    def shows_ageing(self, *, of_bills: bool) -> bool:
        """Whether paid repairs, or their bills, or the two together, rise with age by more than chance would give."""
        paid, growth = self.paid, self.growth if of_bills else None
        if paid.trend.rising or paid.rate_rises or (growth and growth.clear and growth.rate > 0):
            return True
        # In a few units, two hints may have one cause.
        if growth is None or paid.rate is None or len(self.history.names) < ENOUGH_UNITS:
            return False
        rate, bill = paid.rate.curve, self.bills.curve
        return rate.rise + bill.rise > _CLEAR * math.hypot(rate.error, bill.error)


@remembered
def assess(history: History) -> Assessment:
    return Assessment(history)


def wear_of(sample: Sample) -> HazardShape:
    """One asset's repairs are not independent, so the ageing of a history is judged between its assets."""
    if not (isinstance(sample, HistorySample) and sample.view == "ages"):
        return hazard_shape(sample)
    found = assess(sample.history).trend
    return {1: HazardShape.RISING, -1: HazardShape.FALLING, 0: HazardShape.CONSTANT}[found.direction]
