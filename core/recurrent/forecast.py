"""Each unit's repairs and spending over the time ahead, and how the same forecast would have done last time."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..caching import remembered
from ..data.history import History
from ..errors import InputError
from .assessment import Assessment, assess
from .bills import bill_sizes

_STEPS = 8
_FARTHEST = 1e6  # times the oldest age
_FAIR_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class Forecast:
    """For each of the history's units, if it serves for the whole time."""

    repairs: Floats
    spend: Floats | None


@dataclass(frozen=True, eq=False)
class Score:
    """The repairs, or the spending, of each unit that served through the last stretch and the one before it."""

    forecast: Floats  # from the records up to the start of the last stretch
    before: Floats
    actual: Floats

    @property
    def error(self) -> float:
        """The root mean square, by unit."""
        return math.sqrt(np.mean((self.forecast - self.actual) ** 2))

    @property
    def naive_error(self) -> float:
        """That of "the same as last time"."""
        return math.sqrt(np.mean((self.before - self.actual) ** 2))

    @classmethod
    def joined(cls, scores: Sequence["Score"]) -> "Score":
        return cls(*np.hstack([(score.forecast, score.before, score.actual) for score in scores]))


@dataclass(frozen=True, eq=False)
class Backtest:
    repairs: Score
    spend: Score | None


@remembered
def forecast(history: History, horizon: float) -> Forecast:
    """The spending is at today's prices."""
    found, ages = assess(history), history.end + horizon * np.linspace(0, 1, _STEPS + 1)[:, None]
    if horizon > _FARTHEST * history.end.max():
        raise InputError("The history cannot be carried that far ahead.", "forecast")
    repairs, paid = _repairs(found, ages[[0, -1]])[0], found.paid
    if not history.has_bills:
        return Forecast(repairs, None)
    spend = (_repairs(paid, ages) * found.bills.curve((ages[1:] + ages[:-1]) / 2)).sum(axis=0)
    if found.growth and found.growth.within_units:
        spend *= bill_sizes(paid.history, paid.todays_bills / found.bills.curve(paid.history.age))
    return Forecast(repairs, spend)


def _repairs(found: Assessment, ages: Floats) -> Floats:
    """Of each unit, from each row of `ages` to the next."""
    if found.rate is None:
        return np.zeros(ages[1:].shape)
    return found.factors(found.rate) * np.diff(found.rate.cumulative_hazard(ages), axis=0)


@remembered
def backtest(history: History, horizon: float) -> Backtest | None:
    """None unless a fair share of the units in service was watched for twice the horizon."""
    cut = history.end - np.maximum(horizon - history.ended, 0)
    tested = ~history.retired & (cut - horizon >= history.start - 1e-9 * horizon)
    if tested.sum() <= _FAIR_SHARE * np.count_nonzero(~history.retired):
        return None
    late = history.age > cut[history.unit]
    # A unit that was not yet watched keeps a window of no length.
    end, ended = np.maximum(cut, history.start), np.maximum(history.ended - horizon, 0)
    ahead = forecast(dataclasses.replace(history.take_repairs(~late), end=end, ended=ended), horizon)
    earlier = ~late & (history.age > cut[history.unit] - horizon)

    def scored(expected: Floats, amounts: Floats) -> Score:
        before, actual = (np.bincount(history.unit[rows], amounts[rows], len(cut))[tested] for rows in (earlier, late))
        return Score(expected[tested], before.astype(float), actual.astype(float))

    repairs = scored(ahead.repairs, np.ones(history.repairs))
    if ahead.spend is None or history.cost is None:
        return Backtest(repairs, None)
    return Backtest(repairs, scored(ahead.spend, np.nan_to_num(history.cost)))
