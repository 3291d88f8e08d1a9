"""The examples that pages open on. README.md beside this file credits the real data."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from ..data.dataset import Dataset
from ..intake import Selection, extract, open_table
from ..laws import Hyperexponential, Law, Lognormal, Sample, Weibull
from ..models import AgeReplacement, CostLimit, ImperfectRepair, Inspection, LimitByAge, Model, TimeLimit
from ..scenario.scenario import Scenario, estimators_of
from ..units import Units
from .published_ages import PUBLISHED_MODEL


@dataclass(frozen=True)
class Example:
    title: str
    credit: str
    origin: Callable[[], Dataset | Law]
    model: Model[Any]
    units: Units

    def scenario(self) -> Scenario:
        return Scenario(self.model, self.origin(), self.model.default_estimator({}), self.units)


@cache
def _file(name: str, column: str, **roles: Any) -> Dataset:
    reading = extract(open_table(Path(__file__).with_name(name)), Selection(column=column, **roles))
    return reading.dataset(name)


@cache
def _synthetic(law: Law, count: int, seed: int, column: str, decimals: int) -> Dataset:
    return Dataset(Sample(law.draw(np.random.default_rng(seed), count).round(decimals)), "synthetic data", column)


_strikes = partial(_file, "bird_strikes.csv", "repair_cost")
_bearings = partial(_file, "bearings.csv", "million_revolutions")
_transformers = partial(_file, "transformers.csv", "age", event_column="failed", entry_column="entry_age")
_repair_hours = partial(_synthetic, Lognormal(1.2, 1.3), 60, 3, "hours", 1)
_AIRCRAFT = CostLimit(
    mean_life=180, repair_time=30, abandon_time=3, lead_time=7, order_cost=900_000, downtime_cost=10_000
)
_FAA = "Real repair costs from the FAA Wildlife Strike Database; the parameters are illustrative."
_BEARINGS = "Real ball-bearing lives (Lieblein and Zelen, 1956); the costs are illustrative."
_TRANSFORMERS = "RTE's example power-transformer records, from ReLife; the costs are illustrative."
_ILLUSTRATIVE = "An illustrative law and costs."
_DAYS, _HOURS, _YEARS, _MEGACYCLES = (Units("$", unit) for unit in ("day", "hour", "year", "megacycle"))
_STRIKES = Example("Bird strikes", _FAA, _strikes, _AIRCRAFT, _DAYS)

# For each model's command: its examples by key, the default first. Keys appear in links, so they stay.
EXAMPLES: dict[str, dict[str, Example]] = {
    CostLimit.command: {
        "faa": _STRIKES,
        "textbook": Example(
            "Textbook",
            "An illustrative law and parameters, chosen so that B, Z, I and M share one view.",
            lambda: Hyperexponential(0.7, 100, 600),
            CostLimit(mean_life=2, repair_time=5, abandon_time=0.5, lead_time=0.5, order_cost=250, downtime_cost=10),
            _DAYS,
        ),
        "groups": dataclasses.replace(_STRIKES, title="In groups", origin=lambda: _strikes(group_column="damage")),
    },
    TimeLimit.command: {
        "workshop": Example(
            "Workshop",
            "Synthetic repair times, drawn from a lognormal law (mu 1.2, sigma 1.3) with seed 3.",
            _repair_hours,
            TimeLimit(mean_life=200, lead_time=3, order_cost=800, repair_rate=60, downtime_cost=50),
            _HOURS,
        ),
        "paper": Example(
            "The paper's",
            "The spline paper's costs and times, with a law whose hazard falls.",
            lambda: Weibull(0.6, 1.5),
            TimeLimit(mean_life=0.8, lead_time=0.2, order_cost=6, repair_rate=3, downtime_cost=5),
            Units(),
        ),
    },
    AgeReplacement.command: {
        "bearings": Example(
            "Bearings", _BEARINGS, _bearings, AgeReplacement(preventive_cost=100, failure_cost=500), _MEGACYCLES
        ),
        "transformers": Example(
            "Transformers",
            _TRANSFORMERS,
            _transformers,
            AgeReplacement(preventive_cost=1e6, failure_cost=5e6),
            _YEARS,
        ),
        "textbook": Example(
            "Textbook",
            _ILLUSTRATIVE,
            lambda: Weibull(2.5, 1000),
            AgeReplacement(preventive_cost=100, failure_cost=500),
            _HOURS,
        ),
    },
    ImperfectRepair.command: {
        "paper": Example(
            "The paper's",
            "The costs, probabilities and law of one of Segawa's fifteen cases.",
            lambda: Weibull(3, 5),
            PUBLISHED_MODEL,
            _YEARS,
        ),
        "transformers": Example(
            "Transformers",
            _TRANSFORMERS,
            _transformers,
            ImperfectRepair(
                cheap_cost=4e5, cheap_renewal=0.1, thorough_cost=7e5, thorough_renewal=0.6, preventive_cost=8e5
            ),
            _YEARS,
        ),
    },
    LimitByAge.command: {
        "fleet": Example(
            "Three levels",
            _ILLUSTRATIVE,
            lambda: Weibull(3, 8),
            LimitByAge(replacement_cost=20_000, levels=((1500, 0.5), (5000, 0.3), (12_000, 0.2))),
            _YEARS,
        ),
        "two-levels": Example(
            "Two levels",
            _ILLUSTRATIVE,
            lambda: Weibull(2, 5),
            LimitByAge(replacement_cost=10_000, levels=((1000, 0.7), (3000, 0.3))),
            _YEARS,
        ),
        "costs": Example(
            "Past costs",
            "An illustrative law, with synthetic repair costs drawn from a lognormal law (mu 7.8, sigma 1) "
            "with seed 1.",
            lambda: Weibull(2.5, 5),
            LimitByAge(replacement_cost=20_000, costs=_synthetic(Lognormal(7.8, 1), 400, 1, "cost", 0).sample),
            _YEARS,
        ),
    },
    Inspection.command: {
        "textbook": Example(
            "Textbook",
            _ILLUSTRATIVE,
            lambda: Weibull(2, 100),
            Inspection(horizon=150, inspection_cost=200, downtime_cost=100, replacement_cost=1000),
            Units("$", "week"),
        ),
        "bearings": Example(
            "Bearings",
            _BEARINGS,
            _bearings,
            Inspection(horizon=120, inspection_cost=20, downtime_cost=10, replacement_cost=100),
            _MEGACYCLES,
        ),
    },
}
FIT_EXAMPLES = {
    "bearings": EXAMPLES[AgeReplacement.command]["bearings"],
    "transformers": EXAMPLES[AgeReplacement.command]["transformers"],
    "faa": _STRIKES,
}
