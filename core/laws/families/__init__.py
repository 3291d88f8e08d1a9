"""The seven laws, written on scipy.special because frozen scipy.stats laws are slow to import and to call."""

from typing import Any

from ...errors import InputError
from ..law import Law
from .exponential import Exponential
from .gamma import Gamma
from .hyperexponential import Hyperexponential
from .inverse_gaussian import InverseGaussian
from .lognormal import Lognormal
from .lomax import Lomax
from .weibull import Weibull

LAWS: dict[str, type[Law]] = {
    law.name: law for law in (Exponential, Weibull, Gamma, Lognormal, InverseGaussian, Lomax, Hyperexponential)
}


def make_law(name: str, values: dict[str, Any]) -> Law:
    """The law of that family's name, with these values of its parameters."""
    family = LAWS.get(name)
    if family is None:
        raise InputError(f"There is no distribution {name[:40]!r}. The distributions are {', '.join(LAWS)}.")
    wanted = [item.name for item in family.parameters()]
    if set(values) != set(wanted):
        raise InputError(
            f"The {name} distribution takes {' and '.join(wanted)}, but got {', '.join(values)[:80] or 'nothing'}."
        )
    return family(**values)


def parse_law(text: str) -> Law:
    """The law written as commands and links write it, such as weibull:shape=2,scale=100."""
    name, _, settings = text.partition(":")
    values: dict[str, float] = {}
    for part in filter(str.strip, settings.split(",")):
        key, _, number = (piece.strip() for piece in part.partition("="))
        if key in values:
            raise InputError(f"The distribution names {key[:40]!r} twice.")
        try:
            values[key] = float(number)
        except ValueError:
            raise InputError(f"Write a distribution's parameter as KEY=NUMBER, not {part[:40]!r}.") from None
    return make_law(name.strip().lower(), values)
