"""The `repairlimit` command: the dashboard alone, or one subcommand for each model.

The dashboard gets a process of its own: pages import `core`, and this one has `repairlimit.core`.
"""

import codecs
import io
import json
import os
import subprocess
import sys
import unicodedata
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..cautions import Caution, by_weight
from ..errors import InputError
from ..export.tables import to_csv, to_xlsx
from ..models import MODELS
from .arguments import FILE_COMMANDS, build_parser
from .flags import with_flags
from .output import resolved, write_whole
from .solve import solve

# For a console that lacks these characters. A minus sign must never turn into a question mark.
_PLAIN = {"−": "-", "–": "-", "∞": "inf", "≤": "<=", "≥": ">=", "×": "x", "→": "->", "“": '"', "”": '"', "’": "'"}
APP = Path(__file__).resolve().parents[2] / "app.py"


def _spelt_plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    without_accents = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _PLAIN.get(letter) or without_accents or "?", error.start + 1


def main(argv: Sequence[str] | None = None) -> int:
    codecs.register_error("plain", _spelt_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plain")
    try:
        arguments = build_parser().parse_args(argv)
        if arguments.command is None:
            return open_dashboard(arguments.port)
        print(_run(arguments), flush=True)
    except InputError as error:
        print(f"repairlimit: {_printable(with_flags(str(error)))}", file=sys.stderr)
        return 2
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
        if not isinstance(error, BrokenPipeError):  # that is a reader such as `head`, which has seen enough
            print(f"repairlimit: Cannot write the answer: {error.strerror}.", file=sys.stderr)
            return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _run(arguments: Namespace) -> str:
    _check_paths(arguments)
    run = FILE_COMMANDS[arguments.command].run if arguments.command in FILE_COMMANDS else solve
    output = run(arguments)
    files = dict(output.files)
    if arguments.csv:
        files[arguments.csv] = to_csv(output.table)
    if arguments.xlsx:
        files[arguments.xlsx] = to_xlsx(output.table, output.sheets)
    write_whole(files)
    if arguments.json:
        return json.dumps(_worded(output.content), allow_nan=False)
    notes = [note for note in output.content["notes"] if note not in output.lines]
    # A doubt that could change the decision stands above the tables, which may be long.
    cautions = [f"Caution: {with_flags(note)}" for note in by_weight(notes)]
    rest = [f"Note: {with_flags(note)}" for note in notes if not isinstance(note, Caution)]
    lines = [with_flags(line) for line in output.lines]
    opening = lines.index("") if "" in lines else len(lines)
    return "\n".join(map(_printable, [*lines[:opening], *cautions, *lines[opening:], "", *rest])).rstrip("\n")


def _worded(content: dict[str, Any]) -> dict[str, Any]:
    return content | {"notes": [with_flags(note) for note in content["notes"]]}


def _check_paths(arguments: Namespace) -> None:
    def given(*names: str) -> list[Path]:
        return [resolved(path) for name in names if (path := getattr(arguments, name, None))]

    written = ("csv", "xlsx", "save", "report", *(name for model in MODELS.values() for name in model.files))
    taken = given(*(name for name, value in vars(arguments).items() if isinstance(value, Path) and name not in written))
    for path in given(*written):
        if path in taken:
            raise InputError(f"Writing {path.name} would overwrite another file of this command. Choose another name.")
        taken.append(path)


def _printable(line: str) -> str:
    """The line with a space for each unprintable character, so that no line break or terminal code takes effect."""
    return "".join(letter if letter.isprintable() else " " for letter in line)


def open_dashboard(port: int | None) -> int:
    if port is not None and not 0 < port < 65536:
        raise InputError(f"The port must be from 1 to 65535, not {port}.")
    # -P keeps the working directory off the path, where a folder named core or pages would shadow ours.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(APP), *([f"--server.port={port}"] if port else [])]
    if os.name == "posix":  # replacing this process lets a signal reach the server
        os.execv(sys.executable, command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 0
