"""Inspection over a finite horizon: when to look at a unit whose failure stays hidden until someone does."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from ..arrays import Floats
from ..caching import cached_property
from ..errors import InputError
from ..laws import Law, Sample, Source, Spline
from ..parameters import Option, Parameter, option, parameter
from ..units import Unit, Units, count_of, format_number, format_share, read_date, rounded, three_digits
from .base import Method, Model, Profile, Result, check_policy
from .shared.calendar import inspection_dates, to_ics
from .shared.reply import Reply
from .shared.simulation import Events, draw, payments
from .shared.sources import check_source
from .solvers.inspection_problem import (
    MOST_INSPECTIONS,
    CostSplit,
    InspectionProblem,
    best_asymptotic,
    best_periodic,
    equal_steps,
    root_hazard_of,
)
from .solvers.sequential import best_sequential, with_count

_SOLVERS = {"periodic": best_periodic, "sequential": best_sequential, "asymptotic": best_asymptotic}
METHODS = tuple(_SOLVERS)
_COUNT = Parameter("count", "Number of inspections", "N", "Counting the last one, at the horizon.", Unit.NUMBER)
_FIRST = Parameter("first_inspection", "First inspection", "x_1", "The age at the first inspection.", Unit.TIME)
_INTERVAL = Parameter(
    "interval", "Inspection interval", "", "The time between two inspections.", Unit.TIME, low_allowed=False
)


_START = Option("start_date", "The unit is new on", "As YYYY-MM-DD. Adds dates to the table; needs a time unit.", "")


@dataclass(frozen=True)
class Timetable:
    times: tuple[float, ...]
    split: CostSplit

    @property
    def cost(self) -> float:
        return sum(self.split)


def _schedule(problem: InspectionProblem, method: str) -> Timetable:
    times = _SOLVERS[method](problem)
    return Timetable(tuple(times.tolist()), problem.split(times))


def _told_apart(times: tuple[float, ...]) -> list[str]:
    """With three digits, or as many more as it takes for no two to read the same."""
    for digits in range(3, 13):
        texts = [format_number(rounded(time, digits), digits) for time in times]
        if len(set(texts)) == len(texts):
            break
    return texts


@dataclass(frozen=True, eq=False)
class InspectionResult(Result):
    model: "Inspection" = field(repr=False)
    times: tuple[float, ...]
    split: CostSplit
    problem: InspectionProblem = field(repr=False)

    @cached_property
    def _outcomes(self) -> dict[str, Timetable | str]:
        outcomes: dict[str, Timetable | str] = {}
        for method in METHODS:
            try:
                own = method == self.model.method
                outcomes[method] = Timetable(self.times, self.split) if own else _schedule(self.problem, method)
            except InputError as error:
                outcomes[method] = str(error)
        return outcomes

    @property
    def schedules(self) -> dict[str, Timetable]:
        """Each of the three methods that has an answer; `notes` says why one has none."""
        return {method: outcome for method, outcome in self._outcomes.items() if isinstance(outcome, Timetable)}

    def excess(self, method: str) -> float:
        """A method's extra cost, as a share of the least."""
        return self.schedules[method].cost / min(schedule.cost for schedule in self.schedules.values()) - 1

    @property
    def verdict(self) -> str:
        return "inspect only at the horizon" if len(self.times) == 1 else "inspect along the way"

    @property
    def policy(self) -> dict[str, float]:
        return {_COUNT.name: len(self.times), _FIRST.name: self.times[0]}

    @property
    def alternatives(self) -> dict[str, float]:
        costs = {f"the {method} schedule": found.cost for method, found in self.schedules.items()}
        del costs[f"the {self.model.method} schedule"]
        return dict([self.simple]) | costs

    @property
    def simple(self) -> tuple[str, float]:
        return "inspecting only at the horizon", self.problem.cost(np.array(self.times[-1:]))

    @property
    def notes(self) -> tuple[str, ...]:
        notes = self.source.notes + tuple(outcome for outcome in self._outcomes.values() if isinstance(outcome, str))
        if self.model.method == "sequential" and self.problem.reach < self.model.horizon:
            notes += (
                f"Practically every unit has failed by {three_digits(self.problem.reach)}, so the schedule leaps from "
                "about there to the horizon. More inspections would change nothing.",
            )
        if isinstance(self.source, Sample) and self.source.table.survival[0] < 1:
            notes += (
                "Lifetimes of 0 count as failed from the start; an inspection just after 0 may be there to find them.",
            )
        return notes

    def decision(self, units: Units) -> str:
        first, last = (units.about(self.times[place], Unit.TIME) for place in (0, -1))
        if len(self.times) == 1:
            return f"Inspect only once, at the horizon of {last}."
        if self.model.method == "periodic":
            return f"Inspect every {first}: {count_of(len(self.times), 'inspection')} up to {last}."
        listed = _told_apart(self.times)[:-1]
        shown = listed if len(listed) <= 5 else [*listed[:3], "…"]
        return f"Inspect {len(self.times):,} times: at {'; '.join(shown)} and {last}."

    def simplest(self) -> Self:
        times = self.times[-1:]
        return replace(self, cost=self.simple[1], times=times, split=self.problem.split(np.array(times)))

    def figures(self, units: Units) -> list[tuple[str, str]]:
        failing = 1 - float(self.problem.survival(np.array(self.times[-1:]))[0])
        return [
            ("Inspections", f"{len(self.times):,}"),
            (_FIRST.label, units.about(self.times[0], Unit.TIME)),
            self.cost_figure(units),
            ("Fail by the horizon", format_share(failing)),
        ]

    def case(self) -> str:
        return f"This is the paper's {self.model.method} policy, with N = {len(self.times):,} at the optimum."

    def caption(self) -> str:
        return (
            "Each mark is an inspection. The sequential schedule puts them closer together where failures are likelier."
        )

    def details(self) -> dict[str, Any]:
        methods = {
            method: {"count": len(found.times), "times": found.times, "cost": found.cost, "excess": self.excess(method)}
            for method, found in self.schedules.items()
        }
        return {"method": self.model.method, "times": self.times, "split": self.split._asdict(), "methods": methods}

    def table(self) -> dict[str, list[Any]]:
        gaps = np.diff(self.times, prepend=0.0).tolist()
        return {"inspection": list(range(1, len(self.times) + 1)), "time": list(self.times), "interval": gaps}

    def rows(self, units: Units) -> list[dict[str, str]]:
        rows = []
        for method, found in self.schedules.items():
            extra = format_share(self.excess(method)) if self.excess(method) > 1e-12 else "best"
            times = "; ".join(_told_apart(found.times[:200]))
            row = {"Schedule": method.capitalize(), "Inspections": f"{len(found.times):,}", "Extra cost": extra}
            rows.append(row | {units.label("Times", Unit.TIME): times + (" …" if len(found.times) > 200 else "")})
        return rows

    def reply(self, asked: Mapping[str, Any], units: Units) -> Reply:
        if _START.name not in asked:
            return Reply()
        dates = inspection_dates(self.times, read_date(asked[_START.name], _START.name), units.time)
        return Reply(table=self.table() | {"date": list(dates)}, files={"ics": lambda: to_ics(dates)})

    def play(self, random: np.random.Generator, count: int) -> Events:
        model, times, life = self.model, np.array(self.times), draw(self.source, random, count)
        visits = np.minimum(np.searchsorted(times, life), len(times) - 1) + 1
        end = times[visits - 1]
        unnoticed = np.maximum(end - life, 0)
        paid = payments(
            end, (end, np.full(count, model.replacement_cost)), (end - unnoticed / 2, model.downtime_cost * unnoticed)
        )
        looked, visit = np.nonzero(np.arange(visits.max()) < visits[:, None])
        fees = np.full(len(visit), model.inspection_cost)
        return Events(
            np.append(paid.cycle, looked), np.append(paid.time, times[visit]), np.append(paid.cost, fees), end
        )

    def count_profile(self, method: str) -> Profile:
        """The cost of one method's pattern with more or fewer inspections."""
        problem, best = self.problem, np.array(self.schedules[method].times)
        root_hazard = root_hazard_of(problem) if method == "asymptotic" else None

        def times(count: int) -> Floats:
            if method == "periodic":
                return equal_steps(problem, count)
            if root_hazard:
                return root_hazard.places(count)
            return best if count == len(best) else with_count(problem, best, count)

        def costs(counts: Floats) -> Floats:
            found = np.array([problem.cost(times(int(count))) for count in counts])
            if method != "sequential":
                return found
            # Past some number the recurrence has no solution, and a spare inspection does least harm at the horizon.
            spare = problem.inspection_cost * problem.survival(best[-1:]) * counts
            return np.minimum.accumulate(found - spare) + spare

        most = min(max(2 * len(best), 8), MOST_INSPECTIONS)
        grid = np.union1d(np.linspace(math.ceil(len(best) / 4), most, 40).round(), [len(best)])
        return Profile(_COUNT, len(best), grid, costs, discrete=True)

    def profiles(self) -> tuple[Profile, ...]:
        return (self.count_profile(self.model.method),)

    def cost_under(self, source: Source) -> float:
        return self.model.problem(source).cost(np.array(self.times))


@dataclass(frozen=True, kw_only=True)
class Inspection(Model[InspectionResult]):
    """When to inspect a unit whose failure stays hidden until then. Solve it on lifetimes.

    `horizon` is how long the unit is needed, in the data's unit of time. `inspection_cost` and `replacement_cost` are
    money, and `downtime_cost` money per unit of time failed. `method` is "sequential", "periodic" or "asymptotic".

    >>> from ..laws import Exponential
    >>> model = Inspection(horizon=100, inspection_cost=10, downtime_cost=5, replacement_cost=0, method="periodic")
    >>> model.solve(Exponential(100)).times
    (20.0, 40.0, 60.0, 80.0, 100.0)
    """

    command = "inspection"
    title = "Inspection schedule"
    question = "When should we inspect a unit whose failure stays hidden?"
    needs = "Ages at failure, and the ages of units that are still running."
    data_kind = "lifetime"
    estimators = ("ttt", "smooth")
    policy_settings = (_COUNT, _FIRST)
    present_settings = (_INTERVAL,)
    questions, charts = (_START,), "inspection"
    files: ClassVar = {"ics": "Write the schedule as a calendar; needs --start-date."}
    explanation = Method(
        story=(
            "A failure is found only at the next inspection, and costs money for as long as it goes unnoticed. The "
            "unit is replaced when a failure is found, or at the horizon. The periodic schedule has equal intervals. "
            "The sequential one is the cheapest of all schedules. The asymptotic one is a rule of thumb that inspects "
            "more often where the hazard is higher."
        ),
        formulas=(
            (
                "Expected cost of inspecting at x₁ < … < x_N = H, with x₀ = 0",
                r"C = \sum_{k=0}^{N-1} \bigl[c_1 + c_2\,(x_{k+1} - x_k)\bigr] S(x_k) - c_2 \int_0^H S + c_3",
            ),
            (
                "Periodic, for exponential lifetimes: take N next to H/T, where",
                r"e^{\lambda T} - 1 - \lambda T = \frac{\lambda c_1}{c_2}",
            ),
            ("Sequential", r"x_{k+1} - x_k = \frac{F(x_k) - F(x_{k-1})}{f(x_k)} - \frac{c_1}{c_2}"),
            ("Asymptotic: inspections per unit time", r"n(t) = \sqrt{\frac{c_2\,\lambda(t)}{2\,c_1}}"),
        ),
        assumptions=(
            "An inspection takes no time, never misses a failure and does not affect the unit.",
            "The unit is new at time 0, and the plan ends when a failure is found or at the horizon.",
            "Money is not discounted.",
        ),
        source="S. Mizutani and T. Nakagawa, on optimal inspection policies for a finite interval (in Japanese), "
        "conference abstracts of the Operations Research Society of Japan, talk 1-E-7, pages 108–109.",
        departures=(
            "The paper finds the sequential times by trying first ages. That is badly conditioned, so we start from a "
            "shortest path over a grid and polish it by Newton's method.",
        ),
    )

    horizon: float = parameter(
        "Horizon", "H", "How long the unit is needed.", Unit.TIME, positive=True, defines_policy=True
    )
    inspection_cost: float = parameter(
        "Inspection cost", "c_1", "The cost of one inspection.", Unit.MONEY, positive=True
    )
    downtime_cost: float = parameter(
        "Downtime cost", "c_2", "The cost of each unit of time failed and unnoticed.", Unit.MONEY_PER_TIME
    )
    replacement_cost: float = parameter(
        "Replacement cost", "c_3", "Paid once, on finding a failure or at the horizon.", Unit.MONEY
    )
    method: str = option(
        "Schedule", "Equal intervals, the cheapest times, or the square-root rule.", "sequential", METHODS
    )

    @property
    def cost_unit(self) -> Unit:
        return Unit.MONEY

    @classmethod
    def placeholders(cls, typical: float) -> dict[str, float]:
        costs = {"inspection_cost": 200.0, "downtime_cost": 20_000 / typical, "replacement_cost": 1000.0}
        return costs | {"horizon": typical}

    @classmethod
    def default_estimator(cls, options: Mapping[str, Any]) -> str:
        return "weibull" if options.get("method") == "asymptotic" else "ttt"

    @property
    def plan_length(self) -> float:
        return self.horizon

    def problem(self, source: Source) -> InspectionProblem:
        source = check_source(source)
        if isinstance(source, Spline):
            raise InputError("The spline estimator is for the two repair limits only.")
        if isinstance(source, Law):
            return InspectionProblem(source, **self.values())
        if not source.table.complete and self.horizon > source.table.ages[-1]:
            end, horizon = format_number(source.table.ages[-1], 7), format_number(self.horizon, 7)
            found = f"The data say nothing past {end}, but the horizon is {horizon}."
            raise InputError(f"{found} Shorten it, or fit a distribution.", "estimator")
        return InspectionProblem(source.table, **self.values())

    def solve(self, source: Source) -> InspectionResult:
        """The cheapest schedule of the chosen method on `source`, a Sample, a law or the smooth estimate."""
        source = check_source(source)
        problem = self.problem(source)
        found = _schedule(problem, self.method)
        return InspectionResult(self, source, found.cost, found.times, found.split, problem)

    def cost(self, source: Source, **policy: float) -> float:
        (interval,) = check_policy(self, policy)
        problem = self.problem(source)
        return problem.cost(problem.every(min(interval, self.horizon)))
