import numpy as np
import pytest
from scipy import stats

from core.analysis.accuracy import accuracy_study, compare_estimators, study_estimate
from core.errors import InputError
from core.laws import Exponential, Lognormal, Sample, Weibull
from core.models import AgeReplacement, ImperfectRepair, TimeLimit

TIME = TimeLimit(mean_life=10, lead_time=0.2, repair_rate=1, downtime_cost=0.5, order_cost=2)
AGE = AgeReplacement(preventive_cost=1, failure_cost=5)


def test_every_estimator_improves_with_more_data():
    done = []
    study = accuracy_study(TIME, Lognormal(-0.7, 1.2), [10, 300], repeats=30, progress=done.append)
    assert [row.estimator for row in study] == ["ttt", "spline", "fit", "smooth"] * 2
    for few, many in zip(study[:4], study[4:], strict=True):
        assert 0 < many.regret < few.regret and many.mean_squared_error < few.mean_squared_error
        assert 0 < few.regret_error < few.regret
    assert done[-1] == 1


def test_the_error_is_that_of_a_mean_when_no_limit_can_pay():
    model = TimeLimit(mean_life=1e6, lead_time=0, repair_rate=1e6, downtime_cost=0, order_cost=1e12)  # cost = mean
    plot = accuracy_study(model, Exponential(1), [20], repeats=150)[0]
    assert plot.regret == 0 and plot.mean_squared_error == pytest.approx(1 / 20, rel=0.3)


def test_a_size_gets_the_same_samples_in_any_study():
    alone = accuracy_study(AGE, Weibull(2, 1), [12], repeats=3)
    assert [row.estimator for row in alone] == ["ttt", "fit", "smooth"]
    assert accuracy_study(AGE, Weibull(2, 1), [5, 12], repeats=3)[3:] == alone


@pytest.mark.parametrize(
    ("name", "law"), [("weibull", stats.weibull_min(4)), ("lognormal", stats.lognorm(1)), ("gamma", stats.gamma(0.3))]
)
def test_the_fit_is_of_the_likeliest_family(name, law):
    assert study_estimate(Sample(law.rvs(2000, random_state=1)), "fit").name == name


@pytest.mark.parametrize(("sizes", "repeats"), [([1], 5), ([10.5], 5), ([10], 1)])
def test_a_senseless_study_is_refused(sizes, repeats):
    with pytest.raises(InputError):
        accuracy_study(TIME, Weibull(2, 1), sizes, repeats=repeats)


def test_estimators_side_by_side():
    sample = Sample(np.random.default_rng(2).lognormal(-0.7, 1.2, 500))
    outcomes = compare_estimators(TIME, sample)
    assert list(outcomes) == ["ttt", "spline", "smooth", "lognormal"]
    assert outcomes["ttt"].limit == TIME.solve(sample).limit


def test_an_estimator_without_an_answer_gives_its_reason():
    outcomes = compare_estimators(TIME, Sample([1, 2], event=[0, 0]))
    assert "finished value" in outcomes["spline"] and "still going" in outcomes["fit"]
    falling = Sample(np.random.default_rng(3).weibull(0.5, 200))
    (reason,) = compare_estimators(ImperfectRepair(**ImperfectRepair.placeholders(1)), falling).values()
    assert isinstance(reason, str)
