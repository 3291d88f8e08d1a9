"""A smooth estimate of a sample's distribution, which gives better limits than the raw plot when data are few.

It blends two averages over possible laws: a catalogue of usual shapes, which is better on few values, and a hazard
of any shape, which takes over where the catalogue fits badly. The blend is then pulled towards the data until chance
can explain what difference is left. That makes it converge to the TTT plot.

Tied values keep their share, whatever the smooth curve says.
"""

import math

import numpy as np
from scipy import special

from ...arrays import Floats, Integers
from ...data.sample import Sample
from ...data.survival import SurvivalTable, unseen_tail_note
from ...errors import InputError
from ..source import Smoothed
from .catalogue import catalogue_average
from .cells import TINY, LogCurve, LogSample
from .hazard import smooth_hazard

_GRID = 800
_LEAST_SPREAD = 1e-6  # of log X; values closer than this count as equal
_CATALOGUE_SHARE = 0.8  # when it fits the data as well as the free hazard does
_MISFIT = 3.0  # the loss of log-likelihood at which the catalogue's share is halved
_MISFIT_SCALE = 1.5
_TAIL_STRIDES = (1.5, 2.5)  # past the largest value, to where the plain tail starts and to the last age that counts
_TAIL_ROWS = 0.1  # past the age that so few rows would reach, the hazard is held constant
STEP_WIDTH = 1e-9  # a linear table has no jumps, so a step falls over this share of its age
_CHANCE = 1.0  # times 1/√n: how far the estimate may lie from the data
_LANDMARKS = 1500
_LARGE_STEP = 0.002


def smooth(sample: Sample) -> Smoothed:
    """The smooth estimate of the distribution behind `sample`, as a table of survival by age.

    It is the same for the same rows in any order, and in any unit. The share of zeros is kept as it is.

    >>> table = smooth(Sample([0, 1, 2, 4, 30])).table
    >>> float(table.survival[0]), table.complete
    (0.8, True)
    """
    if sample.upper is not None:
        raise InputError("Failures known only between two ages cannot be smoothed. Fit a distribution.", "estimator")
    data = LogSample.of(sample)
    centre, spread = data.centre_and_spread() if data.endings.size else (0.0, 0.0)
    if spread < _LEAST_SPREAD or sample.table.survival[0] == 0:
        note = "The values have too little spread to smooth, so they are used as they are."
        return Smoothed(sample, as_steps(sample.table), (*sample.notes, note))
    largest = float(sample.values.max())
    complete = bool(sample.finished[sample.values == largest].all())
    ages, survival = _blend(data, centre, spread)
    ages, survival = np.insert(ages, 0, 0.0), np.insert(survival, 0, 1.0)

    notes: tuple[str, ...] = ()
    if sample.entry is not None and (start := sample.entry.min()) > 0:
        survival = np.minimum(survival / max(np.interp(start, ages, survival), TINY), 1)
        notes += sample.notes[:1]  # that nothing ends before any unit is watched
    table = gathered_at_ties(SurvivalTable.linear(ages, sample.table.survival[0] * survival), sample)
    table = _with_plain_tail(table, data) if complete else _cut(table, largest)
    # With late entry the product-limit estimate can end before the data do, and is then no guide.
    if sample.table.ages[-1] == largest:
        table = pulled_to_data(table, sample)
    if not table.complete:
        notes += (unseen_tail_note(table.survival[-1], largest),)
    return Smoothed(sample, table, notes)


def _blend(data: LogSample, centre: float, spread: float) -> tuple[Floats, Floats]:
    """A grid of ages, and the positive values' survival there by the catalogue and the free hazard together."""
    free = smooth_hazard(data, centre, spread)
    usual = catalogue_average(data, *_log_moments(free, spread))
    cells = data.cells(free.logs)
    misfit = cells.log_likelihood(free) - cells.log_likelihood(usual)
    share = _CATALOGUE_SHARE * special.expit((_MISFIT - misfit) / _MISFIT_SCALE)
    logs = np.interp(np.linspace(0, len(free.logs) - 1, _GRID), np.arange(len(free.logs)), free.logs)
    survival = share * np.exp(-_curved(usual, logs)) + (1 - share) * np.exp(-_curved(free, logs))
    ages, rows = np.unique(np.exp(np.clip(logs, -740, 300)), return_index=True)
    return ages, np.minimum.accumulate(np.minimum(survival[rows], 1))


def _curved(curve: LogCurve, logs: Floats) -> Floats:
    """The curve's cumulative hazard at the log ages `logs`, with its slope interpolated between the cells' midpoints.

    Without that smoothing, optimal limits would stick to the edges of the cells.
    """
    middles, rates = (curve.logs[1:] + curve.logs[:-1]) / 2, np.diff(curve.levels) / np.diff(curve.logs)
    levels: Floats = np.cumsum(np.interp((logs[1:] + logs[:-1]) / 2, middles, rates, left=0) * np.diff(logs))
    return np.insert(levels, 0, 0.0)


def _log_moments(curve: LogCurve, spread: float) -> tuple[float, float]:
    """The mean and standard deviation of the log of a value under `curve`, with a Weibull tail past the curve's end."""
    levels = -np.log1p(-(np.arange(100) + 0.5) / 100)
    beyond = np.log(np.maximum(levels / max(curve.levels[-1], TINY), 1))
    logs = np.interp(levels, curve.levels, curve.logs) + beyond * spread * math.sqrt(6) / math.pi
    return float(logs.mean()), max(float(logs.std()), _LEAST_SPREAD)


def _cut(table: SurvivalTable, end: float) -> SurvivalTable:
    """The table cut off at the age `end`, past which censoring hides everything. Its survival stays above 0."""
    ages = np.append(table.ages[table.ages < end], end)
    return SurvivalTable.linear(ages, np.maximum(table.survival_at(ages), TINY))


def _with_plain_tail(table: SurvivalTable, data: LogSample) -> SurvivalTable:
    """The table with an exponential tail from a little past the largest value, in which no limit can fall.

    Its mean counts only ages within reach of the data. Remote ones are the prior's guess, and on a few lifetimes
    they would make running to failure look cheap.
    """
    # A stride is how far the upper half of the values lies above the median, in log age.
    logs, half = data.exits, data.exits.size // 2
    upper_mean = (logs.total(logs.values) - logs.sum_of_lowest(half)) / (logs.size - half)
    stride = max(upper_mean - logs.quantile(0.5), _LEAST_SPREAD)
    start, reach = np.exp(np.minimum(logs.values[-1] + stride * np.array(_TAIL_STRIDES), 300))
    rare = np.searchsorted(-table.survival, -_TAIL_ROWS / logs.size)
    row = int(min(rare, np.searchsorted(table.ages, start, "right") - 1, len(table.ages) - 2))
    if not table.survival[row] > TINY:
        row = max(row - 1, 0)
    rest = SurvivalTable.linear(table.ages[row:], table.survival[row:])
    mean = max(float(rest.limited_mean(reach)) / rest.survival[0], STEP_WIDTH * table.ages[row])
    # Steps of a tenth of the mean that each keep 19/21 have exactly that mean, and so has a last step of twice it.
    steps = np.arange(1, 61)
    ages = table.ages[row] + mean * np.append(steps / 10, steps[-1] / 10 + 2)
    survival = table.survival[row] * np.append((19 / 21) ** steps, 0.0)
    return SurvivalTable.linear(np.append(table.ages[: row + 1], ages), np.append(table.survival[: row + 1], survival))


def landmark_rows(table: SurvivalTable) -> Integers:
    """The rows to keep when a long table is thinned: closest together at the ends, and around each large step."""
    count = len(table.ages)
    if count <= _LANDMARKS:
        return np.arange(count)
    spaced = special.expit(np.linspace(-1, 1, _LANDMARKS // 3) * math.log(count)), np.linspace(0, 1, _LANDMARKS // 3)
    steps = np.flatnonzero(np.diff(table.survival) < -_LARGE_STEP)
    rows = np.rint(np.concatenate(spaced) * (count - 1)).astype(np.intp)
    return np.unique(np.concatenate((rows, steps, steps + 1, [count - 2])))


def gathered_at_ties(table: SurvivalTable, sample: Sample) -> SurvivalTable:
    """The table with a step at each tied value, holding the probability up to half-way to its nearest neighbour.

    A value seen twice will be seen again. Without this a limit would fall between two round numbers, where it costs
    more and finishes no more jobs.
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
    """The Kaplan–Meier estimate as a table without jumps: each step falls over a very short span."""
    landmarks = table.ages[landmark_rows(table)]
    ages = np.union1d(landmarks, landmarks * (1 - STEP_WIDTH))
    return SurvivalTable.linear(ages, table.survival_at(ages))


def pulled_to_data(table: SurvivalTable, sample: Sample) -> SurvivalTable:
    """The table, mixed with just enough of the Kaplan–Meier estimate to differ from it by no more than chance."""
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
    """The factor, at each age, by which censoring and late entry widen the confidence band of the survival curve.

    `steps` is the Kaplan–Meier table, and `smoothed` the smooth survival at its ages. The factor follows Hall and
    Wellner's band, and is at least 1.
    """
    if sample.is_plain:
        return np.ones(len(smoothed))
    ended = np.diff(sample.tally(sample.event).below(steps.ages, "right"), prepend=0)
    hazards = 1 - steps.survival / np.maximum(np.insert(steps.survival[:-1], 0, 1.0), TINY)
    greenwood = np.cumsum(hazards**2 / np.maximum(ended * (1 - hazards), hazards / 2 + TINY))
    return np.maximum(np.maximum(steps.survival, smoothed) * (1 + sample.size * greenwood), 1)
