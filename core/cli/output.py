"""What a subcommand returns to be printed and written, and how its files are written: whole, all of them or none."""

import contextlib
import os
import secrets
import shutil
import stat
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..export.summaries import Rows
from ..export.tables import Columns


@dataclass(frozen=True)
class Output:
    """A subcommand's answer in each form: `content` for --json, `lines` to print, `table` for --csv and --xlsx.

    `files` holds any other files that were asked for, such as a report.
    """

    content: dict[str, Any]
    lines: list[str]
    table: Columns
    files: dict[Path, bytes] = field(default_factory=dict)
    sheets: dict[str, Columns] = field(default_factory=dict)  # that follow the table in a workbook


def aligned(rows: Iterable[Iterable[Any]]) -> list[str]:
    """The rows as indented lines of text, with their columns lined up."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def tabulated(rows: Rows) -> list[str]:
    """A blank line, a header and the aligned rows, or nothing if there are no rows."""
    return ["", *aligned([rows[0], *(row.values() for row in rows)])] if rows else []


def resolved(path: Path) -> Path:
    """The absolute path with its links followed. It need not exist. Raises `InputError` if it cannot be resolved."""
    try:
        return path.resolve()
    except (OSError, RuntimeError, ValueError):
        raise InputError(f"Cannot use {path}: it is not a valid path, or its links run in a circle.") from None


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Writes all of the files, or raises `InputError` and leaves each as it was.

    Every file is written beside its target first. Should one then fail to move into place, the others move back.
    """
    drafts: dict[Path, Path] = {}
    originals: dict[Path, Path] = {}
    placed: list[Path] = []
    path = Path()
    try:
        for path, content in contents.items():
            target = resolved(path)
            if target.exists() and not target.is_file():
                raise InputError(f"Cannot write {path}: it is not an ordinary file.")
            if target.exists() and _is_read_only(target):
                raise InputError(f"Cannot write {path}: it is read-only.")
            drafts[target] = _beside(target)
            drafts[target].write_bytes(content)
            if target.exists():
                originals[target] = _beside(target)
                shutil.copy2(target, originals[target])
                shutil.copymode(target, drafts[target])
        for path, draft in drafts.items():
            draft.replace(path)
            placed.append(path)
    except OSError as error:
        for target in placed:
            if target in originals:
                originals[target].replace(target)
            else:
                target.unlink()
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        for leftover in (*drafts.values(), *originals.values()):
            with contextlib.suppress(OSError):
                leftover.unlink()


def _is_read_only(file: Path) -> bool:
    """Whether the file is write-protected. Replacing it with a draft would otherwise ignore that."""
    is_protected_from_all = not file.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
    return is_protected_from_all or not os.access(file, os.W_OK)


def _beside(target: Path) -> Path:
    """A fresh hidden name in the target's folder."""
    return target.with_name(f".repairlimit-{secrets.token_hex(6)}.part")
