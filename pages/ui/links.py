"""The page's address carries its settings, under the names of the command's flags, so a link reproduces a view."""

import math
from typing import Any

import streamlit as st

from core.errors import InputError
from core.laws.families import parse_law
from core.samples import EXAMPLES
from core.scenario.scenario import estimators_of

from .state import FROM_FILE, LAW, TYPED, PageState, Settings

Query = dict[str, list[str]]


def _exact(value: float) -> str:
    return repr(value).removesuffix(".0")


def to_query(state: PageState) -> Query:
    """Empty for a page that is as it opened."""
    if (
        state.mode != LAW
        and state.example_key == next(iter(EXAMPLES[state.family.command]))
        and state.settings == Settings()
        and not state.own_data
        and not state.own_others
    ):
        return {}
    query = {"example": state.example_key}
    if state.mode == LAW:
        law = state.current_law
        query["law"] = f"{law.name}:" + ",".join(f"{name}={_exact(value)}" for name, value in law.values().items())
    if state.own_data or state.own_others:
        query["upload"] = "true"
    query |= {name: _exact(value) for name, value in state.values.items() if name not in state.placeholders}
    query |= {name: str(choice).lower() for name, choice in state.settings.options.items()}
    query |= {f"present_{name}": _exact(value) for name, value in state.settings.present.items()}
    query |= {"currency": state.units.currency, "time_unit": state.units.time}
    query |= {"estimator": state.settings.estimator} if state.settings.estimator else {}
    query |= {"group": state.group} if state.group and not state.own_data else {}
    found = {name: [text] for name, text in query.items()}
    for item in state.family.inputs:
        if state.form(item) == TYPED:
            found[item.stated.flag] = [":".join(map(_exact, pair)) for pair in state.stated(item)]
        elif item.name not in state.own_others:
            found[item.name] = ["example"]
    return found


def apply_query(state: PageState, query: Query) -> list[str]:
    """Takes what is valid, and returns a complaint for each part that is not."""
    complaints = []
    for name in sorted(query, key=lambda name: name != "example"):
        try:
            _apply(state, name, query[name])
        except ValueError as error:
            cause = str(error) if isinstance(error, InputError) else "It is not a number."
            complaints.append(f"The link's {name[:40]} was ignored. {cause}")
    if "upload" in query:
        complaints.append(
            "This link was made with uploaded data, which a link cannot carry. Upload the file again, or open a "
            "saved scenario."
        )
    return complaints


def _apply(state: PageState, name: str, texts: list[str]) -> None:
    family, text = state.family, texts[-1]
    numbers = {item.name: item for item in family.parameters()}
    present = {f"present_{item.name}": item for item in family.present_settings}
    switches = {item.name: item for item in family.options()}
    if name == "example":
        state.choose_example(_one_of(text, tuple(EXAMPLES[family.command])))
    elif name == "law":
        state.law, state.mode = parse_law(text), LAW
    elif name in numbers:
        state.settings.values[name] = numbers[name].check(float(text))
    elif name in present:
        state.settings.present[present[name].name] = math.inf if text == "inf" else present[name].check(float(text))
    elif name in switches:
        choices = switches[name].choices
        state.settings.options[name] = _one_of(text, choices) if choices else _one_of(text, ("true", "false")) == "true"
    elif name in ("currency", "time_unit"):
        state.settings.units[name.removesuffix("_unit")] = text[:20]
    elif name == "estimator":
        state.settings.estimator = _one_of(text, estimators_of(family))
    elif name == "group":
        state.group = text
    for item in family.inputs:
        if name == item.stated.flag:
            state.settings.stated[item.name] = item.stated.parse(texts)
        if name in (item.name, item.stated.flag):
            state.settings.forms[item.name] = FROM_FILE if name == item.name else TYPED


def _one_of(text: str, choices: tuple[str, ...]) -> str:
    if text not in choices:
        raise InputError(f"It must be one of {', '.join(choices)}.")
    return text


def _address() -> Query:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def read_link(state: PageState) -> None:
    """Only the address that a session opens with is read; after that the state leads."""
    if not st.session_state.get("link read"):
        st.session_state["link read"] = True
        state.notice = " ".join(apply_query(state, _address())) or state.notice


def write_link(state: PageState, tab: str | None) -> None:
    query: dict[str, Any] = to_query(state) | ({"tab": [tab]} if tab else {})
    if query != _address():
        st.query_params.from_dict(query)
