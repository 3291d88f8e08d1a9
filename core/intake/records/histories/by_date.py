"""Each unit's window of observation, from dates: the ages over which it was watched.

Age 0 is a unit's in-service date, or failing that its first row. Every estimate depends on these windows.
"""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from ....arrays import Flags, Floats, Integers
from ....cautions import Caution
from ....sentences import Sentence
from ....units import DAY, YEAR
from ...cells.durations import seconds_in, unit_name
from ...messages import Counted, Offers, caution_if
from ..datetimes import day
from ..selection import Selection
from .period import Period
from .roster import Roster, extremes

_SILENT_GAPS = 7
_FOR_LONG = f"for over {_SILENT_GAPS} times as long as usual"
_FEWEST_GAPS = 4  # with fewer, a unit is judged by the fleet's mean gap
_EARLY_DELIVERY = 550  # days by which a first order may precede the middle of the model year


@dataclass(kw_only=True)
class Windows:
    """The ages from `start` to `end` over which each unit of the roster was observed, in the `unit` of time.

    Only the units flagged in `watched` have such a window. `ended` is the time from a retired unit's end to the end of
    the records.
    """

    unit: str
    watched: Flags
    start: Floats
    end: Floats
    retired: Flags
    ended: Floats
    from_first_record: Flags
    age: Floats  # of every row
    outside: list[tuple[Flags, str, str]]  # rows that no window holds, why, and the column at fault
    as_of: date | None = None
    units_per_year: float | None = None
    notes: list[str] = field(default_factory=list)
    offers: Offers = field(default_factory=dict)


def windows_by_date(period: Period, roster: Roster, selection: Selection, usable: Flags, wanted: Flags) -> Windows:
    """The ages over which each `wanted` unit was observed, from the `usable` rows' dates and from the register.

    Age 0 is the unit's in-service date, or else its first row. The result also has each row's age, the rows outside
    every window, the retired units and notes.
    """
    datetimes, units = period.datetimes, roster.of_orders
    seen = usable & ~np.isnan(datetimes) & ~period.late
    first, last = extremes(datetimes[seen], units[seen], len(roster))
    born, retirement = roster.in_service / DAY, roster.retirement / DAY
    if roster.by_year:
        born = np.where((first < born) & (first > born - _EARLY_DELIVERY), np.floor(first), born)
    unregistered = np.isnan(born)
    born = np.where(unregistered, first, born)
    before, after = seen & (datetimes < born[units]), seen & (datetimes >= retirement[units] + 1)
    serving = seen & ~before & ~after
    last_order = extremes(datetimes[serving], units[serving], len(roster))[1]
    last = np.fmax(last_order, _last_return(period, units, serving, len(roster)))
    silent = fallen_silent(datetimes[serving], units[serving], len(roster), period.as_of, last) & np.isnan(retirement)
    presumed = (silent & unregistered) | (roster.gone & np.isnan(retirement))
    retired = presumed | (retirement <= period.as_of)
    opens = np.maximum(born, period.since)
    closes = np.where(presumed, last, np.fmax(np.fmin(retirement, period.as_of), last_order))
    watched = wanted & (closes >= opens)
    per_day = DAY / seconds_in(selection.duration_unit)
    windows = Windows(
        unit=unit_name(selection.duration_unit),
        watched=watched,
        start=(opens - born) * per_day,
        end=(closes - born) * per_day,
        retired=retired,
        ended=np.where(retired, np.maximum(period.as_of - closes, 0) * per_day, 0),
        from_first_record=unregistered,
        age=(datetimes - born[units]) * per_day,
        outside=[
            *period.outside,
            (before, "before its unit's service", period.column),
            (after, "after its unit's retirement", period.column),
        ],
        as_of=day(period.as_of),
        units_per_year=YEAR / seconds_in(selection.duration_unit),
    )
    windows.notes += _origin_notes(roster, unregistered & watched, selection)
    windows.notes += _retirement_notes(roster, watched, retired, silent, unregistered)
    for rows, when in ((before, "before the start of service"), (after, "after the retirement")):
        if (rows := rows & wanted[units] & ~period.early).any():
            template = "Left out {orders} dated {when} of {units}."
            count, owners = Counted(rows.sum(), "order"), roster.listed(roster.owning(rows))
            caution = Caution(template, "assets", code="orders-outside-service", orders=count, when=when, units=owners)
            windows.notes.append(caution_if(rows.sum() > 0.02 * seen.sum(), caution))
    if (reversed_ := wanted & (retirement < born) & ~unregistered).any():
        template = "Left out {units} retired before entering service."
        windows.notes.append(Caution(template, "assets", code="retired-before-service", units=roster.listed(reversed_)))
    if (unknown := wanted & np.isnan(born) & roster.without_orders).any():
        windows.notes.append(f"Left out {roster.listed(unknown)} with neither an in-service date nor an order.")
    return windows


def _last_return(period: Period, units: Integers, rows: Flags, count: int) -> Floats:
    """For each of `count` units, its last return to service on these `rows`, in days since 1970, or NaN.

    No return is later than the end of the records, which also stands for that of a unit still down.
    """
    if period.returns is None:
        return np.full(count, np.nan)
    returns = np.where(period.returns.still_down, period.as_of, period.returns.datetimes)
    return extremes(np.minimum(returns[rows], period.as_of), units[rows], count)[1]


def fallen_silent(datetimes: Floats, units: Integers, count: int, as_of: float, last_seen: Floats) -> Flags:
    """For each of `count` units, whether the time from `last_seen` to `as_of` is over 7 of its mean gaps between rows.

    `datetimes` and `units` give each row's date and unit, and all times are in days. Rows of one day are one visit. A
    unit with few gaps is judged by the fleet's mean gap.
    """
    first, last = extremes(datetimes, units, count)
    days = (datetimes - datetimes.min(initial=np.inf)).astype(np.int64)
    width = days.max(initial=0) + 1
    visits = np.sort((units * width + days).astype(np.min_scalar_type(-count * width)))
    gaps = np.maximum(np.bincount(visits[np.diff(visits, prepend=-1) > 0] // width, minlength=count) - 1, 0)
    if not gaps.any():
        return np.zeros(count, np.bool_)
    fleet_gap = np.nansum(last - first) / gaps.sum()
    mean_gap = np.where(gaps >= _FEWEST_GAPS, (last - first) / np.maximum(gaps, 1), fleet_gap)
    silent: Flags = as_of - last_seen > _SILENT_GAPS * mean_gap
    return silent


def _origin_notes(roster: Roster, unregistered: Flags, selection: Selection) -> list[str]:
    if not unregistered.any():
        return []
    if not (roster.register and roster.register.in_service):
        text = "Ages are counted from each unit's first record, for want of in-service dates. Units may be older."
        uses_ages = selection.kind not in ("cost", "duration")
        return [caution_if(uses_ages, Caution(text, "assets", code="ages-from-first-record"))]
    template = (
        "The register is missing {units}, or their in-service dates. Their ages are counted from their first record."
    )
    registered = {name.lstrip("0"): name for name in roster.names(~np.isnan(roster.in_service))}
    name = next((name for name in roster.names(unregistered) if name.lstrip("0") in registered), "")
    twin = registered[name.lstrip("0")] if name else ""
    if name:
        template += " Names are text, so {name:.40} is not {twin:.40}: a spreadsheet drops zeros."
    units = roster.listed(unregistered)
    return [Caution(template, "assets", code="missing-from-register", units=units, name=name, twin=twin)]


def _retirement_notes(roster: Roster, watched: Flags, retired: Flags, silent: Flags, unregistered: Flags) -> list[str]:
    notes: list[str] = []
    presumed = watched & silent & unregistered
    if presumed.any():
        text = f"Taken as retired at their last order, since they have had none {_FOR_LONG}"
        notes.append(Sentence(f"{text}: {roster.listed(presumed)}.", "as_of"))
    if (listed := watched & retired & ~presumed).any():
        notes.append(f"Retired according to the register: {roster.listed(listed)}.")
    if (idle := watched & silent & ~retired).any():
        template = (
            "In service according to the register, but with no order " + _FOR_LONG + ": {units}. "
            "If they are gone, give their retirement dates."
        )
        caution = Caution(template, "assets", code="idle-units", units=roster.listed(idle))
        notes.append(caution_if(idle.sum() > 0.1 * (watched & ~retired).sum(), caution))
    return notes
