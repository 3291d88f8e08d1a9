"""The TTT curve for age replacement with discounting.

With the continuous discount rate r and the survival function S, let G(x) = e^(−rx)·S(x), as if the hazard were higher
by r. With p = 1 − G(T) and M = ∫₀ᵀ G, the equivalent cost per unit of time of replacing at the age T is

    [c_p + (c_f − c_p)·p] / M − r·c_f.

So the point B and the tangent of plain age replacement still serve, on the TTT curve of G.

Source: Bergman and Klefsjö.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..arrays import Floats
from ..laws import Law, SurvivalTable
from .curve import Kind
from .law_curve import SCAN, LawCurve, outline_shares
from .ratio import Ratio, Spot
from .table_curve import TableCurve

_NODES, _WEIGHTS = special.roots_sh_legendre(10)


class DiscountedLawCurve(LawCurve):
    """The discounted TTT curve of a distribution.

    The integral of G has no closed form, so it is summed once, by Gauss–Legendre quadrature, over panels in which
    neither the discount factor nor the survival changes much.
    """

    def __init__(self, law: Law, rate: float) -> None:
        self.law = law
        self.rate = rate
        self.kind = Kind.AGE
        by_wear, by_discount = np.clip(law.age_at(SCAN), 1e-200, 1e200), SCAN / rate
        edges = np.union1d(np.append(0.0, by_wear), by_discount)
        self._edges = edges[edges <= min(by_wear[-1], by_discount[-1])]
        self._areas = np.append(0.0, np.cumsum(self._area_between(self._edges[:-1], self._edges[1:])))
        self.scale = float(self._areas[-1])
        self.first, self.last = Spot(0.0, 0.0, 1.0, 0.0), Spot(math.inf, 1.0, 0.0, self.scale)

    def _level(self, ages: Any) -> Any:
        """The cumulative hazard with the discounting added, −log G, at each age."""
        return self.law.cumulative_hazard(ages) + self.rate * ages

    def _area_between(self, start: Any, end: Any) -> Any:
        width = end - start
        return width * (np.exp(-self._level(start[..., None] + width[..., None] * _NODES)) @ _WEIGHTS)

    def _spot(self, ages: Any, area: Any) -> Spot:
        level = self._level(ages)
        return Spot(ages, -np.expm1(-level), np.exp(-level), area)

    def at(self, limits: ArrayLike) -> Spot:
        ages = np.minimum(limits, self._edges[-1])
        row = self._edges.searchsorted(ages, "right") - 1
        return self._spot(limits, self._areas[row] + self._area_between(self._edges[row], ages))

    def outline(self, most: int = 600) -> Spot:
        levels = -np.log1p(-outline_shares(most)[:-1])
        return self.at(np.append(np.interp(levels, self._level(self._edges), self._edges), math.inf))

    def _scan(self) -> Spot:
        return self._spot(self._edges[1:], self._areas[1:])

    def _trend(self, ratio: Ratio, spot: Spot) -> Any:
        return ratio.trend(spot, self.law.hazard(spot.limit) + self.rate, 1.0)


class DiscountedTableCurve(TableCurve):
    """The discounted TTT curve of data or of a tabulated estimate.

    Between two failures the cost only falls, so the candidate ages are the same as without discounting.
    """

    resolution = 1e-9

    def __init__(self, table: SurvivalTable, rate: float) -> None:
        self.plain, self.rate = table, rate
        ages, survival = table.ages, table.survival
        if table.stepwise:
            # A step's point lies at its right end, just before the next failure.
            at_right, discounted_to = survival[:-1], np.append(ages[1:], ages[-1])
        else:
            at_right, discounted_to = survival[1:], ages
        area = np.append(0.0, np.cumsum(self._strips(ages[:-1], ages[1:], survival[:-1], at_right)))
        super().__init__(SurvivalTable(ages, survival * self._factor(discounted_to), area, table.stepwise), Kind.AGE)

    def _factor(self, ages: Floats) -> Floats:
        """The discount factor e^(−r·age). It is kept above 0, which would pass for the end of all lives."""
        factor: Floats = np.exp(-np.minimum(self.rate * ages, 500))
        return factor

    def _strips(self, start: Floats, end: Floats, at_left: Floats, at_right: Floats) -> Floats:
        """The area under the discounted survival curve over each stretch of ages from `start` to `end`.

        The undiscounted survival runs straight from `at_left` to `at_right`, or in a stepwise table stays at `at_left`.
        """
        decay = np.maximum(self.rate * (end - start), 1e-100)
        height = at_left * special.exprel(-decay)
        if not self.plain.stepwise:
            height += (at_right - at_left) * special.gammainc(2, decay) / decay / decay
        strips: Floats = self._factor(start) * (end - start) * height
        return strips

    def at(self, limits: ArrayLike) -> Spot:
        limits, table = np.asarray(limits, dtype=float), self.plain
        ages = np.minimum(limits, table.ages[-1])
        row = np.searchsorted(table.ages, ages, "right") - 1
        area = self.table.area[row] + self._strips(table.ages[row], ages, table.survival[row], table.survival_at(ages))
        if not table.complete:
            area = np.where(limits > ages, np.nan, area)
        q = table.survival_at(limits, before=True) * self._factor(limits)
        return Spot(limits, 1 - q, q, area)
