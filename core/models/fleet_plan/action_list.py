"""The action list: what to do with each unit of every class, the most urgent first, and why."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np

from ...arrays import Floats, Integers, listed
from ...caching import cached_property
from ...units import DAY, YEAR
from .queue import NOT_QUEUED, REQUIRED, Cap
from .units import ACTIONS, DEFER, KEEP, REPLACE, REVIEW, Fleet
from .wording import Wording

MAX_AGE = "max_age"
NEW_UNITS_COST = "A new unit's cost a year includes its purchase."
_ACTION_WORDS = {REPLACE: "Replace", DEFER: "Wait for a place", REVIEW: "Review", KEEP: "Keep"}
_FORESEEN_YEARS = 50
_LIKELY = 0.7
_BLAME = "More repairs than others of its age: replace it if the unit is at fault, but not if it is just worked hard."


class ActionList:
    """The units of every class together. Arrays hold the first class's units, then the second's, and so on.

    A single class goes by the name "". With a `cap` on planned replacements, the most urgent units take its places.
    """

    def __init__(self, fleets: Mapping[str, Fleet], cap: Cap | None, words: Wording) -> None:
        self.fleets, self.cap, self.words = fleets, cap, words

    def joined(self, name: str) -> Any:
        """The array that each Fleet has under that name, for all units."""
        return np.concatenate([getattr(fleet, name) for fleet in self.fleets.values()])

    def _for_each_unit(self, by_class: Sequence[Any]) -> Any:
        return np.repeat(np.array(by_class, dtype=object), [len(fleet.age) for fleet in self.fleets.values()])

    def by_class(self, values: Any) -> dict[str, Any]:
        """An array for all units, cut into each class's part."""
        ends = np.cumsum([len(fleet.age) for fleet in self.fleets.values()])
        return dict(zip(self.fleets, np.split(values, ends[:-1]), strict=True))

    @cached_property
    def prices(self) -> Floats:
        return np.concatenate([np.full(len(fleet.age), fleet.upkeep.price) for fleet in self.fleets.values()])

    @property
    def class_column(self) -> str:
        """The files' heading for each unit's class or department, or "" if they give none."""
        return next((fleet.history.class_column for fleet in self.fleets.values() if fleet.history.unit_classes), "")

    @property
    def has_overrides(self) -> bool:
        return any(fleet.has_overrides for fleet in self.fleets.values())

    @cached_property
    def without_overrides(self) -> "ActionList":
        """The list that the plan alone would give, under the same cap."""
        fleets = {name: fleet.without_overrides for name, fleet in self.fleets.items()}
        return ActionList(fleets, self.cap, self.words)

    @cached_property
    def years_in_queue(self) -> Integers:
        """For each unit, the whole years by which the cap delays its replacement; 0 if it is not due within a year."""
        waits = np.zeros(len(self.prices), dtype=np.intp)
        if self.cap is None:
            return waits
        standings = self.joined("standing")
        years_allowed = np.concatenate(
            [(fleet.upkeep.max_age - fleet.age) / (fleet.year or math.nan) for fleet in self.fleets.values()]
        )
        queue = np.flatnonzero(standings > NOT_QUEUED)
        for year in range(1, _FORESEEN_YEARS + 2):
            claims = np.where(years_allowed[queue] <= year, REQUIRED, standings[queue])
            queue = queue[~self.cap.admits(claims, self.prices[queue])]
            if not len(queue):
                break
            waits[queue] += 1
        return waits

    @cached_property
    def actions(self) -> Integers:
        """Each unit's action, as its place in ACTIONS."""
        conditions = [self.joined("depends_on_job"), ~self.joined("due"), self.years_in_queue > 0]
        choices = [ACTIONS.index(action) for action in (REVIEW, KEEP, DEFER)]
        return np.select(conditions, choices, ACTIONS.index(REPLACE))

    def count(self, action: str) -> int:
        return int(np.count_nonzero(self.actions == ACTIONS.index(action)))

    @property
    def cost_of_orders(self) -> float:
        """The full price of the units to replace now."""
        return float(self.prices[self.actions == ACTIONS.index(REPLACE)].sum())

    @property
    def cost_of_cap(self) -> float:
        """The total extra cost of keeping, for one more year, the due units that the cap holds back."""
        return float(self.joined("cost_of_waiting")[self.actions == ACTIONS.index(DEFER)].sum())

    @cached_property
    def replace_chance(self) -> Floats:
        """The chance that each unit goes within a year, as planned or at a bill over its limit."""
        planned = self.joined("due_within_year") & (self.years_in_queue == 0)
        return np.where(planned, 1.0, self.joined("loss_chance"))

    @property
    def expected_soon(self) -> float | None:
        """The number of replacements expected within a year, besides today's; None if a year's length is unknown."""
        if not all(fleet.year for fleet in self.fleets.values()):
            return None
        return float(self.replace_chance.sum()) - self.count(REPLACE)

    @property
    def summary(self) -> str:
        """How many units to replace now and within a year, in a sentence or two."""
        now, soon, total = self.count(REPLACE), self.expected_soon, len(self.actions)
        if total == 0:
            return "No unit is still in service."
        if total == 1:
            which = "the unit" if now else "nothing"
        elif now == total:
            which = "both units" if total == 2 else f"all {total:,} units"
        elif now:
            which = f"{now:,} of the {total:,} units"
        else:
            which = f"none of the {total:,} units"
        if held := self.count(DEFER):
            return f"Replace {which} now. The cap holds back {held:,} more, but not replacements after a large bill."
        if soon is None or now == total:
            return f"Replace {which} now."
        if soon < 0.5:
            return f"Replace {which} now, and expect {'no more' if now else 'none'} within a year."
        return f"Replace {which} now, and expect about {round(soon):,}{' more' if now else ''} within a year."

    def _overrides(self) -> Any:
        """For each unit, the override that settles it: "replace", "keep", "max_age" or None."""
        conditions = [self.joined(name) for name in ("user_replaces", "user_keeps", "goes_at_max_age")]
        overrides = np.full(len(self.prices), None, dtype=object)
        for condition, override in zip(conditions, (REPLACE, KEEP, MAX_AGE), strict=True):
            overrides[condition] = override
        return overrides

    def _dates(self) -> list[date | None]:
        """The mean date of each unit's replacement; None where the records have no dates or cannot foresee it."""
        dates: list[date | None] = []
        for name, waits in self.by_class(self.years_in_queue).items():
            fleet = self.fleets[name]
            years = np.maximum(fleet.years_left, fleet.years_in_service(waits))
            is_known = years <= np.minimum(fleet.years_on_record + waits, _FORESEEN_YEARS)
            if fleet.upkeep.has_one_limit:
                is_known &= fleet.user_replaces
            as_of = fleet.history.as_of
            dates += [
                as_of + timedelta(round(YEAR / DAY * ahead)) if as_of and known else None
                for ahead, known in zip(years.tolist(), is_known.tolist(), strict=True)
            ]
        return dates

    @cached_property
    def columns(self) -> dict[str, list[Any]]:
        """The action list as columns under the keys of the JSON, with a row for each unit.

        Rows are in the order of ACTIONS, then the highest cost of waiting first, and then those that go soonest.
        """
        waiting, age = self.joined("cost_of_waiting"), self.joined("age")
        keys = (-age, self.joined("years_left"), -np.nan_to_num(self.replace_chance), -np.nan_to_num(waiting))
        order = np.lexsort((*keys, self.actions))
        columns = {"unit": np.array([name for fleet in self.fleets.values() for name in fleet.names], dtype=object)}
        if list(self.fleets) != [""]:
            columns["group"] = self._for_each_unit(list(self.fleets))
        if self.class_column:
            columns["class"] = self.joined("classes")
        columns |= {
            "action": np.array(ACTIONS, dtype=object)[self.actions],
            "age": age,
            "factor": self.joined("factor"),
            "limit": self.joined("limit"),
            "replace_chance": self.replace_chance,
            "expected_date": np.array(self._dates(), dtype=object),
            "cost_of_waiting": waiting,
            "depends_on_job": self.joined("depends_on_job"),
            "reason": np.concatenate([_reasons(fleet, self.words) for fleet in self.fleets.values()]),
        }
        if self.has_overrides:
            columns |= {"override": self._overrides(), "cost_of_override": self.joined("cost_of_override")}
        return {
            name: listed(column[order]) if column.dtype == float else column[order].tolist()
            for name, column in columns.items()
        }

    @cached_property
    def records(self) -> dict[str, dict[str, Any]]:
        """Each unit's row of `columns`, keyed by the unit's name. It is the JSON's `units`."""
        columns = {name: cells for name, cells in self.columns.items() if name != "unit"}
        rows = zip(*columns.values(), strict=True)
        return {
            name: dict(zip(columns, row, strict=True)) for name, row in zip(self.columns["unit"], rows, strict=True)
        }

    @property
    def worded_actions(self) -> list[str]:
        """Each unit's action as display text, worded from its action, its reason and any override."""
        overrides = self.columns.get("override", [None] * len(self.actions))
        return list(map(_worded_action, self.columns["action"], self.columns["reason"], overrides))


class ClassList(ActionList):
    """One class's rows of the whole fleet's list. Its units wait in the whole fleet's queue."""

    def __init__(self, whole: ActionList, name: str, words: Wording) -> None:
        super().__init__({"": whole.fleets[name]}, whole.cap, words)
        self.whole, self.name = whole, name

    @cached_property
    def years_in_queue(self) -> Integers:
        waits: Integers = self.whole.by_class(self.whole.years_in_queue)[self.name]
        return waits

    @cached_property
    def without_overrides(self) -> ActionList:
        return ClassList(self.whole.without_overrides, self.name, self.words)


def _worded_action(action: str, reason: str, override: str | None) -> str:
    if override == action:
        return f"{_ACTION_WORDS[action]} (your decision)"
    if action == KEEP and reason:
        return "Keep for now"
    return "Replace (your greatest age)" if override else _ACTION_WORDS[action]


def _reasons(fleet: Fleet, words: Wording) -> Any:
    """For each unit, a line that gives the reason for its action, or "" if it is simply kept.

    Where several reasons apply, an override comes first, and then being due now.
    """
    reasons = np.full(len(fleet.age), "", dtype=object)
    reasons[fleet.next_bill_risk > _LIKELY] = "Its next bill is likely to be over its limit."
    reasons[fleet.loss_chance > _LIKELY] = "Likely to go within a year, at a bill over its limit."
    reasons[fleet.due_within_year] = "Due for replacement within a year."
    reasons[fleet.depends_on_job] = _BLAME
    reasons[fleet.due] = _reasons_to_sell(fleet, words)
    if not fleet.has_overrides:
        return reasons
    reasons[fleet.goes_at_max_age] = "It reaches your greatest age within a year."
    is_overruled = (fleet.goes_at_max_age & fleet.due) | fleet.user_keeps | fleet.user_replaces
    for place in np.flatnonzero(is_overruled).tolist():
        reasons[place] = _reason_for_override(fleet, place, reasons[place], words)
    return reasons


def _reasons_to_sell(fleet: Fleet, words: Wording) -> list[str]:
    """A sentence for each due unit: what keeping it costs, against a new unit in the same job, purchase included."""
    age, factor = fleet.age[fleet.due], fleet.factor[fleet.due]
    new = fleet.tables.rate(factor)
    if fleet.year is None:
        template, amount = "Keeping it costs {}, a new unit {}.", words.rate
        kept = new + fleet.tables.urgency(age, factor)
    else:
        template, amount = "Another year costs {}, a new unit {} a year.", words.money
        new = new * fleet.year
        kept = new + fleet.cost_of_waiting[fleet.due]
    return [template.format(amount(old), amount(own)) for old, own in zip(kept.tolist(), new.tolist(), strict=True)]


def _reason_for_override(fleet: Fleet, place: int, plans_reason: str, words: Wording) -> str:
    cost, is_due_anyway = float(fleet.cost_of_override[place]), fleet.without_overrides.due[place]
    if fleet.user_keeps[place]:
        if fleet.cost_of_decision[place] == 0:
            return "You keep it, at no cost against the plan."
        if math.isnan(cost):
            return "You keep it."
        return f"You keep it for a year, which costs about {words.money(cost)} more than the plan."
    opening = "You replace it" if fleet.user_replaces[place] else "It is past your greatest age"
    if is_due_anyway:
        return f"{opening}, and it is due anyway. {plans_reason}"
    return f"{opening}. Selling it now gives up about {words.money(cost)} of its worth."
