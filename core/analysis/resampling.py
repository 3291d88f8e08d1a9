"""The bootstrap's draws: the answers that other samples from the same source might have given.

A TTT plot is copied many times at once, as rows of a matrix. Each copy gives the rows of the sample random weights (the
Bayesian bootstrap). The share that ends at each age is then an independent beta variable, also with censoring and late
entry, so the work grows with the number of ages and not with the number of rows.

On a few dozen values, refitting resamples scatters too little: 90% intervals then hold about 83% of the time. So laws
are drawn in proportion to how well they explain the sample, with a flat prior on the logarithms of the parameters. For
the Weibull, lognormal and exponential families on complete data, those hold their level exactly, for any quantile.
"""

import dataclasses
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Integers
from ..data.history import HistorySample, history_of
from ..errors import InputError
from ..laws import Exponential, Law, Sample, Source, SurvivalTable, Weibull
from ..laws.estimators import pooled_estimate
from ..laws.plausible import plausible_laws
from ..laws.smoothing.blend import landmark_rows
from ..laws.source import StructuredFit
from ..laws.structured import StructuredLaw
from ..models import Model, Result
from ..recurrent.repair_effect.new_unit import NewUnitLaw
from ..ttt import Kind, Spot, Tangent
from .independence import few_assets, independent, resample, same_history

_SLOW_FITS = {"lomax": 100, "hyperexponential": 40}  # resamples at most
_FITTED_ENDINGS = 1000  # a fit is repeated on about this many finished values at most
_FEW_ENDINGS, _FEW_ROWS = 200, 5000  # up to here laws are drawn from the likelihood
_BLOCK = 40_000  # numbers in one matrix: few enough to stay in the processor's cache


class Draw(NamedTuple):
    policy: tuple[float, ...]  # in the order of the model's `policy_settings`
    verdict: str
    cost: float  # of the original policy, were this resample the truth
    plot: tuple[Floats, Floats] | None = None  # p and the scaled φ


def reads_plot(result: Result) -> bool:
    """Whether bootstrap draws resample the TTT plot: true of a tangent solution on anything but a parametric law.

    Resampling a smoother instead would hide its bias.
    """
    return bool(result.tangent) and not isinstance(result.source, Law)


def family_of(result: Result) -> type[Law] | None:
    """The distribution family fitted to bootstrap draws, or None if the source is not a fitted parametric law.

    A structured law gives Weibull. So does an exponential fit in a model that needs wear, so that a constant hazard is
    not assumed.
    """
    if isinstance(result.source, StructuredLaw):
        return Weibull
    if not isinstance(result.source, Law) or result.source.sample is None or not result.source.parameters():
        return None
    return Weibull if result.model.needs_wear and isinstance(result.source, Exponential) else type(result.source)


def default_count(result: Result, sample: Sample) -> int:
    """The default number of bootstrap resamples, chosen to take a few seconds.

    It depends on the model, the sample's size and the estimator, never on the clock, so results are repeatable.
    """
    if _all_at_once(result, sample):
        return 1000
    if _draws_laws(result, sample):
        return result.model.resamples
    rows = max([math.ceil(len(sample) * _share_drawn(result, sample)), *map(len, result.model.samples().values())])
    count = result.model.resamples if sample.is_plain else min(result.model.resamples, 200)
    if isinstance(result.source, Law):
        count = min(count, _SLOW_FITS.get(result.source.name, count))
    return min(count, max(20, 2_000_000 // rows))


def draws(result: Result, sample: Sample, count: int, random: np.random.Generator) -> Iterator[Draw | None]:
    """`count` bootstrap draws by the method that suits the result's source, with None for each unsolvable one."""
    if result.tangent and _all_at_once(result, sample):
        return _plot_draws(result.tangent, sample, count, random)
    if isinstance(result.source, StructuredLaw) and _draws_laws(result, sample):
        return _likelihood_draws(result, result.source.plausible(count, random), sample, random)
    if isinstance(result.source, StructuredFit):
        return _refitted_draws(result, result.source, sample, count, random)
    family = family_of(result)
    if family and _likelihood_serves(family, sample):
        return _likelihood_draws(result, plausible_laws(family, sample, count, random), sample, random)
    if family or result.source.sample is None:
        return solved_again(result, sample, count, random, family.name if family else None)
    # Without a tangent the policy follows every step of raw data, and their resamples would all share that fault.
    smooths = "smooth" in result.model.estimators and len(sample) <= _FEW_ROWS
    return solved_again(result, sample, count, random, "smooth" if smooths and not result.tangent else "ttt")


def solved_again(
    result: Result, sample: Sample, count: int, random: np.random.Generator, estimator: str | None
) -> Iterator[Draw | None]:
    """`count` draws of the ordinary bootstrap: resample the units, estimate the distribution, and solve the model.

    A draw that cannot be solved is None. With no `estimator` the source stays as it is, and only the model's further
    samples are resampled.
    """

    def again() -> Draw:
        if estimator is None:
            return _solved(result, _inputs_again(result.model, sample, None, random), result.source)
        if estimator == "smooth":
            # Repeated rows would pass for real ties. Half the rows, drawn without repeats, vary as much as a resample.
            share, drawn = 1.0, resample(sample, random, 0.5, replace=False)
        else:
            share = _share_drawn(result, sample)
            drawn = resample(sample, random, share)
        source = _shrunk(pooled_estimate(drawn, estimator), result.source, math.sqrt(share))
        # Smoothing holds the cost too steady, so the rows themselves price the policy.
        priced_on = drawn if estimator == "smooth" and not result.tangent else source
        return _solved(result, _inputs_again(result.model, sample, drawn, random), source, priced_on)

    return _tried(again, count)


def _refitted_draws(
    result: Result, fit: StructuredFit, sample: Sample, count: int, random: np.random.Generator
) -> Iterator[Draw | None]:
    def again() -> Draw:
        # Resampling single repairs would break the order of a unit's jobs, which is what shows their effect.
        if isinstance(fit, NewUnitLaw) and few_assets(sample):
            drawn = fit.simulated(random)
        else:
            drawn = resample(sample, random)
        law = fit.refitted(drawn)  # first, since the figures that a history supplies may come from this fit
        return _solved(result, _inputs_again(result.model, sample, drawn, random), law)

    return _tried(again, count)


def _likelihood_draws(
    result: Result, plausible: list[Law], sample: Sample, random: np.random.Generator
) -> Iterator[Draw | None]:
    laws = iter(plausible)

    def again() -> Draw:
        law = dataclasses.replace(next(laws), sample=sample)
        return _solved(result, _inputs_again(result.model, sample, None, random), law)

    return _tried(again, len(plausible))


def _draws_laws(result: Result, sample: Sample) -> bool:
    """Whether bootstrap draws come from the likelihood of a fit by failure mode or by operating condition.

    That needs such a fit, and a sample that is resampled by row and not by asset.
    """
    return isinstance(result.source, StructuredLaw) and independent(sample).assets is None


def _all_at_once(result: Result, sample: Sample) -> bool:
    return reads_plot(result) and independent(sample).assets is None


def _likelihood_serves(family: type[Law], sample: Sample) -> bool:
    """Whether to draw laws from the likelihood rather than refit resamples.

    That takes a small sample of independent rows and a family that is quick to fit. On more data the ordinary bootstrap
    reaches its nominal coverage too, and depends less on the family being right.
    """
    few = sample.uncensored <= _FEW_ENDINGS and len(sample) <= _FEW_ROWS
    return few and family.name not in _SLOW_FITS and independent(sample).assets is None


def _tried(again: Callable[[], Draw], count: int) -> Iterator[Draw | None]:
    for _ in range(count):
        try:
            yield again()
        except InputError:
            yield None


def _inputs_again(model: Model[Any], sample: Sample, drawn: Sample | None, random: np.random.Generator) -> Model[Any]:
    """A copy of the model with its further input samples resampled.

    An input from the same repair history as `sample` is taken from the history of `drawn`, so both hold the same units.
    """
    others: dict[str, Any] = {}
    history = history_of(drawn)
    for name, other in model.samples().items():
        if history and isinstance(other, HistorySample) and same_history(sample, other):
            others[name] = history.sample(other.view)
        else:
            others[name] = resample(other, random)
    return (dataclasses.replace(model, **others) if others else model).on(history)


def _share_drawn(result: Result, sample: Sample) -> float:
    if family_of(result) is not type(result.source) or sample.assets is not None or len(sample) <= _FITTED_ENDINGS:
        return 1.0
    return min(1.0, _FITTED_ENDINGS / max(sample.size_of(sample.finished & (sample.values > 0)), 1))


def _shrunk(again: Source, source: Source, shrink: float) -> Source:
    """The refitted law `again`, with each parameter's distance from its value in `source` multiplied by `shrink`.

    A fit's error falls with the square root of the number of rows, so a small resample can stand in for a large one.
    Unless both are parametric laws, `again` is returned unchanged.
    """
    if shrink == 1 or not (isinstance(source, Law) and isinstance(again, Law)):
        return again
    moved = again.values()
    values: dict[str, Any] = {name: value + shrink * (moved[name] - value) for name, value in source.values().items()}
    return dataclasses.replace(source, **values)


def _solved(result: Result, model: Model[Any], source: Source, priced_on: Source | None = None) -> Draw:
    original = result if model is result.model else dataclasses.replace(result, model=model)
    found = model.solve(source)
    policy = tuple(found.policy[setting.name] for setting in found.model.policy_settings)
    return Draw(policy, found.verdict, original.cost_under(priced_on or source), found.outline())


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


def resampled_plots(
    sample: Sample, kind: Kind, limit: float, count: int, random: np.random.Generator
) -> Iterator[tuple[Spot, Spot]]:
    """Yield `count` Bayesian-bootstrap copies of the sample's TTT plot, in blocks with a row for each copy.

    Each block is a pair: the copies' points at a shared grid of limits, and their points at `limit`. A long survival
    table is thinned, least around `limit`.
    """
    table = sample.table
    rows = _kept_rows(table, limit)
    ages, survival = table.ages[rows], table.survival[rows]
    before = np.insert(survival[:-1], 0, 1.0)
    drop = before - survival
    ended = np.diff(sample.tally(sample.event).below(ages, "right"), prepend=0)
    divisor = np.where(drop > 0, drop, 1.0)
    outlasted = np.where(drop > 0, ended * survival / divisor, 1.0)
    mean_ending = np.diff(table.partial_area[rows], prepend=0.0) / divisor
    own_row = max(int(np.searchsorted(ages, limit, "left" if kind is Kind.AGE else "right")) - 1, 0)
    spent_on_stopped = 0 if kind is Kind.QUOTED else 1
    if kind is Kind.AGE:
        limits = np.append(ages, math.inf) if table.complete else ages
        # Of the endings that thinning merged into a step, only those at the age itself are prevented.
        prevented = (np.insert(table.survival[:-1], 0, 1.0)[rows] - survival) / divisor
    else:
        limits = np.where(survival == 0, math.inf, ages)

    block = max(1, _BLOCK // len(ages))
    for start in range(0, count, block):
        shape = (min(block, count - start), len(ages))
        ending, lasting = random.standard_gamma(ended, shape), random.standard_gamma(outlasted, shape)
        q = np.cumprod(lasting / (lasting + ending), axis=1)
        drops = -np.diff(q, axis=1, prepend=1.0)
        partial_area = np.cumsum(drops * mean_ending, axis=1)
        own_q = q[:, own_row]
        own_area = partial_area[:, own_row] + spent_on_stopped * min(limit, ages[-1]) * own_q
        area = partial_area + spent_on_stopped * ages * q
        if kind is Kind.AGE:
            q = np.minimum(q + prevented * drops, 1.0)
            if table.complete:
                q, area = np.pad(q, ((0, 0), (0, 1))), np.hstack((area, area[:, -1:]))
        yield Spot(limits, 1 - q, q, area), Spot(limit, 1 - own_q, own_q, own_area)


def _kept_rows(table: SurvivalTable, near: float) -> Integers:
    count = len(table.ages)
    around = np.searchsorted(table.ages, near) + np.linspace(-1, 1, 501) ** 3 * count / 4
    return np.union1d(landmark_rows(table), np.clip(around.round(), 0, count - 1).astype(np.intp))
