"""Every figure in docs/accuracy.md: false alarms and power, coverage, the bias left in the cost, and regret.

python -m benchmarks.accuracy [advice] [evidence] [coverage] [calibration] [regret]
"""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.analysis.accuracy import study_estimate
from core.analysis.confidence import bootstrap
from core.arrays import Floats
from core.laws import Sample
from core.laws.estimators import estimate
from core.models import TTTModel, TTTResult

from . import sureness
from .advice import regret_rows
from .truths import AGE_LIMITS, COST_LIMITS, OTHERS, SEED, STUDY, TIME_LIMITS, WEARING, Truth

SIZES = (10, 30, 100)
Models = Sequence[TTTModel[Any]]


def _table(title: str, header: Sequence[str], rows: Iterator[Sequence[str]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def _regrets(
    truth: Truth, models: Models, size: int, estimators: Sequence[str], repeats: int, censored: bool = False
) -> Floats:
    """A row for each sample and a column for each estimator, averaged over the models."""
    random = np.random.default_rng([SEED, size, int(1e6 * truth.source.table.survival_at(1.0))])
    least = [model.solve(truth.source).cost for model in models]
    regrets = np.empty((repeats, len(estimators)))
    for row in range(repeats):
        sample = truth.draw(random, size, censored)
        for column, estimator in enumerate(estimators):
            source = study_estimate(sample, estimator)
            regrets[row, column] = np.mean([m.solve(source).cost_under(truth.source) for m in models] / np.array(least))
    return regrets - 1


def _against_plot(regrets: Floats, column: int) -> str:
    """A mean regret, and its ratio to that of the first column with the ratio's standard error."""
    plot, own = regrets[:, 0], regrets[:, column]
    if column == 0:
        return f"{own.mean():.2%}"
    ratio = own.mean() / plot.mean()
    error = (own - ratio * plot).std() / plot.mean() / math.sqrt(len(own))
    return f"{own.mean():.2%} ({ratio:.2f} ± {error:.2f})"


def regret() -> None:
    header = [f"n = {size}" for size in SIZES]
    estimators = ("ttt", "smooth", "spline", "fit")
    by_law: dict[str, list[Floats]] = {}
    for title, laws in (("The study", STUDY), ("Other laws", OTHERS)):
        by_law |= {name: [_regrets(law, TIME_LIMITS, n, estimators, 200) for n in SIZES] for name, law in laws.items()}
        pooled = [np.vstack(parts) for parts in zip(*(by_law[name] for name in laws), strict=True)]
        rows = ([name, *(_against_plot(part, column) for part in pooled)] for column, name in enumerate(estimators))
        _table(title, ["estimator", *header], rows)
    _table("ttt → smooth", ["law", *header], ([name, *map(_change, parts)] for name, parts in by_law.items()))

    def pooled_row(name: str, laws: dict[str, Truth], models: Models, censored: bool = False) -> list[str]:
        parts = ([_regrets(law, models, n, estimators[:2], 80, censored) for law in laws.values()] for n in SIZES)
        return [name, *(_change(np.vstack(part)) for part in parts)]

    cases: tuple[tuple[str, dict[str, Truth], Models, bool], ...] = (
        ("repair-cost limit, all laws", STUDY | OTHERS, COST_LIMITS, False),
        ("age replacement, wearing laws", WEARING, AGE_LIMITS, False),
        ("repair-time limit, censored", STUDY, TIME_LIMITS, True),
        ("age replacement, censored", WEARING, AGE_LIMITS, True),
        *(
            (
                f"repair-time limit, in steps of {step}",
                {k: v.rounded_up(step) for k, v in STUDY.items()},
                TIME_LIMITS,
                False,
            )
            for step in (0.1, 0.5)
        ),
    )
    _table("Other models, ttt → smooth", ["case", *header], (pooled_row(*case) for case in cases))
    large = (
        [f"{n:,}", _change(np.vstack([_regrets(law, TIME_LIMITS, n, estimators[:2], 10) for law in laws]), 4)]
        for laws in [(STUDY | OTHERS).values()]
        for n in (1000, 10_000, 100_000)
    )
    _table("Large samples, all laws", ["n", "ttt → smooth"], large)


def _change(regrets: Floats, decimals: int = 2) -> str:
    plot, smooth = regrets.mean(axis=0)[:2]
    ratio = f" ({smooth / plot:.2f})" if plot > 1e-9 else ""
    return f"{plot:.{decimals}%} → {smooth:.{decimals}%}{ratio}"


@dataclass(frozen=True)
class Calibration:
    """Means over the samples of one setting. A bias is a share of the chosen limit's true cost."""

    name: str
    limit_held: float
    cost_held: float
    plain_bias: float
    corrected_bias: float


def _luck(best: TTTResult, sample: Sample) -> float:
    """How dear this sample makes the true optimum look. Its mean is exactly 0, so taking it off only removes noise."""
    ratio, seen = best.model.ratio(), best.model.curve(sample).at(best.limit)
    return float((ratio.cost.at(seen) - best.cost * ratio.length.at(seen)) / ratio.length.at(best.curve.at(best.limit)))


def _calibrations(laws: dict[str, Truth], models: Models, estimator: str, size: int, repeats: int) -> list[Calibration]:
    found = []
    for number, (name, truth) in enumerate(laws.items()):
        for position, model in enumerate(models):
            best = model.solve(truth.source)
            if best.limit == 0 or best.cost > best.unlimited_cost * (1 - 1e-6):
                continue
            random, rows = np.random.default_rng([SEED, size, number, position]), []
            for _ in range(repeats):
                sample = truth.draw(random, size)
                result = model.solve(estimate(sample, estimator))
                sure, cost = bootstrap(result), result.cost_under(truth.source)
                (low, high), (cheap, dear) = sure.limit_interval, sure.cost_interval
                luck = _luck(best, sample)
                held = low <= best.limit <= high, cheap <= cost <= dear
                rows.append((*held, cost, result.cost - luck, sure.expected_cost - luck))
            limit_held, cost_held, cost, plain, corrected = np.mean(rows, axis=0)
            price = model.values().get("order_cost") or model.values()["failure_cost"]
            found.append(
                Calibration(f"{name}, {price:g}", limit_held, cost_held, plain / cost - 1, corrected / cost - 1)
            )
    return found


def _calibration_row(settings: list[Calibration]) -> list[str]:
    least_held = min(settings, key=lambda setting: setting.limit_held)
    most_biased = max(settings, key=lambda setting: abs(setting.corrected_bias))
    limit_held, cost_held, plain, corrected = np.mean(
        [(one.limit_held, one.cost_held, one.plain_bias, one.corrected_bias) for one in settings], axis=0
    )
    return [
        f"{limit_held:.1%}",
        f"{least_held.limit_held:.0%} ({least_held.name})",
        f"{cost_held:.1%}",
        f"{plain:+.1%} → {corrected:+.1%}",
        f"{most_biased.plain_bias:+.1%} → {most_biased.corrected_bias:+.1%} ({most_biased.name})",
    ]


def calibration() -> None:
    header = ["estimator", "n", "limit held", "worst setting", "cost held", "bias, plain → corrected", "worst setting"]
    for title, laws, models, repeats in (
        ("The study", STUDY, TIME_LIMITS, 300),
        ("Other laws", OTHERS, TIME_LIMITS, 120),
        ("Age replacement, wearing laws", WEARING, AGE_LIMITS, 120),
    ):
        rows = (
            [estimator, str(size), *_calibration_row(_calibrations(laws, models, estimator, size, count))]
            for estimator, count in (("ttt", repeats), ("smooth", repeats // 6))
            for size in SIZES[1:]
        )
        _table(title, header, rows)


def advice() -> None:
    header = ["case", *(f"n = {size}" for size in SIZES)]
    _table("Regret of the TTT plot → of the advice (bias of its stated cost)", header, regret_rows())


def evidence() -> None:
    header = ["case", "true saving", *(f"n = {size}" for size in sureness.EVIDENCE_SIZES)]
    _table("Clear, where nothing pays", header, sureness.clear_rates(sureness.NOTHING_PAYS, 200, SEED + 1))
    _table("Clear, where the policy pays", header, sureness.clear_rates(sureness.SOMETHING_PAYS, 200, SEED + 1))


def coverage() -> None:
    header = ["case", "policy held", "cost held", "bias, plain → corrected", "regret"]
    _table(f"Intervals at n = {sureness.COVERAGE_SIZE}", header, sureness.coverage_rows(sureness.COVERED, 500, SEED))


if __name__ == "__main__":
    for part in (advice, evidence, coverage, calibration, regret):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
