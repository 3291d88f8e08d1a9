"""The Parameters section of a model's or a law's docstring, built from the declarations that flags and sliders use."""

import inspect
import re
import textwrap
from collections.abc import Iterator

from .parameters import Option, Parameter, Parameterised
from .units import Unit

_MEASURED_IN = {
    Unit.MONEY: "In money.",
    Unit.TIME: "In units of time.",
    Unit.MONEY_PER_TIME: "In money per unit of time.",
    Unit.PROBABILITY: "From 0 to 1.",
    Unit.YEARLY: "A share a year: 0.05 for 5%.",
    Unit.DATA: "In the data's unit.",
}
_WIDTH = 112


def add_parameters_section(owner: type[Parameterised]) -> None:
    """Adds a Parameters section, built from the class's declarations, to its docstring before any other section."""
    written = inspect.cleandoc(owner.__doc__ or "")
    later = re.search(r"^(\w[\w ]*\n-{3,}$|>>>)", written, re.MULTILINE)
    opening, rest = (written[: later.start()], written[later.start() :]) if later else (written, "")
    if rest.startswith(">>>"):
        rest = f"Examples\n--------\n{rest}"
    section = "\n".join(("Parameters", "----------", *_entries(owner)))
    owner.__doc__ = f"{opening.rstrip()}\n\n{section}\n\n{rest}"


def _entries(owner: type[Parameterised]) -> Iterator[str]:
    required_first = sorted(owner.parameters(), key=lambda item: item.optional or item.default is not None)
    entries = [*map(_of_parameter, required_first), *map(_of_option, owner.options()), *owner.other_fields()]
    for heading, meaning in entries:
        yield heading
        yield textwrap.fill(meaning, _WIDTH, initial_indent="    ", subsequent_indent="    ")


def _of_parameter(item: Parameter) -> tuple[str, str]:
    kind = "float"
    if item.default is not None:
        kind += f", default {item.default:g}"
    elif item.optional:
        kind += ", optional"
    return f"{item.name} : {kind}", f"{item.help} {_MEASURED_IN.get(item.unit, '')}"


def _of_option(item: Option) -> tuple[str, str]:
    kind = "{" + ", ".join(map(repr, item.choices)) + "}" if item.choices else type(item.default).__name__
    return f"{item.name} : {kind}, default {item.default!r}", item.help
