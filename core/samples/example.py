"""What an example is, and the data that several share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from ..data.dataset import Dataset
from ..intake import Selection, extract, open_table
from ..laws import Law, Lognormal, Sample
from ..models import CostLimit, Model
from ..scenario.scenario import Scenario
from ..units import Units


@dataclass(frozen=True)
class Example:
    title: str
    credit: str
    origin: Callable[[], Dataset | Law]
    model: Model[Any]
    units: Units
    asked: Mapping[str, Any] = field(default_factory=dict)
    estimator: str | None = None  # if not the recommended one

    def scenario(self) -> Scenario:
        origin = self.origin()
        model = self.model.on(origin.history) if isinstance(origin, Dataset) else self.model
        return Scenario(model, origin, self.estimator, self.units, asked=self.asked)


@cache
def from_file(name: str, column: str, **roles: Any) -> Dataset:
    reading = extract(open_table(Path(__file__).with_name(name)), Selection(column=column, **roles))
    return reading.dataset(name)


@cache
def synthetic(law: Law, count: int, seed: int, column: str, decimals: int) -> Dataset:
    return Dataset(Sample(law.draw(np.random.default_rng(seed), count).round(decimals)), "synthetic data", column)


strikes = partial(from_file, "bird_strikes.csv", "repair_cost")
bearings = partial(from_file, "bearings.csv", "million_revolutions")
transformers = partial(from_file, "transformers.csv", "age", event_column="failed", entry_column="entry_age")
repair_hours = partial(synthetic, Lognormal(1.2, 1.3), 60, 3, "hours", 1)
AIRCRAFT = CostLimit(
    mean_life=180, repair_time=30, abandon_time=3, lead_time=7, order_cost=900_000, downtime_cost=10_000
)
FAA = "Real repair costs from the FAA Wildlife Strike Database; the parameters are illustrative."
BEARINGS = "Real ball-bearing lives (Lieblein and Zelen, 1956); the costs are illustrative."
TRANSFORMERS = "RTE's example power-transformer records, from ReLife; the costs are illustrative."
ILLUSTRATIVE = "An illustrative distribution and costs."
DAYS, HOURS, MONTHS, YEARS, MEGACYCLES = (Units("$", unit) for unit in ("day", "hour", "month", "year", "megacycle"))
STRIKES = Example("Bird strikes", FAA, strikes, AIRCRAFT, DAYS)
