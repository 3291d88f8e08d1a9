"""The Start page: drop a file, check how it is read, and see which questions it can answer."""

import dataclasses

import streamlit as st

from core.cautions import by_weight
from core.data.dataset import Dataset
from core.data.kinds import KINDS, KindName
from core.errors import InputError
from core.export.repair_effect import QUESTION as REPAIR_EFFECT
from core.intake import Table, looks_like_register, suggest_kind
from core.models import MODELS
from core.scenario.scenario import obstacle
from pages.ui.answer.decision import MOST_CAUTIONS
from pages.ui.browser.navigation import link_with_data, page_for
from pages.ui.browser.session import forget_button, keep_uploads, state_of, workspace
from pages.ui.display import text
from pages.ui.state.data_state import UPLOAD, DataState
from pages.ui.uploads.file_boxes import records_box
from pages.ui.uploads.roles_view import roles_view
from pages.ui.uploads.upload import Attempt, File, Upload
from pages.ui.uploads.upload_alerts import alerts, other_readings

PAPERS = {
    "cost-limit": ("textbook", "The geometry of repair limits"),
    "time-limit": ("paper", "A spline on the TTT plot"),
    "imperfect-repair": ("paper", "The (t, T) policy"),
    "limit-by-age": ("two-levels", "Two levels of failure"),
    "inspection": ("textbook", "Inspection over a finite time"),
}
HISTORY = "Are failures getting more frequent, are bills growing, and which units cost most?"
state = state_of("start", lambda: DataState("start", {}, Upload(None), mode=UPLOAD))
upload = state.upload
if upload.latest.table:  # the user may have gone back to a file of another kind
    upload.kind = upload.latest.selection.kind


def table_in(file: File) -> Table | None:
    """The file as a table, or None if it cannot be read. Opening it then says why, or asks which table is meant."""
    try:
        return file.table()
    except InputError:
        return None


def receive(files: list[File]) -> None:
    """Opens the dropped records. A register joins the work orders, whichever of the two comes first."""
    if len(files) > 2:
        raise InputError("Drop one file of records, or work orders together with their asset register.")
    has_orders = len(files) == 2 or upload.latest.selection.is_history
    records, registers = [], []
    for file in files:
        table = table_in(file)
        if table and has_orders and looks_like_register(table):
            registers.append(table)
        else:
            records.append((file, table))
    if len(records) > 1 or len(registers) > 1:
        raise InputError("Of two files, one must be work orders and the other their asset register.")
    for file, table in records:
        upload.kind = suggest_kind(table) if table else None
        earlier = upload.latest.table
        upload.open(file, upload.held, table)
        if upload.kind and earlier and looks_like_register(earlier):
            upload.change(register=earlier)
    if registers and upload.latest.table:
        upload.change(register=registers[0])


def earlier_files() -> None:
    """A button for each other set of records that the browser still has. Their prices come back with them."""
    by_series = {attempt.series: attempt for attempt in workspace().files.values() if attempt.data}
    in_hand = (upload.latest.series, upload.good.series)
    others = [attempt for series, attempt in by_series.items() if series not in in_hand]
    if not others:
        return
    with st.container(horizontal=True):
        for attempt in reversed(others):
            label, key = text.inert(f"Go back to {attempt.name}"), f"start:earlier:{attempt.series}"
            st.button(label, key, on_click=go_back_to, args=(attempt,), type="tertiary", icon=":material/undo:")


def go_back_to(attempt: Attempt) -> None:
    state.open_on(attempt.revised())


def found() -> None:
    """Draws what the file holds, and the choices that every page will start from."""
    attempt = upload.latest
    table, data = attempt.table, attempt.data
    if attempt.earlier:
        alerts(state)
        return
    if table and looks_like_register(table) and not attempt.selection.is_history:
        text.show(text.cautions([f"{attempt.name} looks like an asset register. Drop the work orders too."]))
    else:
        alerts(state)
    if data:
        cautions = by_weight(data.notes)
        text.show(text.paragraph(f"{data.name}: {data.summary}", "question"), text.cautions(cautions[:MOST_CAUTIONS]))
        with st.container(horizontal=True, vertical_alignment="center"):
            if further := cautions[MOST_CAUTIONS:]:
                with st.popover(f"{len(further)} more to check", type="tertiary"):
                    text.show(text.cautions(further))
            other_readings(state)
            for address in ("history", "fleet-plan") if data.history else ():
                link_with_data(address, upload)
    roles_view(upload, "start:upload", state.units)


def read_as(kind: KindName) -> Dataset | InputError | None:
    """The user's file as a page for this kind of data would read it, its error, or None if it is another kind."""
    attempt = upload.latest
    if not attempt.selection.is_history:
        reader = dataclasses.replace(upload, kind=kind)
        reader.take(attempt)
        attempt = reader.latest
    if kind != upload.kind and attempt.is_headed_as_another_kind:
        return None
    return attempt.data or attempt.error


def obstacles() -> dict[str, str | None]:
    """For each page, why the file cannot answer its question, or None if it can. Empty while that is not known."""
    attempt = upload.latest
    if attempt.table is None or attempt.earlier or (attempt.selection.is_history and attempt.data is None):
        return {}
    causes: dict[str, str | None]
    found_for, causes = st.session_state.get("start:obstacles", (None, {}))
    if found_for is attempt:
        return dict(causes)
    readings = {kind: read_as(kind) for kind in KINDS}
    causes = {command: obstacle(model, readings[model.data_kind]) for command, model in MODELS.items()}
    if attempt.selection.is_history:
        causes |= {"history": None, "repair-effect": None}
    else:
        causes["history"] = "It needs work orders with an asset and a date or age."
    st.session_state["start:obstacles"] = attempt, causes
    return causes


def card(address: str, question: str, needs: str, causes: dict[str, str | None]) -> None:
    """Draws one page's question, whether the user's file can answer it, and a link to the page.

    `needs` describes the data that the page requires, and `causes` is the result of `obstacles`.
    """
    cause = causes.get(address)
    answerable = address in causes and cause is None
    history = upload.data.history if upload.data else None
    if not answerable:
        remark = f"Not from your file. {cause}" if cause else f"You need: {needs[0].lower()}{needs[1:]}"
    elif address in MODELS and MODELS[address].inputs and not (history and history.has_bills):
        remark = "Your file can answer this, once you add repair costs."
    else:
        remark = "Your file can answer this."
    text.show(text.paragraph(question, "question"), text.paragraph(remark, "ready" if answerable else "aside"))
    link_with_data(address, upload if answerable else None)


text.show(
    '<h1 class="rl-decision">Repair, replace or inspect?</h1>',
    text.aside("Drop your records to see which questions they can answer, or pick one and start from an example."),
)
wanted = "Work orders and their asset register, repair costs, lifetimes, or a saved scenario"
records_box(wanted, "start", upload, receive, accept_multiple_files=True)
earlier_files()
if upload.latest.token:
    found()
keep_uploads(state)
causes = obstacles()
topics = {"Repair or replace": [("history", HISTORY, "Work orders: asset, date and cost.")]}
for model in MODELS.values():
    topics.setdefault(model.topic(), []).append((model.command, model.question, model.needs))
if "repair-effect" in causes:
    topics[MODELS["imperfect-repair"].topic()].append(("repair-effect", REPAIR_EFFECT, ""))
for topic, cards in topics.items():
    text.show(text.heading(topic))
    for column, (address, question, needs) in zip(st.columns(len(cards), border=True), cards, strict=True):
        with column:
            card(address, question, needs, causes)
text.show(text.heading("The five papers"), text.aside("Each opens on its example, and Method cites it."))
with st.container(horizontal=True):
    for address, (example, label) in PAPERS.items():
        st.page_link(page_for(address), label=label, icon=":material/article:", query_params={"example": example})
forget_button()
