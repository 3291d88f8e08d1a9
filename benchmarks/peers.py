"""The same problems through our public interface and through other libraries', from raw inputs to the answer."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import surpyval
from reliability.Fitters import Fit_Weibull_2P
from reliability.Repairable_systems import optimal_replacement_time
from relife import lifetime_models
from relife.policies import AgeReplacementPolicy
from repyability import NonRepairable
from scipy import integrate, optimize

from core import AgeReplacement, Sample, Weibull

from .timing import Row, least_ms, milliseconds


def _race(name: str, target: str, ours: Callable[[], float], theirs: Callable[[], Any], repeats: int = 7) -> Row:
    own, other = least_ms(ours, theirs, repeats=repeats)
    gap = abs(float(np.ravel(theirs())[0]) / ours() - 1)
    times = f"{milliseconds(own)} against {milliseconds(other)}"
    return name, target, f"{other / own:,.0f} × faster ({times}; answers differ by {gap:.0e})"


def _repyability(law: Any) -> Any:
    unit = NonRepairable(law)
    unit.set_costs_planned_and_unplanned(1, 5)
    return unit.find_optimal_replacement()


def _exact_age() -> float:
    """By quadrature and a root of λ·M − F = c_p / (c_f − c_p), sharing nothing with the solver."""

    def condition(age: float) -> float:
        area = integrate.quad(lambda x: math.exp(-(x**2.5)), 0, age, epsabs=0, epsrel=1e-13)[0]
        return float(2.5 * age**1.5 * area + math.expm1(-(age**2.5)) - 0.25)

    return 1000 * optimize.brentq(condition, 0.1, 2, xtol=1e-15)


def measure() -> list[Row]:
    warnings.simplefilter("ignore")
    random = np.random.default_rng(1)
    lives = 1000 * random.weibull(2.5, 100_000)
    stops = 1000 * (0.7 / 0.3) ** (1 / 2.5) * random.weibull(2.5, len(lives))  # censors 30%
    ages, failed = np.minimum(lives, stops), lives <= stops

    def on_law() -> float:
        return AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000)).limit

    def on_data() -> float:
        return AgeReplacement(preventive_cost=1, failure_cost=5).solve(Sample(lives)).limit

    def fit() -> float:
        return Weibull.fit(Sample(ages, event=failed)).shape

    quiet = {"print_results": False}
    law, data, fitting = (
        "Age replacement, Weibull(2.5, 1000)",
        "Age replacement, 100,000 lifetimes",
        "Weibull fit, 100,000 values, 30% censored",
    )
    return [
        _race(
            f"{law}: RePyability", "≥ 20 ×", on_law, lambda: _repyability(surpyval.Weibull.from_params([1000, 2.5])), 30
        ),
        (f"{law}: relative error", "< 1e-9", f"{abs(on_law() / _exact_age() - 1):.0e}"),
        _race(
            f"{law}: ReLife",
            "",
            on_law,
            lambda: AgeReplacementPolicy(lifetime_models.Weibull(2.5, 1e-3)).compute_optimal_ar(cf=5, cp=1),
            30,
        ),
        _race(
            f"{law}: reliability",
            "",
            on_law,
            lambda: optimal_replacement_time(1, 5, 1000, 2.5, show_time_plot=False, show_ratio_plot=False, **quiet).ORT,
            2,
        ),
        _race(f"{data}: RePyability", "≥ 8 ×", on_data, lambda: _repyability(surpyval.KaplanMeier.fit(lives))),
        _race(
            f"{fitting}: SurPyval", "≥ 10 ×", fit, lambda: surpyval.Weibull.fit(ages, c=(~failed).astype(int)).params[1]
        ),
        _race(
            f"{fitting}: reliability",
            "",
            fit,
            lambda: Fit_Weibull_2P(ages[failed], ages[~failed], show_probability_plot=False, **quiet).beta,
            1,
        ),
    ]
