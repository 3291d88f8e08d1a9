import math

import numpy as np
import pytest

from core.analysis.confidence import confidence
from core.analysis.resampled_plots import resampled_plots
from core.errors import InputError
from core.laws import Lognormal, Sample, Weibull
from core.laws.estimators import estimate
from core.models import MODELS, AgeReplacement, LimitByAge, TimeLimit
from core.ttt import Kind, curve_of

TIME = TimeLimit(mean_life=10, lead_time=0.2, repair_rate=1, downtime_cost=0.5, order_cost=2)
AGE = AgeReplacement(preventive_cost=1, failure_cost=5)
LEVELS = {"levels": ((2000, 0.7), (9000, 0.3))}


def lifetimes(count, censored=False, seed=1):
    random = np.random.default_rng(seed)
    lives, stops = random.weibull(2.5, count), random.exponential(3, count) if censored else math.inf
    return Sample(np.minimum(lives, stops), lives <= stops)


@pytest.mark.parametrize("censored", [False, True])
@pytest.mark.parametrize(
    ("family", "estimator"), [(family, name) for family in MODELS.values() for name in (*family.estimators, "weibull")]
)
def test_every_model_and_estimator(family, estimator, censored):
    model = family(**family.placeholders(0.9), **(LEVELS if family is LimitByAge else {}))
    result, done = model.solve(estimate(lifetimes(40, censored), estimator)), []
    found = confidence(result, resamples=12, progress=done.append)
    assert list(found.intervals) == [setting.name for setting in model.policy_settings]
    assert all(low <= result.policy[name] <= high for name, (low, high) in found.intervals.items())
    assert found.cost_interval[0] <= found.expected_cost <= found.cost_interval[1]
    assert sum(found.verdict_shares.values()) == pytest.approx(1)
    assert (found.band is not None) == hasattr(result, "curve")
    assert done == sorted(done) and done[-1] == 1


@pytest.mark.parametrize("estimator", ["ttt", "weibull"])
def test_the_seed_decides_and_the_row_order_does_not(estimator):
    values = lifetimes(50).values

    def cost_interval(rows, seed):
        return confidence(AGE.solve(estimate(Sample(rows), estimator)), resamples=30, seed=seed).cost_interval

    assert cost_interval(values, 0) == pytest.approx(cost_interval(values[::-1], 0))
    assert cost_interval(values, 0) != cost_interval(values, 1)


@pytest.mark.parametrize(("model", "law"), [(TIME, Lognormal(-0.7, 1.2)), (AGE, Weibull(2.5, 1))])
def test_the_interval_holds_the_true_limit_about_nine_times_in_ten(model, law):
    random, best = np.random.default_rng(2), model.solve(law).limit
    found = [confidence(model.solve(Sample(law.draw(random, 60))), resamples=200) for _ in range(200)]
    assert 0.82 <= np.mean([one.limit_interval[0] <= best <= one.limit_interval[1] for one in found]) <= 0.97


@pytest.mark.parametrize("count", [200, 50_000])
@pytest.mark.parametrize("kind", Kind)
def test_resampled_plots_centre_on_the_plot_and_spread_as_greenwood_says(kind, count):
    sample = lifetimes(count, censored=True)
    blocks = list(resampled_plots(sample, kind, 0.8, 600, np.random.default_rng(3)))
    q, area = np.hstack([(own.q, own.area) for _, own in blocks])
    ended = sample.values[sample.event & (sample.values <= 0.8)]
    at_risk = count - np.searchsorted(np.sort(sample.values), ended)
    survival, spot = np.prod(1 - 1 / at_risk), curve_of(sample, kind).at(0.8)
    error = survival * math.sqrt(np.sum(1 / (at_risk * (at_risk - 1))))
    assert q.std() == pytest.approx(error, rel=0.12)
    assert (q.mean(), area.mean()) == pytest.approx((survival, spot.area), abs=error / 5)


def test_the_band_holds_the_true_curve():
    band = confidence(TIME.solve(Sample(np.random.default_rng(4).exponential(size=400)))).band
    assert np.mean((band.low <= band.p + 1e-9) & (band.p - 1e-9 <= band.high)) > 0.7  # an exponential's is the diagonal
    assert 0.05 < (band.high - band.low).max() < 0.15


def test_a_large_fit_has_the_spread_that_theory_gives():
    count = 40_000
    model = TimeLimit(mean_life=1e6, lead_time=0, repair_rate=1, downtime_cost=0, order_cost=100)  # cost ∝ the mean
    result = model.solve(estimate(Sample(np.random.default_rng(5).exponential(size=count)), "exponential"))
    low, high = confidence(result).cost_interval
    assert (high - low) / result.cost == pytest.approx(2 * 1.645 / math.sqrt(count), rel=0.2)


def test_always_repair_is_only_sure_as_far_as_the_data_reach():
    sample = lifetimes(100)
    found = confidence(TIME.solve(sample))
    assert found.limit_interval == (sample.values.max(), math.inf)
    assert found.verdict_shares == {"always repair": 1}


def test_the_smoother_gives_its_own_verdicts():
    result = AGE.solve(estimate(Sample(np.random.default_rng(6).weibull(0.6, 80)), "smooth"))
    assert confidence(result, resamples=20).verdict_shares["run to failure"] > 0.8


def test_repair_costs_are_resampled_under_a_given_law():
    model = LimitByAge(replacement_cost=5, costs=Sample(np.random.default_rng(7).lognormal(0, 1, 30)))
    result = model.solve(Weibull(2, 1))
    found = confidence(result, resamples=20)
    assert found.cost_interval[0] < result.cost < found.cost_interval[1]
    assert any("Only the repair costs" in note for note in found.notes)


def test_unsolved_resamples_and_few_values_are_reported():
    notes = " ".join(confidence(AGE.solve(estimate(Sample([1, 2, 3]), "weibull")), resamples=100).notes)
    assert "of the 100 resamples could not be solved" in notes and "only 3 finished values" in notes


@pytest.mark.parametrize("options", [{"resamples": 0}, {"resamples": 2.5}, {"resamples": 10**9}, {"seed": -1}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match="whole number"):
        confidence(AGE.solve(lifetimes(10)), **options)


def test_a_given_law_has_no_intervals():
    with pytest.raises(InputError, match="need data"):
        confidence(AGE.solve(Weibull(2, 1)))
