"""How a scenario's file was read, so that a newer export of the same records can be read in the same way."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ..cautions import Caution, Weight
from ..data.dataset import Dataset
from ..data.kinds import KindName
from ..errors import InputError
from ..intake import Selection, Table, suggest_selection
from ..intake.messages import Counted, Quoted, listing
from ..intake.records.histories.register import find_register
from ..intake.records.joined import with_joined_columns
from ..intake.roles.settling import settle

_MOST_KNOWN = 200


@dataclass(frozen=True)
class Recipe:
    """The columns that a file had, and every choice on how it was read."""

    columns: tuple[str, ...]  # all that the file had
    selection: Selection
    options: Mapping[str, Any] = field(default_factory=dict)  # how the file itself was read
    known: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the values that each filtered column had

    @classmethod
    def of(cls, table: Table, selection: Selection, options: Mapping[str, Any]) -> Self:
        """The recipe for how `table` was read, with every choice that `selection` left to a guess spelt out.

        `options` are those with which the file was opened. A column that has gone from a newer export is then missed,
        and not replaced by another.
        """
        settled, _ = settle(table, replace(selection, group_column=None, decimal=None))
        register = selection.register
        if register and register.sheets and settled.asset_column:  # the sheet that was used need not be the first
            found = find_register(table, settled, with_joined_columns(table, settled).labels(settled.asset_column))
            register = found.table if found else register
        settled = replace(settled, group_column=selection.group_column, register=register)
        return cls(
            table.columns,
            settled,
            {name: value for name, value in options.items() if value},
            _known_values(table, settled),
        )

    def resembles(self, table: Table) -> bool:
        """Whether the table may be another export of the same records."""
        shared = sum(map(table.has, self.columns))
        is_alike = 2 * shared > len(self.columns) and 3 * shared >= len(table.columns)
        return is_alike or self.options.get("sheet") in table.sheets

    def options_for(self, read: Callable[..., Table]) -> dict[str, Any]:
        """The saved options for opening a newer export, without the sheet's name if `read` cannot open that sheet.

        A sheet may be named after its month, and so differ between exports.
        """
        with contextlib.suppress(InputError):
            if "sheet" in self.options and read(**self.options):
                return dict(self.options)
        return {name: value for name, value in self.options.items() if name != "sheet"}


def carry_over(
    recipe: Recipe | None, earlier: Dataset | None, table: Table, kind: KindName | None, register: Table | None
) -> tuple[Selection, tuple[Caution, ...]]:
    """The selection for reading `table`, a newer export of the `earlier` data, and cautions on what has changed."""
    if recipe is None:
        assert earlier
        return _without_recipe(earlier, table, kind, register)
    selection = replace(recipe.selection, kind=kind, as_of=None, register=register or recipe.selection.register)
    gone = [name for name in recipe.columns if not table.has(name)]
    cautions = list(_new_values(recipe, table))
    if gone:
        template = "The earlier export also had the columns {columns}."
        cautions.append(Caution(template, code="columns-gone", columns=listing(gone)))
    return selection, tuple(cautions)


def _known_values(table: Table, selection: Selection) -> dict[str, tuple[str, ...]]:
    """The values of each column by which rows are kept, left out, or marked as planned or failed, if they are few."""
    names = [test.column for test in selection.where if test.operator in ("=", "!=")]
    if selection.kind_column and selection.planned_value:
        names.append(selection.kind_column)
    if selection.event_column and selection.failed_value:
        names.append(selection.event_column)
    columns = [table.resolve(name) for name in names if table.has(name)]
    return {name: table.distinct(name, _MOST_KNOWN) for name in columns if len(table.labels(name).keys) <= _MOST_KNOWN}


def _new_values(recipe: Recipe, table: Table) -> Iterator[Caution]:
    """Yield a caution for each column of `recipe.known` in which `table` has values that the earlier export lacked."""
    for column, known in recipe.known.items():
        if not table.has(column):
            continue
        labels = table.labels(table.resolve(column))
        is_new = ~labels.matching(list(known))
        if not is_new.any():
            continue
        yield Caution(
            "{column} has {values} on {rows}, which the earlier export did not. Such rows are {fate}.",
            "where",
            code="new-values",
            weight=Weight.NOT_REPAIRS,
            column=Quoted(column),
            values=listing(labels.names(np.unique(labels.codes[is_new])), 5),
            fate=_fate(recipe.selection, table, column),
            rows=Counted(np.count_nonzero(is_new)),
        )


def _fate(selection: Selection, table: Table, column: str) -> str:
    """What becomes of the rows that have a new value in this column."""
    kept_by_name = [test.column for test in selection.where if test.operator == "=" and table.has(test.column)]
    if table.resolve(column) in map(table.resolve, kept_by_name):
        return "left out"
    if column == selection.event_column and selection.failed_value:
        return "not counted as failures"
    return "kept"


def _without_recipe(
    earlier: Dataset, table: Table, kind: KindName | None, register: Table | None
) -> tuple[Selection, tuple[Caution, ...]]:
    """The selection for reading `table`, a newer export of `earlier`, and a caution on what was not carried over.

    This is for an old scenario without a recipe, which names only its main column and its groups. The rest is guessed.
    """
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
    template = "This older scenario does not say how its file was read. Not carried over: {lost}."
    caution = Caution(template, code="not-carried-over", weight=Weight.NOT_REPAIRS, lost=", ".join(lost))
    return replace(selection, kind=kind, register=register), (caution,)
