"""The kinds of input that a model can declare. Flags, upload panels and templates follow from these."""

from dataclasses import dataclass
from typing import Literal

from ..units import Unit

KindName = Literal["cost", "duration", "lifetime"]


@dataclass(frozen=True)
class Role:
    """One choice on how a table is read. Its name is that of its flag and of its field in a `Selection`."""

    name: str
    label: str
    help: str
    form: Literal["column", "switch", "choice"] = "column"
    choices: tuple[str, ...] = ()


_ALL_ROLES = (
    Role("event_column", "Event column", "Says whether a job finished or a unit failed. Other rows are censored."),
    Role("entry_column", "Entry column", "How far each unit or job had got when recording began."),
    Role("asset_column", "Asset column", "For a repair history, with one row for each failure of an asset."),
    Role("start_column", "Start date column", "With an end column, gives a duration."),
    Role("end_column", "End date column", "With a start column, gives a duration."),
    Role("date_order", "Date order", "How to read 01/02/2024.", "choice", ("day-first", "month-first")),
    Role("drop_zeros", "Drop zeros", 'Exports often write 0 for "not recorded".', "switch"),
)
ROLES = {role.name: role for role in _ALL_ROLES}


@dataclass(frozen=True)
class DataKind:
    """`unused` names the roles that a page does not offer. The template's records are made up."""

    label: str
    column_label: str
    unit: Unit
    unused: tuple[str, ...]
    template_lines: tuple[str, ...]

    @property
    def roles(self) -> tuple[Role, ...]:
        return tuple(role for role in _ALL_ROLES if role.name not in self.unused)

    @property
    def template(self) -> bytes:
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
_DATED = ("asset_column", "start_column", "end_column", "date_order")
KINDS: dict[KindName, DataKind] = {
    "cost": DataKind("Repair costs", "Column of repair costs", Unit.MONEY, _DATED, _COSTS),
    "duration": DataKind("Repair times", "Column of repair times", Unit.TIME, ("asset_column",), _DURATIONS),
    "lifetime": DataKind("Lifetimes", "Column of ages", Unit.TIME, (), _LIFETIMES),
}
