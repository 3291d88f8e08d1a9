"""The scaled TTT plot in two views: the whole construction with B, Z and I, and a close-up of the unit square."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..analysis.confidence import Band
from ..laws.estimators import ESTIMATORS, estimator_of
from ..models import TTTResult
from ..ttt import Kind, Point, Spot
from ..units import Units, format_number
from .style import (
    BLUE,
    GREEN,
    GREY,
    OPTIMUM_MARKER,
    ORANGE,
    PINK,
    PURPLE,
    Trace,
    axis,
    figure,
    label,
    line,
    plain,
    tint,
)

Span = tuple[float, float]
_NEAR = 3.0  # a test point further than this many times the view is shown as an arrow


def square_axes(result: TTTResult, x: Span, y: Span) -> tuple[Trace, Trace]:
    height = "Scaled cost or time (Lorenz)" if result.curve.kind is Kind.QUOTED else "Scaled total time on test (φ)"
    return axis(f"{result.model.share_label} (p)", range=x), axis(height, range=y)


def line_through(point: Point, slope: float, x: Span, y: Span) -> tuple[list[float], list[float]]:
    """The part of a line inside a window: a browser draws very distant ends badly."""
    if math.isinf(slope):
        return [point.x, point.x], list(y)
    left, right = x
    if slope:
        low, high = sorted(point.x + (edge - point.y) / slope for edge in y)
        left, right = max(left, low), min(right, high)
    ends = [left, right] if left <= right else []
    return ends, [point.y + slope * (end - point.x) for end in ends]


def curve_trace(result: TTTResult, units: Units, name: str = "TTT curve") -> Trace:
    spots: Spot = result.curve.outline()
    model = result.model
    costs = np.minimum(model.ratio().at(spots), 1e300)
    limit_name = plain(units.label(model.policy_settings[0].label, model.data_unit()))
    hover = (
        f"{limit_name}: %{{text}}<br>{model.share_label}: %{{x:.1%}}<br>"
        f"{plain(units.label('Cost', model.cost_unit))}: %{{customdata:,.4r}}<extra></extra>"
    )
    dots = result.source is result.source.sample and len(spots.p) <= 200
    return line(spots.p, spots.area / result.curve.scale, name, BLUE, width=2) | {
        "mode": "lines+markers" if dots else "lines",
        "marker": {"size": 4},
        "text": ["none" if limit == math.inf else format_number(limit) for limit in spots.limit.tolist()],
        "customdata": costs,
        "hovertemplate": hover,
        "hoverinfo": None,
    }


def _marker(name: str, point: Point, style: Trace, hover: str = "") -> Trace:
    text = f"{name} {_coordinates(point)}{hover}"
    return {"x": [point.x], "y": [point.y], "name": name, "mode": "markers", "marker": style, "showlegend": False} | {
        "hovertext": text,
        "hoverinfo": "text",
    }


def _coordinates(point: Point) -> str:
    return f"({format_number(point.x, 3)}, {format_number(point.y, 3)})"


def _tangents(result: TTTResult, x: Span, y: Span) -> list[Trace]:
    drawn, traces = result.construction, []
    if result.curve.kind is not Kind.AGE:
        for name, point, slope, colour, dash in (
            ("Tangent at O", drawn.origin, drawn.end_slopes[0], GREEN, "dash"),
            ("Tangent at U", drawn.top, drawn.end_slopes[1], PURPLE, "dashdot"),
        ):
            traces.append(line(*line_through(point, slope, x, y), name, colour, dash, 1.3))
    return [*traces, line(*line_through(drawn.touch, drawn.slope, x, y), "Optimal tangent", ORANGE, width=2)]


def _curve_points(result: TTTResult, units: Units, *, labelled: bool) -> tuple[list[Trace], list[Trace]]:
    drawn, dot = result.construction, {"color": BLUE, "size": 8}
    hover = plain("\n".join(["", *(f"{name}: {text}" for name, text in result.figures(units)[:2])])).replace(
        "\n", "<br>"
    )
    traces = [
        _marker("O", drawn.origin, dot),
        _marker("U", drawn.top, dot),
        _marker("M", drawn.touch, OPTIMUM_MARKER, hover),
    ]
    if not labelled:
        return traces, []
    # The curve bulges towards M's label, so those of O and U go on its other side.
    side = -1 if result.curve.kind is Kind.AGE else 1
    labels = [label("O", *drawn.origin, -10 * side, 11 * side), label("U", *drawn.top, -10 * side, 11 * side)]
    return traces, [*labels, label("M", *drawn.touch, 13 * side, -12 * side, ORANGE)]


def _arrow(text: str, x: float, y: float, across: float, up: float) -> Trace:
    """An arrow that points out of the view at (x, y), with its text behind it."""
    anchors = {
        "xanchor": "left" if across < 0 or (across == 0 and up) else "right",
        "yanchor": "bottom" if up < 0 else "top",
    }
    position = {"x": x, "y": y, "ax": -26 * across, "ay": 26 * up}
    return (
        {"text": text, "showarrow": True, "arrowhead": 2, "arrowcolor": GREY, "font": {"size": 12}} | anchors | position
    )


def unit_square(result: TTTResult, units: Units | None = None, band: Band | None = None) -> go.Figure:
    units, drawn = units or Units(), result.construction
    x, y = (-0.07, 1.07), (-0.08, 1.08 * max(1.0, drawn.touch.y))
    hull = result.curve.hull_outline
    traces = [
        line([0, 1], [0, 1], "Diagonal", GREY, "dot", 1),
        line(hull.p, hull.area / result.curve.scale, "Hull", GREY, width=1),
        curve_trace(
            result,
            units,
            "TTT curve" if result.source.sample in (None, result.source) else ESTIMATORS[estimator_of(result.source)],
        ),
        *(
            trace | {"showlegend": band is not None and trace["name"] == "Optimal tangent"}
            for trace in _tangents(result, x, y)
        ),
    ]
    if band is not None:
        outline = np.concatenate((band.p, band.p[::-1])), np.concatenate((band.low, band.high[::-1]))
        traces.insert(0, line(*outline, "90% band", BLUE, width=0) | {"fill": "toself", "fillcolor": tint(BLUE)})
    points, labels = _curve_points(result, units, labelled=True)
    return figure(_plain_plot(result, units) + traces + points, *square_axes(result, x, y), annotations=labels)


def _plain_plot(result: TTTResult, units: Units) -> list[Trace]:
    """Under an estimate: the data's own plot and optimum, on the estimate's scale."""
    sample, scale = result.source.sample, result.curve.scale
    if sample is None or sample is result.source:
        return []
    unsmoothed: TTTResult = result.model.solve(sample)
    spots = unsmoothed.curve.outline()
    ring = {"color": PINK, "size": 15, "symbol": "circle-open", "line": {"width": 2.5}}
    best = _marker(
        "Data's optimum", Point(unsmoothed.p, unsmoothed.area / scale), ring, plain(f": {unsmoothed.limit_text(units)}")
    )
    dots = {"mode": "lines+markers", "marker": {"size": 4}}
    return [line(spots.p, spots.area / scale, "Data", PINK, width=1) | dots, best | {"showlegend": True}]


def whole_construction(result: TTTResult, units: Units | None = None) -> go.Figure:
    units, drawn = units or Units(), result.construction
    if drawn.base is None:
        return _parallel_construction(result, units)
    base, tests = drawn.base, {"Z": drawn.replace_test, "I": drawn.repair_test}
    x, far_z = _span([0, 1, base.x], drawn.replace_test and drawn.replace_test.x, 0.6)
    y, far_i = _span([0, 1, base.y, drawn.touch.y], drawn.repair_test and drawn.repair_test.y, 0.3)
    legible = max(x[1] - x[0], y[1] - y[0]) < 9
    traces = [
        line([0, 1, 1, 0, 0], [0, 0, 1, 1, 0], "Unit square", GREY, width=1) | {"showlegend": False},
        line([*x, None, base.x, base.x], [base.y, base.y, None, *y], "Guides", GREY, "dot", 1) | {"showlegend": False},
        curve_trace(result, units) | {"mode": "lines", "showlegend": False},
        *_tangents(result, x, y),
        _marker("B", base, {"color": ORANGE, "size": 11, "symbol": "square"}),
    ]
    points, labels = _curve_points(result, units, labelled=legible)
    if not legible:
        side = 1 if base.x < 0.5 else -1
        labels.append(label("O, M, U", 0.5 - side / 2, 1, -34 * side, 10))
    labels.append(label("B", *base, -12, 12, ORANGE))
    for (name, point), far, colour, symbol in zip(
        tests.items(), (far_z, far_i), (GREEN, PURPLE), ("diamond", "triangle-up"), strict=True
    ):
        if point and not far:
            traces.append(_marker(name, point, {"color": colour, "size": 11, "symbol": symbol}))
            labels.append(label(name, *point, *((0, -15) if name == "Z" else (14, -3)), colour))
        elif point:
            text = f"<b>{name}</b> {_coordinates(point)}"
            labels.append(
                _arrow(text, x[far > 0], base.y, far, 0) if name == "Z" else _arrow(text, base.x, y[far > 0], 0, far)
            )
            if name == "I" and base.x > 0.5:
                labels[-1]["xanchor"] = "right"
    return figure(traces + points, *square_axes(result, x, y), annotations=labels)


def _span(needed: list[float], wanted: float | None, room: float) -> tuple[Span, int]:
    """An axis range, and the side on which `wanted` lies outside it (0 if inside), with room for an arrow."""
    low, high = min(needed), max(needed)
    far = 0
    if wanted is not None and max(low - wanted, wanted - high) > _NEAR * (high - low):
        far = 1 if wanted > high else -1
    elif wanted is not None:
        low, high = min(low, wanted), max(high, wanted)
    size = high - low
    return (low - size * (room if far < 0 else 0.1), high + size * (room if far > 0 else 0.1)), far


def _parallel_construction(result: TTTResult, units: Units) -> go.Figure:
    """With B at infinity, M is where the line through O with the tangent's slope stands highest above the curve."""
    drawn = result.construction
    slope = drawn.slope if math.isfinite(drawn.slope) else 0.0
    reach = slope * (1 - drawn.origin.x)
    x, (y, _) = (-0.1, 1.1), _span([0, 1, reach, drawn.touch.y, drawn.touch.y - slope * drawn.touch.x], None, 0)
    above = slope * (drawn.touch.x - drawn.origin.x)
    traces = [
        curve_trace(result, units) | {"mode": "lines", "showlegend": False},
        *_tangents(result, x, y),
        line([drawn.origin.x, 1], [0, reach], "Same slope through O", ORANGE, "dot", 2),
        line([drawn.touch.x] * 2, [drawn.touch.y, above], "Widest gap", GREY, width=3) | {"showlegend": False},
    ]
    points, labels = _curve_points(result, units, labelled=True)
    if abs(above - drawn.touch.y) > 0.1 * (y[1] - y[0]):
        gap: dict[str, Any] = {"text": "widest gap", "font": {"size": 12}}
        labels.append(label("", drawn.touch.x, (above + drawn.touch.y) / 2, -36, 0) | gap)
    return figure(traces + points, *square_axes(result, x, y), annotations=labels)
