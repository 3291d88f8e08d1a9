"""A quick test of the two assumptions that other models make: that a repair is perfect, or that it is minimal.

It is a likelihood-ratio test against Kijima's models. Since every answer on a history makes it, it looks at no more
than a few thousand jobs, and climbs from one start only. Either shortcut can only make it miss a contradiction.
"""

import dataclasses

import numpy as np
from scipy import special

from ...caching import remembered
from ...data.history import History
from ...errors import InputError
from .fits import CLEAR_WEAR, KIJIMA_1, KIJIMA_2, Family, FamilyFit, fit_family, fit_from
from .lives import lives_of, watched_from_new

_FEWEST_REPEATED, _MOST_REPAIRS = 20, 2000
_BY_CHANCE = 0.001
_MATTERS = 0.2  # the least distance from the assumed effect that is worth a word


@remembered
def contradicting_effect(history: History, assumed: Family) -> float | None:
    """The mean effect of a repair, if the units wear out and it is clearly not that of `assumed`; otherwise None.

    Parameters
    ----------
    history : History
    assumed : Family
        `MINIMAL` or `PERFECT`.
    """
    assert assumed.effect is not None
    fit = _quick_fit(history)
    if fit is None or fit.wear_deviations < CLEAR_WEAR:
        return None
    gaps = fit.gaps
    kinds_of_repairs = gaps.kind[gaps.failed & ~gaps.is_last]
    if not len(kinds_of_repairs):
        return None
    effect = float(fit.likelihood.effects(fit.point)[kinds_of_repairs].mean())
    if abs(effect - assumed.effect) < _MATTERS:
        return None
    gain = fit.log_likelihood - fit_family(gaps, assumed).log_likelihood
    return effect if 2 * gain > special.chdtri(len(gaps.kinds), _BY_CHANCE) else None


@remembered
def _quick_fit(history: History) -> FamilyFit | None:
    if history.repairs < _FEWEST_REPEATED:
        return None
    try:
        gaps = lives_of(_small_part(history)).gaps
    except InputError:
        return None
    if gaps.repeated_failures < _FEWEST_REPEATED:
        return None
    fits = (fit_from(gaps, family, np.full(len(gaps.kinds), 0.5)) for family in (KIJIMA_1, KIJIMA_2))
    return max(fits, key=lambda fit: fit.log_likelihood)


def _small_part(history: History) -> History:
    """The history itself if it has at most 2,000 repairs, or else a part with about 2,000 to 4,000 where possible.

    The part is of units watched from new, drawn at random but alike on every call. Very long lives are cut short.
    """
    if history.repairs <= _MOST_REPAIRS:
        return history
    units = np.random.default_rng(0).permutation(np.flatnonzero(watched_from_new(history)))
    repairs = np.cumsum(np.bincount(history.unit, minlength=len(history.names))[units])
    part = history.take_units(units[: np.searchsorted(repairs, _MOST_REPAIRS) + 1])
    if part.repairs <= 2 * _MOST_REPAIRS:
        return part
    last = np.partition(part.age, _MOST_REPAIRS)[_MOST_REPAIRS]
    part = part.take_repairs(part.age <= last, part.planned.age <= last if part.planned else None)
    return dataclasses.replace(part, end=np.clip(last, part.start, part.end))
