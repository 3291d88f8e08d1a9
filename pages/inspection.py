from datetime import date

import streamlit as st

from core.errors import InputError
from core.export.calendar import calendar_unit, dated_table, inspection_dates, to_ics
from core.export.scenario import Scenario
from core.export.summaries import policy_rows
from core.models import Inspection
from core.models.inspection import InspectionResult
from pages.ui import text
from pages.ui.controls import number_box, remembered
from pages.ui.decision_tabs import present_policy
from pages.ui.model_page import Extras, model_page
from pages.ui.save_tab import download, table_downloads
from pages.ui.state import PageState


def schedules(state: PageState, scenario: Scenario) -> None:
    text.show_rows(policy_rows(scenario.result, scenario.units))
    panel = st.expander(
        "Your present interval, and the schedule as a calendar", key=state.key("calendar"), on_change="rerun"
    )
    if panel.open:
        with panel:
            present_policy(state, scenario, "calendar")
            try:
                calendar(state, scenario)
            except InputError as error:
                text.show_error(error)


def calendar(state: PageState, scenario: Scenario) -> None:
    result, units = scenario.result, scenario.units
    assert isinstance(result, InspectionResult)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start = remembered(
            st.date_input,
            "The unit is new on",
            key=state.key("start"),
            default=date.today(),
            min_value=date(1950, 1, 1),
            max_value=date(2200, 1, 1),
            width=170,
        )
        unit, use = calendar_unit(units.time), 1.0
        if unit is None:
            label = text.inert(f"Use per day ({units.many_times})")
            unit, use = (
                "days",
                remembered(
                    number_box,
                    label,
                    key=state.key("use"),
                    default=None,
                    min_value=1e-9,
                    placeholder="needed for dates",
                    width=200,
                ),
            )
        if start and use:
            dates = inspection_dates(result, start, unit, use)
            download("Calendar (.ics)", lambda: to_ics(dates), "inspections.ics", "text/calendar")
            table_downloads("Dates", lambda: dated_table(result, dates), "inspections")


model_page(Inspection, Extras(below=schedules))
