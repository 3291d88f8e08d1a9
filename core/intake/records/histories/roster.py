"""The units that the orders or the register name, what the register says of each, and which of them are wanted.

A filter or a grouping on the kind of unit takes whole units. One on the kind of job leaves every window alone.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ....arrays import Flags, Floats, Integers
from ....cautions import Caution, prefixed
from ....data.dataset import Groups
from ....errors import InputError
from ....lexicon import says
from ....units import DAY, count_of
from ...cells import arrow
from ...cells.labels import BLANK, Labels, read_labels
from ...cells.vocabulary import is_value
from ...messages import AmbiguityError, Quoted, listing, quote
from ...roles.meanings import holds_years, named
from ...tables.table import Table
from ..account import groups_of
from ..datetimes import blank_cells, read_dates
from ..filters import Filter, filters_in_words, idle_filter_notes, passing
from ..quantities import read_quantities
from ..selection import Selection
from .register import GONE, Register, find_register
from .spellings import spelt_as

MOST_UNITS = 500_000
_NO_NAME = ["", "-", "?", "n/a", "#n/a", "null", "none", "unknown"]
_LONE_NAME = "The unit"
# A unit may change its department. Knowing the unit must still remove this share of the doubt about a row's label.
_EXPLAINED = 0.9
_SURELY_OF_JOBS = 0.4  # of the rows differ from their unit's last
_MOST_CLASS_COLUMNS = 20


@dataclass
class Roster:
    """Every unit that the orders or the register name.

    Dates are in seconds since 1970, with NaN for one that is not known.
    """

    labels: Labels
    of_orders: Integers  # each row's unit
    of_register: Integers
    register: Register | None
    is_named: Flags
    in_service: Floats
    retirement: Floats
    gone: Flags  # retired, on a day that is not given
    by_year: bool = False  # the start of service is only known to the year
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.is_named)

    def names(self, units: Flags) -> list[str]:
        """The names of these units."""
        return self.labels.names(np.flatnonzero(units).astype(np.int32))

    def listed(self, units: Flags) -> str:
        """These units in words, such as: 2 units ("A", "B")."""
        return f"{count_of(int(units.sum()), 'unit')} ({listing(self.names(units), 8)})"

    @property
    def without_orders(self) -> Flags:
        """The units that only the register names."""
        return ~self.owning(np.ones(len(self.of_orders), np.bool_))

    def registered(self, orders: Table) -> Integers:
        """The indices of the units in the register if that is a table other than `orders`; else an empty array."""
        is_apart = self.register is not None and self.register.table is not orders
        return self.of_register if is_apart else self.of_register[:0]

    def owning(self, rows: Flags) -> Flags:
        """The units that have any of these rows."""
        return np.bincount(self.of_orders[rows], minlength=len(self)) > 0


def read_roster(table: Table, selection: Selection) -> Roster:
    """Find the units, and what a register says of each."""
    if selection.asset_column:
        labels = _limited(table.labels(selection.asset_column))
    else:
        labels = read_labels(arrow.join([arrow.from_strings([_LONE_NAME] * table.row_count)]))
    register = find_register(table, selection, labels)
    of_orders = of_register = labels.codes
    if register and register.table is not table:
        known = labels.spellings  # these come first, and so keep their codes
        registered = register.table.texts(register.asset)
        if "spellings" in selection.merge:
            registered = spelt_as(labels, registered)
        labels = _limited(read_labels(arrow.join([known, *registered.chunks])))
        of_register = labels.codes[len(known) :]
    is_named = np.ones(len(labels.keys), np.bool_)
    is_named[labels.codes[labels.matching(_NO_NAME)]] = False
    unknown = np.full(len(is_named), np.nan)
    of_rows, gone = (of_orders.astype(np.intp), of_register.astype(np.intp)), np.zeros(len(is_named), np.bool_)
    roster = Roster(labels, *of_rows, register, is_named, in_service=unknown, retirement=unknown.copy(), gone=gone)
    if register:
        _consult(register, roster, selection)
    return roster


def extremes(values: Floats, units: Integers, count: int) -> tuple[Floats, Floats]:
    """The least and the greatest value of each unit, or NaN if it has none."""
    least, greatest = np.full((2, count), np.nan)
    np.fmin.at(least, units, values)
    np.fmax.at(greatest, units, values)
    return least, greatest


def _limited(labels: Labels) -> Labels:
    if len(labels.keys) > MOST_UNITS:
        found = f"The file names {len(labels.keys):,} units, and the most is {MOST_UNITS:,}."
        raise InputError(f"{found} Does the asset column hold order numbers?", "asset_column")
    return labels


def _consult(register: Register, roster: Roster, selection: Selection) -> None:
    roster.notes.append(register.note)
    if register.in_service:
        roster.by_year = holds_years(register.table, register.in_service)
        roster.in_service = _days_of(register, register.in_service, "07-01", roster, selection)[0]
    if register.retired:
        roster.retirement = _days_of(register, register.retired, "12-31", roster, selection)[1]
    if register.status:
        roster.gone[roster.of_register[register.table.labels(register.status).matching(GONE)]] = True


def _days_of(
    register: Register, column: str, day_of_year: str, roster: Roster, selection: Selection
) -> tuple[Floats, Floats]:
    """Each unit's earliest and latest date in a column of the register, in seconds since 1970, or NaN if it has none.

    A bare year is read as `day_of_year` ("MM-DD") of that year. Notes on the reading are added to the roster.
    """
    table, every = register.table, np.ones(register.table.row_count, np.bool_)
    if holds_years(table, column):
        years = read_quantities(table, column, replace(selection, kind="cost"), every).values
        seconds = np.full(table.row_count, np.nan)
        for year in np.unique(years[(years > 1900) & (years < 2100)]):
            seconds[years == year] = np.datetime64(f"{year:.0f}-{day_of_year}").astype(int) * DAY
        when = "the middle" if day_of_year == "07-01" else "the end"
        roster.notes.append(f"Each year in {quote(column)} was read as {when} of that year.")
    else:
        seconds, notes = _register_dates(register, column, selection)
        seconds = np.floor(seconds / DAY) * DAY
        roster.notes += notes
    earliest, latest = extremes(seconds, roster.of_register, len(roster))
    unread = np.zeros(len(roster), np.bool_)
    unread[roster.of_register[np.isnan(seconds) & ~blank_cells(table, column, np.isnan(seconds))]] = True
    if (unread := unread & np.isnan(earliest) & roster.is_named).any():
        roster.notes.append(f"{quote(column)} is not a date for {roster.listed(unread)}, and was read as blank.")
    if (differing := (earliest < latest) & roster.is_named).any():
        template = "{column} has several dates for {units}. The longest service was taken."
        roster.notes.append(
            Caution(template, code="several-dates", column=Quoted(column), units=roster.listed(differing))
        )
    return earliest, latest


def _register_dates(register: Register, column: str, selection: Selection) -> tuple[Floats, list[str]]:
    """The column in seconds, and notes. These, and any question, say that they are about the register."""
    about = f"In {quote(column)} of the register ({register.place}): "
    try:
        (seconds,), notes = read_dates(register.table, [column], selection)
    except AmbiguityError as question:
        raise AmbiguityError(
            prefixed(about, str(question)), question.option, question.choices, question.offers
        ) from None
    except InputError as error:
        raise InputError(prefixed(about, str(error))) from None
    return seconds, [prefixed(about, note) for note in notes]


@dataclass(frozen=True)
class Scope:
    """What the filters leave of a history."""

    units: Flags
    of_jobs: Selection  # with only the filters on the kind of job
    in_words: str
    notes: list[str]


def read_scope(table: Table, selection: Selection, roster: Roster) -> Scope:
    """The units that pass the filters on whole units, with the filters on jobs set apart for later.

    The result also has all the filters in words, and notes on those that leave nothing out.
    """
    by_column: dict[str, list[Filter]] = {}
    for test in selection.where:
        holder = table_with_column(table, roster, test.column, test.value)
        by_column.setdefault(holder.resolve(test.column), []).append(test)
    units = roster.is_named.copy()
    of_jobs: list[Filter] = []
    phrases, notes = [], []
    for column, filters in by_column.items():
        holder = table_with_column(table, roster, column, filters[0].value)
        phrases.append(filters_in_words(holder, filters))
        notes += idle_filter_notes(holder, filters)
        labels = holder.labels(column)
        codes = _codes_of_units(table, holder, column, labels, roster)
        if codes is None:
            of_jobs += filters
            continue
        passes = np.isin(codes, labels.codes[passing(holder, filters)])
        if all(test.operator in ("!=", "!~") and test.value not in ("", BLANK) for test in filters):
            passes |= codes < 0  # a unit with no label has none of those that are left out
        units &= passes
    return Scope(units, replace(selection, where=tuple(of_jobs)), " and ".join(phrases), notes)


def read_groups(table: Table, column: str, roster: Roster, units: Flags, repairs: Integers) -> Groups:
    """The groups by a column: of the flagged `units` if it describes units, and else of the jobs on rows `repairs`."""
    holder = table_with_column(table, roster, column)
    column = holder.resolve(column)
    labels = holder.labels(column)
    codes = _codes_of_units(table, holder, column, labels, roster)
    if codes is None:
        return Groups(column, *groups_of(table, column, repairs), of_repairs=True)
    blank = labels.codes[labels.is_blank][:1]
    used, places = np.unique(np.where(np.isin(codes, blank), -1, codes)[units], return_inverse=True)
    names = labels.names(used[used >= 0].astype(np.int32))
    return Groups(column, (BLANK, *names) if used[0] < 0 else tuple(names), places)


def read_unit_classes(table: Table, selection: Selection, roster: Roster, units: Flags) -> tuple[str, tuple[str, ...]]:
    """The name of a column that sorts the units into classes or departments, and each flagged unit's label in it.

    The register's columns are tried first, and headings that name a class before others. Both results are empty if no
    column does so.
    """
    register = roster.register.table if roster.register else table
    candidates = [(register, name) for name in named(register, "class", "class_of_assets")]
    if register is not table:
        candidates += [(register, name) for name in register.columns]
        candidates += [(table, name) for name in named(table, "class", "class_of_assets")]
    taken = {selection.group_column, *selection.ignore_column, roster.register.status if roster.register else None}
    for holder, column in candidates[:_MOST_CLASS_COLUMNS]:
        cells = holder.sample(column, 30)
        if column in taken or all(map(is_value, cells)) or (holder is table and column in selection.columns):
            continue
        labels = holder.labels(column)
        if not 1 < len(labels.keys) < len(roster) or (holder is table and _changes_often(labels, roster)):
            continue
        codes = _codes_of_units(table, holder, column, labels, roster)
        if codes is not None and len(np.unique(codes[units])) > 1:
            names = [*labels.spellings.to_pylist(), ""]  # the last is for the code −1
            return column, tuple(names[code] for code in codes[units].tolist())
    return "", ()


def _changes_often(labels: Labels, roster: Roster, share: float = 0.1) -> bool:
    """Whether more than this share of the orders differ in their label from their unit's last order."""
    of_units = np.zeros(len(roster), labels.codes.dtype)
    of_units[roster.of_orders] = labels.codes
    return bool(np.mean(of_units[roster.of_orders] != labels.codes) > share)


def is_about_jobs(table: Table, column: str, roster: Roster) -> bool:
    """Whether a column of the orders describes each job, and not each unit."""
    return _codes_of_units(table, table, column, table.labels(column), roster) is None


def varies(table: Table, column: str, roster: Roster) -> bool:
    """Whether a column describes jobs and changes within a unit, as a kind of job does and a class does not."""
    labels = table.labels(column)
    if _changes_often(labels, roster, _SURELY_OF_JOBS):
        return True
    return _changes_often(labels, roster, 0) and is_about_jobs(table, column, roster)


def table_with_column(table: Table, roster: Roster, column: str, value: str | None = None) -> Table:
    """The table that has this column: the orders or the register.

    If both have it, the one that holds the `value` wins, and else the orders if it describes their jobs.
    """
    register = roster.register.table if roster.register else table
    if register is table or (table.has(column) and not register.has(column)):
        return table
    if not register.has(column):
        known = f"The orders have {listing(table.columns, 40)}, and the register has {listing(register.columns, 40)}"
        raise InputError(f"There is no column {quote(column)}. {known}.")
    if not table.has(column):
        return register
    if value is not None:
        on_orders, in_register = (each.labels(column).matching([value]).any() for each in (table, register))
        if on_orders != in_register:
            return table if on_orders else register
    return table if is_about_jobs(table, column, roster) else register


def _codes_of_units(orders: Table, holder: Table, column: str, labels: Labels, roster: Roster) -> Integers | None:
    """The code of each unit's commonest label in `column`; None if the labels describe jobs rather than units.

    A unit with no label gets the code of the blank label, or −1 if the column has no blanks.
    """
    units = roster.of_orders if holder is orders else roster.of_register
    told = roster.is_named[units]
    is_blank = labels.is_blank
    if len(labels.keys) > 2 or holder is not orders:  # beside a lone label, such as a tick, a blank is its opposite
        told &= ~is_blank
    units, cells = units[told], labels.codes[told]
    pairs, counts = np.unique(units * len(labels.keys) + cells, return_counts=True)
    owners, kinds = np.divmod(pairs[np.argsort(counts, kind="stable")], len(labels.keys))
    usual = np.full(len(roster), labels.codes[is_blank][0] if is_blank.any() else -1, np.intp)
    usual[owners] = kinds  # the commonest comes last
    if holder is not orders:
        return usual
    telling = np.bincount(units, minlength=len(roster))[units] > 1
    misfits = np.count_nonzero(cells != usual[units])
    doubt = np.count_nonzero(telling) - np.bincount(cells[telling]).max(initial=0)
    names_units = says(column, "asset", "class_of_assets")
    if misfits > (1 - _EXPLAINED) * doubt or (not names_units and (says(column, "job") or not doubt)):
        return None
    return usual
