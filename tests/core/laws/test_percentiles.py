"""Bounds by the likelihood ratio, against a grid of scipy's laws and closed forms, and the pictures of a fit."""

import math
from functools import cache

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import optimize, stats

from core.charts.data import fits_on_ttt, hazard_plot, probability_plot
from core.laws import LAWS, Exponential, Lognormal, Sample, Weibull
from core.laws.fitting import fit_all
from core.laws.intervals import band, percentile, survival_to
from core.laws.likelihood import Likelihood

DROP = stats.chi2.ppf(0.9, 1) / 2
RANDOM = np.random.default_rng(3)
LIVES, ENDS = 10 * RANDOM.pareto(1.5, 40), RANDOM.uniform(10, 90, 40)
AGES, FAILED = np.minimum(LIVES, ENDS), LIVES < ENDS
ENTRY = np.where(np.arange(40) % 4 == 0, AGES / 3, 0)
SCIPY = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "lomax": lambda shape, scale: stats.lomax(shape, scale=scale),
    "inverse-gaussian": lambda mean, shape: stats.invgauss(mean / shape, scale=shape),
}


@cache
def fitted(name):
    return next(fit for fit in fit_all(Sample(AGES, event=FAILED, entry=ENTRY)).fits if fit.law.name == name)


@pytest.mark.parametrize("name", SCIPY)
def test_bounds_are_the_extremes_among_the_likely_laws_of_a_grid(name):
    fit = fitted(name)
    sides = [np.geomspace(low / 1.05, min(high * 1.05, 1e4 * low), 200) for low, high in fit.intervals.values()]
    grid = np.reshape(np.meshgrid(*sides), (2, -1))
    laws = SCIPY[name](*grid[:, :, None])
    logs = laws.logpdf(AGES[FAILED]).sum(1) + laws.logsf(AGES[~FAILED]).sum(1) - laws.logsf(ENTRY[::4]).sum(1)
    likely = SCIPY[name](*grid[:, logs >= logs.max() - DROP])
    for percent, (estimate, low, high) in fit.percentiles.items():
        assert SCIPY[name](*fit.law.values().values()).cdf(estimate) == pytest.approx(percent / 100)
        assert (likely.cdf(low).max(), likely.cdf(high).min()) == pytest.approx([percent / 100] * 2, rel=0.02)
    chances = likely.sf(20)
    assert survival_to(fit.law, fit.likelihood, 20)[1:] == pytest.approx((chances.min(), chances.max()), abs=0.002)


def test_a_mixtures_bounds_are_the_extremes_among_likely_mixtures_drawn_at_random():
    random = np.random.default_rng(1)
    values = random.exponential(np.repeat([1, 20], 20))
    fit = next(fit for fit in fit_all(Sample(values)).fits if fit.law.name == "hyperexponential")
    weight, first, second = (random.uniform(*ends, (100_000, 1)) for ends in fit.intervals.values())
    logs = np.log(weight * stats.expon.pdf(values, 0, first) + (1 - weight) * stats.expon.pdf(values, 0, second)).sum(1)
    for percent, (_, low, high) in fit.percentiles.items():
        failed = 1 - weight * np.exp(-np.divide([low, high], first)) - (1 - weight) * np.exp([-low, -high] / second)
        likely = failed[logs >= fit.log_likelihood - DROP]
        assert (likely[:, 0].max(), likely[:, 1].min()) == pytest.approx([percent / 100] * 2, rel=0.02)


@pytest.mark.parametrize("count", [1, 1e9])
def test_the_exponential_bounds_solve_their_closed_form(count):
    sample = Sample([1, 3, 8], count=[count] * 3)
    ratios = [optimize.brentq(lambda r: math.log(r) + 1 / r - 1 - DROP / 3 / count, 1, end) for end in (0.01, 100)]
    estimate, *ends = percentile(Exponential.fit(sample), Likelihood.of(sample), 0.1)
    assert estimate == pytest.approx(-4 * math.log(0.9))
    assert np.log(ends) - math.log(estimate) == pytest.approx(np.log(ratios), rel=0.005)


def test_many_values_give_the_normal_approximation():
    sample = Sample(Lognormal(3, 0.5).draw(np.random.default_rng(2), 20_000))
    law, score = Lognormal.fit(sample), stats.norm.ppf(0.1)
    estimate, *ends = percentile(law, Likelihood.of(sample), 0.1)
    error = law.sigma * math.sqrt((1 + score**2 / 2) / 20_000)
    assert np.log(ends) - math.log(estimate) == pytest.approx([-1.645 * error, 1.645 * error], rel=0.02)


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
def test_far_from_the_data_survival_is_all_or_nothing(name):
    sample = Sample([90, 95, 100, 102, 104, 110])
    law, likelihood = LAWS[name].fit(sample), Likelihood.of(sample)
    for age, chance in ((0, 1), (1e-30, 1), (15, 1), (5000, 0), (1e30, 0)):
        assert survival_to(law, likelihood, age) == pytest.approx([chance] * 3, abs=1e-6)


def test_a_percentile_beyond_all_numbers_has_no_bounds():
    sample = Sample([1, 2, 1000], event=[1, 1, 0], count=[1, 1, 1e7])
    law = LAWS["lomax"].likeliest(sample)
    assert percentile(law, Likelihood.of(sample), 0.5) == (math.inf, 0, math.inf)


def test_the_band_holds_the_percentiles_bounds_and_the_fit_is_straight_on_its_paper():
    fit = fitted("lognormal")
    bounds = band(fit.law, fit.likelihood, 40)
    for percent, (_, *ends) in fit.percentiles.items():
        assert [np.interp(percent / 100, bounds.shares, side) for side in bounds[1:]] == pytest.approx(ends, rel=0.02)
    line = go.Figure(probability_plot(Sample(AGES, event=FAILED), [fit.law], "", band=bounds)).data[1]
    assert np.diff(line.y) == pytest.approx(np.diff(np.log(line.x)))


def test_the_datas_hazard_allows_for_units_still_running():
    random = np.random.default_rng(4)
    lives, ends = random.exponential(50, 40_000), random.uniform(0, 100, 40_000)
    steps = go.Figure(hazard_plot(Sample(np.minimum(lives, ends), event=lives < ends), Exponential(50), "", "")).data[0]
    assert steps.y == pytest.approx(np.full(24, 1 / 50), rel=0.15)


def test_a_law_keeps_its_colour_whatever_its_rank():
    laws = [Weibull(2, 10), Lognormal(2, 1), Exponential(9)]
    colours = [
        {trace.name: trace.line.color for trace in go.Figure(fits_on_ttt(Sample(AGES), order)).data}
        for order in (laws, laws[::-1])
    ]
    assert colours[0] == colours[1]
