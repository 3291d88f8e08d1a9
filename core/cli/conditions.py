"""The `--at` flag: the operating conditions at which a regression is read."""

import argparse
from argparse import Namespace

from ..errors import InputError


def add_at_flag(group: "argparse._ActionsContainer") -> None:
    purpose = "with --covariate: answer for this value of a condition (default: its mean or commonest); repeatable"
    group.add_argument("--at", action="append", default=[], metavar="COLUMN=VALUE", help=purpose)


def conditions_from(arguments: Namespace) -> dict[str, float | str]:
    """The --at flags as column → value. Values stay text, since the regression knows which are numbers.

    Raises `InputError` for a flag without "=", or a column with two values.
    """
    values: dict[str, float | str] = {}
    for text in arguments.at:
        column, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"Write --at COLUMN=VALUE, not {text[:40]!r}.")
        if values.setdefault(column.strip(), value.strip()) != value.strip():
            raise InputError(f"--at gives {column[:40]!r} two values. Run the command once for each.")
    return values
