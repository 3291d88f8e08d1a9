"""The likelihood of a Weibull regression, and its maximum by Newton's method.

It is written in the proportional-hazards form, in which the log of the cumulative hazard is linear in the parameters:

    log Λ(t | x) = shape · log t − Σ gⱼxⱼ,    where gⱼ = shape · bⱼ and log scale = Σ bⱼxⱼ.

A failure at t adds log λ(t) − Λ(t) to the log-likelihood, and a unit still running adds −Λ(t). Late entry at e adds
Λ(e). A failure within (l, u] adds −Λ(l) + log(1 − exp(Λ(l) − Λ(u))). Without late entry the sum is concave.

Source: Lawless, Statistical Models and Methods for Lifetime Data (2003).
"""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats
from ...data.sample import Sample

_MOST_STEPS = 100
_LEVEL = 1e-12  # a smaller gain in log-likelihood for each failure is none
_STILL_MOVING = 0.01  # a step this long that gains nothing is on a ridge with no summit


class NoMaximumError(Exception):
    """The likelihood rises without end. `term` is the row of the design that runs away, or None for the shape."""

    def __init__(self, term: int | None) -> None:
        self.term = term


class Maximum(NamedTuple):
    """The maximum-likelihood fit of a Weibull regression.

    `parameters` holds the shape, and then for each term, the intercept first, the shape times its coefficient.
    """

    parameters: Floats
    log_likelihood: float
    information: Floats  # minus the second derivatives of the log-likelihood

    @property
    def shape(self) -> float:
        return float(self.parameters[0])


class _Height(NamedTuple):
    """The log-likelihood at one point, with its first derivatives and minus its second."""

    value: float
    slope: Floats
    information: Floats


class RegressionLikelihood:
    """The log-likelihood of a Weibull regression on a `sample` without zeros.

    `design` has a column for each row of the sample, and a first row of ones. Ages are divided by `typical_age`, so the
    scale is typical_age · exp(Σ gⱼxⱼ / shape).
    """

    def __init__(self, sample: Sample, design: Floats) -> None:
        weights, exact = sample.weights, sample.finished & ~sample.in_interval
        self.failures = float(sample.uncensored)
        log_ages = np.log(sample.highest)
        self.typical_age = math.exp(np.average(log_ages, weights=weights))
        self._first_shape = 1 / max(float(log_ages.std()), 0.1)

        def terms(ages: Floats, rows: Flags) -> Floats:
            """What multiplies each parameter in log Λ, for these rows."""
            return np.vstack((np.log(ages[rows] / self.typical_age), -design.compress(rows, axis=1)))

        self._exact_count = float(weights[exact].sum())
        self._exact_terms = terms(sample.values, exact) @ weights[exact]
        self._exact_log_ages = float(log_ages[exact] @ weights[exact])

        # Λ counts against the likelihood up to each age survived, and is given back up to each age of entry.
        survived = sample.values > 0
        self._ends, self._end_weights = terms(sample.values, survived), weights[survived]
        if sample.entry is not None:
            late = sample.entry > 0
            self._ends = np.hstack((self._ends, terms(sample.entry, late)))
            self._end_weights = np.append(self._end_weights, -weights[late])

        between = sample.in_interval
        self._interval_weights = weights[between]
        self._uppers = terms(sample.highest, between)
        self._lowers = terms(np.where(survived, sample.values, sample.highest), between)
        self._has_lower = survived[between]

    @np.errstate(all="ignore")
    def maximum(self, shape: float | None = None) -> Maximum:
        """The best parameters, with the `shape` held if one is given. Raises NoMaximumError if there are none."""
        point = self._start(self._first_shape if shape is None else shape)
        free = slice(0 if shape is None else 1, None)
        here, step = self._height(point), np.zeros(len(point))
        for _ in range(_MOST_STEPS):
            if not math.isfinite(here.value):
                break
            step[free] = _uphill(here.slope[free], here.information[free, free])
            if step @ here.slope < _LEVEL * self.failures:
                if (abs(step) > _STILL_MOVING * max(point[0], 1)).any():
                    break
                return Maximum(point + step, here.value, here.information)
            point, here = self._climb(point, here, step)
        if shape is None and abs(step[0]) > _STILL_MOVING * point[0] / 10:
            raise NoMaximumError(None)
        raise NoMaximumError(int(np.argmax(abs(step[2:]))) + 1 if len(step) > 2 else 0)

    def _start(self, shape: float) -> Floats:
        """Starting parameters at this shape: no condition has an effect, and about the failures seen are expected."""
        expected = self._end_weights @ np.exp(shape * self._ends[0])
        expected += self._interval_weights @ np.exp(shape * self._uppers[0]) / 2
        point = np.zeros(len(self._ends))
        point[:2] = shape, np.log(expected / self.failures)
        return point

    def _climb(self, point: Floats, here: _Height, step: Floats) -> tuple[Floats, _Height]:
        """The point and height reached by `step`, halved until it does not lead downhill from the height `here`.

        If no halving will do, `point` and `here` come back unchanged.
        """
        for halvings in range(60):
            trial = point + step / 2**halvings
            there = self._height(trial)
            if here.value - _LEVEL * self.failures <= there.value < math.inf:
                return trial, there
        return point, here

    def _height(self, point: Floats) -> _Height:
        shape = point[0]
        levels = self._end_weights * np.exp(point @ self._ends)
        value = self._exact_count * np.log(shape) + point @ self._exact_terms - self._exact_log_ages - levels.sum()
        slope = self._exact_terms - self._ends @ levels
        slope[0] += self._exact_count / shape
        information = (self._ends * levels) @ self._ends.T
        information[0, 0] += self._exact_count / shape**2
        if not len(self._interval_weights):
            return _Height(float(value), slope, information)
        within = self._height_of_intervals(point)
        return _Height(float(value) + within.value, slope + within.slope, information + within.information)

    def _height_of_intervals(self, point: Floats) -> _Height:
        """The sum of log(1 − exp(−rise of Λ)) over the failures within intervals, with its slope and information."""
        weights, uppers, lowers = self._interval_weights, self._uppers, self._lowers
        at_upper = np.exp(np.minimum(point @ uppers, 300))
        at_lower = np.exp(point @ lowers) * self._has_lower
        rise = at_upper - at_lower
        rise_slopes = uppers * at_upper - lowers * at_lower
        odds = 1 / np.expm1(rise)  # the derivative of each term by its rise
        pull = weights * odds
        information = (rise_slopes * pull * (1 + odds)) @ rise_slopes.T
        information -= (uppers * pull * at_upper) @ uppers.T - (lowers * pull * at_lower) @ lowers.T
        return _Height(float(weights @ np.log(-np.expm1(-rise))), rise_slopes @ pull, information)


def _uphill(slope: Floats, information: Floats) -> Floats:
    """Newton's step. Where late entry bends the likelihood the wrong way, that direction is turned round."""
    curvatures, directions = np.linalg.eigh(information)
    curvatures = np.maximum(abs(curvatures), 1e-15 * abs(curvatures).max())
    step: Floats = directions @ (slope @ directions / curvatures)
    return step
