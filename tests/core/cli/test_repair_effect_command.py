"""`repair-effect`, and `imperfect-repair` on a history, from the file to the words."""

import json
from pathlib import Path

import numpy as np
import pytest

from core import ImperfectRepair, Weibull, advise, confidence, fit_repair_effect
from core.cli import main
from core.export import repair_effect as worded
from core.recurrent.repair_effect import new_unit
from core.samples.published_ages import PUBLISHED_MODEL
from core.samples.repair_effect import simulated_history

PUMPS = str(Path(__file__).parents[3] / "docs" / "pump_orders.csv")
READ = ["--asset-column=Pump", "--age-column=Hours", "--column=Cost", "--kind-column=Job"]
KINDS = ["--cheap-value=repair", "--thorough-value=rebuild", "--preventive-cost=4000"]
PAPER = {"cheap": 1 / 3, "thorough": 2 / 3}
NAMED = {"cheap_value": "cheap", "thorough_value": "thorough"}


def fleet(family, shape, effects, units=40, end=7.0, seed=0):
    return simulated_history(family, Weibull(shape, 1), effects, [end] * units, np.random.default_rng(seed))


def solved(history):
    chances = ImperfectRepair.supplied_by(history, NAMED)
    costs = {"cheap_cost": 200, "thorough_cost": 300, "preventive_cost": 400}
    return ImperfectRepair(**costs, **chances, **NAMED, from_data=tuple(chances)).solve(history.sample("ages"))


def answer(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_policy_takes_its_figures_from_the_fit_that_the_command_shows(capsys):
    found = answer(capsys, "repair-effect", PUMPS, *READ)
    fit = found["fits"][found["best"]]
    assert found["best"] == "brown-proschan" and len(found["fits"]) == 5
    for kind, truth in (("repair", 0.3), ("rebuild", 0.8)):
        assert fit["effect_interval"][kind][0] < truth < fit["effect_interval"][kind][1]
    policy = answer(capsys, "imperfect-repair", PUMPS, *READ, *KINDS)
    assert policy["law"]["parameters"] == pytest.approx({"shape": fit["shape"], "scale": fit["scale"]})
    chances = {"cheap_renewal": fit["effect"]["repair"], "thorough_renewal": fit["effect"]["rebuild"]}
    assert policy["from_data"] == pytest.approx(chances | {"cheap_cost": 2000, "thorough_cost": 3400}, rel=0.05)
    typed = answer(capsys, "imperfect-repair", PUMPS, *READ, *KINDS, "--cheap-renewal=0.1")
    assert "cheap_renewal" not in typed["from_data"] and typed["law"] == policy["law"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([*READ, *KINDS, "--cheap-value=patch"], "No job is of kind 'patch'. The kinds are"),
        ([*READ[:3], *KINDS], "(--kind-column)"),
        (["--column=Hours", *KINDS], "needs a history"),
        ([*READ, *KINDS, "--thorough-value=Repair"], "two different kinds"),
        ([*READ, *KINDS, "--estimator=gamma"], "Weibull law, and not Gamma"),
    ],
)
def test_a_wrong_flag_is_named(flags, cause, capsys):
    assert main(["imperfect-repair", PUMPS, *flags]) == 2
    assert cause in capsys.readouterr().err


def test_a_group_that_cannot_be_fitted_does_not_stop_the_rest(tmp_path, capsys):
    history = fleet("kijima-2", 3, {"all": 0.5}, units=8)
    rows = [f"P{unit},{age},Old" for unit, age in zip(history.unit, history.age, strict=True)]
    (tmp_path / "orders.csv").write_text("\n".join(["Pump,Hours,Site", *rows, "Q1,1.5,New"]))
    groups = answer(capsys, "repair-effect", str(tmp_path / "orders.csv"), "--group=Site")["groups"]
    assert groups["Old"]["best"] == "kijima-2" and groups["New"]["best"] is None
    assert "no unit failed again" in groups["New"]["headline"]


@pytest.mark.parametrize(
    ("family", "shape", "effects", "units", "words"),
    [
        ("brown-proschan", 3, {"Repair": 0.5, "Overhaul": 0.8}, 80, "An overhaul leaves a unit as good as new about 8"),
        ("kijima-2", 3, {"CM": 0.3, "PM": 0.8}, 30, "A “PM” job undoes about"),
        ("kijima-2", 2, {"all": 0.0}, 6, "about as bad as old"),
        ("kijima-2", 3, {"all": 1.0}, 60, "about as good as new"),
        ("kijima-2", 1, {"all": 0.5}, 30, "cannot be told"),
        ("kijima-2", 0.5, {"all": 1.0}, 30, "Failures follow repairs closely"),
    ],
)
def test_the_headline_tells_the_truth(family, shape, effects, units, words):
    assert words in worded.headline(fit_repair_effect(fleet(family, shape, effects, units)))


def test_with_chances_typed_and_no_kinds_the_law_still_allows_for_renewals():
    history = fleet("brown-proschan", 3, {"all": 0.5})
    assert Weibull.fitted(history.sample("ages")).shape < 1.3
    advice = advise(PUBLISHED_MODEL.solve(history.sample("ages")))
    assert advice.evidence == "clear"
    assert PUBLISHED_MODEL.cost(Weibull(3, 1), **advice.policy) < 1.005 * 428.056


def test_other_prices_fit_nothing_again(monkeypatch):
    history = fleet("brown-proschan", 3, PAPER, units=15)
    first = advise(solved(history))
    assert first.headline and first.notes
    for name in ("fit_family", "fit_from"):
        monkeypatch.delattr(new_unit, name)
    again = advise(first.optimum.model.stating(cheap_renewal=0.2, cheap_cost=100).solve(history.sample("ages")))
    assert again.headline != first.headline and again.notes and again.best.source is first.best.source


@pytest.mark.parametrize("shape", [0.5, 1])
def test_no_overhaul_is_advised_without_wear(shape):
    advice = advise(solved(fleet("kijima-2", shape, {"cheap": 1.0, "thorough": 1.0}, units=30, seed=1)))
    assert advice.policy == {"switch_age": np.inf, "replacement_age": np.inf}
    assert ("failures-follow-repairs" in [caution.code for caution in advice.cautions]) == (shape < 1)


def test_a_chance_that_the_records_hardly_tell_is_never_clear_evidence():
    advice = advise(solved(fleet("brown-proschan", 3, PAPER, units=4, end=2.5)))
    assert advice.evidence != "clear" and "vague-chance" in [caution.code for caution in advice.cautions]


@pytest.mark.parametrize(("units", "end"), [(20, 5), (6, 10)])
def test_intervals_refit_the_law_and_the_chances(units, end):
    sure = confidence(solved(fleet("brown-proschan", 3, PAPER, units, end)), resamples=20)
    low, high = sure.intervals["switch_age"]
    assert 0.2 < low < 0.909 < high


def test_grouping_by_the_kind_of_job_is_doubted(capsys):
    notes = answer(capsys, "repair-effect", PUMPS, "--group=Job", "--where=Pump~P-0")["notes"]
    assert "as if the other groups' jobs did nothing" in notes[0]
