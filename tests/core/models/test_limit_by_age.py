import math

import numpy as np
import pytest
from scipy import integrate

from core.errors import InputError
from core.laws import Exponential, Gamma, Lomax, Sample, Weibull
from core.models import LimitByAge
from core.models.solvers.thresholds import reduced_equations
from core.units import Units

TWO = LimitByAge(replacement_cost=10, levels=((1, 0.7), (3, 0.3)))


def rate_by_quadrature(model, law, thresholds):
    """A cycle's cost over its length, stretch by stretch."""
    cost, length, reach, start = model.replacement_cost, 0.0, 1.0, 0.0
    for end in [*sorted(set(thresholds) - {0, math.inf}), math.inf]:
        repaired = [level for level, last in zip(model.levels, thresholds, strict=True) if last > start]
        scrap, bill = max(1 - sum(p for _, p in repaired), 0), sum(c * p for c, p in repaired)
        base, top = law.cumulative_hazard(start), law.cumulative_hazard(end)
        if scrap < 1e-12:
            cost, length = cost + reach * bill * (top - base), length + reach * (end - start)
        elif reach > 1e-30:
            stop = min(end, law.age_at(base + 40 / scrap))
            length += (
                reach
                * integrate.quad(
                    lambda x, s=scrap, b=base: math.exp(-s * (law.cumulative_hazard(x) - b)), start, stop, epsabs=0
                )[0]
            )
            passing = math.exp(-scrap * (top - base))
            cost, reach = cost + reach * bill * (1 - passing) / scrap, reach * passing
        start = end
    return cost / length


def test_reference_answers():
    two = TWO.solve(Weibull(2, 1))
    assert (*two.thresholds, two.cost) == pytest.approx((3.35258968, 1.56137097, 6.98143304), rel=1e-8)
    three = LimitByAge(replacement_cost=20_000, levels=((1500, 0.5), (5000, 0.3), (12_000, 0.2))).solve(Weibull(3, 8))
    assert (*three.thresholds, three.cost) == pytest.approx(
        (15.5051172, 8.62089704, 3.70017070, 2286.40689556), rel=1e-6
    )
    assert three.limit_at([0, *three.thresholds]) == pytest.approx([20_000, 1500, 5000, 12_000], rel=1e-5)


@pytest.mark.parametrize("law", [Weibull(2, 1), Weibull(1.1, 1), Weibull(6, 300), Gamma(40, 1)], ids=str)
def test_the_papers_three_equations_hold(law):
    result = TWO.solve(law)
    (late, early), g, level = result.thresholds, result.cost, law.cumulative_hazard

    def stay(power, start, end):
        stop = min(end, law.age_at(level(start) + 40 / power))
        return integrate.quad(
            lambda x: math.exp(-power * (level(x) - level(start))), start, stop, epsabs=0, epsrel=1e-10
        )[0]

    assert 10 - 3 + 1.6 * level(early) == pytest.approx(g * early, rel=1e-8)
    assert 1.6 - math.exp(-0.3 * (level(late) - level(early))) == pytest.approx(
        0.3 * g * stay(0.3, early, late), rel=1e-8
    )
    assert g * stay(1, late, math.inf) == pytest.approx(1, rel=1e-8)
    reduced = reduced_equations(result.life, TWO.cost_levels, 10, np.array([late]), np.array([early]))
    assert np.ravel(reduced) / g == pytest.approx([0, 0], abs=1e-8)


def test_no_neighbour_is_cheaper_and_both_methods_agree_in_a_seeded_sweep():
    random = np.random.default_rng(1)
    for _ in range(50):
        law = Weibull(1.1 * (10 / 1.1) ** random.random(), 10 ** random.uniform(-3, 7))
        costs, counts = random.lognormal(-2, 1.3, random.integers(1, 6)), random.integers(1, 9, 5)
        counts = counts[: len(costs)]
        model = LimitByAge(replacement_cost=1, levels=tuple(zip(costs, counts / counts.sum(), strict=True)))
        result = model.solve(law)
        assert result.cost == pytest.approx(rate_by_quadrature(model, law, result.thresholds), rel=1e-7)
        for _ in range(4):
            moved = np.array(result.thresholds) * random.lognormal(0, 0.2, len(costs))
            assert rate_by_quadrature(model, law, moved) >= result.cost * (1 - 1e-7)
        assert result.cost <= min(result.alternatives.values()) * (1 + 1e-9)
        from_data = LimitByAge(replacement_cost=1, costs=Sample(np.repeat(costs, counts))).solve(law)
        assert from_data.cost == pytest.approx(result.cost, rel=3e-6)
        ages, limits = np.transpose(result.schedule)
        assert from_data.limit_at(ages) == pytest.approx(limits, rel=3e-3)


@pytest.mark.parametrize(("law", "costs"), [(Gamma(1.49, 0.012), [0, 0.389]), (Gamma(1.353, 1), [0.26537])])
def test_both_methods_agree_where_the_hazard_levels_off_and_units_last_for_ages(law, costs):
    exact = LimitByAge(replacement_cost=1, levels=[(cost, 1 / len(costs)) for cost in costs]).solve(law)
    assert LimitByAge(replacement_cost=1, costs=Sample(costs)).solve(law).cost == pytest.approx(exact.cost, rel=3e-6)


def test_the_schedule_solves_the_differential_equation():
    costs, law = np.random.default_rng(2).lognormal(5, 1.2, 500), Weibull(2.5, 5)
    result = LimitByAge(replacement_cost=3000, costs=Sample(costs)).solve(law)
    path = integrate.solve_ivp(
        lambda age, y: law.hazard(age) * np.minimum(costs, y[0]).mean() - result.cost,
        (60, 0),
        [10],
        method="LSODA",
        rtol=1e-8,
        dense_output=True,
    )
    ages = np.array([0, 2, 7, 15, 25])
    assert result.limit_at(ages) == pytest.approx(path.sol(ages)[0], rel=2e-4)


def test_thresholds_keep_the_order_given_and_dear_or_free_repairs_are_right():
    result = LimitByAge(replacement_cost=10, levels=((30, 0.2), (0, 0.1), (3, 0.3), (1, 0.4))).solve(Weibull(2, 1))
    dear, free, middle, cheap = result.thresholds
    assert dear == 0 < middle < cheap < free == math.inf
    assert "never made" in " ".join(result.notes)
    never = LimitByAge(replacement_cost=10, levels=((30, 1),)).solve(Weibull(2, 1))
    assert (never.verdict, never.cost) == ("always replace", pytest.approx(10 / Weibull(2, 1).mean))


def test_hazards_that_do_not_rise_or_hardly_do():
    flat = TWO.solve(Exponential(2))
    assert (flat.thresholds, flat.cost) == ((math.inf, math.inf), pytest.approx(0.8))
    assert {limit for _, limit in flat.schedule} == {10}
    assert TWO.solve(Gamma(1.2, 1)).cost == pytest.approx(1.6)
    with pytest.raises(InputError, match="long-run cost says nothing useful"):
        TWO.solve(Lomax(3, 1))


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        ({"levels": ((1, 0.5), (2, 0.4))}, "sum to 0.9"),
        ({}, "either as levels"),
        ({"levels": ((-1, 1),)}, "at least 0"),
        ({"levels": (1, 2)}, "pair"),
    ],
)
def test_bad_costs_name_their_cause(costs, cause):
    with pytest.raises(InputError, match=cause):
        LimitByAge(replacement_cost=10, **costs)


@pytest.mark.parametrize("scale", [1e-50, 1e50, 1e90])
def test_the_size_of_the_time_unit_changes_nothing(scale):
    for model in (TWO, LimitByAge(replacement_cost=10, costs=Sample([1, 1, 3, 8]))):
        plain, scaled = (model.solve(Weibull(1.2, size)) for size in (1, scale))
        assert scaled.limit_at(5 * scale) == pytest.approx(plain.limit_at(5), rel=1e-6)
        assert scaled.cost_under(Weibull(2, scale)) * scale == pytest.approx(plain.cost_under(Weibull(2, 1)), rel=1e-5)


def test_the_verdict_repeats_the_age_and_the_quote():
    reply = TWO.solve(Weibull(2, 1)).reply({"age": 1.0, "quote": 5.25}, Units("$", "years"))
    advice = reply.details["advice"]
    assert (advice["action"], advice["limit"]) == ("replace", pytest.approx(4.618566975, rel=1e-5))
    assert reply.sentences[0].startswith("Replace: the quote of $5.25 for a unit at age 1 year is over")
