"""What a policy can be expected to save, in words."""

import math
from weakref import WeakKeyDictionary

from ..analysis.accuracy import study_estimate
from ..analysis.cross_validation import charged_to_data, expected_cost
from ..analysis.evidence import data_of, is_simple, plain_saving, settings_beyond_data
from ..errors import InputError
from ..laws import Law, Sample, Source
from ..laws.estimators import estimator_of
from ..models import Result
from ..units import Units, format_share, rounded
from .round_numbers import in_round_numbers

SMALL_SAMPLE = 200  # finished values; up to here a smooth or fitted estimate is noticeably optimistic
# With more rows, or a slower model, solving each fold again would keep the page waiting.
_QUICK_ROWS, _QUICK_SOLVES = 5000, 200

_fits: WeakKeyDictionary[Sample, dict[str, Source]] = WeakKeyDictionary()


def share_text(share: float) -> str:
    return format_share(rounded(share, 2) if share < 0.99 else share)


def saving_text(result: Result, units: Units) -> str | None:
    """Against the simple policy, and corrected wherever that shows in two digits."""
    name, simple = result.simple
    plain, cost = plain_saving(result), _forecast(result)
    price = units.format(rounded(cost, 3), result.model.cost_unit, 3)
    if is_simple(result) or math.isnan(plain):
        return f"Expect it to cost about {price}." if result.model.plan_length else None
    if simple == math.inf:
        return f"There is no bound to the long-run cost of {name}."
    sample, at_price = result.source.sample, f", at an expected cost of {price}"
    if sample and cost != result.cost and result.source is not sample and charged_to_data(result):
        # The data priced the policy, so they must price the simple one too. Neither price is among the figures.
        simple, at_price = result.model.solve(sample).alternatives[name], ""
    corrected = 1 - cost / simple
    if corrected <= 0:
        return f"On paper that saves {share_text(plain)} against {name}, but too few values show how much will last."
    if corrected < plain and share_text(corrected) != share_text(plain):
        return (
            f"That saves about {share_text(corrected)} against {name}{at_price}. "
            f"The {share_text(plain)} on paper flatters a policy that was chosen on the same data."
        )
    about = "about " if data_of(result) else ""
    return f"That saves {about}{share_text(plain)} against {name}{at_price if result.model.plan_length else ''}."


def _forecast(result: Result) -> float:
    """The corrected cost, where the correction is quick or large enough to wait for."""
    sample = result.source.sample
    if sample is None:
        return result.cost
    if result.source is sample:
        wanted = bool(result.tangent) or len(sample) <= _QUICK_ROWS
    else:
        quick = len(sample) <= _QUICK_ROWS and result.model.resamples >= _QUICK_SOLVES
        wanted = quick and sample.uncensored <= SMALL_SAMPLE
    return expected_cost(result) if wanted and (result.model.plan_length or not is_simple(result)) else result.cost


def hidden_saving(result: Result, sample: Sample, units: Units) -> tuple[str | None, str | None]:
    """Where a censored tail hides a simple policy's cost: a fit's name, and a sentence on what that fit says."""
    unknown = [] if sample.table.complete else [name for name, cost in result.alternatives.items() if math.isnan(cost)]
    if not unknown:
        return None, None
    hidden = f"The cost of {unknown[0]} is unknown, because the largest values are censored."
    try:
        fitted = result.model.solve(_fit(sample, "weibull" if result.model.needs_wear else "fit"))
    except InputError:
        return None, hidden
    return estimator_of(fitted.source), f"{hidden} {_fit_says(fitted, units)}"


def _fit(sample: Sample, estimator: str) -> Source:
    known = _fits.setdefault(sample, {})
    if estimator not in known:
        # On a copy: a fit holds on to its sample, which would then never leave this table.
        known[estimator] = study_estimate(sample.take(slice(None)), estimator)
    return known[estimator]


def _fit_says(fitted: Result, units: Units) -> str:
    assert isinstance(fitted.source, Law)
    says = f"A fitted {fitted.source.title} distribution says “{in_round_numbers(fitted).decision(units)}”"
    if is_simple(fitted) or fitted.simple[1] == math.inf:
        return says
    beyond = ", but lies beyond the data" if settings_beyond_data(fitted) else ""
    return f"{says} That would save about {share_text(plain_saving(fitted))}{beyond}."
