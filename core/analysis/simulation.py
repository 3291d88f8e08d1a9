"""Monte Carlo simulation of a policy: a long history of one unit and its successors.

The long-run cost is the renewal-reward estimate, the total cost of the cycles over their total length. Laying the
cycles end to end gives the spread of the total over a budget period.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats
from ..errors import InputError
from ..laws import Law, Spline
from ..models import Result
from ..models.base import check_result
from ..models.shared.simulation import Events
from ..units import Unit, rounded
from . import Progress

_BATCH = 2000
_MOST_EVENTS = 3_000_000
_WANTED_PERIODS, _FEWEST_PERIODS, _MOST_PERIODS = 1000, 20, 100_000


@dataclass(frozen=True)
class Simulation:
    """A simulated policy: its long-run `cost` with a standard error, and the totals over each budget `period`."""

    cost: float  # in the unit of the result's cost
    standard_error: float
    cycles: Floats  # counts of cycles, and the cost so far after each
    running_cost: Floats
    period: float
    period_totals: Floats
    notes: tuple[str, ...]

    @property
    def budget(self) -> float:
        """The budget that is enough in 19 periods out of 20: the 95th percentile of the period totals."""
        return float(np.quantile(self.period_totals, 0.95))


def simulate(
    result: Result,
    *,
    period: float | None = None,
    cycles: int = 40_000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Simulate a policy event by event, to check its cost and to see how much a budget period may need.

    The simulation follows one unit and its successors, and uses none of the solver's formulas.

    Parameters
    ----------
    result : Result
        What a model's `solve` returned. To simulate the advised policy, pass `advise(result).plan`.
    period : float, optional
        The budget period, in the model's unit of time. By default it is about ten cycles. For inspections it is always
        one whole plan.
    cycles : int, default 40000
        The number of renewal cycles to simulate. More are run if 1,000 budget periods need them, and fewer if the run
        passes 3 million payments.
    seed : int, default 0
        The same seed gives the same run.
    progress : callable, optional
        Is called with the share of the work done, from 0 to 1.

    Returns
    -------
    Simulation
        `cost` is the simulated cost, in the unit of `result.cost`, and `standard_error` its error. `period_totals` has
        one unit's total cost in each budget `period`, and `budget` is the total that is enough 19 times in 20. `notes`
        lists any assumptions of the simulation.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Weibull, simulate
    >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(shape=2.5, scale=1))
    >>> run = simulate(result, period=10)
    >>> round(result.cost, 1), round(run.cost, 1), round(run.budget, -1)
    (3.5, 3.5, 50.0)
    """
    check_result(result)
    if cycles < 2 or (period is not None and not 0 < period < math.inf):
        raise InputError("A simulation needs at least 2 cycles, and a budget period above 0.")
    one_plan = result.model.plan_length
    random = np.random.default_rng(seed)
    batches: list[Events] = []
    done = elapsed = events = 0.0
    while done < 1:
        batches.append(result.play(random, min(_BATCH, cycles)))
        period = period or rounded(10 * batches[0].lengths.mean(), 1)
        elapsed += batches[-1].lengths.sum()
        events += len(batches[-1].cost)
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
    if one_plan:
        period = one_plan
        totals = costs.astype(float)
    else:
        assert period is not None
        totals = _period_totals(batches, lengths, period)
    return Simulation(rate, error, marks.astype(float), running, period, totals, _notes(result, batches))


def _period_totals(batches: list[Events], lengths: Floats, period: float) -> Floats:
    """The total paid in each whole budget period, with the simulated cycles laid end to end."""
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
