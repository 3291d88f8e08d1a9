"""The frame of every model's page: the decision, its figures, the main picture, then tabs that compute when open."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from core.charts.pictures import main_pictures
from core.errors import InputError
from core.laws import Law
from core.models import Model
from core.scenario.scenario import Scenario
from core.sentences import Caution
from core.units import count_of

from . import text
from .confidence_tab import confidence_tab, simulation_tab
from .data_tab import data_tab
from .decision_tabs import compare_tab, cost_tab, method_tab, notes_tab
from .groups_panel import group_parameters_tab, groups_panel
from .input_panel import input_panel
from .links import read_link, write_link
from .pictures import show_pictures
from .save_tab import save_tab
from .sensitivity_tab import sensitivity_tab
from .sidebar import sidebar
from .state import FROM_FILE, LAW, UPLOAD, PageState, page_state
from .upload_panel import upload_alerts

_BATCH_PAUSE = 0.03  # seconds
Section = Callable[[PageState, Scenario], None]


def _pictures(state: PageState, scenario: Scenario) -> None:
    show_pictures(main_pictures(scenario.result, scenario.units), state.key("main"))


@dataclass(frozen=True)
class Extras:
    """What a page may add to the frame."""

    pictures: Section = _pictures
    below: Section | None = None  # under the main picture
    method: Section | None = None  # at the end of the method tab


def model_page(family: type[Model[Any]], extras: Extras | None = None) -> None:
    state, extras = page_state(family), extras or Extras()
    read_link(state)
    state.follow_upload()
    # The widgets' callbacks have already changed the state, so the answer can be sent before the sidebar.
    # One container holds all that comes and goes, so the charts keep their place.
    top, tab = st.container(), None
    try:
        with top:
            _alerts(state)
            whole = state.scenario()
            shown = groups_panel(state, whole) if whole.group_names else whole
            _decision(state, shown)
        extras.pictures(state, shown)
    except InputError as error:
        _inputs(state)
        text.show(text.title(family.title, family.question))
        text.show_error(error)
        if state.own_data:
            data_tab(state.upload, state.own_data, state.key("data"))
    else:
        # The browser draws in batches. A pause closes this one, so the answer does not wait for all the rest.
        time.sleep(_BATCH_PAUSE)
        _inputs(state)
        text.show(text.paragraph(shown.result.caption(), "aside"))
        if extras.below:
            extras.below(state, shown)
        tab = _tabs(state, whole, shown, extras)
    write_link(state, tab)


def _inputs(state: PageState) -> None:
    with st.sidebar:
        sidebar(state)
        for item in state.family.inputs:
            input_panel(state, item)


def _alerts(state: PageState) -> None:
    if state.notice:
        st.warning(text.inert(state.notice), icon=":material/info:")
        state.notice = None
    if state.mode == UPLOAD:
        upload_alerts(state.upload, state.key("upload"))
    for item in state.family.inputs:
        if state.form(item) == FROM_FILE:
            upload_alerts(state.others[item.name], state.key(item.name))


def _decision(state: PageState, scenario: Scenario) -> None:
    result, units = scenario.result, scenario.units
    if state.own_data or state.own_others or state.mode == LAW:
        origin = " ".join((f"{scenario.source_text}.", *scenario.input_notes[:1]))
    else:
        origin = f"Example. {state.example.credit}" + (
            f" {scenario.source}." if isinstance(scenario.source, Law) else ""
        )
    if state.own_data and state.own_data.skipped_count:
        origin += f" {count_of(state.own_data.skipped_count, 'row')} skipped."
    others = len(scenario.notes) - bool(scenario.placeholder_note)
    doubts = [text.for_page(note) for note in scenario.notes if isinstance(note, Caution)]
    cautions = (scenario.placeholder_note, *doubts, *(state.upload.good.guesses if state.own_data else ()))
    text.show(
        text.title(state.family.title, state.family.question),
        text.paragraph(scenario.advice.lead, "decision"),
        text.paragraph(" ".join(scenario.advice.support), "aside"),
        text.paragraph(" ".join(filter(None, cautions)), "caution"),
        text.figures(result.figures(units)),
        text.paragraph(origin + (f" See {count_of(others, 'note')} below." if others else ""), "aside"),
    )


def _tabs(state: PageState, whole: Scenario, shown: Scenario, extras: Extras) -> str | None:
    """Returns the open tab's name for the link, unless it is the first."""

    def method() -> None:
        method_tab(state, shown)
        if extras.method:
            extras.method(state, shown)

    sections: dict[str, Callable[[], None]] = {
        "Notes": lambda: notes_tab(state, whole, shown),
        "Cost curve": lambda: cost_tab(state, shown),
        "Sensitivity": lambda: sensitivity_tab(state, shown),
        "Confidence": lambda: confidence_tab(state, shown),
        "Simulation": lambda: simulation_tab(state, shown),
        "Compare": lambda: compare_tab(state, shown),
        "Data": lambda: data_tab(state.upload if state.own_data else None, whole.data, state.key("data")),
        "Method": method,
        "Save": lambda: save_tab(state, whole),
    }
    if whole.group_names:
        sections["Group parameters"] = lambda: group_parameters_tab(state, whole)
    linked = st.session_state.setdefault(state.key("first tab"), st.query_params.get("tab"))
    tabs = st.tabs(
        list(sections), key=state.key("tab"), on_change="rerun", default=linked if linked in sections else None
    )
    name, tab = next(((name, tab) for name, tab in zip(sections, tabs, strict=True) if tab.open), ("Notes", tabs[0]))
    with tab:
        try:
            sections[name]()
        except InputError as error:
            text.show_error(error)
    return None if name == "Notes" else name
