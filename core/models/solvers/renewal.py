"""The renewal function H = F + H∗F: the failures to expect by time t where each failed unit is replaced by a new one.

H is taken as straight between the points of an even grid, which makes the equation a division of power series. Two
grids then cancel the leading error. Each fourfold range of t has its own grids, so short times lose no precision.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import fft

from ...arrays import Floats
from ...laws import Law

RANGE = 4.0
_FEWEST_STEPS, _MOST_STEPS = 256, 4096
_STEPS_PER_SPREAD = 24
_PADDING, _DAMPING = 4, 1e-3  # what wraps around in a transform is damped by 1e-12
_STENCIL = np.arange(6)
_POLYNOMIAL = np.linalg.inv(np.vander(_STENCIL - 2.5, increasing=True))


def lattice_chances(areas: Floats, step: float) -> Floats:
    """A life's chances at 0, step, 2·step, …, with its mean kept. `areas` holds E min(life, x) there, and one more."""
    return -np.diff(np.diff(areas) / step, prepend=1.0)


class RenewalFunction:
    def __init__(self, law: Law) -> None:
        self.law = law
        self._spread = float(np.ptp(law.quantile([0.2, 0.8])))
        self._grids: dict[int, tuple[Floats, Floats]] = {}

    def __call__(self, times: Floats) -> Floats:
        """H at finite times above 0."""
        ranges, values = self.range_of(times), np.empty(len(times))
        for index in np.unique(ranges).astype(int).tolist():
            values[ranges == index] = self.within(index)(times[ranges == index])
        return values

    def range_of(self, times: Floats) -> Floats:
        index: Floats = np.ceil(np.log(times / self._unit) / math.log(RANGE))
        return index

    @property
    def _unit(self) -> float:
        return self.law.mean if self.law.mean < math.inf else 1.0

    def times(self, index: int) -> Floats:
        """Times across a range, close enough together to show every wave of failures."""
        grid = self._grid(index)[0][1:]
        times: Floats = grid[self.range_of(grid) == index]
        return times

    def _grid(self, index: int) -> tuple[Floats, Floats]:
        """Even times from 0 to a little past the end of a range, and H − F there."""
        if index not in self._grids:
            end = 1.05 * self._unit * RANGE**index
            wanted = _STEPS_PER_SPREAD * end / max(self._spread, 1e-9 * end)
            steps = 2 ** math.ceil(math.log2(np.clip(wanted, _FEWEST_STEPS, _MOST_STEPS)))
            times = np.arange(2 * steps + 1) * (end / (2 * steps))
            failed, areas = self.law.cdf(times), self.law.limited_mean(times)
            fine, coarse = (_later_failures(times[::n], failed[::n], areas[::n]) for n in (1, 2))
            self._grids[index] = times[:-1:2], (4 * fine[::2] - coarse) / 3
        return self._grids[index]

    def within(self, index: int) -> Callable[[Floats], Floats]:
        """H as one smooth function over a range and its edges."""
        grid, later = self._grid(index)

        def values(times: Floats) -> Floats:
            place = times / grid[1]
            first = np.clip(place.astype(int) - 2, 0, len(grid) - len(_STENCIL))
            powers = (place - first - 2.5)[:, None] ** _STENCIL
            between = ((powers @ _POLYNOMIAL) * later[first[:, None] + _STENCIL]).sum(axis=1)
            failed = self.law.cdf(times)
            # H is at most F + F² + …, which keeps rounding out of the ages at which hardly anything fails.
            total: Floats = failed + np.clip(between, 0, failed**2 / np.maximum(1 - failed, 1e-300))
            return total

        return values


def _later_failures(times: Floats, failed: Floats, areas: Floats) -> Floats:
    """H − F at all but the last of the even `times`."""
    count, step = len(times) - 1, float(times[1])
    # H is as steep as F near 0, so what a straight line misses of F in each step is added back.
    missed = 1 - np.diff(areas) / step - (failed[:-1] + failed[1:]) / 2
    if failed[1] > 0.9:  # the steps are longer than most lives, and H is no longer like F in the first of them
        missed[:] = 0
    damping = _DAMPING ** (np.arange(count) / count)
    series = lattice_chances(areas, step), failed[:-1], missed, np.diff(failed[:-1], prepend=0)
    life, first, bend, density = fft.rfft(np.array(series) * damping, _PADDING * count)
    later: Floats = fft.irfft((life * first + bend * density) / (1 - life))[:count] / damping
    return later
