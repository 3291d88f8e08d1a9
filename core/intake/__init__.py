"""Maintenance records as people save them: bytes → table → sample, with an account of every row.

>>> table = read_table(b"Order;Cost\\n17;1.234,50\\n18;n/a\\n19;80\\n")
>>> reading = extract(table, Selection(kind="cost"))
>>> reading.values.tolist(), reading.skipped.rows()
([1234.5, 80.0], [SkippedRow(line=3, reason='not a number', text='n/a')])
"""

from .files.sources import open_table, paste_table, read_table
from .messages import AmbiguityError
from .opening import TABLE_OPTIONS, read_history, read_sample, suggest_kind, suggest_selection
from .records.extraction import extract, extract_among
from .records.filters import Filter
from .records.histories.register import looks_like_register
from .records.selection import Reading, Selection
from .roles.guesser import suggest_history
from .tables.table import Table
