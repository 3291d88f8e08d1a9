"""The sentences behind a choice: what it saves, how sure that is, and what it rests on."""

import math

from ..analysis.cross_validation import expected_cost
from ..analysis.evidence import Doubt, data_of, is_simple, oldest_seen, settings_beyond_data
from ..data.history import HistorySample, history_of
from ..laws import HazardShape, Law, Sample
from ..laws.regression import LawAtConditions, conditions_text
from ..laws.source import StructuredFit, WithTail
from ..laws.wear import FEWEST_ENDINGS
from ..models import Result
from ..recurrent import wear_of
from ..units import Units, count_of, format_share
from .choice import Choice
from .estimate import MOST_SMOOTHED

FEWEST_VALUES = 10  # finished values; a group with fewer is marked as having few data
_TAIL_THAT_MATTERS = 0.01  # the share of values that go on past the data
_QUICK_ROWS = 5000  # with more, cross-validation would keep the page waiting


def too_few_sentence(choice: Choice) -> str:
    """The headline which says that too few units have failed, or repairs finished, to recommend anything."""
    sample = choice.optimum.source.sample
    assert sample is not None
    lives = choice.optimum.model.data_kind == "lifetime"
    if not sample.uncensored:
        return f"Nothing can be recommended yet: {'no unit has failed' if lives else 'no repair was finished'}."
    counted = count_of(sample.uncensored, "failure" if lives else "finished repair")
    return f"Nothing new can be recommended yet: {counted} {'is' if sample.uncensored == 1 else 'are'} too few."


def conditions_sentence(choice: Choice) -> str | None:
    """A sentence that names the operating conditions of the advice; None unless it rests on a regression."""
    law = choice.optimum.source
    return f"This advice is for {conditions_text(law.conditions)}." if isinstance(law, LawAtConditions) else None


def saving_sentence(choice: Choice) -> str | None:
    name, simple = choice.plan.simple
    if not choice.saving > 0:
        return None
    if simple == math.inf:
        return f"There is no bound to the long-run cost of {name}."
    share = format_share(choice.saving)
    about = "about " if data_of(choice.optimum) and share[0].isdigit() else ""
    return f"That saves {about}{share} against {name}."


def evidence_sentence(choice: Choice) -> str | None:
    sample = data_of(choice.optimum)
    if sample is None or choice.doubt is Doubt.TOO_FEW:
        return None
    if choice.ignores_age:
        return "These data give no evidence of wear-out."
    if choice.evidence != "weak":
        return "The evidence is clear." if choice.evidence else None
    if choice.doubt is None:
        return "The evidence is weak: see the caution."
    if is_simple(choice.plan):
        return "The evidence is weak that anything else pays."
    if choice.doubt is Doubt.BEYOND_DATA:
        return "The evidence is weak: the best policy lies beyond these data."
    luck = "the ageing" if choice.doubt is Doubt.NO_WEAR else "this saving"
    return f"The evidence is weak: with {_counted(choice.optimum, sample)} {luck} may be luck."


def grounds(choice: Choice, units: Units) -> str | None:
    """A sentence that explains how strong the evidence is, or None if there are no data or nothing to add."""
    result, sample = choice.optimum, data_of(choice.optimum)
    if sample is None:
        return None
    counted = _counted(result, sample)
    if not sample.uncensored:
        return "Every value is only a lower bound. If some did end, check which values of the event column mean that."
    if choice.doubt is Doubt.TOO_FEW:
        return f"An estimate takes at least {FEWEST_ENDINGS}."
    if choice.ignores_age:
        return _wear_grounds(result, sample)
    if choice.doubt is Doubt.BEYOND_DATA:
        return f"The data end at {_end_of_data(result, units)}, and say nothing of what follows."
    if choice.doubt and is_simple(choice.plan):
        return f"On the estimate from these {counted}, no other policy saves enough to bother with."
    if choice.doubt:
        return "It is still the best bet: on such data, waiting for proof costs more than it saves."
    if choice.evidence == "clear":
        shown = "a saving" if result.model.must_show_saving else "ageing"
        return f"These {counted} show {shown} beyond what chance would give."
    return f"That rests on only {counted}, so more data may change it." if sample.uncensored < FEWEST_VALUES else None


def optimism(choice: Choice, units: Units) -> str | None:
    """A sentence that gives the cross-validated cost, as a warning that the advice's own cost is too hopeful.

    It is None unless the estimator is "ttt" or "spline", the sample is small, the policy is not the simple one, and the
    cross-validated cost is visibly higher.
    """
    result, sample = choice.optimum, choice.optimum.source.sample
    if sample is None or choice.estimator not in ("ttt", "spline") or is_simple(choice.plan):
        return None
    if sample.uncensored > MOST_SMOOTHED or len(sample) > _QUICK_ROWS:
        return None
    expected = result.cost_figure(units, cost=expected_cost(result))[1]
    return (
        f"This estimator follows the luck of the data, so its cost is too hopeful: cross-validation expects {expected}."
        if expected_cost(result) > choice.cost and expected != choice.plan.cost_figure(units)[1]
        else None
    )


def unseen_tail(choice: Choice, units: Units) -> str | None:
    """A sentence on which costs rest on a fitted tail past the end of censored data.

    It is None if under 1% of values lie in that tail, or if the model does not depend on one.
    """
    plan, source = choice.plan, choice.plan.source
    sample = source.sample
    if sample is None or sample.event is None or plan.model.view == "ages" or plan.model.plan_length:
        return None
    if isinstance(source, Law):
        share, shape = float(source.survival(oldest_seen(sample))), f"the fitted {source.title} distribution"
    elif isinstance(source, WithTail):
        share, shape = float(source.seen.table.survival[-1]), "a fitted Weibull distribution"
    else:
        return None
    if share < _TAIL_THAT_MATTERS:
        return None
    endless = next(iter(plan.alternatives), "the simple policy")
    costs = "every cost here rests" if settings_beyond_data(plan) else f"the cost of {endless} rests"
    past = f"An estimated {format_share(share)} go on past {_end_of_data(plan, units)}, where the data end"
    return f"{past}, so {costs} on the tail of {shape}."


def beyond_data(result: Result, units: Units) -> str | None:
    sample, model, names = result.source.sample, result.model, settings_beyond_data(result)
    beyond = [setting.label.lower() for setting in model.policy_settings if setting.name in names]
    if sample and model.plan_length and not sample.table.complete and model.plan_length > oldest_seen(sample):
        beyond = ["end of the plan"]
    return f"The {beyond[0]} lies beyond the data, which end at {_end_of_data(result, units)}." if beyond else None


def _counted(result: Result, sample: Sample) -> str:
    """The number of failures or repairs behind the result, as a phrase: "23 failures", "40 repairs on 6 assets"."""
    lives = result.source.sample is not None and result.model.data_kind == "lifetime"
    history = history_of(sample)
    count = history.repairs if history and not lives else sample.uncensored
    counted = count_of(count, "failure" if lives else "repair")
    return counted if sample.assets is None else f"{counted} on {count_of(sample.unit_count, 'asset')}"


def _wear_grounds(result: Result, sample: Sample) -> str:
    old, new = "old units", "new ones"
    if isinstance(sample, HistorySample) and sample.view == "gaps":
        old, new = "units that have run long since a repair", "those just repaired"
    # A mixture of long and short lives seems to grow safer with age, so a pooled test says nothing about its parts.
    if not isinstance(result.source, StructuredFit) and wear_of(sample) is HazardShape.FALLING:
        return f"In these {_counted(result, sample)}, {old} fail, if anything, less often than {new}."
    return f"With {_counted(result, sample)}, {old} cannot be shown to cost more to keep than {new}."


def _end_of_data(result: Result, units: Units) -> str:
    assert result.source.sample is not None
    return result.display_units(units).about(oldest_seen(result.source.sample), result.model.data_unit())
