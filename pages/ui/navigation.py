"""The pages and their addresses. A model's address is its command."""

import streamlit as st
from streamlit.navigation.page import Page

from core.models import MODELS, CostLimit


def page_for(command: str, *, alias: bool = False) -> Page:
    default = command == CostLimit.command and not alias
    file = command.replace("-", "_") + ".py"
    return st.Page(
        file,
        title=MODELS[command].title,
        url_path=None if default else command,
        default=default,
        visibility="hidden" if alias else "visible",
    )


def all_pages() -> dict[str, list[Page]]:
    return {
        # The default page's address is "/", so an alias answers the one that people will guess.
        "": [st.Page("start.py", title="Start"), page_for(CostLimit.command, alias=True)],
        "Decisions": [page_for(command) for command in MODELS],
        "Statistics": [st.Page("fit.py", title="Fit a law"), st.Page("accuracy.py", title="Accuracy")],
    }
