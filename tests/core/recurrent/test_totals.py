"""The range of a forecast total, against closed forms and simulated fleets."""

import dataclasses

import numpy as np
import pytest
from scipy import stats

from benchmarks.ageing import TRUTHS
from benchmarks.forecast import FLEETS, coverage
from core import History
from core.recurrent import Total, assess, forecast, total_repairs, total_spend


def fleet(units=80, seed=1):
    return TRUTHS["steady wear"].records(np.random.default_rng(seed), units)[0]


def everyone(history):
    return np.ones(len(history.names), bool)


@pytest.mark.parametrize(("mean", "variance"), [(0.02, 0.03), (3, 5), (40, 400), (2e6, 1e9)])
def test_a_count_has_the_negative_binomial_range(mean, variance):
    law = stats.nbinom(mean**2 / (variance - mean), mean / variance)
    assert Total(mean, variance).interval == pytest.approx(law.interval(0.9), rel=1e-6)


def test_the_range_holds_about_nine_times_in_ten():
    shares = np.mean([coverage(make, 40, 20, seed) for seed, make in enumerate(FLEETS.values())], axis=0)
    assert ((shares > 0.85) & (shares < 0.97)).all()


def test_the_totals_are_those_of_the_counted_units():
    history = fleet()
    counted, ahead = history.end > 7, forecast(history, 1)
    assert total_repairs(history, 1, counted).mean == pytest.approx(ahead.repairs[counted].sum())
    assert total_spend(history, 1, counted).mean == pytest.approx(ahead.spend[counted].sum())
    assert total_spend(history, 1, ~everyone(history)).interval == (0, 0)


def test_the_error_of_the_curve_matches_its_spread_between_fleets():
    ages = np.array([9.0, 11.0])
    curves = [assess(fleet(60, seed)).rate.curve for seed in range(60)]
    stated = [np.linalg.norm(curve.errors_of_sum(ages, curve(ages))) for curve in curves]
    assert np.mean(stated) == pytest.approx(np.std([curve(ages).sum() for curve in curves]), rel=0.3)


def test_heavy_bills_widen_the_range():
    heavy = fleet()
    even = dataclasses.replace(heavy, cost=np.random.default_rng(1).uniform(900, 1100, heavy.repairs))
    wide, narrow = (total_spend(history, 1, everyone(history)) for history in (heavy, even))
    assert np.ptp(wide.interval) / wide.mean > 1.5 * np.ptp(narrow.interval) / narrow.mean


def test_a_unit_that_may_need_no_repair_may_cost_nothing():
    history = History(names=("A",), start=[0], end=[10], unit=[0, 0], age=[3, 8], cost=[30, np.nan])
    total = total_spend(history, 1, everyone(history))
    assert total.interval[0] == 0 < total.mean < total.interval[1]
