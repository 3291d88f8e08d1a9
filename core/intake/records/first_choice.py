"""A first choice of columns for a page, which shows its guesses and lets the user change them."""

import re
from dataclasses import replace

from ...data.kinds import KindName
from ...errors import InputError
from ..cells.vocabulary import words
from ..messages import AmbiguityError, quote
from ..tables.table import Table
from .histories import extract_history, suggest_history
from .roles import likely_bounds, likely_count_column, likely_entry_column, likely_event_column
from .selection import Selection
from .suggestion import rank_columns

_GUESSED = {
    "asset_column": "the asset",
    "date_column": "the date",
    "age_column": "the age",
    "downtime_column": "the downtime",
    "event_column": "the event column",
    "entry_column": "entry ages",
    "upper_column": "upper ends",
    "count_column": "the count of each row",
}
# "Number of failures" may be each unit's own tally.
_PLAIN_COUNT = re.compile(r"count|qty|quantity|freq|frequency|n|anzahl|units|(?:number|no) (?:of units|in state)")


def suggest_selection(table: Table, kind: KindName | None) -> tuple[Selection, tuple[str, ...]]:
    """The likely columns, and a sentence on those that are guesses. A column of values in doubt is left to be asked."""
    selection = _as_history(table, kind) or _as_sample(table, kind)
    taken = [f"{quote(name)} as {meaning}" for role, meaning in _GUESSED.items() if (name := getattr(selection, role))]
    return selection, (f"Check the columns: this takes {', '.join(taken)}.",) if taken else ()


def _as_history(table: Table, kind: KindName | None) -> Selection | None:
    """Dated bills or downtimes also give the time between repairs. Whether the gaps are lives is the user's to say."""
    if kind == "history":
        return suggest_history(table) or Selection(kind)
    history = suggest_history(table, kind) if kind in ("cost", "duration") else None
    if not history or not history.date_column or (kind == "duration" and not history.downtime_column):
        return None
    try:
        extract_history(table, history)
    except InputError as error:
        is_between_columns = isinstance(error, AmbiguityError) and error.option == "column" and error.is_choice
        return history if is_between_columns else None
    return history


def _as_sample(table: Table, kind: KindName | None) -> Selection:
    suggestion, ranked = rank_columns(table, kind)
    selection = Selection(kind, suggestion.column if suggestion.sure else None)
    if kind == "cost" or not suggestion.column:
        return selection
    free = [name for name in table.columns if name not in suggestion.plausible and name != suggestion.column]
    selection = replace(selection, event_column=likely_event_column(table, free))
    if kind == "duration":
        return selection
    if (bounds := likely_bounds(table, ranked)) and suggestion.column in bounds:
        selection = replace(selection, column=bounds[0], upper_column=bounds[1])
    counts = [name for name in free if _PLAIN_COUNT.fullmatch(words(name))]
    is_cost = not kind and suggestion.column not in rank_columns(table, "lifetime")[0].plausible
    if is_cost:
        return replace(selection, event_column=None)
    return replace(
        selection, entry_column=likely_entry_column(table, free), count_column=likely_count_column(table, counts)
    )
