"""What a fleet plan hands over: the action list and the budget, as JSON, as a workbook, and as tables for people."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...caching import cached_property
from ...recurrent import doubts
from ...units import Unit, Units, as_rows, format_share, rounded
from ..shared.bills import AGE, QuoteReply
from ..shared.reply import Part
from .budget import Budget
from .plan import FIXED_AGE, MOST_PER_YEAR, SPEND_PER_YEAR, UNIT, SolvedPlan
from .units import DEFER, REPLACE, ActionList, Cap
from .wording import Wording, classes_notes, counts_sentence

ACTION_LIST, BUDGET, LIMITS, RULES = "Action list", "Budget", "Limits by age", "The plan beside simpler rules"

_IN_MEMO, _MOST_IN_MEMO = ("unit", "group", "age", "cost_of_waiting"), 15

Rows = list[dict[str, str]]
Columns = dict[str, list[Any]]


class FleetReply(QuoteReply):
    """For one plan, which may have units. Nothing is worked out before it is read."""

    def __init__(self, plan: SolvedPlan, asked: Mapping[str, Any], units: Units) -> None:
        self.plan, self.asked, self.words = plan, asked, plan.wording(units)
        self.fleets = {"": plan.fleet} if plan.fleet else {}
        self.plans: Mapping[str, SolvedPlan] = {"": plan}
        super().__init__(lambda: plan.quote(asked, self.fleets), self.words.verdict)

    @cached_property
    def actions(self) -> ActionList:
        most = [self.asked.get(item.name, math.inf) for item in (MOST_PER_YEAR, SPEND_PER_YEAR)]
        return ActionList(self.fleets, Cap(*most) if min(most) < math.inf else None)

    @cached_property
    def budget(self) -> Budget:
        return Budget(self.fleets, self.actions.cap, self.words)

    @property
    def remarks(self) -> tuple[str, ...]:
        return self.budget.staleness

    def budget_sentences(self) -> list[str]:
        """What finance will set beside the budget."""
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
        ordered = self.actions.count(REPLACE)
        shown = min(ordered, _MOST_IN_MEMO)
        titles = [title for name, (title, _) in self._headings.items() if name in _IN_MEMO]
        rows = [{title: row[title] for title in titles if title in row} for row in self._action_rows()[:shown]]
        more = [f"The action list has {ordered - shown:,} more."] if ordered > shown else []
        return Part("Units to replace now", rows, more), Part(BUDGET, self.budget.rows(), self.budget_sentences())

    @property
    def decision(self) -> str | None:
        is_capped = self.fleets and self.actions.count(DEFER)
        return counts_sentence(self.actions) if is_capped else None

    @property
    def details(self) -> Mapping[str, Any]:
        of_units = {"units": self.actions.records, "budget": self.budget.years} if self.fleets else {}
        return {**super().details, **of_units}

    @property
    def sections(self) -> Mapping[str, Rows]:
        sections = {RULES: self.rule_rows(), BUDGET: self.budget.rows(), ACTION_LIST: self._action_rows()}
        return {title: rows for title, rows in sections.items() if rows}

    @property
    def sheets(self) -> Mapping[str, Columns]:
        limits = {title: cells for title, cells in self.limit_sheet().items() if any(cells)}
        return {LIMITS: limits} | ({BUDGET: self.budget.sheet()} if self.budget.years else {})

    @property
    def _headings(self) -> dict[str, tuple[str, Callable[[Any], Any]]]:
        """For each column of the action list, its heading for people and how its cells are written."""
        money, three_digits = partial(self.words.units.label, unit=Unit.MONEY), partial(rounded, digits=3)
        shown: dict[str, tuple[str, Callable[[Any], Any]]] = {
            "unit": ("Unit", str),
            "group": ("Class", str),
            "action": ("Action", str),
            "age": (self.words.shown.label("Age", Unit.TIME), self.words.unit_age),
            "factor": ("Repairs against peers", lambda factor: round(factor, 2)),
            "limit": (money("Repair limit"), three_digits),
            "replace_chance": ("Replaced within a year (%)", lambda chance: round(100 * chance)),
            "expected_date": ("Expected date", lambda day: day),
            "cost_of_waiting": (money("Cost of waiting a year"), partial(rounded, digits=2)),
            "reason": ("Why", str),
        }
        return shown

    @property
    def table(self) -> Columns | None:
        if not self.fleets:
            return None
        columns = self.actions.columns | {"action": self.actions.worded}
        return {
            title: [None if cell is None else convert(cell) for cell in columns[name]]
            for name, (title, convert) in self._headings.items()
            if name in columns
        }

    def unit_limits(self) -> list[tuple[str, str]]:
        """For the workshop: each unit, in the order of their names, and the most to pay on it."""
        limits = zip(self.actions.columns["unit"], self.actions.columns["limit"], strict=True)
        return sorted((name, self.words.money(limit)) for name, limit in limits)

    def rule_rows(self) -> Rows:
        return _rule_rows(self.plan, self.asked, self.words)

    def limit_sheet(self) -> Columns:
        return _limit_sheet(self.plan, self.words)

    def _action_rows(self) -> Rows:
        return as_rows({title: cells for title, cells in (self.table or {}).items() if any(cells)})


class ClassesReply(FleetReply):
    """One list and one budget for several classes, each with its own plan. It speaks in the largest one's words."""

    def __init__(self, plans: Mapping[str, SolvedPlan], asked: Mapping[str, Any], units: Units) -> None:
        fleets = {name: plan.fleet for name, plan in plans.items() if plan.fleet}
        super().__init__(plans[max(fleets, key=lambda name: len(fleets[name].age))], asked, units)
        self.plans, self.fleets = plans, fleets
        self.asks_any_class = AGE.name in asked and not asked.get(UNIT.name)

    @property
    def decision(self) -> str:
        return counts_sentence(self.actions)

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


def _limit_sheet(plan: SolvedPlan, words: Wording) -> Columns:
    ages = np.array([age for age, _ in plan.advised_schedule])
    columns = {
        words.shown.label("Age", Unit.TIME): ages / words.scale,
        words.units.label("Repair limit", Unit.MONEY): plan.limit_at(ages),
        words.units.label("Resale value", Unit.MONEY): plan.upkeep.resale_at(ages),
    }
    return {title: [rounded(value, 3) for value in values] for title, values in columns.items()}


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
