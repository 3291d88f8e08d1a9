"""Each unit's expected repairs and spending over the time ahead.

A unit of age a with frailty z can expect z (Λ(a + h) − Λ(a)) repairs in the next h, where Λ is the cumulative rate of
the fleet's non-homogeneous Poisson process (NHPP). Its spending is the sum, over steps of that time, of its paid
repairs times the mean bill at that age.
"""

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


@dataclass(frozen=True, eq=False)
class Forecast:
    """The repairs and the spending that each of a history's units can expect, if it serves for the whole time."""

    repairs: Floats
    spend: Floats | None


@remembered
def forecast(history: History, horizon: float) -> Forecast:
    """Forecast each unit's repairs and spending from the end of its window.

    Parameters
    ----------
    history : History
        The records.
    horizon : float
        How far ahead to look, in the history's unit of time.

    Returns
    -------
    Forecast
        The spending is at today's prices, and None without bills.

    Examples
    --------
    >>> history = History(names=("A",), start=[0], end=[10], unit=[0, 0], age=[3, 8], cost=[30, 50])
    >>> forecast(history, 5).spend.round()
    array([43.])
    """
    if horizon > _FARTHEST * history.end.max():
        raise InputError("The history cannot be carried that far ahead.", "forecast")
    assessment = assess(history)
    repairs = repairs_by_step(assessment, horizon).sum(axis=0)
    if not history.has_bills:
        return Forecast(repairs, None)
    paid, bill_curve = assessment.paid, assessment.bills.curve
    spend = (repairs_by_step(paid, horizon) * bill_curve(ages_ahead(history, horizon))).sum(axis=0)
    if assessment.growth and assessment.growth.within_units:
        spend *= bill_sizes(paid.history, paid.todays_bills / bill_curve(paid.history.age))
    return Forecast(repairs, spend)


def steps_between(start: Floats, end: Floats) -> Floats:
    """The edges of equal steps from each unit's `start` to its `end`: a row for each edge, a column for each unit."""
    return start + (end - start) * np.linspace(0, 1, _STEPS + 1)[:, None]


def middles(edges: Floats) -> Floats:
    """The age in the middle of each step."""
    return (edges[1:] + edges[:-1]) / 2


def ages_ahead(history: History, horizon: float) -> Floats:
    """The age in the middle of each equal step of the next `horizon`: a row for each step, a column for each unit."""
    return middles(steps_between(history.end, history.end + horizon))


@remembered
def repairs_by_step(assessment: Assessment, horizon: float) -> Floats:
    """The repairs expected in each step (a row) of the next `horizon`, for each unit (a column) at its frailty."""
    edges = steps_between(assessment.history.end, assessment.history.end + horizon)
    if assessment.rate is None:
        return np.zeros(edges[1:].shape)
    return assessment.factors(assessment.rate) * np.diff(assessment.rate.cumulative_hazard(edges), axis=0)
