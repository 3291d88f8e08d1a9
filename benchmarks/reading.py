"""How long reading takes, as a multiple of pandas on the same bytes."""

import io

import numpy as np
import pandas as pd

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


def measure() -> list[Row]:
    return [
        ("Read a clean million-row CSV", "≤ 2 × pandas.read_csv", _compare(_export("{:.2f}"))),
        ("Read a million rows of currency text", "≤ 10 × pandas.read_csv", _compare(_export('"${:,.2f}"'))),
        ("Read a web table of 50,000 rows", "≤ 1 × pandas.read_html", _compare_web_table()),
    ]
