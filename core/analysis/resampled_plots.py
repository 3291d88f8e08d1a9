"""Many bootstrap copies of a TTT plot at once, as rows of a matrix.

Each copy gives the rows of the sample random weights (the Bayesian bootstrap). The share that ends at each age is
then an independent beta variable, also with censoring and late entry, so the work grows with the number of ages and
not with the number of rows.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..arrays import Integers
from ..laws import Sample, SurvivalTable
from ..laws.smoothing.steps import landmark_rows
from ..ttt import Kind, Spot

_BLOCK = 40_000  # numbers in one matrix: few enough to stay in the processor's cache


def resampled_plots(
    sample: Sample, kind: Kind, limit: float, count: int, random: np.random.Generator
) -> Iterator[tuple[Spot, Spot]]:
    """Blocks of plots that share one row of limits, `count` in all, each with its points at `limit`.

    A long table is thinned, least around that limit.
    """
    table = sample.table
    rows = _kept_rows(table, limit)
    ages, survival = table.ages[rows], table.survival[rows]
    before = np.insert(survival[:-1], 0, 1.0)
    drop = before - survival
    ended = np.diff(sample.tally(sample.event).below(ages, "right"), prepend=0)
    divisor = np.where(drop > 0, drop, 1.0)
    outlasted = np.where(drop > 0, ended * survival / divisor, 1.0)
    mean_ending = np.diff(table.partial_area[rows], prepend=0.0) / divisor
    own_row = max(int(np.searchsorted(ages, limit, "left" if kind is Kind.AGE else "right")) - 1, 0)
    spent_on_stopped = 0 if kind is Kind.QUOTED else 1
    if kind is Kind.AGE:
        limits = np.append(ages, math.inf) if table.complete else ages
        # Of the endings that thinning merged into a step, only those at the age itself are prevented.
        prevented = (np.insert(table.survival[:-1], 0, 1.0)[rows] - survival) / divisor
    else:
        limits = np.where(survival == 0, math.inf, ages)

    block = max(1, _BLOCK // len(ages))
    for start in range(0, count, block):
        shape = (min(block, count - start), len(ages))
        ending, lasting = random.standard_gamma(ended, shape), random.standard_gamma(outlasted, shape)
        q = np.cumprod(lasting / (lasting + ending), axis=1)
        drops = -np.diff(q, axis=1, prepend=1.0)
        partial_area = np.cumsum(drops * mean_ending, axis=1)
        own_q = q[:, own_row]
        own_area = partial_area[:, own_row] + spent_on_stopped * min(limit, ages[-1]) * own_q
        area = partial_area + spent_on_stopped * ages * q
        if kind is Kind.AGE:
            q = np.minimum(q + prevented * drops, 1.0)
            if table.complete:
                q, area = np.pad(q, ((0, 0), (0, 1))), np.hstack((area, area[:, -1:]))
        yield Spot(limits, 1 - q, q, area), Spot(limit, 1 - own_q, own_q, own_area)


def _kept_rows(table: SurvivalTable, near: float) -> Integers:
    count = len(table.ages)
    around = np.searchsorted(table.ages, near) + np.linspace(-1, 1, 501) ** 3 * count / 4
    return np.union1d(landmark_rows(table), np.clip(around.round(), 0, count - 1).astype(np.intp))
