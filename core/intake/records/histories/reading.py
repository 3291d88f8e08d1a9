"""Draw a history from a table of work orders, and account for every row that is not a repair in it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ....arrays import Flags, Floats, Integers
from ....cautions import Caution
from ....data.categories import Categories
from ....data.history import History
from ....data.planned import PlannedJobs
from ....errors import InputError
from ....sentences import Sentence
from ....units import count_of
from ...messages import shorten
from ...roles.job_kinds import doubt_kinds
from ...tables.table import Table
from ..account import close_ledger, groups_of, open_ledger
from ..amounts import read_amounts
from ..conditions import on_rows
from ..datetimes import day
from ..ledger import Ledger
from ..repeats import doubt_repeated_jobs, skip_repeats, visit_keys
from ..selection import Reading, Selection
from .by_date import Windows, windows_by_date
from .by_meter import windows_by_meter
from .columns import OrderColumns
from .conditions import read_unit_conditions
from .jobs import (
    bill_notes,
    count_repairs,
    downtimes_from_returns,
    keep_jobs,
    read_downtimes,
    read_planned,
    restate,
    reverse_bills,
    sum_jobs,
)
from .period import Period, read_period
from .roster import Roster, read_groups, read_roster, read_scope, varies
from .spellings import doubt_spellings


def extract_history(table: Table, selection: Selection) -> tuple[Reading, Flags]:
    """Windows come from all rows, and repairs from those that are left after the filters. Says which those are."""
    roster = read_roster(table, selection)
    scope = read_scope(table, selection, roster)
    conditions, described, remarks = read_unit_conditions(table, selection, roster, scope.units)
    scope = replace(scope, units=described, notes=[*scope.notes, *remarks])
    shown, usable = selection.asset_column or table.columns[0], roster.is_named[roster.of_orders]
    ledger = open_ledger(table, scope.of_jobs)
    wanted_jobs = ledger.kept
    ledger.keep_only(scope.units[roster.of_orders] | ~usable)
    bills = read_amounts(table, replace(selection, kind="cost"), ledger)
    usable[bills.totals] = usable[table.grid.overfull_rows] = False
    if not usable.any():
        raise InputError("No row names an asset.", "asset_column")
    period = read_period(table, scope.of_jobs, roster.of_orders, usable, wanted_jobs) if selection.date_column else None
    if period:
        usable &= ~period.pending
    if period and not selection.age_column:
        windows = windows_by_date(period, roster, selection, usable, scope.units)
    else:
        windows = windows_by_meter(table, period, roster, selection, usable, scope.units)

    ledger.skip(~usable, "no asset", shown)
    for outside, reason, column in windows.outside:
        ledger.skip(outside, reason, column)
    ledger.skip(~windows.watched[roster.of_orders], "unit not watched", shown)
    planned = read_planned(table, selection)
    notes = keep_jobs(table, selection, planned, ledger)
    skip_repeats(table, selection, ledger)
    moments = period.datetimes if period else windows.age
    repeats, merges = doubt_repeated_jobs(table, selection, roster.of_orders, moments, bills.values, ledger.kept)
    visits = None
    if "visits" in selection.merge:
        visits = visit_keys(roster.of_orders, np.floor(period.datetimes) if period else windows.age, ledger.kept)
    jobs = sum_jobs(table, selection, visits, planned, bills, ledger)
    credits = reverse_bills(bills.values, roster.of_orders, windows.age, ledger.kept)
    ledger.skip(bills.values < 0, "credit", selection.column or shown)
    counts = count_repairs(table, selection, ledger)
    if period and selection.column and selection.inflation:
        restate(bills, period, selection.inflation)
    _check_repairs(ledger, selection, bills.values, planned)
    title = selection.column or selection.downtime_column or selection.age_column or selection.date_column or ""
    reading = close_ledger(table, replace(selection, where=()), ledger, title, bills)

    kept = ledger.kept
    if selection.column:
        notes += bill_notes(reading.values, selection.column)
    if period and period.returns and not selection.downtime_column:
        downtime, still_down, remarks = downtimes_from_returns(period.returns, selection, windows.unit, jobs, kept)
    else:
        (downtime, remarks), still_down = read_downtimes(table, selection, windows.unit, jobs, kept), None
    cost = reading.values if selection.column else None
    credit = np.bincount(roster.of_orders[credits], -bills.values[credits], len(roster)).astype(float)
    kinds, kind = groups_of(table, selection.kind_column, kept) if selection.kind_column else ((), None)
    of_rows = {"cost": cost, "downtime": downtime, "still_down": still_down, "kind": kind}
    history = _history(roster, windows, _job_columns(roster, windows, kept, counts, of_rows), planned, kinds, credit)
    rows = np.concatenate([each.row for each in (history, history.planned) if each and each.row is not None])
    if selection.mode_column:
        history = replace(history, modes=Categories(*groups_of(table, selection.mode_column, rows[: history.repairs])))
    if conditions:
        history = replace(
            history, conditions={name: on_rows(each, windows.watched) for name, each in conditions.items()}
        )
    if selection.inflation is not None:
        history = replace(history, inflation=selection.inflation)
    if "credit" in reading.skipped.counts:
        notes.append("A credit comes off a bill of the same amount for the same unit, or else off what was spent.")
    if scope.in_words:
        notes.append(_filter_note(scope.in_words, ledger, roster.is_named & ~scope.units))
    notes = [*(period.notes if period else ()), *notes, *scope.notes, *roster.notes, *windows.notes, *remarks]
    offers = reading.offers | (period.offers if period else {}) | windows.offers
    failed = kept & ~planned
    days = period.datetimes[failed] if period else None
    paid = bills.values[failed] if selection.column else None
    doubts, remedies = doubt_kinds(table, selection, failed, paid, days, lambda name: varies(table, name, roster))
    spellings, unions = doubt_spellings(roster.labels, roster.registered(table), selection)
    notes = [*doubts, *spellings, *repeats, *notes, *_ending_notes(history, selection)]
    offers = remedies | unions | merges | offers
    if history.mean_life is None and history.mean_downtime:
        notes.append(Caution("The downtimes fill all the time watched. Are they in the right unit?", "downtime_column"))
    group = selection.group_column
    if not group and roster.register and (unit_class := roster.register.kind):
        offers[f"Compare by {shorten(unit_class)}"] = {"group_column": unit_class}
    return replace(
        reading,
        column=(selection.downtime_column or selection.end_column or title) if selection.kind == "duration" else title,
        values=downtime if selection.kind == "duration" and downtime is not None else reading.values,
        history=history,
        records=OrderColumns(table, roster),
        assets=history.unit,
        groups=read_groups(table, group, roster, windows.watched, rows) if group else None,
        filter=scope.in_words,
        unit=windows.unit,
        notes=tuple(dict.fromkeys([*notes, *reading.notes])),
        offers=offers,
        summary=_summary(history, period),
        selection=replace(selection, **roster.register.roles) if roster.register else selection,
    ), kept


def _job_columns(
    roster: Roster, windows: Windows, kept: Flags, counts: Integers, of_rows: dict[str, Any]
) -> dict[str, Any]:
    """The arrays of all jobs, from those of the kept rows. The jobs that one row counts share its cost and downtime."""
    rows, counts = np.flatnonzero(kept), counts[kept]
    columns = {name: column for name, column in of_rows.items() if column is not None}
    columns |= {"row": rows, "age": windows.age[rows], "unit": (np.cumsum(windows.watched) - 1)[roster.of_orders[rows]]}
    if (counts == 1).all():
        return columns
    for name in columns.keys() & {"cost", "downtime"}:
        columns[name] = columns[name] / counts
    return {name: np.repeat(column, counts) for name, column in columns.items()}


def _history(
    roster: Roster, windows: Windows, jobs: dict[str, Any], planned_rows: Flags, kinds: tuple[str, ...], credit: Floats
) -> History:
    """The history of the watched units, with the jobs parted into repairs and planned ones."""
    watched, is_planned = windows.watched, planned_rows[jobs["row"]]
    repairs, planned = jobs, None
    if is_planned.any():
        repairs = {name: column[~is_planned] for name, column in jobs.items()}
        planned = PlannedJobs(**{name: column[is_planned] for name, column in jobs.items()})
    return History(
        names=tuple(roster.names(watched)),
        start=windows.start[watched],
        end=windows.end[watched],
        **repairs,
        kinds=kinds,
        planned=planned,
        credit=credit[watched],
        retired=windows.retired[watched],
        ended=windows.ended[watched],
        from_first_record=windows.from_first_record[watched],
        as_of=windows.as_of,
        units_per_year=windows.units_per_year,
    )


def _check_repairs(ledger: Ledger, selection: Selection, bills: Floats, planned: Flags) -> None:
    kept = ledger.kept
    if kept.any() and planned[kept].all():
        raise InputError("Every job is a planned one, so the history has no failures to learn from.", "planned_value")
    if kept.any() and selection.drop_zeros and (bills[kept] == 0).all():
        raise InputError("Every cost is 0, so dropping zeros leaves no repairs.", "drop_zeros")
    if not kept.any():
        causes = [skipped.in_words] if (skipped := ledger.skipped()) else []
        if ledger.filtered_out:
            causes.append(f"{ledger.filtered_out:,} filtered out")
        raise InputError(f"The history has no repairs to learn from. Its rows: {', '.join(causes)}.")


def _filter_note(condition: str, ledger: Ledger, removed: Flags) -> str:
    rows = count_of(ledger.filtered_out, "row")
    if removed.any():
        return f"Used only rows where {condition}, which leaves out {count_of(int(removed.sum()), 'unit')} and {rows}."
    return f"Used only rows where {condition}, which leaves out {rows}. They still show when each unit was in service."


def _ending_notes(history: History, selection: Selection) -> list[str]:
    """By meter, a window that ends at a repair leaves out the quiet stretch since."""
    units = len(history.names)
    if not selection.age_column or len(np.unique(history.unit[history.age == history.end[history.unit]])) < units:
        return []
    kind = Caution if history.repairs < 10 * units else Sentence
    found = "Each unit's records end at its last repair, so repairs look more frequent than they are."
    return [kind(f"{found} Add a closing row with each unit's present reading.", "event_column")]


def _summary(history: History, period: Period | None) -> str:
    jobs = count_of(history.repairs, "repair")
    if history.planned:
        jobs += f" and {count_of(len(history.planned), 'planned job')}"
    summary = f"{jobs} of {count_of(len(history.names), 'unit')}"
    if history.retired.any():
        summary += f" ({np.count_nonzero(history.retired):,} retired)"
    return f"{summary}, from {day(period.since)} to {day(period.as_of)}" if period else f"{summary}, by age or meter"
