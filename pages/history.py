"""The History page: where a fleet's money and time go, whether its units age, and what next year will need."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.analysis.breakdown import BY_UNIT, part_column
from core.analysis.history_summary import BREAKDOWN, FORECAST, QUESTIONS, REPEAT_WITHIN, USE_IN_A_YEAR, HistorySummary
from core.cautions import by_weight
from core.charts.history import age_pictures, spending_grid, timeline
from core.data.dataset import Dataset
from core.data.kinds import ROLES
from core.export import breakdown
from core.export import history as worded
from core.export.history_headline import ageing_text, headline
from core.export.history_report import history_report, history_sheets
from core.export.tables import to_csv, to_xlsx
from core.samples import EXAMPLES
from pages.ui.answer.decision import MOST_CAUTIONS, remedies
from pages.ui.answer.model_page import data_page
from pages.ui.browser.navigation import link_with_data
from pages.ui.browser.session import state_of
from pages.ui.display import text
from pages.ui.display.downloads import download
from pages.ui.display.pictures import show_pictures
from pages.ui.inputs.controls import optional_choice
from pages.ui.inputs.questions import question_box
from pages.ui.state.data_state import DataState
from pages.ui.tabs.breakdown_panel import breakdown_panel, chosen_measure
from pages.ui.uploads.upload import Upload
from pages.ui.uploads.upload_panel import role_input

_EXAMPLES = {"fleet": replace(EXAMPLES["fleet-plan"]["classes"], credit="A synthetic fleet.")}
_MOST_ROWS, _LARGEST_JOBS, _UNITS_IN_GRID = 2000, 100, 25


def history(state: DataState, data: Dataset) -> None:
    whole = HistorySummary(data, state.units, **answers(state, data))
    summary = whole.groups.get(state.group or "", whole)
    group = "" if summary is whole else state.group or ""
    findings(state, data, summary, group)

    # Without a column that names the part, the ageing of units of known age is the more telling picture.
    leads_with_breakdown = bool(part_column(data)) or not whole.has_real_ages
    if leads_with_breakdown:
        breakdown_panel(state, summary)
    else:
        show_pictures(age_pictures(summary), state.key("main"))
    next_steps(state, whole, group)

    sections: dict[str, Callable[[], None]] = {}
    if summary.downtime:
        sections["Downtime"] = partial(downtime, summary)
    sections["Units"] = partial(units, summary)
    if leads_with_breakdown:
        sections["Ageing"] = partial(ageing, state, summary)
    else:
        sections["Breakdown"] = partial(breakdown_panel, state, summary)
    sections["Jobs"] = partial(jobs, state, summary)
    sections["Backtest"] = partial(backtest, summary)
    sections["By year" if summary.is_dated else "By age"] = partial(by_period, state, summary)
    sections["Timeline"] = partial(windows, state, summary)
    if whole.groups:
        sections["Groups"] = lambda: text.show(text.table(worded.group_rows(whole)))
    sections["Method"] = partial(method, summary)
    sections["Save"] = partial(save, summary, group)
    tabs = st.tabs(list(sections), key=state.key("tab"), on_change="rerun")
    for tab, section in zip(tabs, sections.values(), strict=True):
        if tab.open:
            with tab:
                section()


def answers(state: DataState, data: Dataset) -> dict[str, Any]:
    """The page's answered questions by name, without a breakdown by a column that these records lack."""
    asked = state.asked
    if asked.get(BREAKDOWN.name) not in (BY_UNIT, *(data.records.columns if data.records else ())):
        asked.pop(BREAKDOWN.name, None)
    return asked


def findings(state: DataState, data: Dataset, summary: HistorySummary, group: str) -> None:
    """The headline, its figures, the cautions, and where the records came from."""
    cautions = by_weight((*data.notes, *worded.notes(summary)))
    origin = worded.source_text(data) if state.own_data else f"Example. {state.example.credit}"
    with st.container(key="top"):
        text.show(
            text.paragraph(f"{group}: {headline(summary)}" if group else headline(summary), "decision"),
            text.figures(worded.figures(summary)),
            text.cautions(cautions[:MOST_CAUTIONS]),
        )
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            if rest := cautions[MOST_CAUTIONS:]:
                st.popover(f"{len(rest)} more to check", type="tertiary").html(text.cautions(rest))
            st.html(text.aside(origin), width="content")
            remedies(state, cautions)


def next_steps(state: DataState, whole: HistorySummary, group: str) -> None:
    """Draws a choice of group if there are groups and, on the user's own data, links to the models that they suit."""
    with st.container(horizontal=True, vertical_alignment="center"):
        if whole.groups:
            store = partial(setattr, state, "group")
            key = state.key("group")
            optional_choice("Show", list(whole.groups), key=key, value=group, store=store, nothing="All", width=240)
        if not state.own_data:
            return
        st.html(text.paragraph("Go on with these jobs:", "question"), width="content")
        if whole.history.has_bills:
            link_with_data("cost-limit", state.upload)
        if whole.history.mean_downtime is not None:
            link_with_data("time-limit", state.upload)
        link_with_data("age-replacement", state.upload)
        link_with_data("fleet-plan", state.upload)


def show_table(columns: dict[str, Any], whole_length: int) -> None:
    table = pd.DataFrame(columns)
    numbers = {str(name): st.column_config.NumberColumn(format="localized") for name in table.select_dtypes("number")}
    st.dataframe(table, hide_index=True, column_config=numbers, placeholder="")
    if whole_length > len(table):
        st.caption(f"The first {len(table):,} of {whole_length:,}. The workbook under Save has them all.")


def downtime(summary: HistorySummary) -> None:
    text.show(text.paragraph(f"{breakdown.downtime_text(summary)} First come those that were down longest."))
    show_table(breakdown.downtime_columns(summary, _MOST_ROWS), len(summary.history.names))
    st.caption("MTBF is the mean time in service between repairs, and MTTR the mean time that a repair took.")


def units(summary: HistorySummary) -> None:
    order = "The units furthest above what is usual for their age come first."
    ahead = f"“Ahead” is the next {worded.period_name(summary)}."
    peers = "Repairs against peers: 2 is twice as many as others of its age, which may just mean harder work."
    text.show(text.paragraph(f"{order} {ahead} {peers}"))
    show_table(worded.unit_columns(summary, summary.costliest[:_MOST_ROWS]), len(summary.costliest))


def ageing(state: DataState, summary: HistorySummary) -> None:
    text.show(text.paragraph(ageing_text(summary)))
    show_pictures(age_pictures(summary), state.key("main"))


def jobs(state: DataState, summary: HistorySummary) -> None:
    """Draws the Jobs tab: how many repairs are repeats within a chosen gap, and the dearest or longest single jobs."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        question_box(state, REPEAT_WITHIN.name, placeholder="a week" if summary.week else "", width=240)
        text.show(text.paragraph(breakdown.repeats_text(summary) or "Give a gap, to see how many repairs are repeats."))
    measure = chosen_measure(state, summary)
    if measure == "repairs":
        measure = summary.measures[0]
    if measure != "repairs":
        text.show(text.paragraph(breakdown.largest_jobs_text(summary, measure), "question"))
        show_table(breakdown.largest_jobs_columns(summary, measure, _LARGEST_JOBS), 0)


def backtest(summary: HistorySummary) -> None:
    rows = worded.backtest_rows(summary)
    text.show(text.paragraph(worded.backtest_text(summary)), text.table(rows) if rows else "")
    if rows:
        st.caption("A miss is one unit's typical error (root mean square). The forecast saw none of the later records.")


def by_period(state: DataState, summary: HistorySummary) -> None:
    show_pictures([spending_grid(summary, summary.costliest[:_UNITS_IN_GRID])], state.key("grid"))
    if len(summary.costliest) > _UNITS_IN_GRID:
        st.caption(f"The {_UNITS_IN_GRID} units that exceed the usual for their ages most.")


def windows(state: DataState, summary: HistorySummary) -> None:
    text.show(text.paragraph("Every figure rests on these windows: a stretch without repairs counts as a good one."))
    if state.own_data and state.upload.latest.table and state.upload.latest.selection.date_column:
        with st.container(horizontal=True):
            for role in ("since", "as_of"):
                role_input(state.upload, state.key("window"), ROLES[role])
    show_pictures([timeline(summary)], state.key("timeline"))
    text.show(text.bullets(summary.data.notes))


def method(summary: HistorySummary) -> None:
    law = summary.assessment.power_law
    fit = f"Steady ageing, as a power law, would be {law}." if law else None
    own_notes = [note for note in worded.notes(summary) if note not in summary.data.notes]
    text.show(text.bullets(worded.METHOD), text.paragraph(fit), text.bullets(own_notes))


def save(summary: HistorySummary, group: str) -> None:
    text.show(text.paragraph("The report opens offline and prints. The workbook has the tables behind it."))
    with st.container(horizontal=True):
        download("Report (HTML)", partial(history_report, summary, group), "history.html")
        download(
            "Workbook (xlsx)",
            lambda: to_xlsx(worded.unit_table(summary), history_sheets(summary, group)),
            "history.xlsx",
        )
        download("Units (CSV)", lambda: to_csv(worded.unit_table(summary)), "units.csv")


page = state_of("history", lambda: DataState("history", _EXAMPLES, Upload("history"), QUESTIONS))
data_page(page, "What do your work orders say?", history, grouping=True)
with st.sidebar:
    question_box(page, FORECAST.name, placeholder="a year by default")
    if page.own_data and page.upload.good.selection.age_column:
        question_box(page, USE_IN_A_YEAR.name)
