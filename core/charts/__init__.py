"""Plotly figures made from results. They need no dashboard, and work in a notebook too."""
