"""The distribution of failures that are known only to lie between two ages, estimated without assuming a law.

Failures are shared out over the cells that their intervals cover, in proportion to the present estimate, and the
product-limit estimate of the result is the next one (Turnbull, J. R. Statist. Soc. B 38, 1976, 290-295).
"""

import numpy as np

from ..arrays import Floats, Integers
from .survival import SurvivalTable, closed
from .tally import Tally

_SETTLED = 1e-10
_MOST_ROUNDS, _FEWEST_ROUNDS = 3000, 30
_WORK = 2e7  # rounds times distinct intervals; stopping sooner leaves the estimate a little smoother
_CERTAIN = 1 - 1e-12


def turnbull(lower: Floats, upper: Floats, counts: Floats, running: Tally, entries: Tally) -> SurvivalTable:
    """Failures lie in (lower, upper], or at `lower` where the two are equal.

    The data cannot say where in a cell its failures lie, so S runs straight across it.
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
    """Each left end that a right end follows at once, and that right end. The likeliest law has no mass elsewhere."""
    lefts, rights = np.unique(lefts), np.unique(rights)
    before, first = np.unique(np.searchsorted(lefts, rights) - 1, return_index=True)
    return lefts[before[before >= 0]], rights[first[before >= 0]]


def _self_consistent(first: Integers, past: Integers, counts: Floats, others_at_risk: Floats) -> Floats:
    """S before each cell and after the last, for failures that lie in the cells from `first` to before `past`."""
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
