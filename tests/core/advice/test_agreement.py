"""Every view of an answer shows the one advice: for every model, example and strength of evidence."""

import dataclasses
import html
import io
import math
import re

import numpy as np
import openpyxl
import pytest

from benchmarks.fleet import PRICES, synthetic_history
from benchmarks.sureness import AGE, BY_AGE, HEAVY, IMPERFECT, INSPECTION, SHOP, STEADY, WEARING
from core import (
    BlockReplacement,
    CostLimit,
    FleetPlan,
    Sample,
    TimeLimit,
    Units,
    Weibull,
    advise,
    near_optimal,
    policy_map,
    sweep,
    tornado,
)
from core.charts.construction import scrubber
from core.charts.pictures import main_pictures
from core.charts.sensitivity import map_chart, tornado_chart
from core.data.dataset import Dataset
from core.export.answer import answer, strict
from core.export.report import report
from core.export.tables import further_sheets, result_table, to_xlsx
from core.models import MODELS
from core.samples import EXAMPLES
from core.scenario.scenario import Scenario

YEARS = Units("$", "years")
DRAWN = {
    "cost-limit": (SHOP, HEAVY, STEADY),
    "time-limit": (
        TimeLimit(mean_life=9e4, lead_time=50, order_cost=1e3, repair_rate=1, downtime_cost=0),
        HEAVY,
        STEADY,
    ),
    "age-replacement": (AGE, WEARING, STEADY),
    "block-replacement": (BlockReplacement(preventive_cost=1, failure_cost=8), WEARING, STEADY),
    "imperfect-repair": (IMPERFECT, WEARING, STEADY),
    "limit-by-age": (BY_AGE, WEARING, STEADY),
    "inspection": (INSPECTION, WEARING, Weibull(3, 300)),
}


def on_data(command, evidence, seed):
    random = np.random.default_rng(seed)
    if command == "fleet-plan":
        law = Weibull(1.6, 0.9) if evidence == "clear" else Weibull(1, 0.5)
        history = synthetic_history(random, 25, law, 0.06 * (evidence == "clear"), spread=0.3)
        return Scenario(FleetPlan(**PRICES), Dataset(history.sample("ages")), "weibull", YEARS)
    model, telling, steady = DRAWN[command]
    values = telling.draw(random, 150) if evidence == "clear" else steady.draw(random, 14)
    asked = {"forecast": 5 * float(values.mean()), "fleet_size": 9} if command.endswith("replacement") else {}
    return Scenario(model, Dataset(Sample(values), "drawn", "value"), None, YEARS, asked=asked)


def with_evidence(command, evidence):
    scenarios = (on_data(command, evidence, seed) for seed in range(200))
    return next(scenario for scenario in scenarios if scenario.advice.evidence == evidence)


CASES = {f"{name} {key}": example.scenario for name in MODELS for key, example in EXAMPLES[name].items()} | {
    f"{name} {evidence}": lambda name=name, evidence=evidence: with_evidence(name, evidence)
    for name in MODELS
    for evidence in ("clear", "weak")
}


def numbers(text):
    return {float(found.replace(",", "")) for found in re.findall(r"\d[\d,]*(?:\.\d+)?", text)}


def three_digits(value):
    return float(f"{value:.3g}")


@pytest.mark.parametrize("name", CASES)
def test_every_view_agrees(name):
    scenario = CASES[name]()
    advice, content, model = scenario.advice, answer(scenario), scenario.model
    advised, tiles = content["advised"], numbers(" ".join(value for _, value in advice.figures))
    assert content["headline"].startswith(advice.lead) and content["cost"] == scenario.result.cost
    assert advised["policy"] == {key: value if value < math.inf else None for key, value in advice.policy.items()}
    assert advice.policy == advise(scenario.result, scenario.units, scenario.estimator).policy
    if advice.joint_reply is None:
        assert three_digits(advised["cost"]) in tiles
        check_settings(scenario, tiles)
    for share in re.findall(r"saves (?:about )?([\d.]+)%", " ".join(advice.support)):
        assert float(share) == pytest.approx(100 * (1 - advised["cost"] / advice.plan.simple[1]), rel=0.05)
    assert advised["alternatives"] == strict(advice.plan.alternatives) and advice.plan.source is advice.best.source
    if "units" in content:
        check_the_list(scenario, content)
    if "forecast" in content:
        assert (content["forecast"]["planned"] > 0) == (advice.policy[model.policy_settings[0].name] < math.inf)
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(result_table(scenario), further_sheets(scenario))))
    assert dict(book["Basis"].values)["Decision"] == content["headline"]


def check_settings(scenario, tiles):
    advice, lead = scenario.advice, numbers(scenario.advice.lead)
    pictures = main_pictures(scenario.result, scenario.units)
    drawn = html.unescape(" ".join(picture.figure.to_json() for picture in pictures))
    for key in ("limit", "interval", "switch_age", "replacement_age", "first_inspection"):
        value = advice.policy.get(key, math.inf)
        if 0 < value < math.inf:
            assert value in tiles and (value in lead or advice.reply.table)
    if "limit" in advice.policy and 0 < advice.policy["limit"] < math.inf:
        assert f": {advice.plan.limit_text(scenario.units)}" in drawn
        assert f"Expected cost: {dict(advice.figures)['Expected cost']}" in drawn


def check_the_list(scenario, content):
    units, lead = content["units"], scenario.advice.lead
    ordered = sum(unit["action"] == "replace" for unit in units.values())
    assert re.match(f"Replace {ordered or 'no(ne)?'} ", lead)
    if scenario.advice.joint_reply:
        return
    assert scenario.result.action_list()["limit"].to_dict() == {name: unit["limit"] for name, unit in units.items()}
    assert strict(scenario.result.budget().to_dict("records")) == content["budget"]
    assert all(limit is not None for _, limit in content["advised"]["schedule"])
    age = content["advised"]["replacement_age"] or math.inf
    older = sum(unit["age"] > age and unit["action"] != "replace" for unit in units.values())
    assert not older or f"worth keeping: {older} unit" in content["headline"]


@pytest.mark.parametrize("name", [name for name in CASES if name.endswith("weak")] + ["cost-limit faa"])
def test_the_report_shows_the_advice(name, monkeypatch):
    scenario = CASES[name]()
    monkeypatch.setattr(type(scenario.model), "resamples", 5)
    memo = html.unescape(report(scenario).decode().split("<div class=memo>")[1].split("<figure>")[0])
    assert scenario.advice.lead in memo and all(value in memo for _, value in scenario.advice.figures)


def test_a_small_saving_over_a_fixed_age_leaves_the_fleets_limits_standing():
    history = synthetic_history(np.random.default_rng(0), 40, Weibull(1.6, 0.9), 0.05)
    history = dataclasses.replace(history, cost=np.minimum(history.cost, 9000))
    advice = advise(FleetPlan(replacement_cost=40_000, resale_share=0.8, resale_loss=0.2).solve(history))
    assert advice.saving < 0.01 and advice.plan.solved is advice.optimum.solved and advice.evidence == "clear"
    assert any("within 1% of the plan" in note for note in advice.notes) and not any("1%" in c for c in advice.cautions)


def test_the_range_within_one_percent_reaches_between_the_recorded_values():
    costs = Sample([100] * 60 + [400] * 30 + [9000] * 10)
    model = CostLimit(mean_life=365, lead_time=7, order_cost=1400, downtime_cost=50, repair_time=2, abandon_time=1)
    result = model.solve(costs)
    (near,) = near_optimal(result)
    assert near.low == 400 < near.high and model.cost(costs, limit=near.high) == pytest.approx(1.01 * result.cost, 1e-3)


def test_a_limit_that_is_as_good_but_far_from_the_best_is_named():
    costs = Sample([100] * 60 + [400] * 30 + [1700] * 8 + [9000] * 2)
    model = CostLimit(mean_life=365, lead_time=7, order_cost=1100, downtime_cost=50, repair_time=2, abandon_time=1)
    result = model.solve(costs)
    (near,) = near_optimal(result, tolerance=0.05)
    assert (near.low, near.rival) == (400, 1700) and model.cost(costs, limit=1699) > 1.05 * result.cost
    assert near.sentence(Units("$")).endswith("$1,700 is nearly as good.")


def test_the_studies_round_a_figure_as_the_tiles_do():
    scenario = EXAMPLES["cost-limit"]["faa"].scenario()
    result, units = scenario.result, scenario.units
    hovers = [text for trace in tornado_chart(result, tornado(result), units)["data"] for text in trace["hovertext"]]
    cells = np.ravel(map_chart(result, policy_map(result, "order_cost", "mean_life", 4), units)["data"][0]["text"])
    steps = scrubber(result, "order_cost", units)["layout"]["sliders"][0]["steps"]
    rolled = [step["label"].rpartition(", at ")[2] for step in steps]
    for texts in (hovers, cells, rolled, sweep(result, "order_cost").sentences(units)):
        shown = numbers(html.unescape(" ".join(texts)))
        assert max(shown) > 1000 and all(value == three_digits(value) for value in shown)


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith(("cost-limit", "time-limit", "age-"))])
def test_the_rolling_tangent_gives_the_advice_at_each_step(name, monkeypatch):
    monkeypatch.setattr("core.charts.construction._STEPS", 3)
    scenario = CASES[name]()
    price = "failure_cost" if name.startswith("age") else "order_cost"
    step = scrubber(scenario.advice.best, price, scenario.units)["layout"]["sliders"][0]["steps"][1]
    (_, limit), (_, cost), *_ = scenario.advice.figures
    label, marks = html.unescape(step["label"]), html.unescape(" ".join(step["args"][0]["text"][-1]))
    assert label.endswith(f"at {cost}")
    if 0 < scenario.advice.policy["limit"] < math.inf:
        assert limit in label and limit in marks
    else:
        assert scenario.advice.plan.verdict in label
