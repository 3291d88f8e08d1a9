"""The entry point: `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from pages.ui.browser.server import Doorkeeper, housekeeping

# With a pages/ folder, navigation written here would be skipped when a cold server gets a deep link.
app = st.App("pages/_router.py", middleware=[Middleware(Doorkeeper)], lifespan=housekeeping)
