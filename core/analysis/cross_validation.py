"""Cross-validation of a policy's cost. The in-sample cost of a policy that was chosen on that sample is too low.

Each fold of rows is left out in turn, the policy is chosen on the rest, and its cost is measured on the fold. A
right-censored row has no cost of its own, so a fold is measured by its jackknife pseudo-value,

    n·(the estimate from all n rows) − k·(the estimate from the k rows kept).

On complete data that is exactly the fold's own total. A limit is cross-validated in one array operation, on a matrix
whose rows are the TTT plots of the sample without each fold.
"""

import contextlib
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..caching import remembered
from ..errors import InputError
from ..laws import Law, Sample, Source
from ..laws.estimators import estimator_of, pooled_estimate
from ..laws.source import StructuredFit
from ..models import Result
from ..ttt import Kind, Spot, Tangent, curve_of
from ..ttt.curve import hull_rows
from .independence import independent

_PLENTY = 200_000  # finished values: the optimism is then far below the last digit that is quoted
_SLOW_FOLDS = 5  # where a solve is slow and the optimism small
ONE_BY_ONE = 400  # up to this many units, each is a fold of its own
_LONG = 3000  # ages; longer plots are cut down to their hulls


def expected_cost(result: Result) -> float:
    """The cross-validated cost of the result's policy on new data, or its in-sample cost if none can be left out."""
    return corrected_cost(result)[0]


@remembered
def corrected_cost(result: Result) -> tuple[float, str]:
    """The cross-validated cost of the result's policy, and a sentence that says how it was found."""
    if result.source.sample is None:
        return result.cost, "The distribution was given, not estimated, so its cost needs no correction."
    if result.source.sample.uncensored > _PLENTY:
        return result.cost, "With so many data the cost needs no correction."
    cost, method = _cross_validated(result, independent(result.source.sample))
    if 0 <= cost < math.inf:
        return cost, f"The expected cost comes from {method}."
    return result.cost, "The data are too few to leave any out, so the expected cost is the plain one."


def charged_to_data(result: Result) -> bool:
    """Whether cross-validation prices the policy on the data's own TTT plot (True) or on the estimate (False)."""
    sample, tangent = result.source.sample, result.tangent
    if sample is None or tangent is None or sample.upper is not None:
        return False
    ignores_rows = sample.table.complete and sample.table.ages[-1] < sample.values.max()
    return result.source is sample or (not ignores_rows and tangent.limit <= curve_of(sample, tangent.kind).last.limit)


def _cross_validated(result: Result, sample: Sample) -> tuple[float, str]:
    """The cross-validated cost and the name of the method that was used. The cost is NaN with under two folds."""
    folds = _fold_count(sample)
    if folds < 2:
        return math.nan, ""
    tangent = result.tangent
    on_raw_data = isinstance(result.source, Sample)
    if tangent and on_raw_data:
        method = "leave-one-out cross-validation" if one_by_one(sample) else f"{folds}-fold cross-validation"
        if tangent.kind is Kind.AGE and tangent.ratio.cost.swing <= 0:
            return result.cost, method  # prevention cannot pay, so the data chose nothing
        return held_out_cost(tangent, sample, folds), method
    if tangent and charged_to_data(result):
        return _charged_to_data(result, tangent, sample, folds), f"{folds}-fold cross-validation"
    if isinstance(result.source, Law) and not tangent:
        folds = min(folds, _SLOW_FOLDS)
    method = f"leaving out each of {folds} parts of the data in turn"
    if not on_raw_data:
        method += ", assuming that the estimate has the right shape"
    return _charged_to_estimate(result, sample, folds), method


def _fold_count(sample: Sample) -> int:
    """The number of folds: fewer on a large sample, and never more than there are independent units."""
    if sample.size <= 2000:
        folds = 20
    elif sample.size <= 50_000:
        folds = 10
    else:
        folds = 3
    return min(sample.unit_count, folds)


@remembered
def _fold_estimates(source: Source, sample: Sample, folds: int) -> list[Source]:
    """The same kind of estimate as `source`, made again without each fold. Any that fails is skipped."""
    sources: list[Source] = []
    # At random: folds dealt in order of size would each be a copy of the whole, and hide the optimism.
    for kept in sample.without_each_fold(folds, np.random.default_rng(0)):
        with contextlib.suppress(InputError):
            if isinstance(source, StructuredFit):
                sources.append(source.refitted(kept))
            else:
                sources.append(pooled_estimate(kept, estimator_of(source)))
    return sources


def _refits(result: Result, sample: Sample, folds: int) -> Iterator[tuple[Sample, Result]]:
    """Yield, for each fold that can be left out, the remaining rows and the model solved on them."""
    for source in _fold_estimates(result.source, sample, folds):
        assert source.sample is not None
        with contextlib.suppress(InputError):
            yield source.sample, result.model.solve(source)


def _left_out(whole: Any, kept: Any, count: int, kept_count: int) -> Any:
    """The jackknife pseudo-value: the total of the rows left out.

    `whole` is the mean of all `count` rows, and `kept` the mean of the `kept_count` rows that remain.
    """
    return count * whole - kept_count * kept


def _charged_to_data(result: Result, tangent: Tangent, sample: Sample, folds: int) -> float:
    """The cross-validated cost of a limit that is chosen on an estimate and priced on the rows left out."""
    curve, totals = curve_of(sample, tangent.kind), np.zeros(3)
    for kept, refit in _refits(result, sample, folds):
        limit = min(*refit.policy.values(), curve.last.limit)
        rest = curve_of(kept, tangent.kind)
        whole, part = curve.at(limit), rest.at(min(limit, rest.last.limit))
        totals += _left_out(np.array(whole[1:]), np.array(part[1:]), sample.size, kept.size)
    return float(tangent.ratio.at(Spot(math.nan, *totals)))


def _charged_to_estimate(result: Result, sample: Sample, folds: int) -> float:
    """The in-sample cost plus a jackknife estimate of its optimism, with every policy priced on an estimate.

    The optimism is how much better each fold's policy looks on its own rows than the result's policy does.
    """
    gaps, units = [], sample.unit_count
    for kept, refit in _refits(result, sample, folds):
        with contextlib.suppress(InputError):
            loss = refit.cost_under(result.source) - result.cost
            gain = result.cost_under(refit.source) - refit.cost
            gaps.append(_left_out(loss, -gain, units, kept.unit_count) / max(units - kept.unit_count, 1))
    finite = [gap for gap in gaps if math.isfinite(gap)]
    if not finite:
        return math.nan
    optimism = max(sum(finite) / len(finite), 0.0)
    return result.cost + optimism


class _Plots(NamedTuple):
    """TTT plots as matrices: a column for each age, a row for each fold left out, and a last row for all the data."""

    q: Floats
    area: Floats
    candidate: Flags  # whether the solver would try that age
    kept: Floats  # the values behind each row
    repeats: Floats  # the folds that each row stands for


def one_by_one(sample: Sample) -> bool:
    """Whether the sample gets leave-one-out cross-validation: it is small, and its rows are independent."""
    return sample.assets is None and sample.size <= ONE_BY_ONE


def held_out_cost(tangent: Tangent, sample: Sample, folds: int) -> float:
    """The cross-validated cost on raw data: each fold is priced at the limit that the other rows would choose."""
    plots = _plots(sample, tangent.kind, folds)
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


@remembered
def _plots(sample: Sample, kind: Kind, folds: int) -> _Plots:
    """The Kaplan–Meier TTT plots of the sample without each fold, and of the whole sample."""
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
    # The area that each age adds: to the Lorenz curve for quoted repairs, and otherwise to the TTT curve.
    strips = (before - survival) * ages if kind is Kind.QUOTED else before * np.diff(ages, prepend=0)
    candidate = endings[:-1] > 0
    last = len(ages) - 1 - np.argmax(at_risk[:-1, ::-1] > 0, axis=1)
    candidate[:, 0] = True
    candidate[np.arange(len(last)), last] = True
    candidate &= before[:-1] > 0
    q: Floats = before if kind is Kind.AGE else survival
    plots = _Plots(q, np.cumsum(strips, axis=1), candidate, kept.sum(axis=1), repeats)
    return _hulls_only(plots, kind) if len(ages) > _LONG else plots


def _risks(rows: Sample, kept: Floats, ages: Floats, columns: Integers) -> tuple[Floats, Floats]:
    """The Kaplan–Meier counts for each row of weights in `kept`: the number at risk and of events, at each age."""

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
    """The plots with only the last age and those on some fold's convex hull, since no other can be an optimum."""
    wanted = np.zeros(plots.q.shape[1], dtype=bool)
    wanted[-1] = True
    for q, area, candidate in zip(plots.q, plots.area, plots.candidate, strict=False):
        tried = np.flatnonzero(candidate)
        wanted[tried[hull_rows(q[tried], area[tried], upper=kind is Kind.AGE)]] = True
    return plots._replace(q=plots.q[:, wanted], area=plots.area[:, wanted], candidate=plots.candidate[:, wanted])
