"""Writing files whole or not at all."""

import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Every file is written beside its target first, and none is moved into place until all are complete."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, content in contents.items():
            target = path.resolve()
            if target.exists() and not target.is_file():
                raise InputError(f"Cannot write {path}: it is not an ordinary file.")
            drafts[target] = target.with_name(f".repairlimit-{secrets.token_hex(6)}.part")
            drafts[target].write_bytes(content)
            if target.exists():
                shutil.copymode(target, drafts[target])
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()
