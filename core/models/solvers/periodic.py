"""The best number of equally spaced inspections."""

import math

import numpy as np
from scipy import optimize

from ...arrays import Floats
from ...laws import HazardShape, Law
from .inspection_problem import MOST_INSPECTIONS, InspectionProblem, check_count

_EXHAUSTIVE_POINTS = 1_500_000


def equal_steps(problem: InspectionProblem, count: int) -> Floats:
    times = problem.horizon * np.arange(1.0, count + 1) / count
    times[-1] = problem.horizon
    return times


def best_periodic(problem: InspectionProblem) -> Floats:
    life = problem.life
    if problem.downtime_cost == 0:
        count = 1
    elif isinstance(life, Law) and life.hazard_shape is HazardShape.CONSTANT:
        count = _exponential_count(problem, life.mean)
    else:
        count = _searched_count(problem)
    check_count(count, "The periodic schedule")
    return equal_steps(problem, count)


def _cost(problem: InspectionProblem, count: int) -> float:
    """Without the replacement, and skipping inspections that no unit lives to see."""
    seen = min(count, math.floor(problem.reach / problem.horizon * count) + 2)
    alive = 1 + float(problem.survival(problem.horizon * np.arange(1.0, seen) / count).sum())
    return (
        problem.inspection_cost + problem.downtime_cost * problem.horizon / count
    ) * alive - problem.downtime_cost * problem.uptime


def _exponential_count(problem: InspectionProblem, mean: float) -> int:
    """The best interval over an endless horizon solves e^u − 1 − u = λc₁/c₂, with u = λT."""
    target = problem.inspection_cost / problem.downtime_cost / mean
    steps = math.sqrt(2 * target)
    if target > 1e-12:
        steps = optimize.brentq(lambda u: u - math.log1p(target + u), 0, 2 + 2 * math.log1p(target), xtol=1e-15)
    whole = max(1, math.floor(min(problem.horizon / (steps * mean), MOST_INSPECTIONS + 1)))
    return min(whole, whole + 1, key=lambda count: _cost(problem, count))


def _jagged_until(problem: InspectionProblem) -> float:
    """Past this N the cost is smooth: on a law, once a step is short beside the width of the density's peak."""
    life = problem.life
    if not isinstance(life, Law):
        return math.inf
    if life.hazard_shape is HazardShape.FALLING:
        return 1
    width = float(np.diff(life.quantile([0.25, 0.75]))[0])
    return min(20 * problem.horizon / width, math.sqrt(2 * _EXHAUSTIVE_POINTS * problem.horizon / problem.reach))


def _searched_count(problem: InspectionProblem) -> int:
    """The cost is jagged in N on data and on narrow laws, so every N that could win there is tried."""
    beyond = 2 * MOST_INSPECTIONS
    costs: dict[int, float] = {}

    def try_counts(counts: range | list[int]) -> int:
        costs.update({count: _cost(problem, count) for count in counts if count not in costs})
        return min(costs, key=lambda count: (costs[count], count))

    def bound() -> int:
        # The inspections alone cost at least c₁·N·uptime/H.
        each = problem.inspection_cost * problem.uptime / problem.horizon
        return math.ceil(min(min(costs.values()) / each, beyond)) if each else beyond

    for count in np.unique(np.geomspace(1, beyond, 60).round().astype(int)).tolist():
        best = try_counts([count])
        if count > bound():
            break
    if best == beyond:
        return best
    best = try_counts(range(1, math.ceil(min(bound(), _jagged_until(problem))) + 1))
    for stride in (100, 10, 1):
        best = try_counts(range(max(1, best - 20 * stride), min(best + 20 * stride, bound()) + 1, stride))
    return best
