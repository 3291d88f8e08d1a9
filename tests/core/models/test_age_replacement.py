import math

import numpy as np
import pytest

from core import advise
from core.laws import Exponential, Lognormal, Sample, Weibull
from core.laws.wear import shows_wear
from core.models import AgeReplacement
from core.samples import EXAMPLES

MODEL = AgeReplacement(preventive_cost=1, failure_cost=5)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e7])
def test_the_best_age_is_proportional_to_the_scale(scale):
    result = MODEL.solve(Weibull(2.5, scale))
    assert result.limit / scale == pytest.approx(0.49304696, rel=1e-8)
    assert result.cost * scale == pytest.approx(3.46204273879, rel=1e-10)
    assert result.points["B"] == (-0.25, 0)


@pytest.mark.parametrize(
    "law", [Weibull(0.8, 1000), Weibull(1, 1000), Exponential(3), Weibull(1.05, 1), Lognormal(0, 1.5)]
)
def test_run_to_failure_unless_prevention_saves_a_millionth(law):
    result = MODEL.solve(law)
    assert (result.limit, result.verdict) == (math.inf, "run to failure")
    assert result.cost == pytest.approx(5 / law.mean)


def test_a_slight_rise_pays_when_failures_are_dear():
    assert AgeReplacement(preventive_cost=1, failure_cost=50).solve(Weibull(1.05, 1000)).limit == pytest.approx(
        471.1544, rel=1e-5
    )


@pytest.mark.parametrize("failure_cost", [0.5, 1])
def test_a_cheap_failure_is_never_prevented(failure_cost):
    assert AgeReplacement(preventive_cost=1, failure_cost=failure_cost).solve(Sample([1, 2, 3])).limit == math.inf


def test_equal_lifetimes_are_replaced_just_in_time():
    result = MODEL.solve(Sample([5, 5, 5, 5]))
    assert (result.limit, result.cost, result.p) == (5, 0.2, 0)


@pytest.mark.parametrize(
    ("key", "limit", "cost"), [("bearings", 41.52, 0.0384530872336), ("transformers", 49, 0.0330296498876)]
)
def test_real_data(key, limit, cost):
    result = MODEL.solve(EXAMPLES["age-replacement"][key].origin().sample)
    assert (result.limit, result.cost) == (limit, pytest.approx(cost, rel=1e-10))
    assert shows_wear(result.source)


def test_on_data_it_equals_brute_force():
    random = np.random.default_rng(1)
    for _ in range(300):
        lives = np.append(random.weibull(random.uniform(0.6, 4), random.integers(1, 30)).round(1), 1)
        dear = random.uniform(1.1, 30)
        rates = [np.where(lives < age, dear, 1).mean() / np.minimum(lives, age).mean() for age in lives[lives > 0]]
        assert AgeReplacement(preventive_cost=1, failure_cost=dear).solve(Sample(lives)).cost == pytest.approx(
            min(rates)
        )


def test_data_without_wear_out_lead_with_that():
    result = MODEL.solve(Sample(Weibull(0.9, 90).draw(np.random.default_rng(2), 200)))
    assert result.limit < math.inf
    assert "no evidence of wear-out" in advise(result).headline and advise(result).policy == {"limit": math.inf}


def test_failures_found_at_inspections_go_to_a_fit():
    sample = Sample([0, 10, 20, 30], upper=[10, 20, 30, None], count=[2, 11, 19, 25])
    result = MODEL.solve(sample)
    assert result.source == Weibull.fit(sample)
    assert MODEL.cost(sample, limit=result.limit) == result.cost
    assert result.forecast(1).due == {"age": [30], "count": [25], "due_in": [0]}
