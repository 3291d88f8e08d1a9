"""Parse a million cells with a few regular-expression matches.

A cell's shape is its text with every digit written as 9: `$1,234.50` has the shape `$9,999.99`. A column has few
shapes, so each is matched once, and the digits of all its cells, which lie at the same offsets, are read together.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Floats, Integers
from . import arrow

LONGEST_VALUE = 400
# Blank, or a digit after at most one short word, or after a weekday and a month.
_POSSIBLE_VALUE = (
    r"(?i)^[\s\pZ\p{Cc}\p{Cf}]*$|^\PL*(?:(?:mon|tue|wed|thu|fri|sat|sun)\pL*\PL+)?"
    r"(?:\pL{1,3}|(?:jan|feb|m[aä]r|apr|ju[nl]|aug|sep|o[ck]t|nov|de[cz]|euro|dollar)\pL*)?\PL*9"
)
_NINES = bytes.maketrans(b"012345678", b"9" * 9)
_TEXT_NINES = str.maketrans("012345678", "9" * 9)
_FULL_WIDTH = re.compile(rb"\xef[\xbc\xbd\xbf]")
# One character for another, so that offsets into the shape stay true.
_PLAIN = str.maketrans(
    dict.fromkeys("\t\n\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff", " ")
    | dict.fromkeys("−–‐‑▲△", "-")
    | dict.fromkeys("’ʼ´", "'")
)

Span = tuple[int, int]


def shape_of(cell: str) -> str:
    if cell.isascii() and cell.isprintable():
        return cell[: LONGEST_VALUE + 1].encode().translate(_NINES).decode()
    return unicodedata.normalize("NFKC", cell[: LONGEST_VALUE + 1]).translate(_TEXT_NINES).translate(_PLAIN)


@dataclass(frozen=True)
class Batch:
    """The cells in one chunk of a column that share a shape: the same text apart from the values of their digits."""

    text: str
    first_row: int
    members: arrow.Offsets
    offsets: arrow.Offsets
    content: arrow.Bytes

    def __len__(self) -> int:
        return len(self.members)

    @property
    def shape(self) -> str:
        return self.text[: LONGEST_VALUE + 1].translate(_PLAIN)

    @property
    def rows(self) -> Integers:
        return self.members.astype(np.intp) + self.first_row

    def numbers(self, span: Span, point: str = ".") -> Floats:
        """The number that each cell has at the character positions `span`; zeros if the span is empty or unmatched.

        Any character in `point` is read as the decimal mark. Thousands separators are dropped.
        """
        start, end = span
        if start >= end:
            return np.zeros(len(self))
        kept: list[int] = []
        replaced: dict[int, int] = {}
        size, offset = 0, len(self.text[:start].encode())
        for letter, original in zip(self.shape[start:end], self.text[start:end], strict=True):
            if letter in "9eE+-" or letter in point:
                if letter != "9":
                    replaced[len(kept)] = ord("." if letter in point else letter)
                kept.append(size)
            size += len(original.encode())
        letters = sliding_window_view(self.content, size)[self.offsets[self.members] + offset].take(kept, axis=1)
        for place, code in replaced.items():
            letters[:, place] = code
        texts = arrow.from_parts(np.arange(0, letters.size + 1, len(kept), dtype=np.int32), letters.ravel())
        return arrow.to_numpy(texts.cast(pa.float64()), np.float64)


def batches(column: arrow.Column) -> Iterator[Batch]:
    """Yields the column's cells in batches of one shape, blanks included, but without text that cannot be a value."""
    first_row = 0
    for chunk in column.chunks:
        if len(chunk):
            yield from _chunk_batches(chunk, first_row)
        first_row += len(chunk)


def _chunk_batches(chunk: arrow.Texts, first_row: int) -> Iterator[Batch]:
    offsets, content = arrow.parts(chunk)
    masked = content.tobytes().translate(_NINES)
    if not masked.isascii() and _FULL_WIDTH.search(masked):
        offsets, content = arrow.parts(pc.utf8_normalize(chunk, "NFKC"))
        masked = content.tobytes().translate(_NINES)
    encoded = arrow.from_parts(offsets, masked).dictionary_encode()
    codes = arrow.to_numpy(encoded.indices, np.int32)
    # NumPy sorts narrow integers in linear time.
    order = np.argsort(codes.astype(np.min_scalar_type(len(encoded.dictionary))), kind="stable").astype(np.int32)
    bounds = [0, *np.bincount(codes).cumsum().tolist()]
    # Prose has nearly as many shapes as cells, so it is set aside in bulk.
    is_possible = arrow.matches(arrow.join([encoded.dictionary]), _POSSIBLE_VALUE)
    possible = np.flatnonzero(is_possible)
    for code, text in zip(possible.tolist(), arrow.take(encoded.dictionary, possible).to_pylist(), strict=True):
        yield Batch(text, first_row, order[bounds[code] : bounds[code + 1]], offsets, content)
