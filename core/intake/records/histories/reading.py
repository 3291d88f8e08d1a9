"""Draw a history from a table of work orders, and account for every row that is not a repair in it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....arrays import Flags, Floats, Integers
from ....cautions import Caution
from ....data.categories import Categories
from ....data.dataset import Groups
from ....data.history import History
from ....data.planned import PlannedJobs
from ....errors import InputError
from ....units import count_of
from ...messages import Offers, caution_if, shorten
from ...roles.job_kinds import doubt_kinds
from ...tables.table import Table
from ..account import close_ledger, groups_of, open_ledger
from ..amounts import read_amounts
from ..conditions import on_rows
from ..datetimes import day
from ..ledger import Ledger
from ..quantities import Quantities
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
from .roster import Roster, Scope, read_groups, read_roster, read_scope, read_unit_classes, varies
from .spellings import doubt_spellings


@dataclass
class _Orders:
    """A table of orders on its way to a history: whose each row is, when it fell, and what became of it."""

    table: Table
    selection: Selection
    roster: Roster
    scope: Scope
    period: Period | None
    windows: Windows
    bills: Quantities
    planned: Flags
    ledger: Ledger
    notes: list[str]
    offers: Offers


def extract_history(table: Table, selection: Selection) -> tuple[Reading, Flags]:
    """Read a table of work orders as a history. Also says which rows became its jobs.

    Each unit's window comes from all its rows, since a service shows as well as a repair that it was in use. Its jobs
    come from the rows that pass the filters.
    """
    roster = read_roster(table, selection)
    scope = read_scope(table, selection, roster)
    conditions, described, remarks = read_unit_conditions(table, selection, roster, scope.units)
    scope = replace(scope, units=described, notes=[*scope.notes, *remarks])
    orders = _place_in_windows(table, selection, roster, scope)
    jobs, counts, credit = _gather_jobs(orders)

    ledger, windows = orders.ledger, orders.windows
    title = selection.column or selection.downtime_column or selection.age_column or selection.date_column or ""
    reading = close_ledger(table, replace(selection, where=()), ledger, title, orders.bills)
    of_rows = _describe_jobs(orders, reading, jobs)
    kept, kinds = ledger.kept, tuple[str, ...]()
    if selection.kind_column:
        kinds, of_rows["kind"] = groups_of(table, selection.kind_column, kept)
    class_column, unit_classes = read_unit_classes(table, selection, roster, windows.watched)
    history = _history(
        orders,
        _job_columns(roster, windows, kept, counts, of_rows),
        kinds=kinds,
        credit=credit[windows.watched],
        conditions={name: on_rows(condition, windows.watched) for name, condition in conditions.items()},
        class_column=class_column,
        unit_classes=unit_classes,
    )
    if selection.kind == "duration" and history.downtime is not None:
        reading = replace(
            reading, column=selection.downtime_column or selection.end_column or title, values=of_rows["downtime"]
        )
    notes, offers = _notes_and_offers(orders, reading, history)
    return replace(
        reading,
        history=history,
        records=OrderColumns(table, roster),
        assets=history.unit,
        groups=_groups(orders, history),
        filter=scope.in_words,
        unit=windows.unit,
        notes=notes,
        offers=offers,
        summary=_summary(history, orders.period),
        selection=replace(selection, **roster.register.roles) if roster.register else selection,
    ), kept


def _place_in_windows(table: Table, selection: Selection, roster: Roster, scope: Scope) -> _Orders:
    """The orders with their bills, dates and each unit's window (the ages over which it was observed).

    Their new ledger keeps only the rows that pass the filters and lie in a window.
    """
    shown, usable = selection.asset_column or table.columns[0], roster.is_named[roster.of_orders]
    ledger = open_ledger(table, scope.of_jobs)
    wanted_jobs = ledger.kept
    ledger.keep_only(scope.units[roster.of_orders] | ~usable)
    bills = read_amounts(table, replace(selection, kind="cost"), ledger)
    usable[bills.totals] = usable[table.grid.overfull_rows] = False
    if not usable.any():
        raise InputError("No row names an asset.", "asset_column")
    period = None
    if selection.date_column:
        period = read_period(table, scope.of_jobs, roster.of_orders, usable, wanted_jobs)
        usable &= ~period.pending
    if period and not selection.age_column:
        windows = windows_by_date(period, roster, selection, usable, scope.units)
    else:
        windows = windows_by_meter(table, period, roster, selection, usable, scope.units)
    ledger.skip(~usable, "no asset", shown)
    for outside, reason, column in windows.outside:
        ledger.skip(outside, reason, column)
    ledger.skip(~windows.watched[roster.of_orders], "unit not watched", shown)
    notes, offers = (list(period.notes), dict(period.offers)) if period else ([], {})
    planned = read_planned(table, selection)
    return _Orders(table, selection, roster, scope, period, windows, bills, planned, ledger, notes, offers)


def _gather_jobs(orders: _Orders) -> tuple[Integers, Integers, Floats]:
    """Leave one kept row for each job, with its whole bill.

    Returns each row's job as its first line, how many jobs each row counts, and each unit's credits.
    """
    table, selection, ledger, bills = orders.table, orders.selection, orders.ledger, orders.bills
    period, units, ages = orders.period, orders.roster.of_orders, orders.windows.age
    orders.notes += keep_jobs(table, selection, orders.planned, ledger)
    skip_repeats(table, selection, ledger)
    moments = period.datetimes if period else ages
    repeats, merges = doubt_repeated_jobs(table, selection, units, moments, bills.values, ledger.kept)
    orders.notes[:0] = repeats
    orders.offers = merges | orders.offers
    visits = None
    if "visits" in selection.merge:
        visits = visit_keys(units, np.floor(moments) if period else moments, ledger.kept)
    jobs = sum_jobs(table, selection, visits, orders.planned, bills, ledger)
    credits = reverse_bills(bills.values, units, ages, ledger.kept)
    ledger.skip(bills.values < 0, "credit", selection.column or table.columns[0])
    counts = count_repairs(table, selection, ledger)
    if period and selection.column and selection.inflation:
        restate(bills, period, selection.inflation)
    _check_repairs(ledger, selection, bills.values, orders.planned)
    return jobs, counts, np.bincount(units[credits], -bills.values[credits], len(orders.roster)).astype(float)


def _describe_jobs(orders: _Orders, reading: Reading, jobs: Integers) -> dict[str, Any]:
    """The cost and the downtime of each kept row, under the history's names for them."""
    selection, kept, unit = orders.selection, orders.ledger.kept, orders.windows.unit
    columns: dict[str, Any] = {}
    if selection.column:
        columns["cost"] = reading.values
        orders.notes += bill_notes(reading.values, selection.column)
    if orders.period and orders.period.returns and not selection.downtime_column:
        downtime, columns["still_down"], notes = downtimes_from_returns(
            orders.period.returns, selection, unit, jobs, kept
        )
    else:
        downtime, notes = read_downtimes(orders.table, selection, unit, jobs, kept)
    orders.notes += notes
    return columns | {"downtime": downtime}


def _groups(orders: _Orders, history: History) -> Groups | None:
    column = orders.selection.group_column
    if not column:
        return None
    rows = np.concatenate([jobs.row for jobs in (history, history.planned) if jobs and jobs.row is not None])
    return read_groups(orders.table, column, orders.roster, orders.windows.watched, rows)


def _notes_and_offers(orders: _Orders, reading: Reading, history: History) -> tuple[tuple[str, ...], Offers]:
    """All notes on the reading, with the doubts about what counts as a repair first, and offers of other readings."""
    table, selection, roster, scope = orders.table, orders.selection, orders.roster, orders.scope
    failed = orders.ledger.kept & ~orders.planned
    days = orders.period.datetimes[failed] if orders.period else None
    paid = orders.bills.values[failed] if selection.column else None
    doubts, remedies = doubt_kinds(table, selection, failed, paid, days, lambda name: varies(table, name, roster))
    spellings, unions = doubt_spellings(roster.labels, roster.registered(table), selection)
    notes = [*doubts, *spellings, *orders.notes]
    if "credit" in reading.skipped.counts:
        notes.append("A credit comes off a bill of the same amount for the same unit, or else off what was spent.")
    if scope.in_words:
        notes.append(_filter_note(scope.in_words, orders.ledger, roster.is_named & ~scope.units))
    notes += [*scope.notes, *roster.notes, *orders.windows.notes, *_ending_notes(history, selection)]
    if history.mean_life is None and history.mean_downtime:
        text = "The downtimes fill all the time watched. Are they in the right unit?"
        notes.append(Caution(text, "downtime_column", code="always-down"))
    offers = remedies | unions | orders.offers | orders.windows.offers
    if not selection.group_column and roster.register and (unit_class := roster.register.kind):
        offers[f"Compare by {shorten(unit_class)}"] = {"group_column": unit_class}
    return tuple(dict.fromkeys([*notes, *reading.notes])), offers


def _job_columns(
    roster: Roster, windows: Windows, kept: Flags, counts: Integers, of_rows: dict[str, Any]
) -> dict[str, Any]:
    """Arrays by name with an item for each job: its "row", "age" and "unit", and those of `of_rows`.

    `of_rows` has arrays with an item for each kept row. A row stands for `counts` jobs, which share its cost and
    downtime equally. Units are numbered among the watched ones.
    """
    rows, counts = np.flatnonzero(kept), counts[kept]
    columns = {name: column for name, column in of_rows.items() if column is not None}
    columns |= {"row": rows, "age": windows.age[rows], "unit": (np.cumsum(windows.watched) - 1)[roster.of_orders[rows]]}
    if (counts == 1).all():
        return columns
    for name in columns.keys() & {"cost", "downtime"}:
        columns[name] = columns[name] / counts
    return {name: np.repeat(column, counts) for name, column in columns.items()}


def _history(orders: _Orders, jobs: dict[str, Any], **others: Any) -> History:
    """The history of the watched units, with the jobs parted into repairs and planned ones."""
    roster, windows, mode_column = orders.roster, orders.windows, orders.selection.mode_column
    watched, is_planned = windows.watched, orders.planned[jobs["row"]]
    repairs, planned = jobs, None
    if is_planned.any():
        repairs = {name: column[~is_planned] for name, column in jobs.items()}
        planned = PlannedJobs(**{name: column[is_planned] for name, column in jobs.items()})
    return History(
        names=tuple(roster.names(watched)),
        start=windows.start[watched],
        end=windows.end[watched],
        **repairs,
        **others,
        planned=planned,
        modes=Categories(*groups_of(orders.table, mode_column, repairs["row"])) if mode_column else None,
        inflation=orders.selection.inflation,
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
    """A note, in a list, if ages come from a meter and every unit's records end at a repair; else an empty list.

    Such records leave out the repair-free running since the last repair, and so overstate the repair rate.
    """
    units = len(history.names)
    if not selection.age_column or len(np.unique(history.unit[history.age == history.end[history.unit]])) < units:
        return []
    text = (
        "Each unit's records end at its last repair, so repairs look more frequent than they are. "
        "Add a closing row with each unit's present reading."
    )
    return [caution_if(history.repairs < 10 * units, Caution(text, "event_column", code="no-closing-rows"))]


def _summary(history: History, period: Period | None) -> str:
    jobs = count_of(history.repairs, "repair")
    if history.planned:
        jobs += f" and {count_of(len(history.planned), 'planned job')}"
    summary = f"{jobs} of {count_of(len(history.names), 'unit')}"
    if history.retired.any():
        summary += f" ({np.count_nonzero(history.retired):,} retired)"
    return f"{summary}, from {day(period.since)} to {day(period.as_of)}" if period else f"{summary}, by age or meter"
