"""The page's address carries its settings, under the names of the command's flags, so a link reproduces a view.

Of an upload it carries the columns and filters, and a token for the file that only its own browser can redeem.
"""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from core.data.kinds import ROLES
from core.errors import InputError
from core.intake import TABLE_OPTIONS, Filter, Selection
from core.laws.families import parse_law
from core.parameters import Option, Pairs, PairValues, Parameter
from core.scenario.scenario import estimators_of

from ..state.data_state import EXAMPLE, LAW, UPLOAD, DataState, Settings
from ..state.model_state import FROM_FILE, TYPED, PageState
from ..uploads.upload import Attempt, Upload
from .session import find_upload, keep_uploads

_BY_GROUP, _LEFT_OUT = "group_parameter", "too-many"
_MOST_BY_GROUP = 100  # more would make an address too long for some servers
Query = dict[str, list[str]]
Finder = Callable[[str], Attempt | None]
_PLAIN = ("column", "group_column", *TABLE_OPTIONS)


def _exact(value: Any) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def _pairs(pairs: PairValues) -> list[str]:
    return [":".join(map(_exact, pair)) for pair in pairs]


def to_query(state: DataState) -> Query:
    """Empty for a page that is as it opened."""
    untouched = state.example_key == next(iter(state.examples)) and state.settings == Settings()
    if untouched and state.mode != LAW and not state.on_own_file and not state.group:
        return {}
    texts: dict[str, Any] = {"example": state.example_key, "currency": state.units.currency}
    # A unit that the file supplies is left out: in a link it would ask for a conversion.
    if "time" in state.settings.units or not state.on_own_file:
        texts["time_unit"] = state.units.time
    query = {name: [text] for name, text in (texts | ({"group": state.group} if state.group else {})).items()}
    if state.on_own_file:
        query |= upload_query(state.upload, "upload")
    for item in state.questions:
        value = state.asked.get(item.name, "")
        if isinstance(item, Pairs):
            query |= {item.flag: _pairs(value)} if value else {}
        elif value != "" or item.name in state.example.asked:
            query[item.name] = [_exact(value)]
    return query | (_model_query(state) if isinstance(state, PageState) else {})


def _model_query(state: PageState) -> Query:
    settings, texts = state.settings, {}
    if state.mode == LAW:
        law = state.current_law
        texts["law"] = f"{law.name}:" + ",".join(f"{name}={_exact(value)}" for name, value in law.values().items())
    values = settings.values if state.on_own_file else state.values
    texts |= {
        name: _exact(value) for name, value in values.items() if name not in (*state.placeholders, *state.supplied)
    }
    texts |= {name: _exact(choice) for name, choice in settings.options.items()}
    texts |= {f"present_{name}": _exact(value) for name, value in settings.present.items()}
    texts |= {"estimator": settings.estimator} if settings.estimator else {}
    query = {name: [text] for name, text in texts.items()}
    by_group = [
        f"{group}:{name}={_exact(value)}"
        for group, own in settings.group_parameters.items()
        for name, value in own.items()
    ]
    query[_BY_GROUP] = by_group if len(by_group) <= _MOST_BY_GROUP else [_LEFT_OUT]
    for item in state.family.inputs:
        upload = state.others[item.name]
        if state.form(item) == TYPED and (item.name in settings.stated or not state.on_own_file):
            query[item.stated.flag] = _pairs(state.stated(item))
        elif state.form(item) == FROM_FILE:
            has_file = upload.latest.token or upload.awaited is not None
            query |= upload_query(upload, item.name, f"{item.name}_") if has_file else {item.name: ["example"]}
    return {name: texts for name, texts in query.items() if texts}


def apply_query(state: DataState, query: Query, find: Finder = lambda token: None) -> list[str]:
    """Sets the page as the link says, and returns a complaint for each part of the link that is not valid.

    Figures that the user had typed, and that the link replaces, stay one click from coming back.
    """
    with state.following_link():
        return _apply_query(state, query, find)


def _apply_query(state: DataState, query: Query, find: Finder) -> list[str]:
    complaints = []

    def attempt(name: str, step: Callable[..., None], *arguments: Any) -> None:
        try:
            step(*arguments)
        except ValueError as error:
            cause = str(error) if isinstance(error, InputError) else "It is not a number."
            complaints.append(f"The link's {name[:40]} was ignored. {cause}")

    if "upload" in query:
        state.choose_mode(UPLOAD)
        attempt("file", apply_upload_query, state.upload, query, "upload", find)
        if _has_settings_for(state, query):
            by_group = state.settings.group_parameters if query.get(_BY_GROUP) == [_LEFT_OUT] else {}
            state.start_afresh()
            state.settings.group_parameters = by_group
    else:
        state.choose_mode(EXAMPLE)
        state.choose_example(next(iter(state.examples)))
    for name in sorted(query, key=lambda name: name != "example"):
        attempt(name, _apply, state, name, query[name])
        if isinstance(state, PageState):
            attempt(name, _apply_to_model, state, name, query, find)
    return complaints


def _has_settings_for(state: DataState, query: Query) -> bool:
    """False for a link that only hands a file over, or that was made on another page."""
    names_own_example = any(key in state.examples for key in query.get("example", ()))
    return names_own_example or any(item.name in query for item in state.declared)


def _apply(state: DataState, name: str, texts: list[str]) -> None:
    text = texts[-1]
    if name == "example":
        state.chosen_example = _one_of(text, tuple(state.examples))
    elif name in ("currency", "time_unit"):
        state.settings.units[name.removesuffix("_unit")] = text[:20]
    elif name == "group":
        state.group = text
    for item in state.questions:
        if isinstance(item, Pairs) and name == item.flag:
            state.settings.asked[item.name] = item.parse(texts)
        elif name == item.name:
            state.settings.asked[name] = item.check(float(text)) if text and isinstance(item, Parameter) else text


def _apply_to_model(state: PageState, name: str, query: Query, find: Finder) -> None:
    family, text, settings = state.family, query[name][-1], state.settings
    numbers = {item.name: item for item in family.parameters()}
    present = {f"present_{item.name}": item for item in family.present_settings}
    switches = {item.name: item for item in family.options()}
    if name == "law" and "upload" not in query:
        state.law, state.mode = parse_law(text), LAW
    elif name in numbers:
        settings.values[name] = numbers[name].check(float(text))
    elif name in present:
        settings.present[present[name].name] = math.inf if text == "inf" else present[name].check(float(text))
    elif name in switches:
        settings.options[name] = _option_value(switches[name], text)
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
    for item in family.inputs:
        if name == item.stated.flag:
            settings.stated[item.name], settings.forms[item.name] = item.stated.parse(query[name]), TYPED
        elif name == item.name:
            settings.forms[name] = FROM_FILE
            if text == "example":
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


def _address() -> Query:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def read_link(state: DataState) -> None:
    """The address is read on arriving at a page. While the user stays there, the state leads."""
    if st.session_state.get("arrived"):
        query = {name: texts for name, texts in _address().items() if name != "tab"}
        if query and query != to_query(state):
            state.notice = " ".join(apply_query(state, query, find_upload)) or state.notice
    state.follow_upload()
    keep_uploads(state)


def write_link(state: DataState, tab: str | None = None) -> None:
    query: dict[str, Any] = to_query(state) | ({"tab": [tab]} if tab else {})
    if query != _address():
        st.query_params.from_dict(query)


def choices_of(upload: Upload) -> dict[str, Any]:
    """How its file is read, apart from what goes without saying."""
    attempt = upload.latest
    if upload.awaited is not None:
        return upload.awaited
    names = ("column", "group_column", "where", *ROLES)
    source = attempt.file or attempt.recipe
    choices = {name: getattr(attempt.selection, name) for name in names} | dict(source.options if source else {})
    return {name: value for name, value in choices.items() if value != getattr(Selection(), name, None)}


def upload_query(upload: Upload, name: str, prefix: str = "") -> Query:
    query = {name: [upload.latest.token or "true"]}
    for field, value in choices_of(upload).items():
        if field == "where":
            value = tuple(test.text for test in value)
        query[prefix + field] = list(value) if isinstance(value, tuple) else [_exact(value)]
    if upload.latest.selection.register or upload.awaits_register:
        query[prefix + "assets"] = ["true"]
    return query


def apply_upload_query(upload: Upload, query: Query, name: str, find: Finder, prefix: str = "") -> None:
    """The upload then has the link's file, read in the link's way, or awaits it."""
    upload.awaited = {}  # should the link's columns be damaged, no other data may answer for its file
    choices = {
        field: _value(field, texts) for field in (*_PLAIN, "where", *ROLES) if (texts := query.get(prefix + field))
    }
    token = query[name][-1]
    upload.awaited = None
    if token == upload.latest.token and choices in ({}, choices_of(upload)):
        return
    found = upload.latest if token == upload.latest.token else find(token)
    upload.clear()
    upload.awaited = choices if choices or not found else None
    upload.awaits_register = prefix + "assets" in query and not (found and found.selection.register)
    if found:
        upload.take(found.revised())
    else:
        upload.latest = Attempt(stamp=0)  # its series holds the link's settings until the file comes


def _value(field: str, texts: list[str]) -> Any:
    if field == "where":
        return tuple(map(Filter.parse, texts))
    form = ROLES[field].form if field in ROLES else "column"
    if form == "switch" or field == "all_sheets":
        return texts[-1] == "true"
    if form == "number":
        try:
            return float(texts[-1])
        except ValueError:
            raise InputError(f"Its {field} is not a number.") from None
    return ROLES[field].value_of(texts if form in ("columns", "values") else texts[-1]) if field in ROLES else texts[-1]
