"""The limit by age for any distribution of repair costs: ℓ′ = λ·M(ℓ) − g on a grid of ages.

With the policy fixed in each cell the equation is linear, and is integrated backwards with its exponential factor
exact, so stiffness does no harm. The limits found become the next policy (policy iteration, which is Newton's method).
"""

import math

import numpy as np
from scipy import linalg, special

from ...arrays import Floats
from ...laws import Law
from ...laws.ageing import Ageing
from .cost_levels import CostLevels

_LOWEST, _HIGHEST = 1e-7, 1e15  # the grid's range of Λ


class AgeGrid:
    """Cells between rising ages from 0. A policy is one limit per cell; at the last age the unit is replaced."""

    def __init__(self, law: Law, ages: Floats) -> None:
        self.ages = ages
        self.levels = np.minimum(law.cumulative_hazard(ages), 1e280)
        self._spans, self._widths = np.diff(self.levels), np.diff(ages)
        # How much the time between failures changes over a cell, relative to its mean there.
        hazard = np.maximum(law.hazard(ages), 1e-150)
        self._tilts = 2 * (hazard[:-1] - hazard[1:]) / (hazard[:-1] + hazard[1:])

    @classmethod
    def spanning(cls, law: Law, fine_until: float, cells: int, extra: Floats | None = None) -> "AgeGrid":
        levels = np.append(np.geomspace(_LOWEST, fine_until, cells), np.geomspace(fine_until, _HIGHEST, 400)[1:])
        ages = np.concatenate(([0.0], law.age_at(levels), [] if extra is None else extra[extra < math.inf]))
        return cls(law, np.unique(ages))

    def cost(self, levels: CostLevels, replacement_cost: float, policy: Floats) -> float:
        return self._rate(replacement_cost, *self._cells(levels, policy))

    def evaluate(self, levels: CostLevels, replacement_cost: float, policy: Floats) -> tuple[float, Floats]:
        """A policy's cost rate, and at each age the most that a repair is worth if that policy follows."""
        decay, bills, stays = self._cells(levels, policy)
        rate = self._rate(replacement_cost, decay, bills, stays)
        bands = np.ones((2, len(decay)))
        bands[0, 1:] = -np.exp(-decay[:-1])
        worth = linalg.solve_banded((0, 1), bands, rate * stays - bills, check_finite=False)
        # Until units start to be replaced, going forward from ℓ(0) is as exact and spares a cancellation of huge sums.
        reach = _reach(decay)[:-1]
        spent = np.cumsum(reach * (bills - rate * stays))
        forward = (replacement_cost + np.concatenate(([0.0], spent[:-1]))) / np.maximum(reach, 0.5)
        worth = np.where(reach > 0.5, forward, worth)
        return rate, np.clip(np.append(worth, worth[-1]), 0, replacement_cost)

    def survival(self, levels: CostLevels, policy: Floats) -> Floats:
        """The share of units still in service at each age."""
        return _reach(self._cells(levels, policy)[0])

    def _cells(self, levels: CostLevels, policy: Floats) -> tuple[Floats, Floats, Floats]:
        spend, scrap = levels.under(policy)
        decay = scrap * self._spans
        staying, safe = special.exprel(-decay), np.maximum(decay, 1e-4)
        early_bias = np.where(decay < 1e-4, -decay / 12, (staying - np.exp(-decay)) / safe - staying / 2)
        return decay, spend * self._spans * staying, self._widths * (staying + self._tilts * early_bias)

    @staticmethod
    def _rate(replacement_cost: float, decay: Floats, bills: Floats, stays: Floats) -> float:
        reach = _reach(decay)[:-1]
        return float((replacement_cost + (reach * bills).sum()) / (reach * stays).sum())


def _reach(decay: Floats) -> Floats:
    return np.exp(-np.concatenate(([0.0], np.cumsum(decay))))


def cell_policy(limits: Floats) -> Floats:
    return (limits[:-1] + limits[1:]) / 2


def solve_schedule(law: Law, levels: CostLevels, replacement_cost: float) -> tuple[float, AgeGrid, Floats]:
    """The least cost rate, and the limit at each age of a grid. A coarse pass finds the ages that units reach."""
    coarse = AgeGrid.spanning(law, 10.0, 150)
    _, limits = _iterate(coarse, levels, replacement_cost, np.zeros(len(coarse.ages)))
    reached = coarse.levels[coarse.survival(levels, cell_policy(limits)) > 1e-10][-1]
    fine = AgeGrid.spanning(law, min(3 * reached, _HIGHEST / 10), 6000)
    rate, limits = _iterate(fine, levels, replacement_cost, np.interp(fine.ages, coarse.ages, limits))
    return rate, fine, limits


def _iterate(grid: AgeGrid, levels: CostLevels, replacement_cost: float, limits: Floats) -> tuple[float, Floats]:
    rates: list[float] = []
    # Where the hazard levels off, policies far apart can cost the same, so two equal rates are not yet the end.
    while len(rates) < 3 or (len(rates) < 300 and np.ptp(rates[-3:]) > 1e-8 * rates[-1]):
        rate, better = grid.evaluate(levels, replacement_cost, cell_policy(limits))
        rates.append(rate)
        # The exact limit never rises with age; holding to that keeps a poor start from swinging about.
        limits = np.minimum.accumulate(better)
    return rates[-1], limits


def single_limit_cost(life: Ageing, levels: CostLevels, replacement_cost: float, limit: float) -> float:
    spend, scrap = map(float, levels.under(limit))
    if scrap == 0:  # never replaced, so the unit ages without end
        return spend * life.law.hazard_ends[1] if spend else 0.0
    return (replacement_cost + spend / scrap) / life.stay(scrap, 0.0, math.inf)


def best_single_limit(life: Ageing, levels: CostLevels, replacement_cost: float) -> float:
    """The best limit that ignores age. Long lists of costs are searched by zooming in."""
    low, high = 0, int(np.searchsorted(levels.costs, replacement_cost, "right")) - 1
    while True:
        rows = np.unique(np.linspace(low, high, 64).round().astype(int))
        best = int(np.argmin([single_limit_cost(life, levels, replacement_cost, cost) for cost in levels.costs[rows]]))
        if high - low < 64:
            return float(levels.costs[rows[best]])
        low, high = rows[max(best - 1, 0)], rows[min(best + 1, len(rows) - 1)]
