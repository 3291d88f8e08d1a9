import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.sureness import INSPECTION, WEARING
from core.analysis.confidence import _evened, _middle_counts, confidence
from core.analysis.cross_validation import expected_cost
from core.analysis.resampling import plausible_laws, resampled_plots
from core.data.history import History
from core.errors import InputError
from core.laws import Lognormal, Sample, Weibull
from core.laws.estimators import estimate
from core.models import MODELS, AgeReplacement, CostLimit, ImperfectRepair, Inspection, LimitByAge, TimeLimit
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
    ("family", "estimator"),
    [
        (family, name)
        for family in MODELS.values()
        for name in (*family.estimators, "weibull")
        if name == "weibull" or family.data_kind != "history"
    ],
)
def test_every_model_and_estimator(family, estimator, censored):
    model = family(**family.placeholders(0.9), **(LEVELS if family.inputs else {}))
    result, done = model.solve(estimate(lifetimes(40, censored), estimator)), []
    found = confidence(result, resamples=12, progress=done.append)
    assert list(found.intervals) == [setting.name for setting in model.policy_settings]
    cheapest, dearest = found.cost_interval
    assert 1.01 * cheapest < dearest < 4 * cheapest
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
    assert 0.7 * result.cost < found.cost_interval[0] < result.cost < found.cost_interval[1] < 1.3 * result.cost
    assert any("Only the repair costs" in note for note in found.notes)


def test_plausible_lognormal_laws_give_students_interval():
    logs = np.random.default_rng(8).normal(3, 1, 8)
    laws = plausible_laws(Lognormal, Sample(np.exp(logs)), 1000, np.random.default_rng(0))
    exact = stats.t.interval(0.9, 7, logs.mean(), stats.sem(logs))
    assert np.quantile([law.mu for law in laws], [0.05, 0.95]) == pytest.approx(
        exact, abs=0.15 * stats.sem(logs) + 0.02
    )
    spreads = logs.std() * np.sqrt(8 / stats.chi2.ppf([0.95, 0.05], 7))
    assert np.quantile([law.sigma for law in laws], [0.05, 0.95]) == pytest.approx(spreads, rel=0.05)


def test_the_interval_for_the_number_of_inspections_is_not_that_of_the_raw_data():
    model, law = Inspection(horizon=150, inspection_cost=1, downtime_cost=20, replacement_cost=10), Weibull(2.5, 100)
    result, best = model.solve(Sample(law.draw(np.random.default_rng(9), 20))), len(model.solve(law).times)
    high = confidence(result, resamples=19).intervals["count"][1]
    assert len(result.times) < 25 and 0.85 * best < high < 1.3 * best


def test_a_count_that_few_resamples_reach_is_left_out_of_its_interval():
    draws = [5] * 6 + [6] * 56 + [7] * 21 + [8] * 16  # the middle ranks of 5 and 8 are 3.5% and 91.5%
    assert _middle_counts(draws) == (6, 8)
    assert _middle_counts([4, 9]) == (4, 9)


def test_the_first_inspection_may_come_as_much_sooner_as_later():
    assert _evened([38] * 9 + [40] + [50] * 9, horizon=150) == (32, 50)
    assert _evened([1e-9] * 9 + [40] * 10, horizon=100) == (1e-9, 100)


def test_a_fit_that_happens_to_fall_does_not_rule_out_wear():
    result = ImperfectRepair(**ImperfectRepair.placeholders(1)).solve(
        Sample(Weibull(0.95, 1).quantile(np.arange(0.5, 15) / 15.5) ** 1.3)
    )
    assert result.source.name == "exponential"
    assert confidence(result, resamples=59).intervals["switch_age"][0] < math.inf


@pytest.mark.parametrize("estimator", ["ttt", "smooth", "weibull"])
def test_counts_give_the_intervals_of_their_rows(estimator):
    values, counts = np.arange(1.0, 13), np.array([1, 2, 3, 5, 8, 9, 7, 5, 3, 2, 1, 1])
    counted, rows = (
        confidence(AGE.solve(estimate(sample, estimator)), resamples=10)
        for sample in (Sample(values, count=counts), Sample(np.repeat(values, counts)))
    )
    assert (*counted.cost_interval, counted.expected_cost) == pytest.approx((*rows.cost_interval, rows.expected_cost))


def test_failures_found_at_inspections_get_intervals_that_hold_the_truth():
    law = Weibull(2.5, 1)
    found_at = np.ceil(law.quantile(np.arange(0.5, 60) / 60) * 4) / 4
    found = confidence(AGE.solve(Sample(found_at - 0.25, upper=found_at)), resamples=39)
    low, high = found.limit_interval
    assert 0.35 < low < AGE.solve(law).limit < high < 0.7


def test_a_billion_counted_units_are_not_expanded():
    result = AGE.solve(Sample(np.arange(1.0, 13), count=np.full(12, 1e8)))
    found = confidence(result, resamples=20)
    assert (*found.cost_interval, found.expected_cost) == pytest.approx([result.cost] * 3, rel=1e-3)


def fleet(assets):
    """Ten repairs each. Half the assets have dear bills, and fail three times as often."""
    random, unit = np.random.default_rng(10), np.repeat(np.arange(assets), 10)
    end = np.where(np.arange(assets) % 2, 10.0, 30.0)
    bills = random.lognormal(0, 0.1, len(unit)) * np.where(unit % 2, 300, 100)
    ages = end[unit] * random.random(len(unit)) ** 0.4
    return History(names=tuple(map(str, range(assets))), start=0 * end, end=end, unit=unit, age=ages, cost=bills)


def test_a_history_is_resampled_by_asset_with_the_figures_that_came_from_it():
    history = fleet(12)
    values = {"repair_time": 0, "abandon_time": 0, "lead_time": 0, "order_cost": 1e4, "downtime_cost": 0}

    def width(sample, **origin):
        found = confidence(CostLimit(mean_life=history.mean_life, **values, **origin).solve(sample), resamples=99)
        return math.log(found.cost_interval[1] / found.cost_interval[0]), " ".join(found.notes)

    bills = history.sample("bills")
    (rows, _), (assets, note), (derived, _) = (
        width(Sample(bills.values)),
        width(bills),
        width(bills, from_data=("mean_life",)),
    )
    assert 2 * rows < assets and 1.6 * assets < derived and "whole assets" in note


def test_bills_of_the_same_history_come_from_the_same_resample(monkeypatch):
    history, pairs, solve = fleet(12), [], LimitByAge.solve
    result = LimitByAge(replacement_cost=900, costs=history.sample("bills")).solve(history.sample("ages"))

    def watched(model, source):
        pairs.append((model.costs.history, source.sample.history))
        return solve(model, source)

    monkeypatch.setattr(LimitByAge, "solve", watched)
    confidence(result, resamples=3)
    assert all(bills is ages is not history for bills, ages in pairs[:3])


@pytest.mark.parametrize(
    ("model", "view", "note"),
    [
        (TimeLimit(**TimeLimit.placeholders(1e4)), "bills", "only 3 assets"),
        (ImperfectRepair(**ImperfectRepair.placeholders(1)), "ages", "simulated from the fit"),
    ],
)
def test_few_assets_are_not_resampled_whole(model, view, note):
    found = confidence(model.solve(fleet(3).sample(view)), resamples=19)
    assert found.cost_interval[0] < found.cost_interval[1] and note in " ".join(found.notes)


def test_unsolved_resamples_and_few_values_are_reported():
    notes = " ".join(confidence(AGE.solve(estimate(Sample([1, 2, 30]), "lomax")), resamples=6).notes)
    assert "of the 6 resamples could not be solved" in notes and "only 3 finished values" in notes


@pytest.mark.parametrize("options", [{"resamples": 0}, {"resamples": 2.5}, {"resamples": 10**9}, {"seed": -1}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match="whole number"):
        confidence(AGE.solve(lifetimes(10)), **options)


def test_a_given_law_has_no_intervals():
    with pytest.raises(InputError, match="need data"):
        confidence(AGE.solve(Weibull(2, 1)))


@pytest.mark.parametrize("estimator", ["ttt", "smooth"])
def test_an_inspection_plans_cost_interval_is_as_wide_as_its_errors(estimator):
    """Holds the two factors that widen it on raw data and narrow it on smooth: each moves this ratio by a quarter."""
    random, errors, widths = np.random.default_rng(7), [], []
    for repeat in range(40):
        result = INSPECTION.solve(estimate(Sample(WEARING.draw(random, 20)), estimator))
        errors.append(math.log(result.cost_under(WEARING) / expected_cost(result)))
        if repeat < 10:
            low, high = confidence(result, resamples=79).cost_interval
            widths.append(math.log(high / low))
    assert np.mean(widths) / (2 * 1.645 * np.std(errors)) == pytest.approx(1, abs=0.15)
