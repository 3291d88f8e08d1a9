"""The loss, or regret, from having followed the advice when a figure is really something else.

For parameters θ, on the advice's own estimate,

    loss(θ) = C(advised policy; θ) / min C(any policy; θ) − 1.

This is the relative regret of decision analysis. A figure that moves the cost a great deal may cause no loss at all,
if the same policy stays best.
"""

import contextlib
import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..models import Result
from . import Progress
from .knobs import is_instant, with_changes

TOLERANCE = 0.02  # the advice holds while it costs no more than this share over the best


def losses(plan: Result, changes: Mapping[str, Floats], progress: Progress | None = None) -> Floats:
    """The share by which `plan`'s policy costs more than the best, at each set of parameter values in `changes`.

    `changes` maps parameter names to equally long arrays. A loss is 0 if the policy is still the best, and NaN where
    the model has no answer.
    """
    if is_instant(plan, *changes):
        least = plan.model.solve_many(plan.source, changes).cost
    else:
        least = np.array([found.cost if found else math.nan for found in optima_at(plan, changes, progress)])
    return excess(costs_at(plan, changes), least)


def excess(costs: Floats, least: Floats) -> Floats:
    """The share by which each of `costs` exceeds the matching `least` cost, and never less than 0."""
    with np.errstate(all="ignore"):
        return np.where(costs == least, 0.0, np.maximum(costs / least - 1, 0.0))


def costs_at(plan: Result, changes: Mapping[str, Floats]) -> Floats:
    """What `plan`'s policy costs, unchanged, at each set of parameter values; NaN where it cannot be priced.

    `changes` maps parameter names to equally long arrays of values.
    """
    if is_instant(plan, *changes):
        (setting,) = plan.policy.values()
        return plan.model.cost_many(plan.source, changes, setting).cost
    rows = _rows(changes)
    costs = np.full(len(rows), math.nan)
    for place, row in enumerate(rows):
        with contextlib.suppress(InputError):
            costs[place] = plan.cost_with(*with_changes(plan, row))
    return costs


def optima_at(result: Result, changes: Mapping[str, Floats], progress: Progress | None) -> Sequence[Result | None]:
    """The model solved at each set of parameter values, with None where it has no answer.

    `changes` maps parameter names to equally long arrays of values. `progress` is told the share done.
    """
    rows = _rows(changes)
    optima: list[Result | None] = [None] * len(rows)
    for place, row in enumerate(rows):
        if progress:
            progress(place / len(rows))
        with contextlib.suppress(InputError):
            model, source = with_changes(result, row)
            optima[place] = model.solve(source)
    return optima


def _rows(changes: Mapping[str, Floats]) -> list[dict[str, float]]:
    """Turn equally long arrays of parameter values into one dictionary of values for each position."""
    return [dict(zip(changes, map(float, values), strict=True)) for values in zip(*changes.values(), strict=True)]
