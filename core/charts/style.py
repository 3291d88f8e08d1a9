"""The look that all charts share. Every colour reads on a light and on a dark page; text takes the page's colour."""

import html
from typing import Any

import plotly.graph_objects as go

BLUE = "#3585d0"  # the data, or the curve itself
ORANGE = "#e0691a"  # the optimum
GREEN = "#14a07a"
PURPLE = "#a56fd0"
GOLD = "#b8900f"
PINK = "#d6608f"
GREY = "#878d96"  # guides and alternatives
SERIES = (BLUE, ORANGE, GREEN, PURPLE, GOLD, PINK, GREY)
# Series differ in dash or marker too, so that colour is never the only cue.
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot", "2px,6px")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "cross", "triangle-down")
OPTIMUM_MARKER = {"color": ORANGE, "size": 14, "symbol": "star"}


def plain(text: str) -> str:
    """Users' text, made inert: Plotly reads tags, %{…} and $…$."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def tint(colour: str, opacity: float = 0.18) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str, **settings: Any) -> dict[str, Any]:
    base = {"title": {"text": plain(title), "standoff": 6}, "zeroline": False, "automargin": True}
    return base | {"gridcolor": tint(GREY), "exponentformat": "power", "separatethousands": True} | settings


def figure(traces: list[dict[str, Any]], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> go.Figure:
    """A figure from plain dictionaries. Plotly's validation is skipped here for speed and run in the tests."""
    defaults = {
        "height": 360,
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.0, "yanchor": "bottom", "title": {"text": ""}},
        "hovermode": "closest",
        "template": {},
        "xaxis": x,
        "yaxis": y,
    }
    data = [{"type": "scatter"} | trace for trace in traces]
    return go.Figure({"data": data, "layout": defaults | layout}, _validate=False)
