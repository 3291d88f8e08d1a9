"""The scaled TTT plot in two views: the whole construction with B, Z and I, and a close-up of the unit square.

These are redrawn on every slider move. Fixed margins, and labels as traces and not annotations, halve the time
that a browser takes to draw them.
"""

import math

import numpy as np
import plotly.graph_objects as go

from ..analysis.confidence import Band
from ..laws.estimators import ESTIMATORS, estimator_of
from ..models import TTTResult
from ..ttt import Kind, Point
from ..units import Units, format_number
from .style import BLUE, GREEN, GREY, OPTIMUM_MARKER, ORANGE, PINK, PURPLE, Trace, axis, figure, line, plain, tint

Span = tuple[float, float]
_NEAR = 3.0  # a test point further off than this many views is shown as an arrow
_HIDDEN = {"showlegend": False}


def square_axes(result: TTTResult, x: Span, y: Span) -> tuple[Trace, Trace]:
    height = "Scaled cost or time (Lorenz)" if result.curve.kind is Kind.QUOTED else "Scaled total time on test (φ)"
    return axis(f"{result.model.share_label} (p)", range=x), axis(height, range=y)


def _plot(result: TTTResult, traces: list[Trace], x: Span, y: Span) -> go.Figure:
    across, up = (item | {"automargin": False, "minexponent": 4} for item in square_axes(result, x, y))
    return figure(traces, across, up, margin={"l": 68, "r": 10, "t": 40, "b": 54})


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
    """Hover gives the limit, the share and the cost at each point."""
    spots, model = result.curve.outline(), result.model
    limit_name = plain(units.label(model.policy_settings[0].label, model.data_unit()))
    cost_name = plain(units.label("Cost", model.cost_unit))
    limit = "%{customdata[0]:,.7~r}" if result.source is result.source.sample else "%{customdata[0]:,.4~r}"
    hover = f"{limit_name}: {limit}<br>{model.share_label}: %{{x:.1%}}<br>{cost_name}: %{{customdata[1]:,.4~r}}"
    dots = result.source is result.source.sample and len(spots.p) <= 100
    return line(spots.p, spots.area / result.curve.scale, name, BLUE) | {
        "mode": "lines+markers" if dots else "lines",
        "marker": {"size": 4},
        "customdata": np.column_stack((spots.limit, model.ratio().at(spots))),
        "hovertemplate": hover + "<extra></extra>",
        "hoverinfo": None,
    }


def _coordinates(point: Point) -> str:
    return f"({format_number(point.x, 3)}, {format_number(point.y, 3)})"


def _marker(name: str, point: Point, style: Trace, position: str | None = None, **extra: object) -> Trace:
    """With a `position`, the name stands beside the point."""
    trace: Trace = {"x": [point.x], "y": [point.y], "name": name, "mode": "markers", "marker": style, **_HIDDEN}
    trace |= {"hovertext": f"{name} {_coordinates(point)}", "hoverinfo": "text", "cliponaxis": False}
    if position:
        font = {"size": 14, "color": style["color"]}
        trace |= {"mode": "markers+text", "text": f"<b>{name}</b>", "textposition": position, "textfont": font}
    return trace | extra


def _tangents(result: TTTResult, x: Span, y: Span) -> list[Trace]:
    drawn, traces = result.construction, []
    if result.curve.kind is not Kind.AGE:
        for name, point, slope, colour, dash in (
            ("Tangent at O", drawn.origin, drawn.end_slopes[0], GREEN, "dash"),
            ("Tangent at U", drawn.top, drawn.end_slopes[1], PURPLE, "dashdot"),
        ):
            traces.append(line(*line_through(point, slope, x, y), name, colour, dash, 1.3))
    return [*traces, line(*line_through(drawn.touch, drawn.slope, x, y), "Optimal tangent", ORANGE)]


def _curve_points(result: TTTResult, units: Units, *, labelled: bool = True) -> list[Trace]:
    drawn, dot = result.construction, {"color": BLUE, "size": 8}
    # The curve bulges towards M's label, so those of O and U go on its other side.
    ends, touch = ("bottom right", "top left") if result.curve.kind is Kind.AGE else ("top left", "bottom right")
    hover = "<br>".join(plain(f"{name}: {text}") for name, text in result.figures(units)[:2])
    return [
        _marker("O", drawn.origin, dot, ends if labelled else None),
        _marker("U", drawn.top, dot, ends if labelled else None),
        _marker(
            "M",
            drawn.touch,
            OPTIMUM_MARKER,
            touch if labelled else None,
            hovertext=f"M {_coordinates(drawn.touch)}<br>{hover}",
        ),
    ]


def unit_square(result: TTTResult, units: Units | None = None, band: Band | None = None) -> go.Figure:
    units, drawn, hull = units or Units(), result.construction, result.curve.hull_outline
    x, y = (-0.07, 1.07), (-0.08, 1.12 * max(1.0, drawn.touch.y))
    estimated = result.source.sample not in (None, result.source)
    traces = [
        *(_plain_plot(result, units) if estimated else ()),
        line([0, drawn.top.x], [0, drawn.top.y], "Diagonal", GREY, "dot", 1) | {"showlegend": not estimated},
        line(hull.p, hull.area / result.curve.scale, "Hull", GREY, width=1) | {"showlegend": not estimated},
        curve_trace(result, units, ESTIMATORS[estimator_of(result.source)] if estimated else "TTT curve"),
        *(trace | _HIDDEN for trace in _tangents(result, x, y)),
        *_curve_points(result, units),
    ]
    if band is not None:
        outline = np.concatenate((band.p, band.p[::-1])), np.concatenate((band.low, band.high[::-1]))
        traces.insert(0, line(*outline, "90% band", BLUE, width=0) | {"fill": "toself", "fillcolor": tint(BLUE)})
    return _plot(result, traces, x, y)


def _plain_plot(result: TTTResult, units: Units) -> list[Trace]:
    """Under an estimate: the data's own plot and optimum, on the estimate's scale."""
    assert result.source.sample
    unsmoothed: TTTResult = result.model.solve(result.source.sample)
    spots, scale = unsmoothed.curve.outline(), result.curve.scale
    ring = {"color": PINK, "size": 17, "symbol": "circle-open", "line": {"width": 2.5}}
    best, hover = Point(unsmoothed.p, unsmoothed.area / scale), plain(f"On the data: {unsmoothed.limit_text(units)}")
    dots = {"mode": "lines+markers", "marker": {"size": 4}} if len(spots.p) <= 100 else {}
    return [
        line(spots.p, spots.area / scale, "Data", PINK, width=1) | dots,
        _marker("Data's optimum", best, ring, hovertext=hover, showlegend=True),
    ]


def whole_construction(result: TTTResult, units: Units | None = None) -> go.Figure:
    units, drawn = units or Units(), result.construction
    base, replace_test, repair_test = drawn.base, drawn.replace_test, drawn.repair_test
    if base is None:
        return _parallel_construction(result, units)
    x, far_z = _span([0, 1, base.x], replace_test and replace_test.x, 0.7)
    y, far_i = _span([0, 1, base.y, drawn.touch.y], repair_test and repair_test.y, 0.3)
    legible = max(x[1] - x[0], y[1] - y[0]) < 9
    traces = [
        line([0, 1, 1, 0, 0], [0, 0, 1, 1, 0], "Unit square", GREY, width=1) | _HIDDEN,
        line([*x, None, base.x, base.x], [base.y, base.y, None, *y], "Guides", GREY, "dot", 1) | _HIDDEN,
        curve_trace(result, units) | {"mode": "lines"} | _HIDDEN,
        *_tangents(result, x, y),
        *_curve_points(result, units, labelled=legible),
        _marker("B", base, {"color": ORANGE, "size": 11, "symbol": "square"}, "top left"),
    ]
    inwards = "right" if base.x < 0.5 else "left"
    if not legible:
        corner, position = (Point(0, 1), "top left") if base.x < 0.5 else (Point(1, 0), "bottom right")
        traces.append(_marker("O, M, U", corner, {"color": BLUE, "size": 8, "opacity": 0}, position, hoverinfo="skip"))
    if replace_test and far_z:
        direction, position = ("right", "bottom left") if far_z > 0 else ("left", "bottom right")
        traces.append(_arrow("Z", replace_test, Point(x[far_z > 0], base.y), GREEN, direction, position))
    elif replace_test:
        traces.append(_marker("Z", replace_test, {"color": GREEN, "size": 11, "symbol": "diamond"}, "bottom left"))
    if repair_test and far_i:
        direction, position = ("up", f"bottom {inwards}") if far_i > 0 else ("down", f"top {inwards}")
        traces.append(_arrow("I", repair_test, Point(base.x, y[far_i > 0]), PURPLE, direction, position))
    elif repair_test:
        traces.append(_marker("I", repair_test, {"color": PURPLE, "size": 11, "symbol": "pentagon"}, "middle right"))
    return _plot(result, traces, x, y)


def _arrow(name: str, point: Point, edge: Point, colour: str, direction: str, position: str) -> Trace:
    """At the edge, pointing to where the point lies, with its coordinates."""
    text, style = f"<b>{name}</b> {_coordinates(point)}", {"color": colour, "size": 12, "symbol": f"arrow-{direction}"}
    return _marker(
        f"To {name}", edge, style, position, text=text, hovertext=text, textfont={"size": 12, "color": colour}
    )


def _span(needed: list[float], wanted: float | None, room: float) -> tuple[Span, int]:
    """An axis range, and the side on which `wanted` lies outside it (0 if inside), with room for an arrow."""
    low, high = min(needed), max(needed)
    far = 0
    if wanted is not None and max(low - wanted, wanted - high) > _NEAR * (high - low):
        far = 1 if wanted > high else -1
    elif wanted is not None:
        low, high = min(low, wanted), max(high, wanted)
    size = high - low
    return (low - size * (room if far < 0 else 0.14), high + size * (room if far > 0 else 0.14)), far


def _parallel_construction(result: TTTResult, units: Units) -> go.Figure:
    """With B at infinity, M is where the line through O with the tangent's slope stands highest above the curve."""
    drawn = result.construction
    slope = drawn.slope if math.isfinite(drawn.slope) else 0.0
    reach, above = slope * (1 - drawn.origin.x), slope * (drawn.touch.x - drawn.origin.x)
    x, (y, _) = (-0.1, 1.1), _span([0, 1, reach, drawn.touch.y, drawn.touch.y - slope * drawn.touch.x], None, 0)
    traces = [
        curve_trace(result, units) | {"mode": "lines"} | _HIDDEN,
        *_tangents(result, x, y),
        line([drawn.origin.x, 1], [0, reach], "Same slope through O", ORANGE, "dot"),
        line([drawn.touch.x] * 2, [drawn.touch.y, above], "Widest gap", GREY, width=3),
        *_curve_points(result, units),
    ]
    return _plot(result, traces, x, y)
