"""Many bootstrap copies of a TTT plot at once, as rows of a matrix.

Each copy gives the rows of the sample random weights (the Bayesian bootstrap). The share that ends at each age is
then an independent beta variable, also with censoring and late entry, so the work grows with the number of ages and
not with the number of rows.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from ..arrays import Integers
from ..laws import Sample, SurvivalTable
from ..ttt import Kind, Spot

_MOST_AGES = 1500
_BLOCK = 40_000  # numbers in one matrix: few enough to stay in the processor's cache


def resampled_plots(sample: Sample, kind: Kind, near: float, count: int, random: np.random.Generator) -> Iterator[Spot]:
    """Blocks of plots, `count` in all, that share one row of limits. A long table is thinned, least around `near`."""
    table = sample.table
    rows = _kept_rows(table, near)
    ages, survival = table.ages[rows], table.survival[rows]
    before = np.insert(survival[:-1], 0, 1.0)
    drop = before - survival
    ended = np.diff(np.searchsorted(np.sort(sample.values[sample.finished]), ages, "right"), prepend=0)
    divisor = np.where(drop > 0, drop, 1.0)
    outlasted = np.where(drop > 0, ended * survival / divisor, 1.0)
    mean_ending = np.diff(table.partial_area[rows], prepend=0.0) / divisor
    if kind is Kind.AGE:
        limits = ages
        # Of the endings that thinning merged into a step, only those at the age itself are prevented.
        prevented = (np.insert(table.survival[:-1], 0, 1.0)[rows] - survival) / divisor
    else:
        limits, prevented = np.where(survival == 0, math.inf, ages), np.zeros(len(ages))

    block = max(1, _BLOCK // len(ages))
    for start in range(0, count, block):
        shape = (min(block, count - start), len(ages))
        ending, lasting = random.standard_gamma(ended, shape), random.standard_gamma(outlasted, shape)
        q = np.cumprod(lasting / (lasting + ending), axis=1)
        drops = -np.diff(q, axis=1, prepend=1.0)
        area = np.cumsum(drops * mean_ending, axis=1)
        if kind is not Kind.QUOTED:
            area += q * ages
        if kind is Kind.AGE:
            q = np.minimum(q + prevented * drops, 1.0)
            if table.complete:
                q, area = np.pad(q, ((0, 0), (0, 1))), np.hstack((area, area[:, -1:]))
        yield Spot(limits if len(limits) == q.shape[1] else np.append(limits, math.inf), 1 - q, q, area)


def _kept_rows(table: SurvivalTable, near: float) -> Integers:
    """Closest together at both ends and around the optimum, and with every large step kept apart from the rest."""
    count = len(table.ages)
    if count <= _MOST_AGES:
        return np.arange(count)
    spread = special.expit(np.linspace(-1, 1, _MOST_AGES // 3) * math.log(count)) * count
    offsets = np.linspace(-1, 1, _MOST_AGES // 2) ** 3 * count / 4
    steps = np.flatnonzero(-np.diff(table.survival) > 0.005)
    rows = np.concatenate(
        (spread, np.searchsorted(table.ages, near) + offsets, steps, steps + 1, [0, count - 2, count])
    )
    return np.unique(np.clip(rows.round(), 0, count - 1).astype(np.intp))
