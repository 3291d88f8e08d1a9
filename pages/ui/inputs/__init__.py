"""Sliders, switches and boxes, and the sidebar that holds them."""
