"""A perspective (projective) view of the scaled TTT plot, which holds the curve together with B, Z and I.

On real data those points lie tens to thousands of units from the unit square, so no plain plot can show them all.
With q measured from the middle of the curve's box, in sides of that box, a point is drawn at q / w, where
w = 1 + tilt·q. Such a map keeps lines straight and tangents tangent, and brings infinity in to a horizon.
A tilt of zero is the plain plot. The views are a short fixed list, so the frame stays put while B moves within it.

When the figures take B out to infinity at the lower left, it comes back from the upper right. There w < 0, and the same
map draws it just past the horizon, so the picture holds still.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .construction import Construction, Point, Side

Span = tuple[float, float]
_FAR = 1e9  # stands for infinity: in perspective, no screen can tell the two apart
_USUAL = (-0.5, -0.5), (-2.5, 1.4), (-2.1, 1.15)  # a tilt and its frame


@dataclass(frozen=True)
class View:
    """One perspective map of the plot, and the frame that is shown. `middle` and `size` describe the curve's box."""

    middle: Point
    size: Point
    tilt: Span
    across: Span  # the frame, in the units of q
    up: Span
    wraps: bool = False  # whether points with w < 0 are drawn, past the horizon

    @property
    def is_plain(self) -> bool:
        return self.tilt == (0, 0)

    @property
    def frame(self) -> tuple[Span, Span]:
        """The ranges of the horizontal and the vertical axis."""
        (left, bottom), (right, top) = map(self.in_box, self.across, self.up)
        return (left, right), (bottom, top)

    @property
    def to_horizon(self) -> Span:
        """The direction in the picture that points at the horizon, at right angles to it."""
        return self.tilt[0] / self.size.x, self.tilt[1] / self.size.y

    def in_box(self, across: float, up: float) -> Point:
        """Convert an offset from the middle of the curve's box, in sides of that box, to plot coordinates."""
        return Point(self.middle.x + across * self.size.x, self.middle.y + up * self.size.y)

    def project(self, x: ArrayLike, y: ArrayLike) -> Point:
        """Map a point, or arrays of points, to where this view draws it. NaN for one behind the viewer."""
        across: Any = (np.asarray(x) - self.middle.x) / self.size.x
        up: Any = (np.asarray(y) - self.middle.y) / self.size.y
        depth = 1 + self.tilt[0] * across + self.tilt[1] * up
        depth = np.where((depth > 0) | (self.wraps & (depth < 0)), depth, np.nan)
        return self.in_box(across / depth, up / depth)

    def holds(self, point: Point) -> bool:
        """Whether the point is drawn inside the frame."""
        return all(low <= value <= high for value, (low, high) in zip(self.project(*point), self.frame, strict=True))


def drawable_slopes(drawn: Construction) -> Span:
    """The slopes of the hull's first and last edges, kept just short of level and vertical so they can be drawn."""
    first, last = np.clip(drawn.end_slopes, 1 / _FAR, _FAR)
    return first, last


def drawable_points(drawn: Construction) -> dict[str, Point]:
    """The points B, Z and I by name, or B alone for age replacement. One at infinity is put very far off."""
    angle = math.atan(drawn.slope)
    base = drawn.base or Point(-_FAR * math.cos(angle), -_FAR * math.sin(angle))
    first, last = drawable_slopes(drawn)
    if math.isnan(first):
        return {"B": base}
    return {
        "B": base,
        "Z": Point(drawn.origin.x + base.y / first, base.y),
        "I": Point(base.x, drawn.top.y + (base.x - drawn.top.x) * last),
    }


def _candidate_views(side: Side, *, level: bool) -> Iterator[tuple[Any, ...]]:
    """Yield the tilt and the frame of each view to try, the plain plot first.

    `level` is true in age replacement, where B is level with O.
    """
    if level:
        yield (0, 0), (-1.7, 0.65), (-0.68, 0.62)
        if side is Side.RIGHT:
            yield (0.6, 0), (-0.9, 1.85), (-0.9, 0.85)
        yield (-0.6, 0), (-1.85, 0.9), (-0.9, 0.85)
        return
    yield (0, 0), (-4.1, 0.85), (-4.1, 0.85)
    if side is Side.RIGHT:
        yield *_USUAL, True
        yield (0.4, 0.4), (-1.3, 2.75), (-1.05, 2.6)
    yield _USUAL
    for steepness in 2.0 ** np.arange(1, 40):  # the horizon turns to follow a B at the upper left
        yield (-0.8, -0.8 / steepness), (-3, 1.6), (-1.35 * steepness, 1.35 * steepness)


def view_of(drawn: Construction, *, plain_if_possible: bool = True) -> View:
    """Choose the first view whose frame holds B, Z and I.

    With B at the upper left, Z and I lie in opposite directions, and Z is left out.
    """
    points = drawable_points(drawn)
    level = "Z" not in points
    if drawn.side is not Side.RIGHT and points["B"].y > 0:
        points.pop("Z", None)
    size = Point(drawn.top.x - drawn.origin.x or 1.0, max(drawn.top.y, drawable_touch(drawn).y) or 1.0)
    middle = Point(drawn.origin.x + size.x / 2, size.y / 2)
    for setting in _candidate_views(drawn.side, level=level):
        view = View(middle, size, *setting)
        if (plain_if_possible or not view.is_plain) and all(map(view.holds, points.values())):
            break
    return view


def drawable_touch(drawn: Construction) -> Point:
    """Where to draw the optimum M: at M itself, or at the curve's end U if an infinite mean puts M at infinity."""
    return drawn.touch if drawn.touch.finite else drawn.top
