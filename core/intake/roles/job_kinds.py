"""Columns that tell kinds of job apart, since an export may list fuel, services and cancelled orders among repairs.

Such a column has a few repeating values. Their words give it away, or else their bills or their dates do.
"""

import contextlib
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats, Integers
from ...caching import remembered
from ...cautions import Caution, Weight
from ...errors import InputError
from ...lexicon import fold, is_term, pattern, says, words
from ...units import count_of
from ..cells import arrow
from ..cells.labels import BLANK
from ..cells.vocabulary import is_period, is_value
from ..messages import Offers, Quoted, caution_if, listing, quote
from ..records.filters import Filter, passing
from ..records.quantities import read_quantities
from ..records.selection import Selection, unused_columns
from ..tables.table import SHEET, Table
from ..tables.totals import find_totals

_MOST_KINDS, _FEWEST_ROWS, _MOST_NAMED = 20, 20, 3
_CLEAR = 4.5  # standard errors: chance passes it in one of 150,000 comparisons, and a wide table makes a thousand
_FEW_KINDS = 3
_SHORTEST_WORD = 4
_LEFT_UNEXPLAINED = 0.4  # of the dates' variance; two periods of equal length leave a quarter
_MOST_COMPARED = 100_000  # rows
_MOST_TEXTS, _SAMPLED_TEXTS = 30, 300  # columns, and rows of each
_FEWEST_TEXTS, _MANY_TEXTS = 5, 0.1
_KIND = ("class", "job", "event")


@dataclass(frozen=True)
class ValueTotals:
    """The distinct values of one column, the commonest first, with the number of rows and the total cost of each."""

    column: str
    kinds: list[str]
    rows: list[int]
    money: list[float | None]

    def passing(self, table: Table, where: Iterable[Filter]) -> set[str]:
        """The values in `kinds` that pass those filters in `where` that apply to this column."""
        labels = table.labels(self.column)
        filters = [test for test in where if table.has(test.column) and table.resolve(test.column) == self.column]
        try:
            rows = passing(table, filters)
        except InputError:  # a value that no row has, which the reading reports
            return set()
        return set(labels.names(np.unique(labels.codes[rows]))) & set(self.kinds)


@remembered
def tallies(table: Table, selection: Selection) -> list[ValueTotals]:
    """The rows and the cost of each value, for every column with a few values that could serve as a filter.

    Columns with a role are left out, except those of groups and of kinds of job. Rows of totals are not counted, and
    filters play no part.
    """
    bills, is_record = np.full(table.row_count, np.nan), np.ones(table.row_count, np.bool_)
    if selection.column and (selection.is_history or selection.kind == "cost"):
        with contextlib.suppress(InputError):  # the reading says what is wrong
            parts = (selection.column, *selection.add_column)
            bills = np.nansum([read_quantities(table, name, selection, is_record).values for name in parts], axis=0)
    is_record[find_totals(table, bills)[0]] = False
    found, taken = [], selection.columns - {selection.group_column, selection.kind_column, *selection.ignore_column}
    for name in table.columns:
        if name not in taken and has_few_values(table, name):
            codes, kinds = table.labels(name).codes[is_record], table.distinct(name)
            rows, sums = np.bincount(codes), np.bincount(codes, bills[is_record])
            order = _commonest(rows)
            money = [None if np.isnan(sums[code]) else float(sums[code]) for code in order]
            found.append(ValueTotals(name, [kinds[code] for code in order], rows[order].tolist(), money))
    return [tally for tally in found if len(tally.kinds) > 1]


def _commonest(rows: Integers) -> list[int]:
    return [int(code) for code in np.argsort(-rows, kind="stable") if rows[code]]


def has_few_values(table: Table, column: str) -> bool:
    """Whether a column has a few labels that repeat.

    Amounts, dates and months are none, but numbers under "Type" are.
    """
    cells = set(table.sample(column, 30))
    if len(cells) > _MOST_KINDS or (cells and all(map(is_period, cells))):
        return False
    if cells and all(map(is_value, cells)) and (not says(column, *_KIND) or says(column, "time", "cost", "calendar")):
        return False
    return 1 < len(table.labels(column).keys) <= min(_MOST_KINDS, max(2, table.row_count // 2))


@dataclass(frozen=True)
class _Finding:
    """A column whose kinds may not all be repairs."""

    column: str
    kinds: tuple[str, ...]
    rows: Integers  # of each kind
    other_work: list[str]  # the kinds whose words say so
    differing: str  # "bills" or "dates" if those set a kind apart, or else empty


def doubt_kinds(
    table: Table,
    selection: Selection,
    kept: Flags,
    bills: Floats | None = None,
    days: Floats | None = None,
    is_about_jobs: Callable[[str], bool] = lambda column: True,
) -> tuple[list[str], Offers]:
    """Notes on columns that suggest that some `kept` rows are not repairs, and offers of other ways to read them.

    `bills` and `days` have one entry for each kept row. A column of a few values is reported only if its name passes
    `is_about_jobs`.
    """
    unused = unused_columns(table, selection)
    with_a_role = (selection.kind_column, selection.event_column if selection.is_history else None)
    names = [name for name in dict.fromkeys((*unused, *with_a_role)) if name and not _names_workers(name)]
    names = [name for name in names if has_few_values(table, name)]
    findings = [found for found in _findings(table, names, kept, bills, days) if is_about_jobs(found.column)]
    findings.sort(key=lambda found: (not found.other_work, not found.differing))
    notes: list[str] = []
    offers: Offers = {}
    for found in findings[:_MOST_NAMED]:
        is_first_doubt = bool(found.differing) and not notes
        if found.column in with_a_role and not found.other_work:
            continue  # its kinds are known to differ
        matters = (bool(found.other_work) or is_first_doubt) and found.column != selection.kind_column
        notes.append(caution_if(matters, _kinds_caution(found, selection.is_history)))
        if found.other_work:
            offers |= _kind_offers(found, selection)
    if not any(isinstance(note, Caution) for note in notes):
        texts = [name for name in unused[:_MOST_TEXTS] if name not in names]
        for caution, remedy in filter(None, (_services_in_text(table, name, selection, kept) for name in texts)):
            return [caution, *notes], remedy
    return notes, offers


def _names_workers(column: str) -> bool:
    """Whether a heading names people. They come and go, get the big jobs or the small, and may be called anything."""
    return says(column, "person") and not says(column, "supplier", *_KIND)


def _findings(
    table: Table, names: list[str], kept: Flags, bills: Floats | None, days: Floats | None
) -> Iterator[_Finding]:
    if not names:
        return
    step = np.count_nonzero(kept) // _MOST_COMPARED + 1
    sizes = ranks = None
    if bills is not None and (paid := bills[::step][bills[::step] > 0]).size:
        sizes = np.log(np.fmax(bills[::step], np.median(paid) / 20))  # a blank or a 0 is a very small bill
    if days is not None:
        some = np.sort(days[:: len(days) // 1000 + 1])
        ranks = np.searchsorted(some, days[::step]) / len(some)
    for name in names:
        codes, kinds = table.labels(name).codes[kept], table.distinct(name)
        rows = np.bincount(codes, minlength=len(kinds))
        if np.count_nonzero(rows) < 2:
            continue
        present = [kind for kind, count in zip(kinds, rows, strict=True) if count]
        other_work = [] if says(name, "supplier") else list(filter(_is_other_work, present))
        differing = _what_differs(name, kinds, codes[::step].astype(np.intp), sizes, ranks)
        is_headed = (bills is not None or days is not None) and says(name, *_KIND)
        if other_work or differing or is_headed:
            yield _Finding(name, kinds, rows, other_work, differing)


def _what_differs(
    column: str, kinds: tuple[str, ...], codes: Integers, sizes: Floats | None, ranks: Floats | None
) -> str:
    """What sets one kind of job apart from the rest: "bills", "dates" or "" for nothing.

    For each row, `codes` gives its kind, `sizes` the log of its bill, and `ranks` its place in time from 0 to 1.
    """
    if column == SHEET or is_term(words(column), "year_part") or _marks_periods(codes, ranks):
        return ""
    if _apart(codes, sizes, np.log(2)).any():
        return "bills"
    # Open or cancelled orders are few and recent. Among many names, such a one has merely joined late.
    if ranks is None or says(column, "supplier") or (len(kinds) > _FEW_KINDS and not says(column, *_KIND)):
        return ""
    rows = np.bincount(codes)
    is_recent = np.bincount(codes, ranks) > rows / 2
    is_named = BLANK not in kinds or says(column, *_KIND)  # a column that was added later is blank at first
    return "dates" if is_named and (_apart(codes, ranks, 1 / 4) & is_recent & (rows < len(codes) / 4)).any() else ""


def _marks_periods(codes: Integers, ranks: Floats | None) -> bool:
    """Whether the kinds follow one another in time, as years and contracts do."""
    if ranks is None:
        return False
    means = np.bincount(codes, ranks) / np.maximum(np.bincount(codes), 1)
    return bool(np.var(ranks - means[codes]) < _LEFT_UNEXPLAINED * np.var(ranks))


def _kind_offers(found: _Finding, selection: Selection) -> Offers:
    """Offers to leave out the kinds of job that are no repairs and, in a history, to count planned ones as planned.

    The filters name what is left out, so that a new kind in a newer export is kept.
    """
    offers: Offers = {}
    if len(found.other_work) < np.count_nonzero(found.rows):
        filters = (Filter(found.column, kind, "!=") for kind in found.other_work)
        offers[f"Leave out {listing(found.other_work, 3)}"] = {"where": (*selection.where, *filters)}
    planned = [kind for kind in found.other_work if says(kind, "planned_work")]
    can_be_planned = selection.is_history and selection.kind_column in (None, found.column)
    if offers and planned and can_be_planned:
        changes = {"kind_column": found.column, "planned_value": (*selection.planned_value, *planned)}
        marking: Offers = {f"Count {listing(planned, 3)} as planned": changes}
        return marking | offers if any(says(kind, "renewal") for kind in planned) else offers | marking
    return offers


def _services_in_text(table: Table, column: str, selection: Selection, kept: Flags) -> tuple[Caution, Offers] | None:
    """A caution if many of a column's free texts speak of planned work, with an offer to drop such rows. Or None."""
    if says(column, "person", "asset") or not any(
        " " in cell and not is_value(cell) for cell in table.sample(column, 30)
    ):
        return None
    rows = np.flatnonzero(kept)
    texts = arrow.pick(table.texts(column), rows[:: len(rows) // _SAMPLED_TEXTS + 1]).to_pylist()
    found = Counter(filter(None, map(_planned_word, texts)))
    if found.total() < max(_FEWEST_TEXTS, _MANY_TEXTS * len(texts)):
        return None
    word = found.most_common(1)[0][0]
    template = (
        "About {share:.0%} of the rows speak of planned work in {column}, with words such as {word}. "
        "Each counts as a repair. Keep only the repairs."
    )
    caution = Caution(
        template,
        "where",
        code="services-in-text",
        weight=Weight.NOT_REPAIRS,
        share=found.total() / len(texts),
        column=Quoted(column),
        word=Quoted(word),
    )
    return caution, {
        f"Leave out rows that say {quote(word)}": {"where": (*selection.where, Filter(column, word, "!~"))}
    }


def _planned_word(text: str) -> str | None:
    """The word by which a description says that its job was planned."""
    if says(text, "unplanned_work"):
        return None
    plain = re.sub(r"\b(?:of|in|into|to) service\b|\bservice (?:brake|call)", "", fold(text[:200]))
    match = pattern("planned_work").search(plain) or re.search(r"\bservice\b", plain)
    if match is None or len(match[0]) < _SHORTEST_WORD:  # to leave out "pm" would also leave out "equipment"
        return None
    return match[0] + re.split(r"\W", plain[match.end() :])[0]


def _is_other_work(kind: str) -> bool:
    return says(kind, "planned_work", "other_work") and not says(kind, "unplanned_work")


def _apart(codes: Integers, values: Floats | None, least: float) -> Flags:
    """A flag for each kind in `codes`: whether its mean value is beyond `least` and chance from the rest's."""
    rows = np.bincount(codes)
    if values is None or len(values) < _FEWEST_ROWS:
        return np.zeros(len(rows), np.bool_)
    sums = np.bincount(codes, values)
    means, rest = sums / np.maximum(rows, 1), np.maximum(len(values) - rows, 1)
    gaps = np.abs(means - (sums.sum() - sums) / rest)
    errors = np.std(values - means[codes]) * np.sqrt(1 / np.maximum(rows, 1) + 1 / rest)
    apart: Flags = (rows > 1) & (rows < len(values) - 1) & (gaps > least) & (gaps > _CLEAR * errors)
    return apart


def _kinds_caution(found: _Finding, is_history: bool) -> Caution:
    commonest = _commonest(found.rows)
    kinds = ", ".join(f"{quote(found.kinds[code])} ({found.rows[code]:,})" for code in commonest[:5])
    if commonest[5:]:
        kinds += f" and {count_of(len(commonest) - 5, 'other')}"
    template = "Every kind of job in {column} counts as a repair: {kinds}."
    if found.differing and not found.other_work:
        template += " Their {differing} differ clearly."
    remedy, options = " Keep only the repairs.", ["where"]
    if is_history and any(says(kind, "renewal") for kind in found.other_work):
        remedy, options = " Mark the planned ones, which are no failures.", ["kind_column", "planned_value", "where"]
    return Caution(
        template + remedy,
        *options,
        code="kinds-of-job",
        weight=Weight.NOT_REPAIRS,
        column=Quoted(found.column),
        kinds=kinds,
        differing=found.differing,
    )
