"""What it costs to keep a unit, age by age, under a given repair limit.

A unit fails at the rate λ(a), and a repair leaves its age unchanged. A bill up to the limit is paid. Above it, which
has the chance q, the unit is sold broken and a new one is awaited. On a grid of ages with one limit in each cell, the
discounting and the loss of units are integrated exactly, so cells may be far longer than the time between failures.

A cell of width h holds F = ΔΛ failures. Across it, the discounted chance of being in service falls by D = qF + rh, in
the logarithm. With u running from 0 to 1 through the cell and λ steady, that chance is e^(−Du). So

    passing = e^(−D),   staying = ∫e^(−Du) du = (1 − e^(−D))/D,

and a unit that enters spends the time h·staying there, and has F·staying failures.

But λ is not steady. Let 1/λ change across the cell by the share τ of its mean (the tilt). Where units leave by
failures, measure u in Λ: the time then passes at the pace 1 + τ(u − ½), which adds to `staying`

    bias = τ ∫(u − ½) e^(−Du) du = τ ((staying − passing)/D − staying/2) → −τD/12 as D → 0.

Where discounting makes up D, measure u in time: failures come at the pace 1 − τ(u − ½), so their number loses the same
bias. In between, each correction has the weight of its part of D.

Selling at age T, the cost for each unit of time is g = (P − reach(T)·R(T) + Σ reach·payments) / Σ reach·stays, where
`reach` is the product of `passing` over the earlier cells.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats
from ...caching import cached_property
from ...laws import HazardShape, Law, SurvivalTable
from ...recurrent.curves import AgeCurve

_WEAR = np.geomspace(1e-7, 1e12, 260)  # Λ at the ages of a rough grid
_CHANGES = np.geomspace(1e-3, 300, 80)  # the same for e-folds of a yearly rate
_GREATEST_AGE = 1e170


@dataclass(frozen=True, eq=False)
class CostLevels:
    """The distribution of a repair's cost, tabulated for every possible limit.

    `costs` rise from 0. Under a limit from `costs[k]` up to the next, a failure brings a bill of `spend[k]` on average,
    and a replacement with probability `scrap[k]`.
    """

    costs: Floats
    spend: Floats
    scrap: Floats

    @classmethod
    def of_table(cls, table: SurvivalTable) -> "CostLevels":
        return cls(table.ages, table.partial_area, table.survival)

    @classmethod
    def of_pairs(cls, pairs: tuple[tuple[float, float], ...]) -> "CostLevels":
        costs, rows = np.unique([0.0, *(cost for cost, _ in pairs)], return_inverse=True)
        shares = np.bincount(rows, [0.0, *(share for _, share in pairs)])
        shares = shares / shares.sum()
        return cls(costs, np.cumsum(costs * shares), np.append(np.cumsum(shares[:0:-1])[::-1], 0.0))

    def row_of(self, limit: Any) -> Any:
        return np.maximum(np.searchsorted(self.costs, limit, "right") - 1, 0)

    def under(self, limit: Any) -> tuple[Any, Any]:
        """The mean bill paid at a failure, and the chance of a replacement, under this limit."""
        row = self.row_of(limit)
        return self.spend[row], self.scrap[row]

    @property
    def mean(self) -> float:
        return float(self.spend[-1])

    def limited_mean(self, limit: float) -> float:
        """E min(C, limit), for the bill C."""
        return float(self.limited_means_at(limit))

    def limited_means_at(self, limits: Any) -> Any:
        spend, scrap = self.under(limits)
        return spend + scrap * limits

    @cached_property
    def squares(self) -> Floats:
        """The second moment of the amount paid at a failure under each limit: E[C²; C ≤ costs[k]] for a bill C."""
        return np.cumsum(np.diff(self.spend, prepend=0) * self.costs)

    @cached_property
    def limited_means(self) -> Floats:
        """The limited mean E min(C, limit), with each of `costs` as the limit."""
        return self.spend + self.scrap * self.costs


@dataclass(frozen=True, eq=False)
class Upkeep:
    """Everything that it costs to own a unit: its failures, bills, price, resale value and running cost.

    Sums of money are those of a new unit. Every rate is continuous, and for each unit of time. `wait` is the cost of
    waiting for a replacement that was not planned.
    """

    law: Law
    bills: CostLevels
    price: float
    wait: float = 0.0
    breakdown: float = 0.0
    resale: float = 0.0
    running: float = 0.0
    discount: float = 0.0
    resale_decay: float = 0.0
    running_growth: float = 0.0
    bill_growth: float = 0.0
    bill_curve: AgeCurve | None = None  # bills follow its shape instead
    max_age: float = math.inf  # no unit is kept longer, whatever it is worth

    @property
    def grows(self) -> bool:
        """Whether bills or the running cost change with age."""
        return bool(
            ((self.bill_growth or self.bill_curve) and self.bills.mean) or (self.running_growth and self.running)
        )

    @property
    def ageless(self) -> bool:
        """Whether an old unit costs no more to keep than a new one."""
        return self.law.hazard_shape is HazardShape.CONSTANT and not self.grows

    @property
    def has_one_limit(self) -> bool:
        """Whether the best limit is the same at every age, so that no working unit is ever sold."""
        return self.ageless and self.max_age == math.inf

    @property
    def fine_cells(self) -> int:
        """The number of cells in a fine grid. A curve fitted to records is rough itself, and so needs fewer."""
        return 1500 if self.law.parametric is self.law else 750

    def without_max_age(self) -> "Upkeep":
        return self if self.max_age == math.inf else replace(self, max_age=math.inf)

    def resale_at(self, age: Any) -> Any:
        return self.resale * np.exp(-self.resale_decay * age)

    def running_at(self, age: Any) -> Any:
        return self.running * np.exp(np.minimum(self.running_growth * age, _CHANGES[-1]))

    def bill_scale(self, age: Any) -> Any:
        """A bill at this age, as a multiple of a new unit's."""
        if self.bill_curve:
            return self.bill_curve(age) / self.bill_curve.values[0]
        return np.exp(np.minimum(self.bill_growth * age, _CHANGES[-1]))

    def keeping_rate(self, age: Any, factor: Any = 1.0, *, every_bill: bool = False) -> Any:
        """The marginal cost rate of keeping a unit of this age that fails `factor` times as often as average.

        It is the interest on the resale value and its decay, the running cost, and the failure rate times what a
        failure costs. A bill counts only up to the resale value plus the cost of waiting, or in full with `every_bill`.
        """
        resale, scale = self.resale_at(age), self.bill_scale(age)
        bill = self.bills.mean if every_bill else self.bills.limited_means_at((resale + self.wait) / scale)
        failures = factor * np.minimum(self.law.hazard(age), 1e150) * (self.breakdown + scale * bill)
        return (self.discount + self.resale_decay) * resale + self.running_at(age) + failures

    @cached_property
    def rough_grid(self) -> "AgeGrid":
        """A coarse grid of ages, from 0 to far past any that matters."""
        ages = [np.zeros(1), self.law.age_at(_WEAR)]
        growth = max(self.bill_growth, self.running_growth)
        last = min(ages[1][-1], _CHANGES[-1] / growth if growth else math.inf, _GREATEST_AGE)
        if pace := max(growth, self.discount, self.resale_decay):
            ages.append(_CHANGES / pace)
        if self.law.hazard_ends[1] == 0:  # the ages by wear then lie far apart
            ages.append(np.geomspace(min(self.law.quantile(0.5), last), last, 400))
        if self.max_age < last:
            ages.append(np.array([self.max_age]))
        return AgeGrid(self, np.unique(np.minimum(np.concatenate(ages), last)))


class Cells(NamedTuple):
    """What happens to a unit in each cell of ages, discounted to its entry. Ages run along the last axis."""

    passing: Floats  # the chance of leaving it still in service
    payments: Floats
    stays: Floats  # the time spent in it
    losses: Floats  # −log of the plain chance of passing

    @property
    def reach(self) -> Floats:
        """The probability that a new unit reaches each age of the grid, times the discount factor for that age."""
        return from_age_zero(self.passing.cumprod(axis=-1), 1.0)


class AgeGrid:
    """A grid of rising ages from 0, with the expected failures, costs and resale values along it.

    A cell is the interval between two neighbouring ages. At the last age the unit is sold.
    """

    def __init__(self, upkeep: Upkeep, ages: Floats) -> None:
        self.upkeep, self.ages = upkeep, ages
        self.wear = np.minimum(upkeep.law.cumulative_hazard(ages), 1e100)
        self.failures, self.widths, self.middles = np.diff(self.wear), np.diff(ages), cell_means(ages)
        self.resale, self.scales = upkeep.resale_at(ages), upkeep.bill_scale(self.middles)
        self.allowed = int(np.searchsorted(ages[1:], upkeep.max_age, "right"))  # the cells up to the greatest age
        self._running = upkeep.running_at(self.middles)
        # How much the time between failures changes over a cell, relative to its mean there.
        hazard = np.clip(upkeep.law.hazard(ages), 1e-250, 1e250)
        self._tilts = 2 * (hazard[:-1] - hazard[1:]) / (hazard[:-1] + hazard[1:])

    def cells(self, limits: Any, factors: Any = 1.0) -> Cells:
        """The passing chance, payments, time spent and losses in each cell, under that cell's repair limit in `limits`.

        A column of `factors`, multiples of the failure rate, gives a row for each factor.
        """
        upkeep, failures = self.upkeep, factors * self.failures
        spend, scrap = upkeep.bills.under(limits / self.scales)
        each_failure = upkeep.breakdown + spend * self.scales + scrap * upkeep.wait
        if upkeep.resale and np.any(limits < cell_means(self.resale)):
            each_failure = each_failure - self._salvage(spend, scrap)
        losses = scrap * failures
        decay = np.maximum(losses + upkeep.discount * self.widths, 1e-300)
        passing, staying = np.exp(-decay), -np.expm1(-decay) / decay
        # Units that leave see more of a cell's start than of its end, and the hazard differs between the two.
        safe = np.maximum(decay, 1e-4)
        bias = self._tilts * np.where(decay < 1e-4, -decay / 12, (staying - passing) / safe - staying / 2)
        by_failure = losses / decay
        stays = self.widths * (staying + by_failure * bias)
        payments = each_failure * failures * (staying - (1 - by_failure) * bias) + self._running * stays
        return Cells(passing, payments, stays, losses)

    def _salvage(self, spend: Floats, scrap: Floats) -> Any:
        """The expected salvage per failure in each cell, from units scrapped over a bill below their resale value.

        Such a unit still fetches its resale value R less the bill C, so the salvage is E[R − C; limit < C ≤ R]. `spend`
        and `scrap` are what `CostLevels.under` gives at each cell's limit.
        """
        resale = cell_means(self.resale)
        spend_to_resale, scrap_at_resale = self.upkeep.bills.under(resale / self.scales)
        fetched = resale * (scrap - scrap_at_resale) - (spend_to_resale - spend) * self.scales
        return np.where(scrap > scrap_at_resale, fetched, 0.0)

    def rates(self, cells: Cells) -> Floats:
        """The long-run cost per unit of time for each sale age on the grid after 0, under the limits behind `cells`."""
        reach = cells.reach
        paid = self.upkeep.price - reach[..., 1:] * self.resale[1:] + np.cumsum(reach[..., :-1] * cells.payments, -1)
        with np.errstate(over="ignore"):  # selling at once may cost more than a float holds
            rates: Floats = paid / np.cumsum(reach[..., :-1] * cells.stays, -1)
        return rates

    def finer_ages(self, cells: Cells, last: int, extra: Any = ()) -> Floats:
        """The ages of a finer grid: dense where units that are sold at `ages[last]` get to, and thinner beyond.

        `cells` says how far units get. This grid's own ages are kept, and those of `extra` below its end are added.
        """
        reach, count = cells.reach[: last + 1], self.upkeep.fine_cells
        end = min(int(np.count_nonzero(reach > 1e-9)) + 1, last + 2, len(self.ages) - 1)
        usual = self.ages[min(max(int(np.count_nonzero(reach > 0.7)), 1), last)] / 4
        ages, wear = self.ages[: end + 1], self.wear[: end + 1]
        usual_wear = max(np.interp(usual, ages, wear), min(wear[-1], 1) / 30, 1e-300)
        spacing = np.arcsinh(ages / usual) + np.arcsinh(wear / usual_wear)
        reached = np.interp(np.linspace(0, spacing[-1], count), spacing, ages)
        beyond = ages[-1] * np.logspace(0, 1, count // 5)
        added = np.concatenate((reached, beyond, extra))
        return np.union1d(self.ages, added[added < self.ages[-1]])


def cell_means(values: Floats) -> Floats:
    return (values[..., :-1] + values[..., 1:]) / 2


def from_age_zero(by_cell: Floats, first: float = 0.0) -> Floats:
    """The cells' values with `first` put before them, so that there is one for each age of the grid."""
    return np.concatenate((np.full((*by_cell.shape[:-1], 1), first), by_cell), axis=-1)


def backwards(passing: Floats, gains: Floats, floor: Floats) -> Floats:
    """Solves x[i] = max(floor[i], gains[i] + passing[i]·x[i + 1]), with the last x at its floor.

    Two such steps make one of the same form, so each round doubles the cells that a step spans.
    """
    shape = (*gains.shape[:-1], gains.shape[-1] + 1)
    slope, offset, least = np.zeros(shape), np.zeros(shape) + floor, np.zeros(shape) + floor
    slope[..., :-1], offset[..., :-1] = passing, gains
    # With ages along the first axis, each slice below is one block of memory.
    slope, offset, least = (np.ascontiguousarray(part.T) for part in (slope, offset, least))
    span = 1
    while span < shape[-1]:
        near = slope[:-span]
        np.maximum(least[:-span], offset[:-span] + near * least[span:], out=least[:-span])
        offset[:-span] += near * offset[span:]
        slope[:-span] = near * slope[span:]
        span *= 2
    return np.maximum(least, offset).T
