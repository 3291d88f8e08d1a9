"""A user's file and how it is read. A step that fails leaves the data from before in place."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

from core.data.dataset import Dataset
from core.data.kinds import KindName
from core.errors import InputError
from core.intake import Reading, Selection, Table, extract_among, paste_table, read_table, suggest_selection

_TABLE_OPTIONS = ("sheet", "encoding", "decimal")


@dataclass(frozen=True)
class File:
    name: str
    content: bytes | str  # text if it was pasted
    options: dict[str, Any] = field(default_factory=dict)

    def table(self) -> Table:
        if isinstance(self.content, str):
            return paste_table(self.content, decimal=self.options.get("decimal"))
        return read_table(self.content, self.name, **self.options)


@dataclass(frozen=True)
class Attempt:
    """How far reading a file got. A saved scenario has data but no file."""

    file: File | None = None
    table: Table | None = None
    selection: Selection = field(default_factory=Selection)
    guesses: tuple[str, ...] = ()  # sentences on the columns that were chosen for the user
    reading: Reading | None = None
    data: Dataset | None = None
    error: InputError | None = None


NO_FILE = Attempt()


@dataclass
class Upload:
    kind: KindName | None
    latest: Attempt = NO_FILE
    good: Attempt = NO_FILE  # the last attempt that gave data
    time_unit: str | None = None
    leader: Attempt = NO_FILE  # the source's file, whose filter and groups apply here too

    @property
    def data(self) -> Dataset | None:
        return self.good.data

    def open(self, file: File, keep: Attempt | None = None) -> None:
        """`keep` is an attempt whose columns carry over if the new table has the same ones."""
        try:
            table = file.table()
        except InputError as error:
            self.latest = Attempt(file, error=error)
            return
        if keep and keep.table and keep.table.columns == table.columns:
            self._read(Attempt(file, table, keep.selection, keep.guesses))
        else:
            self._read(Attempt(file, table, *suggest_selection(table, self.kind)))

    def change(self, **changes: Any) -> None:
        """Keywords are fields of Selection, or how the file itself is read."""
        attempt = self.latest
        if attempt.file and any(name in _TABLE_OPTIONS for name in changes):
            self.open(dataclasses.replace(attempt.file, options=attempt.file.options | changes), keep=attempt)
        else:
            self._read(Attempt(attempt.file, attempt.table, dataclasses.replace(attempt.selection, **changes)))

    def use_time_unit(self, unit: str) -> None:
        """Reads the file again if it was read in another unit."""
        self.time_unit = unit or None
        if self.latest.table and self.latest.selection.time_unit != self.time_unit:
            self._read(self.latest)

    def follow(self, leader: Attempt) -> None:
        if leader is not self.leader:
            self.leader = leader
            if self.latest.table:
                self._read(self.latest)

    def adopt(self, attempt: Attempt) -> None:
        self.latest = self.good = attempt

    def _read(self, attempt: Attempt) -> None:
        assert attempt.file and attempt.table
        selection = dataclasses.replace(attempt.selection, time_unit=self.time_unit)
        name = attempt.file.name + f", sheet {attempt.table.sheet}" * (len(attempt.table.sheets) > 1)
        table, attempt = attempt.table, dataclasses.replace(attempt, selection=selection)
        try:
            where, group = (*selection.where, *self.leader.selection.where), self.leader.selection.group_column
            shared = dataclasses.replace(selection, where=where, group_column=group or selection.group_column)
            reading = extract_among(table, shared, [self.leader.table] if self.leader.table else [])
            data = reading.dataset(name)
        except InputError as error:
            self.latest = dataclasses.replace(attempt, reading=None, data=None, error=error)
        else:
            self.adopt(dataclasses.replace(attempt, reading=reading, data=data, error=None))
