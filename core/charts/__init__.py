"""Charts made from results, as Plotly's plain dictionaries. They need no dashboard."""
