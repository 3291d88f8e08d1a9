"""The widgets for an upload: the file or pasted numbers, the columns, and what to do when reading fails."""

import weakref
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from core.intake import AmbiguityError, Table, template_csv

from .controls import control
from .text import inert, paragraph, show, show_error
from .upload import File, Upload

_VALUES = {
    "cost": "Column of repair costs",
    "duration": "Column of repair times",
    "lifetime": "Column of ages",
    None: "Column of values",
}
_NONE = "(none)"


def upload_panel(upload: Upload, key: str, *, grouping: bool = True) -> None:
    _file_inputs(upload, key)
    attempt = upload.latest
    if attempt.file is None:
        return
    table, selection = attempt.table, attempt.selection
    if table is None:
        return
    if len(table.sheets) > 1:
        _picker(upload, key, "Sheet", "sheet", table.sheets, table.sheet, optional=False)
    if not selection.start_column:
        _picker(upload, key, _VALUES[upload.kind], "column", table.columns, selection.column, optional=False)
    more = st.expander("Filter, group, censoring, formats", key=f"{key}:more", on_change="rerun")
    if more.open:
        with more:
            _filter(upload, key, table)
            _roles(upload, key, table, grouping)
            _formats(upload, key, table)


def _file_inputs(upload: Upload, key: str) -> None:
    def received() -> None:
        if file := st.session_state[f"{key}:file"]:
            opened = File(file.name, file.getvalue())
            st.session_state["latest file"] = weakref.ref(opened)
            upload.open(opened)

    def pasted() -> None:
        if text := st.session_state[f"{key}:text"].strip():
            upload.open(File("pasted numbers", text))

    st.file_uploader("CSV, text or a workbook", key=f"{key}:file", on_change=received, label_visibility="collapsed")
    with st.container(horizontal=True):
        with st.popover("Paste numbers", type="tertiary"):
            st.text_area(
                "One number on each line, or cells copied from a spreadsheet",
                key=f"{key}:text",
                persist_state="session",
            )
            st.button("Use these numbers", key=f"{key}:paste", on_click=pasted, type="primary")
        st.download_button(
            "Template",
            template_csv(upload.kind or "lifetime"),
            "template.csv",
            "text/csv",
            key=f"{key}:template",
            type="tertiary",
            icon=":material/download:",
            on_click="ignore",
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
    store: Callable[[Any], None] = settings.pop("store", lambda choice: upload.change(**{name: choice}))
    placeholder = settings.pop("placeholder", _NONE if optional else "Choose")
    index = None if optional or value is None else 0
    control(
        st.selectbox,
        label,
        choices,
        key=f"{key}:{name}",
        value=value,
        store=store,
        index=index,
        placeholder=placeholder,
        **settings,
    )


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


def _roles(upload: Upload, key: str, table: Table, grouping: bool) -> None:
    selection, timed = upload.latest.selection, upload.kind != "cost"
    roles = (
        (grouping, "group_column", "Group by", "One answer for each value of this column."),
        (
            True,
            "event_column",
            "Event column",
            "Says whether a job finished or a unit failed. Other rows are censored: their value is only a lower bound.",
        ),
        (True, "entry_column", "Entry column", "How far each unit or job had got when recording began."),
        (
            upload.kind in ("lifetime", None),
            "asset_column",
            "Asset column",
            "For a repair history, with one row for each failure of an asset.",
        ),
    )
    for offered, name, label, purpose in roles:
        if offered:
            _picker(upload, key, label, name, table.columns, getattr(selection, name), help=purpose)
    for name, label in (("start_column", "Start date column"), ("end_column", "End date column"))[: 2 * timed]:

        def choose(column: str | None, name: str = name) -> None:
            upload.change(column=None, **{name: column})

        _picker(
            upload,
            key,
            label,
            name,
            table.columns,
            getattr(selection, name),
            store=choose,
            help="A start and an end give a duration.",
        )


def _formats(upload: Upload, key: str, table: Table) -> None:
    attempt = upload.latest
    assert attempt.file
    control(
        st.checkbox,
        "Drop zeros",
        key=f"{key}:zeros",
        value=attempt.selection.drop_zeros,
        store=lambda drop: upload.change(drop_zeros=drop),
        help='Exports often write 0 for "not recorded".',
    )
    marks = {".": "point: 1,234.5", ",": "comma: 1.234,5"}
    _picker(
        upload,
        key,
        "Decimal mark",
        "decimal",
        list(marks),
        table.decimal,
        placeholder="automatic",
        format_func=marks.get,
    )
    if attempt.selection.start_column:
        _picker(
            upload,
            key,
            "Date order",
            "date_order",
            ("day-first", "month-first"),
            attempt.selection.date_order,
            placeholder="automatic",
        )
    if not table.sheets and isinstance(attempt.file.content, bytes):
        encodings = ("utf-8", "utf-16", "cp1252", "cp932", "cp1250", "cp1251")
        given = attempt.file.options.get("encoding")
        _picker(
            upload,
            key,
            "Text encoding",
            "encoding",
            list(dict.fromkeys(filter(None, (*encodings, given)))),
            given,
            placeholder="automatic",
        )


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
        if isinstance(attempt.error, AmbiguityError) and attempt.error.choices and attempt.error.option != "time_unit":
            option = attempt.error.option
            _picker(
                upload,
                f"{key}:asked",
                f"Choose the {option.replace('_', ' ')}",
                option,
                attempt.error.choices,
                None,
                width=320,
            )
        if good.data:
            st.button("Go back to the earlier data", key=f"{key}:back", on_click=upload.adopt, args=(good,))
    elif attempt.reading and attempt.reading.decimal_in_doubt:
        read, other = (("point", ","), ("comma", "."))[attempt.reading.decimal == ","]
        with st.container(horizontal=True, vertical_alignment="center"):
            show(
                paragraph(
                    f"These numbers can be read in two ways. The {read} was taken as the decimal mark.", "caution"
                )
            )
            st.button("Read them the other way", key=f"{key}:other", on_click=upload.change, kwargs={"decimal": other})
