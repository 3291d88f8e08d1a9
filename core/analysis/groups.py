"""The result of each group of a fleet, and the parameters that differ by group."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..data.dataset import Dataset
from ..errors import InputError
from ..intake import Selection, Table, extract
from ..models import Model, Result
from ..units import count_of
from .evidence import Doubt, Level, judge

FEWEST_VALUES = 10
GroupParameters = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class GroupResult:
    name: str
    count: int
    finished: int
    result: Result | None
    error: str | None = None
    evidence: Level | None = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "evidence", judge(self.result).level if self.result else None)

    @property
    def few_data(self) -> bool:
        return self.finished < FEWEST_VALUES

    @property
    def saving(self) -> float:
        """The share saved against the first alternative, such as always repairing; NaN where that is unknown."""
        if self.result is None:
            return math.nan
        plain = next(iter(self.result.alternatives.values()), math.nan)
        return 0.0 if plain == 0 else max(1 - self.result.cost / plain, 0.0) if math.isfinite(plain) else math.nan

    @property
    def flag(self) -> str:
        if self.result is None:
            return self.error or ""
        doubt = judge(self.result).doubt
        if doubt is Doubt.NO_ENDINGS:
            return "Every value is censored, so nothing can be recommended."
        if self.few_data:
            return f"Too few data to trust: {count_of(self.finished, 'uncensored value')}."
        if doubt is Doubt.NO_WEAR:
            return "No evidence of wear-out, so any saving is probably noise."
        if doubt is Doubt.BEYOND_DATA:
            return "The optimum lies beyond the data."
        return f"Keep to {self.result.simple[0]}." if doubt else self.result.warning or ""


def group_names(data: Dataset | None, others: Mapping[str, Dataset]) -> tuple[str, ...]:
    """The groups of every input that has any."""
    return tuple(dict.fromkeys(name for each in (data, *others.values()) if each for name in each.parts))


def read_group_parameters(table: Table, model: type[Model[Any]], known: tuple[str, ...]) -> dict[str, dict[str, float]]:
    """The first column names the groups and each other one a parameter. A blank cell keeps the common value."""
    names = {_letters(word): item.name for item in model.parameters() for word in (item.name, item.label)}
    group_column, *columns = table.columns
    unknown = [column for column in columns if _letters(column) not in names]
    if unknown or not columns:
        cause = f"has a column {unknown[0][:40]!r}" if unknown else "has one column"
        raise InputError(
            f"The parameter table {cause}. After the group's name it takes {', '.join(dict.fromkeys(names.values()))}."
        )
    found: dict[str, dict[str, float]] = {}
    for column in columns:
        filled = sum(bool(cell.strip()) for cell in table.cells(column))
        if not filled:
            continue
        reading, name = extract(table, Selection(column=column, group_column=group_column)), names[_letters(column)]
        if len(reading.values) < filled:
            row = next((row for row in reading.skipped.rows() if row.text.strip()), reading.skipped.rows(1)[0])
            raise InputError(f"Line {row.line} of the parameter table has {row.text[:40]!r} for {name}: {row.reason}.")
        assert reading.groups
        for code, value in zip(reading.groups.codes, reading.values.tolist(), strict=True):
            group = reading.groups.names[code]
            group = group if group in known else group.removeprefix("'")  # as our own CSV guards a name like =A
            if group not in known:
                raise InputError(f"The parameter table names a group {group[:40]!r} that the data do not have.")
            if found.setdefault(group, {}).setdefault(name, value) != value:
                raise InputError(f"The parameter table gives the group {group[:40]!r} two values for {name}.")
    return found


def _letters(name: str) -> str:
    return re.sub(r"\(.*\)|[^a-z]", "", name.lower())
