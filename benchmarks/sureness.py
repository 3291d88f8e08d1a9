"""How often the evidence is called clear, and how often 90% intervals hold. `benchmarks.accuracy` prints the rows."""

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

from core.advice import advise
from core.analysis.confidence import bootstrap
from core.errors import InputError
from core.laws import Exponential, Gamma, Law, Lognormal, Sample, Weibull
from core.laws.estimators import estimate
from core.models import AgeReplacement, BlockReplacement, CostLimit, ImperfectRepair, Inspection, LimitByAge, Model

EVIDENCE_SIZES = (15, 30, 100)
COVERAGE_SIZE = 20

SHOP = CostLimit(mean_life=60, repair_time=3, abandon_time=1, lead_time=1, order_cost=1500, downtime_cost=20)
AGE = AgeReplacement(preventive_cost=1, failure_cost=5)
BLOCK = BlockReplacement(preventive_cost=1, failure_cost=5)
IMPERFECT = ImperfectRepair(
    cheap_cost=200, cheap_renewal=1 / 3, thorough_cost=300, thorough_renewal=2 / 3, preventive_cost=400
)
BY_AGE = LimitByAge(replacement_cost=10, levels=((1, 0.7), (3, 0.3)))
INSPECTION = Inspection(horizon=150, inspection_cost=10, downtime_cost=2, replacement_cost=10)
STEADY, HEAVY, WEARING = Exponential(1000), Lognormal(6, 1.5), Weibull(2.5, 100)

Case = tuple[str, Model[Any], Law, str]  # its name, the model, the truth and the estimator
Judged = tuple[str, Model[Any], Law, str | None]  # the same, with None for the recommended estimator
NOTHING_PAYS: tuple[Judged, ...] = (
    ("cost limit, exponential costs", SHOP, STEADY, None),
    ("the same, TTT plot", SHOP, STEADY, "ttt"),
    ("the same, every limit equally good", dataclasses.replace(SHOP, order_cost=1020), STEADY, None),
    ("the same, always replacing best", dataclasses.replace(SHOP, order_cost=700), STEADY, None),
    ("age replacement, exponential lives", AGE, STEADY, None),
    ("block replacement, exponential lives", BLOCK, STEADY, "weibull"),
    ("imperfect repair, exponential lives", IMPERFECT, STEADY, "weibull"),
    ("limit by age, exponential lives", BY_AGE, STEADY, "weibull"),
    ("inspection, too dear to pay", dataclasses.replace(INSPECTION, inspection_cost=300), Weibull(2, 100), None),
)
SOMETHING_PAYS: tuple[Judged, ...] = (
    ("cost limit, lognormal costs", SHOP, HEAVY, None),
    ("the same, TTT plot", SHOP, HEAVY, "ttt"),
    ("age replacement, Weibull lives", AGE, WEARING, None),
    ("the same, Weibull fit", AGE, WEARING, "weibull"),
    ("imperfect repair, Weibull lives", dataclasses.replace(IMPERFECT, preventive_cost=200), WEARING, "weibull"),
    ("limit by age, Weibull lives", BY_AGE, WEARING, "weibull"),
    ("inspection, Weibull lives", INSPECTION, WEARING, None),
)
COVERED: tuple[Case, ...] = (
    ("cost limit, lognormal fit", SHOP, HEAVY, "lognormal"),
    ("cost limit, Weibull fit", SHOP, Weibull(0.6, 700), "weibull"),
    ("age replacement, Weibull fit", AGE, WEARING, "weibull"),
    ("age replacement, gamma fit", AGE, Gamma(4, 25), "gamma"),
    ("block replacement", BLOCK, WEARING, "weibull"),
    ("imperfect repair", IMPERFECT, WEARING, "weibull"),
    ("limit by age", BY_AGE, WEARING, "weibull"),
    ("inspection, Weibull fit", INSPECTION, WEARING, "weibull"),
    ("inspection, smooth", INSPECTION, WEARING, "smooth"),
    ("inspection, data as they are", INSPECTION, WEARING, "ttt"),
    ("frequent inspection, smooth", dataclasses.replace(INSPECTION, inspection_cost=1), Gamma(2, 50), "smooth"),
)


def _clear(model: Model[Any], sample: Sample, estimator: str | None) -> bool:
    try:
        return advise(model.solve(sample), estimator=estimator).evidence == "clear"
    except InputError:  # the hazard clearly falls, and the model is refused
        return False


def clear_rates(cases: tuple[Judged, ...], repeats: int, seed: int) -> Iterator[list[str]]:
    for name, model, truth, estimator in cases:
        best, rates = model.solve(truth), []
        count = 5 * repeats if best.tangent and estimator is None else repeats  # these are quick
        for size in EVIDENCE_SIZES:
            random = np.random.default_rng([seed, size])
            samples = (Sample(truth.draw(random, size)) for _ in range(count))
            rates.append(np.mean([_clear(model, sample, estimator) for sample in samples]))
        yield [name, f"{max(1 - best.cost / best.simple[1], 0):.0%}", *(f"{rate:.1%}" for rate in rates)]


def coverage_rows(cases: tuple[Case, ...], repeats: int, seed: int) -> Iterator[list[str]]:
    """The range of 19 resamples leaves out a tenth on average, as the default number does. A count needs more."""
    for name, model, truth, estimator in cases:
        resamples = 59 if model.plan_length else 19
        best, random, held, costs = model.solve(truth), np.random.default_rng([seed, *name.encode()]), [], []
        for repeat in range(repeats):
            result = model.solve(estimate(Sample(truth.draw(random, COVERAGE_SIZE)), estimator))
            sure, cost = bootstrap(result, resamples, repeat), result.cost_under(truth)
            ranges = [(*sure.intervals[name], value) for name, value in best.policy.items()]
            held.append([low <= value <= high for low, high, value in (*ranges, (*sure.cost_interval, cost))])
            costs.append((result.cost, sure.expected_cost, cost, best.cost))
        *policy, cost_held = (f"{share:.1%}" for share in np.mean(held, axis=0))
        plain, corrected, true, least = np.mean(costs, axis=0)
        bias = f"{plain / true - 1:+.1%} → {corrected / true - 1:+.1%}"
        yield [name, "; ".join(policy), cost_held, bias, f"{true / least - 1:.1%}"]
