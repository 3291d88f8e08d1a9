"""Everything that an answer depends on, in one object that commands, pages and reports all work from.

`obstacle` says why a file can make no scenario for a model.
"""

import contextlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ..advice.advice import Advice
from ..advice.groups import GroupResult
from ..advice.leeway_words import robustness_cautions
from ..analysis import Progress
from ..analysis.groups import GroupParameters, group_names
from ..analysis.knobs import doubtable_knobs, knob_named
from ..analysis.robustness import Ranges, Robustness, checked_range, grade
from ..caching import cached_property
from ..cautions import Caution, Weight, by_weight, prefixed
from ..data.dataset import Dataset
from ..data.kinds import KINDS
from ..errors import InputError
from ..intake import AmbiguityError
from ..laws import LAWS, Law, Source, Weibull
from ..laws.estimators import ESTIMATORS, estimator_of, source_of
from ..laws.regression.design import Values, conditions_of_group
from ..laws.structured import is_structured
from ..models import Model, Result
from ..models.base import check_policy
from ..models.shared.reply import Reply
from ..recurrent.repair_effect.new_unit import NewUnitLaw
from ..units import Unit, Units, count_of, format_share
from .recipe import Recipe

_VIEWS = {
    "bills": "Its bills are used.",
    "downtimes": "Its downtimes are used.",
    "gaps": "A repair is taken to renew the unit, so each gap between failures is one life.",
    "ages": "A repair is taken to leave the unit as old as it was.",
}


def estimators_of(model: type[Model[Any]]) -> tuple[str, ...]:
    """The estimators that a model takes, its default first."""
    return tuple(dict.fromkeys((*(model.estimators or ("weibull",)), *LAWS)))


@dataclass(frozen=True, eq=False)
class Scenario:
    """A model, its data or law, and every choice of the user's. Its result and its advice are worked out on demand."""

    model: Model[Any]
    origin: Dataset | Law
    estimator: str | None = None  # if the user named one; used only if the origin is data
    units: Units = field(default_factory=Units)
    group_parameters: GroupParameters = field(default_factory=dict)
    placeholders: tuple[str, ...] = ()  # parameters that the user has not set yet
    present: Mapping[str, float] = field(default_factory=dict)  # the policy followed today, if stated
    others: Mapping[str, Dataset] = field(default_factory=dict)  # where the model's further inputs came from
    asked: Mapping[str, Any] = field(default_factory=dict)  # the model's questions that were put
    remarks: tuple[str, ...] = ()  # on inputs that are not yet the user's own
    recipe: Recipe | None = None  # how the origin's file was read, if that is known
    pooled: bool = False  # advise on all rows together, without solving the groups
    share_of_whole: Callable[[], Reply | None] | None = None  # for one group: its part of the reply for all groups
    ranges: Ranges = field(default_factory=dict)  # for the figures that the user knows only roughly
    group_on_show: str | None = None  # the one group whose answer the user is looking at
    group: str | None = None  # in a scenario that `of_group` made, that group's name
    file_notes: tuple[str, ...] = ()  # and the notes on the file that its rows came from
    at: Values = field(default_factory=dict)  # the operating conditions that were chosen, by column
    borrows_from: Dataset | None = None  # for a group that is one value of a condition: the data of all the groups

    def __post_init__(self) -> None:
        history = self.origin.history if isinstance(self.origin, Dataset) else None
        object.__setattr__(self, "model", self.model.in_units(self.units, history))
        if self.present:
            check_policy(self.model, self.present)
        questions = {item.name: item for item in self.model.questions}
        for name, value in self.asked.items():
            if name not in questions:
                raise InputError(f"{self.model.title} has no question {name[:40]!r}.")
            questions[name].check(value)
        allowed = estimators_of(type(self.model))
        if self.data and self.estimator is not None and self.estimator not in allowed:
            raise InputError(
                f"{self.model.title} takes the estimators {', '.join(allowed)}, not {self.estimator[:40]!r}."
            )

    @property
    def data(self) -> Dataset | None:
        return self.origin.view(self.model.view) if isinstance(self.origin, Dataset) else None

    @property
    def plain_estimator(self) -> str:
        """The estimator of `result`: the one named, or else the data as they are, or a fit where a hazard is needed."""
        on_lifetimes = self.model.data_kind == "lifetime"
        if self.estimator is None and on_lifetimes and self.data and is_structured(self.data.sample):
            return Weibull.name
        return self.estimator or self.model.default_estimator(self.model.chosen_options())

    @property
    def source(self) -> Source:
        origin = self.borrows_from or self.data or self.origin
        return origin if isinstance(origin, Law) else source_of(origin, self.plain_estimator, tuple(self.at.items()))

    @property
    def inputs(self) -> tuple[Any, ...]:
        """A key for caches: it is equal for two scenarios that have the same result."""
        return self.model, self.origin, self.estimator, tuple(self.at.items())

    @cached_property
    def result(self) -> Result:
        """The exact optimum that the papers would give. What people are shown comes from `advice`."""
        solved: Result = self.model.solve(self.source)
        return solved

    @cached_property
    def advice(self) -> Advice:
        notes = (*self.unset, *(self.data.notes if self.data else ()), *self.file_notes, *self.input_notes)
        group_plans = self._group_plans if self.group_names and not self.pooled else None
        # A model that cannot take the data as they are has already made its own fit.
        recommend = self.estimator is None and "ttt" in self.model.estimators
        is_illustration = bool(self.unset)
        return Advice(
            self.result, recommend, self.units, self.put, notes, is_illustration, group_plans, self.share_of_whole
        )

    def reply_for_group(self, name: str) -> Reply | None:
        """That group's part of the one reply for all groups, for a model that joins their plans."""
        joint = self.advice.joint_reply
        return joint.of_group(name) if joint else None

    def _group_plans(self) -> dict[str, Result | str]:
        return {group.name: group.advice.plan if group.advice else group.flag for group in self.groups()}

    @cached_property
    def _sorted_ranges(self) -> tuple[dict[str, tuple[float, float]], tuple[str, ...]]:
        usable, complaints = {}, []
        for name, ends in self.ranges.items():
            try:
                usable[name] = checked_range(knob_named(doubtable_knobs(self.advice.plan), name), ends)
            except InputError as error:
                complaints.append(str(error))
        return usable, tuple(complaints)

    @property
    def usable_ranges(self) -> dict[str, tuple[float, float]]:
        """The user's (low, high) ranges by figure, without any that is invalid or does not hold the figure's value.

        A slider, a group's own price or a newer export can move a figure out of its range.
        """
        return self._sorted_ranges[0]

    @property
    def range_complaints(self) -> tuple[str, ...]:
        """For each of the user's ranges that is left out of `usable_ranges`, a message that says why."""
        return self._sorted_ranges[1]

    def robustness(self, progress: Progress | None = None) -> Robustness | None:
        """How the advice fares over the ranges, or None without any."""
        if self.usable_ranges and "graded" not in vars(self):
            vars(self)["graded"] = grade(self.advice.plan, self.usable_ranges, progress)
        graded: Robustness | None = vars(self).get("graded")
        return graded

    @property
    def notes(self) -> tuple[str, ...]:
        """The advice's notes, and those on the ranges. A slow model takes seconds over the latter."""
        studied = self.studied
        return *self.advice.notes, *robustness_cautions(studied.robustness()), *studied.range_complaints

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return by_weight(self.notes)

    @cached_property
    def set_by_every_class(self) -> set[str]:
        """The parameters whose common value nothing uses, since each class has its own and the plans are joined."""
        groups = self.data.groups if self.data else None
        if groups is None or groups.of_repairs or self.pooled or not self.model.joins_groups:
            return set()
        own = (self.group_parameters.get(name, {}) for name in self.group_names)
        return set(self.model.values()).intersection(*own)

    @property
    def unset(self) -> tuple[Caution, ...]:
        """Cautions on the inputs that are still placeholders or otherwise not the user's own figures."""
        in_use = set(self.placeholders) - self.set_by_every_class
        labels = [item.label.lower() for item in self.model.parameters() if item.name in in_use]
        stand_ins = [f"Placeholders, not yet your own figures: {', '.join(labels)}."] if labels else []
        return tuple(Caution(text, code="not-your-own", weight=Weight.UNSET) for text in (*stand_ins, *self.remarks))

    @property
    def quote_asked(self) -> Mapping[str, Any] | None:
        """The user's questions, `asked`, if they hold a quote on which the advised plan gives a verdict; else None.

        It is always None for a scenario with groups.
        """
        with contextlib.suppress(InputError):
            quote = None if self.group_names else self.advice.plan.quote(self.asked)
            if quote and quote.action:
                return self.asked
        return None

    @property
    def put(self) -> dict[str, Any]:
        """The user's questions together with their present policy, as `Result.reply` takes them."""
        return {**self.asked, **{f"present_{name}": value for name, value in self.present.items()}}

    @cached_property
    def group_names(self) -> tuple[str, ...]:
        return group_names(self.data, self.others)

    def groups(self, progress: Progress | None = None) -> tuple[GroupResult, ...]:
        """The advice for each group, largest saving first. One that cannot be solved carries its reason instead."""
        if "solved groups" not in vars(self):
            vars(self)["solved groups"] = self._solve_groups(progress)
        groups: tuple[GroupResult, ...] = vars(self)["solved groups"]
        return groups

    def reuse_groups(self, groups: tuple[GroupResult, ...]) -> None:
        """Takes over the solved groups of an equal scenario, so that they are not solved again."""
        vars(self)["solved groups"] = groups

    def _solve_groups(self, progress: Progress | None) -> tuple[GroupResult, ...]:
        solved, names = [], self.group_names
        for index, name in enumerate(names):
            if progress and index % 20 == 0:
                progress(index / len(names))
            part = next(data.parts[name] for data in (self.data, *self.others.values()) if data and name in data.parts)
            counts = name, part.sample.size, part.sample.uncensored
            try:
                # Without the questions, since one that a group cannot answer must not cost it its advice.
                solved.append(GroupResult(*counts, replace(self.of_group(name).advice, asked={})))
            except InputError as error:
                solved.append(GroupResult(*counts, None, str(error)))
        return tuple(sorted(solved, key=lambda group: 1 if math.isnan(group.saving) else -group.saving))

    def of_group(self, name: str) -> "Scenario":
        others = {key: other.part(name) for key, other in self.others.items()}
        own: dict[str, Any] = {**self.group_parameters.get(name, {}), **{key: others[key].sample for key in others}}
        part = self.data.part(name) if self.data else None
        model = self.model.on(part.history if part else None)
        model = model.stating(**own) if own else model
        unset = tuple(item for item in self.placeholders if item not in own)
        origin = part or self.origin
        data, at, borrows_from = self.data, self.at, None
        on_lifetimes = self.model.data_kind == "lifetime"
        if on_lifetimes and part and data and data.groups and data.groups.column in data.sample.conditions:
            at, borrows_from = conditions_of_group(part.sample, data.groups.column, self.at), data
        return replace(
            self,
            model=model,
            origin=origin,
            group_parameters={},
            placeholders=unset,
            others=others,
            group=name,
            group_on_show=None,
            share_of_whole=partial(self.reply_for_group, name),
            at=at,
            borrows_from=borrows_from,
        )

    @property
    def shown(self) -> "Scenario":
        """The scenario that views and files present: that of the group being looked at, or else this one."""
        if self.group_on_show is None or self.group_on_show not in self.group_names:
            return self
        return replace(self.of_group(self.group_on_show), file_notes=self.data.notes if self.data else ())

    @cached_property
    def _leading_class(self) -> str | None:
        if not (self.group_parameters and self.advice.joint_reply):
            return None
        return max((group for group in self.groups() if group.advice), key=lambda group: group.count).name

    @cached_property
    def studied(self) -> "Scenario":
        """The scenario for pictures and studies: this one or, if classes have their own prices, the largest class."""
        return self.of_group(self._leading_class) if self._leading_class else self

    @property
    def scope(self) -> str | None:
        return self._leading_class and f"For the largest class, {self._leading_class}, at its own prices."

    @property
    def read_text(self) -> str:
        """What was read, in one line."""
        data = self.data
        if data is None:
            return f"The distribution {self.origin}"
        name = data.name or "Data"
        if self.group:
            name += f", group {self.group}"
        rows = f", where {data.filter}" if data.filter else ""
        if data.summary:
            return f"{name}{rows if data.history else ''}: {data.summary.rstrip('.')}"
        if data.history:
            counted = f"{count_of(data.history.repairs, 'repair')} on {count_of(len(data.history.names), 'unit')}"
            return f"{name}{rows}: {counted}"
        counted = count_of(data.sample.size, "value")
        if data.sample.censored:
            counted += f", {data.sample.censored:,} still going"
        return f"{name}, column {data.column}{rows} ({counted})"

    @property
    def source_text(self) -> str:
        """One line that says which data or distribution the scenario uses and, for data, the fit or the estimator."""
        if self.data is None:
            return self.read_text
        sentences, source = [f"{self.read_text}."], self.advice.best.source
        if isinstance(source, NewUnitLaw):
            sentences.append("Each job is taken to have a chance of renewing the unit.")
        elif self.data.history:
            sentences.append(_VIEWS[self.model.view])
        if self.borrows_from:
            sentences.append("One regression is fitted to all the groups.")
        if isinstance(source, Law):
            sentences.append(f"Fitted as {source}")
        elif estimator_of(source) == "smooth":
            sentences.append("Estimator: smooth, so costs differ from plain sums over these rows")
        else:
            sentences.append(f"Estimator: {ESTIMATORS[estimator_of(source)].lower()}")
        return " ".join(sentences)

    @property
    def spent_text(self) -> str | None:
        """A sentence on what the history actually spent per unit and time, or None unless the model reads its bills.

        The figure is for comparison with the model's cost of making every repair.
        """
        history = self.data.history if self.data else None
        if history is None or history.spend_rate is None or self.model.view != "bills":
            return None
        rate = self.units.about(history.spend_rate, Unit.MONEY_PER_TIME)
        return f"The file's bills come to {rate} for each unit, downtime aside."

    @property
    def input_notes(self) -> list[str]:
        notes: list[str] = []
        for item in self.model.inputs:
            if (other := self.others.get(item.name)) and other.history:
                notes.append(f"{item.label}: {count_of(len(other.sample), 'value')} from the history.")
            elif other:
                origin = f"{count_of(len(other.sample), 'value')} from {other.name}, column {other.column}."
                notes += [prefixed(f"{item.label}: ", note) for note in ((origin,) if other.name else ()) + other.notes]
        return notes

    def present_cost(self, result: Result) -> float | str | None:
        """The cost of the user's present policy under the result's model and source, or a message on why there is none.

        None if no present policy is stated.
        """
        try:
            if (cost := result.present_cost(self.put)) is not None or not self.present:
                return cost
            return result.model.cost(result.source, **self.present)
        except InputError as error:
            return f"Your present policy cannot be costed. {error}"

    def present_text(self) -> str | None:
        """A sentence that compares the cost of the user's present policy with the advice, if they stated one."""
        cost, advised = self.present_cost(self.advice.plan), self.advice.plan.cost
        if cost is None or isinstance(cost, str):
            return cost
        if cost == math.inf:
            return "Your present policy has no finite long-run cost."
        if math.isclose(cost, advised, rel_tol=1e-6):
            return "Your present policy costs the same as the advised one."
        if not advised > 0:
            return (
                f"Your present policy costs {self.result.display_units(self.units).about(cost, self.model.cost_unit)}."
            )
        gap = f"{format_share(abs(cost / advised - 1))} {'less' if cost < advised else 'more'}"
        return f"Your present policy costs {gap} than the advised one."


def obstacle(family: type[Model[Any]], read: Dataset | InputError | None) -> str | None:
    """A sentence on why the model cannot use a file, or None if it can, or can once a question is answered.

    `read` is what came of reading the file as the model's kind of data.
    """
    needs = f"It needs {family.needs[0].lower()}{family.needs[1:]}"
    if not isinstance(read, Dataset):
        return None if isinstance(read, AmbiguityError) and read.is_choice else needs
    try:
        read.view(KINDS[family.data_kind].view or "ages")
    except InputError as error:
        return str(error)
    return None
