"""A solved scenario as one strict JSON object, in which anything infinite or absent is null."""

import math
from datetime import date
from typing import Any

import numpy as np

from ..advice.advice import Advice
from ..advice.figures_in_doubt import leeway
from ..advice.groups import GroupResult
from ..analysis.confidence import Confidence, confidence
from ..analysis.evidence import is_simple
from ..errors import InputError
from ..laws import Law
from ..laws.modes import ModesLaw
from ..laws.regression import LawAtConditions
from ..scenario.scenario import Scenario
from .regression import regression_fields

_MOST_IN_FULL = 50  # groups; with more, each headline is the decision alone
_ADVISED = ("policy", "cost", "estimator", "alternatives", "saving", "evidence")


def strict(value: Any) -> Any:
    if isinstance(value, float):  # first, because a large fleet has a hundred thousand
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, np.ndarray)):
        return [strict(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    return strict(value.item()) if isinstance(value, np.generic) else value


def answer(
    scenario: Scenario,
    groups: tuple[GroupResult, ...] = (),
    sureness: Confidence | None = None,
    with_leeway: bool = False,
) -> dict[str, Any]:
    """The solved scenario as a strict JSON object: its optimum, advice and notes, and those of each of `groups`.

    `sureness` adds its confidence intervals, and has them computed for each group. `with_leeway` adds how far each
    figure may move before the advice stops holding. Robustness is added, for groups too, if the scenario has ranges.
    """
    content = {"model": scenario.model.command, **_advice_fields(scenario.advice), **scenario.advice.reply.details}
    content |= {"notes": scenario.notes, **_figures_in_doubt(scenario.studied, with_leeway)}
    if scenario.data:
        content |= {
            "estimator": scenario.plain_estimator,
            "column": scenario.data.column,
            "count": scenario.data.sample.size,
        }
        content["notes"] = (f"{scenario.source_text}.", *content["notes"])
        if history := scenario.data.history:
            content["spend_rate"] = history.spend_rate
        content |= _data_fields(scenario.advice)
    if isinstance(cost := scenario.present_cost(scenario.result), str):
        content |= {"present_cost": None, "notes": (*content["notes"], cost)}
    elif cost is not None:
        content["present_cost"] = cost
    _add_present_cost(content, scenario, scenario.advice)
    if scenario.group:
        content["group"] = scenario.group
    if sureness:
        _add_confidence(content, sureness)
    if groups:
        content["groups"] = {group.name: _group_fields(group, scenario, bool(sureness)) for group in groups}
        for group in groups if with_leeway or scenario.ranges else ():
            if group.advice:
                content["groups"][group.name] |= _figures_in_doubt(scenario.of_group(group.name), with_leeway)
    cleaned: dict[str, Any] = strict(content)
    return cleaned


def _advice_fields(advice: Advice, *, brief: bool = False) -> dict[str, Any]:
    result, plan = advice.optimum, advice.plan
    headline = advice.lead if brief else advice.headline
    fields = {"verdict": result.verdict, "headline": headline, "cost": result.cost, **result.details()}
    fields["advised"] = {name: getattr(advice, name) for name in _ADVISED}
    fields["advised"] |= plan.advised_details(advice.units)
    if isinstance(result.source, Law):
        fields["law"] = {"name": result.source.parametric.name, "parameters": result.source.parametric.values()}
    if isinstance(result.source, ModesLaw) and not brief:
        fields["modes"] = result.source.fit_of_modes.records()
    if isinstance(result.source, LawAtConditions) and not brief:
        fields["regression"] = regression_fields(result.source)
    return fields | {"alternatives": result.alternatives, "notes": advice.notes}


def _figures_in_doubt(scenario: Scenario, with_leeway: bool) -> dict[str, Any]:
    fields: dict[str, Any] = {"leeway": leeway(scenario.advice)} if with_leeway else {}
    if graded := scenario.robustness():
        fields["robustness"] = graded.fields()
    return fields


def _add_present_cost(fields: dict[str, Any], scenario: Scenario, advice: Advice) -> None:
    cost = scenario.present_cost(advice.plan)
    fields["advised"]["present_cost"] = None if isinstance(cost, str) else cost


def _data_fields(advice: Advice) -> dict[str, Any]:
    model = advice.optimum.model
    # This key goes with the exact optimum's verdict, so it is null where that is the simple policy.
    evidence = None if is_simple(advice.optimum) else advice.evidence
    return {"evidence": evidence, "from_data": {name: getattr(model, name) for name in model.from_data}}


def _add_confidence(content: dict[str, Any], sureness: Confidence) -> None:
    for name in ("limit_interval", "intervals", "cost_interval", "expected_cost", "verdict_shares"):
        content[name] = getattr(sureness, name)
    content["notes"] = (*content["notes"], *sureness.notes)


def _group_fields(group: GroupResult, scenario: Scenario, intervals: bool) -> dict[str, Any]:
    fields: dict[str, Any] = {name: getattr(group, name) for name in ("count", "few_data", "saving", "error")}
    if (advice := group.advice) is None:
        return fields | {"verdict": None, "limit": None, "cost": None, "advised": None, "notes": [group.error]}
    fields |= _advice_fields(advice, brief=len(scenario.group_names) > _MOST_IN_FULL) | _data_fields(advice)
    _add_present_cost(fields, scenario, advice)
    if group.few_data:
        fields["notes"] = (group.flag, *fields["notes"])
    if scenario.asked:
        try:
            reply = scenario.reply_for_group(group.name) or advice.plan.reply(scenario.asked, scenario.units)
            fields |= reply.details
        except InputError as error:
            fields["notes"] = (*fields["notes"], str(error))
    if intervals:
        try:
            _add_confidence(fields, confidence(advice.optimum))
        except InputError as error:
            fields |= {"limit_interval": None, "expected_cost": None, "notes": (*fields["notes"], str(error))}
    return fields
