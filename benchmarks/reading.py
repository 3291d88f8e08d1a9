"""How long reading takes, as a multiple of pandas on the same bytes."""

import io
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from core.intake import Selection, extract, read_table

from .timing import Row, least_ms, multiple

ROWS = 1_000_000


def _export(cost_format: str) -> bytes:
    costs = np.random.default_rng(1).lognormal(6, 1.5, ROWS).tolist()
    lines = (f"{order},PM0{order % 4},{cost_format.format(cost)}\n" for order, cost in enumerate(costs))
    return ("order,type,cost\n" + "".join(lines)).encode()


def _compare(data: bytes) -> str:
    ours, theirs = least_ms(
        lambda: extract(read_table(data), Selection(kind="cost")), lambda: pd.read_csv(io.BytesIO(data))
    )
    return multiple(ours, theirs)


def _compare_web_table() -> str:
    rows = (f"<tr><td>{order}</td><td>PM0{order % 4}</td><td>{order % 977}.50</td></tr>" for order in range(50_000))
    page = f"<table><tr><th>order</th><th>type</th><th>cost</th></tr>{''.join(rows)}</table>".encode()
    ours, theirs = least_ms(
        lambda: extract(read_table(page), Selection(kind="cost")), lambda: pd.read_html(io.StringIO(page.decode()))
    )
    return multiple(ours, theirs)


def _compare_wide_history() -> str:
    """Whole commands, as a user waits for them."""
    random, rows = np.random.default_rng(1), 3000
    days = np.datetime64("2020-01-01") + random.integers(1500, size=rows)
    orders = {"Van": random.integers(40, size=rows), "Date": days, "Cost": random.lognormal(6, 1, rows).round(2)}
    unused = {f"Field {place}": random.integers(1000, size=rows) for place in range(250)}
    unused |= {f"Label {place}": random.choice(list("ABCD"), rows) for place in range(250)}

    def review(columns: dict[str, Any]) -> Callable[[], object]:
        content = pd.DataFrame(columns).to_csv(index=False).encode()
        command = [sys.executable, "-c", "from core.cli import main; raise SystemExit(main(['history', '-']))"]
        return lambda: subprocess.run(command, input=content, capture_output=True, check=True)

    return multiple(*least_ms(review(orders | unused), review(orders)))


def _workbook(sheets: int) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for van in range(sheets):
            sheet = book.add_worksheet(f"Van {van}")
            sheet.write_row(0, 0, ["Date", "Work", "Cost"])
            for day in range(1, 21):
                sheet.write_row(day, 0, [f"2024-01-{day:02}", f"Job {van}-{day}", 3.5 * day + van])
    return content.getvalue()


def _compare_sheets() -> str:
    many, few = _workbook(200), _workbook(50)
    return multiple(*least_ms(lambda: read_table(many, all_sheets=True), lambda: read_table(few, all_sheets=True)))


def measure() -> list[Row]:
    return [
        ("Read a clean million-row CSV", "≤ 2 × pandas.read_csv", _compare(_export("{:.2f}"))),
        ("Read a million rows of currency text", "≤ 10 × pandas.read_csv", _compare(_export('"${:,.2f}"'))),
        ("Read a web table of 50,000 rows", "≤ 1 × pandas.read_html", _compare_web_table()),
        ("Join 200 small sheets", "≤ 5 × joining 50", _compare_sheets()),
        ("Review 3,000 orders with 500 unused columns", "≤ 2 × without them", _compare_wide_history()),
    ]
