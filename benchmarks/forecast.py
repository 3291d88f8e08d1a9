"""The coverage of the forecast's 90% range: how often it holds in backtests on synthetic fleets. Ages are in years."""

import dataclasses
from collections.abc import Callable

import numpy as np

from core import History
from core.arrays import Floats
from core.recurrent import backtest

from .ageing import TRUTHS
from .timing import Row

Maker = Callable[[np.random.Generator, int], History]


def _as_recorded(name: str) -> Maker:
    return lambda random, units: TRUTHS[name].records(random, units)[0]


def _in_bursts(random: np.random.Generator, units: int) -> History:
    """Each fault is on one to four orders, which share its bill."""
    history = TRUTHS["steady wear"].records(random, units)[0]
    assert history.cost is not None
    orders = random.integers(1, 5, history.repairs)
    split = history.take_repairs(np.repeat(np.arange(history.repairs), orders))
    return dataclasses.replace(split, cost=np.repeat(history.cost / orders, orders))


def _with_hard_years(random: np.random.Generator, units: int) -> History:
    """The whole fleet works at between 60% and 100% of its full rate, drawn anew for each year."""
    history = TRUTHS["steady wear"].records(random, units)[0]
    work = random.uniform(0.6, 1, 10)
    return history.take_repairs(random.random(history.repairs) < work[history.time_ago.astype(int)])


FLEETS: dict[str, Maker] = {name: _as_recorded(name) for name in TRUTHS}
FLEETS |= {"one fault on several orders": _in_bursts, "hard years and easy years": _with_hard_years}


def coverage(make: Maker, units: int, fleets: int, seed: int = 0) -> Floats:
    """The shares of the fleets whose last year lay within the range: for repairs, and for spending."""
    random, held = np.random.default_rng([units, seed]), []
    for _ in range(fleets):
        test = backtest(make(random, units), 1.0)
        assert test and test.spend
        held.append((test.repairs.held, test.spend.held))
    shares: Floats = np.mean(held, axis=0)
    return shares


def measure() -> list[Row]:
    rows = []
    for units in (10, 40, 200):
        shares = np.array([coverage(make, units, 100, seed) for seed, make in enumerate(FLEETS.values())])
        for name, held in zip(("repairs", "spending"), shares.T, strict=True):
            found = f"{held.mean():.0%} ({held.min():.0%} to {held.max():.0%} by kind of fleet)"
            rows.append((f"Coverage of the forecast's 90% range, {name}, {units} units", "85% to 95%", found))
    return rows
