from functools import partial

import pandas as pd
import streamlit as st

from core.charts.limit_by_age import limit_curve
from core.export.scenario import Scenario
from core.export.summaries import policy_rows
from core.models import LimitByAge
from core.models.limit_by_age import LimitByAgeResult
from core.units import Unit, rounded
from pages.ui import text
from pages.ui.controls import control, number_box, remembered
from pages.ui.model_page import Extras, model_page
from pages.ui.pictures import show_figure
from pages.ui.save_tab import table_downloads
from pages.ui.state import LEVELS, PAST_COSTS, PageState
from pages.ui.upload_panel import upload_panel

COLUMNS = ["Cost", "Probability"]


def repair_costs(state: PageState) -> None:
    store = partial(setattr, state.settings, "cost_form")
    control(
        st.segmented_control,
        "Repair costs from",
        (LEVELS, PAST_COSTS),
        key=state.key("cost form"),
        value=state.cost_form,
        store=store,
        required=True,
        width="stretch",
    )
    if state.cost_form == PAST_COSTS:
        upload_panel(state.cost_upload, state.key("costs"), grouping=False)
        return
    # The editor reports changes against the table it began with, so that table must stay fixed while it is open.
    key = state.key(f"levels {state.revision} {bool(state.own_data)}")
    first = state.key("first levels")
    if key not in st.session_state:
        st.session_state[first] = [dict(zip(COLUMNS, level, strict=True)) for level in state.levels]

    def edited() -> None:
        changes, rows = st.session_state[key], st.session_state[first]
        kept = [
            row | changes["edited_rows"].get(index, {})
            for index, row in enumerate(rows)
            if index not in changes["deleted_rows"]
        ]
        whole = [row for row in kept + changes["added_rows"] if all(row.get(name) is not None for name in COLUMNS)]
        state.settings.levels = tuple((float(row["Cost"]), float(row["Probability"])) for row in whole)

    st.caption("A row counts once both cells are filled.")
    table = pd.DataFrame(st.session_state[first], columns=COLUMNS, dtype=float)
    numbers = {name: st.column_config.NumberColumn(format="plain") for name in COLUMNS}
    st.data_editor(
        table, key=key, on_change=edited, num_rows="dynamic", hide_index=True, column_config=numbers, placeholder=""
    )


def curve_and_quote(state: PageState, scenario: Scenario) -> None:
    result, units = scenario.result, scenario.units
    assert isinstance(result, LimitByAgeResult)
    chart, trial = st.columns([5, 2])
    with trial.container(border=True):
        st.markdown("**Repair or replace?**")
        usual_age, usual_quote = (
            rounded(value, 1) for value in (result.life.law.mean, result.model.replacement_cost / 5)
        )
        age, quote = (
            remembered(
                number_box, text.inert(units.label(name, unit)), key=state.key(name), default=usual, min_value=0.0
            )
            for name, unit, usual in (("The unit's age", Unit.TIME, usual_age), ("The quote", Unit.MONEY, usual_quote))
        )
        asked = None if age is None or quote is None else (age, quote)
        if asked:
            text.show(text.paragraph(result.advice(*asked, units), "caution"))
    with chart:
        show_figure(limit_curve(result, units, asked), state.key("main"), "The most worth paying at each age")


def schedule(state: PageState, scenario: Scenario) -> None:
    panel = st.expander("The limit by age as a table", key=state.key("table"), on_change="rerun")
    if panel.open:
        with panel:
            with st.container(horizontal=True):
                table_downloads("Limits", scenario.result.table, "limit-by-age")
            text.show_rows(policy_rows(scenario.result, scenario.units))


model_page(LimitByAge, Extras(inputs=repair_costs, pictures=curve_and_quote, below=schedule))
