"""One fitted distribution with its percentiles and pictures, the comparison of them all, and failure modes."""

from typing import NamedTuple

import streamlit as st

from core.charts.data import fits_on_ttt, hazard_plot, probability_plot, survival_plot
from core.charts.style import Picture
from core.export.fits import bounded_text, fit_rows, interval_rows, percentile_rows
from core.intake.messages import quote, shorten
from core.intake.roles.guesser import Guesser
from core.laws import Sample
from core.laws.fitting import Fit, Ranking
from core.laws.intervals import band, survival_to
from core.laws.law import without_zeros
from core.units import Units, format_share

from ..display import text
from ..display.pictures import show_pictures
from ..uploads.upload import Upload
from ..uploads.upload_alerts import offer_buttons

_MOST_MODES = 9  # of more, the reader lists only some


class Words(NamedTuple):
    """Lives fail and survive, but costs and repair times do not."""

    percentiles: tuple[str, str, str]
    below: str
    above: str
    hazard: str
    question: str
    axis: str = ""
    units: Units = Units()


_B_LIVES = "B1 life (1% failed)", "B10 life (10% failed)", "Median life"
LIVES = Words(_B_LIVES, "Failed", "Surviving", "Failure rate", "Chance of surviving to")
JOBS = Words(("1% lie below", "10% lie below", "Median"), "Share below", "Share above", "Hazard", "Chance of exceeding")


def fit_figures(fit: Fit, words: Words) -> list[tuple[str, str]]:
    unit = words.units.many_times if words.units.time else ""
    return list(zip(words.percentiles, (bounded_text(found, unit) for found in fit.percentiles.values()), strict=True))


def survival_text(fit: Fit, age: float) -> str:
    chance, low, high = map(format_share, survival_to(fit.law, fit.likelihood, age))
    return chance if low == high else f"{chance} ({low} to {high})"


def fit_pictures(sample: Sample, fit: Fit, words: Words) -> list[Picture]:
    positive, law, title = without_zeros(sample)[0], fit.law, words.axis
    bounds = band(law, fit.likelihood, positive.size)
    rate = f"Failures per {words.units.one_time}" if words.units.time else words.hazard
    return [
        Picture(f"{law.title} probability plot", probability_plot(positive, [law], title, words.below, bounds)),
        Picture("Survival", survival_plot(positive, law, title, words.above, bounds)),
        Picture(f"{words.hazard}, among those that get this far", hazard_plot(positive, law, title, rate)),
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


def show_failure_modes(upload: Upload, key: str) -> None:
    """A mixture of modes seldom follows one distribution. One is fitted by reading the others as still running."""
    good = upload.good
    if not good.table or not good.reading or good.reading.history or good.selection.upper_column:
        return
    if found := Guesser(good.table, good.selection).failure_modes():
        column, modes, marks_running = found
        can_be_events = len(modes) <= _MOST_MODES and (marks_running or good.selection.event_column in (None, column))
        _point_out(upload, key, column, modes if can_be_events else ())


def _point_out(upload: Upload, key: str, column: str, modes: tuple[str, ...]) -> None:
    selection = upload.good.selection
    chosen = selection.failed_value if selection.event_column == column else ()
    note = f"{quote(column)} seems to name failure modes, which may age differently."
    choices: dict[str, tuple[str, ...]] = {f"Fit {shorten(mode)} alone": (mode,) for mode in modes if (mode,) != chosen}
    if len(chosen) == 1 and modes:
        note = f"Only {quote(chosen[0])} counts as failed, and other modes as still running."
        choices = {"Fit all modes": modes} | choices
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        text.show(text.cautions([note]))
        offers = {label: {"event_column": column, "failed_value": failed} for label, failed in choices.items()}
        offer_buttons(upload, key, offers)
