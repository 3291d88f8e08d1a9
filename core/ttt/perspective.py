"""A view that holds the curve together with B, Z and I, which on real data lie tens to thousands of units away.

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
        (left, bottom), (right, top) = map(self.in_box, self.across, self.up)
        return (left, right), (bottom, top)

    @property
    def to_horizon(self) -> Span:
        """The direction in the picture that is square to the horizon, pointing at it."""
        return self.tilt[0] / self.size.x, self.tilt[1] / self.size.y

    def in_box(self, across: float, up: float) -> Point:
        return Point(self.middle.x + across * self.size.x, self.middle.y + up * self.size.y)

    def project(self, x: ArrayLike, y: ArrayLike) -> Point:
        """Of numbers or arrays. NaN for what lies behind the viewer."""
        across: Any = (np.asarray(x) - self.middle.x) / self.size.x
        up: Any = (np.asarray(y) - self.middle.y) / self.size.y
        depth = 1 + self.tilt[0] * across + self.tilt[1] * up
        depth = np.where((depth > 0) | (self.wraps & (depth < 0)), depth, np.nan)
        return self.in_box(across / depth, up / depth)

    def holds(self, point: Point) -> bool:
        return all(low <= value <= high for value, (low, high) in zip(self.project(*point), self.frame, strict=True))


def drawable_slopes(drawn: Construction) -> Span:
    """Of the hull's first and last edges, never quite level or upright."""
    first, last = np.clip(drawn.end_slopes, 1 / _FAR, _FAR)
    return first, last


def drawable_points(drawn: Construction) -> dict[str, Point]:
    """B and, where they apply, Z and I. One at infinity is put very far off in its own direction."""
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


def _settings(side: Side, *, level: bool) -> Iterator[tuple[Any, ...]]:
    """Tilts with their frames, the plain plot first. B is `level` with O in age replacement."""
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
    """The first view that holds the points. With B at the upper left, Z and I lie opposite ways, and Z is let go."""
    points = drawable_points(drawn)
    level = "Z" not in points
    if drawn.side is not Side.RIGHT and points["B"].y > 0:
        points.pop("Z", None)
    size = Point(drawn.top.x - drawn.origin.x or 1.0, max(drawn.top.y, drawable_touch(drawn).y) or 1.0)
    middle = Point(drawn.origin.x + size.x / 2, size.y / 2)
    for setting in _settings(drawn.side, level=level):
        view = View(middle, size, *setting)
        if (plain_if_possible or not view.is_plain) and all(map(view.holds, points.values())):
            break
    return view


def drawable_touch(drawn: Construction) -> Point:
    """M, or U in its place where an infinite mean puts it infinitely high."""
    return drawn.touch if drawn.touch.finite else drawn.top
