"""Cautions: doubts that could change the decision, and so stand beside the answer."""

from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import Self

from .sentences import Sentence, options_of


class Weight(IntEnum):
    """How much a caution matters. The heaviest are shown first."""

    ASSUMPTION = 1  # the data may not suit the model
    READING = 2  # the file may have been misread
    NOT_REPAIRS = 3  # some rows may not belong, such as fuel among repairs or a mistyped year
    UNSET = 4  # an input is not yet the user's own


class Caution(Sentence):
    """A doubt that could change the decision.

    Programs tell cautions apart by their `code` and read their `fields`. The text is for people, and may be reworded.

    Parameters
    ----------
    template : str
        The sentence, with a place in braces for each field. Without fields it is taken as it stands.
    *options : str
        The remedies: names of settings, or a command such as "fleet-plan", to which a page then links.
    code : str
        The kind of doubt, such as "repeated-rows".
    weight : Weight
        How much it matters.
    **fields
        What was found. A user's own words go here, and never into the template.

    Examples
    --------
    >>> caution = Caution("{rows:,} rows are zero.", "drop_zeros", code="zeros", rows=1200)
    >>> caution, caution.fields
    ('1,200 rows are zero.', {'rows': 1200})
    """

    code: str
    weight: Weight
    fields: Mapping[str, object]

    def __new__(
        cls, template: str, /, *options: str, code: str = "", weight: Weight = Weight.READING, **fields: object
    ) -> Self:
        caution = super().__new__(cls, template.format(**fields) if fields else template, *options)
        caution.code = code
        caution.weight = weight
        caution.fields = fields
        return caution


def by_weight(notes: Iterable[str]) -> tuple[Caution, ...]:
    """The distinct cautions among `notes`, sorted by falling weight."""
    cautions = (note for note in dict.fromkeys(notes) if isinstance(note, Caution))
    return tuple(sorted(cautions, key=lambda caution: -caution.weight))


def prefixed(prefix: str, text: str) -> Sentence:
    """The sentence with words put before it, such as a group's name. A caution stays the same caution."""
    if not isinstance(text, Caution):
        return Sentence(prefix + text, *options_of(text))
    caution = Caution(prefix + text, *text.options, code=text.code, weight=text.weight)
    caution.fields = text.fields
    return caution
