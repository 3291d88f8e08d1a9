"""A page's inputs: the source and the units and, for a model, its parameters, options and estimator."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from core.analysis.knobs import LAW_PREFIX
from core.analysis.leeway import Leeway
from core.data.kinds import KINDS
from core.errors import InputError
from core.laws import LAWS, Law
from core.laws.estimators import ESTIMATORS
from core.models.yearly import units_per_year
from core.parameters import Parameter
from core.scenario.scenario import estimators_of
from core.units import Unit, Units, rounded

from ..browser.navigation import link_with_data
from ..browser.session import forget_button
from ..display.text import inert
from ..state.data_state import EXAMPLE, LAW, MODES, UPLOAD, DataState
from ..state.model_state import FROM_HISTORY, PageState
from ..uploads.upload_panel import upload_panel
from .conditions import condition_inputs
from .controls import control, folded, optional_choice, optional_number, parameter_row, remembered, setter, switch
from .questions import input_panel
from .slider_leeway import on_slider

_ESTIMATOR_HELP = "How the data become a distribution. The Confidence tab compares the ways."
_TIME_HELP = "Use one unit for the data and every parameter. Dates, and durations in a known unit, are converted to it."


def data_inputs(
    state: DataState, label: str, modes: tuple[str, ...] = (EXAMPLE, UPLOAD), *, grouping: bool = True
) -> None:
    switch(label, modes, key=state.key("mode"), value=state.mode, store=state.choose_mode)
    if state.mode == UPLOAD:
        upload_panel(state.upload, state.key("upload"), grouping=grouping)
        if state.upload.latest.file:
            link_with_data("start", state.upload, label="Columns and rows")
    elif state.mode == EXAMPLE and len(state.examples) > 1:
        titles = {name: example.title for name, example in state.examples.items()}
        shown: dict[str, Any] = {"format_func": titles.get, "label_visibility": "collapsed"}
        shown |= {"key": state.key("example"), "value": state.example_key, "store": state.choose_example}
        control(st.pills, "Example", list(state.examples), required=True, **shown)


def unit_inputs(state: DataState) -> None:
    def rename(name: str, word: str) -> None:
        before = state.units.per_year
        state.settings.units[name] = word.strip()
        if before != state.units.per_year and state.own_data and (entered := state.entered_times):
            state.notice = f"What you entered was not converted to {state.units.many_times}: check {entered}."

    time_box = {"placeholder": "hour, day, km…", "help": _TIME_HELP}
    with st.container(horizontal=True, wrap=False):
        for name, label, extra in (("currency", "Currency", {}), ("time", "Time unit", time_box)):
            value, store = getattr(state.units, name), partial(rename, name)
            control(st.text_input, label, key=state.key(name), value=value, store=store, max_chars=20, **extra)


def sidebar(state: PageState, leeways: Sequence[Leeway]) -> None:
    data_inputs(state, f"{KINDS[state.family.data_kind].label} from", MODES)
    if state.mode == LAW:
        store, unit = partial(setattr, state, "law"), state.family.data_unit()
        law_inputs(state.current_law, state.choose_family, store, state.key("law"), state.units, unit, leeways)
    unit_inputs(state)
    lacking = state.own_data is not None and FROM_HISTORY not in state.forms()
    if lacking:  # what the user's file cannot supply is asked for first
        _inputs(state)
    if not state.is_waiting:
        condition_inputs(state)
        _parameters(state, leeways)
    if not lacking:
        _inputs(state)
    if state.mode != LAW:
        st.button("Reset the figures", on_click=state.reset, type="tertiary", icon=":material/restart_alt:")
    if any(upload.latest.token for upload in state.uploads):
        forget_button()


def _inputs(state: PageState) -> None:
    for item in state.family.inputs:
        input_panel(state, item)


def _parameters(state: PageState, leeways: Sequence[Leeway]) -> None:
    """Draws the inputs for the model's parameters, with those that the page can do without in a folded section."""
    settings, placeholders, declared = state.settings, state.placeholders, state.family.parameters()
    needed = sorted((item for item in declared if item.required or item.is_wait), key=lambda item: item.is_wait)
    rest = sorted((item for item in declared if item not in needed), key=lambda item: item.optional)
    _choices_from_history(state)
    _rows(state, needed, leeways)
    if placeholders:
        keep = partial(settings.values.update, placeholders)
        st.button("The placeholders are right: keep them", on_click=keep, type="tertiary", icon=":material/check:")
    if rest or state.family.options() or not isinstance(state.origin, Law):
        folded("More figures and options", state.key("more"), partial(_options, state, rest, leeways))
    if overruled := settings.values.keys() & state.in_history.keys():
        others = {name: value for name, value in settings.values.items() if name not in overruled}
        restore = partial(setattr, settings, "values", others)
        st.button("Go back to the file's figures", on_click=restore, type="tertiary", icon=":material/undo:")


def _choices_from_history(state: PageState) -> None:
    for option in state.family.options():
        if len(offered := state.offered(option)) > 1:
            optional_choice(
                option.label,
                offered,
                key=state.key(option.name),
                value=state.options[option.name],
                store=partial(state.choose_from_history, option.name),
                help=option.help,
            )


def _rows(state: PageState, items: list[Parameter], leeways: Sequence[Leeway]) -> None:
    values, units = state.values, state.units
    marks = dict.fromkeys(state.supplied, "from your file" if state.own_data else "from the history")
    marks |= dict.fromkeys(state.placeholders, "placeholder")
    usual = state.family.placeholders(1.0) | {name: size for name, size in state.example.model.values().items() if size}
    tells_year = units.per_year and units.per_year != Units(time="hours").per_year
    for item in items:
        name, store, key = item.name, setter(state.settings.values, item.name), state.key(item.name)
        if item.optional and not item.from_history:
            if name in values or not tells_year:
                optional_number(item, values.get(name), store, key=key, units=units)
            continue
        shown, factor = _wait_unit(state, item) if item.is_wait else (units, 1.0)
        value = values.get(name, 0.0) if factor == 1 else rounded(factor * values.get(name, 0.0), 6)
        size, converted = factor * usual.get(name, 1.0), partial(_store_divided, store, factor)
        leeway = on_slider(name, leeways, shown, factor)
        parameter_row(item, value, converted, key=key, units=shown, usual=size, mark=marks.get(name, ""), leeway=leeway)
    if any(item.is_wait for item in items) and _year(state):
        choices = list(dict.fromkeys((units.many_times, "days", "weeks")))
        box: dict[str, Any] = {"key": state.key("waits"), "default": choices[0], "format_func": inert}
        remembered(st.segmented_control, "Waits in", choices, required=True, **box)


def _store_divided(store: Callable[[float], None], factor: float, value: float) -> None:
    store(value / factor)


def _year(state: PageState) -> float | None:
    """The length of a year in the time unit of the ages, or None if it is not known."""
    return state.values.get("units_per_year") or units_per_year(state.units, state.history)


def _wait_unit(state: PageState, item: Parameter) -> tuple[Units, float]:
    """The units in which the user enters waiting times, and the factor that converts this parameter's value to them."""
    chosen, year = st.session_state.get("view", {}).get(state.key("waits")), _year(state)
    units = Units(state.units.currency, chosen or "")
    if not year or not units.per_year or chosen == state.units.many_times:
        return state.units, 1.0
    return units, units.per_year / year if item.unit is Unit.TIME else year / units.per_year


def _options(state: PageState, parameters: list[Parameter], leeways: Sequence[Leeway]) -> None:
    _rows(state, parameters, leeways)
    for option in state.family.options():
        if option.from_history:
            continue
        shown = {"key": state.key(option.name), "value": state.options[option.name], "help": option.help}
        store = partial(state.settings.options.__setitem__, option.name)
        if option.choices:
            control(st.selectbox, option.label, option.choices, store=store, format_func=str.capitalize, **shown)
        else:
            control(st.toggle, option.label, store=store, **shown)
    if not isinstance(state.origin, Law) and state.has_choice_of_estimator:
        _estimator(state)


def _estimator(state: PageState) -> None:
    try:
        recommended = f"Recommended: {ESTIMATORS[state.recommended_estimator].lower()}"
    except InputError:  # the page says why the data cannot be used
        recommended = "Recommended"
    optional_choice(
        "Estimator",
        estimators_of(state.family),
        key=state.key("estimator"),
        value=state.estimator,
        store=partial(setattr, state.settings, "estimator"),
        nothing=recommended,
        names=ESTIMATORS,
        help=_ESTIMATOR_HELP,
    )


def law_inputs(
    law: Law,
    choose_family: Callable[[str], None],
    store: Callable[[Law], None],
    key: str,
    units: Units,
    data_unit: Unit,
    leeways: Sequence[Leeway] = (),
) -> None:
    def change(name: str, value: Any) -> None:
        store(dataclasses.replace(law, **{name: value}))

    titles: dict[str, Any] = {"format_func": lambda name: LAWS[name].title, "label_visibility": "collapsed"}
    control(st.selectbox, "Distribution", list(LAWS), key=key, value=law.name, store=choose_family, **titles)
    for item in law.parameters():
        shown = dataclasses.replace(item, unit=data_unit) if item.unit is Unit.DATA else item
        value, leeway = getattr(law, item.name), on_slider(LAW_PREFIX + item.name, leeways, units)
        parameter_row(shown, value, partial(change, item.name), key=f"{key}:{item.name}", units=units, leeway=leeway)
