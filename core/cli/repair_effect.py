"""The `repair-effect` subcommand: how much younger each kind of job leaves a unit."""

import argparse
from argparse import Namespace
from pathlib import Path
from typing import Any

from ..data.dataset import Dataset
from ..errors import InputError
from ..export import repair_effect as worded
from ..recurrent.repair_effect import RepairEffect, fit_repair_effect
from ..units import Units
from .flags import add_output_flags, flag, help_of, with_flags
from .output import Output, aligned, tabulated
from .reading import add_reading_flags, read_file

PURPOSE = worded.QUESTION


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE", help="work orders from new: an asset, and a date or an age")
    command.add_argument(flag(worded.RENEWING.name), default="", metavar="VALUE", help=help_of(worded.RENEWING))
    add_reading_flags(command).add_argument("--group", metavar="COLUMN", help="also fit each value of this column")
    add_output_flags(command)


def run(arguments: Namespace) -> Output:
    reading = read_file(arguments, "history")
    data = reading.dataset(arguments.file.name)
    units = Units(time=arguments.time_unit or reading.units("history").time)
    found = _fitted(data, arguments)
    content = worded.content(found)
    content["notes"] = [*worded.data_notes(data), *content["notes"]]
    lines = [content["headline"], f"{reading.summary}.", "", *aligned(worded.figures(found, units))]
    lines += tabulated(worded.fit_rows(found, units))

    groups: dict[str, Any] = {}
    tables = {"": found.table()}
    for name, part in data.parts.items():
        try:
            of_group = _fitted(part, arguments)
        except InputError as error:
            groups[name] = {"headline": with_flags(str(error)), "best": None, "fits": {}, "notes": []}
            lines += ["", f"{name}: {groups[name]['headline']}"]
            continue
        groups[name], tables[name] = worded.content(of_group), of_group.table()
        lines += ["", f"{name}: {groups[name]['headline']}", *aligned(worded.figures(of_group, units))]
    if not groups:
        return Output(content, lines, found.table())
    return Output(content | {"groups": groups}, lines, _stacked(tables))


def _fitted(data: Dataset, arguments: Namespace) -> RepairEffect:
    assert data.history is not None
    return fit_repair_effect(data.history, arguments.renewing_value)


def _stacked(tables: dict[str, dict[str, list[Any]]]) -> dict[str, list[Any]]:
    """The groups' tables as one, with a first column that names the group."""
    stacked: dict[str, list[Any]] = {"group": []}
    for name, table in tables.items():
        stacked["group"] += [name] * len(table["family"])
        for column, cells in table.items():
            stacked.setdefault(column, []).extend(cells)
    return stacked
