"""What a history says before any policy is chosen: of the fleet, of each group, and of each unit in service."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Integers
from ..caching import cached_property
from ..data.dataset import Dataset
from ..data.history import History
from ..errors import InputError
from ..models.yearly import Yearly, units_per_year
from ..parameters import Option, Parameter
from ..recurrent import (
    Assessment,
    Backtest,
    Score,
    Total,
    assess,
    backtest,
    forecast,
    mean_cumulative,
    total_repairs,
    total_spend,
)
from ..recurrent.recorded import ByAge, by_age
from ..units import DAY, HOUR, YEAR, Unit, Units, rounded
from .breakdown import Breakdown, Measure, break_down, by_unit, job_amounts, part_column
from .downtime import Downtime, downtime_of
from .jobs import all_jobs, times_down
from .repeats import Repeats, repeats
from .standouts import standing_out

FORECAST = Parameter(
    "forecast", "Forecast for", "", "How far ahead to look. By default a year.", Unit.TIME, low_allowed=False
)
USE_IN_A_YEAR = next(item for item in Yearly.parameters() if item.name == "units_per_year")
REPEAT_WITHIN = Parameter(
    "repeat_within",
    "A repeat comes within",
    "",
    "A repair is a repeat if it starts this soon after the start of its unit's last. By default a week.",
    Unit.TIME,
    low_allowed=False,
)
BREAKDOWN = Option(
    "breakdown", "Break down by", "Total the jobs by the values of this column, or by its words if it is free text.", ""
)
QUESTIONS = (FORECAST, USE_IN_A_YEAR, REPEAT_WITHIN, BREAKDOWN)
_FEWEST_IN_A_GROUP = 30  # repairs; the units of a smaller group are set against the whole fleet


@dataclass(frozen=True, eq=False)
class UnitForecasts:
    """The record and the forecast of each of a history's units. Without bills, the sums of money are NaN.

    Attributes
    ----------
    repairs, spend : array
        Its repairs so far, and its spending on them and on planned jobs.
    usual : array
        What like units spent over the same ages. Without bills it is their repairs.
    factor : array
        Its frailty: its recent rate of repairs as a multiple of that of like units.
    expected_repairs, expected_spend : array
        Its forecast.
    """

    repairs: Floats
    spend: Floats
    usual: Floats
    factor: Floats
    expected_repairs: Floats
    expected_spend: Floats


@dataclass(frozen=True, eq=False)
class HistorySummary:
    """Everything that the History page and the `history` command show. Each part is worked out when first asked for.

    Parameters
    ----------
    data : Dataset
        Work orders.
    units : Units
        The names of their money and their time.
    forecast, units_per_year, repeat_within : float, optional
        The user's answers to `QUESTIONS`, in the history's unit of time.
    breakdown : str, optional
        The column to total the jobs by. By default it is one that names the part, if there is one.
    """

    data: Dataset
    units: Units
    forecast: float | None = None
    units_per_year: float | None = None
    repeat_within: float | None = None
    breakdown: str | None = None

    def __post_init__(self) -> None:
        if self.data.history is None:
            raise InputError("These data are not a history of work orders.", "asset_column", "date_column")
        for question in QUESTIONS:
            if getattr(self, question.name) is not None:
                question.check(getattr(self, question.name))

    @property
    def history(self) -> History:
        assert self.data.history
        return self.data.history

    @property
    def jobs(self) -> History:
        """The history with its planned jobs among the repairs."""
        return all_jobs(self.history)

    @property
    def has_bills(self) -> bool:
        return self.jobs.has_bills

    @property
    def year(self) -> float | None:
        """The length of a year in the history's unit of time, if that is known."""
        return self.units_per_year or units_per_year(self.units, self.history)

    @property
    def week(self) -> float | None:
        return self.year * 7 * DAY / YEAR if self.year else None

    @property
    def horizon(self) -> float:
        """How far ahead to forecast, in the history's unit of time.

        It is `forecast` if given, or else a year, or else a round fifth of the mean time that a unit was watched.
        """
        return self.forecast or self.year or rounded(self.history.exposure / len(self.history.names) / 5, 1)

    @property
    def is_dated(self) -> bool:
        """Whether ages run with the calendar, so that every age has its date."""
        return self.history.as_of is not None and self.history.units_per_year == self.units.per_year

    @property
    def has_real_ages(self) -> bool:
        """Whether most ages count from when the unit was new, and not from its first record."""
        return bool(self.history.from_first_record.mean() < 0.5)

    @property
    def in_service(self) -> Integers:
        return np.flatnonzero(~self.history.retired)

    @property
    def assessment(self) -> Assessment:
        return assess(self.history)

    @cached_property
    def groups(self) -> dict[str, "HistorySummary"]:
        """The summary of each group, with the same questions."""
        return {
            name: dataclasses.replace(self, data=part, forecast=self.horizon, units_per_year=self.year)
            for name, part in self.data.parts.items()
        }

    # Where the money and the time go

    @property
    def measures(self) -> list[Measure]:
        """Those of "spend", "downtime" and "repairs" that the jobs can be totalled in, in that order."""
        return list(self.broken_down.amounts)

    @cached_property
    def broken_down(self) -> Breakdown:
        """The breakdown by the column asked for, or else by the one that names the part, or else by unit."""
        column = self.breakdown or part_column(self.data)
        return break_down(self.data, column) if column else by_unit(self.history)

    def largest_jobs(self, measure: Measure, count: int) -> tuple[Integers, float]:
        """The indices in `jobs` of up to `count` jobs with most of `measure`, largest first, and their joint share."""
        amounts = job_amounts(self.history)[measure]
        count = min(count, int(np.count_nonzero(amounts)))
        if not count:
            return np.zeros(0, np.intp), 0.0
        largest = np.argpartition(-amounts, count - 1)[:count]
        return largest[np.argsort(-amounts[largest], kind="stable")], float(amounts[largest].sum() / amounts.sum())

    @property
    def downtime(self) -> Downtime | None:
        return downtime_of(self.history)

    @cached_property
    def downtime_units(self) -> tuple[Units, float]:
        """The units to show downtime in, and how many of them make one of the history's. Short jobs read as hours."""
        downtimes, per_year = times_down(self.jobs), self.units.per_year
        if downtimes is None or per_year is None:
            return self.units, 1.0
        seconds = YEAR / per_year
        name, length = ("hours", HOUR) if np.nanmedian(downtimes) * seconds < 2 * DAY else ("days", DAY)
        if length >= seconds:
            return self.units, 1.0
        return Units(self.units.currency, name), seconds / length

    def heading(self, measure: Measure) -> str:
        """The name of a measure for a table or an axis, with the unit that `as_shown` gives it."""
        if measure == "spend":
            return self.units.label("Spending", Unit.MONEY)
        if measure == "downtime":
            return self.downtime_units[0].label("Downtime", Unit.TIME)
        return "Repairs"

    def as_shown(self, measure: Measure, amounts: Floats) -> Floats:
        """Amounts of a measure, in the unit that its `heading` names."""
        return amounts * self.downtime_units[1] if measure == "downtime" else amounts

    @property
    def repeats(self) -> Repeats | None:
        """The share of repairs that follow their unit's last within `repeat_within`, or else a week, against chance.

        It is None if the length of neither is known, or if there is no repair after age 0.
        """
        within = self.repeat_within or self.week
        return self._repeats(within) if within else None

    @property
    def repeats_within_a_day(self) -> Repeats | None:
        """The repeats within one day, for units that fail so often that a week says little.

        It is None if `repeat_within` is given, or unless chance alone puts most repairs within a week of the last.
        """
        if self.repeat_within or not (self.week and self.repeats and self.repeats.by_chance > 0.5):
            return None
        return self._repeats(self.week / 7)

    def _repeats(self, within: float) -> Repeats | None:
        day = self.units.per_year * DAY / YEAR if self.is_dated and self.units.per_year else None
        return repeats(self.history, within, day)

    # Each unit against its peers

    @cached_property
    def _peers(self) -> list[tuple[Integers, History]]:
        """Pairs of unit indices and the history that those units are compared with: their group's, or the fleet's.

        For a unit in two pairs, the later one counts.
        """
        everyone, groups = np.arange(len(self.history.names)), self.data.groups
        peers = []
        if groups and not groups.of_repairs:
            for code, name in enumerate(groups.names):
                if name in self.groups and self.groups[name].history.repairs >= _FEWEST_IN_A_GROUP:
                    peers.append((np.flatnonzero(groups.codes == code), self.groups[name].history))
        if sum(len(members) for members, _ in peers) == len(everyone):
            return peers
        return [(everyone, self.history), *peers]

    @cached_property
    def unit_forecasts(self) -> UnitForecasts:
        columns = np.zeros((len(dataclasses.fields(UnitForecasts)), len(self.history.names)))
        for members, history in self._peers:
            columns[:, members] = _unit_forecasts(history, self.horizon, self.has_bills)
        return UnitForecasts(*columns)

    @property
    def taken(self) -> Floats:
        """What each unit has spent, or without bills its repairs: the figure that `UnitForecasts.usual` matches."""
        return self.unit_forecasts.spend if self.has_bills else self.unit_forecasts.repairs

    @cached_property
    def costliest(self) -> Integers:
        """The indices of the units in service, ranked by their spending above the usual for their ages, highest first.

        Without bills, repairs are counted instead. If no unit is in service, all units are ranked.
        """
        units = self.in_service if len(self.in_service) else np.arange(len(self.history.names))
        excess = self.taken - self.unit_forecasts.usual
        return units[np.argsort(-excess[units], kind="stable")]

    @cached_property
    def standouts(self) -> Integers:
        """The indices, in the order of `costliest`, of units that spend far more than is usual, and beyond chance.

        Without bills, repairs are counted instead.
        """
        marked = np.zeros(len(self.history.names), np.bool_)
        for members, history in self._peers:
            jobs = all_jobs(history) if self.has_bills else history
            amounts = np.nan_to_num(jobs.cost) if self.has_bills and jobs.cost is not None else np.ones(jobs.repairs)
            usual = mean_cumulative(jobs, spending=self.has_bills).between(jobs.start, jobs.end)
            marked[members] = standing_out(jobs, amounts, usual)
        return self.costliest[marked[self.costliest]]

    # The forecast

    @cached_property
    def next_repairs(self) -> Total:
        """The forecast number of repairs of the units in service over the horizon."""
        return self._total(total_repairs) or Total(0.0, 0.0)

    @cached_property
    def next_spend(self) -> Total | None:
        """The forecast spending of the units in service over the horizon, with planned jobs. None without bills."""
        return self._total(lambda history, horizon, counted: total_spend(all_jobs(history), horizon, counted))

    def _total(self, total_of: Callable[[History, float, Flags], Total | None]) -> Total | None:
        """The fleet's forecast over the horizon, joined from `total_of` for each set of peers; None if none has one.

        `total_of` takes a history, the horizon and a flag for each unit to count. Each unit in service counts once.
        """
        uncounted, totals = ~self.history.retired, []
        for members, history in reversed(self._peers):
            if total := total_of(history, self.horizon, uncounted[members]):
                totals.append(total)
            uncounted[members] = False
        return Total.joined(totals) if totals else None

    @cached_property
    def backtest(self) -> Backtest | None:
        histories = [history for _, history in self._peers]
        if self.history in histories:
            histories = [self.history]
        repairs = [test.repairs for history in histories if (test := backtest(history, self.horizon))]
        if not repairs:
            return None
        of_all_jobs = [backtest(all_jobs(history), self.horizon) for history in histories]
        spends = [test.spend for test in of_all_jobs if test and test.spend]
        return Backtest(Score.joined(repairs), Score.joined(spends) if spends else None)

    # By age and by date

    @property
    def age_band(self) -> float:
        """The width of a band of ages: a year, where that makes a readable picture, or else a round tenth of them."""
        oldest = float(self.history.end.max())
        if self.year and 3 < oldest / self.year < 40:
            return self.year
        return rounded(oldest / 10, 1)

    def recorded(self, *, spending: bool) -> ByAge:
        """The recorded rate of paid repairs in each band of ages or, with `spending`, of bills at today's prices."""
        paid = self.assessment.paid
        amounts = np.nan_to_num(paid.todays_bills) if spending else np.ones(paid.history.repairs)
        return by_age(paid.history, self.age_band, amounts)

    def fitted(self, ages: Floats, *, spending: bool) -> Floats:
        """The fitted rate of paid repairs at each of `ages` or, with `spending`, the fitted rate of spending."""
        paid = self.assessment.paid
        rates = paid.rate.curve(ages) if paid.rate else np.zeros(len(ages))
        return rates * paid.bills.curve(ages) if spending else rates

    def level(self, *, spending: bool) -> float:
        """The mean rate of paid repairs over all ages or, with `spending`, of their bills at today's prices."""
        paid = self.assessment.paid
        total = np.nansum(paid.todays_bills) if spending else paid.history.repairs
        return float(total) / paid.history.exposure

    def dates(self, units: Integers, ages: Floats) -> NDArray[np.datetime64]:
        """The date on which each of `units`, given by index, had the matching one of `ages`. Needs a dated history."""
        history = self.history
        assert history.units_per_year
        days_ago = (history.ended[units] + history.end[units] - ages) * (YEAR / DAY) / history.units_per_year
        days: NDArray[np.datetime64] = np.datetime64(history.as_of) - np.minimum(days_ago, 1e6).round().astype("m8[D]")
        return days

    def by_period(self, units: Integers) -> tuple[Floats, Floats]:
        """The start of each calendar year, or else band of ages, and a matrix of spending in those periods.

        It has a row for each of `units`, given by index, and a column for each period. Without bills it counts repairs.
        A period in which a unit was not watched is NaN.
        """
        part = (self.jobs if self.has_bills else self.history).take_units(units)
        width = 1.0 if self.is_dated else rounded(float(part.end.max()) / 10, 1) or 1.0

        def period(owners: Integers, ages: Floats) -> Integers:
            if self.is_dated:
                return self.dates(units[owners], ages).astype("M8[Y]").astype(np.intp) + 1970
            return (ages / width).astype(np.intp)

        every = np.arange(len(units))
        first, last = period(every, part.start), period(every, part.end)
        periods = np.arange(first.min(), last.max() + 1)
        sums = np.where((periods >= first[:, None]) & (periods <= last[:, None]), 0.0, np.nan)
        amounts = np.nan_to_num(part.cost) if part.cost is not None and self.has_bills else 1.0
        np.add.at(sums, (part.unit, period(part.unit, part.age) - periods[0]), amounts)
        return periods * width, sums


def _unit_forecasts(history: History, horizon: float, with_bills: bool) -> list[Floats]:
    """An array for each field of `UnitForecasts`, in order, with all the history's units taken as peers."""
    count, assessment, jobs = len(history.names), assess(history), all_jobs(history)
    unknown = np.full(count, np.nan)
    spend, expected_spend = unknown, None
    if with_bills and jobs.cost is not None:
        spend = np.bincount(jobs.unit, np.nan_to_num(jobs.cost), count).astype(float)
        expected_spend = forecast(jobs, horizon).spend
    return [
        np.bincount(history.unit, minlength=count).astype(float),
        spend,
        mean_cumulative(jobs if with_bills else history, spending=with_bills).between(history.start, history.end),
        assessment.factors(assessment.rate) if assessment.rate else unknown,
        forecast(history, horizon).repairs,
        unknown if expected_spend is None else expected_spend,
    ]
