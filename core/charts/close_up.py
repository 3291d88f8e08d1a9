"""The scaled TTT plot at true scale: the close-up of the unit square, and the parts that other views share.

It is redrawn on every slider move, so it has fixed margins and few ticks.
"""

import math
from typing import Any

import numpy as np

from ..analysis.confidence import BootstrapBand
from ..laws import Law
from ..laws.estimators import ESTIMATORS, estimator_of
from ..laws.regression import LawAtConditions
from ..laws.structured import is_structured
from ..models import TTTResult
from ..ttt import Kind, Point
from ..ttt.perspective import Span, drawable_touch
from ..units import Units, format_number
from .marks import ABOVE, BELOW, Mark, marks_trace
from .palette import BLUE, GREEN, GREY, ORANGE, PINK, PURPLE, tint
from .style import Chart, Trace, axis, figure, line, plain, ring

# A level toolbar would cover U.
LAYOUT: dict[str, Any] = {"height": 330, "showlegend": False, "modebar": {"orientation": "v"}}
_MARGIN = {"l": 56, "r": 10, "t": 8, "b": 46}
_HIDDEN = {"showlegend": False}
_LOWER_RIGHT: dict[str, Any] = {"x": 1, "xanchor": "right", "y": 0.12}
_UPPER_LEFT: dict[str, Any] = {"x": 0.02, "y": 0.9, "yanchor": "top"}
_HEIGHTS = {
    "cost": "Share of repair bills paid",
    "duration": "Share of repair time spent",
    "lifetime": "Share of mean life used",
}


def square_axes(result: TTTResult, x: Span, y: Span) -> tuple[Trace, Trace]:
    """The horizontal (p) and vertical (φ) axes of the scaled TTT plot, titled for the result's model."""
    return axis(f"{result.model.share_label} (p)", range=list(x)), axis(
        f"{_HEIGHTS[result.model.data_kind]} (φ)", range=list(y)
    )


def line_through(point: Point, slope: float, x: Span, y: Span) -> tuple[list[float], list[float]]:
    """The ends of the line through `point` with this `slope`, clipped to the window `x` by `y`.

    A browser draws a line with very distant ends badly.
    """
    if math.isinf(slope):
        return [point.x, point.x], list(y)
    left, right = x
    if slope:
        low, high = sorted(point.x + (edge - point.y) / slope for edge in y)
        left, right = max(left, low), min(right, high)
    ends = [left, right] if left <= right else []
    return ends, [point.y + slope * (end - point.x) for end in ends]


def curve_trace(result: TTTResult, units: Units, name: str = "TTT curve") -> Trace:
    """The trace of the scaled TTT curve. Hovering gives the limit, the share and the cost at each point."""
    spots, model = result.curve.outline(), result.model
    limit_name = plain(units.label(model.policy_settings[0].label, model.data_unit()))
    cost_name = plain(units.label("Cost", model.cost_unit))
    limit = "%{customdata[0]:,.7~r}" if result.source is result.source.sample else "%{customdata[0]:,.4~r}"
    hover = (
        f"{limit_name}: {limit}<br>{model.share_label}: %{{customdata[2]:.1%}}<br>{cost_name}: %{{customdata[1]:,.4~r}}"
    )
    dots = result.source is result.source.sample and len(spots.p) <= 100
    return line(spots.p, spots.area / result.curve.scale, name, BLUE) | {
        "mode": "lines+markers" if dots else "lines",
        "marker": {"size": 4},
        "customdata": np.column_stack((spots.limit, model.ratio().at(spots), spots.p)),
        "hovertemplate": hover + "<extra></extra>",
        "hoverinfo": None,
    }


def coordinates(name: str, point: Point | None) -> str:
    """A point's name and coordinates as hover text, such as "B (−0.25, 0)"."""
    if point is None or not point.finite:
        return f"{name} is infinitely far this way"
    return f"{name} ({format_number(point.x, 3)}, {format_number(point.y, 3)})"


def edge_names(result: TTTResult) -> tuple[str, str]:
    """The names of the hull's first and last edges. Each is called a tangent only if it follows a smooth curve."""
    smooth = isinstance(result.source, Law)
    shares = result.curve.hull_outline.p
    first = "Tangent at O" if smooth and shares[1] < 0.01 else "First edge of the hull"
    last = "Tangent at U" if smooth and shares[-2] > 0.99 else "Last edge of the hull"
    return first, last


def edge_lines(result: TTTResult, first: tuple[Any, Any], last: tuple[Any, Any]) -> list[Trace]:
    """The traces of the hull's first and last edges, from the (x, y) coordinates of each."""
    names = edge_names(result)
    return [line(*first, names[0], GREEN, "dash", 1.4), line(*last, names[1], PURPLE, "dashdot", 1.4)]


def curve_marks(result: TTTResult, advised: TTTResult | None, units: Units, *, in_words: bool) -> list[Mark]:
    """The labelled points on the curve: a star for the advice, then the curve's ends O and U.

    The exact optimum gets a ring if its verdict differs from the advice's. With `in_words`, the labels of O and U also
    name their policies.
    """
    drawn = result.construction
    advised = advised or result
    # M's label goes outside the curve's bulge.
    sides = ABOVE + BELOW if result.curve.kind is Kind.AGE else BELOW + ABOVE

    def mark(name: str, of: TTTResult, words: str, symbol: str, size: int) -> Mark:
        at = drawable_touch(of.construction)
        if 0 < of.limit < of.curve.last.limit:
            words += f"<br>{plain(of.limit_text(units))}"
        figures = (plain(f"{label}: {text}") for label, text in of.figures(units)[:2])
        return Mark(name, [at], words, ORANGE, symbol, size, sides, "<br>".join((coordinates(name, at), *figures)))

    lowest, _, highest = result.model.verdicts
    if advised.verdict == result.verdict:
        marks = [mark("M", advised, "<b>M</b> best", "star", 15)]
    else:
        optimum = mark("M", result, "<b>M</b> hardly better", "circle-open", 11)
        is_an_end = advised.verdict in (lowest, highest)  # which has a label of its own
        marks = [optimum, mark("Advised", advised, "" if is_an_end else "<b>advised</b>", "star", 15)]
    ends = ("O", drawn.origin, lowest), ("U", drawn.top, highest if result.curve.complete else "the data end")
    for (name, at, words), verdict in zip(ends, (lowest, highest), strict=True):
        text = f"<b>{name}</b> {words}" if in_words else f"<b>{name}</b>"
        if verdict == advised.verdict != result.verdict and not in_words:
            text += " advised"
        positions = BELOW + ABOVE if name == "O" and in_words else ABOVE + BELOW
        marks.append(Mark(name, [at], text, BLUE, positions=positions, hover=f"{coordinates(name, at)}: {words}"))
    return marks


def last_tangent(x: Any, y: Any) -> Trace:
    """The faint trace of the tangent as it was before the user's last change."""
    return line(x, y, "The line before", tint(ORANGE, 0.3))


def unit_square(
    result: TTTResult,
    units: Units | None = None,
    band: BootstrapBand | None = None,
    advised: TTTResult | None = None,
    before: TTTResult | None = None,
) -> Chart:
    """Chart of the scaled TTT plot at true scale, with its hull, the best tangent and the optimum.

    `band` adds a bootstrap band, `advised` takes the star, and the tangent of `before` stays as a faint line.
    """
    units = units or Units()
    drawn = result.construction
    hull = result.curve.hull_outline
    frame = (-0.07, 1.07), (-0.12, 1.12 * max(1.0, drawable_touch(drawn).y))
    is_age_replacement = result.curve.kind is Kind.AGE
    estimated = result.source.sample not in (None, result.source)
    curve = curve_trace(result, units, ESTIMATORS[estimator_of(result.source)] if estimated else "TTT curve")
    tangent = line(*line_through(drawn.touch, drawn.slope, *frame), "Best line from B", ORANGE)
    guides = [
        line([0, drawn.top.x], [0, drawn.top.y], "Diagonal", GREY, "dot", 1),
        line(hull.p, hull.area / result.curve.scale, "Hull", GREY, width=1),
    ]
    edges = []
    if not is_age_replacement:
        first, last = drawn.end_slopes
        edges = edge_lines(result, line_through(drawn.origin, first, *frame), line_through(drawn.top, last, *frame))
    if drawn.base is None:  # the paper's problem I: M is where this line stands highest above the curve
        guides.append(line(*line_through(drawn.origin, drawn.slope, *frame), "Same slope through O", ORANGE, "dot", 1))
    if before:
        guides.append(last_tangent(*line_through(before.construction.touch, before.construction.slope, *frame)))
    traces = [guide | _HIDDEN for guide in guides + edges]
    if estimated:
        traces += _plain_plot(result, units)
    traces.append(curve)
    if band is not None:
        outline = np.concatenate((band.p, band.p[::-1])), np.concatenate((band.low, band.high[::-1]))
        traces.insert(0, line(*outline, "90% band", BLUE, width=0) | {"fill": "toself", "fillcolor": tint(BLUE)})
    marks = curve_marks(result, advised, units, in_words=True)
    traces += [tangent | _HIDDEN, marks_trace(marks, [curve, tangent, *edges], frame, _MARGIN)]
    across, up = (item | {"automargin": False, "nticks": 6} for item in square_axes(result, *frame))
    corner = _LOWER_RIGHT if is_age_replacement else _UPPER_LEFT  # the legend stays clear of the curve's bulge
    key = {"legend": corner | {"bgcolor": tint(GREY, 0)}, "showlegend": estimated or band is not None}
    return figure(traces, across, up, margin=_MARGIN, **LAYOUT | key)


def _plain_plot(result: TTTResult, units: Units) -> list[Trace]:
    """The traces of the raw data's TTT plot, to go behind an estimate's curve on the same scale.

    A ring marks the data's own optimum, unless such data can be solved only on a fit.
    """
    given = result.source.sample
    scale = result.curve.scale
    assert given
    sample = given
    if isinstance(result.source, LawAtConditions):
        sample = result.source.regression.moved_to(result.source.conditions)
    spots = result.model.plain_curve(sample).outline()
    dots = {"mode": "lines+markers", "marker": {"size": 4}} if len(spots.p) <= 100 else {}
    plot = line(spots.p, spots.area / scale, "Data", PINK, width=1) | dots
    if sample.upper is not None or is_structured(given):  # these are always solved on a fit
        return [plot]
    unsmoothed: TTTResult = result.model.solve(sample)
    hover = plain(f"On the data: {unsmoothed.limit_text(units)}")
    best = ring(unsmoothed.p, unsmoothed.area / scale, "Data's optimum", PINK, "circle", hover)
    return [plot, best]
