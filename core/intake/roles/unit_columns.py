"""Whether the column that was taken for the unit really names units, or a category, a workshop or an order.

The checks compare how two columns divide the rows, so they need few words of any language.
"""

import re
from collections.abc import Sequence

import numpy as np

from ...arrays import Integers
from ...cautions import Caution
from ...lexicon import says, words
from ..cells.labels import read_labels
from ..cells.vocabulary import is_period, is_placeholder, is_quantity
from ..messages import Offers, Quoted, shorten
from ..tables.table import SHEET, Table
from .meanings import holds_dates

TAG = re.compile(r"[^\W\d]*[-_ #/]?\d+[^\W\d]?")  # such as K-101 or 4012
IDENTITY = re.compile(r"(?:id|no|nr|num|number|code|tag|#)$")  # the end of a heading
_COMPARED_ROWS, _MOST_RIVALS, _FEWEST_ROWS = 20_000, 12, 20
_NEARLY_ALL = 0.95
_NO_UNITS = ("person", "remark", "event", "order", "job", "class", "calendar", "other_measure", "part_heading")
_MEASURES = (
    "cost",
    "time",
    "duration",
    "lifetime",
    "usage",
    "meter",
    "count",
    "year_part",
    "month_part",
    "day_part",
    "total",
    "entry",
)


def doubt_unit(table: Table, chosen: str, date: str | None, free: Sequence[str]) -> tuple[list[str], Offers]:
    """A caution and any offers if the `chosen` column may not name the units; otherwise both are empty.

    It may number orders, going by the `date` column. Or one of the `free` columns, which have no role, may name the
    units about as well, or complete their names.
    """
    if table.row_count < _FEWEST_ROWS:
        return [], {}
    if date and is_one_visit_each(table, chosen, date):
        template = "The rows of each {column} all share one date, so it may number the orders and not the units."
        return [Caution(template, "asset_column", code="unit-is-order", column=Quoted(chosen))], {}
    rivals = [name for name in free if _may_name_units(table, name)]
    rivals.sort(key=lambda name: (not says(name, "asset"), not IDENTITY.search(words(name))))
    for rival in rivals[:_MOST_RIVALS]:
        if _fits_as_well(table, chosen, rival, free) and not (date and is_one_visit_each(table, rival, date)):
            return _rival_caution(table, chosen, rival)
    return [], {}


def is_one_visit_each(table: Table, column: str, date: str) -> bool:
    """Whether nearly all of a column's names that recur do so on one date only, as order numbers do."""
    names, dates = _codes(table, column), _codes(table, date)
    recurs = np.bincount(names) > 1
    dates_of_each = np.bincount(np.unique(_pairs(names, dates)) // (dates.max() + 1))
    return bool(recurs.sum() >= 5 and dates.any() and np.mean(dates_of_each[recurs] == 1) > _NEARLY_ALL)


def divides_further(table: Table, column: str, other: str) -> bool:
    """Whether a column has more names than the `other`, or each of its names lies within one of the other's."""
    names, others = _codes(table, column), _codes(table, other)
    return bool(names.max() > others.max()) or _determines(names, others)


def _fits_as_well(table: Table, chosen: str, rival: str, free: Sequence[str]) -> bool:
    units, others = _codes(table, chosen), _codes(table, rival)
    if not 1 < others.max() + 1 <= len(others) / 3 or _determines(units, others):
        return False  # the rival does not recur, or it only describes the units
    if _has_own_date(table, others, units, free):
        return True
    is_finer = _determines(others, units)
    has_more = others.max() > units.max()
    if says(rival, "asset") and not says(rival, "group_of_assets"):
        return bool(has_more)
    is_identity = bool(IDENTITY.search(words(rival))) and not words(rival).endswith("code")
    if _are_plain_words(table, chosen):  # Press and Lathe are kinds of machine as readily as names
        return is_identity or is_finer
    if not says(chosen, "asset"):
        return bool(has_more) and not says(rival, "no_asset")
    # Under an asset's heading, numbers such as 1, 2, 3 may start again at each site.
    return _are_small_numbers(table, chosen) and says(rival, "no_asset") and is_identity


def _has_own_date(table: Table, others: Integers, units: Integers, free: Sequence[str]) -> bool:
    """Whether a date such as the start of service is one for each of the `others`, but not for each unit."""
    for name in free:
        if says(name, "in_service") and holds_dates(table, name):
            dates = _codes(table, name)
            if _determines(others, dates) and not _determines(units, dates):
                return True
    return False


def _rival_caution(table: Table, chosen: str, rival: str) -> tuple[list[str], Offers]:
    units, others = _codes(table, chosen), _codes(table, rival)
    template = "{column} was taken to name the units, but it may be their kind or place: {rival} fits as well."
    offers: Offers = {f"Take the units from {shorten(rival)}": {"asset_column": rival}}
    joined = "+".join(sorted((chosen, rival), key=table.columns.index))
    if not _determines(others, units):
        template += " If a unit needs both, join them as {joined}."
        both: Offers = {f"Name each unit by {shorten(chosen)} and {shorten(rival)}": {"asset_column": joined}}
        offers = both | offers if _are_small_numbers(table, rival) else offers | both
    caution = Caution(
        template,
        "asset_column",
        "ignore_column",
        code="rival-unit",
        column=Quoted(chosen),
        rival=Quoted(rival),
        joined=Quoted(joined),
    )
    return [caution], offers


def _may_name_units(table: Table, column: str) -> bool:
    """Whether its cells are short names or whole numbers, under a heading that gives them no other meaning."""
    is_headed = says(column, "asset") and not says(column, "about_an_asset", "class", "job", "part_heading")
    if not is_headed and (says(column, *_NO_UNITS, *_MEASURES) or says(column, "about_an_asset")):
        return False
    cells = [cell for cell in table.sample(column, 30) if not is_placeholder(cell)]
    if 2 * len(cells) < min(30, table.row_count) or all(map(is_period, cells)):
        return False
    if is_headed or column == SHEET:
        return True
    has_amounts = any(is_quantity(cell) and not re.fullmatch(r"\d+(?:\.0)?", cell) for cell in cells)
    if has_amounts:
        return False
    if IDENTITY.search(words(column)):
        return True
    # Bare numbers of several lengths measure something.
    are_measures = all(map(is_quantity, cells)) and len(set(map(len, cells))) > 1
    return all(map(TAG.fullmatch, cells)) and not are_measures


def _are_plain_words(table: Table, column: str) -> bool:
    return not any(letter.isdigit() for cell in table.sample(column, 30) for letter in cell)


def _are_small_numbers(table: Table, column: str) -> bool:
    return all(re.fullmatch(r"\d\d?(?:\.0)?", cell) for cell in table.sample(column, 30))


def _determines(names: Integers, others: Integers) -> bool:
    """Whether nearly every row has the value of `others` that is commonest for its name."""
    pairs, rows = np.unique(_pairs(names, others), return_counts=True)
    commonest = np.zeros(names.max() + 1, np.intp)
    np.maximum.at(commonest, pairs // (others.max() + 1), rows)
    # A name's first row agrees with itself, and so is no evidence.
    return bool(commonest.sum() - len(commonest) >= _NEARLY_ALL * (len(names) - len(commonest)))


def _pairs(first: Integers, second: Integers) -> Integers:
    pairs: Integers = first * (second.max() + 1) + second
    return pairs


def _codes(table: Table, column: str) -> Integers:
    """A number for the column's label on each of the first rows."""
    return read_labels(table.texts(column)[:_COMPARED_ROWS]).codes.astype(np.intp)
