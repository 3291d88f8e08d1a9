"""The best repair limit at each age, and the age at which to sell a working unit, by policy iteration.

With ℓ what a working unit is worth to its owner, R its resale value and g the cost for each unit of time,

    ℓ′ = rℓ + m + λ·(d + E min(C, ℓ + w)) − g,   ℓ(0) = the price,   ℓ ≥ R,

and the limit is ℓ + w. Here r is the discount rate, m the running cost, λ the failure rate, d the cost of a breakdown,
C the repair bill and w the cost of waiting for a replacement that was not planned.

Under fixed limits the equation is linear: g is that of the best age of sale, and ℓ follows backwards from a great age.
The limits so found are tried next, until they settle. A greatest age A adds the condition ℓ = R from A on.

The model is in the line of Drinkwater and Hastings (1967).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats
from ...caching import cached_property
from ...units import rounded
from .upkeep import AgeGrid, Cells, Upkeep, backwards, cell_means, from_age_zero

_HARDLY_ANY = 1e-5  # an age of sale that a smaller share of units reach is no age of sale
_MOST_ROUNDS = 40


@dataclass(frozen=True, eq=False)
class Schedule:
    """A solved policy of repair limits by age, with the age at which a working unit is sold.

    `worth` is what a working unit is worth to its owner (ℓ) at each age of the grid, and `rate` is the policy's cost
    per unit of time (g).
    """

    grid: AgeGrid
    worth: Floats
    rate: float

    def limit_at(self, age: Any) -> Floats:
        """The most worth paying for a repair at an age, or at each of an array of ages."""
        worth = np.interp(np.asarray(age, dtype=float), self.grid.ages, self.worth)
        return np.asarray(worth + self.grid.upkeep.wait)[()]

    @cached_property
    def limits(self) -> Floats:
        """The repair limit in each cell of the age grid."""
        return cell_means(self.worth) + self.grid.upkeep.wait

    @cached_property
    def cells(self) -> Cells:
        return self.grid.cells(self.limits)

    @cached_property
    def survival(self) -> Floats:
        """The share of units that reach each age of the grid without being scrapped for a bill over the limit."""
        return np.exp(-np.cumsum(from_age_zero(self.cells.losses)))

    @cached_property
    def sale_age(self) -> float:
        """The first age at which a working unit is sold; infinity for never."""
        ages, upkeep = self.grid.ages, self.grid.upkeep
        first = 1 + int(np.argmax(self.worth[1:] <= self.grid.resale[1:]))
        if upkeep.ageless or first == len(ages) - 1 or self.survival[first] < _HARDLY_ANY:
            return upkeep.max_age
        near = ages[max(first - 3, 1) : first + 4]
        return min(crossing(near, upkeep.keeping_rate(near) - self.rate, ages[first]), upkeep.max_age)

    def sells_at(self, age: float) -> bool:
        """Whether a working unit of this age should be sold.

        It need not be at every age past `sale_age`: an old unit may again be worth more than it fetches.
        """
        if age < self.sale_age:
            return False
        worth_over_resale = np.interp(1.01 * age, self.grid.ages, self.worth - self.grid.resale)
        return not worth_over_resale > 0

    @cached_property
    def mean_life(self) -> float:
        """The mean age at replacement, planned or not."""
        ages = self.grid.ages
        if self.sale_age == math.inf and self.survival[-2] > _HARDLY_ANY:
            return math.inf
        return float(cell_means(self.survival) @ np.diff(np.minimum(ages, self.sale_age)))

    @cached_property
    def thinned(self) -> "Schedule":
        """The same schedule on a third or a quarter of the ages, for calculations that are repeated many times."""
        last = len(self.worth) - 1
        step = 4 if self.grid.upkeep.fine_cells > 1000 else 3
        kept = np.union1d(np.arange(0, last, step), [self.grid.allowed, last])
        return Schedule(AgeGrid(self.grid.upkeep, self.grid.ages[kept]), self.worth[kept], self.rate)

    def scaled_costs(self, factors: Floats) -> Floats:
        """The long-run cost rate with all repair limits multiplied by each of `factors`, and the sale age kept."""
        thin = self.thinned
        last = min(int(np.searchsorted(thin.grid.ages, self.sale_age)), len(thin.limits)) - 1
        return thin.grid.rates(thin.grid.cells(factors[:, None] * thin.limits))[:, last]

    def costs_if_sold_at(self, ages: Floats) -> Floats:
        """The long-run cost rate if working units are sold at each of `ages`, with the repair limits unchanged."""
        return np.interp(ages, self.grid.ages[1:], self._rates_by_age)

    @cached_property
    def _rates_by_age(self) -> Floats:
        return self.grid.rates(self.cells)

    def age_reached_by(self, share: float) -> float:
        """The greatest age that this share of units reach; infinity if they are never replaced."""
        reached = self.grid.ages[self.survival > share][-1] if self.survival[-2] <= share else math.inf
        return min(float(reached), self.sale_age)

    def at_round_ages(self, oldest: float) -> list[tuple[float, float]]:
        """The limits as at most 61 (age, limit) pairs at round ages, from 0 to `oldest` or just past it."""
        power = 10.0 ** math.floor(math.log10(oldest / 60))
        step = next(size * power for size in (1, 2, 5, 10, 20) if oldest / (size * power) <= 60)
        ages = [rounded(count * step, 12) for count in range(math.ceil(oldest / step) + 1)]
        return list(zip(ages, self.limit_at(ages).tolist(), strict=True))


def crossing(ages: Floats, excess: Floats, otherwise: float) -> float:
    """The first age at which `excess` rises through 0, by linear interpolation, or `otherwise` if it never does."""
    rises = np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))
    if not len(rises):
        return float(otherwise)
    row = rises[0]
    return float(ages[row] + (ages[row + 1] - ages[row]) * (excess[row] / (excess[row] - excess[row + 1])))


def flat_schedule(upkeep: Upkeep) -> Schedule:
    """The schedule for units that do not age: at every age a unit is worth the price of a new one."""
    rough, price = upkeep.rough_grid, upkeep.price
    each_failure = upkeep.breakdown + upkeep.bills.limited_mean(price + upkeep.wait)
    rate = upkeep.discount * price + upkeep.running + each_failure * upkeep.law.hazard_ends[1]
    grid = AgeGrid(upkeep, rough.finer_ages(rough.cells(price + upkeep.wait), len(rough.ages) - 1))
    return Schedule(grid, np.full(len(grid.ages), price), rate)


def solve_schedule(upkeep: Upkeep, kinks: Any = ()) -> Schedule:
    """Find the repair limits and the age of sale with the least cost per unit of time.

    A rough pass finds the ages that units reach, and a second pass solves on a fine grid over those. `kinks` are ages
    at which the policy is known to change.
    """
    if upkeep.has_one_limit:
        return flat_schedule(upkeep)
    rough = upkeep.rough_grid
    worth, _ = improve(rough, np.full(len(rough.ages), upkeep.price), tolerance=0.03)
    sold = 1 + int(np.argmax(worth[1:] <= rough.resale[1:]))
    fine = AgeGrid(upkeep, rough.finer_ages(rough.cells(cell_means(worth) + upkeep.wait), sold, kinks))
    worth, rate = improve(fine, np.interp(fine.ages, rough.ages, worth), tolerance=3e-4)
    worth[0] = upkeep.price
    return Schedule(fine, worth, float(rate[0]))


def improve(grid: AgeGrid, worth: Floats, *, tolerance: float, factors: Any = 1.0) -> tuple[Floats, Floats]:
    """Run policy iteration from a guess at `worth`, and return a unit's worth at each age and the least cost rate.

    It stops once the worth moves by no more than the share `tolerance`, and the rate has settled. A column of
    `factors`, multiples of the failure rate, gives a row of both for each factor.
    """
    upkeep = grid.upkeep
    tried = [worth]
    least = np.array([math.inf])
    for _ in range(_MOST_ROUNDS):
        cells = grid.cells(cell_means(worth) + upkeep.wait, factors)
        rates = grid.rates(cells)[..., : grid.allowed].min(axis=-1, keepdims=True)
        passing = cells.passing
        gains = rates * cells.stays - cells.payments
        passing[..., grid.allowed :] = gains[..., grid.allowed :] = 0  # past the greatest age, ℓ is the resale value
        worth = backwards(passing, gains, grid.resale)
        # A cell whose limit lies on a cost level may swing between its two sides, so look two rounds back.
        moved = np.min([abs(worth - earlier) for earlier in tried], axis=0) / (worth + 1e-3 * upkeep.price)
        if moved.max() <= tolerance and (abs(rates - least) <= (tolerance / 10) ** 2 * rates).all():
            break
        tried = [tried[-1], worth]
        least = np.minimum(least, rates)
    return worth, rates
