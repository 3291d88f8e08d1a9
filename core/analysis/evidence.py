"""Whether the data show that a policy beats the simple one, or only suggest it.

The share of resamples in which a policy wins says little, since resamples repeat the sample's luck. So a saving must
hold on rows that had no part in the choice, and pass a test of the hazard where there is one: wear-out for a policy
that needs it, and for a repair limit, that jobs past the limit really are the dear ones.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal

from scipy import special

from ..caching import remembered
from ..errors import InputError
from ..laws import HazardShape, Sample, Weibull
from ..laws.source import StructuredFit
from ..models import Result
from ..recurrent import wear_of
from ..ttt import Kind, Tangent, curve_of
from .cross_validation import expected_cost
from .independence import independent
from .rounding import is_too_few

Level = Literal["clear", "weak"]

_WORTHWHILE = 0.02  # a smaller saving counts only on many data
_LARGE = 0.1
_CLEAR_WEAR = 1.96  # standard deviations, within a fit that has a test of its own
_SOME_CONTRAST, _STRONG_CONTRAST, _PLAIN_CONTRAST = 1.1, 1.4, 3.0  # in standard deviations
_CHOICE_OF_LOW_LIMITS = 0.5  # deviations that come free with the many small values to choose a limit from
_UNTESTED = 0.25  # times 1/√n: the saving asked of a policy that no test of the hazard backs
_PAST_DOUBT = 3.0  # times 1/√n: a saving that no correction would wipe out


class Doubt(Enum):
    TOO_FEW = auto()  # under five units failed, or repairs finished
    NO_WEAR = auto()
    BEYOND_DATA = auto()
    SLIGHT = auto()  # the saving is too small to tell from none
    CHANCE = auto()  # the saving is large enough, but luck can explain it


@dataclass(frozen=True)
class Evidence:
    level: Level | None  # None where the simple policy is itself the best, or there are no data to judge
    doubt: Doubt | None = None  # weak evidence has none where a caution is the cause


def data_of(result: Result) -> Sample | None:
    """The data behind the source or, under a given law, behind a further input."""
    return result.source.sample or next(iter(result.model.samples().values()), None)


def is_simple(result: Result) -> bool:
    """Whether the policy costs the same as the simple one. Rounding can leave another a little dearer."""
    return abs(result.saving_against_simple) < 1e-6


def oldest_seen(sample: Sample) -> float:
    ends = sample.values if sample.upper is None else sample.upper[sample.in_interval]
    return float(max(sample.values.max(), ends.max()))


def settings_beyond_data(result: Result) -> list[str]:
    """The names of the policy's settings that lie past the data, or on their edge with the tail unseen."""
    sample, model = result.source.sample, result.model
    if sample is None:
        return []
    edge = oldest_seen(sample)
    alike = [setting.name for setting in model.policy_settings if setting.unit is model.data_unit()]
    late = [name for name in alike if edge * (1 - 1e-9) < result.policy[name] < math.inf]
    # The table is slow to make on a large sample, so it is asked only about a setting on the edge.
    return [name for name in late if result.policy[name] > edge * (1 + 1e-9) or not sample.table.complete]


@remembered
def judge(result: Result) -> Evidence:
    sample = data_of(result)
    if sample is None:
        return Evidence(None)
    doubt = _doubt_in_data(result)
    if is_simple(result):
        return Evidence(None, doubt)
    if doubt is None and result.model.must_show_saving:
        doubt = _doubt_in_policy(result, sample)
    return Evidence("weak" if doubt or result.is_reversible else "clear", doubt)


def _doubt_in_data(result: Result) -> Doubt | None:
    sample = result.source.sample
    if sample is None:
        return None
    if is_too_few(sample):
        return Doubt.TOO_FEW
    if result.ageing_is_unproven:
        return Doubt.NO_WEAR
    if not result.model.needs_wear:
        return None
    if isinstance(result.source, StructuredFit):
        return None if result.source.wear_score > _CLEAR_WEAR else Doubt.NO_WEAR
    return Doubt.NO_WEAR if wear_of(sample) in (HazardShape.CONSTANT, HazardShape.FALLING) else None


def _doubt_in_policy(result: Result, sample: Sample) -> Doubt | None:
    finite = [name for name, value in result.policy.items() if value < math.inf]
    if finite and settings_beyond_data(result) == finite:
        return Doubt.BEYOND_DATA
    units = min(sample.uncensored, independent(sample).unit_count)
    needed = min(_WORTHWHILE, 0.5 / math.sqrt(sample.uncensored))
    saving = result.saving_against_simple
    if saving <= needed:
        return Doubt.SLIGHT
    try:
        if result.tangent and result.tangent.kind is not Kind.AGE and sample.upper is None:
            holds = _limit_holds(result, sample, needed)
        elif math.isnan(saving):
            return _doubt_in_fit(result.model.solve(Weibull.fitted(sample)), needed)
        elif isinstance(result.source, Sample) and saving < _PAST_DOUBT / math.sqrt(units):
            margin = needed if result.model.needs_wear else max(needed, _UNTESTED / math.sqrt(units))
            holds = expected_cost(result) < (1 - margin) * result.simple[1]
        else:
            holds = True
    except InputError:
        holds = False
    return None if holds else Doubt.CHANCE


def _doubt_in_fit(fitted: Result, needed: float) -> Doubt | None:
    """A fit stands in where an unseen tail hides the cost of the simple policy."""
    if not fitted.saving_against_simple > needed:
        return Doubt.CHANCE
    return Doubt.BEYOND_DATA if settings_beyond_data(fitted) else None


def _limit_holds(result: Result, sample: Sample, needed: float) -> bool:
    """A repair limit is judged on the data's own plot, so the evidence does not change with the estimator."""
    own = result if result.source is sample else result.model.solve(sample)
    assert own.tangent
    curve, ratio = curve_of(sample, own.tangent.kind), own.tangent.ratio
    simple = float(min(ratio.at(curve.first), ratio.at(curve.last)))
    if not (own.cost if own is result else result.cost_under(sample)) < simple:
        return False
    contrast = _contrast(own.tangent, sample, own.cost)
    # One or two huge jobs can prove the case, yet earn nothing when each is left out in turn.
    large = min(_LARGE, needed + 1 / math.sqrt(sample.uncensored)) if contrast > _PLAIN_CONTRAST else _LARGE
    if contrast > _STRONG_CONTRAST and own.cost < (1 - large) * simple and independent(sample).assets is None:
        return True
    return contrast > _SOME_CONTRAST and expected_cost(own) < (1 - needed) * simple


def _contrast(tangent: Tangent, sample: Sample, cost: float) -> float:
    """How surely the limit beats both ends, in standard deviations.

    It beats always replacing if jobs under it cost less than the break-even for each one finished, and always
    repairing if jobs past it cost more. Each side gets the root of a likelihood ratio for exponential costs.
    """
    curve = curve_of(sample, tangent.kind)
    weight_p, weight_area = tangent.ratio.weights(cost)
    if not weight_p < 0 < weight_area:
        return 0.0
    here, jobs, deviations = curve.at(tangent.limit), sample.uncensored / curve.last.p, []
    for end in (curve.first, curve.last):
        finished = jobs * abs(end.p - here.p)
        paid_for = jobs * abs(end.area - here.area) * weight_area / -weight_p
        deviations.append(math.sqrt(2 * max(special.kl_div(finished, paid_for), 0)))
    return min(deviations[0] - _CHOICE_OF_LOW_LIMITS, deviations[1])
