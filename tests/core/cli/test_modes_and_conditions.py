"""The fits by mode and by condition, from a file to a decision."""

import json
import math
import shlex

import numpy as np
import pytest

from core import (
    AgeReplacement,
    InputError,
    LimitByAge,
    Sample,
    Weibull,
    advise,
    confidence,
    estimate,
    fit_modes,
    fit_regression,
    read_sample,
)
from core.cli import main
from tests.core.laws.test_modes import first_failures, two_modes
from tests.core.laws.test_regression import censored, lives

AGE = "--preventive-cost 1 --failure-cost 5"
MODEL = AgeReplacement(preventive_cost=1, failure_cost=5)
BY_MODE = "modes.csv --column age --mode-column mode"
BY_CONDITION = "loads.csv --column age --event-column failed --covariate load --covariate site"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [
        f"{age},{mode or 'suspended'},{row % 5}"
        for row, (age, mode) in enumerate(zip(*first_failures(60, 3), strict=True))
    ]
    (tmp_path / "modes.csv").write_text("\n".join(["age,mode,load", *rows]))
    ages, conditions = lives(50)
    rows = [
        f"{min(age, 220)},{int(age < 220)},{load},{site}"
        for age, load, site in zip(ages, *conditions.values(), strict=True)
    ]
    (tmp_path / "loads.csv").write_text("\n".join(["age,failed,load,site", *rows]))


@pytest.fixture
def ask(capsys):
    def run(command):
        assert main([*shlex.split(command), "--json"]) == 0
        return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)

    return run


def test_the_command_and_python_advise_alike_on_modes(ask):
    answer = ask(f"age-replacement {BY_MODE} {AGE}")
    sample = read_sample("modes.csv", "lifetime", column="age", mode_column="mode")
    assert answer["limit"] == pytest.approx(MODEL.solve(fit_modes(sample).law).limit) == MODEL.solve(sample).limit
    assert answer["advised"]["policy"] == advise(MODEL.solve(sample)).policy
    assert (answer["advised"]["estimator"], answer["advised"]["evidence"]) == ("modes", "clear")
    assert answer["modes"] == ask(f"fit {BY_MODE}")["modes"]


def test_the_advice_follows_the_conditions_and_a_scenario_keeps_them(ask):
    light = ask(f"age-replacement {BY_CONDITION} {AGE} --at LOAD=105 --at site=B --save saved.json")
    heavy = ask(f"age-replacement {BY_CONDITION} {AGE} --at load=135 --at site=B")
    slope = ask(f"fit {BY_CONDITION}")["regression"]["coefficients"]["load"][0]
    assert heavy["limit"] / light["limit"] == pytest.approx(math.exp(30 * slope))
    assert "for load 105, site B" in light["headline"]
    assert ask("run saved.json")["regression"] == light["regression"]


def test_groups_that_are_a_condition_share_one_regression(ask):
    groups = ask(f"age-replacement {BY_CONDITION} {AGE} --group site --forecast 100")["groups"]
    sample = censored(50)
    sites = np.array(sample.conditions["site"].tolist())
    for site, group in groups.items():
        law = fit_regression(sample).at({"site": site, "load": sample.conditions["load"][sites == site].mean()})
        assert group["limit"] == pytest.approx(MODEL.solve(law).limit)
        assert group["forecast"]["fleet_size"] == max(np.sum((sites == site) & ~sample.finished), 1)
    assert "borrows from the other groups" in groups["B"]["notes"][0]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (f"{BY_MODE} --covariate load", "cannot be fitted together"),
        (f"{BY_MODE} --estimator smooth", "does not apply"),
        (f"{BY_MODE} --at load=3", "no column is read as a condition"),
        (f"{BY_CONDITION} --at load", "COLUMN=VALUE"),
        (f"{BY_CONDITION} --at site=Z", "no label"),
        ("--law weibull:shape=2,scale=9 --at load=3", "applies to a file"),
    ],
)
def test_what_cannot_be_done_is_said(flags, message, capsys):
    assert main(shlex.split(f"age-replacement {flags} {AGE}")) == 2
    assert message in capsys.readouterr().err


def test_without_wear_the_advice_keeps_the_conditions():
    sample = censored(80, shape=0.7)
    light, heavy = (advise(MODEL.solve(estimate(sample, "weibull", {"load": load}))) for load in (105, 135))
    assert light.policy == heavy.policy == {"limit": math.inf}
    assert heavy.cost > 2 * light.cost


def test_a_model_that_needs_wear_takes_a_falling_mode_as_constant_and_says_so():
    result = LimitByAge(replacement_cost=10, levels=[(1, 0.7), (3, 0.3)]).solve(two_modes(100))
    assert [caution.code for caution in advise(result).cautions] == ["falling-mode"]
    assert min(mode.shape for mode in result.source.modes) == 1


@pytest.mark.parametrize("assets", [None, np.arange(60) // 3])
def test_intervals_come_from_the_same_kind_of_fit(assets):
    ages, modes = first_failures(60, seed=3)
    low, high = confidence(MODEL.solve(Sample(ages, modes=modes, assets=assets)), resamples=40).limit_interval
    assert 150 < low < high < 400  # a pooled fit would often run to failure
    ages, conditions = lives(60)
    result = MODEL.solve(estimate(Sample(ages, conditions=conditions, assets=assets), "weibull", {"load": 100}))
    low, high = confidence(result, resamples=40).limit_interval
    assert 0.7 * result.limit < low < high < 1.4 * result.limit


def test_a_fit_that_was_pooled_on_purpose_stays_pooled():
    sample = two_modes(400)
    assert confidence(MODEL.solve(Weibull.fit(sample)), resamples=5).resamples == 5
    with pytest.raises(InputError, match="does not apply"):
        advise(MODEL.solve(sample), estimator="ttt")


@pytest.fixture
def history(tmp_path):
    random, rows = np.random.default_rng(0), ["asset,age,cost,mode"]
    for unit in range(10):
        for age in 200 * np.cumsum(random.exponential(size=8)) ** 0.4:
            rows.append(f"U{unit},{age:.1f},{random.lognormal(5, 1):.0f},{random.choice(['Seal', 'Belt'])}")
    (tmp_path / "history.csv").write_text("\n".join(rows))
    return "history.csv --asset-column asset --age-column age"


def test_a_history_fitted_by_mode_says_that_its_gaps_are_taken_as_lives(ask, history):
    assert "fitted as a new life" in ask(f"fit {history} --mode-column mode")["notes"][0]


def test_the_fleet_plan_is_the_same_whether_or_not_the_history_has_modes(ask, history):
    command = f"fleet-plan {history} --replacement-cost 2000"
    assert ask(f"{command} --mode-column mode")["advised"] == ask(command)["advised"]
