"""One filter and one grouping for several files: each applies to every file that has its column."""

from collections.abc import Sequence
from dataclasses import replace

from ...sentences import Caution
from ..messages import quote
from ..tables.table import Table
from .extraction import extract
from .selection import Reading, Selection


def extract_among(table: Table, selection: Selection, others: Sequence[Table]) -> Reading:
    """As `extract`, but a column that only the `others` have is passed over, with a caution."""
    named = dict.fromkeys(filter(None, (*(column for column, _ in selection.where), selection.group_column)))
    own = [table, selection.register] if selection.register else [table]
    elsewhere = [name for name in named if any(other.has(name) for other in others)]
    lacking = [name for name in elsewhere if not any(source.has(name) for source in own)]
    where = tuple(condition for condition in selection.where if condition[0] not in lacking)
    group = None if selection.group_column in lacking else selection.group_column
    reading = extract(table, replace(selection, where=where, group_column=group))
    cautions = (
        Caution(f"{table.name} has no column {quote(name)}, so its rows are not filtered or grouped by that.")
        for name in lacking
    )
    return replace(reading, notes=(*cautions, *reading.notes))
