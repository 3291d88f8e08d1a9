"""How many replacements units and their successors need, from their present ages: a delayed renewal process.

A new unit's cycle is laid on an even lattice that has the replacement age among its points, so that planned
replacements keep their exact times. The chance of k cycles within a time is then a k-fold convolution. A unit in
service adds its own first cycle in front, and the fleet's total is a product of the units' transforms.

Each policy has a function that gives its demand for spares, from now up to each of some rising times.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from ...arrays import Flags, Floats, Integers
from ...errors import InputError
from ...laws import Law, SurvivalTable
from .block_interval import lattice_chances

COVER = 0.95
MOST_REPLACEMENTS = 1000  # of one unit
_LATTICE, _FIRST_CYCLE_STEPS, _AGE_CLASSES = 4096, 1200, 200
_NEGLIGIBLE = 1e-12
_SAME_TIME = 1 + 1e-12  # 0.1 + 0.2 reaches 0.3
_NEARLY_NORMAL = 900  # the variance from which a sum of many units' counts needs no transform

Life = Law | SurvivalTable
_MOST_FAILURES = 1e11  # past this a Poisson quantile cannot be found


class Counts(NamedTuple):
    """The distributions of replacement counts for groups of independent units.

    Row i of `chances` holds the probabilities of 0, 1, 2, … replacements for each of the `copies[i]` units in group i.
    """

    chances: Floats
    copies: Floats


@dataclass(frozen=True)
class Demand:
    """A fleet's demand for spares up to some time: expected failures, planned replacements, and the stock for both."""

    failures: float
    planned: float
    stock: int  # covers both together 19 times in 20


class Replacements:
    """The renewal process, up to `horizon`, of units replaced at failure or at the age `limit` (possibly infinite)."""

    def __init__(self, life: Life, limit: float, horizon: float) -> None:
        self.life, self.limit = life, limit
        if horizon > MOST_REPLACEMENTS * life.limited_mean(min(limit, horizon)):
            raise too_long()
        span = min(limit, horizon)
        self._step = span / math.ceil(_LATTICE * span / horizon)
        points = np.arange(math.ceil(horizon / self._step) + 2) * self._step
        self._at_least = _at_least(lattice_chances(life.limited_mean(np.minimum(points, limit)), self._step))
        self._planned = np.zeros(len(self._at_least))
        if limit <= horizon * _SAME_TIME:
            # Each cycle that began a whole limit ago, and did not fail, has ended as planned.
            begun, shift = self._at_least.sum(axis=1), round(limit / self._step)
            self._planned[shift:] = self._survival(np.zeros(1), np.array([limit]))[0, 0] * begun[:-shift]

    def _survival(self, ages: Floats, waits: Floats) -> Floats:
        """The probability that a unit of each age (rows) survives each of `waits` (columns) without a failure.

        Only failures before the replacement age count: one at that very age is prevented.
        """
        reached = np.minimum((ages[:, None] + waits) * _SAME_TIME, np.nextafter(self.limit, 0))
        start = np.where(ages > 0, _wear(self.life, ages), 0)[:, None]
        with np.errstate(invalid="ignore"):
            survival = np.nan_to_num(np.exp(start - _wear(self.life, reached)))  # one older than any life fails at once
        return np.where(ages[:, None] >= self.limit, 1, np.minimum(survival, 1))

    def within(self, ends: Floats, ages: Floats, copies: Floats) -> list[tuple[Counts, float]]:
        """At each of the rising `ends`: the distributions of replacements so far, and the fleet's mean number planned.

        The fleet starts with `copies` units at each of `ages`.
        """
        ages, copies = self._classes(ends, ages, copies)
        waits = np.union1d(np.linspace(0, ends[-1], _FIRST_CYCLE_STEPS + 1)[1:], ends)
        survival = self._survival(ages, waits)
        failing, middles = -np.diff(survival, prepend=1), waits - np.diff(waits, prepend=0) / 2
        due_in, found = np.maximum(self.limit - ages, 0), []
        for end in ends:
            cells = int(np.searchsorted(waits, end, "right"))
            renewed = np.where(self._due_by(end, ages), survival[:, cells - 1], 0)
            after_failure, after_plan = self._row(end - middles[:cells]), self._row(end - np.minimum(due_in, end))
            at_least = failing[:, :cells] @ self._at_least[after_failure]
            at_least += renewed[:, None] * self._at_least[after_plan]
            planned = failing[:, :cells] @ self._planned[after_failure] + renewed * (1 + self._planned[after_plan])
            found.append((Counts(-np.diff(at_least, prepend=1, append=0), copies), float(copies @ planned)))
        return found

    def _due_by(self, end: float, ages: Floats) -> Flags:
        due: Flags = (ages + end) * _SAME_TIME >= self.limit
        return due

    def _row(self, time_left: Floats) -> Integers:
        return (time_left / self._step + 1e-7).astype(np.intp)

    def _classes(self, ends: Floats, ages: Floats, copies: Floats) -> tuple[Floats, Floats]:
        """Pool the `copies` units at each of `ages` into a few classes, and return each one's mean age and size.

        Units are pooled only if their planned replacements fall in the same periods, which finish at `ends`.
        """
        distinct, codes = np.unique(ages, return_inverse=True)
        ages, copies = distinct, np.bincount(codes, copies).astype(float)
        if len(ages) <= 2 * _AGE_CLASSES:
            return ages, copies
        # Classes are narrow both in their share of the units and in age, since the few oldest fail the most.
        key = np.floor(_AGE_CLASSES * np.cumsum(copies) / copies.sum()) + np.floor(_AGE_CLASSES * ages / ages[-1])
        for end in (0.0, *ends):
            key += np.floor((np.minimum(ages, self.limit) + end) * _SAME_TIME / self.limit)
        codes = np.unique(key, return_inverse=True)[1]
        pooled = np.bincount(codes, copies).astype(float)
        return np.bincount(codes, copies * ages) / pooled, pooled


def too_long() -> InputError:
    return InputError(
        f"In that time a unit could be replaced over {MOST_REPLACEMENTS:,} times. Forecast a shorter time.", "forecast"
    )


def _wear(life: Life, ages: Floats) -> Floats:
    if isinstance(life, Law):
        return life.cumulative_hazard(ages)
    with np.errstate(divide="ignore"):
        return -np.log(life.survival_at(ages))


def _at_least(cycle: Floats) -> Floats:
    """The probability that at least k renewal cycles have ended, with a row for each lattice time and a column for k.

    `cycle` is the distribution of one cycle's length on the lattice.
    """
    size = fft.next_fast_len(2 * len(cycle), real=True)
    transform, chances, columns = fft.rfft(cycle, size), cycle, [np.ones(len(cycle))]
    while chances.sum() > _NEGLIGIBLE:
        if len(columns) > 2 * MOST_REPLACEMENTS:
            raise too_long()
        columns.append(np.clip(np.cumsum(chances), 0, 1))
        chances = fft.irfft(fft.rfft(chances, size) * transform, size)[: len(cycle)]
    return np.column_stack(columns)


def mean_of(parts: list[Counts]) -> float:
    return float(sum(part.copies @ part.chances @ np.arange(part.chances.shape[1]) for part in parts))


def covering(parts: list[Counts]) -> int:
    """The stock that covers total demand with 95% probability: that quantile of the sum of the counts in `parts`."""
    mean, variance, skew = mean_of(parts), 0.0, 0.0
    for chances, copies in parts:
        numbers = np.arange(chances.shape[1])
        offsets = numbers - (chances @ numbers)[:, None]
        variance += copies @ (chances * offsets**2).sum(axis=1)
        skew += copies @ (chances * offsets**3).sum(axis=1)
    if variance > _NEARLY_NORMAL and sum(part.copies.sum() for part in parts) > _AGE_CLASSES:
        score = special.ndtri(COVER)  # with Cornish and Fisher's correction, and half a unit for whole numbers
        return math.ceil(mean + score * math.sqrt(variance) + (score**2 - 1) * skew / (6 * variance) - 0.5)
    # The transform gives the sum's remainder on division by `size`, which is wide enough to hold all likely sums.
    size = 2 * (math.ceil(8 * math.sqrt(max(variance, 0))) + max(part.chances.shape[1] for part in parts) + 4)
    transforms = [np.prod(fft.rfft(chances, size) ** copies[:, None], axis=0) for chances, copies in parts]
    lowest = max(round(mean) - size // 2, 0)
    chances = np.roll(fft.irfft(np.prod(transforms, axis=0), size), -(lowest % size))
    return lowest + int(np.argmax(np.cumsum(chances) >= COVER - 1e-9))


def by_age(life: Life, limit: float, ends: Floats, ages: Floats, copies: Floats) -> list[Demand]:
    """The demand for spares up to each of `ends` under age replacement at `limit`.

    The fleet has `copies` units at each of `ages`. A unit that is already past the limit is replaced now.
    """
    return [
        Demand(max(mean_of([counts]) - planned, 0.0), planned, covering([counts]))
        for counts, planned in Replacements(life, limit, ends[-1]).within(ends, ages, copies)
    ]


def to_first_block(interval: float, ages: Floats) -> float:
    """The time until the first block replacement, which comes when the oldest unit is one interval old.

    Where blocks are already in use, that unit dates from the last one.
    """
    return max(interval - float(ages.max()), 0.0)


def by_blocks(law: Law, interval: float, ends: Floats, ages: Floats, copies: Floats) -> list[Demand]:
    """The demand for spares up to each of `ends`, if all units are replaced every `interval` and each at failure.

    The fleet has `copies` units at each of `ages`. The first block comes when the oldest is one interval old.
    """
    if interval == math.inf:
        return by_age(law, interval, ends, ages, copies)
    blocks, firsts, rests = _stretches(ends, interval, ages)
    span, size = min(interval, ends[-1]), copies.sum()
    failing = Replacements(law, math.inf, span)

    def failures_within(times: Floats, ages: Floats, copies: Floats) -> dict[float, Counts]:
        times = np.unique(times)
        return {time: counts for time, (counts, _) in zip(times, failing.within(times, ages, copies), strict=True)}

    present = failures_within(firsts, ages, copies) if firsts[0] else {}
    new = failures_within(np.append(rests[rests > 0], span), np.zeros(1), np.array([size]))
    found = []
    for done, first, rest in zip(blocks.tolist(), firsts, rests, strict=True):
        parts = [Counts(new[span].chances, np.array([size * max(done - 1, 0)]))]
        if first:
            parts.append(present[first])
        if rest:
            parts.append(new[rest])
        found.append(Demand(mean_of(parts), float(done * size), covering(parts) + round(done * size)))
    return found


def by_blocks_with_repairs(law: Law, interval: float, ends: Floats, ages: Floats, copies: Floats) -> list[Demand]:
    """The demand up to each of `ends` under block replacement every `interval`, with minimal repair.

    The fleet has `copies` units at each of `ages`. A failed unit keeps its age, so the number of failures is Poisson.
    """
    size, wear, found = copies.sum(), law.cumulative_hazard, []
    for done, first, rest in zip(*_stretches(ends, interval, ages), strict=True):
        with np.errstate(invalid="ignore", over="ignore"):
            failures = float(copies @ (wear(ages + first) - wear(ages)) + size * wear(rest))
        if done > 1:
            failures += float(size * (done - 1) * wear(interval))
        if not failures < _MOST_FAILURES:
            raise too_long()
        covered = math.ceil(special.pdtrik(COVER, failures)) if failures > -math.log(COVER) else 0
        found.append(Demand(failures, float(done * size), covered + round(done * size)))
    return found


def _stretches(ends: Floats, interval: float, ages: Floats) -> tuple[Floats, Floats, Floats]:
    """For each of `ends`: the number of block replacements so far, the time before the first, and that since the last.

    A block replacement exactly at an end is counted.
    """
    if interval == math.inf:
        return np.zeros(len(ends)), ends, np.zeros(len(ends))
    if ends[-1] > MOST_REPLACEMENTS * interval:
        raise too_long()
    first = to_first_block(interval, ages)
    blocks = np.maximum(np.floor((ends - first) / interval + 1e-9) + 1, 0)
    rests = np.clip(ends - first - (blocks - 1) * interval, 0, np.minimum(interval, ends))
    return blocks, np.minimum(ends, first), np.where(blocks > 0, rests, 0)
