"""A distribution given as a table of S(x) and M(x), and the product-limit estimate that fills one from data."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..caching import cached_property
from ..units import format_number, format_share
from .tally import Tally


@dataclass(frozen=True, eq=False)
class SurvivalTable:
    """`ages` rise from 0, `survival` is P(X > age) and `area` is E min(X, age).

    Between two ages S is constant if `stepwise`, else linear. If the last S is above 0, the tail is unseen.
    """

    ages: Floats
    survival: Floats
    area: Floats
    stepwise: bool = True
    notes: tuple[str, ...] = ()

    @classmethod
    def linear(cls, ages: Floats, survival: Floats, notes: tuple[str, ...] = ()) -> "SurvivalTable":
        strips = np.diff(ages) * (survival[1:] + survival[:-1]) / 2
        return cls(ages, survival, np.concatenate(([0.0], np.cumsum(strips))), stepwise=False, notes=notes)

    @property
    def complete(self) -> bool:
        return bool(self.survival[-1] == 0)

    @cached_property
    def partial_area(self) -> Floats:
        """E[X; X ≤ age]."""
        middles = self.ages[1:] if self.stepwise else (self.ages[1:] + self.ages[:-1]) / 2
        return np.concatenate(([0.0], np.cumsum(-np.diff(self.survival) * middles)))

    def survival_at(self, x: ArrayLike, *, before: bool = False) -> Floats:
        """P(X > x), or with `before` P(X ≥ x)."""
        x = np.asarray(x, dtype=float)
        if self.stepwise:
            share = self.survival[np.searchsorted(self.ages, x, "left" if before else "right") - 1]
        else:
            share = np.interp(x, self.ages, self.survival)
        return np.where(before & (x <= 0), 1.0, share)

    def limited_mean(self, x: ArrayLike) -> Floats:
        """M(x), which stops growing at the last age."""
        x = np.minimum(x, self.ages[-1])
        row = np.searchsorted(self.ages, x, "right") - 1
        area: Floats = self.area[row] + (x - self.ages[row]) * (self.survival[row] + self.survival_at(x)) / 2
        return area


def unseen_tail_note(share: float, largest: float) -> str:
    return (
        f"The tail is unseen: an estimated {format_share(share)} go on past the largest value, "
        f"{format_number(largest)}, so the mean is unknown and only policies up to that value can be judged."
    )


def empirical(values: Floats) -> SurvivalTable:
    """The product-limit estimate where each value is exact and counts once, with as few passes as can be."""
    count = len(values)
    ages, above, area = np.empty((3, count + 1))  # fresh memory costs more than the sort, and one block costs least
    ages[0], ages[1:] = 0, values
    ages[1:].sort()
    np.divide(np.arange(count, -1, -1, dtype=np.float64), count, out=above)
    differs = ages[1:] != ages[:-1]
    if not differs.all():
        last_of_run = np.append(differs, True)
        ages, above, area = ages[last_of_run], above[last_of_run], area[last_of_run]
    return SurvivalTable(ages, above, _under_steps(ages, above, area))


def product_limit(exits: Tally, endings: Tally, entries: Tally) -> SurvivalTable:
    """One row for 0, for each distinct finished value and, if S never reaches 0, for the largest value."""
    ages = endings.values
    if endings.size == exits.size and not entries.size:
        survival = (exits.size - exits.running[1:]) / exits.size
    else:
        at_risk = exits.size - exits.below(ages) - (entries.size - entries.below(ages))
        survival = np.cumprod(1 - endings.counts / at_risk, dtype=np.float64)
    if not len(ages) or ages[0] > 0:
        ages, survival = np.insert(ages, 0, 0.0), np.insert(survival, 0, 1.0)
    ages, survival, notes = closed(ages, survival, exits, entries)
    return SurvivalTable(ages, survival, _under_steps(ages, survival, np.empty_like(ages)), notes=notes)


def closed(ages: Floats, survival: Floats, exits: Tally, entries: Tally) -> tuple[Floats, Floats, tuple[str, ...]]:
    """An estimate that ends where S reaches 0 or else with the data, and notes on what it cannot see."""
    notes, largest = [], exits.values[-1]
    if entries.size == exits.size:
        first = format_number(entries.values[0])
        notes.append(f"No unit was watched before {first}, so the estimate has no ending before then.")
    if survival[-1] > 0:
        notes.append(unseen_tail_note(survival[-1], max(largest, ages[-1])))
        if largest > ages[-1]:
            ages, survival = np.append(ages, largest), np.append(survival, survival[-1])
    else:
        end = int(np.argmax(survival == 0)) + 1
        ages, survival = ages[:end], survival[:end]
        if largest > ages[-1]:
            notes.append(
                f"Every unit under watch at {format_number(ages[-1])} ended there, so the estimate ignores the units "
                "that entered later. Fit a distribution to use them."
            )
    return ages, survival, tuple(notes)


def _under_steps(ages: Floats, survival: Floats, area: Floats) -> Floats:
    """Fills `area`."""
    area[0] = 0
    np.subtract(ages[1:], ages[:-1], out=area[1:])
    area[1:] *= survival[:-1]
    return np.cumsum(area, out=area)
