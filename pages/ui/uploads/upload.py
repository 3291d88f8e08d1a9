"""A user's file and how it is read. A step that fails leaves the data from before in place.

A browser's current records are one `Attempt`. Each page's `Upload` reads it as that page's kind of data.
"""

import copy
import itertools
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from core.caching import cached_property
from core.data.dataset import Dataset
from core.data.kinds import KindName
from core.errors import InputError
from core.intake import (
    TABLE_OPTIONS,
    AmbiguityError,
    Filter,
    Reading,
    Selection,
    Table,
    extract_among,
    paste_table,
    read_table,
    suggest_history,
    suggest_selection,
)
from core.intake.records.filters import Operator
from core.intake.roles.meanings import meaning_of
from core.intake.roles.settling import guessed
from core.intake.roles.values import rank_columns
from core.scenario.recipe import Recipe, carry_over
from core.scenario.scenario import Scenario
from core.units import Units

_BYTES_A_ROW = 100  # for its numbers, their sorted copies and their estimates
_STAMPS = itertools.count(1)


def new_token() -> str:
    """A random name for a file in links, or for a series of exports."""
    return secrets.token_hex(4)


@dataclass(frozen=True)
class File:
    """An uploaded file or pasted text, with its `options`: the sheet, encoding and decimal mark that the user chose."""

    name: str
    content: bytes | str  # text if it was pasted
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def is_scenario(self) -> bool:
        """Whether it looks like a saved scenario, which is JSON, and not like a table."""
        return isinstance(self.content, bytes) and self.content[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")

    def table(self, **changes: Any) -> Table:
        """The file read as a table, with any `changes` to its options."""
        options = self.options | changes
        if isinstance(self.content, str):
            return paste_table(self.content, sheet=options.get("sheet"), decimal=options.get("decimal"))
        return read_table(self.content, self.name, **options)


@dataclass(frozen=True, eq=False)
class Attempt:
    """One reading of a file: its table, the choice of columns, and the data or the error that they gave.

    A saved scenario has data but no file.
    """

    token: str = ""  # names the file in links, and means nothing in another browser
    file: File | None = None
    table: Table | None = None
    selection: Selection = field(default_factory=Selection)
    guesses: tuple[str, ...] = ()  # sentences on the columns that were chosen for the user
    reading: Reading | None = None
    data: Dataset | None = None
    error: InputError | None = None
    # Shared by every export of the same records. Prices are kept under it.
    series: str = field(default_factory=new_token)
    stamp: int = field(default_factory=lambda: next(_STAMPS))  # rises with each choice that the user makes
    is_edited: bool = False
    earlier: "Attempt | None" = None  # what this may be a newer export of, until the user says
    losses: tuple[str, ...] = ()  # cautions on what did not carry over from that
    saved: Scenario | None = None  # in place of a file

    def revised(self, **changes: Any) -> "Attempt":
        """A copy that is stamped as the user's latest choice, which other pages then follow."""
        return replace(self, stamp=next(_STAMPS), **changes)

    @cached_property
    def recipe(self) -> Recipe | None:
        """How the file was read, so that a newer export can be read in the same way."""
        if not (self.file and self.table):
            return self.saved.recipe if self.saved else None
        if self.data is None:  # its guesses cannot be spelt out
            return Recipe(self.table.columns, self.selection, self.file.options)
        return Recipe.of(self.table, self.selection, self.file.options)

    @property
    def is_history(self) -> bool:
        return bool(self.data.history) if self.data else self.selection.is_history

    @property
    def is_headed_as_another_kind(self) -> bool:
        """Whether the column's heading speaks against the kind of data that it is read as, as "Cost" does for lives."""
        column, kind = self.selection.column, self.selection.kind
        if not (self.table and column and kind) or self.is_history or not self.table.has(column):
            return False
        meaning = meaning_of(self.table, column)
        return bool(meaning and meaning.kinds and kind not in meaning.kinds)

    @property
    def is_usable(self) -> bool:
        """Whether the file gave data, or will once the user has answered a question about it."""
        if self.data or (self.table and self.earlier):
            return True
        return isinstance(self.error, AmbiguityError) and self.error.is_choice

    def resembles(self, table: Table) -> bool:
        """Whether the table may be a newer export of these records. For a scenario without its columns, any may."""
        return self.recipe.resembles(table) if self.recipe else self.saved is not None

    def units(self, kind: KindName | None) -> Units:
        """The currency and the time unit that the file itself states."""
        if self.reading:
            return self.reading.units(kind)
        return self.saved.units if self.saved else Units()

    @property
    def name(self) -> str:
        if self.file:
            return self.file.name
        return self.data.name if self.data else ""

    @property
    def size(self) -> int:
        """The approximate bytes of memory held by this attempt's file, tables and data."""
        tables = (table for table in (self.table, self.selection.register) if table)
        cells = sum(column.nbytes for table in tables for column in table.grid.columns)
        rows = len(self.data.sample) if self.data else 0
        return cells + (len(self.file.content) if self.file else 0) + _BYTES_A_ROW * rows


NO_FILE = Attempt(series="", stamp=0)


def _continuing(earlier: Attempt, newer: Attempt, kind: KindName | None) -> Attempt:
    """The `newer` export, set up to be read as the `earlier` one was and to take its prices."""
    assert newer.file and newer.table
    file, table, recipe = newer.file, newer.table, earlier.recipe
    if recipe and recipe.options:
        file = replace(file, options=recipe.options_for(file.table) | file.options)
        table = file.table()
    kind = kind if earlier.is_history else earlier.selection.kind
    selection, losses = carry_over(recipe, earlier.data, table, kind, newer.selection.register)
    newer = replace(newer, file=file, table=table, selection=selection, guesses=(), losses=losses)
    return replace(newer, series=earlier.series, is_edited=earlier.is_edited)


class UnusableFileError(InputError):
    """A dropped file gave no data, and was set aside. `trial` is the upload as that file would have left it."""

    def __init__(self, message: str, trial: "Upload") -> None:
        super().__init__(message)
        self.trial = trial


@dataclass
class Upload:
    """One page's hold on a file: the latest attempt to read it, and the last one that gave data."""

    kind: KindName | None
    latest: Attempt = NO_FILE
    good: Attempt = NO_FILE  # the last attempt that gave data
    time_unit: str | None = None
    leader: Attempt = NO_FILE  # the source's file, whose filter and groups apply here too
    followers: tuple[Table, ...] = ()  # the files that take this one's filter and groups
    awaited: dict[str, Any] | None = None  # a link's columns and filters, while its file is missing
    awaits_register: bool = False
    prefers_history: bool = False  # read recurring units with rising ages as a history, and not as separate lives

    @property
    def data(self) -> Dataset | None:
        return self.good.data

    @property
    def held(self) -> Attempt:
        """The last attempt that gave data, or the latest one if none has."""
        return self.good if self.good.token else self.latest

    @property
    def is_waiting(self) -> bool:
        """Whether a file is missing, a question about it is open, or it has never given data."""
        latest = self.latest
        if self.awaited is not None or self.awaits_register:
            return True
        if (latest.table and latest.earlier) or isinstance(latest.error, AmbiguityError):
            return True
        return latest.error is not None and self.data is None

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the table's columns, and then of its register's."""
        tables = filter(None, (self.latest.table, self.latest.selection.register))
        return tuple(dict.fromkeys(name for table in tables for name in table.columns))

    def become(self, other: "Upload") -> None:
        """Takes on all that another upload holds, such as a copy of this one from before a change."""
        vars(self).update(vars(other))

    @contextmanager
    def unchanged_if_unusable(self) -> Iterator[None]:
        """Takes back a new file or register that is of no use, if it would displace data or a link's choices.

        Raises
        ------
        UnusableFileError
            With the cause.
        """
        before = copy.copy(self)
        try:
            yield
        except InputError:
            self.become(before)
            raise
        has_link = before.awaited is not None or before.awaits_register
        loses_table = before.latest.table is not None and self.latest.table is None
        if not (before.data or has_link or loses_table) or self.latest.is_usable or self._lacks_only_its_register():
            return
        trial, register = copy.copy(self), self.latest.selection.register
        self.become(before)
        is_register = register is not None and trial.latest.token == before.latest.token
        name = register.name if register and is_register else trial.latest.name
        raise UnusableFileError(f"{name} was not used, and nothing has changed. {trial.latest.error}", trial)

    def _lacks_only_its_register(self) -> bool:
        """Whether a link's register is still awaited, while the table has the link's column of values, dates or ages.

        A link may filter or group by a register's column, so its work orders need not give data by themselves.
        """
        table, selection = self.latest.table, self.latest.selection
        own_columns = filter(None, (selection.column, selection.date_column, selection.age_column))
        return self.awaits_register and table is not None and any(map(table.has, own_columns))

    def open(self, file: File, earlier: Attempt = NO_FILE, table: Table | None = None) -> None:
        """Reads a new file, with the columns that a link awaits or else with guessed ones.

        If the file resembles the `earlier` records, `answer` must then say whether it continues them.
        `table` saves reading the file again, where the caller has done so.
        """
        options = {name: value for name, value in (self.awaited or {}).items() if name in TABLE_OPTIONS}
        attempt = Attempt(new_token(), replace(file, options=file.options | options), table)
        if self.awaited is None:
            self._open(replace(attempt, earlier=earlier.earlier or earlier))
        else:
            self._open(replace(attempt, series=self.latest.series))

    def _open(self, attempt: Attempt, keep: Attempt = NO_FILE) -> None:
        """Reads the attempt's file. `keep` is an earlier reading of it, whose roles stay if its columns have."""
        assert attempt.file
        try:
            table = attempt.table or attempt.file.table()
        except InputError as error:
            self.latest = replace(attempt, error=error, reading=None, data=None, selection=Selection())
            return
        earlier = attempt.earlier if attempt.earlier and attempt.earlier.resembles(table) else None
        attempt, guesses = replace(attempt, table=table, earlier=earlier), keep.guesses
        if self.awaited:
            roles = {name: value for name, value in self.awaited.items() if name not in TABLE_OPTIONS}
            selection, guesses = Selection(self.kind, register=keep.selection.register, **roles), ()
            attempt = replace(attempt, is_edited=True)
        elif keep.table and keep.table.columns == table.columns:
            selection = replace(keep.selection, kind=self.kind)
        else:
            selection, guesses = self._suggested(table)
        self.awaited = None
        self._read(replace(attempt, selection=selection, guesses=guesses))

    def _suggested(self, table: Table) -> tuple[Selection, tuple[str, ...]]:
        """The likely roles of the table's columns on this page, and sentences on those that are guesses."""
        if self.prefers_history and (history := suggest_history(table, self.kind)):
            return history, (f"This takes {guessed(history, Selection())}.",)
        return suggest_selection(table, self.kind)

    def answer(self, is_newer: bool) -> None:
        """Settles whether the file is a newer export of the earlier records, with their reading and their prices."""
        attempt, earlier = self.latest.revised(earlier=None), self.latest.earlier
        if earlier:
            attempt = _continuing(earlier, attempt, self.kind) if is_newer else attempt
            self.good = NO_FILE  # so far it was read by guesswork
            self._read(attempt)

    def take(self, other: Attempt) -> None:
        """Takes over the records of another page, and reads them as this page's kind of data."""
        options = {name: value for name, value in (self.awaited or {}).items() if name in TABLE_OPTIONS}
        own, self.good = self.latest, NO_FILE
        if other.file is None:
            self.clear()
            self.adopt(other)
        elif self.awaited and options != other.file.options:
            self._open(replace(other, file=replace(other.file, options=options), table=None), other)
        elif self.awaited or other.table is None or self._shares_roles(other):
            self._open(other, other)
        else:
            if own.table is other.table and own.selection.kind == self.kind and not own.is_history:
                selection, guesses = own.selection, own.guesses
            else:
                selection, guesses = self._suggested(other.table)
            rows: dict[str, Any] = {name: getattr(other.selection, name) for name in ("where", "group_column")}
            rows["merge"] = ("rows",) if "rows" in other.selection.merge else ()
            self._read(replace(other, selection=replace(selection, **rows), guesses=guesses))

    def _shares_roles(self, other: Attempt) -> bool:
        """Whether the roles that were chosen on another page also hold on this one.

        A history's columns mean the same everywhere. Roles chosen for no one kind hold where their values suit.
        """
        chosen = other.selection
        if chosen.is_history or self.kind in (None, chosen.kind):
            return True
        if chosen.kind or not other.is_edited or not other.table or self.kind == "history":
            return False
        if chosen.start_column:
            return self.kind != "cost"
        return chosen.column in (None, *rank_columns(other.table, self.kind)[0].plausible)

    def change(self, **changes: Any) -> None:
        """Reads the file again with these changes: fields of `Selection`, or its sheet, encoding or decimal mark."""
        attempt = self.latest.revised(is_edited=True, losses=())
        if attempt.file is None:
            raise InputError("A saved scenario holds no file to read again. Drop its newer export as well.")
        self.awaits_register = self.awaits_register and not changes.get("register")
        if any(name in TABLE_OPTIONS for name in changes):
            file = replace(attempt.file, options=attempt.file.options | changes)
            self._open(replace(attempt, file=file, table=None), attempt)
        else:
            self._read(replace(attempt, selection=replace(attempt.selection, **changes), guesses=()))

    def set_filter(self, column: str, operator: Operator, values: Iterable[str]) -> None:
        """Replaces the column's filters of this kind with one for each value. No values remove them."""
        others = [test for test in self.latest.selection.where if (test.column, test.operator) != (column, operator)]
        self.change(where=(*others, *(Filter(column, value, operator) for value in values)))

    def narrow(self, column: str, value: str, *, contains: bool = False) -> None:
        """Keeps only those of the present rows whose `column` is `value` or, with `contains`, has it within its text.

        Words add up, so "bucket" and then "cylinder" keeps the rows that have both.
        """
        if contains:
            self.change(where=tuple(dict.fromkeys((*self.latest.selection.where, Filter(column, value, "~")))))
        else:
            self.set_filter(column, "=", [value])

    def follow(self, time_unit: str | None, leader: Attempt = NO_FILE, followers: tuple[Table, ...] = ()) -> None:
        """Stores the page's time unit and related files, and reads the file again if any of them has changed.

        `leader` is the file whose filter and groups apply to this one too, and `followers` are the tables that take
        this one's.
        """
        if (time_unit, leader, followers) != (self.time_unit, self.leader, self.followers):
            self.time_unit, self.leader, self.followers = time_unit, leader, followers
            if self.latest.table:
                self._read(self.latest)

    def clear(self) -> None:
        """Lets go of the file, and of any link that was waiting for one."""
        self.latest = self.good = NO_FILE
        self.awaited, self.awaits_register = None, False

    def adopt(self, attempt: Attempt) -> None:
        """Makes this attempt the one in use, without reading it again."""
        self.latest = self.good = attempt

    def _read(self, attempt: Attempt) -> None:
        """Draws the data from the attempt's table. If that fails, the last good data stay in use beside the error."""
        assert attempt.file and attempt.table
        table, leading = attempt.table, self.leader.selection
        name = f"{attempt.file.name}, sheet {table.sheet}" if len(table.sheets) > 1 else attempt.file.name
        own = replace(attempt.selection, time_unit=self.time_unit)
        shared = replace(own, where=own.where + leading.where, group_column=leading.group_column or own.group_column)
        attempt = replace(attempt, selection=own, reading=None, data=None, error=None)
        try:
            reading = extract_among(table, shared, [self.leader.table] if self.leader.table else self.followers)
            reading = replace(reading, notes=(*attempt.losses, *reading.notes))
            self.adopt(replace(attempt, reading=reading, data=reading.dataset(name)))
        except InputError as error:
            self.latest = replace(attempt, error=error)
