"""Five years of spending, simulated from today's ages, and laid out as finance reads it: with its dates, each class's
share, last year's spending, and totals that add up.

Each replacement is drawn at its own moment. Given those, the repairs that are paid are a compound Poisson sum, whose
mean and variance are known: a year's sum is drawn whole, from a gamma law, so the work does not grow with the repairs.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from scipy import special

from ...arrays import Flags, Floats, Integers
from ...caching import cached_property
from ...cautions import Caution, Weight
from ...units import DAY, YEAR, Unit, as_rows, format_share
from ..solvers.unit_limits import bisected
from .units import Cap, Fleet
from .wording import Wording

YEARS = 5
ITEMS = ("replacements", "purchases", "repairs", "other", "total")
_UNIT_RUNS, _FEWEST_RUNS, _OUTCOMES = 100_000, 4, 1000
# A large fleet gets few runs. Its units are independent, so batches of them from different runs make further outcomes.
_FEW_RUNS, _BATCHES = 100, 50
_MOST_LIVES_A_YEAR = 50
PARTS = {"repairs": "Repairs", "purchases": "Purchases less resale", "other": "Running and downtime"}
_MOST_NAMED = 8  # classes


@dataclass(frozen=True, eq=False)
class Budget:
    fleets: Mapping[str, Fleet]
    cap: Cap | None
    words: Wording

    @property
    def as_of(self) -> date | None:
        return next((fleet.history.as_of for fleet in self.fleets.values()), None)

    @cached_property
    def years(self) -> list[dict[str, Any]]:
        """Under the keys of the JSON. Empty without units, or without the length of a year."""
        fleets = list(self.fleets.values())
        years = budget(fleets, self.cap) if fleets and can_budget(fleets) else []
        for year in years:
            totals = dict(zip(self.fleets, year.pop("classes"), strict=True))
            if "" not in totals:
                year["classes"] = totals
            if self.as_of:
                year["starts"] = _years_after(self.as_of, year["year"] - 1) + timedelta(1)
                year["ends"] = _years_after(self.as_of, year["year"])
        return years

    @property
    def staleness(self) -> tuple[Caution, ...]:
        if self.as_of is None or (date.today() - self.as_of).days < YEAR / DAY:
            return ()
        text = f"The records ended on {self.as_of}, over a year ago, and the list and the budget start from that day."
        return (Caution(f"{text} Plan from a newer export.", weight=Weight.ASSUMPTION),)

    def sheet(self) -> dict[str, list[Any]]:
        """Every sum is rounded to the same step, so that each total is the sum of its parts as they are shown."""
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
            sheet[self.words.units.label("Planned purchases", Unit.MONEY)] = column("planned_purchases")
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
        if self.cap:
            forced = self.years[0]["forced_purchases"]
            sentences.append(
                "The cap cannot hold back units that fail with a bill over their limit. In the first year those cost "
                f"about {self.words.money(forced)} more to replace."
            )
        if "classes" in self.years[0]:
            totals = {name: sum(year["classes"][name] for year in self.years) for name in self.fleets}
            largest = sorted(totals, key=totals.__getitem__, reverse=True)[:_MOST_NAMED]
            shares = ", ".join(f"{name} {format_share(totals[name] / sum(totals.values()))}" for name in largest)
            rest = ", and smaller classes the rest" if len(totals) > len(largest) else ""
            sentences.append(f"Shares of the five years' total: {shares}{rest}.")
        if spent := sum(map(_spent_last_year, self.fleets.values())):
            sentences.append(f"In the last year of the records, repairs cost {self.words.money(spent)}.")
        return sentences


def _years_after(day: date, years: int) -> date:
    is_leap_day = (day.month, day.day) == (2, 29)
    return day.replace(year=day.year + years, day=28) if is_leap_day and years else day.replace(year=day.year + years)


def _spent_last_year(fleet: Fleet) -> float:
    history = fleet.history
    if history.cost is None or fleet.year is None:
        return 0.0
    return float(np.nansum(history.cost[history.time_ago < fleet.year]))


def can_budget(fleets: Sequence[Fleet]) -> bool:
    return all(fleet.year and fleet.year < _MOST_LIVES_A_YEAR * fleet.schedule.mean_life for fleet in fleets)


def budget(fleets: Sequence[Fleet], cap: Cap | None = None) -> list[dict[str, Any]]:
    """A row for each year: the mean of each of ITEMS, and its 90% range as `…_low` and `…_high`.

    `planned_purchases` and `forced_purchases`, after a large bill, are means at full price. `classes` has each fleet's
    mean total.
    """
    work = sum(len(fleet.age) * (1 + (fleet.year or 0) / fleet.schedule.mean_life) for fleet in fleets)
    runs = int(np.clip(_UNIT_RUNS / max(work, 1), _FEWEST_RUNS, _OUTCOMES))
    random = np.random.default_rng(0)
    batches = 1 if runs >= _FEW_RUNS else math.ceil(_BATCHES / len(fleets))
    futures, rows = [_Futures(fleet, runs, batches, random) for fleet in fleets], []
    for year in range(1, YEARS + 1):
        places = [None] * len(futures) if cap is None else _places(futures, cap)
        outcomes = np.array([future.play_year(own) for future, own in zip(futures, places, strict=True)])
        row: dict[str, Any] = {"year": year}
        for name, values in zip(ITEMS, outcomes.sum(axis=0), strict=True):
            row |= zip((name, f"{name}_low", f"{name}_high"), _mean_and_range(values, name == ITEMS[0]), strict=True)
        row["planned_purchases"] = sum(future.planned for future in futures)
        bought = outcomes[:, 0].mean(axis=1) @ [future.tables.upkeep.price for future in futures]
        row["forced_purchases"] = max(float(bought) - row["planned_purchases"], 0.0)
        rows.append(row | {"classes": outcomes[:, -1].mean(axis=1).tolist()})
    return rows


def _mean_and_range(values: Floats, whole: bool) -> tuple[float, float, float]:
    low, high = np.quantile(values, (0.05, 0.95), method="nearest").tolist()
    return (float(values.mean()), round(low), round(high)) if whole else (float(values.mean()), low, high)


def _places(futures: "list[_Futures]", cap: Cap) -> list[Flags]:
    """In each run, which units of each class get one of the year's places."""
    urgencies = [future.urgency() for future in futures]
    sizes = [each.shape[1] for each in urgencies]
    queues, prices = np.argsort(-np.hstack(urgencies)), np.repeat([each.tables.upkeep.price for each in futures], sizes)
    granted = np.zeros(queues.shape, dtype=bool)
    np.put_along_axis(granted, queues, cap.admits(prices[queues]), axis=1)
    return np.split(granted, np.cumsum(sizes)[:-1], axis=1)


class _Futures:
    """One class in many runs. Its arrays hold every unit of the first run, then of the second, and so on."""

    def __init__(self, fleet: Fleet, runs: int, batches: int, random: np.random.Generator) -> None:
        self.tables, self.runs, self.random, self.year = fleet.tables, runs, random, fleet.year or 0.0
        self.age, self.factor, self.sale = (np.tile(each, runs) for each in (fleet.age, fleet.factor, fleet.sale_age))
        self.batches = batches
        self.batch = (self.batches * np.arange(runs)[:, None] + np.arange(len(fleet.age)) % self.batches).ravel()
        # A successor inherits the unit's work, and so its factor.
        self.first_sale = np.tile(fleet.tables.sale_age(0 * fleet.age, fleet.factor), runs)
        self.planned = 0.0  # the purchases of the year last played that no failure forced
        # The records fix the level of spending only so well, and its error stays with an outcome from year to year.
        bills = self.tables.upkeep.bills
        error = math.sqrt(bills.squares[-1] / fleet.history.repairs) / bills.mean if bills.mean else 0.0
        scores = random.permutation(special.ndtri((np.arange(_OUTCOMES) + 0.5) / _OUTCOMES))
        self.level = fleet.spending_level * np.exp(error * scores - error**2 / 2)

    def urgency(self) -> Floats:
        urgency, due = np.full(len(self.age), -math.inf), self.sale <= self.age + self.year
        urgency[due] = self.tables.urgency(self.age[due] + self.year / 2, self.factor[due])
        return urgency.reshape(self.runs, -1)

    def play_year(self, places: Flags | None) -> Floats:
        """Each of ITEMS in each outcome. Only units with one of the `places` are sold working, if there is a cap."""
        sums = np.zeros((5, self.runs * self.batches))
        units, left = np.arange(len(self.age)), np.full(len(self.age), self.year)
        self.planned = 0.0
        sale = self.sale if places is None else np.where(places.ravel(), self.sale, math.inf)
        while len(units):
            units, left = self._until_replaced(units, left, sale, sums)
            sale = self.first_sale[units] if places is None else np.full(len(units), math.inf)
        count, purchases, mean, variance, other = self._outcomes(sums.reshape(5, self.runs, self.batches))
        scale = np.divide(variance, mean, out=np.ones(_OUTCOMES), where=(variance > 0) & (mean > 0))
        repairs = self.level * scale * self.random.standard_gamma(np.maximum(mean, 0) / scale)
        return np.array([count, purchases, repairs, other, purchases + repairs + other])

    def _outcomes(self, sums: Floats) -> Floats:
        """From sums by run and batch."""
        if self.runs >= _FEW_RUNS:
            return sums[:, np.arange(_OUTCOMES) % self.runs, 0]
        picks, mean = self.random.integers(self.runs, size=(_OUTCOMES, self.batches)), sums.mean(axis=1, keepdims=True)
        misses = (sums - mean)[:, picks, np.arange(self.batches)].sum(axis=2)
        # A few runs lie too close to their own mean, which is itself uncertain.
        outcomes: Floats = mean.sum(axis=2) + misses * math.sqrt((self.runs + 1) / (self.runs - 1))
        return np.maximum(outcomes, 0)

    def _until_replaced(self, units: Integers, left: Floats, sale: Floats, sums: Floats) -> tuple[Integers, Floats]:
        """Adds to `sums`, and returns the units that were replaced, with the time left for their successors."""
        tables, upkeep, start, factor = self.tables, self.tables.upkeep, self.age[units], self.factor[units]
        read, end = tables.reader(factor), np.clip(sale, start, start + left)
        fatal = read(tables.losses, start) + self.random.exponential(size=len(units))
        lost = read(tables.losses, end) > fatal
        if lost.any():
            read_lost, level = tables.reader(factor[lost]), fatal[lost]
            end[lost] = bisected(lambda age: read_lost(tables.losses, age) > level, start[lost], end[lost], halvings=5)
        gone = lost | (sale <= end)
        spend, squares, overheads = read(tables.spending, end) - read(tables.spending, start)
        purchases = np.where(gone, upkeep.price - np.where(lost, 0, upkeep.resale_at(end)), 0)
        self.planned += upkeep.price * np.count_nonzero(gone & ~lost) / self.runs
        other = overheads + np.where(lost, upkeep.wait, 0)
        for total, values in zip(sums, (gone, purchases, spend, squares, other), strict=True):
            total += np.bincount(self.batch[units], values, len(total))
        self.age[units] = np.where(gone, 0, end)
        self.sale[units[gone]] = self.first_sale[units[gone]]
        return units[gone], (left - (end - start))[gone]
