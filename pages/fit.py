from functools import partial

import streamlit as st

from core.data.dataset import Dataset
from core.export.fits import fit_table
from core.laws import LAWS
from core.laws.fitting import Ranking, fit_all
from core.models import MODELS
from core.samples import FIT_EXAMPLES
from pages.ui import text
from pages.ui.data_page import data_page
from pages.ui.data_state import DataState
from pages.ui.decision import remedies
from pages.ui.downloads import table_downloads
from pages.ui.fit_results import show_fits
from pages.ui.navigation import page_for
from pages.ui.session import page_state, state_of
from pages.ui.upload import Attempt, Upload, new_token
from pages.ui.work import computed


def fits(state: DataState, data: Dataset) -> None:
    data = data.view("gaps")
    if state.own_data:
        origin = f"From {data.name}. {data.summary or f'Column {data.column}.'}"
        origin += " The gaps between failures are fitted." if data.history else ""
    else:
        origin = f"Example: {state.example.credit.partition(';')[0]}."
    remedies(state, data.notes)
    if ranking := computed("fit", data, "Fit the distributions", lambda _: fit_all(data.sample), always=True):
        show_fits(data, ranking, origin, state.upload.good.guesses if state.own_data else ())
        hand_over(state.upload.good if state.own_data else Attempt(new_token(), data=data), ranking)


def hand_over(attempt: Attempt, ranking: Ranking) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = [fit.law.name for fit in ranking.fits if fit.usable]
        law = st.selectbox("Use the fit", names, format_func=lambda name: LAWS[name].title, width=200)
        commands = [command for command, model in MODELS.items() if model.data_kind != "history"]
        first = next(place for place, command in enumerate(commands) if MODELS[command].data_kind == "lifetime")
        command = st.selectbox("as the source of", commands, first, lambda name: MODELS[name].title, width=220)
        if st.button("Go to that page", type="primary"):
            page_state(MODELS[command]).take_fit(attempt, law)
            st.switch_page(page_for(command))
        table_downloads("Fits", partial(fit_table, ranking), "fits")
    if earlier := page_state(MODELS[command]).upload.data:
        st.caption(text.inert(f"These data will take the place of {earlier.name} on that page."))


data_page(
    state_of("fit", lambda: DataState("fit", FIT_EXAMPLES, Upload(None))),
    "Which one describes the data, and what does that mean for a policy?",
    fits,
)
