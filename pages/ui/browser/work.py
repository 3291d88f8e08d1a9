"""Long computations: done once for given inputs, with a progress bar, and never on every move of a slider."""

import gc
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from core.analysis import Progress
from core.errors import InputError

from ..display.text import show_error

T = TypeVar("T")
_PATIENCE = 1.0  # seconds


@dataclass(frozen=True)
class _Done:
    inputs: Any
    outcome: Any
    seconds: float


def _key(action: str) -> str:
    return f"{st.session_state.get('page')}:{action}"


def free_outdated(action: str, inputs: Any) -> None:
    """Drops a slow outcome for other inputs, which may be large."""
    key, done = _key(action), st.session_state.setdefault("work", {})
    if key in done and done[key].inputs not in (None, inputs) and done[key].seconds >= _PATIENCE:
        done[key] = _Done(None, None, _PATIENCE)
        gc.collect()  # results refer to themselves through their caches


def known(action: str, inputs: Any) -> Any:
    """The outcome of work that was already done for these inputs, or None. It starts nothing and draws nothing."""
    last = st.session_state.setdefault("work", {}).get(_key(action))
    return last.outcome if last and last.inputs == inputs and not isinstance(last.outcome, str) else None


def computed(
    action: str, inputs: Any, work: Callable[[Progress], T], *, eager: bool = True, always: bool = False
) -> T | None:
    """The outcome of `work(progress)` for these inputs. It runs by itself if it took under a second last time, or
    the first time if `eager`; otherwise a button named `action` starts it. Work that no slider
    sets off can run `always`."""
    key, done = _key(action), st.session_state.setdefault("work", {})
    last = done.get(key)
    if last is None or last.inputs != inputs:
        place = st.empty()
        automatic = always or (eager if last is None else last.seconds < _PATIENCE)
        if not automatic and not place.button(action, key=f"{key}:run", type="primary"):
            return None
        # Until it finishes it counts as slow, so a run cut short by a slider does not start again by itself.
        started = time.perf_counter()

        def progress(share: float) -> None:
            if time.perf_counter() - started > _PATIENCE:
                done[key] = _Done(None, None, _PATIENCE)
            if time.perf_counter() - started > 0.2:
                place.progress(min(max(share, 0.0), 1.0), f"{action}…")

        try:
            with st.spinner(f"{action}…"):
                outcome: Any = work(progress)
        except InputError as error:
            outcome = str(error)
        last = done[key] = _Done(inputs, outcome, time.perf_counter() - started)
        place.empty()
    if isinstance(last.outcome, str):
        show_error(last.outcome)
        return None
    result: T = last.outcome
    return result
