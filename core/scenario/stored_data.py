"""Data as a scenario file holds them."""

from typing import Any, TypeVar

import numpy as np

from ..data.dataset import Dataset, Groups
from ..data.sample import Sample
from ..errors import InputError
from ..sentences import Caution, Sentence, options_of

T = TypeVar("T")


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
    notes = [{"text": note, "options": options_of(note), "caution": isinstance(note, Caution)} for note in data.notes]
    fields = {"name": data.name, "column": data.column, "filter": data.filter, "notes": notes}
    groups = data.groups and {
        "column": data.groups.column,
        "names": data.groups.names,
        "codes": data.groups.codes.tolist(),
    }
    skipped = {"skipped_count": data.skipped_count, "skipped": data.skipped}
    return fields | skipped | data.sample.columns() | ({"groups": groups} if groups else {})


def _sample(fields: Fields) -> Sample:
    """Takes the last fields of its object."""
    columns = {
        name: fields.items(name, int, float, bool) for name in ("event", "entry", "assets") if name in fields.left
    }
    sample = Sample(fields.items("values", int, float), **columns)
    fields.finish()
    return sample


def stored_dataset(fields: Fields) -> Dataset:
    name, column, condition = (fields.take(key, str, "") for key in ("name", "column", "filter"))
    notes, skipped = (
        tuple(_note(Fields(note)) for note in fields.items("notes", dict, default=[])),
        fields.items("skipped", list, default=[]),
    )
    if any(list(map(type, row)) != [int, str, str] for row in skipped):
        raise InputError("A skipped row is not a line number, a reason and a cell.")
    skipped_count = fields.take("skipped_count", int, len(skipped))
    groups = _groups(Fields(fields.take("groups", dict))) if "groups" in fields.left else None
    sample = _sample(fields)
    if groups and len(groups.codes) != len(sample):
        raise InputError("It does not have one group code for each value.")
    return Dataset(sample, name, column, notes, skipped_count, tuple(map(tuple, skipped)), groups, condition)


def _groups(fields: Fields) -> Groups:
    column, names, codes = fields.take("column", str), fields.items("names", str), fields.items("codes", int)
    fields.finish()
    if len(set(names)) < len(names) or not codes or not 0 <= min(codes) <= max(codes) < len(names):
        raise InputError("Its group codes do not match its group names.")
    return Groups(column, tuple(names), np.array(codes, dtype=np.intp))


def _note(fields: Fields) -> Sentence:
    kind = Caution if fields.take("caution", bool, False) else Sentence
    return kind(fields.take("text", str), *fields.items("options", str, default=[]))
