"""The five-year budget as finance reads it: with its dates, each class's share, the past, and totals that add up."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from ...caching import cached_property
from ...cautions import Caution, Weight
from ...sentences import in_a_row
from ...units import DAY, YEAR, Unit, as_rows, count_of, format_number, format_share, rounded
from .action_list import ActionList
from .futures import ClassYear, can_simulate, simulate_years, year_summary
from .queue import Cap
from .retirements import past_retirements
from .units import REPLACE, Fleet
from .wording import Wording

PARTS = {"repairs": "Repairs", "purchases": "Purchases less resale", "other": "Running and downtime"}
_MOST_NAMED = 8  # classes

Years = list[dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Budget:
    """The five-year budget for the units of an action list.

    For one class of a larger fleet, calling `share` gives its part of that fleet's years, in place of a simulation.
    """

    actions: ActionList
    words: Wording
    share: Callable[[], Years] | None = None

    @property
    def fleets(self) -> Mapping[str, Fleet]:
        return self.actions.fleets

    @property
    def cap(self) -> Cap | None:
        return self.actions.cap

    @property
    def as_of(self) -> date | None:
        return next((fleet.history.as_of for fleet in self.fleets.values()), None)

    @cached_property
    def years(self) -> Years:
        """A dict for each of the five years, under the JSON's keys: mean replacements and spending, with 90% ranges.

        The list is empty if there are no units, a year's length is unknown, or lives are too short to simulate.
        """
        if self.share:
            return self.share()
        years = []
        for number, played in enumerate(self._played(), 1):
            year = self._row(number, played)
            if "" not in self.fleets:
                year["classes"] = {name: own.mean_total for name, own in zip(self.fleets, played, strict=True)}
            years.append(year)
        return years

    @cached_property
    def years_by_class(self) -> dict[str, Years]:
        """Each class's part of the same simulation, so that the parts add up to `years`."""
        by_class: dict[str, Years] = {name: [] for name in self.fleets}
        for number, played in enumerate(self._played(), 1):
            for name, own in zip(self.fleets, played, strict=True):
                by_class[name].append(self._row(number, [own]))
        return by_class

    def _played(self) -> Iterable[list[ClassYear]]:
        fleets = list(self.fleets.values())
        return simulate_years(fleets, self.cap) if fleets and can_simulate(fleets) else ()

    def _row(self, number: int, played: list[ClassYear]) -> dict[str, Any]:
        row: dict[str, Any] = {"year": number, **year_summary(played)}
        if self.as_of:
            row["starts"] = _years_after(self.as_of, number - 1) + timedelta(1)
            row["ends"] = _years_after(self.as_of, number)
        return row

    @property
    def staleness(self) -> tuple[Caution, ...]:
        """A caution if the records ended over a year ago."""
        if self.as_of is None or (date.today() - self.as_of).days < YEAR / DAY:
            return ()
        template = (
            "The records ended on {as_of}, over a year ago, and the list and the budget start from that day. "
            "Plan from a newer export."
        )
        return (Caution(template, code="old-records", weight=Weight.ASSUMPTION, as_of=self.as_of),)

    def sheet(self) -> dict[str, list[Any]]:
        """The budget as columns. Its parts are rounded to one step, so that they add up to the total as shown."""
        largest = max(year["total"] for year in self.years)
        decimals = 2 - math.floor(math.log10(largest)) if largest else 0

        def column(name: str) -> list[float]:
            return [round(year[name], decimals) for year in self.years]

        parts = {title: column(name) for name, title in PARTS.items() if name != "other" or any(column(name))}
        sums = parts | {"Total": np.sum(list(parts.values()), axis=0).round(decimals).tolist()}
        sums |= {"Low": column("total_low"), "High": column("total_high")}
        sheet: dict[str, list[Any]] = {"Year": [year["year"] for year in self.years]}
        if self.as_of:
            sheet |= {"From": [year["starts"] for year in self.years], "To": [year["ends"] for year in self.years]}
        sheet["Replacements"] = [round(year["replacements"], 1) for year in self.years]
        if self.cap:
            planned = [rounded(year["planned_purchases"], 3) for year in self.years]
            sheet[self.words.units.label("Planned purchases", Unit.MONEY)] = planned
        return sheet | {self.words.units.label(title, Unit.MONEY): cells for title, cells in sums.items()}

    def rows(self) -> list[dict[str, str]]:
        if not self.years:
            return []
        sheet = self.sheet()
        sheet.pop("From", None)
        if "To" in sheet:
            del sheet["Year"]
            sheet = {"Year to": sheet.pop("To")} | sheet
        return as_rows(sheet)

    def sentences(self) -> list[str]:
        if not self.years:
            return []
        sentences = ["At today's prices. A year's total lies between Low and High nine times in ten."]
        if ordered := self.actions.count(REPLACE):
            price = self.words.money(self.actions.cost_of_orders)
            sentences.append(f"The first year includes {price}, at full price, for {count_of(ordered, 'unit')} now.")
        if self.cap and self.share:
            sentences.append("The cap is for the whole fleet, and this class has its share of the places.")
        if self.cap:
            forced = self.words.money(self.years[0]["forced_purchases"])
            sentences.append(f"The cap cannot hold back units lost to a large bill: about {forced} in the first year.")
        if "classes" in self.years[0]:
            totals = {name: sum(year["classes"][name] for year in self.years) for name in self.fleets}
            largest = sorted(totals, key=totals.__getitem__, reverse=True)[:_MOST_NAMED]
            shares = ", ".join(f"{name} {format_share(totals[name] / sum(totals.values()))}" for name in largest)
            rest = ", and smaller classes the rest" if len(totals) > len(largest) else ""
            sentences.append(f"Shares of the five years' total: {shares}{rest}.")
        if spent := sum(map(_spent_last_year, self.fleets.values())):
            sentences.append(f"In the last year of the records, repairs cost {self.words.money(spent)}.")
        if retired := past_retirements(self.actions):
            sentences.append(self._retirements_sentence(retired))
        return sentences

    def _retirements_sentence(self, retired: list[int]) -> str:
        period = f"{len(retired)} years" if len(retired) > 1 else "year"
        counts = in_a_row([f"{count:,}" for count in retired])
        planned = format_number(float(np.mean([year["replacements"] for year in self.years])), 2)
        return f"Units retired in the last {period} on record: {counts}. This budget averages {planned} a year."


def _years_after(day: date, years: int) -> date:
    is_leap_day = (day.month, day.day) == (2, 29)
    return day.replace(year=day.year + years, day=28) if is_leap_day and years else day.replace(year=day.year + years)


def _spent_last_year(fleet: Fleet) -> float:
    history = fleet.history
    if history.cost is None or fleet.year is None:
        return 0.0
    return float(np.nansum(history.cost[history.time_ago < fleet.year]))
