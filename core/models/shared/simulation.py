"""Building blocks for the Monte Carlo simulation of a policy, which each result runs in its `play` method.

A simulation checks the solvers, so it must use none of their cost formulas.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...laws import Law, Source, Spline

MOST_FAILURES = 1000  # a unit that outlives this many is followed no further


class Events(NamedTuple):
    """The payments of a batch of simulated renewal cycles.

    `cycle`, `time` and `cost` have one entry for each payment: the number of its cycle, the time since that cycle
    began, and the amount. `lengths` has the length of each cycle.
    """

    cycle: Integers
    time: Floats
    cost: Floats
    lengths: Floats
    notes: tuple[str, ...] = ()


def draw(source: Source, random: np.random.Generator, count: int) -> Floats:
    """Draw `count` random values from `source`. One beyond the end of right-censored data comes out as infinity."""
    if isinstance(source, Law):
        return source.draw(random, count)
    table = (source.sample if isinstance(source, Spline) else source).table
    chance = random.random(count)
    if table.stepwise:
        return np.append(table.ages, math.inf)[np.searchsorted(-table.survival, -chance)]
    return np.interp(-chance, -table.survival, table.ages, right=math.inf)


def payments(lengths: Floats, *timed: tuple[Floats, Floats], notes: tuple[str, ...] = ()) -> Events:
    """Build the Events of cycles of these `lengths`. Each (times, amounts) pair holds one payment for every cycle."""
    times, costs = (np.concatenate(column) for column in zip(*timed, strict=True))
    return Events(np.tile(np.arange(len(lengths)), len(timed)), times, costs, lengths, notes)


def follow_units(
    law: Law, random: np.random.Generator, count: int, react: Callable[[Floats], tuple[Floats, Floats, Flags]]
) -> Events:
    """Simulate `count` units under minimal repair, each from new until it is replaced.

    Failures follow a non-homogeneous Poisson process (NHPP) with the hazard of `law`. `react` is the policy: it takes
    the ages of the units' next failures, and returns the ages at which something is done, what that costs, and whether
    it renews the unit.
    """
    units = np.arange(count)
    wear = np.zeros(count)  # the cumulative hazard at each unit's latest failure
    lengths = np.zeros(count)
    history: list[tuple[Integers, Floats, Floats]] = []
    while len(units) and len(history) < MOST_FAILURES:
        wear = wear + random.exponential(size=len(units))
        ages, costs, renewed = react(law.age_at(wear))
        history.append((units, ages, costs))
        lengths[units] = ages
        units, wear = units[~renewed], wear[~renewed]
    cycle, time, cost = (np.concatenate(column) for column in zip(*history, strict=True))
    note = f"Some units outlived {MOST_FAILURES:,} failures and were followed no further, so the cost may be low."
    return Events(cycle, time, cost, lengths, (note,) if len(units) else ())
