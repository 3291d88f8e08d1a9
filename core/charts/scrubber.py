"""A slider inside the figure that moves B and rolls the tangent along the curve, with no work for the server."""

import dataclasses
import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..analysis.sensitivity import knobs
from ..models import TTTResult
from ..units import Units
from .construction import curve_trace, line_through, square_axes
from .style import GREY, OPTIMUM_MARKER, ORANGE, Trace, axis, figure, line, plain

_STEPS = 41
_CLOSE_UP = (-0.07, 1.07), (-0.08, 1.08)
_RIGHT = {"xaxis": "x2", "yaxis": "y2"}


def scrubber(result: TTTResult, name: str, units: Units | None = None) -> go.Figure:
    """`name` is one of the model's parameters."""
    units, knob = units or Units(), knobs(result)[name]
    values = knob.span(_STEPS)
    changes: list[dict[str, Any]] = [{name: value} for value in values]
    solved: list[TTTResult] = [dataclasses.replace(result.model, **change).solve(result.source) for change in changes]
    window = _window([step.construction.base for step in solved if step.construction.base])
    frames = [_moving_parts(step, window) for step in solved]
    start = int(np.argmin(abs(values - knob.value)))
    curve = curve_trace(result, units) | {"mode": "lines", "hoverinfo": "skip", "hovertemplate": None}
    traces = [*frames[start], curve, curve | _RIGHT, line([0, 1], [0, 1], "Diagonal", GREY, "dot", 1) | _RIGHT]
    steps = [
        {
            "method": "restyle",
            "args": [{key: [part[key] for part in frame] for key in ("x", "y")}, list(range(len(frame)))],
            "label": plain(f"{units.format(value, knob.parameter.unit, 3)} → {_outcome(step, units)}"),
        }
        for value, step, frame in zip(values, solved, frames, strict=True)
    ]
    slider = {
        "active": start,
        "steps": steps,
        "currentvalue": {"prefix": f"{knob.parameter.label} ", "font": {"size": 13, "color": ORANGE}},
        "font": {"color": "rgba(0,0,0,0)", "size": 1},  # the steps' long labels are for the line above only
        "pad": {"t": 50},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": GREY,
        "activebgcolor": ORANGE,
    }
    x, y = square_axes(result, *window)
    close_up = {
        "xaxis2": axis("Close-up", range=_CLOSE_UP[0], domain=[0.55, 1], anchor="y2"),
        "yaxis2": axis("", range=_CLOSE_UP[1], anchor="x2"),
    }
    return figure(traces, x | {"domain": [0, 0.45]}, y, sliders=[slider], showlegend=False, height=430, **close_up)


def _outcome(result: TTTResult, units: Units) -> str:
    policy = result.limit_text(units) if 0 < result.limit < math.inf else result.verdict
    return f"{policy}, at {units.format(result.cost, result.model.cost_unit, 3)}"


def _window(bases: list[Any]) -> tuple[tuple[float, float], tuple[float, float]]:
    """Holds the unit square and most places of B, which may pass through infinity on its way."""
    corners = np.quantile(bases, [0.1, 0.9], axis=0) if bases else np.zeros((2, 2))
    low, high = np.minimum(corners[0], 0), np.maximum(corners[1], 1)
    low, high = low - (high - low) / 10, high + (high - low) / 10
    return (low[0], high[0]), (low[1], high[1])


def _moving_parts(result: TTTResult, window: tuple[tuple[float, float], tuple[float, float]]) -> list[Trace]:
    drawn = result.construction
    named = {"mode": "markers+text", "textposition": "bottom right", "hoverinfo": "skip"}
    base = {"x": [drawn.base and drawn.base.x], "y": [drawn.base and drawn.base.y], "text": "B", "name": "B"}
    touch = {"x": [drawn.touch.x], "y": [drawn.touch.y], "text": "M", "name": "M", "marker": OPTIMUM_MARKER}
    return [
        line(*line_through(drawn.touch, drawn.slope, *window), "Tangent", ORANGE),
        line(*line_through(drawn.touch, drawn.slope, *_CLOSE_UP), "Tangent", ORANGE) | _RIGHT,
        base | named | {"marker": {"color": ORANGE, "size": 11, "symbol": "square"}},
        touch | named | _RIGHT,
    ]
