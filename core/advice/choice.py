"""Which policy to act on, and what it can be expected to cost.

Where the evidence is clear that is the optimum, in round numbers. Otherwise it is the simple policy that the optimum
failed to beat or, where the data show no ageing, the best policy without any.
"""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..analysis.cross_validation import charged_to_data, expected_cost
from ..analysis.evidence import Doubt, Level, data_of, is_simple, judge, plain_saving
from ..caching import cached_property
from ..errors import InputError
from ..laws import Sample
from ..models import Model, Result
from ..units import rounded

_EXTRA_COST = 0.005  # the most that rounding may add
_FARTHEST = 0.15  # as a share of the optimum: on sparse data a distant number can look free
_SMALL_SAMPLE = 200  # finished values; up to here a smooth or fitted estimate is noticeably optimistic
# With more rows, or a slower model, solving each fold again would keep the page waiting.
_QUICK_ROWS, _QUICK_SOLVES = 5000, 200


@dataclass(frozen=True, eq=False)
class Choice:
    optimum: Result = field(repr=False)  # at face value

    @property
    def evidence(self) -> Level | None:
        return judge(self.optimum).level

    @property
    def doubt(self) -> Doubt | None:
        return judge(self.optimum).doubt

    @cached_property
    def plan(self) -> Result:
        """The result under the policy to act on."""
        if self.doubt is None:
            return _in_round_numbers(self.optimum) if data_of(self.optimum) else self.optimum
        if self.doubt is Doubt.NO_WEAR:
            with contextlib.suppress(InputError):
                supported: Result = self.optimum.supported
                return supported
        return self.optimum.simplest()

    @cached_property
    def cost(self) -> float:
        """What that policy can be expected to cost: more than on paper, if it was chosen on few data."""
        if self.doubt:
            return self.plan.cost
        corrected = self.plan.cost * _optimism(self.optimum)
        # A correction that swallows the whole of a clear saving is itself mostly noise.
        return self.plan.cost if self.evidence and corrected >= self.plan.simple[1] else corrected

    @property
    def saving(self) -> float:
        """The share that it can be expected to save against the simple policy; NaN if an unseen tail hides that."""
        if self.doubt or is_simple(self.optimum):
            return 0.0
        return 1 - self.cost / self.plan.simple[1]


def advised_estimator(model: Model[Any], sample: Sample) -> str:
    """The one that was measured to choose best at this size. An upload starts on it."""
    if sample.upper is not None:  # failures found at inspections need a fit
        return "weibull"
    usual = model.default_estimator({item.name: getattr(model, item.name) for item in model.options()})
    fewest = 30 if model.needs_wear else 1
    smooths = "smooth" in model.estimators and usual in model.estimators
    return "smooth" if smooths and fewest <= sample.uncensored <= _SMALL_SAMPLE else usual


def _optimism(result: Result) -> float:
    """The corrected cost over the plain one, where the correction is quick or large enough to wait for."""
    sample = result.source.sample
    if sample is None or not result.cost or (is_simple(result) and not result.model.plan_length):
        return 1.0
    if result.source is sample:
        is_quick = bool(result.tangent) or len(sample) <= _QUICK_ROWS
        return expected_cost(result) / result.cost if is_quick else 1.0
    if len(sample) > _QUICK_ROWS or result.model.resamples < _QUICK_SOLVES or sample.uncensored > _SMALL_SAMPLE:
        return 1.0
    optimism = expected_cost(result) / result.cost
    if charged_to_data(result):  # the data priced the policy, so they must price the simple one too
        name, simple = result.simple
        rescaled = optimism * simple / result.model.solve(sample).alternatives[name]
        return rescaled if math.isfinite(rescaled) else 1.0
    return optimism


def _in_round_numbers(result: Result) -> Result:
    """With the roundest settings that cost almost the same or, failing that, the cheapest of three digits."""
    fifth = plain_saving(result) / 5
    ceiling = result.cost * (1 + (fifth if fifth < _EXTRA_COST else _EXTRA_COST))
    plan = result
    for name, best in result.policy.items():
        if name not in vars(result) or not 0 < best < math.inf:
            continue
        tried = []
        for value in _round_neighbours(best):
            other = plan.under(**{name: value})
            if _ranks(other) == _ranks(result) and math.isfinite(other.cost):
                tried.append(other)
                if other.cost <= ceiling:
                    break
        plan = min(tried, key=lambda other: other.cost, default=plan)
    return plan


def _round_neighbours(value: float) -> Iterator[float]:
    """Roundest first, and of two equally round the nearer."""
    power = 10.0 ** math.floor(math.log10(value))
    for step in (power * share for share in (1, 0.5, 0.1, 0.05, 0.01)):
        pair = (rounded(step * whole(rounded(value / step, 12)), 12) for whole in (math.floor, math.ceil))
        yield from sorted({near for near in pair if abs(near / value - 1) <= _FARTHEST}, key=lambda x: abs(x - value))


def _ranks(result: Result) -> list[int]:
    """Two ages must not meet or pass each other."""
    values = result.policy.values()
    return [sum(other < value for other in values) for value in values]
