"""Data, and how they were read, as a scenario file holds them."""

import math
from datetime import date
from typing import Any, TypeVar

import numpy as np

from ..arrays import listed
from ..cautions import Caution, Weight
from ..data.categories import Categories, Condition
from ..data.dataset import Dataset, Groups
from ..data.history import HISTORY_COLUMNS, STORED_JOB_COLUMNS, History
from ..data.kinds import KINDS, ROLES
from ..data.planned import PlannedJobs, job_columns
from ..data.sample import COLUMNS, LabelledSample, Sample
from ..errors import InputError
from ..intake import TABLE_OPTIONS, Filter, Selection, Table, open_table
from ..sentences import Sentence, options_of
from ..units import read_date
from .recipe import Recipe

T = TypeVar("T")
_NAMES = ("kind", "column", "group_column")  # the fields of a Selection that are text, and not in ROLES
_STORED_AS: dict[str, type] = {"switch": bool, "number": float}  # by a role's form; the others are text


class Fields:
    """A JSON object that is taken apart key by key. A key left over is a typing slip, never ignored."""

    def __init__(self, content: dict[str, Any]) -> None:
        self.left = dict(content)

    def take(self, key: str, kind: type[T], default: T | None = None) -> T:
        """Remove and return a value of this kind."""
        value = self.left.pop(key, default)
        if not isinstance(value, kind):
            raise InputError(f"Its field {key[:40]!r} is missing or of the wrong kind.")
        return value

    def items(self, key: str, *kinds: type, default: list[Any] | None = None) -> list[Any]:
        """Remove and return a list whose items are of these kinds."""
        values: list[Any] = self.take(key, list, default)
        if not set(map(type, values)) <= set(kinds):
            raise InputError(f"Its list {key!r} holds an item of the wrong kind.")
        return values

    def finish(self) -> None:
        """Raise if any key is left."""
        if self.left:
            raise InputError(f"It has an unknown field {next(iter(self.left))[:40]!r}.")


def data_fields(data: Dataset) -> dict[str, Any]:
    """The data as a JSON object."""
    notes = list(map(_note_fields, data.notes))
    fields = {"name": data.name, "column": data.column, "filter": data.filter, "summary": data.summary, "notes": notes}
    groups = data.groups and vars(data.groups) | {"codes": data.groups.codes.tolist()}
    skipped = {"skipped_count": data.skipped_count, "skipped": data.skipped}
    records: dict[str, Any]
    if data.history:
        records = {"history": _history_fields(data.history)}
    else:
        records = data.sample.columns() | _description_fields(data.sample)
    if isinstance(sample := data.sample, LabelledSample):
        as_of = sample.as_of.isoformat() if sample.as_of else ""
        records["roster"] = {"labels": sample.labels.tolist(), "names": sample.names, "as_of": as_of}
    return fields | skipped | records | ({"groups": groups} if groups else {})


def _history_fields(history: History) -> dict[str, Any]:
    as_of = history.as_of.isoformat() if history.as_of else None
    fields: dict[str, Any] = {
        "as_of": as_of,
        "units_per_year": history.units_per_year,
        "names": history.names,
        **history.columns(),
    }
    if history.inflation is not None:
        fields["inflation"] = float(history.inflation)
    if history.kinds:
        fields["kinds"] = history.kinds
    if history.unit_classes:
        fields |= {"class_column": history.class_column, "unit_classes": history.unit_classes}
    if history.planned:
        columns = job_columns(history.planned)
        fields["planned"] = {name: listed(columns[name]) for name in STORED_JOB_COLUMNS if name in columns}
    return fields | _description_fields(history)


def _description_fields(data: Sample | History) -> dict[str, Any]:
    """The failure modes and the conditions, if the data have any."""
    fields: dict[str, Any] = {}
    if data.modes is not None:
        fields["modes"] = _column_fields(data.modes)
    if data.conditions:
        fields["conditions"] = [{"name": name, **_column_fields(column)} for name, column in data.conditions.items()]
    return fields


def _column_fields(column: Condition) -> dict[str, Any]:
    if isinstance(column, Categories):
        return {"names": column.names, "codes": column.codes.tolist()}
    return {"values": column.tolist()}


def _descriptions(fields: Fields) -> dict[str, Any]:
    """The stored failure modes and conditions, as arguments of a sample or a history."""
    conditions = {}
    for stored in map(Fields, fields.items("conditions", dict, default=[])):
        name = stored.take("name", str)
        conditions[name] = _column(stored)
    modes = _column(Fields(fields.take("modes", dict))) if "modes" in fields.left else None
    return {"modes": modes, "conditions": conditions}


def _column(fields: Fields) -> Categories | list[float]:
    column: Categories | list[float]
    if "values" in fields.left:
        column = fields.items("values", int, float)
    else:
        names, codes = fields.items("names", str), fields.items("codes", int)
        if len(set(names)) < len(names) or not all(-1 <= code < len(names) for code in set(codes)):
            raise InputError("The codes of its failure modes or conditions do not match their names.")
        column = Categories(tuple(names), np.array(codes, np.intp))
    fields.finish()
    return column


def _planned(fields: Fields) -> PlannedJobs:
    stored = [name for name in STORED_JOB_COLUMNS if name in fields.left or name in ("unit", "age")]
    columns: dict[str, Any] = {name: _numbers(fields, name, math.nan) for name in stored}
    fields.finish()
    return PlannedJobs(**columns)


def _history(fields: Fields) -> History:
    as_of, per_year = fields.take("as_of", object), fields.take("units_per_year", object)
    if not isinstance(as_of, str | None) or not isinstance(per_year, int | float | None):
        raise InputError("Its history's as-of date or length of a year is of the wrong kind.")
    names = tuple(fields.items("names", str))
    stored = [name for name in HISTORY_COLUMNS if name in fields.left or name in ("start", "end", "unit", "age")]
    columns: dict[str, Any] = {name: _numbers(fields, name, math.nan) for name in stored}
    if "inflation" in fields.left:
        columns["inflation"] = fields.take("inflation", float)
    if "planned" in fields.left:
        columns["planned"] = _planned(Fields(fields.take("planned", dict)))
    columns["kinds"] = fields.items("kinds", str, default=[])
    columns["unit_classes"] = fields.items("unit_classes", str, default=[])
    columns["class_column"] = fields.take("class_column", str, "")
    columns |= _descriptions(fields)
    fields.finish()
    return History(names=names, as_of=read_date(as_of, "as_of") if as_of else None, units_per_year=per_year, **columns)


def _numbers(fields: Fields, name: str, blank: float) -> list[float]:
    return [blank if item is None else item for item in fields.items(name, int, float, bool, type(None))]


def _sample(fields: Fields) -> Sample:
    names = [name for name in COLUMNS if name in fields.left or name == "values"]
    columns: dict[str, Any] = {name: _numbers(fields, name, math.inf) for name in names}
    sample = Sample(**columns, **_descriptions(fields))
    return _roster(sample, Fields(fields.take("roster", dict))) if "roster" in fields.left else sample


def _roster(sample: Sample, fields: Fields) -> LabelledSample:
    labels, names, as_of = fields.items("labels", int), fields.items("names", str), fields.take("as_of", str)
    fields.finish()
    return LabelledSample(sample, labels, tuple(names), read_date(as_of, "as_of") if as_of else None)


def stored_dataset(fields: Fields) -> Dataset:
    """The data that `data_fields` stored."""
    name, column, condition, summary = (fields.take(key, str, "") for key in ("name", "column", "filter", "summary"))
    notes = tuple(_note(Fields(note)) for note in fields.items("notes", dict, default=[]))
    skipped = fields.items("skipped", list, default=[])
    if any(list(map(type, row)) != [int, str, str] for row in skipped):
        raise InputError("A skipped row is not a line number, a reason and a cell.")
    skipped_count = fields.take("skipped_count", int, len(skipped))
    groups = _groups(Fields(fields.take("groups", dict))) if "groups" in fields.left else None
    history = _history(Fields(fields.take("history", dict))) if "history" in fields.left else None
    sample = history.sample("ages") if history else _sample(fields)
    fields.finish()
    if history is None:
        members = len(sample)
    elif groups and groups.of_repairs:
        members = history.repairs + len(history.planned or ())
    else:
        members = len(history.names)
    if groups and len(groups.codes) != members:
        raise InputError("It does not have one group code for each value.")
    return Dataset(sample, name, column, notes, skipped_count, tuple(map(tuple, skipped)), groups, condition, summary)


def _groups(fields: Fields) -> Groups:
    column, names, codes = fields.take("column", str), fields.items("names", str), fields.items("codes", int)
    of_repairs = fields.take("of_repairs", bool, False)
    fields.finish()
    if len(set(names)) < len(names) or not codes or not 0 <= min(codes) <= max(codes) < len(names):
        raise InputError("Its group codes do not match its group names.")
    return Groups(column, tuple(names), np.array(codes, dtype=np.intp), of_repairs)


def _note_fields(note: str) -> dict[str, Any]:
    fields = {"text": note, "options": options_of(note), "weight": 0}
    if isinstance(note, Caution):
        fields["weight"] = note.weight
        if note.code:
            fields["code"] = note.code
    return fields


def _note(fields: Fields) -> Sentence:
    text, options = fields.take("text", str), fields.items("options", str, default=[])
    weight, code = fields.take("weight", int, 0), fields.take("code", str, "")
    fields.finish()
    if weight not in (0, *Weight):
        raise InputError(f"A note's weight must be from 0 to {max(Weight)}.")
    return Caution(text, *options, code=code, weight=Weight(weight)) if weight else Sentence(text, *options)


def recipe_fields(recipe: Recipe) -> dict[str, Any]:
    """The recipe as a JSON object, with the cells of its register."""
    chosen = {name: getattr(recipe.selection, name) for name in (*_NAMES, *ROLES)}
    chosen["where"] = [test[:2] if test.operator == "=" else test for test in recipe.selection.where]
    fields = {"columns": recipe.columns, **recipe.options}
    fields |= {name: str(value) if isinstance(value, date) else value for name, value in chosen.items() if value}
    if recipe.known:
        fields["known_values"] = dict(recipe.known)
    if register := recipe.selection.register:
        fields["register"] = {"name": register.name, "cells": {name: register.cells(name) for name in register.columns}}
    return fields


def stored_recipe(fields: Fields) -> Recipe:
    """The recipe that `recipe_fields` stored."""
    columns, where = tuple(fields.items("columns", str)), fields.items("where", list, default=[])
    options = {name: fields.left.pop(name) for name in TABLE_OPTIONS if isinstance(fields.left.get(name), str | bool)}
    chosen: dict[str, Any] = {name: fields.take(name, str) for name in _NAMES if name in fields.left}
    for name in ROLES.keys() & fields.left.keys():
        form = ROLES[name].form
        is_list = form in ("columns", "values")
        chosen[name] = fields.items(name, str) if is_list else fields.take(name, _STORED_AS.get(form, str))
    stored = Fields(fields.take("known_values", dict, {}))
    known = {column: tuple(stored.items(column, str)) for column in list(stored.left)}
    register = _register(Fields(fields.take("register", dict))) if "register" in fields.left else None
    fields.finish()
    if chosen.get("kind") not in (None, *KINDS):
        raise InputError("Its kind of data is unknown.")
    return Recipe(columns, Selection(where=tuple(map(Filter.of, where)), register=register, **chosen), options, known)


def _register(fields: Fields) -> Table:
    import pandas as pd  # slow to import

    name, stored = fields.take("name", str), Fields(fields.take("cells", dict))
    cells = {column: stored.items(column, str) for column in list(stored.left)}
    fields.finish()
    if len(set(map(len, cells.values()))) != 1:
        raise InputError("Its register's columns differ in length.")
    return Table(open_table(pd.DataFrame(cells)).grid, name)
