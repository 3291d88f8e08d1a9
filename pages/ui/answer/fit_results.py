"""On the Fit page: one fitted distribution with its percentiles and pictures, and the comparison of them all."""

from typing import NamedTuple

import streamlit as st

from core.charts.data import fits_on_ttt, hazard_plot, probability_plot, survival_plot
from core.charts.style import Picture
from core.export.fits import bounded_text, fit_rows, interval_rows, percentile_rows
from core.laws import Sample
from core.laws.fitting import Fit, Ranking
from core.laws.intervals import Bounded, band, survival_to
from core.laws.law import without_zeros
from core.units import Units, format_share

from ..display import text
from ..display.pictures import show_pictures


class Words(NamedTuple):
    """The labels of the Fit page for one kind of data. Lives fail and survive, but costs and repair times do not."""

    percentiles: tuple[str, str, str]
    below: str
    above: str
    hazard: str
    question: str
    axis: str = ""
    units: Units = Units()

    @property
    def unit(self) -> str:
        """What follows an age, if the unit is known."""
        return self.units.many_times if self.units.time else ""

    @property
    def rate(self) -> str:
        """The title of a hazard's axis."""
        return f"Failures per {self.units.one_time}" if self.units.time else self.hazard


_B_LIVES = "B1 life (1% failed)", "B10 life (10% failed)", "Median life"
LIVES = Words(_B_LIVES, "Failed", "Surviving", "Failure rate", "Chance of surviving to")
JOBS = Words(("1% lie below", "10% lie below", "Median"), "Share below", "Share above", "Hazard", "Chance of exceeding")


def percentile_figures(percentiles: dict[int, Bounded], words: Words) -> list[tuple[str, str]]:
    texts = [bounded_text(found, words.unit) for found in percentiles.values()]
    return list(zip(words.percentiles, texts, strict=True))


def survival_text(fit: Fit, age: float) -> str:
    chance, low, high = map(format_share, survival_to(fit.law, fit.likelihood, age))
    return chance if low == high else f"{chance} ({low} to {high})"


def fit_pictures(sample: Sample, fit: Fit, words: Words) -> list[Picture]:
    positive, law, title = without_zeros(sample)[0], fit.law, words.axis
    bounds = band(law, fit.likelihood, positive.size)
    return [
        Picture(f"{law.title} probability plot", probability_plot(positive, [law], title, words.below, bounds)),
        Picture("Survival", survival_plot(positive, law, title, words.above, bounds)),
        Picture(f"{words.hazard}, among those that get this far", hazard_plot(positive, law, title, words.rate)),
    ]


def show_comparison(sample: Sample, ranking: Ranking, words: Words) -> None:
    text.show(text.heading("All the fits"))
    text.show_rows(fit_rows(ranking))
    st.caption("AICc scores a fit: lower is better, and those within about 2 of the best are as good.")
    pictures, bounds = st.tabs(["Pictures", "Bounds"], key="fit:tab", on_change="rerun")
    if pictures.open:
        positive, laws = without_zeros(sample)[0], [fit.law for fit in ranking.fits if fit.usable]
        on_paper = Picture("On Weibull paper", probability_plot(positive, laws, words.axis, words.below))
        with pictures:
            show_pictures([on_paper, Picture("On the TTT plot", fits_on_ttt(positive, laws, words.below))], "fit:all")
    if bounds.open:
        with bounds, st.spinner("Working out the bounds…"):
            text.show_rows(percentile_rows(ranking))
            text.show_rows(interval_rows(ranking), height="content")
