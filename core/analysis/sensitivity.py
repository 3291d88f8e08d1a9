"""What would change the answer: sweeps, a tornado and a two-parameter map, for any model."""

import contextlib
import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from ..laws import Law, typical_value
from ..models import Model, Optima, Result
from ..parameters import Parameter
from ..units import Unit, Units
from . import Progress
from .rounding import advised_optima, advised_plan

_LAW = "law."  # names a parameter of the source and not of the model
_TURNING_PRICE = Parameter("turning_price", "Quote at which repair turns into replace", "", "", Unit.MONEY)


@dataclass(frozen=True)
class Knob:
    """A parameter that can be varied, with its present value."""

    parameter: Parameter
    value: float
    usual: float  # a size to vary around when the value is 0

    def span(self, points: int) -> Floats:
        item = self.parameter
        if item.unit is Unit.PROBABILITY:
            return np.linspace(0.01, 1, points)
        if item.unit is Unit.YEARLY:
            return np.linspace(min(self.value, 0), min(max(3 * self.value, 0.15), item.high), points)
        if item.low < 0:
            return self.value + np.linspace(-2, 2, points)
        if self.value == 0:
            return np.linspace(0, 5 * self.usual, points)
        factor = 3 if item.unit is Unit.NUMBER else 10
        return np.geomspace(self.value / factor, min(self.value * factor, item.high), points)


def knobs(result: Result) -> dict[str, Knob]:
    """The model's parameters by name and, if the source is a law, its parameters as "law.shape" and so on."""
    model, source = result.model, result.source
    usual = model.placeholders(typical_value(source))
    varied = [item for item in model.parameters() if _can_vary(model, item)]
    found = {item.name: Knob(item, getattr(model, item.name), usual.get(item.name, 0.02)) for item in varied}
    if isinstance(source, Law):
        for item in source.parameters():
            unit = model.data_unit() if item.unit is Unit.DATA else item.unit
            named = dataclasses.replace(
                item, name=_LAW + item.name, label=f"{source.title} {item.label.lower()}", unit=unit
            )
            found[named.name] = Knob(named, getattr(source, item.name), 1.0)
    return found


def _can_vary(model: Model[Any], item: Parameter) -> bool:
    """A yearly rate means nothing until the length of a year is known, and that length is no lever."""
    if item.unit is Unit.YEARLY:
        return "units_per_year" in model.values() and item.name in model.values()
    return not item.optional


def _knob(result: Result, name: str) -> Knob:
    found = knobs(result)
    if name not in found:
        raise InputError(f"There is no parameter {name[:40]!r}. The parameters are {', '.join(found)}.")
    return found[name]


def is_instant(result: Result, *names: str) -> bool:
    """Whether many settings of these parameters are solved in one array operation."""
    return all(map(result.model.solves_at_once, names))


def _outcome(result: Result, asked: Mapping[str, Any] | None) -> tuple[str, dict[Parameter, float]]:
    """The verdict and the policy or, where a quote is `asked` about, the verdict on that and its turning price."""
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
    if is_instant(result, *changes):
        return advised_optima(result, changes) if advised else result.model.solve_many(result.source, changes)
    count = len(next(iter(changes.values())))

    policy = {setting.name: np.full(count, np.nan) for setting in _outcome(result, asked)[1]}
    optima = Optima(policy, np.full(count, np.nan), np.full(count, "", dtype=object))
    for row in range(count):
        if progress and row % 10 == 0:
            progress(row / count)
        with contextlib.suppress(InputError):
            solved = _solve_with(result, {name: values[row] for name, values in changes.items()})
            if advised:
                solved = advised_plan(solved.on_shown_ageing())
            optima.cost[row] = solved.cost
            optima.verdict[row], settings = _outcome(solved, asked)
            for setting, value in settings.items():
                policy[setting.name][row] = value
    return optima


def _solve_with(result: Result, changes: Mapping[str, Any]) -> Result:
    model, source = result.model, result.source
    for name, value in changes.items():
        if isinstance(source, Law) and name.startswith(_LAW):
            source = dataclasses.replace(source, **{name.removeprefix(_LAW): value})
        else:
            model = model.stating(**{name: value})
    solved: Result = model.solve(source)
    return solved


@dataclass(frozen=True)
class Flip:
    value: float
    below: str
    above: str


@dataclass(frozen=True)
class Sweep:
    knob: Knob
    values: Floats
    optima: Optima
    flips: tuple[Flip, ...]
    now: dict[Parameter, float]  # what is followed, at the parameter's present value

    def sentences(self, units: Units | None = None) -> list[str]:
        """Where the verdict changes, as seen from the present value."""
        item, units = self.knob.parameter, units or Units()
        name = item.label if item.name.startswith(_LAW) else item.label.lower()
        subject = f"{'an' if name[0].lower() in 'aeiou' else 'a'} {name}"
        if not self.flips:
            low, high = (units.about(value, item.unit) for value in self.values[[0, -1]])
            return [f"The verdict is the same for {subject} anywhere from {low} to {high}."]
        places = [units.about(flip.value, item.unit) for flip in self.flips]
        sentences = []
        for index, flip in enumerate(self.flips):
            side, verdict, further = (
                ("Above", flip.above, index + 1) if flip.value >= self.knob.value else ("Below", flip.below, index - 1)
            )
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
    """How the optimum of `result` moves with the parameter `name`, such as "order_cost" or "law.shape".

    `values` are in that parameter's unit: by default from a tenth to ten times it. `progress` is told the share done.
    If `asked` holds an "age" and a "quote", it follows the verdict on that quote instead.

    >>> from .. import AgeReplacement, Weibull
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000))
    >>> sweep(result, "failure_cost", [1, 5]).optima.verdict.tolist()
    ['run to failure', 'replace at a set age']
    """
    knob = _knob(result, name)
    if values is None:
        grid = knob.span(200 if is_instant(result, name) else 41)
    else:
        grid = np.unique([knob.parameter.check(value) for value in np.ravel(values).tolist()])
    if not len(grid):
        raise InputError("A sweep needs at least one value.")
    optima = _solve_all(result, {name: grid}, progress, asked, advised)
    rows = np.flatnonzero(optima.verdict[1:] != optima.verdict[:-1])
    low, high, below = grid[rows], grid[rows + 1], optima.verdict[rows]
    for _ in range(14 if len(rows) else 0):
        middle = (low + high) / 2
        same = _solve_all(result, {name: middle}, None, asked, advised).verdict == below
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    flips = map(Flip, ((low + high) / 2).tolist(), below, optima.verdict[rows + 1])
    return Sweep(knob, grid, optima, tuple(flips), _outcome(advised_plan(result) if advised else result, asked)[1])


@dataclass(frozen=True)
class Swing:
    """One bar of a tornado: the optima with a parameter lowered, then raised."""

    knob: Knob
    values: Floats
    optima: Optima

    @property
    def name(self) -> str:
        return self.knob.parameter.name

    @property
    def pull(self) -> float:
        """How far the chief setting of the policy moves, from 0 to 1. A move to or from no limit counts as 1."""
        low, high = np.sort(next(iter(self.optima.policy.values())))
        return 0.0 if low == high or np.isnan(high) else float(1 - low / high)


def tornado(result: Result, change: float = 0.25) -> tuple[Swing, ...]:
    """Which parameter of `result` matters most: each moved down and up by the share `change`, ranked by cost.

    >>> from .. import AgeReplacement, Weibull
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000))
    >>> tornado(result)[0].name
    'law.scale'
    """
    if not 0 < change < 1:
        raise InputError("The change must be a share between 0 and 1.")
    swings = []
    for name, knob in knobs(result).items():
        if knob.value == 0 and not knob.parameter.required:
            continue
        factors = np.array([1 - change, 1 + change])
        is_logarithm = knob.parameter.low < 0 and knob.parameter.unit is not Unit.YEARLY
        values = knob.value + np.log(factors) if is_logarithm else np.minimum(knob.value * factors, knob.parameter.high)
        swings.append(Swing(knob, values, _solve_all(result, {name: values})))
    return tuple(sorted(swings, key=lambda swing: -np.nansum(abs(swing.optima.cost - result.cost))))


@dataclass(frozen=True)
class PolicyMap:
    """`optima` holds arrays with one row for each of `y` and one column for each of `x`."""

    x_knob: Knob
    y_knob: Knob
    x: Floats
    y: Floats
    optima: Optima


def policy_map(
    result: Result,
    x_name: str,
    y_name: str,
    points: int | None = None,
    progress: Progress | None = None,
    *,
    advised: bool = False,
) -> PolicyMap:
    """The optimum of `result` on a grid of two parameters, `x_name` and `y_name`, with `points` values of each.

    >>> from .. import AgeReplacement, Weibull
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000))
    >>> policy_map(result, "preventive_cost", "failure_cost", points=5).optima.cost.shape
    (5, 5)
    """
    if x_name == y_name:
        raise InputError("A map needs two different parameters.")
    points = points or (100 if is_instant(result, x_name, y_name) else 31)
    x_knob, y_knob = _knob(result, x_name), _knob(result, y_name)
    x, y = x_knob.span(points), y_knob.span(points)
    flat = _solve_all(result, {x_name: np.tile(x, points), y_name: np.repeat(y, points)}, progress, advised=advised)
    policy = {name: values.reshape(points, points) for name, values in flat.policy.items()}
    return PolicyMap(
        x_knob, y_knob, x, y, Optima(policy, flat.cost.reshape(points, points), flat.verdict.reshape(points, points))
    )
