import streamlit as st

from core.charts.limit_by_age import limit_curve
from core.models import LimitByAge
from core.models.limit_by_age import LimitByAgeResult
from core.scenario.scenario import Scenario
from core.units import Unit, rounded
from pages.ui import text
from pages.ui.controls import number_box, remembered
from pages.ui.downloads import table_downloads
from pages.ui.model_page import Extras, model_page
from pages.ui.pictures import show_figure
from pages.ui.state import PageState


def curve_and_quote(state: PageState, scenario: Scenario) -> None:
    result, units = scenario.result, scenario.units
    assert isinstance(result, LimitByAgeResult)
    chart, trial = st.columns([5, 2])
    with trial.container(border=True):
        st.markdown("**Repair or replace?**")
        usual_age, usual_quote = (
            rounded(value, 1) for value in (result.life.law.mean, result.model.replacement_cost / 5)
        )
        age, quote = (
            remembered(
                number_box, text.inert(units.label(name, unit)), key=state.key(name), default=usual, min_value=0.0
            )
            for name, unit, usual in (("The unit's age", Unit.TIME, usual_age), ("The quote", Unit.MONEY, usual_quote))
        )
        asked = None if age is None or quote is None else (age, quote)
        if asked:
            text.show(text.paragraph(result.advice(*asked, units), "caution"))
    with chart:
        show_figure(limit_curve(result, units, asked), state.key("main"), "The most worth paying at each age")


def schedule(state: PageState, scenario: Scenario) -> None:
    panel = st.expander("The limit by age as a table", key=state.key("table"), on_change="rerun")
    if panel.open:
        with panel:
            with st.container(horizontal=True):
                table_downloads("Limits", scenario.result.table, "limit-by-age")
            text.show_rows(scenario.result.rows(scenario.units))


model_page(LimitByAge, Extras(pictures=curve_and_quote, below=schedule))
