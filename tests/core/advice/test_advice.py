import dataclasses
import math
import re

import numpy as np
import pytest

from benchmarks.sureness import AGE, BY_AGE, HEAVY, IMPERFECT, INSPECTION, SHOP, STEADY, WEARING
from core.advice import advise, advised_estimator
from core.analysis.confidence import confidence
from core.analysis.cross_validation import expected_cost
from core.data.dataset import Dataset, Groups
from core.errors import InputError
from core.export.report import report
from core.export.summaries import confidence_sentences, group_rows
from core.laws import Sample, Weibull
from core.laws.estimators import estimate
from core.models import MODELS, Inspection
from core.scenario.scenario import Scenario
from core.units import Units

UNITS = Units("$", "day")


def drawn(law, count, seed=0):
    return Sample(law.draw(np.random.default_rng(seed), count))


def test_a_limit_that_luck_chose_comes_second():
    results = (SHOP.solve(drawn(STEADY, 15, seed)) for seed in range(50))
    result = next(result for result in results if 0 < result.limit < math.inf)
    advice = advise(result, UNITS)
    assert advice.evidence == "weak" and advice.saving == 0
    assert advice.lead.startswith("Always finish the repair.") and "Repair up to $" in advice.reasons[1]


@pytest.mark.parametrize(("law", "provisos"), [(STEADY, 3), (HEAVY, 0)])
def test_a_report_studies_a_weak_optimum_only_under_a_proviso(law, provisos):
    scenarios = (Scenario(SHOP, Dataset(drawn(law, 100, seed), "jobs", "cost")) for seed in range(50))
    written = report(next(each for each in scenarios if 0 < each.result.limit < math.inf)).decode()
    assert written.count("This takes the data at face value") == provisos and "Recommended" not in written


def test_the_simple_policy_is_the_cheaper_end():
    model = dataclasses.replace(SHOP, order_cost=500)
    results = (model.solve(drawn(STEADY, 30, seed)) for seed in range(50))
    advices = [advise(result, UNITS) for result in results if result.limit > 0]
    assert next(one for one in advices if one.evidence == "weak").lead.startswith("Always order a spare.")


@pytest.mark.parametrize(
    ("model", "simple"), [(AGE, "Run to failure"), (IMPERFECT, "Always use the cheap"), (BY_AGE, "At any age")]
)
def test_without_wear_the_wear_out_models_lead_with_that(model, simple):
    for seed in range(12):
        advice = advise(model.solve(drawn(STEADY, 20, seed)), UNITS)
        assert "no evidence of wear-out" in advice.support[-1] and simple in advice.lead
        assert "%" not in "".join(advice.support) and "e+" not in advice.headline


def test_an_inspection_plan_quotes_its_corrected_cost_and_offers_the_smooth_estimator():
    model = dataclasses.replace(INSPECTION, inspection_cost=2)
    result = model.solve(drawn(WEARING, 20))
    advice, expected = advise(result, UNITS), expected_cost(result)
    assert expected > 1.3 * result.cost
    assert advice.cost == pytest.approx(expected) and dict(advice.figures)["Expected cost"] == UNITS.about(
        expected, model.cost_unit
    )
    assert advice.estimator == advised_estimator(model, result.source) == "smooth"
    assert model.solve(estimate(result.source, "smooth")).cost_under(WEARING) < result.cost_under(WEARING)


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
            assert advice.lead.startswith("Nothing can be recommended") and not re.search(r"\d", advice.headline)


def test_the_headline_has_round_numbers_and_the_corrected_saving():
    result = SHOP.solve(drawn(HEAVY, 80, 3))
    advice = advise(result, UNITS)
    limit = advice.policy["limit"]
    assert limit % 50 == 0 != result.limit % 1 and f"${limit:,.0f}," in advice.lead
    assert SHOP.cost(result.source, limit=limit) <= 1.005 * result.cost
    assert advice.cost == pytest.approx(expected_cost(result), rel=0.005) and advice.cost > 1.01 * result.cost
    corrected, plain = (1 - cost / result.always_repair_cost for cost in (advice.cost, result.cost))
    assert re.findall(r"(\d+)%", advice.headline) == [f"{100 * corrected:.0f}", f"{100 * plain:.0f}"]


@pytest.mark.parametrize("seed", range(10))
def test_rounding_keeps_the_verdict_and_almost_the_cost(seed):
    random = np.random.default_rng(seed)
    law = Weibull(random.uniform(2, 6), 10 ** random.uniform(-3, 5))
    for model, source in ((AGE, law), (AGE, drawn(law, 30)), (IMPERFECT, law)):
        result = model.solve(source)
        policy = advise(result).policy
        if advise(result).doubt:
            continue
        assert model.cost(source, **policy) <= 1.01 * result.cost
        assert policy == pytest.approx(result.policy, rel=0.15) and len(set(policy.values())) == len(policy)
    assert advise(AGE.solve(Weibull(2.5, 1000))).policy == {"limit": 493}


def test_placeholders_give_no_order_and_no_saving():
    data = Dataset(drawn(HEAVY, 200), groups=Groups("kind", ("a", "b"), np.arange(200) % 2))
    scenario = Scenario(SHOP, data, placeholders=("order_cost",))
    assert scenario.advice.lead.startswith("An illustration") and scenario.advice.evidence is None
    assert not re.search("%|Repair up to", scenario.advice.headline + str(group_rows(scenario, scenario.groups())))


def test_a_fit_is_offered_where_a_censored_tail_hides_the_saving():
    lives = drawn(WEARING, 200).values
    advice = advise(AGE.solve(Sample(np.minimum(lives, 90), lives <= 90)), UNITS)
    assert (advice.evidence, advice.estimator) == ("clear", "weibull") and math.isnan(advice.saving)
    assert float(re.search(r"would save about (\d+)%", advice.headline)[1]) == pytest.approx(39, abs=8)


@pytest.mark.parametrize("estimator", ["ttt", "weibull"])
def test_an_answer_beyond_the_data_says_so(estimator):
    lives = drawn(WEARING, 2000).values
    advice = advise(AGE.solve(estimate(Sample(np.minimum(lives, 30), lives <= 30), estimator)), UNITS)
    assert (
        advice.evidence == "weak" and "beyond these data" in advice.support[0] and "end at 30 days" in advice.reasons[0]
    )


def test_an_upload_starts_on_an_estimator_that_the_model_can_use():
    asymptotic = Inspection(**INSPECTION.values(), method="asymptotic")
    chosen = [advised_estimator(model, drawn(WEARING, 10)) for model in (SHOP, AGE, INSPECTION, asymptotic, IMPERFECT)]
    assert chosen == ["smooth", "ttt", "smooth", "weibull", "weibull"]


def test_the_share_of_resamples_is_not_presented_as_confidence():
    result = SHOP.solve(drawn(HEAVY, 30))
    assert "%" not in " ".join(confidence_sentences(result, confidence(result), UNITS)).replace("90% interval", "")
