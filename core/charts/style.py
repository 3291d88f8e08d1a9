"""The parts that all charts are made of: axes, traces and the figure itself."""

import html
import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..units import format_number
from .palette import BLUE, DASHES, GREY, OPTIMUM_MARKER, SERIES, tint

X_AND_Y = "%{x:,.4~r}: %{y:,.4~r}"

Trace = dict[str, Any]
Chart = dict[str, Any]  # a figure in Plotly's plain form: "data" and "layout"


class Picture(NamedTuple):
    title: str
    figure: Any  # a Chart or, from `main_pictures`, a Plotly Figure


def plain(text: str) -> str:
    """Escape a user's text for Plotly, which would otherwise interpret HTML tags, %{…} and $…$."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def axis(title: str, **settings: Any) -> Trace:
    base = {"title": {"text": plain(title), "standoff": 14}, "zeroline": False, "automargin": True}
    numbers = {"gridcolor": tint(GREY), "exponentformat": "power", "minexponent": 7, "separatethousands": True}
    return base | numbers | settings


def log_axis(title: str, values: Any) -> Trace:
    """A logarithmic axis with a handful of round ticks over the positive `values`. Plotly's own crowd together."""
    low, high = np.log10([np.min(values), np.max(values)])
    powers = range(math.floor(low), math.ceil(high) + 1, math.ceil((high - low + 0.01) / 6))
    ticks = [step * 10.0**power for power in powers for step in ((1, 2, 5) if high - low < 2.3 else (1,))]
    return axis(title, type="log", tickvals=ticks, ticktext=[format_number(tick) for tick in ticks])


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", width: float = 2) -> Trace:
    """The trace of a plain line, with no hover text."""
    style = {"color": colour, "dash": dash, "width": width}
    return {"x": x, "y": y, "name": plain(name), "mode": "lines", "line": style, "hoverinfo": "skip"}


def series(x: Any, y: Any, name: str, index: int = 0, **extra: Any) -> Trace:
    """The trace of a data line with its values on hover. `index` picks its colour and its dash."""
    hover = {"hoverinfo": None, "hovertemplate": X_AND_Y}
    return line(x, y, name, SERIES[index % len(SERIES)], DASHES[index % len(DASHES)]) | hover | extra


def bars(x: Any, y: Any, name: str, colour: Any, hatching: Any = "", **extra: Any) -> Trace:
    """The trace of a bar chart. `colour` and `hatching` may be lists, which give each bar its own."""
    marker = {"color": colour, "pattern": {"shape": hatching, "solidity": 0.15, "fillmode": "overlay"}}
    return {"type": "bar", "x": x, "y": y, "name": name, "marker": marker, "hovertemplate": "%{y:,.3~r}"} | extra


level_bars = partial(bars, orientation="h", hoverinfo="skip", hovertemplate=None)


def shading(x: Any, y: Any, z: Floats, opacities: tuple[float, float], hover: str) -> Trace:
    """The trace of a heat map of `z` in blue, with the `opacities` of its lowest and highest values.

    `hover` is a Plotly hover template.
    """
    scale = [[end, tint(BLUE, opacity)] for end, opacity in enumerate(opacities)]
    return {"type": "heatmap", "x": x, "y": y, "z": z, "colorscale": scale, "hovertemplate": hover}


def on_hover(text: str | list[str]) -> Trace:
    """Trace settings that show `text` on hover, and nothing else."""
    return {"hovertext": text, "hoverinfo": "text", "hovertemplate": None}


def ring(x: float, y: float, name: str, colour: str, symbol: str, hover: str) -> Trace:
    """The trace of one large hollow marker."""
    marker = {"color": colour, "size": 16, "symbol": f"{symbol}-open", "line": {"width": 2.5}}
    return dots([x], [y], name, marker) | on_hover(hover)


def dots(x: Any, y: Any, name: str, marker: Trace, hover: str = X_AND_Y) -> Trace:
    return {"x": x, "y": y, "name": plain(name), "mode": "markers", "marker": marker, "hovertemplate": hover}


def star(x: float, y: float, name: str = "Best") -> Trace:
    """The trace of the star that marks an optimum."""
    return dots([x], [y], name, OPTIMUM_MARKER) | {"cliponaxis": False}


def label(text: str, x: float, y: float, right: float) -> Trace:
    """An annotation that puts `text` in bold beside the point (x, y), moved `right` by that many pixels."""
    return {"text": f"<b>{plain(text)}</b>", "x": x, "y": y, "xshift": right, "showarrow": False, "font": {"size": 14}}


def upright(x: float, colour: str = GREY, dash: str = "dot") -> Trace:
    """The shape of a vertical line at `x` across the whole plot."""
    style = {"color": colour, "dash": dash, "width": 1.5}
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": style}


def finite(values: Any) -> Floats:
    """Replace infinities by NaN, which a chart draws as a gap."""
    return np.where(np.isfinite(values), values, np.nan)


def figure(traces: list[Trace], x: Trace, y: Trace, **layout: Any) -> Chart:
    """Assemble traces and two axes into a Plotly figure as a plain dictionary.

    Plotly's own classes take longer to validate a chart than it takes to make, so validation is left to the tests.
    """
    defaults = {
        "height": 360,
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.0, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
        "template": {"layout": {}},
        "xaxis": x,
        "yaxis": y,
    }
    data = [{"type": "scatter"} | {key: item for key, item in trace.items() if item is not None} for trace in traces]
    return {"data": data, "layout": defaults | layout}
