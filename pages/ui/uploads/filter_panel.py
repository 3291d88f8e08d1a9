"""Filters on an upload's rows: the widgets that set one, and a button that removes each."""

from functools import partial
from typing import Any

import streamlit as st

from core.intake import Filter, Selection, Table
from core.intake.messages import listing, shorten
from core.intake.records.filters import OPERATORS, Operator

from ..display import text
from ..inputs.controls import control, optional_choice
from .upload import Upload

_MOST_LISTED = 200  # values of one column
_LABELS: dict[Operator, str] = {
    "=": "Keep rows that say",
    "!=": "Leave out rows that say",
    "~": "Keep rows that contain all of",
    "!~": "Leave out rows that contain",
}


def filters_in_force(upload: Upload, key: str) -> None:
    """A button for each filter, such as: Type is not "Service". A click removes the filter."""
    gathered: dict[tuple[str, Operator], list[str]] = {}
    for column, value, operator in upload.latest.selection.where:
        gathered.setdefault((column, operator), []).append(value)
    if not gathered or upload.latest.file is None:
        return
    with st.container(horizontal=True, gap="xsmall"):
        for (column, operator), values in gathered.items():
            st.button(
                text.inert(f"{shorten(column)} {OPERATORS[operator]} {listing(values, 3)}"),
                key=f"{key}:unfilter:{column}{operator}",
                on_click=partial(upload.set_filter, column, operator, ()),
                icon=":material/close:",
                help="Remove this filter",
            )


def filter_inputs(upload: Upload, key: str) -> None:
    """A column, a test, and the values or words to test for. Filters on other columns stay in force."""
    selection = upload.latest.selection
    # The column and the test on show are no part of the reading until a value is chosen.
    editors: dict[str, tuple[str | None, Operator]] = st.session_state.setdefault("filter editors", {})
    latest = selection.where[-1] if selection.where else Filter("", "")
    column, operator = editors.get(key, (None, "="))
    columns = tuple(dict.fromkeys((*upload.columns, *(test.column for test in selection.where))))
    if column not in columns:
        column, operator = latest.column or None, latest.operator

    def choose_column(name: str | None) -> None:
        editors[key] = name, _likely_operator(upload, name) if name else "="
        if name is None:
            upload.change(where=())

    def choose_operator(chosen: Operator) -> None:
        editors[key] = column, chosen

    def choose_values(values: list[str]) -> None:
        assert column
        editors[key] = column, operator
        upload.set_filter(column, operator, [value for value in values if value.strip()])

    optional_choice("Filter by", columns, key=f"{key}:filter", value=column, store=choose_column)
    table = _table_with(upload, column) if column else None
    if column is None or table is None:
        return
    shown: dict[str, Any] = {"key": f"{key}:operator", "value": operator, "store": choose_operator}
    control(st.selectbox, "Test", list(OPERATORS), format_func=OPERATORS.get, **shown)

    chosen = _values_in(selection, column, operator)
    is_search = operator in ("~", "!~")
    listed = () if is_search else _listed_values(table, column)
    control(
        st.multiselect,
        _LABELS[operator],
        list(dict.fromkeys((*listed, *chosen))),
        key=f"{key}:where:{column}{operator}",
        value=chosen,
        store=choose_values,
        placeholder="type a word, then Enter" if is_search else "choose values",
        accept_new_options=True,
    )
    if not is_search and (count := _count_of_values(table, column)) > len(listed):
        st.caption(
            f"Only the {len(listed)} commonest of {count:,} values are listed. "
            "Type another in full, or choose “contains” to search them all."
        )


def _table_with(upload: Upload, column: str) -> Table | None:
    """The upload's table if it has the column, or else its register if that does."""
    tables = (upload.latest.table, upload.latest.selection.register)
    return next((table for table in tables if table and table.has(column)), None)


def _values_in(selection: Selection, column: str, operator: Operator) -> list[str]:
    return [test.value for test in selection.where if (test.column, test.operator) == (column, operator)]


def _count_of_values(table: Table, column: str) -> int:
    return len(table.labels(column).keys)


def _listed_values(table: Table, column: str) -> list[str]:
    labels = table.labels(column)
    if _count_of_values(table, column) > _MOST_LISTED:
        return labels.commonest_names(_MOST_LISTED)
    return labels.first_names(_MOST_LISTED)


def _likely_operator(upload: Upload, column: str) -> Operator:
    """The test that the column already has. Otherwise a column with too many values to list is searched."""
    for test in upload.latest.selection.where:
        if test.column == column:
            return test.operator
    table = _table_with(upload, column)
    return "~" if table and _count_of_values(table, column) > _MOST_LISTED else "="
