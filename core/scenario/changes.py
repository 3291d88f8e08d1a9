"""What a newer export of the same records changes in the advice."""

import dataclasses
from collections import Counter
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..models.shared.bills import limit_text
from ..units import Unit
from .scenario import Scenario

_MOVE = 0.1  # a limit that moves by less than this share of itself is no news
NEW, GONE, ACTION, LIMIT = _KINDS = "new", "gone", "with another action", "with another limit"

Record = Mapping[str, Any] | None  # a unit as the JSON's `units` gives it, if it is in service


def answerable(scenario: Scenario) -> Scenario:
    """The scenario without any question that its records cannot answer, such as a quote for a unit that has gone."""
    asked = dict(scenario.asked)
    if _can_answer(scenario, asked):
        return scenario
    kept = {name: value for name, value in asked.items() if _can_answer(scenario, {name: value})}
    return dataclasses.replace(scenario, asked=kept)


def _can_answer(scenario: Scenario, asked: Mapping[str, Any]) -> bool:
    try:
        scenario.result.quote(asked)
    except InputError:
        return False
    return True


def _kind(before: Record, after: Record) -> str | None:
    if before is None or after is None:
        return NEW if before is None else GONE
    if before["action"] != after["action"]:
        return ACTION
    then, now = before["limit"], after["limit"]  # None means no limit
    return LIMIT if then != now and (None in (then, now) or abs(now - then) >= _MOVE * then) else None


def _at_todays_figures(before: Scenario, after: Scenario) -> Scenario:
    """The scenario `after`, with the user's present figures and choices, but on the earlier records of `before`."""
    from_history = {name: data for name, data in before.others.items() if data.history and name in after.others}
    others = {**after.others, **from_history}
    samples: dict[str, Any] = {name: data.sample for name, data in others.items()}
    model = dataclasses.replace(after.model.on(before.data.history if before.data else None), **samples)
    return dataclasses.replace(after, model=model, origin=before.origin, others=others, recipe=before.recipe)


class Changes:
    """The advice on a newer export beside that on the earlier one.

    Both are worked out at today's figures, so that a price that the user changes is not blamed on the records.
    """

    def __init__(self, before: Scenario, after: Scenario) -> None:
        # The earlier records were read in their own time unit, and today's figures would not fit them.
        self.is_comparable = before.units.time == after.units.time
        if self.is_comparable:
            before = _at_todays_figures(before, after)
        self.before, self.after = before, after
        then, now = (answerable(side).advice.reply.details for side in (before, after))
        self.budget = {"before": then.get("budget", []), "after": now.get("budget", [])}
        old, new = then.get("units", {}), now.get("units", {})
        self.has_units = bool(old or new)
        self._kinds = {name: kind for name in new | old if (kind := _kind(old.get(name), new.get(name)))}
        changed = sorted(self._kinds, key=lambda name: _KINDS.index(self._kinds[name]))
        self.units = {name: {"before": old.get(name), "after": new.get(name)} for name in changed}

    @property
    def summary(self) -> str:
        history = self.before.data.history if self.before.data else None
        since = f"the records to {history.as_of}" if history and history.as_of else "the earlier records"
        if not self.is_comparable:
            since += ", at the figures and in the time unit of that day"
        if not self.has_units:
            lead = self.before.advice.lead
            return f"On {since} the advice was" + (" the same." if lead == self.after.advice.lead else f": {lead}")
        counts = Counter(self._kinds.values())
        units = ", ".join(f"{counts[kind]:,} {kind}" for kind in _KINDS if counts[kind])
        return f"Units changed since {since}: {units or 'none'}.{self._budget_sentence()}"

    def _budget_sentence(self) -> str:
        if not all(self.budget.values()):
            return ""
        then, now = (self.after.units.about(years[0]["total"], Unit.MONEY) for years in self.budget.values())
        return f" The first year's budget {'stays at' if then == now else f'goes from {then} to'} {now}."

    @property
    def rows(self) -> list[dict[str, str]]:
        return [
            {"Unit": name, "Change": self._kinds[name].removeprefix("with ")}
            | {"Before": self._worded(sides["before"]), "Now": self._worded(sides["after"])}
            for name, sides in self.units.items()
        ]

    def _worded(self, unit: Record) -> str:
        if unit is None:
            return ""
        limit = "no limit" if unit["limit"] is None else f"limit {limit_text(unit['limit'], self.after.units)}"
        return f"{unit['action']}, {limit}"
