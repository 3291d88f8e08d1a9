"""Free text as words: in lower case, without numbers, single letters, months or filler."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Integers
from ..intake.cells import arrow
from ..lexicon import terms

_MONTHS = "january february march april may june july august september october november december"
_IGNORED = [word for entry in ("filler", *_MONTHS.split()) for word in terms(entry)]
_ENOUGH_TEXTS = 2000  # to tell free text from labels
_MOST_LABELS = 12  # a column with no more values than this holds labels, however long they are


@dataclass(frozen=True, eq=False)
class Mentions:
    """Which texts have which words. Each pair of a `text` and a `word`, a place in `words`, is listed once."""

    words: list[str]
    text: Integers
    word: Integers


def mentions_in(texts: arrow.Texts) -> Mentions:
    """Split texts into words.

    Examples
    --------
    >>> found = mentions_in(arrow.from_strings(["Replace L/H boom CYL, 2 hrs", "Boom: weld the boom"]))
    >>> found.words, found.text.tolist(), found.word.tolist()
    (['boom', 'cyl', 'weld'], [0, 0, 1, 1], [0, 1, 0, 2])
    """
    # Splitting at spaces is quick. Only the distinct pieces, which are far fewer, then meet a regular expression.
    split = pc.utf8_split_whitespace(texts)
    pieces = pc.dictionary_encode(pc.list_flatten(split))
    letters = pc.replace_substring_regex(pc.utf8_lower(pieces.dictionary), r"[^\pL\pM\pN]+", " ")
    parts = pc.utf8_split_whitespace(letters)
    candidates = pc.list_flatten(parts)
    is_word = pc.and_not(
        pc.match_substring_regex(candidates, r"^[\pL\pM]{2,}$"),
        pc.is_in(candidates, arrow.from_strings(_IGNORED)),
    )
    words = pc.dictionary_encode(candidates.filter(is_word))

    words_in_piece = np.bincount(_numbers(pc.list_parent_indices(parts).filter(is_word)), minlength=len(letters))
    piece, text = _numbers(pieces.indices), _numbers(pc.list_parent_indices(split))
    first_word, counts = np.cumsum(words_in_piece) - words_in_piece, words_in_piece[piece]
    places = np.repeat(first_word[piece] - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
    word_count = max(len(words.dictionary), 1)
    pairs = np.sort(np.repeat(text, counts) * word_count + _numbers(words.indices)[places], kind="stable")
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]  # a word that a text has twice counts once
    return Mentions(words.dictionary.to_pylist(), pairs // word_count, pairs % word_count)


def is_free_text(texts: arrow.Texts, uses: Integers) -> bool:
    """Whether a column holds descriptions and not labels: its texts have several words, and many are used only once.

    `texts` are its distinct values, and `uses` the number of jobs with each.
    """
    used = np.flatnonzero(uses)
    if len(used) <= _MOST_LABELS:
        return False
    some = arrow.take(texts, used[:: len(used) // _ENOUGH_TEXTS + 1])
    words_in_a_text = _numbers(pc.count_substring_regex(some, arrow.quick(r"\pL{2,}"))).mean()
    is_varied = np.count_nonzero(uses == 1) >= len(used) / 3
    return bool(words_in_a_text >= 1.5 and is_varied)


def _numbers(array: pa.Array) -> Integers:
    return arrow.to_numpy(array.cast("int64"), np.int64)
