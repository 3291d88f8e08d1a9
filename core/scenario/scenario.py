"""Everything that an answer depends on, in one object that commands, pages and reports all work from."""

import contextlib
import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..analysis.cross_validation import expected_cost
from ..analysis.groups import GroupParameters, GroupResult, group_names
from ..analysis.progress import Progress
from ..data.dataset import Dataset
from ..errors import InputError
from ..laws import LAWS, Law, Sample, Source
from ..laws.estimators import ESTIMATORS, source_of
from ..models import Model, Result
from ..models.base import Reply, check_policy
from ..sentences import Sentence, prefixed
from ..units import Units, count_of, format_share

SMALL_SAMPLE = 200  # up to here the plain cost is too rosy to pass without a word


def estimators_of(model: type[Model[Any]]) -> tuple[str, ...]:
    """The estimators that a model takes, its default first."""
    return tuple(dict.fromkeys((*(model.estimators or ("weibull",)), *LAWS)))


@dataclass(frozen=True, eq=False)
class Scenario:
    model: Model[Any]
    origin: Dataset | Law
    estimator: str = "ttt"  # used only if the origin is data
    units: Units = field(default_factory=Units)
    group_parameters: GroupParameters = field(default_factory=dict)
    placeholders: tuple[str, ...] = ()  # parameters that the user has not set yet
    present: Mapping[str, float] = field(default_factory=dict)  # the policy followed today, if stated
    others: Mapping[str, Dataset] = field(default_factory=dict)  # where the model's further inputs came from
    asked: Mapping[str, Any] = field(default_factory=dict)  # the model's questions that were put
    remarks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.present:
            check_policy(self.model, self.present)
        questions = {item.name: item for item in self.model.questions}
        for name, value in self.asked.items():
            if name not in questions:
                raise InputError(f"{self.model.title} has no question {name[:40]!r}.")
            questions[name].check(value)
        allowed = estimators_of(type(self.model))
        if self.data and self.estimator not in allowed:
            raise InputError(
                f"{self.model.title} takes the estimators {', '.join(allowed)}, not {self.estimator[:40]!r}."
            )

    @property
    def data(self) -> Dataset | None:
        return self.origin if isinstance(self.origin, Dataset) else None

    @property
    def source(self) -> Source:
        return source_of(self.origin, self.estimator) if isinstance(self.origin, Dataset) else self.origin

    @property
    def inputs(self) -> tuple[Any, ...]:
        """Equal for two scenarios that have the same result."""
        return self.model, self.origin, self.estimator

    @cached_property
    def result(self) -> Result:
        solved: Result = self.model.solve(self.source)
        return solved

    @cached_property
    def reply(self) -> Reply:
        return self.result.reply(self.asked, self.units)

    @property
    def group_names(self) -> tuple[str, ...]:
        return group_names(self.data, self.others)

    def groups(self, progress: Progress | None = None) -> tuple[GroupResult, ...]:
        """Sorted by saving. A group that cannot be solved carries its reason and does not stop the rest."""
        solved, names = [], self.group_names
        for index, name in enumerate(names):
            if progress and index % 20 == 0:
                progress(index / len(names))
            part = next(data.parts[name] for data in (self.data, *self.others.values()) if data and name in data.parts)
            counts = name, len(part.sample), part.sample.uncensored
            try:
                solved.append(GroupResult(*counts, self.of_group(name).result))
            except InputError as error:
                solved.append(GroupResult(*counts, None, str(error)))
        return tuple(sorted(solved, key=lambda group: 1 if math.isnan(group.saving) else -group.saving))

    def of_group(self, name: str) -> "Scenario":
        others = {key: other.part(name) for key, other in self.others.items()}
        own: dict[str, Any] = {**self.group_parameters.get(name, {}), **{key: others[key].sample for key in others}}
        return dataclasses.replace(
            self,
            model=dataclasses.replace(self.model, **own) if own else self.model,
            origin=self.data.part(name) if self.data else self.origin,
            group_parameters={},
            placeholders=tuple(item for item in self.placeholders if item not in own),
            others=others,
        )

    @property
    def source_text(self) -> str:
        if not self.data:
            return f"The law {self.origin}"
        sample, source = self.data.sample, self.source
        counted = count_of(len(sample), "value") + (f", {sample.censored:,} censored" if sample.censored else "")
        treatment = f"fitted as {source}" if isinstance(source, Law) else ESTIMATORS[self.estimator].lower()
        rows = f", where {self.data.filter}" if self.data.filter else ""
        return f"{self.data.name or 'Data'}, column {self.data.column}{rows} ({counted}); {treatment}"

    @cached_property
    def optimism(self) -> str | None:
        """On a small sample, the caution that belongs beside the headline."""
        source, result = self.source, self.result
        if source.sample is None or source.sample.uncensored > SMALL_SAMPLE:
            return None
        opening = f"With only {count_of(source.sample.uncensored, 'observed value')} the plain figures"
        if not result.tangent or not isinstance(source, Sample) or len(source) > SMALL_SAMPLE:
            return Sentence(f"{opening} tend to be optimistic; the intervals come with a corrected cost.", "intervals")
        with contextlib.suppress(InputError):
            if result.cost * 1.001 < (forecast := expected_cost(result)) < math.inf:
                return f"{opening} are optimistic: {forecast_text(result, forecast, self.units)}."
        return f"{opening} may be optimistic."

    @property
    def smooth_advised(self) -> bool:
        """Where it was measured to choose better: on small samples, except a handful of lifetimes."""
        observed = self.data.sample.uncensored if self.data else math.inf
        fewest = 30 if self.model.data_kind == "lifetime" else 0
        return "smooth" in self.model.estimators and fewest <= observed <= SMALL_SAMPLE

    @property
    def headline(self) -> str:
        return " ".join(filter(None, (self.result.headline(self.units), self.optimism)))

    @property
    def placeholder_note(self) -> str | None:
        labels = [item.label.lower() for item in self.model.parameters() if item.name in self.placeholders]
        return f"Placeholders, not yet your own figures: {', '.join(labels)}." if labels else None

    @property
    def input_notes(self) -> list[str]:
        notes: list[str] = []
        for item in self.model.inputs:
            if other := self.others.get(item.name):
                origin = f"{count_of(len(other.sample), 'value')} from {other.name}, column {other.column}."
                notes += [prefixed(f"{item.label}: ", note) for note in ((origin,) if other.name else ()) + other.notes]
        return notes

    @property
    def notes(self) -> tuple[str, ...]:
        read = self.data.notes if self.data else ()
        return tuple(filter(None, (self.placeholder_note, *self.result.notes, *read, *self.input_notes, *self.remarks)))

    @cached_property
    def present_cost(self) -> float | str:
        """What the present policy costs, or why that cannot be told."""
        try:
            return self.model.cost(self.source, **self.present)
        except InputError as error:
            return f"Your present policy cannot be costed. {error}"

    def present_text(self) -> str | None:
        """The present policy's cost beside the optimum."""
        if not self.present:
            return None
        cost, best = self.present_cost, self.result.cost
        if isinstance(cost, str):
            return cost
        if cost == math.inf:
            return "Your present policy has no finite long-run cost."
        gap = "the same as" if math.isclose(cost, best, rel_tol=1e-9) else "less than" if cost < best else "more than"
        share = f"{format_share(abs(cost / best - 1))} " if best and gap != "the same as" else ""
        mine, least = (self.units.format(value, self.model.cost_unit) for value in (cost, best))
        return f"Your present policy costs {mine}, {share}{gap} the recommended one at {least}."


def forecast_text(result: Result, forecast: float, units: Units) -> str:
    """The corrected cost, and the saving that is left at that cost."""
    text = f"expect about {units.format(forecast, result.model.cost_unit, 3)}"
    saving = result.saving(forecast)
    if saving is None:
        return text
    return f"{text}, a saving of {format_share(saving[1])}" if saving[1] > 0 else f"{text}, which leaves no saving"
