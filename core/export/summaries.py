"""Results as rows and sentences for people to read, shared by pages, reports and the command. All text is plain."""

import math
from typing import Any

import numpy as np

from ..analysis.confidence import Confidence
from ..analysis.groups import GroupResult
from ..data.kinds import KINDS
from ..intake import Reading
from ..laws import HazardShape, Sample
from ..laws.fitting import Ranking
from ..models import Result
from ..scenario.scenario import Scenario, forecast_text
from ..units import Unit, Units, count_of, format_number, format_share

Rows = list[dict[str, Any]]

# For each shape: what the data show, what it means for repair costs or times, and what it means for lifetimes.
HAZARD_READINGS = {
    HazardShape.FALLING: (
        "The hazard falls: the further a value has got, the further it tends to go.",
        "A repair that has dragged on will probably drag on more, so a repair limit can save money.",
        "Old units are the safer ones: run to failure, keep repairing them, and inspect most often when they are new.",
    ),
    HazardShape.RISING: (
        "The hazard rises: the further a value has got, the sooner it ends.",
        "A repair under way is ever closer to done, so either always repair or always replace, unless jobs are "
        "quoted first.",
        "Units wear out: age replacement, imperfect repair and a limit by age can pay, and inspections should "
        "get closer with age.",
    ),
    HazardShape.HUMPED: (
        "The hazard is humped: it rises, then falls.",
        "Most jobs end near a typical size and the rest drag on, so a limit past the hump can save money.",
        "Replacing before the hump pays only if failures are dear. Policies for wear-out do not apply. Inspect "
        "most often near the hump.",
    ),
    HazardShape.BATHTUB: (
        "The hazard is a bathtub: it falls, then rises. None of the seven laws has this shape, so prefer the "
        "data as they are.",
        "Many jobs end at once, so a low limit that catches those may pay.",
        "Early failures come first and wear-out later: age replacement can pay late in life. Inspect often "
        "at both ends.",
    ),
    HazardShape.CONSTANT: (
        "There is no evidence against a constant hazard: how far a value has got says nothing about what is left.",
        "Giving up part-way gains nothing: always repair or always replace, unless jobs are quoted first.",
        "Age does not matter: run to failure, use one repair limit for all ages, and inspect at equal intervals.",
    ),
}


def sample_figures(sample: Sample) -> list[tuple[str, str]]:
    values = sample.values
    figures = {"Mean": values.mean(), "Median": np.median(values), "Largest": values.max()}
    counted = f"{len(values):,}" + (f" ({sample.censored:,} censored)" if sample.censored else "")
    return [("Count", counted), *((name, format_number(float(value))) for name, value in figures.items())]


def event_rows(reading: Reading) -> Rows:
    return [
        {"Event cell": text, "Read as": "finished or failed" if finished else "censored", "Rows": count}
        for text, finished, count in reading.event_meanings
    ]


def input_rows(scenario: Scenario) -> dict[str, str]:
    model, units = scenario.model, scenario.units
    rows = {"Source": scenario.source_text}
    for item in model.parameters():
        value = getattr(model, item.name)
        text = format_number(value, 6) if item.unit is Unit.PROBABILITY else units.format(value, item.unit, 10)
        rows[item.label] = text + " (placeholder)" * (item.name in scenario.placeholders)
    for switch in model.options():
        rows[switch.label] = {True: "yes", False: "no"}.get(choice := getattr(model, switch.name), choice)
    for given in model.inputs:
        levels = (
            f"{units.format(size, KINDS[given.kind].unit, 10)} with probability {share:g}"
            for size, share in getattr(model, given.stated.name)
        )
        sample = model.samples().get(given.name)
        rows[given.label] = count_of(len(sample), "past value") if sample else "; ".join(levels)
    return rows


def outcome_row(result: Result | None, scenario: Scenario) -> dict[str, str]:
    """A result's verdict, policy and cost; empty cells for none."""
    model, units = scenario.model, scenario.units
    policy = {item.label: result.setting_text(item, units) if result else "" for item in model.policy_settings}
    cost = units.format(result.cost, model.cost_unit) if result else ""
    return {"Verdict": result.verdict if result else "not solved", **policy, "Cost": cost}


def group_rows(scenario: Scenario, groups: tuple[GroupResult, ...]) -> Rows:
    return [
        {"Group": group.name, "Count": group.count}
        | outcome_row(group.result, scenario)
        | {
            "Saving": format_share(group.saving) if not math.isnan(group.saving) else "unknown" if group.result else "",
            "Note": group.flag,
        }
        for group in groups
    ]


def comparison_rows(pinned: Scenario, now: Scenario) -> Rows:
    before, after = (outcome_row(side.result, side) | input_rows(side) for side in (pinned, now))
    return [
        {"": name, "Pinned": before[name], "Now": after[name], "Differs": "yes" * (before[name] != after[name])}
        for name in after
    ]


def fit_rows(ranking: Ranking) -> Rows:
    best = ranking.fits[0].aicc
    return [
        {
            "Law": fit.law.title,
            "Parameters": ", ".join(f"{name} {format_number(value, 5)}" for name, value in fit.law.values().items()),
            "Its hazard": fit.law.hazard_shape.value,
            "Log-likelihood": f"{fit.log_likelihood:,.2f}",
            "AICc": f"{fit.aicc:,.2f}" if fit.aicc < math.inf else "too few values",
            "Above the best": f"{fit.aicc - best:,.1f}" if fit.aicc < math.inf else "",
        }
        for fit in ranking.fits
    ]


def confidence_sentences(result: Result, sureness: Confidence, units: Units) -> list[str]:
    sentences = []
    for setting in result.model.policy_settings:
        low, high = sureness.intervals[setting.name]
        span = (
            f"{units.format(low, setting.unit, 3)} to "
            f"{'no bound' if high == math.inf else units.format(high, setting.unit, 3)}"
        )
        sentences.append(f"{setting.label}, 90% interval: {'none throughout' if low == math.inf else span}.")
    cheapest, dearest = (units.format(cost, result.model.cost_unit, 3) for cost in sureness.cost_interval)
    shares = ", ".join(
        f"“{verdict}” {format_share(share)}" for verdict, share in sureness.verdict_shares.items() if share
    )
    return [
        *sentences,
        f"True cost of the recommended policy, 90% interval: {cheapest} to {dearest}.",
        f"Corrected for choosing the policy on the same data, {forecast_text(result, sureness.expected_cost, units)}.",
        f"How often each verdict wins in {sureness.resamples:,} resamples: {shares}.",
    ]
