"""The failures that a fit expects, given each unit's records so far: along one life, and over the fleet by age.

The rate at a moment is the conditional intensity. Its integral, the compensator, is the number of failures expected.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...arrays import Floats, Integers
from ...caching import remembered
from .fits import FamilyFit
from .gaps import Gaps
from .likelihood import VirtualAges

_POINTS_IN_A_GAP, _BANDS = 20, 60
_FEWEST_WATCHED = 5  # units: the fleet's curve stops where fewer are left


class AgeSeries(NamedTuple):
    """A value at each of some rising ages."""

    age: Floats
    value: Floats


def failure_rate(fit: FamilyFit, rows: Integers) -> AgeSeries:
    """The rate of failure through the gaps in `rows`, which are of one life. It jumps at each job."""
    shares = np.linspace(0.01, 1, _POINTS_IN_A_GAP)  # not from 0, where the rate may be infinite
    elapsed = np.outer(fit.gaps.length[rows], shares).ravel()
    rows = rows.repeat(_POINTS_IN_A_GAP)
    chance = special.softmax(_log_chance_of_no_failure(fit, rows, elapsed), axis=1)
    rates = fit.law.hazard(_virtual_ages(fit).age[rows] + elapsed[:, None])
    return AgeSeries(fit.gaps.start[rows] + elapsed, (chance * rates).sum(axis=1))


def recorded_failures(gaps: Gaps) -> AgeSeries:
    """The failures of an average unit up to each age: the mean cumulative function."""
    edges = _edges(gaps)
    return _for_each_unit(gaps, edges, np.searchsorted(np.sort(gaps.end[gaps.failed]), edges, side="right") * 1.0)


@remembered
def expected_failures(fit: FamilyFit) -> AgeSeries:
    """What the fit expects in place of `recorded_failures`, with the jobs as they were done."""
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
    """For each virtual age with which a gap may have begun: that it did, and that the unit has lasted since."""
    age, chance = (array[rows] for array in _virtual_ages(fit))
    with np.errstate(divide="ignore"):
        log_chance: Floats = np.log(chance)
    return log_chance + fit.law.cumulative_hazard(age) - fit.law.cumulative_hazard(age + elapsed[:, None])


def _edges(gaps: Gaps) -> Floats:
    ends = np.sort(gaps.end[gaps.is_last])
    fewest = min(_FEWEST_WATCHED, (len(ends) + 1) // 2)
    return np.linspace(0, ends[-fewest], _BANDS + 1)


def _for_each_unit(gaps: Gaps, edges: Floats, totals: Floats) -> AgeSeries:
    """The fleet's totals up to each edge, with each band's part shared among the units watched in it."""
    ends = gaps.end[gaps.is_last]
    time_watched = np.diff([np.minimum(ends, age).sum() for age in edges])
    units_watched = time_watched / np.diff(edges)
    return AgeSeries(edges, np.append(0, np.cumsum(np.diff(totals) / units_watched)))
