"""Solvers and analyses against their time budgets."""

import dataclasses

import numpy as np

from core import (
    CostLimit,
    Inspection,
    LimitByAge,
    Sample,
    Weibull,
    confidence,
    estimate,
    leeway,
    policy_map,
    robustness,
    sweep,
)
from core.data.dataset import Dataset, Groups
from core.samples import EXAMPLES
from core.scenario.scenario import Scenario

from .timing import Row, least_ms, multiple, timed

MODEL = CostLimit(mean_life=60, repair_time=20, abandon_time=2, lead_time=5, order_cost=1500, downtime_cost=20)


def _inspect(inspection_cost: float) -> list[int]:
    model = Inspection(horizon=200, inspection_cost=inspection_cost, downtime_cost=1, replacement_cost=0)
    return [len(schedule.times) for schedule in model.solve(Weibull(2, 100)).schedules.values()]


def measure() -> list[Row]:
    random = np.random.default_rng(1)
    costs, codes = random.lognormal(5, 1.5, 1_000_000), random.integers(1000, size=1_000_000)
    sample, groups = Sample(costs), Groups("kind", tuple(map(str, range(1000))), codes)
    result, small = MODEL.solve(sample), MODEL.solve(Sample(costs[:1000]))
    ranges = {name: (value / 2, 2 * value) for name, value in MODEL.values().items()}
    first, sort = least_ms(lambda: MODEL.solve(Sample(costs)), lambda: np.sort(costs))
    imperfect, two_levels = (
        EXAMPLES["imperfect-repair"]["paper"].model,
        EXAMPLES["limit-by-age"]["two-levels"].model,
    )
    return [
        ("Cost limit, a million values, first solve", "≤ 6 × numpy.sort", multiple(first, sort)),
        timed(
            "The same with new parameters", 0.5, lambda: dataclasses.replace(MODEL, order_cost=2000).solve(sample), 50
        ),
        timed("The leeway of its six parameters", 30, lambda: leeway(result)),
        timed("4,096 draws of ranges on all six", 150, lambda: robustness(result, ranges)),
        timed("A 200-point sweep on it", 20, lambda: sweep(result, "order_cost")),
        timed("A 100 × 100 map on it", 200, lambda: policy_map(result, "order_cost", "lead_time")),
        timed(
            "1,000 groups in a million rows, with their advice",
            3000,
            lambda: [group.evidence for group in Scenario(MODEL, Dataset(sample, groups=groups)).groups()],
            3,
        ),
        timed("1,000 bootstrap samples of 1,000 rows", 300, lambda: confidence(small, resamples=1000)),
        timed("One smooth estimate, n = 100", 10, lambda: estimate(Sample(costs[:100]), "smooth")),
        timed("A smooth estimate of a million values", None, lambda: estimate(Sample(costs), "smooth"), 3),
        timed("1,000 bootstrap samples of a million", None, lambda: confidence(result, resamples=1000), 3),
        timed("Imperfect repair, (t, T)", 10, lambda: imperfect.solve(Weibull(3, 5))),
        timed("Limit by age, two levels", 10, lambda: two_levels.solve(Weibull(2, 5))),
        timed(
            "Limit by age, 10,000 past costs",
            100,
            lambda: LimitByAge(replacement_cost=3000, costs=Sample(costs[:10_000])).solve(Weibull(2.5, 5)),
        ),
        timed(f"Three inspection schedules, up to {max(_inspect(0.142))} inspections", 50, lambda: _inspect(0.142)),
        timed(f"The same, up to {max(_inspect(0.000355)):,}", 2000, lambda: _inspect(0.000355)),
    ]
