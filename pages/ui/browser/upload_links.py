"""The part of a link that stands for an upload: how the file is read, and a token in place of the file itself.

Only the browser that uploaded the file can redeem the token. Any other is asked for the file, and then reads it alike.
Each choice appears under the name of its flag, and its form follows from its declaration in `ROLES`.
"""

from collections.abc import Callable
from typing import Any

from core.data.kinds import ROLES
from core.errors import InputError
from core.intake import TABLE_OPTIONS, Filter, Selection

from ..uploads.upload import Attempt, Upload

Query = dict[str, list[str]]
Finder = Callable[[str], Attempt | None]  # from a token to the file that it names
_OF_THE_SELECTION = ("column", "group_column", "where", *ROLES)


def as_text(value: Any) -> str:
    """A value as a link spells it. A number keeps all its digits."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, Filter):
        return value.text
    return str(value)


def upload_query(upload: Upload, name: str, prefix: str = "") -> Query:
    """The upload's token under `name`, and each choice on its reading under its own name with this `prefix`."""
    query = {name: [upload.latest.token or "true"]}
    for field, value in _choices(upload).items():
        values = value if isinstance(value, tuple) else (value,)
        query[prefix + field] = [as_text(each) for each in values]
    if upload.latest.selection.register or upload.awaits_register:
        query[prefix + "assets"] = ["true"]
    return query


def apply_upload_query(upload: Upload, query: Query, name: str, find: Finder, prefix: str = "") -> None:
    """Gives the upload the link's file, read in the link's way, or leaves it waiting for that file.

    The query holds the file's token under `name`, and the choices on its reading under names that begin with `prefix`.
    `find` looks up a file by its token.
    """
    upload.awaited = {}  # should the link's columns be damaged, no other data may answer for its file
    choices = {}
    for field in (*_OF_THE_SELECTION, *TABLE_OPTIONS):
        if texts := query.get(prefix + field):
            choices[field] = _parsed(field, texts)
    upload.awaited = None

    token = query[name][-1]
    is_in_hand = token == upload.latest.token
    if is_in_hand and choices in ({}, _choices(upload)):
        return
    found = upload.latest if is_in_hand else find(token)
    upload.clear()
    if choices or not found:
        upload.awaited = choices
    has_register = found is not None and found.selection.register is not None
    upload.awaits_register = prefix + "assets" in query and not has_register
    if found:
        upload.take(found.revised())
    else:
        upload.latest = Attempt(stamp=0)  # its series holds the link's settings until the file comes


def _choices(upload: Upload) -> dict[str, Any]:
    """The choices on how the upload's file is read that differ from the defaults."""
    if upload.awaited is not None:
        return upload.awaited
    attempt, defaults = upload.latest, Selection()
    choices = {name: getattr(attempt.selection, name) for name in _OF_THE_SELECTION}
    if source := attempt.file or attempt.recipe:
        choices.update(source.options)
    return {name: value for name, value in choices.items() if value != getattr(defaults, name, None)}


def _parsed(field: str, texts: list[str]) -> Any:
    """One choice from its texts in a link. Of a choice that takes one value, the last counts."""
    text = texts[-1]
    if field == "where":
        return tuple(map(Filter.parse, texts))
    if field == "all_sheets":
        return text == "true"
    if field not in ROLES:
        return text
    role = ROLES[field]
    if role.form == "switch":
        return text == "true"
    if role.form == "number":
        try:
            return float(text)
        except ValueError:
            raise InputError(f"Its {field} is not a number.") from None
    return role.value_of(texts if role.form in ("columns", "values") else text)
