"""The expected cost of an inspection schedule, and the periodic and the asymptotic schedule.

With S the survival function, inspections at x₁ < … < x_N = H, and x₀ = 0, the expected cost is

    Σₖ [c₁ + c₂·(xₖ₊₁ − xₖ)]·S(xₖ) − c₂·∫₀ᴴ S + c₃.

The periodic schedule spaces its inspections equally, and the best N is searched for. The asymptotic one (the
square-root rule) makes √(c₂·λ(t) / 2c₁) inspections per unit of time, where λ is the hazard.

Source: Mizutani and Nakagawa, as cited in `core.models.inspection`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize

from ...arrays import Floats
from ...caching import cached_property
from ...errors import InputError
from ...laws import HazardShape, Law, SurvivalTable

MOST_INSPECTIONS = 10_000
# Past this Λ so few units are left that nothing done for them changes a cost's last digit.
SPENT_LEVEL = 45.0
_EXHAUSTIVE_POINTS = 1_500_000
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


class CostSplit(NamedTuple):
    """The three parts of an inspection schedule's expected cost."""

    inspections: float
    downtime: float
    replacement: float


@dataclass(frozen=True)
class InspectionProblem:
    """The lifetimes, the horizon and the three costs from which any inspection schedule can be priced."""

    life: Law | SurvivalTable
    horizon: float
    inspection_cost: float
    downtime_cost: float
    replacement_cost: float

    def survival(self, ages: Floats) -> Floats:
        return self.life.survival(ages) if isinstance(self.life, Law) else self.life.survival_at(ages)

    @cached_property
    def uptime(self) -> float:
        """The expected time for which the unit works before the horizon."""
        return float(self.life.limited_mean(self.horizon))

    @cached_property
    def reach(self) -> float:
        """The horizon, or the earlier age by which every unit has failed."""
        last = self.life.age_at(SPENT_LEVEL) if isinstance(self.life, Law) else self.life.ages[-1]
        return min(self.horizon, float(last))

    def split(self, times: Floats) -> CostSplit:
        """The expected cost of inspecting at `times`, split into inspections, downtime and replacement."""
        alive = np.concatenate(([1.0], self.survival(times[:-1])))
        unnoticed = max(float((np.diff(times, prepend=0.0) * alive).sum()) - self.uptime, 0.0)
        return CostSplit(
            self.inspection_cost * float(alive.sum()), self.downtime_cost * unnoticed, self.replacement_cost
        )

    def cost(self, times: Floats) -> float:
        return sum(self.split(times))

    def every(self, interval: float) -> Floats:
        """The times of a schedule that inspects at a fixed `interval`, and a last time at the horizon."""
        count = max(1.0, self.horizon / interval - 1e-9)
        check_count(count, "That interval")
        return np.append(interval * np.arange(1, math.ceil(count)), self.horizon)


def check_count(count: float, subject: str) -> None:
    """Raise InputError if `count` inspections exceed `MOST_INSPECTIONS`. `subject` names the schedule in the error."""
    if not count <= MOST_INSPECTIONS:
        raise InputError(
            f"{subject} needs more than {MOST_INSPECTIONS:,} inspections. Shorten the horizon, or check that the "
            "inspection cost and the downtime cost are in the right units."
        )


def equal_steps(problem: InspectionProblem, count: int) -> Floats:
    times = problem.horizon * np.arange(1.0, count + 1) / count
    times[-1] = problem.horizon
    return times


def best_periodic(problem: InspectionProblem) -> Floats:
    """The inspection times of the cheapest schedule with equal intervals."""
    life = problem.life
    if problem.downtime_cost == 0:
        count = 1
    elif isinstance(life, Law) and life.hazard_shape is HazardShape.CONSTANT:
        count = _exponential_count(problem, life.mean)
    else:
        count = _searched_count(problem)
    check_count(count, "The periodic schedule")
    return equal_steps(problem, count)


def _periodic_cost(problem: InspectionProblem, count: int) -> float:
    """The expected cost of `count` equally spaced inspections, without the replacement cost."""
    # Inspections that no unit lives to see cost nothing, and are skipped.
    seen = min(count, math.floor(problem.reach / problem.horizon * count) + 2)
    alive = 1 + float(problem.survival(problem.horizon * np.arange(1.0, seen) / count).sum())
    each_interval = problem.inspection_cost + problem.downtime_cost * problem.horizon / count
    return each_interval * alive - problem.downtime_cost * problem.uptime


def _exponential_count(problem: InspectionProblem, mean: float) -> int:
    """The best number of equally spaced inspections for exponential lifetimes.

    The best interval T over an endless horizon solves e^u − 1 − u = λc₁/c₂, with u = λT. The two whole numbers next to
    horizon / T are then compared.
    """
    target = problem.inspection_cost / problem.downtime_cost / mean
    steps = math.sqrt(2 * target)
    if target > 1e-12:
        steps = optimize.brentq(lambda u: u - math.log1p(target + u), 0, 2 + 2 * math.log1p(target), xtol=1e-15)
    whole = max(1, math.floor(min(problem.horizon / (steps * mean), MOST_INSPECTIONS + 1)))
    return min(whole, whole + 1, key=lambda count: _periodic_cost(problem, count))


def _jagged_until(problem: InspectionProblem) -> float:
    """The number of inspections up to which the periodic schedule's cost may have several local minima.

    On data there is no such bound. On a distribution the cost is smooth once a step is short beside the density's peak.
    """
    life = problem.life
    if not isinstance(life, Law):
        return math.inf
    if life.hazard_shape is HazardShape.FALLING:
        return 1
    width = float(np.diff(life.quantile([0.25, 0.75]))[0])
    return min(20 * problem.horizon / width, math.sqrt(2 * _EXHAUSTIVE_POINTS * problem.horizon / problem.reach))


def _searched_count(problem: InspectionProblem) -> int:
    """Search for the best number of equally spaced inspections.

    The cost is jagged in that number on data and on narrow distributions, so there every number that could win is
    tried.
    """
    beyond = 2 * MOST_INSPECTIONS
    costs: dict[int, float] = {}

    def try_counts(counts: range | list[int]) -> int:
        costs.update({count: _periodic_cost(problem, count) for count in counts if count not in costs})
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


class RootHazard:
    """The integral of the square root of a distribution's hazard up to `end`, for the asymptotic schedule."""

    def __init__(self, law: Law, end: float) -> None:
        self.law = law
        # Panels shrink towards 0, where λ may be infinite, and follow Λ, where it may be steep.
        edges = np.concatenate(([0.0], end * 0.5 ** np.arange(100), law.age_at(np.geomspace(1e-20, 1e3, 70))))
        self.edges = np.unique(edges[edges <= end])
        self.totals = np.concatenate(([0.0], np.cumsum(self._between(self.edges[:-1], self.edges[1:]))))
        self.total = float(self.totals[-1])

    def _between(self, starts: Floats, ends: Floats) -> Floats:
        halves = (ends - starts) / 2
        hazards = np.minimum(self.law.hazard(starts[:, None] + halves[:, None] * (1 + _NODES)), 1e300)
        areas: Floats = halves * (np.sqrt(hazards) * _WEIGHTS).sum(axis=1)
        return areas

    def places(self, count: int, rounds: int = 8) -> Floats:
        """The ages that end `count` equal parts of the integral of √hazard, rising to `end`.

        They are interpolated, and then refined by at most `rounds` steps of Newton's method.
        """
        targets = self.total * np.arange(1, count) / count
        row = np.clip(np.searchsorted(self.totals, targets) - 1, 0, len(self.edges) - 2)
        starts, ends = self.edges[row], self.edges[row + 1]
        ages = np.interp(targets, self.totals, self.edges)
        for _ in range(rounds):
            excess = self.totals[row] + self._between(starts, ages) - targets
            if not (abs(excess) > 1e-13 * self.total).any():
                break
            ages = np.clip(ages - excess / np.sqrt(np.maximum(self.law.hazard(ages), 1e-300)), starts, ends)
        return np.append(ages, self.edges[-1])


class TabulatedRootHazard:
    """As `RootHazard`, for a survival table. The hazard in each cell is its failures over its exposure."""

    def __init__(self, table: SurvivalTable, end: float) -> None:
        # A step function has a hazard only on average, so its cells take in several steps each.
        stride = math.ceil(math.sqrt(len(table.ages))) if table.stepwise else 1
        edges = table.ages[::stride]
        self.edges = np.append(edges[edges < end], end)
        failed, exposure = -np.diff(table.survival_at(self.edges)), np.diff(table.limited_mean(self.edges))
        hazards = np.divide(failed, exposure, out=np.zeros_like(failed), where=(exposure > 0) & (failed > 0))
        used = np.diff(np.minimum(self.edges, table.ages[-1]))
        self.totals = np.concatenate(([0.0], np.cumsum(np.sqrt(hazards) * used)))
        self.total = float(self.totals[-1])

    def places(self, count: int) -> Floats:
        """The ages that end `count` equal parts of the integral of √hazard, rising to `end`."""
        targets = self.total * np.arange(1, count) / count
        return np.append(np.interp(targets, self.totals, self.edges), self.edges[-1])


def root_hazard_of(problem: InspectionProblem) -> RootHazard | TabulatedRootHazard:
    if isinstance(problem.life, Law):
        return RootHazard(problem.life, problem.horizon)
    return TabulatedRootHazard(problem.life, problem.horizon)


def natural_count(problem: InspectionProblem, root_hazard: RootHazard | TabulatedRootHazard) -> float:
    """The number of inspections that the square-root rule asks for, before it is rounded to a whole one."""
    return math.sqrt(problem.downtime_cost / (2 * problem.inspection_cost)) * root_hazard.total


def best_asymptotic(problem: InspectionProblem) -> Floats:
    """The inspection times of the square-root rule, with the cheaper of the two nearest whole numbers of them."""
    root_hazard = root_hazard_of(problem)
    count = natural_count(problem, root_hazard)
    check_count(count, "The asymptotic schedule")
    whole = math.floor(count)
    return min((root_hazard.places(number) for number in (max(1, whole), whole + 1)), key=problem.cost)
