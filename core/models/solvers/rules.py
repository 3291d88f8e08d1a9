"""What a repair rule other than the best one costs: a limit that is any function of age, and an age of sale."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats
from ...laws.ageing import Ageing
from .limit_schedule import Schedule, crossing
from .upkeep import AgeGrid, CostLevels, Upkeep


class Rule(NamedTuple):
    """A repair limit as a function of age, and the age at which a working unit is sold."""

    limit: Callable[[Floats], Any]
    sale_age: float = math.inf
    steps: tuple[float, ...] = ()  # the ages at which the limit jumps

    @classmethod
    def flat(cls, limit: float, sale_age: float = math.inf) -> "Rule":
        return cls(lambda _: min(limit, 1e300), sale_age)

    @classmethod
    def table(cls, rows: Any, sale_age: float = math.inf) -> "Rule":
        """A rule whose limit is a step function of age, from (age, limit) rows.

        Each limit holds from its age up to the next row's, and the youngest row's also holds before its age.
        """
        ages, limits = np.array(sorted(rows), dtype=float).T
        return cls(lambda age: limits[np.searchsorted(ages[1:], age, "right")], sale_age, tuple(ages))


class EconomicLife(NamedTuple):
    """The best age at which to sell if every bill is paid, and the cost for each unit of time."""

    age: float
    cost: float


def rule_cost(upkeep: Upkeep, rule: Rule) -> float:
    """The rule's long-run cost for each unit of time. A greatest age holds under every rule.

    The cost is infinite if units are kept for ever at a cost that grows without bound.
    """
    sale_age = min(rule.sale_age, upkeep.max_age)
    if sale_age == 0:
        return math.inf
    rough = upkeep.rough_grid
    if sale_age < rough.ages[-1]:
        rough = AgeGrid(upkeep, np.append(rough.ages[rough.ages < sale_age], sale_age))
    cells = rough.cells(rule.limit(rough.middles))
    ages = rough.finer_ages(cells, len(rough.ages) - 1, rule.steps)
    grid = AgeGrid(upkeep, np.union1d(ages, _level_crossings(upkeep, ages, rule)))
    rates = grid.rates(grid.cells(rule.limit(grid.middles)))
    return float(rates[-1]) if rough is not upkeep.rough_grid else _in_the_long_run(grid, rates)


def schedule_cost(upkeep: Upkeep, schedule: Schedule) -> float:
    """The long-run cost, at the figures in `upkeep`, of a schedule that was made for other figures."""
    return rule_cost(upkeep, Rule(schedule.limit_at, schedule.sale_age))


def _level_crossings(upkeep: Upkeep, ages: Floats, rule: Rule) -> Floats:
    """The ages at which the rule's repair limit crosses one of the discrete levels of repair cost.

    The cost of keeping a unit jumps at those ages, which it does not under the optimal limit.
    """
    costs, limits = upkeep.bills.costs, rule.limit(ages) / upkeep.bill_scale(ages)
    rows = np.searchsorted(costs, limits, "right")
    cells = np.flatnonzero(abs(np.diff(rows)) == 1)
    level = costs[np.minimum(rows[cells], rows[cells + 1])]
    crossings: Floats = ages[cells] + np.diff(ages)[cells] * ((level - limits[cells]) / np.diff(limits)[cells])
    return crossings


def _in_the_long_run(grid: AgeGrid, rates: Floats) -> float:
    halfway = rates[min(np.searchsorted(grid.ages, grid.ages[-1] / 2), len(rates)) - 1]
    return math.inf if rates[-1] > halfway * (1 + 1e-5) else float(rates[-1])


def economic_life(upkeep: Upkeep) -> EconomicLife:
    """The classical economic life: the age of sale with the least cost rate if every bill is paid, and that rate.

    If no earlier sale pays, the age is `upkeep.max_age`, which may be infinite.
    """
    rough = upkeep.rough_grid
    cells = rough.cells(math.inf)
    grid = AgeGrid(upkeep, rough.finer_ages(cells, 1 + int(np.argmin(rough.rates(cells)[: rough.allowed]))))
    ages, rates = grid.ages[1:][: grid.allowed], grid.rates(grid.cells(math.inf))[: grid.allowed]
    best = int(np.argmin(rates))
    if rates[-1] <= rates[best] * (1 + 1e-9):
        return EconomicLife(upkeep.max_age, float(rates[-1]))
    near = slice(max(best - 3, 0), best + 4)
    excess = upkeep.keeping_rate(ages[near], every_bill=True) - rates[near]
    return EconomicLife(crossing(ages[near], excess, ages[best]), float(rates[best]))


def single_limit_cost(life: Ageing, levels: CostLevels, replacement_cost: float, limit: float) -> float:
    """The long-run cost per unit of time of one repair limit for all ages, with bills distributed as `levels`.

    This closed form holds with no costs but the bills and the price, and no discounting.
    """
    spend, scrap = map(float, levels.under(limit))
    if scrap == 0:  # never replaced, so the unit ages without end
        return spend * life.law.hazard_ends[1] if spend else 0.0
    return (replacement_cost + spend / scrap) / life.stay(scrap, 0.0, math.inf)


def best_single_limit(life: Ageing, levels: CostLevels, replacement_cost: float) -> float:
    """The repair limit with the lowest cost among those that are the same at every age.

    A long list of cost levels is searched on ever finer grids.
    """
    low, high = 0, int(np.searchsorted(levels.costs, replacement_cost, "right")) - 1
    while True:
        rows = np.unique(np.linspace(low, high, 64).round().astype(int))
        best = int(np.argmin([single_limit_cost(life, levels, replacement_cost, cost) for cost in levels.costs[rows]]))
        if high - low < 64:
            return float(levels.costs[rows[best]])
        low, high = rows[max(best - 1, 0)], rows[min(best + 1, len(rows) - 1)]
