"""The figures behind a result that can be varied: the model's parameters, and those of its distribution."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..laws import Law, Source, typical_value
from ..models import Model, Result
from ..parameters import Parameter
from ..units import Unit

LAW_PREFIX = "law."  # names a parameter of the source and not of the model
_SMALL_SHARE = 0.02


@dataclass(frozen=True)
class Knob:
    """A parameter that can be varied, with its present value."""

    parameter: Parameter
    value: float
    usual: float  # a size to vary around when the value is 0

    @property
    def label(self) -> str:
        """The parameter's name as it is written within a sentence, such as "order cost"."""
        item = self.parameter
        return item.label if item.name.startswith(LAW_PREFIX) else item.label.lower()

    @property
    def is_logarithm(self) -> bool:
        """Whether the parameter is a logarithm, as a lognormal's mu is, and so is varied by adding, not multiplying."""
        return self.parameter.low < 0 and self.parameter.unit is not Unit.YEARLY

    def span(self, points: int) -> Floats:
        """The values over which to sweep the parameter, `points` in all: usually a tenth to ten times its own."""
        item = self.parameter
        if item.unit is Unit.PROBABILITY:
            return np.linspace(0.01, 1, points)
        if item.unit is Unit.YEARLY:
            return np.linspace(min(self.value, 0), min(max(3 * self.value, 0.15), item.high), points)
        if self.is_logarithm:
            return self.value + np.linspace(-2, 2, points)
        if self.value == 0:
            return np.linspace(0, 5 * self.usual, points)
        factor = 3 if item.unit is Unit.NUMBER else 10
        return np.geomspace(self.value / factor, min(self.value * factor, item.high), points)


def knobs(result: Result) -> dict[str, Knob]:
    """The parameters of a result that can be varied, by name. A distribution's are named "law.shape" and so on."""
    model, source = result.model, result.source
    typical = typical_value(source)
    placeholders = model.placeholders(typical)
    # For a figure that is 0 unless the user gives it, and so has no placeholder.
    by_unit = {Unit.MONEY: result.cost * typical / 10, Unit.TIME: typical / 10, Unit.MONEY_PER_TIME: result.cost}
    found = {}
    for item in model.parameters():
        if _can_vary(model, item):
            usual = placeholders.get(item.name) or by_unit.get(item.unit) or _SMALL_SHARE
            found[item.name] = Knob(item, getattr(model, item.name), usual)
    if isinstance(source, Law):
        for item in source.parameters():
            unit = model.data_unit() if item.unit is Unit.DATA else item.unit
            label = f"{source.title} {item.label.lower()}"
            named = dataclasses.replace(item, name=LAW_PREFIX + item.name, label=label, unit=unit)
            found[named.name] = Knob(named, getattr(source, item.name), 1.0)
    return found


def doubtable_knobs(result: Result) -> dict[str, Knob]:
    """The parameters that the user stated and may have wrong, by name.

    A fitted distribution's parameters are left out, and so is a horizon, which changes what a policy is.
    """
    is_stated = result.source.sample is None
    return {
        name: knob
        for name, knob in knobs(result).items()
        if not knob.parameter.defines_policy and (is_stated or not name.startswith(LAW_PREFIX))
    }


def knob_named(found: Mapping[str, Knob], name: str) -> Knob:
    """The parameter called `name` among those `found`, or an InputError that lists them."""
    if name not in found:
        raise InputError(f"There is no parameter {name[:40]!r} to vary. The parameters are {', '.join(found)}.")
    return found[name]


def _can_vary(model: Model[Any], item: Parameter) -> bool:
    """Whether a parameter may be varied. An optional one may not, nor a yearly rate without a year's length."""
    if item.unit is Unit.YEARLY:
        return "units_per_year" in model.values() and item.name in model.values()
    return not item.optional


def is_instant(result: Result, *names: str) -> bool:
    """Whether the model can be solved for many values of these parameters in one array operation."""
    return all(map(result.model.solves_at_once, names))


def with_changes(result: Result, changes: Mapping[str, Any]) -> tuple[Model[Any], Source]:
    """The result's model and source, with the parameters in `changes` set to new values."""
    model, source = result.model, result.source
    for name, value in changes.items():
        if isinstance(source, Law) and name.startswith(LAW_PREFIX):
            source = dataclasses.replace(source, **{name.removeprefix(LAW_PREFIX): value})
        else:
            model = model.stating(**{name: value})
    return model, source
