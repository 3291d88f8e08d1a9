"""What one tab has chosen on a page that reads data: an example or an upload, and the settings that go with each."""

import copy
import dataclasses
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Self

from core.data.dataset import Dataset
from core.intake import AmbiguityError
from core.laws import Law
from core.parameters import Option, Pairs, PairValues, Parameter
from core.samples import Example
from core.units import Unit, Units

from ..uploads.upload import Attempt, Upload

EXAMPLE, UPLOAD, LAW = MODES = "Example", "Upload", "Distribution"
_TIMED = (Unit.TIME, Unit.MONEY_PER_TIME)
_ANY_COLUMN = "a link's settings are meant for whichever file comes next"
_NOT_TYPED = ("units", "forms", "placeholders")  # of the settings: a file or the page may fill these in
_GROUP_LABELS = {
    "present": "present policy",
    "ranges": "ranges",
    "at": "conditions",
    "group_parameters": "figures by group",
}

# What was entered, by whether it is for the user's records, the field of `Settings`, and its name there.
Entries = dict[tuple[bool, str, str], Any]


@dataclass
class Settings:
    """What the user has set for one set of data. The rest comes from the example or the file, or is a placeholder."""

    values: dict[str, float] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    forms: dict[str, str] = field(default_factory=dict)  # for each further input, where it comes from
    stated: dict[str, PairValues] = field(default_factory=dict)  # and its levels
    estimator: str | None = None
    at: dict[str, float | str] = field(default_factory=dict)  # operating conditions, by column
    present: dict[str, float] = field(default_factory=dict)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)  # for figures known only roughly
    group_parameters: dict[str, dict[str, float]] = field(default_factory=dict)
    asked: dict[str, Any] = field(default_factory=dict)  # None where the example's question was cleared
    placeholders: dict[str, float] = field(default_factory=dict)  # as a saved scenario had them
    column: str | None = None  # of the data that all this was set for


@dataclass
class DataState:
    """One tab's choices on one page: the example or the upload, and the settings for each set of data."""

    address: str
    examples: Mapping[str, Example]
    upload: Upload
    questions: tuple[Parameter | Option | Pairs, ...] = ()
    others: dict[str, Upload] = field(default_factory=dict)  # for further inputs
    chosen_example: str | None = None
    mode: str = EXAMPLE
    group: str | None = None  # the one whose own answer is shown
    notice: str | None = None  # said once
    revision: int = 0  # rises when editable tables must start afresh
    # Each set of records has settings of its own, so its prices reach no other, and an example loses nothing.
    _for_examples: Settings = field(default_factory=Settings)
    _for_records: dict[str, Settings] = field(default_factory=dict)  # by their series
    _from_links: Entries = field(default_factory=dict)  # so that these do not pass for the user's typing
    _replaced: "DataState | None" = None  # the page as it was before a link replaced figures that the user had typed

    def copy(self) -> Self:
        """An independent copy, for another tab. The files are shared, since nothing changes them."""
        twin = copy.copy(self)
        twin.upload = copy.copy(self.upload)
        twin.others = {name: copy.copy(other) for name, other in self.others.items()}
        twin._for_examples, twin._for_records = copy.deepcopy((self._for_examples, self._for_records))
        return twin

    def key(self, name: str) -> str:
        """The name of a widget on this page, which no other page's widget has."""
        return f"{self.address}:{name}"

    @property
    def uploads(self) -> tuple[Upload, ...]:
        return self.upload, *self.others.values()

    @property
    def example_key(self) -> str:
        return self.chosen_example or next(iter(self.examples))

    @property
    def example(self) -> Example:
        return self.examples[self.example_key]

    @property
    def own_data(self) -> Dataset | None:
        """The user's data, if the page is showing them."""
        return self.upload.data if self.mode == UPLOAD else None

    @property
    def origin(self) -> Dataset | Law:
        """What the page's answer is drawn from: the user's data, or else the example."""
        return self.own_data or self.example.origin()

    @property
    def active_uploads(self) -> dict[str, Upload]:
        """The uploads that the answer rests on, by the names of their widgets."""
        return {"upload": self.upload} if self.mode == UPLOAD else {}

    @property
    def is_waiting(self) -> bool:
        """Whether a file is missing or a question about one is open, so that any answer would be for other data."""
        return any(upload.is_waiting for upload in self.active_uploads.values())

    @property
    def on_own_file(self) -> bool:
        """Whether the page is set to the user's file, even if that is still missing or cannot be read."""
        return self.mode == UPLOAD and (bool(self.upload.latest.token) or self.upload.awaited is not None)

    @property
    def settings(self) -> Settings:
        """The settings for the data on show: one set for the examples, and one for each series of exports."""
        if not self.on_own_file:
            return self._for_examples
        series = self.upload.held.series
        if series not in self._for_records:
            self._for_records[series] = Settings() if self._for_records else self._first_upload_settings()
        return self._for_records[series]

    def _first_upload_settings(self) -> Settings:
        return Settings(units=dict(self._for_examples.units))

    def open_on(self, records: Attempt) -> None:
        """Takes over the session's current `records` if they are newer than this page's upload.

        The page then shows the records if they suit it, and otherwise an example.
        """
        if records.stamp <= max(self.upload.latest.stamp, self.upload.good.stamp):
            return
        if not self.examples:  # Start, which reads them as whatever they are
            self.upload.kind = "history" if records.is_history else records.selection.kind
        shown_before = self.upload.good if self.own_data else None
        self.upload.awaited, self.upload.awaits_register = None, False
        self.upload.take(records)
        if not self.examples or self._suits(records):
            self._for_records.setdefault(records.series, Settings())
            self.choose_mode(UPLOAD)
        else:
            self.upload.adopt(Attempt(stamp=records.stamp))
            self.choose_mode(EXAMPLE)
            if shown_before and shown_before.series != records.series:
                self.notice = (
                    f"This page cannot use {records.name}, so it shows an example. "
                    f"To return to {shown_before.name} and its figures, go to Start."
                )

    def _suits(self, records: Attempt) -> bool:
        """Whether this page should open on the records, once it has read them as its own kind of data.

        Values given or headed as costs do not pass for lifetimes, nor a list of lives for one unit's history.
        """
        own, kind, given_as = self.upload.latest, self.upload.kind, records.selection.kind
        if kind == "history":
            return records.is_history or bool(own.is_history and own.data and own.selection.asset_column)
        if kind and given_as != kind and not records.is_history:
            if own.is_headed_as_another_kind:
                return False
            if given_as:
                return bool(own.data and records.data and own.data.column != records.data.column)
        return bool(own.data) or (isinstance(own.error, AmbiguityError) and own.error.is_choice)

    def follow_upload(self) -> None:
        """Syncs settings and upload: drops settings that suited another data column, and passes on the time unit.

        The upload is read again if the time unit or the page's other files have changed.
        """
        if not self.on_own_file:
            return
        good, settings = self.upload.good, self.settings
        if good.data and not good.earlier and good.data.column != settings.column:
            if settings.column != _ANY_COLUMN:
                self._drop_what_suited_other_data()
            settings.column = good.data.column
        followers = (other.latest.table for name, other in self.active_uploads.items() if name != "upload")
        self.upload.follow(settings.units.get("time") or None, followers=tuple(filter(None, followers)))

    def _drop_what_suited_other_data(self) -> None:
        """Clears the estimator, the placeholders and a contradicted time unit, once another column is being read."""
        settings, stated = self.settings, self.upload.good.units(self.upload.kind)
        settings.estimator = None
        settings.placeholders.clear()
        is_convertible = stated.per_year and self.units.per_year
        if stated.time and stated.one_time != self.units.one_time and not is_convertible:
            settings.units.pop("time", None)

    def _entries(self) -> Entries:
        """Every figure that is set, for the examples and for the records that the page holds."""
        for_records = self._for_records.get(self.upload.held.series, Settings())
        entries: Entries = {}
        for is_own, settings in ((False, self._for_examples), (True, for_records)):
            for group, values in vars(settings).items():
                if isinstance(values, dict) and group not in _NOT_TYPED:
                    entries |= {(is_own, group, name): value for name, value in values.items() if value is not None}
        return copy.deepcopy(entries)

    def _typed(self) -> Entries:
        return _not_in(self._entries(), self._from_links)

    @contextmanager
    def keeping_typed_figures(self) -> Iterator[None]:
        """If the block replaces figures that the user had typed, `bring_figures_back` can undo it."""
        before = self.copy()
        before._replaced = None
        yield
        if _not_in(before._typed(), self._entries()):
            self._replaced = before

    @contextmanager
    def following_link(self) -> Iterator[None]:
        """Wraps the block that applies a link, and marks the figures that it sets as not typed by the user.

        Typed figures that it replaces can be restored by `bring_figures_back`.
        """
        typed = self._typed()
        with self.keeping_typed_figures():
            yield
        self._from_links = _not_in(self._entries(), typed)

    @property
    def replaced_figures(self) -> list[str]:
        """The labels of the figures that `bring_figures_back` would restore."""
        if self._replaced is None:
            return []
        labels = {item.name: item.label.lower() for item in self.declared if not isinstance(item, Pairs)}
        lost = _not_in(self._replaced._typed(), self._entries())
        named = (_GROUP_LABELS.get(group) or labels.get(name, name.replace("_", " ")) for _, group, name in lost)
        return list(dict.fromkeys(named))

    def bring_figures_back(self) -> None:
        """Returns to the page as it was before the link, with its file and its reading."""
        earlier, revision = self._replaced, self.revision
        if earlier is None:
            return
        with self.keeping_typed_figures():
            vars(self).update(vars(earlier.copy()))
        self.revision = revision + 1
        if self.upload.data:
            self.upload.adopt(self.upload.good.revised())  # so that other pages follow

    def forget_replaced(self) -> None:
        """Accepts the link's figures, and stops offering the earlier ones."""
        self._replaced = None

    def choose_example(self, key: str) -> None:
        """Shows this example, at its own figures."""
        self.chosen_example, self._for_examples, self.group = key, Settings(), None
        self.revision += 1

    def start_afresh(self) -> None:
        """Clears the settings of the upload, before a link's settings are applied to it."""
        self._for_records[self.upload.held.series] = Settings(column=_ANY_COLUMN)

    def reset(self) -> None:
        """Returns to the example's figures, or to placeholders. The user's records keep their reading and units."""
        if self.on_own_file:
            kept = Settings(units=self.settings.units, column=self.settings.column)
            self._for_records[self.upload.held.series] = kept
            self.revision += 1
        else:
            self.choose_example(self.example_key)

    def choose_mode(self, mode: str) -> None:
        self.mode, self.group = mode, None
        self.revision += 1

    @property
    def units(self) -> Units:
        """The currency and the time unit: the user's choice, or else those of the file or the example on show."""
        if not self.on_own_file:
            units = self.example.units
        else:
            stated = self.upload.good.units(self.upload.kind)
            units = Units(stated.currency or "$", stated.time or ("day" if self.upload.kind == "cost" else ""))
        for upload in self.active_uploads.values():
            if upload.good.reading and upload.good.reading.currency:
                units = dataclasses.replace(units, currency=upload.good.reading.currency)
        return dataclasses.replace(units, **self.settings.units)

    @property
    def declared(self) -> tuple[Parameter | Option | Pairs, ...]:
        """The declarations of everything that can be entered on the page."""
        return self.questions

    @property
    def entered_times(self) -> str:
        """The comma-separated labels of the parameters that the user has entered and that depend on the time unit."""
        entered = {**self.settings.values, **self.settings.asked}
        timed = (item for item in self.declared if isinstance(item, Parameter) and item.unit in _TIMED)
        return ", ".join(item.label.lower() for item in timed if entered.get(item.name))

    @property
    def asked(self) -> dict[str, Any]:
        """The answered questions, such as an age and a quote, by name."""
        asked = {**({} if self.on_own_file else self.example.asked), **self.settings.asked}
        return {item.name: asked[item.name] for item in self.questions if asked.get(item.name) not in (None, "", ())}


def _not_in(entries: Entries, others: Entries) -> Entries:
    """The entries that `others` lacks, or has with another value."""
    return {key: value for key, value in entries.items() if others.get(key) != value}
