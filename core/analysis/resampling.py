"""The bootstrap's draws: the answers that other samples from the same source might have given."""

import dataclasses
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..laws import Law, Sample, Smoothed, Source
from ..laws.estimators import estimate, estimator_of
from ..models import LimitByAge, Result, TTTResult
from ..ttt import Kind
from .cross_validation import in_order
from .resampled_plots import resampled_plots

_SLOW_FITS = {"lomax": 100, "hyperexponential": 40}  # resamples at most
_FITTED_ENDINGS = 1000  # a fit is repeated on about this many finished values at most


class Draw(NamedTuple):
    policy: tuple[float, ...]  # in the order of the model's `policy_settings`
    verdict: str
    cost: float  # of the original policy, were this resample the truth
    plot: tuple[Floats, Floats] | None = None  # p and the scaled φ


def uses_plots(result: Result) -> bool:
    """Whether the draws are copies of the sample's TTT plot. Resampling a smoother instead would hide its bias."""
    return isinstance(result, TTTResult) and not isinstance(result.source, Law)


def default_count(result: Result, sample: Sample) -> int:
    """As many as take a few seconds, going by the size and the estimator and never by the clock."""
    if uses_plots(result):
        return 1000
    rows = _rows_drawn(result.source, sample)
    count = 400 if isinstance(result, TTTResult) and sample.is_plain else 200
    if isinstance(result.model, LimitByAge):
        count, rows = 100, max(rows, len(result.model.costs or sample))
    if isinstance(result.source, Law):
        count = min(count, _SLOW_FITS.get(result.source.name, count))
    return min(count, max(20, 2_000_000 // rows))


def draws(result: Result, sample: Sample, count: int, random: np.random.Generator) -> Iterator[Draw | None]:
    """`count` draws, with None for each resample that could not be solved."""
    if isinstance(result, TTTResult) and uses_plots(result):
        return _plot_draws(result, sample, count, random)
    return solved_again(result, sample, count, random)


def solved_again(result: Result, sample: Sample, count: int, random: np.random.Generator) -> Iterator[Draw | None]:
    """The ordinary bootstrap: draw rows with replacement, estimate as before, and solve."""
    ordered = in_order(sample)
    costs = result.model.costs if isinstance(result.model, LimitByAge) else None
    ordered_costs = None if costs is None else in_order(costs)
    for _ in range(count):
        try:
            original = result
            if ordered_costs is not None and isinstance(result.model, LimitByAge):
                model = dataclasses.replace(result.model, costs=_resample(ordered_costs, len(ordered_costs), random))
                original = dataclasses.replace(result, model=model)
            source = result.source if result.source.sample is None else _estimate_again(result.source, ordered, random)
            yield _solved(original, source)
        except InputError:
            yield None


def _resample(sample: Sample, rows: int, random: np.random.Generator) -> Sample:
    return sample.take(random.integers(len(sample), size=rows))


def _rows_drawn(source: Source, sample: Sample) -> int:
    if not isinstance(source, Law) or source.sample is None:
        return len(sample)
    endings = int(np.count_nonzero(sample.finished & (sample.values > 0)))
    return min(len(sample), math.ceil(len(sample) * _FITTED_ENDINGS / max(endings, 1)))


def _estimate_again(source: Source, sample: Sample, random: np.random.Generator) -> Source:
    if isinstance(source, Smoothed):
        # Repeated rows would pass for real ties. Half the rows, drawn without repeats, vary as much as a resample.
        return estimate(sample.take(random.permutation(len(sample))[len(sample) // 2 :]), "smooth")
    rows = _rows_drawn(source, sample)
    again = estimate(_resample(sample, rows, random), estimator_of(source))
    if rows == len(sample) or not (isinstance(source, Law) and isinstance(again, Law)):
        return again
    # A fit's error shrinks with the root of the number of rows, so a small resample can stand in for a large one.
    shrink, moved = math.sqrt(rows / len(sample)), again.values()
    return type(source)(**{name: value + shrink * (moved[name] - value) for name, value in source.values().items()})  # type: ignore[arg-type]


def _solved(original: Result, source: Source) -> Draw:
    found, plot = original.model.solve(source), None
    if isinstance(found, TTTResult):
        outline = found.curve.outline()
        plot = outline.p, outline.area / found.curve.scale
    policy = tuple(found.policy[setting.name] for setting in found.model.policy_settings)
    return Draw(policy, found.verdict, original.cost_under(source), plot)


def _plot_draws(result: TTTResult, sample: Sample, count: int, random: np.random.Generator) -> Iterator[Draw]:
    model = result.model
    for plots, own in resampled_plots(sample, model.kind, result.limit, count, random):
        rates, limits = model.ratio().at(plots), plots.limit
        best = np.argmin(rates, axis=1)
        if limits[-1] == math.inf:
            least = rates[np.arange(len(rates)), best]
            best[rates[:, -1] <= least * (1 + max(model.negligible_saving, result.curve.resolution))] = len(limits) - 1
        scales = plots.area[:, -1:]
        if model.kind is Kind.QUOTED:
            scales = scales + plots.q[:, -1:] * sample.table.ages[-1]
        outlines = zip(plots.p, plots.area / scales, strict=True)
        for limit, cost, plot in zip(limits[best].tolist(), model.ratio().at(own).tolist(), outlines, strict=True):
            yield Draw((limit,), model.verdicts[(limit > 0) + (limit == math.inf)], cost, plot)
