import math

import numpy as np
import pytest

from core.analysis import cross_validation
from core.analysis.cross_validation import corrected_cost, expected_cost
from core.laws import Lognormal, Sample, Weibull
from core.laws.estimators import estimate
from core.models import AgeReplacement, CostLimit, ImperfectRepair, Inspection, TimeLimit

TIME = TimeLimit(mean_life=10, lead_time=0.2, repair_rate=1, downtime_cost=0.5, order_cost=2)
QUOTED = CostLimit(
    mean_life=30, repair_time=2, abandon_time=0.5, lead_time=1, downtime_cost=0.1, order_cost=1.5, quoted=True
)
AGE = AgeReplacement(preventive_cost=1, failure_cost=5)


def time_cycle(value, limit):
    spent, stopped = min(value, limit), value > limit
    return 1.5 * spent + 2.1 * stopped, 10 + spent + 0.2 * stopped


def quoted_cycle(value, limit):
    return (1.65, 31.5) if value > limit else (value + 0.2, 32)


def age_cycle(value, limit):
    return 5 if value < limit else 1, min(value, limit)


@pytest.mark.parametrize("decimals", [1, 9])
@pytest.mark.parametrize(("model", "cycle"), [(TIME, time_cycle), (QUOTED, quoted_cycle), (AGE, age_cycle)])
def test_each_value_is_charged_for_the_limit_chosen_without_it(model, cycle, decimals):
    random = np.random.default_rng(1)
    for _ in range(5):
        values = random.lognormal(-0.5, 1.2, 25).round(decimals)
        limits = [model.solve(Sample(np.delete(values, row))).limit for row in range(len(values))]
        cost, length = np.sum([cycle(*pair) for pair in zip(values, limits, strict=True)], axis=0)
        assert expected_cost(model.solve(Sample(values))) == pytest.approx(cost / length)


@pytest.mark.parametrize("column", ["rows", "count", "assets"])
@pytest.mark.parametrize("model", [TIME, QUOTED, AGE])
def test_the_matrix_agrees_with_solving_again_under_censoring_and_late_entry(model, column, monkeypatch):
    random = np.random.default_rng(2)
    for size, long in ((10, 3000), (20, 3000), (450, 3000), (450, 50)):
        monkeypatch.setattr(cross_validation, "_LONG", long)
        values, entered = random.lognormal(-0.3, 1, size).round(2), random.random(size) < 0.4
        more = {"count": {"count": 1 + np.arange(size) % 2}, "assets": {"assets": np.arange(size) % 9}}.get(column, {})
        sample = Sample(values, random.random(size) < 0.75, 0.3 * values * entered, **more)
        result, folds = (
            model.solve(sample),
            sample.size if cross_validation.one_by_one(sample) else min(sample.unit_count, 20),
        )
        again = cross_validation._charged_to_data(result, result.tangent, sample, folds)
        assert cross_validation.held_out_cost(result.tangent, sample, folds) == pytest.approx(again)


def test_folds_are_estimated_once_for_all_parameters(monkeypatch):
    source, made = estimate(Sample(np.random.default_rng(7).weibull(2, 12)), "weibull"), []
    monkeypatch.setattr(cross_validation, "pooled_estimate", lambda *given: made.append(1) or estimate(*given))
    costs = {expected_cost(AgeReplacement(preventive_cost=1, failure_cost=price).solve(source)) for price in (5, 9)}
    assert len(costs) == 2 and len(made) == 12


def test_most_of_the_optimism_goes():
    law, random, costs = Lognormal(-0.7, 1.2), np.random.default_rng(3), []
    for _ in range(800):
        result = TIME.solve(Sample(law.draw(random, 30)))
        costs.append((result.cost, expected_cost(result), result.cost_under(law)))
    plain, corrected, true = np.mean(costs, axis=0)
    assert abs(corrected - true) < (true - plain) / 3


def test_an_inspection_schedule_is_charged_to_the_value_left_out():
    values = np.random.default_rng(4).weibull(2, 15)
    model = Inspection(horizon=1.5, inspection_cost=1, downtime_cost=30, replacement_cost=5)
    charges = [model.solve(Sample(np.delete(values, row))).cost_under(Sample([values[row]])) for row in range(15)]
    assert expected_cost(model.solve(Sample(values))) == pytest.approx(np.mean(charges))


@pytest.mark.parametrize("estimator", ["ttt", "spline", "smooth", "weibull"])
def test_row_order_does_not_matter_and_a_large_sample_needs_little_correction(estimator):
    values = np.random.default_rng(5).weibull(0.7, 5000)
    first, second = (TIME.solve(estimate(Sample(rows), estimator)) for rows in (values, values[::-1]))
    assert expected_cost(first) == pytest.approx(expected_cost(second))
    assert expected_cost(first) == pytest.approx(first.cost, rel=0.02)


def test_a_model_that_needs_a_hazard_says_that_it_trusts_the_fit():
    result = ImperfectRepair(**ImperfectRepair.placeholders(1)).solve(Sample(np.random.default_rng(6).weibull(3, 25)))
    cost, note = corrected_cost(result)
    assert result.cost < cost < 1.2 * result.cost and "has the right shape" in note


@pytest.mark.parametrize("source", [Weibull(0.7, 1), Sample([3])])
def test_with_nothing_to_leave_out_the_cost_stays(source):
    result = TIME.solve(source)
    assert math.isfinite(result.cost) and expected_cost(result) == result.cost
