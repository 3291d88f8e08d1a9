"""The scaled TTT plot in two views: the whole construction with B, Z and I, and a close-up of the unit square.

These are redrawn on every slider move. Fixed margins, few ticks, and one trace for all points and labels in place
of annotations halve the time that a browser takes to draw them.
"""

import math
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from ..analysis.confidence import Band
from ..laws.estimators import ESTIMATORS, estimator_of
from ..models import TTTResult
from ..ttt import Kind, Point
from ..units import Units, format_number
from .style import BLUE, GREEN, GREY, ORANGE, PINK, PURPLE, Trace, axis, figure, line, plain, tint

Span = tuple[float, float]
_NEAR = 3.0  # a test point further off than this many views is shown as an arrow
_HIDDEN = {"showlegend": False}
_HEIGHTS = {
    "cost": "Share of repair bills paid",
    "duration": "Share of repair time spent",
    "lifetime": "Share of mean life used",
}
_TESTS = {"Z": "always replace", "I": "always repair"}


def square_axes(result: TTTResult, x: Span, y: Span) -> tuple[Trace, Trace]:
    return axis(f"{result.model.share_label} (p)", range=x), axis(f"{_HEIGHTS[result.model.data_kind]} (φ)", range=y)


class Mark(NamedTuple):
    name: str
    at: Point
    colour: str
    symbol: str = "circle"
    size: int = 8
    position: str | None = None  # of its label; None for no label
    words: str = ""  # what it means, after its name
    hover: str = ""


def _inwards(mark: Mark, x: Span) -> str:
    """Words near either edge run towards the middle, or they would cross the axis."""
    position, across = mark.position or "top left", (mark.at.x - x[0]) / (x[1] - x[0])
    if mark.words and across < 0.3 and position.endswith("left"):
        return "bottom right"
    return position.replace("right", "left") if mark.words and across > 0.7 else position


def _plot(result: TTTResult, lines: list[Trace], marks: list[Mark], x: Span, y: Span) -> go.Figure:
    colours = [mark.colour for mark in marks]
    points = {
        "name": "Points",
        "mode": "markers+text",
        "ids": [mark.name for mark in marks],
        "x": [mark.at.x for mark in marks],
        "y": [mark.at.y for mark in marks],
        "marker": {
            "color": colours,
            "symbol": [mark.symbol for mark in marks],
            "size": [mark.size for mark in marks],
            "opacity": 1,
            "line": {"width": 0},
        },
        "text": [
            f"<b>{mark.name.removeprefix('To ')}</b> {mark.words}".strip() if mark.position else "" for mark in marks
        ],
        "textposition": [_inwards(mark, x) for mark in marks],
        "textfont": {"color": colours, "size": 12},
        "hovertext": [mark.hover or f"{mark.name} {_coordinates(mark.at)}" for mark in marks],
        "hoverinfo": "text",
        "cliponaxis": False,
    }
    across, up = (item | {"automargin": False, "minexponent": 4, "nticks": 6} for item in square_axes(result, x, y))
    return figure([*lines, points | _HIDDEN], across, up, margin={"l": 68, "r": 10, "t": 40, "b": 54})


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


def curve_trace(result: TTTResult, units: Units, name: str = "Each possible limit (TTT curve)") -> Trace:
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


def _tangents(result: TTTResult, x: Span, y: Span) -> list[Trace]:
    drawn, traces = result.construction, []
    if result.curve.kind is not Kind.AGE:
        for name, point, slope, colour, dash in (
            ("Tangent at O", drawn.origin, drawn.end_slopes[0], GREEN, "dash"),
            ("Tangent at U", drawn.top, drawn.end_slopes[1], PURPLE, "dashdot"),
        ):
            traces.append(line(*line_through(point, slope, x, y), name, colour, dash, 1.3))
    return [*traces, line(*line_through(drawn.touch, drawn.slope, x, y), "Best line from B", ORANGE)]


def _curve_points(result: TTTResult, units: Units, *, labelled: bool = True, in_words: bool = False) -> list[Mark]:
    drawn = result.construction
    # The curve bulges towards M's label, so those of O and U go on its other side.
    ages = result.curve.kind is Kind.AGE
    first, last, touch = (
        ("bottom right", "top left", "top left")
        if ages
        else ("bottom right", "top left", "bottom right" if drawn.touch.x < 0.6 else "middle left")
    )
    lowest, _, highest = result.model.verdicts
    hover = "<br>".join(plain(f"{name}: {text}") for name, text in result.figures(units)[:2])
    inside = 0 < result.limit < result.curve.last.limit
    marks = [
        Mark("O", drawn.origin, BLUE, position=first, words=lowest),
        Mark("U", drawn.top, BLUE, position=last, words=highest if result.curve.complete else "the data end"),
        Mark(
            "M",
            drawn.touch,
            ORANGE,
            "star",
            14,
            touch if inside else "bottom left",
            plain(f"best: {result.limit_text(units)}") if inside else "best",
            hover,
        ),
    ]
    if in_words:
        return marks
    return [mark._replace(words="", position=mark.position if labelled else None) for mark in marks]


def unit_square(result: TTTResult, units: Units | None = None, band: Band | None = None) -> go.Figure:
    units, drawn, hull = units or Units(), result.construction, result.curve.hull_outline
    x, y = (-0.07, 1.07), (-0.12, 1.12 * max(1.0, drawn.touch.y))
    estimated = result.source.sample not in (None, result.source)
    traces = [
        *(_plain_plot(result, units) if estimated else ()),
        line([0, drawn.top.x], [0, drawn.top.y], "Diagonal", GREY, "dot", 1) | _HIDDEN,
        line(hull.p, hull.area / result.curve.scale, "Hull", GREY, width=1) | _HIDDEN,
        curve_trace(
            result, units, ESTIMATORS[estimator_of(result.source)] if estimated else "Each possible limit (TTT curve)"
        ),
        *(trace | _HIDDEN for trace in _tangents(result, x, y)),
    ]
    if band is not None:
        outline = np.concatenate((band.p, band.p[::-1])), np.concatenate((band.low, band.high[::-1]))
        traces.insert(0, line(*outline, "90% band", BLUE, width=0) | {"fill": "toself", "fillcolor": tint(BLUE)})
    return _plot(result, traces, _curve_points(result, units, in_words=True), x, y)


def _plain_plot(result: TTTResult, units: Units) -> list[Trace]:
    """Under an estimate: the data's own plot and optimum, on the estimate's scale."""
    sample, scale = result.source.sample, result.curve.scale
    assert sample
    spots = result.model.plain_curve(sample).outline()
    dots = {"mode": "lines+markers", "marker": {"size": 4}} if len(spots.p) <= 100 else {}
    plot = line(spots.p, spots.area / scale, "Data", PINK, width=1) | dots
    if sample.upper is not None:  # failures found at inspections have no optimum of their own
        return [plot]
    unsmoothed: TTTResult = result.model.solve(sample)
    best = {
        "x": [unsmoothed.p],
        "y": [unsmoothed.area / scale],
        "name": "Data's optimum",
        "mode": "markers",
        "marker": {"color": PINK, "size": 17, "symbol": "circle-open", "line": {"width": 2.5}},
        "hovertext": plain(f"On the data: {unsmoothed.limit_text(units)}"),
        "hoverinfo": "text",
    }
    return [plot, best]


def whole_construction(result: TTTResult, units: Units | None = None) -> go.Figure:
    units, drawn = units or Units(), result.construction
    base, replace_test, repair_test = drawn.base, drawn.replace_test, drawn.repair_test
    if base is None:
        return _parallel_construction(result, units)
    x, far_z = _span([0, 1, base.x], replace_test and replace_test.x, 0.7)
    y, far_i = _span([0, 1, base.y, drawn.touch.y], repair_test and repair_test.y, 0.4)
    legible = max(x[1] - x[0], y[1] - y[0]) < 9
    traces = [
        line([*x, None, base.x, base.x], [base.y, base.y, None, *y], "Guides", GREY, "dot", 1) | _HIDDEN,
        *_small_curve(result, units, legible),
        *_tangents(result, x, y),
    ]
    marks = [
        *_curve_points(result, units, labelled=legible),
        Mark("B", base, ORANGE, "square", 11, "top left" if base.y <= 0 else "bottom right", "your figures"),
    ]
    if not legible:
        corner, position = (Point(0, 1), "top left") if base.x < 0.5 else (Point(1, 0), "bottom right")
        marks.append(Mark("O, M, U", corner, BLUE, "line-ns", 8, position, "the close-up"))
    if replace_test and far_z:
        direction, position = ("right", "bottom left") if far_z > 0 else ("left", "bottom right")
        marks.append(_arrow("Z", replace_test, Point(x[far_z > 0], base.y), GREEN, direction, position))
    elif replace_test:
        marks.append(Mark("Z", replace_test, GREEN, "diamond", 11, "bottom left", _TESTS["Z"]))
    if repair_test and far_i:
        inwards = "right" if base.x < 0.5 else "left"
        direction, position = ("up", f"bottom {inwards}") if far_i > 0 else ("down", f"top {inwards}")
        marks.append(_arrow("I", repair_test, Point(base.x, y[far_i > 0]), PURPLE, direction, position))
    elif repair_test:
        marks.append(Mark("I", repair_test, PURPLE, "pentagon", 11, "middle right", _TESTS["I"]))
    return _plot(result, traces, marks, x, y)


def _small_curve(result: TTTResult, units: Units, legible: bool) -> list[Trace]:
    """Where the unit square is a speck, a rough curve looks the same."""
    if not legible:
        spots = result.curve.outline(40)
        return [line(spots.p, spots.area / result.curve.scale, "TTT curve", BLUE) | _HIDDEN]
    square = line([0, 1, 1, 0, 0], [0, 0, 1, 1, 0], "Unit square", GREY, width=1)
    return [square | _HIDDEN, curve_trace(result, units) | {"mode": "lines"} | _HIDDEN]


def _arrow(name: str, point: Point, edge: Point, colour: str, direction: str, position: str) -> Mark:
    """At the edge, pointing to where the point lies, whose coordinates are on hover."""
    return Mark(
        f"To {name}",
        edge,
        colour,
        f"arrow-{direction}",
        12,
        position,
        f"far off: {_TESTS[name]}",
        f"{name} {_coordinates(point)}",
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
    ]
    return _plot(result, traces, _curve_points(result, units), x, y)
