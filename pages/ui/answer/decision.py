"""The top of a model's page: what a newer export changed, the decision, its figures and the weightiest doubts.

The rest is one click away.
"""

from collections.abc import Iterable

import streamlit as st

from core.advice.leeway_words import robustness_cautions
from core.scenario.changes import Changes
from core.scenario.scenario import Scenario
from core.sentences import options_of

from ..browser.navigation import TITLES, link_with_data
from ..browser.work import computed
from ..display import text
from ..state.data_state import LAW, DataState
from ..state.model_state import PageState
from ..tabs.leeway_view import quick_robustness
from ..uploads.upload_alerts import other_readings

MOST_CAUTIONS = 2


def decision(state: PageState, scenario: Scenario) -> None:
    advice = scenario.advice
    is_example = not (state.own_data or state.own_others or state.mode == LAW)
    of_ranges = robustness_cautions(quick_robustness(scenario.studied))
    cautions = (*of_ranges, *(caution for caution in advice.cautions if caution not in scenario.unset))
    shown = of_ranges if is_example else cautions[:MOST_CAUTIONS]
    scope = f"{state.group}: " if state.group else ""
    if scenario.group_names and not advice.joint_reply:
        scope = "All groups together: "
    answer = text.answer(scope + advice.lead, (*advice.support, *scenario.unset))
    text.show(answer, text.figures(advice.figures), text.cautions(shown))
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        label = f"Why, and {len(cautions) - len(shown)} more to check" if len(cautions) > len(shown) else "Why?"
        why = st.popover(label, type="tertiary", key=state.key("why"), on_change="rerun")
        st.html(text.aside(_origin(state, scenario, is_example)), width="content")
        remedies(state, shown)
    if why.open:
        with why:
            _reasons(state, scenario, cautions[len(shown) :], is_example)


def _origin(state: PageState, scenario: Scenario, is_example: bool) -> str:
    if is_example:
        return f"Example: {state.example.title}"
    data = state.own_data
    if data is None:
        return scenario.source_text
    return scenario.read_text if scenario.group else f"{data.name}: {data.summary or data.column}"


def _reasons(state: PageState, scenario: Scenario, cautions: tuple[str, ...], is_example: bool) -> None:
    advice = scenario.advice
    source = (state.example.credit if is_example else None, f"{scenario.source_text}.", scenario.spent_text)
    text.show(
        text.paragraph(scenario.model.question, "question"),
        text.cautions(cautions),
        text.bullets((*advice.reasons, *filter(None, [advice.plan.caption()]))),
        text.aside(*source, *scenario.input_notes[:1]),
    )
    if advice.estimator == "smooth" and "ttt" in scenario.model.estimators:
        st.button("Switch to: Data as they are", on_click=setattr, args=(state.settings, "estimator", "ttt"))
    elif state.settings.estimator and state.has_choice_of_estimator:
        st.button("Switch to: Recommended estimator", on_click=setattr, args=(state.settings, "estimator", None))


def remedies(state: DataState, doubts: Iterable[str]) -> None:
    """Draws a row of links and buttons: the pages that the doubts point to, and other ways to read the files."""
    pages = dict.fromkeys(name for doubt in doubts for name in options_of(doubt) if name in TITLES)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content"):
        for address in pages:
            if address != state.address:
                link_with_data(address, state.upload if state.own_data else None)
        other_readings(state)
        for guess in state.upload.good.guesses if state.own_data else ():
            st.caption(text.inert(guess), width="content")
            link_with_data("start", state.upload, label="Check the columns")


def what_changed(state: PageState, scenario: Scenario) -> None:
    if not state.own_data:
        return
    state.note_shown(scenario)
    if (earlier := state.earlier) is None or scenario.unset:
        return
    inputs = earlier, scenario.inputs, scenario.group_parameters, scenario.put
    if changes := computed("See what changed", inputs, lambda _: Changes(earlier, scenario)):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.show(text.paragraph(changes.summary, "ready"))
            if changes.units:
                with st.popover("Which units", type="tertiary"):
                    text.show_rows(changes.rows, width=640)
            st.button("Dismiss", on_click=setattr, args=(state, "earlier", None), type="tertiary")
