"""The kinds of input that a model can declare, and the roles that a file's columns can play.

The command's flags, the upload panels and the templates all follow from these two tables.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from ..units import Unit, read_date
from .history import View

KindName = Literal["cost", "duration", "lifetime", "history"]


@dataclass(frozen=True)
class Role:
    """One choice on how a table is read. Its name is that of its flag and of its field in a `Selection`."""

    name: str
    label: str
    help: str
    form: Literal["column", "columns", "values", "switch", "choice", "date", "number"] = "column"
    choices: tuple[str, ...] = ()

    @property
    def meaning(self) -> str:
        """What a column with this role holds, for a sentence: "the asset". Empty for a role that is no column."""
        return f"the {self.label.lower().removesuffix(' column').split(' or ')[0]}" if self.form == "column" else ""

    def value_of(self, given: Any) -> Any:
        """The value that a `Selection` holds for what a flag, a link or a program gave."""
        if self.form in ("columns", "values"):
            return tuple(map(as_text, as_list(given)))
        if self.form == "column":
            return as_text(given)
        if self.form == "date":
            return given.date() if isinstance(given, datetime) else read_date(str(given), self.name)
        return given


def as_text(given: Any) -> str:
    """A column's name or a cell's value as the reader holds it. In a data frame either may be a number or bytes."""
    return given.decode(errors="replace") if isinstance(given, bytes) else str(given)


def as_list(given: Any) -> list[Any]:
    """The items of a list, an array or any other collection. A text or a number is one item."""
    is_one = isinstance(given, str | bytes) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0
    return [given] if is_one else list(given)


_ALL_ROLES = (
    Role("add_column", "Add columns", "Added to the main column row by row, as parts are to labour.", "columns"),
    Role("order_column", "Work order column", "Lines with the same value are one job, and are summed."),
    Role("count_column", "Count column", "How many units, jobs or repairs each row stands for."),
    Role("event_column", "Event column", "Says whether a job finished or a unit failed. Other rows are still going."),
    Role("failed_value", "Values that mean failed", "In the event column, these mean failed or finished.", "values"),
    Role(
        "mode_column",
        "Failure mode column",
        "How each unit failed. A blank, or a word such as Suspended, is still running.",
    ),
    Role(
        "covariate",
        "Conditions",
        "Columns of numbers or labels, such as a load or a site, that may change the life.",
        "columns",
    ),
    Role("upper_column", "Upper end column", "The failure lies between the value and this. Blank is still running."),
    Role("entry_column", "Entry column", "How far each unit or job had got when recording began."),
    Role("start_column", "Start date column", "With an end column, gives a duration."),
    Role(
        "end_column",
        "End date column",
        "With a start column, gives a duration. In a history, the return to service: blank is still down.",
    ),
    Role("asset_column", "Asset column", "Names the unit. With a date or an age column, the rows are a history."),
    Role("date_column", "Date column", "The day of each work order in a history."),
    Role("age_column", "Age or meter column", "The unit's age or meter reading at each work order in a history."),
    Role("downtime_column", "Downtime column", "How long each work order in a history kept the unit out of service."),
    Role(
        "kind_column",
        "Kind of job column",
        "In a history, tells kinds of job apart. A kind such as End or Reading only closes its unit's records.",
    ),
    Role(
        "planned_value",
        "Planned kinds of job",
        "Kinds such as a change-out, which cost money and end a part's life, but are no failures.",
        "values",
    ),
    Role(
        "merge",
        "Merge",
        "Count as one: identical rows, the lines of a unit's visits on one day, or spellings such as VAN-01 and VAN01.",
        "values",
        ("rows", "visits", "spellings"),
    ),
    Role("register_asset_column", "Register's asset column", "Names the unit in the register."),
    Role("in_service_column", "In-service date column", "In the register, or else on the orders. A year will do."),
    Role("retired_column", "Retirement date column", "In the register, or else on the orders."),
    Role("ignore_column", "Columns to ignore", "No role is guessed for these, and no doubt is raised.", "columns"),
    Role("since", "Records start on", "By default the file's first date.", "date"),
    Role(
        "as_of", "Records end on", "By default a history's last date. A blank end date is still running then.", "date"
    ),
    Role("inflation", "Inflation", "The yearly rise in prices, 0.03 for 3%. Old bills are restated with it.", "number"),
    Role("date_order", "Date order", "How to read 01/02/24.", "choice", ("day-first", "month-first", "year-first")),
    Role("drop_zeros", "Drop zeros", 'Exports often write 0 for "not recorded".', "switch"),
    Role(
        "drop_open",
        "Drop rows without an end date",
        "Leave out the rows whose end is blank. Use it only if those ends went unrecorded: "
        "leaving out units that still run makes lives look short.",
        "switch",
    ),
)
ROLES = {role.name: role for role in _ALL_ROLES}
NOT_IN_A_HISTORY = ("start_column", "upper_column")
REGISTER_ROLES = ("register_asset_column", "in_service_column", "retired_column")


@dataclass(frozen=True)
class DataKind:
    """A kind of input, such as repair costs. `unused` are the roles that a page does not offer for it."""

    label: str
    unit: Unit
    unused: tuple[str, ...]
    template_lines: tuple[str, ...]
    view: View | None = None  # of a history, unless that depends on the model

    @property
    def roles(self) -> tuple[Role, ...]:
        """The roles that a page offers for this kind."""
        return tuple(role for role in _ALL_ROLES if role.name not in self.unused)

    @property
    def template(self) -> bytes:
        """A small CSV file of made-up records, to show the form."""
        return "".join(f"{line}\r\n" for line in self.template_lines).encode()


_COSTS = (
    "work_order,asset,type,cost",
    "WO-101,Pump A,corrective,180.00",
    "WO-102,Pump B,corrective,95.50",
    "WO-103,Pump A,corrective,1240.00",
    "WO-104,Pump C,preventive,60.00",
)
_DURATIONS = ("work_order,repair_hours,finished", "WO-101,1.5,yes", "WO-102,6,yes", "WO-103,12,no", "WO-104,2.25,yes")
_LIFETIMES = ("asset,age_hours,failed", "Pump A,4120,yes", "Pump B,6350,yes", "Pump C,7000,no", "Pump D,2890,yes")
_ORDERS = (
    "asset,date,cost,in service",
    "Van 1,2024-02-12,380.00,2019-06-01",
    "Van 2,2024-05-30,1240.00,2021-03-15",
    "Van 1,2024-09-03,95.50,2019-06-01",
    "Van 2,2025-01-20,410.25,2021-03-15",
)
_SPANS = ("start_column", "drop_open", "upper_column")
_OF_LIVES = ("mode_column", "covariate")
KINDS: dict[KindName, DataKind] = {
    "cost": DataKind("Repair costs", Unit.MONEY, (*_SPANS, *_OF_LIVES), _COSTS, "bills"),
    "duration": DataKind("Repair times", Unit.TIME, ("upper_column", *_OF_LIVES), _DURATIONS, "downtimes"),
    "lifetime": DataKind("Lifetimes", Unit.TIME, (), _LIFETIMES),
    "history": DataKind("Work orders", Unit.TIME, (*_SPANS, *_OF_LIVES), _ORDERS, "ages"),
}
