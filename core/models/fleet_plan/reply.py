"""What a fleet plan hands over: the action list and the budget, as JSON, as a workbook, and as tables for people."""

import math
from collections.abc import Callable, Container, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...caching import cached_property
from ...recurrent import doubts
from ...units import Unit, Units, as_rows, format_share, rounded
from ..shared.bills import AGE, QuoteReply, limit_text, stated_limit
from ..shared.reply import Part
from .action_list import NEW_UNITS_COST, ActionList, ClassList
from .budget import Budget
from .overrides import OverrideCosts, decisions_in, over_the_cap, unused_decisions
from .plan import FIXED_AGE, MOST_PER_YEAR, SPEND_PER_YEAR, UNIT, SolvedPlan
from .queue import Cap
from .retirements import past_retirements, unlike_the_past
from .units import DEFER, REPLACE, Fleet
from .wording import Wording, classes_notes

ACTION_LIST, BUDGET, LIMITS, RULES = "Action list", "Budget", "Limits by age", "The plan beside simpler rules"
OVERRIDES = "Your own decisions"

_GROWTH = "Growth of bills"
_MOST_IN_MEMO = 10  # units
# A printed page holds few columns. The workbook has them all.
_IN_MEMO = ("unit", "group", "class", "age", "reason")
_WITH_A_REASON = ("unit", "group", "class", "action", "age", "limit", "reason")
_WITHOUT_A_REASON = ("unit", "group", "class", "age", "limit", "replace_chance", "expected_date")

Rows = list[dict[str, str]]
Columns = dict[str, list[Any]]


class FleetReply(QuoteReply):
    """The list, the budget and the verdict on a quote, for one plan. Nothing is worked out before it is read."""

    def __init__(self, plan: SolvedPlan, asked: Mapping[str, Any], units: Units) -> None:
        self.plan, self.asked, self.words = plan, asked, plan.wording(units)
        self.plans: Mapping[str, SolvedPlan] = {"": plan}
        self.decisions = decisions_in(asked)
        super().__init__(lambda: plan.quote(asked, self.fleets), self.words.verdict)

    @property
    def fleets(self) -> Mapping[str, Fleet]:
        """Each class's units, under the user's decisions. A plan on a distribution has none."""
        return self.actions.fleets

    @cached_property
    def actions(self) -> ActionList:
        fleets = {name: plan.fleet.overruled(self.decisions) for name, plan in self.plans.items() if plan.fleet}
        most = [self.asked.get(item.name, math.inf) for item in (MOST_PER_YEAR, SPEND_PER_YEAR)]
        return ActionList(fleets, Cap(*most) if min(most) < math.inf else None, self.words)

    @property
    def whole_list(self) -> ActionList:
        """The whole fleet's action list, to which the cap and the user's decisions apply."""
        return self.actions

    @cached_property
    def budget(self) -> Budget:
        return Budget(self.actions, self.words)

    @cached_property
    def override_costs(self) -> OverrideCosts | None:
        """What the user's greatest age and decisions on units cost, or None if there are none."""
        return OverrideCosts(self.actions, self.words) if self.actions.has_overrides else None

    @property
    def cost_of_overrides(self) -> float:
        """What the user's greatest age and decisions on units cost in the coming year, or 0 if there are none.

        Without units, it is what a greatest age adds to the plan's `cost` per unit of time.
        """
        if not self.fleets:
            return self.plan.cost_of_max_age
        return self.override_costs.total if self.override_costs else 0.0

    @property
    def override_cautions(self) -> tuple[str, ...]:
        return *unused_decisions(self.decisions, self.whole_list), *over_the_cap(self.whole_list)

    @property
    def remarks(self) -> tuple[str, ...]:
        return *self.override_cautions, *unlike_the_past(self.actions), *self.budget.staleness

    def budget_sentences(self) -> list[str]:
        """The sentences shown with the budget, including a comparison with the present rule's cost if one is given."""
        sentences = self.budget.sentences()
        plans = [self.plans[name] for name in self.fleets]
        presents = [cost for plan in plans if (cost := plan.present_cost(self.asked)) is not None]
        if presents:
            sizes = [len(fleet.age) for fleet in self.fleets.values()]
            present, planned = (np.dot(sizes, costs) for costs in (presents, [plan.cost for plan in plans]))
            theirs = "grows without bound" if present == math.inf else f"is {self.words.rate(present)}"
            ours = f"{self.words.rate(planned)} under this plan"
            sentences.append(f"Under your present rule the long-run cost of these units {theirs}, against {ours}.")
        return sentences

    @property
    def memo(self) -> tuple[Part, ...]:
        if not self.fleets:
            return ()
        parts = [Part(BUDGET, self.budget.rows(), self.budget_sentences())]
        if self.override_costs:
            parts.insert(0, Part(OVERRIDES, [], self.override_costs.sentences()))
        room = _MOST_IN_MEMO // 2 if self.override_costs else _MOST_IN_MEMO  # so that the memo keeps to one page
        ordered = self.actions.count(REPLACE)
        rows = self._rows(_IN_MEMO, range(min(ordered, room)))
        notes = [NEW_UNITS_COST] if ordered else []
        if ordered > room:
            notes = [f"The action list has all {ordered:,}. {NEW_UNITS_COST}"]
        return Part("Units to replace now", rows, notes), *parts

    @property
    def decision(self) -> str | None:
        """The decision as text if a cap or an override has changed it. Otherwise None, and the plan words its own."""
        if self.override_costs:
            return f"{self.actions.summary} {self.override_costs.summary}"
        return self.actions.summary if self.fleets and self.actions.count(DEFER) else None

    @property
    def inputs(self) -> Mapping[str, str]:
        """Labelled texts on the growth of bills that each class's plan really uses.

        Only plans on a history are listed, where the user has stated no growth or the plan ignores ageing.
        """
        rows = {}
        for name, plan in self.plans.items():
            if plan.history and (plan.ignores_ageing or not plan.model.growth_is_stated):
                rows[f"{_GROWTH}: {name}" if name else _GROWTH] = _bill_growth(plan, self.words)
        return {_GROWTH: "by class"} | rows if rows else {}

    @property
    def details(self) -> Mapping[str, Any]:
        details = {**super().details, "cost_of_overrides": self.cost_of_overrides}
        if self.fleets:
            details |= {"units": self.actions.records, "budget": self.budget.years}
            details["past_retirements"] = past_retirements(self.actions)
        return details

    @property
    def sections(self) -> Mapping[str, Rows]:
        tables = {RULES: self.rule_rows(), BUDGET: self.budget.rows()}
        if self.fleets:
            has_reason = np.array(self.actions.columns["reason"], dtype=object) != ""
            tables[ACTION_LIST] = self._rows(_WITH_A_REASON, np.flatnonzero(has_reason))
            tables[f"{ACTION_LIST}: units to keep"] = self._rows(_WITHOUT_A_REASON, np.flatnonzero(~has_reason))
        sections: dict[str, Rows] = {OVERRIDES: []} if self.override_costs else {}  # its sentences are in `memo`
        return sections | {title: rows for title, rows in tables.items() if rows}

    @property
    def sheets(self) -> Mapping[str, Columns]:
        return {LIMITS: _filled(self.limit_sheet())} | ({BUDGET: self.budget.sheet()} if self.budget.years else {})

    @property
    def _headings(self) -> dict[str, tuple[str, Callable[[Any], Any]]]:
        """For each column of the action list, its heading for people and how its cells are written."""
        money = partial(self.words.units.label, unit=Unit.MONEY)
        shown: dict[str, tuple[str, Callable[[Any], Any]]] = {
            "unit": ("Unit", str),
            "group": ("Class", str),
            "class": ("", str),
            "action": ("Action", str),
            "age": (self.words.shown.label("Age", Unit.TIME), self.words.unit_age),
            "limit": (money("Repair limit"), stated_limit),
            "factor": ("Repairs against peers", lambda factor: round(factor, 2)),
            "replace_chance": ("Replaced within a year (%)", lambda chance: round(100 * chance)),
            "expected_date": ("Expected date", lambda day: day),
            "cost_of_waiting": (money("Cost of waiting a year"), partial(rounded, digits=2)),
            "reason": ("Why", str),
        }
        title = self.actions.class_column
        taken = {heading for name, (heading, _) in shown.items() if name in self.actions.columns}
        return shown | {"class": (f"{title} (in the file)" if title in taken else title, str)}

    @property
    def chief_columns_first(self) -> list[str]:
        """The headings of `table` in the order for a screen, where the end of a row is out of sight."""
        names = dict.fromkeys((*_WITH_A_REASON, *self._headings))
        return [self._headings[name][0] for name in names if name in self.actions.columns]

    @property
    def table(self) -> Columns | None:
        return self._columns(self._headings, range(len(self.actions.actions))) if self.fleets else None

    def _columns(self, names: Container[str], places: Any) -> Columns:
        """The action list's columns with the keys `names`, headed and written for people, for the rows at `places`."""
        columns, table = self.actions.columns | {"action": self.actions.worded_actions}, {}
        for name, (title, convert) in self._headings.items():
            if name in names and name in columns:
                cells = map(columns[name].__getitem__, places)
                table[title] = [None if cell is None else convert(cell) for cell in cells]
        return table

    def _rows(self, names: Container[str], places: Any) -> Rows:
        return as_rows(_filled(self._columns(names, places)))

    def unit_limits(self) -> list[tuple[str, str]]:
        """The workshop's sheet: each unit, in the order of their names, and the most to pay on it."""
        limits = zip(self.actions.columns["unit"], self.actions.columns["limit"], strict=True)
        return sorted((name, limit_text(limit, self.words.units)) for name, limit in limits)

    def rule_rows(self) -> Rows:
        return _rule_rows(self.plan, self.asked, self.words)

    def limit_sheet(self) -> Columns:
        return _limit_sheet(self.plan, self.words)


class ClassReply(FleetReply):
    """One class's share of the whole fleet's list and budget."""

    def __init__(self, whole: "ClassesReply", name: str) -> None:
        super().__init__(whole.plans[name], whole.asked, whole.words.units)
        self.whole, self.name = whole, name

    @cached_property
    def actions(self) -> ActionList:
        return ClassList(self.whole.actions, self.name, self.words)

    @property
    def whole_list(self) -> ActionList:
        return self.whole.actions

    @cached_property
    def budget(self) -> Budget:
        return Budget(self.actions, self.words, share=lambda: self.whole.budget.years_by_class[self.name])


class ClassesReply(FleetReply):
    """The reply for several classes of unit, each with its own plan: one action list and one budget for them all.

    The wording and units are those of the class with the most units in service.
    """

    def __init__(self, plans: Mapping[str, SolvedPlan], asked: Mapping[str, Any], units: Units) -> None:
        sizes = {name: len(plan.fleet.age) for name, plan in plans.items() if plan.fleet}
        super().__init__(plans[max(sizes, key=sizes.__getitem__)], asked, units)
        self.plans = plans
        self.asks_any_class = AGE.name in asked and not asked.get(UNIT.name)

    def of_group(self, name: str) -> ClassReply | None:
        return ClassReply(self, name) if name in self.fleets else None

    @property
    def decision(self) -> str:
        return super().decision or self.actions.summary

    @property
    def figures(self) -> list[tuple[str, str]]:
        cost = sum(len(fleet.age) * fleet.schedule.rate for fleet in self.fleets.values())
        return [
            ("Classes, each with its own limits", f"{len(self.fleets):,}"),
            ("Long-run cost", self.words.rate(cost)),
        ]

    @property
    def notes(self) -> tuple[str, ...]:
        return classes_notes({name: _notes(plan) for name, plan in self.plans.items()})

    @property
    def details(self) -> Mapping[str, Any]:
        return {**super().details, **({"advice": None} if self.asks_any_class else {})}

    @property
    def sentences(self) -> tuple[str, ...]:
        if not self.asks_any_class:
            return super().sentences
        replies = {name: FleetReply(plan, self.asked, self.words.units) for name, plan in self.plans.items()}
        return tuple(f"{name}: {reply.sentences[0]}" for name, reply in replies.items())

    def rule_rows(self) -> Rows:
        tables = {name: _rule_rows(plan, self.asked, self.words) for name, plan in self.plans.items()}
        return [{"Class": name} | row for name, rows in tables.items() for row in rows]

    def limit_sheet(self) -> Columns:
        sheets = {name: _limit_sheet(plan, self.words) for name, plan in self.plans.items()}
        joined: Columns = {"Class": [name for name, sheet in sheets.items() for _ in next(iter(sheet.values()))]}
        for sheet in sheets.values():
            for title, cells in sheet.items():
                joined.setdefault(title, []).extend(cells)
        return joined


def _filled(columns: Columns) -> Columns:
    """The columns that have anything in them."""
    return {title: cells for title, cells in columns.items() if any(cells)}


def _bill_growth(plan: SolvedPlan, words: Wording) -> str:
    oldest = plan.oldest_seen
    multiple = float(plan.upkeep.bill_scale(oldest))
    if multiple == 1:
        return "none"
    if plan.year is None:
        return f"bills at {words.age(oldest)} are {multiple:.2g} times a new unit's (from the file)"
    yearly = words.units.format(multiple ** (plan.year / oldest) - 1, Unit.YEARLY, 2)
    if plan.upkeep.bill_curve is None:
        return f"{yearly} (from the file)"
    return f"a curve by age, which averages {yearly} up to {words.age(oldest)} (from the file)"


def _limit_sheet(plan: SolvedPlan, words: Wording) -> Columns:
    ages = np.array([age for age, _ in plan.advised_schedule])
    return {
        words.shown.label("Age", Unit.TIME): [rounded(age, 3) for age in ages / words.scale],
        words.units.label("Repair limit", Unit.MONEY): list(map(stated_limit, plan.limit_at(ages).tolist())),
        words.units.label("Resale value", Unit.MONEY): [rounded(value, 3) for value in plan.upkeep.resale_at(ages)],
    }


def _rule_rows(plan: SolvedPlan, asked: Mapping[str, Any], words: Wording) -> Rows:
    def extra(cost: float) -> str:
        if abs(cost - plan.cost) <= 1e-5 * plan.cost:
            return "the same"
        return format_share(cost / plan.cost - 1) if cost < math.inf and plan.cost else "without bound"

    costs = dict(plan.alternatives)
    if (age := plan.economic_life.age) < math.inf:
        when = words.age(age) if age < plan.oldest_seen else "past the ages on record"
        costs[f"{FIXED_AGE}, {when}, paying every bill"] = costs.pop(FIXED_AGE)
    else:
        costs["paying every bill, and never replacing"] = costs.pop(FIXED_AGE)
    if (present := plan.present_cost(asked)) is not None:
        costs["your present rule"] = present
    return [
        {"Rule": name[0].upper() + name[1:], "More than this plan": extra(cost)}
        for name, cost in sorted(costs.items(), key=lambda item: item[1])
    ]


def _notes(plan: SolvedPlan) -> tuple[str, ...]:
    unproven = ["The records show no ageing, so no unit is replaced for its age."] if plan.ignores_ageing else []
    return *unproven, *plan.notes, *(doubts(plan.history, plan.model.assumed) if plan.history else ())
