"""A model page's inputs: the source, the units, a slider for each parameter, the options and the estimator."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.data.kinds import KINDS
from core.laws import LAWS, Law
from core.laws.estimators import ESTIMATORS
from core.samples import EXAMPLES, Example
from core.scenario.scenario import estimators_of
from core.units import Unit, Units

from .controls import control, parameter_row, switch
from .state import EXAMPLE, LAW, MODES, PageState
from .upload_panel import upload_panel

_ESTIMATOR_HELP = (
    "How the data become a distribution. On small samples Smooth usually chooses better; the Confidence tab "
    "compares them."
)


def sidebar(state: PageState) -> None:
    _source(state)
    _units(state)
    settings, placeholders, units = state.settings, state.placeholders, state.units
    values, usual = state.values, state.example.model.values()
    for item in state.family.parameters():
        parameter_row(
            item,
            values[item.name],
            partial(settings.values.__setitem__, item.name),
            key=state.key(item.name),
            units=units,
            usual=usual[item.name],
            placeholder=item.name in placeholders,
        )
    if placeholders:
        st.button(
            "The placeholders are right: keep them",
            on_click=settings.values.update,
            args=(placeholders,),
            type="tertiary",
            icon=":material/check:",
        )
    for option in state.family.options():
        shown = {"key": state.key(option.name), "value": state.options[option.name], "help": option.help}
        store = partial(settings.options.__setitem__, option.name)
        if option.choices:
            control(st.selectbox, option.label, option.choices, store=store, format_func=str.capitalize, **shown)
        else:
            control(st.toggle, option.label, store=store, **shown)
    if not isinstance(state.origin, Law):
        store, choices = partial(setattr, settings, "estimator"), estimators_of(state.family)
        shown = {"key": state.key("estimator"), "value": state.estimator, "help": _ESTIMATOR_HELP}
        control(st.selectbox, "Estimator", choices, store=store, format_func=ESTIMATORS.get, **shown)


def _source(state: PageState) -> None:
    label = f"{KINDS[state.family.data_kind].label} from"
    switch(label, MODES, key=state.key("mode"), value=state.mode, store=state.choose_mode)
    if state.mode == EXAMPLE:
        example_pills(EXAMPLES[state.family.command], state.key("example"), state.example_key, state.choose_example)
    elif state.mode == LAW:
        store, unit = partial(setattr, state, "law"), state.family.data_unit()
        law_inputs(state.current_law, state.choose_family, store, state.key("law"), state.units, unit)
    else:
        upload_panel(state.upload, state.key("upload"))


def example_pills(examples: dict[str, Example], key: str, value: str, store: Callable[[str], None]) -> None:
    shown: dict[str, Any] = {"format_func": lambda name: examples[name].title, "label_visibility": "collapsed"}
    control(st.pills, "Example", list(examples), key=key, value=value, store=store, required=True, **shown)


def law_inputs(
    law: Law,
    choose_family: Callable[[str], None],
    store: Callable[[Law], None],
    key: str,
    units: Units,
    data_unit: Unit,
) -> None:
    def change(name: str, value: Any) -> None:
        store(dataclasses.replace(law, **{name: value}))

    titles: dict[str, Any] = {"format_func": lambda name: LAWS[name].title, "label_visibility": "collapsed"}
    control(st.selectbox, "Law", list(LAWS), key=key, value=law.name, store=choose_family, **titles)
    for item in law.parameters():
        shown = dataclasses.replace(item, unit=data_unit) if item.unit is Unit.DATA else item
        parameter_row(shown, getattr(law, item.name), partial(change, item.name), key=f"{key}:{item.name}", units=units)


def _units(state: PageState) -> None:
    def rename(name: str, word: str) -> None:
        state.settings.units[name] = word.strip()

    purpose = (
        "Use one unit for the data and every parameter. Only durations written as text, such as 2h 30m, are "
        "converted to it."
    )
    with st.container(horizontal=True, wrap=False):
        for name, label, extra in (
            ("currency", "Currency", {}),
            ("time", "Time unit", {"placeholder": "hour, day, km…", "help": purpose}),
        ):
            value, store = getattr(state.units, name), partial(rename, name)
            control(st.text_input, label, key=state.key(name), value=value, store=store, max_chars=20, **extra)
