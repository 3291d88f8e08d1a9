"""Leeway (one-way threshold analysis): how far a figure may be off before the advice costs 2% more than the best.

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
    """The range of one parameter over which the advice costs within 2% of the best. None is an end not found."""

    knob: Knob
    low: float | None
    high: float | None

    def factor_to(self, end: float | None) -> float:
        """The factor, 1 or more, between the stated value and one `end` of its range; infinity if the end is None."""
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
        """The factor from the stated value to the nearer end. The smaller it is, the better the value must be known."""
        return min(self.factor_to(self.low), self.factor_to(self.high))


def leeways(plan: Result, figures: Iterable[Knob], progress: Progress | None = None) -> tuple[Leeway, ...]:
    """For each parameter in `figures`, the range over which `plan`'s policy costs within 2% of the best.

    The one with an end nearest to its stated value, as a factor, comes first. `progress` is told the share done.
    """
    wanted = list(figures)
    found: list[Leeway] = []
    for knob in wanted:
        if progress:
            progress(len(found) / len(wanted))
        found.append(Leeway(knob, _end(plan, knob, -1), _end(plan, knob, 1)))
    return tuple(sorted(found, key=lambda leeway: leeway.factor))


def _path(knob: Knob, direction: int) -> Callable[[Floats], Floats]:
    """A function that moves the parameter down (`direction` −1) or up (1), as its argument goes from 0 to 1.

    It returns the parameter's values. The first steps are the shortest.
    """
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
    """The value, below (`direction` −1) or above (1) the stated one, at which the loss passes 2%; None if never."""
    name, path = knob.parameter.name, _path(knob, direction)
    if path(np.ones(1))[0] == knob.value:  # it stands at its own bound
        return None
    at_once = is_instant(plan, name)
    # The crossing lies between two shares of the way: one where the advice holds, and one where it fails.
    holds_at, loss_inside = 0.0, 0.0
    fails_at, loss_outside = 1.0, math.nan
    for parts in _INSTANT_ROUNDS if at_once else _SLOW_ROUNDS:
        ways = np.linspace(holds_at, fails_at, parts + 1)[1:]
        if not math.isnan(loss_outside):
            ways = ways[:-1]
        if at_once:
            found: Iterable[float] = losses(plan, {name: path(ways)}).tolist()
        else:  # one by one, so that nothing past the crossing is solved
            found = (float(losses(plan, {name: path(np.array([way]))})[0]) for way in ways)
        for way, loss in zip(ways.tolist(), found, strict=True):
            if loss > TOLERANCE:
                fails_at, loss_outside = way, loss
                break
            if not math.isnan(loss):
                holds_at, loss_inside = way, loss
        if math.isnan(loss_outside):
            return None
    share = (TOLERANCE - loss_inside) / (loss_outside - loss_inside)
    crossing = holds_at + share * (fails_at - holds_at)
    return float(path(np.array([crossing]))[0])
