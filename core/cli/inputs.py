"""From parsed arguments to data and scenarios."""

import dataclasses
import sys
from argparse import Namespace
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from ..analysis.groups import group_names, read_group_parameters
from ..data.kinds import ROLES
from ..errors import InputError
from ..intake import TABLE_OPTIONS, Reading, Selection, extract, extract_among, open_table
from ..intake.files.limits import MOST_BYTES
from ..laws.families import parse_law
from ..models import MODELS
from ..models.shared.sources import inputs_from_history
from ..parameters import Pairs
from ..scenario.changes import answerable
from ..scenario.file import load_scenario
from ..scenario.recipe import Recipe, carry_over
from ..scenario.scenario import Scenario
from ..units import Units
from .conditions import conditions_from
from .flags import flag
from .reading import selection_from, table_from, with_column_note

_ABOUT_A_FILE = ("column", "decimal", "assets", "where", "sheet", "all_sheets", "group", "at", *ROLES)


def _given(arguments: Namespace, items: Iterable[Any], prefix: str = "") -> dict[str, Any]:
    return {item.name: value for item in items if (value := getattr(arguments, prefix + item.name)) is not None}


def scenario_from(arguments: Namespace) -> Scenario:
    if arguments.command == "run":
        if not arguments.data and (arguments.assets or arguments.as_of):
            raise InputError("--assets and --as-of need --data: a scenario holds no file to read again.")
        return _open_scenario(arguments.scenario)
    family = MODELS[arguments.command]
    if (arguments.file is None) == (arguments.law is None):
        raise InputError("Give either a file or --law, one of the two.")
    if arguments.group_parameters and not arguments.group:
        raise InputError("--group-parameters needs --group.")
    main, readings, recipe = _read_files(arguments)
    data = main.dataset(arguments.file.name) if main else None
    others = {name: reading.dataset(getattr(arguments, name).name) for name, reading in readings.items()}
    values = _given(arguments, (*family.parameters(), *family.options()))
    values |= {item.stated.name: item.stated.parse(getattr(arguments, item.stated.flag)) for item in family.inputs}
    in_file = family.supplied_by(data.history if data else None, values)
    supplied: dict[str, Any] = {name: value for name, value in in_file.items() if name not in values}
    if missing := [
        flag(item.name) for item in family.parameters() if item.required and item.name not in values | supplied
    ]:
        raise InputError(
            f"Give {', '.join(missing)}, or a history from which to take {'it' if len(missing) == 1 else 'them'}."
        )
    unstated = [item for item in family.inputs if not values[item.stated.name] and item.name not in others]
    others |= inputs_from_history(unstated, data)
    asked = _given(arguments, family.questions)
    for item in family.questions:
        if isinstance(item, Pairs) and item.name in asked:
            asked[item.name] = item.parse(asked[item.name])
    stated = main.units(family.data_kind) if main else Units()
    currency = next(filter(None, (arguments.currency, *(other.currency for other in readings.values()))), "")
    by_group = {}
    if arguments.group_parameters:
        names = group_names(data, others)
        by_group = read_group_parameters(open_table(arguments.group_parameters), family, names)
    samples = {name: other.sample for name, other in others.items()}
    model = family(**values, **supplied, **samples, from_data=tuple(supplied))
    origin, estimator = data or parse_law(arguments.law), arguments.estimator
    units = Units(currency or stated.currency, arguments.time_unit or stated.time)
    present = _given(arguments, family.present_settings, "present_")
    at = conditions_from(arguments)
    return Scenario(model, origin, estimator, units, by_group, (), present, others, asked, recipe=recipe, at=at)


def _read_files(arguments: Namespace) -> tuple[Reading | None, dict[str, Reading], Recipe | None]:
    """Reads the command's files: returns the main reading, the further inputs' readings by name, and the main recipe.

    The reading flags apply to the main file. Without a main file they apply to the further inputs' files, and the main
    reading and recipe are None.
    """
    family = MODELS[arguments.command]
    paths = {item: path for item in family.inputs if (path := getattr(arguments, item.name))}
    if arguments.file is None:
        for name in ("estimator", *(() if paths else _ABOUT_A_FILE)):
            if getattr(arguments, name):
                raise InputError(f"{flag(name)} applies to a file, not to --law.")
    source = [table_from(arguments, arguments.file)] if arguments.file else []
    tables = {item: open_table(path) if source else table_from(arguments, path) for item, path in paths.items()}
    chosen, readings = selection_from(arguments, family.data_kind), {}
    for item, table in tables.items():
        own = Selection(where=chosen.where, group_column=chosen.group_column) if source else chosen
        own = dataclasses.replace(own, kind=item.kind, column=getattr(arguments, f"{item.name}_column") or own.column)
        readings[item.name] = extract_among(table, own, source)
    if not source:
        return None, readings, None
    main = with_column_note(extract_among(source[0], chosen, list(tables.values())), arguments)
    return main, readings, Recipe.of(source[0], chosen, {name: getattr(arguments, name) for name in TABLE_OPTIONS})


def on_newer_export(saved: Scenario, arguments: Namespace) -> Scenario:
    if saved.data is None:
        raise InputError("This scenario rests on a distribution and not on records, so it takes no --data.")
    options = saved.recipe.options_for(partial(open_table, arguments.data)) if saved.recipe else {}
    table, register = open_table(arguments.data, **options), open_table(arguments.assets) if arguments.assets else None
    selection, losses = carry_over(saved.recipe, saved.data, table, saved.model.data_kind, register)
    selection = dataclasses.replace(selection, as_of=arguments.as_of, time_unit=saved.units.time or None)
    try:
        reading = extract(table, selection)
    except InputError as error:  # without its flags, which `run` does not have
        other_way = f"To read it in another way, use repairlimit {saved.model.command}."
        raise InputError(f"{table.name} cannot be read as the scenario's file was. {error} {other_way}") from None
    data = dataclasses.replace(reading, notes=(*losses, *reading.notes)).dataset(arguments.data.name)
    from_history = (
        item for item in saved.model.inputs if item.name in saved.others and saved.others[item.name].history
    )
    others = {**saved.others, **inputs_from_history(from_history, data)}
    samples: dict[str, Any] = {name: other.sample for name, other in others.items()}
    model = dataclasses.replace(saved.model.on(data.history), **samples)
    recipe = Recipe.of(table, selection, options)
    return answerable(dataclasses.replace(saved, model=model, origin=data, others=others, recipe=recipe))


def _open_scenario(path: Path) -> Scenario:
    try:
        with sys.stdin.buffer if str(path) == "-" else path.open("rb") as file:
            return load_scenario(file.read(MOST_BYTES + 1))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
