import dataclasses
import itertools
import math

import numpy as np
import pytest
from scipy import integrate

from core import AgeReplacement, InputError, estimate, simulate, sweep
from core.laws import LAWS, Gamma, Lognormal, Lomax, Sample, Weibull

MODEL = AgeReplacement(preventive_cost=1, failure_cost=5, discount_rate=0.1, units_per_year=1)
RATE = math.log(1.1)


def test_it_agrees_with_relife():
    prices = {"preventive_cost": 100, "failure_cost": 900, "discount_rate": 0.12, "units_per_year": 1}
    result = AgeReplacement(**prices).solve(Gamma(4, 3))
    assert (result.limit, result.cost) == pytest.approx((4.735948041, 27.69331368), rel=1e-7)


@pytest.mark.parametrize(
    "law",
    [*(law.with_mean(8) for law in LAWS.values()), Weibull(0.3, 8), Weibull(60, 8), Lomax(0.7, 8), Lognormal(2, 0.3)],
)
def test_a_law_costs_its_discounted_payments_over_its_discounted_time(law):
    def integral(height, age):
        pieces = [0, *(point for point in law.quantile([0.01, 0.5, 1 - 1e-12]) if point < min(age, 500)), min(age, 500)]
        return sum(
            integrate.quad(lambda x: math.exp(-RATE * x) * height(x), *ends, epsabs=1e-13, limit=200)[0]
            for ends in itertools.pairwise(pieces)
        )

    result = MODEL.solve(law)
    for age in {3.0, result.limit, math.inf}:
        paid = 5 * integral(lambda x: np.exp(law.log_density(x)), age) + math.exp(-RATE * age) * law.survival(age)
        assert MODEL.cost(law, limit=age) == pytest.approx(paid / integral(law.survival, age), rel=1e-8)
    profile = result.profiles()[0]
    assert profile.cost(profile.grid).min() >= result.cost * (1 - 1.1e-6)


def test_on_data_it_equals_brute_force():
    random = np.random.default_rng(1)
    for _ in range(100):
        lives = np.append(10 * random.weibull(random.uniform(0.6, 4), random.integers(1, 30)).round(1), 10)
        model, rates = dataclasses.replace(MODEL, failure_cost=random.uniform(0.5, 30)), []
        for age in (*lives[lives > 0], math.inf):
            factor = np.exp(-RATE * np.minimum(lives, age))
            rates.append(RATE * (np.where(lives < age, model.failure_cost, 1) * factor).sum() / (1 - factor).sum())
        result = model.solve(Sample(lives))
        assert (result.cost, result.cost_under(result.source)) == pytest.approx((min(rates), min(rates)))
        assert result.failed_share == pytest.approx(np.mean(lives < result.limit))


def sources():
    random = np.random.default_rng(4)
    lives, stops = 10 * random.weibull(3, 60), random.uniform(3, 14, 60)
    sample = Sample(np.minimum(lives, stops), event=lives < stops)
    return [Weibull(3, 10), sample, estimate(sample, "smooth")]


@pytest.mark.parametrize("source", sources())
def test_the_tangent_from_b_and_the_simulation_give_the_cost(source):
    result = MODEL.solve(source)
    base, touch = result.points["B"], result.points["M"]
    assert base == (-0.25, 0) and result.tangent is None
    assert result.construction.slope == pytest.approx(touch.y / (touch.x - base.x))
    acted = simulate(result)
    assert acted.cost == pytest.approx(result.cost, abs=4 * acted.standard_error)


@pytest.mark.parametrize("source", sources())
def test_a_tiny_rate_gives_the_plain_answer_and_a_larger_one_a_later_age(source):
    plain, tiny, usual = (dataclasses.replace(MODEL, discount_rate=rate).solve(source) for rate in (0, 1e-12, 0.1))
    assert (tiny.limit, tiny.cost) == pytest.approx((plain.limit, plain.cost), rel=1e-9)
    assert usual.limit >= plain.limit and usual.cost < plain.cost


def test_the_time_unit_changes_nothing():
    years = MODEL.solve(Weibull(3, 10))
    km = dataclasses.replace(MODEL, units_per_year=20_000).solve(Weibull(3, 200_000))
    assert (km.limit / 20_000, km.cost * 20_000) == pytest.approx((years.limit, years.cost), rel=1e-10)


@pytest.mark.parametrize(("name", "values"), [("failure_cost", [0.5, 2, 9]), ("discount_rate", [0, 0.03, 0.4])])
@pytest.mark.parametrize("source", sources()[:2])
def test_a_sweep_gives_the_plain_solvers_answers(source, name, values):
    one_by_one = [dataclasses.replace(MODEL, **{name: value}).solve(source).cost for value in values]
    assert sweep(MODEL.solve(source), name, values).optima.cost == pytest.approx(one_by_one)


def test_a_rate_needs_a_year_that_suits_the_lives():
    with pytest.raises(InputError, match="length of a year"):
        dataclasses.replace(MODEL, units_per_year=None).solve(Weibull(3, 10))
    for source in (Weibull(3, 1e6), Sample([9000, 20_000])):
        with pytest.raises(InputError, match="Check the rate and the time unit"):
            MODEL.solve(source)
