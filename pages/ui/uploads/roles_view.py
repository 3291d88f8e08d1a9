"""The user's table with each column's role above it, and below it the ticks, filters and formats of its reading."""

from functools import partial
from typing import Any

import streamlit as st

from core.data.kinds import KINDS, NOT_IN_A_HISTORY, REGISTER_ROLES, ROLES, KindName, Role
from core.intake import Selection, Table, suggest_selection
from core.intake.messages import listing, quote, shorten
from core.units import Units

from ..display import text
from ..inputs.controls import control, folded, optional_choice
from .column_roles import columns_with, role_changes
from .filter_panel import filter_inputs, filters_in_force
from .ticks import ticks
from .upload import Upload
from .upload_panel import format_inputs, register_box, role_input, sheet_inputs

_ROWS_SHOWN = 4
_COLUMNS_IN_SIGHT = 7  # in a wider table, those with a role come first
_MOST_COLUMNS = 30
_OF_VALUES = {"history": "Cost", "cost": "Cost", "duration": "Repair time", "lifetime": "Lifetime", None: "Value"}
_HISTORY_ONLY = (
    *("date_column", "age_column", "downtime_column", "kind_column", "planned_value", "since", "inflation"),
    *REGISTER_ROLES,
)
_NEED_A_SECOND_COLUMN = ("mode_column", "covariate", "merge")


def roles_view(upload: Upload, key: str, units: Units, *, may_change_kind: bool = True) -> None:
    """Draws the upload's table and a widget for each choice on how it is read: roles, rows, filters and formats.

    `may_change_kind` also offers the kind of data that the rows are. Widgets' names begin with `key`.
    """
    attempt = upload.latest
    selection = attempt.reading.selection if attempt.reading else attempt.selection
    kind = "history" if selection.is_history else upload.kind
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if attempt.table and may_change_kind:
            shown: dict[str, Any] = {"key": f"{key}:kind", "value": kind, "store": partial(_read_as, upload)}
            control(
                st.segmented_control, "The rows are", list(KINDS), format_func=lambda name: KINDS[name].label, **shown
            )
        sheet_inputs(upload, key)
    if not (table := attempt.table):
        return

    roles = _offered_roles(table, selection, kind)
    _tables(upload, key, table, selection, _role_names(roles, kind))
    ticks(upload, key, table, selection, units)
    filters_in_force(upload, key)
    if len(table.columns) > 1:
        folded("Filter by a value or a word", f"{key}:filters", partial(_filter_row, upload, key))
    more = st.expander("Register, period and formats" if selection.is_history else "More settings", key=f"{key}:more")
    with more, st.container(horizontal=True, vertical_alignment="bottom"):
        for role in roles:
            if role.form not in ("column", "columns"):
                role_input(upload, key, role)
        format_inputs(upload, key, table)
    if selection.is_history:
        with more:
            register_box(upload, key)


def _filter_row(upload: Upload, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        filter_inputs(upload, key)


def _read_as(upload: Upload, kind: KindName | None) -> None:
    """Guesses the roles afresh for another kind of data. A history is guessed only if the user asked for one."""
    assert upload.latest.table
    upload.kind = kind
    selection, _ = suggest_selection(upload.latest.table, kind)
    if selection.is_history and kind != "history":
        selection = Selection(kind)
    upload.change(kind=kind, **{name: getattr(selection, name) for name in ("column", *ROLES)})


def _offered_roles(table: Table, selection: Selection, kind: KindName | None) -> list[Role]:
    hidden: set[str] = set(NOT_IN_A_HISTORY if selection.is_history else _HISTORY_ONLY)
    if kind == "cost":
        hidden.add("end_column")
    if len(table.columns) == 1:
        hidden.update(_NEED_A_SECOND_COLUMN)
    roles = KINDS[kind or "lifetime"].roles
    if selection.is_history:  # the times between its repairs are lifetimes too
        roles = tuple(dict.fromkeys((*roles, ROLES["mode_column"], ROLES["covariate"])))
    return [role for role in roles if role.name not in hidden]


def _role_names(roles: list[Role], kind: KindName | None) -> dict[str, str]:
    """The words for each role that a column can be given."""
    names = {"column": _OF_VALUES[kind], "add_column": f"{_OF_VALUES[kind]}, to add"}
    for role in roles:
        if role.name == "covariate":
            names[role.name] = "Condition"
        elif role.name == "end_column" and kind == "history":
            names[role.name] = "Back in service"
        elif role.form == "column":
            names[role.name] = role.label.removesuffix(" column")
    return names


def _tables(upload: Upload, key: str, table: Table, selection: Selection, names: dict[str, str]) -> None:
    """Draws the first rows of the records and of any separate register, with a choice of role above each column.

    `names` maps each role on offer to its label.
    """
    register = selection.register
    if register and register.columns == table.columns:
        register = None
    in_register = REGISTER_ROLES if register else ("register_asset_column",)
    _table(upload, key, table, selection, {role: name for role, name in names.items() if role not in in_register})
    _joined_asset(upload, key, table, selection)
    if register:
        text.show(text.heading(f"The register, {register.name}"))
        register_names = {role: names[role] for role in REGISTER_ROLES if role in names}
        _table(upload, f"{key}:register", register, selection, register_names)


def _table(upload: Upload, key: str, table: Table, selection: Selection, names: dict[str, str]) -> None:
    """The first rows of each column, under a list of its possible roles. `names` words those roles."""

    def assign(column: str, before: str | None, role: str | None) -> None:
        upload.change(**role_changes(table, selection, column, before, role))

    role_of = {column: role for role in names for column in columns_with(table, selection, role)}
    columns = list(table.columns)
    if len(columns) > _COLUMNS_IN_SIGHT:
        columns.sort(key=lambda column: column not in role_of)
    if len(columns) > _MOST_COLUMNS:
        sought = st.selectbox("Bring a column into view", table.columns, None, key=f"{key}:sought", width=300)
        columns.sort(key=lambda column: column != sought)
    rows = table.preview(_ROWS_SHOWN)
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        for column in columns[:_MOST_COLUMNS]:
            with st.container(width=175, gap="xsmall"):
                optional_choice(
                    text.inert(f"Role of {column}"),
                    list(names),
                    value=role_of.get(column),
                    store=partial(assign, column, role_of.get(column)),
                    nothing="not used",
                    names=names,
                    key=f"{key}:role:{column}",
                    label_visibility="collapsed",
                )
                text.show(text.column(column, map(shorten, rows[column]), is_used=column in role_of))


def _joined_asset(upload: Upload, key: str, table: Table, selection: Selection) -> None:
    """Says that columns were joined, since the user may have meant the second to take the first one's place."""
    parts = columns_with(table, selection, "asset_column")
    if len(parts) < 2:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.html(
            text.paragraph(f"Each unit is named by these columns joined: {listing(parts)}.", "ready"), width="content"
        )
        for part in parts:
            alone = partial(upload.change, asset_column=part)
            st.button(text.inert(f"Use only {quote(part)}"), key=f"{key}:asset alone:{part}", on_click=alone)
