"""What every subcommand shares: how a setting is spelt as a flag, and the flags for its output."""

import argparse
from pathlib import Path

from ..data.kinds import Role
from ..models import MODELS
from ..parameters import Option, Pairs, Parameter
from ..sentences import worded

_DESCRIBING_COMMANDS = ("history", "fit", "repair-effect")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def with_flags(sentence: str) -> str:
    return worded(
        sentence, lambda name: f"see repairlimit {name}" if name in (*MODELS, *_DESCRIBING_COMMANDS) else flag(name)
    )


def help_of(item: Parameter | Option | Pairs | Role) -> str:
    as_share = " Give 0.05 for 5%." if isinstance(item, Parameter) and item.is_share else ""
    return (item.help + as_share).replace("%", "%%")


def add_output_flags(command: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = command.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print one JSON object")
    group.add_argument("--csv", type=Path, metavar="FILE", help="write the result table as CSV")
    group.add_argument("--xlsx", type=Path, metavar="FILE", help="write the result table as a workbook")
    return group
