"""The bootstrap's draws: the answers that other samples from the same source might have given."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..laws import Law, Sample, Smoothed, Source
from ..laws.estimators import estimate, estimator_of
from ..models import Result
from ..ttt import Kind, Tangent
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
    return bool(result.tangent) and not isinstance(result.source, Law) and result.source.sample.assets is None


def default_count(result: Result, sample: Sample) -> int:
    """As many as take a few seconds, going by the size and the estimator and never by the clock."""
    if uses_plots(result):
        return 1000
    rows = max([_rows_drawn(result.source, sample), *map(len, result.model.samples().values())])
    count = result.model.resamples if sample.is_plain else min(result.model.resamples, 200)
    if isinstance(result.source, Law):
        count = min(count, _SLOW_FITS.get(result.source.name, count))
    return min(count, max(20, 2_000_000 // rows))


def draws(result: Result, sample: Sample, count: int, random: np.random.Generator) -> Iterator[Draw | None]:
    """`count` draws, with None for each resample that could not be solved."""
    if result.tangent and uses_plots(result):
        return _plot_draws(result.tangent, sample, count, random)
    return solved_again(result, sample, count, random)


def solved_again(result: Result, sample: Sample, count: int, random: np.random.Generator) -> Iterator[Draw | None]:
    """The ordinary bootstrap: draw units with replacement, estimate as before, and solve."""
    ordered = in_order(sample)
    others = {name: in_order(other) for name, other in result.model.samples().items()}
    for _ in range(count):
        try:
            drawn: dict[str, Any] = {name: _resample(other, 1, random) for name, other in others.items()}
            original = (
                dataclasses.replace(result, model=dataclasses.replace(result.model, **drawn)) if drawn else result
            )
            source = result.source if result.source.sample is None else _estimate_again(result.source, ordered, random)
            yield _solved(original, source)
        except InputError:
            yield None


def _resample(sample: Sample, share: float, random: np.random.Generator) -> Sample:
    return sample.take_units(random.integers(sample.unit_count, size=math.ceil(share * sample.unit_count)))


def _rows_drawn(source: Source, sample: Sample) -> int:
    if not isinstance(source, Law) or source.sample is None or sample.assets is not None:
        return len(sample)
    endings = int(np.count_nonzero(sample.finished & (sample.values > 0)))
    return min(len(sample), math.ceil(len(sample) * _FITTED_ENDINGS / max(endings, 1)))


def _estimate_again(source: Source, sample: Sample, random: np.random.Generator) -> Source:
    if isinstance(source, Smoothed):
        # Repeated rows would pass for real ties. Half the rows, drawn without repeats, vary as much as a resample.
        return estimate(sample.take_units(random.permutation(sample.unit_count)[sample.unit_count // 2 :]), "smooth")
    rows = _rows_drawn(source, sample)
    again = estimate(_resample(sample, rows / len(sample), random), estimator_of(source))
    if rows == len(sample) or not (isinstance(source, Law) and isinstance(again, Law)):
        return again
    # A fit's error shrinks with the root of the number of rows, so a small resample can stand in for a large one.
    shrink, moved = math.sqrt(rows / len(sample)), again.values()
    return type(source)(**{name: value + shrink * (moved[name] - value) for name, value in source.values().items()})  # type: ignore[arg-type]


def _solved(original: Result, source: Source) -> Draw:
    found = original.model.solve(source)
    policy = tuple(found.policy[setting.name] for setting in found.model.policy_settings)
    return Draw(policy, found.verdict, original.cost_under(source), found.outline())


def _plot_draws(tangent: Tangent, sample: Sample, count: int, random: np.random.Generator) -> Iterator[Draw]:
    for plots, own in resampled_plots(sample, tangent.kind, tangent.limit, count, random):
        rates, limits = tangent.ratio.at(plots), plots.limit
        best = np.argmin(rates, axis=1)
        if limits[-1] == math.inf:
            least = rates[np.arange(len(rates)), best]
            best[rates[:, -1] <= least * (1 + tangent.margin)] = len(limits) - 1
        scales = plots.area[:, -1:]
        if tangent.kind is Kind.QUOTED:
            scales = scales + plots.q[:, -1:] * sample.table.ages[-1]
        outlines = zip(plots.p, plots.area / scales, strict=True)
        for limit, cost, plot in zip(limits[best].tolist(), tangent.ratio.at(own).tolist(), outlines, strict=True):
            yield Draw((limit,), tangent.verdict_of(limit), cost, plot)
