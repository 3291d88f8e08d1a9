"""A merged cell holds its value once, in its first row, but means it for every row that it spans."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ..cells import arrow
from .grid import Grid

Area = tuple[int, int, int, int]  # top, left, bottom and right, inclusive


def fill_merged(grid: Grid, areas: Iterable[Area]) -> None:
    """The areas count rows from the first below the header."""
    spans: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for top, left, bottom, _ in areas:
        if 0 <= left < len(grid.columns) and 0 <= top < min(bottom, len(grid.columns[left])):
            spans[left].append((top, bottom))
    for place, pairs in spans.items():
        column, (tops, bottoms) = grid.columns[place], np.array(sorted(pairs)).T
        rows = np.arange(len(column))
        latest = np.searchsorted(tops, rows, "right") - 1
        sources = np.where((latest >= 0) & (rows <= bottoms[latest]), tops[latest], rows)
        grid.columns[place] = arrow.pick(column, sources)
        if place in grid.numbers:
            grid.numbers[place] = grid.numbers[place][sources]
        grid.copies[place] = np.flatnonzero(sources != rows)
