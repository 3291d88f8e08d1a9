"""A backtest: the forecast made again from the records as they stood one period ago, beside what then came."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..caching import remembered
from ..data.history import History
from .forecast import forecast
from .totals import Total, total_repairs, total_spend

_FAIR_SHARE = 0.2  # of the units in service, that must have been watched for long enough


@dataclass(frozen=True, eq=False)
class Score:
    """The repairs, or the spending, of each unit that served through the last period and the one before it.

    Attributes
    ----------
    forecast : array
        What was expected in the last period, from the records up to its start.
    before, actual : array
        What came in the period before the last, and in the last.
    total : Total
        The sum of the forecasts, with its range.
    """

    forecast: Floats
    before: Floats
    actual: Floats
    total: Total

    @property
    def error(self) -> float:
        """The root mean square error (RMSE) of the units' forecasts."""
        return math.sqrt(np.mean((self.forecast - self.actual) ** 2))

    @property
    def naive_error(self) -> float:
        """The RMSE of the naive forecast, "the same as last time"."""
        return math.sqrt(np.mean((self.before - self.actual) ** 2))

    @property
    def held(self) -> bool:
        """Whether the total that came lay within the forecast's 90% range."""
        low, high = self.total.interval
        return bool(low <= self.actual.sum() <= high)

    @classmethod
    def joined(cls, scores: Sequence["Score"]) -> "Score":
        """One score for the units of several groups."""
        return cls(
            forecast=np.concatenate([score.forecast for score in scores]),
            before=np.concatenate([score.before for score in scores]),
            actual=np.concatenate([score.actual for score in scores]),
            total=Total.joined([score.total for score in scores]),
        )


@dataclass(frozen=True, eq=False)
class Backtest:
    """How the forecast of repairs did, and that of spending if there are bills."""

    repairs: Score
    spend: Score | None


@remembered
def backtest(history: History, horizon: float) -> Backtest | None:
    """Forecast the last period of a history from the records before it.

    Parameters
    ----------
    history : History
        The records.
    horizon : float
        The length of a period, in the history's unit of time.

    Returns
    -------
    Backtest or None
        None unless over a fifth of the units in service were watched for two periods.

    Examples
    --------
    >>> history = History(names=("A",), start=[0], end=[12], unit=[0, 0, 0], age=[3, 7, 11])
    >>> score = backtest(history, 4).repairs
    >>> score.forecast.round(), score.actual, score.held
    (array([1.]), array([1.]), True)
    """
    cut = history.end - np.maximum(horizon - history.ended, 0)  # each unit's age one period ago
    tested = ~history.retired & (cut - horizon >= history.start - 1e-9 * horizon)
    if tested.sum() <= _FAIR_SHARE * np.count_nonzero(~history.retired):
        return None
    in_last_period = history.age > cut[history.unit]
    in_period_before = ~in_last_period & (history.age > cut[history.unit] - horizon)
    past = dataclasses.replace(
        history.take_repairs(~in_last_period),
        end=np.maximum(cut, history.start),  # a unit that was not yet watched keeps a window of no length
        ended=np.maximum(history.ended - horizon, 0),
    )
    ahead = forecast(past, horizon)

    def scored(expected: Floats, amounts: Floats, total: Total) -> Score:
        before = np.bincount(history.unit, amounts * in_period_before, len(cut))
        actual = np.bincount(history.unit, amounts * in_last_period, len(cut))
        return Score(expected[tested], before[tested].astype(float), actual[tested].astype(float), total)

    repairs = scored(ahead.repairs, np.ones(history.repairs), total_repairs(past, horizon, tested))
    spend = total_spend(past, horizon, tested)
    if spend is None:
        return Backtest(repairs, None)
    assert ahead.spend is not None and history.cost is not None
    return Backtest(repairs, scored(ahead.spend, np.nan_to_num(history.cost), spend))
