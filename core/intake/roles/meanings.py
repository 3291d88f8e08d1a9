"""What a column holds, going by its cells and its heading: dates, costs, repair times, ages or mere labels."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ...caching import remembered
from ...lexicon import pattern, says, words
from ..cells import arrow
from ..cells.dates import has_date, match_datetime
from ..cells.durations import unit_of_heading
from ..cells.labels import BLANK
from ..cells.shapes import shape_of
from ..cells.vocabulary import NO_STORED_VALUE, is_period, is_placeholder, is_quantity
from ..records.bounds import has_form
from ..records.datetimes import is_time_of_day
from ..records.events import means_opposite
from ..tables.table import Table

_NAMES = {"cost": ("cost",), "duration": ("time", "duration"), "lifetime": ("time", "lifetime")}
_MOST = 0.8
COUNTS = "counts"
_MEASURE = re.compile(r"(?:number|no|num) of ")


@dataclass(frozen=True)
class Meaning:
    """The kinds of data that a column of numbers may hold."""

    kinds: frozenset[str] = frozenset()  # of "cost", "duration" and "lifetime"; none for unexplained numbers
    other: str = ""  # what it holds if no sample at all, such as "counts"
    is_named: bool = False  # by its heading, and not only by its cells

    def fits(self, kind: str | None) -> bool:
        """Whether the column may hold this `kind` of data, such as costs. With None, whether it may hold any kind."""
        return not self.other and (kind in self.kinds if kind else bool(self.kinds))

    def unlike(self, kind: str | None) -> str:
        """What the column holds instead of this `kind` of data, in words. Empty if it may hold that kind."""
        if self.other or not kind or not self.kinds or kind in self.kinds:
            return self.other
        return "times" if len(self.kinds) > 1 else NOUNS[min(self.kinds)]


NOUNS = {"cost": "costs", "duration": "repair times", "lifetime": "ages"}


def meaning_of(table: Table, name: str) -> Meaning | None:
    """What a column of numbers holds, or None for a column without numbers."""
    known = _known_meanings(table)
    if name not in known:
        known[name] = _find_meaning(table, name)
    return known[name]


@remembered
def _known_meanings(table: Table) -> dict[str, Meaning | None]:
    """The table's cache of meanings by column name, which starts empty and is filled by `meaning_of`."""
    return {}


def _find_meaning(table: Table, name: str) -> Meaning | None:
    kinds = _kinds_named(f"{words(name)} {words(table.unit(name) or '')}")
    cells = table.sample(name)
    if kinds and len(cells) < 30:  # a column may be mostly blank
        cells = table.sample(name, 5000)
    cells = [cell for cell in cells[:: len(cells) // 300 + 1] if cell == NO_STORED_VALUE or not is_placeholder(cell)]
    numbers = [cell for cell in cells if cell == NO_STORED_VALUE or is_quantity(cell)]
    if len(numbers) < len(cells) and kinds - {"cost"}:
        bounds = has_form(arrow.join([arrow.from_strings(cells)]))
        numbers += [cell for cell, is_bound in zip(cells, bounds, strict=True) if is_bound]
    if not numbers or (2 * len(numbers) < len(cells) and not kinds):
        return None
    if ":" in numbers[0] and is_time_of_day(table, name):
        return Meaning(other="times of day")
    if other := _no_sample(name, numbers, bool(kinds)):
        return Meaning(other=other)
    has_signs = any(pattern("cost").search(cell) for cell in numbers[:20]) or table.formatted_currencies(name)
    if has_signs or (not kinds and says(name, "part", "bill")):
        return Meaning(frozenset(["cost"]), is_named=bool(kinds))
    if not kinds and re.search(r":|\d ?[dhms]", numbers[0]):
        return Meaning(frozenset(["duration", "lifetime"]))
    return Meaning(kinds, is_named=bool(kinds))


def _kinds_named(heading: str) -> frozenset[str]:
    heading = re.sub(r"\w*watt hours?|\b(?:km|l|m3) ?/ ?h\b", "", heading)
    kinds = {kind for kind, entries in _NAMES.items() if says(heading, *entries)}
    if "cost" in kinds:
        return frozenset(["cost"])
    if not kinds and not unit_of_heading(heading):
        return frozenset()
    if says(heading, "time_of_a_life"):
        return frozenset(["lifetime"])
    if says(heading, "time_of_a_job"):
        return frozenset(["duration"])
    return frozenset(["lifetime"] if kinds == {"lifetime"} else ["duration", "lifetime"])


def _no_sample(name: str, numbers: list[str], is_named: bool) -> str:
    text = words(name)
    is_flag = {re.sub(r"[.,]0+$", "", cell) for cell in numbers} <= {"0", "1"}
    if is_flag and (not is_named or says(name, "event") or means_opposite(name)):
        return "marks of yes or no"
    are_whole = all(re.fullmatch(r"\d+(?:\.0)?", cell) for cell in numbers)
    if not is_named and says(name, "count"):
        return COUNTS
    if (says(_MEASURE.sub("", text), "identifier") and not _ends_in_measure(text)) or says(name, "no_bill"):
        return "codes or dates"
    if says(name, "entry"):
        return "entry ages"
    if all(
        len(cell) == 8 and match_datetime(shape_of(cell)) and re.match(r"(?:19|20)\d\d[01]\d[0-3]", cell)
        for cell in numbers
    ):
        return "dates"
    if is_named:
        return ""
    if says(name, "other_measure"):
        return "some other measure"
    if says(name, "actual", "estimate", "total") or re.fullmatch("parts|labou?r", text):
        return ""
    is_code = are_whole and (says(name, "label") or (says(name, "event") and len(set(numbers)) < 4 < len(numbers)))
    return "codes or dates" if is_code or _are_labels(numbers) else ""


def _ends_in_measure(text: str) -> bool:
    """Whether a heading ends in a word for a cost or a time, or names an age or life in years or months.

    `year to date cost` does; `cost id` does not.
    """
    last = text.rsplit(" ", 1)[-1]
    is_age = re.search(r"\b(?:age|life)\b.*\b(?:yr|year|month)\b", text)
    return bool(is_age) or says(last, "cost", "time", "duration", "lifetime")


def _are_labels(cells: list[str]) -> bool:
    """Whether these numbers are row numbers, years or zero-padded codes."""
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    numbers = [int(cell) for cell in cells]
    steps = {second - first for first, second in pairwise(numbers)}
    # The cells are sampled evenly, so consecutive numbers show as two neighbouring step sizes.
    is_counter = steps == {1} or (len(cells) > 100 and min(steps) > 0 and max(steps) - min(steps) <= 1)
    is_padded = any(len(cell) > 1 and cell[0] == "0" for cell in cells)
    return is_counter or is_padded or all(1950 <= number <= 2100 for number in numbers)


def named(table: Table, *entries: str) -> list[str]:
    """The columns whose headings have a word of these entries of the lexicon."""
    return [name for name in table.columns if says(name, *entries)]


def holds_dates(table: Table, column: str) -> bool:
    """Whether the column holds dates. Under a date's heading, 20240128 and day numbers count too."""
    cells = _filled_cells(table, column)
    is_headed = says(column, "in_service", "retired", "calendar")

    def is_date(cell: str) -> bool:
        if match := match_datetime(shape_of(cell)):
            return has_date(match)
        return bool(is_headed and re.fullmatch(r"(?:19|20)\d\d[01]\d[0-3]\d|[34]\d{4}(?:\.\d+)?", cell))

    return (
        any(map(is_date, cells[::10])) and sum(map(is_date, cells)) > _MOST * len(cells) and not says(column, "money")
    )


def summed_by(table: Table) -> str:
    """A sentence if the table is a pivot table, with a column of sums for each month or unit. Otherwise empty."""
    first, *names = table.columns[:40]
    sums = [
        name for name in names if all(is_quantity(cell) or is_placeholder(cell) for cell in table.sample(name, 20)[1:])
    ]
    if len(sums) < 3:
        return ""
    headings = sums if table.grid.layout.header is not None else table.preview(1).iloc[0].tolist()
    is_unnamed = [name for name in sums if any(map(str.isdigit, name)) or meaning_of(table, name) in (None, Meaning())]
    has_a_row_a_period = table.row_count > 2 and all(map(is_period, table.sample(first, 20)[:-1]))
    if sum(map(is_period, headings)) > max(2, len(names) / 2):
        each = "month or year"
    elif has_a_row_a_period and len(is_unnamed) >= max(3, len(names) - 1):
        each = "unit"
    else:
        return ""
    return f"The table has a column for each {each}, so it holds sums and not jobs. Export one row for each job."


def holds_cents(table: Table, column: str) -> bool:
    """Whether its numbers mostly have two decimals, as money has, and its heading names no other measure."""
    meaning = meaning_of(table, column)
    if meaning is None or meaning.unlike("cost"):
        return False
    cells = _filled_cells(table, column)
    return 2 * sum(bool(re.search(r"\d[.,]\d\d\)?$", cell)) for cell in cells) > len(cells)


def holds_years(table: Table, column: str) -> bool:
    """Whether most of the column's cells are years."""
    cells = _filled_cells(table, column)
    years = [cell for cell in cells if re.fullmatch(r"(?:19|20)\d\d(?:\.0)?", cell)]
    return len(years) > _MOST * len(cells) and not says(column, "money")


def _filled_cells(table: Table, column: str) -> list[str]:
    """A sample of the column's cells other than blanks, placeholders and "0", even if the column is mostly blank."""
    cells = table.sample(column, 100 if len(table.columns) < 50 else 30)
    if len(cells) < 10:
        cells = table.labels(column).first_names(100)
    return [cell for cell in cells if not is_placeholder(cell) and cell not in (BLANK, "0")]
