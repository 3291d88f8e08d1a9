import dataclasses
import itertools
import math

import numpy as np
import pytest
from scipy import integrate, optimize

from core import History, InputError, Weibull, fit_repair_effect
from core.data.history import PlannedJobs
from core.recurrent import doubts
from core.recurrent.repair_effect import FAMILIES, brown_proschan, fits
from core.recurrent.repair_effect.fits import fit_family
from core.recurrent.repair_effect.gaps import NO_JOB
from core.recurrent.repair_effect.lives import lives_of
from core.recurrent.repair_effect.rates import expected_failures, failure_rate, recorded_failures
from core.samples.repair_effect import simulated_history

ESTIMATING = ["kijima-1", "kijima-2", "brown-proschan"]
SMALL = History(
    names=("A", "B", "C"),
    start=[0, 0, 0],
    end=[9, 4.5, 2],
    unit=[1, 0, 0, 0, 1, 0],
    age=[4.5, 1, 2.5, 7, 3, 6],
    kinds=("fix", "overhaul"),
    kind=[0, 0, 1, 0, 0, 0],
    planned=PlannedJobs(unit=[0, 1], age=[4, 1], kind=[1, 1]),
)
# The same lives, written out: each gap's length, whether a failure ends it, and the kind of the job that does.
SMALL_LIVES = [
    [(1, True, 0), (1.5, True, 1), (1.5, False, 1), (2, True, 0), (1, True, 0), (2, False, 0)],
    [(1, False, 1), (2, True, 0), (1.5, True, 0)],
    [(2, False, 0)],
]


def fleet(family, shape, effects, units=40, end=5.0, seed=0):
    return simulated_history(family, Weibull(shape, 1), effects, [end] * units, np.random.default_rng(seed))


def by_the_book(family, law, effects):
    """The log-likelihood of SMALL_LIVES, gap by gap. Brown and Proschan's sums over every pattern of renewals."""

    def chance_of(life, taken_off):
        age, log = 0.0, 0.0
        for (gap, failed, _), share in zip(life, taken_off, strict=True):
            log += law.cumulative_hazard(age) - law.cumulative_hazard(age + gap)
            log += math.log(law.hazard(age + gap)) if failed else 0
            age = age + (1 - share) * gap if family == "kijima-1" else (1 - share) * (age + gap)
        return math.exp(log)

    total = 0.0
    for life in SMALL_LIVES:
        own = np.array([effects[kind] for *_, kind in life])
        if family != "brown-proschan":
            total += math.log(chance_of(life, own))
            continue
        patterns = itertools.product((0, 1), repeat=len(life))
        total += math.log(sum(np.where(each, own, 1 - own).prod() * chance_of(life, each) for each in patterns))
    return total


@pytest.mark.parametrize("family", ESTIMATING)
@pytest.mark.parametrize(("shape", "effects"), [(2.5, [0.3, 0.8]), (0.6, [0.9, 0.1]), (4, [0.01, 0.99])])
def test_the_likelihood_and_its_gradient_are_those_of_the_definition(family, shape, effects):
    likelihood = FAMILIES[family].likelihood(lives_of(SMALL).gaps)
    point = likelihood.point(Weibull(shape, 2), np.array(effects))
    value, gradient = likelihood(point)
    assert value == pytest.approx(by_the_book(family, likelihood.law(point), effects), rel=1e-11)
    slopes = optimize.approx_fprime(point, lambda near: likelihood(near)[0], 1e-8)
    assert gradient == pytest.approx(slopes, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("family", ESTIMATING)
def test_the_true_family_wins_and_its_figures_are_recovered(family):
    found = fit_repair_effect(fleet(family, 3, {"fix": 0.4, "overhaul": 0.9}, units=100, end=3.5))
    assert found.best.family.name == family and not found.rivals and found.wear == 1 and found.kinds_differ
    assert (found.law.shape, found.law.scale) == pytest.approx((3, 1), rel=0.07)
    assert found.best.effect == pytest.approx({"fix": 0.4, "overhaul": 0.9}, abs=0.07)
    assert found.to_frame().shape == (10, 9)


def test_the_two_extremes_are_the_power_law_and_the_fit_to_the_gaps():
    history = fleet("kijima-2", 2, {"all": 0.5}, units=10)
    found = fit_repair_effect(history)
    for name, view in (("minimal", "ages"), ("perfect", "gaps")):
        assert found.fits[name].law.values() == pytest.approx(Weibull.fitted(history.sample(view)).values(), rel=1e-5)


@pytest.mark.parametrize("family", ["kijima-1", "kijima-2"])
@pytest.mark.parametrize("seed", range(4))
def test_a_fit_and_its_interval_agree_with_a_grid(family, seed):
    gaps = lives_of(fleet("kijima-1", [0.6, 2.5][seed % 2], {"all": 0.9}, units=1, end=20, seed=seed)).gaps
    fit, grid = fit_family(gaps, FAMILIES[family]), np.linspace(0, 1, 51)
    profile = np.array([fit_family(gaps, FAMILIES[family], {"all": effect}).log_likelihood for effect in grid])
    assert fit.log_likelihood >= profile.max() - 1e-7
    inside = [*grid[profile > fit.log_likelihood - 2.7055 / 2], fit.effect["all"]]
    assert fit.effect_interval["all"] == pytest.approx((min(inside), max(inside)), abs=0.021)


def test_dropping_weights_and_cutting_a_long_life_hardly_change_the_likelihood(monkeypatch):
    gaps = lives_of(fleet("brown-proschan", 3, {"all": 0.2}, units=1, end=160)).gaps
    point = np.array([1.0, 0.1, 0.15])
    value, gradient = brown_proschan.BrownProschan(gaps)(point)
    monkeypatch.setattr(brown_proschan, "_MOST_WEIGHTS", 10_000)
    monkeypatch.setattr(brown_proschan, "_RUN", 10_000)
    exact, exact_gradient = brown_proschan.BrownProschan(gaps)(point)
    assert len(gaps) > 400 and (value, *gradient) == pytest.approx((exact, *exact_gradient), rel=1e-6)


def test_scouting_a_part_of_a_long_history_finds_the_same_peak(monkeypatch):
    gaps = lives_of(fleet("kijima-2", 2, {"fix": 0.3, "overhaul": 0.8})).gaps
    whole = fit_family(gaps, FAMILIES["kijima-2"])
    monkeypatch.setattr(fits, "_SCOUTED_GAPS", 80)
    assert fit_family(gaps, FAMILIES["kijima-2"]).log_likelihood == pytest.approx(whole.log_likelihood, abs=1e-6)


@pytest.mark.parametrize("factor", [1e-6, 1e9])
def test_the_unit_of_time_changes_only_the_scale(factor):
    history = fleet("brown-proschan", 3, {"all": 0.5}, units=10)
    fit = fit_repair_effect(history).best
    other = fit_repair_effect(dataclasses.replace(history, age=factor * history.age, end=factor * history.end)).best
    assert (other.law.scale / factor, other.effect["all"]) == pytest.approx((fit.law.scale, fit.effect["all"]), 1e-4)


def log_likelihood_of_curve(fit, rows):
    """From the rate that is drawn, and the failures that it expects."""
    age, rate = (column.reshape(len(rows), -1) for column in failure_rate(fit, rows))
    expected = integrate.simpson(rate, x=age, axis=1).sum() + (rate[:, 0] * (age[:, 0] - fit.gaps.start[rows])).sum()
    return np.log(rate[fit.gaps.failed[rows], -1]).sum() - expected, expected


@pytest.mark.parametrize("family", ["kijima-1", "kijima-2"])
def test_the_rate_along_a_life_gives_back_the_likelihood(family):
    gaps = lives_of(fleet(family, 2.5, {"all": 0.6}, units=1, end=12)).gaps
    fit = fit_family(gaps, FAMILIES[family])
    log_likelihood, expected = log_likelihood_of_curve(fit, np.arange(len(gaps)))
    assert log_likelihood == pytest.approx(fit.log_likelihood, abs=0.01)
    assert expected_failures(fit).value[-1] == pytest.approx(expected, rel=1e-3)
    assert recorded_failures(gaps).value[-1] == pytest.approx(gaps.failures)


def test_the_rate_drawn_has_the_likeliest_pattern_of_renewals():
    gaps = lives_of(fleet("brown-proschan", 3, {"all": 0.5}, units=30, end=5)).gaps
    fit = fit_family(gaps, FAMILIES["brown-proschan"])
    law, chance, rows = fit.law, fit.effect["all"], np.flatnonzero(gaps.unit == 0)

    def virtual_ages(pattern):
        return gaps.end[rows] - np.maximum.accumulate(gaps.start[rows] * (1, *pattern))

    def log_chance(pattern):
        end = virtual_ages(pattern)
        lasting = law.cumulative_hazard(end - gaps.length[rows]) - law.cumulative_hazard(end)
        jobs = np.log(np.where(pattern, chance, 1 - chance))
        return lasting.sum() + np.log(law.hazard(end[gaps.failed[rows]])).sum() + jobs.sum()

    best = max(itertools.product((0, 1), repeat=len(rows) - 1), key=log_chance)
    assert 0 < sum(best) < len(best)
    assert failure_rate(fit, rows).value.reshape(len(rows), -1)[:, -1] == pytest.approx(law.hazard(virtual_ages(best)))
    assert expected_failures(fit).value[-1] == pytest.approx(recorded_failures(gaps).value[-1], rel=0.05)


def test_jobs_at_one_age_are_one_visit_of_the_strongest_kind():
    planned = PlannedJobs(unit=[0], age=[2], kind=[1])
    kinds = {"kinds": ("fix", "overhaul"), "kind": [0, 0, 0, 0], "planned": planned}
    lives = lives_of(History(names=("A",), start=[0], end=[5], unit=[0] * 4, age=[0, 2, 2, 3], **kinds))
    gaps = lives.gaps
    assert (list(gaps.end), list(gaps.failed), list(gaps.kind)) == ([2, 3, 5], [True, True, False], [1, 0, NO_JOB])
    assert "joined 2 jobs" in lives.notes[0]


def test_rare_kinds_of_job_share_an_effect():
    gaps = lives_of(fleet("kijima-2", 2, dict.fromkeys("abcdefghi", 0.5))).gaps
    assert len(gaps.kinds) == 6 and gaps.kinds[-1] == "(other)" and gaps.kind.max() == 5


def from_age(history, age, *, declared):
    late = history.take_repairs(history.age > age)
    return dataclasses.replace(late, start=np.full(len(late.names), age)) if declared else late


@pytest.mark.parametrize("declared", [True, False])
def test_records_that_begin_late_give_no_estimate(declared):
    late = from_age(fleet("brown-proschan", 3, {"all": 0.5}, units=20, end=10), 5, declared=declared)
    with pytest.raises(InputError, match=r"begin long after.*Add the earlier records"):
        fit_repair_effect(late)


def test_late_records_are_used_from_a_job_that_is_known_to_renew():
    history = fleet("kijima-2", 3, {"fix": 0.4, "swap": 1.0}, units=60, end=15)
    found = fit_repair_effect(from_age(history, 5, declared=True), renewing_value="Swap")
    assert found.law.shape == pytest.approx(3, rel=0.1)
    assert found.fits["kijima-2"].effect == pytest.approx({"fix": 0.4}, abs=0.1)


def test_only_the_units_watched_from_new_are_fitted():
    history = fleet("kijima-2", 3, {"all": 0.5}, units=20)
    mixed = history.take_repairs((history.unit < 12) | (history.age > 2))
    found = fit_repair_effect(dataclasses.replace(mixed, start=np.where(np.arange(20) < 12, 0, 2)))
    assert found.law == fit_repair_effect(history.take_units(np.arange(12))).law
    assert found.lives.notes[0].fields == {"unused": 8, "units": 20}


@pytest.mark.parametrize(
    ("changes", "lack"),
    [
        ({}, "no unit failed again"),
        ({"unit": [0, 0, 1, 2, 3, 4]}, "These records have 6 and 1"),
        ({"from_first_record": [True] * 6}, "true age of every unit is unknown"),
        ({"unit": [], "age": []}, "no unit failed again"),
    ],
)
def test_what_is_missing_is_named(changes, lack):
    given = {"names": tuple("ABCDEF"), "start": [0] * 6, "end": [9] * 6, "unit": range(6), "age": range(1, 7)}
    with pytest.raises(InputError, match=lack):
        fit_repair_effect(History(**given | changes))


@pytest.mark.parametrize(
    ("shape", "effect", "size", "contradicted"),
    [
        (3, 0.5, {}, ["not-as-good-as-new", "not-as-bad-as-old"]),
        (3, 0.5, {"units": 400}, ["not-as-good-as-new", "not-as-bad-as-old"]),
        (3, 0.5, {"units": 1, "end": 3000}, ["not-as-good-as-new", "not-as-bad-as-old"]),
        (3, 1.0, {}, ["not-as-bad-as-old"]),
        (2, 0.0, {}, ["not-as-good-as-new"]),
        (1, 0.5, {}, []),
    ],
)
def test_other_models_are_told_which_assumption_fails(shape, effect, size, contradicted):
    cautions = doubts(fleet("kijima-2", shape, {"all": effect}, **size), ("renewal", "wear"))
    from_fit = [caution for caution in cautions if "repair-effect" in caution.options]
    assert [caution.code for caution in from_fit] == contradicted
    assert all(caution.fields["effect"] == pytest.approx(effect, abs=0.1) for caution in from_fit)
