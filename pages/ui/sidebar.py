"""A model page's inputs: the source, the units, a slider for each parameter, the options and the estimator."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.errors import InputError
from core.export.scenario import estimators_of
from core.laws import LAWS, Law
from core.laws.estimators import ESTIMATORS
from core.samples import EXAMPLES
from core.units import Unit, Units

from .controls import control, parameter_row
from .state import EXAMPLE, LAW, MODES, PageState
from .upload_panel import upload_panel

_SOURCE_LABELS = {"cost": "Repair costs", "duration": "Repair times", "lifetime": "Lifetimes"}
_ESTIMATOR_HELP = (
    "How the data become a distribution. On small samples Smooth usually chooses better; the Confidence tab "
    "compares them."
)


def sidebar(state: PageState) -> None:
    _source(state)
    _units(state)
    settings, placeholders, units = state.settings, state.placeholders, state.units
    values, usual = state.values, state.example.model().values()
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
    for switch in state.family.options():
        shown = {"key": state.key(switch.name), "value": state.options[switch.name], "help": switch.help}
        store = partial(settings.options.__setitem__, switch.name)
        if switch.choices:
            control(st.selectbox, switch.label, switch.choices, store=store, format_func=str.capitalize, **shown)
        else:
            control(st.toggle, switch.label, store=store, **shown)
    if not isinstance(state.origin, Law):
        store = partial(setattr, settings, "estimator")
        control(
            st.selectbox,
            "Estimator",
            estimators_of(state.family),
            key=state.key("estimator"),
            value=state.estimator,
            store=store,
            format_func=ESTIMATORS.get,
            help=_ESTIMATOR_HELP,
        )


def _source(state: PageState) -> None:
    label = f"{_SOURCE_LABELS[state.family.data_kind]} from"
    control(
        st.segmented_control,
        label,
        MODES,
        key=state.key("mode"),
        value=state.mode,
        store=state.choose_mode,
        required=True,
        width="stretch",
    )
    if state.mode == EXAMPLE:
        examples = EXAMPLES[state.family.command]
        control(
            st.pills,
            "Example",
            list(examples),
            key=state.key("example"),
            value=state.example_key,
            store=state.choose_example,
            format_func=lambda key: examples[key].title,
            required=True,
            label_visibility="collapsed",
        )
    elif state.mode == LAW:
        law_inputs(
            state.current_law,
            state.choose_family,
            partial(setattr, state, "law"),
            state.key("law"),
            state.units,
            state.family.data_unit(),
        )
    else:
        upload_panel(state.upload, state.key("upload"))


def law_inputs(
    law: Law,
    choose_family: Callable[[str], None],
    store: Callable[[Law], None],
    key: str,
    units: Units,
    data_unit: Unit,
) -> None:
    def change(name: str, value: Any) -> None:
        try:
            store(dataclasses.replace(law, **{name: value}))
        except InputError as error:
            st.session_state[f"{key}:{name}:complaint"] = str(error)

    control(
        st.selectbox,
        "Law",
        list(LAWS),
        key=key,
        value=law.name,
        store=choose_family,
        format_func=lambda name: LAWS[name].title,
        label_visibility="collapsed",
    )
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
            control(
                st.text_input,
                label,
                key=state.key(name),
                value=getattr(state.units, name),
                store=partial(rename, name),
                max_chars=20,
                **extra,
            )
