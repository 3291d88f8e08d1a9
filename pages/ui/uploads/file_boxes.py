"""The boxes that files are dropped on. Every box opens a saved scenario, and a file of no use changes nothing."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.typing import UploadedFile

from core.errors import InputError
from core.scenario.file import load_scenario

from ..browser.internals import release_upload
from ..browser.navigation import TITLES, page_for
from ..browser.session import page_state, workspace
from ..inputs.controls import complaining, show_complaint
from .upload import File, UnusableFileError, Upload

Receiver = Callable[[list[File]], None]
_SCENARIO_PAGE = "scenario's page"


def file_box(label: str, key: str, receive: Receiver, **settings: Any) -> None:
    """A box that hands what is dropped to `receive`, and shows any `InputError` that this raises.

    The box is then replaced by an empty one, so that the file is held only once. `settings` go to the widget.
    """
    editions: dict[str, int] = st.session_state.setdefault("file boxes", {})
    name = f"{key}:file:{st.session_state.get('edition')}:{editions.get(key, 0)}"

    def received() -> None:
        held = st.session_state[name]
        reported = held if isinstance(held, list) else [held]
        # Until it is replaced, the old box may report again the files that were taken from it.
        files = [_taken(file) for file in reported if isinstance(file, UploadedFile)]
        if not files:
            return
        editions[key] = editions.get(key, 0) + 1
        with complaining(key):
            if not any(file.is_scenario for file in files):
                receive(files)
            elif len(files) == 1:
                open_scenario(files[0])
            else:
                raise InputError("Drop the scenario by itself, and then the newer export on the page that opens.")

    st.file_uploader(label, key=name, on_change=received, **settings)
    show_complaint(key)
    if address := st.session_state.pop(_SCENARIO_PAGE, None):
        st.switch_page(page_for(address))


def records_box(label: str, key: str, upload: Upload, receive: Receiver, **settings: Any) -> None:
    """A `file_box` whose `receive` changes `upload`. If that gives no data, the change is taken back.

    A table whose columns were only not recognised can still be opened with one click, to choose them by hand.
    """
    refused_key = f"{key}:refused"

    def receive_if_usable(files: list[File]) -> None:
        try:
            with upload.unchanged_if_unusable():
                receive(files)
        except UnusableFileError as refusal:
            if refusal.trial.latest.table:
                st.session_state[refused_key] = refusal.trial
            raise

    file_box(label, key, receive_if_usable, **settings)
    if trial := st.session_state.pop(refused_key, None):
        label = "Open it anyway, to choose its columns"
        st.button(label, key=f"{key}:anyway", on_click=upload.become, args=(trial,))


def _taken(file: UploadedFile) -> File:
    release_upload(file.file_id)
    return File(file.name, file.getvalue())


def open_scenario(file: File) -> None:
    """Loads a saved scenario into its model's page, to which `file_box` then turns. A damaged one changes nothing."""
    assert isinstance(file.content, bytes)
    scenario = load_scenario(file.content)
    state = page_state(type(scenario.model))
    state.open_on(workspace().records)  # or they would take the scenario's place on arrival
    state.load(scenario)
    if TITLES[state.address] != st.session_state.get("page"):
        st.session_state[_SCENARIO_PAGE] = state.address
