"""Where a history contradicts what a model assumes."""

from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from ..caching import remembered
from ..cautions import Caution, Weight
from ..data.history import History
from ..units import count_of, format_number
from .assessment import Assessment, assess
from .bills import bill_dates, spread_of_bills
from .curves import span_of
from .trend import ENOUGH_UNITS, inner, standard_error, two_sided_p

# A repair leaves the unit as good as new; units wear out; bills do not change with age; all units are alike; the
# fitted ageing holds for other units and at all ages.
Assumption = Literal["renewal", "wear", "steady bills", "like units", "fitted ageing"]

_MATTERS = 1.1  # the least ratio between old and young worth a word: in a large history any trend is clear
_UNLIKE_RATES, _UNLIKE_BILLS = 0.5, 4.0
_IN_STEP = 0.95  # the correlation of age and date above which they cannot be told apart
_CLEAR = 2.0  # standard errors
_doubt = partial(Caution, weight=Weight.ASSUMPTION)


@remembered
def doubts(history: History, assumed: tuple[Assumption, ...]) -> tuple[Caution, ...]:
    checks = {
        "renewal": _ageing,
        "wear": _no_wear,
        "steady bills": _growing_bills,
        "like units": _unlike_units,
        "fitted ageing": _few_units,
    }
    return tuple(filter(None, (checks[name](assess(history)) for name in assumed)))


def _young_and_old(history: History) -> tuple[float, float]:
    """The ages by which a tenth and nine tenths of the repairs after age 0 have come."""
    young, old = np.quantile(history.age[history.age > 0], [0.1, 0.9])
    return float(young), float(old)


def _ageing(found: Assessment) -> Caution | None:
    trend = found.trend
    direction = trend.direction if trend.between_units else trend.leaning  # a few units can hardly ever be clear
    if not direction or not (law := found.rate):
        return None
    young, old = law.hazard(np.array(_young_and_old(found.history)))
    if abs(law.power_law.shape - 1) < 0.03 and 1 / _MATTERS < old / young < _MATTERS:
        return None
    verb = "get" if trend.clear else "seem to get"
    opening = f"This takes a repaired unit to be as good as new, but in your history repairs {verb}"
    if direction > 0:
        return _doubt(f"{opening} more frequent with age. The fleet plan allows for ageing.", "fleet-plan")
    return _doubt(f"{opening} rarer with age, so a replacement may fail more often than the unit it replaces.")


def _no_wear(found: Assessment) -> Caution | None:
    if found.trend.rising:
        return None
    finding = "get rarer with age" if found.trend.clear else "do not clearly get more frequent with age"
    remedy = "One repair-cost limit for all ages needs no ageing."
    return _doubt(f"This rests on units wearing out, but in your history repairs {finding}. {remedy}", "cost-limit")


def _growing_bills(found: Assessment) -> Caution | None:
    growth, year = found.growth, found.history.units_per_year
    if not growth or not growth.clear:
        return None
    young, old = _young_and_old(found.history)
    if growth.rate * (old - young) < np.log(_MATTERS):
        return None
    pace = f", by {format_number(100 * growth.yearly(year)[0], 2)}% a year" if year else ""
    text = f"This takes bills to be alike at every age, but in your history they grow with age{pace}."
    return _doubt(f"{text} The fleet plan allows for that.", "fleet-plan")


def _unlike_units(found: Assessment) -> Caution | None:
    rates, growth = found.heterogeneity, found.growth
    if rates and rates.clear and rates.spread > _UNLIKE_RATES:
        finding = "some need repairs far more often than others of their age"
    elif growth and growth.within_units and (spread := spread_of_bills(found.history, growth.rate)) > _UNLIKE_BILLS:
        finding = f"the bills of some are {spread:.0f} times those of others"
    else:
        return None
    return _doubt(f"This takes all units to be alike, but {finding}. Group them by kind of unit.", "group")


def _few_units(found: Assessment) -> Caution | None:
    if (count := len(found.history.names)) >= ENOUGH_UNITS:
        return None
    return _doubt(f"With only {count_of(count, 'unit')}, any trend is a rough estimate, and may not hold for others.")


class BlindSpot(NamedTuple):
    """`overstates` says whether the curves would then show too much ageing or too little; None for a mere note."""

    text: str
    overstates: bool | None


@remembered
def blind_spots(history: History) -> tuple[BlindSpot, ...]:
    """What no fit can tell from ageing, where the records hint at it."""
    found = assess(history).paid
    if found.is_too_short:
        return ()
    of_many = (_falling_rate, _model_years, _survivors) if len(history.names) >= ENOUGH_UNITS else ()
    return tuple(filter(None, (check(found) for check in (_prices_or_wear, *of_many))))


def _prices_or_wear(found: Assessment) -> BlindSpot | None:
    growth, dates = found.growth, bill_dates(found.history)
    if not (growth and growth.clear and growth.rate > 0 and np.ptp(dates)):
        return None
    if np.corrcoef(dates, found.history.age)[0, 1] < _IN_STEP:
        return None
    text = "These units aged together, so rising prices cannot be told from wear. Give the inflation."
    return BlindSpot(_doubt(text, "inflation"), overstates=True)


def _falling_rate(found: Assessment) -> BlindSpot | None:
    if found.rate is None:
        return None
    curve, span = found.rate.curve, span_of(found.history)
    peak = curve(np.linspace(span.prime, span.old)).max()
    if np.log(peak / curve(span.old)) < max(np.log(_MATTERS), _CLEAR * curve.error):
        return None
    text = (
        "The oldest units need fewer repairs. If they are used less, take ages from the meter. If their large bills "
        "were refused, add those quotes as rows."
    )
    return BlindSpot(_doubt(text, "age_column"), overstates=False)


def _model_years(found: Assessment) -> BlindSpot | None:
    """If each unit follows the curve, its repairs lie evenly over what the curve expects in its window."""
    history, law = inner(found.history), found.rate
    if law is None or law.curve.is_level or not history.repairs:
        return None
    enough = slice(None, None, history.repairs // 100_000 + 1)
    units = history.unit[enough]
    start, end = (law.cumulative_hazard(ages)[units] for ages in (history.start, history.end))
    lateness = (law.cumulative_hazard(history.age[enough]) - start) / np.maximum(end - start, 1e-300) - 0.5
    scores = np.bincount(units, lateness)[np.unique(units)].astype(float)
    drift = 12 * lateness.mean()  # of the logarithm of the rate, across a window
    if abs(drift) < np.log(_MATTERS) or two_sided_p(scores.sum(), standard_error(scores), len(scores)) > 0.01:
        return None
    text = (
        f"Each unit ages {'faster' if drift > 0 else 'more slowly'} than comparing old units with young ones suggests. "
        "If model years differ, group by them."
    )
    return BlindSpot(_doubt(text, "group"), overstates=bool(drift < 0))


def _survivors(found: Assessment) -> BlindSpot | None:
    history = found.history
    if history.as_of is None or history.retired.any() or not history.start.any():
        return None
    return BlindSpot("No unit was ever retired. If sold units were left out, add them: they show how units end.", None)
