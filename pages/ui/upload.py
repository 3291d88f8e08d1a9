"""A user's file and how it is read. A step that fails leaves the data from before in place."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

from core.errors import InputError
from core.intake import Kind, Reading, Selection, Table, extract, paste_table, read_table, suggest_selection
from core.laws.dataset import Dataset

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


@dataclass
class Upload:
    kind: Kind | None
    latest: Attempt = field(default_factory=Attempt)
    good: Attempt = field(default_factory=Attempt)  # the last attempt that gave data
    time_unit: str = "hours"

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
        self.time_unit = unit or "hours"
        if self.latest.table and self.latest.selection.time_unit != self.time_unit:
            self._read(self.latest)

    def adopt(self, attempt: Attempt) -> None:
        self.latest = self.good = attempt

    def _read(self, attempt: Attempt) -> None:
        assert attempt.file and attempt.table
        selection = dataclasses.replace(attempt.selection, time_unit=self.time_unit)
        name = attempt.file.name + f", sheet {attempt.table.sheet}" * (len(attempt.table.sheets) > 1)
        table, attempt = attempt.table, dataclasses.replace(attempt, selection=selection)
        try:
            reading = extract(table, selection)
            data = Dataset.of(reading, name, selection.group_column)
        except InputError as error:
            self.latest = dataclasses.replace(attempt, reading=None, data=None, error=error)
        else:
            self.adopt(dataclasses.replace(attempt, reading=reading, data=data, error=None))
