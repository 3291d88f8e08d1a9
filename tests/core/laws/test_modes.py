import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from core import AgeReplacement, BlockReplacement, InputError, Inspection, Sample, Weibull, simulate
from core.export.modes import modes_headline
from core.laws import HazardShape
from core.laws.competing_risks import CompetingRisks
from core.laws.modes import RARE_MODES, Pattern, fit_modes

SURGE, WEAR = Weibull(0.7, 450), Weibull(4.3, 340)
BATHTUB = CompetingRisks((SURGE, WEAR))


def first_failures(count, seed=0, end=330.0):
    """Each unit draws an age for each mode, and fails at the earlier one unless the test has ended."""
    random = np.random.default_rng(seed)
    surge, wear = (law.scale * random.weibull(law.shape, count) for law in (SURGE, WEAR))
    ages = np.minimum(np.minimum(surge, wear), end)
    return ages, np.where(ages == end, None, np.where(surge < wear, "surge", "wear"))


def two_modes(count, seed=0):
    ages, modes = first_failures(count, seed)
    return Sample(ages, modes=modes)


@pytest.mark.parametrize("seed", range(8))
def test_the_law_agrees_with_quadrature_and_inverts_its_hazard(seed):
    random = np.random.default_rng(seed)
    shapes, scales = np.exp(random.uniform(-1.2, 3, 3)), np.exp(random.normal(size=3))
    law = CompetingRisks(tuple(map(Weibull, shapes, scales)))

    def area(end):
        def height(log_age):
            return math.exp(log_age - ((math.exp(log_age) / scales) ** shapes).sum())

        return integrate.quad(height, -60, math.log(end), epsabs=0, epsrel=1e-12, limit=400)[0]

    levels = np.array([1e-4, 0.1, 1, 5, 40])
    ages = law.age_at(levels)
    assert law.cumulative_hazard(ages) == pytest.approx(levels, rel=1e-12)
    assert law.limited_mean(ages) == pytest.approx([area(age) for age in ages], rel=1e-9)
    assert law.mean == pytest.approx(area(ages[-1]), rel=1e-9)
    assert (law.limited_mean(0.0), law.quantile(0.0), law.quantile(1.0)) == (0, 0, math.inf)


def test_modes_of_one_shape_make_a_weibull_law():
    law, same = CompetingRisks((Weibull(2, 30), Weibull(2, 40))), Weibull(2, 24)
    ages = np.array([0, 1e-12, 1, 24, 100, 1e6, math.inf])
    assert law.partial_mean(ages) == pytest.approx(same.partial_mean(ages), rel=1e-10, abs=0)
    assert law.hazard(ages) == pytest.approx(same.hazard(ages))
    assert (law.hazard_shape, BATHTUB.hazard_shape) == (HazardShape.RISING, HazardShape.BATHTUB)


def test_each_mode_is_fitted_with_the_others_censored():
    ages, modes = first_failures(200)
    fit = fit_modes(Sample(ages, modes=modes))
    for name, mode in fit.modes.items():
        shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(ages, modes != name), floc=0)
        assert (mode.law.shape, mode.law.scale) == pytest.approx((shape, scale), rel=1e-4)
        assert mode.count == (modes == name).sum()
    assert [mode.pattern for mode in fit.modes.values()] == [Pattern.EARLY, Pattern.WEAR_OUT]
    assert fit.to_frame().loc["surge", "mean_without"] == pytest.approx(fit.modes["wear"].law.mean)


def test_wear_out_is_found_where_a_pooled_fit_misses_it():
    sample = two_modes(60, seed=3)
    law = fit_modes(sample).law
    assert Weibull.fit(sample).shape < 1.15 and law.wear_score > 3
    constant = law.without_wear()
    assert constant.hazard_shape is HazardShape.CONSTANT
    assert constant.mean == pytest.approx(sample.values.sum() / sample.uncensored)


def test_counts_stand_for_rows():
    ages, modes = first_failures(20)
    counts = np.arange(20) % 3 + 1
    counted = fit_modes(Sample(ages, modes=modes, count=counts)).to_frame()
    repeated = fit_modes(Sample(ages.repeat(counts), modes=modes.repeat(counts))).to_frame()
    columns = ["count", "shape", "scale", "mean_without"]
    assert counted[columns].to_numpy() == pytest.approx(repeated[columns].to_numpy())


def test_modes_found_at_inspections_are_recovered():
    ages, modes = first_failures(20_000)
    failed, lower = ages < 330, ages // 15 * 15
    fit = fit_modes(Sample(lower, upper=np.where(failed, lower + 15, math.inf), modes=modes))
    for name, truth in (("surge", SURGE), ("wear", WEAR)):
        assert fit.modes[name].law.values() == pytest.approx(truth.values(), rel=0.04)


def test_rare_modes_are_pooled_and_named():
    fit = fit_modes(Sample(range(1, 10), modes=["a", "b", "a", "c", "a", "c", "a", "d", None]))
    assert {name: mode.count for name, mode in fit.modes.items()} == {"a": 4, RARE_MODES: 4}
    assert '"c", "b", "d"' in fit.notes[0]


def test_a_lone_rare_mode_gets_a_constant_hazard_and_gives_no_evidence_of_wear():
    fit = fit_modes(Sample([1, 3, 9, 30, 99, 100], modes=["a"] * 4 + ["b"] * 2))
    assert fit.modes["b"].law.values() == {"shape": 1, "scale": pytest.approx(242 / 2)}
    assert [(note.code, note.fields["mode"]) for note in fit.notes] == [("mode-without-shape", "b")]
    assert fit.law.wear_score == 0 and "no case for replacing" in modes_headline(fit)


def test_a_sample_without_modes_is_refused():
    with pytest.raises(InputError, match="each failure's mode"):
        fit_modes(Sample([1, 2, 3]))


def test_simulation_confirms_the_cost_of_an_age_under_two_modes():
    result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(BATHTUB)
    lives, _ = first_failures(400_000, end=math.inf)

    def played(age):
        return np.where(lives < age, 5, 1).sum() / np.minimum(lives, age).sum()

    assert played(result.limit) == pytest.approx(result.cost, rel=0.006)
    assert played(math.inf) == pytest.approx(result.run_to_failure_cost, rel=0.006)
    assert played(result.limit) < min(played(0.8 * result.limit), played(1.2 * result.limit))


@pytest.mark.parametrize(
    "model",
    [
        BlockReplacement(preventive_cost=1, failure_cost=5),
        Inspection(inspection_cost=1, downtime_cost=0.2, replacement_cost=1, horizon=400),
    ],
)
def test_simulation_confirms_blocks_and_inspections_under_two_modes(model):
    result = model.solve(BATHTUB)
    run = simulate(result)
    assert abs(run.cost - result.cost) < 4 * run.standard_error < 0.05 * result.cost


def test_no_other_inspection_times_are_cheaper_under_a_bathtub():
    result = Inspection(inspection_cost=4, downtime_cost=0.2, replacement_cost=0, horizon=400).solve(BATHTUB)
    uptime = float(BATHTUB.limited_mean(400.0))

    def cost(inner):
        times = np.concatenate(([0], np.sort(np.clip(inner, 0, 400)), [400]))
        return (4 + 0.2 * np.diff(times)) @ BATHTUB.survival(times[:-1]) - 0.2 * uptime

    least = min(optimize.minimize(cost, np.linspace(0, 400, count + 1)[1:-1]).fun for count in range(2, 10))
    assert result.cost == pytest.approx(least, rel=1e-6)
