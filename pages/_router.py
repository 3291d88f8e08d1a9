"""Runs before every page."""

import streamlit as st

from pages.ui.navigation import all_pages
from pages.ui.text import apply_style

st.set_page_config(page_icon=":material/build:", layout="wide", initial_sidebar_state=350)
apply_style()
st.navigation(all_pages(), position="top").run()
