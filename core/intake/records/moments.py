"""Columns of dates as seconds since 1970."""

from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from ...arrays import Flags, Floats
from ...sentences import Sentence
from ..cells import arrow
from ..cells.dates import read_moments
from ..tables.table import Table
from .selection import Selection


def read_dates(table: Table, columns: Sequence[str], selection: Selection) -> tuple[list[Floats], list[str]]:
    """Seconds for each column, NaN where a cell is no date, and notes. One date order serves them all."""
    seconds, order = read_moments([table.texts(column) for column in columns], selection.date_order)
    notes: list[str] = []
    if order and not selection.date_order:
        notes.append(Sentence(f"The dates were read {order}.", "date_order"))
    return seconds, notes


def blank_cells(table: Table, column: str, among: Flags) -> Flags:
    rows = np.flatnonzero(among)
    is_blank = np.zeros(table.row_count, np.bool_)
    is_blank[rows] = arrow.to_flags(pc.match_substring_regex(arrow.pick(table.texts(column), rows), r"^[\s\pZ]*$"))
    return is_blank
