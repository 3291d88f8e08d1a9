"""The flags that say how a file is read, and the reading that they give."""

import argparse
import dataclasses
from argparse import Namespace
from pathlib import Path
from typing import Any

from ..cautions import Caution
from ..data.kinds import ROLES, KindName
from ..intake import TABLE_OPTIONS, Filter, Reading, Selection, Table, extract, open_table
from .flags import flag, help_of

_NAMES = {
    "sheet": "the workbook's sheet",
    "encoding": "the text's encoding, if it is misjudged",
    "time_unit": "the time unit, to which durations are converted (default: hours, or days for a history)",
}


def add_reading_flags(command: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    """Declare a flag for each choice on how a file is read. Returns their group, for a subcommand to add to."""
    group = command.add_argument_group("reading the file")
    purpose = "the values, or a history's costs (default: the likely column)"
    group.add_argument("--column", action="append", metavar="NAME", help=purpose)
    group.add_argument(
        "--assets", type=Path, metavar="FILE", help="a history's register: each asset's in-service date or model year"
    )
    for name, purpose in _NAMES.items():
        group.add_argument(flag(name), metavar="NAME", help=purpose)
    group.add_argument("--all-sheets", action="store_true", help="join the sheets with one header, named in Sheet")
    group.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="keep only these rows. Also COLUMN!=VALUE, COLUMN~TEXT (contains) and COLUMN!~TEXT; repeatable",
    )
    group.add_argument("--decimal", choices=(".", ","), type=_mark, metavar="MARK", help="the decimal mark: . or ,")
    for role in ROLES.values():
        forms: dict[str, dict[str, Any]] = {
            "column": {"metavar": "NAME"},
            "columns": {"action": "append", "metavar": "NAME"},
            "values": {"action": "append", "metavar": "|".join(role.choices) or "VALUE"},
            "switch": {"action": "store_true"},
            "choice": {"choices": role.choices},
            "date": {"metavar": "YYYY-MM-DD"},
            "number": {"type": float, "metavar": "X"},
        }
        group.add_argument(flag(role.name), help=help_of(role), **forms[role.form])
    return group


def _mark(word: str) -> str:
    return {"point": ".", "dot": ".", "comma": ","}.get(word, word)


def table_from(arguments: Namespace, path: Path) -> Table:
    """Open a file with the flags for its sheet, encoding and decimal mark."""
    return open_table(path, **{name: getattr(arguments, name) for name in TABLE_OPTIONS})


def selection_from(arguments: Namespace, kind: KindName | None) -> Selection:
    """The selection that the reading flags describe."""
    return Selection(
        kind=kind,
        group_column=getattr(arguments, "group", None),
        where=tuple(map(Filter.parse, arguments.where)),
        column=arguments.column[-1] if arguments.column else None,
        time_unit=arguments.time_unit,
        decimal=arguments.decimal,
        register=open_table(arguments.assets) if arguments.assets else None,
        **{name: given for name in ROLES if (given := getattr(arguments, name)) is not None},
    )


def with_column_note(reading: Reading, arguments: Namespace) -> Reading:
    """The reading, with a caution if --column was given more than once."""
    if len(set(arguments.column or ())) < 2:
        return reading
    template = "Several columns were named, and only the last was read: {column}. They can be added instead."
    caution = Caution(template, "add_column", code="several-columns", column=reading.column)
    return dataclasses.replace(reading, notes=(caution, *reading.notes))


def read_file(arguments: Namespace, kind: KindName | None = None) -> Reading:
    """Read the subcommand's file as its flags say."""
    return with_column_note(extract(table_from(arguments, arguments.file), selection_from(arguments, kind)), arguments)
