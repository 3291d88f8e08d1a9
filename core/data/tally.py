"""Values with how often each occurs. Estimators work on these, so a row that stands for a billion costs one row."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..caching import cached_property


@dataclass(frozen=True, eq=False)
class Tally:
    """`values` rise. A value's rank is its place, from 0, in the list that repeats each as often as it counts."""

    values: Floats
    counts: Floats

    @classmethod
    def of(cls, values: Floats, counts: Floats | None = None) -> Self:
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
        return int(self.counts.sum())

    @cached_property
    def running(self) -> Floats:
        """How many come before each value, and at the end how many there are."""
        return _running(self.counts)

    def total(self, terms: Floats) -> float:
        """The sum of a term for each value, each as often as its value occurs."""
        return float(np.einsum("i,i", terms, self.counts))

    def mean(self, terms: Floats) -> float:
        return self.total(terms) / self.size

    def below(self, ages: ArrayLike, side: Literal["left", "right"] = "left") -> Floats:
        """How many lie below each age. On the right side those at the age count too."""
        return self.running[np.searchsorted(self.values, ages, side)]

    def time_on_test(self, ages: Floats) -> Floats:
        """For each age, the sum of all the values when none may exceed it."""
        rows = np.searchsorted(self.values, ages)
        sums: Floats = _running(self.values * self.counts)[rows]
        sums += (self.size - self.running[rows]) * ages
        return sums

    def sum_of_lowest(self, how_many: int) -> float:
        return float(np.interp(how_many, self.running, _running(self.values * self.counts)))

    def ranked(self, ranks: ArrayLike) -> Floats:
        return self.values[np.searchsorted(self.running, ranks, "right") - 1]

    def quantile(self, share: float) -> float:
        """As NumPy's, on the repeated values."""
        rank = share * (self.size - 1)
        low, high = self.ranked([np.floor(rank), np.ceil(rank)])
        return float(low + (high - low) * (rank % 1))


def _running(terms: Floats) -> Floats:
    sums = np.zeros(len(terms) + 1)
    np.cumsum(terms, out=sums[1:])
    return sums
