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


def by_age(life: Life, limit: float, ends: Floats, ages: Floats, copies: Floats) -> list[Demand]:
    """A unit that is already past the limit is replaced now."""
    return [
        Demand(max(mean_of([counts]) - planned, 0.0), planned, covering([counts]))
        for counts, planned in Replacements(life, limit, ends[-1]).within(ends, ages, copies)
    ]


def by_blocks(law: Law, interval: float, ends: Floats, ages: Floats, copies: Floats) -> list[Demand]:
    """The first block is one interval from now. The stretches between blocks are independent of one another."""
    if interval == math.inf:
        return by_age(law, interval, ends, ages, copies)
    blocks, rests = _blocks_by(ends, interval)
    span, size = min(interval, ends[-1]), copies.sum()
    failing, times = Replacements(law, math.inf, span), np.union1d(rests[rests > 0], [span])
    present, new = (
        {time: counts for time, (counts, _) in zip(times, failing.within(times, *units), strict=True)}
        for units in ((ages, copies), (np.zeros(1), np.array([size])))
    )
    found = []
    for done, rest in zip(blocks.tolist(), rests.tolist(), strict=True):
        parts = [present[span if done else rest]]
        if done > 1:
            parts.append(Counts(new[span].chances, new[span].copies * (done - 1)))
        if done and rest:
            parts.append(new[rest])
        found.append(Demand(mean_of(parts), done * size, covering(parts) + round(done * size)))
    return found


def by_blocks_with_repairs(law: Law, interval: float, ends: Floats, ages: Floats, copies: Floats) -> list[Demand]:
    """As `by_blocks`, but a failed unit keeps its age, so that failures are a Poisson count."""
    size, found = copies.sum(), []
    for done, rest in zip(*_blocks_by(ends, interval), strict=True):
        first = interval if done else rest
        failures = float(copies @ (law.cumulative_hazard(ages + first) - law.cumulative_hazard(ages)))
        if done:
            failures += float(size * ((done - 1) * law.cumulative_hazard(interval) + law.cumulative_hazard(rest)))
        if not failures < 1e15:
            raise too_long()
        covered = math.ceil(special.pdtrik(COVER, failures)) if failures > -math.log(COVER) else 0
        found.append(Demand(failures, float(done * size), covered + round(done * size)))
    return found


def _blocks_by(ends: Floats, interval: float) -> tuple[Floats, Floats]:
    """How many blocks have been done by each time, one at that very time included, and how long ago the last was."""
    if interval == math.inf:
        return np.zeros(len(ends)), ends
    if ends[-1] > MOST_REPLACEMENTS * interval:
        raise too_long()
    blocks = np.floor(ends / interval + 1e-9)
    return blocks, np.clip(ends - blocks * interval, 0, interval)
