"""The expected cost of an inspection schedule, on a law or on lifetime data."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...caching import cached_property
from ...errors import InputError
from ...laws import Law, SurvivalTable

MOST_INSPECTIONS = 10_000
# Past this Λ so few units are left that nothing done for them changes a cost's last digit.
SPENT_LEVEL = 45.0


class CostSplit(NamedTuple):
    inspections: float
    downtime: float
    replacement: float


@dataclass(frozen=True)
class InspectionProblem:
    life: Law | SurvivalTable
    horizon: float
    inspection_cost: float
    downtime_cost: float
    replacement_cost: float

    def survival(self, ages: Floats) -> Floats:
        return self.life.survival(ages) if isinstance(self.life, Law) else self.life.survival_at(ages)

    @cached_property
    def uptime(self) -> float:
        return float(self.life.limited_mean(self.horizon))

    @cached_property
    def reach(self) -> float:
        """The horizon, or the earlier age by which every unit has failed."""
        last = self.life.age_at(SPENT_LEVEL) if isinstance(self.life, Law) else self.life.ages[-1]
        return min(self.horizon, float(last))

    def split(self, times: Floats) -> CostSplit:
        alive = np.concatenate(([1.0], self.survival(times[:-1])))
        unnoticed = max(float((np.diff(times, prepend=0.0) * alive).sum()) - self.uptime, 0.0)
        return CostSplit(
            self.inspection_cost * float(alive.sum()), self.downtime_cost * unnoticed, self.replacement_cost
        )

    def cost(self, times: Floats) -> float:
        return sum(self.split(times))

    def every(self, interval: float) -> Floats:
        """A fixed interval, and a last inspection at the horizon."""
        count = max(1.0, self.horizon / interval - 1e-9)
        check_count(count, "That interval")
        return np.append(interval * np.arange(1, math.ceil(count)), self.horizon)


def check_count(count: float, subject: str) -> None:
    if not count <= MOST_INSPECTIONS:
        raise InputError(
            f"{subject} needs more than {MOST_INSPECTIONS:,} inspections. Shorten the horizon, or check that the "
            "inspection cost and the downtime cost are in the right units."
        )
