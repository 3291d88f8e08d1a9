"""Every use of Streamlit's private API. If part of that changes, only that step is lost, and the log says so."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

_reported: set[str] = set()


@contextmanager
def _or_else(consequence: str) -> Iterator[None]:
    """Catches any failure in the block, and logs its `consequence` the first time."""
    try:
        yield
    except Exception:
        if consequence not in _reported:
            _reported.add(consequence)
            logging.getLogger(__name__).exception("With this version of Streamlit, %s.", consequence)


def _sessions() -> Any:
    return import_module("streamlit.runtime").Runtime.instance()._session_mgr


def _this_run() -> Any:
    return import_module("streamlit.runtime.scriptrunner").get_script_run_ctx()


def release_upload(file_id: str) -> None:
    """Frees Streamlit's own copy of an uploaded file, which it would keep until the session ends."""
    with _or_else("each upload is held twice until its tab closes"):
        run = _this_run()
        run.uploaded_file_mgr.remove_file(run.session_id, file_id)


def count_sessions() -> int:
    """The number of sessions. Counting also drops the expired ones, which would otherwise wait for a visitor."""
    with _or_else("a closed tab's memory is freed only when another visitor comes"):
        return int(_sessions().num_sessions())
    return 0


def rerun_other_tabs(key: str) -> None:
    """Reruns every other tab whose session state holds the same object under `key` as this tab's does."""
    with _or_else("Forget clears another tab only when that is next used"):
        run = _this_run()
        for session in (info.session for info in _sessions().list_active_sessions()):
            state = session.session_state
            if session.id != run.session_id and key in state and state[key] is run.session_state[key]:
                session._event_loop.call_soon_threadsafe(session.request_rerun, session._client_state)
