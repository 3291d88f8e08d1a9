"""The average of all the smooth hazards that could have produced a sample.

The log hazard, against log age, is a Weibull's or a lognormal's plus a straight line plus a random wave (a Gaussian
process). Each prior, from nearly straight to very wavy, is fitted by Newton's method and weighted by how well it
predicts the data (Laplace's approximation). It can take any shape, given enough data.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Floats
from .cells import TINY, Bins, LogCurve, LogSample, stretched


class _Detail(NamedTuple):
    cells: int
    waves: int
    wave_lengths: tuple[float, ...]


# All lengths are in standard deviations of log age.
_COARSE, _FINE = _Detail(100, 20, (0.35, 0.8)), _Detail(160, 36, (0.17, 0.35, 0.8))
_FINE_FROM = 1000  # endings; fewer cannot show such detail
_BELOW, _ABOVE = 2.5, 3.5  # how far the curve reaches past the smallest and the largest value
_WAVE_HEIGHTS = (0.15, 0.6, 1.5)
_LEVEL_DOUBT, _SLOPE_DOUBT = 3.0, 0.5
_STEP_SIZES = np.array([1, 1 / 2, 1 / 4, 1 / 16, 1 / 256, 0])[:, None, None]


def smooth_hazard(data: LogSample, centre: float, spread: float) -> LogCurve:
    """The cumulative hazard of smooth fits to `data`, one for each prior, averaged by how well each predicts it.

    `centre` and `spread` are a first estimate of the mean and standard deviation of the log values.
    """
    detail = _FINE if data.endings.size >= _FINE_FROM else _COARSE
    lowest, highest = (data.exits.values[[0, -1]] - centre) / spread
    scores = stretched(lowest - _BELOW, highest + _ABOVE, detail.cells)
    cells, middles = data.cells(centre + spread * scores), (scores[1:] + scores[:-1]) / 2
    basis, frequencies = _basis(middles, detail.waves)
    trends, precisions = _priors(middles, frequencies, detail.wave_lengths)
    offsets = trends + np.log(np.diff(scores))
    weights, curvature, log_posteriors = _most_probable(cells, offsets, basis, precisions)
    log_evidence = log_posteriors + (np.log(precisions).sum(axis=1) - np.linalg.slogdet(curvature)[1]) / 2

    levels = np.cumsum(_bounded_exp(offsets + weights @ basis.T), axis=1)
    survival = special.softmax(log_evidence) @ np.exp(-levels)
    return LogCurve(cells.edges, np.maximum.accumulate(np.insert(-np.log(np.maximum(survival, TINY)), 0, 0.0)))


def _basis(scores: Floats, count: int) -> tuple[Floats, Floats]:
    """The design matrix of the log hazard (intercept, slope and `count` sine waves), and the waves' frequencies.

    Rows are the standardised log ages `scores`. The waves lengthen in the tails, where the cells are wider.
    """
    position = 2 * np.arcsinh(scores / 2)
    position += 1 - position[0]
    span = position[-1] + 1
    frequencies = math.pi * np.arange(1, count + 1) / span
    waves = math.sqrt(2 / span) * np.sin(np.outer(position, frequencies))
    return np.column_stack((np.ones(len(scores)), scores, waves)), frequencies


def _priors(scores: Floats, frequencies: Floats, lengths: tuple[float, ...]) -> tuple[Floats, Floats]:
    """The Gaussian priors, one to a row: the mean log hazard at `scores`, and the precision of each basis weight."""
    weibull = math.pi / math.sqrt(6) * scores - np.euler_gamma
    lognormal = -(scores**2 + math.log(2 * math.pi)) / 2 - special.log_ndtr(-scores)
    rows = []
    for trend, height, length in itertools.product((weibull, lognormal), _WAVE_HEIGHTS, lengths):
        spectrum = height**2 * math.sqrt(2 * math.pi) * length * np.exp(-((length * frequencies) ** 2) / 2)
        variances = np.concatenate(([_LEVEL_DOUBT**2, _SLOPE_DOUBT**2], spectrum + 1e-9))
        rows.append((np.clip(trend, -30, 10), 1 / variances))
    trends, precisions = map(np.array, zip(*rows, strict=True))
    return trends, precisions


def _most_probable(cells: Bins, offsets: Floats, basis: Floats, precisions: Floats) -> tuple[Floats, Floats, Floats]:
    """The posterior mode of the basis weights under each prior, with the log posterior's curvature and value there.

    Each prior has a row of `offsets`, its mean log hazard over each cell, and a row of `precisions`, one for each
    weight. All are solved at once, by Newton's method with a line search.
    """
    count, size = precisions.shape
    weights = np.zeros((count, size))
    weights[:, 0] = np.log(cells.endings.sum() / np.maximum(np.exp(offsets) @ cells.exposure, TINY))
    for _ in range(60):
        expected = _bounded_exp(offsets + weights @ basis.T) * cells.exposure
        curvature = (basis.T * expected[:, None, :]) @ basis + precisions[:, :, None] * np.eye(size)
        gradient = (cells.endings - expected) @ basis - precisions * weights
        step = np.linalg.solve(curvature, gradient[..., None])[..., 0]
        trials = weights + _STEP_SIZES * step
        log_hazards = offsets + trials @ basis.T
        values = log_hazards @ cells.endings - _bounded_exp(log_hazards) @ cells.exposure
        values -= (precisions * trials**2).sum(axis=-1) / 2
        weights = trials[values.argmax(axis=0), np.arange(count)]
        if (values.max(axis=0) - values[-1]).max() < 1e-3:
            break
    return weights, curvature, values.max(axis=0)


def _bounded_exp(logs: Floats) -> Floats:
    return np.exp(np.clip(logs, -200, 50))
