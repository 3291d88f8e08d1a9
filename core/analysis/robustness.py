"""How the advice fares when several figures are known only roughly: a probabilistic sensitivity analysis.

Each figure is drawn independently. Half of its chance is log-uniform from its low to its stated value, and half from
there to its high (uniform where an end is 0 or less). The draws are a seeded Sobol sequence.

What a figure is worth knowing is the expected value of partial perfect information (EVPPI). With L(policy, draw) the
loss of every candidate policy,

    EVPPI = min over policies of mean L − mean over equal bins of the figure of (min over policies of mean L there).

Strong and Oakley, "An efficient method for computing single-parameter partial expected value of perfect information",
Medical Decision Making 33 (2013), 755–766.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..models import Result
from . import Progress
from .knobs import Knob, doubtable_knobs, is_instant, knob_named
from .loss import TOLERANCE, costs_at, excess, optima_at

Ranges = Mapping[str, tuple[float, float]]

_DRAWS, _BINS, _CANDIDATES = 4096, 32, 64
_SLOW_CANDIDATES = 6
_DRAWS_IN_A_SLOW_BIN = 16


@dataclass(frozen=True, eq=False)
class Robustness:
    """How the advice fares over random draws from the ranges of the figures that are in doubt.

    Losses are shares of the least cost. `best_settings` has the policy's chief setting at each draw's optimum.
    """

    holds: float  # the share of draws in which the loss is within 2%
    mean_loss: float
    loss_95: float
    worth_knowing: dict[str, float]  # the figure that is worth most comes first
    best_settings: Floats
    labels: dict[str, str]

    def fields(self) -> dict[str, Any]:
        """The summary figures as a dictionary, under their keys in the JSON output."""
        return {name: getattr(self, name) for name in ("holds", "mean_loss", "loss_95", "worth_knowing")}


def parse_ranges(texts: Iterable[str]) -> dict[str, tuple[float, float]]:
    """Parse the NAME=LOW:HIGH texts of a flag or a link into {name: (low, high)}. A name may have hyphens."""
    ranges = {}
    for text in texts:
        name, _, ends = text.partition("=")
        try:
            low, high = map(float, ends.split(":"))
        except ValueError:
            raise InputError(f"Write a range as NAME=LOW:HIGH, such as lead_time=2:30, not {text[:40]!r}.") from None
        if not math.isfinite(low + high):
            raise InputError(f"A range must have two finite ends, unlike {text[:40]!r}.")
        ranges[name.strip().replace("-", "_")] = low, high
    return ranges


def checked_range(knob: Knob, ends: Any) -> tuple[float, float]:
    """Return a range's low and high as numbers. Raises InputError unless they enclose the stated value."""
    try:
        low, high = ends
    except (TypeError, ValueError):
        raise InputError(f"The range of the {knob.label} must be two numbers, a low and a high.") from None
    low, high = knob.parameter.check(low), knob.parameter.check(high)
    if low > high:
        raise InputError(f"The range of the {knob.label} has its low, {low:g}, above its high, {high:g}.")
    if not low <= knob.value <= high:
        raise InputError(
            f"The range of the {knob.label}, {low:g} to {high:g}, leaves out the stated value, {knob.value:g}. "
            "Widen the range, or change the value."
        )
    return low, high


def half_to_double(knob: Knob) -> tuple[float, float]:
    """The default range of a roughly known figure: half to double its value, within the figure's own bounds."""
    if knob.is_logarithm:
        return knob.value - math.log(2), knob.value + math.log(2)
    double = 2 * knob.value if knob.value else knob.usual
    low, high = sorted((knob.value / 2, double))
    return max(low, knob.parameter.low), min(high, knob.parameter.high)


def grade(plan: Result, ranges: Ranges, progress: Progress | None = None) -> Robustness:
    """The `Robustness` of `plan`'s policy: its extra cost over the best, across random draws from the `ranges`.

    `ranges` maps a parameter's name to (low, high). A slow model gets fewer draws. Raises InputError for a bad range,
    or if most draws have no answer.
    """
    if not isinstance(ranges, Mapping) or not ranges:
        raise InputError("Give at least one range, as a parameter's name with its low and its high.")
    figures = doubtable_knobs(plan)
    checked = {name: checked_range(knob_named(figures, str(name)), ends) for name, ends in ranges.items()}
    at_once = is_instant(plan, *checked)
    count = _DRAWS if at_once else plan.model.range_draws
    # In the order of the declarations, so that the order in which the ranges were given changes nothing.
    draws = _draws({name: (figures[name].value, *checked[name]) for name in figures if name in checked}, count)
    settings, least, costs = _tried_at_once(plan, draws) if at_once else _tried_one_by_one(plan, draws, progress)
    solved = ~np.isnan(least) & ~np.isnan(costs[0])
    if solved.mean() < 0.5:
        raise InputError("The model has no answer over most of these ranges. Narrow them.")
    table = np.nan_to_num(excess(costs[:, solved], least[solved]), nan=math.inf, posinf=math.inf)
    bins = _BINS if at_once else count // _DRAWS_IN_A_SLOW_BIN
    worth = {name: _worth_knowing(table, values[solved], bins) for name, values in draws.items()}
    return Robustness(
        holds=float(np.mean(table[0] <= TOLERANCE)),
        mean_loss=float(table[0].mean()),
        loss_95=float(np.quantile(table[0], 0.95, method="higher")),
        worth_knowing=dict(sorted(worth.items(), key=lambda item: -item[1])),
        best_settings=settings[solved],
        labels={name: figures[name].label for name in draws},
    )


def _draws(figures: Mapping[str, tuple[float, float, float]], count: int) -> dict[str, Floats]:
    """Draw `count` values of each figure from a Sobol sequence, given its (stated value, low, high)."""
    from scipy.stats import qmc  # slow to import, and only ranges need it

    chances = qmc.Sobol(len(figures), rng=0).random(count).T
    draws = {}
    for (name, (value, low, high)), chance in zip(figures.items(), chances, strict=True):
        way = abs(2 * chance - 1)
        draws[name] = np.where(chance < 0.5, _between(value, low, way), _between(value, high, way))
    return draws


def _between(start: float, end: float, way: Floats) -> Floats:
    """The values a share `way` from `start` to `end`: on a log scale, or a linear one if either is 0 or less."""
    if min(start, end) <= 0:
        return start + (end - start) * way
    return np.asarray(start * (end / start) ** way)


def _tried_at_once(plan: Result, draws: Mapping[str, Floats]) -> tuple[Floats, Floats, Floats]:
    """Solve the model at every draw in one array operation, and price the candidate policies at each.

    Returns each draw's best setting, each draw's least cost, and a row of costs for each candidate, the advised policy
    first.
    """
    optima = plan.model.solve_many(plan.source, draws)
    (settings,) = optima.policy.values()
    candidates = np.unique(np.sort(settings)[_evenly(len(settings), _CANDIDATES)])
    others = (plan.model.cost_many(plan.source, draws, candidate).cost for candidate in candidates)
    return settings, optima.cost, np.array([costs_at(plan, draws), *others])


def _tried_one_by_one(
    plan: Result, draws: Mapping[str, Floats], progress: Progress | None
) -> tuple[Floats, Floats, Floats]:
    """Solve a slow model at each draw in turn, and price the candidate policies. Returns what `_tried_at_once` does.

    The candidates are the optima of a few draws, spread over the chief setting.
    """
    report = progress or (lambda share: None)
    optima = optima_at(plan, draws, lambda share: report(share / 2))
    chief = plan.model.policy_settings[0].name
    settings = np.array([found.policy[chief] if found else math.nan for found in optima], dtype=float)
    least = np.array([found.cost if found else math.nan for found in optima])
    ordered = sorted(filter(None, optima), key=lambda found: list(found.policy.values()))
    candidates = [plan, *(ordered[place] for place in _evenly(len(ordered), _SLOW_CANDIDATES) if ordered)]
    costs: list[Floats] = []
    for candidate in candidates:
        report((1 + len(costs) / len(candidates)) / 2)
        costs.append(costs_at(candidate, draws))
    return settings, least, np.array(costs)


def _evenly(length: int, count: int) -> list[int]:
    """`count` evenly spread indices into a list of this `length`: the middle of each equal part."""
    return [int((part + 0.5) * length / count) for part in range(count)]


def _worth_knowing(table: Floats, values: Floats, bins: int) -> float:
    """The expected value of partial perfect information (EVPPI) of the figure whose draws are `values`.

    `table` holds the loss of each candidate policy, in rows, at each draw, in columns.
    """
    parts = np.array_split(np.argsort(values), bins)
    if_known = np.mean([table[:, part].mean(axis=1).min() for part in parts])
    unknown = table.mean(axis=1).min()
    return max(float(unknown - if_known), 0.0) if unknown < math.inf else math.inf
