"""The main pictures of a model on the TTT curve, and the switch that rolls its tangent."""

from typing import Any, NamedTuple, cast

import streamlit as st

from core.charts.construction import TITLE, proof_pictures, scrubber
from core.models import TTTResult
from core.scenario.scenario import Scenario

from ..browser.work import computed
from ..display.pictures import let_charts_draw, show_figure, show_pictures
from ..inputs.controls import remembered
from ..state.model_state import PageState
from ..tabs.sensitivity_tab import choose_parameter


class _Drawn(NamedTuple):
    """What the panel drew last, kept so that the previous tangent can be shown after a change."""

    curve: tuple[Any, ...]  # all that the curve depends on
    result: TTTResult
    before: TTTResult | None


def construction_panel(state: PageState, scenario: Scenario) -> None:
    """Draw the scaled TTT plot and its close-up, or the rolling tangent if the user has switched that on."""
    result, advised = cast(TTTResult, scenario.advice.best), cast(TTTResult, scenario.advice.plan)
    before = _result_before(state, scenario, result)
    is_rolling = st.session_state.get("view", {}).get(state.key("roll"))
    # The charts are made before anything is sent, and go first, so that they reach the browser in its first batch.
    pictures = [] if is_rolling else proof_pictures(result, scenario.units, advised, before)
    with st.container(key="construction", gap=None):
        if is_rolling:
            _rolling(state, scenario, result)
        else:
            show_pictures(pictures, state.key("main"))
        let_charts_draw()
        with st.container(width="content"):
            remembered(st.toggle, "Roll the tangent", key=state.key("roll"), default=False)


def _result_before(state: PageState, scenario: Scenario, result: TTTResult) -> TTTResult | None:
    """Remembers `result`, and returns the one from before the user last changed a parameter.

    Returns None if no parameter has changed since the TTT curve itself did.
    """
    key, model = state.key("last drawn"), result.model
    curve = scenario.origin, scenario.estimator, scenario.at, model.kind, model.discounting
    last: _Drawn | None = st.session_state.get(key)
    if last is None or last.curve != curve:
        last = _Drawn(curve, result, None)
    elif last.result.model != model:
        last = _Drawn(curve, result, last.result)
    st.session_state[key] = last
    return last.before


def _rolling(state: PageState, scenario: Scenario, result: TTTResult) -> None:
    """Draw the chart whose own slider rolls the tangent, beside the choice of the parameter to drag."""
    picture, choice = st.columns([2, 1], vertical_alignment="center")
    with choice:
        name = choose_parameter(state, scenario, "Parameter to drag", own_only=True)
        st.caption("Drag the slider under the picture. Your own figures stay as they are.")
    with picture.container(gap=None):
        st.html(f"<b>{TITLE}</b>")
        inputs = scenario.inputs, name, scenario.units
        if chart := computed("Roll the tangent", inputs, lambda _: scrubber(result, name, scenario.units), always=True):
            show_figure(chart, state.key("scrubber"), "Rolling tangent")
