"""Widgets that show a value kept in a page's state. Streamlit forgets a widget on a page switch; the state stays."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache, partial
from operator import setitem
from typing import Any

import streamlit as st

from core.errors import InputError
from core.parameters import Parameter
from core.units import Unit, Units, format_number, rounded

from ..display.text import inert, show_error
from .slider_leeway import SliderLeeway

_ROUND_STEPS = (1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.2, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9)


@dataclass
class _Shown:
    """The value and the choices that a widget was last drawn with. `edition` counts how often it was replaced."""

    value: Any
    wording: list[str]
    edition: int = 0


def control(
    widget: Callable[..., Any],
    label: str,
    *options: Any,
    key: str,
    value: Any,
    store: Callable[[Any], None],
    **settings: Any,
) -> None:
    """Draw a Streamlit `widget` that shows `value`, and call `store` with the user's change before the page reruns.

    When the value or the choices change from elsewhere, the widget is replaced and not set. A browser that has not
    yet heard of a setting would send the old value back, and that would pass for the user's change.
    """
    wording = [settings.get("format_func", str)(choice) for choices in options for choice in choices]
    shown: _Shown = st.session_state.setdefault("widgets", {}).setdefault(key, _Shown(value, wording))

    def take_change() -> bool:
        """Store the user's entry if it is new, and say whether it was. A replaced widget's entry is ignored."""
        entered = st.session_state.get(f"{key}:{shown.edition}", shown.value)
        if entered == shown.value:
            return False
        store(entered)
        shown.value = entered
        return True

    if take_change():  # a quick next move cut its callback short
        st.rerun()
    if (shown.value, shown.wording) != (value, wording):
        shown.value = value
        shown.wording = wording
        shown.edition += 1
    if widget is st.selectbox:
        start = {"index": None if value is None else options[0].index(value)}
    elif widget in (st.multiselect, st.pills, st.segmented_control):
        start = {"default": value}
    else:
        start = {"value": value}
    widget(label, *options, key=f"{key}:{shown.edition}", on_change=take_change, **start, **settings)
    # The edit that wakes a dropped session arrives before the widget has a callback.
    if st.session_state.get("arrived") and take_change():
        st.rerun()


switch = partial(control, st.segmented_control, required=True, width="stretch")


@contextmanager
def complaining(key: str) -> Iterator[None]:
    """Catch an InputError in a widget's callback, which cannot draw, and keep it for `show_complaint`."""
    try:
        yield
    except InputError as error:
        st.session_state[f"{key}:complaint"] = str(error)


def show_complaint(key: str) -> None:
    """Show the error that `complaining` kept under `key`, if there is one."""
    if complaint := st.session_state.pop(f"{key}:complaint", None):
        show_error(complaint)


def optional_choice(
    label: str,
    choices: Sequence[str],
    *,
    value: str | None,
    store: Callable[[str | None], None],
    nothing: str = "(none)",
    names: Mapping[str, str] | None = None,
    **settings: Any,
) -> None:
    """Draw a select box whose first entry, worded as `nothing`, stands for None.

    `store` is called with the user's choice, and `names` maps a choice to the words shown for it.
    """
    wording = {"": nothing, **(names or {})}
    settings["format_func"] = lambda choice: wording.get(choice, choice)
    control(st.selectbox, label, ["", *choices], value=value or "", store=lambda one: store(one or None), **settings)


def remembered(widget: Callable[..., Any], label: str, *options: Any, key: str, default: Any, **settings: Any) -> Any:
    """Draw a widget for a choice that affects only the view, and return its value, which survives a page switch."""
    kept: dict[str, Any] = st.session_state.setdefault("view", {})
    if options and kept.get(key) not in options[0]:
        kept.pop(key, None)
    control(
        widget, label, *options, key=key, value=kept.get(key, default), store=partial(setitem, kept, key), **settings
    )
    return kept.get(key, default)


def folded(label: str, key: str, content: Callable[[], None], *, is_open: bool = False) -> None:
    """Draw an expander, and call `content` only while it is open, since a browser redraws hidden widgets too."""
    panel = st.expander(label, is_open, key=key, on_change="rerun")
    if panel.open:
        with panel:
            content()


def chosen_view(key: str, views: Mapping[str, Callable[..., None]], default: str) -> Callable[..., None]:
    """Draw a switch between the named `views`, and return the function that draws the chosen one."""
    bare: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
    return views[remembered(st.segmented_control, "View", list(views), key=key, default=default, **bare)]


def number_box(label: str, *, key: str, value: float | None, optional: bool = False, **settings: Any) -> None:
    """Draw a number input that shows a number as it was typed, whether 0.0004 or 9000000."""
    value = None if value is None else float(value)
    if optional:  # only a box that starts empty can be emptied again
        st.session_state.setdefault(key, value)
    st.number_input(label, value=None if optional else value, key=key, step=1.0, format="%.12g", **settings)


def date_box(label: str, *, key: str, value: date | None, **settings: Any) -> None:
    """Draw a date input that the user can empty again."""
    st.session_state.setdefault(key, value)
    st.date_input(label, value=None, key=key, **settings)


@lru_cache(maxsize=512)
def slider_stops(item: Parameter, centre: float, value: float, usual: float) -> tuple[float, ...]:
    """The values at which a slider can stop, ascending: round numbers, `centre` and `value`, as far as `item` allows.

    The round numbers usually run from a tenth to ten times `centre`, or `usual` if `centre` is 0.
    """
    if item.unit is Unit.PROBABILITY:
        stops = [step / 100 for step in range(101)]
    elif item.unit is Unit.YEARLY:
        stops = [step / 200 for step in range(-20, 61)] + [step / 20 for step in range(7, 21)]
    elif item.low < 0:
        stops = [round(centre + step / 10, 1) for step in range(-30, 31)]
    else:
        size = centre or usual or 1.0
        power = math.floor(math.log10(size))
        rounds = (float(f"{step}e{power + shift}") for shift in (-1, 0, 1) for step in _ROUND_STEPS)
        stops = [0.0, *(stop for stop in rounds if size / 10.001 <= stop <= size * 10.001)]
    exact = {_stop_text(stop): stop for stop in (*stops, centre, value) if item.allows(stop)}
    return tuple(sorted(exact.values()))


def _stop_text(value: float) -> str:
    return format_number(value, 6)


@lru_cache(maxsize=4096)
def _stop_label(value: float, unit: Unit, units: Units) -> str:
    if unit is Unit.PROBABILITY:
        return f"{format_number(100 * value)}%"
    return inert(units.format(value, unit, 6 if value == rounded(value, 6) else 4))


def parameter_row(
    item: Parameter,
    value: float,
    store: Callable[[float], None],
    *,
    key: str,
    units: Units,
    usual: float = 1.0,
    mark: str = "",
    leeway: SliderLeeway | None = None,
) -> None:
    """Draw a slider and a number box for one parameter. A share is shown and typed as a percentage.

    The slider's range centres on any value that did not come from the slider itself, or on `usual` if that value is 0.
    `leeway` shades the stretch over which the advice holds. `mark` says where the value is from, if not from the user.
    The box is then left empty, so that typing the same value counts as the user's own.
    """
    centres: dict[str, tuple[float, float]] = st.session_state.setdefault("slider centres", {})
    centre, slid_to = centres.get(key, (value, value))
    centre = centre if value == slid_to else value
    centres[key] = centre, value

    def slid(chosen: float) -> None:
        centres[key] = centre, chosen
        with complaining(key):
            store(chosen)

    def typed(number: float | None) -> None:
        with complaining(key):
            if number is not None:
                store(rounded(as_typed.check(number) / scale, 15))

    scale = 100 if item.is_share else 1
    in_box = rounded(100 * value, 6) if item.is_share else value
    as_typed = replace(item, low=scale * item.low, high=scale * item.high)
    label = f"{item.label} ({mark})" if mark else item.label
    stops = slider_stops(item, centre, value, usual)
    purpose = f"{item.help} Its symbol is ${item.symbol}$." if item.symbol else item.help
    if leeway:
        purpose += f"\n\n{inert(leeway.tooltip)}"
        st.html(f"<style>{leeway.style(f'{key}:slider', stops)}</style>")
    slider: dict[str, Any] = {"format_func": partial(_stop_label, unit=item.unit, units=units), "help": purpose}
    box: dict[str, Any] = {"placeholder": format_number(in_box), "width": 88, "label_visibility": "collapsed"}
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        control(st.select_slider, label, stops, key=f"{key}:slider", value=value, store=slid, **slider)
        control(
            number_box, f"{item.label}, exactly", key=f"{key}:box", value=None if mark else in_box, store=typed, **box
        )
    show_complaint(key)


def optional_number(
    item: Parameter, value: float | None, store: Callable[[float | None], None], *, key: str, units: Units, **box: Any
) -> None:
    """Draw a number box for a parameter that may be left empty, which is stored as None."""

    def typed(number: float | None) -> None:
        with complaining(key):
            store(None if number is None else item.check(number))

    label = inert(units.label(item.label, item.unit))
    control(number_box, label, key=key, value=value, store=typed, optional=True, help=item.help, **box)
    show_complaint(key)


def setter(values: dict[str, Any], name: str) -> Callable[[Any], None]:
    """A callback that stores a choice in `values` under `name`, or removes that entry if the choice is None."""

    def store(choice: Any) -> None:
        if choice is None:
            values.pop(name, None)
        else:
            values[name] = choice

    return store
