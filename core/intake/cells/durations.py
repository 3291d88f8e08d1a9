"""Durations written as text (`1:30`, `26:15:00`, `2h 30m`, `PT2H30M`), and the units that headings and cells name."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...lexicon import either, fold, terms, words
from ...units import DAY, HOUR, MINUTE, SCALED, SECONDS_IN, UNIT_WORDS, YEAR, calendar_unit
from ..messages import quote
from .numerals import Mark, Numeral, numeral
from .shapes import Batch, Span

_LEAD = re.compile(r" *(?P<minus>-)? *(?P<iso>P(?=[T9]))?")
_TERM = re.compile(r"(?P<time>T)?(?P<amount>[.,]?9(?:[9.,' ]*9)?) *(?P<word>[^\W\d_]+?)(?=T9|[\W\d]|$)[., ]*(?:and )?")
_CLOCK = re.compile(
    r"\+?(?:(?P<days>9+)[.:](?=99?:99:99))?(?P<hours>9+):(?P<minutes>99)"
    r"(?::(?P<seconds>99(?:[.,]9+)?)|(?P<fraction>[.,]9+))?(?: ?(?:h|hrs?|hours))? *"
)
_WORDS = UNIT_WORDS | {word: unit for unit in ("km", "miles") for word in terms(unit)}
_SIZES = (SECONDS_IN, {"km": 1.0, "miles": 1.609344})
_BRACKETS = re.compile(r"[(\[](?:in |en |em )?([^()\[\]]*)[)\]]")
# These are units only in brackets: "Model year", "Day", "修理時間" (repair time).
_NEEDS_BRACKETS = re.compile(rf"[^hч]|{either('unit_only_in_brackets')}")
_COMPOUND = re.compile(r"\w+(stunden|minuten)|(?:ausfall|stillstands|betriebs|einsatz)(tage)")


@dataclass(frozen=True)
class Term:
    """One part of a duration, such as the 30m of `2h 30m`: where its number stands, and the seconds in its unit."""

    span: Span
    seconds: float
    amount: Numeral | None = None  # None on a clock, where either mark is a decimal mark
    below: float = np.inf


@dataclass(frozen=True)
class Duration:
    """How to read all cells of one shape (the same text but for its digits) as a length of time."""

    terms: tuple[Term, ...]
    negative: bool
    assumption: str | None  # what had to be assumed to read it

    def seconds(self, batch: Batch, mark: Mark) -> Floats:
        """Each cell's length in seconds, NaN where a clock's minutes or seconds pass 59. `mark` is the decimal mark."""
        total = np.zeros(len(batch))
        for term in self.terms:
            point = term.amount.mark_given(mark) if term.amount else ".,"
            amounts = batch.numbers(term.span, point)
            total += np.where(amounts < term.below, amounts * term.seconds, np.nan)
        return -total if self.negative else total


def unit_name(unit: str) -> str:
    """The standard name of a time unit, such as "hours" for "hrs". Raises `InputError` if it is no such unit."""
    name = calendar_unit(unit)
    if name is None:
        raise InputError(f"Durations cannot be converted to {quote(unit)}: use {', '.join(SECONDS_IN)}.", "time_unit")
    return name


def seconds_in(unit: str) -> float:
    """The number of seconds in one of this time unit."""
    return SECONDS_IN[unit_name(unit)]


@lru_cache(maxsize=4096)
def duration(shape: str, minutes_first: bool = False) -> Duration | None:
    """How to read cells of this shape (their text with each digit as 9) as a length of time, or None.

    1:30 is an hour and a half, or with `minutes_first` a minute and a half.
    """
    lead = _LEAD.match(shape)
    if not lead or "9" not in shape or len(shape) > 80:
        return None
    terms: list[Term] = []
    position, assumption, in_iso_date = lead.end(), None, bool(lead["iso"])
    while match := _TERM.match(shape, position):
        word, amount = match["word"].lower(), numeral(match["amount"])
        if word not in UNIT_WORDS or amount is None:
            return None
        in_iso_date = in_iso_date and not match["time"]
        is_months = word == "m" and (in_iso_date or (bool(terms) and terms[-1].seconds == YEAR))
        if word == "m" and not terms and not lead["iso"]:
            assumption = 'The unit "m" was read as minutes.'
        terms.append(Term(match.span("amount"), SECONDS_IN["months" if is_months else UNIT_WORDS[word]], amount))
        position = match.end()
    if clock := _CLOCK.fullmatch(shape, position):
        if clock["fraction"] or (minutes_first and not clock["seconds"]):
            terms += [Term(clock.span("hours"), MINUTE), Term((clock.start("minutes"), clock.end()), 1, below=60)]
        else:
            sizes = [("days", DAY, np.inf), ("hours", HOUR, np.inf), ("minutes", MINUTE, 60), ("seconds", 1, 60)]
            terms += [Term(clock.span(name), size, below=below) for name, size, below in sizes if clock[name]]
            assumption = None if clock["seconds"] else "Times like 1:30 were read as hours and minutes."
    elif terms and terms[-1].seconds == HOUR and shape[position:].rstrip() == "99":
        terms.append(Term((position, position + 2), MINUTE, below=60))
    elif shape[position:].strip():
        return None
    if not terms or any(first.seconds <= second.seconds for first, second in pairwise(terms)):
        return None
    return Duration(tuple(terms), bool(lead["minus"]), assumption)


def unit_named(cell: str) -> str | None:
    """The unit of time or distance that a cell names, or None. A lone "m" names none, since it could be several."""
    word = fold(cell[:40]).strip("()[]. ").removeprefix("in ")
    return None if word == "m" else _WORDS.get(word)


def unit_of_heading(heading: str) -> str | None:
    """The one unit that a heading names, or None. "Hours per day" and "Age in 1000 hours" give None."""
    text = words(heading)
    if SCALED.search(text):
        return None
    named = set(map(unit_named, _BRACKETS.findall(text))) - {None}
    if not named:
        parts = re.findall(r"\w+", text)
        if parts[:1] == ["min"] and len(parts) > 1:  # a minimum
            del parts[0]
        named = {unit_named(part) for part in map(_ending, parts) if not _NEEDS_BRACKETS.fullmatch(part)} - {None}
    return named.pop() if len(named) == 1 else None


def _ending(word: str) -> str:
    """The unit that ends a German compound such as "Ausfallstunden", or else the word."""
    match = _COMPOUND.fullmatch(word)
    return (match[1] or match[2]) if match else word


def factor(source: str, target: str) -> float | None:
    """The number that converts values in `source` units to `target`, or None if they measure different things."""
    return next((sizes[source] / sizes[target] for sizes in _SIZES if source in sizes and target in sizes), None)
