"""The user's last word on a plan: a greatest age, and keep or replace for any unit. This is what they cost.

A unit's worth ℓ is what it saves against buying a new one today. So selling it early loses ℓ less its resale value,
and keeping one that is due loses its cost of waiting. A greatest age lowers the worth of each of today's units, once,
and it raises the long-run cost g for good, since their successors go early too.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...caching import cached_property
from ...cautions import Caution, Weight
from ...parameters import Option, Pairs
from ...units import count_of
from .action_list import ActionList
from .queue import REQUIRED
from .units import KEEP, REPLACE
from .wording import Wording, some_of

DECIDE = Pairs(
    "decide",
    "decide",
    "Overrule the plan for one unit: UNIT=replace sells it now, and UNIT=keep keeps it for a year. Repeat it.",
    (Option("unit", "A unit", "", ""), Option("decision", "A decision on a unit", "", KEEP, (KEEP, REPLACE))),
    separator="=",
)
_MOST_NAMED = 20  # units
_NEGLIGIBLE = 1e-6  # of the fleet's price


def decisions_in(asked: Mapping[str, Any]) -> dict[str, str]:
    """The "keep" or "replace" decisions among the user's questions, `asked`, by the unit's name.

    Of two on one unit, the later holds.
    """
    return dict(DECIDE.check(asked.get(DECIDE.name, ())))


def unused_decisions(decisions: Mapping[str, str], actions: ActionList) -> tuple[Caution, ...]:
    """A caution that names the units that have a decision, and are retired or were never in the records."""
    used = {name for fleet in actions.fleets.values() for name in fleet.decisions}
    gone = [f"{name[:40]} ({decision})" for name, decision in decisions.items() if name not in used]
    if not gone:
        return ()
    template = "Not in service in these records, so your decision does nothing: {units}."
    return (Caution(template, DECIDE.name, code="decision-unused", weight=Weight.UNSET, units=", ".join(gone)),)


def over_the_cap(actions: ActionList) -> tuple[Caution, ...]:
    """A caution if the replacements that the user requires within a year do not fit in the user's own cap."""
    if actions.cap is None or not actions.has_overrides:
        return ()
    prices = actions.prices[actions.joined("standing") == REQUIRED]
    if actions.cap.holds(len(prices), float(prices.sum())):
        return ()
    caution = Caution(
        "Your own decisions go over the cap, and they stand: within a year they replace {units}, for {price}.",
        code="decisions-over-cap",
        weight=Weight.UNSET,
        units=count_of(len(prices), "unit"),
        price=actions.words.money(float(prices.sum())),
    )
    return (caution,)


@dataclass(frozen=True, eq=False)
class OverrideCosts:
    """What the overrides on a list cost against the plan alone, under the same cap. NaN if a year has no length."""

    actions: ActionList
    words: Wording

    @cached_property
    def _by_decision(self) -> Any:
        return self.actions.joined("cost_of_decision")

    @cached_property
    def _by_unit(self) -> Any:
        return self.actions.joined("cost_of_override")

    @cached_property
    def _yearly(self) -> float:
        """What a greatest age adds to the long-run cost of a year."""
        fleets = (fleet for fleet in self.actions.fleets.values() if fleet.upkeep.max_age < math.inf)
        return sum(fleet.lasting_cost_of_max_age * (fleet.year or math.nan) for fleet in fleets)

    @cached_property
    def _through_cap(self) -> float:
        """The change in what the cap costs, since overrides take its places or give them up."""
        if self.actions.cap is None:
            return 0.0
        return self.actions.cost_of_cap - self.actions.without_overrides.cost_of_cap

    @property
    def total(self) -> float:
        """What the overrides cost in the coming year, against the plan alone.

        It sums the one-off loss on today's units, a year of a greatest age's lasting cost, and the change in what the
        cap costs.
        """
        return float(self._by_unit.sum()) + self._yearly + self._through_cap

    @property
    def summary(self) -> str:
        if math.isnan(self.total):
            return "That includes your own decisions."
        if self.total <= 0:
            return "Your own decisions add no cost."
        return f"Your own decisions cost about {self.words.money(self.total)} in the coming year."

    def sentences(self) -> list[str]:
        """Each kind of override with its cost, and then the sum."""
        sentences = [self._max_age_sentence(), self._decision_sentence(REPLACE), self._decision_sentence(KEEP)]
        if self._through_cap > 0:
            sentences.append(
                f"Under the cap other units wait longer, which costs {self.words.money(self._through_cap)}."
            )
        elif self._through_cap < 0:
            sentences.append(
                f"Under the cap less waiting is needed, which saves {self.words.money(-self._through_cap)}."
            )
        if math.isnan(self.total):
            sentences.append("The full cost needs the use in a year.")
        elif self.total > 0:
            total = self.words.money(self.total)
            sentences.append(f"In all, about {total} in the coming year. That is value lost, not a line of the budget.")
        return [sentence for sentence in sentences if sentence]

    def _max_age_sentence(self) -> str:
        ages = {name: fleet.upkeep.max_age for name, fleet in self.actions.fleets.items()}
        limited = {name: self.words.given_age(age) for name, age in ages.items() if age < math.inf}
        if not limited:
            return ""
        if len(set(ages.values())) == 1:
            stated = next(iter(limited.values()))
        else:
            stated = some_of([f"{name} {age}" for name, age in limited.items()], _MOST_NAMED)
        ended, is_due = self.actions.joined("goes_at_max_age"), self.actions.joined("due")
        now, soon = np.count_nonzero(ended & is_due), np.count_nonzero(ended & ~is_due)
        once = float(np.nansum(self._by_unit - self._by_decision))
        if not ended.any() and once + self._yearly < _NEGLIGIBLE * self.actions.prices.sum():
            return f"Greatest age: {stated}. It changes nothing, since units go sooner."
        ends = f"It ends {count_of(int(now), 'unit')} now"
        if soon:
            ends += f", and {soon:,} within a year"
        costs = f"It gives up about {self.words.money(once)} of the worth of today's units"
        if not math.isnan(self._yearly):
            costs += f", and adds about {self.words.money(self._yearly)} a year from now on"
        return f"Greatest age: {stated}. {ends}. {costs}."

    def _decision_sentence(self, decision: str) -> str:
        is_chosen = self.actions.joined("user_keeps" if decision == KEEP else "user_replaces")
        if not is_chosen.any():
            return ""
        names = some_of(self.actions.joined("names")[is_chosen].tolist(), _MOST_NAMED)
        opening = f"You keep {names} for a year" if decision == KEEP else f"You replace {names} now"
        cost = float(self._by_decision[is_chosen].sum())
        if math.isnan(cost):
            return f"{opening}."
        return f"{opening}, which costs about {self.words.money(cost)}." if cost else f"{opening}, at no cost."
