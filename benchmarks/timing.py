"""The least time of several runs, which a busy spell cannot lower."""

import time
from collections.abc import Callable

Row = tuple[str, str, str]  # work, target, measured


def least_ms(*works: Callable[[], object], repeats: int = 7) -> list[float]:
    """Works take turns, so that all meet the same load."""
    least = [float("inf")] * len(works)
    for _ in range(repeats):
        for index, work in enumerate(works):
            start = time.perf_counter()
            work()
            least[index] = min(least[index], 1000 * (time.perf_counter() - start))
    return least


def milliseconds(value: float) -> str:
    return f"{value:,.0f} ms" if value >= 10 else f"{value:.2g} ms"


def multiple(ours: float, theirs: float) -> str:
    return f"{ours / theirs:.1f} × ({milliseconds(ours)} against {milliseconds(theirs)})"


def timed(name: str, target_ms: float | None, work: Callable[[], object], repeats: int = 7) -> Row:
    return name, f"< {target_ms:,g} ms" if target_ms else "", milliseconds(least_ms(work, repeats=repeats)[0])
