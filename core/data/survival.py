"""Survival curves estimated without assuming a law: Kaplan–Meier, and Turnbull's for interval-censored data.

The Kaplan–Meier (product-limit) estimate is S(x) = Π (1 − dᵢ/nᵢ) over the ages up to x, where dᵢ units fail among the
nᵢ at risk. Under left truncation a unit is at risk only after its entry (Kaplan and Meier, J. Amer. Statist. Assoc. 53,
1958, 457-481).

Turnbull's estimate shares each failure out over the cells that its interval covers, in proportion to the present
estimate. The product-limit estimate of the result is the next one (Turnbull, J. R. Statist. Soc. B 38, 1976, 290-295).

Both fill a table of S(x) and of M(x) = E min(X, x), the area under S up to x.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Integers
from ..caching import cached_property
from ..units import format_number, format_share
from .tally import Tally

_SETTLED = 1e-10
_MOST_ROUNDS, _FEWEST_ROUNDS = 3000, 30
_WORK = 2e7  # rounds times distinct intervals; stopping sooner leaves the estimate a little smoother
_CERTAIN = 1 - 1e-12


@dataclass(frozen=True, eq=False)
class SurvivalTable:
    """A survival curve as a table: `ages` rise from 0, `survival` is P(X > age) and `area` is E min(X, age).

    Between two ages S is constant if `stepwise`, else linear. If the last S is above 0, the tail is unseen.
    """

    ages: Floats
    survival: Floats
    area: Floats
    stepwise: bool = True
    notes: tuple[str, ...] = ()

    @classmethod
    def linear(cls, ages: Floats, survival: Floats, notes: tuple[str, ...] = ()) -> "SurvivalTable":
        """The table of a curve that runs straight from each age to the next."""
        strips = np.diff(ages) * (survival[1:] + survival[:-1]) / 2
        return cls(ages, survival, np.concatenate(([0.0], np.cumsum(strips))), stepwise=False, notes=notes)

    @property
    def complete(self) -> bool:
        """Whether S reaches 0, so that the mean is known."""
        return bool(self.survival[-1] == 0)

    @cached_property
    def partial_area(self) -> Floats:
        """The partial mean E[X; X ≤ age] at each age."""
        middles = self.ages[1:] if self.stepwise else (self.ages[1:] + self.ages[:-1]) / 2
        return np.concatenate(([0.0], np.cumsum(-np.diff(self.survival) * middles)))

    def survival_at(self, x: ArrayLike, *, before: bool = False) -> Floats:
        """The probability of surviving beyond age `x`, P(X > x), or with `before` P(X ≥ x)."""
        x = np.asarray(x, dtype=float)
        if self.stepwise:
            share = self.survival[np.searchsorted(self.ages, x, "left" if before else "right") - 1]
        else:
            share = np.interp(x, self.ages, self.survival)
        return np.where(before & (x <= 0), 1.0, share)

    def limited_mean(self, x: ArrayLike) -> Floats:
        """The restricted mean E[min(X, x)]: the area under the survival curve up to `x`, constant past the last age."""
        x = np.minimum(x, self.ages[-1])
        row = np.searchsorted(self.ages, x, "right") - 1
        area: Floats = self.area[row] + (x - self.ages[row]) * (self.survival[row] + self.survival_at(x)) / 2
        return area


def unseen_tail_note(share: float, largest: float) -> str:
    """The sentence that says that `share` of the units outlast the `largest` value, so that the mean is unknown."""
    return (
        f"The tail is unseen: an estimated {format_share(share)} go on past the largest value, "
        f"{format_number(largest)}, so the mean is unknown and only policies up to that value can be judged."
    )


def empirical(values: Floats) -> SurvivalTable:
    """The empirical survival curve, for values that are exact and count once each."""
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
    """The Kaplan–Meier estimate, from all rows' values (`exits`), the finished rows' (`endings`) and late `entries`.

    It has one row for 0, for each distinct finished value and, if S never reaches 0, for the largest value.
    """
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
    """The ages and survival, cut off where S reaches 0 or else extended to the largest value, and notes.

    `exits` tallies all rows' values, and `entries` the ages of late entry. The notes say what the estimate cannot see.
    """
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
    """The running area under a step curve, written into `area`."""
    area[0] = 0
    np.subtract(ages[1:], ages[:-1], out=area[1:])
    area[1:] *= survival[:-1]
    return np.cumsum(area, out=area)


def turnbull(lower: Floats, upper: Floats, counts: Floats, running: Tally, entries: Tally) -> SurvivalTable:
    """Turnbull's survival curve, for `counts` failures in each (lower, upper], or at `lower` where the two are equal.

    `running` tallies the ages of right-censored units, and `entries` the ages of late entry. The data cannot say where
    in a cell (innermost interval) its failures lie, so S runs straight across it.
    """
    exits = Tally.of(np.append(lower, running.values), np.append(counts, running.counts))
    lower = np.where(lower == upper, np.nextafter(lower, -1), lower)
    starts, ends = _cells(np.append(lower, running.values), np.append(upper, entries.values))
    # Rows that cover the same cells are one row.
    stride = len(ends) + 1
    spans = Tally.of(np.searchsorted(starts, lower) * float(stride) + np.searchsorted(ends, upper, "right"), counts)
    first, past = np.divmod(spans.values.astype(np.intp), stride)
    others_at_risk = running.size - running.below(ends) - (entries.size - entries.below(ends))
    survival = _self_consistent(first, past, spans.counts, others_at_risk)

    ages = np.concatenate(([0.0], np.column_stack((np.maximum(starts, 0), ends)).ravel()))
    last_at_age = np.append(np.diff(ages) > 0, True)
    ages, survival, notes = closed(ages[last_at_age], np.repeat(survival, 2)[:-1][last_at_age], exits, entries)
    return SurvivalTable.linear(ages, survival, notes)


def _cells(lefts: Floats, rights: Floats) -> tuple[Floats, Floats]:
    """The starts and ends of Turnbull's innermost intervals: each is a left end followed directly by a right end.

    The maximum-likelihood distribution has no mass outside these cells.
    """
    lefts, rights = np.unique(lefts), np.unique(rights)
    before, first = np.unique(np.searchsorted(lefts, rights) - 1, return_index=True)
    return lefts[before[before >= 0]], rights[first[before >= 0]]


def _self_consistent(first: Integers, past: Integers, counts: Floats, others_at_risk: Floats) -> Floats:
    """Turnbull's self-consistent estimate of survival before each cell (innermost interval) and after the last.

    `counts[i]` failures lie in the cells from `first[i]` up to but excluding `past[i]`. `others_at_risk` adjusts each
    cell's risk set for right-censored units and late entries.
    """
    size = len(others_at_risk) + 1
    survival = np.linspace(1, 1 / size, size)
    for _ in range(int(np.clip(_WORK / len(counts), _FEWEST_ROUNDS, _MOST_ROUNDS))):
        density = counts / np.maximum(survival[first] - survival[past], 1e-280)
        covering = np.cumsum(np.bincount(first, density, size) - np.bincount(past, density, size))[:-1]
        ended = np.maximum(covering, 0) * -np.diff(survival)
        at_risk = np.cumsum(ended[::-1])[::-1] + others_at_risk
        hazards = np.minimum(ended / np.maximum(at_risk, 1e-280), _CERTAIN)
        previous, survival = survival, np.append(1.0, np.cumprod(1 - hazards))
        if abs(survival - previous).max() < _SETTLED:
            break
    return np.append(1.0, np.cumprod(np.where(hazards < _CERTAIN, 1 - hazards, 0.0)))
