import dataclasses
import math
from collections import Counter

import numpy as np
import pytest
from scipy import optimize, stats

from core.data.history import History
from core.errors import InputError
from core.export.fits import best_fit_text, fit_headline, fit_table, interval_rows
from core.laws import LAWS, Exponential, Gamma, HazardShape, Lognormal, Lomax, Sample, Weibull
from core.laws.estimators import estimate
from core.laws.fitting import fit_all
from core.laws.intervals import parameter_intervals
from core.laws.likelihood import Likelihood
from core.laws.trend import hazard_shape
from core.samples import FIT_EXAMPLES


def observed(law, count, seed):
    """Censored at random, and half of the units entering late."""
    random = np.random.default_rng(seed)
    lives, stops = law.draw(random, count), random.exponential(5 * law.mean, count)
    entry = random.uniform(0, law.mean / 2, count) * (random.random(count) < 0.5)
    seen = np.minimum(lives, stops) > entry
    return Sample(np.minimum(lives, stops)[seen], (lives <= stops)[seen], entry[seen])


@pytest.mark.parametrize(
    ("key", "shape", "scale"), [("bearings", 2.10184686, 81.8745587), ("transformers", 3.4659722, 81.443236)]
)
def test_known_weibull_fits(key, shape, scale):
    law = Weibull.fit(FIT_EXAMPLES[key].origin().sample)
    assert (law.shape, law.scale) == pytest.approx((shape, scale), rel=2e-6)


def test_heavy_censoring():
    assert Weibull.fit(Sample([1, 2, 3, 4, 5] + [6] * 100, event=[1] * 5 + [0] * 100)).shape == pytest.approx(
        1.2155, abs=1e-4
    )


@pytest.mark.parametrize("count", [600, 8000])
@pytest.mark.parametrize("family", LAWS.values())
def test_every_fit_is_a_maximum_near_the_truth(family, count):
    truth = family.with_mean(70)
    sample = observed(truth, count, 1)
    law, likelihood = family.fit(sample), Likelihood.of(sample)
    assert law.quantile([0.2, 0.5, 0.9]) == pytest.approx(truth.quantile([0.2, 0.5, 0.9]), rel=0.2)
    for name, value in law.values().items():
        for factor in (1 - 1e-4, 1 + 1e-4):
            assert likelihood.log(dataclasses.replace(law, **{name: value * factor})) < likelihood.log(law)


def test_likelihood_and_aicc_agree_with_scipy():
    sample = observed(Gamma(2, 3), 80, 2)
    fit = next(fit for fit in fit_all(sample).fits if fit.law.name == "gamma")
    reference, event = stats.gamma(fit.law.shape, scale=fit.law.scale), sample.event
    expected = (
        reference.logpdf(sample.values[event]).sum()
        + reference.logsf(sample.values[~event]).sum()
        - reference.logsf(sample.entry).sum()
    )
    assert fit.log_likelihood == pytest.approx(expected)
    assert fit.aicc == pytest.approx(4 - 2 * expected + 12 / (len(sample) - 3))


@pytest.mark.parametrize("family", LAWS.values())
def test_fits_follow_a_change_of_units(family):
    sample = observed(Lomax(2.5, 1), 300, 3)
    plain = family.fit(sample).quantile(0.7)
    for unit in (1e-6, 1e7):
        scaled = Sample(sample.values * unit, sample.event, sample.entry * unit)
        assert family.fit(scaled).quantile(0.7) / unit == pytest.approx(plain, rel=1e-5)


@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        (Sample([5, 5, 5, 5]), "all values are equal"),
        (Sample([1, 2, 9], event=[0, 0, 1]), "only failure is at the largest"),
    ],
)
def test_without_spread_only_the_exponential_law_fits(sample, cause):
    ranking = fit_all(sample)
    assert [fit.law.name for fit in ranking.fits] == ["exponential"]
    assert len(ranking.failures) == 6 and all(cause in reason for reason in ranking.failures.values())
    with pytest.raises(InputError, match=cause):
        Weibull.fit(sample)


def test_everything_censored_has_no_fit():
    with pytest.raises(InputError, match="every row is still going"):
        fit_all(Sample([1, 2, 3], event=[0, 0, 0]))


def test_one_law_that_fails_does_not_stop_the_others():
    ranking = fit_all(FIT_EXAMPLES["bearings"].origin().sample)
    assert set(ranking.failures) == {"lomax", "hyperexponential"}
    assert [fit.aicc for fit in ranking.fits] == sorted(fit.aicc for fit in ranking.fits)


def test_zeros_are_left_out_and_never_silently():
    with pytest.warns(UserWarning, match="leaves out 2 zeros"):
        law = Lognormal.fit(Sample([0, 0, 1, 2, 4]))
    assert law == Lognormal.fit(Sample([1, 2, 4]))
    assert "2 zeros" in law.notes[0]


AWKWARD = {
    "one value": Sample([3]),
    "one failure": Sample([0.4, 1, 2.5], event=[1, 0, 0]),
    "nearly equal": Sample([1, 1 + 1e-9, 1 + 3e-9], event=[1, 0, 1], entry=[0.2, 0, 0.9]),
    "far apart": Sample([2e-4, 3, 5e3], event=[1, 1, 0]),
    "far apart and late": Sample([1e-3, 4e3], entry=[6e-4, 1e3]),
}


@pytest.mark.parametrize("sample", AWKWARD.values(), ids=AWKWARD)
def test_awkward_samples_fit_or_say_why(sample):
    ranking = fit_all(sample)
    found = {fit.law.name: fit.log_likelihood for fit in ranking.fits}
    assert np.isfinite(list(found.values())).all()
    # These hold the exponential law as a special case or a limit.
    for name in found.keys() & {"weibull", "gamma", "lomax", "hyperexponential"}:
        assert found[name] >= found["exponential"]
    assert all(LAWS[name].title in reason for name, reason in ranking.failures.items())


def early_failures(survivors):
    return Sample([0.2, 1, 4, 30, 300, 1400], event=[1] * 5 + [0], count=[1] * 5 + [survivors])


@pytest.mark.parametrize("survivors", [1e3, 1e6, 1e9])
def test_a_maximum_is_found_however_far_out(survivors):
    sample = early_failures(survivors)
    logs = np.log(sample.values[:-1] / 1400)

    def misfit(point):
        """Convex in the last age's score and 1/σ."""
        score, slope = point
        return -(stats.norm.logpdf(score + slope * logs) + math.log(slope)).sum() - survivors * stats.norm.logsf(score)

    score, slope = optimize.minimize(misfit, [-4, 0.1], method="Powell", bounds=[(-9, 0), (1e-3, 1)], tol=1e-10).x
    law = Lognormal.likeliest(sample)
    assert (law.mu, law.sigma) == pytest.approx((math.log(1400) - score / slope, 1 / slope), rel=1e-4)
    # Among so many survivors, both are the same power of age.
    for family in (Weibull, Gamma):
        assert family.likeliest(sample).shape == pytest.approx(-1 / logs.mean(), rel=5e-3)


def test_a_fit_too_extreme_for_a_model_is_still_reported():
    sample = early_failures(1e9)
    ranking = fit_all(sample)
    assert [fit.law.name for fit in ranking.fits if not fit.usable] == ["lognormal"]
    assert not any("exists" in reason for reason in ranking.failures.values())
    with pytest.raises(InputError, match="too extreme for a model"):
        estimate(sample, "lognormal")
    with pytest.raises(InputError, match=r"lies at a scale of about 10\^"):
        Weibull.fit(Sample([1e-40, 1], event=[1, 0], count=[1, 1e9]))


def test_chained_rows_give_the_power_law_in_any_order():
    ages = np.array([2.0, 5, 5, 7, 8, 9.5, 4, 9])
    sample = History(names=("A", "B"), start=[0, 0], end=[10, 10], unit=[0] * 6 + [1] * 2, age=ages).sample("ages")
    shape = len(ages) / np.log(10 / ages).sum()
    for rows in (sample, sample.take(np.random.default_rng(0).permutation(len(sample)))):
        assert Weibull.fit(rows).values() == pytest.approx({"shape": shape, "scale": 10 / 4 ** (1 / shape)})


def test_intervals_agree_with_the_exact_ones_where_those_are_known():
    sample = Sample(Lognormal(3, 0.7).draw(np.random.default_rng(7), 20))
    logs, likelihood = np.log(sample.values), Likelihood.of(sample)
    found = parameter_intervals(Lognormal.fit(sample), likelihood)
    assert found["mu"] == pytest.approx(stats.t.interval(0.9, 19, logs.mean(), stats.sem(logs)), rel=2e-4)
    low, high = found["sigma"]
    assert np.diff(stats.chi2.cdf(20 * logs.var() / np.square([high, low]), 19)) == pytest.approx(0.9, abs=0.01)
    low, high = parameter_intervals(Exponential.fit(sample), likelihood)["mean"]
    assert np.diff(stats.gamma.cdf(sample.values.sum() / np.array([high, low]), 20)) == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize("count", [1e3, 1e12])
def test_intervals_close_in_with_the_count(count):
    sample = Sample([1, 3], count=[count / 2] * 2)
    low, high = parameter_intervals(Exponential.fit(sample), Likelihood.of(sample))["mean"]
    assert (high - low) / 2 == pytest.approx(1.645 * 2 / math.sqrt(count), rel=0.01)


def test_an_interval_stays_open_where_the_data_set_no_bound():
    ranking = fit_all(Sample([1, 2, 3, 5, 9, 14, 30, 90]))
    assert "about as good" in best_fit_text(ranking)
    ranking = dataclasses.replace(ranking, fits=tuple(fit for fit in ranking.fits if fit.law.name == "lomax"))
    table = fit_table(ranking)
    assert table["shape_high_90"][table["law"].index("lomax")] == math.inf
    texts = {(row["Distribution"], row["Parameter"]): row["90% interval"] for row in interval_rows(ranking)}
    assert texts["Lomax", "shape"].endswith("or more")


def test_each_shape_of_hazard_is_recognised():
    random = np.random.default_rng(5)
    bathtub = np.minimum(Weibull(0.5, 3).draw(random, 600), Weibull(5, 2).draw(random, 600))
    assert hazard_shape(Sample(bathtub)) is HazardShape.BATHTUB
    for law in (Weibull(0.6, 1), Weibull(2, 1), Lognormal(0, 0.9)):
        assert hazard_shape(observed(law, 1500, 6)) is law.hazard_shape


def test_a_constant_hazard_is_seldom_misjudged():
    shapes = Counter(hazard_shape(observed(Exponential(1), 60, seed)) for seed in range(400))
    assert 0.92 < shapes[HazardShape.CONSTANT] / 400 < 0.98


def test_the_headline_never_sets_a_constant_best_fit_beside_a_rising_hazard_as_if_both_held():
    ranking = fit_all(Sample(-np.log(np.linspace(0.02, 0.98, 25))))
    assert ranking.fits[0].law.name == "exponential"
    assert fit_headline(ranking, HazardShape.CONSTANT).startswith("Exponential fits best")
    mixed = fit_headline(ranking, HazardShape.RISING)
    assert "evidence is mixed" in mixed and "fits best" not in mixed
