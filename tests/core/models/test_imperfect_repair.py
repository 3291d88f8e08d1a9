import dataclasses
import math

import numpy as np
import pytest
from scipy import integrate

from core.errors import InputError
from core.laws import Exponential, Gamma, Lognormal, Sample, Weibull
from core.models import ImperfectRepair
from core.samples.published_ages import PUBLISHED_MODEL, beside_exact

PAPER = PUBLISHED_MODEL
but = dataclasses.replace


def rates_on_a_grid(model, law):
    """g for every t ≤ T on a grid, by the trapezoidal rule; T's last value is as good as infinite."""
    p1, p2 = model.cheap_renewal, model.thorough_renewal
    ages = np.append(0, law.age_at(np.geomspace(1e-9, 40 / min(p1, p2), 6000)))
    level, rates = law.cumulative_hazard(ages), []
    for row in [*range(0, len(ages), 40), len(ages) - 1]:
        reach = np.exp(-p1 * np.minimum(level, level[row]) - p2 * np.maximum(level - level[row], 0))
        cost = (
            model.cheap_cost / p1 * (1 - reach[row])
            + model.thorough_cost / p2 * (reach[row] - reach)
            + model.preventive_cost * reach
        )
        rates.append((cost[1:] / integrate.cumulative_trapezoid(reach, ages))[max(row - 1, 0) :].min())
    return np.array(rates)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e7])
@pytest.mark.parametrize(
    ("shape", "switch", "replacement", "cost"),
    [
        (2, 1.562908, 5.71942837475, 381.295224983),
        (2.5, 1.089739, 2.90102041628, 411.760736238),
        (3, 0.909360, 2.06895256696, 428.056472432),
    ],
)
def test_exact_answers_in_any_unit(shape, switch, replacement, cost, scale):
    result = PAPER.solve(Weibull(shape, scale))
    assert result.switch_age / scale == pytest.approx(switch, rel=1e-6)
    assert (result.replacement_age / scale, result.cost * scale) == pytest.approx((replacement, cost), rel=1e-9)


@pytest.mark.parametrize("law", [Weibull(1.5, 3), Weibull(7, 1), Gamma(30, 2)], ids=str)
def test_both_conditions_hold(law):
    result = PAPER.solve(law)
    t, end, g = result.switch_age, result.replacement_age, result.cost

    def onward(age):
        return math.exp(-2 / 3 * (law.cumulative_hazard(age) - law.cumulative_hazard(t)))

    assert g == pytest.approx((300 - 2 / 3 * 400) * law.hazard(end), rel=1e-9)
    burden = 450 * (1 - onward(end)) + 400 * onward(end) - g * integrate.quad(onward, t, end, epsrel=1e-12)[0]
    assert burden == pytest.approx(100 / (1 / 3), rel=1e-9)


def test_no_policy_is_cheaper_in_a_seeded_sweep():
    random, verdicts = np.random.default_rng(1), set()
    for trial in range(120):
        shape, scale = random.uniform(1.1, 10), 10 ** random.uniform(-3, 7)
        law = Gamma(shape, scale) if trial % 6 == 0 else Weibull(shape, scale)
        p1, p2 = np.sort(random.uniform(0.02, 1, 2))[:: 1 if trial % 5 else -1]
        cheap = random.uniform(1, 300)
        model = ImperfectRepair(
            cheap_cost=cheap,
            cheap_renewal=p1,
            thorough_cost=cheap * random.uniform(0.8, 3),
            thorough_renewal=p2,
            preventive_cost=cheap * random.uniform(0.3, 8),
        )
        result, least = model.solve(law), rates_on_a_grid(model, law).min()
        assert least * (1 - 2e-3) < result.cost <= least * (1 + 2e-5), (model, law)
        verdicts.add(result.verdict)
    assert len(verdicts) == 6


@pytest.mark.parametrize(
    ("change", "switch", "replacement", "words"),
    [
        ({"preventive_cost": 500}, 0.9092746, math.inf, "Never replace preventively: repairs renew"),
        ({"preventive_cost": 200}, math.inf, 0.9180609, "replacing becomes worthwhile first"),
        ({"thorough_cost": 450, "preventive_cost": 700}, math.inf, math.inf, "for each renewal it costs at least"),
        ({"thorough_cost": 150}, 0, math.inf, "cheap repair never pays"),
    ],
)
def test_boundary_cases_are_solved_and_named(change, switch, replacement, words):
    result = but(PAPER, **change).solve(Weibull(3, 1))
    assert result.ages == pytest.approx((switch, replacement), rel=1e-6)
    assert words in " ".join(result.notes)


def test_a_repair_that_never_renews_gives_periodic_replacement():
    result = but(PAPER, cheap_renewal=0, thorough_cost=1e6).solve(Weibull(3, 10))
    assert result.replacement_age == pytest.approx(10 * (400 / (200 * 2)) ** (1 / 3), rel=1e-9)


def test_hazards_that_do_not_rise():
    assert PAPER.solve(Exponential(4)).cost == pytest.approx(50)
    for law, cause in (
        (Weibull(0.8, 1), "falls to 0"),
        (Lognormal(0, 1), "rises and then falls"),
        (Gamma(0.5, 1), "falls"),
    ):
        with pytest.raises(InputError, match=cause):
            PAPER.solve(law)


def test_data_are_fitted_first():
    sample = Sample(Weibull(3, 5).draw(np.random.default_rng(2), 50))
    assert PAPER.solve(sample).cost == PAPER.solve(Weibull.fit(sample)).cost


def test_every_published_pair_costs_a_little_more():
    rows = beside_exact()
    assert len(rows) == 15
    assert all(0 <= float(row["Paper's cost"]) / float(row["Exact cost"]) - 1 < 2e-4 for row in rows)
