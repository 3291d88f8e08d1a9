"""A long simulated history of one unit and its successors: the running cost, and the spread over a budget period."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats
from ..errors import InputError
from ..laws import Law, Spline
from ..models import Result
from ..models.shared.simulation import Events
from ..units import Unit, rounded
from . import Progress

_BATCH = 2000
_MOST_EVENTS = 3_000_000
_WANTED_PERIODS, _FEWEST_PERIODS, _MOST_PERIODS = 1000, 20, 100_000


@dataclass(frozen=True)
class Simulation:
    cost: float  # in the unit of the result's cost
    standard_error: float
    cycles: Floats  # counts of cycles, and the cost so far after each
    running_cost: Floats
    period: float
    period_totals: Floats
    notes: tuple[str, ...]

    @property
    def budget(self) -> float:
        """What covers 19 periods in 20."""
        return float(np.quantile(self.period_totals, 0.95))


def simulate(
    result: Result,
    *,
    period: float | None = None,
    cycles: int = 40_000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """What the policy of `result` costs when acted out for at least `cycles` renewals, and how much a budget needs.

    `period` is the budget period, in the model's unit of time: by default about ten cycles, and for inspections always
    one plan. The same `seed` gives the same run. `progress` is told the share done.

    >>> from .. import AgeReplacement, Weibull
    >>> round(simulate(AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(2.5, 1))).cost, 1)
    3.5
    """
    if cycles < 2 or (period is not None and not 0 < period < math.inf):
        raise InputError("A simulation needs at least 2 cycles, and a budget period above 0.")
    one_plan = result.model.plan_length
    random, batches = np.random.default_rng(seed), list[Events]()
    done = elapsed = events = 0.0
    while done < 1:
        batches.append(result.play(random, min(_BATCH, cycles)))
        period = period or rounded(10 * batches[0].lengths.mean(), 1)
        elapsed, events = elapsed + batches[-1].lengths.sum(), events + len(batches[-1].cost)
        periods = math.inf if one_plan else elapsed / period
        enough = min(len(batches) * min(_BATCH, cycles) / cycles, periods / _WANTED_PERIODS)
        done = max(enough, events / _MOST_EVENTS)
        if progress:
            progress(min(done, 1.0))
    lengths = np.concatenate([batch.lengths for batch in batches])
    decay = result.model.discounting
    costs = np.concatenate(
        [np.bincount(batch.cycle, batch.cost * np.exp(-decay * batch.time), len(batch.lengths)) for batch in batches]
    )
    is_rate = result.model.cost_unit is Unit.MONEY_PER_TIME
    divisors = lengths * special.exprel(-decay * lengths) if is_rate else np.ones(len(costs))
    rate = float(costs.sum() / divisors.sum())
    error = float(np.std(costs - rate * divisors) / divisors.mean() / math.sqrt(len(costs)))
    marks = np.unique(np.geomspace(1, len(costs), 400).round().astype(int))
    with np.errstate(divide="ignore", invalid="ignore"):
        running = np.cumsum(costs)[marks - 1] / np.cumsum(divisors)[marks - 1]
    period = one_plan or period or 0.0
    totals = costs.astype(float) if one_plan else _period_totals(batches, lengths, period)
    return Simulation(rate, error, marks.astype(float), running, period, totals, _notes(result, batches))


def _period_totals(batches: list[Events], lengths: Floats, period: float) -> Floats:
    """The cycles laid end to end, and the payments summed over each whole period."""
    starts = (np.cumsum(lengths) - lengths).reshape(len(batches), -1)
    times = np.concatenate([start[batch.cycle] + batch.time for start, batch in zip(starts, batches, strict=True)])
    count = int(min(lengths.sum() / period, _MOST_PERIODS))
    if count < _FEWEST_PERIODS:
        raise InputError("That budget period holds too many failures to simulate. Choose a shorter one.")
    slots = np.minimum(times / period, count).astype(int)
    return np.bincount(slots, np.concatenate([batch.cost for batch in batches]), count + 1)[:count].astype(float)


def _notes(result: Result, batches: list[Events]) -> tuple[str, ...]:
    notes = list(dict.fromkeys(note for batch in batches for note in batch.notes))
    if result.model.discounting:
        notes.append("The running cost is discounted. The totals over a budget period are not.")
    if isinstance(result.source, Spline):
        notes.append("Jobs are drawn from the data, so the cost settles on theirs and not exactly on the spline's.")
    if isinstance(result.source, Law) and result.source.mean == math.inf and math.inf in result.policy.values():
        notes.append("The distribution's mean is infinite, so the running cost never settles.")
    return tuple(notes)
