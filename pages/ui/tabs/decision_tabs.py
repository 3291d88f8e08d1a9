"""The tabs that explain a decision and hand it on: the cost curve, comparisons, spares, the method and saving."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from core.analysis.near_optimal import near_optimal
from core.charts.pictures import cost_pictures, proof_pictures
from core.charts.studies import spares_pictures
from core.charts.style import Picture
from core.export.report import report
from core.export.summaries import comparison_rows
from core.export.tables import result_table
from core.models.shared.spares import usual_horizon
from core.scenario.comparison import comparison_sentences
from core.scenario.file import dump_scenario
from core.scenario.scenario import Scenario
from core.sentences import with_subscripts
from core.units import format_number

from ..display import text
from ..display.downloads import download, table_downloads
from ..display.pictures import IMAGE_FORMAT_KEY, show_pictures
from ..inputs.controls import optional_number, remembered, setter
from ..inputs.questions import question_box
from ..state.model_state import PageState
from ..uploads.file_boxes import file_box, open_scenario

_WHOLE_UP_TO = 12  # rows; a longer table scrolls


def cost_tab(state: PageState, scenario: Scenario) -> None:
    ranges = near_optimal(scenario.advice.best)
    text.show(text.bullets(near.sentence(scenario.advice.best.display_units(scenario.units)) for near in ranges))
    # Above the charts: on each redraw the browser searches a tab for its first control, through every part of them.
    present_policy(state, scenario, "cost")
    show_pictures(cost_pictures(scenario.advice.plan, ranges, scenario.units), state.key("cost"))


def present_policy(state: PageState, scenario: Scenario, place: str) -> None:
    """Draws the input boxes for the policy followed today, and a sentence on that policy's cost.

    `place` goes into the widgets' keys, so that the boxes can appear in more than one tab.
    """
    present = state.settings.present
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for item in state.family.present_settings:
            is_never = present.get(item.name) == math.inf
            optional_number(
                replace(item, label=f"Your present policy: {item.label.lower()}"),
                None if is_never else present.get(item.name),
                setter(present, item.name),
                key=state.key(f"{place}:{item.name}"),
                units=scenario.units,
                placeholder="none" if is_never else "type it to see its cost",
                width=330,
            )
    missing = "Fill in both ages; a very large one stands for never." if present and not scenario.present else None
    text.show(text.paragraph(scenario.present_text() or missing, "question"))


def comparison(state: PageState, scenario: Scenario) -> None:
    pinned = state.pinned
    with st.container(horizontal=True):
        pin = partial(setattr, state, "pinned", scenario)
        st.button(
            "Pin this scenario", on_click=pin, icon=":material/push_pin:", type="secondary" if pinned else "primary"
        )
        if pinned:
            st.button("Unpin", on_click=setattr, args=(state, "pinned", None))
    if pinned is None:
        st.caption("Pin what you have now, then change a slider or the data to see both side by side.")
        return
    verdict, *grounds = comparison_sentences(pinned, scenario)
    text.show(text.heading(verdict), text.bullets(grounds), text.table(comparison_rows(pinned, scenario)))
    sides = {"Pinned": pinned, "Now": scenario}
    for column, (name, side) in zip(st.columns(2), sides.items(), strict=True):
        with column:
            text.show(text.paragraph(f"{name}: {side.advice.lead}"))
    pictures = [
        Picture(name, proof_pictures(side.advice.best, side.units, side.advice.plan)[-1].figure)
        for name, side in sides.items()
    ]
    show_pictures(pictures, state.key("compare"))


def method_tab(state: PageState, scenario: Scenario) -> None:
    explanation = state.family.explanation
    text.show(text.paragraph(scenario.advice.best.case(), "question"), text.paragraph(explanation.story))
    for caption, formula in explanation.formulas:
        text.show(text.aside(caption))
        st.latex(formula)
    st.markdown("**Symbols**")
    declared = (*state.family.present_settings, *state.family.parameters())
    st.markdown("\n".join(f"- ${item.symbol}$ {item.label.lower()}. {item.help}" for item in declared if item.symbol))
    st.markdown("**Assumptions**")
    text.show(with_subscripts(text.bullets(explanation.assumptions)))
    if explanation.departures:
        st.markdown("**Where we depart from the paper**")
    text.show(with_subscripts(text.bullets(explanation.departures)), text.aside(f"Source: {explanation.source}"))


def spares_tab(state: PageState, scenario: Scenario) -> None:
    units = scenario.units
    usual = usual_horizon(scenario.source, units)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        question_box(state, "forecast", width=300, placeholder=format_number(usual))
        question_box(state, "fleet_size", width=300, placeholder="or the units still running")
    if "forecast" in scenario.asked:
        reply = scenario.advice.reply
    else:
        reply = scenario.advice.plan.reply({"forecast": usual, **scenario.asked}, units)
    forecast = reply.details["forecast"]
    stock, expected, *grounds = reply.sentences
    text.show(text.heading(stock), text.paragraph(expected))
    text.show(text.bullets(grounds))
    show_pictures(spares_pictures(forecast["periods"], units), state.key("spares"))
    for column, (title, rows) in zip(st.columns(len(reply.sections)), reply.sections.items(), strict=True):
        with column:
            text.show(text.heading(title))
            text.show_rows(rows, height="content" if len(rows) <= _WHOLE_UP_TO else "auto")
    with st.container(horizontal=True):
        table_downloads("By period", lambda: forecast["periods"], "spares")
        if forecast["due"]:
            table_downloads("Every unit's due time", lambda: forecast["due"], "due")


def save_panel(state: PageState, whole: Scenario, shown: Scenario) -> None:
    name = state.family.command
    if shown.group:
        text.show(
            text.aside(f"These files are for {shown.group}. The scenario keeps all groups, and opens on this one.")
        )
    with st.container(horizontal=True):
        download("Report (HTML)", lambda: report(shown), f"{name}-report.html")
        download("Scenario (JSON)", lambda: dump_scenario(whole), f"{name}-scenario.json")
        table_downloads("Table", lambda: result_table(shown, shown.groups()), name, shown)
    st.caption(
        "The report's first page is a memo; it opens offline, prints, and takes a few seconds to make. "
        "A scenario holds the settings, the data used and their register: open it next month, and upload the newer "
        "export. This page's address holds the settings, but never your data."
    )
    label = "The camera button on each chart saves it as"
    remembered(st.segmented_control, label, ["PNG", "SVG"], key=IMAGE_FORMAT_KEY, default="PNG", required=True)
    file_box("Open a saved scenario", state.key("scenario"), lambda files: open_scenario(files[0]))
