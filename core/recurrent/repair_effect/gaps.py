"""A history as the fits of a repair's effect read it: each unit's life from new, cut at its jobs."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...caching import cached_property

NO_JOB = -1  # in place of a kind, where a gap ends because the records do


@dataclass(frozen=True, eq=False)
class Gaps:
    """The times between jobs, unit after unit and in the order of age. A unit's first gap starts when it is new.

    Attributes
    ----------
    unit : array of int
        Whose gap it is.
    end : array of float
        The unit's age at the end of the gap.
    failed : array of bool
        Whether a failure ends it. A planned job and the end of the records leave it right-censored.
    kind : array of int
        The job that ends it, as a place in `kinds`, or `NO_JOB`.
    kinds : tuple of str
        The names of the kinds of job. Each has an effect of its own.
    """

    unit: Integers
    end: Floats
    failed: Flags
    kind: Integers
    kinds: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.end)

    @cached_property
    def is_first(self) -> Flags:
        """Whether each gap is its unit's first."""
        is_first: Flags = np.diff(self.unit, prepend=-1) != 0
        return is_first

    @cached_property
    def is_last(self) -> Flags:
        """Whether each gap is its unit's last."""
        return np.append(self.is_first[1:], True)

    @cached_property
    def start(self) -> Floats:
        """The unit's age at the start of each gap."""
        return np.where(self.is_first, 0.0, np.roll(self.end, 1))

    @cached_property
    def length(self) -> Floats:
        return self.end - self.start

    @cached_property
    def failures(self) -> int:
        return int(self.failed.sum())

    @property
    def repeated_failures(self) -> int:
        """The number of failures that follow a job, and so can show what it did."""
        return int((self.failed & ~self.is_first).sum())

    @property
    def unit_count(self) -> int:
        return int(self.is_first.sum())

    @property
    def mean_time_to_failure(self) -> float:
        """The time watched for each failure, which is the scale of the exponential fit."""
        return float(self.length.sum() / self.failures)

    @cached_property
    def followed_jobs(self) -> Integers:
        """For each kind, the number of jobs after which the unit was still watched."""
        return np.bincount(self.kind[~self.is_last], minlength=len(self.kinds))

    def take(self, rows: Integers | Flags | slice) -> "Gaps":
        """Some of the gaps. Of any unit, `rows` must keep the earliest ones."""
        return Gaps(self.unit[rows], self.end[rows], self.failed[rows], self.kind[rows], self.kinds)

    def thinned(self, most: int) -> "Gaps":
        """At most `most` gaps, from whole units that are drawn at random, and alike on every call."""
        if len(self) <= most:
            return self
        place = np.cumsum(self.is_first) - 1
        turn = np.random.default_rng(0).permutation(self.unit_count)
        rows = np.argsort(turn[place], kind="stable")[:most]
        return self.take(np.sort(rows))
