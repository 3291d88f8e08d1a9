"""The average of a fixed catalogue of laws with one or two humps, each weighted by its likelihood.

Ten values cannot show a shape, so it pays to know what shapes are usual. A hump is a generalised gamma law, which
has the Weibull, gamma and lognormal laws as special cases. Averaging, unlike picking the best fit, keeps the doubt
about the tail.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Floats, Integers
from .cells import TINY, LogCurve, LogSample, stretched

_LAWS = 4096
_SCORES = stretched(-7, 6, 64)  # log ages, in standard deviations from the mean
# The prior.
_TWO_HUMPS = 0.5
_SKEW, _SKEW_DOUBT = 0.9, 0.4  # Prentice's Q: 0 is lognormal, 1 Weibull
_GAPS = (1.5, 8.0)  # between two humps, in their own standard deviations
_FIRST_SHARE = (4.0, 2.0)  # a beta law
_WIDTH_DOUBT = 0.4  # of the logarithm of the ratio of their widths
_SPREAD, _SPREAD_DOUBT = 1.2, 0.7  # log X usually has a standard deviation of about 1
_SCATTER = 1.3

_SKEWS = np.linspace(-3.05, 4.05, 72)
_HUMP_SCORES = np.linspace(-12, 12, 481)


class _Catalogue(NamedTuple):
    """The catalogue's laws, tabulated with a row for each law and a column for each cell of log age."""

    survival: Floats
    hazards: Floats
    log_hazards: Floats
    log_spread: Floats
    log_prior: Floats


def catalogue_average(data: LogSample, centre: float, spread: float) -> LogCurve:
    """The cumulative hazard of the catalogue's laws, averaged by their posterior probability on `data`.

    `centre` and `spread` are a first estimate of the mean and standard deviation of the log values.
    """
    laws = _catalogue(2 ** min(max(round(math.log2(data.endings.size)), 2), 8))
    cells = data.cells(centre + spread * _SCORES)
    oddness = (laws.log_spread + math.log(spread / _SPREAD)) / _SPREAD_DOUBT
    log_prior = laws.log_prior - 2 * np.log1p(oddness**2 / 3)
    weights = special.softmax(laws.log_hazards @ cells.endings - laws.hazards @ cells.exposure + log_prior)
    weights[weights < TINY] = 0  # subnormal numbers are slow
    return LogCurve(cells.edges, np.maximum.accumulate(np.maximum(-np.log(weights @ laws.survival), 0)))


@lru_cache(maxsize=4)
def _catalogue(endings: int) -> _Catalogue:
    """The catalogue of candidate laws with their prior weights, tabulated against standardised log age.

    The log of each law has a mean near 0 and a standard deviation near 1, scattered by the sampling error of `endings`
    uncensored values.
    """
    # Multiples of irrational numbers fill a cube more evenly than random points do.
    cube = (np.sqrt([2, 3, 5, 7, 11, 13])[:, None] * np.arange(1, _LAWS + 1) % 1)[..., None]
    shift, stretch, width = special.ndtri(cube[:3])
    log_spread = _SCATTER * stretch / math.sqrt(endings)
    scores = (_SCORES - _SCATTER * shift / math.sqrt(endings)) / np.exp(log_spread)
    skew = np.searchsorted(_SKEWS[1:] - 0.05, _SKEW + _SKEW_DOUBT * special.logit(cube[3]))

    # Most laws have two humps, because those need more parameters covered.
    single = np.arange(_LAWS) < _LAWS // 8
    share = np.where(single[:, None], 1.0, special.betaincinv(*_FIRST_SHARE, cube[4]))
    gap = _GAPS[0] + (_GAPS[1] - _GAPS[0]) * cube[5]
    first_width = np.exp(_WIDTH_DOUBT * width / 2)
    variance = share * first_width**2 + (1 - share) / first_width**2 + share * (1 - share) * gap**2
    scores = scores * np.sqrt(variance) + (1 - share) * gap
    survival = share * _hump(scores / first_width, skew) + (1 - share) * _hump((scores - gap) * first_width, skew)
    survival = np.maximum(survival, TINY)
    hazards = np.maximum(-np.diff(np.log(survival), axis=1), TINY)

    kind = np.where(single, (1 - _TWO_HUMPS) / single.sum(), _TWO_HUMPS / (~single).sum())
    # Crowding the laws near the data is only thrift, so it is divided out of the prior.
    log_prior = np.log(kind) + (shift**2 + stretch**2)[:, 0] / 2
    return _Catalogue(survival, hazards, np.log(hazards), log_spread[:, 0], log_prior)


def _hump(scores: Floats, skew: Integers) -> Floats:
    """The generalised gamma survival function at the standardised log ages `scores`, for the table rows `skew`.

    It is interpolated in `_hump_table`, which is far quicker than computing each value.
    """
    step = _HUMP_SCORES[1] - _HUMP_SCORES[0]
    position = np.clip((scores - _HUMP_SCORES[0]) / step, 0, len(_HUMP_SCORES) - 1.001)
    column = position.astype(np.intp)
    table, index = _hump_table().ravel(), column + skew * len(_HUMP_SCORES)
    survival: Floats = table[index] + (position - column) * (table[index + 1] - table[index])
    return survival


@cache
def _hump_table() -> Floats:
    """The generalised gamma survival function, with a row for each skew and a column for each standardised log age."""
    skews = _SKEWS[:, None]
    shape = skews**-2
    logs = special.digamma(shape) + np.sign(skews) * np.sqrt(special.polygamma(1, shape)) * _HUMP_SCORES
    return np.where(skews > 0, special.gammaincc(shape, np.exp(logs)), special.gammainc(shape, np.exp(logs)))
