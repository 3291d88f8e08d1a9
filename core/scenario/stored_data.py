"""Data, and how they were read, as a scenario file holds them."""

import math
from datetime import date
from typing import Any, TypeVar

import numpy as np

from ..cautions import Caution, Weight
from ..data.dataset import Dataset, Groups
from ..data.history import HISTORY_COLUMNS, History
from ..data.kinds import KINDS, ROLES
from ..data.sample import COLUMNS, LabelledSample, Sample
from ..errors import InputError
from ..intake import TABLE_OPTIONS, Selection, Table, open_table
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


def data_fields(data: Dataset) -> dict[str, Any]:
    notes = [{"text": note, "options": options_of(note), "weight": getattr(note, "weight", 0)} for note in data.notes]
    fields = {"name": data.name, "column": data.column, "filter": data.filter, "summary": data.summary, "notes": notes}
    groups = data.groups and vars(data.groups) | {"codes": data.groups.codes.tolist()}
    skipped = {"skipped_count": data.skipped_count, "skipped": data.skipped}
    records: dict[str, Any] = {"history": _history_fields(data.history)} if data.history else data.sample.columns()
    if isinstance(sample := data.sample, LabelledSample):
        as_of = sample.as_of.isoformat() if sample.as_of else ""
        records["roster"] = {"labels": sample.labels.tolist(), "names": sample.names, "as_of": as_of}
    return fields | skipped | records | ({"groups": groups} if groups else {})


def _history_fields(history: History) -> dict[str, Any]:
    as_of = history.as_of.isoformat() if history.as_of else None
    fields = {"as_of": as_of, "units_per_year": history.units_per_year, "names": history.names, **history.columns()}
    return fields if history.inflation is None else fields | {"inflation": float(history.inflation)}


def _history(fields: Fields) -> History:
    as_of, per_year = fields.take("as_of", object), fields.take("units_per_year", object)
    if not isinstance(as_of, str | None) or not isinstance(per_year, int | float | None):
        raise InputError("Its history's as-of date or length of a year is of the wrong kind.")
    names = tuple(fields.items("names", str))
    stored = [name for name in HISTORY_COLUMNS if name in fields.left or name in ("start", "end", "unit", "age")]
    columns: dict[str, Any] = {name: _numbers(fields, name, math.nan) for name in stored}
    if "inflation" in fields.left:
        columns["inflation"] = fields.take("inflation", float)
    fields.finish()
    return History(names=names, as_of=read_date(as_of, "as_of") if as_of else None, units_per_year=per_year, **columns)


def _numbers(fields: Fields, name: str, blank: float) -> list[float]:
    return [blank if item is None else item for item in fields.items(name, int, float, bool, type(None))]


def _sample(fields: Fields) -> Sample:
    names = [name for name in COLUMNS if name in fields.left or name == "values"]
    sample = Sample(**{name: _numbers(fields, name, math.inf) for name in names})
    return _roster(sample, Fields(fields.take("roster", dict))) if "roster" in fields.left else sample


def _roster(sample: Sample, fields: Fields) -> LabelledSample:
    labels, names, as_of = fields.items("labels", int), fields.items("names", str), fields.take("as_of", str)
    fields.finish()
    return LabelledSample(sample, labels, tuple(names), read_date(as_of, "as_of") if as_of else None)


def stored_dataset(fields: Fields) -> Dataset:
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
    members = (
        len(sample) if history is None else history.repairs if groups and groups.of_repairs else len(history.names)
    )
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


def _note(fields: Fields) -> Sentence:
    text, options = fields.take("text", str), fields.items("options", str, default=[])
    weight = fields.take("weight", int, 0)
    fields.finish()
    if weight not in (0, *Weight):
        raise InputError(f"A note's weight must be from 0 to {max(Weight)}.")
    return Caution(text, *options, weight=Weight(weight)) if weight else Sentence(text, *options)


def recipe_fields(recipe: Recipe) -> dict[str, Any]:
    chosen = {name: getattr(recipe.selection, name) for name in (*_NAMES, "where", *ROLES)}
    fields = {"columns": recipe.columns, **recipe.options}
    fields |= {name: str(value) if isinstance(value, date) else value for name, value in chosen.items() if value}
    if register := recipe.selection.register:
        fields["register"] = {"name": register.name, "cells": {name: register.cells(name) for name in register.columns}}
    return fields


def stored_recipe(fields: Fields) -> Recipe:
    columns, where = tuple(fields.items("columns", str)), fields.items("where", list, default=[])
    options = {name: fields.left.pop(name) for name in TABLE_OPTIONS if isinstance(fields.left.get(name), str | bool)}
    chosen: dict[str, Any] = {name: fields.take(name, str) for name in _NAMES if name in fields.left}
    for name in ROLES.keys() & fields.left.keys():
        form = ROLES[name].form
        is_list = form in ("columns", "values")
        chosen[name] = fields.items(name, str) if is_list else fields.take(name, _STORED_AS.get(form, str))
    register = _register(Fields(fields.take("register", dict))) if "register" in fields.left else None
    fields.finish()
    if chosen.get("kind") not in (None, *KINDS) or any(list(map(type, pair)) != [str, str] for pair in where):
        raise InputError("Its kind of data is unknown, or a filter is not a column and a value.")
    return Recipe(columns, Selection(where=tuple(map(tuple, where)), register=register, **chosen), options)


def _register(fields: Fields) -> Table:
    import pandas as pd  # slow to import

    name, stored = fields.take("name", str), Fields(fields.take("cells", dict))
    cells = {column: stored.items(column, str) for column in list(stored.left)}
    fields.finish()
    if len(set(map(len, cells.values()))) != 1:
        raise InputError("Its register's columns differ in length.")
    return Table(open_table(pd.DataFrame(cells)).grid, name)
