"""Known distributions to draw synthetic samples from, and the models that the accuracy benchmarks solve on them."""

import copy
import math

import numpy as np
from scipy import special

from core.arrays import Floats
from core.laws import Exponential, Gamma, Law, Lognormal, Lomax, Sample, Smoothed, SurvivalTable, Weibull
from core.models import AgeReplacement, CostLimit, TimeLimit

SEED = 2718
AGES = np.concatenate(([0.0], np.geomspace(1e-9, 1e6, 40_000)))


class Truth:
    """Any law as a fine table, scaled to a mean of 1."""

    def __init__(self, survival: Floats) -> None:
        survival = np.append(np.clip(survival[:-1], 0, 1), 0.0)
        end = int(np.argmax(survival < 1e-14))
        table = SurvivalTable.linear(AGES[: end + 1], np.append(survival[:end], 0.0))
        self.source = Smoothed(Sample([1.0]), SurvivalTable.linear(table.ages / table.area[-1], table.survival))

    def rounded_up(self, step: float) -> "Truth":
        table, rounded = self.source.table, copy.copy(self)
        ages = step * np.arange(min(math.ceil(table.ages[-1] / step), 20_000) + 1)
        survival = np.append(table.survival_at(ages[:-1]), 0.0)
        area = np.concatenate(([0.0], step * np.cumsum(survival[:-1])))
        rounded.source = Smoothed(self.source.sample, SurvivalTable(ages, survival, area))
        return rounded

    def draw(self, random: np.random.Generator, size: int, censored: bool = False) -> Sample:
        table, shares = self.source.table, -random.random(size)
        if table.stepwise:
            return Sample(table.ages[np.searchsorted(-table.survival, shares)])
        values = np.interp(shares, -table.survival, table.ages)
        stops = random.exponential(3.0, size) if censored else math.inf
        return Sample(np.minimum(values, stops), values <= stops)


def _mixture(*parts: tuple[float, Law]) -> Truth:
    return Truth(np.sum([share * law.survival(AGES) for share, law in parts], axis=0))


def _single(law: Law) -> Truth:
    return _mixture((1, law))


def _hump(median: float, sigma: float) -> Law:
    return Lognormal(math.log(median), sigma)


STUDY = {
    "Weibull 0.6": _single(Weibull(0.6, 1)),
    "Weibull 0.8": _single(Weibull(0.8, 1)),
    "Weibull 1.5": _single(Weibull(1.5, 1)),
    "lognormal 1.2": _single(Lognormal(0, 1.2)),
    "gamma 0.5": _single(Gamma(0.5, 1)),
    "Lomax 2.5": _single(Lomax(2.5, 1)),
    "two exponentials": _mixture((0.8, Exponential(0.25)), (0.2, Exponential(4))),
    "two lognormals": _mixture((0.75, _hump(0.3, 0.35)), (0.25, _hump(2.9, 0.35))),
}
OTHERS = {
    "Pareto 1.8": Truth(np.maximum(AGES, 1) ** -1.8),
    "Birnbaum–Saunders 1.5": Truth(special.ndtr((1 - AGES) / np.sqrt(np.maximum(AGES, 1e-12)) / 1.5)),
    "lognormal 2": _single(Lognormal(0, 2)),
    "two humps, even": _mixture((0.5, Gamma(8, 1)), (0.5, Weibull(3, 60))),
    "two humps, one rare": _mixture((0.88, Weibull(2, 1)), (0.12, _hump(15, 0.5))),
    "three humps": _mixture((0.5, _hump(1, 0.3)), (0.3, _hump(5, 0.3)), (0.2, _hump(25, 0.3))),
    "bathtub": _mixture((0.3, Weibull(0.7, 0.1)), (0.7, Weibull(4, 1))),
    "exponential": _single(Exponential(1)),
    "Gompertz": Truth(np.exp(-0.2 * np.expm1(np.minimum(AGES, 50)))),
    "triangular": Truth(np.maximum(1 - AGES, 0) ** 2),
    "uniform": Truth(1 - AGES),
    "Weibull 3": _single(Weibull(3, 1)),
}
TIME_LIMITS = [
    TimeLimit(mean_life=10, lead_time=0.2, repair_rate=1, downtime_cost=0.5, order_cost=price) for price in (1, 2, 4)
]
COST_LIMITS = [
    CostLimit(mean_life=30, repair_time=2, abandon_time=0.5, lead_time=1, downtime_cost=0.1, order_cost=price)
    for price in (0.8, 1.5, 3)
]
AGE_LIMITS = [AgeReplacement(preventive_cost=1, failure_cost=price) for price in (3, 6, 12)]
WEARING = {name: (STUDY | OTHERS)[name] for name in ("Weibull 1.5", "Weibull 3", "Gompertz", "uniform", "bathtub")}
