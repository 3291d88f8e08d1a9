"""A page's address as its settings, under the names of the command's flags, so that a link reproduces a view.

A model's parameters, options, questions and inputs follow from their declarations. Any other setting that maps names
to values needs one entry in `_NAMED_SETTINGS`.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import streamlit as st

from core.analysis.robustness import parse_ranges
from core.errors import InputError
from core.laws.families import parse_law
from core.parameters import Option, Pairs, PairValues, Parameter
from core.scenario.scenario import estimators_of

from ..state.data_state import EXAMPLE, LAW, UPLOAD, DataState, Settings
from ..state.model_state import FROM_FILE, TYPED, PageState
from .session import find_upload, keep_uploads
from .upload_links import Finder, Query, apply_upload_query, as_text, upload_query

_BY_GROUP = "group_parameter"
_MOST_BY_GROUP = 100  # more would make an address too long for some servers
_LEFT_OUT = "too-many"  # stands in for the figures by group when there are more


class _NamedSetting(NamedTuple):
    """A dictionary in `Settings`, which a link repeats as NAME=VALUE. A value of two numbers is FIRST:SECOND."""

    field: str
    parse: Callable[[list[str]], dict[str, Any]]


def _parse_texts(entries: list[str]) -> dict[str, str]:
    if not all("=" in entry for entry in entries):
        raise InputError("Write it as NAME=VALUE.")
    return {name: value for name, _, value in (entry.partition("=") for entry in entries)}


_NAMED_SETTINGS = {"range": _NamedSetting("ranges", parse_ranges), "at": _NamedSetting("at", _parse_texts)}


def read_link(state: DataState) -> None:
    """Applies the page's address to its state, on arrival only. While the user stays, the state sets the address."""
    if st.session_state.get("arrived"):
        query = {name: texts for name, texts in _address().items() if name != "tab"}
        if query and query != to_query(state):
            state.notice = " ".join(apply_query(state, query, find_upload)) or state.notice
    state.follow_upload()
    keep_uploads(state)


def write_link(state: DataState, tab: str | None = None) -> None:
    """Brings the page's address up to date with its state and its open tab."""
    query: dict[str, Any] = to_query(state)
    if tab:
        query["tab"] = [tab]
    if query != _address():
        st.query_params.from_dict(query)


def _address() -> Query:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def to_query(state: DataState) -> Query:
    """The query that reproduces the page's view. It is empty for a page that is as it opened."""
    is_untouched = state.example_key == next(iter(state.examples)) and state.settings == Settings()
    if is_untouched and state.mode != LAW and not state.on_own_file and not state.group:
        return {}
    query = {"example": [state.example_key], "currency": [state.units.currency]}
    # A unit that the file supplies is left out: in a link it would ask for a conversion.
    if "time" in state.settings.units or not state.on_own_file:
        query["time_unit"] = [state.units.time]
    if state.group:
        query["group"] = [state.group]
    if state.on_own_file:
        query |= upload_query(state.upload, "upload")
    query |= _questions_query(state)
    for flag, setting in _NAMED_SETTINGS.items():
        query[flag] = [f"{name}={_joined(value)}" for name, value in getattr(state.settings, setting.field).items()]
    if isinstance(state, PageState):
        query |= _model_query(state) | _inputs_query(state)
    return {name: texts for name, texts in query.items() if texts}


def _joined(value: Any) -> str:
    return ":".join(map(as_text, value)) if isinstance(value, tuple) else as_text(value)


def _pairs(item: Pairs, pairs: PairValues) -> list[str]:
    return [item.separator.join(map(as_text, pair)) for pair in pairs]


def _questions_query(state: DataState) -> Query:
    """The part of a link that holds the answers to the page's questions, such as an age or a quote.

    An example's question that the user has cleared is written as empty, or the link would bring it back.
    """
    query = {}
    for item in state.questions:
        value = state.asked.get(item.name, "")
        if isinstance(item, Pairs):
            query[item.flag] = _pairs(item, value)
        elif value != "" or item.name in state.example.asked:
            query[item.name] = [as_text(value)]
    return query


def _model_query(state: PageState) -> Query:
    settings, texts = state.settings, {}
    if state.mode == LAW:
        law = state.current_law
        texts["law"] = f"{law.name}:" + ",".join(f"{name}={as_text(value)}" for name, value in law.values().items())
    values = settings.values if state.on_own_file else state.values
    derived = (*state.placeholders, *state.supplied)
    texts |= {name: as_text(value) for name, value in values.items() if name not in derived}
    texts |= {name: as_text(choice) for name, choice in settings.options.items()}
    texts |= {f"present_{name}": as_text(value) for name, value in settings.present.items()}
    if settings.estimator:
        texts["estimator"] = settings.estimator
    query = {name: [text] for name, text in texts.items()}
    by_group = [
        f"{group}:{name}={as_text(value)}"
        for group, own in settings.group_parameters.items()
        for name, value in own.items()
    ]
    query[_BY_GROUP] = by_group if len(by_group) <= _MOST_BY_GROUP else [_LEFT_OUT]
    return query


def _inputs_query(state: PageState) -> Query:
    """The part of a link for a model's further inputs, such as repair costs: their typed levels, or their own file."""
    query: Query = {}
    for item in state.family.inputs:
        upload, form = state.others[item.name], state.form(item)
        if form == TYPED and (item.name in state.settings.stated or not state.on_own_file):
            query[item.stated.flag] = _pairs(item.stated, state.stated(item))
        elif form == FROM_FILE and (upload.latest.token or upload.awaited is not None):
            query |= upload_query(upload, item.name, f"{item.name}_")
        elif form == FROM_FILE:
            query[item.name] = ["example"]
    return query


def apply_query(state: DataState, query: Query, find: Finder = lambda token: None) -> list[str]:
    """Sets the page as the link says, and returns a complaint for each part of the link that is not valid.

    `find` looks up an uploaded file by its token. Figures that the user had typed, and that the link replaces, stay one
    click from coming back.
    """
    complaints: list[str] = []
    with state.following_link():
        with _ignored_if_invalid("file", complaints):
            _choose_data(state, query, find)
        if "upload" in query and _has_settings_for(state, query):
            _clear_settings(state, query)
        for name in sorted(query, key=lambda name: name != "example"):
            with _ignored_if_invalid(name, complaints):
                _apply_to_page(state, name, query[name])
                if isinstance(state, PageState):
                    _apply_to_model(state, name, query)
                    _apply_to_inputs(state, name, query, find)
    return complaints


@contextmanager
def _ignored_if_invalid(name: str, complaints: list[str]) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        cause = str(error) if isinstance(error, InputError) else "It is not a number."
        complaints.append(f"The link's {name[:40]} was ignored. {cause}")


def _choose_data(state: DataState, query: Query, find: Finder) -> None:
    if "upload" in query:
        state.choose_mode(UPLOAD)
        apply_upload_query(state.upload, query, "upload", find)
    else:
        state.choose_mode(EXAMPLE)
        state.choose_example(next(iter(state.examples)))


def _has_settings_for(state: DataState, query: Query) -> bool:
    """Whether the link names one of this page's examples or sets one of its parameters.

    It is False for a link that only passes a file on, or that holds only another page's settings.
    """
    names_own_example = any(key in state.examples for key in query.get("example", ()))
    return names_own_example or any(item.name in query for item in state.declared)


def _clear_settings(state: DataState, query: Query) -> None:
    """Clears the upload's settings, apart from figures by group that were too many for the link."""
    by_group = state.settings.group_parameters
    state.start_afresh()
    if query.get(_BY_GROUP) == [_LEFT_OUT]:
        state.settings.group_parameters = by_group


def _apply_to_page(state: DataState, name: str, texts: list[str]) -> None:
    """Applies one name of a link, if it is a setting that every page has or one of this page's questions."""
    text, settings = texts[-1], state.settings
    if name == "example":
        state.chosen_example = _one_of(text, tuple(state.examples))
    elif name in ("currency", "time_unit"):
        settings.units[name.removesuffix("_unit")] = text[:20]
    elif name == "group":
        state.group = text
    elif name in _NAMED_SETTINGS:
        setting = _NAMED_SETTINGS[name]
        setattr(settings, setting.field, setting.parse(texts))
    for item in state.questions:
        if isinstance(item, Pairs):
            if name == item.flag:
                settings.asked[item.name] = item.parse(texts)
        elif name == item.name:
            settings.asked[name] = _answer(item, text)


def _answer(question: Parameter | Option, text: str) -> Any:
    """A link's `text` as the answer to `question`: a checked number for a Parameter, else the text. "" clears it."""
    if text and isinstance(question, Parameter):
        return question.check(float(text))
    return text


def _apply_to_model(state: PageState, name: str, query: Query) -> None:
    """Applies one name of a link, if it is one of the model's own settings."""
    family, text, settings = state.family, query[name][-1], state.settings
    numbers = {item.name: item for item in family.parameters()}
    present = {f"present_{item.name}": item for item in family.present_settings}
    options = {item.name: item for item in family.options()}
    if name == "law" and "upload" not in query:
        state.law, state.mode = parse_law(text), LAW
    elif name in numbers:
        settings.values[name] = numbers[name].check(float(text))
    elif name in present:
        settings.present[present[name].name] = math.inf if text == "inf" else present[name].check(float(text))
    elif name in options:
        settings.options[name] = _option_value(options[name], text)
    elif name == "estimator":
        settings.estimator = _one_of(text, estimators_of(family))
    elif name == _BY_GROUP and text != _LEFT_OUT:
        for entry in query[name]:
            group, _, setting = entry.rpartition(":")
            parameter, _, value = setting.partition("=")
            checked = numbers[_one_of(parameter, tuple(numbers))].check(float(value))
            settings.group_parameters.setdefault(group, {})[parameter] = checked
    elif name == _BY_GROUP and not settings.group_parameters:
        raise InputError("The prices by group were too many for a link, so this answer lacks them. Use a scenario.")


def _apply_to_inputs(state: PageState, name: str, query: Query, find: Finder) -> None:
    """Applies one name of a link, if it gives the levels or the file of one of the model's further inputs."""
    settings = state.settings
    for item in state.family.inputs:
        if name == item.stated.flag:
            settings.stated[item.name] = item.stated.parse(query[name])
            settings.forms[item.name] = TYPED
        elif name == item.name:
            settings.forms[name] = FROM_FILE
            if query[name][-1] == "example":
                state.others[name].clear()
            else:
                apply_upload_query(state.others[name], query, name, find, f"{name}_")


def _option_value(option: Option, text: str) -> bool | str:
    if isinstance(option.default, bool):
        return _one_of(text, ("true", "false")) == "true"
    return _one_of(text, option.choices) if option.choices else text


def _one_of(text: str, choices: tuple[str, ...]) -> str:
    if text not in choices:
        raise InputError(f"It must be one of {', '.join(choices)}.")
    return text
