"""The positive values of a sample, counted in cells of log age.

A hazard that is constant in each cell meets the data only through two numbers a cell. So censoring and late entry
need no special care after this point, and a million rows cost no more than ten.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ...arrays import Floats
from ...data.sample import Sample

TINY = 1e-30  # stands in for a hazard or a survival of 0, whose logarithm is needed


class LogCurve(NamedTuple):
    """A law as its cumulative hazard Λ, from 0 at the first of the `logs` of age and straight between them."""

    logs: Floats
    levels: Floats

    def at(self, logs: Floats) -> Floats:
        return np.interp(logs, self.logs, self.levels)


class Cells(NamedTuple):
    edges: Floats
    endings: Floats
    exposure: Floats  # the rows at risk in each cell; one that is there for half of it counts a half

    def log_likelihood(self, curve: LogCurve) -> float:
        hazards = np.diff(curve.at(self.edges))
        return float(self.endings @ np.log(np.maximum(hazards, TINY)) - self.exposure @ hazards)


@dataclass(frozen=True)
class LogSample:
    """Sorted logarithms of the ages at which rows leave, finish, and enter if that is late."""

    exits: Floats
    endings: Floats
    entries: Floats

    @classmethod
    def of(cls, sample: Sample) -> Self:
        exits = _sorted_logs(sample.values)
        endings = exits if sample.event is None else _sorted_logs(sample.values[sample.event])
        return cls(exits, endings, np.empty(0) if sample.entry is None else _sorted_logs(sample.entry))

    def centre_and_spread(self) -> tuple[float, float]:
        """The endings' mean and standard deviation, the latter widened by the censored rows that outlast the mean."""
        centre = float(self.endings.mean())
        beyond = [np.square(np.maximum(logs - centre, 0)).sum() for logs in (self.exits, self.endings)]
        return centre, math.sqrt(self.endings.var() + max(beyond[0] - beyond[1], 0) / len(self.exits))

    def cells(self, edges: Floats) -> Cells:
        endings = np.diff(np.searchsorted(self.endings, edges, "right")).astype(np.float64)
        exposure = _passed(self.exits, edges) - _passed(self.entries, edges)
        return Cells(edges, endings, np.maximum(exposure, 0))


def stretched(low: float, high: float, count: int) -> Floats:
    """The edges of `count` cells, in standard deviations: even near the centre, and wider far out."""
    edges: Floats = 2 * np.sinh(np.linspace(math.asinh(low / 2), math.asinh(high / 2), count + 1))
    return edges


def _sorted_logs(values: Floats) -> Floats:
    return np.log(np.sort(values[values > 0]))


def _passed(logs: Floats, edges: Floats) -> Floats:
    """For each cell, the share of it that lies below a value, summed over the values."""
    rows = np.searchsorted(logs, edges)
    sums = np.concatenate(([0.0], np.cumsum(logs - edges[0])))[rows]
    inside = np.diff(sums) - np.diff(rows) * (edges[:-1] - edges[0])
    passed: Floats = len(logs) - rows[1:] + inside / np.diff(edges)
    return passed
