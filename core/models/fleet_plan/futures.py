"""A Monte Carlo simulation of five years of a fleet's spending, from today's ages.

Each replacement is drawn at its own moment. Given those, the repairs that are paid are a compound Poisson sum, whose
mean and variance are known: a year's sum is drawn whole, from a gamma law, so the work does not grow with the repairs.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Flags, Floats, Integers
from ..solvers.unit_limits import bisected
from .queue import Cap, standing
from .units import Fleet

YEARS = 5
ITEMS = ("replacements", "purchases", "repairs", "other", "total")
_UNIT_RUNS, _FEWEST_RUNS, _OUTCOMES = 100_000, 4, 1000
# A large fleet gets few runs. Its units are independent, so batches of them from different runs make further outcomes.
_FEW_RUNS, _BATCHES = 100, 50
_MOST_LIVES_A_YEAR = 50


class ClassYear(NamedTuple):
    """One simulated year of one class."""

    outcomes: Floats  # a row for each of ITEMS, and a column for each outcome
    planned_purchases: float  # the mean, at full price, for units that were sold working
    forced_purchases: float  # the same for units that a bill over the limit ended

    @property
    def mean_total(self) -> float:
        return float(self.outcomes[-1].mean())


def can_simulate(fleets: Sequence[Fleet]) -> bool:
    """Whether a year has a known length, and units last long enough to be followed one by one."""
    return all(fleet.year and fleet.year < _MOST_LIVES_A_YEAR * fleet.schedule.mean_life for fleet in fleets)


def simulate_years(fleets: Sequence[Fleet], cap: Cap | None = None) -> Iterator[list[ClassYear]]:
    """Yields each of five simulated years in turn, as a ClassYear for each of `fleets`, in their order.

    `cap` limits the planned replacements of all classes together. The same fleets always give the same years.
    """
    work = sum(len(fleet.age) * (1 + (fleet.year or 0) / fleet.schedule.mean_life) for fleet in fleets)
    runs = int(np.clip(_UNIT_RUNS / max(work, 1), _FEWEST_RUNS, _OUTCOMES))
    random = np.random.default_rng(0)
    batches = 1 if runs >= _FEW_RUNS else math.ceil(_BATCHES / len(fleets))
    futures = [_Futures(fleet, runs, batches, random) for fleet in fleets]
    for _ in range(YEARS):
        places = [None] * len(futures) if cap is None else _places(futures, cap)
        yield [future.play_year(own) for future, own in zip(futures, places, strict=True)]


def year_summary(classes: Sequence[ClassYear]) -> dict[str, float]:
    """For these classes together: the mean of each of ITEMS, and its 90% range as `…_low` and `…_high`.

    It also has the mean `planned_purchases` and `forced_purchases`, at full price.
    """
    outcomes = np.sum([own.outcomes for own in classes], axis=0)
    lows, highs = np.quantile(outcomes, (0.05, 0.95), axis=1, method="nearest").tolist()
    summary: dict[str, float] = {}
    for name, mean, low, high in zip(ITEMS, outcomes.mean(axis=1).tolist(), lows, highs, strict=True):
        if name == "replacements":
            low, high = round(low), round(high)
        summary |= {name: mean, f"{name}_low": low, f"{name}_high": high}
    summary["planned_purchases"] = sum(own.planned_purchases for own in classes)
    summary["forced_purchases"] = sum(own.forced_purchases for own in classes)
    return summary


def _places(futures: "list[_Futures]", cap: Cap) -> list[Flags]:
    """For each class, flags (runs by units) for the units whose planned replacement fits within this year's cap."""
    standings = [future.standing() for future in futures]
    sizes = [each.shape[1] for each in standings]
    prices = np.repeat([future.tables.upkeep.price for future in futures], sizes)
    return np.split(cap.admits(np.hstack(standings), prices), np.cumsum(sizes)[:-1], axis=1)


class _Futures:
    """The simulated state of one class of units over many Monte Carlo runs.

    Its arrays hold every unit of the first run, then of the second, and so on.
    """

    def __init__(self, fleet: Fleet, runs: int, batches: int, random: np.random.Generator) -> None:
        self.tables, self.runs, self.random, self.year = fleet.tables, runs, random, fleet.year or 0.0
        self.age, self.factor, self.sale = (np.tile(each, runs) for each in (fleet.age, fleet.factor, fleet.sale_age))
        self.is_ordered = np.tile(fleet.user_replaces, runs)
        self.batches = batches
        self.batch = (self.batches * np.arange(runs)[:, None] + np.arange(len(fleet.age)) % self.batches).ravel()
        # A successor inherits the unit's work, and so its factor.
        self.first_sale = np.tile(fleet.tables.sale_age(0 * fleet.age, fleet.factor), runs)
        self.planned = 0.0  # the purchases of the year last played that no failure forced
        # The records fix the level of spending only so well, and its error stays with an outcome from year to year.
        bills = self.tables.upkeep.bills
        error = math.sqrt(bills.squares[-1] / fleet.history.repairs) / bills.mean if bills.mean else 0.0
        scores = random.permutation(special.ndtri((np.arange(_OUTCOMES) + 0.5) / _OUTCOMES))
        self.level = fleet.spending_level * np.exp(error * scores - error**2 / 2)

    def standing(self) -> Floats:
        """Each unit's priority for a planned replacement in the coming year, with a row for each run. Highest wins."""
        claims = standing(self.tables, self.age, self.factor, self.sale, self.year, self.is_ordered)
        return claims.reshape(self.runs, -1)

    def play_year(self, places: Flags | None) -> ClassYear:
        """Simulates the coming year, moves the units' ages on, and returns the year's replacements and spending.

        `places` flags, by run and unit, those that the cap allows to be sold working. It is None without a cap.
        """
        sums = np.zeros((5, self.runs * self.batches))
        units, left = np.arange(len(self.age)), np.full(len(self.age), self.year)
        self.planned = 0.0
        sale = self.sale if places is None else np.where(places.ravel(), self.sale, math.inf)
        while len(units):
            units, left = self._until_replaced(units, left, sale, sums)
            sale = self.first_sale[units] if places is None else np.full(len(units), self.tables.upkeep.max_age)
        count, purchases, mean, variance, other = self._outcomes(sums.reshape(5, self.runs, self.batches))
        scale = np.divide(variance, mean, out=np.ones(_OUTCOMES), where=(variance > 0) & (mean > 0))
        repairs = self.level * scale * self.random.standard_gamma(np.maximum(mean, 0) / scale)
        outcomes = np.array([count, purchases, repairs, other, purchases + repairs + other])
        forced = max(float(count.mean()) * self.tables.upkeep.price - self.planned, 0.0)
        return ClassYear(outcomes, self.planned, forced)

    def _outcomes(self, sums: Floats) -> Floats:
        """A thousand outcomes of each sum, from the sums by run and batch."""
        if self.runs >= _FEW_RUNS:
            return sums[:, np.arange(_OUTCOMES) % self.runs, 0]
        picks, mean = self.random.integers(self.runs, size=(_OUTCOMES, self.batches)), sums.mean(axis=1, keepdims=True)
        misses = (sums - mean)[:, picks, np.arange(self.batches)].sum(axis=2)
        # A few runs lie too close to their own mean, which is itself uncertain.
        outcomes: Floats = mean.sum(axis=2) + misses * math.sqrt((self.runs + 1) / (self.runs - 1))
        return np.maximum(outcomes, 0)

    def _until_replaced(self, units: Integers, left: Floats, sale: Floats, sums: Floats) -> tuple[Integers, Floats]:
        """Follows each of `units` until it is replaced or its time `left` in the year is up, and adds to `sums`.

        `sale` is the age at which each is sold working. The rows of `sums` are replacements, purchases less resale, the
        mean and variance of repair spending, and other costs. Returns the units that were replaced, and the time left
        for their successors.
        """
        tables, upkeep, start, factor = self.tables, self.tables.upkeep, self.age[units], self.factor[units]
        read, end = tables.reader(factor), np.clip(sale, start, start + left)
        fatal = read(tables.losses, start) + self.random.exponential(size=len(units))
        lost = read(tables.losses, end) > fatal
        if lost.any():
            read_lost, level = tables.reader(factor[lost]), fatal[lost]
            end[lost] = bisected(lambda age: read_lost(tables.losses, age) > level, start[lost], end[lost], halvings=5)
        gone = lost | (sale <= end)
        spend, squares, overheads = read(tables.spending, end) - read(tables.spending, start)
        purchases = np.where(gone, upkeep.price - np.where(lost, 0, upkeep.resale_at(end)), 0)
        self.planned += upkeep.price * np.count_nonzero(gone & ~lost) / self.runs
        other = overheads + np.where(lost, upkeep.wait, 0)
        for total, values in zip(sums, (gone, purchases, spend, squares, other), strict=True):
            total += np.bincount(self.batch[units], values, len(total))
        self.age[units] = np.where(gone, 0, end)
        self.is_ordered[units[gone]] = False
        self.sale[units[gone]] = self.first_sale[units[gone]]
        return units[gone], (left - (end - start))[gone]
