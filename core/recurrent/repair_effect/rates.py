"""The curves that show a fit: one unit's rate of failure along its life, and the fleet's failures by age.

The failures expected are the compensator: the integral of each unit's rate, given its records until then.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Floats, Integers
from ...caching import remembered
from .fits import BROWN_PROSCHAN, FamilyFit
from .gaps import Gaps
from .likelihood import VirtualAges

_POINTS_IN_A_GAP, _BANDS = 20, 60
_FEWEST_WATCHED = 5  # units: the fleet's curve stops where fewer are left


class AgeSeries(NamedTuple):
    """A value at each of some rising ages."""

    age: Floats
    value: Floats


def failure_rate(fit: FamilyFit, rows: Integers) -> AgeSeries:
    """One unit's fitted rate of failure by age, at the virtual ages that it likeliest had.

    `rows` holds the indices in `fit.gaps` of the gaps to cover, which must be the first ones of one life.
    """
    shares = np.linspace(0.01, 1, _POINTS_IN_A_GAP)  # not from 0, where the rate may be infinite
    elapsed = np.outer(fit.gaps.length[rows], shares)
    if fit.family is BROWN_PROSCHAN:
        virtual_age = _likeliest_ages(fit, fit.gaps.take(rows))
    else:
        virtual_age = _virtual_ages(fit).age[rows, 0]
    ages = fit.gaps.start[rows, None] + elapsed
    return AgeSeries(ages.ravel(), fit.law.hazard(virtual_age[:, None] + elapsed).ravel())


def _likeliest_ages(fit: FamilyFit, life: Gaps) -> Floats:
    """The virtual age at the start of each gap, under the likeliest pattern of renewals (Viterbi's algorithm)."""
    law, chances = fit.law, fit.likelihood.effects(fit.point)
    # For each gap that may be the last to have begun with a new unit: the log chance of the best pattern that ends so.
    log_chance = np.zeros(1)
    previous_renewal = [0]
    for gap in range(len(life)):
        if gap:
            chance = chances[life.kind[gap - 1]]
            previous_renewal.append(int(log_chance.argmax()))
            log_chance = np.append(log_chance + np.log1p(-chance), log_chance.max() + np.log(chance))
        renewed_at = life.start[: gap + 1]
        start, end = life.start[gap] - renewed_at, life.end[gap] - renewed_at
        log_chance += law.cumulative_hazard(start) - law.cumulative_hazard(end)
        if life.failed[gap]:
            log_chance += np.log(np.maximum(law.hazard(end), 1e-300))

    ages, stop, renewal = np.zeros(len(life)), len(life), int(log_chance.argmax())
    while stop:
        ages[renewal:stop] = life.start[renewal:stop] - life.start[renewal]
        stop, renewal = renewal, previous_renewal[renewal]
    return ages


def recorded_failures(gaps: Gaps) -> AgeSeries:
    """The failures of an average unit up to each age: the mean cumulative function."""
    edges = _edges(gaps)
    totals = np.searchsorted(np.sort(gaps.end[gaps.failed]), edges, side="right")
    return _for_each_unit(gaps, edges, totals.astype(float))


@remembered
def expected_failures(fit: FamilyFit) -> AgeSeries:
    """The failures that the fit expects of an average unit up to each age, given the jobs as they were done.

    The ages are those of `recorded_failures`, so the two can be compared.
    """
    gaps, edges = fit.gaps, _edges(fit.gaps)

    def expected(rows: Integers, elapsed: Floats) -> Floats:
        return np.asarray(-special.logsumexp(_log_chance_of_no_failure(fit, rows, elapsed), axis=1))

    in_whole_gap = expected(np.arange(len(gaps)), gaps.length)
    totals = []
    for age in edges:
        running = np.flatnonzero((gaps.start < age) & (age < gaps.end))
        totals.append(in_whole_gap[gaps.end <= age].sum() + expected(running, age - gaps.start[running]).sum())
    return _for_each_unit(gaps, edges, np.array(totals))


@remembered
def _virtual_ages(fit: FamilyFit) -> VirtualAges:
    return fit.likelihood.virtual_ages(fit.point)


def _log_chance_of_no_failure(fit: FamilyFit, rows: Integers, elapsed: Floats) -> Floats:
    """The log chance that a gap began at a given virtual age and then ran for the time `elapsed` without a failure.

    The result has a row for each gap indexed by `rows`, and a column for each virtual age that it may have begun at.
    """
    age, chance = (array[rows] for array in _virtual_ages(fit))
    with np.errstate(divide="ignore"):
        log_chance: Floats = np.log(chance)
    return log_chance + fit.law.cumulative_hazard(age) - fit.law.cumulative_hazard(age + elapsed[:, None])


def _edges(gaps: Gaps) -> Floats:
    ends = np.sort(gaps.end[gaps.is_last])
    fewest = min(_FEWEST_WATCHED, (len(ends) + 1) // 2)
    return np.linspace(0, ends[-fewest], _BANDS + 1)


def _for_each_unit(gaps: Gaps, edges: Floats, totals: Floats) -> AgeSeries:
    """An average unit's running total at each of the ages `edges`, from the whole fleet's running `totals` at them.

    The rise in each band of ages is divided by the mean number of units watched in that band.
    """
    ends = gaps.end[gaps.is_last]
    time_watched = np.diff([np.minimum(ends, age).sum() for age in edges])
    units_watched = time_watched / np.diff(edges)
    return AgeSeries(edges, np.append(0, np.cumsum(np.diff(totals) / units_watched)))
