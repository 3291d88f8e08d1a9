"""Columns that tell kinds of job apart, since an export may list fuel, services and cancelled orders among repairs.

Such a column has a few repeating values. Their words give it away, or else their bills or their dates do.
"""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...caching import remembered
from ...cautions import Caution, Weight
from ...errors import InputError
from ...lexicon import says
from ...sentences import Sentence
from ...units import count_of
from ..cells.vocabulary import is_period, is_value
from ..messages import Offers, listing, quote
from ..records.filters import Filter, passing
from ..records.quantities import read_quantities
from ..records.selection import Selection, unused_columns
from ..tables.table import Table
from ..tables.totals import find_totals

_MOST_KINDS, _FEWEST_ROWS, _MOST_NAMED = 20, 20, 3
_CLEAR = 4.5  # standard errors: chance passes it in one of 150,000 comparisons, and a wide table makes a thousand
_KIND = ("class", "job", "event")


@dataclass(frozen=True)
class ValueTotals:
    """The values of one column, the commonest first, with the rows and the money of each."""

    column: str
    kinds: list[str]
    rows: list[int]
    money: list[float | None]

    def passing(self, table: Table, where: Iterable[Filter]) -> set[str]:
        """The kinds that these filters keep."""
        labels = table.labels(self.column)
        filters = [test for test in where if table.has(test.column) and table.resolve(test.column) == self.column]
        try:
            rows = passing(table, filters)
        except InputError:  # a value that no row has, which the reading reports
            return set()
        return set(labels.names(np.unique(labels.codes[rows]))) & set(self.kinds)


@remembered
def tallies(table: Table, selection: Selection) -> list[ValueTotals]:
    """For each column of a few values that has no role. Filters play no part, and totals do not count."""
    bills, is_record = np.full(table.row_count, np.nan), np.ones(table.row_count, np.bool_)
    if selection.column and (selection.is_history or selection.kind == "cost"):
        with contextlib.suppress(InputError):  # the reading says what is wrong
            parts = (selection.column, *selection.add_column)
            bills = np.nansum([read_quantities(table, name, selection, is_record).values for name in parts], axis=0)
    is_record[find_totals(table, bills)[0]] = False
    found, taken = [], selection.columns - {selection.group_column, *selection.ignore_column}
    for name in table.columns:
        if name not in taken and _has_few_values(table, name):
            codes, kinds = table.labels(name).codes[is_record], table.distinct(name)
            rows, sums = np.bincount(codes), np.bincount(codes, bills[is_record])
            order = _commonest(rows)
            money = [None if np.isnan(sums[code]) else float(sums[code]) for code in order]
            found.append(ValueTotals(name, [kinds[code] for code in order], rows[order].tolist(), money))
    return [tally for tally in found if len(tally.kinds) > 1]


def _commonest(rows: Integers) -> list[int]:
    return [int(code) for code in np.argsort(-rows, kind="stable") if rows[code]]


def _has_few_values(table: Table, column: str) -> bool:
    """Of labels that repeat. Amounts, dates and months are no labels, though numbers under "Type" are."""
    cells = set(table.sample(column, 30))
    if len(cells) > _MOST_KINDS or (cells and all(map(is_period, cells))):
        return False
    if cells and all(map(is_value, cells)) and (not says(column, *_KIND) or says(column, "time", "cost", "calendar")):
        return False
    return 1 < len(table.labels(column).keys) <= min(_MOST_KINDS, max(2, table.row_count // 2))


def doubt_kinds(
    table: Table,
    selection: Selection,
    kept: Flags,
    bills: Floats | None = None,
    days: Floats | None = None,
    is_about_jobs: Callable[[str], bool] = lambda column: True,
) -> tuple[list[str], Offers]:
    """Notes on the columns whose `kept` rows may not all be repairs. `bills` and `days` are those of the kept rows."""
    names = [name for name in unused_columns(table, selection) if _has_few_values(table, name)]
    sizes = ranks = None
    if names and bills is not None and (paid := bills[bills > 0]).size:
        sizes = np.log(np.fmax(bills, np.median(paid) / 20))  # a blank or a 0 is a very small bill
    if names and days is not None:
        some = np.sort(days[:: len(days) // 1000 + 1])
        ranks = np.searchsorted(some, days) / len(some)
    found = []
    for name in names:
        codes, kinds = table.labels(name).codes[kept].astype(np.intp), table.distinct(name)
        rows = np.bincount(codes, minlength=len(kinds))
        is_of_people = says(name, "person")  # who come and go, and may be called anything
        odd = (rows > 0) & np.array([not is_of_people and _is_other_work(kind) for kind in kinds])
        differing = "bills" if _differ(codes, sizes, np.log(2)) else ""
        differing = differing or ("dates" if not is_of_people and _differ(codes, ranks, 1 / 4) else "")
        is_doubtful = odd.any() or differing
        is_headed = (bills is not None or days is not None) and says(name, *_KIND)
        if np.count_nonzero(rows) > 1 and (is_doubtful or is_headed) and is_about_jobs(name):
            repairs = [kinds[code] for code in np.flatnonzero((rows > 0) & ~odd)] if odd.any() else []
            text = _sentence(name, kinds, rows, "" if odd.any() else differing)
            found.append((not odd.any(), not differing, name, text, repairs))
    notes: list[str] = []
    offers: Offers = {}
    for has_no_words, is_alike, name, text, repairs in sorted(found, key=lambda entry: entry[:2])[:_MOST_NAMED]:
        if has_no_words and (is_alike or notes):
            notes.append(Sentence(text, "where"))
            continue
        notes.append(Caution(text, "where", weight=Weight.NOT_REPAIRS))
        if repairs:
            offers[f"Keep only {listing(repairs, 3)}"] = {
                "where": (*selection.where, *((name, kind) for kind in repairs))
            }
    return notes, offers


def _is_other_work(kind: str) -> bool:
    return says(kind, "planned_work", "other_work") and not says(kind, "unplanned_work")


def _differ(codes: Integers, values: Floats | None, least: float) -> bool:
    """Whether the mean of some kind is apart from that of the rest by `least`, and by more than chance."""
    if values is None or len(values) < _FEWEST_ROWS:
        return False
    rows, sums = np.bincount(codes), np.bincount(codes, values)
    means, rest = sums / np.maximum(rows, 1), np.maximum(len(values) - rows, 1)
    gaps = np.abs(means - (sums.sum() - sums) / rest)
    errors = np.std(values - means[codes]) * np.sqrt(1 / np.maximum(rows, 1) + 1 / rest)
    return bool(((rows > 1) & (rows < len(values) - 1) & (gaps > least) & (gaps > _CLEAR * errors)).any())


def _sentence(column: str, kinds: tuple[str, ...], rows: Integers, differing: str) -> str:
    commonest = _commonest(rows)
    values = ", ".join(f"{quote(kinds[code])} ({rows[code]:,})" for code in commonest[:5])
    more = f" and {count_of(len(commonest) - 5, 'other')}" if commonest[5:] else ""
    why = f" Their {differing} differ clearly." if differing else ""
    return f"Every kind of job in {quote(column)} counts as a repair: {values}{more}.{why} Keep only the repairs."
