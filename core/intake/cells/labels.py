"""A column of labels as small integers, with `PM01`, `pm01` and ` PM01 ` taken as one label."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ...arrays import Flags
from . import arrow

BLANK = "(blank)"


@dataclass(frozen=True)
class Labels:
    """A column as a code for each row, with each code's spelling and the key by which labels are compared."""

    codes: arrow.Offsets  # one per row, numbered in order of first appearance
    spellings: arrow.Texts  # one per code: the first seen
    keys: arrow.Texts

    def names(self, codes: arrow.Offsets) -> list[str]:
        """The spelling of each code, with "(blank)" for an empty cell."""
        return [name or BLANK for name in arrow.take(self.spellings, codes).to_pylist()]

    def first_names(self, most: int) -> list[str]:
        """The first `most` labels, in order of appearance."""
        return self.names(np.arange(min(most, len(self.keys)), dtype=np.int32))

    def commonest_names(self, most: int) -> list[str]:
        """The `most` commonest labels, the commonest first."""
        return self.names(np.argsort(-np.bincount(self.codes), kind="stable")[:most].astype(np.int32))

    @property
    def is_blank(self) -> Flags:
        """For each row, whether its cell is empty."""
        return self.matching([""])

    def matching(self, wanted: list[str]) -> Flags:
        """For each row, whether its label is one of `wanted`."""
        is_wanted = pc.is_in(self.keys, _keys(arrow.from_strings(wanted)))
        return arrow.to_numpy(is_wanted.cast("uint8"), np.bool_)[self.codes]


def read_labels(column: arrow.Column) -> Labels:
    """The labels of a column. Case, outer spaces and a trailing .0 make no difference."""
    places, distinct = arrow.encoded(column)
    written = pc.utf8_trim_whitespace(distinct)
    codes, keys = arrow.encoded(arrow.join([_keys(written)]))
    return Labels(codes[places], arrow.take(written, np.unique(codes, return_index=True)[1]), keys)


def _keys(texts: arrow.Texts) -> arrow.Texts:
    """The texts in the form in which they are compared."""
    if arrow.parts(texts)[1].max(initial=0) > 127:
        texts = pc.utf8_normalize(texts, "NFKC")
    # A column of whole numbers with gaps comes out of pandas as 1.0, 2.0.
    return pc.replace_substring_regex(pc.utf8_lower(pc.utf8_trim_whitespace(texts)), r"^(\d+)\.0$|^\(blank\)$", r"\1")
