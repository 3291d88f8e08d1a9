from functools import partial

import streamlit as st

from core.analysis import Progress
from core.cautions import by_weight
from core.charts.repair_effect import busiest_lives, effect_pictures
from core.data.dataset import Dataset
from core.data.history import History
from core.export import repair_effect as worded
from core.recurrent.repair_effect import FAMILIES, RepairEffect, fit_repair_effect
from core.samples import EXAMPLES
from pages.ui.answer.decision import MOST_CAUTIONS, remedies
from pages.ui.answer.model_page import data_page
from pages.ui.browser.navigation import link_with_data
from pages.ui.browser.session import state_of
from pages.ui.browser.work import computed
from pages.ui.display import text
from pages.ui.display.downloads import table_downloads
from pages.ui.display.pictures import show_pictures
from pages.ui.inputs.controls import optional_choice
from pages.ui.inputs.questions import question_box
from pages.ui.state.data_state import DataState
from pages.ui.uploads.upload import Upload

_EXAMPLES = {"pumps": EXAMPLES["imperfect-repair"]["pumps"]}
_METHOD = (
    "A unit has a virtual age, which is 0 when it is new, and fails at the Weibull rate for that age. A job's effect "
    "runs from 0%, as bad as old, to 100%, as good as new. A planned job has an effect, but is no failure.",
    *(f"{family.title}: {family.meaning}" for family in FAMILIES.values()),
    "Each model is fitted by maximum likelihood. AICc weighs its fit against its number of parameters: the least is "
    "best, and models within 4 of that cannot be told apart. The ranges are 90% profile-likelihood intervals.",
)


def repair_effect(state: DataState, data: Dataset) -> None:
    is_group = state.group in data.parts
    history = (data.parts[state.group or ""] if is_group else data).history
    assert history is not None
    if data.parts:
        store, chosen = partial(setattr, state, "group"), state.group if is_group else None
        key = state.key("group")
        optional_choice("Show", list(data.parts), key=key, value=chosen, store=store, nothing="All", width=240)
    renewing = state.asked.get(worded.RENEWING.name, "")
    if renewing not in history.kinds:
        renewing = ""
    found = computed("Fitting five models", (history, renewing), partial(_fitted, history, renewing), always=True)
    if found is None:
        return
    _finding(state, data, found)
    lives = busiest_lives(found)
    pictures = st.container()
    key = state.key(f"unit of {data.name}")  # another file's unit of the same name is another unit
    unit = st.selectbox("Unit in the picture", list(lives), key=key, width=240)
    with pictures:
        show_pictures(effect_pictures(found, state.units, lives[unit]), state.key("main"))
    models, method = st.tabs(["The five models", "Method"])
    with models:
        text.show(text.table(worded.fit_rows(found, state.units)))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            table_downloads("Fits", found.table, "repair-effect")
    with method:
        text.show(text.bullets(_METHOD), text.bullets(worded.notes(found)))


def _fitted(history: History, renewing: str, progress: Progress) -> RepairEffect:
    """Fits the repair-effect models, and works out each one's interval for the effect in advance.

    `renewing` is the kind of job that makes a unit as good as new, or "" for none.
    """
    found = fit_repair_effect(history, renewing, lambda share: progress(share / 2))
    for done, fit in enumerate(found.fits.values(), start=1):
        _ = fit.effect_interval
        progress((1 + done / len(found.fits)) / 2)
    return found


def _finding(state: DataState, data: Dataset, found: RepairEffect) -> None:
    cautions = by_weight((*worded.data_notes(data), *worded.notes(found)))
    text.show(
        text.answer(worded.headline(found), worded.support(found)),
        text.figures(worded.figures(found, state.units)),
        text.cautions(cautions[:MOST_CAUTIONS]),
    )
    origin = f"From {data.name}: {data.summary}." if state.own_data else f"Example. {state.example.credit}"
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if rest := cautions[MOST_CAUTIONS:]:
            st.popover(f"{len(rest)} more to check", type="tertiary").html(text.cautions(rest))
        st.html(text.aside(origin), width="content")
        remedies(state, cautions)
        if state.own_data and not found.history.kinds:
            st.html(
                text.aside("To compare kinds of job, choose their column under “Filter and group”."), width="content"
            )
        if state.own_data and found.wear > 0:
            link_with_data("imperfect-repair", state.upload, label="Add your costs: which job at which age?")


page = state_of("repair-effect", lambda: DataState("repair-effect", _EXAMPLES, Upload("history"), (worded.RENEWING,)))
data_page(page, worded.QUESTION, repair_effect, grouping=True)
if page.own_data and page.own_data.history and len(kinds := page.own_data.history.kinds) > 1:
    with st.sidebar:
        question_box(page, worded.RENEWING.name, kinds, nothing="None", help=worded.RENEWING.help)
