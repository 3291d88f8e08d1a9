"""The spares forecast of a replacement policy: failures, planned replacements and the stock for both, by period.

The time ahead is cut into a dozen round periods at most.
"""

import contextlib
import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...laws import Sample, Source, typical_value
from ...laws.regression import LawAtConditions, conditions_text
from ...parameters import Parameter
from ...sentences import Sentence
from ...units import DAY, YEAR, Unit, Units, as_rows, count_of, format_number, rounded
from ..base import Result
from ..solvers.replacement_counts import Demand
from .reply import Reply
from .running_units import RunningUnits, running_in

HORIZON = Parameter(
    "forecast", "Forecast spares for the next", "", "How far ahead to forecast spares.", Unit.TIME, low_allowed=False
)
_FLEET_SIZE_HELP = "The fleet to forecast, all new today. By default the units still running in the data, or else one."
FLEET_SIZE = Parameter("fleet_size", "Number of new units", "", _FLEET_SIZE_HELP, Unit.NUMBER, low=1, high=1e9)
BY_PERIOD, DUE = "Spares by period", "Units due for replacement"
_MOST_LISTED = 25
_MOST_PERIODS = 12
_CALENDAR_PERIODS = {"Month": 1 / 12, "Quarter": 1 / 4, "Year": 1.0}


@dataclass(frozen=True, eq=False)
class SparesForecast:
    """A spares forecast: the expected `failures` and `planned` replacements, and the `stock` to hold for both.

    The stock is enough 19 times in 20. `periods` holds the same figures by period, as named columns; its stock covers
    all the time up to each period's end. `due` has each running unit's `age` and the time `due_in` to its planned
    replacement, the soonest first.
    """

    failures: float
    planned: float
    stock: int
    periods: dict[str, list[Any]] = field(repr=False)
    due: dict[str, list[Any]] | None = field(repr=False)
    fleet: RunningUnits = field(repr=False)


class SparesResult(Result):
    """Base class of the results that can forecast spares: those of age replacement and block replacement."""

    @abstractmethod
    def demand(self, ends: Floats, fleet: RunningUnits) -> list[Demand]:
        """The fleet's failures, planned replacements and stock, from now up to each of the rising times in `ends`."""

    @abstractmethod
    def due_in(self, ages: Floats) -> Floats:
        """The time from now to the planned replacement of units of these ages."""

    @abstractmethod
    def policy_words(self, units: Units) -> str:
        """The policy as a phrase that completes "Stock 12 spares if you …", such as "run to failure"."""

    @property
    def forecast_assumptions(self) -> tuple[str, ...]:
        """Sentences on what this policy's spares forecast assumes."""
        return ()

    def forecast(self, time: float, fleet_size: float | None = None, units: Units | None = None) -> SparesForecast:
        """Forecast the spares that a fleet needs under this result's policy.

        To forecast under the advised policy and not the exact optimum, call it on `advise(result).plan`. The stock
        allows for chance, but not for error in the estimated lifetimes.

        Parameters
        ----------
        time : float
            How far ahead to forecast, in the lifetimes' unit.
        fleet_size : int, optional
            The number of units, all new today. By default the fleet is the units that the data show still running, at
            their present ages, or else one new unit.
        units : Units, optional
            With a calendar unit of time, such as `Units(time="days")`, the periods are months, quarters or years.

        Returns
        -------
        SparesForecast
            `failures` and `planned` are the expected numbers of replacements of each kind, and `stock` is the least
            number of spares that covers both 19 times in 20. `periods` has the same by period, and `due` each running
            unit's time to its planned replacement. Both are dicts of columns, which `pandas.DataFrame` takes; `due` is
            None for a new fleet, or if nothing is planned.

        Examples
        --------
        >>> from repairlimit import AgeReplacement, Weibull
        >>> result = AgeReplacement(preventive_cost=1, failure_cost=5).solve(Weibull(shape=2.5, scale=1000))
        >>> spares = result.forecast(1700, fleet_size=40)
        >>> round(spares.failures), round(spares.planned), spares.stock
        (21, 104, 129)
        """
        units = units or Units()
        if fleet_size is None:
            running = running_in(self._own_rows, units)
            fleet = running or RunningUnits.new(1.0)
        else:
            running = None
            fleet = RunningUnits.new(_checked_fleet_size(fleet_size))
        labels, ends = periods_of(HORIZON.check(time), units)
        demand = self.demand(ends, fleet)
        periods: dict[str, list[Any]] = {"period": labels, "end": ends.tolist()}
        if fleet.date_in(0):
            periods["end_date"] = [fleet.date_in(end) for end in ends]
        for name in ("failures", "planned"):
            cumulative = [getattr(so_far, name) for so_far in demand]
            periods[name] = np.maximum(np.diff(cumulative, prepend=0), 0).tolist()
        periods["stock"] = [so_far.stock for so_far in demand]
        due_in = self.due_in(fleet.ages)
        due = fleet.due(due_in) if running and due_in[0] < math.inf else None
        total = demand[-1]
        return SparesForecast(total.failures, total.planned, total.stock, periods, due, fleet)

    @property
    def _own_rows(self) -> Sample | None:
        """The rows from which the running fleet is taken. For a regression, only those at the chosen conditions."""
        return self.source.own_rows if isinstance(self.source, LawAtConditions) else self.source.sample

    def reply(self, asked: Mapping[str, Any], units: Units) -> Reply:
        if not asked:
            return Reply()
        if HORIZON.name not in asked:
            return Reply(sentences=(Sentence("Say how far ahead to forecast.", HORIZON.name),))
        time = asked[HORIZON.name]
        found = self.forecast(time, asked.get(FLEET_SIZE.name), units)
        failures = _count_with_noun(found.failures, "failure")
        planned = _count_with_noun(found.planned, "planned replacement")
        summary = (
            f"Stock {count_of(found.stock, 'spare')} if you {self.policy_words(units)}.",
            f"That covers {count_of(found.fleet.size, 'unit')} for {units.format(time, Unit.TIME)}, 19 times in 20. "
            f"Expect {failures} and {planned}.",
        )
        sentences = (*summary, *self._forecast_notes(found, time, FLEET_SIZE.name in asked, units))
        totals = {"failures": found.failures, "planned": found.planned, "stock": found.stock}
        details = totals | {"time": time, "fleet_size": found.fleet.size, "periods": found.periods, "due": found.due}
        sections = {BY_PERIOD: _period_rows(found.periods)}
        if found.due and (len(found.fleet.ages) == 1 or len(set(found.due["due_in"])) > 1):
            sections[DUE] = _due_rows(found.due, units)
        return Reply({"forecast": details | {"notes": sentences}}, sentences, sections, found.periods)

    def _forecast_notes(self, found: SparesForecast, time: float, size_given: bool, units: Units) -> Iterator[str]:
        """The sentences under a forecast's summary: what is due first, which fleet it is for, and what it assumes."""
        if found.due:
            yield _first_due(found.due, units)
        if found.planned:
            yield from self._without_prevention(found.fleet, time, units)
        yield from self.forecast_assumptions
        running = running_in(self._own_rows, units)
        if running and size_given:
            yield Sentence(
                f"The fleet is taken as all new, in place of the {running.size:,} running in the data.", FLEET_SIZE.name
            )
        elif running and isinstance(self.source, LawAtConditions):
            law = self.source
            where = f" with {conditions_text(law.labels)}" if law.labels else ""
            fleet = f"The fleet is every unit{where} that the data show still running, at its last recorded age."
            yield f"{fleet} All are taken to have run, and to go on, at {conditions_text(law.conditions)}."
        elif running:
            yield "The fleet is every unit that the data show still running, at its last recorded age."
        elif not size_given:
            yield Sentence("This is for one new unit, until you say how many you have.", FLEET_SIZE.name)
        if sample := self.source.sample:
            failures = count_of(sample.uncensored, "failure")
            yield f"The stock allows for chance, but not for error in lives that were estimated from {failures}."

    def _without_prevention(self, fleet: RunningUnits, time: float, units: Units) -> Iterator[str]:
        """Sentences that give, for comparison, the stock and the failures if no working unit were replaced."""
        never = self.simplest()
        with contextlib.suppress(InputError):
            (demand,) = never.demand(np.array([time]), fleet)
            failures = _count_with_noun(demand.failures, "failure")
            yield f"If you {never.policy_words(units)} instead, stock {demand.stock:,} and expect {failures}."
            yield from (text for text in never.forecast_assumptions if text not in self.forecast_assumptions)


def _checked_fleet_size(fleet_size: float) -> float:
    size = FLEET_SIZE.check(fleet_size)
    if not size.is_integer():
        raise InputError(f"{FLEET_SIZE.label} must be a whole number, not {size:g}.", FLEET_SIZE.name)
    return size


def _format_count(count: float) -> str:
    return f"{count:,.0f}" if count >= 100 else format_number(round(count, 2), 3 if count >= 10 else 2)


def _count_with_noun(count: float, noun: str) -> str:
    """An expected count with its noun, such as "2.5 failures" or "next to no failures"."""
    text = _format_count(count)
    if text == "0":
        text = "next to no" if count else "no"
    return f"1 {noun}" if text == "1" else f"{text} {noun}s"


def _first_due(due: Mapping[str, list[Any]], units: Units) -> str:
    """A sentence on how many units are the first to be due for replacement, and when.

    `due` is the table `SparesForecast.due`, the soonest first.
    """
    wait = due["due_in"][0]
    rows_due_then = due["due_in"].count(wait)
    count = sum(due["count"][:rows_due_then])
    when = "now"
    if wait:
        when = f"in {units.about(wait, Unit.TIME)}"
        if "due_date" in due and due["due_date"][0]:
            when += f", on {due['due_date'][0]}"
    verb = "is" if count == 1 else "are"
    return f"{count_of(count, 'unit')} {verb} due {when}."


def _period_rows(periods: Mapping[str, list[Any]]) -> list[dict[str, str]]:
    """The table of spares by period, as rows of text."""
    columns = {"Period": periods["period"]}
    if "end_date" in periods:
        columns["Ends on"] = periods["end_date"]
    columns["Failures"] = [_format_count(count) for count in periods["failures"]]
    columns["Planned"] = [_format_count(count) for count in periods["planned"]]
    columns["Stock to its end"] = [f"{stock:,}" for stock in periods["stock"]]
    return as_rows(columns)


def _due_rows(due: Mapping[str, list[Any]], units: Units) -> list[dict[str, str]]:
    """The table of the units that are due for replacement soonest, as rows of text.

    A last row counts all the rest. Units that have no names and are due now share one row.
    """
    overdue = due["due_in"].count(0)
    first = 0 if "unit" in due else max(overdue - 1, 0)
    rows = []
    for row, wait in list(enumerate(due["due_in"][: first + _MOST_LISTED]))[first:]:
        cells = {"Unit": due["unit"][row]} if "unit" in due else {"Units": f"{due['count'][row]:,}"}
        if "line" in due:
            cells["Line in the file"] = str(due["line"][row])
        cells["Age now"] = units.format(due["age"][row], Unit.TIME)
        cells["Due in"] = units.about(wait, Unit.TIME) if wait else "now"
        if "due_date" in due:
            cells["Due on"] = str(due["due_date"][row] or "")
        rows.append(cells)
    if first:
        rows[0] |= {"Units": f"{sum(due['count'][:overdue]):,}", "Age now": f"{rows[0]['Age now']} or more"}
        if "line" in due:
            rows[0]["Line in the file"] = "several"
    rest = sum(due["count"][first + _MOST_LISTED :])
    if rest:
        headings = list(rows[0])
        last_row = dict.fromkeys(headings, "…")
        last_row[headings[0]] = f"{rest:,} more"
        rows.append(last_row)
    return rows


def usual_horizon(source: Source, units: Units) -> float:
    """The default time to forecast: a year where that suits the lifetimes, and otherwise a fifth of a typical life."""
    life = typical_value(source)
    year = _calendar_year(units)
    if year and life / 10 <= year <= 100 * life:
        return float(round(year))
    return rounded(life / 5, 1)


def _calendar_year(units: Units) -> float | None:
    """The length of a year in the time unit, if that is a calendar unit of a day or more; otherwise None.

    Hours and smaller units may count use on a meter, and not time on the calendar.
    """
    return units.per_year if units.per_year and units.per_year <= YEAR / DAY else None


def periods_of(time: float, units: Units) -> tuple[list[str], Floats]:
    """Cut `time` into at most a dozen round periods, and return their names and ends. The last may be shorter."""
    if year := _calendar_year(units):
        for name, years in _CALENDAR_PERIODS.items():
            length = years * year
            count = math.ceil(time / length - 0.1)  # so that 366 days are twelve months too
            if 3 <= count <= _MOST_PERIODS:
                labels = [f"{name} {number}" for number in range(1, count + 1)]
                if time < (count - 0.1) * length:
                    labels[-1] += ", in part"
                return labels, np.append(length * np.arange(1, count), time)
    power = 10.0 ** math.floor(math.log10(time / _MOST_PERIODS))
    length = next(step * power for step in (1, 2, 5, 10) if time / (step * power) < _MOST_PERIODS + 1e-9)
    ends = np.append(length * np.arange(1, math.ceil(time / length - 1e-9)), time)
    starts = np.append(0, ends[:-1])
    spans = zip(starts, ends, strict=True)
    return [f"{format_number(start)} to {units.format(end, Unit.TIME)}" for start, end in spans], ends
