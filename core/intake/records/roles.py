"""A first choice of columns for a page, which shows its guesses and lets the user change them."""

from collections.abc import Iterable

from ...data.kinds import KindName
from ..cells.vocabulary import ENTRY, is_quantity, words
from ..messages import quote
from ..tables.table import Table
from .events import looks_like_events
from .selection import Selection
from .suggestion import suggest_column


def likely_event_column(table: Table, free: Iterable[str]) -> str | None:
    return next((name for name in free if looks_like_events(table, name)), None)


def likely_entry_column(table: Table, free: Iterable[str]) -> str | None:
    return next(
        (name for name in free if ENTRY.search(words(name)) and any(map(is_quantity, table.sample(name, 20)))), None
    )


def suggest_selection(table: Table, kind: KindName | None) -> tuple[Selection, tuple[str, ...]]:
    """The likely columns, and a sentence for each one that is a guess."""
    suggestion = suggest_column(table, kind)
    if suggestion.column is None:
        return Selection(kind), ()
    free = [name for name in table.columns if name != suggestion.column]
    event = likely_event_column(table, free) if kind != "cost" else None
    entry = likely_entry_column(table, free) if kind in ("lifetime", None) else None
    roles = {
        "the values": None if suggestion.sure else suggestion.column,
        "the event column": event,
        "entry ages": entry,
    }
    taken = [f"{quote(name)} as {role}" for role, name in roles.items() if name]
    guesses = (f"Check the columns: this takes {', '.join(taken)}.",) if taken else ()
    return Selection(kind, suggestion.column, event, entry), guesses
