"""How long reading a million rows takes, as a multiple of `pandas.read_csv` on the same bytes."""

import io
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from core.intake import Selection, extract, read_table

ROWS = 1_000_000
REPEATS = 5


def _export(cost_format: str) -> bytes:
    costs = np.random.default_rng(1).lognormal(6, 1.5, ROWS).tolist()
    lines = (f"{order},PM0{order % 4},{cost_format.format(cost)}\n" for order, cost in enumerate(costs))
    return ("order,type,cost\n" + "".join(lines)).encode()


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _compare(data: bytes) -> str:
    # In turns, so that a busy spell slows both.
    pairs = [
        (
            _seconds(lambda: extract(read_table(data), Selection(kind="cost"))),
            _seconds(lambda: pd.read_csv(io.BytesIO(data))),
        )
        for _ in range(REPEATS)
    ]
    ours, theirs = map(min, zip(*pairs, strict=True))
    return f"{ours / theirs:.1f} × ({ours * 1000:.0f} ms against {theirs * 1000:.0f} ms)"


def measure() -> list[tuple[str, str, str]]:
    """Work, target and measured."""
    return [
        ("Read a clean million-row CSV", "≤ 2 × pandas.read_csv", _compare(_export("{:.2f}"))),
        ("Read a million rows of currency text", "≤ 10 × pandas.read_csv", _compare(_export('"${:,.2f}"'))),
    ]


if __name__ == "__main__":
    for row in measure():
        print(*row, sep=" | ")
