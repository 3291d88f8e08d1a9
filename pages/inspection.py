from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from core.errors import InputError
from core.models import Inspection
from core.models.shared.calendar import inspection_dates, to_ics
from core.scenario.scenario import Scenario
from core.units import calendar_unit
from pages.ui.answer.model_page import Extras, model_page
from pages.ui.display import text
from pages.ui.display.downloads import download, table_downloads
from pages.ui.inputs.controls import folded, number_box, remembered
from pages.ui.state.model_state import PageState
from pages.ui.tabs.decision_tabs import present_policy


def schedules(state: PageState, scenario: Scenario) -> None:
    """Draw the Schedules tab: a table of the schedules, and a panel for the present interval and the calendar."""
    text.show_rows(scenario.advice.plan.rows(scenario.units))
    label = "Your present interval, and the schedule as a calendar"
    folded(label, state.key("calendar"), partial(interval_and_calendar, state, scenario))


def interval_and_calendar(state: PageState, scenario: Scenario) -> None:
    present_policy(state, scenario, "calendar")
    try:
        calendar(state, scenario)
    except InputError as error:
        text.show_error(error)


def calendar(state: PageState, scenario: Scenario) -> None:
    """Ask for the date on which the unit is new, and offer the inspection dates as a calendar and as a table."""
    result, units = scenario.advice.plan, scenario.units
    with st.container(horizontal=True, vertical_alignment="bottom"):
        span: dict[str, Any] = {"min_value": date(1950, 1, 1), "max_value": date(2200, 1, 1), "width": 170}
        start = remembered(st.date_input, "The unit is new on", key=state.key("start"), default=date.today(), **span)
        unit = calendar_unit(units.time)
        use = 1.0
        if unit is None:
            unit = "days"
            label = text.inert(f"Use per day ({units.many_times}), needed for dates")
            use = remembered(number_box, label, key=state.key("use"), default=None, min_value=1e-9, width=280)
        if start and use:
            dates = inspection_dates(result.details()["times"], start, unit, use)
            download("Calendar (.ics)", lambda: to_ics(dates), "inspections.ics")
            table_downloads("Dates", lambda: result.table() | {"date": dates}, "inspections")


model_page(Inspection, Extras(tabs={"Schedules": schedules}))
