"""A policy chosen on a sample looks better on that sample than it will turn out. This measures by how much.

Each fold of rows is left out in turn, the policy is chosen on the rest, and the fold is charged for it. A censored
row cannot be charged directly, so a fold's worth is what the estimate loses without it (its jackknife pseudo-value).
On complete data that is exactly the fold's own average.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..arrays import Floats, Integers
from ..errors import InputError
from ..laws import Sample
from ..laws.estimators import estimate, estimator_of
from ..models import Result
from ..ttt import Kind, Spot, Tangent, curve_of

_ALL_AT_ONCE = 400  # up to this many rows, every leave-one-out plot fits in one small matrix


def expected_cost(result: Result) -> float:
    """What the result's policy can be expected to cost on new data. With nothing to leave out, its plain cost."""
    return corrected_cost(result)[0]


def corrected_cost(result: Result) -> tuple[float, str]:
    """The expected cost, and a sentence on how it was found."""
    sample = result.source.sample
    if sample is None:
        return result.cost, "The law was given, not estimated, so its cost needs no correction."
    folds, tangent = _fold_count(sample.unit_count), result.tangent
    if folds < 2:
        cost, method = math.nan, ""
    elif tangent and result.source is sample and sample.assets is None and len(sample) <= _ALL_AT_ONCE:
        cost, method = _leave_one_out(tangent, sample, result.cost), "leave-one-out cross-validation"
    elif tangent and (result.source is sample or _data_can_judge(tangent, sample)):
        cost, method = _charged_to_data(result, tangent, sample), f"{folds}-fold cross-validation"
    else:
        cost, method = _charged_to_estimate(result, sample), f"a {folds}-fold jackknife of the optimism"
        if result.source is not sample:
            method += ", which takes the form of the estimate on trust"
    if not 0 <= cost < math.inf:
        return result.cost, "The data are too few to leave any out, so the expected cost is the plain one."
    return cost, f"The expected cost comes from {method}."


def in_order(sample: Sample) -> Sample:
    """The same rows in an order of their own, so that seeded draws do not depend on how the file was sorted."""
    if sample.is_plain and sample.assets is None:
        return Sample(np.sort(sample.values))
    keys = [column for column in (sample.entry, sample.event, sample.values) if column is not None]
    return sample.take(np.lexsort(keys))


def _fold_count(rows: int) -> int:
    return min(rows, 20 if rows <= 2000 else 10 if rows <= 50_000 else 3)


def _refits(result: Result, sample: Sample) -> Iterator[tuple[Sample, Result]]:
    """For each fold that can be left out, the other rows and the result on them."""
    ordered, count = in_order(sample), _fold_count(sample.unit_count)
    # At random: folds dealt in order of size would each be a copy of the whole, and hide the optimism.
    folds = np.random.default_rng(0).permutation(sample.unit_count) % count
    for fold in range(count):
        kept = ordered.take_units(np.flatnonzero(folds != fold))
        try:
            yield kept, result.model.solve(estimate(kept, estimator_of(result.source)))
        except InputError:
            continue


def _left_out(whole: Any, kept: Any, count: int, kept_count: Any) -> Any:
    """The total that the rows left out add to an average."""
    return count * whole - kept_count * kept


def _data_can_judge(tangent: Tangent, sample: Sample) -> bool:
    """Whether the sample's own plot reaches the limit, and counts the same rows as the estimate does."""
    ignores_rows = sample.table.complete and sample.table.ages[-1] < sample.values.max()
    return not ignores_rows and tangent.limit <= curve_of(sample, tangent.kind).last.limit


def _charged_to_data(result: Result, tangent: Tangent, sample: Sample) -> float:
    curve, totals = curve_of(sample, tangent.kind), np.zeros(3)
    for kept, refit in _refits(result, sample):
        limit = min(*refit.policy.values(), curve.last.limit)
        rest = curve_of(kept, tangent.kind)
        whole, part = curve.at(limit), rest.at(min(limit, rest.last.limit))
        totals += _left_out(np.array(whole[1:]), np.array(part[1:]), len(sample), len(kept))
    return float(tangent.ratio.at(Spot(math.nan, *totals)))


def _charged_to_estimate(result: Result, sample: Sample) -> float:
    """The plain cost, plus how much better each fold's policy looks on its own rows than the result's does."""
    gaps = []
    for kept, refit in _refits(result, sample):
        try:
            loss, gain = refit.cost_under(result.source) - result.cost, result.cost_under(refit.source) - refit.cost
        except InputError:
            continue
        gaps.append(_left_out(loss, -gain, len(sample), len(kept)) / (len(sample) - len(kept)))
    finite = [gap for gap in gaps if math.isfinite(gap)]
    return result.cost + max(sum(finite) / len(finite), 0.0) if finite else math.nan


def _leave_one_out(tangent: Tangent, sample: Sample, plain_cost: float) -> float:
    """Row i of each matrix is the plot without value i; one more row at the end is the plot of them all."""
    count = len(sample)
    if tangent.kind is Kind.AGE and tangent.ratio.cost.swing <= 0:
        return plain_cost  # prevention cannot pay, so the data chose nothing
    ages = np.union1d(sample.values, [0.0])
    at_risk = ages <= sample.values[:, None]
    if sample.entry is not None:
        at_risk &= (ages > sample.entry[:, None]) | (sample.entry[:, None] == 0)
    ended = (ages == sample.values[:, None]) & sample.finished[:, None]
    risk, ends = (np.vstack((marks.sum(axis=0) - marks, marks.sum(axis=0))) for marks in (at_risk, ended))
    survival = np.cumprod(1 - ends / np.maximum(risk, 1), axis=1)
    before = np.hstack((np.ones((count + 1, 1)), survival[:, :-1]))
    area = np.cumsum(
        (before - survival) * ages if tangent.kind is Kind.QUOTED else before * np.diff(ages, prepend=0), 1
    )
    q = before if tangent.kind is Kind.AGE else survival
    rates = tangent.ratio.at(Spot(ages, 1 - q, q, area))
    rates[q == 0] *= 1 - 1e-12  # as in the solver, no limit wins a tie

    last = len(ages) - 1 - np.argmax(risk[:, ::-1] > 0, axis=1)
    candidate = ((ends > 0) | (ages == 0) | (np.arange(len(ages)) == last[:, None])) & (before > 0)
    rows, chosen = np.arange(count), np.argmin(np.where(candidate, rates, math.inf), axis=1)[:count]
    # A limit that lets every job finish is no limit, so the row left out runs to its end too.
    chosen = np.where(q[rows, chosen] == 0, len(ages) - 1, chosen)
    shares = _held_out(q, chosen)
    return float(tangent.ratio.at(Spot(math.nan, 1 - shares, shares, _held_out(area, chosen))))


def _held_out(plots: Floats, chosen: Integers) -> float:
    count = len(chosen)
    return float(np.mean(_left_out(plots[-1, chosen], plots[np.arange(count), chosen], count, count - 1)))
