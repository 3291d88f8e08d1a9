"""Failures that are known only to lie between two ages."""

import dataclasses
import math
from collections import Counter

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import optimize, stats

from core.charts.data import probability_plot
from core.errors import InputError
from core.laws import LAWS, Exponential, HazardShape, Lognormal, Sample, Weibull
from core.laws.estimators import estimate
from core.laws.likelihood import Likelihood
from core.laws.trend import hazard_shape
from core.models import AgeReplacement, ImperfectRepair, Inspection

CRACKS = Sample(  # Nelson, Applied Life Data Analysis, 1982: months to a crack in 167 parts
    [0, 6.12, 19.92, 29.64, 35.4, 39.72, 45.24, 52.32, 63.48],
    upper=[6.12, 19.92, 29.64, 35.4, 39.72, 45.24, 52.32, 63.48, None],
    count=[5, 16, 12, 18, 18, 2, 6, 17, 73],
)


def inspected(law, units, seed):
    """Each unit has its own interval between its six inspections. A third enter late, and some fail in plain sight."""
    random = np.random.default_rng(seed)
    lives, every = law.draw(random, units), law.mean * random.uniform(0.1, 0.6, units)
    entry = every * (random.random(units) < 0.3)
    lower = np.minimum(lives // every, 6) * every
    upper = np.where(lives < 6 * every, lower + every, np.inf)
    exact = (random.random(units) < 0.2) & (upper < np.inf)
    seen = lives > entry
    return Sample(np.where(exact, lives, lower)[seen], entry=entry[seen], upper=np.where(exact, lives, upper)[seen])


def test_no_upper_end_means_still_running_unless_events_say_otherwise():
    sample = Sample([0, 5, 7, 8, 9], upper=[4, 5, None, math.nan, math.inf])
    assert sample.columns() == {"values": [0, 5, 7, 8, 9], "event": [1, 1, 0, 0, 0], "upper": [4, *[None] * 4]}
    failed = Sample([0, 5], [1, 1], upper=[4, None])
    assert failed.censored == failed.take(slice(None)).censored == Sample(**failed.columns()).censored == 0
    assert Sample([1, 2], upper=[1, 2]).is_plain
    assert list(Sample([0, 3], entry=[2, 3], upper=[4, 5]).values) == [2, 3]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"upper": [3, 1]}, "Upper end 1 must lie from its value 2"),
        ({"upper": [3, 4], "event": [1, 0]}, "Number 2 is marked as still running"),
        ({"upper": [3, 4], "entry": [3, 0]}, "Entry age 3 is not below"),
        ({"upper": [3]}, "2 values but 1 upper ends"),
    ],
)
def test_bad_upper_ends_are_refused(columns, cause):
    with pytest.raises(InputError, match=cause):
        Sample([1, 2], **columns)


@pytest.mark.parametrize("estimator", ["ttt", "spline", "smooth", "weibull"])
def test_they_go_to_a_fitted_law_with_a_note(estimator):
    law = estimate(CRACKS, estimator)
    assert (law.shape, law.scale) == pytest.approx((1.485367342, 71.69040593), rel=1e-6)
    assert len(law.notes) == 1 and "94 failures" in law.notes[0]


@pytest.mark.parametrize("family", [AgeReplacement, ImperfectRepair, Inspection])
def test_a_model_is_solved_on_that_fit(family):
    model = family(**family.placeholders(60))
    result = model.solve(CRACKS)
    assert result.cost == pytest.approx(model.solve(Weibull(1.485367342, 71.69040593)).cost)
    assert any("only an interval" in note for note in result.notes)


def test_the_likelihood_agrees_with_scipy():
    sample, law = inspected(Weibull(2, 10), 60, 0), stats.weibull_min(1.7, scale=9)
    sample = Sample(**sample.columns(), count=np.arange(len(sample)) % 3 + 1)
    chance = np.where(
        sample.finished & ~sample.in_interval, law.pdf(sample.values), law.sf(sample.values) - law.sf(sample.upper)
    )
    assert Likelihood.of(sample).log(Weibull(1.7, 9)) == pytest.approx(
        sample.count @ np.log(chance / law.sf(sample.entry))
    )


@pytest.mark.parametrize(("family", "units"), [*((family, 400) for family in LAWS.values()), (Weibull, 5000)])
def test_every_fit_is_a_maximum_near_the_truth(family, units):
    truth = family.with_mean(70)
    sample = inspected(truth, units, 1)
    law, likelihood = family.fit(sample), Likelihood.of(sample)
    assert law.quantile([0.3, 0.7]) == pytest.approx(truth.quantile([0.3, 0.7]), rel=0.2)
    for name, value in law.values().items():
        for factor in (1 - 1e-5, 1 + 1e-5):
            assert likelihood.log(dataclasses.replace(law, **{name: value * factor})) < likelihood.log(law)


@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        (Sample([0, 0], upper=[3, 5]), "failed by its first inspection"),
        (Sample([0, 5], upper=[5, None], count=[4, 9]), "could have failed at about 5"),
        (Sample([0, 2, 0, 9], upper=[2, None, 9, None], count=[8, 2, 2, 8]), "No Weibull fit was found"),
    ],
)
def test_inspections_that_show_too_little_are_refused(sample, cause):
    with pytest.raises(InputError, match=cause):
        estimate(sample, "ttt")


def test_turnbulls_estimate_of_common_inspections_is_the_share_not_yet_found():
    survival = 1 - np.cumsum(CRACKS.count[:-1]) / 167
    assert CRACKS.table.survival_at(CRACKS.upper[:-1]) == pytest.approx(survival)
    assert go.Figure(probability_plot(CRACKS, [], "")).data[0].y == pytest.approx(np.log(-np.log(survival)))


def test_turnbulls_estimate_of_one_look_at_each_unit_is_an_isotonic_regression():
    random = np.random.default_rng(2)
    ages = np.sort(random.uniform(0, 2, 60))
    failed = random.weibull(2, 60) < ages
    table = Sample(np.where(failed, 0, ages), upper=np.where(failed, ages, np.inf)).table
    assert 1 - table.survival_at(ages) == pytest.approx(optimize.isotonic_regression(failed).x, abs=2e-3)


def test_turnbulls_estimate_of_narrow_intervals_is_the_product_limit():
    random = np.random.default_rng(3)
    values, event = np.round(random.weibull(2, 50), 1), random.random(50) < 0.7
    values[0], event[0] = 0, True
    entry = values * random.random(50) * (random.random(50) < 0.4)
    blurred = event & (np.arange(50) % 2 == 1) & (values > 0)
    coarse = Sample(values - 1e-6 * blurred, event, entry, upper=np.where(blurred, values, np.inf))
    assert coarse.table.survival_at(values) == pytest.approx(Sample(values, event, entry).table.survival_at(values))


def test_the_shape_of_the_hazard_is_judged():
    for law in (Weibull(0.6, 1), Weibull(2, 1), Lognormal(0, 0.7)):
        assert hazard_shape(inspected(law, 1000, 4)) is law.hazard_shape
    shapes = Counter(hazard_shape(inspected(Exponential(1), 30, seed)) for seed in range(30))
    assert shapes[HazardShape.CONSTANT] >= 26
