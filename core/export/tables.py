"""Result tables, and their CSV and xlsx forms. Text stays text in both: a spreadsheet never runs it."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any

from ..advice import Advice
from ..advice.groups import GroupResult
from ..errors import InputError
from ..scenario.scenario import Scenario
from .summaries import input_rows

Columns = Mapping[str, Sequence[Any]]
_WIDEST = 100  # characters in a column


def result_table(scenario: Scenario, groups: tuple[GroupResult, ...] = ()) -> dict[str, list[Any]]:
    """The columns of the result to download: a row for each of `groups`, or else the model's own table.

    A reply that covers all groups jointly gives its own table instead. A scenario of one group gets a first column that
    names the group.
    """
    table = _table(scenario, groups)
    if scenario.group:
        return {"group": [scenario.group] * len(next(iter(table.values())))} | table
    return table


def _table(scenario: Scenario, groups: tuple[GroupResult, ...]) -> dict[str, list[Any]]:
    advice = scenario.advice
    if (not groups or advice.joint_reply) and (table := advice.reply.table):
        return dict(table)
    if not groups:
        own = advice.optimum.table()
        # A table of one row is the exact optimum, with the advice beside it. Any other is a schedule to follow.
        return own | _advised_columns(scenario, [advice]) if "verdict" in own else advice.plan.table()
    results = [group.result for group in groups]
    settings = [setting.name for setting in scenario.model.policy_settings]
    columns: dict[str, list[Any]] = {
        "group": [group.name for group in groups],
        "count": [group.count for group in groups],
        "verdict": [result.verdict if result else "not solved" for result in results],
        **{name: [result.policy[name] if result else math.nan for result in results] for name in settings},
        "cost": [result.cost if result else math.nan for result in results],
        "saving": [group.saving for group in groups],
        "note": [group.flag for group in groups],
        "evidence": [group.evidence or "" for group in groups],
    }
    return columns | _advised_columns(scenario, [group.advice for group in groups])


def _advised_columns(scenario: Scenario, rows: list[Advice | None]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {"advice": [row.lead if row else "" for row in rows]}
    for setting in scenario.model.policy_settings:
        columns[f"advised_{setting.name}"] = [row.policy[setting.name] if row else math.nan for row in rows]
    return columns


def further_sheets(scenario: Scenario) -> dict[str, Columns]:
    """A workbook's extra sheets by name: those of the advice's reply, then "Basis" with decision, cautions and inputs.

    A workbook is passed on without the page that made it, so it must state its own basis.
    """
    rows = [
        ("Decision", scenario.advice.headline),
        *(("Caution", note) for note in scenario.cautions),
        *((part.title, sentence) for part in scenario.advice.reply.memo for sentence in part.sentences),
        *input_rows(scenario).items(),
    ]
    basis = {"Item": [item for item, _ in rows], "Text": [text for _, text in rows]}
    return {**scenario.advice.reply.sheets, "Basis": basis}


def skipped_table(rows: Sequence[tuple[int, str, str]]) -> dict[str, list[Any]]:
    return {name: [row[place] for row in rows] for place, name in enumerate(("line", "reason", "cell"))}


def _rows(columns: Columns) -> list[list[Any]]:
    """The header row and the data rows of `columns`, with None (an empty cell) for each infinite or NaN number.

    The verdict tells the reader which of the two an empty cell means.
    """
    rows = zip(*columns.values(), strict=True)
    return [
        list(columns),
        *([None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in row] for row in rows),
    ]


def to_csv(columns: Columns) -> bytes:
    def inert(cell: Any) -> Any:
        risky = isinstance(cell, str) and (
            cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
        )
        return "'" + cell if risky else cell

    text = io.StringIO()
    csv.writer(text).writerows([inert(cell) for cell in row] for row in _rows(columns))
    # Excel needs the byte-order mark to read anything beyond ASCII.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", "replace")


def to_xlsx(columns: Columns, more_sheets: Mapping[str, Columns] | None = None) -> bytes:
    import xlsxwriter  # only this download needs it

    if len(next(iter(columns.values()))) >= 2**20:
        raise InputError("The table has more rows than a worksheet holds. Write it as CSV.")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for title, table in {"Result": columns, **(more_sheets or {})}.items():
            _add_sheet(book, title, table)
    return content.getvalue()


def _add_sheet(book: Any, title: str, columns: Columns) -> None:
    sheet = book.add_worksheet(title)
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True})
    day, day_and_time = (book.add_format({"num_format": form}) for form in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm"))
    whole, wide = book.add_format({"num_format": "#,##0"}), set()
    for line, row in enumerate(_rows(columns)):
        for place, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(line, place, cell, None if line else bold)
                if len(cell) > _WIDEST:
                    wide.add(place)
            elif isinstance(cell, date):
                sheet.write_datetime(line, place, cell, day_and_time if isinstance(cell, datetime) else day)
            elif cell is not None:
                sheet.write_number(line, place, cell, whole if abs(cell) >= 1000 else None)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(next(iter(columns.values()))), len(columns) - 1)
    sheet.autofit()
    for place in wide:
        sheet.set_column(place, place, _WIDEST, wrapped)
