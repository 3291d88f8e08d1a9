"""Scenarios as versioned JSON. The file holds data only, and every field is checked before anything is built."""

import json
import math
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..laws import Law, Sample, make_law
from ..laws.dataset import Dataset, Groups
from ..models import MODELS, LimitByAge, Model
from ..units import Units
from .scenario import Scenario
from .tables import sample_table

FORMAT, VERSION = "repairlimit scenario", 1
T = TypeVar("T")


def dump_scenario(scenario: Scenario) -> bytes:
    model, origin = scenario.model, scenario.origin
    content: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "model": model.command,
        "parameters": model.values(),
        "options": {item.name: getattr(model, item.name) for item in model.options()},
        "units": {"currency": scenario.units.currency, "time": scenario.units.time},
        "placeholders": scenario.placeholders,
        "present_policy": {name: None if value == math.inf else value for name, value in scenario.present.items()},
    }
    if isinstance(model, LimitByAge):
        content |= (
            {"levels": model.levels}
            if model.costs is None
            else {"cost_notes": scenario.cost_notes, "costs": sample_table(model.costs)}
        )
    if isinstance(origin, Law):
        content["law"] = {"name": origin.name, "parameters": origin.values()}
    else:
        content |= {
            "estimator": scenario.estimator,
            "group_parameters": scenario.group_parameters,
            "data": _data_fields(origin),
        }
    return (_readable(content) + "\n").encode("utf-8", "backslashreplace")


def _readable(value: Any, indent: str = "") -> str:
    """One line for each key, with lists kept on their line."""
    if not isinstance(value, dict) or not value:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    lines = (f"{indent}  {_readable(key)}: {_readable(item, indent + '  ')}" for key, item in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _data_fields(data: Dataset) -> dict[str, Any]:
    fields = {"name": data.name, "column": data.column, "filter": data.filter, "notes": data.notes}
    groups = data.groups and {
        "column": data.groups.column,
        "names": data.groups.names,
        "codes": data.groups.codes.tolist(),
    }
    skipped = {"skipped_count": data.skipped_count, "skipped": data.skipped}
    return fields | skipped | sample_table(data.sample) | ({"groups": groups} if groups else {})


def load_scenario(raw: bytes) -> Scenario:
    try:
        content = json.loads(raw)
    except (ValueError, RecursionError) as error:
        place = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"This is not a scenario, or it is damaged: it is not valid JSON{place}.") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("This is not a repairlimit scenario: it lacks the format's name.")
    version = content.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"This scenario has format version {version}, from a newer repairlimit. This one reads up to "
            f"{VERSION}: please upgrade."
        )
    try:
        if type(version) is not int or version < 1:
            raise InputError("Its version is missing or not a whole number from 1.")
        return _scenario(_Fields(content))
    except InputError as error:
        raise InputError(f"The scenario is damaged. {error}") from None


class _Fields:
    """A JSON object that is taken apart key by key. A key left over is a typing slip, never ignored."""

    def __init__(self, content: dict[str, Any]) -> None:
        self.left = dict(content)

    def take(self, key: str, kind: type[T], default: T | None = None) -> T:
        value = self.left.pop(key, default)
        if not isinstance(value, kind):
            raise InputError(f"Its field {key[:40]!r} is missing or of the wrong kind.")
        return value

    def items(self, key: str, *kinds: type, default: list[Any] | None = None) -> list[Any]:
        values: list[Any] = self.take(key, list, default)
        if not set(map(type, values)) <= set(kinds):
            raise InputError(f"Its list {key!r} holds an item of the wrong kind.")
        return values

    def finish(self) -> None:
        if self.left:
            raise InputError(f"It has an unknown field {next(iter(self.left))[:40]!r}.")


def _scenario(fields: _Fields) -> Scenario:
    del fields.left["format"], fields.left["version"]
    model = _model(fields)
    names = _Fields(fields.take("units", dict, {}))
    units = Units(names.take("currency", str, ""), names.take("time", str, ""))
    names.finish()
    placeholders = tuple(fields.items("placeholders", str, default=[]))
    present = {
        name: math.inf if value is None else value for name, value in fields.take("present_policy", dict, {}).items()
    }
    if "law" in fields.left:
        law = _Fields(fields.take("law", dict))
        origin: Law | Dataset = make_law(law.take("name", str), law.take("parameters", dict))
        estimator, by_group = "ttt", {}
    else:
        origin = _dataset(_Fields(fields.take("data", dict)))
        estimator, by_group = (
            fields.take("estimator", str),
            _group_parameters(fields.take("group_parameters", dict, {}), model),
        )
    cost_notes = tuple(fields.items("cost_notes", str, default=[]))
    fields.finish()
    return Scenario(model, origin, estimator, units, by_group, placeholders, present, cost_notes)


def _model(fields: _Fields) -> Model[Any]:
    name = fields.take("model", str)
    if name not in MODELS:
        raise InputError(f"It names an unknown model {name[:40]!r}.")
    family = MODELS[name]
    numbers, options = _Fields(fields.take("parameters", dict)), _Fields(fields.take("options", dict, {}))
    missing = [item.name for item in family.parameters() if item.name not in numbers.left]
    if missing:
        raise InputError(f"It lacks the parameter {missing[0]}.")
    values: dict[str, Any] = {item.name: numbers.take(item.name, object) for item in family.parameters()}
    values |= {item.name: options.take(item.name, type(item.default), item.default) for item in family.options()}
    numbers.finish()
    options.finish()
    if family is LimitByAge:
        values["levels"] = fields.items("levels", list, default=[])
        values["costs"] = _sample(_Fields(fields.take("costs", dict))) if "costs" in fields.left else None
    return family(**values)


def _sample(fields: _Fields) -> Sample:
    """Takes the last fields of its object."""
    event = fields.items("event", int, bool) if "event" in fields.left else None
    entry = fields.items("entry", int, float) if "entry" in fields.left else None
    sample = Sample(fields.items("values", int, float), event, entry)
    fields.finish()
    return sample


def _dataset(fields: _Fields) -> Dataset:
    name, column, condition = (fields.take(key, str, "") for key in ("name", "column", "filter"))
    notes, skipped = tuple(fields.items("notes", str, default=[])), fields.items("skipped", list, default=[])
    if any(list(map(type, row)) != [int, str, str] for row in skipped):
        raise InputError("A skipped row is not a line number, a reason and a cell.")
    skipped_count = fields.take("skipped_count", int, len(skipped))
    groups = _groups(_Fields(fields.take("groups", dict))) if "groups" in fields.left else None
    sample = _sample(fields)
    if groups and len(groups.codes) != len(sample):
        raise InputError("It does not have one group code for each value.")
    return Dataset(sample, name, column, notes, skipped_count, tuple(map(tuple, skipped)), groups, condition)


def _groups(fields: _Fields) -> Groups:
    column, names, codes = fields.take("column", str), fields.items("names", str), fields.items("codes", int)
    fields.finish()
    if len(set(names)) < len(names) or not codes or not 0 <= min(codes) <= max(codes) < len(names):
        raise InputError("Its group codes do not match its group names.")
    return Groups(column, tuple(names), np.array(codes, dtype=np.intp))


def _group_parameters(given: dict[str, Any], model: Model[Any]) -> dict[str, dict[str, float]]:
    """A value out of range is kept: it fails that group alone, as it did when the scenario was saved."""
    for group, own in given.items():
        numbers = isinstance(own, dict) and all(type(v) in (int, float) and abs(v) < 1e308 for v in own.values())
        if not numbers or not set(own) <= set(model.values()):
            raise InputError(f"The group {group[:40]!r} has an unknown parameter, or one that is not a number.")
    return given
