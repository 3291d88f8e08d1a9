"""The distribution of a repair's cost, as a repair limit sees it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats
from ...caching import cached_property
from ...laws import SurvivalTable


@dataclass(frozen=True, eq=False)
class CostLevels:
    """Under a limit from `costs[k]` up to the next cost, a failure brings a repair bill of `spend[k]` on average,
    and a replacement with probability `scrap[k]`. `costs` rise from 0."""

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
        row = self.row_of(limit)
        return self.spend[row], self.scrap[row]

    @property
    def mean(self) -> float:
        return float(self.spend[-1])

    def limited_mean(self, limit: float) -> float:
        return float(self.limited_means_at(limit))

    def limited_means_at(self, limits: Any) -> Any:
        spend, scrap = self.under(limits)
        return spend + scrap * limits

    @cached_property
    def squares(self) -> Floats:
        """As `spend`, for the square of the bill."""
        return np.cumsum(np.diff(self.spend, prepend=0) * self.costs)

    @cached_property
    def limited_means(self) -> Floats:
        """M at each cost."""
        return self.spend + self.scrap * self.costs
