"""How a scenario's file was read, so that a newer export of the same records can be read in the same way."""

import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from ..cautions import Caution, Weight
from ..data.dataset import Dataset
from ..data.kinds import KindName
from ..errors import InputError
from ..intake import Selection, Table, suggest_selection
from ..intake.messages import listing
from ..intake.records.histories.register import find_register
from ..intake.roles.settling import settle


@dataclass(frozen=True)
class Recipe:
    columns: tuple[str, ...]  # all that the file had
    selection: Selection
    options: Mapping[str, Any] = field(default_factory=dict)  # how the file itself was read

    @classmethod
    def of(cls, table: Table, selection: Selection, options: Mapping[str, Any]) -> Self:
        """With every guess spelt out, so that a column that has gone is missed and not replaced by another."""
        settled, _ = settle(table, replace(selection, group_column=None, decimal=None))
        register = selection.register
        if register and register.sheets and settled.asset_column:  # the sheet that was used need not be the first
            found = find_register(table, settled, table.labels(settled.asset_column))
            register = found.table if found else register
        settled = replace(settled, group_column=selection.group_column, register=register)
        return cls(table.columns, settled, {name: value for name, value in options.items() if value})

    def resembles(self, table: Table) -> bool:
        """Whether the table may be another export of the same records."""
        return 2 * sum(map(table.has, self.columns)) > len(self.columns) or self.options.get("sheet") in table.sheets

    def options_for(self, read: Callable[..., Table]) -> dict[str, Any]:
        """The options for a newer export, whose sheet may be named after its month."""
        with contextlib.suppress(InputError):
            if "sheet" in self.options and read(**self.options):
                return dict(self.options)
        return {name: value for name, value in self.options.items() if name != "sheet"}


def carry_over(
    recipe: Recipe | None, earlier: Dataset | None, table: Table, kind: KindName | None, register: Table | None
) -> tuple[Selection, tuple[Caution, ...]]:
    """How to read `table`, a newer export of the `earlier` data, and a caution on whatever does not carry over."""
    if recipe is None:
        assert earlier
        return _without_recipe(earlier, table, kind, register)
    selection = replace(recipe.selection, kind=kind, as_of=None, register=register or recipe.selection.register)
    gone = [name for name in recipe.columns if not table.has(name)]
    return selection, (Caution(f"The earlier export also had the columns {listing(gone)}."),) if gone else ()


def _without_recipe(
    earlier: Dataset, table: Table, kind: KindName | None, register: Table | None
) -> tuple[Selection, tuple[Caution, ...]]:
    """Only the names of the main column and of the groups' are known."""
    selection, _ = suggest_selection(table, "history" if earlier.history else kind)
    lost = ["its choice of columns"]
    if table.has(earlier.column):
        selection = replace(selection, column=earlier.column)
    if earlier.filter:
        lost.append(f"its filter ({earlier.filter})")
    if earlier.groups and any(each.has(earlier.groups.column) for each in (table, register) if each):
        selection = replace(selection, group_column=earlier.groups.column)
    elif earlier.groups:
        lost.append(f"its groups by {earlier.groups.column} with their prices")
    if earlier.history and not register:
        lost.append("any asset register")
    text = f"This older scenario does not say how its file was read. Not carried over: {', '.join(lost)}."
    return replace(selection, kind=kind, register=register), (Caution(text, weight=Weight.NOT_REPAIRS),)
