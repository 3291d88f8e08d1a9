"""Find the header among titles and export details, and the row of units below it, from a table's first rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, zip_longest
from statistics import median_high

from ...lexicon import fold, is_term, says, words
from ..cells.numerals import Mark, numeral
from ..cells.shapes import shape_of
from ..cells.vocabulary import is_heading, is_placeholder, is_unit, is_value

HEAD_ROWS = 200
_HEAD_CELLS, _FEWEST_ROWS = 10_000, 30  # a wide table shows its layout in fewer rows
_NO_HEADER_SCORE = 3.5
_UNNAMED = re.compile(r"Unnamed: \d+(?:_level_\d+)?")
_YEAR = re.compile(r"(?:19|20)\d\d")

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Layout:
    """Where a table's header and its first record are, and the columns' names and units."""

    header: int | None  # indices into the rows
    body: int
    names: tuple[str, ...]
    units: tuple[str, ...]
    mark: Mark | None  # the decimal mark, if the first rows agree on one
    numeric: frozenset[int] = frozenset()  # the columns of numbers or dates
    parts: tuple[tuple[str, ...], ...] = ()  # of each name, in a header of two rows

    @property
    def has_two_rows(self) -> bool:
        return bool(self.parts)


def find_layout(rows: Rows) -> Layout:
    """The layout of a table, from its first rows."""
    cells = accumulate(sum(map(bool, row)) for row in rows)
    rows_within_limit = sum(count <= _HEAD_CELLS for count in cells)
    head = _Head(rows[: max(_FEWEST_ROWS, rows_within_limit)])
    header = head.header()
    if header is None:
        body = head.first_record()
        return Layout(None, body, (), (), _decimal_mark(head.rows[body:]), frozenset(head.numeric))
    if head.is_upper_header(header):
        header += 1
    parts: tuple[tuple[str, ...], ...] = ()
    names = tuple(head.rows[header])
    if header > 0 and head.is_upper_header(header - 1):
        parts = head.joined_names(header)
        names = tuple(map(" ".join, parts))
    has_units = head.is_units(header + 1)
    body = header + 1 + has_units
    units = tuple(cell.strip("()[]（） ") for cell in head.rows[header + 1]) if has_units else ()
    return Layout(header, body, names, units, _decimal_mark(head.rows[body:]), frozenset(head.numeric), parts)


def unique_names(names: Sequence[str]) -> list[str]:
    """The headings as distinct names: a repeated `Cost` becomes `Cost (2)`, and a blank one `Column 3`."""
    written = {fold(name) for name in names}
    copies: Counter[str] = Counter()
    result: dict[str, str] = {}
    for place, name in enumerate(names, 1):
        base = unique = " ".join(name.split()) or f"Column {place}"
        while fold(unique) in result or (unique != " ".join(name.split()) and fold(unique) in written):
            copies[fold(base)] += 1
            unique = f"{base} ({copies[fold(base)] + 1})"
        result[fold(unique)] = unique
    return list(result.values())


def _decimal_mark(rows: Rows) -> Mark | None:
    """The decimal mark, if all the numbers in these rows that show theirs agree."""
    forms = (numeral(shape) for shape in {shape_of(cell) for row in rows for cell in row})
    marks = {form.marks[0] for form in forms if form and len(form.marks) == 1}
    return marks.pop() if len(marks) == 1 else None


def familiarity(cell: str) -> float:
    """The share of a cell's words that headers use: all of "cost", and half of "see invoice"."""
    parts = words(cell).split()[:8]
    return sum(map(is_heading, parts)) / max(len(parts), 1)


class _Head:
    """A table's first rows, with the places in each that are filled and those that hold numbers or dates."""

    def __init__(self, rows: Rows) -> None:
        self.rows = [["" if _UNNAMED.fullmatch(cell) else cell.strip() for cell in row] for row in rows]
        self.filled = [{place for place, cell in enumerate(row) if cell} for row in self.rows]
        self.valued = [{place for place, cell in enumerate(row) if cell and is_value(cell)} for row in self.rows]
        self.records = [index for index, places in enumerate(self.valued) if places]
        fills = Counter(place for index in self.records for place in self.filled[index])
        values = Counter(place for places in self.valued for place in places)
        self.numeric = {place for place, count in values.items() if 3 * count >= fills[place]}
        self.usual_fill = median_high([len(self.filled[index]) for index in self.records] or [1])
        self.widest = max(map(len, self.filled), default=1)
        self.occurrences = Counter(pair for row in self.rows for pair in enumerate(row))

    def header(self) -> int | None:
        """The index of the row that is most like a header, or None if no row is enough like one."""
        scores = {index: self._score(index) for index in range(len(self.rows)) if self._could_be_header(index)}
        if scores:
            best = max(scores, key=scores.__getitem__)
            return best if scores[best] > _NO_HEADER_SCORE else None
        # Nothing stands above a number, but the numbers may begin below these rows.
        widest = next((index for index, places in enumerate(self.filled) if len(places) == self.widest), None)
        if widest is None or not self.records:
            return widest
        return widest if widest < self.records[0] and self.widest > self.usual_fill else None

    def first_record(self) -> int:
        """The row at which a table without a header begins: below any titles, which are lone cells."""
        start = next((index for index, places in enumerate(self.filled) if places), 0)
        if self.usual_fill == 1:
            return start
        rest = range(start, len(self.rows))
        return next((index for index in rest if len(self.filled[index]) > 1 or self.valued[index]), start)

    def is_units(self, index: int) -> bool:
        """Whether this row gives the units of the row above it, such as EUR under Cost."""
        if not 0 < index < len(self.rows) or self.valued[index] or not self.filled[index]:
            return False
        row, above = self.rows[index], self.filled[index - 1]
        is_labelled = is_term(row[min(self.filled[index])], "unit_of_measure")
        if is_labelled and not self.valued[index - 1]:
            names_above = any(is_heading(self.rows[index - 1][place]) for place in above & self.numeric)
            all_units = all(is_unit(row[place]) for place in self.filled[index] & self.numeric)
            return self.filled[index] < above or (self.filled[index] == above and names_above and all_units)
        over_numbers = [row[place] for place in self.filled[index] & self.numeric if not is_placeholder(row[place])]
        rest = [row[place] for place in self.filled[index] - self.numeric]
        return (
            2 * sum(map(is_unit, over_numbers)) >= max(len(over_numbers), 1)
            and self.filled[index] <= above
            and not self.valued[index - 1]
            and not any(is_heading(cell) and not is_unit(cell) and fold(cell) != "date" for cell in over_numbers + rest)
        )

    def is_upper_header(self, index: int) -> bool:
        """Whether row `index` and the next form a two-row header, as with "Cost" above "Labour" and "Parts"."""
        if index + 1 >= len(self.rows) or self.valued[index] or self.valued[index + 1] or self.is_units(index + 1):
            return False
        upper, lower, above, below = self.rows[index], self.rows[index + 1], self.filled[index], self.filled[index + 1]
        names = [lower[place] for place in below & self.numeric]
        if not names or any(map(is_placeholder, names)) or above <= {0} or any(cell.endswith(":") for cell in upper):
            return False
        if not any(self.valued[index + 2 : index + 5]) or (len(above) == 1 and len(upper[min(above)].split()) > 2):
            return False
        spans = [place for place in above & below if place + 1 in below - above and {place, place + 1} <= self.numeric]
        repeats = any(place + 1 in above and upper[place] == upper[place + 1] for place in above & below)
        stands_alone = any(self.occurrences[place, ""] < len(self.rows) / 2 for place in above - below)
        if repeats or (spans and (stands_alone or any(familiarity(upper[place]) > 0.5 for place in spans))):
            return True
        are_twins = len(set(names)) < len(names) and len(above) > 1
        return are_twins or (stands_alone and below <= above and all(familiarity(name) == 1 for name in names))

    def joined_names(self, index: int) -> tuple[tuple[str, ...], ...]:
        """The parts of each name in a header of two rows, of which `index` is the lower.

        An upper name reaches over the blanks to its right, as far as there are numbers below.
        """
        joined, reaching = [], ""
        for place, (upper, lower) in enumerate(zip_longest(self.rows[index - 1], self.rows[index], fillvalue="")):
            if not upper and lower and place in self.numeric and not says(lower, "identifier"):
                upper = reaching
            reaching = upper if lower else ""
            joined.append(tuple(dict.fromkeys(filter(None, (upper, lower)))))
        return tuple(joined)

    def _could_be_header(self, index: int) -> bool:
        """Whether the row is full enough, and has names above the columns of numbers."""
        row = self.rows[index]
        if not self.records or index >= self.records[-1] or 2 * len(self.filled[index]) < self.usual_fill:
            return False
        if len(row) == 1 and self.usual_fill > 1:
            return False
        if self.valued[index]:
            return self._has_years_for_names(index)
        return any(not is_placeholder(row[place]) for place in self.filled[index] & self.numeric)

    def _has_years_for_names(self, index: int) -> bool:
        """Whether the row's numbers are years that name columns, as in `Asset, 2023, 2024` but not `Asset 1, 2000`."""
        row, valued = self.rows[index], self.valued[index]
        names = [row[place] for place in self.filled[index] - valued]
        if index != self.records[0] or not all(_YEAR.fullmatch(row[place]) for place in valued):
            return False
        years = [int(row[place]) for place in sorted(valued)]
        is_run = len(years) > 1 and years == list(range(years[0], years[0] + len(years)))
        above_numbers = (self.filled[index] - valued) & self.numeric
        return bool(names) and (is_run or any(is_heading(row[place]) for place in above_numbers))

    def _score(self, index: int) -> float:
        """A score that is higher the more the row is like a header: full, familiar, after a blank and above numbers."""
        row, filled = self.rows[index], self.filled[index]
        cells = [row[place] for place in filled]
        named = any(map(is_heading, cells))
        opens_block = index == 0 or not self.filled[index - 1]
        below = index + 1 + self.is_units(index + 1)
        records_above = sum(above < index and len(self.filled[above]) >= len(filled) for above in self.records)
        recurring = sum(self.occurrences[place, row[place]] > 1 for place in filled)
        score = 4 * len(filled) / self.widest + opens_block
        # Of two equally good rows the lower wins if it has a familiar name, else the upper.
        if named:
            score += 2 + index / (10 * HEAD_ROWS)
        score += sum(map(familiarity, cells)) / len(cells)
        if below < len(self.rows) and self.valued[below]:
            score += 1
        if named or opens_block:  # the rows above may be export details
            records_above = min(records_above, 2)
        score -= 1.5 * records_above
        if 0 < recurring < len(filled):  # some of its cells are found in other rows too, as a record's are
            score -= 2
        if any(cell.endswith(":") for cell in cells):  # "Printed by:"
            score -= 2
        if self.is_units(index):
            score -= 5
        return score
