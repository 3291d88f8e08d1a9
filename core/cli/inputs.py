"""From parsed arguments to data and scenarios."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from ..analysis.groups import read_group_parameters
from ..errors import InputError
from ..export.scenario import Scenario, cost_notes_of, default_estimator, stated_units
from ..export.scenario_file import load_scenario
from ..intake import Kind, Reading, Selection, extract, open_table
from ..laws import parse_law
from ..laws.dataset import Dataset
from ..models import MODELS, LimitByAge
from ..units import Units
from .arguments import flag

_SAME_NAME = (
    "column",
    "event_column",
    "entry_column",
    "asset_column",
    "start_column",
    "end_column",
    "decimal",
    "date_order",
    "drop_zeros",
)


def read_file(arguments: Namespace, kind: Kind | None = None) -> Reading:
    table = open_table(arguments.file, sheet=arguments.sheet, encoding=arguments.encoding, decimal=arguments.decimal)
    selection = Selection(
        kind=kind,
        group_column=getattr(arguments, "group", None),
        where=tuple(_pair(condition, "=", "--where COLUMN=VALUE") for condition in arguments.where),
        time_unit=arguments.time_unit or "hours",
        **{name: getattr(arguments, name) for name in _SAME_NAME},
    )
    return extract(table, selection)


def _pair(text: str, separator: str, form: str) -> tuple[str, str]:
    first, found, second = text.partition(separator)
    if not found:
        raise InputError(f"Write {form}, not {text[:40]!r}.")
    return first.strip(), second.strip()


def _number(text: str, subject: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{subject} must be a number, not {text[:40]!r}.") from None


def scenario_from(arguments: Namespace) -> Scenario:
    if arguments.command == "run":
        return _open_scenario(arguments.scenario)
    family = MODELS[arguments.command]
    if (arguments.file is None) == (arguments.law is None):
        raise InputError("Give either a file or --law, one of the two.")
    values = {
        name: getattr(arguments, name)
        for name in (*(i.name for i in family.parameters()), *(i.name for i in family.options()))
    }
    repair_costs, cost_notes = _repair_costs(arguments) if family is LimitByAge else ({}, ())
    model = family(**values, **repair_costs)
    present = {
        item.name: value
        for item in family.present_settings
        if (value := getattr(arguments, f"present_{item.name}")) is not None
    }
    if arguments.group_parameters and not arguments.group:
        raise InputError("--group-parameters needs --group.")
    if arguments.law is not None:
        for name in (
            "estimator",
            "group",
            *(() if getattr(arguments, "costs", None) else (*_SAME_NAME, "where", "sheet")),
        ):
            if getattr(arguments, name):
                raise InputError(f"{flag(name)} applies to a file, not to --law.")
        return Scenario(
            model,
            parse_law(arguments.law),
            units=Units(arguments.currency, arguments.time_unit or ""),
            present=present,
            cost_notes=cost_notes,
        )
    reading = read_file(arguments, family.data_kind)
    data = Dataset.of(reading, arguments.file.name, arguments.group)
    stated = stated_units(reading, family.data_kind)
    units = Units(arguments.currency or stated.currency, arguments.time_unit or stated.time)
    estimator = arguments.estimator or default_estimator(family, values)
    by_group = {}
    if arguments.group_parameters:
        by_group = read_group_parameters(open_table(arguments.group_parameters), family, reading.group_names)
    return Scenario(model, data, estimator, units, by_group, present=present, cost_notes=cost_notes)


def _repair_costs(arguments: Namespace) -> tuple[dict[str, Any], tuple[str, ...]]:
    pairs = [_pair(level, ":", "--level COST:PROBABILITY") for level in arguments.level]
    levels = tuple((_number(cost, "A level's cost"), _number(share, "A level's probability")) for cost, share in pairs)
    if arguments.costs is None:
        return {"levels": levels}, ()
    if arguments.file is None:  # the only file, so the reading flags are meant for it
        own = {"file": arguments.costs, "column": arguments.costs_column or arguments.column}
        reading = read_file(Namespace(**vars(arguments) | own), "cost")
    else:
        reading = extract(open_table(arguments.costs), Selection(kind="cost", column=arguments.costs_column))
    costs = Dataset.of(reading, arguments.costs.name)
    return {"levels": levels, "costs": costs.sample}, cost_notes_of(costs)


def _open_scenario(path: Path) -> Scenario:
    try:
        return load_scenario(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
