"""The optimal interval of block replacement, and the renewal function that it needs.

The interval T minimises (c_p + c_f·H(T))/T, where H(T) is the expected number of failures of one unit between two
blocks. Where each failed unit is replaced by a new one, H is the renewal function, which solves H = F + H∗F. Under
minimal repair it is the cumulative hazard.

The renewal function is taken as straight between the points of an even grid, which makes its equation a division of
power series, done by FFT. Richardson extrapolation from two grids then cancels the leading error. Each fourfold range
of time has its own grids, so short times lose no precision.

Source of the policy: Barlow and Proschan, Annals of Mathematical Statistics 35 (1964), 577–589.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import fft, optimize

from ...arrays import Floats
from ...caching import cached_property
from ...laws import HazardShape, Law

NEGLIGIBLE_SAVING = 1e-6
_LAST_RANGE = 2  # by 16 mean lives the failures come steadily, so that no longer interval saves more than that
RANGE = 4.0
_FEWEST_STEPS, _MOST_STEPS = 256, 4096
_STEPS_PER_SPREAD = 24
_PADDING, _DAMPING = 4, 1e-3  # what wraps around in a transform is damped by 1e-12
_STENCIL = np.arange(6)
_POLYNOMIAL = np.linalg.inv(np.vander(_STENCIL - 2.5, increasing=True))


class BlockProblem(ABC):
    """The cost per unit of time of block replacement as a function of the interval. Subclasses supply H."""

    def __init__(self, law: Law, preventive_cost: float, failure_cost: float) -> None:
        self.law = law
        self.preventive_cost = preventive_cost
        self.failure_cost = failure_cost

    @abstractmethod
    def failures(self, intervals: Floats) -> Floats:
        """H(T), the expected number of failures between two blocks, for finite intervals above 0."""

    @property
    @abstractmethod
    def endless_rate(self) -> float:
        """The cost per unit of time of never replacing a working unit."""

    @abstractmethod
    def _deepest_dip(self) -> float:
        """The interval at the lowest local minimum of the cost, which `best` compares with never replacing."""

    def _rates(self, intervals: Floats, failures: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return (self.preventive_cost + self.failure_cost * failures) / intervals

    def rates(self, intervals: Floats) -> Floats:
        """The cost per unit of time at each interval. An infinite one means never replacing a working unit."""
        rates = np.full(len(intervals), self.endless_rate)
        finite = intervals < math.inf
        rates[finite] = self._rates(intervals[finite], self.failures(intervals[finite]))
        return rates

    def rate(self, interval: float) -> float:
        return float(self.rates(np.array([interval]))[0])

    def best(self) -> float:
        """The interval with the least cost, or infinity if none saves over a millionth against never replacing."""
        if self.law.hazard_shape in (HazardShape.CONSTANT, HazardShape.FALLING):
            return math.inf
        interval = self._deepest_dip()
        return interval if self.rate(interval) * (1 + NEGLIGIBLE_SAVING) < self.endless_rate else math.inf


class ReplacedAtFailure(BlockProblem):
    """Block replacement in which a failed unit is replaced by a new one, so that H is the renewal function."""

    @cached_property
    def renewals(self) -> "RenewalFunction":
        return RenewalFunction(self.law)

    def failures(self, intervals: Floats) -> Floats:
        return self.renewals(intervals)

    @property
    def endless_rate(self) -> float:
        return self.failure_cost / self.law.mean

    def _deepest_dip(self) -> float:
        # H(T) ≥ T/m − 1, so a block saves one failure at most.
        if self.preventive_cost >= self.failure_cost:
            return math.inf
        # At any shorter interval the blocks alone cost more than running to failure.
        first_range = math.ceil(math.log(self.preventive_cost / self.failure_cost, RANGE))
        times = np.concatenate([self.renewals.times(index) for index in range(first_range, _LAST_RANGE + 1)])
        row = 1 + int(np.argmin(self.rates(times[1:-1])))
        low, high = times[row - 1], times[row + 1]
        failures = self.renewals.within(int(self.renewals.range_of(high)))

        def rate(share: float) -> float:
            interval = np.array([low + share * (high - low)])
            return float(self._rates(interval, failures(interval))[0])

        share = optimize.minimize_scalar(rate, bounds=(0, 1), options={"xatol": 1e-6}).x
        return float(low + share * (high - low))


class RepairedAtFailure(BlockProblem):
    """Block replacement under minimal repair: a repair leaves the age unchanged, so H is the cumulative hazard."""

    def failures(self, intervals: Floats) -> Floats:
        return self.law.cumulative_hazard(intervals)

    @property
    def endless_rate(self) -> float:
        return self.failure_cost * self.law.hazard_ends[1]

    def _deepest_dip(self) -> float:
        ratio = self.preventive_cost / self.failure_cost

        def trend(ages: Floats | float) -> Floats:
            return ages * self.law.hazard(ages) - self.law.cumulative_hazard(ages) - ratio

        # These hazards have one hump at most, so the cost has one dip at most: where it first stops falling.
        levels = np.geomspace(1e-8 * min(ratio, 1), 1e9 * max(ratio, 1), 200)
        ages = np.clip(self.law.age_at(levels), 1e-200, 1e200)
        rising = trend(ages) > 0
        row = int(np.argmax(rising))
        if row == 0:
            return float(ages[0] if rising[0] else ages[-1])
        return float(optimize.brentq(lambda age: float(trend(age)), ages[row - 1], ages[row], xtol=1e-300, rtol=1e-14))


def lattice_chances(areas: Floats, step: float) -> Floats:
    """Discretise a lifetime: its probabilities on the points 0, step, 2·step, …, chosen to keep its mean.

    `areas` holds E min(life, x) at those points and at one more.
    """
    return -np.diff(np.diff(areas) / step, prepend=1.0)


class RenewalFunction:
    """The renewal function H(t) of a distribution: the expected failures by t, if each is replaced by a new unit."""

    def __init__(self, law: Law) -> None:
        self.law = law
        self._spread = float(np.ptp(law.quantile([0.2, 0.8])))
        self._grids: dict[int, tuple[Floats, Floats]] = {}

    def __call__(self, times: Floats) -> Floats:
        """The expected number of failures by each of the `times`, which are finite and above 0."""
        ranges, values = self.range_of(times), np.empty(len(times))
        for index in np.unique(ranges).astype(int).tolist():
            values[ranges == index] = self.within(index)(times[ranges == index])
        return values

    def range_of(self, times: Floats) -> Floats:
        """The index of the fourfold range that holds each time. Range k ends at 4^k mean lives."""
        index: Floats = np.ceil(np.log(times / self._unit) / math.log(RANGE))
        return index

    @property
    def _unit(self) -> float:
        return self.law.mean if self.law.mean < math.inf else 1.0

    def times(self, index: int) -> Floats:
        """The grid's times within the range `index`. They are close enough to show every wave of failures."""
        grid = self._grid(index)[0][1:]
        times: Floats = grid[self.range_of(grid) == index]
        return times

    def _grid(self, index: int) -> tuple[Floats, Floats]:
        """Evenly spaced times from 0 to just past the range `index`, and H − F at each.

        H − F is the expected number of failures by that time, not counting the first failure.
        """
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
        """A smooth function that interpolates the renewal function over the range `index` and a little beyond."""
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
    """The expected number of failures after the first, H − F, at all but the last of the evenly spaced `times`.

    `failed` is the distribution function F at those times, and `areas` is E min(life, time).
    """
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
