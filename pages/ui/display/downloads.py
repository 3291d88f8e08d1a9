"""Buttons that hand the user a file.

Streamlit's own button makes its file from the run that drew it, and so misses a price that the same click commits. It
also serves the file at an address. Here the click runs the page, and the file goes down the tab's own connection.
"""

import secrets
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from core.errors import InputError
from core.export.tables import Columns, further_sheets, to_csv, to_xlsx
from core.scenario.scenario import Scenario

from .text import show_error

_SAVE = Path(__file__).with_name("download.js").read_text("utf-8")


def download(label: str, content: Callable[[], bytes], name: str, key: str = "", **settings: Any) -> None:
    """A button that saves a file called `name`. Its `content` is made on the click, from what the page then shows."""
    key = key or f"download:{label}:{name}"
    # A click is kept until it is served, since the user's next move may cut its run short.
    wanted: set[str] = st.session_state.setdefault("wanted downloads", set())
    if st.button(label, key, on_click=wanted.add, args=(key,), icon=":material/download:", **settings) or key in wanted:
        try:
            with st.spinner("Making the file…"):
                made, click = content(), secrets.token_hex(8)
            if len(made) > 1e6 * st.get_option("server.maxMessageSize"):
                raise InputError(f"{name} is too large for a page to send: make it with the command.")
            st.session_state.setdefault("unsaved downloads", {})[click] = f"{click}/{name}\n".encode() + made
        except InputError as error:
            show_error(error)
        wanted.discard(key)


def send_downloads() -> None:
    """Sends the files that were asked for, at the end of each run.

    A file is sent again until the browser reports it saved, since the next run may remove it before it is.
    """
    st.session_state.get("wanted downloads", set()).clear()  # any that are left have lost their button
    unsaved: dict[str, bytes] = st.session_state.get("unsaved downloads", {})

    def saved(click: str) -> None:
        unsaved.pop(click, None)

    for click, data in list(unsaved.items()):
        st.components.v2.component("download", js=_SAVE)(key=click, data=data, on_saved_change=partial(saved, click))


def table_downloads(label: str, columns: Callable[[], Columns], name: str, scenario: Scenario | None = None) -> None:
    """Draws buttons that save the table from `columns()` as `name`.csv and as `name`.xlsx.

    With a `scenario`, the workbook also holds its decision and inputs.
    """
    download(f"{label} (CSV)", lambda: to_csv(columns()), f"{name}.csv")
    download(
        f"{label} (xlsx)", lambda: to_xlsx(columns(), further_sheets(scenario) if scenario else None), f"{name}.xlsx"
    )
