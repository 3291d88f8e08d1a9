"""What one written number means: its digits, sign, currency and the decimal marks it could have.

Is 1.234 a little over one, or over a thousand? The whole column decides, then the file around it.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from ...errors import InputError
from ..messages import AmbiguityError, quote
from .shapes import LONGEST_VALUE, Batch, Span

Mark = Literal[".", ","]

_CODES = "USD EUR GBP JPY CNY RMB CHF CAD AUD NZD SEK NOK DKK PLN CZK HUF INR BRL MXN ZAR KRW SGD HKD RUB TRY AED SAR"
_GARBLED_EUROS = ("â‚¬", "Ђ", "Û", "¤", "\x80")  # as other code pages show the sign
CURRENCY = (
    r"(?:US|AU|CA|NZ|HK|NT|MX|[ACRS])?\$|[€£¥₹₩₽₺₪₫฿₱₦円元원\\]|kr\.?|zł|Kč|Ft|S?Fr\.?|Rs\.?|Rp|RM|руб\.?|"
    r"euros?|dollars?|yen|" + "|".join((*_CODES.split(), *_GARBLED_EUROS))
)
USAGE_UNIT = r"km|mi|miles?|kilomet(?:er|re)s?|(?:mega)?cycles?|starts?|revs?|revolutions?|landings?|回"
# Shift-JIS has the yen sign where ASCII has the backslash.
_SYMBOLS = {"\\": "¥", "円": "¥", "jpy": "¥", "yen": "¥", "gbp": "£", "inr": "₹", "us$": "$", "usd": "$"}
_SYMBOLS |= dict.fromkeys(["eur", "euro", "euros", *map(str.lower, _GARBLED_EUROS)], "€")
_SYMBOLS |= dict.fromkeys(["dollar", "dollars"], "$")

_NUMERAL = re.compile(
    rf"(?P<before>[ '(+-]*(?:(?P<prefix>{CURRENCY})[ (+-]*)?)"
    r"(?P<number>(?P<digits>[.,]?9(?:[9.,' ]*9)?[.,]?)(?P<exponent>e[+-]?9{1,4})?)"
    r"(?P<whole>(?<=[.,])--?)?"
    rf"(?P<after>[ )-]*(?:(?:(?P<suffix>{CURRENCY})|(?P<unit>{USAGE_UNIT}))[ )-]*)?)",
    re.IGNORECASE,
)
_DIGITS: dict[Mark, re.Pattern[str]] = {
    ".": re.compile(r"(?:9*|9{1,3}([,' ])999(?:\1[9]{3})*|99?(?:,99)+,999)(?:\.9*)?"),
    ",": re.compile(r"(?:9*|9{1,3}([.' ])999(?:\1[9]{3})*)(?:,9*)?"),
}
MARK_NAMES = {".": "point", ",": "comma"}
_POINT_CURRENCIES = {"$", "£", "¥", "₹", "₩", "元", "원"}


@dataclass(frozen=True)
class Numeral:
    """How to read all cells of one shape as a number, such as those written like `$9,999.99`."""

    span: Span
    marks: tuple[Mark, ...]  # the decimal marks under which it is well formed
    lone_mark: Mark | None  # set for 1.234 and 1,234, whose value depends on the choice
    whole_digits: int  # for an integer written without separators, else 0
    negative: bool
    currency: str | None
    unit: str | None

    def mark_given(self, preferred: Mark) -> Mark:
        """The decimal mark to read it with: the `preferred` one, unless it is well formed only under the other."""
        return preferred if preferred in self.marks else self.marks[0]


@lru_cache(maxsize=4096)
def numeral(shape: str) -> Numeral | None:
    """How to read cells of this shape as a number, or None if they are not one."""
    match = _NUMERAL.fullmatch(shape) if len(shape) <= LONGEST_VALUE else None
    if not match:
        return None
    digits, signs = match["digits"], match["before"] + match["after"]
    marks = tuple(mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(digits))
    if match["exponent"] or match["whole"]:
        marks = tuple(mark for mark in marks if mark in digits) or marks
    if not marks or signs.count("(") != signs.count(")"):
        return None
    symbol = match["suffix"] or match["prefix"]
    return Numeral(
        span=match.span("number"),
        marks=marks,
        lone_mark=next((mark for mark in marks if mark in digits), None) if len(marks) == 2 else None,
        whole_digits=len(digits) if digits.isdigit() else 0,
        negative="-" in signs or "(" in signs,
        currency=currency_sign(symbol) if symbol else None,
        unit=match["unit"].lower() if match["unit"] else None,
    )


def currency_sign(written: str) -> str:
    """One spelling for each currency: `EUR`, `euros` and `€` all give `€`."""
    return _SYMBOLS.get(written.lower(), written)


def other(mark: Mark) -> Mark:
    """The comma for the point, and the point for the comma."""
    return "," if mark == "." else "."


def check_mark(decimal: str | None) -> None:
    """Raises `InputError` unless the decimal mark is a point, a comma or None."""
    if decimal not in (None, *MARK_NAMES):
        raise InputError('The decimal mark must be "." or ",".', "decimal")


@dataclass(frozen=True)
class Context:
    """Clues to a file's decimal mark from outside a column: the field separator, and the mark used elsewhere."""

    separator: str = ""
    mark_elsewhere: Mark | None = None

    @property
    def hints_at_comma(self) -> bool:
        return self.separator == ";" or self.mark_elsewhere == ","


@dataclass
class DecimalMarkClues:
    """The evidence that a column's own cells give on its decimal mark, gathered shape by shape."""

    votes: Counter[Mark] = field(default_factory=Counter)
    lone_marks: Counter[Mark] = field(default_factory=Counter)
    currencies: set[str] = field(default_factory=set)
    whole_digits: set[int] = field(default_factory=set)

    def add(self, batch: Batch, form: Numeral) -> None:
        """Counts the evidence in cells of one shape. 1,5 votes for the comma, but 1,500 could be either."""
        if len(form.marks) == 1:
            self.votes[form.marks[0]] += len(batch)
        elif form.lone_mark:
            # Nobody writes 123 as 0.123.
            fractions = int((batch.numbers(form.span, form.lone_mark) < 1).sum())
            self.votes += Counter({form.lone_mark: fractions})
            self.lone_marks += Counter({form.lone_mark: len(batch) - fractions})
        elif form.whole_digits:
            self.whole_digits.add(form.whole_digits)
        if form.currency:
            self.currencies.add(form.currency)

    def decide(self, context: Context, column: str) -> tuple[Mark, bool]:
        """The column's decimal mark, and whether the other one is also credible.

        Raises `AmbiguityError`, naming `column`, if as many cells vote for the point as for the comma.
        """
        points, commas = self.votes["."], self.votes[","]
        if points and points == commas:
            question = f"Column {quote(column)} has as many decimal points as decimal commas: choose one."
            raise AmbiguityError(question, "decimal", MARK_NAMES)
        if points or commas:
            return "." if points > commas else ",", bool(points and commas)
        if not self.lone_marks:
            return context.mark_elsewhere or ".", False
        if len(self.lone_marks) == 2:
            return context.mark_elsewhere or ".", True
        return self._decide_lone(next(iter(self.lone_marks)), context)

    def _decide_lone(self, mark: Mark, context: Context) -> tuple[Mark, bool]:
        """As `decide`, when every number with a mark is like 1.234, and so could be read either way."""
        if self.currencies:
            # Money seldom has three decimals.
            if self.currencies <= _POINT_CURRENCIES:
                return ".", mark == "." or context.mark_elsewhere == ","
            return other(mark), True
        if mark == "." and not context.hints_at_comma:
            return ".", False
        if context.mark_elsewhere:
            return context.mark_elsewhere, context.hints_at_comma
        if mark == "," and context.separator == ",":
            return ".", False
        if self.whole_digits:
            # Beside 850, 1.200 is likely grouped; beside 8500 it is not.
            return mark if max(self.whole_digits) > 3 else other(mark), True
        # Files have semicolons because their numbers have decimal commas.
        return "," if context.separator == ";" else ".", True
