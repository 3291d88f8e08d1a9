"""Tests of what a single cell or column name appears to be, for the guesses about layout and columns."""

import re
from functools import lru_cache

from ...lexicon import either, fold, says, words
from ...units import UNIT_WORDS
from .dates import MONTHS, match_datetime
from .durations import duration
from .numerals import CURRENCY, USAGE_UNIT, numeral
from .shapes import shape_of

_HEADINGS = ("cost", "time", "duration", "lifetime", "identifier", "label", "event", "entry", "actual", "estimate")

ERRORS = ("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#NV", "#WERT!")
NO_STORED_VALUE = "#FORMULA"  # stands for a formula that no spreadsheet has worked out
_PLACEHOLDER = re.compile(
    rf"[-–—?.*_:=\s]*|#[a-z/0!?]{{3,}}|#{{2,}}|[+-]?inf(?:inity)?|na[nt]|<na>|null|none|{either('unknown')}"
)
_PERIOD = re.compile(
    rf"(?:(?:{'|'.join(MONTHS)}|q[1-4]|\d\d?(?=[-/.]20\d\d|月))[-/.月 ]*(?:20\d\d|\d\d)?)"
    rf"|(?:fy ?)?20\d\d(?:[-/.年 ]*(?:{'|'.join(MONTHS)}|q[1-4]|[01]?\d月?)(?:-01(?: 00:00:00)?)?)?"
)
_UNIT = re.compile(
    rf"(?i)(?:in )?(?:{CURRENCY}|{USAGE_UNIT}|{'|'.join(UNIT_WORDS)}|h?h:mm(?::ss)?|mm:ss|%|kg|[km]wh?|pcs|#|no|nr)\.?"
)


def is_quantity(cell: str) -> bool:
    """Whether the cell is a number or a duration."""
    shape = shape_of(cell)
    return "9" in shape and bool(numeral(shape) or duration(shape))


def is_value(cell: str) -> bool:
    """Whether the cell is a number, a duration or a date, as opposed to a name."""
    return _is_shape_of_value(shape_of(cell))


@lru_cache(maxsize=4096)
def _is_shape_of_value(shape: str) -> bool:
    return "9" in shape and bool(numeral(shape.strip("<>≤≥=+ ")) or duration(shape) or match_datetime(shape))


def is_placeholder(cell: str) -> bool:
    """Whether the cell is blank or stands for a missing value, as "-", "n/a" and "#N/A" do."""
    return bool(_PLACEHOLDER.fullmatch(fold(cell[:200])))


def is_period(cell: str) -> bool:
    """Whether the cell names a month, a quarter or a year."""
    return bool(_PERIOD.fullmatch(fold(cell[:40])))


def is_heading(cell: str) -> bool:
    """Whether the cell is short and has a word that headers use, such as "cost"."""
    return len(words(cell).split()) <= 5 and says(cell, *_HEADINGS, "other_heading")


def is_unit(cell: str) -> bool:
    """Whether the cell is a unit of measure, such as "EUR", "hours" or anything short in brackets."""
    text = fold(cell[:200])
    return bool(_UNIT.fullmatch(text) or re.fullmatch(r"\[.{1,20}\]|\(.{1,20}\)", text))
