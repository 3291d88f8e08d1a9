"""A parameter is declared once, on its model or law; flags, sliders, sweeps and checks derive from that."""

import dataclasses
import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Any, cast

from .errors import InputError
from .units import Unit

# Products of three such numbers still fit in a float.
LARGEST = 1e100
SMALLEST = 1e-100


@dataclass(frozen=True)
class Parameter:
    """The declaration of one number: its names for programs and for people, its unit, and its allowed range."""

    name: str
    label: str
    symbol: str
    help: str
    unit: Unit
    low: float = 0.0
    high: float = math.inf
    low_allowed: bool = True
    default: float | None = None
    is_wait: bool = False  # it is a wait or its cost, which a page may take in another unit than the ages'
    defines_policy: bool = False  # it changes what a policy is, so one policy cannot be priced at another value of it
    optional: bool = False  # it may be left as None
    from_history: Callable[[Any], float | None] | None = None  # how a History supplies it, if the user does not

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def is_share(self) -> bool:
        """Whether it is a share, which a page takes as a percentage (5) and a flag or a link as it is (0.05)."""
        return self.unit in (Unit.PROBABILITY, Unit.YEARLY)

    def allows(self, value: float) -> bool:
        in_range = (self.low < value or (self.low_allowed and value == self.low)) and value <= self.high
        return in_range and (value == 0 or SMALLEST <= abs(value) <= LARGEST)

    def check(self, value: object) -> float:
        if type(value) is not float and (isinstance(value, bool) or not isinstance(value, Real)):
            raise InputError(f"{self.label} must be a number, not {str(value)[:40]!r}.")
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if not self.allows(number):
            raise InputError(f"{self.label} must be {self._range(number)}, not {number:g}.")
        return number

    def _range(self, number: float) -> str:
        if not math.isfinite(number):
            return "a finite number"
        if self.low < number <= self.high:
            return f"between {SMALLEST:g} and {LARGEST:g} in size"
        lower = f"at least {self.low:g}" if self.low_allowed else f"above {self.low:g}"
        return lower if self.high == math.inf else f"{lower} and at most {self.high:g}"


@dataclass(frozen=True)
class Option:
    """The declaration of a setting that is no number: a switch, one word out of `choices`, or any text."""

    name: str
    label: str
    help: str
    default: bool | str
    choices: tuple[str, ...] = ()
    from_history: Callable[[Any], tuple[str, ...]] | None = None  # the texts that a History offers for it

    def check(self, value: object) -> object:
        if self.choices and value not in self.choices:
            raise InputError(f"{self.label} must be one of {', '.join(self.choices)}, not {str(value)[:40]!r}.")
        if isinstance(self.default, bool) and value not in (True, False):
            raise InputError(f"{self.label} must be true or false, not {str(value)[:40]!r}.")
        if isinstance(self.default, str) and not isinstance(value, str):
            raise InputError(f"{self.label} must be text, not {str(value)[:40]}.")
        return value


PairValues = tuple[tuple[Any, Any], ...]


@dataclass(frozen=True)
class Pairs:
    """The declaration of a setting that is a table of two columns: both of numbers, or both of texts.

    A flag or a link gives each row under the name `flag`, as the two cells with the `separator` between them.
    """

    name: str
    flag: str
    help: str
    columns: tuple[Parameter, Parameter] | tuple[Option, Option]
    separator: str = ":"

    @property
    def form(self) -> str:
        return self.separator.join(column.name.upper() for column in self.columns)

    @property
    def _cells(self) -> str:
        return "numbers" if isinstance(self.columns[0], Parameter) else "words"

    def check(self, rows: Any) -> PairValues:
        try:
            pairs = [(first, second) for first, second in rows]
        except (TypeError, ValueError):
            raise InputError(f"Each {self.flag} must be a pair of {self._cells}, {self.form}.") from None
        return tuple((self.columns[0].check(first), self.columns[1].check(second)) for first, second in pairs)

    def parse(self, texts: list[str]) -> PairValues:
        read = float if isinstance(self.columns[0], Parameter) else str.strip
        try:
            split = [text.rsplit(self.separator, 1) for text in texts]  # a name may itself hold the separator
            rows = [(read(first), read(second)) for first, second in split]
        except ValueError:
            raise InputError(f"Write each {self.flag} as two {self._cells}, {self.form}.", self.flag) from None
        return self.check(rows)


def parameter(label: str, symbol: str, help: str, unit: Unit, *, positive: bool = False, **more: Any) -> Any:
    """A dataclass field that declares one number as a `Parameter`.

    `more` holds the Parameter's other fields, such as `low`, `high` and `default`. `positive` excludes `low` itself.
    """
    declared = Parameter("", label, symbol, help, unit, low_allowed=not positive, **more)
    return dataclasses.field(
        default=dataclasses.MISSING if declared.required else declared.default, metadata={"declared": declared}
    )


def option(label: str, help: str, default: bool | str = False, choices: tuple[str, ...] = (), **more: Any) -> Any:
    """A dataclass field that holds a switch, one of `choices`, or with a text as its `default` any text."""
    return dataclasses.field(default=default, metadata={"declared": Option("", label, help, default, choices, **more)})


@cache
def _declared(owner: Any) -> tuple[tuple[Parameter, ...], tuple[Option, ...]]:
    fields = [field for field in dataclasses.fields(owner) if "declared" in field.metadata]
    items = [dataclasses.replace(field.metadata["declared"], name=field.name) for field in fields]
    return tuple(i for i in items if isinstance(i, Parameter)), tuple(i for i in items if isinstance(i, Option))


class Parameterised:
    """Base of the frozen dataclasses whose fields come from `parameter` and `option`."""

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        return _declared(cast(Hashable, cls))[0]

    @classmethod
    def options(cls) -> tuple[Option, ...]:
        return _declared(cast(Hashable, cls))[1]

    @classmethod
    def other_fields(cls) -> list[tuple[str, str]]:
        """For the generated docstring: a heading and a meaning for each argument that is no number or option."""
        return []

    def values(self) -> dict[str, float]:
        """Each parameter's value by name, without the optional ones that are unset."""
        return {item.name: value for item in self.parameters() if (value := getattr(self, item.name)) is not None}

    def chosen_options(self) -> dict[str, Any]:
        """Each option's value, by name."""
        return {item.name: getattr(self, item.name) for item in self.options()}

    def __post_init__(self) -> None:
        for item in self.parameters():
            value = getattr(self, item.name)
            if value is not None or not item.optional:
                object.__setattr__(self, item.name, item.check(value))
        for switch in self.options():
            switch.check(getattr(self, switch.name))
