"""The fitted distributions: the best one, what its hazard means, the pictures and the ranking."""

import streamlit as st

from core.charts.data import fits_on_ttt, probability_plot
from core.charts.style import Picture
from core.data.dataset import Dataset
from core.export.fits import HAZARD_READINGS, best_fit_text, fit_notes, fit_rows, interval_rows
from core.laws.fitting import Ranking
from core.laws.law import without_zeros
from core.laws.trend import hazard_shape
from core.sentences import Caution

from . import text
from .pictures import show_pictures
from .work import computed


def show_fits(data: Dataset, ranking: Ranking, origin: str, guesses: tuple[str, ...]) -> None:
    finding, for_repairs, for_lifetimes = HAZARD_READINGS[hazard_shape(data.sample)]
    text.show(
        text.paragraph(f"{best_fit_text(ranking)} {finding}", "decision"),
        text.paragraph(" ".join((*guesses, *(note for note in data.notes if isinstance(note, Caution)))), "caution"),
        text.paragraph(f"{origin} The hazard is the chance of ending in the next step, having got this far.", "aside"),
        text.bullets((f"If these are repairs: {for_repairs}", f"If they are lifetimes: {for_lifetimes}")),
    )
    laws, positive = [fit.law for fit in ranking.fits if fit.usable], without_zeros(data.sample)[0]
    axis_title = data.column if data.sample.upper is None else "Age at failure"
    drawn = computed(
        "fit:pictures",
        data,
        "Draw the fits",
        lambda _: (fits_on_ttt(positive, laws), probability_plot(positive, laws, axis_title)),
        always=True,
    )
    if drawn:
        show_pictures([Picture("On the TTT plot", drawn[0]), Picture("On a probability plot", drawn[1])], "fit:chart")
    text.show_rows(fit_rows(ranking))
    st.caption(
        "A lower AICc is better, and distributions within about 2 of the best are as good. Click a name in a legend "
        "to hide its line."
    )
    text.show(text.bullets(fit_notes(data.sample, ranking)))
    with st.spinner("Working out the intervals…"):
        intervals = interval_rows(ranking)
    text.show(text.heading("How sure the parameters are"))
    text.show_rows(intervals, height="content")
    st.caption("An interval holds only if its distribution is the right one.")
