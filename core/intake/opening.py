"""Reading a table with little said about it: a page's first choice of columns, and the readers for a notebook."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from ..cautions import by_weight
from ..data.history import History
from ..data.kinds import KINDS, KindName, as_list, as_text
from ..data.sample import Sample
from ..errors import InputError
from ..sentences import options_of, worded
from ..units import count_of
from .files.sources import open_table
from .messages import AmbiguityError, listing, quote
from .records.extraction import extract
from .records.filters import Filter
from .records.selection import Reading, Selection
from .roles.guesser import Guesser, suggest_history, with_plain_count
from .roles.settling import guessed
from .roles.values import rank_columns
from .tables.table import Table

if TYPE_CHECKING:
    import pandas as pd

TABLE_OPTIONS = ("sheet", "encoding", "decimal", "all_sheets")
_MANY_LOST = 0.05
_SKIPPED_ON_PURPOSE = (
    "zero",
    "total row",
    "not a repair",
    "credit",
    "same as an earlier row",
    "before the records start",
    "after the records end",
)


def read_history(table: "str | os.PathLike[str] | pd.DataFrame", **flags: Any) -> History:
    """Work orders from a file or a data frame, each with an asset and a date or an age. Times are in days by default.

    Keywords are named like the command's flags, such as `asset_column`, `date_column`, `column` for the costs,
    `time_unit` and `as_of`. Columns that are not named are recognised. `assets` is the register, a file or a frame.
    `where` maps a column to the value, or the list of values, to keep. Doubts about the reading come as warnings.

    >>> import pandas as pd
    >>> orders = pd.DataFrame({"Van": list("ABAB"), "Date": ["2024-01-01", "2024-01-01", "2024-03-01", "2024-07-01"]})
    >>> vans = pd.DataFrame({"Van": ["A", "B"], "In service": ["2019-05-01", "2022-01-01"]})
    >>> read_history(orders, assets=vans, as_of="2024-12-31")
    History(2 units, 4 repairs)
    """
    history = _read(table, "history", flags).history
    assert history
    return history


def read_sample(table: "str | os.PathLike[str] | pd.DataFrame", kind: KindName, **flags: Any) -> Sample:
    """Values of one `kind`, "cost", "duration" or "lifetime", from a file or a data frame.

    Keywords are named like the command's flags, such as `column`, `event_column` and `drop_zeros`. `where` maps a
    column to the value, or the list of values, to keep. Doubts about the reading come as warnings.

    >>> import pandas as pd
    >>> read_sample(pd.DataFrame({"Age": [410, 635, 700], "Failed": [1, 1, 0]}), "lifetime", event_column="Failed")
    Sample(3 values, 1 censored)
    """
    return _read(table, kind, flags).dataset("").view(KINDS[kind].view or "gaps").sample


def _read(source: Any, kind: KindName, flags: dict[str, Any]) -> Reading:
    known = {field.name for field in fields(Selection)} - {"kind", "register", "group_column"}
    known |= {"assets", *TABLE_OPTIONS}
    if unknown := sorted(flags.keys() - known):
        raise InputError(f"There is no keyword {unknown[0]!r}. The keywords are {listing(sorted(known), 40)}.")
    table = open_table(source, **{name: flags.pop(name) for name in TABLE_OPTIONS if name in flags})
    assets, conditions = flags.pop("assets", None), _filters(flags.pop("where", None))
    register = None if assets is None else open_table(assets)
    reading = extract(table, Selection(kind, where=conditions, register=register, **flags))
    for caution in by_weight(reading.notes):
        warnings.warn(worded(caution, str), stacklevel=3)
    # A notebook shows no notes, so rows that were lost must be a warning too.
    lost = {reason: count for reason, count in reading.skipped.counts.items() if reason not in _SKIPPED_ON_PURPOSE}
    if sum(lost.values()) > _MANY_LOST * (table.row_count - reading.filtered_out):
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in lost.items())
        warnings.warn(f"Skipped {count_of(sum(lost.values()), 'row')}: {reasons}.", stacklevel=3)
    return reading


def _filters(where: Any) -> tuple[Filter, ...]:
    """The filters in a dict of the values to keep, in one of the command's texts, or in a list of such texts."""
    if where is None:
        return ()
    if isinstance(where, Mapping):
        if empty := [name for name, values in where.items() if not as_list(values)]:
            raise InputError(f"The filter on {quote(as_text(empty[0]))} has no values, so no row passes it.", "where")
        return tuple(
            Filter(as_text(name), as_text(value)) for name, values in where.items() for value in as_list(values)
        )
    return tuple(map(Filter.of, as_list(where)))


def suggest_selection(table: Table, kind: KindName | None) -> tuple[Selection, tuple[str, ...]]:
    """For a page: the likely columns, and a sentence on those that are guesses. Values in doubt are asked about."""
    selection = _as_history(table, kind) or _as_sample(table, kind)
    taken = guessed(selection, Selection(column=selection.column))
    if selection.planned_value:
        taken += f", with {listing(selection.planned_value)} as planned and no failure"
    return selection, (f"This takes {taken}.",) if taken else ()


def suggest_kind(table: Table) -> KindName | None:
    """For a file that was dropped with no question in mind. Each of a workbook's sheets may be one unit's."""
    has_like_sheets = any("all_sheets" in options_of(note) for note in table.notes)
    is_dated = has_like_sheets and Guesser(table, Selection()).fill("date_column").date_column
    return "history" if is_dated or suggest_history(table) else None


def _as_history(table: Table, kind: KindName | None) -> Selection | None:
    """Dated bills or downtimes also give the time between repairs. Whether the gaps are lives is the user's to say."""
    if kind == "history":
        return suggest_history(table) or Selection(kind)
    history = suggest_history(table, kind) if kind in ("cost", "duration") else None
    if not history or not history.date_column or (kind == "duration" and not history.downtime_column):
        return None
    try:
        extract(table, history)
    except InputError as error:
        is_between_columns = isinstance(error, AmbiguityError) and error.option == "column" and error.is_choice
        return history if is_between_columns else None
    return history


def _as_sample(table: Table, kind: KindName | None) -> Selection:
    suggestion = rank_columns(table, kind)[0]
    column = suggestion.column if suggestion.sure else None
    is_cost = kind == "cost" or (not kind and suggestion.column not in rank_columns(table, "lifetime")[0].plausible)
    if is_cost or not suggestion.column:
        return Selection(kind, column)
    roles = (
        ("event_column",) if kind == "duration" else ("upper_column", "event_column", "entry_column", "count_column")
    )
    found = Guesser(table, Selection(kind, suggestion.column)).fill(*roles)
    return with_plain_count(replace(found, column=found.column if found.upper_column else column))
