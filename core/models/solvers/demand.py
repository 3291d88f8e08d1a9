"""The demand for spares under each policy, from now up to each of some rising times."""

import math

import numpy as np
from scipy import special

from ...arrays import Floats
from ...laws import Law
from .replacement_counts import (
    COVER,
    MOST_REPLACEMENTS,
    Counts,
    Demand,
    Life,
    Replacements,
    covering,
    mean_of,
    too_long,
)

_MOST_FAILURES = 1e11  # past this a Poisson quantile cannot be found


def by_age(life: Life, limit: float, ends: Floats, ages: Floats, copies: Floats) -> list[Demand]:
    """A unit that is already past the limit is replaced now."""
    return [
        Demand(max(mean_of([counts]) - planned, 0.0), planned, covering([counts]))
        for counts, planned in Replacements(life, limit, ends[-1]).within(ends, ages, copies)
    ]


def to_first_block(interval: float, ages: Floats) -> float:
    """No unit may outlive the interval. Where blocks are already in use, the oldest unit dates from the last one."""
    return max(interval - float(ages.max()), 0.0)


def by_blocks(law: Law, interval: float, ends: Floats, ages: Floats, copies: Floats) -> list[Demand]:
    """The stretches between blocks are independent of one another."""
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
    """As `by_blocks`, but a failed unit keeps its age, so that failures are a Poisson count."""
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
    """By each time: the blocks done, one at that very time included; the time before the first; that since the last."""
    if interval == math.inf:
        return np.zeros(len(ends)), ends, np.zeros(len(ends))
    if ends[-1] > MOST_REPLACEMENTS * interval:
        raise too_long()
    first = to_first_block(interval, ages)
    blocks = np.maximum(np.floor((ends - first) / interval + 1e-9) + 1, 0)
    rests = np.clip(ends - first - (blocks - 1) * interval, 0, np.minimum(interval, ends))
    return blocks, np.minimum(ends, first), np.where(blocks > 0, rests, 0)
