"""The pictures of the models that are solved on the scaled TTT plot.

The chief one has the whole construction in one view: the curve, B and its tangent, Z and I, and the wedge in which B
must lie for a limit to pay. `core.ttt.construction` defines those points.
"""

import math
from typing import Any, cast

import numpy as np

from ..analysis.confidence import BootstrapBand
from ..analysis.knobs import knobs
from ..analysis.rounding import advised_plan
from ..models import TTTResult
from ..ttt import Construction, Kind, Point, Side
from ..ttt.perspective import View, drawable_points, drawable_slopes, drawable_touch, view_of
from ..units import Units, rounded
from .close_up import (
    LAYOUT,
    coordinates,
    curve_marks,
    curve_trace,
    edge_lines,
    edge_names,
    last_tangent,
    line_through,
    unit_square,
)
from .marks import ABOVE, BELOW, Mark, marks_trace
from .palette import BLUE, GREEN, GREY, ORANGE, PURPLE, tint
from .studies import estimator_curves
from .style import Chart, Picture, Trace, axis, figure, line, plain

TITLE = "The whole construction on the scaled TTT plot"
MARGIN = {"l": 4, "r": 10, "t": 12, "b": 30}
_SCALED_MARGIN = MARGIN | {"l": 28, "b": 46}
_LEFT = ("bottom left", "middle left", "bottom center", "top left", "top center", *BELOW[:2], "top right")
_RIGHT = ("top right", "middle right", "top center", "bottom right", "bottom center", *ABOVE[:2], "bottom left")
_TURNS = (0.5, 0.35, 0.65, 0.2, 0.8)  # from the wedge's first edge to its last
_HORIZON = 1e7  # as good as infinitely far
_STEPS = 41
_MOVING = ("x", "y", "ids", "marker", "text", "textposition", "textfont", "hovertext")


def proof_pictures(
    result: TTTResult, units: Units, advised: TTTResult | None = None, before: TTTResult | None = None
) -> list[Picture]:
    """The two main pictures of a TTT model: the whole construction, and the close-up of the curve.

    The tangent is that of `result`, and the star marks `advised`. The tangent of `before` stays as a faint line. All
    three results must be on the same curve.
    """
    return [
        Picture(TITLE, whole_construction(result, units, advised, before)),
        Picture("Close-up of the curve", unit_square(result, units, advised=advised, before=before)),
    ]


def band_picture(result: TTTResult, band: BootstrapBand, units: Units) -> Picture:
    """The close-up of the scaled TTT plot with its 90% bootstrap band."""
    return Picture("The curve with its 90% band", unit_square(result, units, band))


def estimators_picture(results: dict[str, TTTResult], units: Units) -> Picture:
    return Picture("Each estimator's curve and optimum", estimator_curves(results, units))


def whole_construction(
    result: TTTResult, units: Units | None = None, advised: TTTResult | None = None, before: TTTResult | None = None
) -> Chart:
    """Chart of the scaled TTT plot with its tangent and the points B, Z and I, in perspective if they are far away.

    B stands for the user's figures, and Z and I test always replacing and always repairing. `advised` takes the star,
    and the tangent of `before`, an earlier result, stays as a faint line.
    """
    view = view_of(result.construction)
    traces = construction_traces(result, view, units or Units(), advised, before)
    return figure(traces, *view_axes(result, view), margin=_margin(view), **LAYOUT)


def _margin(view: View) -> dict[str, int]:
    return _SCALED_MARGIN if view.is_plain else MARGIN


def view_axes(result: TTTResult, view: View) -> tuple[Trace, Trace]:
    """The two axes of the construction chart. They have ticks only at true scale, and not in perspective."""
    note = "True scale." if view.is_plain else "Seen in perspective."
    if view.wraps:
        note = "Seen in perspective. B is so far off that it is drawn past the horizon."
    elif result.curve.kind is not Kind.AGE:
        note += " A limit pays if B is in the wedge."
    scale = {"showticklabels": view.is_plain, "showgrid": view.is_plain, "automargin": False, "nticks": 6}
    title = {"text": note, "standoff": 8, "font": {"size": 12}}
    return axis("", range=list(view.frame[0]), **scale) | {"title": title}, axis("", range=list(view.frame[1]), **scale)


def construction_traces(
    result: TTTResult, view: View, units: Units, advised: TTTResult | None = None, before: TTTResult | None = None
) -> list[Trace]:
    """The traces of the whole construction as `view` shows it: the curve, the tangent, the wedge and the points.

    `advised` takes the star, and the tangent of `before`, an earlier result, stays as a faint line.
    """
    drawn = result.construction
    points = drawable_points(drawn)
    curve = curve_trace(result, units)
    curve |= {"mode": "lines", "line": {"color": BLUE, "width": 2.5}} | view.project(curve["x"], curve["y"])._asdict()
    tangent = line(*_tangent(drawn, view), "Best line from B", ORANGE, width=2.2)
    side = Side.LEFT if view.wraps else drawn.side
    outwards = _RIGHT if side is Side.RIGHT else _LEFT
    words = f"{coordinates('B', drawn.base)}<br>Limits on one line through B cost the same"
    base = Mark("B", [points["B"]], "<b>B</b> your<br>figures", ORANGE, "square", 10, outwards, words)
    marks = [base, *curve_marks(result, advised, units, in_words=False)]
    marks = [mark._replace(at=[view.project(*mark.at[0])]) for mark in marks]
    behind = [_square(view)]
    edges = []
    if "Z" in points:
        wedge = _wedge(drawn, view)
        tests = _end_tests(result, view, points, outwards)
        marks += [*tests, *_region_names(side, view, wedge)]
        corner, first, last = wedge
        edges = edge_lines(
            result,
            _segment_covering(first, corner, view.project(*drawn.origin), tests[0].at[0]),
            _segment_covering(last, corner, view.project(*drawn.top), tests[1].at[0]),
        )
        guides = [points[name] for name in "ZBI" if view.holds(points[name])]
        behind += [
            _shaded(Point(*np.transpose(wedge)), "Where a limit pays", tint(ORANGE, 0.13)),
            line(*view.project(*np.transpose(guides)), "Level and upright through B", GREY, "dot", 1.2),
        ]
    if before:
        behind.append(last_tangent(*_tangent(before.construction, view)))
    lines = [*edges, curve, tangent]
    return [*behind, *lines, marks_trace(marks, lines, view.frame, _margin(view))]


def _segment_covering(*points: Point) -> tuple[Any, Any]:
    """The x and the y coordinates of the shortest segment that covers these points, which lie on one line."""
    places = np.array(points, dtype=float)
    along = places[:, np.argmax(np.ptp(places, axis=0))]
    x, y = places[[np.argmin(along), np.argmax(along)]].T
    return x, y


def _shaded(corners: Point, name: str, colour: str) -> Trace:
    return line(*corners, name, colour, width=0) | {"fill": "toself", "fillcolor": colour}


def _square(view: View) -> Trace:
    """The trace of the shaded unit square that the close-up shows. In perspective it has a grid."""
    corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5)]
    if not view.is_plain:
        gap = (np.nan, np.nan)
        for step in (-0.25, 0, 0.25):
            corners += [gap, (step, -0.5), (step, 0.5), gap, (-0.5, step), (0.5, step)]
    square = _shaded(view.project(*view.in_box(*np.transpose(corners))), "The close-up", tint(BLUE, 0.09))
    return square | {"line": {"color": tint(BLUE, 0.25), "width": 1}}


def _tangent(drawn: Construction, view: View) -> tuple[Any, Any]:
    """The drawn ends of the best tangent, which runs from B to the far side of the unit square."""
    touch, base = drawable_touch(drawn), drawable_points(drawn)["B"]
    across, up = zip(view.in_box(-0.5, -0.56), view.in_box(0.56, 0.5), strict=True)
    points = [touch, *map(Point, *line_through(touch, drawn.slope, across, up)), *filter(view.holds, [base])]
    return _segment_covering(*(view.project(*point) for point in points))


def _wedge(drawn: Construction, view: View) -> list[Point]:
    """The three drawn corners of the wedge in which B must lie for a limit to pay.

    The first is where the hull's two outer edges cross, and the others are where each edge meets the horizon on B's
    side.
    """
    first, last = drawable_slopes(drawn)
    origin, top = drawn.origin, drawn.top
    width = top.x - origin.x
    run = float(np.clip((last * width - top.y) / (last - first), 0, width)) if last > first else 0.0
    corner = Point(origin.x + run, first * run)
    distance = 12 if view.is_plain else _HORIZON
    opens_rightwards = drawn.side is Side.RIGHT and not view.wraps
    reach = distance if opens_rightwards else -distance
    angles = np.arctan([first, last])
    ends = zip(corner.x + reach * np.cos(angles), corner.y + reach * np.sin(angles), strict=True)
    wedge = np.array([view.project(*point) for point in (corner, *ends)])
    if view.wraps:  # the wedge goes on past the horizon, as far as B, Z and I do
        past = np.array([view.project(*point) for point in drawable_points(drawn).values()])
        stretch = ((past - wedge[0]) @ view.to_horizon).max() / ((wedge[1] - wedge[0]) @ view.to_horizon)
        wedge = wedge[0] + max(stretch, 1.0) * (wedge - wedge[0])
    return [Point(*point) for point in wedge]


def _end_tests(result: TTTResult, view: View, points: dict[str, Point], outwards: tuple[str, ...]) -> list[Mark]:
    """The marks for Z and I, with which B is compared to see whether always replacing or always repairing is best.

    `outwards` lists the label positions, the preferred first. If Z is outside the frame, an arrow points to it.
    """
    drawn = result.construction
    first, last = edge_names(result)
    hover = f"{coordinates('Z', drawn.replace_test)}<br>{first}, level with B"
    replace = Mark("Z", [view.project(*points["Z"])], "<b>Z</b>", GREEN, "diamond", 10, outwards, hover)
    if not view.holds(points["Z"]):
        on_edge = Point(drawn.top.x, drawable_slopes(drawn)[0] * (drawn.top.x - drawn.origin.x))
        replace = Mark("To Z", [view.project(*on_edge)], "to <b>Z</b>", GREEN, "triangle-right", 11, hover=hover)
    hover = f"{coordinates('I', drawn.repair_test)}<br>{last}, straight above or below B"
    return [replace, Mark("I", [view.project(*points["I"])], "<b>I</b>", PURPLE, "pentagon", 10, outwards, hover)]


def _region_names(side: Side, view: View, wedge: list[Point]) -> list[Mark]:
    """The labels "a limit pays", inside the wedge, and "always replace" and "always repair", beyond its edges."""
    corner = np.array(wedge[0])
    low, high = np.transpose(view.frame)
    edges = np.array(wedge[1:]) - corner
    # Each edge is shortened to end within the frame.
    edges /= np.maximum(edges / (high - corner), edges / (low - corner)).max(axis=1, keepdims=True).clip(1)
    shares = (0.7, 0.6, 0.8, 0.5, 0.9, 0.4, 1)
    first, last = ([Point(*(corner + share * edge)) for share in shares] for edge in edges)
    inside = [Point(*(corner + far * np.dot([1 - turn, turn], edges))) for far in shares[:4] for turn in _TURNS]
    beyond = (BELOW[::2], ABOVE[:2]) if side is Side.RIGHT else (ABOVE[2:] + ABOVE[:1], BELOW[:2])
    return [
        Mark("always replace", first, "always<br>replace", GREEN, None, positions=beyond[0]),
        Mark("always repair", last, "always<br>repair", PURPLE, None, positions=beyond[1]),
        Mark("a limit pays", inside, "a limit<br>pays", ORANGE, None, positions=("middle center",)),
    ]


def scrubber(result: TTTResult, name: str, units: Units | None = None) -> Chart:
    """Chart of the construction with its own slider, which moves the parameter `name` and rolls the tangent.

    Every step is solved beforehand, so dragging needs no server.
    """
    units = units or Units()
    knob = knobs(result)[name]
    values = np.array([rounded(value, 3) for value in knob.span(_STEPS)])
    frames, steps = [], []
    for value in values:
        solved: TTTResult = result.model.stating(**{name: value}).solve(result.source)
        view = view_of(solved.construction, plain_if_possible=False)
        plan = cast(TTTResult, advised_plan(solved))
        traces = construction_traces(solved, view, units, plan)
        # The curve's hover holds costs, which would have to be sent again for each step.
        traces = [trace | {"customdata": None, "hovertemplate": None} for trace in traces]
        frames.append((traces, view))
        moved = {key: [trace.get(key) for trace in traces] for key in _MOVING}
        window = {"xaxis.range": list(view.frame[0]), "yaxis.range": list(view.frame[1])}
        label = plain(f"{units.format(value, knob.parameter.unit, 3)} → {_outcome(plan, units)}")
        steps.append({"method": "update", "args": [moved, window], "label": label})
    start = int(np.argmin(abs(values - knob.value)))
    slider = {
        "active": start,
        "steps": steps,
        "currentvalue": {"prefix": f"{knob.parameter.label} ", "font": {"size": 13, "color": ORANGE}},
        "font": {"color": "rgba(0,0,0,0)", "size": 1},  # the steps' long labels are for the line above only
        "pad": {"t": MARGIN["b"]},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": GREY,
        "activebgcolor": ORANGE,
    }
    traces, view = frames[start]
    traces = [trace | {"hoverinfo": trace["hoverinfo"] or "skip"} for trace in traces]
    room: dict[str, Any] = {"margin": MARGIN | {"b": 100}, "height": 400}
    return figure(traces, *view_axes(result, view), sliders=[slider], **LAYOUT | room)


def _outcome(plan: TTTResult, units: Units) -> str:
    """A policy and its cost in a few words, for the label of a slider step."""
    policy = plan.limit_text(units) if 0 < plan.limit < math.inf else plan.verdict
    return f"{policy}, at {plan.cost_figure(units)[1]}"
