"""Move data between Arrow, NumPy and Python through raw buffers.

pyarrow's own conversions import pandas, which would add a third of a second to every command.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike, NDArray

from ...arrays import Flags

Texts: TypeAlias = Any  # a pyarrow.StringArray without nulls
Column: TypeAlias = Any  # a pyarrow.ChunkedArray of Texts
Bytes = NDArray[np.uint8]
Offsets = NDArray[np.int32]
_CHEAP_TO_COPY = 1 << 20  # bytes
_LETTERS = r"A-Za-z\x{c0}-\x{2af}\x{370}-\x{1fff}\x{3040}-\x{d7af}\x{ff21}-\x{ff3a}\x{ff41}-\x{ff9f}"


def from_parts(offsets: Offsets, content: bytes | Bytes) -> Texts:
    """An Arrow array of texts, from their UTF-8 bytes end to end and their offsets (each start, then the last end)."""
    return pa.Array.from_buffers(pa.string(), len(offsets) - 1, [None, pa.py_buffer(offsets), pa.py_buffer(content)])


def from_strings(strings: Sequence[str]) -> Texts:
    """An Arrow array of these texts."""
    joined = "".join(strings)
    sizes = map(len, strings) if joined.isascii() else map(len, map(str.encode, strings))
    offsets = np.zeros(len(strings) + 1, np.int32)
    np.cumsum(np.fromiter(sizes, np.int32, len(strings)), out=offsets[1:])
    return from_parts(offsets, joined.encode())


def from_lines(text: bytes) -> Texts:
    """An Arrow array of the lines of `text`, which ends with a line feed. Faster than Arrow's CSV reader."""
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
    offsets = np.zeros(len(ends) + 1, np.int32)
    offsets[1:] = ends - np.arange(len(ends))
    return from_parts(offsets, text.translate(None, b"\n"))


def parts(texts: Texts) -> tuple[Offsets, Bytes]:
    """The cells' byte offsets (each start, then the last end) and the cells' concatenated UTF-8 bytes."""
    _, offset_buffer, content = texts.buffers()
    offsets = np.frombuffer(offset_buffer, np.int32, len(texts) + 1, 4 * texts.offset)
    return offsets - offsets[0], np.frombuffer(content or b"", np.uint8)[offsets[0] : offsets[-1]]


def to_numpy(array: Any, dtype: DTypeLike) -> NDArray[Any]:
    """A read-only NumPy view of a numeric Arrow array without nulls. `dtype` must be the array's own type."""
    return np.frombuffer(array.buffers()[1] or b"", dtype)[array.offset : array.offset + len(array)]


def to_flags(column: Any) -> Flags:
    """A chunked Arrow column of booleans as a NumPy array."""
    chunks = [to_numpy(chunk, np.bool_) for chunk in column.cast(pa.uint8()).chunks]
    return np.concatenate([np.zeros(0, np.bool_), *chunks])


def matches(column: Column, pattern: str) -> Flags:
    """For each cell, whether the regular expression matches anywhere in it."""
    if not len(column):
        return np.zeros(0, np.bool_)
    if column.num_chunks > 1 and column.nbytes < _CHEAP_TO_COPY:  # Arrow compiles the pattern again for each chunk
        column = join([pa.concat_arrays(column.chunks)])
    return to_flags(pc.match_substring_regex(column, quick(pattern)))


def quick(pattern: str) -> str:
    """The pattern with plain ranges for `\\pL` and `\\PL`, since Arrow is slow to compile all of Unicode's letters."""
    return pattern.replace(r"\pL", f"[{_LETTERS}]").replace(r"\PL", f"[^{_LETTERS}]")


def take(texts: Texts, rows: NDArray[np.integer]) -> Texts:
    """The texts at these rows, in that order."""
    indices = np.ascontiguousarray(rows, np.int64)
    return texts.take(pa.Array.from_buffers(pa.int64(), len(indices), [None, pa.py_buffer(indices)]))


def pick(column: Column, rows: NDArray[np.integer]) -> Column:
    """The column's cells at the indices `rows`, which must be ascending.

    They are taken chunk by chunk, since ChunkedArray.take copies the whole column first.
    """
    chunks = column.chunks
    starts = list(accumulate(map(len, chunks), initial=0))
    pieces = zip(chunks, starts, pairwise(np.searchsorted(rows, starts).tolist()), strict=False)
    return join([take(chunk, rows[first:last] - start) for chunk, start, (first, last) in pieces if last > first])


def join(chunks: Sequence[Texts]) -> Column:
    """One column from several arrays of texts, without copying them."""
    return pa.chunked_array([chunk for chunk in chunks if len(chunk)], pa.string())


def encoded(column: Column) -> tuple[Offsets, Texts]:
    """The column's distinct cells in order of first appearance, preceded by each row's place among them."""
    chunks = column.dictionary_encode().chunks
    return np.concatenate([to_numpy(chunk.indices, np.int32) for chunk in chunks]), chunks[-1].dictionary


def ends_in_digit(column: Column) -> Flags:
    """For each cell, whether its last character is a digit."""
    found = [np.zeros(0, np.bool_)]
    for chunk in column.chunks:
        offsets, content = parts(chunk)
        last = content[offsets[1:] - 1] if len(content) else np.zeros(len(chunk), np.uint8)
        found.append((last - np.uint8(ord("0")) < 10) & (offsets[1:] > offsets[:-1]))
    return np.concatenate(found)


def is_utf8(content: bytes) -> bool:
    """Whether the bytes are valid UTF-8."""
    try:
        from_parts(np.array([0, len(content)], np.int32), content).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True
