"""Event columns as people write them: did the unit fail, or the repair finish, or is it still going?"""

import re
from collections.abc import Sequence

import numpy as np

from ...arrays import Flags
from ...cautions import Caution
from ...lexicon import fold, is_term, says, terms, words
from ..cells.labels import BLANK
from ..cells.vocabulary import ERRORS, NO_STORED_VALUE, is_placeholder
from ..messages import AmbiguityError, Counted, Offers, Quoted, listing, quote, shorten
from ..tables.table import Table
from .filters import rows_with
from .ledger import Ledger

# Answers to the question that the column's name asks.
_ANSWERS = dict.fromkeys(terms("yes"), True) | dict.fromkeys(terms("no"), False)
_TICKS = {"x", "✓", "✔"}
_LETTERS = [{"t", "f"}, *({tick} for tick in _TICKS)]
# Words that mean the same whatever the column is called.
_STATES = dict.fromkeys(terms("failed"), True) | dict.fromkeys(terms("running"), False)
_MOST_LABELS = 1000
_MOST_CODES = 12
_MOST_UNKNOWN_SHARE = 0.2
_MANY_UNKNOWN = 0.05

Meanings = tuple[tuple[str, bool, int], ...]


def means_opposite(column: str) -> bool:
    """Whether "yes" in this column means that the unit has not failed."""
    # A name may carry its own legend, as in "status (0 = censored)".
    text = words(column)
    if legend := re.search(r"\b([01]|yes|no) ?[=:] ?([^\W\d][\w ]*?) *(?:[,;/)\]]|$|[01] ?[=:])", text):
        state = _STATES.get(legend[2])
        if state is not None:
            return state != _ANSWERS[legend[1]]
    return says(column, "not_failed") != says(column, "negation")


def looks_like_events(table: Table, column: str) -> bool:
    """Whether a column says, in words that the reader knows, which rows failed."""
    keys = _sampled_keys(table, column)
    is_named = says(column, "event") or fold(column) in ("e", "d") or means_opposite(column)
    answers = {_ANSWERS[key] for key in keys if key in _ANSWERS}
    states = {_STATES[key] for key in keys if key in _STATES}
    if is_named:
        return len(answers | states) == 2 or False in states or means_opposite(column) in answers or keys in _LETTERS
    return len(states) == 2 and keys <= _STATES.keys()


def looks_like_coded_events(table: Table, column: str) -> bool:
    """Whether a column holds events that only the user can decode, such as 1 and 2, or modes beside "Censored"."""
    keys = _sampled_keys(table, column)
    is_named = re.search(r"\b(?:events?|status|cens\w*|delta|failed)\b", words(column))
    is_marked = any(is_term(key, "marked_running") for key in keys)
    is_coded = 1 < len(keys) <= (6 if words(column) == "event" else 2)
    return bool(is_named and is_coded) or (is_marked and len(keys) > 1) or is_doubtful_flag(table, column)


def is_doubtful_flag(table: Table, column: str) -> bool:
    """Whether a column holds 0 and 1 under a name, such as "c", that does not say which is which."""
    is_unnamed = re.fullmatch(r"[cs]|column \d+|flag|ind|indicator", words(column))
    return bool(is_unnamed) and _sampled_keys(table, column) == {"0", "1"}


def event_offers(table: Table, column: str) -> Offers:
    """The offers for reading `column` as the event column: as it is if its words are known, else one for each value."""
    if looks_like_events(table, column):
        return {f"Take events from {shorten(column)}": {"event_column": column}}
    return _value_offers(column, table.distinct(column, _MOST_CODES))


def _value_offers(column: str, values: Sequence[str]) -> Offers:
    failures = [value for value in values if _STATES.get(_key(value), True) and not is_placeholder(value)]
    failures = [value for value in failures if _key(value) not in (BLANK, "start", "end")]
    choices: dict[str, tuple[str, ...]] = {
        f"{shorten(value)} means failed": (value,) for value in failures[: _MOST_CODES - 2]
    }
    running = [value for value in values if value not in failures]
    if len(failures) > 1 and running and len(values) < _MOST_CODES:
        choices = {f"All but {shorten(' and '.join(running))} mean failed": tuple(failures)} | choices
    return {label: {"event_column": column, "failed_value": failed} for label, failed in choices.items()}


def read_events(
    table: Table, column: str, ledger: Ledger, failed: Sequence[str] = (), running: Flags | None = None
) -> tuple[Flags, list[str]]:
    """Whether each row ended in an event (a failure) rather than being censored, and notes on the reading.

    Rows whose status is blank or not understood are skipped in the ledger, unless flagged in `running`. If `failed`
    names the values that mean failure, all others count as censored, and only spreadsheet errors are skipped.
    """
    labels = table.labels(column)
    if failed:
        # Any other value, a blank too, has not failed. A spreadsheet's error says neither.
        ledger.skip(labels.matching([*ERRORS, NO_STORED_VALUE]), "event not understood", column)
        return rows_with(table, column, failed, "failed_value"), []
    counts = np.bincount(labels.codes[ledger.kept], minlength=len(labels.keys))
    used = np.flatnonzero(counts).astype(np.int32)
    names = labels.names(used[:_MOST_LABELS])
    keys = {_key(name) for name in labels.first_names(_MOST_LABELS)}
    opposite = means_opposite(column)
    vocabulary = _vocabulary(keys, opposite)
    known, finished = np.zeros((2, len(counts)), np.bool_)
    unknown = []
    for code, name in zip(used, names, strict=False):
        meaning = vocabulary.get(_key(name))
        known[code], finished[code] = meaning is not None, bool(meaning)
        if meaning is None and name != BLANK and not is_placeholder(name):
            unknown.append((name, counts[code]))
    # In a coding such as 1 and 2, skipping the 2s would lose a whole outcome.
    too_many = sum(count for _, count in unknown) > _MOST_UNKNOWN_SHARE * counts.sum() or len(used) > _MOST_LABELS
    if len(used) and (not known.any() or too_many or (unknown and len(set(finished[known])) < 2)):
        odd = listing([name for name, _ in unknown] or names, 4)
        text = f"Column {quote(column)} has {odd}, which cannot be read as failed or still running"
        offers = _value_offers(column, names) | {"It is no event column": {"event_column": None}}
        has_modes = says(column, "failure_mode") or any(is_term(name, "marked_running") for name in names)
        if has_modes and len(unknown) > 1:
            offers = {"These are failure modes": {"event_column": None, "mode_column": column}} | offers
        raise AmbiguityError(f"{text}: say which value means failed.", "failed_value", names[:_MOST_CODES], offers)
    is_unknown = ~known[labels.codes] if running is None else ~known[labels.codes] & ~running
    notes: list[str] = []
    lost = int(np.count_nonzero(is_unknown & ledger.kept))
    if lost > max(1, _MANY_UNKNOWN * counts.sum()):
        template = (
            "Left out {rows} for which {column} does not say whether they failed. If those are still running, the rest "
            "look too short: name the value that means failed, and all others count as running."
        )
        notes.append(Caution(template, "failed_value", code="blank-events", rows=Counted(lost), column=Quoted(column)))
    ledger.skip(labels.is_blank & is_unknown, "blank event", column)
    ledger.skip(is_unknown, "event not understood", column)
    if opposite and keys & _ANSWERS.keys():
        notes.append(
            f"Going by its name, 1 or yes in {quote(column)} was read as not finished, and 0 or no as finished."
        )
    return finished[labels.codes], notes


def _vocabulary(keys: set[str], opposite: bool) -> dict[str, bool]:
    """A map from each known status word to True for an event (a failure) or False for still running.

    The meanings of "f", "s" and a blank depend on `keys`, the words found in the column. `opposite` swaps yes and no.
    """
    vocabulary = _STATES | {key: answer != opposite for key, answer in _ANSWERS.items()}
    if "t" in keys:
        vocabulary["f"] = opposite
    if "s" in keys and "n" in keys and "f" not in keys:
        vocabulary["s"] = not opposite  # sí or sim
    marks = {key for key in keys if key != BLANK and not _is_error(key)}
    if marks and marks <= _TICKS:
        vocabulary[BLANK] = opposite
    return vocabulary


def event_meanings(table: Table, column: str, finished: Flags, kept: Flags) -> Meanings:
    """For each value of the event column on the `kept` rows: its text, whether it means finished, and its row count.

    `finished` flags the rows that were read as failed or finished.
    """
    labels = table.labels(column)
    codes = labels.codes[kept]
    counts, failures = np.bincount(codes), np.bincount(codes, finished[kept])
    used = np.flatnonzero(counts).astype(np.int32)
    return tuple(zip(labels.names(used), (failures[used] > 0).tolist(), counts[used].tolist(), strict=True))


def _sampled_keys(table: Table, column: str) -> set[str]:
    """The distinct values in a sample of the column. Empty if they are too many to be events."""
    cells = set(table.sample(column))
    return set(map(_key, cells)) if len(cells) <= 2 * _MOST_CODES else set()


def _is_error(cell: str) -> bool:
    return cell.startswith("#") and is_placeholder(cell)


def _key(cell: str) -> str:
    text = re.sub(r"[_-](?=\w{2})", " ", fold(cell)).rstrip(".!")
    return re.sub(r"^([01])[.,]0+(?:e\+?0+)?$", r"\1", text)


def repair_values(table: Table, column: str) -> tuple[str, ...]:
    """The values that mean a repair, in a column that also marks rows as "Start" or "End". Otherwise nothing."""
    labels = table.labels(column).first_names(30)
    others = tuple(label for label in labels if label != BLANK and not is_term(label, "no_repair"))
    has_marks = any(is_term(label, "no_repair") for label in labels)
    return others if has_marks and len(labels) < 30 and not looks_like_events(table, column) else ()
