"""Filters on rows: a column is, is not, contains or does not contain a text."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any, Literal, NamedTuple, cast

import numpy as np
import pyarrow.compute as pc

from ...arrays import Flags
from ...cautions import Caution
from ...errors import InputError
from ...sentences import Sentence
from ..cells import arrow
from ..messages import Quoted, listing, quote
from ..tables.table import Table

Operator = Literal["=", "!=", "~", "!~"]
OPERATORS: dict[Operator, str] = {"=": "is", "!=": "is not", "~": "contains", "!~": "does not contain"}
_WRITTEN = re.compile(r"(.*?)(!=|!~|=|~)(.*)", re.DOTALL)
_SEARCHED_LABELS = 200


class Filter(NamedTuple):
    """One test that a row must pass. Case and outer spaces play no part.

    Several tests with "=" on one column mean either value. All other tests must hold together.

    Examples
    --------
    >>> Filter.parse("Description !~ hose")
    Filter(column='Description', value='hose', operator='!~')
    """

    column: str
    value: str
    operator: Operator = "="

    @classmethod
    def parse(cls, text: str) -> "Filter":
        """The filter that a flag or a link spells out, such as "Type!=Service"."""
        match = _WRITTEN.fullmatch(text)
        if match is None:
            raise InputError(f"Write a filter as COLUMN=VALUE, or with !=, ~ or !~, not {text[:40]!r}.", "where")
        return cls(match[1].strip(), match[3].strip(), cast(Operator, match[2]))

    @classmethod
    def of(cls, given: Any) -> "Filter":
        """The filter for a text, or for a column and a value with perhaps an operator."""
        if isinstance(given, str):
            return cls.parse(given)
        is_sequence = isinstance(given, tuple | list) and len(given) in (2, 3)
        if not is_sequence or not all(isinstance(part, str) for part in given) or cls(*given).operator not in OPERATORS:
            raise InputError('A filter must be a text such as "Type=Breakdown", or a column and a value.', "where")
        return cls(*given)

    @property
    def text(self) -> str:
        """The filter as a flag or a link spells it."""
        return f"{self.column}{self.operator}{self.value}"

    def meant_for(self, table: Table) -> "Filter":
        """The filter as this table must read it: a column's own name may hold a ~ or end in !."""
        column, equals, value = self.text.partition("=")
        if self.operator == "=" or not equals:
            return self
        if column in table.columns or (table.has(column) and not table.has(self.column)):
            return Filter(column, value.strip())
        return self


def passing(table: Table, filters: Iterable[Filter]) -> Flags:
    """Which rows pass all the filters."""
    passes = np.ones(table.row_count, np.bool_)
    for (column, operator), values in _gathered(table, filters).items():
        if operator == "=":
            passes &= rows_with(table, column, values, "where")
        elif operator == "!=":
            passes &= ~table.labels(column).matching(_encodable(values))
        else:
            for value in values:
                passes &= _passing_search(table, Filter(column, value, operator))
    return passes


def rows_with(table: Table, column: str, values: Sequence[str], option: str) -> Flags:
    """For each row, whether its cell in `column` is one of the `values`.

    If no row has one of the values, raises an `InputError` that names `option` as the setting to correct.
    """
    labels, wanted = table.labels(column), _encodable(values)
    for value in wanted:
        if not labels.matching([value]).any():
            raise InputError(
                f"No row has {quote(value)} in {quote(column)}, which holds {_held(table, column)}.", option
            )
    return labels.matching(wanted)


def filters_in_words(table: Table, filters: Iterable[Filter]) -> str:
    """The filters as a clause, such as: Type is "A" or "B" and Text contains "cyl"."""
    clauses = []
    for (column, operator), values in _gathered(table, filters).items():
        conjunction = " and " if operator == "~" else " or "
        clauses.append(f"{column} {OPERATORS[operator]} {conjunction.join(map(quote, values))}")
    return " and ".join(clauses)


def idle_filter_notes(table: Table, filters: Iterable[Filter]) -> list[str]:
    """A note on each value to leave out that no row has. It is a caution if the value looks like a typing slip."""
    notes: list[str] = []
    for column, value, operator in filters:
        if operator != "!=" or table.labels(column).matching(_encodable([value])).any():
            continue
        labels = {label.lower(): label for label in table.distinct(column, _SEARCHED_LABELS)}
        alike = get_close_matches(value.lower(), labels, 1, 0.8)
        if alike and not any(map(str.isdigit, value)):  # PM02 is no slip for PM01
            template = "No row has {value} in {column}, so that filter leaves out nothing. Was {alike} meant?"
            meant = Quoted(labels[alike[0]])
            notes.append(
                Caution(template, "where", code="idle-filter", value=Quoted(value), column=Quoted(column), alike=meant)
            )
        else:
            notes.append(Sentence(f"No row has {quote(value)} in {quote(column)} to leave out.", "where"))
    return notes


def _passing_search(table: Table, search: Filter) -> Flags:
    """For each row, whether it passes a "contains" or "does not contain" filter, ignoring case.

    Raises `InputError` if the text to look for is empty, or if no row passes a "contains".
    """
    (text,) = _encodable([search.value])
    if not text:
        raise InputError(f"The filter on {quote(search.column)} needs a text to look for.", "where")
    labels = table.labels(search.column)
    found = arrow.to_flags(pc.match_substring(arrow.join([labels.spellings]), text, ignore_case=True))
    if search.operator == "!~":
        return ~found[labels.codes]
    if not found.any():
        held = _held(table, search.column)
        raise InputError(f"No row contains {quote(text)} in {quote(search.column)}, which holds {held}.", "where")
    return found[labels.codes]


def _gathered(table: Table, filters: Iterable[Filter]) -> dict[tuple[str, Operator], list[str]]:
    values: dict[tuple[str, Operator], list[str]] = {}
    for column, value, operator in filters:
        values.setdefault((table.resolve(column), operator), []).append(value)
    return values


def _held(table: Table, column: str) -> str:
    labels = table.labels(column)
    return listing(labels.first_names(10), 10) + (" and more" if len(labels.keys) > 10 else "")


def _encodable(values: Iterable[str]) -> list[str]:
    """The values with "?" for each character that UTF-8 cannot hold, as a command line may give and Arrow refuses."""
    return [value.encode(errors="replace").decode() for value in values]
