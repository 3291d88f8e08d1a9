"""What stands above the answer when a file is missing, raises a question or cannot be read, each with its remedy."""

import streamlit as st

from core.data.kinds import ROLES
from core.intake import AmbiguityError
from core.intake.messages import Offers
from core.sentences import options_of

from ..browser.session import keep_uploads, workspace
from ..display import text
from ..inputs.controls import complaining, show_complaint
from ..state.data_state import DataState
from .file_boxes import records_box
from .upload import Upload
from .upload_panel import register_box, role_input

_MOST_BUTTONS = 12
_UNKNOWN_LOSS = (
    "A link never carries data: the file was uploaded in another browser, before the server restarted, or several "
    "files ago."
)


def alerts(state: DataState) -> None:
    """Draws the page's notice, and whatever each of its uploads needs from the user."""
    if state.notice:
        st.warning(text.inert(state.notice), icon=":material/info:")
        state.notice = None
    _replaced_figures(state)
    if state.upload.latest.saved and not state.examples:  # on Start, which has no table to show for it
        text.show(text.paragraph("A saved scenario is open. Drop a newer export to solve it again.", "support"))
    for name, upload in state.active_uploads.items():
        upload_alerts(upload, state.key(name))
    keep_uploads(state)


def _replaced_figures(state: DataState) -> None:
    """Offers back what the user had typed before a link replaced it."""
    if not (labels := state.replaced_figures):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        text.show(text.cautions([f"What you had entered was replaced: {', '.join(labels)}."]))
        st.button("Bring my figures back", key=state.key("bring back"), on_click=state.bring_figures_back)
        st.button("Keep these", key=state.key("keep these"), on_click=state.forget_replaced, type="tertiary")


def upload_alerts(upload: Upload, key: str) -> None:
    """Draws what one upload needs from the user: its file, its register, an answer or a correction."""
    attempt, good = upload.latest, upload.good
    if upload.awaited is not None:
        remedy = "Drop the file here, and the link's columns, filters and settings are applied."
        lead = text.paragraph("This view needs a file that the server does not hold for you.", "decision")
        text.show(lead, text.aside(workspace().loss or _UNKNOWN_LOSS, remedy))
        records_box("The link's file", f"{key}:awaited", upload, lambda files: upload.open(files[0]))
        st.button("Go on without it", key=f"{key}:no file", on_click=upload.clear)
    elif attempt.table and attempt.earlier:
        newer_export_question(upload, key)
        return
    elif upload.awaits_register:
        text.show(text.paragraph("This view also needs its asset register.", "decision"))
        register_box(upload, f"{key}:awaited")
        st.button(
            "Go on without it", key=f"{key}:no register", on_click=setattr, args=(upload, "awaits_register", False)
        )
    if isinstance(attempt.error, AmbiguityError):
        text.show(text.paragraph(f"A question about {attempt.name}", "decision"), text.cautions([f"{attempt.error} "]))
        offer_buttons(upload, key, attempt.error.offers)
    elif attempt.error:
        kept = f" The answer below is still for {good.data.name}, column {good.data.column}." if good.data else ""
        text.show_error(f"{attempt.name}: {attempt.error}{kept}")
    if attempt.error and attempt.table:
        with st.container(horizontal=True):
            for name in options_of(str(attempt.error)):
                if name in ROLES:
                    role_input(upload, f"{key}:asked", ROLES[name])
    if attempt.error and good.data:
        label = "Go back to the earlier reading" if good.token == attempt.token else f"Go back to {good.name}"
        st.button(text.inert(label), key=f"{key}:back", on_click=upload.adopt, args=(good,))


def other_readings(state: DataState) -> None:
    """Draws a button for each other way to read the files, such as with their repeated rows merged."""
    for name, upload in state.active_uploads.items():
        if reading := upload.latest.reading:
            other_mark = {"Use the other decimal mark": {"decimal": "." if reading.decimal == "," else ","}}
            offer_buttons(upload, state.key(name), reading.offers | (other_mark if reading.decimal_in_doubt else {}))


def offer_buttons(upload: Upload, key: str, offers: Offers) -> None:
    """Draws a button for each offer. A click applies its changes to the upload."""
    if offers:
        with st.container(horizontal=True, gap="xsmall"):
            for index, (label, changes) in enumerate(list(offers.items())[:_MOST_BUTTONS]):
                st.button(text.inert(label), key=f"{key}:offer:{index}", on_click=upload.change, kwargs=changes)


def newer_export_question(upload: Upload, key: str) -> None:
    """Asks whether a file continues the earlier records, and so takes their reading and their prices."""

    def answer(is_newer: bool) -> None:
        with complaining(f"{key}:newer"):
            upload.answer(is_newer)

    attempt = upload.latest
    assert attempt.earlier
    kept = "columns, filters, register and prices" if attempt.earlier.recipe else "prices"
    text.show(
        text.paragraph(f"Is {attempt.name} a newer export of the same fleet?", "decision"),
        text.aside(f"If so, it takes the {kept} of {attempt.earlier.name or 'the scenario'}."),
    )
    with st.container(horizontal=True):
        st.button("Yes, the same fleet", key=f"{key}:newer", on_click=answer, args=(True,), type="primary")
        st.button("No, other records", key=f"{key}:other", on_click=answer, args=(False,))
    show_complaint(f"{key}:newer")
