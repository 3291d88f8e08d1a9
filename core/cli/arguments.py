"""The command line's grammar. A model's flags come from its declared parameters."""

import argparse
from importlib import metadata
from pathlib import Path
from typing import Any, NoReturn

from ..errors import InputError
from ..laws import LAWS
from ..models import MODELS, Model
from ..parameters import Pairs, Parameter
from ..scenario.scenario import estimators_of
from . import data, fit, history, repair_effect
from .conditions import add_at_flag
from .flags import add_output_flags, flag, help_of
from .reading import add_reading_flags

# Each of these modules has a PURPOSE, `add_arguments` and `run`.
FILE_COMMANDS = {"data": data, "fit": fit, "history": history, "repair-effect": repair_effect}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a similar flag is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="repairlimit", description="When to repair, replace and inspect. Without a command, opens the dashboard."
    )
    parser.add_argument("--port", type=int, help="the dashboard's port (default: the first free one from 8501)")
    parser.add_argument("--version", action="version", version=_version())
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, model in MODELS.items():
        _add_model(commands.add_parser(name, help=model.question, description=model.question), model)
    for name, module in FILE_COMMANDS.items():
        module.add_arguments(commands.add_parser(name, help=module.PURPOSE, description=module.PURPOSE))
    command = commands.add_parser("run", help="Solve a saved scenario.", description="Solve a saved scenario.")
    command.add_argument("scenario", type=Path, metavar="SCENARIO")
    newer = command.add_argument_group("a newer export, read with the scenario's columns, filters and prices")
    newer.add_argument("--data", type=Path, metavar="FILE", help="solve on this file, and say what changed")
    newer.add_argument("--assets", type=Path, metavar="FILE", help="its register (default: the scenario's)")
    newer.add_argument("--as-of", metavar="YYYY-MM-DD", help="the day on which it ends (default: its last date)")
    _add_answer(command)
    return parser


def _version() -> str:
    try:
        return f"repairlimit {metadata.version('repairlimit')}"
    except metadata.PackageNotFoundError:
        return "repairlimit (not installed)"


def _add_model(command: argparse.ArgumentParser, model: type[Model[Any]]) -> None:
    command.add_argument("file", type=Path, nargs="?", metavar="FILE", help=f"{model.needs} Or give --law.")
    laws = "; ".join(f"{name}:{','.join(item.name for item in law.parameters())}" for name, law in LAWS.items())
    command.add_argument("--law", metavar="NAME:KEY=VALUE,…", help=laws)
    estimators = estimators_of(model)
    command.add_argument(
        "--estimator", metavar="NAME", help=f"{', '.join(estimators)} (default: the one that advises best)"
    )
    own = command.add_argument_group("parameters")
    for item in model.parameters():
        own.add_argument(
            flag(item.name),
            type=float,
            required=item.required and not item.from_history,
            metavar="X",
            help=help_of(item),
        )
    for switch in model.options():
        kind: dict[str, Any] = {"action": "store_true"}
        if isinstance(switch.default, str):
            kind = {"choices": switch.choices} if switch.choices else {"metavar": "VALUE"}
        own.add_argument(flag(switch.name), default=switch.default, help=switch.help, **kind)
    for item in model.present_settings:
        purpose = f"Your present policy, to be costed. {item.help} inf means none."
        own.add_argument(flag(f"present_{item.name}"), type=float, metavar="X", help=purpose)
    for given in model.inputs:
        stated = given.stated
        own.add_argument(flag(stated.flag), action="append", default=[], metavar=stated.form, help=stated.help)
        own.add_argument(
            flag(given.name), type=Path, metavar="FILE", help=f"{given.label} as data, in place of levels."
        )
        own.add_argument(flag(f"{given.name}_column"), metavar="NAME", help="Their column.")
    for asked in model.questions:
        if isinstance(asked, Pairs):
            own.add_argument(
                flag(asked.flag), dest=asked.name, action="append", metavar=asked.form, help=help_of(asked)
            )
        else:
            own.add_argument(flag(asked.name), type=float if isinstance(asked, Parameter) else str, help=help_of(asked))
    for name, purpose in model.files.items():
        own.add_argument(flag(name), type=Path, metavar="FILE", help=purpose)
    reading = add_reading_flags(command)
    add_at_flag(reading)
    reading.add_argument("--group", metavar="COLUMN", help="also solve for each value of this column")
    reading.add_argument(
        "--group-parameters", type=Path, metavar="FILE", help="a table of parameters that differ by group"
    )
    command.add_argument("--currency", default="", metavar="NAME", help="a label for money, such as EUR")
    _add_answer(command)


def _add_answer(command: argparse.ArgumentParser) -> None:
    group = add_output_flags(command)
    group.add_argument("--intervals", action="store_true", help="add 90%% intervals and a corrected expected cost")
    purpose = "add how far each parameter may be off before the advice costs 2%% more than the best"
    group.add_argument("--leeway", action="store_true", help=purpose)
    purpose = "a parameter that is known only roughly, such as lead_time=2:30; repeatable"
    group.add_argument("--range", action="append", default=[], metavar="NAME=LOW:HIGH", help=purpose)
    group.add_argument("--save", type=Path, metavar="FILE", help="write a scenario")
    group.add_argument("--report", type=Path, metavar="FILE", help="write an HTML report")
