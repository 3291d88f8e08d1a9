import dataclasses
import math
import re

import numpy as np
import pytest
from scipy import stats

from benchmarks.sureness import AGE, BLOCK, BY_AGE, HEAVY, IMPERFECT, INSPECTION, SHOP, WEARING
from core.advice import advise, advised_estimator
from core.analysis.confidence import confidence
from core.analysis.cross_validation import expected_cost
from core.analysis.sensitivity import sweep
from core.data.dataset import Dataset, Groups
from core.errors import InputError
from core.export.summaries import confidence_sentences, group_rows
from core.laws import Sample, Weibull
from core.laws.estimators import estimate
from core.models import MODELS, Inspection, TimeLimit
from core.samples import EXAMPLES
from core.scenario.scenario import Scenario
from core.units import Units

UNITS = Units("$", "day")


def drawn(law, count, seed=0):
    return Sample(law.draw(np.random.default_rng(seed), count))


TIME = TimeLimit(mean_life=9e4, lead_time=50, order_cost=1e3, repair_rate=1, downtime_cost=0)
WITH_WEAR = (AGE, BLOCK, IMPERFECT, BY_AGE)


def censored(law, count, end, seed=0):
    lives = drawn(law, count, seed).values
    return Sample(np.minimum(lives, end), lives <= end)


def test_weak_evidence_describes_the_advice_and_does_not_change_it():
    advices = (advise(SHOP.solve(drawn(HEAVY, 30, seed)), UNITS) for seed in range(50))
    advice = next(each for each in advices if each.evidence == "weak" and each.saving > 0.02)
    smooth = SHOP.solve(estimate(advice.optimum.source, "smooth"))
    assert smooth.limit <= advice.policy["limit"] <= 1.1 * smooth.limit and advice.lead.startswith("Repair up to $")
    assert "The evidence is weak: with 30 repairs this saving may be luck." in advice.support


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("estimator", [None, "ttt"])
def test_the_advice_moves_one_way_as_a_price_rises(seed, estimator):
    random = np.random.default_rng(seed)
    size = int(random.integers(5, 80))
    jobs = drawn(Weibull(random.uniform(0.5, 1.5), 800), size, seed)
    lives = censored(Weibull(random.uniform(1, 4), 100), 2 * size, random.uniform(80, 300), seed)
    cases = [(SHOP, jobs, "order_cost", 1), (TIME, jobs, "order_cost", 1), (AGE, lives, "failure_cost", -1)]
    if estimator is None:
        cases.append((BLOCK, lives, "failure_cost", -1))
    for model, sample, name, direction in cases:
        prices = getattr(model, name) * np.geomspace(0.1, 20, 12 if model is BLOCK else 60)
        advices = [advise(model.stating(**{name: price}).solve(sample), estimator=estimator) for price in prices]
        settings = [next(iter(advice.policy.values())) for advice in advices]
        assert settings == sorted(settings, reverse=direction < 0), (model.command, settings)
        swept = sweep(advices[0].best, name, prices, advised=True).optima
        assert next(iter(swept.policy.values())).tolist() == pytest.approx(settings)
        assert swept.cost == pytest.approx([advice.cost for advice in advices])


def test_a_flip_that_a_sweep_names_is_where_the_advice_flips():
    scenario = EXAMPLES["cost-limit"]["faa"].scenario()
    flips = sweep(scenario.advice.best, "order_cost", np.geomspace(1e4, 1e8, 50), advised=True).flips
    assert [flip.above for flip in flips] == ["repair up to a limit", "always repair"]
    for flip in flips:
        models = (scenario.model.stating(order_cost=flip.value * factor) for factor in (0.999, 1.001))
        assert [advise(model.solve(scenario.source)).plan.verdict for model in models] == [flip.below, flip.above]


def test_a_saving_under_half_a_percent_gives_the_simple_policy():
    lives = drawn(WEARING, 200)
    advices = (advise(AGE.stating(failure_cost=price).solve(lives)) for price in np.linspace(1.1, 2, 40))
    finite = [advice for advice in advices if advice.best.limit < math.inf]
    assert {(advice.best.saving_against_simple < 0.005, advice.policy["limit"] == math.inf) for advice in finite} == {
        (True, True),
        (False, False),
    }


@pytest.mark.parametrize("model", WITH_WEAR)
@pytest.mark.parametrize("estimator", [None, "gamma"])
def test_wear_is_acted_on_past_one_standard_deviation(model, estimator):
    seen = set()
    for seed in range(14):
        lives = drawn(Weibull(1.2, 1000), 20, seed)
        shape, _, scale = stats.weibull_min.fit(lives.values, floc=0)
        gain = stats.weibull_min.logpdf(lives.values, shape, 0, scale).sum()
        gain -= stats.expon.logpdf(lives.values, 0, lives.values.mean()).sum()
        wears = bool(shape > 1 and 2 * gain > 1)
        advice = advise(model.solve(lives), UNITS, estimator)
        assert (advice.estimator != "exponential") == wears
        assert ("These data give no evidence of wear-out." in advice.support) != wears
        seen.add(wears)
    assert seen == {True, False}


def test_wear_out_behind_early_failures_is_acted_on():
    lives = Sample(np.append(drawn(Weibull(0.7, 10), 40).values, drawn(Weibull(6, 100), 60).values))
    advice = advise(AGE.solve(lives))
    assert Weibull.fitted(lives).shape < 1 and advice.estimator == "smooth" and 60 < advice.policy["limit"] < 110


@pytest.mark.parametrize("model", [SHOP, TIME, INSPECTION, *WITH_WEAR])
@pytest.mark.parametrize("count", [2, 4, 5])
def test_under_five_endings_are_too_few(model, count):
    advice = advise(model.solve(Sample([40, 55, 70, 9000 if model in (SHOP, TIME) else 75, 60][:count])), UNITS)
    assert ("too few" in advice.lead) == (count < 5)
    if count < 5:
        assert advice.evidence != "clear" and advice.saving == 0 and advice.cost == pytest.approx(advice.plan.simple[1])


@pytest.mark.parametrize("family", [family for family in MODELS.values() if family.data_kind == "lifetime"])
def test_with_no_failures_nothing_is_recommended(family):
    levels = {"levels": BY_AGE.levels} if family.inputs else {}
    model, running = family(**family.placeholders(40), **levels), Sample([10, 20, 30, 40, 50], event=[0] * 5)
    for estimator in (*family.estimators, "weibull"):
        try:
            advice = advise(model.solve(estimate(running, estimator)), UNITS)
        except InputError as error:
            assert re.search("still going|say nothing past", str(error))
        else:
            assert advice.lead.startswith("Nothing can be recommended") and "%" not in advice.headline


@pytest.mark.parametrize("estimator", [None, "ttt", "weibull"])
def test_inspection_compares_all_three_methods_on_one_estimate(estimator):
    lives = drawn(WEARING, 400)
    advices = {
        method: advise(dataclasses.replace(INSPECTION, method=method).solve(lives), estimator=estimator)
        for method in ("periodic", "sequential", "asymptotic")
    }
    costs = {method: advice.cost for method, advice in advices.items()}
    for advice in advices.values():
        assert {method: found.cost for method, found in advice.plan.schedules.items()} == pytest.approx(costs)
    exact = dataclasses.replace(INSPECTION, method="asymptotic").solve(WEARING)
    assert advices["asymptotic"].plan.times == pytest.approx(exact.times, rel=0.1)


def test_choosing_the_asymptotic_method_keeps_the_estimate():
    data = Dataset(drawn(WEARING, 40))
    usual, asymptotic = (
        Scenario(model, data).advice for model in (INSPECTION, INSPECTION.stating(method="asymptotic"))
    )
    assert asymptotic.estimator == "smooth" and asymptotic.cost == usual.alternatives["the asymptotic schedule"]


def test_inspections_that_are_close_together_are_told_apart():
    result = dataclasses.replace(INSPECTION, horizon=1010, downtime_cost=2000).solve(Weibull(2000, 1000))
    listed = result.decision(UNITS).partition(" at ")[2].split("; ")[:3]
    assert len(set(listed)) == 3


def test_an_estimator_that_follows_luck_labels_its_cross_validated_cost():
    model = dataclasses.replace(INSPECTION, inspection_cost=2)
    result = model.solve(drawn(WEARING, 20))
    named, expected = advise(result, UNITS, "ttt"), expected_cost(result)
    assert expected > 1.3 * result.cost == 1.3 * named.cost
    assert named.reasons[-1].endswith(f"cross-validation expects {UNITS.about(expected, model.cost_unit)}.")
    assert advise(result).plan.cost_under(WEARING) < result.cost_under(WEARING)


@pytest.mark.parametrize("seed", range(10))
def test_rounding_goes_up_for_a_limit_and_down_for_an_age_at_little_cost(seed):
    random = np.random.default_rng(seed)
    lives = drawn(Weibull(random.uniform(2, 12), 10 ** random.uniform(-3, 5)), 60, seed)
    for model, sample in ((AGE, lives), (BLOCK, lives), (IMPERFECT, lives), (SHOP, drawn(HEAVY, 80, seed))):
        advice = advise(model.solve(sample))
        assert model.cost(advice.best.source, **advice.policy) == pytest.approx(advice.cost)
        assert advice.cost <= 1.025 * advice.best.cost
        for name, exact in advice.best.policy.items():
            low, high = (exact, 1.1 * exact) if model is SHOP else (0.9 * exact, exact)
            assert low <= advice.policy[name] <= high
    assert advise(AGE.solve(Weibull(2.5, 1000))).policy == {"limit": 493}


def test_placeholders_give_no_order_and_no_saving():
    data = Dataset(drawn(HEAVY, 200), groups=Groups("kind", ("a", "b"), np.arange(200) % 2))
    scenario = Scenario(SHOP, data, placeholders=("order_cost",))
    assert scenario.advice.lead.startswith("An illustration") and scenario.advice.evidence is None
    assert not re.search("%|Repair up to", scenario.advice.headline + str(group_rows(scenario, scenario.groups())))


@pytest.mark.parametrize("count", [200, 3000])
def test_a_fitted_tail_prices_running_to_failure_and_says_so(count):
    advice = advise(AGE.solve(censored(WEARING, count, 90)), UNITS)
    assert advice.alternatives["running to failure"] == pytest.approx(5 / WEARING.mean, rel=0.08)
    assert advice.saving == pytest.approx(0.39, abs=0.05) and advice.evidence == "clear"
    assert "the cost of running to failure rests on the tail of a fitted Weibull" in advice.headline
    assert math.isnan(advice.optimum.run_to_failure_cost)


@pytest.mark.parametrize("estimator", ["ttt", "weibull"])
def test_an_answer_beyond_the_data_says_so(estimator):
    lives = drawn(WEARING, 2000).values
    advice = advise(AGE.solve(estimate(Sample(np.minimum(lives, 30), lives <= 30), estimator)), UNITS)
    assert advice.evidence == "weak" and "beyond these data" in advice.support[-1]
    assert "end at 30 days" in advice.reasons[0] and advice.policy["limit"] == pytest.approx(49, rel=0.15)


def test_the_recommended_estimator_follows_the_size_and_the_model():
    models = (SHOP, AGE, INSPECTION, Inspection(**INSPECTION.values(), method="asymptotic"), IMPERFECT)
    assert [advised_estimator(model, drawn(WEARING, 10)) for model in models] == ["smooth"] * 4 + ["weibull"]
    assert [advised_estimator(model, drawn(WEARING, 501)) for model in models] == ["ttt"] * 4 + ["weibull"]


def test_an_estimator_is_refused_for_a_stated_law():
    with pytest.raises(InputError, match="applies to data"):
        advise(AGE.solve(WEARING), estimator="ttt")


def test_the_share_of_resamples_is_not_presented_as_confidence():
    result = SHOP.solve(drawn(HEAVY, 30))
    assert "%" not in " ".join(confidence_sentences(result, confidence(result), UNITS)).replace("90% interval", "")
