from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from core.analysis.history_summary import FORECAST, QUESTIONS, USE_IN_A_YEAR, HistorySummary
from core.cautions import Caution
from core.charts.history import age_pictures, spending_grid, timeline
from core.data.dataset import Dataset
from core.data.kinds import ROLES
from core.export import history as worded
from core.samples import EXAMPLES
from pages.ui.answer.decision import MOST_CAUTIONS, remedies
from pages.ui.answer.model_page import data_page
from pages.ui.browser.navigation import link_with_data
from pages.ui.browser.session import state_of
from pages.ui.display import text
from pages.ui.display.downloads import table_downloads
from pages.ui.display.pictures import show_pictures
from pages.ui.inputs.controls import optional_choice
from pages.ui.inputs.questions import question_box
from pages.ui.state.data_state import DataState
from pages.ui.uploads.upload import Upload
from pages.ui.uploads.upload_panel import role_input

_EXAMPLES = {"fleet": replace(EXAMPLES["fleet-plan"]["classes"], credit="A synthetic fleet of vans and trucks.")}
_MOST_ROWS, _UNITS_IN_GRID = 2000, 25
_METHOD = (
    "Each point is what an average unit needed at that age. Its range comes from the differences between units.",
    "The curves bend where the records clearly ask for it, and keep to steady ageing where records are few. The "
    "forecast and the fleet plan use the same curves.",
    "The trend is Laplace's statistic, judged by its spread between units. It is called clear where chance alone "
    "would give it less than one time in twenty.",
    "Units of different ages in one year tell wear from rising prices. The growth of bills is that from wear alone, "
    "as a 90% interval.",
    "The forecast sets each unit's recent repairs against the curve. It forgets old ones at the pace that would have "
    "forecast your own past best.",
)


def history(state: DataState, data: Dataset) -> None:
    whole = HistorySummary(data, state.units, **state.asked)
    review = whole.groups.get(state.group or "", whole)
    doubts = [note for note in dict.fromkeys((*data.notes, *worded.notes(review))) if isinstance(note, Caution)]
    origin = f"From {data.name}: {data.summary}." if state.own_data else f"Example. {state.example.credit}"
    text.show(
        text.paragraph(("" if review is whole else f"{state.group}: ") + worded.headline(review), "decision"),
        text.figures(worded.figures(review)),
        text.cautions(doubts[:MOST_CAUTIONS]),
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if rest := doubts[MOST_CAUTIONS:]:
            st.popover(f"{len(rest)} more to check", type="tertiary").html(text.cautions(rest))
        st.html(text.aside(origin), width="content")
        remedies(state, doubts)
    show_pictures(age_pictures(review), state.key("main"))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if whole.groups:
            store = partial(setattr, state, "group")
            chosen = None if review is whole else state.group
            optional_choice(
                "Show", list(whole.groups), key=state.key("group"), value=chosen, store=store, nothing="All", width=240
            )
        if state.own_data:
            for address in ("cost-limit", "fleet-plan") if review.history.has_bills else ("fleet-plan",):
                link_with_data(address, state.upload)
    sections: dict[str, Callable[[], None]] = {
        "Units": partial(units, review),
        "Backtest": partial(backtest, review),
        "By year" if review.is_dated else "By age": partial(by_period, state, review),
        "Timeline": partial(windows, state, review),
    }
    if whole.groups:
        sections["Groups"] = lambda: text.show(text.table(worded.group_rows(whole)))
    sections["Method"] = partial(method, review)
    tabs = st.tabs(list(sections), key=state.key("tab"), on_change="rerun")
    for tab, section in zip(tabs, sections.values(), strict=True):
        if tab.open:
            with tab:
                section()


def units(review: HistorySummary) -> None:
    ranked = worded.costliest(review)
    ahead = f"“Ahead” is the next {worded.stretch_name(review)}."
    peers = "Repairs against peers: 2 is twice as many as others of its age, which may just mean harder work."
    text.show(text.paragraph(f"First come the units that exceed the usual for their ages most. {ahead} {peers}"))
    table = pd.DataFrame(worded.unit_columns(review, ranked[:_MOST_ROWS]))
    numbers = {name: st.column_config.NumberColumn(format="localized") for name in table.columns[1:]}
    st.dataframe(table, hide_index=True, column_config=numbers)
    if len(ranked) > _MOST_ROWS:
        st.caption(f"The first {_MOST_ROWS:,} of {len(ranked):,}. The downloads have them all.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        table_downloads("Units", partial(worded.unit_table, review), "units")


def backtest(review: HistorySummary) -> None:
    rows = worded.backtest_rows(review)
    text.show(text.paragraph(worded.backtest_text(review)), text.table(rows) if rows else "")
    if rows:
        st.caption("A miss is the root mean square of the units' errors. The forecast saw none of the later records.")


def by_period(state: DataState, review: HistorySummary) -> None:
    ranked = worded.costliest(review)
    show_pictures([spending_grid(review, ranked[:_UNITS_IN_GRID])], state.key("grid"))
    if len(ranked) > _UNITS_IN_GRID:
        st.caption(f"The {_UNITS_IN_GRID} units that exceed the usual for their ages most.")


def windows(state: DataState, review: HistorySummary) -> None:
    text.show(text.paragraph("Every figure rests on these windows: a stretch without repairs counts as a good one."))
    if state.own_data and state.upload.latest.table and state.upload.latest.selection.date_column:
        with st.container(horizontal=True):
            for role in ("since", "as_of"):
                role_input(state.upload, state.key("window"), ROLES[role])
    show_pictures([timeline(review)], state.key("timeline"))
    text.show(text.bullets(review.data.notes))


def method(review: HistorySummary) -> None:
    fit = f"Steady ageing, as a power law, would be {law}." if (law := review.assessment.power_law) else None
    own = [note for note in worded.notes(review) if note not in review.data.notes]
    text.show(text.bullets(_METHOD), text.paragraph(fit), text.bullets(own))


page = state_of("history", lambda: DataState("history", _EXAMPLES, Upload("history"), QUESTIONS))
data_page(page, "What do your work orders say?", history, grouping=True)
with st.sidebar:
    question_box(page, FORECAST.name, placeholder="a year, if that is known")
    if page.own_data and page.upload.good.selection.age_column:
        question_box(page, USE_IN_A_YEAR.name)
