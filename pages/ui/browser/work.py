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
    """A computation's last inputs, its outcome or error message, and how long it took."""

    inputs: Any
    outcome: Any
    seconds: float


def _key(action: str) -> str:
    return f"{st.session_state.get('page')}:{action}"


def free_outdated(action: str, inputs: Any) -> None:
    """Frees the outcome of a slow computation once its inputs have changed, since it may be large."""
    key, done = _key(action), st.session_state.setdefault("work", {})
    if key in done and done[key].inputs not in (None, inputs) and done[key].seconds >= _PATIENCE:
        done[key] = _Done(None, None, _PATIENCE)
        gc.collect()  # results refer to themselves through their caches


def known(action: str, inputs: Any) -> Any:
    """The outcome that `computed` holds for this `action` and `inputs`, or None. It starts and draws nothing."""
    last = st.session_state.setdefault("work", {}).get(_key(action))
    return last.outcome if last and last.inputs == inputs and not isinstance(last.outcome, str) else None


def computed(
    action: str, inputs: Any, work: Callable[[Progress], T], *, eager: bool = True, always: bool = False
) -> T | None:
    """The outcome of `work`, computed once for these inputs, with a progress bar if it is slow.

    Work that took under a second last time runs by itself. Slower work waits for a button, so no slider sets it off.

    Parameters
    ----------
    action : str
        The label of the button and the progress bar. It also names the outcome within the page.
    inputs : object
        Everything that the outcome depends on. It is compared with `==`.
    work : callable
        Gets a function to which it reports the share done, from 0 to 1.
    eager : bool, default True
        Run the first time without waiting for the button.
    always : bool, default False
        Never wait for the button. For work that no slider affects.

    Returns
    -------
    object or None
        None while it waits for the button, or if it raised an `InputError`, which is then shown.
    """
    key, done = _key(action), st.session_state.setdefault("work", {})
    last = done.get(key)
    if last is None or last.inputs != inputs:
        place = st.empty()
        is_quick = eager if last is None else last.seconds < _PATIENCE
        if not (always or is_quick) and not place.button(action, key=f"{key}:run", type="primary"):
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
