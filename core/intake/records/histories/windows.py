"""The ages over which each unit was watched. Every estimate depends on them."""

from dataclasses import dataclass, field
from datetime import date

from ....arrays import Flags, Floats
from ...messages import Offers


@dataclass(kw_only=True)
class Windows:
    """For every unit of the roster, in the history's `unit` of time. Only the `watched` have a window."""

    unit: str
    watched: Flags
    start: Floats
    end: Floats
    retired: Flags
    ended: Floats
    from_first_record: Flags
    age: Floats  # of every row
    outside: list[tuple[Flags, str, str]]  # rows that no window holds, why, and the column at fault
    as_of: date | None = None
    units_per_year: float | None = None
    notes: list[str] = field(default_factory=list)
    offers: Offers = field(default_factory=dict)
