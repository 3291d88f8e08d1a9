"""Writing several files whole, all of them or none."""

import contextlib
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError


def resolved(path: Path) -> Path:
    try:
        return path.resolve()
    except (OSError, RuntimeError, ValueError):
        raise InputError(f"Cannot use {path}: it is not a valid path, or its links run in a circle.") from None


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Every file is written beside its target first. Should one then fail to move into place, the others move back."""
    drafts: dict[Path, Path] = {}
    originals: dict[Path, Path] = {}
    placed: list[Path] = []
    path = Path()
    try:
        for path, content in contents.items():
            target = resolved(path)
            if target.exists() and not target.is_file():
                raise InputError(f"Cannot write {path}: it is not an ordinary file.")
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


def _beside(target: Path) -> Path:
    return target.with_name(f".repairlimit-{secrets.token_hex(6)}.part")
