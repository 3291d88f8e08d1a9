import streamlit as st

from core.models import MODELS
from pages.ui import text
from pages.ui.navigation import page_for

text.show(
    text.paragraph("Repair, replace or inspect? Pick your question.", "decision"),
    text.paragraph(
        "Each page opens on a solved example. Then upload your own records: they stay on the computer that runs "
        "this dashboard.",
        "aside",
    ),
)
models = list(MODELS.values())
for first in range(0, len(models), 3):
    for column, model in zip(st.columns(3, border=True), models[first : first + 3], strict=False):
        with column:
            st.markdown(f"**{model.question}**")
            st.caption(f"You need: {model.needs[0].lower()}{model.needs[1:]}")
            st.page_link(page_for(model.command), label=model.title, icon=":material/arrow_forward:")
