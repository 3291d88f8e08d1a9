import math

import numpy as np
import pytest
from scipy import integrate, stats

from core.errors import InputError
from core.laws import LAWS, Exponential, Gamma, Hyperexponential, InverseGaussian, Lognormal, Lomax, Weibull
from core.laws.families import make_law

REFERENCES = [
    (Exponential(3), stats.expon(scale=3)),
    (Weibull(0.6, 400), stats.weibull_min(0.6, scale=400)),
    (Weibull(8, 1e-3), stats.weibull_min(8, scale=1e-3)),
    (Gamma(0.4, 2000), stats.gamma(0.4, scale=2000)),
    (Gamma(30, 2), stats.gamma(30, scale=2)),
    (Lognormal(5, 1.5), stats.lognorm(1.5, scale=math.exp(5))),
    (InverseGaussian(3.6, 1.66), stats.invgauss(3.6 / 1.66, scale=1.66)),
    (InverseGaussian(1, 900), stats.invgauss(1 / 900, scale=900)),
    (Lomax(2.5, 7), stats.lomax(2.5, scale=7)),
    (Lomax(1, 7), stats.lomax(1, scale=7)),
    (Lomax(0.7, 7), stats.lomax(0.7, scale=7)),
]
ALL = [law for law, _ in REFERENCES] + [Hyperexponential(0.7, 1, 10), Hyperexponential(1, 2, 9)]


@pytest.mark.parametrize(("law", "reference"), REFERENCES, ids=[str(law) for law, _ in REFERENCES])
def test_laws_agree_with_scipy(law, reference):
    shares = np.array([1e-6, 0.01, 0.3, 0.5, 0.9, 0.9999])
    x = reference.ppf(shares)
    assert law.cdf(x) == pytest.approx(reference.cdf(x), rel=1e-9)
    assert law.hazard(x) == pytest.approx(reference.pdf(x) / reference.sf(x), rel=1e-9)
    assert law.log_density(x) == pytest.approx(reference.logpdf(x), rel=1e-9)
    assert law.quantile(shares) == pytest.approx(x, rel=1e-7)
    assert law.mean == pytest.approx(reference.mean())


@pytest.mark.parametrize("law", ALL, ids=str)
def test_limited_mean_is_the_integral_of_survival(law):
    for x in law.quantile([0.01, 0.5, 0.99]):
        assert law.limited_mean(x) == pytest.approx(integrate.quad(law.survival, 0, x, epsabs=0)[0], rel=1e-7)


@pytest.mark.parametrize("law", ALL, ids=str)
def test_ends_and_far_tail(law):
    ends = [0, math.inf]
    assert list(law.survival(ends)) == [1, 0]
    assert list(law.age_at(ends)) == ends
    assert law.limited_mean(ends) == pytest.approx([0, law.mean])
    assert tuple(law.hazard(ends)) == law.hazard_ends == (law.hazard(0), law.hazard(math.inf))
    levels = np.array([1e-30, 1e-9, 1, 40, 300] + ([] if isinstance(law, Lomax) else [900, 5e4]))
    ages = law.age_at(levels)
    assert law.cumulative_hazard(ages) == pytest.approx(levels, rel=1e-9, abs=0)
    slope = (law.cumulative_hazard(ages * (1 + 1e-6)) - law.cumulative_hazard(ages * (1 - 1e-6))) / (2e-6 * ages)
    assert law.hazard(ages) == pytest.approx(slope, rel=1e-5, abs=0)
    # The declared ends are those that the formula approaches.
    for end, reached in zip(law.hazard_ends, slope[[0, -1]], strict=True):
        if end == 0:
            assert reached < slope[2] / 100
        elif end == math.inf:
            assert reached > slope[2] * 100
        else:
            assert reached == pytest.approx(end, rel=1e-3)


@pytest.mark.parametrize("family", LAWS.values())
def test_draws_follow_the_law(family):
    law = family.with_mean(5)
    assert law.mean == pytest.approx(5)
    assert stats.kstest(law.draw(np.random.default_rng(1), 5000), law.cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("normal", {}, "no distribution 'normal'"),
        ("weibull", {"shape": 2}, "takes shape and scale"),
        ("weibull", {"shape": -1, "scale": 1}, "Shape must be above 0"),
        ("weibull", {"shape": 1e-4, "scale": 1}, "too large"),
        ("exponential", {"mean": math.nan}, "finite"),
        ("exponential", {"mean": "3"}, "must be a number"),
        ("hyperexponential", {"weight": 2, "mean1": 1, "mean2": 2}, "at most 1"),
    ],
)
def test_bad_laws_are_refused_by_cause(name, values, cause):
    with pytest.raises(InputError, match=cause):
        make_law(name, values)
