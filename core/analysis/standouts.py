"""The units that take far more than their share, by more than chance would give.

By chance a unit's total is a compound Poisson sum. It is read as a Poisson count of equal jobs with the same mean and
variance, and a unit stands out if it lies in the upper tail, at 5% for all units together (Bonferroni). The largest
twentieth of the bills are first cut down to the size of the next, so that one accident does not mark a unit as bad.
"""

import numpy as np
from scipy import special

from ..arrays import Flags, Floats
from ..data.history import History
from ..recurrent.trend import FALSE_ALARMS, scatter

_FAR_MORE = 1.5  # times the usual
_CAPPED_AT = 0.95


def standing_out(history: History, amounts: Floats, usual: Floats) -> Flags:
    """Mark the units whose total is at least half as much again as is usual, and clearly so.

    Parameters
    ----------
    history : History
        Units that do like work.
    amounts : array
        For each repair: its bill, or 1 to count repairs.
    usual : array
        For each unit, the total that an average unit would have run up in its window.

    Returns
    -------
    array of bool
        One for each unit.
    """
    count = len(history.names)
    if not (amounts.sum() > 0 and usual.sum() > 0):
        return np.zeros(count, np.bool_)
    capped = np.minimum(amounts, np.quantile(amounts[amounts > 0], _CAPPED_AT))
    job = (capped @ capped + (scatter(history)[0] - 1) * capped.sum() * capped.mean()) / capped.sum()
    expected = usual / usual.sum() * capped.sum() / job
    seen = np.bincount(history.unit, capped, count) / job
    chance = special.gammainc(np.maximum(seen, 1e-9), expected)  # of a Poisson count this large or larger
    is_far_more = np.bincount(history.unit, amounts, count) >= _FAR_MORE * usual
    marked: Flags = is_far_more & (usual > 0) & (chance < FALSE_ALARMS / count)
    return marked
