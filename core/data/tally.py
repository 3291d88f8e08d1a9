"""Values with how often each occurs. Estimators work on these, so a row that stands for a billion costs one row."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..caching import cached_property


@dataclass(frozen=True, eq=False)
class Tally:
    """Distinct `values` in rising order, with the `counts` of each.

    A value's rank is its place, from 0, in the list that repeats each as often as it counts.
    """

    values: Floats
    counts: Floats

    @classmethod
    def of(cls, values: Floats, counts: Floats | None = None) -> Self:
        """Tally these values, each of which counts once or as `counts` says."""
        if counts is not None:
            distinct, places = np.unique(values, return_inverse=True)
            return cls(distinct, np.bincount(places, counts).astype(np.float64))
        ordered = np.sort(values)
        differs = ordered[1:] != ordered[:-1]
        if differs.all():
            return cls(ordered, np.ones(len(ordered)))
        starts = np.flatnonzero(np.append(True, differs))
        return cls(ordered[starts], np.diff(starts, append=len(ordered)).astype(np.float64))

    @cached_property
    def size(self) -> int:
        """The sum of the counts."""
        return int(self.counts.sum())

    @cached_property
    def running(self) -> Floats:
        """The cumulative counts: the number of observations below each distinct value, followed by the total number."""
        return _running(self.counts)

    def total(self, terms: Floats) -> float:
        """The sum of `terms`, one for each distinct value, weighted by the values' counts."""
        return float(np.einsum("i,i", terms, self.counts))

    def mean(self, terms: Floats) -> float:
        """The mean of a term for each value, weighted by the counts."""
        return self.total(terms) / self.size

    def below(self, ages: ArrayLike, side: Literal["left", "right"] = "left") -> Floats:
        """The number of observations below each of `ages`, or at or below each if `side` is "right"."""
        return self.running[np.searchsorted(self.values, ages, side)]

    def time_on_test(self, ages: Floats) -> Floats:
        """The total time on test at each age: the sum of all the values, each capped at that age."""
        rows = np.searchsorted(self.values, ages)
        sums: Floats = _running(self.values * self.counts)[rows]
        sums += (self.size - self.running[rows]) * ages
        return sums

    def sum_of_lowest(self, how_many: int) -> float:
        """The sum of that many of the lowest values."""
        return float(np.interp(how_many, self.running, _running(self.values * self.counts)))

    def ranked(self, ranks: ArrayLike) -> Floats:
        """The values that have these ranks."""
        return self.values[np.searchsorted(self.running, ranks, "right") - 1]

    def quantile(self, share: float) -> float:
        """The quantile that NumPy would give for the repeated values."""
        rank = share * (self.size - 1)
        low, high = self.ranked([np.floor(rank), np.ceil(rank)])
        return float(low + (high - low) * (rank % 1))


def _running(terms: Floats) -> Floats:
    sums = np.zeros(len(terms) + 1)
    np.cumsum(terms, out=sums[1:])
    return sums
