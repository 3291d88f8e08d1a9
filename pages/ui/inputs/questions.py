"""Inputs besides a model's parameters: a further input's levels or file, and questions such as a quote.

Links, scenarios and reports keep what is entered.
"""

import contextlib
import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.charts.style import Chart
from core.errors import InputError
from core.models.shared.sources import Input
from core.parameters import Pairs, PairValues, Parameter
from core.scenario.scenario import Scenario
from core.units import Units

from ..display import text
from ..display.pictures import let_charts_draw, show_figure
from ..state.data_state import DataState
from ..state.model_state import FROM_FILE, TYPED, PageState
from ..uploads.roles_view import roles_view
from ..uploads.upload_panel import upload_panel
from .controls import control, number_box, optional_choice, switch


def question_box(
    state: DataState, name: str, choices: Sequence[str] = (), instead_of: str | None = None, **settings: Any
) -> None:
    """The widget for one of the page's `questions`, such as an age or a quote.

    A text is picked from `choices`, if there are any. An answer clears the question named by `instead_of`.
    `settings` go to the widget.
    """
    item = next(item for item in state.questions if item.name == name)
    key, value = state.key(f"asked:{name}"), state.asked.get(name)

    def store(answer: Any) -> None:
        state.settings.asked[name] = answer
        if instead_of and answer:
            state.settings.asked[instead_of] = None

    if isinstance(item, Pairs):
        pairs_editor(state, item, value or (), store)
    elif isinstance(item, Parameter):
        _number_question(item, value, store, key, state.units, settings)
    elif choices:
        optional_choice(
            item.label, choices, key=key, value=value if value in choices else None, store=store, **settings
        )
    else:
        control(st.text_input, item.label, key=key, value=value or "", store=store, help=item.help, **settings)


def _number_question(
    item: Parameter,
    value: float | None,
    store: Callable[[float | None], None],
    key: str,
    units: Units,
    settings: dict[str, Any],
) -> None:
    """Draws a number box for a question. A refused entry stays on show with the reason, and None is stored.

    If the earlier number stayed, the next quote would be judged at an age that the user had meant to replace.
    """
    refusals: dict[str, tuple[float, str]] = st.session_state.setdefault("refused answers", {})

    def typed(number: float | None) -> None:
        refusals.pop(key, None)
        if number is not None:
            try:
                number = item.check(number)
            except InputError as error:
                refusals[key], number = (number, str(error)), None
        store(number)

    if value is not None:  # answered from elsewhere, such as a link
        refusals.pop(key, None)
    shown, reason = refusals.get(key, (value, ""))
    label = text.inert(units.label(item.label, item.unit))
    control(number_box, label, key=key, value=shown, store=typed, optional=True, help=item.help, **settings)
    if reason:
        text.show_error(reason)


def input_panel(state: PageState, item: Input) -> None:
    """The widgets for a model's further input, such as repair costs: from the history, typed as levels, or a file."""
    store, form = partial(state.settings.forms.__setitem__, item.name), state.form(item)
    switch(f"{item.label} from", state.forms(), key=state.key(f"{item.name} form"), value=form, store=store)
    if form == FROM_FILE:
        upload_panel(state.others[item.name], state.key(item.name), grouping=False)
        if state.others[item.name].latest.file and st.button("Its columns and rows", key=state.key("roles")):
            # Start holds the records, and this is a second file.
            view = st.dialog(item.label, width="large", on_dismiss="rerun")(roles_view)
            view(state.others[item.name], state.key(f"{item.name} roles"), state.units, may_change_kind=False)
    elif form == TYPED:
        pairs_editor(state, item.stated, state.stated(item), partial(_store_levels, state, item))


def _store_levels(state: PageState, item: Input, levels: PairValues) -> None:
    if not levels:
        raise InputError("The table has no rows.")
    fields: dict[str, Any] = {item.name: None, item.stated.name: levels}
    dataclasses.replace(state.example.model, **fields)  # the model says what they lack
    state.settings.stated[item.name] = levels


def pairs_editor(state: DataState, item: Pairs, value: PairValues, store: Callable[[PairValues], None]) -> None:
    """An editable table of two numbers a row. One that is unfinished, or that `store` refuses, changes nothing."""
    # The editor reports changes against the table it began with, so that table must stay fixed while it is open.
    key = state.key(f"{item.name} {state.revision} {state.on_own_file and state.upload.held.series}")
    first, lack = state.key(f"first {item.name}"), state.key(f"lack {item.name}")
    names = [column.name.capitalize() for column in item.columns]
    if key not in st.session_state:
        st.session_state[first] = [dict(zip(names, pair, strict=True)) for pair in value]
        st.session_state[lack] = None

    def edited() -> None:
        changes, rows = st.session_state[key], dict(enumerate(st.session_state[first]))
        kept = [
            row | changes["edited_rows"].get(at, {}) for at, row in rows.items() if at not in changes["deleted_rows"]
        ]
        pairs = [[row.get(name) for name in names] for row in kept + changes["added_rows"]]
        try:
            if half := next((pair for pair in pairs if pair.count(None) == 1), None):
                raise InputError(f"A row lacks its {names[half.index(None)].lower()}.")
            store(item.check(pair for pair in pairs if None not in pair))
            st.session_state[lack] = None
        except InputError as error:
            st.session_state[lack] = f"{error} The answer is still for the table as it was."

    table = pd.DataFrame(st.session_state[first], columns=names, dtype=float)
    numbers = {name: st.column_config.NumberColumn(format="%.12g") for name in names}
    st.data_editor(
        table, key=key, on_change=edited, num_rows="dynamic", hide_index=True, column_config=numbers, placeholder=""
    )
    text.show(text.paragraph(st.session_state.get(lack), "caution"))


def curve_and_quote(
    state: PageState, scenario: Scenario, draw: Callable[..., Chart], names: Sequence[str] = ()
) -> None:
    """Draws the chart of the repair limit by age, and beside it the box that judges a quote.

    `draw(plan, units, quote)` makes the chart. With `names`, one of those units may be picked in place of an age.
    """
    plan, asked, quote = scenario.studied.advice.plan, scenario.asked, None
    with contextlib.suppress(InputError):  # the reply says what is missing
        quote = plan.quote(asked)
    chart, trial = st.columns([5, 2])
    with chart:
        show_figure(draw(plan, scenario.units, quote), state.key("main"), "The most worth paying at each age")
        text.show(text.aside(scenario.scope))
    let_charts_draw()
    with trial.container(border=True, gap="xsmall"):
        text.show(text.paragraph("Quote for this unit", "question"))
        if names or "unit" in asked:
            question_box(state, "unit", names, instead_of="age", nothing="Any unit of this age:")
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            if "age" in asked or "unit" not in asked:
                question_box(state, "age")
            question_box(state, "quote")
        style = quote.action if quote and quote.action else "aside"
        prompt = f"{'Pick a unit or type' if names else 'Type'} an age, then the quote, to see whether to repair."
        text.show(text.paragraph(" ".join(scenario.advice.reply.sentences), style) or text.aside(prompt))
