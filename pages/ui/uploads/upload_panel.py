"""The widgets for an upload: the box that files are dropped on, pasted numbers, and sheets, filters and formats."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from core.data.kinds import KINDS, ROLES, Role
from core.intake import Table, read_table
from core.units import rounded

from ..display.downloads import download
from ..display.text import inert
from ..inputs.controls import control, date_box, folded, number_box, optional_choice
from .file_boxes import file_box as file_box
from .file_boxes import records_box
from .upload import File, Upload

_DATES = ("since", "as_of")


def upload_panel(upload: Upload, key: str, *, grouping: bool = True) -> None:
    _file_inputs(upload, key)
    if table := upload.latest.table:
        label = "Filter and group" if grouping else "Filter"
        folded(label, f"{key}:rows", partial(_filter_panel, upload, key, table, grouping))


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


def _filter_panel(upload: Upload, key: str, table: Table, grouping: bool) -> None:
    selection = upload.latest.selection
    columns = tuple(dict.fromkeys((*table.columns, *(selection.register.columns if selection.register else ()))))
    _filter(upload, key, table, columns)
    for name in ("drop_zeros", *(_DATES if selection.date_column else ())):
        role_input(upload, key, ROLES[name])
    if grouping:
        _picker(upload, key, "Group by", "group_column", columns, selection.group_column)


def register_box(upload: Upload, key: str) -> None:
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


def _filter(upload: Upload, key: str, table: Table, columns: tuple[str, ...]) -> None:
    chosen, selection = st.session_state.setdefault("filter columns", {}), upload.latest.selection
    column = selection.where[0][0] if selection.where else chosen.get(key)
    holder = next((each for each in (table, selection.register) if each and column and each.has(column)), None)

    def choose_column(name: str | None) -> None:
        chosen[key] = name
        upload.change(where=())

    def choose_values(values: list[str]) -> None:
        others = tuple(condition for condition in selection.where if condition[0] != column)
        upload.change(where=tuple((column, value) for value in values) + others)

    listed = tuple(dict.fromkeys((*columns, *(name for name, _ in selection.where))))
    optional_choice(
        "Filter by", listed, key=f"{key}:filter", value=column if column in listed else None, store=choose_column
    )
    if holder:
        kept = [value for name, value in selection.where if name == column]
        choices = list(dict.fromkeys((*holder.distinct(column), *kept)))
        shown: dict[str, Any] = {"key": f"{key}:where", "placeholder": "anything", "accept_new_options": True}
        control(st.multiselect, "Keep rows that say", choices, value=kept, store=choose_values, **shown)


def role_input(upload: Upload, key: str, role: Role) -> None:
    def store(choice: Any) -> None:
        in_place_of_values = {"column": None} if role.name in ("start_column", "end_column") else {}
        upload.change(**in_place_of_values, **{role.name: tuple(choice) if isinstance(choice, list) else choice})

    table, selection = upload.latest.table, upload.latest.selection
    assert table
    value = getattr(selection, role.name)
    shown: dict[str, Any] = {"key": f"{key}:{role.name}", "store": store, "help": role.help}
    if role.form == "switch":
        control(st.checkbox, role.label, value=value, **shown)
    elif role.form == "date":
        span: dict[str, Any] = {"min_value": date(1901, 1, 1), "max_value": date(2200, 1, 1), "format": "YYYY-MM-DD"}
        control(date_box, role.label, value=value, **span, **shown)
    elif role.form == "number":
        shown |= {"store": lambda percent: store(percent and percent / 100), "help": None}
        control(number_box, f"{role.label} (% a year)", value=value and rounded(100 * value, 6), optional=True, **shown)
    elif role.form == "columns":
        control(st.multiselect, role.label, list(dict.fromkeys((*table.columns, *value))), value=list(value), **shown)
    elif role.form != "values":
        choices = list(dict.fromkeys(filter(None, (*(role.choices or table.columns), value))))
        optional_choice(role.label, choices, value=value, **shown)
    elif selection.event_column and table.has(selection.event_column):
        choices = list(dict.fromkeys((*table.distinct(selection.event_column), *value)))
        control(st.multiselect, role.label, choices, value=list(value), placeholder="automatic", **shown)


def format_inputs(upload: Upload, key: str, table: Table) -> None:
    attempt = upload.latest
    assert attempt.file
    marks = {".": "point: 1,234.5", ",": "comma: 1.234,5"}
    _picker(upload, key, "Decimal mark", "decimal", list(marks), table.decimal, nothing="automatic", names=marks)
    if not table.sheets and isinstance(attempt.file.content, bytes):
        encodings = ("utf-8", "utf-16", "cp1252", "cp932", "cp1250", "cp1251")
        chosen = attempt.file.options.get("encoding")
        _picker(upload, key, "Text encoding", "encoding", encodings, chosen, nothing="automatic")
