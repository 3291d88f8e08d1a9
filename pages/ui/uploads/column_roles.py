"""Giving a column a role, as a change to a `Selection`. Two columns with one role may be joined."""

from typing import Any

from core.data.kinds import ROLES
from core.intake import Selection, Table
from core.intake.records.selection import COLUMN_ROLES, DATE_ROLES, JOINED_ROLES
from core.intake.roles.meanings import holds_dates

# A role that names values of a column → the role of that column.
VALUES_OF = {"failed_value": "event_column", "planned_value": "kind_column"}


def _takes_several(role: str) -> bool:
    return role in ROLES and ROLES[role].form == "columns"


def columns_with(table: Table, selection: Selection, role: str) -> list[str]:
    """The columns that have this role: none, one, or the several that are added or joined."""
    held = getattr(selection, role)
    if _takes_several(role):
        return list(held)
    if held and role in JOINED_ROLES and held not in table.columns:
        return [part.strip() for part in held.split("+")]
    return [held] if held else []


def role_changes(
    table: Table, selection: Selection, column: str, before: str | None, role: str | None
) -> dict[str, Any]:
    """The fields of the selection after `column` goes from the role `before` to `role`. None stands for no role.

    The guesses that are on show become choices, so that no other role shifts.
    """
    changes = {name: getattr(selection, name) for name in COLUMN_ROLES if name != "group_column"}
    ignored = [other for other in selection.ignore_column if other != column]
    changes["ignore_column"] = (*ignored, column) if role is None else tuple(ignored)
    if before:
        staying = [other for other in columns_with(table, selection, before) if other != column]
        changes[before] = _as_field(before, staying)
    if role:
        joining = _companions(table, selection, column, role)
        changes[role] = _as_field(role, _in_order(table, role, [*joining, column]))
    for of_values, of_column in VALUES_OF.items():
        if of_column in (before, role):
            changes[of_values] = ()
    if role in ("start_column", "end_column") and not selection.is_history:
        changes["column"] = None  # the two dates take the place of a column of values
    return changes


def _companions(table: Table, selection: Selection, column: str, role: str) -> list[str]:
    """The columns that keep the role when `column` gets it too."""
    holders = [other for other in columns_with(table, selection, role) if other != column and table.has(other)]
    if _takes_several(role):
        return holders
    if role not in JOINED_ROLES or any("+" in name for name in (column, *holders)):
        return []
    if role in DATE_ROLES and holds_dates(table, column):
        # A whole date takes the place of another date, or of its year, month and day. It may go with a time.
        return holders if len(holders) == 1 and not holds_dates(table, holders[0]) else []
    return holders


def _in_order(table: Table, role: str, columns: list[str]) -> list[str]:
    """The columns in the order in which `role` joins them: the table's, except that a date comes before its time.

    For a role that does not join its columns, they are returned as given.
    """
    if role not in JOINED_ROLES:
        return columns
    ordered = sorted(map(table.resolve, columns), key=table.columns.index)
    if role in DATE_ROLES:
        ordered.sort(key=lambda column: not holds_dates(table, column))
    return ordered


def _as_field(role: str, columns: list[str]) -> tuple[str, ...] | str | None:
    if _takes_several(role):
        return tuple(columns)
    return "+".join(columns) or None
