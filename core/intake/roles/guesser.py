"""Guess which column plays which role. Cells say which columns could, and headings choose among those."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import permutations, product
from typing import Any

import numpy as np

from ...arrays import Flags
from ...data.kinds import KindName
from ...errors import InputError
from ...lexicon import fold, is_term, pattern, says, words
from ..cells import arrow
from ..cells.durations import unit_named
from ..cells.labels import BLANK, read_labels
from ..cells.vocabulary import is_period, is_placeholder, is_quantity
from ..records.events import event_offers, looks_like_coded_events, looks_like_events, repair_values
from ..records.histories.by_meter import steps_of
from ..records.joined import with_joined_columns
from ..records.quantities import read_quantities
from ..records.selection import Selection
from ..tables.table import SHEET, Table
from .closing_rows import values_beside_closing_rows
from .date_columns import date_in_parts, holds_day_numbers, is_plainly_the_day_of_work, ranked_dates, return_column
from .job_kinds import has_few_values
from .meanings import COUNTS, holds_cents, holds_dates, meaning_of
from .unit_columns import IDENTITY, TAG, divides_further, is_one_visit_each
from .values import rank_columns, sampled_numbers

Changes = dict[str, Any]  # to the fields of a Selection
_SEARCHED_ROWS = 3000
_A_FLEET = 5  # fewer names are as likely to be bays or shifts
_SEARCHED_COLUMNS = 30  # in a wider table, a cost needs a telling heading or a currency sign
_OF_MONEY = ("cost", "total", "part", "bill", "actual", "estimate", "rate", "count")
_NO_NAMES = ("no_asset", "class_of_assets", "person", "remark", "event", "order", "other_measure", "calendar", "usage")


class Guesser:
    """Guesses the roles that a selection leaves open.

    A method named like a role returns the changes that fill it, or none if no column seems to suit. If the table
    `is_known` to be a history, a heading is evidence enough. Only the `kept` rows count as repeats.
    """

    def __init__(
        self, table: Table, selection: Selection, *, is_known: bool = False, kept: Flags | None = None
    ) -> None:
        self.table, self.selection, self.is_known = with_joined_columns(table, selection), selection, is_known
        self.kept = np.ones(table.row_count, np.bool_) if kept is None else kept

    def fill(self, *roles: str) -> Selection:
        """Guess these roles in turn, unless the selection has them. Returns the selection so far."""
        for role in roles:
            if not getattr(self.selection, role):
                self.selection = replace(self.selection, **getattr(self, role)())
                self.table = with_joined_columns(self.table, self.selection)
        return self.selection

    def free(self, *entries: str) -> list[str]:
        """The columns with no role yet; with `entries` of the lexicon, those whose headings have such a word."""
        taken = replace(self.selection, group_column=None).columns
        return [name for name in self.table.columns if name not in taken and (not entries or says(name, *entries))]

    def column(self) -> Changes:
        """A history's column of costs, if one is clearly that."""
        return {"column": costs[0]} if len(costs := self.costs()) == 1 else {}

    def costs(self) -> list[str]:
        """The columns that could hold a history's costs: just one if that is clear.

        A history may have no costs, so numbers under any heading will not do.
        """
        is_wide = len(self.table.columns) > _SEARCHED_COLUMNS
        bare = [name for name in self.table.columns if is_wide and not says(name, *_OF_MONEY)]
        unlikely = {name for name in bare if not pattern("cost").search(" ".join(self.table.sample(name, 30)))}
        suggestion, ranked = rank_columns(self.table, "cost", self.selection.columns | unlikely)

        def is_money(name: str) -> bool:
            heading, cells = f"{name} {self.table.unit(name) or ''}", " ".join(self.table.sample(name, 20))
            if says(heading, "in_service", "retired", "no_bill") or "replacement" in words(heading) or ":" in cells:
                return False
            is_bare = re.fullmatch("total|bill|(?:invoice|order|job|wo|ro|line|grand) total", words(heading))
            is_sum = says(heading, "total", "bill") and holds_cents(self.table, name)
            return bool(says(heading, "cost") or is_bare or is_sum or pattern("cost").search(cells))

        if suggestion.sure and suggestion.column and is_money(suggestion.column):
            return [suggestion.column]
        return list(filter(is_money, ranked))

    def dates_of_jobs(self) -> list[str]:
        """The free columns of dates, apart from those that describe a unit, such as its start of service."""
        of_units = [name for name in self.free("in_service", "retired") if "out of" not in words(name)]
        of_units = [name for name in of_units if not says(name, "returned")]
        free = [name for name in self.free() if name not in of_units]
        dates = [name for name in free if holds_dates(self.table, name)]
        # Beside one column of dates, another that has lost its format is known by its heading and its range.
        unformatted = [name for name in free if dates and says(name, "start") and holds_day_numbers(self.table, name)]
        return [name for name in free if name in dates or name in unformatted]

    def date_column(self) -> Changes:
        """The day on which the job arose, rather than the day on which it ended or was typed in."""
        names = ranked_dates(self.table, self.dates_of_jobs())
        is_plain = bool(names) and is_plainly_the_day_of_work(self.table, names[0])
        if not is_plain and (joined := date_in_parts(self.table, self.free())):
            return {"date_column": joined}
        if self.selection.age_column:  # dates then only put the readings in order, and must cost no row
            names = [name for name in names if not self.table.labels(name).is_blank.any()]
        return _first("date_column", names)

    def end_column(self) -> Changes:
        """Of a dated history: the return to service, if a heading says so and its dates follow the outages'."""
        selection = self.selection
        if not selection.date_column or selection.age_column or selection.downtime_column:
            return {}
        names = [name for name in self.free("returned") if holds_dates(self.table, name)]
        found = return_column(self.table, selection.date_column, names) if names else None
        return {"end_column": found} if found else {}

    def asset_column(self) -> Changes:
        """The column of units: names that recur, under an asset's heading or in the form of a tag such as K-101."""

        def could_be(name: str) -> bool:
            if not (cells := self._names_in(name)):
                return False
            if says(name, "asset"):
                return self.is_known or self._repeats(name)
            are_tags = all(TAG.fullmatch(cell) and not is_quantity(cell) for cell in cells)
            if not are_tags or says(name, "event", "no_asset", "order", "person"):
                return False
            return self._repeats(name) and not self._numbers_visits(name)

        def rank(name: str) -> tuple[bool, ...]:
            is_identity = bool(IDENTITY.search(words(name)))
            is_wider, is_long = says(name, "group_of_assets"), len(words(name).split()) > 1
            return (
                not says(name, "asset"),
                fold(name) == "id",
                is_wider and not is_identity,
                is_long and not is_identity,
                not says(name, "asset") and len(set(self.table.sample(name, 30))) < _A_FLEET,
            )

        found = _first("asset_column", filter(could_be, sorted(self.free(), key=rank))) or self._unheaded_asset()
        if found and self._sheets_are_units(found["asset_column"]):
            return {"asset_column": SHEET}
        return found

    def _numbers_visits(self, column: str) -> bool:
        date = self.selection.date_column
        return bool(date and is_one_visit_each(self.table, column, date))

    def _sheets_are_units(self, other: str) -> bool:
        """Whether the joined sheets' names identify the units better than the column `other` does."""
        if SHEET not in self.free() or other == SHEET or says(other, "asset") or not self._names_in(SHEET):
            return False
        return not divides_further(self.table, other, SHEET)

    def _unheaded_asset(self) -> Changes:
        """The column of units when no heading tells: short names or whole numbers that recur."""
        table, free = self.table, self.free()[:_SEARCHED_COLUMNS]
        has_repairs = self.selection.date_column or any(repair_values(table, name) for name in self.free("event"))
        if not (self.is_known or (self.selection.kind == "history" and has_repairs)):
            return {}

        def could_be(name: str) -> bool:
            cells, meaning = self._names_in(name), meaning_of(table, name)
            if not cells or says(name, *_NO_NAMES) or holds_dates(table, name) or (meaning and meaning.kinds):
                return False
            if any(len(cell.split()) > 4 or says(cell, "planned_work", "unplanned_work") for cell in cells):
                return False
            are_codes = all(re.fullmatch(r"\d{3,}", cell) or re.match(r"\d*[^\d.,].*\d", cell) for cell in cells)
            is_placed = name in (*table.columns[: 2 if self.selection.date_column else 1], SHEET)
            are_amounts = any(is_quantity(cell) and not re.fullmatch(r"\d+(?:\.0)?", cell) for cell in cells)
            recur = table.is_outline(name) or 1 < len(table.labels(name).keys) <= table.row_count / 2
            return (
                (are_codes or is_placed or (not meaning and len(set(cells)) >= _A_FLEET)) and recur and not are_amounts
            )

        return _first("asset_column", (name for name in free if could_be(name) and not self._numbers_visits(name)))

    def is_sure_of_asset(self) -> bool:
        """Whether a heading or the form of the names backs the choice of the asset column."""
        name = self.selection.asset_column or ""
        return says(name, "asset") or name == SHEET or all(map(TAG.fullmatch, self._names_in(name)))

    def _names_in(self, column: str) -> list[str]:
        """A sample of the column's cells, or nothing if they cannot be names of assets."""
        if says(column, "about_an_asset", "class", "job", "count"):
            return []
        cells = self.table.sample(column, 30)
        cells = [cell for cell in cells or self.table.sample(column, _SEARCHED_ROWS) if not is_placeholder(cell)]
        are_periods = not says(column, "asset") and all(map(is_period, cells))
        return [] if are_periods or any(map(_is_measure, cells)) else cells

    def age_column(self) -> Changes:
        """The column of ages: one under a meter's heading, or one that keeps rising within each asset."""
        telling = ("meter", "usage") if self.is_known else ("meter",)
        names = [name for name in self.free("meter", "usage", "time", "lifetime") if self._holds_numbers(name)]
        names = sorted(names, key=lambda name: not says(name, "meter", "usage"))
        names = [name for name in names if not says(name, "cost", "no_age") and not self.selection.date_column]
        return _first("age_column", (name for name in names if says(name, *telling) or self._keeps_rising(name)))

    def downtime_column(self) -> Changes:
        """The first column of numbers under a heading for downtime."""
        names = [name for name in self.free("downtime") if not says(name, "cost")]
        return _first("downtime_column", filter(self._holds_numbers, names))

    def event_column(self) -> Changes:
        """The column that says which rows failed. In a history it tells repairs from end-of-record rows.

        For a history, the changes may also name the values that mean a repair.
        """
        table, free = self.table, self.free()
        if not self.selection.is_history:
            plain = [name for name in free if looks_like_events(table, name)]
            return _first("event_column", plain or [name for name in free if looks_like_coded_events(table, name)])
        for name in self.free("event", "class"):
            if values := repair_values(table, name):
                return {"event_column": name, "failed_value": values}
            # The status of a dated order is open or closed, and it is a repair either way.
            if (self.selection.age_column or re.search("fail|event", words(name))) and looks_like_events(table, name):
                return {"event_column": name}
        for name in free[:_SEARCHED_COLUMNS]:
            if values := values_beside_closing_rows(table, name, self.selection):
                return {"event_column": name, "failed_value": values}
        return {}

    def kind_column(self) -> Changes:
        """Of a history: the column of kinds of job, and those of its values that mean a planned replacement.

        Its other values must all mean a failure, or no job at all.
        """
        names = self.free("event", "class", "job")
        for name in filter(None, (self.selection.event_column, *names[:_SEARCHED_COLUMNS])):
            if not has_few_values(self.table, name):
                continue
            kinds = [kind for kind in self.table.distinct(name) if kind != BLANK and not is_term(kind, "no_repair")]
            planned = tuple(kind for kind in kinds if says(kind, "renewal") and not says(kind, "unplanned_work"))
            others = [kind for kind in kinds if kind not in planned]
            if planned and others and all(says(kind, "unplanned_work") for kind in others):
                return {"kind_column": name, "planned_value": planned}
        return {}

    def failure_modes(self) -> tuple[str, tuple[str, ...], bool] | None:
        """The column of failure modes, its modes, and whether it also marks the units still running. Or None."""
        for name in self.table.columns:
            is_headed = says(name, "failure_mode")
            if name != self.selection.column and (is_headed or looks_like_coded_events(self.table, name)):
                failures = [offer.get("failed_value", ()) for offer in event_offers(self.table, name).values()]
                modes = tuple(failed[0] for failed in failures if len(failed) == 1)
                # Without the heading, only a word for still running tells modes from a code of 1 and 2.
                if len(modes) > 1 and (is_headed or modes in failures):
                    return name, modes, modes in failures
        return None

    def entry_column(self) -> Changes:
        """The first column of numbers under a heading for the age at entry."""
        return _first("entry_column", filter(self._holds_numbers, self.free("entry")))

    def count_column(self) -> Changes:
        """The first column of whole numbers under a heading for a count."""

        def holds_counts(name: str) -> bool:
            meaning, counts = meaning_of(self.table, name), sampled_numbers(self.table, name)
            are_whole = (counts == np.round(counts)).all() and counts.min() >= 0
            return bool(meaning and meaning.other == COUNTS and are_whole and counts.max() > 1)

        return _first("count_column", filter(holds_counts, self.free("count")))

    def order_column(self) -> Changes:
        """The first column of order numbers in which some repeat."""

        def holds_orders(name: str) -> bool:
            cells = self.table.sample(name, 30)
            are_numbers = 2 * sum(any(map(str.isdigit, cell)) for cell in cells) > len(cells)
            return are_numbers and not holds_dates(self.table, name) and self._repeats(name)

        names = [name for name in self.free("order") if not says(name, "about_an_order", "class", "cost", "total")]
        return _first("order_column", filter(holds_orders, names))

    def upper_column(self) -> Changes:
        """A pair of columns named as lower and upper ends, where the upper is never below the lower."""
        own = self.selection.column
        names = [own, *self.free()] if own else self.free()
        lowers, uppers = ([name for name in names if says(name, end)] for end in ("lower_end", "upper_end"))
        for lower, upper in product(lowers[:20], uppers[:20]):
            low, high = sampled_numbers(self.table, lower), sampled_numbers(self.table, upper)
            if lower != upper and own in (None, lower, upper) and high.any() and (high >= low)[high > 0].all():
                return {"column": lower, "upper_column": upper}
        return {}

    def start_column(self) -> Changes:
        """A pair of columns named as a start and an end: of dates, or else of numbers."""
        named = self.free("start", "end")[:20]
        for fits in (holds_dates, meaning_of):
            for start, end in permutations([name for name in named if fits(self.table, name)], 2):
                if says(start, "start") and says(end, "end") and not says(start, "end"):
                    return {"column": None, "start_column": start, "end_column": end}
        return {}

    def _holds_numbers(self, column: str) -> bool:
        return any(map(is_quantity, self.table.sample(column, 50)))

    def _keeps_rising(self, column: str) -> bool:
        if not self.selection.asset_column:
            return False
        units = self.table.labels(self.selection.asset_column).codes.astype(np.intp)
        try:
            ages = read_quantities(self.table, column, Selection("lifetime"), self.kept).values
        except InputError:
            return False
        steps = steps_of(ages, units, ~np.isnan(ages))[1]
        rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
        return rises > 3 * falls if says(column, "meter", "usage") else rises > max(2, 9 * falls)

    def _repeats(self, column: str) -> bool:
        """Whether any name recurs in the column. A long table is judged by its first rows and a random draw."""
        rows = np.arange(min(self.table.row_count, 10 * _SEARCHED_ROWS))
        if self.table.row_count > len(rows):
            rows = np.union1d(rows[:500], np.random.default_rng(0).integers(self.table.row_count, size=_SEARCHED_ROWS))
        if not len(rows := rows[self.kept[rows]]):
            return False
        labels = read_labels(arrow.pick(self.table.texts(column), rows))
        codes = labels.codes[~labels.matching(["", "-", "0", "n/a", "na", "none"])]
        if len(np.unique(codes)) < len(codes):
            return True
        return self.selection.is_history and bool(labels.is_blank.any()) and self.table.is_outline(column)


def suggest_history(table: Table, kind: KindName | None = "history", asset: str | None = None) -> Selection | None:
    """The likely roles of a history, or None unless assets recur, each time with a date or a greater age."""
    guesser = Guesser(table, Selection(kind, asset_column=asset))
    found = guesser.fill("date_column", "asset_column", "age_column")
    if not found.asset_column or not (found.date_column or found.age_column):
        return None
    if found.date_column:
        guesser.fill("downtime_column", "end_column")
    guesser.fill("column", "event_column")
    found = guesser.fill("kind_column")
    return found if found.column else with_plain_count(guesser.fill("count_column"))  # beside a cost, it counts parts


def with_plain_count(selection: Selection) -> Selection:
    """The selection without a doubtful count, such as "Number of failures", which may be each unit's own tally."""
    is_plain = is_term(words(selection.count_column or ""), "count_of_rows")
    return selection if is_plain else replace(selection, count_column=None)


def _first(role: str, names: Iterable[str]) -> Changes:
    return next(({role: name} for name in names), {})


def _is_measure(cell: str) -> bool:
    """Whether the cell names a unit of measure, such as "h" or "pcs": a column headed "Unit" need not hold assets."""
    return bool(unit_named(cell) and (len(cell) > 1 or cell == "h")) or fold(cell) in ("ea", "each", "pcs", "cycles")
