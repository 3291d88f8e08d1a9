"""Results as rows and sentences for people to read, shared by pages, reports and the command. All text is plain."""

import math
from typing import Any

from ..advice.groups import GroupResult, by_advised_saving
from ..advice.leeway_words import amount
from ..analysis.confidence import Confidence
from ..analysis.knobs import knobs
from ..data.kinds import KINDS
from ..intake import Reading
from ..laws import Sample
from ..models import Result
from ..parameters import Pairs, Parameter
from ..scenario.scenario import Scenario
from ..units import Unit, Units, count_of, format_number, format_share

Rows = list[dict[str, Any]]


def sample_figures(sample: Sample) -> list[tuple[str, str]]:
    tally = sample.tally()
    figures = {"Mean": tally.mean(tally.values), "Median": tally.quantile(0.5), "Largest": tally.values[-1]}
    counted = f"{sample.size:,}" + (f" ({sample.censored:,} still going)" if sample.censored else "")
    return [("Count", counted), *((name, format_number(float(value))) for name, value in figures.items())]


def event_rows(reading: Reading) -> Rows:
    return [
        {"Event cell": text, "Read as": "finished or failed" if finished else "still going", "Rows": count}
        for text, finished, count in reading.event_meanings
    ]


def input_rows(scenario: Scenario) -> dict[str, str]:
    model, units = scenario.model, scenario.units
    rows = {"Group": scenario.group} if scenario.group else {}
    rows["Source"] = scenario.source_text
    for item in model.parameters():
        if (value := getattr(model, item.name)) is None:
            continue
        digits = 4 if item.name in model.from_data else 10
        text = format_number(value, 6) if item.unit is Unit.PROBABILITY else units.format(value, item.unit, digits)
        if item.name in scenario.set_by_every_class:
            text = "each class has its own"
        elif item.name in scenario.placeholders:
            text += " (placeholder)"
        elif item.name in model.from_data:
            text += " (from the file)"
        rows[item.label] = text
    declared = {item.name: item for item in model.parameters()}
    for group, own in scenario.group_parameters.items():
        for name, value in own.items():
            rows[f"{declared[name].label}: {group}"] = units.format(value, declared[name].unit, 10)
    for switch in model.options():
        rows[switch.label] = {True: "yes", False: "no"}.get(choice := getattr(model, switch.name), choice)
    for given in model.inputs:
        levels = (
            f"{units.format(size, KINDS[given.kind].unit, 10)} with probability {share:g}"
            for size, share in getattr(model, given.stated.name)
        )
        sample = model.samples().get(given.name)
        rows[given.label] = count_of(len(sample), "past value") if sample else "; ".join(levels) or "from the history"
    for name, (low, high) in scenario.usable_ranges.items():
        knob = knobs(scenario.advice.plan)[name]
        rows[f"{knob.parameter.label}, roughly"] = f"{amount(knob, low, units)} to {amount(knob, high, units)}"
    for question in model.questions:
        if (asked := scenario.asked.get(question.name)) is not None and not isinstance(question, Pairs):
            rows[question.label] = units.format(asked, question.unit, 10) if isinstance(question, Parameter) else asked
    return rows | dict(scenario.advice.reply.inputs)


def outcome_row(result: Result | None, scenario: Scenario) -> dict[str, str]:
    """A table row with the result's verdict and policy settings. With no result: "not solved" and empty settings."""
    settings, units = scenario.model.policy_settings, scenario.units
    policy = {item.label: result.setting_text(item, units) if result else "" for item in settings}
    return {"Verdict": result.verdict if result else "not solved", **policy}


def group_rows(scenario: Scenario, groups: tuple[GroupResult, ...]) -> Rows:
    of_history = scenario.data is not None and scenario.data.history is not None
    return [
        {"Group": group.name}
        | ({"Repairs": group.finished} if of_history else {"Count": group.count})
        | outcome_row(group.advice.plan if group.advice else None, scenario)
        | _group_saving(group)
        for group in by_advised_saving(groups)
    ]


def _group_saving(group: GroupResult) -> dict[str, str]:
    if group.advice and group.advice.is_illustration:
        return {"Saving": "", "Evidence": "", "Note": "An illustration, on placeholders."}
    if group.advice is None:
        saving = ""
    elif math.isnan(group.advised_saving):
        saving = "unknown"
    else:
        saving = format_share(group.advised_saving)
    return {"Saving": saving, "Evidence": group.evidence or "", "Note": group.flag}


def comparison_rows(pinned: Scenario, now: Scenario) -> Rows:
    before, after = (
        outcome_row(side.advice.plan, side) | dict([side.advice.plan.cost_figure(side.units)]) | input_rows(side)
        for side in (pinned, now)
    )
    sides = ((name, before.get(name, ""), after.get(name, "")) for name in after | before)
    return [{"": name, "Pinned": old, "Now": new, "Differs": "yes" if old != new else ""} for name, old, new in sides]


def confidence_sentences(result: Result, sureness: Confidence, units: Units) -> list[str]:
    def about(value: float, unit: Unit = result.model.cost_unit) -> str:
        return "no bound" if value == math.inf else result.display_units(units).about(value, unit)

    sentences = []
    for setting in result.model.policy_settings:
        low, high = sureness.intervals[setting.name]
        span = "none throughout" if low == math.inf else f"{about(low, setting.unit)} to {about(high, setting.unit)}"
        sentences.append(f"{setting.label}, 90% interval: {span}.")
    cheapest, dearest = map(about, sureness.cost_interval)
    return [*sentences, f"True cost of the optimum, 90% interval: {cheapest} to {dearest}."]
