"""Leeway: how far one figure may be off, the others fixed, before the advice costs over 2% more than the best policy.

Each figure is moved outwards from its value, up to a factor of 100 or to its own bound, until the loss first passes 2%
(see `analysis.loss`). A figure of 0 is moved up to 100 times its usual size. The crossing is then narrowed down.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..models import Result
from . import Progress
from .knobs import Knob, is_instant
from .loss import TOLERANCE, losses

REACH = 100.0  # a factor
# The parts into which each round cuts the stretch that is left: many where they are solved at once, and else few.
_INSTANT_ROUNDS, _SLOW_ROUNDS = (48, 48), (7, 2, 2, 2, 2, 2)


@dataclass(frozen=True)
class Leeway:
    """The stretch of one figure over which the advice holds. An end is None where it holds as far as was looked."""

    knob: Knob
    low: float | None
    high: float | None

    def factor_to(self, end: float | None) -> float:
        """How many times larger or smaller than the figure an end is: at least 1, and infinity for no end."""
        value = self.knob.value
        if end is None:
            return math.inf
        if self.knob.is_logarithm:
            return math.exp(abs(end - value))
        if value <= 0 or end <= 0:
            return 1 + abs(end - value) / self.knob.usual
        return max(end / value, value / end)

    @property
    def factor(self) -> float:
        """The factor to the nearer end. The smaller it is, the better the figure must be known."""
        return min(self.factor_to(self.low), self.factor_to(self.high))


def leeways(plan: Result, figures: Iterable[Knob], progress: Progress | None = None) -> tuple[Leeway, ...]:
    """The leeway of `plan`'s policy in each of these figures, the tightest first."""
    wanted = list(figures)
    found: list[Leeway] = []
    for knob in wanted:
        if progress:
            progress(len(found) / len(wanted))
        found.append(Leeway(knob, _end(plan, knob, -1), _end(plan, knob, 1)))
    return tuple(sorted(found, key=lambda leeway: leeway.factor))


def _path(knob: Knob, direction: int) -> Callable[[Floats], Floats]:
    """From the share of the way gone, 0 to 1, to the figure's value. The first steps are the shortest."""
    item, value = knob.parameter, knob.value

    def values(way: Floats) -> Floats:
        if knob.is_logarithm:
            moved = value + direction * math.log(REACH) * way**2
        elif value > 0:
            moved = value * REACH ** (direction * way**2)
        else:
            moved = value + direction * REACH * knob.usual * way**4
        return np.clip(moved, item.low, item.high)

    return values


def _end(plan: Result, knob: Knob, direction: int) -> float | None:
    name, path = knob.parameter.name, _path(knob, direction)
    if path(np.ones(1))[0] == knob.value:  # it stands at its own bound
        return None
    at_once = is_instant(plan, name)
    inside, outside = (0.0, 0.0), (1.0, math.nan)  # each a share of the way, and the loss there
    for parts in _INSTANT_ROUNDS if at_once else _SLOW_ROUNDS:
        ways = np.linspace(inside[0], outside[0], parts + 1)[1:]
        if not math.isnan(outside[1]):
            ways = ways[:-1]
        if at_once:
            found: Iterable[float] = losses(plan, {name: path(ways)}).tolist()
        else:  # one by one, so that nothing past the crossing is solved
            found = (float(losses(plan, {name: path(np.array([way]))})[0]) for way in ways)
        for way, loss in zip(ways.tolist(), found, strict=True):
            if loss > TOLERANCE:
                outside = way, loss
                break
            if not math.isnan(loss):
                inside = way, loss
        if math.isnan(outside[1]):
            return None
    share = (TOLERANCE - inside[1]) / (outside[1] - inside[1])
    return float(path(np.array([inside[0] + share * (outside[0] - inside[0])]))[0])
