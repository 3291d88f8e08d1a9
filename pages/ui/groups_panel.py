"""One row for each group, a way into each group's own plot, and the parameters that differ by group."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.analysis.groups import read_group_parameters
from core.charts.studies import MOST_BARS, group_savings
from core.export.summaries import group_rows
from core.export.tables import to_csv
from core.intake import read_table
from core.scenario.scenario import Scenario
from core.units import count_of

from . import text
from .controls import complaining, optional_choice, show_complaint
from .downloads import download
from .pictures import show_figure
from .state import PageState
from .work import computed


def groups_panel(state: PageState, whole: Scenario) -> Scenario:
    """Returns the scenario to show below: the chosen group's, or that of all rows together."""
    names = list(whole.group_names)
    text.show(
        text.title(
            count_of(len(names), "group"),
            f"sorted by the saving against {next(iter(whole.result.alternatives), 'a simpler policy')}",
        )
    )
    groups = computed(state.key("groups"), (whole.inputs, whole.group_parameters), "Solve the groups", whole.groups)
    if groups:
        table, chart = st.columns([5, 2])
        with table:
            text.show_rows(group_rows(whole, groups), height=38 + 33 * min(len(groups), MOST_BARS), row_height=33)
        with chart:
            show_figure(group_savings(groups), state.key("group chart"), "Saving by group")
            if len(groups) > MOST_BARS:
                st.caption(f"The {MOST_BARS} groups that save most.")
    chosen = state.group if state.group in names else None
    optional_choice(
        "Show the answer and plot for",
        names,
        key=state.key("group"),
        value=chosen,
        store=partial(setattr, state, "group"),
        nothing="All groups together",
        width=320,
    )
    return whole if chosen is None else whole.of_group(chosen)


def group_parameters_tab(state: PageState, whole: Scenario) -> None:
    names, own, items = list(whole.group_names), state.settings.group_parameters, state.family.parameters()
    key = state.key(f"group table {state.revision} {id(whole.data)}")

    def edited() -> None:
        for row, cells in st.session_state[key]["edited_rows"].items():
            group = names[int(row)]
            merged = own.get(group, {}) | cells
            own[group] = {name: float(value) for name, value in merged.items() if value is not None}

    def received() -> None:
        if file := st.session_state[state.key("group file")]:
            with complaining(key):
                own.update(read_group_parameters(read_table(file.getvalue(), file.name), state.family, tuple(names)))
                state.revision += 1

    st.caption("Type where a group differs. An empty cell takes the value in the sidebar.")
    columns: dict[str, list[Any]] = {"group": names} | {
        item.name: [own.get(name, {}).get(item.name) for name in names] for item in items
    }
    frame = pd.DataFrame(columns).astype({item.name: float for item in items})
    headings = {item.name: st.column_config.NumberColumn(item.label, format="plain") for item in items}
    st.data_editor(
        frame,
        key=key,
        on_change=edited,
        hide_index=True,
        disabled=["group"],
        column_config={"group": "Group", **headings},
        placeholder="",
    )
    st.file_uploader(
        "Or upload them: the group's name first, then a column for each parameter",
        key=state.key("group file"),
        on_change=received,
    )
    show_complaint(key)
    download("This table (CSV)", lambda: to_csv(columns), "group-parameters.csv")
