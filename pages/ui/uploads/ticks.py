"""A tick for each kind of row, with its count and its money, and in a history a mark for the kinds that are planned."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.cautions import by_weight
from core.intake import Filter, Selection, Table
from core.intake.messages import quote, shorten
from core.intake.roles.job_kinds import ValueTotals, tallies
from core.lexicon import fold, says
from core.sentences import options_of
from core.units import Unit, Units, count_of

from ..display import text
from ..inputs.controls import control
from .upload import Upload

_MOST_COLUMNS = 8
_KINDS_IN_SIGHT = 8  # a longer list scrolls
_PLANNED_HELP = "A planned job, such as a change-out, costs money and ends a part's life, but is no failure."


def ticks(upload: Upload, key: str, table: Table, selection: Selection, units: Units) -> None:
    """Draws, for each column of a few values, a checkbox for each value that says whether its rows count.

    Columns that are filtered, give the kind of job, or are named in a caution come first.
    """
    where, reading = upload.latest.selection.where, upload.latest.reading
    doubts = " ".join(note for note in by_weight(reading.notes if reading else ()) if "where" in options_of(note))
    in_use = {selection.kind_column, *(test.column for test in where)}
    found = tallies(table, replace(selection, where=(), kind_column=None, planned_value=()))
    found = sorted(found, key=lambda tally: tally.column not in in_use and quote(tally.column) not in doubts)
    if not found:
        return
    are_jobs = selection.is_history or selection.kind in ("cost", "duration")
    text.show(text.heading("Which rows are repairs?" if are_jobs else "Which rows count?"))
    with st.container(horizontal=True):
        for tally in found[:_MOST_COLUMNS]:
            _tick_box(upload, f"{key}:tick:{tally.column}", tally, tally.passing(table, where), selection, units)
    if len(found) > _MOST_COLUMNS:
        st.caption(f"{count_of(len(found) - _MOST_COLUMNS, 'more column')} can be filtered below.")


def _tick_box(
    upload: Upload, key: str, tally: ValueTotals, ticked: set[str], selection: Selection, units: Units
) -> None:
    may_be_planned = _tells_kinds_of_job(tally, selection)
    planned = _planned_kinds(tally, selection)
    height = 260 if len(tally.kinds) > _KINDS_IN_SIGHT else None
    with st.container(width=440 if may_be_planned else 340, border=True, gap=None, height=height or "content"):
        text.show(text.paragraph(shorten(tally.column), "question"))
        for kind, rows, money in zip(tally.kinds, tally.rows, tally.money, strict=True):
            label = f"{shorten(kind)} · {count_of(rows, 'row')}"
            if money is not None:
                label += f" · {units.about(money, Unit.MONEY)}"
            is_last_failure = ticked - planned == {kind}
            with st.container(horizontal=True, wrap=False, horizontal_alignment="distribute"):
                control(
                    st.checkbox,
                    text.inert(label),
                    key=f"{key}:{kind}",
                    value=kind in ticked,
                    store=partial(_tick, upload, tally, ticked ^ {kind}),
                    disabled=is_last_failure,
                )
                if may_be_planned:
                    control(
                        st.toggle,
                        "planned",
                        key=f"{key}:planned:{kind}",
                        value=kind in planned,
                        store=partial(_mark_planned, upload, tally, planned ^ {kind}),
                        disabled=is_last_failure or kind not in ticked,
                    )
        if may_be_planned:
            st.caption(_PLANNED_HELP)


def _tells_kinds_of_job(tally: ValueTotals, selection: Selection) -> bool:
    """Whether the tally's column tells a history's kinds of job apart, such as planned and unplanned.

    It does if it is the chosen `kind_column` or, with none chosen, if its heading or its values suggest so.
    """
    if not selection.is_history:
        return False
    if selection.kind_column:
        return tally.column == selection.kind_column
    if any(says(kind, "planned_work", "unplanned_work") for kind in tally.kinds):
        return True
    return says(tally.column, "class", "job") and not says(tally.column, "class_of_assets", "asset", "person")


def _planned_kinds(tally: ValueTotals, selection: Selection) -> set[str]:
    if tally.column != selection.kind_column:
        return set()
    planned = set(map(fold, selection.planned_value))
    return {kind for kind in tally.kinds if fold(kind) in planned}


def _tick(upload: Upload, tally: ValueTotals, ticked: set[str], _: bool) -> None:
    """Replaces the filters on the tally's column with ones that leave out each value not in `ticked`.

    Storing what was unticked means that a value which first appears in a newer export is counted.
    """
    others = [test for test in upload.latest.selection.where if fold(test.column) != fold(tally.column)]
    unticked = [Filter(tally.column, kind, "!=") for kind in tally.kinds if kind not in ticked]
    upload.change(where=(*others, *unticked))


def _mark_planned(upload: Upload, tally: ValueTotals, planned: set[str], _: bool) -> None:
    kinds = tuple(kind for kind in tally.kinds if kind in planned)
    upload.change(kind_column=tally.column if kinds else None, planned_value=kinds)
