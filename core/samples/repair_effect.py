"""Synthetic histories in which the effect of each kind of job is known, for the examples and the benchmarks."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from ..data.dataset import Dataset
from ..data.history import History
from ..laws import Weibull

PUMPS_CREDIT = "Synthetic records of 60 pumps. In truth a repair renews one 3 times in 10, and a rebuild 8 times in 10."


def simulated_history(
    family: str,
    law: Weibull,
    effects: Mapping[str, float],
    ends: list[float],
    random: np.random.Generator,
    costs: Mapping[str, float] | None = None,
) -> History:
    """Units watched from new, whose every failure gets a job of a kind that is drawn at random.

    Parameters
    ----------
    family : {"kijima-1", "kijima-2", "brown-proschan"}
    law : Weibull
        The time to failure of a new unit.
    effects : dict
        For each kind of job, its effect from 0 to 1.
    ends : list of float
        For each unit, the age up to which it is watched.
    random : numpy.random.Generator
    costs : dict, optional
        For each kind of job, its mean bill. Bills are gamma distributed, with a standard deviation of a third of that.
    """
    kinds = tuple(effects)
    jobs: list[tuple[int, float, int]] = []
    for unit, end in enumerate(ends):
        age = virtual_age = 0.0
        while True:
            level = (virtual_age / law.scale) ** law.shape + random.exponential()
            gap = law.scale * level ** (1 / law.shape) - virtual_age
            age += gap
            if age > end:
                break
            kind = int(random.integers(len(kinds)))
            jobs.append((unit, age, kind))
            effect = effects[kinds[kind]]
            if family == "kijima-1":
                virtual_age += (1 - effect) * gap
            elif family == "kijima-2":
                virtual_age = (1 - effect) * (virtual_age + gap)
            else:
                virtual_age = 0.0 if random.random() < effect else virtual_age + gap
    units, ages, codes = (np.array(column) for column in zip(*jobs, strict=True))
    bills = None
    if costs:
        bills = np.round(random.gamma(9, np.array([costs[kind] for kind in kinds])[codes] / 9), 2)
    names = tuple(str(number + 1) for number in range(len(ends)))
    start, end_ages = np.zeros(len(ends)), np.array(ends)
    return History(names=names, start=start, end=end_ages, unit=units, age=ages, cost=bills, kinds=kinds, kind=codes)


@cache
def synthetic_pumps() -> Dataset:
    """A synthetic repair history of 60 pumps watched from new, with ages in hours and costs in dollars.

    A repair renews a pump with the chance 0.3, and a rebuild with the chance 0.8.
    """
    random = np.random.default_rng(3)
    ends = random.uniform(20_000, 60_000, 60).round().tolist()
    effects, costs = {"repair": 0.3, "rebuild": 0.8}, {"repair": 2000.0, "rebuild": 3400.0}
    history = simulated_history("brown-proschan", Weibull(3, 7000), effects, ends, random, costs)
    return Dataset(history.sample("ages"), "synthetic pumps", "Cost")
