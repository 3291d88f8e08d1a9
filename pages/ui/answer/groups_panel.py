"""One row for each group, a way into each group's own plot, and the parameters that differ by group."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.advice.groups import GroupResult
from core.analysis.groups import read_group_parameters
from core.charts.studies import MOST_BARS, group_savings
from core.export.summaries import group_rows
from core.export.tables import to_csv
from core.scenario.scenario import Scenario
from core.units import count_of

from ..browser.work import computed, free_outdated
from ..display import text
from ..display.downloads import download
from ..display.pictures import show_figure
from ..inputs.controls import folded, optional_choice
from ..state.model_state import PageState
from ..uploads.file_boxes import file_box
from ..uploads.upload import File

_SOLVED_AT_ONCE = 20  # groups


def _waits_for_groups(whole: Scenario) -> bool:
    return whole.model.joins_groups and len(whole.group_names) > _SOLVED_AT_ONCE


def _solved(whole: Scenario, *, always: bool = False) -> tuple[GroupResult, ...] | None:
    action, inputs = "Solve the groups", (whole.inputs, whole.group_parameters, whole.units, whole.placeholders)
    free_outdated(action, inputs)
    return computed(action, inputs, whole.groups, always=always)


def chosen_group(state: PageState, whole: Scenario) -> Scenario:
    """The scenario to show: the chosen group's, or that of all rows together.

    Where the answer joins many groups, they are solved first. Until they are, all rows are pooled as one.
    """
    if state.group not in whole.group_names:
        state.group = None
    is_shared = any(name in whole.asked for name in whole.model.shared_questions)  # one class then needs the others
    if _waits_for_groups(whole) and (state.group is None or is_shared):
        if not (groups := _solved(whole, always=is_shared)):
            return replace(whole, pooled=True)
        whole.reuse_groups(groups)
    return whole.shown


def groups_panel(state: PageState, whole: Scenario, shown: Scenario) -> None:
    names = list(whole.group_names)
    text.show(
        text.heading(f"{count_of(len(names), 'group')}, sorted by what the advice saves against the simple policy")
    )
    groups = None if shown.pooled else _solved(whole)  # or the button is already above the answer
    if groups:
        table, chart = st.columns([5, 2])
        with table:
            text.show_rows(group_rows(whole, groups), height=38 + 33 * min(len(groups), MOST_BARS), row_height=33)
        with chart:
            show_figure(group_savings(groups), state.key("group chart"), "Saving by group")
            if len(groups) > MOST_BARS:
                st.caption(f"The {MOST_BARS} groups that save most.")
    box: dict[str, Any] = {"key": state.key("group"), "nothing": "All groups together", "width": 320}
    optional_choice(
        "Show the answer and plot for", names, value=state.group, store=partial(setattr, state, "group"), **box
    )
    linked = st.session_state.get(state.key("first tab")) == "Group parameters"
    folded("Group parameters", state.key("group parameters"), partial(_group_parameters, state, whole), is_open=linked)


def _group_parameters(state: PageState, whole: Scenario) -> None:
    names, own, items = list(whole.group_names), state.settings.group_parameters, state.family.parameters()
    key = state.key(f"group table {state.revision} {id(whole.data)}")

    def edited() -> None:
        for row, cells in st.session_state[key]["edited_rows"].items():
            group = names[int(row)]
            merged = own.get(group, {}) | cells
            own[group] = {name: float(value) for name, value in merged.items() if value is not None}

    def received(files: list[File]) -> None:
        own.update(read_group_parameters(files[0].table(), state.family, tuple(names)))
        state.revision += 1

    st.caption("Type where a group differs. An empty cell takes the value in the sidebar.")
    columns: dict[str, list[Any]] = {"group": names} | {
        item.name: [own.get(name, {}).get(item.name) for name in names] for item in items
    }
    frame = pd.DataFrame(columns).astype({item.name: float for item in items})
    numbers = {item.name: st.column_config.NumberColumn(item.label, format="%.12g") for item in items}
    headings = {"group": st.column_config.TextColumn("Group", disabled=True), **numbers}
    st.data_editor(frame, key=key, on_change=edited, hide_index=True, column_config=headings, placeholder="")
    file_box("Or upload them: the group's name first, then a column for each parameter", state.key("groups"), received)
    download("This table (CSV)", lambda: to_csv(columns), "group-parameters.csv")
