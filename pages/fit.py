from dataclasses import replace
from functools import partial

import streamlit as st

from core.cautions import Caution
from core.data.dataset import Dataset
from core.export.fits import HAZARD_READINGS, best_fit_text, fit_notes, fit_table
from core.intake.roles.meanings import meaning_of
from core.laws.fitting import Fit, Ranking, fit_all
from core.laws.trend import hazard_shape
from core.models import MODELS
from core.parameters import Option, Parameter
from core.samples import FIT_EXAMPLES
from core.units import Unit
from pages.ui.answer.decision import remedies
from pages.ui.answer.fit_results import (
    JOBS,
    LIVES,
    Words,
    fit_figures,
    fit_pictures,
    show_comparison,
    show_failure_modes,
    survival_text,
)
from pages.ui.answer.model_page import data_page
from pages.ui.browser.navigation import page_for
from pages.ui.browser.session import page_state, state_of
from pages.ui.browser.work import computed
from pages.ui.display import text
from pages.ui.display.downloads import table_downloads
from pages.ui.display.pictures import show_pictures
from pages.ui.inputs.questions import question_box
from pages.ui.state.data_state import DataState
from pages.ui.uploads.upload import Attempt, Upload, new_token

LAW = Option("distribution", "Distribution", "", "")
AGE = Parameter("age", LIVES.question, "", "From new, in the unit of the data.", Unit.DATA)


def fits(state: DataState, data: Dataset) -> None:
    data = data.view("gaps")
    words = words_for(state, data)
    ranking = computed("Fit the distributions", data, lambda _: fit_all(data.sample), always=True)
    if not ranking:
        remedies(state, data.notes)
        return
    finding, for_repairs, for_lifetimes = HAZARD_READINGS[hazard_shape(data.sample)]
    text.show(
        text.paragraph(f"{best_fit_text(ranking)} The {words.hazard.lower()} {finding}.", "decision"),
        text.cautions(note for note in data.notes if isinstance(note, Caution)),
    )
    remedies(state, data.notes)
    if state.own_data and are_lives(state, data):
        show_failure_modes(state.upload, state.key("modes"))
    if any(fit.usable for fit in ranking.fits):
        fit = chosen_fit(state, data, ranking, words)
        draw = partial(fit_pictures, data.sample, fit, words)
        pictures = computed("Draw the fit", (data, fit, words), lambda _: draw(), always=True)
        show_pictures(pictures or (), "fit:chart")
        text.show(text.bullets((f"If these are repairs: {for_repairs}", f"If they are lifetimes: {for_lifetimes}")))
        hand_over(state.upload.good if state.own_data else Attempt(new_token(), data=data), ranking, fit)
    show_comparison(data.sample, ranking, words)
    credit = () if state.own_data else (f"The example: {state.example.credit.partition(';')[0].rstrip('.')}.",)
    proviso = "Bounds take the distribution on trust, which matters most at ages beyond the data."
    text.show(text.bullets((proviso, *fit_notes(data.sample, ranking), *credit)))


def words_for(state: DataState, data: Dataset) -> Words:
    if not are_lives(state, data):
        return JOBS._replace(axis=data.column)
    name = "Time between failures" if data.history else "Age"
    return LIVES._replace(axis=state.units.label(name, Unit.TIME) if state.units.time else name, units=state.units)


def are_lives(state: DataState, data: Dataset) -> bool:
    """Unless the column says that it holds costs or repair times."""
    if not state.own_data:
        return state.example.model.data_kind == "lifetime"
    table, column = state.upload.good.table, state.upload.good.selection.column
    meaning = meaning_of(table, column) if table and column and not data.history else None
    return not meaning or not meaning.kinds or "lifetime" in meaning.kinds


def chosen_fit(state: DataState, data: Dataset, ranking: Ranking, words: Words) -> Fit:
    """Shows its figures, and what the user may ask of it."""
    usable = {fit.law.name: fit for fit in ranking.fits if fit.usable}
    fit = usable.get(state.asked.get(LAW.name, "")) or next(iter(usable.values()))
    origin = f"From {data.name}. {data.summary}" if state.own_data else f"Example: {state.example.title}."
    origin += " The gaps between failures are fitted." if data.history else ""
    origin += " Zeros are left out." if fit.law.notes else ""
    text.show(text.figures(fit_figures(fit, words)), text.aside(f"{origin} {fit.law}. Brackets: 90% bounds."))
    state.questions = LAW, replace(AGE, label=words.question)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = {name: other.law.title for name, other in usable.items()}
        question_box(state, LAW.name, list(usable), nothing="Best fit", names=names, width=190)
        question_box(state, AGE.name, placeholder=words.axis, width=190)
        if AGE.name in state.asked:
            text.show(text.paragraph(survival_text(fit, state.asked[AGE.name]), "decision"))
    return fit


def hand_over(attempt: Attempt, ranking: Ranking, fit: Fit) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        commands = [command for command, model in MODELS.items() if model.data_kind != "history"]
        first = next(place for place, command in enumerate(commands) if MODELS[command].data_kind == "lifetime")
        command = st.selectbox("Use this fit for", commands, first, lambda name: MODELS[name].title, width=220)
        if st.button("Go to that page", type="primary"):
            page_state(MODELS[command]).take_fit(attempt, fit.law.name)
            st.switch_page(page_for(command))
        table_downloads("Fits", partial(fit_table, ranking), "fits")


page = state_of("fit", lambda: DataState("fit", FIT_EXAMPLES, Upload(None), (LAW, AGE)))
data_page(page, "Which one describes the data?", fits)
