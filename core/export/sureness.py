"""Intervals and the corrected cost, in sentences."""

import math

from ..analysis.confidence import Confidence
from ..models import Result
from ..units import Units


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
    expected = units.format(sureness.expected_cost, result.model.cost_unit, 3)
    return [
        *sentences,
        f"True cost of the optimum shown, 90% interval: {cheapest} to {dearest}.",
        f"Corrected for choosing the policy on the same data, expect about {expected}.",
    ]
