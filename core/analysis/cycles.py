"""Each model's story, acted out event by event. No cost formula of the solvers is used here, on purpose.

A player acts out `count` renewal cycles side by side and returns what happened in them.
"""

import math
from collections.abc import Callable
from functools import singledispatch
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..errors import InputError
from ..laws import Law, Source, Spline
from ..models import CostLimit, Result, TimeLimit
from ..models.age_replacement import AgeReplacementResult
from ..models.imperfect_repair import ImperfectRepairResult
from ..models.inspection import InspectionResult
from ..models.limit_by_age import LimitByAgeResult
from ..models.repair_limit import RepairLimitResult

MOST_FAILURES = 1000  # a unit that outlives this many is followed no further


class Events(NamedTuple):
    """Each payment's cycle, its time since that cycle began, and its amount; then each cycle's length."""

    cycle: Integers
    time: Floats
    cost: Floats
    lengths: Floats
    cut_short: bool = False


def _draw(source: Source, random: np.random.Generator, count: int) -> Floats:
    """A value in an unseen tail comes out as infinity: it is past any policy."""
    if isinstance(source, Law):
        return source.draw(random, count)
    table = (source.sample if isinstance(source, Spline) else source).table
    chance = random.random(count)
    if table.stepwise:
        return np.append(table.ages, math.inf)[np.searchsorted(-table.survival, -chance)]
    return np.interp(-chance, -table.survival, table.ages, right=math.inf)


def _one_payment_each(lengths: Floats, costs: Floats) -> Events:
    return Events(np.arange(len(lengths)), lengths, costs, lengths)


@singledispatch
def play(result: Result, random: np.random.Generator, count: int) -> Events:
    raise InputError(f"There is no simulation of {result.model.title}.")


@play.register
def _repair_limit(result: RepairLimitResult, random: np.random.Generator, count: int) -> Events:
    model = result.model
    working = random.exponential(model.mean_life, count)
    job = _draw(result.source, random, count)
    done = job <= result.limit
    used = np.where(done, job, 0.0 if model.quoted else result.limit)
    if isinstance(model, CostLimit):
        in_shop, bill = np.where(done, model.repair_time, model.abandon_time), used
    else:
        assert isinstance(model, TimeLimit)
        in_shop, bill = used, model.repair_rate * used
    down = in_shop + np.where(done, 0, model.lead_time)
    return _one_payment_each(working + down, bill + model.downtime_cost * down + np.where(done, 0, model.order_cost))


@play.register
def _age_replacement(result: AgeReplacementResult, random: np.random.Generator, count: int) -> Events:
    prices, life = result.model.values(), _draw(result.source, random, count)
    costs = np.where(life < result.limit, prices["failure_cost"], prices["preventive_cost"])
    return _one_payment_each(np.minimum(life, result.limit), costs)


@play.register
def _inspection(result: InspectionResult, random: np.random.Generator, count: int) -> Events:
    model, times, life = result.model, np.array(result.times), _draw(result.source, random, count)
    last_visit = np.minimum(np.searchsorted(times, life), len(times) - 1)
    unnoticed = np.maximum(times[last_visit] - life, 0)
    costs = model.inspection_cost * (last_visit + 1) + model.downtime_cost * unnoticed + model.replacement_cost
    return _one_payment_each(times[last_visit], costs)


def _follow_units(
    law: Law, random: np.random.Generator, count: int, react: Callable[[Floats], tuple[Floats, Floats, Flags]]
) -> Events:
    """Units that keep their age through repairs. `react` takes the ages of their next failures, and returns the
    ages at which something is done, what that costs, and whether it starts a new cycle."""
    units, wear, lengths = np.arange(count), np.zeros(count), np.zeros(count)
    history: list[tuple[Integers, Floats, Floats]] = []
    while len(units) and len(history) < MOST_FAILURES:
        wear = wear + random.exponential(size=len(units))
        ages, costs, renewed = react(law.age_at(wear))
        history.append((units, ages, costs))
        lengths[units] = ages
        units, wear = units[~renewed], wear[~renewed]
    cycle, time, cost = (np.concatenate(column) for column in zip(*history, strict=True))
    return Events(cycle, time, cost, lengths, cut_short=bool(len(units)))


@play.register
def _imperfect_repair(result: ImperfectRepairResult, random: np.random.Generator, count: int) -> Events:
    model = result.model

    def react(ages: Floats) -> tuple[Floats, Floats, Flags]:
        retired, thorough = ages >= result.replacement_age, ages >= result.switch_age
        renewed = random.random(len(ages)) < np.where(thorough, model.thorough_renewal, model.cheap_renewal)
        costs = np.where(retired, model.preventive_cost, np.where(thorough, model.thorough_cost, model.cheap_cost))
        return np.minimum(ages, result.replacement_age), costs, retired | renewed

    return _follow_units(result.problem.life.law, random, count, react)


@play.register
def _limit_by_age(result: LimitByAgeResult, random: np.random.Generator, count: int) -> Events:
    model = result.model

    def react(ages: Floats) -> tuple[Floats, Floats, Flags]:
        if model.costs is None:
            prices, shares = np.array(model.levels).T
            level = random.choice(len(prices), len(ages), p=shares / shares.sum())
            quotes, scrapped = prices[level], ages > np.array(result.thresholds)[level]
        else:
            quotes = _draw(model.costs, random, len(ages))
            scrapped = quotes > result.limit_at(ages)
        return ages, np.where(scrapped, model.replacement_cost, quotes), scrapped

    return _follow_units(result.life.law, random, count, react)
