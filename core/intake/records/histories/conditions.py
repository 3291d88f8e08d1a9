"""Operating conditions in a history. Each unit has one value of each, from the register or from its orders."""

import numpy as np

from ....arrays import Flags
from ....cautions import Caution
from ....data.categories import Categories, Condition
from ....errors import InputError
from ...messages import Quoted, quote
from ...tables.table import Table
from ..conditions import read_condition
from ..selection import Selection
from .roster import Roster, extremes, table_with_column


def read_unit_conditions(
    orders: Table, selection: Selection, roster: Roster, wanted: Flags
) -> tuple[dict[str, Condition], Flags, list[str]]:
    """Each condition for every unit of the roster, the `wanted` units that have them all, and notes."""
    conditions: dict[str, Condition] = {}
    notes: list[str] = []
    for name in selection.covariate:
        table = table_with_column(orders, roster, name)
        column, units = table.resolve(name), roster.of_orders if table is orders else roster.of_register
        of_rows, is_missing, remarks = read_condition(table, column, selection, wanted[units])
        values = of_rows.codes.astype(float) if isinstance(of_rows, Categories) else of_rows
        least, greatest = extremes(values[~is_missing], units[~is_missing], len(roster))
        if (changing := wanted & (least < greatest)).any():
            found = f"{quote(column)} changes from row to row of {roster.listed(changing)}."
            remedy = "In a history a condition has one value for each unit. Otherwise give a row for each life."
            raise InputError(f"{found} {remedy}", "covariate")
        lacking = wanted & np.isnan(least)
        if lacking.any():
            template = "Left out {units} with no value in {column}."
            listed = roster.listed(lacking)
            remarks.append(Caution(template, "covariate", code="blank-conditions", units=listed, column=Quoted(column)))
        wanted = wanted & ~lacking
        if isinstance(of_rows, Categories):
            conditions[column] = Categories(of_rows.names, np.nan_to_num(least).astype(np.intp))
        else:
            conditions[column] = least
        notes += remarks
    return conditions, wanted, notes
