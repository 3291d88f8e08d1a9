"""Cautions for where a repair history contradicts what a model assumes, or hints at what no fit can see."""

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
from .repair_effect.assumptions import contradicting_effect
from .repair_effect.fits import MINIMAL, PERFECT
from .trend import ENOUGH_UNITS, inner, standard_error, two_sided_p

Assumption = Literal[
    "renewal",  # a repair leaves the unit as good as new
    "wear",  # a repair leaves it as bad as old, and it fails more often with age
    "steady bills",  # bills do not change with age
    "like units",  # all units are alike
    "fitted ageing",  # the fitted curves hold for other units, and at all ages
]

_MATTERS = 1.1  # the least ratio between old and young worth a word: in a large history any trend is clear
_NEARLY_CONSTANT = 0.03  # the distance from 1 of a power law's shape
_UNLIKE_RATES = 0.5  # the standard deviation of the units' frailties
_UNLIKE_BILLS = 4.0  # the ratio of a dear unit's bills to a cheap one's
_IN_STEP = 0.95  # the correlation of age and date above which they cannot be told apart
_CLEAR = 2.0  # standard errors
_MOST_REPAIRS = 100_000  # that the test for model years looks at
_doubt = partial(Caution, weight=Weight.ASSUMPTION)


@remembered
def doubts(history: History, assumed: tuple[Assumption, ...]) -> tuple[Caution, ...]:
    """Check a model's assumptions against a history.

    Parameters
    ----------
    history : History
    assumed : tuple of Assumption
        As a model's `assumed` gives them.

    Returns
    -------
    tuple of Caution
        One for each assumption that the history contradicts.
    """
    checks = {
        "renewal": _not_as_good_as_new,
        "wear": _not_as_bad_as_old,
        "steady bills": _growing_bills,
        "like units": _unlike_units,
        "fitted ageing": _few_units,
    }
    found = (checks[name](assess(history)) for name in assumed)
    return tuple(caution for caution in found if caution)


def _young_and_old(history: History) -> tuple[float, float]:
    """The ages by which a tenth and nine tenths of the repairs after age 0 have come."""
    young, old = np.quantile(history.age[history.age > 0], [0.1, 0.9])
    return float(young), float(old)


def _not_as_good_as_new(found: Assessment) -> Caution | None:
    opening = "This takes a repaired unit to be as good as new, but in your history"
    direction = _trend_that_matters(found)
    verb = "get" if found.trend.clear else "seem to get"
    if direction < 0:
        finding = "repairs {verb} rarer with age, so a replacement may fail more often than the unit it replaces."
        return _doubt(f"{opening} {finding}", code="repairs-get-rarer", verb=verb)

    effect = contradicting_effect(found.history, PERFECT)
    if effect is not None:
        undone = "little" if effect < 0.25 else "only part"
        finding, remedies = "a repair undoes {undone} of the wear.", ["repair-effect"]
        if direction > 0:
            finding = "repairs {verb} more frequent with age: each undoes {undone} of the wear."
            finding += " The fleet plan allows for ageing."
            remedies.insert(0, "fleet-plan")
        template = f"{opening} {finding}"
        return _doubt(template, *remedies, code="not-as-good-as-new", effect=effect, undone=undone, verb=verb)

    if direction > 0:
        finding = "repairs {verb} more frequent with age. The fleet plan allows for ageing."
        return _doubt(f"{opening} {finding}", "fleet-plan", code="repairs-get-more-frequent", verb=verb)
    return None


def _trend_that_matters(found: Assessment) -> int:
    """1 if repairs get more frequent with age by enough to matter, −1 if rarer, and otherwise 0."""
    trend = found.trend
    direction = trend.direction if trend.between_units else trend.leaning  # a few units can hardly ever be clear
    if not direction or found.rate is None:
        return 0
    young, old = found.rate.hazard(np.array(_young_and_old(found.history)))
    is_nearly_constant = abs(found.rate.power_law.shape - 1) < _NEARLY_CONSTANT
    if is_nearly_constant and 1 / _MATTERS < old / young < _MATTERS:
        return 0
    return direction


def _not_as_bad_as_old(found: Assessment) -> Caution | None:
    effect = contradicting_effect(found.history, MINIMAL)
    if effect is not None:
        return _doubt(
            "This takes a repaired unit to be as bad as old, but in your history a repair undoes {undone} of the wear.",
            "repair-effect",
            code="not-as-bad-as-old",
            effect=effect,
            undone="most" if effect > 0.75 else "part",
        )
    if found.trend.rising:
        return None
    return _doubt(
        "This rests on units wearing out, but in your history repairs {finding}. "
        "One repair-cost limit for all ages needs no ageing.",
        "cost-limit",
        code="no-wear-in-history",
        finding="get rarer with age" if found.trend.clear else "do not clearly get more frequent with age",
    )


def _growing_bills(found: Assessment) -> Caution | None:
    growth, year = found.growth, found.history.units_per_year
    if not growth or not growth.clear:
        return None
    young, old = _young_and_old(found.history)
    if growth.rate * (old - young) < np.log(_MATTERS):
        return None
    yearly = growth.yearly(year)[0] if year else None
    return _doubt(
        "This takes bills to be alike at every age, but in your history they grow with age{pace}. "
        "The fleet plan allows for that.",
        "fleet-plan",
        code="bills-grow",
        yearly=yearly,
        pace="" if yearly is None else f", by {format_number(100 * yearly, 2)}% a year",
    )


def _unlike_units(found: Assessment) -> Caution | None:
    rates, growth = found.heterogeneity, found.growth
    opening, remedy = "This takes all units to be alike, but", "Group them by kind of unit."
    if rates and rates.clear and rates.spread > _UNLIKE_RATES:
        finding = "some need repairs far more often than others of their age."
        return _doubt(f"{opening} {finding} {remedy}", "group", code="unlike-rates", spread=rates.spread)
    if growth and growth.within_units:
        ratio = spread_of_bills(found.history, growth.rate)
        if ratio > _UNLIKE_BILLS:
            finding = "the bills of some are {ratio:.0f} times those of others."
            return _doubt(f"{opening} {finding} {remedy}", "group", code="unlike-bills", ratio=ratio)
    return None


def _few_units(found: Assessment) -> Caution | None:
    count = len(found.history.names)
    if count >= ENOUGH_UNITS:
        return None
    template = "With only {units}, any trend is a rough estimate, and may not hold for others."
    return _doubt(template, code="few-units", count=count, units=count_of(count, "unit"))


class BlindSpot(NamedTuple):
    """Something that the records hint at, and that a fit would mistake for ageing or for the lack of it.

    Attributes
    ----------
    text : str
        A caution or a note, with its remedy.
    overstates : bool or None
        Whether the fitted curves would then show too much ageing, or too little. None for a mere note.
    """

    text: str
    overstates: bool | None


@remembered
def blind_spots(history: History) -> tuple[BlindSpot, ...]:
    """The signs in a history of rising prices, lighter use in old age, unlike model years, or sold units left out."""
    found = assess(history).paid
    if found.is_too_short:
        return ()
    spots = [_prices_or_wear(found)]
    if len(history.names) >= ENOUGH_UNITS:
        spots += [_falling_rate(found), _model_years(found), _survivors(found)]
    return tuple(spot for spot in spots if spot)


def _prices_or_wear(found: Assessment) -> BlindSpot | None:
    growth, dates = found.growth, bill_dates(found.history)
    bills_grow = growth is not None and growth.clear and growth.rate > 0
    if not bills_grow or not np.ptp(dates):
        return None
    if np.corrcoef(dates, found.history.age)[0, 1] < _IN_STEP:
        return None
    text = "These units aged together, so rising prices cannot be told from wear. Give the inflation."
    return BlindSpot(_doubt(text, "inflation", code="prices-or-wear"), overstates=True)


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
    return BlindSpot(_doubt(text, "age_column", code="rate-falls-in-old-age"), overstates=False)


def _model_years(found: Assessment) -> BlindSpot | None:
    """A blind spot if units age at another pace than the fleet's curve shows, as when model years differ; or None.

    If each unit follows the curve, its repairs lie evenly over what the curve expects in its window. The test is of
    whether they lie clearly early or late.
    """
    history, law = inner(found.history), found.rate
    if law is None or law.curve.is_level or not history.repairs:
        return None
    looked_at = slice(None, None, history.repairs // _MOST_REPAIRS + 1)
    units = history.unit[looked_at]
    start, end = law.cumulative_hazard(history.start)[units], law.cumulative_hazard(history.end)[units]
    share_of_window = (law.cumulative_hazard(history.age[looked_at]) - start) / np.maximum(end - start, 1e-300)
    lateness = share_of_window - 0.5
    drift = 12 * lateness.mean()  # of the logarithm of the rate, across a window
    if abs(drift) < np.log(_MATTERS):
        return None
    scores = np.bincount(units, lateness)[np.unique(units)].astype(float)
    if two_sided_p(scores.sum(), standard_error(scores), len(scores)) > 0.01:
        return None
    caution = _doubt(
        "Each unit ages {pace} than comparing old units with young ones suggests. "
        "If model years differ, group by them.",
        "group",
        code="model-years",
        pace="faster" if drift > 0 else "more slowly",
        drift=float(drift),
    )
    return BlindSpot(caution, overstates=bool(drift < 0))


def _survivors(found: Assessment) -> BlindSpot | None:
    history = found.history
    if history.as_of is None or history.retired.any() or not history.start.any():
        return None
    return BlindSpot("No unit was ever retired. If sold units were left out, add them: they show how units end.", None)
