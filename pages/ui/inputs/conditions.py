"""In a model's sidebar: a control for each operating condition. Moving one never refits the regression."""

import math
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from core.errors import InputError
from core.intake.messages import shorten
from core.laws.regression import LawAtConditions
from core.laws.regression.design import LabelCondition, NumberCondition
from core.units import format_number, rounded

from ..display.text import inert
from ..state.model_state import PageState
from .controls import control, number_box, optional_choice, setter

_STOPS = 30  # about so many across the recorded range
_REACH = 0.3  # how far a slider goes past each end of that range, as a share of it


def condition_inputs(state: PageState) -> None:
    """Draws a control for each operating condition, or nothing unless the data have conditions that can be fitted."""
    if state.sample is None or not state.sample.conditions:
        return
    try:
        shown = replace(state.scenario(), at={}).shown
        by_default = shown.source
    except InputError:  # the page says why
        return
    if not isinstance(by_default, LawAtConditions):  # the fleet plan gives each unit a factor of its own instead
        return
    groups = shown.borrows_from.groups if shown.borrows_from else None
    for name, condition in by_default.regression.conditions.items():
        if groups and groups.column == name:
            continue  # the group on show is at its own value
        store, key = setter(state.settings.at, name), state.key(f"at:{name}")
        chosen, usual = state.settings.at.get(name), by_default.conditions[name]
        if isinstance(condition, NumberCondition):
            _number_row(replace(condition, usual=float(usual)), chosen, store, key)
        else:
            _label_box(condition, str(usual), chosen, store, key)


def _label_box(
    condition: LabelCondition, usual: str, chosen: float | str | None, store: Callable[[str | None], None], key: str
) -> None:
    value = None if chosen is None else str(chosen)
    # A link may name a label that these data lack. It stays in the list, so that it can be changed.
    labels = list(dict.fromkeys(filter(None, (*sorted(condition.labels), value))))
    title, commonest = inert(shorten(condition.name)), f"The commonest: {shorten(usual)}"
    optional_choice(title, labels, key=key, value=value, store=store, nothing=commonest)


def _number_row(
    condition: NumberCondition, chosen: float | str | None, store: Callable[[float | None], None], key: str
) -> None:
    """Draws a slider and a box for a numeric condition. With `chosen` None, it is at its mean and the box is empty."""
    try:
        typed = None if chosen is None else condition.check(chosen)
    except InputError:  # from a link; the page says so, and any move of the slider replaces it
        typed = None
    value = condition.usual if typed is None else typed
    title = inert(shorten(condition.name))
    recorded = f"The records run from {format_number(condition.lowest)} to {format_number(condition.highest)}."
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        control(
            st.select_slider,
            f"{title} (the mean)" if typed is None else title,
            slider_stops(condition, value),
            key=f"{key}:slider",
            value=value,
            store=store,
            format_func=_stop_text,
            help=f"The answer is for units that run at this value. {recorded}",
        )
        control(
            number_box,
            f"{title}, exactly",
            key=f"{key}:box",
            value=typed,
            store=store,
            optional=True,
            placeholder=format_number(value),
            width=88,
            label_visibility="collapsed",
        )


def _stop_text(value: float) -> str:
    """A round or typed number in full, and a mean to four digits."""
    return format_number(value, 8 if value == rounded(value, 8) else 4)


def slider_stops(condition: NumberCondition, value: float) -> tuple[float, ...]:
    """Round numbers across the recorded range and a little beyond it, with the mean and the present value."""
    width = condition.highest - condition.lowest
    power = 10.0 ** math.floor(math.log10(width / _STOPS))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= width / _STOPS)
    first = math.ceil((condition.lowest - _REACH * width) / step)
    last = math.floor((condition.highest + _REACH * width) / step)
    if condition.lowest >= 0:
        first = max(first, 0)
    stops = [rounded(count * step, 12) for count in range(first, last + 1)]
    # Two stops that read alike would confuse the widget, so the later takes the place of the earlier.
    distinct = {_stop_text(stop): stop for stop in (*stops, condition.usual, value)}
    return tuple(sorted(distinct.values()))
