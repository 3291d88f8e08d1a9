"""The units in service under a plan: each one's limit, when it is due, and the list of what to do first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ...arrays import Flags, Floats, Integers, listed
from ...caching import cached_property
from ...data.history import History
from ...recurrent import assess, forecast
from ...recurrent.power_law import expected_repairs
from ...recurrent.rate import SmoothRate
from ...units import DAY, YEAR
from ..solvers.limit_schedule import Schedule
from ..solvers.unit_limits import UnitLimits

REPLACE, DEFER, REVIEW, KEEP = ACTIONS = ("replace", "defer", "review", "keep")
_ACTION_WORDS = {REPLACE: "Replace", DEFER: "Wait for a place", REVIEW: "Review", KEEP: "Keep"}
_FORESEEN_YEARS = 50
_BUSY = 1.25  # the least factor that is worth a review
_FAULT_YEARS = 5
_LIKELY = 0.7
_BLAME = "More repairs than others of its age: replace it if the unit is at fault, but not if it is just worked hard."


@dataclass(frozen=True, eq=False)
class Fleet:
    """One class of units. `year` is the length of one, if known. Unless they age, none is sold working."""

    history: History
    schedule: Schedule
    year: float | None
    states_bills: bool = False  # they are not the history's own

    @property
    def is_ageing(self) -> bool:
        return not self.schedule.grid.upkeep.ageless

    @cached_property
    def places(self) -> Integers:
        return np.flatnonzero(~self.history.retired)

    @cached_property
    def names(self) -> list[str]:
        return [self.history.names[place] for place in self.places.tolist()]

    @cached_property
    def age(self) -> Floats:
        return self.history.end[self.places]

    @cached_property
    def factor(self) -> Floats:
        found, law = assess(self.history), self.schedule.grid.upkeep.law
        if isinstance(law, SmoothRate):
            found = found.paid
        return found.factors(law)[self.places]

    @cached_property
    def tables(self) -> UnitLimits:
        return UnitLimits(self.schedule, self.factor)

    @cached_property
    def limit(self) -> Floats:
        upkeep = self.tables.upkeep
        return np.where(self.due, upkeep.resale_at(self.age) + upkeep.wait, self.tables.limit(self.age, self.factor))

    @cached_property
    def sale_age(self) -> Floats:
        return self.tables.sale_age(self.age, self.factor)

    @property
    def due(self) -> Flags:
        return self.sale_age <= self.age

    @property
    def due_within_year(self) -> Flags:
        return self.sale_age <= self.age + (self.year or 0)

    @cached_property
    def loss_chance(self) -> Floats:
        """Of a bill over the limit within a year."""
        if self.year is None:
            return np.full(len(self.age), math.nan)
        read, losses = self.tables.reader(self.factor), self.tables.losses
        return 0 - np.expm1(read(losses, self.age) - read(losses, self.age + self.year))

    @property
    def next_bill_risk(self) -> Any:
        upkeep = self.tables.upkeep
        return upkeep.bills.under(self.limit / upkeep.bill_scale(self.age))[1]

    @cached_property
    def cost_of_waiting(self) -> Floats:
        due, costs = self.due, np.zeros(len(self.age))
        costs[due] = self.tables.cost_of_waiting(self.age[due], self.factor[due], self.year) if self.year else math.nan
        return costs

    @cached_property
    def years_left(self) -> Floats:
        left = self.tables.reader(self.factor)(self.tables.time_left, self.age)
        return np.minimum(left, self.sale_age - self.age) / (self.year or math.nan)

    @property
    def years_on_record(self) -> Floats:
        """Until each unit is a year older than any on record."""
        return 1 + (float(self.history.end.max()) - self.age) / (self.year or math.nan)

    @cached_property
    def depends_on_job(self) -> Flags:
        """Whether a unit that is kept would be worth replacing, if its record were its own fault.

        Its successor would then be an average unit. Faults pass, so the swap must pay within a few years.
        """
        upkeep, rate = self.tables.upkeep, self.schedule.rate
        horizon = _FAULT_YEARS * self.year if self.year else float(self.history.end.max()) / 3
        ahead, later = np.linspace(0, horizon, 11)[:, None], self.age + horizon
        excess = (upkeep.keeping_rate(self.age + ahead, self.factor) - rate) * np.exp(-upkeep.discount * ahead)
        worth_later = self.schedule.limit_at(later) - upkeep.wait - upkeep.resale_at(later)
        pays = horizon * excess.mean(axis=0) > worth_later * math.exp(-upkeep.discount * horizon)
        suspects: Flags = pays & (excess[0] > 0) & (self.factor > _BUSY) & ~self.due_within_year
        return suspects

    @cached_property
    def spending_level(self) -> float:
        """The history's own forecast for next year, over what this plan's curves give if every bill is paid."""
        upkeep = self.tables.upkeep
        if self.states_bills or not self.year or not isinstance(upkeep.law, SmoothRate):
            return 1.0
        repairs = self.factor * expected_repairs(upkeep.law, self.age, self.age + self.year)
        planned = upkeep.bills.mean * float(repairs @ upkeep.bill_scale(self.age + self.year / 2))
        spend = forecast(self.history, self.year).spend
        return float(spend[self.places].sum()) / planned if planned and spend is not None else 1.0


class Cap(NamedTuple):
    """The most planned replacements in a year, and the most that they may cost at full price."""

    units: float = math.inf
    money: float = math.inf

    def admits(self, prices: Floats) -> Flags:
        """Which units of a queue, along the last axis, fit in one year. One that never could holds up no other."""
        possible = prices <= self.money
        spent = np.cumsum(np.where(possible, prices, 0), axis=-1)
        admitted: Flags = possible & (np.cumsum(possible, axis=-1) <= self.units) & (spent <= self.money)
        return admitted


class ActionList:
    """The units of every class together. With a cap on planned replacements, the most urgent take the places."""

    def __init__(self, fleets: dict[str, Fleet], cap: Cap | None = None) -> None:
        self.fleets, self.cap = fleets, cap

    def _joined(self, name: str) -> Any:
        return np.concatenate([getattr(fleet, name) for fleet in self.fleets.values()])

    def _each(self, values: Sequence[Any]) -> Any:
        return np.repeat(np.array(values, dtype=object), [len(fleet.age) for fleet in self.fleets.values()])

    @cached_property
    def years_in_queue(self) -> Integers:
        """For units that are due within a year, the whole years that the cap makes them wait."""
        planned = self._joined("due_within_year")
        waits = np.zeros(len(planned), dtype=np.intp)
        if self.cap is not None:
            queue = np.flatnonzero(planned)
            keys = [self._joined("years_left"), -self._joined("cost_of_waiting"), ~self._joined("due")]
            queue = queue[np.lexsort([key[queue] for key in keys])]
            prices = self._each([fleet.tables.upkeep.price for fleet in self.fleets.values()]).astype(float)
            for _ in range(_FORESEEN_YEARS + 1):
                queue = queue[~self.cap.admits(prices[queue])]
                waits[queue] += 1
        return waits

    @cached_property
    def actions(self) -> Integers:
        """Places in ACTIONS."""
        conditions = [self._joined("depends_on_job"), ~self._joined("due"), self.years_in_queue > 0]
        choices = [ACTIONS.index(action) for action in (REVIEW, KEEP, DEFER)]
        return np.select(conditions, choices, ACTIONS.index(REPLACE))

    @property
    def reasons(self) -> Any:
        """In words, where the action alone would mislead."""
        kept = self.actions == ACTIONS.index(KEEP)
        reasons = {
            _BLAME: self._joined("depends_on_job"),
            "Due for replacement within a year.": kept & self._joined("due_within_year"),
            "Likely to go within a year, at a bill over its limit.": kept & (self._joined("loss_chance") > _LIKELY),
            "Its next bill is likely to be over its limit.": kept & (self._joined("next_bill_risk") > _LIKELY),
        }
        return np.select(list(reasons.values()), np.array(list(reasons), dtype=object), np.array("", dtype=object))

    @cached_property
    def replace_chance(self) -> Floats:
        planned = self._joined("due_within_year") & (self.years_in_queue == 0)
        return np.where(planned, 1.0, self._joined("loss_chance"))

    def count(self, action: str) -> int:
        return int(np.count_nonzero(self.actions == ACTIONS.index(action)))

    @property
    def expected_soon(self) -> float | None:
        """Replacements within a year, besides those of today."""
        if not all(fleet.year for fleet in self.fleets.values()):
            return None
        return float(self.replace_chance.sum()) - self.count(REPLACE)

    @cached_property
    def records(self) -> dict[str, dict[str, Any]]:
        """By unit, under the keys of the JSON."""
        columns = {name: cells for name, cells in self.columns.items() if name != "unit"}
        rows = zip(*columns.values(), strict=True)
        return {
            name: dict(zip(columns, row, strict=True)) for name, row in zip(self.columns["unit"], rows, strict=True)
        }

    @property
    def worded(self) -> list[str]:
        """The column of actions, for people."""
        rows = zip(self.columns["action"], self.columns["reason"], strict=True)
        return ["Keep for now" if action == KEEP and reason else _ACTION_WORDS[action] for action, reason in rows]

    def _dates(self) -> list[date | None]:
        # A unit that waits for a place may be lost to a large bill first.
        losses = -np.log1p(-np.minimum(self._joined("loss_chance"), 1 - 1e-9)) * self.years_in_queue
        years = np.maximum(self._joined("years_left"), self.years_in_queue * special.exprel(-losses))
        starts = self._each([fleet.history.as_of if fleet.is_ageing else None for fleet in self.fleets.values()])
        foreseen = years <= np.minimum(self._joined("years_on_record") + self.years_in_queue, _FORESEEN_YEARS)
        return [
            start + timedelta(round(YEAR / DAY * ahead)) if start and known else None
            for start, ahead, known in zip(starts, years.tolist(), foreseen.tolist(), strict=True)
        ]

    @cached_property
    def columns(self) -> dict[str, list[Any]]:
        """Most urgent first: by action, then by the cost of waiting, then by how soon the unit is likely to go."""
        waiting, age = self._joined("cost_of_waiting"), self._joined("age")
        keys = (-age, self._joined("years_left"), -np.nan_to_num(self.replace_chance), -np.nan_to_num(waiting))
        order = np.lexsort((*keys, self.actions))
        columns = {
            "unit": np.array([name for fleet in self.fleets.values() for name in fleet.names], dtype=object),
            "group": self._each(list(self.fleets)),
            "action": np.array(ACTIONS, dtype=object)[self.actions],
            "age": age,
            "factor": self._joined("factor"),
            "limit": self._joined("limit"),
            "replace_chance": self.replace_chance,
            "expected_date": np.array(self._dates(), dtype=object),
            "cost_of_waiting": waiting,
            "depends_on_job": self._joined("depends_on_job"),
            "reason": self.reasons,
        }
        if list(self.fleets) == [""]:
            del columns["group"]
        return {
            name: listed(column[order]) if column.dtype == float else column[order].tolist()
            for name, column in columns.items()
        }
