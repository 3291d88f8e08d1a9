"""The groups of a fleet, and the parameters that differ by group."""

import re
from collections.abc import Mapping
from typing import Any

from ..data.dataset import Dataset
from ..errors import InputError
from ..intake import Selection, Table, extract
from ..models import Model

GroupParameters = Mapping[str, Mapping[str, float]]


def group_names(data: Dataset | None, others: Mapping[str, Dataset]) -> tuple[str, ...]:
    """The names of the groups in the main `data` and in the model's further inputs, `others`, each once."""
    return tuple(dict.fromkeys(name for each in (data, *others.values()) if each for name in each.parts))


def read_group_parameters(table: Table, model: type[Model[Any]], known: tuple[str, ...]) -> dict[str, dict[str, float]]:
    """Read a table of parameters that differ by group, as {group: {parameter: value}}.

    The first column names the groups, which must be among those `known` from the data, and each other column a
    parameter of `model`. A blank cell keeps the common value. A bad heading, group or value raises InputError.
    """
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
        reading = extract(table, Selection(column=column, group_column=group_column))
        name = names[_letters(column)]
        if len(reading.values) < filled:
            row = next((row for row in reading.skipped.rows() if row.text.strip()), reading.skipped.rows(1)[0])
            raise InputError(f"Line {row.line} of the parameter table has {row.text[:40]!r} for {name}: {row.reason}.")
        assert reading.groups
        for code, value in zip(reading.groups.codes, reading.values.tolist(), strict=True):
            group = reading.groups.names[code]
            if group not in known:
                group = group.removeprefix("'")  # our own CSV puts this before a name like =A
            if group not in known:
                raise InputError(f"The parameter table names a group {group[:40]!r} that the data do not have.")
            if found.setdefault(group, {}).setdefault(name, value) != value:
                raise InputError(f"The parameter table gives the group {group[:40]!r} two values for {name}.")
    return found


def _letters(name: str) -> str:
    """A heading reduced to its lower-case letters, without any unit in brackets, for matching it to a parameter."""
    return re.sub(r"\(.*\)|[^a-z]", "", name.lower())
