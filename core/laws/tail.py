"""A parametric tail for a Kaplan–Meier or smooth estimate whose largest value is right-censored.

Such an estimate stops at that value t with S(t) > 0, so it has no mean and cannot price running to failure or always
repairing. Past t it is carried on by the Weibull fit W to the same data:

    S(x) = S(t) · W(x) / W(t)   for x > t.

Moeschberger and Klein, "A comparison of several methods of estimating the survival function when there is extreme
right censoring", Biometrics 41 (1985), 253–259.
"""

import numpy as np

from ..data.sample import Sample
from ..data.survival import SurvivalTable, unseen_tail_note
from ..errors import InputError
from .families import Weibull
from .law import Law
from .source import Smoothed, Source, WithTail

# The shares of the survivors that are left at each row of the tail. Coarse steps would pass for savings.
_SHARES_LEFT = np.concatenate((np.linspace(1, 0, 2001)[1:-1], np.geomspace(4e-4, 1e-12, 90)))
_FARTHEST = 1e100


def with_tail(source: Source) -> Source:
    """The estimate with a fitted tail if it needs one and a fit exists, and otherwise as it is."""
    if not isinstance(source, Sample | Smoothed) or source.table.complete:
        return source
    try:
        tail = Weibull.fitted(source.sample)
    except InputError:
        return source
    outdated = unseen_tail_note(source.table.survival[-1], source.table.ages[-1])
    notes = tuple(note for note in source.notes if note != outdated)
    return WithTail(source.sample, _carried_on(source.table, tail), notes, seen=source)


def _carried_on(table: SurvivalTable, tail: Law) -> SurvivalTable:
    end, surviving = table.ages[-1], table.survival[-1]
    ages = tail.age_at(tail.cumulative_hazard(end) - np.log(_SHARES_LEFT))
    ages, rows = np.unique(np.clip(ages, np.nextafter(end, np.inf), _FARTHEST), return_index=True)
    survival = surviving * _SHARES_LEFT[rows]
    survival[-1] = 0.0
    added = SurvivalTable.linear(np.insert(ages, 0, end), np.insert(survival, 0, surviving))
    return SurvivalTable(
        np.append(table.ages, ages),
        np.append(table.survival, survival),
        np.append(table.area, table.area[-1] + added.area[1:]),
        stepwise=table.stepwise,
    )
