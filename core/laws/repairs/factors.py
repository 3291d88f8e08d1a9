"""Each unit's factor z on the fleet's rate of repairs: after k repairs where Λ were expected, z = (α + k) / (α + Λ).

Real units drift, so old repairs and old exposure fade alike. α and the half-life of that fading are the pair that
would have forecast the history's own past best.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...arrays import Floats
from ...data.history import History
from ..families import Weibull
from .memory import remembered

_STEPS_AHEAD, _MOST_STEPS = 4, 48
_STRENGTHS = (math.inf, 64, 32, 16, 8, 4, 2, 1, 0.5)
_HALF_LIVES = (math.inf, 32, 16, 8, 4, 2, 1)  # in steps


@dataclass(frozen=True, eq=False)
class Factors:
    values: Floats  # for each of the history's units
    strength: float  # α; infinite where the units are alike
    half_life: float  # in units of age; infinite for no fading


@remembered
def unit_factors(history: History, law: Weibull) -> Factors:
    """Each unit's rate of repairs at the end of its window, as a multiple of that of `law`."""
    lengths = history.end - history.start
    step = min(history.units_per_year or math.inf, lengths.max() / 3) / _STEPS_AHEAD
    steps = min(_MOST_STEPS, math.ceil(lengths.max() / step))
    edges = np.maximum(history.end - step * np.arange(steps, -1, -1)[:, None], history.start)
    edges[0] = history.start
    expected = np.diff(law.cumulative_hazard(edges), axis=0)
    back = np.minimum((history.end[history.unit] - history.age) // step, steps - 1).astype(np.intp)
    cells = ((steps - 1 - back) * len(lengths) + history.unit)[history.age > 0]
    seen = np.bincount(cells, minlength=expected.size).reshape(expected.shape).astype(float)

    def faded(values: Floats, half_life: float) -> Floats:
        lag = np.arange(steps + 1)[:, None] - np.arange(steps) - 0.5
        return np.where(lag > 0, 0.5 ** (abs(lag) / half_life), 0) @ values

    def factors(strength: float, half_life: float) -> Floats:
        return (1 + faded(seen, half_life) / strength) / (1 + faded(expected, half_life) / strength)

    def loss(pair: tuple[float, float]) -> float:
        forecast = factors(*pair)[:-1] * expected
        return float((forecast - special.xlogy(seen, forecast + 1e-12)).sum())

    strength, half_life = min(((a, h) for a in _STRENGTHS for h in _HALF_LIVES), key=loss)
    return Factors(factors(strength, half_life)[-1], strength, half_life * step)
