"""Gamma frailty: each unit's multiple z of the fleet's rate of repairs. Pages call it the unit's factor.

If z has a gamma prior with mean 1 and shape α, then after k repairs where Λ were expected its mean is

    z = (α + k) / (α + Λ).

Real units drift, so old repairs and old exposure both fade with a half-life. No one α or half-life suits every fleet,
so several are blended. The weights are those that would have forecast the history's own past best, about a year ahead
from every quarter. That is stacking: Breiman, "Stacked regressions", Machine Learning 24 (1996).
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize

from ..arrays import Floats, Integers
from ..data.history import History

_STEPS_AHEAD, _MOST_STEPS = 4, 32
# The shape α, and the half-life in steps. The first pair takes all units to be alike.
_FRAILTY_PRIORS = (
    (math.inf, math.inf),
    (4, 1),
    (4, 4),
    (4, math.inf),
    (0.5, 1),
    (0.5, 4),
    (0.5, math.inf),
)
_MOST_TRIED_UNITS = 2000
_SHRINKAGE = 20  # repairs' worth of pull towards equal weights, and towards the curve's own total


def blended_factors(history: History, cumulative: Callable[[Floats], Floats]) -> Floats:
    """Each unit's rate of repairs at the end of its records, as a multiple of an average unit's (its frailty).

    It is a weighted blend of several estimates. `cumulative` gives an average unit's repairs up to each age.
    """
    edges, seen = _repairs_by_step(history)
    expected = np.diff(cumulative(edges), axis=0)
    # A large fleet tries the weights on some units only, taken evenly by age so that the order of rows plays no part.
    by_age = np.lexsort((seen.sum(axis=0), history.start, history.end))
    tried = by_age[:: math.ceil(len(by_age) / _MOST_TRIED_UNITS)]
    weights = _stacking_weights(seen[:, tried], expected[:, tried])
    latest = _frailties(seen, expected, origins=np.array([len(seen)]))[:, 0]
    factors: Floats = weights @ latest
    return factors


def _repairs_by_step(history: History) -> tuple[Floats, Floats]:
    """Cut each unit's window into steps of about a quarter-year. Returns their edges, and the repairs in each.

    Both have a row for each edge or step, the earliest first, and a column for each unit. The first step also holds all
    that came before it.
    """
    longest = float((history.end - history.start).max())
    year = max(history.units_per_year or math.inf, longest / 100)
    step = min(year, longest / 3) / _STEPS_AHEAD
    steps = min(_MOST_STEPS, math.ceil(longest / step - 1e-9))
    edges = np.maximum(history.end - step * np.arange(steps, -1, -1)[:, None], history.start)
    edges[0] = history.start
    steps_back = np.minimum((history.end[history.unit] - history.age) / step, steps - 1).astype(np.intp)
    cells = (steps - 1 - steps_back) * len(history.names) + history.unit
    seen = np.bincount(cells, history.age > 0, steps * len(history.names)).astype(float, copy=False)
    return edges, seen.reshape(steps, -1)


def _frailties(seen: Floats, expected: Floats, origins: Integers) -> Floats:
    """Each unit's frailty as estimated from the steps before each of `origins`, indexed by prior, origin and unit.

    `seen` and `expected` hold the repairs recorded and an average unit's, by step and unit. An origin is a step's
    number.
    """
    lag = origins[:, None] - np.arange(len(seen)) - 0.5
    frailties = []
    for shape, half_life in _FRAILTY_PRIORS:
        fading = np.where(lag > 0, 0.5 ** (abs(lag) / half_life), 0)
        frailties.append((1 + fading @ seen / shape) / (1 + fading @ expected / shape))
    return np.array(frailties)


def _stacking_weights(seen: Floats, expected: Floats) -> Floats:
    """A weight for each frailty prior, by non-negative least squares on the forecasts it would have made in the past.

    `seen` and `expected` hold the repairs recorded and an average unit's, by step and unit. One penalty pulls the
    weights towards being equal, and another all but forces the blended forecasts to add up to the repairs that came.
    """
    count = len(_FRAILTY_PRIORS)
    origins = np.arange(1, len(seen) - _STEPS_AHEAD + 1)
    lead = np.arange(len(seen)) - origins[:, None]
    is_ahead = ((lead >= 0) & (lead < _STEPS_AHEAD)).astype(float)
    came = (is_ahead @ seen).ravel()
    forecasts = (_frailties(seen, expected, origins) * (is_ahead @ expected)).reshape(count, -1)

    equal = np.full(count, 1 / count)
    due, cases = forecasts[0].sum(), np.count_nonzero(forecasts[0])  # on the fleet's curve alone
    if not due > 0:
        return equal
    wanted_total = due * (came.sum() + _SHRINKAGE) / (due + _SHRINKAGE)
    noise = max(float(((equal @ forecasts - came) ** 2).sum()), wanted_total) / cases
    ridge = _SHRINKAGE * noise
    firmness = 1000 / cases

    totals = forecasts.sum(axis=1)
    squares = forecasts @ forecasts.T + firmness * np.outer(totals, totals) + ridge * np.eye(count)
    products = forecasts @ came + firmness * wanted_total * totals + ridge * equal
    # These are the normal equations. Their Cholesky root makes them a small problem of least squares again.
    root = np.linalg.cholesky(squares + 1e-12 * np.diag(np.diag(squares)))
    weights: Floats = optimize.nnls(root.T, np.linalg.solve(root, products), maxiter=100 * count)[0]
    return weights
