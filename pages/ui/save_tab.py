"""Keeping a result and passing it on, and opening a saved scenario."""

from collections.abc import Callable

import streamlit as st

from core.errors import InputError
from core.export.report import report
from core.export.scenario import Scenario
from core.export.scenario_file import dump_scenario, load_scenario
from core.export.tables import Columns, result_table, to_csv, to_xlsx

from . import text
from .controls import remembered
from .navigation import page_for
from .pictures import IMAGE_FORMAT_KEY
from .state import PageState, page_state

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(label: str, content: Callable[[], bytes], name: str, mime: str) -> None:
    """The content is made only when the button is pressed."""
    st.download_button(label, content, name, mime, on_click="ignore", icon=":material/download:")


def table_downloads(label: str, columns: Callable[[], Columns], name: str) -> None:
    download(f"{label} (CSV)", lambda: to_csv(columns()), f"{name}.csv", "text/csv")
    download(f"{label} (xlsx)", lambda: to_xlsx(columns()), f"{name}.xlsx", _XLSX)


def save_tab(state: PageState, scenario: Scenario) -> None:
    name = state.family.command
    with st.container(horizontal=True):
        download("Report (HTML)", lambda: report(scenario), f"{name}-report.html", "text/html")
        download("Scenario (JSON)", lambda: dump_scenario(scenario), f"{name}-scenario.json", "application/json")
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
            try:
                scenario = load_scenario(file.getvalue())
            except InputError as error:
                st.session_state["scenario complaint"] = str(error)
                return
            page_state(type(scenario.model)).load(scenario)
            st.session_state["scenario opened"] = scenario.model.command

    st.file_uploader("Open a saved scenario", key=f"{here}:scenario", on_change=received)
    if "scenario complaint" in st.session_state:
        text.show_error(st.session_state.pop("scenario complaint"))
    if (command := st.session_state.pop("scenario opened", here)) != here:
        st.switch_page(page_for(command))
