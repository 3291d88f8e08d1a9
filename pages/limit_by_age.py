import streamlit as st

from core.charts.limit_by_age import limit_curve
from core.models import LimitByAge
from core.models.limit_by_age import LimitByAgeResult
from core.scenario.scenario import Scenario
from pages.ui import text
from pages.ui.downloads import table_downloads
from pages.ui.model_page import Extras, model_page
from pages.ui.pictures import show_figure
from pages.ui.quote_panel import quote_panel
from pages.ui.state import PageState


def curve_and_quote(state: PageState, scenario: Scenario) -> None:
    result, asked = scenario.result, scenario.asked
    assert isinstance(result, LimitByAgeResult)
    chart, trial = st.columns([5, 2])
    with chart:
        quote = (asked["age"], asked["quote"]) if {"age", "quote"} <= asked.keys() else None
        show_figure(limit_curve(result, scenario.units, quote), state.key("main"), "The most worth paying at each age")
    with trial:
        quote_panel(state, scenario)


def schedule(state: PageState, scenario: Scenario) -> None:
    panel = st.expander("The limit by age as a table", key=state.key("table"), on_change="rerun")
    if panel.open:
        with panel:
            with st.container(horizontal=True):
                table_downloads("Limits", scenario.result.table, "limit-by-age")
            text.show_rows(scenario.result.rows(scenario.units))


model_page(LimitByAge, Extras(pictures=curve_and_quote, below=schedule))
