"""How many units or jobs each row stands for."""

import numpy as np

from ...arrays import Floats
from ..tables.table import Table
from .ledger import Ledger
from .numbers import read_numbers
from .selection import Selection

_LARGEST = 1e12


def read_counts(table: Table, column: str, selection: Selection, ledger: Ledger) -> tuple[Floats, list[str]]:
    read = read_numbers(table, column, Selection("cost", decimal=selection.decimal), ledger.kept)
    count = read.values
    ledger.skip(read.blank, "blank count", column)
    ledger.skip(count == 0, "count of 0", column)
    ledger.skip(
        ~((count > 0) & (count <= _LARGEST) & (count == np.round(count))), "count is not a whole number", column
    )
    return count, read.notes
