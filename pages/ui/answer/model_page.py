"""The frame of every model's page: the decision, its figures, the main picture, then tabs that compute when open."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from core.charts.pictures import proof_pictures
from core.data.dataset import Dataset
from core.errors import InputError
from core.models import Model
from core.scenario.scenario import Scenario

from ..browser.links import read_link, write_link
from ..browser.navigation import TITLES
from ..browser.session import forget_button, page_state
from ..display import text
from ..display.pictures import let_charts_draw, show_pictures
from ..inputs.controls import folded
from ..inputs.sidebar import data_inputs, sidebar, unit_inputs
from ..state.data_state import DataState
from ..state.model_state import PageState
from ..tabs.confidence_tab import confidence_tab
from ..tabs.data_tab import data_tab
from ..tabs.decision_tabs import cost_tab, method_tab, save_panel
from ..tabs.leeway_view import quick_leeways
from ..tabs.sensitivity_tab import sensitivity_tab
from ..uploads.upload_alerts import alerts
from .decision import decision, what_changed
from .groups_panel import chosen_group, groups_panel

# Links also name tabs that are now a view within another: the name → that tab.
_VIEWS = {"Notes": "Data", "Simulation": "Confidence", "Compare": "Sensitivity"}
_VIEWS |= {"Save": "Save and share", "Group parameters": "Groups"}

Section = Callable[[PageState, Scenario], None]


def _pictures(state: PageState, scenario: Scenario) -> None:
    show_pictures(proof_pictures(scenario.advice.best, scenario.units, scenario.advice.plan), state.key("main"))


@dataclass(frozen=True)
class Extras:
    """A model page's additions to the common layout: its pictures, further tabs and further text on the method.

    Each section is called with the chosen group's scenario, or else with the scenario of all rows.
    """

    pictures: Section = _pictures
    tabs: Mapping[str, Section] = field(default_factory=dict)  # ahead of the usual ones
    method: Section | None = None  # at the end of the method tab


def model_page(family: type[Model[Any]], extras: Extras | None = None) -> None:
    state, extras = page_state(family), extras or Extras()
    read_link(state)
    # The widgets' callbacks have already changed the state, so the charts can be sent before all the rest.
    # One container holds all that comes and goes above them, so they keep their place.
    top, tab = st.container(key="top"), st.query_params.get("tab")
    scenarios, refusal = None, None
    try:
        with top:
            text.show(text.title(family.title))
            scenarios = None if state.is_waiting else _scenarios(state)
        if scenarios:
            extras.pictures(state, scenarios[1])
            let_charts_draw()
    except InputError as error:
        scenarios, refusal = None, error
    with top:
        alerts(state)
        if scenarios:
            _guarded(what_changed, state, scenarios[0])
            _guarded(decision, state, scenarios[1])
        elif refusal:
            text.show_error(refusal)
    with st.sidebar:
        is_advice = scenarios and not (scenarios[1].unset or scenarios[1].advice.is_too_few)
        sidebar(state, quick_leeways(scenarios[1]) if scenarios and is_advice else ())
    if scenarios:
        tab = _tabs(state, *scenarios, extras)
    elif refusal and state.own_data:
        data_tab(state.upload, state.own_data, state.key("data"))
    write_link(state, tab)


def _scenarios(state: PageState) -> tuple[Scenario, Scenario]:
    """The scenario of all rows, and the scenario to show, which is the chosen group's if there is one."""
    whole = state.scenario()
    return whole, chosen_group(state, whole)


def _guarded(section: Section, state: PageState, scenario: Scenario) -> None:
    try:
        section(state, scenario)
    except InputError as error:
        text.show_error(error)


def _tabs(state: PageState, whole: Scenario, shown: Scenario, extras: Extras) -> str | None:
    """Draws the tabs and the open tab's content. Returns that tab's name for the page's link, or None for the first."""

    def method(state: PageState, scenario: Scenario) -> None:
        method_tab(state, scenario)
        if extras.method:
            extras.method(state, scenario)

    def data(state: PageState, scenario: Scenario) -> None:
        upload = state.upload if state.own_data else None
        if scenario.group:
            text.show(text.heading(f"The data of {scenario.group}"))
            upload = None  # its preview and its skipped rows are the whole file's
        data_tab(upload, scenario.data, state.key("data"), scenario.advice.notes)

    groups: dict[str, Section] = {"Groups": lambda state, _: groups_panel(state, whole, shown)}
    usual: dict[str, Section] = {
        "Cost curve": cost_tab,
        "Sensitivity": sensitivity_tab,
        "Confidence": confidence_tab,
        "Data": data,
        "Method": method,
        "Save and share": lambda state, _: save_panel(state, whole, shown),
    }
    sections: dict[str, Section] = {**extras.tabs, **(groups if whole.group_names else {}), **usual}
    if st.session_state.get("arrived") or state.key("first tab") not in st.session_state:
        st.session_state[state.key("first tab")] = st.query_params.get("tab", "")
        if st.query_params.get("tab") in _VIEWS:
            views = st.session_state.setdefault("view", {})
            views[state.key(f"{_VIEWS[st.query_params['tab']]} view")] = st.query_params["tab"]
    linked = st.session_state[state.key("first tab")]
    first = _VIEWS.get(linked, linked)
    tabs = st.tabs(
        list(sections), key=state.key("tab"), on_change="rerun", default=first if first in sections else None
    )
    place = next((place for place, tab in enumerate(tabs) if tab.open), 0)
    name = list(sections)[place]
    with tabs[place]:
        if sections[name] in (cost_tab, sensitivity_tab, confidence_tab):
            text.show(text.aside(shown.scope))
            _guarded(sections[name], state, shown.studied)
        else:
            _guarded(sections[name], state, shown)
    return name if place else None


def data_page(
    state: DataState, question: str, body: Callable[[DataState, Dataset], None], *, grouping: bool = False
) -> None:
    """Draws a page that studies data without a model: its title, alerts, `body`, data summary and sidebar.

    `question` follows the title, and `grouping` offers a column to group the rows by. The page's state is read from its
    link first, and written back at the end.
    """
    read_link(state)
    text.show(text.title(TITLES[state.address], question))
    with st.container():
        alerts(state)
    if not state.is_waiting and isinstance(data := state.origin, Dataset):
        try:
            body(state, data)
        except InputError as error:
            text.show_error(error)
        upload = state.upload if state.own_data else None
        summary = partial(data_tab, upload, data, state.key("summary"), data.notes)
        folded("The data, and notes on them", state.key("data"), summary)
    with st.sidebar:
        data_inputs(state, "Data from", grouping=grouping)
        unit_inputs(state)
        if state.upload.latest.token:
            forget_button()
    write_link(state)
