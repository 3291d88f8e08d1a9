"""What it truly costs to follow the advice, against following the optimum on the plain TTT plot."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from core.advice import advise
from core.models import TTTModel

from .truths import AGE_LIMITS, COST_LIMITS, OTHERS, SEED, STUDY, TIME_LIMITS, WEARING, Truth

SIZES = (10, 30, 100)
_SAMPLES = 40  # for each law and size
_NOT_WEARING = {name: (STUDY | OTHERS)[name] for name in ("exponential", "Weibull 0.8", "lognormal 1.2")}
_CASES: tuple[tuple[str, Mapping[str, Truth], Sequence[TTTModel[Any]], bool], ...] = (
    ("repair-cost limit", STUDY | OTHERS, COST_LIMITS, False),
    ("repair-time limit", STUDY | OTHERS, TIME_LIMITS, False),
    ("the same, censored", STUDY | OTHERS, TIME_LIMITS, True),
    ("age replacement, with wear-out", WEARING, AGE_LIMITS, False),
    ("the same, censored", WEARING, AGE_LIMITS, True),
    ("age replacement, without wear-out", _NOT_WEARING, AGE_LIMITS, False),
    ("the same, censored", _NOT_WEARING, AGE_LIMITS, True),
)


def regret_rows() -> Iterator[list[str]]:
    """For each case and size: the plot's regret, the advice's, and how far the advice's stated cost is off."""
    for name, truths, models, censored in _CASES:
        cells = []
        for size in SIZES:
            trials = [trial for truth in truths.values() for trial in _trials(truth, models, size, censored)]
            plot, advice, bias = np.nanmean(trials, axis=0)
            cells.append(f"{plot:.1%} → {advice:.1%} ({bias:+.0%})")
        yield [name, *cells]


def _trials(truth: Truth, models: Sequence[TTTModel[Any]], size: int, censored: bool) -> Iterator[tuple[float, ...]]:
    random = np.random.default_rng([SEED + 2, size, int(1e6 * truth.source.table.survival_at(1.0))])
    least = [model.solve(truth.source).cost for model in models]
    for _ in range(_SAMPLES):
        sample = truth.draw(random, size, censored)
        for model, best in zip(models, least, strict=True):
            plot = model.solve(sample)
            plan = advise(plot).plan
            true_cost = plan.cost_under(truth.source)
            yield plot.cost_under(truth.source) / best - 1, true_cost / best - 1, plan.cost / true_cost - 1
