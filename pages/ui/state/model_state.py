"""What one tab has chosen on a model's page, and the scenario that it makes."""

import copy
import dataclasses
from dataclasses import dataclass
from typing import Any, Self

from core.advice import advised_estimator
from core.analysis.groups import group_names
from core.data.dataset import Dataset
from core.data.history import History
from core.errors import InputError
from core.intake import Selection
from core.laws import LAWS, Law, Sample, typical_value
from core.laws.structured import is_structured
from core.models import Model
from core.models.shared.sources import Input, inputs_from_history
from core.parameters import Option, Pairs, PairValues, Parameter
from core.samples import EXAMPLES
from core.scenario.scenario import Scenario, obstacle
from core.units import Unit, rounded

from ..uploads.upload import NO_FILE, Attempt, Upload, new_token
from .data_state import LAW, UPLOAD, DataState, Settings

FROM_HISTORY, TYPED, FROM_FILE = "The history", "Levels", "A file"


@dataclass(kw_only=True)
class PageState(DataState):
    family: type[Model[Any]]
    law: Law | None = None
    pinned: Scenario | None = None
    earlier: Scenario | None = None  # as last shown on the export before this one
    _shown: tuple[str, str, Scenario] | None = None  # the records' series and token, and their scenario

    @classmethod
    def of(cls, family: type[Model[Any]]) -> Self:
        others = {item.name: Upload(item.kind) for item in family.inputs}
        examples, upload = EXAMPLES[family.command], Upload(family.data_kind, prefers_history=family.prefers_history)
        return cls(family.command, examples, upload, family.questions, others, family=family)

    def _first_upload_settings(self) -> Settings:
        """The settings for the user's first upload: those made on the example, less values that the history gives."""
        before = copy.deepcopy(self._for_examples)
        supplied = self.family.supplied_by(self.history, {})
        values = {name: value for name, value in before.values.items() if name not in supplied}
        return Settings(values, before.options, before.units, before.forms, before.stated)

    @property
    def declared(self) -> tuple[Parameter | Option | Pairs, ...]:
        return *self.family.parameters(), *self.questions

    def _drop_what_suited_other_data(self) -> None:
        super()._drop_what_suited_other_data()
        # A fleet is planned in years, and so are the examples, whose figures may have carried over.
        good = self.upload.good
        if self.family.data_kind == "history" and good.table and good.selection.date_column:
            self.settings.units.setdefault("time", "years")

    @property
    def active_uploads(self) -> dict[str, Upload]:
        from_file = (item.name for item in self.family.inputs if self.form(item) == FROM_FILE)
        return super().active_uploads | {name: self.others[name] for name in from_file}

    @property
    def own_others(self) -> dict[str, Dataset]:
        return {
            name: upload.data for name, upload in self.active_uploads.items() if name in self.others and upload.data
        }

    def follow_upload(self) -> None:
        super().follow_upload()
        for other in self.others.values():
            other.follow(None, self.upload.good if self.own_data else NO_FILE)

    def _suits(self, records: Attempt) -> bool:
        own = self.upload.latest
        return super()._suits(records) and obstacle(self.family, own.data or own.error) is None

    def note_shown(self, scenario: Scenario) -> None:
        """Remembers the scenario on show, and keeps the previous one as `earlier` when a newer export arrives."""
        good = self.upload.good
        series, token, last = self._shown or ("", "", scenario)
        if token != good.token:
            self.earlier = last if series == good.series and not last.unset else None
        self._shown = good.series, good.token, scenario

    def take_fit(self, attempt: Attempt, law: str | None) -> None:
        self.upload.adopt(attempt)
        self.choose_mode(UPLOAD)
        self.settings.units.pop("time", None)
        self.follow_upload()
        self.settings.estimator = law

    def choose_example(self, key: str) -> None:
        super().choose_example(key)
        self.law = None

    def choose_family(self, name: str) -> None:
        self.law = _rounded_law(LAWS[name].with_mean(typical_value(self.current_law)))

    @property
    def current_law(self) -> Law:
        origin = self.law or self.example.origin()
        if isinstance(origin, Law):
            return origin
        family = LAWS["lognormal" if self.family.data_kind in ("cost", "duration") else "weibull"]
        return _rounded_law(family.with_mean(typical_value(origin.sample)))

    @property
    def origin(self) -> Dataset | Law:
        return self.current_law if self.mode == LAW else super().origin

    @property
    def history(self) -> History | None:
        origin = self.upload.data if self.on_own_file else self.origin
        return origin.history if isinstance(origin, Dataset) else None

    @property
    def _shape(self) -> Model[Any]:
        """The example's model with the page's options, for looking up properties that depend only on the options."""
        return dataclasses.replace(self.example.model, **self.options)

    @property
    def in_history(self) -> dict[str, float]:
        """The parameters that the history could supply."""
        try:
            return self.family.supplied_by(self.history, self.options)
        except InputError:  # the answer says what the history lacks
            return {}

    @property
    def supplied(self) -> dict[str, float]:
        """The parameters that come from the history, since neither the user nor the example sets them."""
        example = () if self.on_own_file else self.example.model.values().keys() - self.example.model.from_data
        return {name: value for name, value in self.in_history.items() if name not in (*example, *self.settings.values)}

    @property
    def placeholders(self) -> dict[str, float]:
        """Stand-ins, scaled to the user's data, for the parameters that they must still set."""
        scaled: dict[str, float] = {}
        if self.own_data and not self.is_waiting:
            scaled = self.family.placeholders(typical_value(self.own_data.view(self._shape.view).sample))
        bills = inputs_from_history(
            (dataclasses.replace(item, own_reading=False) for item in self.family.inputs), self.own_data
        )
        for name, other in (bills | self.own_others).items():
            scaled |= self.family.placeholders_for(name, typical_value(other.sample))
        stand_ins = {name: rounded(value, 2) for name, value in scaled.items()} | self.settings.placeholders
        required = {item.name for item in self.family.parameters() if item.required}
        unset = required - {*self.settings.values, *self.supplied}
        return {name: value for name, value in stand_ins.items() if name in unset}

    @property
    def values(self) -> dict[str, float]:
        """The value of each model parameter by name, without the optional ones that are unset.

        The user's entries come first, then placeholders, values from the history, and the example's values or the
        defaults.
        """
        values = self.example.model.values()
        for item in self.family.parameters():
            if self.on_own_file and not item.required:
                values.pop(item.name, None)
            if item.default is not None:
                values.setdefault(item.name, item.default)
        return values | self.supplied | self.placeholders | self.settings.values

    @property
    def options(self) -> dict[str, Any]:
        start = {
            item.name: item.default if self.on_own_file else getattr(self.example.model, item.name)
            for item in self.family.options()
        }
        chosen = start | self.settings.options
        for item in self.family.options():
            if item.from_history and chosen[item.name] not in self.offered(item):
                chosen[item.name] = item.default
        return chosen

    def offered(self, item: Option) -> tuple[str, ...]:
        """The texts that the history offers for an option, such as its kinds of job."""
        return item.from_history(self.history) if item.from_history and self.history else ()

    def choose_from_history(self, name: str, text: str | None) -> None:
        """Sets the option `name` to `text`, one of the history's own values, such as a kind of job.

        Where this changes a figure that the history supplies, any value typed for that figure is dropped.
        """
        before = self.in_history
        self.settings.options[name] = text or ""
        for supplied, value in self.in_history.items():
            if before.get(supplied) != value:
                self.settings.values.pop(supplied, None)

    @property
    def sample(self) -> Sample | None:
        """The data as this model reads them. None for a stated distribution, or for data that it cannot read."""
        try:
            return self.origin.view(self._shape.view).sample if isinstance(self.origin, Dataset) else None
        except InputError:
            return None

    @property
    def has_choice_of_estimator(self) -> bool:
        """Whether an estimator can be chosen: not for data with failure modes or conditions, which have one fit."""
        return self.sample is None or not is_structured(self.sample)

    @property
    def at(self) -> dict[str, float | str]:
        """The chosen conditions, without those of columns that are no longer read as conditions."""
        columns = self.sample.conditions if self.sample else {}
        return {name: value for name, value in self.settings.at.items() if name in columns}

    @property
    def estimator(self) -> str | None:
        """The name of the estimator that the user or the example chose, or None for the recommended one."""
        if not self.has_choice_of_estimator:
            return None
        if self.settings.estimator or self.own_data or self.mode == LAW:
            return self.settings.estimator
        return self.example.estimator

    @property
    def recommended_estimator(self) -> str:
        assert isinstance(self.origin, Dataset)
        return advised_estimator(self._shape, self.origin.view(self._shape.view).sample)

    def forms(self) -> tuple[str, ...]:
        has_bills = self.history is not None and self.history.cost is not None
        return (FROM_HISTORY, TYPED, FROM_FILE) if has_bills else (TYPED, FROM_FILE)

    def form(self, item: Input) -> str:
        forms, chosen = self.forms(), self.settings.forms.get(item.name)
        if chosen in forms:
            return chosen
        return FROM_FILE if FROM_HISTORY not in forms and getattr(self.example.model, item.name) else forms[0]

    def stated(self, item: Input) -> PairValues:
        return self.settings.stated.get(item.name, self._from_examples(item.stated.name) or ())

    def _from_examples(self, name: str) -> Any:
        """The model field `name` from the chosen example, or else from the first example that has it, or None."""
        examples = (self.example, *self.examples.values())
        return next(filter(None, (getattr(example.model, name) for example in examples)), None)

    def scenario(self) -> Scenario:
        """The scenario built from the page's data and settings. Raises InputError if they make no valid model."""
        settings, origin = self.settings, self.origin
        data = origin if isinstance(origin, Dataset) else None
        from_history = (item for item in self.family.inputs if self.form(item) == FROM_HISTORY)
        others = self.own_others | inputs_from_history(from_history, data)
        fields, borrowed = self._inputs(others)
        fields |= self.values | self.options | {"from_data": tuple(self.supplied)}
        groups = (name for name in group_names(data, others) if name in settings.group_parameters)
        complete = all(item.name in settings.present for item in self.family.present_settings if item.required)
        return Scenario(
            self.family(**fields),
            origin,
            self.estimator,
            self.units,
            {name: dict(settings.group_parameters[name]) for name in groups},
            tuple(self.placeholders),
            dict(settings.present) if complete else {},
            others,
            self.asked,
            borrowed,
            self.upload.good.recipe if self.own_data else None,
            ranges=dict(settings.ranges),
            group_on_show=self.group,
            at=self.at,
        )

    def _inputs(self, others: dict[str, Dataset]) -> tuple[dict[str, Any], tuple[str, ...]]:
        """The model's fields for its further inputs, and a caution for each that is still an example's."""
        fields: dict[str, Any] = {name: other.sample for name, other in others.items()}
        borrowed = []
        for item in self.family.inputs:
            form = self.form(item)
            if form == TYPED:
                fields[item.stated.name] = self.stated(item)
            elif form == FROM_FILE:
                fields.setdefault(item.name, self._from_examples(item.name))
            own = item.name in (self.settings.stated if form == TYPED else others)
            if self.own_data and form != FROM_HISTORY and not own:
                borrowed.append(f"The {item.label.lower()} are still the example's: enter or upload your own.")
        return fields, tuple(borrowed)

    def load(self, scenario: Scenario) -> None:
        model = scenario.model
        values = model.values()
        # What followed from the file or the time unit goes on following it.
        plain: dict[str, Any] = {
            item.name: None for item in model.parameters() if item.optional and item.unit is Unit.TIME
        }
        derived = dataclasses.replace(model, **plain)
        if derived.in_units(scenario.units, scenario.data.history if scenario.data else None) == model:
            values = derived.values()
        settings = Settings(
            {name: value for name, value in values.items() if name not in (*scenario.placeholders, *model.from_data)},
            model.chosen_options(),
            dataclasses.asdict(scenario.units),
            estimator=scenario.estimator if scenario.data else None,
            at=dict(scenario.at),
            present=dict(scenario.present),
            ranges=dict(scenario.ranges),
            group_parameters={name: dict(own) for name, own in scenario.group_parameters.items()},
            asked={item.name: scenario.asked.get(item.name) for item in model.questions},
            placeholders={name: value for name, value in values.items() if name in scenario.placeholders},
        )
        for item in model.inputs:
            other, stated = scenario.others.get(item.name), getattr(model, item.stated.name)
            if stated:
                settings.forms[item.name], settings.stated[item.name] = TYPED, stated
            elif other and not other.history:
                settings.forms[item.name] = FROM_FILE
                self.others[item.name].take(Attempt(new_token(), data=other))
        if isinstance(scenario.origin, Law):
            self.law, self._for_examples = scenario.origin, settings
        else:
            selection = scenario.recipe.selection if scenario.recipe else Selection()
            selection = dataclasses.replace(selection, kind=self.upload.kind)
            self.upload.take(Attempt(new_token(), selection=selection, data=scenario.origin, saved=scenario))
            self._for_records[self.upload.held.series] = dataclasses.replace(settings, column=scenario.origin.column)
        self.choose_mode(UPLOAD if scenario.data else LAW)
        self.group = scenario.group_on_show


def _rounded_law(law: Law) -> Law:
    values: dict[str, Any] = {name: rounded(value, 3) for name, value in law.values().items()}
    return dataclasses.replace(law, **values)
