"""What one browser has chosen on one model's page. It lives in the session, so browsers never share it."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from core.analysis.groups import group_names
from core.data.dataset import Dataset
from core.laws import LAWS, Law, typical_value
from core.models import Model
from core.models.inputs import Input
from core.parameters import PairValues
from core.samples import EXAMPLES, Example
from core.scenario.scenario import Scenario
from core.sentences import Caution
from core.units import Units, rounded

from .upload import NO_FILE, Attempt, Upload

EXAMPLE, UPLOAD, LAW = MODES = "Example", "Upload", "Law"
TYPED, FROM_FILE = FORMS = "Levels", "A file"


@dataclass
class Settings:
    """Only what the user has set. The rest comes from the example, or is a placeholder."""

    values: dict[str, float] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    estimator: str | None = None
    present: dict[str, float] = field(default_factory=dict)
    group_parameters: dict[str, dict[str, float]] = field(default_factory=dict)
    forms: dict[str, str] = field(default_factory=dict)  # for each further input, one of FORMS
    stated: dict[str, PairValues] = field(default_factory=dict)  # and its levels
    asked: dict[str, Any] = field(default_factory=dict)
    placeholders: dict[str, float] = field(default_factory=dict)  # as a saved scenario had them


@dataclass
class PageState:
    family: type[Model[Any]]
    example_key: str
    upload: Upload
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

    def __post_init__(self) -> None:
        self.others = {item.name: Upload(item.kind) for item in self.family.inputs}

    def key(self, name: str) -> str:
        return f"{self.family.command}:{name}"

    @property
    def example(self) -> Example:
        return EXAMPLES[self.family.command][self.example_key]

    @property
    def own_data(self) -> Dataset | None:
        return self.upload.data if self.mode == UPLOAD else None

    @property
    def own_others(self) -> dict[str, Dataset]:
        from_file = (item.name for item in self.family.inputs if self.form(item) == FROM_FILE)
        return {name: data for name in from_file if (data := self.others[name].data)}

    @property
    def settings(self) -> Settings:
        if self.own_data is None:
            return self._for_examples
        if self._for_upload is None:
            kept = {
                name: dict(getattr(self._for_examples, name))
                for name in ("values", "options", "units", "forms", "stated")
            }
            self._for_upload = dataclasses.replace(Settings(), **kept)  # type: ignore[arg-type]
        return self._for_upload

    def follow_upload(self) -> None:
        """Brings the settings and the upload into line, whichever of them has changed."""
        for other in self.others.values():
            other.follow(self.upload.good if self.own_data else NO_FILE)
        if self.mode != UPLOAD:
            return
        good, settings = self.upload.good, self.settings
        layout = (good.table.columns, good.selection.column) if good.table else good.data
        if layout != self._layout:
            # What suited other data must not pass for a choice about these.
            self._layout, settings.estimator = layout, None
            settings.placeholders.clear()
            stated = good.reading.units(self.upload.kind) if good.reading else Units()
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
        data = self.own_data
        scaled = self.family.placeholders(typical_value(data.sample)) if data else {}
        for name, other in self.own_others.items():
            scaled |= self.family.placeholders_for(name, typical_value(other.sample))
        stand_ins = {name: rounded(value, 2) for name, value in scaled.items()} | self.settings.placeholders
        return {name: value for name, value in stand_ins.items() if name not in self.settings.values}

    @property
    def values(self) -> dict[str, float]:
        defaults = {item.name: item.default for item in self.family.parameters() if item.default is not None}
        return defaults | self.example.model.values() | self.placeholders | self.settings.values

    @property
    def options(self) -> dict[str, Any]:
        return {item.name: item.default for item in self.family.options()} | self.settings.options

    @property
    def units(self) -> Units:
        units = self.example.units
        if self.own_data:
            units = _units_of(self.upload)
        for name in self.own_others:
            if (reading := self.others[name].good.reading) and reading.currency:
                units = dataclasses.replace(units, currency=reading.currency)
        return dataclasses.replace(units, **self.settings.units)

    @property
    def estimator(self) -> str:
        return self.settings.estimator or self.family.default_estimator(self.options)

    def form(self, item: Input) -> str:
        return self.settings.forms.get(item.name) or (FROM_FILE if getattr(self.example.model, item.name) else TYPED)

    def stated(self, item: Input) -> PairValues:
        return self.settings.stated.get(item.name, self._from_examples(item.stated.name))

    def _from_examples(self, name: str) -> Any:
        """The chosen example's input in that form, or else another example's."""
        examples = (self.example, *EXAMPLES[self.family.command].values())
        return next(filter(None, (getattr(example.model, name) for example in examples)))

    def scenario(self) -> Scenario:
        """Raises InputError if the settings make no model."""
        settings, others = self.settings, self.own_others
        inputs: dict[str, Any] = {}
        borrowed = []
        for item in self.family.inputs:
            if self.form(item) == TYPED:
                inputs[item.stated.name], own = self.stated(item), item.name in settings.stated
            else:
                own = item.name in others
                inputs[item.name] = others[item.name].sample if own else self._from_examples(item.name)
            if self.own_data and not own:
                borrowed.append(Caution(f"The {item.label.lower()} are still the example's: enter or upload your own."))
        present = settings.present if len(settings.present) == len(self.family.present_settings) else {}
        names = group_names(self.origin if isinstance(self.origin, Dataset) else None, others)
        by_group = {name: dict(settings.group_parameters[name]) for name in names if name in settings.group_parameters}
        inputs |= self.values | self.options
        model, unset = self.family(**inputs), tuple(self.placeholders)
        asked = dict(settings.asked)
        return Scenario(
            model,
            self.origin,
            self.estimator,
            self.units,
            by_group,
            unset,
            dict(present),
            others,
            asked,
            tuple(borrowed),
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
            asked=dict(scenario.asked),
            placeholders={name: value for name, value in model.values().items() if name in scenario.placeholders},
        )
        for item in model.inputs:
            settings.forms[item.name] = FROM_FILE if item.name in scenario.others else TYPED
            if item.name in scenario.others:
                self.others[item.name].adopt(Attempt(data=scenario.others[item.name]))
            else:
                settings.stated[item.name] = getattr(model, item.stated.name)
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
    stated = upload.good.reading.units(upload.kind) if upload.good.reading else Units()
    return Units(stated.currency or "$", "day" if upload.kind == "cost" else stated.time)


def page_state(family: type[Model[Any]]) -> PageState:
    states: dict[str, PageState] = st.session_state.setdefault("pages", {})
    if family.command not in states:
        states[family.command] = PageState(family, next(iter(EXAMPLES[family.command])), Upload(family.data_kind))
    return states[family.command]
