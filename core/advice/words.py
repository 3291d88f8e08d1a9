"""The sentences behind a choice: what it saves, how sure that is, and what the data say at face value."""

import math

from ..analysis.accuracy import study_estimate
from ..analysis.evidence import Doubt, data_of, is_simple, oldest_seen, plain_saving, settings_beyond_data
from ..caching import remembered
from ..data.history import HistorySample, history_of
from ..errors import InputError
from ..laws import HazardShape, Law, Sample
from ..laws.estimators import estimator_of
from ..models import Result
from ..recurrent import wear_of
from ..units import Units, count_of, format_share
from .choice import Choice, advised_estimator

FEWEST_VALUES = 10
_estimate = remembered(study_estimate)


def saving_sentence(choice: Choice) -> str | None:
    name, simple = choice.plan.simple
    if not choice.saving > 0 or choice.evidence == "weak":
        return None
    if simple == math.inf:
        return f"There is no bound to the long-run cost of {name}."
    return f"That saves {'about ' if data_of(choice.optimum) else ''}{format_share(choice.saving)} against {name}."


def evidence_sentence(choice: Choice) -> str | None:
    if choice.doubt is Doubt.NO_WEAR:
        return "These data give no evidence of wear-out."
    if choice.doubt is Doubt.BEYOND_DATA:
        return "The evidence is weak: the best policy lies beyond these data."
    if choice.evidence == "weak":
        return f"The evidence is weak{' that anything else pays' if choice.doubt else ': see the caution'}."
    return "The evidence is clear." if choice.evidence else None


def grounds(choice: Choice, units: Units) -> str | None:
    """What the verdict on the evidence rests on."""
    result, sample = choice.optimum, data_of(choice.optimum)
    if sample is None:
        return None
    counted = _counted(result, sample)
    if choice.doubt is Doubt.NO_ENDINGS:
        return "Every value is only a lower bound. If some did end, check which values of the event column mean that."
    if choice.doubt is Doubt.NO_WEAR:
        return _wear_grounds(result, sample)
    if choice.doubt is Doubt.BEYOND_DATA:
        return f"The data end at {_end_of_data(result, units)}, and say nothing of what follows."
    if choice.doubt is Doubt.SLIGHT:
        return f"The best policy saves too little to show in {counted}."
    if choice.doubt is Doubt.CHANCE:
        return f"With {counted}, chance alone could make another policy look better."
    if choice.evidence:
        shown = "a saving" if result.model.must_show_saving else "ageing"
        return f"These {counted} show {shown} beyond what chance would give."
    return f"That rests on only {counted}, so more data may change it." if sample.uncensored < FEWEST_VALUES else None


def face_value(choice: Choice, units: Units) -> str | None:
    """The plain optimum, where the advice differs from it."""
    result = choice.optimum
    paper = plain_saving(result)
    if choice.evidence == "clear":
        if format_share(paper) == format_share(choice.saving) or not 0 < choice.saving < paper:
            return None
        return f"On paper it saves {format_share(paper)}, but a policy looks best on the data that it was chosen on."
    if choice.evidence is None or choice.doubt in (None, Doubt.NO_ENDINGS):
        return None
    if choice.doubt is Doubt.NO_WEAR and settings_beyond_data(result):
        return "At face value the optimum lies beyond the data."
    saves = f" On paper that saves {format_share(paper)} against {result.simple[0]}." if 0 < paper < 1 else ""
    return f"At face value the data say “{result.decision(units)}”{saves}"


def beyond_data(result: Result, units: Units) -> str | None:
    sample, model, names = result.source.sample, result.model, settings_beyond_data(result)
    beyond = [setting.label.lower() for setting in model.policy_settings if setting.name in names]
    if sample and model.plan_length and not sample.table.complete and model.plan_length > oldest_seen(sample):
        beyond = ["end of the plan"]
    return f"The {beyond[0]} lies beyond the data, which end at {_end_of_data(result, units)}." if beyond else None


def other_view(choice: Choice, units: Units) -> tuple[str | None, str | None]:
    """An estimator that sees what this one cannot, and a sentence on it."""
    result = choice.optimum
    sample, model = result.source.sample, result.model
    if sample is None or isinstance(result.source, Law) or choice.doubt in (Doubt.NO_WEAR, Doubt.NO_ENDINGS):
        return None, None
    if model.plan_length and result.source is sample and advised_estimator(model, sample) == "smooth":
        return "smooth", "A plan read off so few values chases single failures: the smooth estimator plans better."
    unknown = [] if sample.table.complete else [name for name, cost in result.alternatives.items() if math.isnan(cost)]
    if not unknown:
        return None, None
    hidden = f"The cost of {unknown[0]} is unknown, because the largest values had not ended."
    try:
        fitted = model.solve(_estimate(sample, "weibull" if model.needs_wear else "fit"))
    except InputError:
        return None, hidden
    says = f"{hidden} A fitted {fitted.source.title} distribution says “{fitted.decision(units)}”"
    if not is_simple(fitted) and fitted.simple[1] < math.inf:
        beyond = ", but lies beyond the data" if settings_beyond_data(fitted) else ""
        says += f" That would save about {format_share(plain_saving(fitted))}{beyond}."
    return estimator_of(fitted.source), says


def _counted(result: Result, sample: Sample) -> str:
    """The finished values behind the result: "23 failures"."""
    lives = result.source.sample is not None and result.model.data_kind == "lifetime"
    history = history_of(sample)
    counted = count_of(
        history.repairs if history and not lives else sample.uncensored, "failure" if lives else "repair"
    )
    return counted if sample.assets is None else f"{counted} on {count_of(sample.unit_count, 'asset')}"


def _wear_grounds(result: Result, sample: Sample) -> str:
    old, new = "old units", "new ones"
    if isinstance(sample, HistorySample) and sample.view == "gaps":
        old, new = "units that have run long since a repair", "those just repaired"
    if wear_of(sample) is HazardShape.FALLING:
        return f"In these {_counted(result, sample)}, {old} fail, if anything, less often than {new}."
    return f"With {_counted(result, sample)}, {old} cannot be shown to cost more to keep than {new}."


def _end_of_data(result: Result, units: Units) -> str:
    assert result.source.sample is not None
    return result.spoken(units).about(oldest_seen(result.source.sample), result.model.data_unit())
