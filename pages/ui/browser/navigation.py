"""The pages and their addresses. A model's address is its command."""

from typing import Any

import streamlit as st

from core.models import MODELS

from ..uploads.upload import Upload

HOME = "cost-limit"
TITLES = {command: model.title for command, model in MODELS.items()} | {
    "start": "Start",
    "history": "History",
    "repair-effect": "Repair effect",
    "fit": "Fit a distribution",
    "accuracy": "Accuracy",
}


def page_for(address: str, *, alias: bool = False) -> st.Page:
    default = address == HOME and not alias
    return st.Page(
        address.replace("-", "_") + ".py",
        title=TITLES[address],
        url_path=None if default else address,
        default=default,
        visibility="hidden" if alias else "visible",
    )


def all_pages() -> dict[str, list[st.Page]]:
    menus: dict[str, list[st.Page]] = {"": [page_for("start"), page_for("history"), page_for(HOME, alias=True)]}
    # The default page's address is "/", so the alias answers the one that people will guess.
    for command, model in MODELS.items():
        menus.setdefault(model.topic(), []).append(page_for(command))
    return menus | {"Statistics": [page_for("fit"), page_for("repair-effect"), page_for("accuracy")]}


def link_with_data(address: str, upload: Upload | None, **settings: Any) -> None:
    """Draws a link that opens the page at `address` on `upload`, even if that page was left on an example."""
    query = {"upload": upload.latest.token} if upload and upload.latest.token else None
    settings = {"label": TITLES[address], "icon": ":material/arrow_forward:"} | settings
    st.page_link(page_for(address), query_params=query, **settings)
