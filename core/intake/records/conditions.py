"""The failure mode of each row, and the operating conditions (covariates) under which each unit ran."""

import numpy as np
import pyarrow.compute as pc

from ...arrays import Flags, Floats
from ...cautions import Caution
from ...data.categories import NO_LABEL, Categories, Condition
from ...errors import InputError
from ...lexicon import is_term, says, words
from ...sentences import Sentence
from ..cells.labels import BLANK
from ..cells.vocabulary import is_placeholder, is_quantity
from ..messages import Counted, Quoted, caution_if, listing, quote
from ..tables.table import Table
from .account import groups_of
from .ledger import Ledger
from .numbers import read_numbers
from .selection import Selection

_MOST_LABELS = 200
_MANY_ROWS = 0.05
# Each may mean "still running", but a circuit also fails open, and modes may be lettered A, B, C.
_DOUBTFUL_WORDS = ("c", "s", "open", "incomplete", "suspension")


def read_modes(table: Table, column: str, kept: Flags, marked: Flags | None) -> tuple[Categories, list[str]]:
    """Each row's failure mode, with none for a row that is still running, and notes.

    `marked` are the rows that failed according to the event column, if there is one.
    """
    table = _without_full_stops(table, column)
    labels = table.labels(column)
    if len(labels.keys) > _MOST_LABELS:
        found = f"Column {quote(column)} has {len(labels.keys):,} different values, too many to be failure modes."
        raise InputError(f"{found} Give each mode one name.", "mode_column")
    names = table.distinct(column, _MOST_LABELS)
    running = [name for name in names if _means_running(name)]
    notes: list[str] = []
    if marked is None and not running:
        doubtful = [name for name in names if words(name) in _DOUBTFUL_WORDS]
        running = [name for name in doubtful if words(name) == "suspension"]
        if doubtful:
            notes.append(_doubtful_word(column, doubtful[0], is_running=doubtful[0] in running))
    has_mode = ~labels.matching(running)
    if marked is None and running:
        notes.append(Sentence(f"{listing(running)} in {quote(column)} was read as still running.", "event_column"))
    if marked is not None:
        if unnamed := int(np.count_nonzero(kept & marked & ~has_mode)):
            template = (
                "{column} gives no mode for {failures} of the event column. Those count as still running, which makes "
                'lives look longer. Give them a mode, such as "Unknown".'
            )
            failures = Counted(unnamed, "failure")
            notes.append(
                Caution(template, "mode_column", code="failures-without-mode", column=Quoted(column), failures=failures)
            )
        has_mode &= marked
    if not (has_mode & kept).any():
        raise InputError(f"Column {quote(column)} gives no failure a mode.", "mode_column")
    modes, codes = groups_of(table, column, has_mode & kept)
    every = np.full(table.row_count, NO_LABEL, np.intp)
    every[has_mode & kept] = codes
    return Categories(modes, every), notes


def _without_full_stops(table: Table, column: str) -> Table:
    """The table with "Wear." written as "Wear" in this column, so that they are one mode."""
    if not any(name.endswith(".") for name in table.distinct(column, _MOST_LABELS)):
        return table
    return table.with_column(column, pc.utf8_rtrim(table.texts(column), ". "))


def _means_running(label: str) -> bool:
    """Whether this value of a mode column stands for a unit that has not failed."""
    if label in (BLANK, "0", "0.0"):
        return True
    if is_term(label, "unknown") and "/" not in label and words(label) != "na":
        return False  # it failed, and nobody knows why
    is_word = is_term(words(label), "running") or is_term(words(label), "marked_running")
    return is_placeholder(label) or (is_word and words(label) not in _DOUBTFUL_WORDS)


def _doubtful_word(column: str, word: str, is_running: bool) -> Caution:
    if is_running:
        template = "{word} in {column} was read as still running. If it is a failure mode, name an event column too."
    else:
        template = (
            "{word} in {column} was read as a failure mode. If it means still running, take that column as the event "
            "column too, and name the values that mean failed."
        )
    return Caution(template, "event_column", code="doubtful-mode", word=Quoted(word), column=Quoted(column))


def read_conditions(table: Table, selection: Selection, ledger: Ledger) -> tuple[dict[str, Condition], list[str]]:
    """Each operating condition (covariate) on every row of the table, by its column's name, and notes.

    Rows that lack a value of any condition are marked as skipped in the ledger.
    """
    conditions: dict[str, Condition] = {}
    notes: list[str] = []
    for column in selection.covariate:
        kept = ledger.kept
        conditions[column], is_missing, remarks = read_condition(table, column, selection, kept)
        if kept.any() and is_missing[kept].all():
            raise InputError(f"Column {quote(column)} has no values, so it cannot be a condition.", "covariate")
        ledger.skip(is_missing, "no value of a condition", column)
        notes += remarks
        if (left_out := is_missing & kept).any():
            notes.append(_missing_note(table, column, left_out, kept))
    return conditions, notes


def read_condition(table: Table, column: str, selection: Selection, kept: Flags) -> tuple[Condition, Flags, list[str]]:
    """A column as numbers if most of its cells are, and else as labels. Also the rows without a value, and notes."""
    if _holds_amounts(table, column):
        read = read_numbers(table, column, Selection("cost", decimal=selection.decimal), kept)
        return read.values, np.isnan(read.values), read.notes
    labels = table.labels(column)
    if len(labels.keys) > _MOST_LABELS:
        found = f"Column {quote(column)} holds neither numbers nor a few labels: it has {len(labels.keys):,} values."
        raise InputError(found, "covariate")
    names = table.distinct(column, _MOST_LABELS)
    # "None" is a fair label of a coating or a lubricant.
    missing = [name for name in names if name == BLANK or (is_placeholder(name) and words(name) != "none")]
    return Categories(names, labels.codes.astype(np.intp)), labels.matching(missing), []


def on_rows(condition: Condition, rows: Flags) -> Condition:
    """The condition on these rows, without the labels that none of them has."""
    if not isinstance(condition, Categories):
        numbers: Floats = condition[rows]
        return numbers
    codes = condition.codes[rows]
    used = np.unique(codes[codes != NO_LABEL])
    names = tuple(condition.names[code] for code in used)
    return Categories(names, np.where(codes == NO_LABEL, NO_LABEL, np.searchsorted(used, codes)))


def _holds_amounts(table: Table, column: str) -> bool:
    """Whether the column is mostly numbers, under a heading that does not make them labels as "Site" or "Code" do."""
    cells = [cell for cell in table.sample(column) if not is_placeholder(cell)]
    are_numbers = 2 * sum(map(is_quantity, cells)) > len(cells)
    last_word = words(column).rsplit(" ", 1)[-1]
    names_things = says(last_word, "label", "class", "class_of_assets", "person") or last_word in ("id", "code", "no")
    return are_numbers and not names_things


def _missing_note(table: Table, column: str, left_out: Flags, kept: Flags) -> str:
    rows = np.flatnonzero(left_out)
    lines = ", ".join(map(str, table.grid.lines(rows[:8]).tolist())) + (" and more" if len(rows) > 8 else "")
    template = "Left out {rows} with no value in {column}, on " + ("lines" if len(rows) > 1 else "line") + " {lines}."
    caution = Caution(
        template, "covariate", code="blank-conditions", rows=Counted(len(rows)), column=Quoted(column), lines=lines
    )
    return caution_if(len(rows) > _MANY_ROWS * np.count_nonzero(kept), caution)


def grouped_by_mode(table: Table, column: str, kept: Flags, event: Flags | None) -> Caution | None:
    """A caution if the grouping `column` seems to hold failure modes, and otherwise None.

    Each group would then lose the units that ran on, or failed otherwise. `kept` flags the rows in use, and `event`
    those that failed, if that is known.
    """
    labels = table.labels(column)
    if len(labels.keys) > _MOST_LABELS:
        return None
    names = table.distinct(column, _MOST_LABELS)
    running = [name for name in names if _means_running(name)]
    if event is None:
        are_modes = says(column, "failure_mode") or any(is_term(words(name), "marked_running") for name in running)
    else:
        of_failures, of_running = np.unique(labels.codes[kept & event]), np.unique(labels.codes[kept & ~event])
        are_apart = len(of_running) > 0 and not np.isin(of_running, of_failures).any()
        are_modes = are_apart and (len(of_running) == 1 or all(names[code] in running for code in of_running))
    if not are_modes:
        return None
    template = (
        "Only failures have a group in {column}. Each group then loses the units that ran on or failed in another "
        "way, and its lives look too short. Take it as the mode column instead."
    )
    return Caution(template, "mode_column", code="grouped-by-mode", column=Quoted(column))
