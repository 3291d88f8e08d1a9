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
    """A cumulative hazard that is piecewise linear in log age: `levels`, starting from 0, at the log ages `logs`."""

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
    """A sample as tallies of log age: all exits from observation, the uncensored ones (`endings`), and late entries."""

    exits: Tally
    endings: Tally
    entries: Tally

    @classmethod
    def of(cls, sample: Sample) -> Self:
        exits = _logs(sample.tally())
        endings = exits if sample.event is None else _logs(sample.tally(sample.event))
        return cls(exits, endings, _logs(sample.late_entries()))

    def centre_and_spread(self) -> tuple[float, float]:
        """The mean and standard deviation of the uncensored log ages.

        The deviation is widened by the censored rows that outlast the mean.
        """
        centre = self.endings.mean(self.endings.values)
        variance = self.endings.mean(np.square(self.endings.values - centre))
        beyond = [logs.total(np.square(np.maximum(logs.values - centre, 0))) for logs in (self.exits, self.endings)]
        return centre, math.sqrt(variance + max(beyond[0] - beyond[1], 0) / self.exits.size)

    def cells(self, edges: Floats) -> Bins:
        exposure = _passed(self.exits, edges) - _passed(self.entries, edges)
        return Bins(edges, np.diff(self.endings.below(edges, "right")), np.maximum(exposure, 0))


def stretched(low: float, high: float, count: int) -> Floats:
    """The edges of `count` cells from `low` to `high` standard deviations: even near 0, and wider in the tails."""
    edges: Floats = 2 * np.sinh(np.linspace(math.asinh(low / 2), math.asinh(high / 2), count + 1))
    return edges


def _logs(tally: Tally) -> Tally:
    first = np.searchsorted(tally.values, 0, "right")
    return Tally(np.log(tally.values[first:]), tally.counts[first:])


def _passed(logs: Tally, edges: Floats) -> Floats:
    """The exposure in each cell between `edges`: the share of the cell that lies below a value, summed over `logs`."""
    shifted = Tally(logs.values - edges[0], logs.counts)  # so that narrow cells keep their digits
    return np.diff(shifted.time_on_test(edges - edges[0])) / np.diff(edges)
