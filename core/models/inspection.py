"""Optimal inspection over a finite horizon: when to look at a unit whose failure stays hidden until someone does.

The unit is inspected at the ages x₁ < … < x_N = H. An inspection costs c₁, each unit of time failed and unnoticed c₂,
and the replacement c₃. With S the survival function and x₀ = 0, the expected cost of the whole plan is

    C = Σₖ [c₁ + c₂·(xₖ₊₁ − xₖ)]·S(xₖ) − c₂·∫₀ᴴ S + c₃,   for k = 0, …, N − 1.

`solvers.inspection_problem` finds the periodic and the asymptotic schedule, and `solvers.sequential` the cheapest.

Source: S. Mizutani and T. Nakagawa, on optimal inspection policies for a finite interval (in Japanese), conference
abstracts of the Operations Research Society of Japan, talk 1-E-7, pages 108–109.
"""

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
_COUNT = Parameter(
    "count",
    "Number of inspections",
    "N",
    "The number of inspections, counting the last one, at the horizon.",
    Unit.NUMBER,
)
_FIRST = Parameter("first_inspection", "First inspection", "x_1", "The age at the first inspection.", Unit.TIME)
_INTERVAL = Parameter(
    "interval", "Inspection interval", "", "The time between two inspections.", Unit.TIME, low_allowed=False
)


_START = Option("start_date", "The unit is new on", "As YYYY-MM-DD. Adds dates to the table; needs a time unit.", "")


@dataclass(frozen=True)
class Timetable:
    """One schedule's inspection times, and its expected cost split into inspections, downtime and replacement."""

    times: tuple[float, ...]
    split: CostSplit

    @property
    def cost(self) -> float:
        return sum(self.split)


def _schedule(problem: InspectionProblem, method: str) -> Timetable:
    times = _SOLVERS[method](problem)
    return Timetable(tuple(times.tolist()), problem.split(times))


def _distinct_texts(times: tuple[float, ...]) -> list[str]:
    """Format the times with three digits, or with as many more as it takes for no two to read the same."""
    for digits in range(3, 13):
        texts = [format_number(rounded(time, digits), digits) for time in times]
        if len(set(texts)) == len(texts):
            break
    return texts


@dataclass(frozen=True, eq=False)
class InspectionResult(Result):
    """A solved inspection schedule. `times` are the ages at which to inspect, and `split` the parts of `cost`."""

    model: "Inspection" = field(repr=False)
    times: tuple[float, ...]
    split: CostSplit
    problem: InspectionProblem = field(repr=False)

    @cached_property
    def _outcomes(self) -> dict[str, Timetable | str]:
        """Each method's schedule, or the message that says why it has none."""
        outcomes: dict[str, Timetable | str] = {}
        for method in METHODS:
            if method == self.model.method:
                outcomes[method] = Timetable(self.times, self.split)
                continue
            try:
                outcomes[method] = _schedule(self.problem, method)
            except InputError as error:
                outcomes[method] = str(error)
        return outcomes

    @property
    def schedules(self) -> dict[str, Timetable]:
        """The schedule of each method that has one, by the method's name. `notes` says why one is missing."""
        return {method: outcome for method, outcome in self._outcomes.items() if isinstance(outcome, Timetable)}

    def excess(self, method: str) -> float:
        """The share by which a method's schedule costs more than the cheapest of the schedules."""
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
        listed = _distinct_texts(self.times)[:-1]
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
            times = "; ".join(_distinct_texts(found.times[:200]))
            row = {"Schedule": method.capitalize(), "Inspections": f"{len(found.times):,}", "Extra cost": extra}
            rows.append(row | {units.label("Times", Unit.TIME): times + (" …" if len(found.times) > 200 else "")})
        return rows

    def reply(self, asked: Mapping[str, Any], units: Units) -> Reply:
        if _START.name not in asked:
            return Reply()
        dates = inspection_dates(self.times, read_date(asked[_START.name], _START.name), units.time)
        return Reply(table=self.table() | {"date": list(dates)}, files={"ics": lambda: to_ics(dates)})

    def play(self, random: np.random.Generator, count: int) -> Events:
        model = self.model
        times = np.array(self.times)
        life = draw(self.source, random, count)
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
        """The cost of one method's schedule as a function of the number of inspections."""
        problem = self.problem
        best = np.array(self.schedules[method].times)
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
    """The inspection schedule: when to inspect a unit whose failure stays hidden until it is inspected.

    Solve it on lifetimes: `read_sample("lives.csv", "lifetime", column="Age", event_column="Failed")`, a `Sample`, or a
    distribution. The unit is new at time 0, and the plan ends when a failure is found or at the horizon. Give the
    horizon and the downtime cost in the lifetimes' unit of time.

    Examples
    --------
    >>> from repairlimit import Inspection, Sample, advise
    >>> model = Inspection(horizon=100, inspection_cost=10, downtime_cost=5, replacement_cost=0)
    >>> advice = advise(model.solve(Sample([31, 52, 60, 68, 75, 84, 99, 120])))
    >>> [round(age) for age in advice.plan.times]  # the ages at which to inspect
    [45, 63, 76, 88, 100]
    """

    command = "inspection"
    title = "Inspection schedule"
    question = "When should we inspect a unit whose failure stays hidden?"
    needs = "Ages at failure, and the ages of units that are still running."
    data_kind = "lifetime"
    estimators = ("ttt", "smooth")
    policy_settings = (_COUNT, _FIRST)
    present_settings = (_INTERVAL,)
    questions = (_START,)
    charts = "inspection"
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
        "Horizon",
        "H",
        "How long the unit is needed. The last inspection falls then.",
        Unit.TIME,
        positive=True,
        defines_policy=True,
    )
    inspection_cost: float = parameter(
        "Inspection cost", "c_1", "The cost of one inspection.", Unit.MONEY, positive=True
    )
    downtime_cost: float = parameter(
        "Downtime cost", "c_2", "The cost of each unit of time failed and unnoticed.", Unit.MONEY_PER_TIME
    )
    replacement_cost: float = parameter(
        "Replacement cost",
        "c_3",
        "The cost of the one replacement, on finding a failure or at the horizon. It does not affect the schedule.",
        Unit.MONEY,
    )
    method: str = option(
        "Schedule",
        "The kind of schedule: periodic has equal intervals, sequential has the cheapest times of all, and "
        "asymptotic follows the square root of the hazard.",
        "sequential",
        METHODS,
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
        """The cost function to minimise on `source`.

        Raises InputError for a spline estimate, or if censored data end before the horizon.
        """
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
        """Find the schedule of the chosen `method` with the least expected cost up to the horizon.

        This is the exact optimum on `source`. On data the sequential schedule inspects at the recorded failure ages, so
        its in-sample cost is optimistic. Pass the result to `advise` for the schedule to act on, which is
        `advise(result).plan.times`.

        Parameters
        ----------
        source : Sample, distribution or the smooth estimate
            The lifetimes. A Sample is used as it is, through its Kaplan–Meier estimate, and if its longest life is
            censored the horizon must not lie beyond that. One that is interval-censored, or has failure modes or
            conditions, gets a Weibull fit.

        Returns
        -------
        InspectionResult
            `times` are the ages at which to inspect, the last being the horizon. `cost` is the expected cost of the
            whole plan, and `split` its parts: `inspections`, `downtime` and `replacement`. `schedules` has the `times`
            and `cost` of each method, and `headline()` gives a sentence.

        Examples
        --------
        >>> from repairlimit import Exponential, Inspection
        >>> model = Inspection(horizon=100, inspection_cost=10, downtime_cost=5, replacement_cost=0, method="periodic")
        >>> model.solve(Exponential(100)).times
        (20.0, 40.0, 60.0, 80.0, 100.0)
        """
        source = check_source(source)
        problem = self.problem(source)
        found = _schedule(problem, self.method)
        return InspectionResult(self, source, found.cost, found.times, found.split, problem)

    def cost(self, source: Source, **policy: float) -> float:
        """The expected cost of inspecting at a fixed interval, such as the one that you use today.

        Parameters
        ----------
        source : Sample, distribution or the smooth estimate
            The lifetimes, as for `solve`.
        interval : float
            The time between inspections, given by keyword. A last inspection is always made at the horizon.

        Returns
        -------
        float
            The expected cost of the whole plan. To compare it with `advise(result).cost`, pass the advice's own
            estimate, `advise(result).plan.source`, as the source.

        Examples
        --------
        >>> from repairlimit import Exponential, Inspection
        >>> model = Inspection(horizon=100, inspection_cost=10, downtime_cost=5, replacement_cost=0)
        >>> round(model.cost(Exponential(100), interval=30), 1)
        74.7
        """
        (interval,) = check_policy(self, policy)
        problem = self.problem(source)
        return problem.cost(problem.every(min(interval, self.horizon)))
