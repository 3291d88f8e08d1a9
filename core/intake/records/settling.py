"""Check a selection against a table, and choose the column of values if the user has not."""

from dataclasses import replace

from ...data.kinds import KINDS, ROLES
from ...errors import InputError
from ..cells.dates import DATE_ORDERS
from ..messages import AmbiguityError, listing
from ..tables.table import Table
from .selection import Selection
from .suggestion import rank_columns

_ROLES = ("column", "group_column", *(role.name for role in ROLES.values() if role.form == "column"))


def resolve_names(table: Table, selection: Selection) -> Selection:
    """The selection checked, with the table's own spelling of each name."""
    if selection.kind not in (None, *KINDS):
        raise InputError(f"The kind of data must be one of {', '.join(KINDS)}.")
    if selection.decimal not in (None, ".", ","):
        raise InputError('The decimal mark must be "." or ",".', "decimal")
    if selection.date_order not in (None, *DATE_ORDERS):
        raise InputError("The date order must be day-first or month-first.", "date_order")
    names = {role: table.resolve(name) for role in _ROLES if (name := getattr(selection, role)) is not None}
    added = tuple(dict.fromkeys(map(table.resolve, selection.add_column)))
    return replace(selection, add_column=added, **names)  # type: ignore[arg-type]


def columns_in_use(selection: Selection) -> set[str]:
    return {name for role in _ROLES if (name := getattr(selection, role))} | set(selection.add_column)


def choose_column(table: Table, selection: Selection) -> str:
    """The one free column that holds the selection's kind of value. Asks if there are several, or none."""
    suggestion, ranked = rank_columns(table, selection.kind, columns_in_use(selection))
    if suggestion.column and suggestion.sure:
        return suggestion.column
    if not ranked:
        raise AmbiguityError(
            f"No column seems to hold usable numbers. The columns are {listing(table.columns)}.",
            "column",
            table.columns,
        )
    raise AmbiguityError(f"Choose the column to read, from {listing(ranked)}.", "column", ranked)
