"""Any column of the orders or of their register, as a label for each order. Breakdowns and conditions need this."""

from dataclasses import dataclass

import numpy as np

from ....caching import remembered
from ...cells import arrow
from ...cells.labels import Labels, read_labels
from ...tables.table import Table
from .roster import Roster, table_with_column


@dataclass(frozen=True, eq=False)
class OrderColumns:
    """The tables behind a history, while they are at hand. A job's `row` is its place in each column."""

    orders: Table
    roster: Roster

    @property
    def columns(self) -> tuple[str, ...]:
        """The orders' columns, and then the register's."""
        register = self.roster.register.table if self.roster.register else self.orders
        return tuple(dict.fromkeys((*self.orders.columns, *register.columns)))

    def resolve(self, column: str) -> str:
        """The file's own spelling of a column's name."""
        return table_with_column(self.orders, self.roster, column).resolve(column)

    @remembered
    def labels(self, column: str) -> Labels:
        """The column's label on each row of the orders. A column of the register gives each order its unit's."""
        table = table_with_column(self.orders, self.roster, column)
        if table is self.orders:
            return table.labels(table.resolve(column))
        labels = read_labels(arrow.join([*table.texts(column).chunks, arrow.from_strings([""])]))
        of_units = np.full(len(self.roster), labels.codes[-1])  # blank for a unit that the register lacks
        of_units[self.roster.of_register] = labels.codes[:-1]
        return Labels(of_units[self.roster.of_orders], labels.spellings, labels.keys)
