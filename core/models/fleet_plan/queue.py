"""The one queue for planned replacements under a cap. The action list and every year of the budget use it."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats
from ..solvers.unit_limits import UnitLimits

REQUIRED, NOT_QUEUED = math.inf, -math.inf
_ROUNDING_ERROR = 1 + 1e-8


def standing(
    tables: UnitLimits, age: Floats, factor: Floats, sale_age: Floats, year: float | None, is_ordered: Flags
) -> Floats:
    """Each unit's priority for a planned replacement within a year. The highest goes first.

    First come, as REQUIRED, the units that the user has ordered replaced, and those that reach the greatest age within
    the year. Then come those due now, by their cost of waiting, and then those that fall due, the soonest first. The
    rest are NOT_QUEUED. `factor` is a unit's rate of repairs against its peers', and `year` the length of a year, if
    known.
    """
    year_end = age + (year or 0)
    is_queued = sale_age <= year_end
    claims = np.where(is_queued, age - sale_age, NOT_QUEUED)
    is_due = is_queued & (sale_age <= age * _ROUNDING_ERROR)
    # Simulated futures repeat the same unit many times, so each is costed once.
    distinct, copies = np.unique(age[is_due] + 1j * factor[is_due], return_inverse=True)
    if year:
        costs = tables.cost_of_waiting(distinct.real, distinct.imag, year)
    else:
        costs = tables.urgency(distinct.real, distinct.imag)
    claims[is_due] = np.maximum(costs, 0)[copies]
    claims[is_ordered | (is_queued & (year_end >= tables.upkeep.max_age))] = REQUIRED
    return claims


class Cap(NamedTuple):
    """The most planned replacements in a year, and the most that they may cost at full price."""

    units: float = math.inf
    money: float = math.inf

    def holds(self, units: int, money: float) -> bool:
        """Whether that many replacements, at that price in all, are within the cap."""
        return units <= self.units and money <= self.money * _ROUNDING_ERROR

    def admits(self, standings: Floats, prices: Floats) -> Flags:
        """Which units get one of a year's places. Units lie along the last axis, and each row is a queue of its own.

        What the user requires is admitted even over the cap. A unit that the remaining money cannot buy is passed
        over, and holds up no cheaper one.

        >>> Cap(money=300).admits(np.array([9, 8, 7, 6, 5.0]), np.array([110, 110, 110, 40, 40.0])).tolist()
        [True, True, False, True, True]
        """
        order = np.argsort(-standings, axis=-1, kind="stable")
        standings, prices = np.take_along_axis(standings, order, axis=-1), prices[order]
        admitted = standings == REQUIRED
        while True:
            places_left = self.units - admitted.sum(axis=-1, keepdims=True)
            money_left = self.money * _ROUNDING_ERROR - (prices * admitted).sum(axis=-1, keepdims=True)
            waiting = (standings > NOT_QUEUED) & ~admitted & (prices <= money_left)
            fits = (waiting.cumsum(axis=-1) <= places_left) & ((prices * waiting).cumsum(axis=-1) <= money_left)
            if not (waiting & fits).any():
                break
            admitted |= waiting & fits
        in_given_order = np.empty(admitted.shape, dtype=bool)
        np.put_along_axis(in_given_order, order, admitted, axis=-1)
        return in_given_order
