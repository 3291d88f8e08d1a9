"""The user's table with each column's role above it, and below it a tick for each kind of row."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core.cautions import by_weight
from core.data.kinds import KINDS, NOT_IN_A_HISTORY, REGISTER_ROLES, ROLES, KindName
from core.intake import Selection, Table, suggest_selection
from core.intake.messages import quote, shorten
from core.intake.records.selection import COLUMN_ROLES
from core.intake.roles.job_kinds import ValueTotals, tallies
from core.sentences import options_of
from core.units import Unit, Units, count_of

from ..display import text
from ..inputs.controls import control, optional_choice
from .upload import Upload
from .upload_panel import format_inputs, register_box, role_input, sheet_inputs

_ROWS, _COLUMNS_IN_SIGHT, _MOST_COLUMNS, _MOST_TALLIES = 4, 7, 30, 8
_OF_VALUES = {"history": "Cost", "cost": "Cost", "duration": "Repair time", "lifetime": "Lifetime", None: "Value"}
_HISTORY_ONLY = ("date_column", "age_column", "downtime_column", "since", "inflation", *REGISTER_ROLES)


def roles_view(upload: Upload, key: str, units: Units, *, may_change_kind: bool = True) -> None:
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
    hidden = NOT_IN_A_HISTORY if selection.is_history else _HISTORY_ONLY
    roles = [role for role in KINDS[kind or "lifetime"].roles if role.name not in hidden]
    names = {"column": _OF_VALUES[kind], "add_column": f"{_OF_VALUES[kind]}, to add"}
    names |= {role.name: role.label.removesuffix(" column") for role in roles if role.form == "column"}
    register = selection.register if selection.register and selection.register.columns != table.columns else None
    elsewhere = REGISTER_ROLES if register else REGISTER_ROLES[:1]
    _table(upload, key, table, selection, {role: name for role, name in names.items() if role not in elsewhere})
    if register:
        text.show(text.heading(f"The register, {register.name}"))
        _table(upload, f"{key}:register", register, selection, {role: names[role] for role in REGISTER_ROLES})
    _ticks(upload, key, table, selection, units)
    more = st.expander("Register, period and formats" if selection.is_history else "More settings", key=f"{key}:more")
    with more, st.container(horizontal=True, vertical_alignment="bottom"):
        for role in roles:
            if role.form not in ("column", "columns"):
                role_input(upload, key, role)
        format_inputs(upload, key, table)
    if selection.is_history:
        with more:
            register_box(upload, key)


def _read_as(upload: Upload, kind: KindName | None) -> None:
    assert upload.latest.table
    upload.kind, selection = kind, Selection(kind)
    if not (suggested := suggest_selection(upload.latest.table, kind)[0]).is_history or kind == "history":
        selection = suggested
    upload.change(kind=kind, **{name: getattr(selection, name) for name in ("column", *ROLES)})


def _table(upload: Upload, key: str, table: Table, selection: Selection, names: dict[str, str]) -> None:
    """`names` words the roles that this table's columns can have."""
    taken = {getattr(selection, role): role for role in names if role != "add_column"}
    taken |= dict.fromkeys(selection.add_column if "add_column" in names else (), "add_column")
    columns = list(table.columns)
    if len(columns) > _COLUMNS_IN_SIGHT:
        columns.sort(key=lambda column: column not in taken)
    if columns[_MOST_COLUMNS:]:
        sought = st.selectbox("Bring a column into view", table.columns, None, key=f"{key}:sought", width=300)
        columns.sort(key=lambda column: column != sought)
    rows = table.preview(_ROWS)
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        for column in columns[:_MOST_COLUMNS]:
            with st.container(width=175, gap="xsmall"):
                role = taken.get(column)
                shown: dict[str, Any] = {"key": f"{key}:role:{column}", "label_visibility": "collapsed"}
                shown |= {"value": role, "store": partial(_assign, upload, selection, column, role)}
                optional_choice(text.inert(f"Role of {column}"), list(names), nothing="not used", names=names, **shown)
                text.show(text.column(column, map(shorten, rows[column]), is_used=column in taken))


def _assign(upload: Upload, selection: Selection, column: str, before: str | None, role: str | None) -> None:
    """The guesses that are on show become choices, so that no other role shifts."""
    changes = {name: getattr(selection, name) for name in COLUMN_ROLES if name != "group_column"}
    for name, is_wanted in (("add_column", role == "add_column"), ("ignore_column", role is None)):
        changes[name] = (*(other for other in getattr(selection, name) if other != column), *[column] * is_wanted)
    changes |= {name: value for name, value in ((before, None), (role, column)) if name and name != "add_column"}
    changes["failed_value"] = () if "event_column" in (before, role) else selection.failed_value
    if role in ("start_column", "end_column"):
        changes["column"] = None
    upload.change(**changes)


def _ticks(upload: Upload, key: str, table: Table, selection: Selection, units: Units) -> None:
    where, notes = upload.latest.selection.where, upload.latest.reading.notes if upload.latest.reading else ()
    doubts = " ".join(note for note in by_weight(notes) if "where" in options_of(note))
    found = tallies(table, replace(selection, where=()))
    found = sorted(found, key=lambda tally: tally.column not in dict(where) and quote(tally.column) not in doubts)
    if not found:
        return
    text.show(text.heading("Which rows count?" if selection.kind in (None, "lifetime") else "Which rows are repairs?"))
    with st.container(horizontal=True):
        for tally in found[:_MOST_TALLIES]:
            ticked = tally.passing(table, where)
            with st.container(width=340, border=True, gap=None, height=260 if len(tally.kinds) > 8 else "content"):
                text.show(text.paragraph(shorten(tally.column), "question"))
                for kind, rows, money in zip(tally.kinds, tally.rows, tally.money, strict=True):
                    label = f"{shorten(kind)} · {count_of(rows, 'row')}"
                    control(
                        st.checkbox,
                        text.inert(label if money is None else f"{label} · {units.about(money, Unit.MONEY)}"),
                        key=f"{key}:tick:{tally.column}:{kind}",
                        value=kind in ticked,
                        store=partial(_tick, upload, tally, ticked ^ {kind}),
                        disabled=ticked == {kind},
                    )


def _tick(upload: Upload, tally: ValueTotals, ticked: set[str], _: bool) -> None:
    others = [condition for condition in upload.latest.selection.where if condition[0] != tally.column]
    own = [(tally.column, kind) for kind in tally.kinds if kind in ticked]
    upload.change(where=(*others, *(own if len(own) < len(tally.kinds) else ())))
