from functools import partial

import streamlit as st

from core.charts.limit_by_age import limit_curve
from core.models import LimitByAge
from core.scenario.scenario import Scenario
from pages.ui.answer.model_page import Extras, model_page
from pages.ui.display import text
from pages.ui.display.downloads import table_downloads
from pages.ui.inputs.questions import curve_and_quote
from pages.ui.state.model_state import PageState


def schedule(state: PageState, scenario: Scenario) -> None:
    """Draw the "Limits by age" tab: the advised limits as a table, with its downloads."""
    text.show_rows(scenario.advice.plan.rows(scenario.units))
    with st.container(horizontal=True):
        table_downloads("Limits", scenario.advice.plan.table, "limit-by-age")


model_page(LimitByAge, Extras(pictures=partial(curve_and_quote, draw=limit_curve), tabs={"Limits by age": schedule}))
