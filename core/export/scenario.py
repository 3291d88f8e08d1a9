"""Everything that an answer depends on, in one object that commands, pages and reports all work from."""

import contextlib
import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..analysis.cross_validation import expected_cost
from ..analysis.groups import GroupParameters, GroupResult, solve_groups
from ..analysis.progress import Progress
from ..errors import InputError
from ..intake import Kind, Reading
from ..laws import LAWS, Law, Sample, Source
from ..laws.dataset import Dataset
from ..laws.estimators import ESTIMATORS
from ..models import Model, Result, TTTModel
from ..models.base import check_policy
from ..units import Units, count_of, format_share, unit_in

SMALL_SAMPLE = 200  # up to here the plain cost is too rosy to pass without a word


def estimators_of(model: type[Model[Any]]) -> tuple[str, ...]:
    """The estimators that a model takes, its default first."""
    return tuple(dict.fromkeys((*(model.estimators or ("weibull",)), *LAWS)))


def default_estimator(model: type[Model[Any]], options: Mapping[str, Any]) -> str:
    """The data as they are where the model can use them, and a Weibull fit where it needs a hazard."""
    return "weibull" if options.get("method") == "asymptotic" else estimators_of(model)[0]


def stated_units(reading: Reading, kind: Kind | None) -> Units:
    """What a file itself says of its currency and time unit."""
    return Units(reading.currency or "", "" if kind == "cost" else reading.unit or unit_in(reading.column))


def cost_notes_of(costs: Dataset) -> tuple[str, ...]:
    origin = f"Repair costs: {count_of(len(costs.sample), 'value')} from {costs.name}, column {costs.column}."
    return origin, *(f"Repair costs: {note}" for note in costs.notes)


@dataclass(frozen=True, eq=False)
class Scenario:
    model: Model[Any]
    origin: Dataset | Law
    estimator: str = "ttt"  # used only if the origin is data
    units: Units = field(default_factory=Units)
    group_parameters: GroupParameters = field(default_factory=dict)
    placeholders: tuple[str, ...] = ()  # parameters that the user has not set yet
    present: Mapping[str, float] = field(default_factory=dict)  # the policy followed today, if stated
    cost_notes: tuple[str, ...] = ()  # from reading a second file, of repair costs

    def __post_init__(self) -> None:
        if self.present:
            check_policy(self.model, self.present)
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
        return self.origin.source(self.estimator) if isinstance(self.origin, Dataset) else self.origin

    @property
    def inputs(self) -> tuple[Any, ...]:
        """Equal for two scenarios that have the same result."""
        return self.model, self.origin, self.estimator

    @cached_property
    def result(self) -> Result:
        solved: Result = self.model.solve(self.source)
        return solved

    def groups(self, progress: Progress | None = None) -> tuple[GroupResult, ...]:
        return solve_groups(self.model, self.data, self.estimator, self.group_parameters, progress) if self.data else ()

    def of_group(self, name: str) -> "Scenario":
        assert self.data
        own: dict[str, Any] = dict(self.group_parameters.get(name, {}))
        unset = tuple(item for item in self.placeholders if item not in own)
        model = dataclasses.replace(self.model, **own)
        return dataclasses.replace(
            self, model=model, origin=self.data.parts[name], group_parameters={}, placeholders=unset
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
        if not isinstance(self.model, TTTModel) or not isinstance(source, Sample) or len(source) > SMALL_SAMPLE:
            return f"{opening} tend to be optimistic; see Confidence for a corrected cost (--intervals)."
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
    def notes(self) -> tuple[str, ...]:
        read = self.data.notes if self.data else ()
        return tuple(filter(None, (self.placeholder_note, *self.result.notes, *read, *self.cost_notes)))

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
