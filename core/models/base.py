"""What every model and every result offers, so that analyses, commands, pages and reports are written once."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import InputError
from ..laws import Law, Sample, Source, Weibull
from ..laws.fitting import fit_law
from ..parameters import Parameter, Parameterised
from ..units import Unit, Units, format_share


@dataclass(frozen=True)
class Profile:
    """The cost along one policy setting, with the others at their best.

    `grid` rises and spans every sensible setting; it may end in infinity. If `discrete`, nothing lies between
    its points.
    """

    setting: Parameter
    best: float
    grid: Floats
    cost: Callable[[Floats], Floats]
    discrete: bool = False


@dataclass(frozen=True)
class Method:
    """The text of a model's method tab and report."""

    story: str
    formulas: tuple[tuple[str, str], ...]  # (plain-text caption, LaTeX)
    assumptions: tuple[str, ...]
    source: str


@dataclass(frozen=True)
class Batch:
    """Optima for many settings at once. Where a setting is refused the numbers are NaN and the verdict empty."""

    policy: dict[str, Floats]
    cost: Floats
    verdict: NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Result(ABC):
    """A solved model. Every text is plain: whoever shows it escapes it."""

    model: "Model[Any]" = dataclasses.field(repr=False)
    source: Source = dataclasses.field(repr=False)
    cost: float

    @property
    @abstractmethod
    def verdict(self) -> str:
        """The kind of policy, in a few lower-case words without numbers: "always repair"."""

    @property
    @abstractmethod
    def policy(self) -> dict[str, float]:
        """A value for each of the model's `policy_settings`; infinity means never."""

    @property
    @abstractmethod
    def alternatives(self) -> dict[str, float]:
        """Costs of simpler policies, named as "always repairing". Savings are quoted against the first."""

    @property
    @abstractmethod
    def notes(self) -> tuple[str, ...]:
        """Sentences on failed assumptions and limits of the answer, the source's own among them."""

    @abstractmethod
    def decision(self, units: Units) -> str:
        """What to do, in a sentence or two."""

    @abstractmethod
    def figures(self, units: Units) -> list[tuple[str, str]]:
        """Three or four short (label, value) pairs."""

    @abstractmethod
    def details(self) -> dict[str, Any]:
        """The model's own JSON keys. Infinity and NaN become null later."""

    @abstractmethod
    def profiles(self) -> tuple[Profile, ...]: ...

    @abstractmethod
    def cost_under(self, source: Source) -> float:
        """What this very policy would cost if `source` were the truth."""

    def table(self) -> dict[str, list[Any]]:
        """The result as named columns, for a spreadsheet."""
        row = {"verdict": self.verdict, **self.policy, "cost": self.cost}
        row |= {f"cost of {name}": cost for name, cost in self.alternatives.items()}
        return {name: [value] for name, value in row.items()}

    def caption(self) -> str:
        """How to read the main picture."""
        return ""

    @property
    def warning(self) -> str | None:
        """A doubt so serious that it is said before the decision."""
        return None

    def cost_figure(self, units: Units, label: str = "Least cost", cost: float | None = None) -> tuple[str, str]:
        cost = self.cost if cost is None else cost
        return label, "unknown" if math.isnan(cost) else units.format(cost, self.model.cost_unit)

    def saving(self, cost: float | None = None) -> tuple[str, float] | None:
        """The first dearer alternative and the share of its cost saved, at `cost` if that is given."""
        for name, other in self.alternatives.items():
            if self.cost * (1 + 1e-6) < other < math.inf:
                return name, 1 - (self.cost if cost is None else cost) / other
        return None

    def headline(self, units: Units | None = None) -> str:
        sentences = [self.warning, self.decision(units or Units())]
        if saving := self.saving():
            sentences.append(f"That saves {format_share(saving[1])} against {saving[0]}.")
        return " ".join(sentence for sentence in sentences if sentence)


R = TypeVar("R", bound=Result, covariant=True)


@dataclass(frozen=True, kw_only=True)
class Model(Parameterised, ABC, Generic[R]):
    command: ClassVar[str]
    title: ClassVar[str]
    question: ClassVar[str]  # in a planner's words
    needs: ClassVar[str]  # the data that it needs
    explanation: ClassVar[Method]
    data_kind: ClassVar[Literal["cost", "duration", "lifetime"]]
    # Estimators it takes besides the fitted laws. With none it needs a hazard, and data are fitted first.
    estimators: ClassVar[tuple[str, ...]]
    # The numbers that describe an optimum, the chief one first.
    policy_settings: ClassVar[tuple[Parameter, ...]]
    # The keywords of `cost`, in which users state the policy that they follow today.
    present_settings: ClassVar[tuple[Parameter, ...]]

    @property
    def cost_unit(self) -> Unit:
        return Unit.MONEY_PER_TIME

    @classmethod
    def data_unit(cls) -> Unit:
        return Unit.MONEY if cls.data_kind == "cost" else Unit.TIME

    @classmethod
    @abstractmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        """Plausible values of every parameter, for data whose mean is about `typical`."""

    @abstractmethod
    def solve(self, source: Source) -> R: ...

    @abstractmethod
    def cost(self, source: Source, **policy: float) -> float:
        """The cost of a policy stated in `present_settings`."""


def check_source(source: object) -> None:
    if not isinstance(source, Source):
        raise InputError(f"A model is solved on a Sample or a law, not a {type(source).__name__}: use Sample(values).")


def law_of(source: Source) -> Law:
    """For models that need a hazard: the law itself, or a Weibull fit to data."""
    check_source(source)
    if isinstance(source, Sample):
        return fit_law(Weibull, source)
    if not isinstance(source, Law):
        raise InputError("This model needs a hazard: give it a law, or a fit of one.")
    return source


def check_policy(model: Model[Any], policy: Mapping[str, float]) -> list[float]:
    """The policy's values in the order of `present_settings`. Infinity is allowed and means never."""
    names = [setting.name for setting in model.present_settings]
    if set(policy) != set(names):
        raise InputError(f"State the policy as {' and '.join(names)}.")
    return [
        math.inf if policy[item.name] == math.inf else item.check(policy[item.name]) for item in model.present_settings
    ]
