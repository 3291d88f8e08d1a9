"""Guess which column holds the sample: a cost, not an order number or a year."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from ...data.kinds import KindName
from ..cells.vocabulary import (
    COST,
    DURATION,
    ENTRY,
    EVENT,
    IDENTIFIER,
    LABEL,
    LIFETIME,
    is_placeholder,
    is_quantity,
    words,
)
from ..tables.table import Table
from .events import means_opposite

_NAMES = {"cost": COST, "duration": DURATION, "lifetime": LIFETIME}
_NOT_THE_SAMPLE = re.compile(r"\b(?:rate|per|estimated?|est|budget|planned|qty|quantity|count|start|end)\b")
_PLAINEST = re.compile(r"\b(?:cost|duration|downtime|life|lifetime|age)\b")
_COST_LABEL = re.compile(r"cost ?cent|kostenstelle|cost (?:code|type|element|account)")
_MEASURE = re.compile(r"(?:number|no|num) of ")
_CLEAR_LEAD = 2


@dataclass(frozen=True)
class Suggestion:
    column: str | None
    sure: bool


def suggest_column(table: Table, kind: KindName | None = None) -> Suggestion:
    return rank_columns(table, kind)[0]


def rank_columns(table: Table, kind: KindName | None, taken: Collection[str] = ()) -> tuple[Suggestion, list[str]]:
    """The suggestion, and all columns with numbers, likeliest first."""
    free = [name for name in table.columns if name not in taken]
    if len(table.columns) == 1 and free:
        return Suggestion(free[0], True), free
    scores = {name: score for name in free if (score := _score(table, name, kind)) is not None}
    ranked = sorted(scores, key=lambda name: -scores[name])
    if not ranked:
        return Suggestion(None, False), []
    best = scores[ranked[0]]
    runner_up = scores[ranked[1]] if len(ranked) > 1 else -_CLEAR_LEAD
    return Suggestion(ranked[0], best >= 0 and best - runner_up >= _CLEAR_LEAD and runner_up < 3), ranked


def _score(table: Table, name: str, kind: KindName | None) -> float | None:
    """About 3 for a fitting name, 0 for unexplained numbers and -2 or less for labels. None without numbers."""
    text = words(name)
    heading = f"{text} {words(table.unit(name) or '')}"
    kinds = {key for key, pattern in _NAMES.items() if pattern.search(heading)}
    if "cost" in kinds:
        kinds = {"cost"}
    fits = kind in kinds if kind else bool(kinds)
    cells = [cell for cell in table.sample(name, 5000 if fits else 300) if not is_placeholder(cell)]
    cells = cells[:: len(cells) // 300 + 1]
    numbers = [cell for cell in cells if is_quantity(cell)]
    if not numbers or (2 * len(numbers) < len(cells) and not fits):
        return None
    is_flag = {re.sub(r"[.,]0+$", "", cell) for cell in numbers} <= {"0", "1"}
    if is_flag and (not fits or EVENT.search(text) or means_opposite(name)):
        return -4
    if (IDENTIFIER.search(_MEASURE.sub("", text)) and not _ends_in_measure(text)) or _COST_LABEL.search(text):
        return -3
    if ENTRY.search(text):
        return -2
    if fits:
        return 2 if _NOT_THE_SAMPLE.search(text) else 3.5 + bool(_PLAINEST.search(text)) / 2
    if _are_labels(numbers) or (LABEL.search(text) and all(map(str.isdecimal, numbers))):
        return -2
    written = {
        key for key, pattern in (("cost", COST), ("duration", r":|\d ?[dhms]")) if re.search(pattern, numbers[0])
    }
    if written and (kind is None or (kind == "cost") == ("cost" in written)):
        return 3
    is_other_kind = bool(kinds | written) and (kind == "cost") != ("cost" in kinds | written)
    return -1 if is_other_kind or _NOT_THE_SAMPLE.search(text) else 0


def _ends_in_measure(text: str) -> bool:
    """`cost this year` and `year to date cost` are costs; `cost id` is not."""
    last = text.rsplit(" ", 1)[-1]
    return any(pattern.search(last) for pattern in _NAMES.values()) or bool(
        re.search(r"\b(?:age|life)\b.*\byr\b", text)
    )


def _are_labels(cells: list[str]) -> bool:
    """Row numbers, years or zero-padded codes."""
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    numbers = [int(cell) for cell in cells]
    steps = {second - first for first, second in pairwise(numbers)}
    # The cells are sampled evenly, so consecutive numbers show as two neighbouring step sizes.
    is_counter = steps == {1} or (len(cells) > 100 and min(steps) > 0 and max(steps) - min(steps) <= 1)
    is_padded = any(len(cell) > 1 and cell[0] == "0" for cell in cells)
    return is_counter or is_padded or all(1950 <= number <= 2100 for number in numbers)
