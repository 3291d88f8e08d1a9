from functools import partial

import streamlit as st

from core.charts.data import fits_on_ttt, probability_plot
from core.charts.style import Picture
from core.data.dataset import Dataset
from core.export.fits import HAZARD_READINGS, fit_rows, fit_table
from core.laws import LAWS
from core.laws.fitting import Ranking, fit_all
from core.laws.law import without_zeros
from core.laws.trend import hazard_shape
from core.models import MODELS
from core.samples import FIT_EXAMPLES
from core.sentences import Caution
from pages.ui import text
from pages.ui.controls import switch
from pages.ui.data_tab import data_tab
from pages.ui.downloads import table_downloads
from pages.ui.navigation import page_for
from pages.ui.pictures import show_pictures
from pages.ui.sidebar import example_pills
from pages.ui.state import EXAMPLE, UPLOAD, page_state
from pages.ui.upload import Attempt, Upload
from pages.ui.upload_panel import upload_alerts, upload_panel
from pages.ui.work import computed


def choose_data(upload: Upload) -> tuple[Attempt, str]:
    """The data, and a line on where they are from."""
    linked = st.query_params.get("example", "")
    first = linked if linked in FIT_EXAMPLES else next(iter(FIT_EXAMPLES))
    chosen = st.session_state.setdefault("fit:choices", {"example": first, "mode": EXAMPLE})
    key, store = chosen["example"], partial(chosen.__setitem__, "mode")
    switch("Data from", (EXAMPLE, UPLOAD), key="fit:mode", value=chosen["mode"], store=store)
    if chosen["mode"] == UPLOAD:
        upload_panel(upload, "fit:upload", grouping=False)
        with alerts:
            upload_alerts(upload, "fit:upload")
        if upload.data:
            return upload.good, f"From {upload.data.name}, column {upload.data.column}."
    else:
        example_pills(FIT_EXAMPLES, "fit:example", key, partial(chosen.__setitem__, "example"))
        if key != first:
            st.query_params["example"] = key
    data = FIT_EXAMPLES[key].origin()
    assert isinstance(data, Dataset)
    return Attempt(data=data), f"Example: {FIT_EXAMPLES[key].credit.partition(';')[0]}."


def show_fits(data: Dataset, ranking: Ranking, origin: str, guesses: tuple[str, ...]) -> None:
    finding, for_repairs, for_lifetimes = HAZARD_READINGS[hazard_shape(data.sample)]
    text.show(
        text.title("Fit a law", "Which law describes the data, and what does its hazard mean for a policy?"),
        text.paragraph(f"{ranking.fits[0].law} fits best. {finding}", "decision"),
        text.paragraph(" ".join((*guesses, *(note for note in data.notes if isinstance(note, Caution)))), "caution"),
        text.paragraph(f"{origin} The hazard is the chance of ending in the next step, having got this far.", "aside"),
        text.bullets((f"If these are repairs: {for_repairs}", f"If they are lifetimes: {for_lifetimes}")),
    )
    laws, positive = [fit.law for fit in ranking.fits], without_zeros(data.sample)[0]
    drawn = computed(
        "fit:pictures",
        data,
        "Draw the fits",
        lambda _: (fits_on_ttt(positive, laws), probability_plot(positive, laws, data.column)),
    )
    if drawn:
        show_pictures([Picture("On the TTT plot", drawn[0]), Picture("On a probability plot", drawn[1])], "fit:chart")
    text.show_rows(fit_rows(ranking))
    st.caption(
        "A lower AICc is better, and laws within about 2 of the best are as good. Click a name in a legend to "
        "hide that law."
    )
    text.show(text.bullets((*ranking.failures.values(), *ranking.notes)))


def hand_over(attempt: Attempt, ranking: Ranking) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = [fit.law.name for fit in ranking.fits]
        law = st.selectbox("Use the fit", names, format_func=lambda name: LAWS[name].title, width=200)
        command = st.selectbox(
            "as the source of", list(MODELS), index=2, format_func=lambda name: MODELS[name].title, width=220
        )
        if st.button("Go to that page", type="primary"):
            page_state(MODELS[command]).take_fit(attempt, law)
            st.switch_page(page_for(command))
        table_downloads("Fits", partial(fit_table, ranking), "fits")
    if earlier := page_state(MODELS[command]).upload.data:
        st.caption(text.inert(f"These data will take the place of {earlier.name} on that page."))


alerts = st.container()
upload = st.session_state.setdefault("fit:state", Upload(None))
with st.sidebar:
    attempt, origin = choose_data(upload)
data = attempt.data
assert data
sample = data.sample
if ranking := computed("fit", data, "Fit the laws", lambda _: fit_all(sample)):
    show_fits(data, ranking, origin, attempt.guesses)
    hand_over(attempt, ranking)
panel = st.expander("The data", key="fit:data", on_change="rerun")
if panel.open:
    with panel:
        data_tab(upload if attempt.file else None, data, "fit:summary")
