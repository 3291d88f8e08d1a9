"""The strength of the evidence: whether the data show that a policy beats the simple one, or only suggest it.

The share of bootstrap resamples in which a policy wins says little, since resamples repeat the sample's luck. So a
saving must hold under cross-validation, and pass a test of the hazard where there is one. A policy that needs wear-out
must show a rising hazard. For a repair limit, a likelihood-ratio test must show that the jobs past the limit really are
the dear ones.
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
    """The reason that the evidence for a policy is weak."""

    TOO_FEW = auto()  # under five units failed, or repairs finished
    NO_WEAR = auto()
    BEYOND_DATA = auto()
    SLIGHT = auto()  # the saving is too small to tell from none
    CHANCE = auto()  # the saving is large enough, but luck can explain it


@dataclass(frozen=True)
class Evidence:
    """The verdict on the evidence for a policy: its `level`, "clear" or "weak", and the `doubt` behind a weak one."""

    level: Level | None  # None where the simple policy is itself the best, or there are no data to judge
    doubt: Doubt | None = None  # weak evidence has none where a caution is the cause


def data_of(result: Result) -> Sample | None:
    """The Sample behind a result's source or, if that is a stated distribution, its second input; None if neither."""
    return result.source.sample or next(iter(result.model.samples().values()), None)


def is_simple(result: Result) -> bool:
    """Whether the result's policy costs the same as the model's baseline, such as always repairing, to a millionth."""
    return abs(result.saving_against_simple) < 1e-6


def oldest_seen(sample: Sample) -> float:
    """The largest value in the sample, counting the upper ends of interval-censored rows."""
    ends = sample.values if sample.upper is None else sample.upper[sample.in_interval]
    return float(max(sample.values.max(), ends.max()))


def settings_beyond_data(result: Result) -> list[str]:
    """The names of the policy's settings that lie past the largest value, or at it if that is right-censored."""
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
    """The `Evidence` that the result's policy beats the model's baseline policy: its level, and any doubt.

    The level is None without data, or if the policy costs the same as the baseline.
    """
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
    """The doubt that holds whatever the policy: too few failures, or no proof of the wear-out needed. Or None."""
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
    """The doubt about this policy's saving: it lies beyond the data, is slight, or may be chance. None if it holds."""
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
    """The doubt about the saving of `fitted`, a result on a fit, used where censoring hides the baseline's cost.

    It is CHANCE unless the saving exceeds the share `needed`, BEYOND_DATA if a setting lies past the data, or else
    None.
    """
    if not fitted.saving_against_simple > needed:
        return Doubt.CHANCE
    return Doubt.BEYOND_DATA if settings_beyond_data(fitted) else None


def _limit_holds(result: Result, sample: Sample, needed: float) -> bool:
    """Whether a repair limit saves more than the share `needed`, by more than chance can explain.

    It is judged on the data's own TTT plot, so that the evidence does not change with the estimator.
    """
    own = result if result.source is sample else result.model.solve(sample)
    assert own.tangent
    curve, ratio = curve_of(sample, own.tangent.kind), own.tangent.ratio
    simple = float(min(ratio.at(curve.first), ratio.at(curve.last)))
    cost_on_data = own.cost if own is result else result.cost_under(sample)
    if not cost_on_data < simple:
        return False
    contrast = _contrast(own.tangent, sample, own.cost)
    # One or two huge jobs can prove the case, yet earn nothing when each is left out in turn.
    large = min(_LARGE, needed + 1 / math.sqrt(sample.uncensored)) if contrast > _PLAIN_CONTRAST else _LARGE
    if contrast > _STRONG_CONTRAST and own.cost < (1 - large) * simple and independent(sample).assets is None:
        return True
    return contrast > _SOME_CONTRAST and expected_cost(own) < (1 - needed) * simple


def _contrast(tangent: Tangent, sample: Sample, cost: float) -> float:
    """How surely a repair limit beats both always replacing and always repairing, in standard deviations.

    It beats always replacing if jobs under it cost less than the break-even for each one finished, and always
    repairing if jobs past it cost more. Each side gets the root of a likelihood ratio for exponential costs.
    """
    curve = curve_of(sample, tangent.kind)
    weight_p, weight_area = tangent.ratio.weights(cost)
    if not weight_p < 0 < weight_area:
        return 0.0
    here = curve.at(tangent.limit)
    jobs = sample.uncensored / curve.last.p
    deviations = []
    for end in (curve.first, curve.last):
        finished = jobs * abs(end.p - here.p)
        paid_for = jobs * abs(end.area - here.area) * weight_area / -weight_p
        deviations.append(math.sqrt(2 * max(special.kl_div(finished, paid_for), 0)))
    return min(deviations[0] - _CHOICE_OF_LOW_LIMITS, deviations[1])
