"""Checks on the columns of a `Sample`. A column that says nothing, such as counts that are all 1, becomes None."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, Integers
from ..errors import InputError
from ..parameters import LARGEST

MOST_UNITS = 1e15  # a float counts no further in ones


def _floats(given: ArrayLike, what: str, rows: int | None) -> Floats:
    try:
        numbers = np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The sample's {what} must be numbers.") from None
    if numbers.ndim != 1 or not len(numbers):
        raise InputError(f"The sample's {what} must be one list with at least one number.")
    if rows is not None and len(numbers) != rows:
        raise InputError(f"The sample has {rows} values but {len(numbers)} {what}.")
    return numbers


def checked_numbers(given: ArrayLike, what: str, rows: int | None = None) -> Floats:
    """One list of numbers of 0 or more, with this many `rows` if that is given. `what` names it in an error."""
    numbers = _floats(given, what, rows)
    if not (numbers.min() >= 0 and numbers.max() <= LARGEST):
        row = int(np.argmin((numbers >= 0) & (numbers <= LARGEST)))
        raise InputError(f"The sample's {what} must lie from 0 to {LARGEST:g}, but number {row + 1} is {numbers[row]}.")
    return numbers


def checked_assets(given: ArrayLike, rows: int) -> Integers:
    """The assets' numbers, renumbered from 0 without gaps."""
    return np.unique(checked_numbers(given, "asset numbers", rows), return_inverse=True)[1]


def checked_counts(given: ArrayLike, rows: int) -> Floats | None:
    """The counts as whole numbers, or None if they are all 1."""
    counts = checked_numbers(given, "counts", rows)
    broken = counts != np.floor(counts)
    if broken.any():
        row = int(np.argmax(broken))
        raise InputError(f"The sample's counts must be whole numbers, but number {row + 1} is {counts[row]}.")
    if not counts.any():
        raise InputError("Every count is 0, so the sample is empty.")
    if counts.sum() > MOST_UNITS:
        raise InputError(f"The sample's counts add up to {counts.sum():g}, and the most is {MOST_UNITS:g}.")
    return None if (counts == 1).all() else counts


def checked_events(given: ArrayLike, rows: int) -> Flags:
    """The event marks as booleans, from booleans or from 1 and 0."""
    marks = np.asarray(given)
    if marks.shape != (rows,):
        raise InputError(f"The sample has {rows} values but {marks.size} event marks.")
    if marks.dtype != bool and not ((marks == 0) | (marks == 1)).all():
        raise InputError("Event marks must be 1 (finished or failed) or 0 (still going).")
    return marks.astype(bool)


def checked_uppers(given: ArrayLike, values: Floats, event: Flags | None) -> tuple[Floats | None, Flags]:
    """Validates the upper ends of interval-censored values, and returns those ends and the event flags.

    A row that is no interval gets an infinite upper end, and the ends are None if no row is an interval. Without
    `event`, the rows that were given a finite upper end count as events.
    """
    upper = _floats(given, "upper ends", len(values))
    bounded = ~np.isnan(upper) & (upper != np.inf)
    wrong = bounded & ((upper < values) | (upper > LARGEST))
    if wrong.any():
        row = int(np.argmax(wrong))
        raise InputError(
            f"Upper end {upper[row]:g} must lie from its value {values[row]:g} to {LARGEST:g} (number {row + 1})."
        )
    between = bounded & (upper > values)
    if event is not None and (between & ~event).any():
        row = int(np.argmax(between & ~event))
        raise InputError(f"Number {row + 1} is marked as still running, but has the upper end {upper[row]:g}.")
    if event is None:
        event = bounded
    if not between.any():
        return None, event
    return np.where(between, upper, np.inf), event


def checked_entries(given: ArrayLike, values: Floats, upper: Floats | None) -> Floats | None:
    """The ages at entry (left truncation), or None if all are 0.

    Raises `InputError` unless each entry above 0 is below its row's finite `upper` end, or else below its value.
    """
    entry = checked_numbers(given, "entry ages", len(values))
    last = values if upper is None else np.where(upper < np.inf, upper, values)
    never_at_risk = (entry >= last) & (entry > 0)
    if never_at_risk.any():
        row = int(np.argmax(never_at_risk))
        raise InputError(f"Entry age {entry[row]:g} is not below its value {last[row]:g} (number {row + 1}).")
    return entry if entry.any() else None
