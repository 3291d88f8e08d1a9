"""Deterministic sensitivity analysis for any model: one-way sweeps, a tornado and a two-way map."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from ..models import Optima, Result
from ..models.base import check_result
from ..parameters import Parameter
from ..units import Unit, Units
from . import Progress
from .knobs import Knob, is_instant, knob_named, knobs, with_changes
from .loss import costs_at, excess, losses
from .rounding import advised_optima, advised_plan

_TURNING_PRICE = Parameter("turning_price", "Quote at which repair turns into replace", "", "", Unit.MONEY)


def _outcome(result: Result, asked: Mapping[str, Any] | None) -> tuple[str, dict[Parameter, float]]:
    """The verdict and the value of each setting that a sweep follows: normally the result's own.

    If `asked`, the answers to the model's questions, has a repair quote to decide, they are the decision on that quote
    and the price at which it turns.
    """
    quote = result.quote(asked) if asked else None
    if quote and quote.action:
        return f"the answer to the quote is to {quote.action}", {_TURNING_PRICE: quote.limit}
    policy = result.policy
    return result.verdict, {setting: policy[setting.name] for setting in result.model.policy_settings}


def _solve_all(
    result: Result,
    changes: Mapping[str, Floats],
    progress: Progress | None = None,
    asked: Mapping[str, Any] | None = None,
    advised: bool = False,
) -> Optima:
    """The optimum, or with `advised` the rounded advice, at each position in the parameter arrays of `changes`.

    `asked` may hold a repair quote to follow instead, as in `_outcome`. Where a slow model has no answer, the numbers
    are NaN and the verdict is empty.
    """
    if is_instant(result, *changes):
        return advised_optima(result, changes) if advised else result.model.solve_many(result.source, changes)
    count = len(next(iter(changes.values())))

    policy = {setting.name: np.full(count, np.nan) for setting in _outcome(result, asked)[1]}
    optima = Optima(policy, np.full(count, np.nan), np.full(count, "", dtype=object))
    for row in range(count):
        if progress and row % 10 == 0:
            progress(row / count)
        with contextlib.suppress(InputError):
            model, source = with_changes(result, {name: values[row] for name, values in changes.items()})
            solved = model.solve(source)
            if advised:
                solved = advised_plan(solved.on_shown_ageing())
            optima.cost[row] = solved.cost
            optima.verdict[row], settings = _outcome(solved, asked)
            for setting, value in settings.items():
                policy[setting.name][row] = value
    return optima


@dataclass(frozen=True)
class Flip:
    """A parameter's `value` at which the verdict changes, with the verdicts `below` and `above` it."""

    value: float
    below: str
    above: str


@dataclass(frozen=True)
class Sweep:
    """The optima over a range of `values` of one parameter, and the `flips` at which the verdict changes."""

    knob: Knob
    values: Floats
    optima: Optima
    flips: tuple[Flip, ...]
    now: dict[Parameter, float]  # what is followed, at the parameter's present value
    loss: Floats | None = None  # in a sweep of the advice: the share that keeping today's advice adds to the least cost

    def sentences(self, units: Units | None = None) -> list[str]:
        """Sentences that say at which values of the parameter the verdict changes, and to what."""
        item, units = self.knob.parameter, units or Units()
        name = self.knob.label
        subject = f"{'an' if name[0].lower() in 'aeiou' else 'a'} {name}"
        if not self.flips:
            low, high = (units.about(value, item.unit) for value in self.values[[0, -1]])
            return [f"The verdict is the same for {subject} anywhere from {low} to {high}."]
        places = [units.about(flip.value, item.unit) for flip in self.flips]
        sentences = []
        for index, flip in enumerate(self.flips):
            # `further` is the next flip on the way out from the present value.
            if flip.value >= self.knob.value:
                side, verdict, further = "Above", flip.above, index + 1
            else:
                side, verdict, further = "Below", flip.below, index - 1
            where = f"{side} {subject} of {places[index]}"
            if 0 <= further < len(places):
                where = f"For {subject} from {places[min(index, further)]} to {places[max(index, further)]}"
            sentences.append(f"{where}, {verdict or 'the model has no answer'}.")
        return sentences


def sweep(
    result: Result,
    name: str,
    values: ArrayLike | None = None,
    progress: Progress | None = None,
    asked: Mapping[str, Any] | None = None,
    *,
    advised: bool = False,
) -> Sweep:
    """How the optimum moves as one parameter is varied, and where its verdict changes.

    Parameters
    ----------
    result : Result
        What a model's `solve` returned.
    name : str
        The parameter, such as "order_cost", or "law.shape" for one of a distribution.
    values : list of float, optional
        The values to try, in that parameter's unit. By default they run from a tenth to ten times its own.
    progress : callable, optional
        Is told the share done.
    asked : dict, optional
        With an "age" and a "quote", the sweep follows the verdict on that quote.
    advised : bool
        Follow the advice, in round numbers, and not the exact optimum. Pass `advise(result).best` as `result`.

    Returns
    -------
    Sweep
        `values`; `optima`, with an array for each setting in `policy` and for `cost` and `verdict`; `flips`, where the
        verdict changes, which `sentences(units)` puts into words; and for the advice the `loss` of keeping today's.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Weibull, sweep
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000))
    >>> sweep(result, "failure_cost", [1, 5]).optima.verdict.tolist()
    ['run to failure', 'replace at a set age']
    """
    check_result(result)
    knob = knob_named(knobs(result), name)
    if values is None:
        grid = knob.span(200 if is_instant(result, name) else 41)
    else:
        grid = np.unique([knob.parameter.check(value) for value in np.ravel(values).tolist()])
    if not len(grid):
        raise InputError("A sweep needs at least one value.")
    optima = _solve_all(result, {name: grid}, progress, asked, advised)
    # Each change of verdict between two neighbouring values is narrowed down by bisection.
    rows = np.flatnonzero(optima.verdict[1:] != optima.verdict[:-1])
    low, high = grid[rows], grid[rows + 1]
    below = optima.verdict[rows]
    for _ in range(14 if len(rows) else 0):
        middle = (low + high) / 2
        same = _solve_all(result, {name: middle}, None, asked, advised).verdict == below
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    flips = map(Flip, ((low + high) / 2).tolist(), below, optima.verdict[rows + 1])
    if not advised:
        return Sweep(knob, grid, optima, tuple(flips), _outcome(result, asked)[1])
    plan = advised_plan(result)
    return Sweep(knob, grid, optima, tuple(flips), _outcome(plan, asked)[1], _losses(plan, {name: grid}, optima))


def _losses(plan: Result, changes: Mapping[str, Floats], optima: Optima) -> Floats | None:
    """The share that keeping `plan`'s policy adds to the least cost, at each position in `changes`.

    It is None for a parameter that changes what a policy is, such as a horizon. For a slow model the least costs are
    taken from `optima`, which spares a second solve.
    """
    if any(knobs(plan)[name].parameter.defines_policy for name in changes):
        return None
    return losses(plan, changes) if is_instant(plan, *changes) else excess(costs_at(plan, changes), optima.cost)


@dataclass(frozen=True)
class Swing:
    """One bar of a tornado chart: the optimal policy and cost with one parameter lowered, then raised."""

    knob: Knob
    values: Floats
    optima: Optima

    @property
    def name(self) -> str:
        return self.knob.parameter.name

    @property
    def pull(self) -> float:
        """The relative change in the policy's chief setting across the bar: 1 − smaller / larger, from 0 to 1.

        A move to or from no limit counts as 1.
        """
        low, high = np.sort(next(iter(self.optima.policy.values())))
        return 0.0 if low == high or np.isnan(high) else float(1 - low / high)


def tornado(result: Result, change: float = 0.25) -> tuple[Swing, ...]:
    """Which parameter moves the least cost most, when each is lowered and raised by the same share.

    A parameter can move the cost and leave the best policy where it is. `leeway` says which ones change the advice.

    Parameters
    ----------
    result : Result
        What a model's `solve` returned.
    change : float
        The share by which each is moved, between 0 and 1.

    Returns
    -------
    tuple of Swing
        The largest first. Each has the parameter's `name`, its two `values`, and the `optima` at those.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Weibull, tornado
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000))
    >>> tornado(result)[0].name
    'law.scale'
    """
    check_result(result)
    if not 0 < change < 1:
        raise InputError("The change must be a share between 0 and 1.")
    swings = []
    for name, knob in knobs(result).items():
        if knob.value == 0 and not knob.parameter.required:
            continue
        factors = np.array([1 - change, 1 + change])
        if knob.is_logarithm:
            values = knob.value + np.log(factors)
        else:
            values = np.minimum(knob.value * factors, knob.parameter.high)
        swings.append(Swing(knob, values, _solve_all(result, {name: values})))
    return tuple(sorted(swings, key=lambda swing: -np.nansum(abs(swing.optima.cost - result.cost))))


@dataclass(frozen=True)
class PolicyMap:
    """The optima on a grid of two parameters. Its arrays have a row for each of `y` and a column for each of `x`."""

    x_knob: Knob
    y_knob: Knob
    x: Floats
    y: Floats
    optima: Optima
    loss: Floats | None = None  # as in a Sweep


def policy_map(
    result: Result,
    x_name: str,
    y_name: str,
    points: int | None = None,
    progress: Progress | None = None,
    *,
    advised: bool = False,
) -> PolicyMap:
    """The optimum at every point of a grid of two parameters, each from a tenth to ten times its value.

    Parameters
    ----------
    result : Result
        What a model's `solve` returned.
    x_name, y_name : str
        The two parameters, named as for `sweep`.
    points : int, optional
        The number of values of each. By default as many as are quick to solve.
    progress : callable, optional
        Is told the share done.
    advised : bool
        Map the advice and not the exact optimum, as in `sweep`.

    Returns
    -------
    PolicyMap
        The values `x` and `y`, and `optima`, whose `policy`, `cost` and `verdict` have a row for each of `y`.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Weibull, policy_map
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000))
    >>> policy_map(result, "preventive_cost", "failure_cost", points=5).optima.cost.shape
    (5, 5)
    """
    check_result(result)
    if x_name == y_name:
        raise InputError("A map needs two different parameters.")
    points = points or (100 if is_instant(result, x_name, y_name) else 31)
    x_knob, y_knob = knob_named(knobs(result), x_name), knob_named(knobs(result), y_name)
    x, y = x_knob.span(points), y_knob.span(points)
    changes = {x_name: np.tile(x, points), y_name: np.repeat(y, points)}
    flat = _solve_all(result, changes, progress, advised=advised)
    loss = _losses(advised_plan(result), changes, flat) if advised else None
    shape = points, points
    policy = {name: values.reshape(shape) for name, values in flat.policy.items()}
    optima = Optima(policy, flat.cost.reshape(shape), flat.verdict.reshape(shape))
    return PolicyMap(x_knob, y_knob, x, y, optima, None if loss is None else loss.reshape(shape))
