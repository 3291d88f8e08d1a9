"""Bootstrap confidence intervals, at 90%, for the optimal policy and for its cost.

The data are resampled and the model is solved on each copy. An interval runs from the 5th to the 95th percentile of
the answers (Efron's percentile method). The cost's interval is centred on the cross-validated cost, since a policy
chosen on some data looks too cheap on those same data.
"""

import dataclasses
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..laws import Law, Sample, Smoothed
from ..laws.estimators import estimator_of
from ..models import Result
from ..models.base import check_result
from ..recurrent.repair_effect.new_unit import NewUnitLaw
from ..units import count_of
from . import Progress
from .cross_validation import corrected_cost
from .evidence import data_of
from .independence import few_assets, independent, units_note
from .resampling import Draw, default_count, draws, family_of, reads_plot, solved_again

_TAILS = (0.05, 0.95)
_SMALL_COUNTS = 0.1  # over the count, added to each tail: without it, the interval holds a count of 6 in 95%
_MOST_EVENED = 3.0  # a factor; an inspection at once, for units dead on arrival, has no mirror image
_MOST_RESAMPLES = 100_000
_FEW_ENDINGS = 10
_NOISY_CORRECTION = 1.25  # a large correction has an error of its own, which widens the cost's interval this much
# Raw rows price a smooth inspection plan with more noise than it has. Fewer rows than these need the whole width.
_SMOOTH_NARROWING, _NARROWED_SIZES = 0.75, range(20, 201)
_SMOOTHED_AGAIN = 200  # resamples at most
_SMOOTHED_UP_TO = 20_000  # rows; past that the plot's verdicts are as good


class BootstrapBand(NamedTuple):
    """A pointwise 90% bootstrap band for the scaled TTT plot: its `low` and `high` curve at each probability `p`."""

    p: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Confidence:
    """The 90% bootstrap intervals of a result, as `confidence` returns them."""

    intervals: dict[str, tuple[float, float]]  # for the true optimum of each policy setting; an end may be infinite
    cost_interval: tuple[float, float]  # for what the recommended policy truly costs
    expected_cost: float
    verdict_shares: dict[str, float]  # the commonest first; no measure of evidence, as resamples repeat the data's luck
    band: BootstrapBand | None
    resamples: int
    notes: tuple[str, ...]

    @property
    def limit_interval(self) -> tuple[float, float]:
        return next(iter(self.intervals.values()))


def confidence(
    result: Result, *, resamples: int | None = None, seed: int = 0, progress: Progress | None = None
) -> Confidence:
    """Bootstrap 90% intervals for a result's policy and cost, which show how far another sample could move them.

    Parameters
    ----------
    result : Result
        What a model's `solve` returned on data, or on an estimate made from data.
    resamples : int, optional
        How many copies of the data to solve. By default, as many as take a few seconds.
    seed : int, default 0
        The same seed gives the same intervals.
    progress : callable, optional
        Called from time to time with the share of the work done, from 0 to 1.

    Returns
    -------
    Confidence
        `intervals` has a (low, high) pair for each setting of the policy, and `cost_interval` one for its cost.
        `expected_cost` is the cost by cross-validation. `notes` says how they were found.

    Raises
    ------
    InputError
        If the result rests on a stated distribution, which has no sampling error.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Sample, confidence
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Sample([31, 52, 60, 68, 75, 84, 99, 120]))
    >>> confidence(result).expected_cost > result.cost
    True
    """
    check_result(result)
    source = result.source
    if not isinstance(source, Smoothed) or estimator_of(source) != "smooth":
        return bootstrap(result, resamples, seed, progress)
    if not reads_plot(result) or len(source.sample) > _SMOOTHED_UP_TO:
        return bootstrap(result, resamples, seed, progress)
    # The plot's verdicts are not the smoother's: on complete data it never says "run to failure".
    found = bootstrap(result, resamples, seed)
    count = min(found.resamples, _SMOOTHED_AGAIN)
    again = solved_again(result, source.sample, count, np.random.default_rng(seed), "smooth")
    verdicts = _verdict_shares([draw for draw in _reported(again, count, progress) if draw])
    if progress:
        progress(1.0)
    note = "The intervals and the band come from the data as they are, not from the smooth estimate."
    return dataclasses.replace(found, verdict_shares=verdicts or found.verdict_shares, notes=(*found.notes, note))


def bootstrap(
    result: Result, resamples: int | None = None, seed: int = 0, progress: Progress | None = None
) -> Confidence:
    """Bootstrap 90% intervals for a result's policy and cost, with the share of resamples that give each verdict.

    Unlike in `confidence`, a smooth estimate takes its verdicts from the sample's TTT plot, which is far quicker.
    """
    sample = data_of(result)
    if sample is None:
        raise InputError("Intervals need data: a distribution that is given outright has no sampling error.")
    count = default_count(result, sample) if resamples is None else resamples
    check_whole(count, "The number of resamples", 1, _MOST_RESAMPLES)
    check_whole(seed, "The seed", 0)

    shares = _band_shares(result)
    solved, heights = [], []
    for draw in _reported(draws(result, sample, count, np.random.default_rng(seed)), count, progress):
        if draw is not None:
            solved.append(Draw(draw.policy, draw.verdict, draw.cost))
            if draw.plot is not None:
                heights.append(np.interp(shares, *draw.plot))
    if not solved:
        raise InputError("No resample of these data could be solved, so there are no intervals. More data are needed.")

    expected, method = corrected_cost(result)
    if progress:
        progress(1.0)
    return Confidence(
        intervals=_policy_intervals(result, sample, solved),
        cost_interval=_cost_interval(result, expected, solved),
        expected_cost=expected,
        verdict_shares=_verdict_shares(solved),
        band=BootstrapBand(shares, *np.quantile(heights, _TAILS, axis=0)) if heights else None,
        resamples=count,
        notes=(method, *_cautions(result, sample, count, len(solved))),
    )


def check_whole(value: object, what: str, low: int, high: float = math.inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        span = f"of {low} or more" if high == math.inf else f"from {low} to {high:,}"
        raise InputError(f"{what} must be a whole number {span}, not {str(value)[:40]}.")


def _reported(items: Iterable[Draw | None], count: int, progress: Progress | None) -> Iterator[Draw | None]:
    for done, item in enumerate(items, 1):
        yield item
        if progress and done < count and done % math.ceil(count / 50) == 0:
            progress(done / count)


def _verdict_shares(solved: list[Draw]) -> dict[str, float]:
    return {verdict: wins / len(solved) for verdict, wins in Counter(draw.verdict for draw in solved).most_common()}


def _band_shares(result: Result) -> Floats:
    outline = result.outline()
    return np.linspace(outline[0][0], outline[0][-1], 101) if outline else np.empty(0)


def _middle(values: list[float]) -> tuple[float, float]:
    """The 5th and 95th percentiles. They are values of the list, since an infinite one cannot be interpolated."""
    ordered = sorted(values)
    outside = max(int(_TAILS[0] * (len(ordered) + 1)) - 1, 0)
    return float(ordered[outside]), float(ordered[-1 - outside])


def _policy_intervals(result: Result, sample: Sample, solved: list[Draw]) -> dict[str, tuple[float, float]]:
    intervals = {}
    for column, setting in enumerate(result.model.policy_settings):
        values = [draw.policy[column] for draw in solved]
        if isinstance(result.policy[setting.name], int):
            low, high = _middle_counts(values)
        elif reads_plot(result):
            low, high = _widened(*_middle(values), sample.table.ages)
        elif result.model.plan_length and not isinstance(result.source, Law):
            low, high = _evened(values, result.model.plan_length)
        else:
            low, high = _middle(values)
        own = float(result.policy[setting.name])
        intervals[setting.name] = min(low, own), max(high, own)
    return intervals


def _middle_counts(values: list[float]) -> tuple[float, float]:
    """The 90% interval, (low, high), of a whole-number setting from its bootstrap `values`.

    Ties would make plain percentiles too wide, so tied values take their middle rank.
    """
    counts, ties = np.unique(values, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2) / (len(values) + 1)
    tail = _TAILS[0] + _SMALL_COUNTS / max(float(np.median(values)), 5)
    kept = counts[abs(ranks - 0.5) <= 0.5 - tail + 1e-9]
    return float(kept[0]), float(kept[-1])


def _evened(ages: list[float], horizon: float) -> tuple[float, float]:
    """The 90% interval of bootstrap `ages`, widened towards symmetry in ratio about the median, and cut at `horizon`.

    Resamples of data without early failures have none either, so the plain interval would be too narrow below.
    """
    (low, high), median = _middle(ages), float(np.median(ages))
    factor = min(max(high / median, median / low), _MOST_EVENED)
    return min(low, median / factor), min(max(high, median * factor), horizon)


def _widened(low: float, high: float, ages: Floats) -> tuple[float, float]:
    """A limit's interval with `high` raised to the next observed value, and an end opened to 0 or infinity at an edge.

    A TTT plot's limit is always one of the observed `ages`, but the true limit may lie between them.
    """
    above = int(np.searchsorted(ages, high, "right"))
    high = float(ages[above]) if above < len(ages) - 1 else math.inf
    return 0.0 if low <= ages[1] else min(low, float(ages[-1])), high


def _cost_interval(result: Result, expected: float, solved: list[Draw]) -> tuple[float, float]:
    costs = sorted(draw.cost for draw in solved if not math.isnan(draw.cost)) or [result.cost]
    (low, high), median = _middle(costs), costs[len(costs) // 2]
    # Copies of the data scatter around an optimistic cost, so their range is moved to scatter around the expected.
    shift = expected / median if 0 < median < math.inf and 0 < expected < math.inf else 1.0
    if reads_plot(result):
        low, high = min(low, low * shift, result.cost), max(high, high * shift, result.cost)
    elif not isinstance(result.source, Law) and median > 0:
        low, high = (shift * median * (end / median) ** _widening(result) for end in (low, high))
    return min(low, expected), max(high, expected)


def _widening(result: Result) -> float:
    source = result.source
    if isinstance(source, Sample):
        return _NOISY_CORRECTION
    measured = isinstance(source, Smoothed) and source.sample.is_plain and source.sample.uncensored in _NARROWED_SIZES
    return _SMOOTH_NARROWING if measured and result.model.plan_length else 1


def _cautions(result: Result, sample: Sample, count: int, solved: int) -> list[str]:
    notes = []
    if solved < count:
        unsolved = f"{count - solved:,} of the {count_of(count, 'resample')}"
        notes.append(f"{unsolved} could not be solved. The intervals leave them out, and so may be too narrow.")
    endings = sample.uncensored
    if endings < _FEW_ENDINGS:
        notes.append(f"With only {count_of(endings, 'finished value')}, the intervals are likely to be too narrow.")
    if result.source.sample is None:
        notes.append("Only the repair costs were resampled: the distribution of the lifetimes is taken as known.")
    elif family := family_of(result):
        notes.append(f"The intervals assume that the {family.title} distribution is the right family.")
    if isinstance(result.source, NewUnitLaw) and few_assets(sample):
        notes.append("The assets are few, so the intervals come from histories simulated from the fit.")
    elif resampled := units_note(sample):
        notes.append(resampled)
    if independent(sample) is not sample and result.model.from_data:
        notes.append("The figures taken from the history are treated as exact.")
    return notes
