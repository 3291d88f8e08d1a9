"""Rounding the exact optimum on an estimate to the policy to act on.

A saving too small to bother with gives the simple policy. Any other is rounded on a grid that no price affects: up for
a repair limit, so that it still admits the job that it was set at, and down for an age. The advice then moves one way
as a price rises, which it would not do if the roundest cheap number were searched for.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..caching import remembered
from ..laws import Law, Source, Spline
from ..laws.wear import FEWEST_ENDINGS
from ..models import Optima, Result
from ..models.base import share_saved

_NARROW_SPREAD = 1.35  # upper over lower quartile; on lives so alike, the third digit of an age is worth over 1%


def is_too_few(source: Source) -> bool:
    """Whether the source rests on too few failures or finished repairs to advise anything new."""
    return source.sample is not None and source.sample.uncensored < FEWEST_ENDINGS


def advised_plan(optimum: Result) -> Result:
    """The result under the policy to act on: the rounded optimum, or the simple policy if that is nearly as cheap.

    Too few data also give the simple policy. A stated distribution keeps its exact optimum.
    """
    source, model = optimum.source, optimum.model
    if source.sample is None:
        return optimum
    if is_too_few(source) or (model.least_saving and optimum.saving_against_simple < model.least_saving):
        return optimum.simplest()
    exact = {name: value for name, value in optimum.policy.items() if name in vars(optimum) and 0 < value < math.inf}
    if not exact:
        return optimum
    policy = {name: float(on_grid(value, _digits(source), up=model.rounds_up)) for name, value in exact.items()}
    if len(set(policy.values())) < len(set(exact.values())):  # two ages must not meet
        return optimum
    plan = optimum.under(**policy)
    return plan if math.isfinite(plan.cost) else optimum


def advised_optima(optimum: Result, changes: Mapping[str, Floats]) -> Optima:
    """The policy to act on, as in `advised_plan`, with its cost and verdict, at each set of parameter values.

    `changes` maps parameter names to equally long arrays of values. The model must have `solve_many`.
    """
    source, model = optimum.source, optimum.model
    exact = model.solve_many(source, changes)
    if source.sample is None:
        return exact
    ((name, best),) = exact.policy.items()
    simple = model.simple_many(source, changes)
    stays_simple = is_too_few(source) | (share_saved(exact.cost, simple.cost) < model.least_saving)
    plan = model.cost_many(source, changes, on_grid(best, _digits(source), up=model.rounds_up))
    rounded_if_priced = np.where(np.isfinite(plan.cost), plan.policy[name], best)
    settings = np.where(stays_simple, simple.policy[name], rounded_if_priced)
    return model.cost_many(source, changes, settings)


def on_grid(values: ArrayLike, digits: int, *, up: bool) -> Any:
    """Round `values` up or down to `digits` significant digits. 0 and infinity stay as they are.

    >>> on_grid([0, 0.1234, 500, 5678, math.inf], 2, up=True).tolist()
    [0.0, 0.13, 500.0, 5700.0, inf]
    """
    values = np.asarray(values, dtype=float)
    is_finite = (values > 0) & (values < math.inf)
    finite = np.where(is_finite, values, 1.0)
    places = digits - 1 - np.floor(np.log10(finite))
    # Only whole powers of ten are exact, so one of these two is always 1.
    multiplier, divisor = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
    steps = np.round(finite * multiplier / divisor, 10)
    whole = np.ceil(steps) if up else np.floor(steps)
    return np.where(is_finite, whole * divisor / multiplier, values)


@remembered
def _digits(source: Source) -> int:
    """The number of significant digits to advise in: two, or three where the values are very much alike."""
    if isinstance(source, Law):
        lower, upper = source.quantile([0.25, 0.75])
    else:
        table = (source.sample if isinstance(source, Spline) else source).table
        lower, upper = np.interp([-0.75, -0.25], -table.survival, table.ages)
    return 3 if upper < _NARROW_SPREAD * lower else 2
