"""History's breakdown: the Pareto chart and the jack-knife diagram, whose bars and points narrow the records."""

from functools import partial

import streamlit as st

from core.analysis.breakdown import BY_UNIT, Breakdown, Measure, columns_to_offer
from core.analysis.history_summary import BREAKDOWN, HistorySummary
from core.charts.breakdown import MEASURE_NAMES, breakdown_pictures
from core.export.breakdown import breakdown_note, short_forms_note

from ..display import text
from ..display.pictures import show_figure
from ..inputs.controls import control, remembered
from ..state.data_state import DataState

_MOST_CHOICES = 2000


def chosen_measure(state: DataState, summary: HistorySummary) -> Measure:
    """What the breakdown is ranked by: the user's choice, if these records have it."""
    chosen = st.session_state.get("view", {}).get(state.key("measure"))
    return next((measure for measure in summary.measures if measure == chosen), summary.measures[0])


def breakdown_panel(state: DataState, summary: HistorySummary) -> None:
    """Draws the Pareto chart and the jack-knife diagram, and controls to break down, rank and filter the jobs."""
    found, measure = summary.broken_down, chosen_measure(state, summary)
    column = _column_to_filter(state, found)
    pictures = breakdown_pictures(summary, measure, "Choose a bar to keep only its jobs" if column else "")
    for place, (area, picture) in enumerate(zip(st.columns(len(pictures)), pictures, strict=True)):
        # A chart keeps its selection for as long as its key, so each state of the records has its own.
        key = state.key(f"breakdown:{place}:{state.upload.latest.stamp}:{found.column}:{measure}")
        on_click = {"on_select": partial(_clicked, state, found, key), "selection_mode": "points"}
        with area.container(gap=None):
            text.show(text.paragraph(picture.title, "question"))
            show_figure(picture.figure, key, picture.title, **(on_click if column else {}))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        _column_choice(state, summary)
        if len(summary.measures) > 1:
            remembered(
                st.segmented_control,
                "Rank by",
                summary.measures,
                key=state.key("measure"),
                default=measure,
                format_func=MEASURE_NAMES.get,
                required=True,
            )
        if column:
            _narrowing_choice(state, found, measure)
    how = "Choosing a word keeps the jobs whose text contains it." if column and found.by == "word" else None
    text.show(text.aside(breakdown_note(summary), how, short_forms_note(summary, measure)))


def _column_choice(state: DataState, summary: HistorySummary) -> None:
    shown = summary.broken_down.column
    selection = state.upload.good.selection
    with_roles = (selection.asset_column, selection.date_column, selection.end_column, selection.order_column)
    columns = [column for column in columns_to_offer(summary.data) if column not in with_roles]
    choices = list(dict.fromkeys((BY_UNIT, *columns, shown)))
    if len(choices) > 1:
        store = partial(state.settings.asked.__setitem__, BREAKDOWN.name)
        control(st.selectbox, BREAKDOWN.label, choices, key=state.key("breakdown"), value=shown, store=store, width=220)


def _narrowing_choice(state: DataState, found: Breakdown, measure: Measure) -> None:
    """Draws a select box that keeps only the jobs of one item of the breakdown, as a click on its bar does."""
    ranked = found.ranked(measure)
    names = [found.names[place] for place in ranked[:_MOST_CHOICES].tolist()]
    cut_short = f" (the first {_MOST_CHOICES:,} of {len(ranked):,})" if len(ranked) > _MOST_CHOICES else ""
    key = state.key(f"narrow:{state.upload.latest.stamp}:{found.column}")
    st.selectbox(
        f"Keep only{cut_short}",
        names,
        index=None,
        key=key,
        on_change=lambda: _narrow(state, found, st.session_state.get(key)),
        placeholder=f"Type or choose a {found.by}",
        width=260,
    )


def _column_to_filter(state: DataState, found: Breakdown) -> str | None:
    """The name of the file's column behind the breakdown, or None if there is none to filter, as in an example."""
    attempt = state.upload.latest
    if not (state.own_data and attempt.file and attempt.table):
        return None
    if found.by != "unit":
        return found.column
    assets = attempt.selection.asset_column
    return assets if assets and attempt.table.has(assets) else None


def _clicked(state: DataState, found: Breakdown, key: str) -> None:
    for point in st.session_state[key]["selection"]["points"][:1]:
        place = point.get("customdata")
        if isinstance(place, int) and 0 <= place < len(found.names):
            _narrow(state, found, found.names[place])


def _narrow(state: DataState, found: Breakdown, name: str | None) -> None:
    column = _column_to_filter(state, found)
    if not (column and name):
        return
    state.upload.narrow(column, name, contains=found.by == "word")
    if found.by != "word":  # one bar would be left, so the breakdown moves on to the next column
        state.settings.asked.pop(BREAKDOWN.name, None)
