"""How a scenario saved by an earlier release is brought up to the present format.

This comes before the file's fields are checked, so a migration passes on anything odd. Version 4 only added optional
fields, so version 3 needs none: it always names its estimator, and keeps it.
"""

import re
from typing import Any

from ..cautions import Weight


def migrated(content: dict[str, Any], version: int) -> dict[str, Any]:
    """The content of a scenario file of that version, in the present format."""
    for migrate in (from_version_1, from_version_2)[version - 1 :]:
        content = migrate(content)
    return content


def from_version_1(content: dict[str, Any]) -> dict[str, Any]:
    """Upgrades a version 1 scenario file's content, in place, to version 2.

    Version 1 kept the repair costs at the top level, and wrote the command's flags into its notes.
    """
    notes = content.pop("cost_notes", [])
    if isinstance(costs := content.get("costs"), dict):
        content["inputs"] = {"costs": content.pop("costs") | {"notes": notes}}
    for data in (content.get("data"), content["inputs"]["costs"] if isinstance(costs, dict) else None):
        if isinstance(data, dict) and isinstance(data.get("notes"), list):
            data["notes"] = [_with_options(note) if isinstance(note, str) else note for note in data["notes"]]
    return content


def from_version_2(content: dict[str, Any]) -> dict[str, Any]:
    """Upgrades a version 2 scenario file's content, in place, by giving each note a weight for its caution flag.

    Version 2 has no `reading`, and none can be made up.
    """
    inputs = content.get("inputs")
    for data in (content.get("data"), *(inputs.values() if isinstance(inputs, dict) else ())):
        notes = data.get("notes") if isinstance(data, dict) else None
        for note in notes if isinstance(notes, list) else ():
            if isinstance(note, dict) and isinstance(note.get("caution"), bool):
                note["weight"] = Weight.READING.value if note.pop("caution") else 0
    return content


def _with_options(note: str) -> dict[str, Any]:
    text, flags = re.subn(r" \(--[a-z-]+\)\.$", ".", note.removeprefix("Repair costs: "))
    return {"text": text, "options": [note[note.rindex("(--") + 3 : -2].replace("-", "_")] if flags else []}
