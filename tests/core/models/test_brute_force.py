"""Every model on every law, with parameters at their bounds, against sums over a fine grid of ages.

The laws come from SciPy and the costs from each model's story, so no formula is shared with a solver. Two things must
hold: the policy found costs what the solver says, and no policy on the grid is cheaper.
"""

import math

import numpy as np
import pytest
from scipy import special, stats

from core.laws import Exponential, Gamma, Hyperexponential, InverseGaussian, Lognormal, Lomax, Weibull
from core.models import AgeReplacement, CostLimit, ImperfectRepair, Inspection, LimitByAge, TimeLimit

SEEDS = range(3)
CLOSE = 1e-3


def laws(random):
    """Each family, of a size near 1, with its log survival."""
    shape, spread = random.choice([0.5, 1.0, 1.1, 3.0]), random.uniform(0.3, 1.5)
    weight = random.choice([0, 0.5, 0.9, 1])
    return [
        (Exponential(1), stats.expon.logsf),
        (Weibull(shape, 1), stats.weibull_min(shape).logsf),
        (Gamma(shape, 1), stats.gamma(shape).logsf),
        (Lognormal(0, spread), stats.lognorm(spread).logsf),
        (InverseGaussian(spread, 1), stats.invgauss(spread).logsf),
        (Lomax(2 + spread, 2), stats.lomax(2 + spread, scale=2).logsf),
        (Hyperexponential(weight, 0.3, 4), lambda x: np.log(weight * np.exp(-x / 0.3) + (1 - weight) * np.exp(-x / 4))),
    ]


def wearing_laws(random):
    """With Λ, which must hold far past where S underflows."""
    shape, stages = random.choice([1.0, 1.2, 2.0, 5.0]), np.arange(random.choice([2, 5, 12]))[:, None]

    def erlang(x):
        return np.maximum(x - special.logsumexp(special.xlogy(stages, x) - special.gammaln(stages + 1), axis=0), 0)

    return [(Exponential(1), lambda x: x), (Weibull(shape, 1), lambda x: x**shape), (Gamma(len(stages), 1), erlang)]


def at_bounds(family, random, **fixed):
    """A quarter of the parameters at their lowest, or as near as is allowed, and a quarter high."""
    values = {}
    for item in family.parameters():
        if item.required:
            low, high = 0.0 if item.low_allowed else 1e-3, min(item.high, 30.0)
            values[item.name] = random.choice([low, high, *random.uniform(0.05, min(high, 4), 2)])
    return family(**values | fixed)


def grid(*own):
    ages = np.append(0, np.geomspace(1e-9, 1e9, 6000))
    return np.union1d(ages, [age for age in own if age < ages[-1]])


def row_of(ages, age):
    return min(np.searchsorted(ages, age), len(ages) - 1)


def stopped_at_each(ages, log_survival):
    """The share that ends before each age, and the average used by those alone."""
    with np.errstate(all="ignore"):
        ended = 1 - np.exp(np.nan_to_num(log_survival(ages), nan=-np.inf))
    ended = np.maximum.accumulate(ended)
    return ended, np.append(0, np.cumsum(np.diff(ended) * (ages[1:] + ages[:-1]) / 2))


def cost_limit(model, ages, done, spent):
    down = done * model.repair_time + (1 - done) * (model.abandon_time + model.lead_time)
    bill = spent + (1 - done) * (model.order_cost + (0 if model.quoted else ages)) + down * model.downtime_cost
    return bill if model.per_cycle else bill / (model.mean_life + down)


def time_limit(model, ages, done, spent):
    shop = spent + (1 - done) * (0 if model.quoted else ages)
    down = shop + (1 - done) * model.lead_time
    bill = shop * model.repair_rate + down * model.downtime_cost + (1 - done) * model.order_cost
    return bill / (model.mean_life + down)


def age_replacement(model, ages, failed, lived):
    with np.errstate(divide="ignore"):
        return (failed * model.failure_cost + (1 - failed) * model.preventive_cost) / (lived + (1 - failed) * ages)


def agree(result, own, least):
    story = result.model, result.source, result.policy
    assert result.cost == pytest.approx(own, rel=CLOSE, abs=1e-5), story
    assert result.cost <= least * (1 + CLOSE) + 1e-5, story


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("family", "story"), [(CostLimit, cost_limit), (TimeLimit, time_limit), (AgeReplacement, age_replacement)]
)
def test_one_limit(family, story, seed):
    random = np.random.default_rng(seed)
    for law, log_survival in laws(random):
        switches = {item.name: bool(random.integers(2)) for item in family.options() if item.default is False}
        result = at_bounds(family, random, **switches).solve(law)
        ages = grid(result.limit)
        costs = story(result.model, ages, *stopped_at_each(ages, log_survival))
        agree(result, costs[row_of(ages, result.limit)], costs.min())


@pytest.mark.parametrize("seed", SEEDS)
def test_inspection(seed):
    random = np.random.default_rng(seed)
    for law, log_survival in laws(random):
        model = at_bounds(Inspection, random, inspection_cost=random.choice([0.05, 1, 30]))
        result = model.solve(law)
        stops = np.union1d(np.linspace(0, model.horizon, 80), result.times)
        ages = grid(*stops)
        failed, lived = (sums[np.searchsorted(ages, stops)] for sums in stopped_at_each(ages, log_survival))
        # From the stop in a row to the next in a column: one more inspection, and the wait of those that fail between.
        waited = stops * (failed - failed[:, None]) - (lived - lived[:, None])
        legs = (1 - failed[:, None]) * model.inspection_cost + waited * model.downtime_cost
        cheapest = np.zeros(len(stops))
        for stop in range(1, len(stops)):
            cheapest[stop] = (cheapest[:stop] + legs[:stop, stop]).min()
        own = np.searchsorted(stops, [0, *result.times])
        agree(result, legs[own[:-1], own[1:]].sum() + model.replacement_cost, cheapest[-1] + model.replacement_cost)


def lives(ages, levels, bill, ending):
    """At each age: the share of units left, and what was paid and lived so far, given each cell's bill for a failure
    and its chance that the failure ends the unit's life."""
    failures = np.maximum(np.diff(levels), 0)
    left = np.append(1, np.exp(-np.cumsum(ending * failures)))
    present = left[:-1] * special.exprel(-ending * failures)
    return left[1:], np.cumsum(present * failures * bill), np.cumsum(present * np.diff(ages))


def check_imperfect_repair(model, law, level):
    result = model.solve(law)
    ages = grid(*result.ages)
    levels = level(ages)

    def by_replacement_age(switch):
        cheap = ages[:-1] < switch
        bill = np.where(cheap, model.cheap_cost, model.thorough_cost)
        left, paid, lived = lives(ages, levels, bill, np.where(cheap, model.cheap_renewal, model.thorough_renewal))
        return (paid + left * model.preventive_cost) / lived

    least = min(by_replacement_age(switch).min() for switch in (0, *np.geomspace(0.02, 2000, 40), math.inf))
    # A policy that goes on past the grid cannot be costed on it.
    beyond = model.cheap_renewal == 0 and ages[-1] < min(result.ages) < math.inf
    own = by_replacement_age(result.switch_age)[row_of(ages, result.replacement_age) - 1]
    agree(result, result.cost if beyond else own, least)


@pytest.mark.parametrize("seed", range(4 * len(SEEDS)))
def test_imperfect_repair(seed):
    random = np.random.default_rng(seed)
    for law, level in wearing_laws(random):
        check_imperfect_repair(at_bounds(ImperfectRepair, random), law, level)


@pytest.mark.parametrize("renewal", [0, 1e-100, 1e-13, 1e-6])
@pytest.mark.parametrize(("thorough", "preventive"), [(5, 6), (50, 6), (5, 50)])
def test_a_cheap_repair_that_hardly_renews_under_a_hazard_that_levels_off(renewal, thorough, preventive):
    costs = {"cheap_cost": 1, "thorough_cost": thorough, "preventive_cost": preventive}
    model = ImperfectRepair(**costs, cheap_renewal=renewal, thorough_renewal=1)
    check_imperfect_repair(model, *wearing_laws(np.random.default_rng(0))[-1])


@pytest.mark.parametrize("seed", SEEDS)
def test_limit_by_age(seed):
    random = np.random.default_rng(seed)
    for law, level in wearing_laws(random):
        price, share = random.choice([1e-3, 1, 4, 30]), random.choice([1e-3, 0.3, 0.7, 0.999])
        small, large = np.sort(price * random.choice([0, 0.02, 0.1, 0.3, 0.7, 1, 2], 2, replace=False))
        result = LimitByAge(replacement_cost=price, levels=[(small, share), (large, 1 - share)]).solve(law)
        ages = grid(*result.thresholds)
        levels = level(ages)

        def cost(ends, ages=ages, levels=levels, model=result.model):
            repaired = [chance * (ages[:-1] < end) for (_, chance), end in zip(model.levels, ends, strict=True)]
            bill = sum(chances * size for chances, (size, _) in zip(repaired, model.levels, strict=True))
            _, paid, lived = lives(ages, levels, bill, np.maximum(1 - sum(repaired), 0))
            return (paid[-1] + model.replacement_cost) / lived[-1]

        ends = (0, *np.geomspace(0.1, 1000, 13), math.inf)
        least = min(cost((late, early)) for late in ends for early in ends if early <= late)
        agree(result, cost(result.thresholds), least)
