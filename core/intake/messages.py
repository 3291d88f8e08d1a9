"""The reader's questions, and how a user's text is put into a message, which must stay one short line."""

from collections.abc import Iterable, Sequence
from typing import Any, Self, SupportsInt

import numpy as np

from ..cautions import Caution
from ..errors import InputError
from ..sentences import Sentence, options_of
from ..units import count_of

# A few words for a button → the fields of the Selection, or the sheet, encoding or decimal mark, that it sets.
Offers = dict[str, dict[str, Any]]


class AmbiguityError(InputError):
    """The input has several readings. Setting `option` to one of `choices` settles it.

    `offers` has the same answers ready for a page's buttons, and those that take more than one setting.
    `is_choice` is false where nothing suits, and the choices are merely whatever there is.
    """

    def __init__(
        self,
        message: str,
        option: str = "",
        choices: Iterable[str] = (),
        offers: Offers | None = None,
        is_choice: bool = True,
    ) -> None:
        super().__init__(message, *(options_of(message) or filter(None, [option])))
        self.option = option
        self.choices = tuple(choices)
        self.offers = {choice: {option: choice} for choice in self.choices} if offers is None else offers
        self.is_choice = is_choice


def shorten(text: str, most: int = 40) -> str:
    """The text on one line of at most that many letters."""
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in text[: 4 * most]).split())
    return line if len(line) <= most else line[: most - 1] + "…"


def quote(text: str) -> str:
    """The text, shortened, in quotation marks."""
    return f'"{shorten(text)}"'


def listing(names: Sequence[str], most: int = 12) -> str:
    """The first `most` names in quotation marks, joined by commas, and how many more there are."""
    shown = ", ".join(quote(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


class Quoted(str):
    """A user's text as a field of a caution. Programs get the text itself, and the sentence shows it in quotes."""

    def __format__(self, spec: str) -> str:
        return quote(self)


class Counted(int):
    """A count as a field of a caution. Programs get the number, and the sentence shows "1 row" or "1,200 rows"."""

    noun: str

    def __new__(cls, count: SupportsInt, noun: str = "row") -> Self:
        counted = super().__new__(cls, count)
        counted.noun = noun
        return counted

    def __format__(self, spec: str) -> str:
        return count_of(int(self), self.noun)


def caution_if(matters: bool | np.bool_, caution: Caution) -> Sentence:
    """The caution if `matters` is true (it could change the answer), and otherwise its words as a plain note."""
    return caution if matters else Sentence(caution)
