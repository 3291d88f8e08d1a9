"""Runs before every page."""

import time

import streamlit as st

from pages.ui.browser.navigation import all_pages
from pages.ui.browser.session import open_workspace
from pages.ui.display.downloads import send_downloads

# Drawn here because a named icon would be fetched from the web.
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="none" stroke-width="4">'
    '<path d="M2 25Q24 24 29 2" stroke="#3585d0"/><path d="M10 31L31 13" stroke="#e0691a"/></svg>'
)

time.sleep(0.001)  # lets the server's thread announce this run, so that the browser gets ready while we solve
open_workspace()
if "menu" not in st.session_state:  # made once, since each page looks for its file
    st.session_state["menu"] = all_pages()
page = st.navigation(st.session_state["menu"], position="top")
st.session_state["arrived"] = st.session_state.get("page") != page.title
st.session_state["pause due"] = not st.session_state["arrived"]
st.session_state["page"] = page.title
if st.session_state["arrived"]:  # the browser keeps it, and would redraw the whole page for each repeat
    st.set_page_config(page_icon=ICON, layout="wide", initial_sidebar_state=350)
page.run()
st.html('<span class="rl-brand">repairlimit</span>')
send_downloads()
