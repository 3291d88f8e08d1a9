"""What one browser has chosen on one model's page. It lives in the session, so browsers never share it."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from core.export.scenario import Scenario, cost_notes_of, default_estimator, stated_units
from core.laws import LAWS, Law, typical_value
from core.laws.dataset import Dataset
from core.models import LimitByAge, Model
from core.samples import EXAMPLES, Example
from core.units import Units, rounded

from .upload import Attempt, Upload

EXAMPLE, UPLOAD, LAW = MODES = "Example", "Upload", "Law"
LEVELS, PAST_COSTS = "Cost levels", "Past costs"
BORROWED_COSTS = "The repair costs are still the example's: enter or upload your own."


@dataclass
class Settings:
    """Only what the user has set. The rest comes from the example, or is a placeholder."""

    values: dict[str, float] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    estimator: str | None = None
    present: dict[str, float] = field(default_factory=dict)
    group_parameters: dict[str, dict[str, float]] = field(default_factory=dict)
    cost_form: str | None = None
    levels: tuple[tuple[float, float], ...] | None = None
    placeholders: dict[str, float] = field(default_factory=dict)  # as a saved scenario had them


@dataclass
class PageState:
    family: type[Model[Any]]
    example_key: str
    upload: Upload
    cost_upload: Upload = field(default_factory=lambda: Upload("cost"))
    mode: str = EXAMPLE
    law: Law | None = None
    group: str | None = None  # the one whose own answer is shown
    pinned: Scenario | None = None
    notice: str | None = None  # said once
    revision: int = 0  # rises when editable tables must start afresh
    # An upload has settings of its own, so that a look at an example loses nothing.
    _for_examples: Settings = field(default_factory=Settings)
    _for_upload: Settings | None = None
    _layout: object = None  # of the data that the settings were made for
    _saved_cost_notes: tuple[str, ...] = ()

    def key(self, name: str) -> str:
        return f"{self.family.command}:{name}"

    @property
    def example(self) -> Example:
        return EXAMPLES[self.family.command][self.example_key]

    @property
    def own_data(self) -> Dataset | None:
        return self.upload.data if self.mode == UPLOAD else None

    @property
    def own_costs(self) -> Dataset | None:
        return self.cost_upload.data if self.cost_form == PAST_COSTS else None

    @property
    def settings(self) -> Settings:
        if self.own_data is None:
            return self._for_examples
        if self._for_upload is None:
            before = self._for_examples
            self._for_upload = Settings(
                dict(before.values),
                dict(before.options),
                dict(before.units),
                cost_form=before.cost_form,
                levels=before.levels,
            )
        return self._for_upload

    def follow_upload(self) -> None:
        """Brings the settings and the upload into line, whichever of them has changed."""
        if self.mode != UPLOAD:
            return
        good, settings = self.upload.good, self.settings
        layout = (good.table.columns, good.selection.column) if good.table else good.data
        if layout != self._layout:
            # What suited other data must not pass for a choice about these.
            self._layout, settings.estimator = layout, None
            settings.placeholders.clear()
            stated = stated_units(good.reading, self.upload.kind) if good.reading else Units()
            if stated.time and stated.one_time != self.units.one_time:
                del settings.units["time"]
        self.upload.use_time_unit(settings.units.get("time", ""))

    def take_fit(self, attempt: Attempt, law: str) -> None:
        self.upload.adopt(attempt)
        self.choose_mode(UPLOAD)
        self.settings.units.pop("time", None)
        self.follow_upload()
        self.settings.estimator = law

    def choose_example(self, key: str) -> None:
        self.example_key, self._for_examples, self.law, self.group = key, Settings(), None, None
        self.revision += 1

    def choose_mode(self, mode: str) -> None:
        self.mode, self.group = mode, None
        self.revision += 1

    def choose_family(self, name: str) -> None:
        self.law = _rounded_law(LAWS[name].with_mean(typical_value(self.current_law)))

    @property
    def current_law(self) -> Law:
        origin = self.law or self.example.origin()
        if isinstance(origin, Law):
            return origin
        family = LAWS["weibull" if self.family.data_kind == "lifetime" else "lognormal"]
        return _rounded_law(family.with_mean(typical_value(origin.sample)))

    @property
    def origin(self) -> Dataset | Law:
        return self.current_law if self.mode == LAW else self.own_data or self.example.origin()

    @property
    def placeholders(self) -> dict[str, float]:
        """Stand-ins, scaled to the user's data, for the parameters that they have not set."""
        data, costs = self.own_data, self.own_costs
        scaled = self.family.placeholders(typical_value(data.sample)) if data else {}
        if costs:
            scaled |= {"replacement_cost": 10 * typical_value(costs.sample)}
        stand_ins = {name: rounded(value, 2) for name, value in scaled.items()} | self.settings.placeholders
        return {name: value for name, value in stand_ins.items() if name not in self.settings.values}

    @property
    def values(self) -> dict[str, float]:
        return self.example.model().values() | self.placeholders | self.settings.values

    @property
    def options(self) -> dict[str, Any]:
        return {item.name: item.default for item in self.family.options()} | self.settings.options

    @property
    def units(self) -> Units:
        units = self.example.units
        if self.own_data:
            units = _units_of(self.upload)
        if self.own_costs and (reading := self.cost_upload.good.reading) and reading.currency:
            units = dataclasses.replace(units, currency=reading.currency)
        return dataclasses.replace(units, **self.settings.units)

    @property
    def estimator(self) -> str:
        return self.settings.estimator or default_estimator(self.family, self.options)

    @property
    def _example_cost_form(self) -> str | None:
        model = self.example.model()
        return (LEVELS if model.levels else PAST_COSTS) if isinstance(model, LimitByAge) else None

    @property
    def cost_form(self) -> str | None:
        return self.settings.cost_form or self._example_cost_form

    @property
    def levels(self) -> tuple[tuple[float, float], ...]:
        return self._from_examples("levels") if self.settings.levels is None else self.settings.levels

    def _from_examples(self, name: str) -> Any:
        """The chosen example's repair costs in that form, or else another example's."""
        examples = (self.example, *EXAMPLES[self.family.command].values())
        return next(filter(None, (getattr(example.model(), name) for example in examples)))

    def _repair_costs(self) -> tuple[dict[str, Any], tuple[str, ...]]:
        if self.cost_form is None:
            return {}, ()
        if data := self.own_costs:
            return {"costs": data.sample}, cost_notes_of(data) if self.cost_upload.good.file else self._saved_cost_notes
        if self.cost_form == LEVELS:
            return {"levels": self.levels}, (BORROWED_COSTS,) * bool(self.own_data and self.settings.levels is None)
        return {"costs": self._from_examples("costs")}, (BORROWED_COSTS,) * bool(
            self.own_data or self._example_cost_form == LEVELS
        )

    def scenario(self) -> Scenario:
        """Raises InputError if the settings make no model."""
        settings, origin = self.settings, self.origin
        costs, cost_notes = self._repair_costs()
        model = self.family(**self.values, **self.options, **costs)
        groups = origin.groups.names if isinstance(origin, Dataset) and origin.groups else ()
        by_group = {name: settings.group_parameters[name] for name in groups if name in settings.group_parameters}
        present = settings.present if len(settings.present) == len(self.family.present_settings) else {}
        return Scenario(
            model, origin, self.estimator, self.units, by_group, tuple(self.placeholders), dict(present), cost_notes
        )

    def load(self, scenario: Scenario) -> None:
        model = scenario.model
        settings = Settings(
            {name: value for name, value in model.values().items() if name not in scenario.placeholders},
            {item.name: getattr(model, item.name) for item in model.options()},
            dataclasses.asdict(scenario.units),
            scenario.estimator if scenario.data else None,
            dict(scenario.present),
            {name: dict(own) for name, own in scenario.group_parameters.items()},
            placeholders={name: value for name, value in model.values().items() if name in scenario.placeholders},
        )
        if isinstance(model, LimitByAge):
            settings.cost_form, settings.levels = (LEVELS, model.levels) if model.levels else (PAST_COSTS, None)
            if model.costs:
                self.cost_upload.adopt(Attempt(data=Dataset(model.costs, "the scenario", "costs")))
                self._saved_cost_notes = scenario.cost_notes
        if isinstance(scenario.origin, Law):
            self.law, self._for_examples = scenario.origin, settings
        else:
            self.upload.adopt(Attempt(data=scenario.origin))
            self._for_upload, self._layout = settings, scenario.origin
        self.choose_mode(UPLOAD if scenario.data else LAW)


def _rounded_law(law: Law) -> Law:
    values: dict[str, Any] = {name: rounded(value, 3) for name, value in law.values().items()}
    return dataclasses.replace(law, **values)


def _units_of(upload: Upload) -> Units:
    """The example's units must not pass for the user's."""
    stated = stated_units(upload.good.reading, upload.kind) if upload.good.reading else Units()
    return Units(stated.currency or "$", "day" if upload.kind == "cost" else stated.time)


def page_state(family: type[Model[Any]]) -> PageState:
    states: dict[str, PageState] = st.session_state.setdefault("pages", {})
    if family.command not in states:
        states[family.command] = PageState(family, next(iter(EXAMPLES[family.command])), Upload(family.data_kind))
    return states[family.command]
