"""The asymptotic schedule: inspections placed at a density proportional to the square root of the hazard."""

import math

import numpy as np

from ...arrays import Floats
from ...laws import Law
from .inspection_problem import InspectionProblem, check_count

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


class RootHazard:
    """The integral of √λ from 0 to any age up to `end`, and its inverse."""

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
        """Ages that cut the integral into `count` equal parts, by Newton's method inside each panel."""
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


def natural_count(problem: InspectionProblem, root_hazard: RootHazard) -> float:
    return math.sqrt(problem.downtime_cost / (2 * problem.inspection_cost)) * root_hazard.total


def best_asymptotic(problem: InspectionProblem, law: Law) -> Floats:
    root_hazard = RootHazard(law, problem.horizon)
    count = natural_count(problem, root_hazard)
    check_count(count, "The asymptotic schedule")
    whole = math.floor(count)
    return min((root_hazard.places(number) for number in (max(1, whole), whole + 1)), key=problem.cost)
