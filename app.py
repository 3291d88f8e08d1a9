"""The entry point: `streamlit run app.py`."""

import streamlit as st

# With a pages/ folder, navigation written here would be skipped when a cold server gets a deep link.
app = st.App("pages/_router.py")
