"""The log-likelihood of a law on a sample with censoring, truncation and counts.

Each row adds one term, times its count:

    a failure at t                             log λ(t) − Λ(t)
    right-censored (still running) at t        −Λ(t)
    interval-censored, a failure in (l, u]     log(S(l) − S(u))

A row that is left-truncated (entered late) at e also adds Λ(e).

Source: Meeker and Escobar, Statistical Methods for Reliability Data (1998).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from ..arrays import Floats
from ..data.sample import Sample
from ..data.tally import Tally
from .law import Law

_BINS = 1500
_NARROW = 1e-6  # of its upper end: across such an interval, a difference of Λ is mostly rounding


@dataclass(frozen=True)
class _Intervals:
    """The distinct intervals within which failures are known to lie, and how many lie in each."""

    lower: Floats
    upper: Floats
    counts: Floats

    @classmethod
    def of(cls, sample: Sample) -> Self:
        if sample.upper is None:
            return cls(np.empty(0), np.empty(0), np.empty(0))
        rows = sample.in_interval
        pairs, places = np.unique(sample.values[rows] + 1j * sample.upper[rows], return_inverse=True)
        return cls(pairs.real.copy(), pairs.imag.copy(), np.bincount(places, sample.weights[rows]).astype(float))

    def binned(self) -> "_Intervals":
        """Fewer intervals that stand for these: those with like upper ends and like relative widths are merged."""
        if len(self.counts) <= _BINS:
            return self
        rank = (np.argsort(np.argsort(self.upper)) + 0.5) / len(self.upper)
        key = np.round(8 * special.logit(rank)) + 1j * np.ceil(12 * self.lower / self.upper)
        places = np.unique(key, return_inverse=True)[1]
        counts, lower, upper = (np.bincount(places, self.counts * term) for term in (1, self.lower, self.upper))
        return _Intervals(lower / counts, upper / counts, counts.astype(float))

    def log(self, law: Law) -> float:
        """The sum of log(S(lower) − S(upper)) over the failures."""
        if not len(self.counts):
            return 0.0
        start, width = law.cumulative_hazard(self.lower), self.upper - self.lower
        rise, narrow = law.cumulative_hazard(self.upper) - start, width < _NARROW * self.upper
        if narrow.any():
            rise = np.where(narrow, width * law.hazard(self.lower + width / 2), rise)
        return float(self.counts @ (np.log(-np.expm1(-rise)) - start))


@dataclass(frozen=True)
class Likelihood:
    """A sample sorted into its kinds of row, so that the log-likelihood of many laws is quick to compute."""

    exact: Tally
    censored: Tally
    entered: Tally
    intervals: _Intervals
    failures: int

    @classmethod
    def of(cls, sample: Sample) -> Self:
        exact, censored = sample.tally(sample.finished & ~sample.in_interval), sample.tally(~sample.finished)
        return cls(exact, censored, sample.late_entries(), _Intervals.of(sample), sample.uncensored)

    @np.errstate(all="ignore")
    def log(self, law: Law) -> float:
        """The log-likelihood of `law`."""
        ended = _total(law.log_density, self.exact) + self.intervals.log(law)
        return ended - _total(law.cumulative_hazard, self.censored) + self.before_entry(law)

    def before_entry(self, law: Law) -> float:
        """The log-likelihood's left-truncation term: the cumulative hazard, summed over the ages of late entry."""
        return _total(law.cumulative_hazard, self.entered)

    def binned(self) -> "Likelihood":
        """An approximation with close values merged, quick on any number of rows. A small sample is left as it is."""
        tallies = self.exact, self.censored, self.entered
        if max(len(part.counts) for part in (*tallies, self.intervals)) <= _BINS:
            return self
        exact, censored, entered = map(_binned, tallies)
        return Likelihood(exact, censored, entered, self.intervals.binned(), self.failures)


def _total(function: Callable[[Floats], Floats], tally: Tally) -> float:
    return tally.total(function(tally.values)) if tally.size else 0.0


def _binned(tally: Tally) -> Tally:
    if len(tally.values) <= _BINS:
        return tally
    # Bins narrow towards both ends, where single values weigh most.
    starts = np.union1d((special.expit(np.linspace(-16, 16, _BINS)) * len(tally.values)).astype(int), [0])
    counts = np.add.reduceat(tally.counts, starts)
    return Tally(np.add.reduceat(tally.values * tally.counts, starts) / counts, counts)
