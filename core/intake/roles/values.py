"""Guess which column holds the sample: the actual cost and not the estimate, the total and not one of its parts.

A total is also known by being the sum or the product of other columns, such as a quantity and a price.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from ...arrays import Floats
from ...data.kinds import KindName
from ...lexicon import fold, says
from ...parameters import LARGEST
from ..cells import arrow
from ..cells.numerals import numeral
from ..cells.shapes import batches
from ..tables.subtotals import CENT
from ..tables.table import Table
from .meanings import COUNTS, Meaning, meaning_of

_MOST_COMPARED = 8
_ROWS = 200
_MOST_COLUMNS = 10
_FEWEST_ROWS = 2
_AGREEING = 0.9


@dataclass(frozen=True)
class Suggestion:
    """A guess at which column holds the values, with the candidates to offer the user if the guess is not sure.

    It also lists the columns that are parts of one cost with no total, and those that hold another kind of number.
    """

    column: str | None
    sure: bool
    plausible: tuple[str, ...] = ()  # what to ask between, the likeliest first
    parts: tuple[str, ...] = ()  # of one cost, if the table has no total of them
    unlike: dict[str, str] = field(default_factory=dict)  # the columns that hold another kind of number, and which


def is_part_of_cost(name: str) -> bool:
    """Whether a heading names labour or parts as they were paid, and so fit to be added up."""
    return says(name, "part") and not says(name, "estimate", "rate")


def rank_columns(table: Table, kind: KindName | None, taken: Collection[str] = ()) -> tuple[Suggestion, list[str]]:
    """The suggested column for values of `kind`, and the numeric columns not `taken`, likeliest first."""
    free = [name for name in table.columns if name not in taken]
    if len(table.columns) == 1 and free:
        return Suggestion(free[0], True), free
    wanted = "cost" if kind == "history" else kind
    meanings = _inherited({name: meaning for name in free if (meaning := meaning_of(table, name))})
    unlike = {name: what for name, meaning in meanings.items() if (what := meaning.unlike(wanted))}
    possible = sorted(
        (name for name in meanings if name not in unlike),
        key=lambda name: (not meanings[name].fits(wanted), not says(name, "total"), not says(name, "plain_name")),
    )
    if not possible:
        return Suggestion(None, False, unlike=unlike), list(unlike)
    plausible = _narrowed(table, possible, meanings, wanted)
    parts = [name for name in meanings if says(name, "part") and name in plausible]
    if len(parts) < 2 or len({meanings[name].kinds for name in parts}) > 1:
        parts = []
    lacks_total = says(plausible[0], "rate") and COUNTS in unlike.values()
    is_sure = len(plausible) == 1 and not lacks_total
    ranked = list(dict.fromkeys([*plausible, *possible, *unlike]))
    return Suggestion(plausible[0], is_sure, tuple(plausible), tuple(parts), unlike), ranked


def _inherited(meanings: dict[str, Meaning]) -> dict[str, Meaning]:
    """The columns' meanings, in which a bare "Actual", "Estimate" or "Total" takes that of the nearest related column.

    Beside "Estimated cost", a bare "Actual" is a cost too, and so is a bare "Total" beside "Parts cost".
    """
    names = list(meanings)
    result = dict(meanings)
    for bare, sibling in (("actual", "estimate"), ("estimate", "actual"), ("total", "part"), ("total", "cost")):
        donors = [place for place, name in enumerate(names) if meanings[name].kinds and says(name, sibling)]
        for place, name in enumerate(names):
            if donors and meanings[name] == Meaning() and says(name, bare):
                donor = names[min(donors, key=lambda other: abs(other - place + 0.25))]
                result[name] = replace(meanings[donor], is_named=True)
    return result


def _narrowed(table: Table, possible: list[str], meanings: dict[str, Meaning], kind: str | None) -> list[str]:
    """The plausible columns, after setting aside running totals, estimates and parts. At least one remains."""

    def without(names: list[str], unwanted: Collection[str]) -> list[str]:
        dropped = set(unwanted)
        return [name for name in names if name not in dropped] or names

    def matching(*entries: str) -> list[str]:
        return [name for name in possible if says(name, *entries)]

    names = without(possible, matching("derived"))
    if not any(meanings[name].kinds for name in names):
        names = possible
    if kind in ("cost", None) and len(names) > 1:
        names = _without_terms(table, names, meanings)
    unexplained = [name for name in names if not meanings[name].kinds and fold(name) not in ("total", "actual")]
    if matching("total") and any(meaning.other == COUNTS for meaning in meanings.values()):
        names = without(names, set(matching("price")) - set(matching("total")))
    # With no better name beside it, an estimate or a rate does not outrank numbers that may be the real thing.
    lesser = [name for name in matching("estimate", "rate") if not says(name, "actual")]
    if set(names) - set(lesser) - set(unexplained):
        names = without(names, [*lesser, *unexplained])
    elif actual := [name for name in names if says(name, "actual")]:
        names = actual
    return _without_parts(table, names, meanings)


def _without_terms(table: Table, names: list[str], meanings: dict[str, Meaning]) -> list[str]:
    """`names` without the columns that are terms of a cost column, which is their sum or product.

    Such a column is marked as a cost in `meanings`. An amount before tax is kept beside the amount with tax, since that
    choice is the user's.
    """
    factors = [name for name, meaning in meanings.items() if meaning.other in ("", COUNTS)]
    terms: set[str] = set()
    for name in names[:_MOST_COMPARED]:
        if meanings[name].kinds <= {"cost"} and not says(name, "estimate", "rate"):
            found = made_from(table, name, [other for other in factors if other != name])
            is_money = any("cost" in meanings[other].kinds for other in (name, *found))
            if found and is_money:
                meanings[name] = Meaning(frozenset(["cost"]), is_named=True)
                taxes = [other for other in found if says(other, "tax")]
                terms |= set(taxes if len(found) - len(taxes) == 1 else found)
    return [name for name in names if name not in terms] or names


def _without_parts(table: Table, names: list[str], meanings: dict[str, Meaning]) -> list[str]:
    """`names` without the component costs, such as labour and parts, if one other cost column covers their sum.

    The covering cost may be more than that sum.
    """
    costs = [name for name in names if meanings[name].kinds == {"cost"}]
    parts = [name for name in costs if says(name, "part")]
    wholes = [name for name in costs if name not in parts]
    if len(wholes) != 1 or not parts:
        return names
    whole = sampled_numbers(table, wholes[0])
    covers = whole >= sum(sampled_numbers(table, name) for name in parts) - CENT
    is_whole = says(wholes[0], "total") or not any(meanings[name].is_named for name in parts)
    return [name for name in names if name not in parts] if is_whole and covers.mean() > 0.9 else names


def sampled_numbers(table: Table, column: str, size: int = _ROWS) -> Floats:
    """The column's numbers on evenly spaced rows, with 0 for a cell that is no number."""
    rows = table.sampled_rows(size)
    values = np.zeros(len(rows))
    likely = table.decimal or table.context.mark_elsewhere or ("," if table.context.hints_at_comma else ".")
    for batch in batches(arrow.pick(table.texts(column), rows)):
        if form := numeral(batch.shape):
            numbers = batch.numbers(form.span, form.mark_given(likely))
            values[batch.rows] = -numbers if form.negative else numbers
    return np.where(np.abs(values) < LARGEST, values, 0)


def made_from(table: Table, column: str, others: Sequence[str]) -> tuple[str, ...]:
    """The columns among `others` that add up to `column`, or (). One term may be a product, as of hours and a rate."""
    total = sampled_numbers(table, column)
    numbers = {name: sampled_numbers(table, name) for name in others[:_MOST_COLUMNS]}
    for names, value in _formulas({name: values for name, values in numbers.items() if values.any()}):
        filled = total != 0
        agrees = (np.abs(value - total) <= CENT + 1e-4 * np.abs(total))[filled]
        # Every term must matter somewhere, or a column of ones would multiply anything.
        if agrees.sum() >= max(_FEWEST_ROWS, _AGREEING * len(agrees)) and all(
            (numbers[name] != total)[filled].any() for name in names
        ):
            return names
    return ()


def _formulas(numbers: dict[str, Floats]) -> Iterator[tuple[tuple[str, ...], Floats]]:
    def added(names: Sequence[str]) -> Floats:
        return np.asarray(sum(numbers[name] for name in names))

    for size in range(2, len(numbers) + 1):
        yield from ((names, added(names)) for names in combinations(numbers, size))
    for first, second in combinations(numbers, 2):
        rest = [name for name in numbers if name not in (first, second)]
        for size in range(3):
            for names in combinations(rest, size):
                yield (first, second, *names), numbers[first] * numbers[second] + added(names)
