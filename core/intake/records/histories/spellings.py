"""Names of one unit that differ only in spaces and punctuation, such as VAN-01, VAN 01 and VAN01."""

import numpy as np
import pyarrow.compute as pc

from ....arrays import Integers
from ....caching import remembered
from ....cautions import Caution
from ...cells import arrow
from ...cells.labels import Labels, read_labels
from ...messages import Offers, quote
from ...tables.table import Table
from ..selection import Selection

_SEPARATORS = r"[\s\pZ\-–—_./#]+"


def bare_names(labels: Labels) -> arrow.Texts:
    """Each label without its separators. One between two digits stays, since 1-12 is not 11-2."""
    texts = labels.keys
    for _ in range(2):  # matches do not overlap, so 1-2-3 takes two passes
        texts = pc.replace_substring_regex(texts, rf"(\d){_SEPARATORS}(\d)", r"\1|\2")
    return pc.replace_substring_regex(texts, _SEPARATORS, "")


def usual_spellings(labels: Labels) -> arrow.Offsets:
    """For each label, the code of the commonest spelling of its name."""
    names, _ = arrow.encoded(arrow.join([bare_names(labels)]))
    if names.max() + 1 == len(names):
        return names
    usual = np.zeros(len(names), np.int32)
    rarest_first = np.argsort(-np.bincount(labels.codes), kind="stable")[::-1]
    usual[names[rarest_first]] = rarest_first  # the commonest is written last
    return usual[names]


@remembered
def with_one_spelling(table: Table, column: str) -> Table:
    """The table with each name in this column spelt in its commonest way."""
    labels = table.labels(column)
    usual = usual_spellings(labels)
    changed = np.flatnonzero(usual != np.arange(len(usual))).astype(np.int32)
    if not len(changed):
        return table
    merged = table.with_column(column, arrow.join([arrow.take(labels.spellings, usual[labels.codes])]))
    merged.notes = (*table.notes, f"Merged the spellings of units' names: {spelling_examples(labels, usual, 'as')}.")
    return merged


def doubt_spellings(names: Labels, registered: Integers, selection: Selection) -> tuple[list[str], Offers]:
    """A caution, in a list, if some units' names differ only in spaces and punctuation, and an offer to merge them.

    Both are empty if none do, or if all such names are `registered`: among the codes of the units in a register.
    """
    usual = usual_spellings(names)
    variants = np.flatnonzero(usual != np.arange(len(usual)))
    is_listed = np.zeros(len(usual), np.bool_)
    is_listed[registered] = True
    if (is_listed[variants] & is_listed[usual[variants]]).all():
        return [], {}
    template = "Some units' names differ only in spelling, and each counts as a unit of its own: {examples}."
    examples = spelling_examples(names, usual, "and")
    caution = Caution(template, "merge", code="unit-spellings", examples=examples, variants=len(variants))
    return [caution], {"Merge the spellings of each unit": {"merge": (*selection.merge, "spellings")}}


def spelt_as(names: Labels, texts: arrow.Column) -> arrow.Column:
    """A register's `texts`, each in the spelling that the orders' `names` have for it, if they have one."""
    own = read_labels(texts)
    codes, _ = arrow.encoded(arrow.join([bare_names(names), bare_names(own)]))
    firsts = np.unique(codes, return_index=True)[1]
    spellings = arrow.join([names.spellings, own.spellings]).combine_chunks()
    return arrow.join([arrow.take(spellings, firsts[codes[len(names.keys) :]][own.codes])])


def spelling_examples(labels: Labels, usual: arrow.Offsets, link: str) -> str:
    """The first three variants, each joined by the word `link` to its usual name, such as: "VAN01" as "VAN-01".

    `usual` gives for each label the code of its commonest spelling. Any further variants are counted.
    """
    variants = np.flatnonzero(usual != np.arange(len(usual))).astype(np.int32)
    pairs = zip(labels.names(variants[:3]), labels.names(usual[variants[:3]]), strict=True)
    examples = "; ".join(f"{quote(variant)} {link} {quote(name)}" for variant, name in pairs)
    return examples if len(variants) <= 3 else f"{examples}; and {len(variants) - 3:,} more"
