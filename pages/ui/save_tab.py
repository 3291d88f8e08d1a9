"""Keeping a result and passing it on, and opening a saved scenario."""

import streamlit as st

from core.export.report import report
from core.export.tables import result_table
from core.scenario.file import dump_scenario, load_scenario
from core.scenario.scenario import Scenario

from .controls import complaining, remembered, show_complaint
from .downloads import download, table_downloads
from .navigation import page_for
from .pictures import IMAGE_FORMAT_KEY
from .state import PageState, page_state


def save_tab(state: PageState, scenario: Scenario) -> None:
    name = state.family.command
    with st.container(horizontal=True):
        download("Report (HTML)", lambda: report(scenario), f"{name}-report.html")
        download("Scenario (JSON)", lambda: dump_scenario(scenario), f"{name}-scenario.json")
        table_downloads("Table", lambda: result_table(scenario, scenario.groups()), name)
    st.caption(
        "The report opens offline and prints; it takes a few seconds to make. A scenario holds the settings "
        "and the data "
        "used, and gives the same answer here or with `repairlimit run`. Without an upload, this page's "
        "address is enough."
    )
    remembered(
        st.segmented_control,
        "The camera button on each chart saves it as",
        ["PNG", "SVG"],
        key=IMAGE_FORMAT_KEY,
        default="PNG",
        required=True,
    )
    scenario_opener(name)


def scenario_opener(here: str = "") -> None:
    """A file that cannot be opened changes nothing."""

    def received() -> None:
        if file := st.session_state[f"{here}:scenario"]:
            with complaining("scenario"):
                scenario = load_scenario(file.getvalue())
                page_state(type(scenario.model)).load(scenario)
                st.session_state["scenario opened"] = scenario.model.command

    st.file_uploader("Open a saved scenario", key=f"{here}:scenario", on_change=received)
    show_complaint("scenario")
    if (command := st.session_state.pop("scenario opened", here)) != here:
        st.switch_page(page_for(command))
