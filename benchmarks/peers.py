"""The same problems through our public interface and through other libraries', from raw inputs to the answer."""

import dataclasses
import importlib.util
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import surpyval
import surpyval.recurrent
from reliability.Fitters import Fit_Weibull_2P
from reliability.Repairable_systems import optimal_replacement_time
from relife import lifetime_models
from relife.policies import AgeReplacementPolicy
from relife.stochastic_processes import RenewalProcess
from repyability import NonRepairable, Repairable, RepairableRBD
from scipy import integrate, optimize, special

from core import AgeReplacement, BlockReplacement, Gamma, Sample, Weibull, fit_regression
from core.models.age_replacement import AgeReplacementResult
from core.models.block_replacement import BlockReplacementResult
from core.models.shared.spares import SparesForecast, SparesResult
from core.samples.example import transformers

from .timing import Row, least_ms, milliseconds


def _race(name: str, target: str, ours: Callable[[], float], theirs: Callable[[], Any], repeats: int = 7) -> Row:
    own, other = least_ms(ours, theirs, repeats=repeats)
    gap = abs(float(np.ravel(theirs())[0]) / ours() - 1)
    return name, target, f"{_speed(own, other)}; answers differ by {gap:.0e}"


def _speed(own: float, other: float) -> str:
    ratio = max(own, other) / min(own, other)
    verdict = f"{ratio:,.{1 if ratio < 10 else 0}f} × {'faster' if own < other else 'slower'}"
    return f"{verdict} ({milliseconds(own)} against {milliseconds(other)})"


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


def _age_replacement() -> list[Row]:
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
        _race(f"{data}: RePyability", "≥ 12 ×", on_data, lambda: _repyability(surpyval.KaplanMeier.fit(lives))),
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


def _discounting() -> list[Row]:
    name, prices = "Discounted age replacement, Weibull(3.466, 81.44) at 4%", {"cf": 11, "cp": 3}

    def ours() -> AgeReplacementResult:
        model = AgeReplacement(preventive_cost=3, failure_cost=11, discount_rate=0.04, units_per_year=1)
        return model.solve(Weibull(3.466, 81.44))

    def theirs() -> Any:
        return AgeReplacementPolicy(lifetime_models.Weibull(3.466, 1 / 81.44))

    rate = {"discounting_rate": math.log(1.04)}
    cost = theirs().asymptotic_expected_equivalent_annual_cost(ar=ours().limit, **rate, **prices)
    return [
        _race(
            f"{name}: ReLife", "≥ 20 ×", lambda: ours().limit, lambda: theirs().compute_optimal_ar(**rate, **prices), 30
        ),
        (f"{name}: ReLife's cost", "", f"differs by {abs(float(np.ravel(cost)[0]) / ours().cost - 1):.0e}"),
    ]


def _exact_interval() -> float:
    """For a gamma life of shape 2, H(t) = t/2 − (1 − e^(−2t))/4, so t·H′ − H = c_p / c_f has a closed form."""
    return float(-(1 + special.lambertw(-0.6 / math.e, -1).real) / 2)


def _blocks() -> list[Row]:
    def ours() -> BlockReplacementResult:
        return BlockReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1000))

    def renewals(end: float) -> float:
        return float(RenewalProcess(lifetime_models.Weibull(2.5, 1e-3)).renewal_function(end, 2000)[1][-1])

    def repaired() -> float:
        model = BlockReplacement(preventive_cost=5, failure_cost=1, minimal_repair=True)
        return model.solve(Weibull(2.5, 1000)).interval

    def overhauled() -> Any:
        unit = Repairable(surpyval.recurrent.CrowAMSAA.from_params([1000, 2.5]))
        unit.set_repair_and_overhaul_costs(1, 5)
        return unit.find_optimal_overhaul_interval()

    best = ours()
    speed = _speed(*least_ms(ours, lambda: renewals(best.interval), repeats=15))
    gap = abs(renewals(best.interval) / best.failures - 1)
    on_gamma = BlockReplacement(preventive_cost=1, failure_cost=10).solve(Gamma(2, 1)).interval
    return [
        (
            "Block optimum, Weibull(2.5, 1000): one 2,000-step renewal function of ReLife",
            "faster",
            f"{speed}; failures in an interval differ by {gap:.0e}",
        ),
        ("Block optimum, gamma(2, 1): relative error", "< 1e-6", f"{abs(on_gamma / _exact_interval() - 1):.0e}"),
        _race("Block optimum with minimal repair: RePyability", "", repaired, overhauled),
    ]


def _spares_of_new_units(result: SparesResult, policy: str) -> Row:
    def ours() -> SparesForecast:
        return result.forecast(1700, 40)

    def theirs() -> Any:
        plan = {"interval": next(iter(result.policy.values())), "policy": policy}
        part = {
            "reliability": surpyval.Weibull.from_params([1000, 2.5]),
            "repairability": "instant",
            "preventive": plan,
        }
        return RepairableRBD([("in", "part"), ("part", "out")], {"part": part}).spares_demand(1700, fleet=40)["part"]

    own, other = ours(), theirs()
    gap = abs(other.mean / (own.failures + own.planned) - 1)
    answers = f"stock {own.stock} against {other.stock(0.95)}; mean use differs by {gap:.0e}"
    name = f"Spares for 40 new units under {policy} replacement: RePyability"
    return name, "", f"{_speed(*least_ms(ours, theirs, repeats=3))}; {answers}"


def _spares() -> list[Row]:
    prices: dict[str, Any] = {"preventive_cost": 1, "failure_cost": 5}
    law, ages = Weibull(2.5, 1000), np.linspace(10, 480, 20)
    fleet = AgeReplacement(**prices).solve(dataclasses.replace(law, sample=Sample(ages, event=np.zeros(len(ages)))))

    def theirs() -> Any:
        process = RenewalProcess(lifetime_models.Weibull(2.5, 1e-3))
        return process.expected_number_of_events(1700, 2000, a0=ages, ar=fleet.limit)[1][-1].sum()

    return [
        _spares_of_new_units(AgeReplacement(**prices).solve(law), "age"),
        _spares_of_new_units(BlockReplacement(**prices).solve(law), "block"),
        _race("Failures of 20 running units: ReLife", "", lambda: fleet.forecast(1700).failures, theirs, 2),
    ]


def _coarse_fits() -> list[Row]:
    lives = 1000 * np.random.default_rng(2).weibull(2.5, 2000)
    visits = np.append(np.arange(0, 1300, 150), math.inf)
    counts = np.histogram(lives, visits)[0]
    lower, upper, late = visits[:-1], visits[1:], transformers().sample

    def surpyval_intervals() -> Any:
        return surpyval.Weibull.fit(xl=lower, xr=upper, n=counts).params[1]

    def relife_entries() -> Any:
        return lifetime_models.Weibull().fit(late.values, event=late.event, entry=late.entry).get_params()[0]

    return [
        _race(
            "Weibull fit, 2,000 units seen at inspections: SurPyval",
            "",
            lambda: Weibull.fit(Sample(lower, upper=upper, count=counts)).shape,
            surpyval_intervals,
        ),
        _race(
            "Weibull fit, 1,650 transformers with late entry: ReLife",
            "",
            lambda: Weibull.fit(Sample(late.values, late.event, late.entry)).shape,
            relife_entries,
        ),
    ]


def _regression() -> list[Row]:
    """Two columns of numbers and one of three labels. The others are handed the labels already coded as 0 and 1."""
    random, count = np.random.default_rng(3), 100_000
    heat, load = random.uniform(40, 90, count), random.normal(5, 1, count)
    site = random.choice(["A", "B", "C"], count, p=[0.5, 0.3, 0.2])
    lives = np.exp(9 - 0.02 * heat - 0.2 * load + 0.3 * (site == "B")) * random.weibull(2.5, count)
    stops = 1400 * random.weibull(2.5, count)  # censors about 30%
    ages, failed = np.minimum(lives, stops), lives <= stops
    terms = pd.DataFrame({"heat": heat, "load": load, "B": site == "B", "C": site == "C"}).astype(float)
    frame = terms.assign(age=ages, failed=failed)

    def ours() -> float:
        fit = fit_regression(Sample(ages, failed, conditions={"heat": heat, "load": load, "site": site}))
        return fit.coefficients["heat"].estimate

    def by_surpyval() -> Any:
        """Its coefficients speed time up, so they have the other sign."""
        return -surpyval.WeibullAFT.fit(ages, terms.to_numpy(), c=(~failed).astype(int)).params[2]

    def by_lifelines() -> Any:
        from lifelines import WeibullAFTFitter

        return WeibullAFTFitter().fit(frame, "age", "failed").params_["lambda_", "heat"]

    name = "Weibull regression, 100,000 rows and three columns"
    rows = [_race(f"{name}: SurPyval", "≥ 5 ×", ours, by_surpyval, 2)]
    if importlib.util.find_spec("lifelines") is None:  # it asks for an older pandas than ours, but runs on ours
        return [*rows, (f"{name}: lifelines", "≥ 5 ×", "not installed: pip install --no-deps lifelines")]
    return [*rows, _race(f"{name}: lifelines", "≥ 5 ×", ours, by_lifelines, 2)]


def measure() -> list[Row]:
    warnings.simplefilter("ignore")
    return [*_age_replacement(), *_discounting(), *_blocks(), *_spares(), *_coarse_fits(), *_regression()]
