"""What to take from a table, and what came of it."""

from dataclasses import dataclass
from typing import Literal

from ..arrays import Flags, Floats, Integers
from .dates import DateOrder
from .ledger import Skipped
from .numerals import Mark

Kind = Literal["cost", "duration", "lifetime"]


@dataclass(frozen=True)
class Selection:
    kind: Kind | None = None
    column: str | None = None  # None takes the likely column, and asks if there are several
    event_column: str | None = None
    entry_column: str | None = None  # the age at which observation began
    start_column: str | None = None  # with end_column, in place of column
    end_column: str | None = None
    group_column: str | None = None
    asset_column: str | None = None  # a repair history: each row enters at its asset's previous age
    where: tuple[tuple[str, str], ...] = ()  # the same column twice means either value
    decimal: Mark | None = None
    date_order: DateOrder | None = None
    time_unit: str = "hours"  # for durations written as text; plain numbers are never converted
    drop_zeros: bool = False


@dataclass(frozen=True, eq=False)
class Reading:
    """Every row of the table is in exactly one of `values`, `skipped` and `filtered_out`."""

    column: str
    values: Floats  # in file order, finite and not negative
    event: Flags | None  # True where finished or failed
    entry: Floats | None
    group_codes: Integers | None  # indices into group_names
    group_names: tuple[str, ...]
    zeros: int  # found, whether or not dropped
    skipped: Skipped
    filtered_out: int
    filter: str  # in words, such as 'Type is "Breakdown"'; empty for none
    event_meanings: tuple[tuple[str, bool, int], ...]  # cell text, whether read as finished, rows
    decimal: Mark
    decimal_in_doubt: bool
    currency: str | None
    mixed_currencies: bool
    unit: str | None
    notes: tuple[str, ...]
