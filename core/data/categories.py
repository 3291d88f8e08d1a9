"""Columns that describe a sample's rows: labels, such as a failure mode or a site, and operating conditions."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, Self

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..errors import InputError
from ..parameters import LARGEST

NO_LABEL = -1


@dataclass(frozen=True, eq=False)
class Categories:
    """A column of labels, held as small integers.

    Taking rows keeps all the names, so a code means the same in every resample, and a name may have no row.

    Parameters
    ----------
    names : tuple of str
        The distinct labels.
    codes : array of int
        For each row, the place of its label in `names`, or -1 if it has none.

    Examples
    --------
    >>> modes = Categories.of(["Wear", None, "Surge", "Wear"])
    >>> modes.names, modes.codes.tolist()
    (('Wear', 'Surge'), [0, -1, 1, 0])
    """

    names: tuple[str, ...]
    codes: Integers

    @classmethod
    def of(cls, labels: Iterable[Any]) -> Self:
        """Number the labels in order of first appearance. None, NaN and an empty text are no label."""
        places: dict[str, int] = {}
        codes = [NO_LABEL if _is_blank(label) else places.setdefault(str(label), len(places)) for label in labels]
        return cls(tuple(places), np.array(codes, np.intp))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Integers | Flags | slice) -> "Categories":
        return Categories(self.names, self.codes[rows])

    def only_on(self, rows: Flags) -> "Categories":
        """The same column with labels kept only on the flagged `rows`."""
        return Categories(self.names, np.where(rows, self.codes, NO_LABEL))

    def tolist(self) -> list[str | None]:
        """Each row's label, or None."""
        return [None if code == NO_LABEL else self.names[code] for code in self.codes.tolist()]


Condition = Floats | Categories  # a covariate: a number or a label for each row


def checked_labels(given: Any, what: str, rows: int) -> Categories:
    """The labels as `Categories`. Raises `InputError`, which calls them `what`, unless there are `rows` of them."""
    if isinstance(given, str) or not isinstance(given, Categories | Iterable):
        raise InputError(f"The {what} must be a list of labels.")
    labels = given if isinstance(given, Categories) else Categories.of(given)
    if len(labels) != rows:
        raise InputError(f"There are {rows} rows but {len(labels)} {what}.")
    if rows and (labels.codes.min() < NO_LABEL or labels.codes.max() >= len(labels.names)):
        raise InputError(f"The codes of the {what} do not match their names.")
    return labels


def checked_conditions(given: Mapping[str, Any], rows: int) -> dict[str, Condition]:
    """Each condition by name, as numbers if all its values are numbers, and else as labels.

    Raises `InputError` unless each has a value on every one of the `rows`.
    """
    if not hasattr(given, "items"):
        raise InputError('Give the conditions by name, such as {"temperature": [150, 170]}.')
    return {str(name): _checked_condition(column, str(name), rows) for name, column in given.items()}


def _checked_condition(given: Any, name: str, rows: int) -> Condition:
    what = f"values of the condition {name[:40]!r}"
    condition: Condition
    if _holds_numbers(given):
        condition = np.array(given, np.float64)
        if condition.shape != (rows,):
            raise InputError(f"There are {rows} rows but {condition.size} {what}.")
        is_missing = ~(np.abs(condition) <= LARGEST)
    else:
        condition = checked_labels(given, what, rows)
        is_missing = condition.codes == NO_LABEL
    if is_missing.any():
        raise InputError(f"The condition {name[:40]!r} has no value on row {int(is_missing.argmax()) + 1}.")
    return condition


def _holds_numbers(given: Any) -> bool:
    if isinstance(given, Categories):
        return False
    column = np.asarray(given)
    if column.dtype == object:
        return all(isinstance(value, Real) for value in column.flat)
    return column.dtype.kind in "fiu"


def _is_blank(label: Any) -> bool:
    if isinstance(label, float):
        return math.isnan(label)
    return label is None or str(label).strip() in ("", "<NA>")
