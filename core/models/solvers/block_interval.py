"""The interval T that minimises (c_p + c_f H(T))/T, where H(T) is the failures of one unit between two blocks."""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy import optimize

from ...arrays import Floats
from ...caching import cached_property
from ...laws import HazardShape, Law
from .renewal import RANGE, RenewalFunction

NEGLIGIBLE_SAVING = 1e-6
_LAST_RANGE = 2  # by 16 mean lives the failures come steadily, so that no longer interval saves more than that


class BlockProblem(ABC):
    def __init__(self, law: Law, preventive_cost: float, failure_cost: float) -> None:
        self.law, self.preventive_cost, self.failure_cost = law, preventive_cost, failure_cost

    @abstractmethod
    def failures(self, intervals: Floats) -> Floats:
        """H at finite intervals above 0."""

    @property
    @abstractmethod
    def endless_rate(self) -> float:
        """The cost of never replacing a working unit."""

    @abstractmethod
    def _deepest_dip(self) -> float:
        """An interval that is the best unless none is."""

    def _rates(self, intervals: Floats, failures: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return (self.preventive_cost + self.failure_cost * failures) / intervals

    def rates(self, intervals: Floats) -> Floats:
        rates, finite = np.full(len(intervals), self.endless_rate), intervals < math.inf
        rates[finite] = self._rates(intervals[finite], self.failures(intervals[finite]))
        return rates

    def rate(self, interval: float) -> float:
        return float(self.rates(np.array([interval]))[0])

    def best(self) -> float:
        if self.law.hazard_shape in (HazardShape.CONSTANT, HazardShape.FALLING):
            return math.inf
        interval = self._deepest_dip()
        return interval if self.rate(interval) * (1 + NEGLIGIBLE_SAVING) < self.endless_rate else math.inf


class ReplacedAtFailure(BlockProblem):
    @cached_property
    def renewals(self) -> RenewalFunction:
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
    """A repair leaves the age unchanged, so H is the cumulative hazard."""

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
