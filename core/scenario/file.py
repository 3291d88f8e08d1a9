"""Scenarios as versioned JSON. The file holds data only, and every field is checked before anything is built."""

import json
import math
from typing import Any

from ..data.dataset import Dataset
from ..errors import InputError
from ..intake.files.limits import MOST_BYTES, check_bytes
from ..laws import Law
from ..laws.families import make_law
from ..models import MODELS, Model
from ..models.shared.sources import inputs_from_history
from ..units import Units
from .migrations import migrated
from .scenario import Scenario
from .stored_data import Fields, data_fields, recipe_fields, stored_dataset, stored_recipe

FORMAT, VERSION = "repairlimit scenario", 4
_MOST_LISTS = 2_000_000  # far more than any scenario has, and few enough to parse in seconds


def dump_scenario(scenario: Scenario) -> bytes:
    model, origin = scenario.model, scenario.origin
    content: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "model": model.command,
        "parameters": model.values(),
        "options": model.chosen_options(),
        "units": {"currency": scenario.units.currency, "time": scenario.units.time},
        "placeholders": scenario.placeholders,
        "present_policy": {name: None if value == math.inf else value for name, value in scenario.present.items()},
    }
    content |= {"asked": scenario.asked, "from_data": model.from_data, "group_parameters": scenario.group_parameters}
    content |= {"group_on_show": scenario.group_on_show} if scenario.group_on_show else {}
    content |= {"ranges": scenario.ranges} if scenario.ranges else {}
    content |= {item.stated.name: getattr(model, item.stated.name) for item in model.inputs}
    others = {name: scenario.others.get(name) or Dataset(sample) for name, sample in model.samples().items()}
    # An input that the source's own history supplies is not stored twice.
    own = scenario.data.history if scenario.data else None
    content["inputs"] = {
        name: data_fields(other) for name, other in others.items() if not own or other.history is not own
    }
    if isinstance(origin, Law):
        content["law"] = {"name": origin.name, "parameters": origin.values()}
    else:
        content |= {"estimator": scenario.estimator} if scenario.estimator else {}
        content |= {"at": dict(scenario.at)} if scenario.at else {}
        content["data"] = data_fields(origin)
        content |= {"reading": recipe_fields(scenario.recipe)} if scenario.recipe else {}
    raw = (_readable(content) + "\n").encode("utf-8", "backslashreplace")
    if len(raw) > MOST_BYTES:
        raise InputError(f"These data make a scenario of over {MOST_BYTES >> 20} MB, which could not be opened again.")
    return raw


def _readable(value: Any, indent: str = "") -> str:
    """`value` as JSON with one line for each key of an object, and each list kept on one line."""
    if not isinstance(value, dict) or not value:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    lines = (f"{indent}  {_readable(key)}: {_readable(item, indent + '  ')}" for key, item in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def load_scenario(raw: bytes) -> Scenario:
    check_bytes(len(raw))
    if raw.count(b"[") + raw.count(b"{") > _MOST_LISTS:
        raise InputError("This is not a scenario, or it is damaged: it holds millions of lists.")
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
        return _scenario(Fields(migrated(content, version)))
    except InputError as error:
        raise InputError(f"The scenario is damaged. {error}") from None


def _scenario(fields: Fields) -> Scenario:
    del fields.left["format"], fields.left["version"]
    stored = Fields(fields.take("inputs", dict, {}))
    others = {name: stored_dataset(Fields(stored.take(name, dict))) for name in list(stored.left)}
    names = Fields(fields.take("units", dict, {}))
    units = Units(names.take("currency", str, ""), names.take("time", str, ""))
    names.finish()
    placeholders = tuple(fields.items("placeholders", str, default=[]))
    present = {
        name: math.inf if value is None else value for name, value in fields.take("present_policy", dict, {}).items()
    }
    if "law" in fields.left:
        law, estimator = Fields(fields.take("law", dict)), None
        origin: Law | Dataset = make_law(law.take("name", str), law.take("parameters", dict))
    else:
        origin = stored_dataset(Fields(fields.take("data", dict)))
        estimator = fields.take("estimator", str) if "estimator" in fields.left else None
    model = _model(fields, others, origin if isinstance(origin, Dataset) else None)
    by_group = _group_parameters(fields.take("group_parameters", dict, {}), model)
    asked = fields.take("asked", dict, {})
    ranges = _ranges(Fields(fields.take("ranges", dict, {})))
    recipe = stored_recipe(Fields(fields.take("reading", dict))) if "reading" in fields.left else None
    at = fields.take("at", dict, {})
    if not all(isinstance(value, str | int | float) for value in at.values()):
        raise InputError("Each condition must be a number or a label.")
    on_show = fields.take("group_on_show", str, "") or None
    fields.finish()
    return Scenario(
        model,
        origin,
        estimator,
        units,
        by_group,
        placeholders,
        present,
        others,
        asked,
        recipe=recipe,
        ranges=ranges,
        group_on_show=on_show,
        at=at,
    )


def _model(fields: Fields, others: dict[str, Dataset], data: Dataset | None) -> Model[Any]:
    name = fields.take("model", str)
    if name not in MODELS:
        raise InputError(f"It names an unknown model {name[:40]!r}.")
    family = MODELS[name]
    numbers, options = Fields(fields.take("parameters", dict)), Fields(fields.take("options", dict, {}))
    missing = [item.name for item in family.parameters() if item.name not in numbers.left and item.required]
    if missing:
        raise InputError(f"It lacks the parameter {missing[0]}.")
    values: dict[str, Any] = {item.name: numbers.take(item.name, object, item.default) for item in family.parameters()}
    values |= {item.name: options.take(item.name, type(item.default), item.default) for item in family.options()}
    values["from_data"] = tuple(
        name for name in fields.items("from_data", str, default=[]) if values.get(name) is not None
    )
    numbers.finish()
    options.finish()
    values |= {item.stated.name: fields.items(item.stated.name, list, default=[]) for item in family.inputs}
    if unknown := set(others) - {item.name for item in family.inputs}:
        raise InputError(f"It has an unknown input {min(unknown)[:40]!r}.")
    others |= inputs_from_history(
        (item for item in family.inputs if not values[item.stated.name] and item.name not in others), data
    )
    values |= {name: other.sample for name, other in others.items()}
    return family(**values)


def _ranges(stored: Fields) -> dict[str, tuple[float, float]]:
    ranges = {}
    for name in list(stored.left):
        ends = stored.items(name, int, float)
        if len(ends) != 2 or not all(abs(end) < 1e308 for end in ends):
            raise InputError(f"Its range of {name[:40]!r} is not two numbers.")
        ranges[name] = float(ends[0]), float(ends[1])
    return ranges


def _group_parameters(given: dict[str, Any], model: Model[Any]) -> dict[str, dict[str, float]]:
    """Returns `given`, each group's parameter values, after checking that all are numbers for the model's parameters.

    A value out of range is kept: it fails that group alone, as it did when the scenario was saved.
    """
    for group, own in given.items():
        numbers = isinstance(own, dict) and all(type(v) in (int, float) and abs(v) < 1e308 for v in own.values())
        if not numbers or not set(own) <= {item.name for item in model.parameters()}:
            raise InputError(f"The group {group[:40]!r} has an unknown parameter, or one that is not a number.")
    return given
