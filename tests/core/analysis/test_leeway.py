import dataclasses
import json
import math

import numpy as np
import pytest

from benchmarks.sureness import AGE, HEAVY, SHOP, WEARING
from core import CostLimit, InputError, Lognormal, Sample, Units, advise, leeway, policy_map, robustness, sweep
from core.advice.leeway_words import leeway_sentence
from core.analysis.knobs import doubtable_knobs
from core.analysis.leeway import leeways
from core.cli import main
from core.export.report import report
from core.models import MODELS
from core.models.solvers.rules import Rule, rule_cost
from core.samples import EXAMPLES
from core.scenario.comparison import comparison_sentences
from core.scenario.file import dump_scenario, load_scenario
from core.scenario.scenario import Scenario

WORKSHOP = CostLimit(mean_life=60, repair_time=3, abandon_time=1, lead_time=5, order_cost=1500, downtime_cost=80)
FLAGS = "age-replacement --law weibull:shape=2.5,scale=1000 --preventive-cost 1 --failure-cost 5"


def cost_of_keeping(plan, model):
    """From the policy's own numbers, and not through `cost_with`."""
    if hasattr(plan, "times"):
        return model.problem(plan.source).cost(np.array(plan.times))
    if hasattr(plan, "limit_at"):
        rule = Rule(plan.limit_at, getattr(plan, "replacement_age", math.inf))
        return rule_cost(model.upkeep_on(plan.source), rule)
    return model.cost(plan.source, **plan.policy)


@pytest.mark.parametrize("command", MODELS)
def test_the_loss_reaches_two_percent_at_each_end(command):
    advice = next(iter(EXAMPLES[command].values())).scenario().advice
    plan, ends_seen = advice.plan, 0

    def loss(name, value):
        model = plan.model.stating(**{name: value})
        return cost_of_keeping(plan, model) / model.solve(plan.source).cost - 1

    for name, ends in leeway(advice).items():
        value = getattr(plan.model, name)
        for end in filter(None, ends):
            assert loss(name, value + 0.97 * (end - value)) < 0.0205, (name, end)
            assert loss(name, max(value + 1.03 * (end - value), 0)) > 0.0195, (name, end)
            ends_seen += 1
    assert ends_seen >= 2 and "horizon" not in leeway(advice)


def test_the_leeway_on_a_stated_law_has_its_reference_values():
    found = leeway(WORKSHOP.solve(Lognormal(6, 1.5)))
    assert found["order_cost"] == pytest.approx([1027.31, 2147.94], rel=0.01) and next(iter(found)) == "order_cost"
    assert found["lead_time"] == [None, pytest.approx(15.9949, rel=0.01)] and found["mean_life"][1] is None


def test_a_figure_of_zero_has_an_upper_end():
    low, high = leeway(WORKSHOP.stating(lead_time=0).solve(Lognormal(6, 1.5)))["lead_time"]
    assert low is None and 1 < high < 50


def test_the_sentence_names_the_two_tightest_figures():
    plan = advise(WORKSHOP.solve(Sample([100] * 60 + [500] * 30 + [3000] * 10)), estimator="ttt").plan
    first, second, *_ = found = leeways(plan, doubtable_knobs(plan).values())
    sentence = leeway_sentence(found, Units("$", "day"))
    assert sentence.startswith(f"This holds unless the {first.knob.label} is ") and second.knob.label in sentence
    assert [each.factor for each in found] == sorted(each.factor for each in found)


@pytest.mark.parametrize("seed", range(3))
def test_a_change_of_currency_scales_the_leeway_in_money_alone(seed):
    costs = HEAVY.draw(np.random.default_rng(seed), 60)
    dearer = SHOP.stating(order_cost=100 * SHOP.order_cost, downtime_cost=100 * SHOP.downtime_cost)
    plain, scaled = leeway(SHOP.solve(Sample(costs))), leeway(dearer.solve(Sample(100 * costs)))
    for name, factor in (("lead_time", 1), ("order_cost", 100)):
        assert [end or 0 for end in scaled[name]] == pytest.approx([factor * (end or 0) for end in plain[name]], 1e-4)


def test_robustness_agrees_with_plain_monte_carlo():
    random, ages = np.random.default_rng(0), np.geomspace(5, 400, 300)
    upper = random.random(4000) < 0.5
    prices = 5 * np.where(upper, 25 / 5, 2 / 5) ** random.random(4000)
    costs = (1 + (prices[:, None] - 1) * WEARING.cdf(ages)) / WEARING.limited_mean(ages)
    best = AGE.solve(WEARING).limit
    losses = (1 + (prices - 1) * WEARING.cdf(best)) / WEARING.limited_mean(best) / costs.min(axis=1) - 1
    graded = robustness(AGE.solve(WEARING), {"failure_cost": (2, 25)})
    assert graded["holds"] == pytest.approx(np.mean(losses <= 0.02), abs=0.02)
    assert [graded["mean_loss"], graded["loss_95"]] == pytest.approx([losses.mean(), np.quantile(losses, 0.95)], 0.05)
    one_policy = (costs / costs.min(axis=1, keepdims=True) - 1).mean(axis=0).min()
    assert graded["worth_knowing"]["failure_cost"] == pytest.approx(one_policy, rel=0.05)


def test_a_figure_that_changes_no_policy_is_not_worth_knowing_in_any_order():
    result, ranges = WORKSHOP.solve(Lognormal(6, 1.5)), {"mean_life": (50, 70), "order_cost": (500, 5000)}
    graded = robustness(result, ranges)
    assert graded["worth_knowing"]["mean_life"] < 0.001 < 0.03 < graded["worth_knowing"]["order_cost"]
    assert graded == robustness(result, dict(reversed(ranges.items())))


def test_a_slow_model_is_graded_like_a_quick_one():
    ranges = {"failure_cost": (2, 25)}
    quick = robustness(AGE.solve(WEARING), ranges)
    slow = robustness(AGE.solve(WEARING), ranges | {"law.scale": (100, 100)})
    assert [slow["holds"], slow["mean_loss"]] == pytest.approx([quick["holds"], quick["mean_loss"]], rel=0.1)
    assert slow["worth_knowing"]["failure_cost"] == pytest.approx(quick["worth_knowing"]["failure_cost"], rel=0.2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("failure_cost=9:2", "its low, 9, above its high, 2"),
        ("failure_cost=6:9", "leaves out the stated value, 5"),
        ("failure_cost=0:9", "must be above 0"),
        ("failure_cost=2", "NAME=LOW:HIGH"),
        ("failure_cost=2:inf", "finite"),
        ("price=2:9", "no parameter 'price'"),
    ],
)
def test_a_bad_range_is_refused_and_nothing_is_written(text, cause, tmp_path, capsys):
    assert main([*FLAGS.split(), "--range", text, "--save", str(tmp_path / "saved.json")]) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_python_refuses_what_is_no_range():
    for ranges in ({}, {"failure_cost": 5}, {"failure_cost": ("a", 9)}):
        with pytest.raises(InputError):
            robustness(AGE.solve(WEARING), ranges)


def test_ranges_travel_in_a_scenario_and_its_report_and_raise_a_caution(tmp_path, capsys):
    saved = tmp_path / "saved.json"
    assert main([*FLAGS.split(), "--range", "failure-cost=2:25", "--save", str(saved), "--json"]) == 0
    first = json.loads(capsys.readouterr().out)
    assert main(["run", str(saved), "--json", "--leeway"]) == 0
    again = json.loads(capsys.readouterr().out)
    assert again["robustness"] == first["robustness"] and again["advised"] == first["advised"]
    assert again["leeway"]["failure_cost"] == pytest.approx([3.58648, 7.04062], rel=0.01)
    scenario = load_scenario(saved.read_bytes())
    assert [caution.code for caution in scenario.cautions] == ["wide-ranges"]
    memo = report(scenario).decode().split("<div class=memo>")[1]
    assert "This holds unless" in memo and "Find out the failure cost first" in memo


def test_a_range_that_its_figure_has_left_is_kept_and_set_aside():
    moved = load_scenario(dump_scenario(Scenario(AGE, WEARING, ranges={"failure_cost": (6, 9)})))
    assert moved.ranges == {"failure_cost": (6, 9)} and moved.robustness() is None
    assert "leaves out the stated value" in moved.notes[-1]


def test_a_sweep_and_a_map_hold_where_the_leeway_says():
    best = AGE.solve(WEARING)
    low, high = leeway(best)["failure_cost"]
    swept, mapped = (
        sweep(best, "failure_cost", advised=True),
        policy_map(best, "failure_cost", "preventive_cost", 41, advised=True),
    )
    assert ((swept.loss <= 0.02) == ((low <= swept.values) & (swept.values <= high))).all()
    assert ((mapped.loss[20] <= 0.02) == ((low <= mapped.x) & (mapped.x <= high))).all()


def test_a_comparison_gives_a_verdict_both_losses_and_the_break_even():
    pinned = Scenario(AGE, WEARING, units=Units("$", "days"))
    now = dataclasses.replace(pinned, model=AGE.stating(failure_cost=15))
    verdict, if_pinned, if_now, even = comparison_sentences(pinned, now)
    yearly = 365.25 * (now.advice.cost - pinned.advice.cost)
    assert verdict.startswith(f"The pinned scenario is cheaper, by ${yearly:.2f}"[:-1]) and "a year" in verdict
    ages = [side.advice.plan.limit for side in (pinned, now)]
    assert f"({AGE.cost(WEARING, limit=ages[1]) / pinned.advice.cost - 1:.0%})" in if_pinned and "loses" in if_now
    at_even = AGE.stating(failure_cost=float(even.split("$")[1].split(". ")[0]))
    assert at_even.cost(WEARING, limit=ages[0]) == pytest.approx(at_even.cost(WEARING, limit=ages[1]), rel=1e-3)
    assert comparison_sentences(pinned, pinned) == ["The two cost the same.", "The advice is the same in both."]
