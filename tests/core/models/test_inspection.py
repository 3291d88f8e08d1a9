import dataclasses
import itertools

import numpy as np
import pytest
from scipy import integrate, optimize

from core.errors import InputError
from core.laws import LAWS, Exponential, Gamma, InverseGaussian, Lognormal, Sample, Weibull
from core.laws.estimators import estimate
from core.models import Inspection

but = dataclasses.replace


def plan(horizon, inspection_cost, replacement_cost=0, method="sequential"):
    return Inspection(
        horizon=horizon,
        inspection_cost=inspection_cost,
        downtime_cost=1,
        replacement_cost=replacement_cost,
        method=method,
    )


def cost_on_law(model, law, times):
    alive = law.survival(np.append(0, times[:-1]))
    return ((model.inspection_cost + np.diff(times, prepend=0)) * alive).sum() - law.limited_mean(model.horizon)


def cost_on_data(model, lives, times):
    visit = np.minimum(np.searchsorted(times, lives), len(times) - 1)
    return np.mean(model.inspection_cost * (visit + 1) + np.maximum(np.array(times)[visit] - lives, 0))


def assert_recurrence(model, law, times):
    """Divided through by S, so that it holds where S underflows."""
    ages = np.append(0, times)
    expected = np.expm1(np.diff(law.cumulative_hazard(ages[:-1]))) / law.hazard(ages[1:-1]) - model.inspection_cost
    assert np.diff(times) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("model", "law", "times", "cost"),
    [
        (plan(100, 2, 0, "periodic"), Weibull(2, 112.83791671), [25, 50, 75, 100], 13.2603046919),
        (plan(100, 2), Weibull(2, 112.83791671), [44.13, 65.975, 84.035, 100], 12.170716498),
        (
            plan(100, 2, 0, "asymptotic"),
            Weibull(2, 112.83791671),
            [39.6850263, 62.9960525, 82.5481812, 100],
            12.2312293931,
        ),
        (plan(200, 2, 10, "periodic"), Exponential(100), range(20, 201, 20), 28.4747916201),
        (plan(100, 2, 5), Weibull(0.7, 50), [8.805, 21.45, 35.655, 50.85, 66.755, 83.185, 100], 17.9433233935),
    ],
)
def test_reference_answers(model, law, times, cost):
    result = model.solve(law)
    assert result.times == pytest.approx(tuple(times), rel=3e-4)
    assert result.cost == pytest.approx(cost, rel=1e-7)


def test_sequential_is_never_dearer_and_meets_the_recurrence_on_every_law():
    random = np.random.default_rng(1)
    for family in [*LAWS.values()] * 16:
        values = {item.name: float(random.lognormal(0, 0.9)) for item in family.parameters()}
        law = family(**values | ({"weight": random.random()} if "weight" in values else {}))
        horizon = float(law.quantile(0.5) * random.lognormal(0.7, 1.2))
        model = plan(horizon, horizon * 10 ** random.uniform(-4, 0))
        result = model.solve(law)
        assert result.excess("sequential") < 1e-11, (model, law)
        assert_recurrence(model, law, result.times)
        periodic = result.schedules["periodic"]
        tried = [
            cost_on_law(model, law, np.linspace(0, horizon, count + 1)[1:])
            for count in range(1, 2 * len(periodic.times) + 5)
        ]
        assert periodic.cost == pytest.approx(min(tried), rel=1e-9), (model, law)


@pytest.mark.parametrize("law", [Weibull(0.5, 1), Weibull(12, 1), Lognormal(0, 0.15), InverseGaussian(1, 0.3)], ids=str)
def test_a_general_minimiser_finds_nothing_cheaper(law):
    model, random = plan(2, 0.05), np.random.default_rng(2)
    result = model.solve(law)
    for count in range(max(2, len(result.times) - 2), len(result.times) + 3):
        found = optimize.minimize(
            lambda x: cost_on_law(model, law, np.append(np.sort(x), 2)),
            random.uniform(0.3, 1.5, count - 1),
            bounds=[(1e-6, 2)] * (count - 1),
        )
        assert result.cost <= found.fun + 1e-10


@pytest.mark.parametrize(
    ("model", "law", "counts"),
    [
        (plan(1, 50), Weibull(2, 1), (1, 1)),
        (plan(200, 0.0002), Weibull(2, 100), (1300, 1400)),
        (plan(1000, 0.1), Exponential(1), (50, 200)),
        (plan(100, 0.01), Weibull(3, 1), (50, 200)),
        (plan(2000, 0.01), Gamma(3, 1), (100, 400)),
    ],
)
def test_one_inspection_a_thousand_and_a_horizon_past_underflow(model, law, counts):
    result = model.solve(law)
    assert counts[0] <= len(result.times) <= counts[1] and result.times[-1] == model.horizon
    assert result.excess("sequential") < 1e-11
    assert_recurrence(model, law, result.times)


@pytest.mark.parametrize("law", [Gamma(0.4, 3), Lognormal(0, 0.5)], ids=str)
def test_asymptotic_times_cut_the_root_hazard_evenly(law):
    times = plan(4, 0.02, method="asymptotic").solve(law).times
    parts = [integrate.quad(lambda x: law.hazard(x) ** 0.5, *pair)[0] for pair in itertools.pairwise([0, *times])]
    assert parts == pytest.approx([parts[0]] * len(parts), rel=1e-7)
    assert abs(sum(parts) / 0.04**0.5 - len(times)) < 1


def test_on_data_it_equals_trying_every_subset():
    random = np.random.default_rng(3)
    for _ in range(60):
        lives, model = (10 * random.weibull(1.3, 8)).round(), plan(random.integers(5, 25), random.uniform(0.1, 4))
        ages = np.unique(lives[(lives > 0) & (lives < model.horizon)]).tolist()
        ages = [1e-9, *ages] if 0 in lives else ages
        subsets = (subset for size in range(len(ages) + 1) for subset in itertools.combinations(ages, size))
        result = model.solve(Sample(lives))
        assert result.cost == pytest.approx(
            min(cost_on_data(model, lives, [*subset, model.horizon]) for subset in subsets)
        )
        equal = [cost_on_data(model, lives, model.horizon * np.arange(1, n + 1) / n) for n in range(1, 100)]
        assert result.schedules["periodic"].cost == pytest.approx(min(equal))
        assert result.excess("sequential") < 1e-9


def test_one_more_inspection_never_costs_more_than_a_look_at_the_horizon():
    model, law = plan(150, 2), Weibull(2, 100)
    (profile,) = model.solve(law).profiles()
    assert np.diff(profile.cost(profile.grid)).max() <= 2 * law.survival(150) + 1e-12


def test_the_present_interval_ends_with_a_look_at_the_horizon():
    model, law = plan(100, 2), Weibull(2, 100)
    assert model.cost(law, interval=30) == pytest.approx(cost_on_law(model, law, np.array([30, 60, 90, 100])))


@pytest.mark.parametrize(
    ("model", "source", "cause"),
    [
        *(
            (plan(100, 1e-9, method=method), Weibull(2, 100), "more than 10,000")
            for method in ("periodic", "sequential", "asymptotic")
        ),
        (plan(100, 1), Sample([10, 50], event=[1, 0]), "say nothing past 50.*fit a distribution"),
    ],
)
def test_refusals(model, source, cause):
    with pytest.raises(InputError, match=cause):
        model.solve(source)


@pytest.mark.parametrize("method", ["periodic", "sequential"])
@pytest.mark.parametrize("inspection_cost", [2, 0.001])
def test_the_smooth_estimate_of_many_lifetimes_gives_their_laws_schedule(method, inspection_cost):
    law, model = Weibull(2, 100), plan(150, inspection_cost, method=method)
    smoothed = model.solve(estimate(Sample(law.quantile((np.arange(5000) + 0.5) / 5000)), "smooth"))
    assert smoothed.cost_under(law) == pytest.approx(model.solve(law).cost, rel=0.005)
