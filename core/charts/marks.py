"""Labelled points on a chart, with each label put where it covers no other label and as little else as it can.

They make one trace, which a browser draws twice as fast as annotations. A figure does not know how wide it will be
shown, so the labels are fitted to the smallest size. Two labels on one level must keep the order of their points, so
that more room only moves them apart.
"""

import html
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..ttt import Point
from ..ttt.perspective import Span
from .style import Trace

SMALLEST = Point(330, 310)  # pixels: a phone's width, and the report's height
_FONT = 13
_LETTER, _LINE = 0.52 * _FONT, 1.3 * _FONT
_STEPS = {"left": -1, "center": 0, "right": 1, "bottom": -1, "middle": 0, "top": 1}
BELOW = ("bottom right", "middle right", "bottom center", "bottom left")
ABOVE = ("top left", "middle left", "top center", "top right")
# What a place is charged for each thing that it covers. Its rank among the label's preferences counts for less.
_ON_LABEL, _ON_MARKER, _ON_LINE = 10_000, 300, 5


class Mark(NamedTuple):
    """A point to draw and label. `positions` lists where its label may stand, the preferred place first."""

    name: str
    at: list[Point]  # more than one for words that may stand at any of them
    text: str
    colour: str
    symbol: str | None = "circle"  # None for words alone, which are left out where they would cover anything
    size: int = 8
    positions: tuple[str, ...] = BELOW + ABOVE
    hover: str = ""


@lru_cache(maxsize=256)
def _box(text: str, marker: int, positions: tuple[str, ...]) -> tuple[Floats, Floats]:
    """A label's geometry in pixels: the offset of its middle from its point in each position, and half its size.

    `marker` is the size of the point's marker, in pixels.
    """
    lines = [html.unescape(re.sub("<.*?>", "", line)) for line in text.split("<br>")]
    half = np.array([_LETTER * max(map(len, lines)) + 4, _LINE * len(lines)]) / 2
    steps = np.array([[_STEPS[word] for word in reversed(position.split())] for position in positions])
    gap = marker / 1.6 + 1  # as Plotly leaves it
    return steps * (half + gap - 2), half


def _along(line: Floats) -> Floats:
    """Sample a line, given in pixels, every few pixels, so that labels can be tested for covering it."""
    line = line[np.isfinite(line).all(axis=1)]
    if not len(line):
        return line
    run = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
    stops = np.arange(0, min(run[-1], 2000), 5)
    return np.column_stack([np.interp(stops, run, values) for values in line.T])


def _placed(
    marks: list[Mark], ink: Floats, pixels: Callable[[object], Floats], corner: Floats, retries: int = 3
) -> list[tuple[Mark, Point, str]]:
    """Each mark that is shown, with its point and its label's position, chosen greedily to cover least.

    `ink` holds the pixels of the lines to avoid, `pixels` turns points into pixels, and `corner` is the plot's lower
    left. If a label finds no free place, the search starts again with that one first, up to `retries` times.
    """
    markers = pixels([mark.at[0] for mark in marks if mark.symbol])
    radii = np.array([[mark.size / 2 - 2] for mark in marks if mark.symbol])
    taken = np.zeros((0, 5))  # for each label: its middle, half its size, and how far across its point lies
    placed = []
    for mark in marks:
        anchors = pixels(mark.at)
        offsets, half = _box(mark.text, mark.size, mark.positions)
        middles = (anchors[:, None] + offsets).reshape(-1, 2)
        cost = np.arange(len(middles)) * (_ON_LINE - 1) / len(middles)
        inked = (abs(middles[:, :1] - ink[:, 0]) < half[0]) & (abs(middles[:, 1:] - ink[:, 1]) < half[1])
        cost += _ON_LINE * inked.sum(axis=1)
        cost += _ON_MARKER * (abs(middles[:, None] - markers) < half + radii).all(axis=2).sum(axis=1)
        cost += _ON_LABEL * ((middles - half < corner - 8) | (middles + half > SMALLEST)).any(axis=1)
        across = np.repeat(anchors[:, 0], len(mark.positions))
        apart = middles[:, None] - taken[:, :2]
        near = abs(apart) < half + taken[:, 2:4]
        crossed = apart[..., 0] * (across[:, None] - taken[:, 4]) < 0  # two labels in the other order than their points
        cost += _ON_LABEL * (near[..., 1] & (near[..., 0] | crossed)).sum(axis=1)
        best = int(np.argmin(cost))
        if mark.symbol and cost[best] >= _ON_LABEL and retries:
            return _placed([mark, *(other for other in marks if other is not mark)], ink, pixels, corner, retries - 1)
        if mark.symbol or cost[best] < _ON_LINE:
            taken = np.vstack((taken, [*middles[best], *half, across[best]]))
            anchor, position = divmod(best, len(mark.positions))
            placed.append((mark, mark.at[anchor], mark.positions[position]))
    return placed


def marks_trace(marks: list[Mark], lines: list[Trace], frame: tuple[Span, Span], margin: dict[str, int]) -> Trace:
    """One trace that draws all the `marks` with their labels, which are placed so as to avoid `lines`.

    `frame` is the range of each axis, and `margin` the chart's margins in pixels. The first marks get the best places
    for their labels, and are drawn on top.
    """
    low, high = np.transpose(frame)
    corner = np.array([margin["l"], margin["b"]], dtype=float)
    scale = (SMALLEST - corner - [margin["r"], margin["t"]]) / (high - low)

    def pixels(points: object) -> Floats:
        return np.asarray((np.asarray(points, dtype=float) - low) * scale + corner)

    ink = np.concatenate([_along(pixels(np.column_stack((line["x"], line["y"])))) for line in lines])
    placed = sorted(_placed(marks, ink, pixels, corner), key=lambda place: -marks.index(place[0]))
    shown, points, positions = zip(*placed, strict=True)
    colours = [mark.colour for mark in shown]
    return {
        "name": "Points",
        "mode": "markers+text",
        "ids": [mark.name for mark in shown],
        "x": [float(point.x) for point in points],
        "y": [float(point.y) for point in points],
        "marker": {
            "color": colours,
            "symbol": [mark.symbol or "circle" for mark in shown],
            "size": [mark.size for mark in shown],
            "opacity": [1 if mark.symbol else 0 for mark in shown],
            "line": {"width": [2 if mark.symbol == "circle-open" else 0 for mark in shown]},
        },
        "text": [mark.text for mark in shown],
        "textposition": list(positions),
        "textfont": {"color": colours, "size": _FONT},
        "hovertext": [mark.hover for mark in shown],
        "hoverinfo": "text",
        "cliponaxis": False,
        "showlegend": False,
    }
