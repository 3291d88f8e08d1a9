"""A result's answers to the user's further questions, such as a quote or a spares forecast, ready to be shown."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Part(NamedTuple):
    """One titled section of a report's first page: a table, and the sentences that go with it."""

    title: str
    rows: list[dict[str, str]]
    sentences: list[str]


@dataclass(frozen=True)
class Reply:
    """The sentences, tables and files with which a result answers the model's `questions`.

    It also carries whatever is too slow to work out on every solve.
    `details` are JSON keys. `sentences` stand under the decision, and `sections` are titled tables for people.
    `table`, `decision`, `figures` and `notes` take the place of the result's own, and `sheets` follow the table in a
    workbook. A subclass may work each out when it is read, so read only what is shown.
    """

    details: Mapping[str, Any] = field(default_factory=dict)
    sentences: tuple[str, ...] = ()
    sections: Mapping[str, list[dict[str, str]]] = field(default_factory=dict)
    table: Mapping[str, list[Any]] | None = None
    decision: str | None = None
    figures: list[tuple[str, str]] | None = None
    notes: tuple[str, ...] | None = None
    sheets: Mapping[str, Mapping[str, list[Any]]] = field(default_factory=dict)
    files: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()  # notes besides the result's own
    memo: tuple[Part, ...] = ()  # for a report's first page, in place of the picture and any quote
    inputs: Mapping[str, str] = field(default_factory=dict)  # by label; they add to or correct the listed inputs

    def of_group(self, name: str) -> "Reply | None":
        """The part of a reply for all groups that concerns the group `name`, such as its share of a budget, or None."""
        return None
