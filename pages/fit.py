"""The Fit page: which distribution describes the data, or how its failure modes or conditions act."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from core.cautions import Caution, by_weight
from core.data.dataset import Dataset
from core.data.kinds import ROLES
from core.export.fits import HAZARD_READINGS, fit_headline, fit_notes, fit_table, gaps_caution
from core.export.tables import Columns
from core.intake.records.selection import unused_columns
from core.intake.roles.meanings import meaning_of
from core.laws.fitting import Fit, Ranking, fit_all
from core.laws.regression import LawAtConditions
from core.laws.structured import is_structured, structured_law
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
    fit_pictures,
    percentile_figures,
    show_comparison,
    survival_text,
)
from pages.ui.answer.fit_views import ConditionsView, ModesView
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
from pages.ui.uploads.upload_panel import role_input

LAW = Option("distribution", "Distribution", "", "")
AGE = Parameter("age", LIVES.question, "", "From new, in the unit of the data.", Unit.DATA)
_MOST_CAUTIONS = 2  # above the pictures; the rest follow them


def fits(state: DataState, data: Dataset) -> None:
    data = data.view("gaps")
    words = words_for(state, data)
    if is_structured(data.sample):
        structured_fit(state, data, words)
    else:
        ranked_fits(state, data, words)


def structured_fit(state: DataState, data: Dataset, words: Words) -> None:
    """Draws the fit by failure mode or by operating conditions: its headline, cautions, figures, pictures and notes."""
    law = computed("Fit the distributions", data, lambda _: structured_law(data.sample), always=True)
    if law is None:
        structure_inputs(state)
        return
    view = ConditionsView(law, words) if isinstance(law, LawAtConditions) else ModesView(law.fit_of_modes, words)
    headline, *support = view.sentences()
    cautions = by_weight((*gaps_caution(data.sample), *law.notes, *data.notes))
    text.show(text.paragraph(headline, "decision"), text.paragraph(" ".join(support), "support"))
    text.show(text.cautions(cautions[:_MOST_CAUTIONS]))
    remedies(state, cautions)
    view.show_figures()
    pictures = computed("Draw the fit", (data, words), lambda _: view.pictures(), always=True)
    show_pictures(pictures or (), "fit:chart")
    view.show_details()
    hand_over(state.upload.good, None, view.table)
    structure_inputs(state)
    others = [note for note in (*law.notes, *cautions) if note not in cautions[:_MOST_CAUTIONS]]
    text.show(text.bullets(dict.fromkeys((*others, *view.provisos(), f"From {data.name}. {data.summary}"))))


def ranked_fits(state: DataState, data: Dataset, words: Words) -> None:
    """Fits the seven distributions to all rows as one, and draws the chosen fit and the comparison of them all."""
    ranking = computed("Fit the distributions", data, lambda _: fit_all(data.sample), always=True)
    if not ranking:
        remedies(state, data.notes)
        return
    shape = hazard_shape(data.sample)
    text.show(
        text.paragraph(fit_headline(ranking, shape, words.hazard.lower()), "decision"),
        text.cautions(note for note in data.notes if isinstance(note, Caution)),
    )
    remedies(state, data.notes)
    if any(fit.usable for fit in ranking.fits):
        fit = chosen_fit(state, data, ranking, words)
        draw = partial(fit_pictures, data.sample, fit, words)
        pictures = computed("Draw the fit", (data, fit, words), lambda _: draw(), always=True)
        show_pictures(pictures or (), "fit:chart")
        _, for_repairs, for_lifetimes = HAZARD_READINGS[shape]
        text.show(text.bullets((f"If these are repairs: {for_repairs}", f"If they are lifetimes: {for_lifetimes}")))
        attempt = state.upload.good if state.own_data else Attempt(new_token(), data=data)
        hand_over(attempt, fit.law.name, partial(fit_table, ranking))
    if state.own_data and are_lives(state, data):
        structure_inputs(state)
    show_comparison(data.sample, ranking, words)
    credit = () if state.own_data else (f"The example: {state.example.credit.partition(';')[0].rstrip('.')}.",)
    proviso = "Bounds take the distribution on trust, which matters most at ages beyond the data."
    text.show(text.bullets((proviso, *fit_notes(data.sample, ranking), *credit)))


def structure_inputs(state: DataState) -> None:
    """The boxes that read a column as failure modes, and others as conditions, if the file has a column to spare."""
    table, selection = state.upload.latest.table, state.upload.latest.selection
    if table and (selection.mode_column or selection.covariate or unused_columns(table, selection)):
        with st.container(horizontal=True, vertical_alignment="bottom", width=680):
            for name in ("mode_column", "covariate"):
                role_input(state.upload, state.key("structure"), ROLES[name])


def words_for(state: DataState, data: Dataset) -> Words:
    if not are_lives(state, data):
        return JOBS._replace(axis=data.column)
    name = "Time between failures" if data.history else "Age"
    return LIVES._replace(axis=state.units.label(name, Unit.TIME) if state.units.time else name, units=state.units)


def are_lives(state: DataState, data: Dataset) -> bool:
    """Whether the values are lifetimes. They are, unless their heading says that they are costs or repair times."""
    if not state.own_data:
        return state.example.model.data_kind == "lifetime"
    table, column = state.upload.good.table, state.upload.good.selection.column
    meaning = meaning_of(table, column) if table and column and not data.history else None
    return not meaning or not meaning.kinds or "lifetime" in meaning.kinds


def chosen_fit(state: DataState, data: Dataset, ranking: Ranking, words: Words) -> Fit:
    """The fit that the user chose, or else the best. Shows its figures, and the questions that it can answer."""
    usable = {fit.law.name: fit for fit in ranking.fits if fit.usable}
    fit = usable.get(state.asked.get(LAW.name, "")) or next(iter(usable.values()))
    origin = f"From {data.name}. {data.summary}" if state.own_data else f"Example: {state.example.title}."
    origin += " The gaps between failures are fitted." if data.history else ""
    origin += " Zeros are left out." if fit.law.notes else ""
    text.show(
        text.figures(percentile_figures(fit.percentiles, words)),
        text.aside(f"{origin} {fit.law}. Brackets: 90% bounds."),
    )
    state.questions = LAW, replace(AGE, label=words.question)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = {name: other.law.title for name, other in usable.items()}
        question_box(state, LAW.name, list(usable), nothing="Best fit", names=names, width=190)
        question_box(state, AGE.name, placeholder=words.axis, width=190)
        if AGE.name in state.asked:
            text.show(text.paragraph(survival_text(fit, state.asked[AGE.name]), "decision"))
    return fit


def hand_over(attempt: Attempt, estimator: str | None, table: Callable[[], Columns]) -> None:
    """Draws a button that takes the data in `attempt` to a model's page, and downloads of the fit's `table`.

    `estimator` names the distribution for that page to fit. It is None for a fit by mode or by condition, which suits
    only the models on lifetimes.
    """
    kinds = ("lifetime",) if estimator is None else ("lifetime", "cost", "duration")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        commands = [command for command, model in MODELS.items() if model.data_kind in kinds]
        first = next(place for place, command in enumerate(commands) if MODELS[command].data_kind == "lifetime")
        command = st.selectbox("Use this fit for", commands, first, lambda name: MODELS[name].title, width=220)
        if st.button("Go to that page", type="primary"):
            page_state(MODELS[command]).take_fit(attempt, estimator)
            st.switch_page(page_for(command))
        table_downloads("Fits", table, "fits")


page = state_of("fit", lambda: DataState("fit", FIT_EXAMPLES, Upload(None), (LAW, AGE)))
data_page(page, "Which one describes the data?", fits)
