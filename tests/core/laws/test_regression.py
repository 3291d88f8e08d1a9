import math

import numpy as np
import pytest
from scipy import optimize, stats

from core import InputError, Sample, Weibull
from core.export.regression import effect_sentences
from core.laws.regression import fit_regression

EFFECTS = {"load": -0.05, "site=B": 0.5, "site=C": -0.3}


def lives(count, seed=0, shape=2.5):
    random = np.random.default_rng(seed)
    load, site = random.uniform(100, 140, count), random.choice(list("ABC"), count, p=[0.5, 0.3, 0.2])
    scale = np.exp(11 - 0.05 * load + 0.5 * (site == "B") - 0.3 * (site == "C"))
    return scale * random.weibull(shape, count), {"load": load, "site": site}


def censored(count, seed=0, **more):
    ages, conditions = lives(count, seed, **more)
    return Sample(np.minimum(ages, 220), ages < 220, conditions=conditions)


def codes(notes):
    return [note.code for note in notes]


def coarse(kind):
    ages, conditions = lives(90, seed=1)
    failed, ages, random = ages < 220, np.minimum(ages, 220), np.random.default_rng(2)
    columns = {"conditions": conditions}
    if "counts" in kind:
        columns["count"] = random.integers(1, 4, 90)
    if "intervals" in kind:
        between = failed & (np.arange(90) % 4 > 0)
        ages = np.where(between, ages // 40 * 40, ages)
        columns["upper"] = np.where(between, ages + 40, math.inf)
    if "entry" in kind:
        columns["entry"] = ages * random.uniform(size=90) * (np.arange(90) % 2)
    return Sample(ages, failed, **columns)


@pytest.mark.parametrize("kind", ["censored", "counts", "entry", "intervals", "counts, entry and intervals"])
def test_the_fit_is_the_maximum_of_a_likelihood_written_with_scipy(kind):
    sample = coarse(kind)
    load, site = sample.conditions["load"], np.array(sample.conditions["site"].tolist())
    terms = np.array([np.ones(90), (load - 120) / 10, site == "B", site == "C"])

    def misfit(point):
        law = {"c": math.exp(point[0]), "scale": np.exp(point[1:] @ terms)}
        alive, density = stats.weibull_min.sf(sample.values, **law), stats.weibull_min.pdf(sample.highest, **law)
        chances = np.where(sample.finished, density, alive)
        chances = np.where(sample.in_interval, alive - stats.weibull_min.sf(sample.highest, **law), chances)
        if sample.entry is not None:
            chances /= stats.weibull_min.sf(sample.entry, **law)
        return -sample.weights @ np.log(np.maximum(chances, 1e-300))

    best, fit = optimize.minimize(misfit, [0.5, 5, 0, 0, 0]), fit_regression(sample)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert fit.shape == pytest.approx(math.exp(best.x[0]), rel=1e-4)
    found = [fit.coefficients[name].estimate for name in EFFECTS]
    assert found == pytest.approx(best.x[2:] / [10, 1, 1], rel=1e-3)
    assert fit.at({"load": 130, "site": "b"}).scale == pytest.approx(math.exp(best.x[1:4].sum()), rel=1e-4)

    level = optimize.minimize(lambda rest: misfit(np.append(0, rest)), best.x[1:])
    assert fit.wear_score == pytest.approx(math.sqrt(2 * (level.fun - best.fun)), rel=1e-5)
    constant = fit.at({"load": 120, "site": "A"}).without_wear()
    assert (constant.shape, constant.scale) == (1, pytest.approx(math.exp(level.x[0]), rel=1e-4))


def test_the_bounds_hold_the_truth_about_nine_times_in_ten():
    truth, held = Weibull(2.5, math.exp(11 - 0.05 * 125)), []
    for seed in range(150):
        fit = fit_regression(censored(50, seed))
        slope, b10 = fit.coefficients["load"], fit.percentile({"load": 125, "site": "A"}, 0.1)
        drawn = fit.at({"load": 125, "site": "A"}).plausible(200, np.random.default_rng(seed))
        low, high = np.quantile([law.scale for law in drawn], [0.05, 0.95])
        held.append(
            (
                slope.low < -0.05 < slope.high,
                b10.low < truth.quantile(0.1) < b10.high,
                fit.shape_interval[0] < 2.5 < fit.shape_interval[1],
                low < truth.scale < high,
            )
        )
    assert np.mean(held, axis=0) == pytest.approx([0.9] * 4, abs=0.07)


def test_units_and_origins_change_nothing():
    sample = censored(60)
    shifted = sample.conditions | {"load": 1e9 + 1e4 * sample.conditions["load"]}
    fit, other = fit_regression(sample), fit_regression(Sample(1e-7 * sample.values, sample.event, conditions=shifted))
    assert (other.shape, other.law.scale) == pytest.approx((fit.shape, 1e-7 * fit.law.scale))
    assert other.coefficients["load"] == pytest.approx(np.divide(fit.coefficients["load"], 1e4))
    assert fit.law.conditions == {"load": pytest.approx(sample.conditions["load"].mean()), "site": "A"}


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"x": [1, 2] * 5, "flat": [7] * 10}, '"flat" is constant'),
        ({"site": ["A"] * 10}, '"site" is constant'),
        ({"site": ["A"] * 8 + ["B"] * 2}, '"site" is constant: every failure'),
        ({"C": range(10), "x": [1, 2] * 5, "F": 32 + 1.8 * np.arange(10)}, 'columns "C", "F" repeat each other'),
        ({"site": list("AB") * 5, "load": [3, 9] * 5}, '"site", "load" repeat each other'),
        ({"serial": list("ABCDEFGHAB")}, '"serial" needs 7 coefficients'),
        ({"x": [1, 2] * 5, "load": [5] * 8 + [4, 3]}, 'effect of "load" has no bound'),
        ({"log age": np.log([3, 9, 4, 7, 1, 8, 2, 6, 5, 5])}, "no spread"),
    ],
)
def test_a_column_that_cannot_be_fitted_is_named(conditions, message):
    with pytest.raises(InputError, match=message):
        fit_regression(Sample([3, 9, 4, 7, 1, 8, 2, 6, 5, 5], [1] * 8 + [0] * 2, conditions=conditions))


def test_a_label_without_failures_is_left_out_and_named():
    ages, conditions = lives(80)
    at_c = conditions["site"] == "C"
    sample = Sample(ages, ~at_c, conditions=conditions)
    fit = fit_regression(sample)
    assert fit.coefficients == fit_regression(sample.take(~at_c)).coefficients
    assert codes(fit.notes) == ["label-without-failures"] and '"site" is "C"' in fit.notes[0]
    with pytest.raises(InputError, match='Nothing has failed where "site" is "C"'):
        fit.at({"site": "C"})


@pytest.mark.parametrize(
    ("values", "message"),
    [({"lod": 1}, "not among"), ({"load": "x"}, "a number"), ({"site": "D"}, "no label"), ({"load": 1e9}, "extreme")],
)
def test_conditions_that_mean_nothing_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        fit_regression(censored(60)).at(values)


def test_few_failures_and_a_value_outside_the_records_are_cautions():
    assert codes(fit_regression(censored(14)).notes) == ["few-failures-for-conditions"]
    fit = fit_regression(censored(100))
    assert (codes(fit.at({"load": 120}).notes), codes(fit.at({"load": 90}).notes)) == ([], ["outside-the-records"])


def test_a_shape_that_does_not_suit_all_is_a_caution_and_seldom_a_false_one():
    ages, conditions = lives(150)
    flat = lives(150, shape=0.9)[0]
    (caution,) = fit_regression(Sample(np.where(conditions["site"] == "B", flat, ages), conditions=conditions)).notes
    assert (caution.code, caution.fields["column"], caution.fields["flattest"]) == ("shapes-differ", "site", '"B"')
    assert sum(bool(fit_regression(censored(60, seed)).notes) for seed in range(100)) <= 4


def test_each_effect_is_said_plainly():
    ages, conditions = lives(20_000)
    conditions = {"Load (kN)": conditions["load"], "site": conditions["site"], "noise": np.arange(20_000) % 50}
    load, site, noise = effect_sentences(fit_regression(Sample(ages, conditions=conditions)))
    assert load.startswith("Each rise of 10 kN in Load shortens life by 39% (")  # 1 − exp(−0.5)
    assert site.startswith('Where site is "B", life is 6') and site.endswith('longer than where it is "A".')
    assert noise.startswith('"noise" has no clear effect')


def test_the_most_extreme_of_many_like_labels_is_seldom_called_an_effect():
    claims = 0
    for seed in range(30):
        sample = Sample(
            np.random.default_rng(seed).weibull(2, 240), conditions={"bay": list("ABCDEFGHIJKLMNOPQRST") * 12}
        )
        claims += "no clear effect" not in effect_sentences(fit_regression(sample))[0]
    assert claims <= 6
