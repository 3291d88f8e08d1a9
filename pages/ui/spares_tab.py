"""The spares forecast, for the models that replace parts."""

import streamlit as st

from core.charts.spares import spares_pictures
from core.models.periods import usual_horizon
from core.scenario.scenario import Scenario
from core.units import format_number

from . import text
from .downloads import table_downloads
from .pictures import show_pictures
from .questions import question_box
from .state import PageState

_WHOLE_UP_TO = 12  # rows; a longer table scrolls


def spares_tab(state: PageState, scenario: Scenario) -> None:
    units = scenario.units
    usual = usual_horizon(scenario.source, units)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        question_box(state, "forecast", width=300, placeholder=format_number(usual))
        question_box(state, "fleet_size", width=300, placeholder="or the units still running")
    if "forecast" in scenario.asked:
        reply = scenario.reply
    else:
        reply = scenario.result.reply({"forecast": usual, **scenario.asked}, units)
    forecast = reply.details["forecast"]
    stock, expected, *grounds = reply.sentences
    text.show(text.heading(stock), text.paragraph(expected))
    if scenario.advice.evidence == "weak":
        text.show(text.cautions(["The evidence for that policy is weak, so see the advice at the top first."]))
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
