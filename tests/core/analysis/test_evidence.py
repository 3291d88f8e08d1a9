import json

import numpy as np
import pytest

from benchmarks.sureness import AGE, BY_AGE, HEAVY, IMPERFECT, SHOP, STEADY, WEARING
from core.analysis.evidence import Doubt, judge
from core.cli import main
from core.data.history import History
from core.laws import Lognormal, Sample
from core.laws.estimators import estimate
from core.models import FleetPlan, LimitByAge


def typical(law, count):
    return Sample(law.quantile((np.arange(count) + 0.5) / count))


@pytest.mark.parametrize(
    ("model", "law", "size", "least", "most"),
    [
        (SHOP, STEADY, 15, 0, 0.1),
        (SHOP, STEADY, 100, 0, 0.1),
        (AGE, STEADY, 30, 0, 0.1),
        (SHOP, HEAVY, 30, 0.55, 1),
        (SHOP, HEAVY, 100, 0.8, 1),
        (AGE, WEARING, 30, 0.9, 1),
    ],
)
def test_false_alarms_and_power_in_the_commands_groups(model, law, size, least, most, tmp_path, capsys):
    values = law.draw(np.random.default_rng(size), 150 * size)
    path = tmp_path / "samples.csv"
    path.write_text("sample,value\n" + "".join(f"s{row // size},{value:.6f}\n" for row, value in enumerate(values)))
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in model.values().items()]
    assert main([model.command, str(path), "--column=value", "--group=sample", *flags, "--json"]) == 0
    groups = json.loads(capsys.readouterr().out)["groups"].values()
    assert least <= np.mean([group["evidence"] == "clear" for group in groups]) <= most
    simple = ("always repair", "always replace", "run to failure")
    assert all((group["evidence"] is None) == (group["verdict"] in simple) for group in groups)


@pytest.mark.parametrize("estimator", ["ttt", "spline", "smooth", "lognormal"])
def test_the_evidence_for_a_repair_limit_does_not_change_with_the_estimator(estimator):
    assert judge(SHOP.solve(estimate(typical(HEAVY, 100), estimator))).level == "clear"


def test_a_fit_of_the_wrong_family_is_no_evidence():
    result = SHOP.solve(estimate(typical(STEADY, 100), "lognormal"))
    assert result.verdict == "repair up to a limit" and judge(result).level == "weak"


def test_a_small_saving_is_clear_only_on_many_data():
    law = Lognormal(6, 0.95)
    few, many = (SHOP.solve(typical(law, count)) for count in (500, 100_000))
    assert 0 < many.saving()[1] < 0.02
    assert (judge(few).level, judge(many).level) == ("weak", "clear")


@pytest.mark.parametrize("model", [AGE, BY_AGE, IMPERFECT])
def test_wear_is_needed(model):
    assert judge(model.solve(typical(STEADY, 40))).doubt is Doubt.NO_WEAR
    assert judge(model.solve(typical(WEARING, 40))).level == "clear"


@pytest.mark.parametrize(("shape", "level"), [(1, "weak"), (2, "clear")])
def test_a_plan_from_a_history_needs_ageing(shape, level):
    random, unit = np.random.default_rng(3), np.repeat(np.arange(12), 15)
    ages, bills = 10 * random.random(180) ** (1 / shape), random.lognormal(6, 1, 180)
    history = History(names=tuple("ABCDEFGHIJKL"), start=[0] * 12, end=[10] * 12, unit=unit, age=ages, cost=bills)
    by_age = LimitByAge(replacement_cost=3000, costs=history.sample("bills"))
    for model in (by_age, FleetPlan(replacement_cost=3000)):
        assert (judge(model.solve(history.sample("ages"))).level == "clear") == (level == "clear")


def test_counts_weigh_as_their_rows_do():
    costs = [100, 300, 900, 2000, 7000]
    assert judge(SHOP.solve(Sample([*costs[:4], 3500]))).level != "clear"
    assert judge(SHOP.solve(Sample(costs, count=[4e8, 3e8, 2e8, 5e7, 5e7]))).level == "clear"
