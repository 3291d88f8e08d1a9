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
    """Read a fleet's work orders, each with an asset and a date or an age, from a file or a data frame.

    Columns that are not named are recognised. Doubts about the reading come as warnings, each with the keyword that
    answers it. The keywords are named like the command's flags.

    Parameters
    ----------
    table : path or DataFrame
        The work orders: CSV, a workbook, or a frame.
    asset_column, date_column, age_column, column : str, optional
        The unit, the day of the job, the unit's age or meter reading, and the cost. "A+B" joins two columns into one
        asset or date.
    end_column, downtime_column : str, optional
        When the unit was back in service (blank is still down), or how long it was out.
    kind_column : str, optional
        The kind of each job. A kind such as "End" or "Reading" only closes its unit's records.
    planned_value : str or list of str, optional
        The kinds that are planned: they cost money, and are no failures.
    assets : path or DataFrame, optional
        The register, with each unit's in-service date or model year.
    where : dict or list of str, optional
        The rows to keep: ``{"Type": ["Breakdown", "Towed"]}``, or texts such as ``["Type!=Service", "Text~hose"]``.
    merge : str or list of str, optional
        What to count as one: identical "rows", the lines of "visits", or "spellings" of a unit's name.
    since, as_of : date or str, optional
        The first and the last day of the records. By default they are the file's, so a unit that entered service
        before its first row counts as watched from then, and not from new.
    time_unit : str, optional
        The unit of ages and downtimes. With dates it is days by default.
    **flags : optional
        Any other flag for reading a file, such as `sheet`, `decimal` or `ignore_column`.

    Returns
    -------
    History

    Raises
    ------
    InputError
        If the table cannot be read, or has two readings. The message says why.

    Examples
    --------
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
    """Read repair costs, repair times or lifetimes from a file or a data frame.

    Doubts about the reading come as warnings, each with the keyword that answers it. The keywords are named like the
    command's flags. With those of `read_history`, the values are drawn from a history.

    Parameters
    ----------
    table : path or DataFrame
        The records: CSV, a workbook, or a frame.
    kind : {"cost", "duration", "lifetime"}
        What the values are.
    column : str, optional
        The values. By default it is the likely column.
    event_column : str, optional
        Says which units failed. The others are still running (right-censored). Without it, all count as failed.
    failed_value : str or list of str, optional
        The values of the event column that mean failed, if they are not plain words or 1.
    entry_column, upper_column, count_column : str, optional
        The age at which observation began (left truncation), the upper end of a failure found at an inspection
        (interval censoring), and how many units each row stands for.
    mode_column : str, optional
        Each failure's mode, for `fit_modes`. A blank, or a word such as "Suspended", is still running.
    covariate : str or list of str, optional
        Columns of operating conditions, for `fit_regression`.
    where : dict or list of str, optional
        The rows to keep: ``{"Site": "North"}``, or texts such as ``["Site!=North", "Text~hose"]``.
    drop_zeros : bool, optional
        Whether 0 stands for "not recorded".
    **flags : optional
        Any other flag for reading a file, such as `sheet`, `decimal` or `ignore_column`.

    Returns
    -------
    Sample

    Raises
    ------
    InputError
        If the table cannot be read, or has two readings. The message says why.

    Examples
    --------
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
    if not isinstance(where, Mapping):
        return tuple(map(Filter.of, as_list(where)))
    filters: list[Filter] = []
    for name, given in where.items():
        column, values = as_text(name), as_list(given)
        if not values:
            raise InputError(f"The filter on {quote(column)} has no values, so no row passes it.", "where")
        filters += [Filter(column, as_text(value)) for value in values]
    return tuple(filters)


def suggest_selection(table: Table, kind: KindName | None) -> tuple[Selection, tuple[str, ...]]:
    """The columns that a page first offers for reading the table as `kind`, and notes.

    The notes are one sentence that names the guessed columns and planned kinds of job, or none if there are none.
    """
    selection = _as_history(table, kind) or _as_sample(table, kind)
    taken = guessed(selection, Selection(column=selection.column))
    if selection.planned_value:
        taken += f", with {listing(selection.planned_value)} as planned and no failure"
    return selection, (f"This takes {taken}.",) if taken else ()


def suggest_kind(table: Table) -> KindName | None:
    """ "history" if a file that was dropped with no question in mind looks like work orders, and otherwise None."""
    has_like_sheets = any("all_sheets" in options_of(note) for note in table.notes)
    is_dated = has_like_sheets and Guesser(table, Selection()).fill("date_column").date_column
    return "history" if is_dated or suggest_history(table) else None


def _as_history(table: Table, kind: KindName | None) -> Selection | None:
    """A selection that reads the table as a history of work orders, or None if it should not be read so.

    There is always one for the kind "history", and for "cost" or "duration" if the table dates its bills or downtimes.
    There is none for lifetimes: whether the gaps between jobs are lives is the user's to say.
    """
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
