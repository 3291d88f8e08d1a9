import dataclasses
import math

import numpy as np
import pytest

from core.analysis.knobs import knobs
from core.analysis.near_optimal import near_optimal
from core.analysis.sensitivity import policy_map, sweep, tornado
from core.errors import InputError
from core.laws import Exponential, Weibull
from core.models import AgeReplacement, CostLimit
from core.samples import EXAMPLES
from core.units import Units

FIRST_EXAMPLES = [pytest.param(next(iter(examples.values())), id=command) for command, examples in EXAMPLES.items()]


@pytest.mark.parametrize("example", FIRST_EXAMPLES)
def test_a_sweep_and_a_map_equal_solving_again(example):
    result = example.scenario().result
    first, last = next(iter(knobs(result))), list(knobs(result))[-1]
    found = sweep(result, first)
    for row in (0, len(found.values) // 2, -1):
        again = dataclasses.replace(result.model, **{first: found.values[row]}).solve(result.source)
        assert (found.optima.cost[row], found.optima.verdict[row]) == (pytest.approx(again.cost), again.verdict)
    chart = policy_map(result, last, first, points=5)
    assert chart.optima.cost[:, 2] == pytest.approx(sweep(result, first, chart.y).optima.cost)


def test_a_flip_is_found_where_theory_puts_it_and_named():
    # Per failure, an exponential cost of mean 1000 is always worth repairing once c − k_f·d passes 1000.
    model = CostLimit(
        mean_life=60, repair_time=40, abandon_time=1, lead_time=5, order_cost=1160, downtime_cost=20, per_cycle=True
    )
    found = sweep(model.solve(Exponential(1000)), "lead_time")
    assert [flip.value for flip in found.flips] == pytest.approx([31], rel=1e-4)
    assert found.sentences(Units("$", "day")) == ["Above a lead time of 31 days, always repair."]


def test_a_laws_parameter_can_be_swept():
    result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 10))
    assert sweep(result, "law.scale", [1, 100]).optima.policy["limit"] == pytest.approx([0.49304696, 49.304696])
    with pytest.raises(InputError, match="no parameter 'shape'"):
        sweep(result, "shape")


def test_the_tornado_ranks_by_the_change_in_cost():
    swings = tornado(EXAMPLES["cost-limit"]["faa"].scenario().result)
    widths = [np.ptp(swing.optima.cost) for swing in swings]
    assert widths == sorted(widths, reverse=True)
    assert (swings[0].name, *swings[0].values) == ("mean_life", 135, 225)


def test_the_near_optimal_range_ends_at_one_percent():
    model, law = AgeReplacement(preventive_cost=1, failure_cost=5), Weibull(2.5, 1000)
    result = model.solve(law)
    (near,) = near_optimal(result)
    assert near.low < result.limit < near.high
    assert [model.cost(law, limit=end) / result.cost for end in (near.low, near.high)] == pytest.approx([1.01, 1.01])


def test_a_flat_cost_gives_a_range_without_end():
    _, by_replacement = near_optimal(EXAMPLES["imperfect-repair"]["paper"].scenario().result)
    assert by_replacement.high == math.inf
    assert by_replacement.sentence().endswith(" up.")
