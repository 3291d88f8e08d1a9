import dataclasses
import math

import numpy as np
import pytest
from scipy import integrate, interpolate, optimize

from core.errors import InputError
from core.laws import LAWS, Exponential, Gamma, Hyperexponential, Lognormal, Lomax, Sample, Spline, Weibull
from core.models import CostLimit, TimeLimit
from core.samples import EXAMPLES
from core.ttt import Side

SMALL = CostLimit(mean_life=6, repair_time=5, abandon_time=0.5, lead_time=0.5, order_cost=6, downtime_cost=0.8)
SHOP = CostLimit(mean_life=60, repair_time=20, abandon_time=2, lead_time=5, order_cost=1500, downtime_cost=20)
PAPER = TimeLimit(mean_life=0.8, lead_time=0.2, order_cost=6, repair_rate=3, downtime_cost=5)
MIXTURE = Hyperexponential(0.7, 1, 10)
but = dataclasses.replace


def rate(model, p, used):
    """The models restated from their stories."""
    if isinstance(model, TimeLimit):
        down = used + model.lead_time * (1 - p)
        return (model.repair_rate * used + model.downtime_cost * down + model.order_cost * (1 - p)) / (
            model.mean_life + down
        )
    down = model.repair_time * p + (model.abandon_time + model.lead_time) * (1 - p)
    cost = used + model.downtime_cost * down + model.order_cost * (1 - p)
    return cost if model.per_cycle else cost / (model.mean_life + down)


def rate_on_data(model, values, limit):
    used = np.where(values <= limit, values, 0 if model.quoted else limit).mean()
    return rate(model, np.mean(values <= limit), used)


def random_model(random):
    family = random.choice([CostLimit, TimeLimit])
    values = {item.name: float(random.lognormal(0, 1.3)) for item in family.parameters()}
    return family(**values, **{item.name: bool(random.random() < 0.3) for item in family.options()})


def random_values(random):
    return random.lognormal(0, random.uniform(0.2, 2), random.integers(1, 40)).round(random.integers(0, 3))


def random_law(random):
    family = random.choice(list(LAWS.values()))
    values = {item.name: float(random.lognormal(0, 0.7)) for item in family.parameters()}
    return family(**values | ({"weight": random.random()} if "weight" in values else {}))


@pytest.mark.parametrize(
    ("model", "law", "limit", "cost"),
    [
        (SMALL, MIXTURE, 3.38564707658, 0.617225567514),
        (but(SMALL, per_cycle=True), MIXTURE, 1.95954291797, 6.10193516676),
        (but(SMALL, quoted=True), MIXTURE, 4.93197824135, 0.532994553101),
        (but(SMALL, order_cost=3.3, per_cycle=True), MIXTURE, 0, 4.1),
        (but(SMALL, order_cost=30), MIXTURE, math.inf, 0.7),
        (SHOP, Weibull(0.6, 400), 2559.09589851, 12.3551488041),
        (SHOP, Weibull(2, 400), math.inf, 9.43113462726),
        (SHOP, Lognormal(5, 1.5), 1940.94867813, 10.1328892568),
        (SHOP, Gamma(0.4, 2000), 1944.88211991, 14.7845144972),
        (PAPER, Weibull(1.5, 0.6), math.inf, 3.2297443653),
        (PAPER, Weibull(0.6, 1.5), 1.18782035961, 5.40036395249),
        (but(PAPER, mean_life=0.4), Weibull(0.6, 1.5), 6.58034171336, 6.74898899879),
    ],
)
def test_reference_answers(model, law, limit, cost):
    result = model.solve(law)
    assert result.limit == pytest.approx(limit, rel=1e-5)
    assert result.cost == pytest.approx(cost, rel=1e-9)


def test_points_of_the_construction():
    points = SMALL.solve(MIXTURE).points
    assert points["B"] == pytest.approx((-1.75, -3.16216216216))
    assert points["Z"] == pytest.approx((-8.541, -3.16216216216))
    assert points["I"] == pytest.approx((-1.75, -6.43243243243))
    at_infinity = SHOP.solve(Weibull(0.6, 400)).points
    assert at_infinity["Z"] is None and at_infinity["I"] is None


def test_the_bird_strike_example():
    result = EXAMPLES["cost-limit"]["faa"].scenario().result
    assert result.limit == 686_031
    assert (result.cost, result.always_repair_cost) == pytest.approx((2119.95, 2399.76), abs=0.005)


def test_on_data_it_equals_brute_force_in_any_order():
    random = np.random.default_rng(1)
    for _ in range(600):
        model, values = random_model(random), random_values(random)
        if not values.any():
            continue
        result = model.solve(Sample(values))
        assert result.cost == pytest.approx(min(rate_on_data(model, values, v) for v in [0, *values]), rel=1e-11)
        assert result.cost == pytest.approx(rate_on_data(model, values, result.limit), rel=1e-11)
        assert result.limit != values.max()
        assert model.solve(Sample(random.permutation(values))).limit == result.limit
        probe = random.uniform(0, values.max())
        assert model.cost(Sample(values), limit=probe) == pytest.approx(rate_on_data(model, values, probe))


def test_on_laws_no_limit_is_cheaper():
    random = np.random.default_rng(2)
    for _ in range(300):
        model, law = random_model(random), random_law(random)
        result = model.solve(law)
        limits = law.quantile(np.concatenate((np.linspace(0, 0.999, 500), 1 - np.geomspace(1e-3, 1e-12, 60))))
        used = law.partial_mean(limits) if model.quoted else law.limited_mean(limits)
        assert result.cost <= rate(model, law.cdf(limits), used).min() * (1 + 2e-9), (model, law)
        if 0 < result.limit < 100:
            used = integrate.quad(law.survival, 0, result.limit)[0] - model.quoted * result.limit * law.survival(
                result.limit
            )
            assert result.cost == pytest.approx(rate(model, law.cdf(result.limit), used), rel=1e-6)


def test_the_z_and_i_tests_agree_with_the_optimum_wherever_b_lies():
    random, sides = np.random.default_rng(3), set()
    for trial in range(900):
        model = random_model(random)
        source = random_law(random) if trial % 3 == 0 else Sample(np.append(random_values(random), 1.0))
        result = model.solve(source)
        drawn = result.construction
        sides.add(drawn.side)
        if drawn.says_always_replace or drawn.says_always_repair:
            assert result.limit == (0 if drawn.says_always_replace else math.inf), (model, source)
        elif isinstance(source, Sample):
            assert 0 < result.limit < math.inf
        if drawn.base and drawn.touch.finite:
            assert drawn.touch.y - drawn.base.y == pytest.approx(drawn.slope * (drawn.touch.x - drawn.base.x), rel=1e-6)
        assert result.caption()
    assert sides == set(Side)


@pytest.mark.parametrize("money", [1e-9, 1e9])
@pytest.mark.parametrize("time", [1e-4, 1e5])
def test_a_change_of_units_changes_nothing_else(money, time):
    times = {name: getattr(SHOP, name) * time for name in ("mean_life", "repair_time", "abandon_time", "lead_time")}
    scaled = CostLimit(**times, order_cost=1500 * money, downtime_cost=20 * money / time)
    plain, result = SHOP.solve(Weibull(0.6, 400)), scaled.solve(Weibull(0.6, 400 * money))
    assert result.limit / money == pytest.approx(plain.limit, rel=1e-10)
    assert result.cost * time / money == pytest.approx(plain.cost, rel=1e-12)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (but(SHOP, lead_time=40), "downtime favours repairing"),
        (but(SHOP, order_cost=100), "even a free repair is no cheaper"),
        (but(SHOP, repair_time=0.3, abandon_time=0.1, lead_time=0.2), "downtime plays no part"),
        (but(PAPER, order_cost=0.5), "as long as it takes to arrive"),
    ],
)
def test_a_failed_assumption_is_named(model, words):
    result = model.solve(Lognormal(5, 1.5))
    assert words in " ".join(result.notes)
    assert (result.points["B"] is None) == (words == "downtime plays no part")


def test_zeros_finish_under_a_limit_of_zero():
    result = but(SHOP, order_cost=10).solve(Sample([0, 0, 900, 1000]))
    assert (result.limit, result.p, result.verdict) == (0, 0.5, "always replace")


def test_with_an_unseen_tail_only_limits_within_the_data_are_judged():
    sample = Sample([1, 2, 3, 4, 4], event=[1, 1, 1, 0, 0])
    model = but(PAPER, order_cost=600)
    result = model.solve(sample)
    assert (result.limit, result.cost) == (4, pytest.approx(rate(model, 0.6, 2.8)))
    assert math.isnan(result.always_repair_cost)
    assert "tail is unseen" in " ".join(result.notes)
    with pytest.raises(InputError, match="fit a distribution"):
        model.cost(sample, limit=5)


def test_censored_data_equal_brute_force_on_the_product_limit_estimate():
    random = np.random.default_rng(4)
    for _ in range(300):
        model, values = but(random_model(random), quoted=False), random_values(random) + 0.5
        event, entry = (
            random.random(len(values)) < 0.7,
            values * random.random(len(values)) * (random.random(len(values)) < 0.3),
        )
        survival, used, previous, rates = 1.0, 0.0, 0.0, [rate(model, 0, 0)]
        for age in np.unique(values):
            used, previous = used + survival * (age - previous), age
            survival *= 1 - np.sum(event & (values == age)) / np.sum((entry < age) & (age <= values))
            rates.append(rate(model, 1 - survival, used))
        assert model.solve(Sample(values, event, entry)).cost == pytest.approx(min(rates), rel=1e-11)


def test_an_infinite_mean_is_handled_and_named():
    result = SHOP.solve(Lomax(0.8, 300))
    assert 0 < result.limit < math.inf == result.always_repair_cost
    assert "Lomax distribution has an infinite mean" in " ".join(result.notes)


def test_the_spline_follows_the_four_steps():
    random, interior = np.random.default_rng(5), 0
    for _ in range(25):
        values = np.sort(Weibull(0.7, 1.5).draw(random, 15))
        ages, shares = np.append(0, values), np.arange(16) / 15
        curve = interpolate.CubicSpline(shares, [np.minimum(values, age).mean() for age in ages], bc_type="natural")
        grid = np.linspace(0, 1, 150_001)
        rates = rate(PAPER, grid, np.maximum(curve(grid), 0))
        result = PAPER.solve(Spline(Sample(values)))
        assert result.cost == pytest.approx(rates.min(), rel=1e-6)
        if 0 < result.p < 1:
            row, inverse = math.ceil(result.p * 15), interpolate.CubicSpline(ages, shares, bc_type="natural")
            root = optimize.brentq(lambda x, f=inverse, p=result.p: f(x) - p, ages[row - 1], ages[row])
            assert result.limit == pytest.approx(root)
            interior += 1
    assert interior > 10


def test_many_settings_at_once_equal_one_at_a_time():
    orders = np.geomspace(50, 50_000, 40)
    values = Lognormal(5, 1.5).draw(np.random.default_rng(6), 200)
    for source in (Sample(values), Spline(Sample(values)), Lognormal(5, 1.5), Exponential(500), Lomax(0.8, 300)):
        batch = SHOP.solve_many(source, {"order_cost": orders})
        results = [but(SHOP, order_cost=order).solve(source) for order in orders]
        assert batch.policy["limit"] == pytest.approx([result.limit for result in results], rel=1e-7)
        assert list(batch.verdict) == [result.verdict for result in results]


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: but(SHOP, lead_time=-1), "Lead time must be at least 0"),
        (lambda: but(SHOP, mean_life=0), "Mean life must be above 0"),
        (lambda: but(SHOP, order_cost=math.inf), "finite"),
        (lambda: SHOP.solve(Sample([0, 0])), "Every value is 0"),
        (lambda: SHOP.solve(Spline(Sample([5e-274, 3, 1e50]))), "too widely in size"),
        (lambda: SHOP.solve([1, 2]), "use Sample"),
        (lambda: Sample([1, math.nan]), "number 2 is nan"),
        (lambda: Sample([]), "at least one"),
        (lambda: Sample([1, 2], event=[1, 2]), "must be 1"),
        (lambda: Sample([1, 2], entry=[0, 3]), "not below"),
    ],
)
def test_bad_input_names_its_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
