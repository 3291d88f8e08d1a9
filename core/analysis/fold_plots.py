"""The TTT plots of a sample without each of its folds, as rows of one matrix. They cross-validate a limit at once."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..laws import Sample
from ..ttt import Kind, Spot, Tangent
from ..ttt.hull import hull_rows

ONE_BY_ONE = 400  # up to this many units, each is a fold of its own
_LONG = 3000  # ages; longer plots are cut down to their hulls, and kept


class _Plots(NamedTuple):
    """A row for each fold, and one more for the whole sample. A column for each age."""

    q: Floats
    area: Floats
    candidate: Flags  # whether the solver would try that age
    kept: Floats  # the values behind each row
    repeats: Floats  # the folds that each row stands for


_long_plots: WeakKeyDictionary[Sample, dict[Kind, _Plots]] = WeakKeyDictionary()


def one_by_one(sample: Sample) -> bool:
    return sample.assets is None and sample.size <= ONE_BY_ONE


def held_out_cost(tangent: Tangent, sample: Sample, folds: int) -> float:
    """The cost when each fold is charged for the limit that the other rows would choose."""
    plots = _long_plots.get(sample, {}).get(tangent.kind) or _plots(sample, tangent.kind, folds)
    q, area = plots.q[:-1], plots.area[:-1]
    rates = tangent.ratio.at(Spot(None, 1 - q, q, area))
    rates[q == 0] *= 1 - 1e-12  # as in the solver, no limit wins a tie
    rows, chosen = np.arange(len(q)), np.argmin(np.where(plots.candidate, rates, math.inf), axis=1)
    # A limit that lets every job finish is no limit, so the rows left out run to their ends too.
    in_whole = np.where(q[rows, chosen] == 0, -1, chosen)

    def left_out(heights: Floats) -> float:
        totals = plots.kept[-1] * heights[-1, in_whole] - plots.kept[:-1] * heights[rows, chosen]
        return float(totals @ plots.repeats / plots.kept[-1])

    stopped = left_out(plots.q)
    return float(tangent.ratio.at(Spot(math.nan, 1 - stopped, stopped, left_out(plots.area))))


def _plots(sample: Sample, kind: Kind, folds: int) -> _Plots:
    if one_by_one(sample):
        rows, dealt, repeats = sample, np.eye(len(sample)), sample.weights
    else:
        rows, dealt = sample.folds(folds, np.random.default_rng(0))
        repeats = np.ones(len(dealt))
    kept = np.vstack((rows.weights - dealt, rows.weights))
    ages, columns = np.unique(np.append(rows.values, 0.0), return_inverse=True)
    at_risk, endings = _risks(rows, kept, ages, columns[:-1])

    survival: Floats = np.cumprod(1 - endings / np.maximum(at_risk, 1), axis=1, dtype=np.float64)
    before = np.hstack((np.ones((len(kept), 1)), survival[:, :-1]))
    strips = (before - survival) * ages if kind is Kind.QUOTED else before * np.diff(ages, prepend=0)
    candidate = endings[:-1] > 0
    last = len(ages) - 1 - np.argmax(at_risk[:-1, ::-1] > 0, axis=1)
    candidate[:, 0] = candidate[np.arange(len(last)), last] = True
    candidate &= before[:-1] > 0
    q: Floats = before if kind is Kind.AGE else survival
    plots = _Plots(q, np.cumsum(strips, axis=1), candidate, kept.sum(axis=1), repeats)
    if len(ages) > _LONG:
        plots = _long_plots.setdefault(sample, {})[kind] = _hulls_only(plots, kind)
    return plots


def _risks(rows: Sample, kept: Floats, ages: Floats, columns: Integers) -> tuple[Floats, Floats]:
    """At each age, how many are at risk and how many end."""

    def by_age(places: Integers, counts: Floats) -> Floats:
        return np.array([np.bincount(places, row, len(ages)) for row in counts])

    exits = by_age(columns, kept)
    if rows.entry is None:
        entered = kept.sum(axis=1, keepdims=True)
    else:
        first_at_risk = np.where(rows.entry > 0, np.searchsorted(ages, rows.entry, "right"), 0)
        entered = np.cumsum(by_age(first_at_risk, kept), axis=1)
    endings = exits if rows.event is None else by_age(columns, kept * rows.event)
    return entered - np.cumsum(exits, axis=1) + exits, endings


def _hulls_only(plots: _Plots, kind: Kind) -> _Plots:
    wanted = np.zeros(plots.q.shape[1], dtype=bool)
    wanted[-1] = True
    for q, area, candidate in zip(plots.q, plots.area, plots.candidate, strict=False):
        tried = np.flatnonzero(candidate)
        wanted[tried[hull_rows(q[tried], area[tried], upper=kind is Kind.AGE)]] = True
    return plots._replace(q=plots.q[:, wanted], area=plots.area[:, wanted], candidate=plots.candidate[:, wanted])
