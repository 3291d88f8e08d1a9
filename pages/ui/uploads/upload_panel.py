"""The widgets for an upload: the box that files are dropped on, pasted numbers, and sheets, filters and formats."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from core.data.kinds import KINDS, ROLES, Role
from core.intake import Table, read_table
from core.intake.records.selection import unused_columns
from core.units import rounded

from ..display.downloads import download
from ..display.text import inert
from ..inputs.controls import control, date_box, folded, number_box, optional_choice
from .column_roles import VALUES_OF
from .file_boxes import records_box
from .filter_panel import filter_inputs, filters_in_force
from .upload import File, Upload


def upload_panel(upload: Upload, key: str, *, grouping: bool = True) -> None:
    """The sidebar's widgets for an upload: its box, its filters and, with `grouping`, the column of its groups."""
    _file_inputs(upload, key)
    if table := upload.latest.table:
        filters_in_force(upload, key)
        label = "Filter and group" if grouping else "Filter"
        folded(label, f"{key}:rows", partial(_rows_panel, upload, key, table, grouping))


def _file_inputs(upload: Upload, key: str) -> None:
    def pasted() -> None:
        if text := st.session_state[f"{key}:text"].strip():
            upload.open(File("pasted numbers", text))

    def dropped(files: list[File]) -> None:
        upload.open(files[0], upload.held)

    records_box("CSV, text or a workbook", key, upload, dropped, label_visibility="collapsed")
    if upload.data:
        st.caption(inert(f"In use: {upload.data.name}"))
    with st.container(horizontal=True):
        with st.popover("Paste numbers", type="tertiary"):
            label = "One number on each line, or cells copied from a spreadsheet"
            st.text_area(label, key=f"{key}:text", persist_state="session")
            st.button("Use these numbers", key=f"{key}:paste", on_click=pasted, type="primary")
        template = KINDS[upload.kind or "lifetime"].template
        download("Template", lambda: template, "template.csv", key=f"{key}:template", type="tertiary")


def sheet_inputs(upload: Upload, key: str) -> None:
    """The choice of a workbook's sheet, or of all its sheets together. Nothing for a file with one table."""
    attempt, good = upload.latest, upload.good
    # A sheet that cannot be read must not take the way back with it.
    workbook = attempt.table or (good.table if good.token == attempt.token else None)
    if not attempt.file or not workbook:
        return
    sheet, are_joined = attempt.file.options.get("sheet", workbook.sheet), bool(attempt.file.options.get("all_sheets"))
    if len(workbook.sheets) > 1 and not are_joined:
        store = _setter(upload, "sheet")
        control(st.selectbox, "Sheet", workbook.sheets, key=f"{key}:sheet", value=sheet, store=store, width=240)
    if len(workbook.sheets) > 1 or are_joined:
        store = _setter(upload, "all_sheets")
        control(st.checkbox, "All sheets with these columns", key=f"{key}:all_sheets", value=are_joined, store=store)


def _rows_panel(upload: Upload, key: str, table: Table, grouping: bool) -> None:
    """The choices on which rows count and how they are told apart. Each is shown only if the file can use it."""
    selection = upload.latest.selection
    filter_inputs(upload, key)
    names = ["drop_zeros"]
    if selection.date_column:
        names += ["since", "as_of"]
    for name in names:
        role_input(upload, key, ROLES[name])
    if grouping:
        _picker(upload, key, "Group by", "group_column", upload.columns, selection.group_column)
    for name in _further_roles(upload, table):
        role_input(upload, key, ROLES[name])


def _further_roles(upload: Upload, table: Table) -> list[str]:
    """The names of the further roles to offer in the sidebar, such as "kind_column".

    They cover kinds of job, downtime and merging for a history, and failure modes and conditions for lifetimes. Most
    are left out if the table has no column to spare.
    """
    selection, names = upload.latest.selection, []
    if selection.is_history:
        names += ["kind_column", "planned_value"]
        names += ["end_column"] if selection.date_column else []
    if upload.kind == "lifetime":
        names += ["mode_column", "covariate"]
    if not unused_columns(table, selection):
        # A history's event column may also tell its kinds of job apart.
        offered = ("kind_column", "planned_value") if selection.event_column else ()
        names = [name for name in names if name in offered or getattr(selection, name)]
    return [*names, "merge"] if selection.is_history or selection.merge else names


def register_box(upload: Upload, key: str) -> None:
    """A box for the asset register or, once there is one, a button that removes it."""

    def receive(files: list[File]) -> None:
        assert isinstance(files[0].content, bytes)
        upload.change(register=read_table(files[0].content, files[0].name))

    if register := upload.latest.selection.register:
        remove = partial(upload.change, register=None)
        st.button(
            inert(f"Remove the register {register.name}"), key=f"{key}:unregister", on_click=remove, type="tertiary"
        )
    else:
        purpose = (
            "Optional: each asset with its in-service date or model year, and perhaps a retirement date and a class."
        )
        records_box("Asset register", f"{key}:register", upload, receive, help=purpose)


def _setter(upload: Upload, name: str) -> Callable[[Any], None]:
    return lambda choice: upload.change(**{name: choice})


def _picker(
    upload: Upload, key: str, label: str, name: str, choices: Sequence[str], value: str | None, **settings: Any
) -> None:
    listed = choices if value is None or value in choices else (*choices, value)  # a link can name any column
    optional_choice(label, listed, key=f"{key}:{name}", value=value, store=_setter(upload, name), **settings)


def role_input(upload: Upload, key: str, role: Role) -> None:
    """The widget for one choice on how the table is read. Its form follows from the role's declaration."""
    table, selection = upload.latest.table, upload.latest.selection
    assert table

    def store(choice: Any) -> None:
        changes = {role.name: choice}
        if role.name in ("start_column", "end_column") and not selection.is_history:
            changes["column"] = None  # the two dates take the place of a column of values
        changes |= {of_values: () for of_values, of_column in VALUES_OF.items() if of_column == role.name}
        upload.change(**changes)

    def store_percentage(percent: float | None) -> None:
        store(None if percent is None else percent / 100)

    value = getattr(selection, role.name)
    label = "Back in service column" if role.name == "end_column" and selection.is_history else role.label
    shown: dict[str, Any] = {"key": f"{key}:{role.name}", "store": store, "help": role.help}
    if role.form == "switch":
        control(st.checkbox, label, value=value, **shown)
    elif role.form == "date":
        span: dict[str, Any] = {"min_value": date(1901, 1, 1), "max_value": date(2200, 1, 1), "format": "YYYY-MM-DD"}
        control(date_box, label, value=value, **span, **shown)
    elif role.form == "number":
        percent = None if value is None else rounded(100 * value, 6)
        shown |= {"store": store_percentage, "help": None}
        control(number_box, f"{label} (% a year)", value=percent, optional=True, **shown)
    elif role.form in ("column", "choice"):
        choices = list(dict.fromkeys(filter(None, (*(role.choices or table.columns), value))))
        optional_choice(label, choices, value=value, **shown)
    elif offered := _offered_values(upload, table, role):
        placeholder = "automatic" if role.name == "failed_value" else "none"
        choices = list(dict.fromkeys((*offered, *value)))
        control(st.multiselect, label, choices, value=list(value), placeholder=placeholder, **shown)


def _offered_values(upload: Upload, table: Table, role: Role) -> Sequence[str]:
    """What a role that takes several values can choose from: columns, its own choices, or one column's values."""
    attempt = upload.latest
    if role.form == "columns":
        return table.columns
    if role.name == "merge" and not attempt.selection.is_history:
        return ("rows",)  # visits and spellings are of units
    if role.choices:
        return role.choices
    selection = attempt.reading.selection if attempt.reading else attempt.selection
    column = getattr(selection, VALUES_OF[role.name])
    return table.distinct(column) if column and table.has(column) else ()


def format_inputs(upload: Upload, key: str, table: Table) -> None:
    """The choice of the decimal mark and, for a text file, of its encoding."""
    attempt = upload.latest
    assert attempt.file
    marks = {".": "point: 1,234.5", ",": "comma: 1.234,5"}
    _picker(upload, key, "Decimal mark", "decimal", list(marks), table.decimal, nothing="automatic", names=marks)
    if not table.sheets and isinstance(attempt.file.content, bytes):
        encodings = ("utf-8", "utf-16", "cp1252", "cp932", "cp1250", "cp1251")
        chosen = attempt.file.options.get("encoding")
        _picker(upload, key, "Text encoding", "encoding", encodings, chosen, nothing="automatic")
