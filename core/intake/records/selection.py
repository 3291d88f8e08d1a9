"""What to take from a table, and what came of it."""

from dataclasses import dataclass, field
from datetime import date

from ...arrays import Flags, Floats, Integers
from ...data.categories import Categories, Condition
from ...data.dataset import Dataset, Groups, Records
from ...data.history import History
from ...data.kinds import REGISTER_ROLES, ROLES, KindName, as_text
from ...data.sample import LabelledSample, Sample
from ...units import Units, unit_in
from ..cells.dates import DateOrder
from ..cells.numerals import Mark
from ..messages import Offers
from ..tables.table import Table
from .filters import Filter
from .ledger import Skipped

_SKIPPED_ROWS_KEPT = 1000
_NAMING_A_COLUMN = (name for name, role in ROLES.items() if role.form == "column")
COLUMN_ROLES = ("column", "group_column", *(name for name in _NAMING_A_COLUMN if name not in REGISTER_ROLES))
DATE_ROLES = ("date_column", "start_column", "end_column")
JOINED_ROLES = ("asset_column", *DATE_ROLES)  # these may name several columns, as "A+B"


@dataclass(frozen=True)
class Selection:
    """How a table is to be read: its kind of data, the role of each column, and the rows to keep.

    The fields are named like the command's flags, and `ROLES` has a line of help on each. One that is left out is
    guessed where that is safe.

    Examples
    --------
    >>> Selection("history", asset_column="Type+No", where=["Job!=Service"]).where
    (Filter(column='Job', value='Service', operator='!='),)
    """

    kind: KindName | None = None
    column: str | None = None  # None takes the likely column, and asks if there are several
    event_column: str | None = None
    entry_column: str | None = None  # the age at which observation began
    start_column: str | None = None  # with end_column, in place of column
    end_column: str | None = None
    group_column: str | None = None
    asset_column: str | None = None  # a repair history: each row enters at its asset's previous age
    where: tuple[Filter, ...] = ()
    decimal: Mark | None = None
    date_order: DateOrder | None = None
    time_unit: str | None = None  # the user's choice, to which durations are converted
    drop_zeros: bool = False
    add_column: tuple[str, ...] = ()
    order_column: str | None = None
    count_column: str | None = None
    failed_value: tuple[str, ...] = ()
    upper_column: str | None = None
    date_column: str | None = None
    age_column: str | None = None
    downtime_column: str | None = None
    since: date | None = None
    as_of: date | None = None
    inflation: float | None = None
    register: Table | None = None  # of the assets in a history
    drop_open: bool = False  # rows without an end date
    register_asset_column: str | None = None
    in_service_column: str | None = None
    retired_column: str | None = None
    ignore_column: tuple[str, ...] = ()
    kind_column: str | None = None
    planned_value: tuple[str, ...] = ()
    mode_column: str | None = None
    covariate: tuple[str, ...] = ()
    merge: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        """A date may be given as text, and one name or value in place of several. So may a filter."""
        object.__setattr__(self, "where", tuple(map(Filter.of, self.where)))
        if self.column is not None:
            object.__setattr__(self, "column", as_text(self.column))
        for role in ROLES.values():
            if (given := getattr(self, role.name)) is not None:
                object.__setattr__(self, role.name, role.value_of(given))

    @property
    def columns(self) -> set[str]:
        """The columns that have a role, or that are to be ignored."""
        named = {name for role in COLUMN_ROLES if (name := getattr(self, role))}
        for role in JOINED_ROLES:
            if "+" in (joined := getattr(self, role) or ""):
                named.update(part.strip() for part in joined.split("+"))
        return named | {*self.add_column, *self.covariate, *self.ignore_column}

    @property
    def is_history(self) -> bool:
        """Whether the rows are read as the jobs of units over time, and not as independent values."""
        has_kinds_of_job = self.kind_column and not (self.column or self.start_column)
        return bool(self.date_column or self.age_column or self.kind == "history" or has_kinds_of_job)

    @property
    def value_column(self) -> str:
        """The column whose cell is shown for a row that is skipped for its value."""
        return self.column or self.end_column or ""

    @property
    def duration_unit(self) -> str:
        """The unit of times: the user's choice, or else days for a dated history and hours otherwise."""
        return self.time_unit or ("days" if self.date_column else "hours")


@dataclass(frozen=True, eq=False)
class Reading:
    """What `extract` drew from a table.

    Every row of the table is in exactly one of `values`, `skipped`, `filtered_out` and `merged`.
    """

    column: str
    values: Floats  # in file order, finite and not negative
    zeros: int  # found, whether or not dropped
    skipped: Skipped
    filtered_out: int
    filter: str  # in words, such as 'Type is "Breakdown"'; empty for none
    decimal: Mark
    decimal_in_doubt: bool
    currency: str | None
    unit: str | None
    notes: tuple[str, ...]
    merged: int = 0  # lines that were added to the first line of their job
    summary: str = ""  # what was read, in one line
    offers: Offers = field(default_factory=dict)  # other readings that the notes point out
    event: Flags | None = None  # True where finished or failed
    event_meanings: tuple[tuple[str, bool, int], ...] = ()  # cell text, whether read as finished, rows
    entry: Floats | None = None
    assets: Integers | None = None  # a number for each row's asset
    groups: Groups | None = None
    count: Floats | None = None
    upper: Floats | None = None
    history: History | None = None  # if there is one, `groups` has a code for each of its units, or of its repairs
    lines: Integers | None = None  # of each value in the file, kept only where some units are still running
    asset_names: tuple[str, ...] = ()
    as_of: date | None = None
    modes: Categories | None = None
    conditions: dict[str, Condition] = field(default_factory=dict)
    records: Records | None = None
    selection: Selection = field(default_factory=Selection)  # with every guess, and the register that was found

    def dataset(self, name: str) -> Dataset:
        """The reading as data for a model, a page or a scenario, under this name."""
        sample: Sample
        if self.history:
            sample = self.history.sample("ages")
        else:
            sample = Sample(
                self.values,
                self.event,
                self.entry,
                count=self.count,
                upper=self.upper,
                assets=self.assets,
                modes=self.modes,
                conditions=self.conditions,
            )
            if self.lines is not None:
                labels = self.lines if self.assets is None else self.assets
                sample = LabelledSample(sample, labels, self.asset_names, self.as_of)
        skipped = tuple(self.skipped.rows(_SKIPPED_ROWS_KEPT))
        account = self.notes, len(self.skipped), skipped
        return Dataset(
            sample, name, self.column, *account, self.groups, self.filter, self.summary, self.skipped.rows, self.records
        )

    def units(self, kind: KindName | None) -> Units:
        """What the file itself says of its currency and time unit."""
        time = self.unit or ""
        if not self.history:
            time = "" if kind == "cost" else time or unit_in(self.column)
        return Units(self.currency or "", time)


def unused_columns(table: Table, selection: Selection) -> list[str]:
    """The columns with no role and no filter."""
    taken = selection.columns | {table.resolve(test.column) for test in selection.where if table.has(test.column)}
    return [name for name in table.columns if name not in taken]
