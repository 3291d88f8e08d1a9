"""One tab's link to its browser's workspace.

A tab takes up the browser's current records only on arriving at a page, so no other tab changes what it shows.
"""

import copy
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from core.models import Model

from ..state.data_state import DataState
from ..state.model_state import PageState
from ..uploads.upload import Attempt
from .internals import rerun_other_tabs
from .workspaces import COOKIE, FORGOTTEN, KEPT_HOURS, WORKSPACES, Workspace

S = TypeVar("S", bound=DataState)


def open_workspace() -> None:
    """Finds this browser's workspace, at the start of each run. Without a cookie it lasts as long as the session."""
    held: Workspace | None = st.session_state.get("workspace")
    if held and held.forgotten:
        st.session_state.clear()
        st.query_params.clear()
        st.session_state["edition"] = id(held)  # new upload boxes, since the old ones still hold their files
        st.toast(FORGOTTEN, duration="long")
        held = None
    secret = st.context.cookies.get(COOKIE)
    if secret is None:
        st.warning(
            "This browser blocks cookies, so files cannot be uploaded and a reload loses your work. "
            "Allow cookies for this site, then reload."
        )
    st.session_state["workspace"] = WORKSPACES.open(secret) if isinstance(secret, str) else held or Workspace()
    # A tab that outlived its session still shows the old widgets, and a new session must know them by the same names.
    for name in ("widgets", "slider centres", "view"):
        if name not in st.session_state:
            st.session_state[name] = copy.deepcopy(dict(workspace().views.get(name, {})))
        workspace().views[name] = st.session_state[name]


def workspace() -> Workspace:
    """This browser's workspace."""
    held: Workspace = st.session_state["workspace"]
    return held


def state_of(address: str, fresh: Callable[[], S]) -> S:
    """This tab's state for a page: its own, else a copy of the one that the browser last had, else a `fresh` one."""
    states: dict[str, S] = st.session_state.setdefault("pages", {})
    if address not in states:
        kept: S | None = workspace().pages.get(address)
        states[address] = kept.copy() if kept else fresh()
    if st.session_state.get("arrived"):
        states[address].open_on(workspace().records)
    workspace().pages[address] = states[address]
    return states[address]


def page_state(family: type[Model[Any]]) -> PageState:
    """This tab's state for a model's page."""
    return state_of(family.command, lambda: PageState.of(family))


def keep_uploads(state: DataState) -> None:
    """Makes the user's latest choice the browser's current records, and keeps the page's files for its links."""
    held = state.upload.held
    if (held.table or held.saved) and held.stamp > workspace().records.stamp:
        workspace().records = held
    for upload in state.uploads:
        if upload.latest.token:
            workspace().keep_file(upload.latest)


def find_upload(token: str) -> Attempt | None:
    """The file that a link's token names, if this browser still has it."""
    return next((attempt for attempt in workspace().attempts() if attempt.token == token), None)


def _forget() -> None:
    workspace().forget()
    rerun_other_tabs("workspace")


def forget_button() -> None:
    """A button that clears all of this browser's files and settings, in every tab."""
    kept = f"They stay in this server's memory, for this browser only, until {KEPT_HOURS} hours after you last use it."
    st.button("Forget my files and settings", on_click=_forget, type="tertiary", icon=":material/delete:", help=kept)
