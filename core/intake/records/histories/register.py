"""Find the register of the assets, and its columns: in a second file, on another sheet, or beside the orders."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....caching import remembered
from ....data.kinds import REGISTER_ROLES
from ....errors import InputError
from ....lexicon import fold, says, terms
from ...cells.labels import Labels, read_labels
from ...messages import AmbiguityError, listing, quote
from ...roles.meanings import holds_dates, holds_years, named
from ...tables.table import Table, other_sheets
from ..joined import with_joined_columns
from ..selection import Selection
from .spellings import spelt_as

GONE = terms("gone")
_MOST_SHEETS = 8


@dataclass(frozen=True)
class Register:
    """A table that describes each asset, with the column for each role."""

    table: Table
    asset: str
    in_service: str | None  # dates or years
    retired: str | None
    status: str | None  # says that a unit is gone, but not since when
    kind: str | None
    place: str  # in words

    @property
    def roles(self) -> dict[str, Any]:
        """The register and its columns, as fields of a `Selection`."""
        columns = zip(REGISTER_ROLES, (self.asset, self.in_service, self.retired), strict=True)
        return {"register": self.table, **dict(columns)}

    @property
    def note(self) -> str:
        """The sentence that says where the register is, and which columns were taken."""
        roles = {
            "the asset": self.asset,
            "the start of service": self.in_service,
            "the retirement": self.retired or self.status,
            "the class": self.kind,
        }
        taken = ", ".join(f"{quote(name)} as {role}" for role, name in roles.items() if name)
        return f"The register is {self.place}, with {taken}."


def looks_like_register(table: Table) -> bool:
    """Whether the table looks like an asset register: a row for each asset, with its in-service date or model year."""
    if any(holds_dates(table, name) for name in named(table, "failure")):  # lifetimes, from a start to an end
        return False
    if _service_columns(table, Selection(), apart=False)[0] is None:
        return False
    return len(table.labels([*named(table, "asset"), *table.columns][0]).keys) >= 0.95 * table.row_count


def find_register(orders: Table, selection: Selection, assets: Labels) -> Register | None:
    """The register that was given, or else one in the orders' own columns or on another sheet, or None."""
    if selection.register:
        return _given(selection.register, orders, selection, assets)
    if on_orders := _beside_orders(orders, selection, assets):
        return on_orders
    register = _on_a_sheet(orders, selection, assets)
    if not register and (given := selection.in_service_column or selection.retired_column):
        raise InputError(f"Column {quote(orders.resolve(given))} does not hold one date for each asset.", "assets")
    return register


def _given(table: Table, orders: Table, selection: Selection, assets: Labels) -> Register:
    register = _described(table, selection, assets, table.name or "a second table")
    if not (register and register.in_service) or (table.name, table.sheet) == (orders.name, orders.sheet):
        register = _on_a_sheet(table, selection, assets) or register
    if register is None:
        found = f"No column of the register names the assets of the orders, such as {listing(assets.first_names(3))}."
        columns = f"Its columns are {listing(table.columns)}."
        if "spellings" not in selection.merge and _described(
            table, replace(selection, merge=("spellings",)), assets, ""
        ):
            question = f"{found} It has them with other spaces or punctuation: merge the spellings."
            offers = {"Merge the spellings of each unit": {"merge": (*selection.merge, "spellings")}}
            raise AmbiguityError(question, "merge", offers=offers)
        raise InputError(f"{found} {columns} Names are text, so 007 is not 7.", "assets")
    return register


def _on_a_sheet(book: Table, selection: Selection, assets: Labels) -> Register | None:
    found = (_described(sheet, selection, assets, f"sheet {quote(sheet.sheet or '')}") for sheet in _registers_in(book))
    return next(filter(None, found), None)


@remembered
def _registers_in(book: Table) -> list[Table]:
    return list(filter(looks_like_register, other_sheets(book, _MOST_SHEETS)))


def _described(table: Table, selection: Selection, assets: Labels, place: str) -> Register | None:
    """The table as a register, or None if none of its columns names the orders' `assets`.

    `place` says in words where the table is, for the register's note.
    """
    names = assets.first_names(2000)
    joined = selection.register_asset_column or selection.asset_column or ""
    if "+" in joined and all(table.has(part.strip()) for part in joined.split("+")):
        table = with_joined_columns(table, Selection(asset_column=joined))
    matches = {}
    for column in table.columns:
        labels = table.labels(column)
        if "spellings" in selection.merge:
            labels = read_labels(spelt_as(assets, table.texts(column)))
        matches[column] = len(np.unique(labels.codes[labels.matching(names) & ~labels.is_blank]))
    namesakes = [column for column in table.columns if fold(column) == fold(selection.asset_column or "")]
    candidates = [column for column in namesakes if matches[column]] or named(table, "asset")
    if not any(matches[column] for column in candidates):
        candidates = list(table.columns)
    chosen = selection.register_asset_column
    asset = table.resolve(chosen) if chosen else max(candidates, key=matches.__getitem__)
    if not matches[asset]:
        return None
    in_service, retired = _service_columns(table, selection, apart=True)
    status = next((name for name in table.columns if table.labels(name).matching(GONE).any()), None)
    status = None if status in selection.ignore_column else status
    kinds = [name for name in named(table, "class") if name not in (asset, in_service, *named(table, "model_year"))]
    return Register(table, asset, in_service, retired, status, next(iter(kinds), None), place)


def _beside_orders(orders: Table, selection: Selection, assets: Labels) -> Register | None:
    def describes_units(column: str | None) -> bool:
        """Whether a column of the work orders is nearly constant within each unit, and so describes units, not jobs.

        A date such as "out of service" could be either.
        """
        if column is None or column in (selection.date_column, selection.end_column):
            return False
        labels = orders.labels(column)
        filled = ~labels.is_blank
        units, cells = assets.codes[filled], labels.codes[filled]
        of_unit = np.zeros(len(assets.keys), cells.dtype)
        of_unit[units] = cells
        return bool(np.count_nonzero(of_unit[units] != cells) <= 0.1 * len(cells))

    found = _service_columns(orders, selection, apart=False)
    in_service, retired = (name if describes_units(name) else None for name in found)
    if not selection.asset_column or not (in_service or retired):
        return None
    kinds = [name for name in named(orders, "class") if name not in (in_service, *named(orders, "job"))]
    kind = next(filter(describes_units, kinds), None)
    return Register(orders, selection.asset_column, in_service, retired, None, kind, "on the orders")


def _service_columns(table: Table, selection: Selection, apart: bool) -> tuple[str | None, str | None]:
    """The names of the columns for the start of service and for retirement, each None if there is none.

    In a table `apart` from the orders, vaguer headings such as From and Until will do.
    """

    def first(headings: list[str], taken: str | None) -> str | None:
        names = [name for heading in headings for name in named(table, heading)]
        names = [name for name in names if name not in (taken, *selection.ignore_column) and not says(name, "not_yet")]
        dated = [name for name in names if holds_dates(table, name)]
        return next(iter(dated or [name for name in names if holds_years(table, name)]), None)

    def chosen(name: str | None) -> str | None:
        return table.resolve(name) if name and (apart or table.has(name)) else None

    in_service, retired = chosen(selection.in_service_column), chosen(selection.retired_column)
    retired = retired or first(["retired", "until"] if apart else ["retired"], in_service)
    in_service = in_service or first(["service", "in_service", "model_year"], retired)
    if apart and not in_service:
        in_service = first(["since"], retired)
    return in_service, retired
