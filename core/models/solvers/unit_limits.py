"""The plan for units that fail more or less often than their peers (frailty).

A unit's factor z is its multiple of the fleet's repair rate λ. It obeys the equation of `limit_schedule` with zλ. That
is solved for a few factors at once, and each unit is read off between the two nearest, so the work hardly grows with
the size of the fleet.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from ...arrays import Flags, Floats
from ...caching import cached_property
from .limit_schedule import Schedule, improve
from .upkeep import Cells, backwards, cell_means, from_age_zero

_FACTOR_STEP, _MOST_FACTORS = 0.05, 32  # the step is in the logarithm


class UnitLimits:
    """Tables of limits, losses and spending by age and factor, from which any unit's figures are interpolated.

    Each table has a row for each of `factors` and a column for each age of the grid.

    The successor inherits the unit's job, and so its factor: each row has its own g.
    """

    def __init__(self, schedule: Schedule, wanted: Floats) -> None:
        thin = schedule.thinned
        self.grid, self.upkeep, self.factors = thin.grid, thin.grid.upkeep, _spanning(wanted)
        self.worth, self.rates = np.tile(thin.worth, (len(self.factors), 1)), np.full(len(self.factors), schedule.rate)
        if not self.upkeep.has_one_limit:  # or else every unit is as good as its successor
            self.worth, rates = improve(self.grid, self.worth, tolerance=0.01, factors=self.factors[:, None])
            self.worth[self.factors == 1], self.rates[:] = thin.worth, rates.ravel()
        self._sold = self.worth <= self.grid.resale
        self._sold[:, [0, -1]] = False

    def reader(self, factor: Floats) -> Callable[[Floats, Any], Floats]:
        """A function `read(table, age)` that interpolates a table, or a stack of them, at these frailty factors."""
        row, across = _between(np.log(self.factors), np.log(factor))
        width = len(self.grid.ages)

        def read(table: Floats, age: Any) -> Floats:
            column, along = _between(self.grid.ages, age)
            flat, place = table.reshape(*table.shape[:-2], -1), row * width + column
            low, high = (
                (1 - along) * flat.take(at, axis=-1) + along * flat.take(at + 1, axis=-1)
                for at in (place, place + width)
            )
            value: Floats = low + across * (high - low)
            return value

        return read

    def limit(self, age: Floats, factor: Floats) -> Floats:
        limits: Floats = self.reader(factor)(self.worth, age) + self.upkeep.wait
        return limits

    def rate(self, factor: Floats) -> Floats:
        """The long-run cost g, for each unit of time, of a job whose units have this factor."""
        rates: Floats = np.interp(factor, self.factors, self.rates)
        return rates

    def urgency(self, age: Floats, factor: Floats) -> Floats:
        """The extra cost per unit of time of putting off a unit's sale: its keeping rate less the long-run rate."""
        excess: Floats = self.upkeep.keeping_rate(age, factor) - self.rate(factor)
        return excess

    def sale_age(self, age: Floats, factor: Floats) -> Floats:
        """The first age from now on at which the unit is sold if it still works; infinity for never."""
        by_rule: Floats = np.maximum(age, self.upkeep.max_age)
        return np.minimum(self._economic_sale_age(age, factor), by_rule)

    def _economic_sale_age(self, age: Floats, factor: Floats) -> Floats:
        sooner, later = self._sale_window(age, factor)
        found, units = np.full(len(age), math.inf), np.flatnonzero(sooner < math.inf)
        if not len(units):
            return found
        low, factor = np.maximum(age, sooner)[units], factor[units]
        high = np.clip(later[units], 1.05 * low, 2 * low)
        at_once, ever = self.urgency(low, factor) >= 0, self.urgency(high, factor) >= 0
        due = bisected(lambda age: self.urgency(age, factor) >= 0, low, high)
        found[units] = np.where(at_once, low, np.where(ever, due, math.inf))
        return found

    def _sale_window(self, age: Floats, factor: Floats) -> tuple[Floats, Floats]:
        """A lower and an upper bound on each unit's economic sale age, from the tabulated factors on either side of it.

        A unit is sold no sooner than one that fails more often, and no later than one that fails less often.
        """
        row, column = _between(self.factors, factor)[0], _between(self.grid.ages, age)[0]
        return 0.98 * self._next_sales[row + 1, column], 1.05 * self._next_sales[row, column]

    @cached_property
    def _next_sales(self) -> Floats:
        return np.minimum.accumulate(np.where(self._sold, self.grid.ages, math.inf)[:, ::-1], axis=1)[:, ::-1]

    @cached_property
    def _limits(self) -> Floats:
        return cell_means(self.worth) + self.upkeep.wait

    @cached_property
    def _cells(self) -> Cells:
        return self.grid.cells(self._limits, self.factors[:, None])

    @cached_property
    def losses(self) -> Floats:
        """A table, by frailty factor and age, of the expected number of bills over the repair limit since age 0."""
        return _summed(self._cells.losses)

    @cached_property
    def spending(self) -> Floats:
        """Three tables by factor and age, cumulative from age 0: mean bills paid, their variance, and overheads.

        The overheads are the running and breakdown costs.
        """
        bills, scales, failures = self.upkeep.bills, self.grid.scales, self.factors[:, None] * self.grid.failures
        rows = bills.row_of(self._limits / scales)
        spend, squares = bills.spend[rows] * scales, bills.squares[rows] * scales * scales
        overheads = self.upkeep.running_at(self.grid.middles) * self.grid.widths + self.upkeep.breakdown * failures
        return _summed(np.array([failures * spend, failures * squares, overheads]))

    @cached_property
    def time_left(self) -> Floats:
        """A table, by frailty factor and age, of the expected time until a unit is replaced."""
        losses, kept = self._cells.losses, ~self._sold[:, :-1]
        stays = self.grid.widths * special.exprel(-losses) * np.where(self._sold[:, 1:], 0.5, 1)  # sold on the way
        left = backwards(np.where(kept, np.exp(-losses), 0), np.where(kept, stays, 0), np.zeros(1))
        return np.ascontiguousarray(left)

    def cost_of_waiting(self, age: Floats, factor: Floats, wait: float) -> Floats:
        """What it adds, discounted, to put off a unit's sale for the time `wait`, repairing it up to its limit.

        Past a greatest age this may be negative, since there the unit is due by rule and not for its cost.
        """
        read, steps = self.reader(factor), 12
        edges = age + np.linspace(0, wait, steps + 1)[:, None]
        decay = read(self.losses, edges) - read(self.losses, age) + self.upkeep.discount * (edges - age)
        middles = cell_means(edges.T).T
        urgency = self.urgency(middles, factor)
        still_due = (self._sale_window(middles, factor)[0] <= middles) & (urgency >= 0)
        still_due |= middles >= self.upkeep.max_age
        stays = np.exp(-decay[:-1]) * special.exprel(-np.diff(decay, axis=0)) * wait / steps
        added: Floats = np.sum(stays * urgency, axis=0, where=still_due)
        return added


def _spanning(wanted: Floats) -> Floats:
    """A rising geometric grid of frailty factors that includes 1 and brackets each of `wanted`."""
    logs = np.log(np.append(wanted, 1))
    step = max(_FACTOR_STEP, float(np.ptp(logs)) / _MOST_FACTORS)
    below = np.floor(logs / step)
    factors: Floats = np.exp(step * np.union1d(below, below + 1))
    return factors


def _between(nodes: Floats, values: Any) -> tuple[Any, Any]:
    """For interpolation: the index of the node at or before each value, and the fraction of the way to the next."""
    before = nodes[1:-1].searchsorted(values, "right")
    return before, np.minimum((values - nodes[before]) / (nodes[before + 1] - nodes[before]), 1)


def _summed(by_cell: Floats) -> Floats:
    return from_age_zero(np.cumsum(by_cell, axis=-1))


def bisected(reached: Callable[[Floats], Flags], low: Floats, high: Floats, halvings: int = 10) -> Floats:
    """The age between `low` and `high` at which `reached` becomes true, by bisection on each element of the arrays."""
    for _ in range(halvings):
        middle = (low + high) / 2
        there = reached(middle)
        low, high = np.where(there, low, middle), np.where(there, middle, high)
    return (low + high) / 2
