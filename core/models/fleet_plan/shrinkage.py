"""Shrinkage of the fitted ageing in a very small fleet.

A handful of units that seem to age steeply mostly age less than that, and a plan on the fitted curves sells them too
soon. Let z be the rise of the log rate and the log bill together, in standard errors. The plan acts on the share

    z² / (z² + 2)

of that ageing: both curves are raised to this power, and keep the level of the records. Strong evidence thus leaves
them almost as they were fitted.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...data.history import History
from ...recurrent.curves import AgeCurve
from ...recurrent.power_law import expected_repairs
from ...recurrent.rate import SmoothRate
from ...units import count_of

_HALFWAY = 2.0  # the z² at which half of the ageing is acted on


@dataclass(frozen=True)
class ShrunkRate(SmoothRate):
    """A smooth rate of repairs with only a `share` of its fitted ageing. A plan shrinks the bills' curve to match."""

    share: float


def ageing_score(curves: Sequence[AgeCurve]) -> float:
    """How far the curves rise together from prime to old age, in standard errors."""
    error = math.hypot(*(curve.error for curve in curves))
    return sum(curve.rise for curve in curves) / error if error else 0.0


def shrunk_curve(curve: AgeCurve, share: float) -> AgeCurve:
    """The curve raised to the power `share`: 0 makes it level, and 1 leaves it as it is.

    Only the result's shape is meant, and not its level.
    """
    return replace(curve, values=curve.values**share, rise=share * curve.rise)


def shrunk_rate(rate: SmoothRate, paid: History, score: float) -> ShrunkRate:
    """The rate with only the share score² / (score² + 2) of its ageing, and a note that says so.

    `score` is the `ageing_score`. The rate is rescaled to expect as many repairs as `paid`, the history of the paid
    repairs, records.
    """
    share = score**2 / (score**2 + _HALFWAY)
    flatter = replace(rate, curve=shrunk_curve(rate.curve, share))
    level = paid.repairs / expected_repairs(flatter, paid.start, paid.end).sum()
    curve = replace(flatter.curve, values=level * flatter.curve.values)
    note = (
        f"With only {count_of(len(paid.names), 'unit')}, the plan acts on {share:.0%} of the fitted ageing, "
        "since so few can overstate it."
    )
    return ShrunkRate(curve, rate.power_law, share, sample=rate.sample, notes=(*rate.notes, note))
