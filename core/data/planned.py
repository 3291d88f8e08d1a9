"""Planned jobs, such as change-outs and overhauls. They cost money and time, but are no failures."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Flags, Floats, Integers
from ..errors import InputError
from ..parameters import LARGEST

# The arrays that a history has for its repairs, and again for its planned jobs.
JOB_COLUMNS: dict[str, type] = {
    "unit": np.intp,
    "age": float,
    "cost": float,
    "downtime": float,
    "kind": np.intp,
    "still_down": bool,
    "row": np.intp,
}
_REQUIRED = ("unit", "age")
_MAY_BE_UNKNOWN = ("cost", "downtime")


@dataclass(frozen=True, eq=False, kw_only=True)
class PlannedJobs:
    """The planned jobs of a `History`. Each array has one item for each job, and means what it does for repairs.

    Examples
    --------
    >>> len(PlannedJobs(unit=[0, 0, 1], age=[500, 1000, 500], cost=[80, 80, 95]))
    3
    """

    unit: Integers
    age: Floats
    cost: Floats | None = None
    downtime: Floats | None = None
    kind: Integers | None = None
    still_down: Flags | None = None
    row: Integers | None = None

    def __post_init__(self) -> None:
        check_job_columns(self)

    def __len__(self) -> int:
        return len(self.age)

    def take(self, jobs: Integers | Flags) -> "PlannedJobs":
        """Only these jobs."""
        return dataclasses.replace(self, **job_columns(self, jobs))


def job_columns(jobs: Any, rows: Integers | Flags | slice = slice(None)) -> dict[str, Any]:
    """The per-job arrays of a `History` or `PlannedJobs` at these rows, by name. Arrays that are None are left out."""
    columns = {name: getattr(jobs, name) for name in JOB_COLUMNS}
    return {name: column[rows] for name, column in columns.items() if column is not None}


def check_job_columns(jobs: Any) -> None:
    """Replace, in place, the per-job lists of a frozen `History` or `PlannedJobs` by checked arrays."""
    for name, kind in JOB_COLUMNS.items():
        given = getattr(jobs, name)
        if given is not None or name in _REQUIRED:
            object.__setattr__(jobs, name, checked_column(given, name, kind, np.size(jobs.unit)))


def checked_column(given: Any, name: str, kind: type, length: int) -> Any:
    """The history's column `name` as an array of dtype `kind`.

    Raises `InputError` unless it is `length` numbers of 0 or more. Only a cost or a downtime may be NaN.
    """
    try:
        numbers = np.asarray(given)
        if numbers.dtype != kind:
            numbers = numbers.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The history's {name} must be a list of numbers.") from None
    known = numbers[~np.isnan(numbers)] if name in _MAY_BE_UNKNOWN else numbers
    if numbers.shape != (length,) or not (known.min(initial=0) >= 0 and known.max(initial=0) <= LARGEST):
        raise InputError(f"The history's {name} must be {length:,} numbers of 0 or more.")
    return numbers.astype(kind, copy=False)
