"""The least that a Streamlit page can be: one slider and one chart."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

power = st.slider("Order cost", 1.0, 5.0, 3.0)
x = np.linspace(0, 1, 200)
st.plotly_chart(go.Figure(go.Scatter(x=x, y=x**power)), key="chart")
