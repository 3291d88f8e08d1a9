"""The simulator shares no formula with the solvers, so each checks the other."""

import dataclasses

import numpy as np
import pytest

from core.analysis.simulation import simulate
from core.errors import InputError
from core.laws import Exponential, Gamma, Sample
from core.models import AgeReplacement
from core.samples import EXAMPLES

CASES = [(command, key, {}, None) for command, examples in EXAMPLES.items() for key in examples] + [
    ("cost-limit", "faa", {"quoted": True}, None),
    ("cost-limit", "faa", {"per_cycle": True}, None),
    ("time-limit", "workshop", {"quoted": True}, None),
    ("time-limit", "workshop", {}, Sample([1, 2, 3, 9, 20], event=[1, 0, 1, 1, 0])),
    ("imperfect-repair", "paper", {"preventive_cost": 200}, None),
    ("imperfect-repair", "paper", {}, Gamma(20, 1)),
    ("limit-by-age", "fleet", {}, Gamma(8, 1)),
    ("inspection", "textbook", {"method": "periodic"}, None),
    ("inspection", "textbook", {"method": "asymptotic"}, None),
]


@pytest.mark.parametrize(("command", "key", "changes", "source"), CASES)
def test_the_simulated_cost_is_the_predicted_one(command, key, changes, source):
    scenario = EXAMPLES[command][key].scenario()
    if scenario.estimator == "spline":  # a spline is no distribution, so nothing can be drawn from it
        source = scenario.source.sample
    result = dataclasses.replace(scenario.model, **changes).solve(source or scenario.source)
    run = simulate(result, seed=1)
    assert abs(run.cost - result.cost) < 4 * run.standard_error < 0.04 * result.cost
    assert run.running_cost[-1] == pytest.approx(run.cost)


def test_totals_over_a_period_are_poisson_for_a_constant_hazard():
    result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Exponential(2))
    failures = simulate(result, period=20).period_totals / 5
    assert (failures.mean(), failures.var()) == pytest.approx((10, 10), rel=0.08)
    assert np.array_equal(failures, simulate(result, period=20).period_totals / 5)
    with pytest.raises(InputError, match="shorter"):
        simulate(result, period=1e9)


@pytest.mark.parametrize("command", ["cost-limit", "time-limit", "inspection"])
def test_payments_fall_within_their_cycle_and_not_all_at_its_end(command):
    events = next(iter(EXAMPLES[command].values())).scenario().result.play(np.random.default_rng(0), 500)
    ends = events.lengths[events.cycle]
    assert (events.time <= ends).all() and (events.time < ends).mean() > 0.3
