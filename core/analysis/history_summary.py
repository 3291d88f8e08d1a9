"""What a history says before any policy is chosen: of the fleet, of each group, and of each unit in service."""

import dataclasses
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Integers
from ..caching import cached_property
from ..data.dataset import Dataset
from ..data.history import History
from ..errors import InputError
from ..models.yearly import Yearly, units_per_year
from ..parameters import Parameter
from ..recurrent import Assessment, Backtest, Score, assess, backtest, forecast, mean_cumulative
from ..recurrent.recorded import ByAge, by_age
from ..units import DAY, YEAR, Unit, Units, rounded

FORECAST = Parameter(
    "forecast", "Forecast for", "", "How far ahead to look. By default a year.", Unit.TIME, low_allowed=False
)
USE_IN_A_YEAR = next(item for item in Yearly.parameters() if item.name == "units_per_year")
QUESTIONS = (FORECAST, USE_IN_A_YEAR)
_FEWEST_IN_A_GROUP = 30  # repairs; the units of a smaller group are set against the whole fleet


@dataclass(frozen=True, eq=False)
class UnitForecasts:
    """For each of the history's units. Without bills, the sums of money are NaN."""

    repairs: Floats
    spend: Floats
    usual: Floats  # what like units spent over the same ages; without bills, their repairs
    factor: Floats
    expected_repairs: Floats
    expected_spend: Floats


@dataclass(frozen=True, eq=False)
class HistorySummary:
    """`forecast` and `units_per_year` are the user's answers to QUESTIONS, in the history's unit of time."""

    data: Dataset
    units: Units
    forecast: float | None = None
    units_per_year: float | None = None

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
    def year(self) -> float | None:
        return self.units_per_year or units_per_year(self.units, self.history)

    @property
    def horizon(self) -> float:
        """Where nobody knows how long a year is, a round fifth of the mean window."""
        return self.forecast or self.year or rounded(self.history.exposure / len(self.history.names) / 5, 1)

    @property
    def is_dated(self) -> bool:
        """Whether ages run with the calendar, so that every age has its date."""
        return self.history.as_of is not None and self.history.units_per_year == self.units.per_year

    @property
    def in_service(self) -> Integers:
        return np.flatnonzero(~self.history.retired)

    @property
    def assessment(self) -> Assessment:
        return assess(self.history)

    @cached_property
    def groups(self) -> dict[str, "HistorySummary"]:
        return {
            name: HistorySummary(part, self.units, self.horizon, self.year) for name, part in self.data.parts.items()
        }

    @cached_property
    def _peers(self) -> list[tuple[Integers, History]]:
        """Units, and the history that they are set against: a factor means something only among like units."""
        everyone, groups = np.arange(len(self.history.names)), self.data.groups
        peers = [(everyone, self.history)]
        if groups and not groups.of_repairs:
            for code, name in enumerate(groups.names):
                if name in self.groups and self.groups[name].history.repairs >= _FEWEST_IN_A_GROUP:
                    peers.append((np.flatnonzero(groups.codes == code), self.groups[name].history))
        in_groups = sum(len(members) for members, _ in peers[1:])
        return peers[1:] if in_groups == len(everyone) else peers

    @cached_property
    def outlook(self) -> UnitForecasts:
        columns = np.zeros((len(dataclasses.fields(UnitForecasts)), len(self.history.names)))
        for members, history in self._peers:
            columns[:, members] = _outlook(history, self.horizon, self.history.has_bills)
        return UnitForecasts(*columns)

    @cached_property
    def backtest(self) -> Backtest | None:
        histories = [history for _, history in self._peers]
        if self.history in histories:
            return backtest(self.history, self.horizon)
        tests = [test for history in histories if (test := backtest(history, self.horizon))]
        if not tests:
            return None
        spends = [test.spend for test in tests if test.spend]
        return Backtest(Score.joined([test.repairs for test in tests]), Score.joined(spends) if spends else None)

    @property
    def age_band(self) -> float:
        """A year, where that makes a readable picture, and otherwise a round tenth of the ages."""
        oldest = float(self.history.end.max())
        return self.year if self.year and 3 < oldest / self.year < 40 else rounded(oldest / 10, 1)

    def recorded(self, *, spending: bool) -> ByAge:
        """Paid repairs, or their bills at today's prices."""
        paid = self.assessment.paid
        amounts = np.nan_to_num(paid.todays_bills) if spending else np.ones(paid.history.repairs)
        return by_age(paid.history, self.age_band, amounts)

    def fitted(self, ages: Floats, *, spending: bool) -> Floats:
        """The curve through what was `recorded`."""
        found = self.assessment.paid
        rates = found.rate.curve(ages) if found.rate else 0 * ages
        return rates * found.bills.curve(ages) if spending else rates

    def level(self, *, spending: bool) -> float:
        """The same over all ages together."""
        paid = self.assessment.paid
        return float(np.nansum(paid.todays_bills) if spending else paid.history.repairs) / paid.history.exposure

    def dates(self, units: Integers, ages: Floats) -> NDArray[np.datetime64]:
        """Of a dated history: when those units had those ages."""
        history = self.history
        assert history.units_per_year
        days_ago = (history.ended[units] + history.end[units] - ages) * (YEAR / DAY) / history.units_per_year
        days: NDArray[np.datetime64] = np.datetime64(history.as_of) - np.minimum(days_ago, 1e6).round().astype("m8[D]")
        return days

    def by_period(self, units: Integers) -> tuple[Floats, Floats]:
        """The start of each calendar year, or else band of ages, and what those units spent in it.

        Without bills it counts their repairs. A period in which a unit was not watched is NaN.
        """
        part, every = self.history.take_units(units), np.arange(len(units))
        width = 1.0 if self.is_dated else rounded(float(part.end.max()) / 10, 1) or 1.0

        def period(owners: Integers, ages: Floats) -> Integers:
            if self.is_dated:
                return self.dates(units[owners], ages).astype("M8[Y]").astype(np.intp) + 1970
            return (ages / width).astype(np.intp)

        first, last = period(every, part.start), period(every, part.end)
        periods = np.arange(first.min(), last.max() + 1)
        sums = np.where((periods >= first[:, None]) & (periods <= last[:, None]), 0.0, np.nan)
        amounts = np.nan_to_num(part.cost) if part.cost is not None and self.history.has_bills else 1.0
        np.add.at(sums, (part.unit, period(part.unit, part.age) - periods[0]), amounts)
        return periods * width, sums


def _outlook(history: History, horizon: float, with_bills: bool) -> list[Floats]:
    count, found, ahead = len(history.names), assess(history), forecast(history, horizon)
    unknown = np.full(count, np.nan)
    bills = np.nan_to_num(history.cost) if with_bills and history.cost is not None else None
    return [
        np.bincount(history.unit, minlength=count).astype(float),
        unknown if bills is None else np.bincount(history.unit, bills, count).astype(float),
        mean_cumulative(history, spending=with_bills).between(history.start, history.end),
        found.factors(found.rate) if found.rate else unknown,
        ahead.repairs,
        unknown if ahead.spend is None else ahead.spend,
    ]
