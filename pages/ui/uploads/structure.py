"""On the Fit page: the widgets that read a file's spare columns as failure modes or as operating conditions."""

import streamlit as st

from core.data.kinds import ROLES
from core.intake.messages import quote
from core.intake.records.selection import COLUMN_ROLES
from core.intake.roles.guesser import Guesser

from ..display import text
from ..inputs.controls import control, optional_choice
from .upload import Upload
from .upload_alerts import offer_buttons


def offer_structure(upload: Upload, key: str) -> None:
    """Points out a column that seems to hold failure modes, with one click to fit them."""
    good = upload.good
    if not good.table or not good.reading or good.reading.history:
        return
    if found := Guesser(good.table, good.selection).failure_modes():
        column = found[0]
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            text.show(text.cautions([f"{quote(column)} seems to name failure modes, which may age differently."]))
            offer_buttons(upload, key, {"Fit each mode": {"mode_column": column}})


def structure_inputs(upload: Upload, key: str) -> None:
    """A box for the column of modes and one for the conditions, if the file has a column to spare."""
    good = upload.good
    if not good.table or not good.reading:
        return
    selection = good.reading.selection
    taken = {
        getattr(selection, role) for role in ("column", *COLUMN_ROLES) if role not in ("mode_column", "group_column")
    }
    spare = [column for column in good.table.columns if column not in taken]
    choices = list(dict.fromkeys(filter(None, (*spare, selection.mode_column, *selection.covariate))))
    if not choices:
        return
    modes, conditions = ROLES["mode_column"], ROLES["covariate"]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        optional_choice(
            modes.label,
            choices,
            key=f"{key}:modes",
            value=selection.mode_column,
            store=lambda column: upload.change(mode_column=column),
            help=modes.help,
            width=220,
        )
        control(
            st.multiselect,
            conditions.label,
            choices,
            key=f"{key}:conditions",
            value=list(selection.covariate),
            store=lambda columns: upload.change(covariate=tuple(columns)),
            help=conditions.help,
            placeholder="Columns that may affect life",
            width=440,
        )
