"""What every model and every result offers, so that analyses, commands, pages and reports are written once."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats
from ..caching import cached_property
from ..data.history import History, View
from ..data.kinds import KINDS, KindName
from ..errors import InputError, wrong_kind
from ..laws import Sample, Source, Weibull
from ..parameters import Option, Pairs, Parameter, Parameterised
from ..recurrent import Assumption
from ..ttt import Tangent
from ..units import Unit, Units, format_share
from .shared.bills import Quote
from .shared.fleet_hooks import FleetHooks
from .shared.reply import Reply
from .shared.simulation import Events
from .shared.sources import Input
from .shared.sources import law_of as law_of  # the developers' guide imports it from here


@dataclass(frozen=True)
class Profile:
    """A cost curve: the cost as one setting of the policy is varied, with the others at their best.

    `grid` rises and spans every sensible setting; it may end in infinity. If `discrete`, nothing lies between
    its points. If `jagged`, the cost may have several dips, and is quick to work out.
    """

    setting: Parameter
    best: float
    grid: Floats
    cost: Callable[[Floats], Floats]
    discrete: bool = False
    jagged: bool = False


@dataclass(frozen=True)
class Method:
    """The text of a model's method tab and report."""

    story: str
    formulas: tuple[tuple[str, str], ...]  # (plain-text caption, LaTeX)
    assumptions: tuple[str, ...]
    source: str
    departures: tuple[str, ...] = ()  # where we leave the source, and why


@dataclass(frozen=True)
class Optima:
    """The optimal policy, cost and verdict for each of many sets of parameter values, as arrays.

    Where the model refuses a set, the numbers are NaN and the verdict is empty.
    """

    policy: dict[str, Floats]
    cost: Floats
    verdict: NDArray[np.object_]


def share_saved(cost: ArrayLike, other: ArrayLike) -> Any:
    """The saving of a policy against another, as a share of the other's cost: 1 − cost / other. Takes arrays too."""
    with np.errstate(all="ignore"):
        return np.where(np.equal(cost, other), 0.0, 1 - np.divide(cost, other))[()]


@dataclass(frozen=True, eq=False)
class Result(FleetHooks, ABC):
    """A solved model: the optimal policy, its cost, and the text that describes them.

    All text is plain, so the code that displays it must escape it.
    """

    model: "Model[Any]" = dataclasses.field(repr=False)
    source: Source = dataclasses.field(repr=False)
    cost: float

    @property
    @abstractmethod
    def verdict(self) -> str:
        """The kind of policy, in a few lower-case words without numbers: "always repair"."""

    @property
    @abstractmethod
    def alternatives(self) -> dict[str, float]:
        """The cost of each simpler policy, keyed by a name such as "always repairing". The first is the baseline."""

    @property
    @abstractmethod
    def notes(self) -> tuple[str, ...]:
        """Sentences on violated assumptions and other limitations of the result, including the source's own notes."""

    @abstractmethod
    def decision(self, units: Units) -> str:
        """The action that this policy calls for, in a sentence or two."""

    @abstractmethod
    def figures(self, units: Units) -> list[tuple[str, str]]:
        """The three or four (label, value) pairs that stand under the decision."""

    @abstractmethod
    def details(self) -> dict[str, Any]:
        """The model-specific entries of the result's JSON. Infinity and NaN become null on export."""

    @abstractmethod
    def profiles(self) -> tuple[Profile, ...]:
        """A cost curve for each setting of the policy."""

    @abstractmethod
    def cost_under(self, source: Source) -> float:
        """The cost of this policy, not optimised again, if `source` were the true distribution."""

    def cost_with(self, model: "Model[Any]", source: Source) -> float:
        """What this very policy would cost if `model`'s figures and `source` were the truth."""
        return dataclasses.replace(self, model=model).cost_under(source)

    def table(self) -> dict[str, list[Any]]:
        """The result as named columns, for a spreadsheet."""
        row = {"verdict": self.verdict, **self.policy, "cost": self.cost}
        row |= {f"cost of {name}": cost for name, cost in self.alternatives.items()}
        return {name: [value] for name, value in row.items()}

    @property
    def simple(self) -> tuple[str, float]:
        """The name and cost of the simple baseline policy. The cost is NaN if it depends on a tail beyond the data."""
        return next(iter(self.alternatives.items()), ("your present policy", math.nan))

    @cached_property
    def saving_against_simple(self) -> float:
        """The share of the baseline's cost (see `simple`) that this policy saves; NaN if that cost is unknown."""
        return float(share_saved(self.cost, self.simple[1]))

    def under(self, **policy: float) -> Self:
        """A copy of this result with other values of the policy's settings, and the cost that goes with them."""
        changes: dict[str, Any] = policy
        changed = dataclasses.replace(self, **changes)
        return dataclasses.replace(changed, cost=changed.cost_under(self.source))

    def simplest(self) -> Self:
        """A copy of this result under the baseline, the first of `alternatives`: by default, never stepping in."""
        never: dict[str, Any] = {name: math.inf for name in self.policy if hasattr(self, name)}
        return dataclasses.replace(self, cost=self.simple[1], **never)

    def simple_decision(self, units: Units) -> str:
        """The baseline policy, the first of `alternatives`, as a sentence. It is for data too few to advise on."""
        return self.simplest().decision(units)

    def remark(self, units: Units) -> str | None:
        """A sentence that explains a decision which would surprise a newcomer, or None."""
        return None

    def rows(self, units: Units) -> list[dict[str, str]]:
        """The policy as a table for people, if it is too long for a sentence."""
        return []

    def setting_text(self, setting: Parameter, units: Units) -> str:
        value = self.policy[setting.name]
        return "none" if value == math.inf else self.display_units(units).about(value, setting.unit)

    def reply(self, asked: Mapping[str, Any], units: Units) -> Reply:
        """The answers to the user's questions, such as a quote or a forecast of spares.

        `asked` holds each of the model's `questions` that was put, and the present policy as `present_…`.
        """
        return Reply()

    def quote(self, asked: Mapping[str, Any]) -> Quote | None:
        """The repair limit for the unit or age in the user's questions, `asked`, with the verdict on any quoted price.

        It is None if neither is asked about, or if the model answers no such question.
        """
        return None

    def play(self, random: np.random.Generator, count: int) -> Events:
        """Simulates `count` renewal cycles of the policy, event by event, with none of the solver's formulas."""
        raise InputError(f"There is no simulation of {self.model.title}.")

    @property
    def tangent(self) -> Tangent | None:
        """The optimal tangent, if the optimum lies on the undiscounted TTT curve. It makes the bootstrap quick."""
        return None

    def outline(self) -> tuple[Floats, Floats] | None:
        """The scaled TTT curve (p, φ) of the main chart, or None if no confidence band can be drawn around it."""
        return None

    def case(self) -> str:
        """A sentence for the Method tab on which case of the paper's theorem these figures fall under."""
        return ""

    def caption(self) -> str:
        """The caption that explains how to read the result's main chart."""
        return ""

    def cost_figure(self, units: Units, label: str = "Expected cost", cost: float | None = None) -> tuple[str, str]:
        """A (label, value) pair for a cost: by default this result's own."""
        cost = self.cost if cost is None else cost
        return label, "unknown" if math.isnan(cost) else self.display_units(units).about(cost, self.model.cost_unit)

    def saving(self) -> tuple[str, float] | None:
        """The name of the first alternative with a higher, finite cost, and the share of that cost saved, or None."""
        for name, other in self.alternatives.items():
            if self.cost * (1 + 1e-6) < other < math.inf:
                return name, float(share_saved(self.cost, other))
        return None

    def headline(self, units: Units | None = None) -> str:
        """This very result as a sentence, with what it saves. `advise` makes the best estimate first, and rounds."""
        decision = self.decision(units or Units())
        if saving := self.saving():
            return f"{decision} That saves {format_share(saving[1])} against {saving[0]}."
        return decision


R = TypeVar("R", bound=Result, covariant=True)


@dataclass(frozen=True, kw_only=True)
class Model(Parameterised, ABC, Generic[R]):
    """A maintenance problem with the user's figures in it. `solve` finds its cheapest policy on a law or on data."""

    command: ClassVar[str]
    title: ClassVar[str]
    question: ClassVar[str]  # in a planner's words
    needs: ClassVar[str]  # the data that it needs
    explanation: ClassVar[Method]
    data_kind: ClassVar[KindName]  # of its source
    inputs: ClassVar[tuple[Input, ...]] = ()  # what it takes besides
    # Estimators it takes besides the fitted laws. With none it needs a hazard, and data are fitted first.
    estimators: ClassVar[tuple[str, ...]]
    # The numbers that describe an optimum, the chief one first.
    policy_settings: ClassVar[tuple[Parameter, ...]]
    # The keywords of `cost`, in which users state the policy that they follow today.
    present_settings: ClassVar[tuple[Parameter, ...]]
    # What a user may ask of a result. It changes no optimum, and `Result.reply` answers it.
    questions: ClassVar[tuple[Parameter | Option | Pairs, ...]] = ()
    files: ClassVar[Mapping[str, str]] = {}  # that a reply can write: flag → help
    charts: ClassVar[str] = ""  # its module in core/charts
    resamples: ClassVar[int] = 200  # as many solves as take a few seconds
    range_draws: ClassVar[int] = 128  # a power of 2: as many draws of the user's ranges as take a few seconds
    joins_groups: ClassVar[bool] = False  # whether it has a `joint_reply`
    shared_questions: ClassVar[tuple[str, ...]] = ()  # those put to all groups together, such as a cap on spending
    needs_wear: ClassVar[bool] = False  # whether its policy can only pay if the hazard rises
    must_show_saving: ClassVar[bool] = True  # whether clear evidence needs a saving that holds on new data
    prefers_history: ClassVar[bool] = False  # whether rows with a unit and rising ages can only mean a history to it
    least_saving: ClassVar[float] = 0.0  # a share; if an estimate promises less, the simple policy is advised
    rounds_up: ClassVar[bool] = False  # a repair limit does, and an age is rounded down

    # The parameters whose values a history supplied. They follow the history into groups and resamples.
    from_data: tuple[str, ...] = dataclasses.field(default=(), repr=False)

    @property
    def repair_renews(self) -> bool:
        """Whether a repair leaves a unit as good as new.

        By default it does in models that have estimators, and does not in those that need a hazard.
        """
        return bool(self.estimators)

    @property
    def view(self) -> View:
        """Which sample the model takes from a history: the bills, the downtimes, the gaps or the ages."""
        return KINDS[self.data_kind].view or ("gaps" if self.repair_renews else "ages")

    @property
    def assumed(self) -> tuple[Assumption, ...]:
        """The assumptions of this model that a history is checked against."""
        if self.data_kind == "history":
            return ("like units",)
        about_bills: tuple[Assumption, ...] = ("steady bills",) if self.view == "bills" or self.inputs else ()
        return ("wear" if self.view == "ages" else "renewal", *about_bills, "like units")

    @classmethod
    def supplied_by(cls, history: History | None, options: Mapping[str, Any]) -> dict[str, float]:
        """The parameters that a history supplies, with the model's `options` set like this."""
        supplied = {item.name: item.from_history(history) for item in cls.parameters() if history and item.from_history}
        return {name: value for name, value in supplied.items() if value is not None}

    def on(self, history: History | None) -> Self:
        """A copy of the model whose parameters in `from_data` are taken from this history, where it has them."""
        supplied: dict[str, Any] = self.supplied_by(history, self.chosen_options()) if self.from_data else {}
        changes = {name: supplied[name] for name in self.from_data if name in supplied}
        return dataclasses.replace(self, **changes) if changes else self

    def stating(self, **values: Any) -> Self:
        """A copy of the model with these values as the user's own, whatever a history supplied."""
        from_data = tuple(name for name in self.from_data if name not in values)
        return dataclasses.replace(self, **values, from_data=from_data)

    def in_units(self, units: Units, history: History | None) -> Self:
        """A copy of the model with what follows from the time unit filled in, such as the length of a year."""
        return self

    @property
    def discounting(self) -> float:
        """The continuous discount rate, for each unit of time."""
        return 0.0

    def joint_reply(
        self, groups: Callable[[], Mapping[str, R]], asked: Mapping[str, Any], units: Units
    ) -> Reply | None:
        """One combined reply for the advised plans of all groups, or None if the pooled rows' reply is enough.

        Calling `groups` gives each group's plan by name. `asked` holds the user's questions, as for `Result.reply`.
        """
        return None

    @property
    def cost_unit(self) -> Unit:
        return Unit.MONEY_PER_TIME

    @classmethod
    def topic(cls) -> str:
        """The menu that lists the model, which is also its heading on the Start page."""
        by_size_of_job = cls.data_kind in ("cost", "duration", "history") or cls.inputs
        return "Repair or replace" if by_size_of_job else "Plan ahead"

    @classmethod
    def data_unit(cls) -> Unit:
        return KINDS[cls.data_kind].unit

    @classmethod
    def default_estimator(cls, options: Mapping[str, Any]) -> str:
        """The estimator of the exact optimum if none is named: the TTT plot, or a Weibull fit if a hazard is needed."""
        return cls.estimators[0] if cls.estimators else Weibull.name

    @classmethod
    def other_fields(cls) -> list[tuple[str, str]]:
        fields = []
        for item in cls.inputs:
            pair = ", ".join(column.name for column in item.stated.columns)
            fields.append((f"{item.stated.name} : list of ({pair}), optional", f"{item.label} as typical levels."))
            fields.append((f"{item.name} : Sample, optional", f"{item.label} as past values, in place of levels."))
        if any(item.from_history for item in cls.parameters()):
            meaning = "The names of the parameters that came from a history. Each group then takes them from its own."
            fields.append(("from_data : tuple of str, optional", meaning))
        return fields

    def samples(self) -> dict[str, Sample]:
        """The model's further inputs that are given as past values, such as repair costs, by name."""
        return {item.name: sample for item in self.inputs if (sample := getattr(self, item.name))}

    @property
    def plan_length(self) -> float | None:
        """The planning horizon of a one-off policy, or None if the policy repeats for ever."""
        return None

    def solves_at_once(self, name: str) -> bool:
        """Whether `solve_many` accepts a whole array of values for the parameter `name`."""
        return False

    def solve_many(self, source: Source, changes: Mapping[str, Floats]) -> Optima:
        """Solve the model for many sets of parameter values in one array operation.

        `changes` maps parameter names to arrays of equal length, and each position in them is one set.
        """
        raise NotImplementedError

    def cost_many(self, source: Source, changes: Mapping[str, Floats], settings: ArrayLike) -> Optima:
        """As `solve_many`, with the policy's one setting held at `settings`. By default they are priced one by one."""
        (name,) = (setting.name for setting in self.policy_settings)
        rows = zip(*changes.values(), np.broadcast_to(settings, len(next(iter(changes.values())))), strict=True)
        results = [
            self.stating(**dict(zip(changes, values, strict=True))).solve(source).under(**{name: setting})
            for *values, setting in rows
        ]
        policy = {name: np.array([result.policy[name] for result in results])}
        verdicts = np.array([result.verdict for result in results], dtype=object)
        return Optima(policy, np.array([result.cost for result in results]), verdicts)

    def simple_many(self, source: Source, changes: Mapping[str, Floats]) -> Optima:
        """As `solve_many`, for the baseline policy in place of the optimum. By default its one setting is infinite."""
        return self.cost_many(source, changes, math.inf)

    @classmethod
    @abstractmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        """Plausible values of every parameter, for data whose mean is about `typical`."""

    @classmethod
    def placeholders_for(cls, name: str, typical: float) -> dict[str, float]:
        """Plausible values of the parameters that scale with the further input `name`, whose mean is `typical`."""
        return {}

    @abstractmethod
    def solve(self, source: Source) -> R:
        """The cheapest policy on `source`.

        Parameters
        ----------
        source : Sample or law
            The data, a distribution, or what `estimate` returned.

        Returns
        -------
        Result
            The exact optimum, with its `policy`, `cost` and `alternatives`. `advise` turns it into advice.
        """

    @abstractmethod
    def cost(self, source: Source, **policy: float) -> float:
        """The cost on `source` of a given policy, whose keywords are the names in `present_settings`."""


def check_result(result: object) -> None:
    """Raise InputError unless `result` is a Result, as a model's `solve` returns."""
    if not isinstance(result, Result):
        remedy = ": pass its .best, the optimum on the advice's estimate" if hasattr(result, "best") else ""
        raise wrong_kind("This needs what a model's solve returns", result, remedy)


def check_policy(model: Model[Any], policy: Mapping[str, float]) -> list[float]:
    """Validate a policy, fill in its defaults, and return its values in the order of the model's `present_settings`.

    Infinity is allowed and means never.
    """
    names = [setting.name for setting in model.present_settings]
    policy = {item.name: item.default for item in model.present_settings if item.default is not None} | dict(policy)
    if set(policy) != set(names):
        raise InputError(f"State the policy as {' and '.join(names)}.")
    return [
        math.inf if policy[item.name] == math.inf else item.check(policy[item.name]) for item in model.present_settings
    ]
