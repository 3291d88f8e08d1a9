"""Maintenance records as people save them: bytes → table → sample, with an account of every row.

>>> table = read_table(b"Order;Cost\\n17;1.234,50\\n18;n/a\\n19;80\\n")
>>> reading = extract(table, Selection(kind="cost"))
>>> reading.values.tolist(), reading.skipped.rows()
([1234.5, 80.0], [SkippedRow(line=3, reason='not a number', text='n/a')])
"""

from .durations import TIME_UNITS
from .extraction import extract
from .ledger import Skipped, SkippedRow
from .messages import AmbiguityError
from .roles import suggest_selection
from .selection import Kind, Reading, Selection
from .sources import open_table, paste_table, read_table
from .suggestion import Suggestion, suggest_column
from .table import Table
from .templates import template_csv

__all__ = [
    "TIME_UNITS",
    "AmbiguityError",
    "Kind",
    "Reading",
    "Selection",
    "Skipped",
    "SkippedRow",
    "Suggestion",
    "Table",
    "extract",
    "open_table",
    "paste_table",
    "read_table",
    "suggest_column",
    "suggest_selection",
    "template_csv",
]
