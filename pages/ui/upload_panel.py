"""The widgets for an upload: the file or pasted numbers, the columns, and what to do when reading fails."""

import weakref
from collections.abc import Sequence
from typing import Any

import streamlit as st

from core.data.kinds import KINDS, ROLES, Role
from core.intake import AmbiguityError, Table

from .controls import control, optional_choice
from .downloads import download
from .text import inert, paragraph, show, show_error
from .upload import File, Upload


def upload_panel(upload: Upload, key: str, *, grouping: bool = True) -> None:
    _file_inputs(upload, key)
    attempt, good = upload.latest, upload.good
    table, selection = attempt.table, attempt.selection
    # A sheet that cannot be read must not take the way back with it.
    same_file = attempt.file and good.file and attempt.file.content is good.file.content
    workbook = table or (good.table if same_file else None)
    if attempt.file and workbook and len(workbook.sheets) > 1:
        sheet = attempt.file.options.get("sheet", workbook.sheet)
        _picker(upload, key, "Sheet", "sheet", workbook.sheets, sheet, optional=False)
    if table is None:
        return
    if not selection.start_column:
        _picker(
            upload,
            key,
            KINDS[upload.kind].column_label if upload.kind else "Column of values",
            "column",
            table.columns,
            selection.column,
            optional=False,
        )
    more = st.expander("Filter, group, events, dates", key=f"{key}:more", on_change="rerun")
    if more.open:
        with more:
            _filter(upload, key, table)
            if grouping:
                _picker(upload, key, "Group by", "group_column", table.columns, selection.group_column)
            for role in KINDS[upload.kind or "lifetime"].roles:
                _role(upload, key, table, role)
            _formats(upload, key, table)


def _file_inputs(upload: Upload, key: str) -> None:
    def received() -> None:
        if file := st.session_state[f"{key}:file"]:
            opened = File(file.name, file.getvalue())
            st.session_state["latest file"] = weakref.ref(opened)
            upload.open(opened, keep=upload.good)

    def pasted() -> None:
        if text := st.session_state[f"{key}:text"].strip():
            upload.open(File("pasted numbers", text))

    st.file_uploader("CSV, text or a workbook", key=f"{key}:file", on_change=received, label_visibility="collapsed")
    shown = st.session_state[f"{key}:file"]
    if upload.data and not (shown and upload.data.name.startswith(shown.name)):
        st.caption(inert(f"In use: {upload.data.name}"))
    with st.container(horizontal=True):
        with st.popover("Paste numbers", type="tertiary"):
            st.text_area(
                "One number on each line, or cells copied from a spreadsheet",
                key=f"{key}:text",
                persist_state="session",
            )
            st.button("Use these numbers", key=f"{key}:paste", on_click=pasted, type="primary")
        download(
            "Template",
            lambda: KINDS[upload.kind or "lifetime"].template,
            "template.csv",
            key=f"{key}:template",
            type="tertiary",
        )
    elsewhere = st.session_state.get("latest file", lambda: None)()
    if elsewhere and upload.latest.file is None:
        st.button(inert(f"Use {elsewhere.name}"), key=f"{key}:reuse", on_click=upload.open, args=(elsewhere,))


def _picker(
    upload: Upload,
    key: str,
    label: str,
    name: str,
    choices: Sequence[str],
    value: str | None,
    *,
    optional: bool = True,
    **settings: Any,
) -> None:
    settings["key"] = f"{key}:{name}"
    settings.setdefault("store", lambda choice: upload.change(**{name: choice}))
    if optional:
        optional_choice(label, choices, value=value, **settings)
    else:
        control(st.selectbox, label, choices, value=value, placeholder="Choose", **settings)


def _filter(upload: Upload, key: str, table: Table) -> None:
    chosen = st.session_state.setdefault("filter columns", {})
    where = upload.latest.selection.where
    column = where[0][0] if where else chosen.get(key)
    column = column if column in table.columns else None

    def choose_column(name: str | None) -> None:
        chosen[key] = name
        upload.change(where=())

    def choose_values(values: list[str]) -> None:
        upload.change(where=tuple((column, value) for value in values))

    _picker(upload, key, "Filter by", "filter", table.columns, column, store=choose_column)
    if column:
        kept = [value for _, value in where]
        choices = list(dict.fromkeys((*table.distinct(column), *kept)))
        control(
            st.multiselect,
            "Keep rows that say",
            choices,
            key=f"{key}:where",
            value=kept,
            store=choose_values,
            placeholder="anything",
            accept_new_options=True,
        )


def _role(upload: Upload, key: str, table: Table, role: Role) -> None:
    def store(choice: Any) -> None:
        in_place_of_values = {"column": None} if role.name in ("start_column", "end_column") else {}
        upload.change(**in_place_of_values, **{role.name: choice})

    shown = {"key": f"{key}:{role.name}", "value": getattr(upload.latest.selection, role.name), "help": role.help}
    if role.form not in ("switch", "column", "choice"):
        return
    if role.form == "switch":
        control(st.checkbox, role.label, store=store, **shown)
    else:
        optional_choice(role.label, role.choices or table.columns, store=store, **shown)


def _formats(upload: Upload, key: str, table: Table) -> None:
    attempt = upload.latest
    assert attempt.file
    marks = {".": "point: 1,234.5", ",": "comma: 1.234,5"}
    _picker(upload, key, "Decimal mark", "decimal", list(marks), table.decimal, nothing="automatic", names=marks)
    if not table.sheets and isinstance(attempt.file.content, bytes):
        given = attempt.file.options.get("encoding")
        encodings = dict.fromkeys(("utf-8", "utf-16", "cp1252", "cp932", "cp1250", "cp1251", given or "utf-8"))
        _picker(upload, key, "Text encoding", "encoding", list(encodings), given, nothing="automatic")


def upload_alerts(upload: Upload, key: str) -> None:
    """Above the answer: what went wrong or is in doubt, each with its remedy."""
    attempt, good = upload.latest, upload.good
    if attempt.error:
        kept = (
            f"The answer below is still for {good.data.name}, column {good.data.column}."
            if good.data
            else "The answer below is not yet for your file."
        )
        show_error(f"{attempt.file.name if attempt.file else ''}: {attempt.error} {kept}")
        asked, selection = attempt.error, attempt.selection
        with st.container(horizontal=True):
            if isinstance(asked, AmbiguityError) and asked.choices and asked.option != "time_unit":
                label = f"Choose the {asked.option.replace('_', ' ')}"
                _picker(upload, f"{key}:asked", label, asked.option, asked.choices, None, optional=False)
            if attempt.table and not selection.column and not (selection.start_column and selection.end_column):
                for name in ("start_column", "end_column"):
                    _role(upload, f"{key}:asked", attempt.table, ROLES[name])
        if good.data:
            st.button("Go back to the earlier data", key=f"{key}:back", on_click=upload.adopt, args=(good,))
    elif attempt.reading and attempt.reading.decimal_in_doubt:
        read, other = (("point", ","), ("comma", "."))[attempt.reading.decimal == ","]
        with st.container(horizontal=True, vertical_alignment="center"):
            doubt = f"These numbers can be read in two ways. The {read} was taken as the decimal mark."
            show(paragraph(doubt, "caution"))
            st.button("Read them the other way", key=f"{key}:other", on_click=upload.change, kwargs={"decimal": other})
