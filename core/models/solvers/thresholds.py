"""The repair limit by age for a few cost levels: the exact age at which each level stops being repaired.

With λ the hazard, g the long-run cost per unit of time and M(ℓ) = E min(repair cost, ℓ), the limit ℓ obeys

    ℓ′ = λ·M(ℓ) − g.

Between two cost levels M is linear, so the equation has a closed-form solution there. It is followed backwards from
infinity, which is the stable direction, and g is chosen so that ℓ(0) is the replacement cost. The ages are exact even
far past any that units reach.

Source: for two levels this gives the three equations of the paper that `LimitByAge.explanation` names.
"""

import math

import numpy as np
from scipy import optimize

from ...arrays import Floats
from ...laws.ageing import Ageing
from .upkeep import CostLevels


def solve_thresholds(life: Ageing, levels: CostLevels, replacement_cost: float) -> tuple[float, Floats]:
    """Return the least cost per unit of time, and for each of `levels.costs` the age up to which it is repaired."""

    def excess(log_rate: float) -> float:
        return math.log(max(_integrate_backwards(life, levels, math.exp(log_rate))[0] / replacement_cost, 1e-300))

    ceiling = life.top_hazard * levels.limited_mean(replacement_cost)
    always_replace = replacement_cost / life.law.mean
    high = math.log(min(always_replace * 1.001, ceiling * (1 - 1e-9))) if ceiling else -math.inf
    if not ceiling or excess(high) <= 0:  # wear never makes a replacement worthwhile
        return ceiling, np.where(levels.costs < replacement_cost, math.inf, 0.0)
    low = high - 1
    while excess(low) > 0:
        low, high = low - 2 * (high - low), low
    rate = math.exp(optimize.brentq(excess, low, high, xtol=1e-13))
    return rate, np.where(levels.costs < replacement_cost, _integrate_backwards(life, levels, rate)[1], 0.0)


def _integrate_backwards(life: Ageing, levels: CostLevels, rate: float) -> tuple[float, Floats]:
    """Follow the limit ℓ from infinity back to age 0 for a trial cost `rate`.

    Return ℓ(0), and for each of `levels.costs` the age up to which it is repaired.
    """
    row = int(np.searchsorted(levels.limited_means, rate / life.top_hazard, "right")) - 1
    thresholds = np.where(np.arange(len(levels.costs)) <= row, math.inf, 0.0)
    while True:
        spend = float(levels.spend[row])
        scrap = float(levels.scrap[row])
        cost = float(levels.costs[row])
        end = float(thresholds[row])
        stretch = life, rate, spend, scrap, cost, end
        at_zero = _limit(0.0, 0.0, *stretch)
        row += 1
        if row == len(levels.costs) or at_zero <= levels.costs[row]:
            return at_zero, thresholds
        # ℓ falls, so it meets a level before the age at which it would stand still there.
        latest = min(end, life.age_at_hazard(rate / float(levels.limited_means[row])), life.farthest_age)
        arguments = (float(levels.costs[row]), *stretch)
        if _limit(latest, *arguments) >= 0:
            thresholds[row] = latest
        else:
            thresholds[row] = optimize.brentq(_limit, 0, latest, arguments, xtol=1e-300, rtol=1e-13, maxiter=2000)


def _limit(
    age: float, offset: float, life: Ageing, rate: float, spend: float, scrap: float, at_end: float, end: float
) -> float:
    """The limit at `age`, less `offset`, on a stretch of ages over which the same cost levels are repaired.

    `rate` is the trial cost per unit of time. The stretch ends at the age `end`, where the limit is `at_end`. On it a
    failure brings a mean bill of `spend`, and a replacement with the probability `scrap`.
    """
    failures, passing = life.failures(scrap, age, end)
    return rate * life.stay(scrap, age, end) - spend * failures + at_end * passing - offset


def reduced_equations(
    life: Ageing, levels: CostLevels, replacement_cost: float, late: Floats, early: Floats
) -> tuple[Floats, Floats]:
    """The paper's two functions Z₁ and Z₂ for two cost levels, on a grid. Both are zero at the optimum.

    Each of the paper's three equations gives a cost rate g. Z₁ is the second g less the first, and Z₂ the second less
    the third. Rows are values of t₂ (`early`) and columns values of t₁ (`late`).
    """
    _, small, large = levels.costs
    mean = levels.spend[-1]  # the mean cost of a repair
    share = float(levels.scrap[1])  # the share of failures that are of the dear level
    late_stay, early_stay = (np.array([life.stay(share, age, math.inf) for age in ages]) for ages in (late, early))
    late_level, early_level = life.law.cumulative_hazard(late), life.law.cumulative_hazard(early)[:, None]
    passing = np.where(early[:, None] < late, np.exp(-share * np.maximum(late_level - early_level, 0)), np.nan)
    first = (replacement_cost - large + mean * early_level) / early[:, None]
    second = (mean - small * passing) / (share * (early_stay[:, None] - passing * late_stay))
    third = small / np.array([life.stay(1.0, age, math.inf) for age in late])
    return second - first, second - third
