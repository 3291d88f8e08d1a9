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
from ...data.tally import Tally

TINY = 1e-30  # stands in for a hazard or a survival of 0, whose logarithm is needed


class LogCurve(NamedTuple):
    """A law as its cumulative hazard Λ, from 0 at the first of the `logs` of age and straight between them."""

    logs: Floats
    levels: Floats

    def at(self, logs: Floats) -> Floats:
        return np.interp(logs, self.logs, self.levels)


class Bins(NamedTuple):
    """The failures and the exposure in each cell of log age."""

    edges: Floats
    endings: Floats
    exposure: Floats  # the rows at risk in each cell; one that is there for half of it counts a half

    def log_likelihood(self, curve: LogCurve) -> float:
        hazards = np.diff(curve.at(self.edges))
        return float(self.endings @ np.log(np.maximum(hazards, TINY)) - self.exposure @ hazards)


@dataclass(frozen=True)
class LogSample:
    """The logarithms of the ages at which units leave, finish, and enter if that is late."""

    exits: Tally
    endings: Tally
    entries: Tally

    @classmethod
    def of(cls, sample: Sample) -> Self:
        exits = _logs(sample.tally())
        endings = exits if sample.event is None else _logs(sample.tally(sample.event))
        return cls(exits, endings, _logs(sample.late_entries()))

    def centre_and_spread(self) -> tuple[float, float]:
        """The endings' mean and standard deviation, the latter widened by the censored rows that outlast the mean."""
        centre = self.endings.mean(self.endings.values)
        variance = self.endings.mean(np.square(self.endings.values - centre))
        beyond = [logs.total(np.square(np.maximum(logs.values - centre, 0))) for logs in (self.exits, self.endings)]
        return centre, math.sqrt(variance + max(beyond[0] - beyond[1], 0) / self.exits.size)

    def cells(self, edges: Floats) -> Bins:
        exposure = _passed(self.exits, edges) - _passed(self.entries, edges)
        return Bins(edges, np.diff(self.endings.below(edges, "right")), np.maximum(exposure, 0))


def stretched(low: float, high: float, count: int) -> Floats:
    """The edges of `count` cells, in standard deviations: even near the centre, and wider far out."""
    edges: Floats = 2 * np.sinh(np.linspace(math.asinh(low / 2), math.asinh(high / 2), count + 1))
    return edges


def _logs(tally: Tally) -> Tally:
    first = np.searchsorted(tally.values, 0, "right")
    return Tally(np.log(tally.values[first:]), tally.counts[first:])


def _passed(logs: Tally, edges: Floats) -> Floats:
    """For each cell, the share of it that lies below a value, summed over the values."""
    shifted = Tally(logs.values - edges[0], logs.counts)  # so that narrow cells keep their digits
    return np.diff(shifted.time_on_test(edges - edges[0])) / np.diff(edges)
