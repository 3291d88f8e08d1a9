"""Windows from ages or meter readings: from 0, or a unit's entry, to its largest age."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Flags, Floats, Integers
from ....cautions import Caution
from ....errors import InputError
from ....lexicon import says, words
from ....sentences import Sentence
from ....units import DAY, YEAR, format_number, unit_in
from ...messages import Counted, Quoted, quote
from ...tables.table import Table
from ..datetimes import day
from ..quantities import in_unit_of, read_quantities
from ..selection import Selection
from .by_date import Windows, fallen_silent
from .period import Period
from .roster import Roster, extremes

_EARLY_GAPS = 3
_FEWEST_STEPS = 10
_FAR_HIGHER, _MANY_UNITS = 10, 0.3
_LEAP = 5  # an extra digit multiplies a reading by about 10


@dataclass
class _Readings:
    """The age on every row, and which rows can be believed."""

    column: str
    age: Floats
    seen: Flags
    outside: list[tuple[Flags, str, str]]  # the other rows, why, and the column at fault
    notes: list[str]

    def leave_out(self, rows: Flags, reason: str) -> None:
        """Stop believing these rows, for this reason."""
        self.outside.append((rows, reason, self.column))
        self.seen = self.seen & ~rows


def windows_by_meter(
    table: Table, period: Period | None, roster: Roster, selection: Selection, usable: Flags, wanted: Flags
) -> Windows:
    """The ages over which each `wanted` unit was observed: from 0, or its entry, to its largest meter reading.

    Only the `usable` rows are read. Any dates in `period` order the readings, and say which units are still in service.
    The result also has each row's age, the rows left out and notes.
    """
    column, units, count = selection.age_column or "", roster.of_orders, len(roster)
    read = read_quantities(table, column, _as_ages(selection), usable & wanted[units])
    age = read.values + 0.0  # turns -0.0 into 0.0
    outside = [(read.blank, "blank age", column), (np.isnan(age), "age is not a number", column)]
    outside += [(age < 0, "negative age", column), *(period.outside if period else ())]
    seen = usable & wanted[units] & ~np.any([rows for rows, _, _ in outside], axis=0)
    if not seen.any():
        example = next(iter(table.sample(column, 20)), "")
        raise InputError(f"Column {quote(column)} holds no ages: it has {quote(example)}.", "age_column")
    readings, datetimes = _Readings(column, age, seen, outside, read.notes), period.datetimes if period else None
    _add_up_gaps(readings, datetimes, units)
    _leave_out_meterless(readings, datetimes, roster)
    _check_order(table, readings, datetimes, roster)
    _leave_out_slips(table, readings, datetimes, roster)

    age, seen = readings.age, readings.seen
    first, end = extremes(age[seen], units[seen], count)
    start = _entries(table, in_unit_of(read, table, column, selection), roster, seen, first)
    if period and selection.since:  # what a unit did before that day was not watched
        start = np.where(roster.owning(usable & period.early), np.fmax(start, first), start)
    if selection.entry_column == column or selection.since:
        opening = seen & (age == first[units]) & (start == first)[units] & (age > 0)
        outside.append((opening, "first reading, which opens the window", column))
    outside.append((seen & (age < start[units]), "before its unit's entry", column))
    windows = Windows(
        unit=selection.time_unit or read.unit or unit_in(column),
        watched=wanted & (end >= start),
        start=start,
        end=end,
        retired=roster.gone | (roster.retirement / DAY <= (period.as_of if period else np.inf)),
        ended=np.zeros(count),
        from_first_record=np.zeros(count, np.bool_),
        age=age,
        outside=outside,
        notes=readings.notes,
    )
    if period:
        _add_calendar(windows, period, roster, seen, end - first)
    if not selection.entry_column and not selection.since and _began_late(age[seen], units[seen]):
        template = (
            "Many units' first readings are far higher than the gaps between their rows, so the records probably "
            "began late. Counted from 0, repairs look rarer and ageing steeper than they are. "
            "To start each window at its first reading, take {column} as the entry column too."
        )
        windows.notes.append(Caution(template, "entry_column", code="records-began-late", column=Quoted(column)))
        windows.offers["Start each window at its first reading"] = {"age_column": column, "entry_column": column}
    if (unread := wanted & roster.without_orders).any():
        windows.notes.append(f"Left out {roster.listed(unread)} of the register with no reading in the orders.")
    if (retired := windows.retired & windows.watched).any():
        windows.notes.append(f"Taken as retired: {roster.listed(retired)}.")
    return windows


def _add_up_gaps(readings: _Readings, datetimes: Floats | None, units: Integers) -> None:
    """Turn a column of times between jobs into ages, or caution if it only looks like one."""
    column = readings.column
    if _are_gaps(column, readings.age, units, readings.seen):
        readings.age = _summed_gaps(readings.age, datetimes, units, readings.seen)
        order = "the file" if datetimes is None else "date"
        text = f"{quote(column)} was read as the time between jobs, and added up for each unit in the order of {order}."
        readings.notes.append(Sentence(text, "age_column"))
    elif datetimes is None and _are_unordered(readings.age, units, readings.seen):
        template = (
            "{column} was read as each unit's age, but it goes up and down from row to row. If it is the time since "
            'the last repair, put "between" in its heading, and it will be added up.'
        )
        readings.notes.append(Caution(template, "age_column", code="gaps-as-ages", column=Quoted(column)))


def _leave_out_meterless(readings: _Readings, datetimes: Floats | None, roster: Roster) -> None:
    """Leave out the units whose meter is always 0, such as trailers."""
    seen, units = readings.seen, roster.of_orders
    fewest_rows = 2 if datetimes is None else 1
    is_stuck = extremes(readings.age[seen], units[seen], len(roster))[1] == 0
    is_stuck &= np.bincount(units[seen], minlength=len(roster)) >= fewest_rows
    meterless = seen & is_stuck[units]
    if meterless.any() and (seen & ~meterless).any():
        readings.leave_out(meterless, "unit has no meter")
        readings.notes.append(
            f"Left out {roster.listed(is_stuck)} with no meter: {quote(readings.column)} is always 0."
        )


def _check_order(table: Table, readings: _Readings, datetimes: Floats | None, roster: Roster) -> None:
    """Leave out the readings that run backwards by their dates. Without dates, the file's order only raises a doubt."""
    if datetimes is None:
        suspects = _out_of_order(readings.age, roster.of_orders, readings.seen)
        if suspects.any():
            template = (
                "If the rows are in order of time, the meter runs backwards on {units}, first on line {line}. "
                "Mend the readings, or name a date column."
            )
            owners, line = roster.listed(roster.owning(suspects)), table.grid.line(int(suspects.argmax()))
            readings.notes.append(Caution(template, "date_column", code="meter-out-of-order", units=owners, line=line))
        return
    backwards = _backwards(readings.age, datetimes, roster.of_orders, readings.seen)
    if backwards.any():
        readings.leave_out(backwards, "meter runs backwards")
        template = (
            "The meter runs backwards on {units}, so {rows} had to be left out. "
            "Mend the readings, and after a change of meter add the old one's last reading."
        )
        owners, lost = roster.listed(roster.owning(backwards)), Counted(backwards.sum())
        readings.notes.append(Caution(template, "age_column", code="meter-runs-backwards", units=owners, rows=lost))


def _leave_out_slips(table: Table, readings: _Readings, datetimes: Floats | None, roster: Roster) -> None:
    slips = _slips(readings.age, datetimes, roster.of_orders, readings.seen)
    if slips.any():
        readings.leave_out(slips, "reading far too high")
        template = (
            "Left out the last reading of {units}, which seems to have a digit too many: line {line} has {age:,.0f}."
        )
        owners, row = roster.listed(roster.owning(slips)), int(slips.argmax())
        line, age = table.grid.line(row), float(readings.age[row])
        readings.notes.append(Caution(template, code="meter-slip", units=owners, line=line, age=age))


def _as_ages(selection: Selection) -> Selection:
    """The selection for reading ages, so that entry ages take their unit from the meter and not from the costs."""
    return replace(selection, kind="lifetime", column=None)


def _are_gaps(column: str, values: Floats, units: Integers, seen: Flags) -> bool:
    """Whether the column holds the time between jobs rather than ages, going by its heading.

    "Hours since new" does not. One such as "Hours since overhaul" does only if the `values` on the `seen` rows both
    rise and fall within units.
    """
    if not says(column, "time_between") or re.search(r"\bsince (?:new|install|commission|purchase)", words(column)):
        return False
    return not re.search("since|depuis", words(column)) or _rise_and_fall(steps_of(values, units, seen)[1])


def _are_unordered(values: Floats, units: Integers, seen: Flags) -> bool:
    """Whether the rows come unit by unit, as in a list of gaps, and yet in no order of their values."""
    runs = np.count_nonzero(np.diff(units[seen])) + 1
    if runs > np.count_nonzero(np.bincount(units[seen])):
        return False
    steps = steps_of(values, units, seen)[1]
    return len(steps) >= _FEWEST_STEPS and _rise_and_fall(steps, share=1 / 3)


def _rise_and_fall(steps: Floats, share: float = 0.2) -> bool:
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(min(rises, falls) > share * (rises + falls))


def _summed_gaps(gaps: Floats, datetimes: Floats | None, units: Integers, seen: Flags) -> Floats:
    """Each row's age: the sum of its unit's gaps so far."""
    rows = np.flatnonzero(seen)
    rows = rows[np.lexsort((rows if datetimes is None else datetimes[rows], units[rows]))]
    ages = gaps.copy()
    for of_unit in np.split(rows, np.flatnonzero(np.diff(units[rows])) + 1):
        ages[of_unit] = np.cumsum(gaps[of_unit])
    return ages


def _entries(table: Table, selection: Selection, roster: Roster, seen: Flags, first: Floats) -> Floats:
    if not selection.entry_column:
        return np.zeros(len(roster))
    if selection.entry_column == selection.age_column:
        return first
    read = read_quantities(table, selection.entry_column, _as_ages(selection), seen)
    if (wrong := seen & ~read.blank & ~(read.values >= 0)).any():
        line = table.grid.line(int(wrong.argmax()))
        raise InputError(f"Line {line} has no age of 0 or more in {quote(selection.entry_column)}.", "entry_column")
    return np.nan_to_num(extremes(read.values[seen], roster.of_orders[seen], len(roster))[0])


def _add_calendar(windows: Windows, period: Period, roster: Roster, seen: Flags, used: Floats) -> None:
    datetimes, units = period.datetimes[seen], roster.of_orders[seen]
    first, last = extremes(datetimes, units, len(roster))
    windows.as_of = day(period.as_of)
    if not (roster.register and (roster.register.retired or roster.register.status)):
        windows.retired |= fallen_silent(datetimes, units, len(roster), period.as_of, last)
    if np.nansum(used) > 0 and np.nansum(last - first) > 0:
        per_day = float(np.nansum(used) / np.nansum(last - first))
        windows.units_per_year = per_day * YEAR / DAY
        windows.ended = np.where(windows.retired, np.maximum(period.as_of - last, 0) * per_day, 0)
        use = f"{format_number(windows.units_per_year, 3)} {windows.unit}".strip()
        windows.notes.append(Sentence(f"By the dates, a unit does {use} in a year.", "units_per_year"))


def _backwards(age: Floats, datetimes: Floats, units: Integers, seen: Flags) -> Flags:
    """The rows whose meter runs against their dates: lone readings that are too high, and any below an earlier one."""
    rows = np.flatnonzero(seen)
    rows = rows[np.lexsort((age[rows], datetimes[rows], units[rows]))]
    # Ranks that rise from one unit to the next let all units be compared in one pass.
    ranks = units[rows] * len(rows) + np.unique(age[rows], return_inverse=True)[1]
    padded = np.concatenate([[-1], ranks, [ranks[-1], ranks[-1]]])
    before, after, next_but_one = padded[:-3], padded[2:-1], padded[3:]
    ends_unit = next_but_one // len(rows) != ranks // len(rows)
    is_spike = (ranks > after) & (before <= after) & ((ranks > next_but_one) | ends_unit)
    backwards = np.zeros(len(age), np.bool_)
    backwards[rows] = is_spike | (ranks < np.maximum.accumulate(np.where(is_spike, -1, ranks)))
    return backwards


def _slips(age: Floats, datetimes: Floats | None, units: Integers, seen: Flags) -> Flags:
    """Flags the `seen` rows whose reading is their unit's highest and leaps too far, as with a digit too many."""
    rows = np.flatnonzero(seen)
    rows = rows[np.lexsort((age[rows], units[rows]))]
    follows = np.diff(units[rows]) == 0
    earlier, later = rows[:-1][follows], rows[1:][follows]
    steps, slips = age[later] - age[earlier], np.zeros(len(age), np.bool_)
    leaps = (age[later] > _LEAP * age[earlier]) & (age[earlier] > 0) & ~np.isin(later, earlier)
    if not leaps.any() or np.count_nonzero(~leaps) < _LEAP:
        return slips
    if datetimes is None:
        credible = np.delete(age, later[leaps])[np.delete(seen, later[leaps])].max() * 2 / _LEAP
    else:
        days = datetimes[later] - datetimes[earlier]
        credible = np.quantile(steps[~leaps], 0.9) + days * steps[~leaps].sum() / max(days[~leaps].sum(), 1)
    slips[later] = leaps & (steps > _LEAP * credible)
    return slips


def steps_of(age: Floats, units: Integers, seen: Flags) -> tuple[Integers, Floats]:
    """The `seen` rows that follow another of the same unit in file order, and the change in age at each."""
    rows = np.flatnonzero(seen)
    rows = rows[np.argsort(units[rows], kind="stable")]
    follows = np.diff(units[rows]) == 0
    return rows[1:][follows], np.diff(age[rows])[follows]


def _out_of_order(age: Floats, units: Integers, seen: Flags) -> Flags:
    """Flags the rows whose age steps against the prevailing direction, rising or falling, within units in file order.

    No row is flagged if such steps are more than half as many as those in the prevailing direction.
    """
    rows, steps = steps_of(age, units, seen)
    against, along = sorted((rows[steps < 0], rows[steps > 0]), key=len)
    suspects = np.zeros(len(age), np.bool_)
    if 2 * len(against) <= len(along):
        suspects[against] = True
    return suspects


def _began_late(age: Floats, units: Integers) -> bool:
    """Whether many units' first readings are far higher than their gaps, so that earlier repairs went unrecorded."""
    order = np.lexsort((age, units))
    age, units = age[order], units[order]
    is_new = (np.diff(units, prepend=-1) > 0) | (np.diff(age, prepend=-1) > 0)
    age, units = age[is_new], units[is_new]
    firsts = np.flatnonzero(np.diff(units, prepend=-1))
    gaps = np.minimum(np.diff(firsts, append=len(age)) - 1, _EARLY_GAPS)
    if not gaps.any():
        return False
    spans = age[firsts + gaps] - age[firsts]
    early_gap = (spans + spans.sum() / gaps.sum()) / (gaps + 1)  # the fleet's gap steadies each unit's own
    return bool(np.mean(age[firsts] > _FAR_HIGHER * early_gap) > _MANY_UNITS)
