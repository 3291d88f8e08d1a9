"""Where the data overrule a smooth curve: at tied values, and wherever it strays further than chance allows."""

import math

import numpy as np
from scipy import special

from ...arrays import Floats, Integers
from ...data.sample import Sample
from ...data.survival import SurvivalTable
from .cells import TINY

STEP_WIDTH = 1e-9  # a linear table has no jumps, so a step falls over this share of its age
_CHANCE = 1.0  # times 1/√n: how far the estimate may lie from the data
_LANDMARKS = 1500
_LARGE_STEP = 0.002


def landmark_rows(table: SurvivalTable) -> Integers:
    """A short table's rows, or enough of a long one's: closest together at the ends, and every large step."""
    count = len(table.ages)
    if count <= _LANDMARKS:
        return np.arange(count)
    spaced = special.expit(np.linspace(-1, 1, _LANDMARKS // 3) * math.log(count)), np.linspace(0, 1, _LANDMARKS // 3)
    steps = np.flatnonzero(np.diff(table.survival) < -_LARGE_STEP)
    rows = np.rint(np.concatenate(spaced) * (count - 1)).astype(np.intp)
    return np.unique(np.concatenate((rows, steps, steps + 1, [count - 2])))


def gathered_at_ties(table: SurvivalTable, sample: Sample) -> SurvivalTable:
    """A value seen twice will be seen again, so it takes all the probability for half-way to its nearest neighbour.

    Otherwise a limit would fall between two round numbers, where it costs more and finishes no more jobs.
    """
    endings = sample.tally(sample.finished & (sample.values > 0))
    values, tied = endings.values, endings.counts >= max(2, _LARGE_STEP * endings.size)
    if not tied.any():
        return table
    gaps = np.diff(values, prepend=0, append=math.inf)
    ties, reach = values[tied], np.minimum(gaps[:-1], gaps[1:])[tied] / 2
    ages = np.union1d(table.ages, np.concatenate((ties - reach, ties * (1 - STEP_WIDTH), ties, ties + reach)))
    nearest = np.maximum(np.searchsorted(ties - reach, ages, "right") - 1, 0)
    tie, reach = ties[nearest], reach[nearest]
    read_at = np.where(abs(ages - tie) < reach, np.where(ages < tie, tie - reach, tie + reach), ages)
    return SurvivalTable.linear(ages, np.minimum.accumulate(table.survival_at(read_at)))


def as_steps(table: SurvivalTable) -> SurvivalTable:
    """The product-limit estimate as a table without jumps."""
    landmarks = table.ages[landmark_rows(table)]
    ages = np.union1d(landmarks, landmarks * (1 - STEP_WIDTH))
    return SurvivalTable.linear(ages, table.survival_at(ages))


def pulled_to_data(table: SurvivalTable, sample: Sample) -> SurvivalTable:
    """Mixed with just enough of the product-limit estimate to lie within a band of chance around it."""
    steps = as_steps(sample.table)
    smoothed = table.survival_at(steps.ages)
    allowed = _CHANCE / math.sqrt(sample.size) * _widening(sample, steps, smoothed)
    kept = 1 / max(float((abs(smoothed - steps.survival) / allowed).max()), 1.0)
    if kept == 1:
        return table
    ages = np.union1d(table.ages, steps.ages)
    survival = kept * table.survival_at(ages) + (1 - kept) * steps.survival_at(ages)
    return SurvivalTable.linear(ages, np.minimum.accumulate(survival))


def _widening(sample: Sample, steps: SurvivalTable, smoothed: Floats) -> Floats:
    """How much wider censoring and late entry make the band of chance at each age (Hall and Wellner's band)."""
    if sample.is_plain:
        return np.ones(len(smoothed))
    ended = np.diff(sample.tally(sample.event).below(steps.ages, "right"), prepend=0)
    hazards = 1 - steps.survival / np.maximum(np.insert(steps.survival[:-1], 0, 1.0), TINY)
    greenwood = np.cumsum(hazards**2 / np.maximum(ended * (1 - hazards), hazards / 2 + TINY))
    return np.maximum(np.maximum(steps.survival, smoothed) * (1 + sample.size * greenwood), 1)
