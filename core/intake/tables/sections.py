"""Tell apart several tables in one file, one below the other. Read as one, their columns would be mixed up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ...arrays import Integers
from ...cautions import Caution
from ...lexicon import fold
from ..cells import arrow
from ..cells.vocabulary import is_placeholder, is_unit, is_value
from ..messages import AmbiguityError, Quoted, listing, quote, shorten
from .grid import Grid
from .layout import familiarity, unique_names

_MOST_SUSPECTS = 300
_FEWEST_RECORDS = 4  # fewer are export details or a summary
_ABOVE, _BELOW = 3, 3

Cells = Sequence[str]


@dataclass(frozen=True)
class Section:
    """One of the tables in a file: its title, its column names and where it starts."""

    title: str
    names: tuple[str, ...]
    first_line: int  # that of its title, if it has one
    header_line: int


def choose_table(
    grid: Grid, wanted: str | None, read_lines: Callable[[int, int | None], Grid], prefix: str = ""
) -> tuple[Grid, tuple[str, ...], str | None]:
    """The grid of the wanted table, the names of all tables, and the name of the one read.

    A file with one table comes back as it is, with no names. With several large ones and none `wanted`, this asks.
    `read_lines` reads the file from one line to before another, and `prefix` goes before each name.
    """
    sections = _sections(grid)
    if len(sections) < 2:
        return grid, (), None
    labels = [shorten(section.title) or f"Table {place}" for place, section in enumerate(sections, 1)]
    names = [prefix + name for name in unique_names(labels)]
    ends = [section.first_line for section in sections[1:]]
    last_line = grid.line(max(map(len, grid.columns)))
    sizes = [end - section.header_line - 1 for section, end in zip(sections, [*ends, last_line], strict=True)]
    large = [place for place, size in enumerate(sizes) if size > _FEWEST_RECORDS] or list(range(len(sizes)))
    chosen = [place for place, name in enumerate(names) if wanted and fold(name) == fold(wanted)]
    if not chosen and (wanted or len(large) > 1):
        described = (
            f"{quote(name)} has {listing(part.names, 4)}" for name, part in zip(names[:6], sections, strict=False)
        )
        raise AmbiguityError(f"The file holds {len(names)} tables: {'; '.join(described)}. Choose one.", "sheet", names)
    place = (chosen or large)[0]
    part = read_lines(sections[place].header_line if place else 1, ends[place] if place < len(ends) else None)
    if not chosen:
        others = [name for name in names if name != names[place]]
        text = "The file holds {tables} tables. {read} was read, and not {unread}."
        caution = Caution(
            text, "sheet", code="unread-tables", tables=len(names), read=Quoted(names[place]), unread=listing(others, 6)
        )
        part.notes.append(caution)
    return part, tuple(names), names[place]


def _sections(grid: Grid) -> list[Section]:
    """The tables in the grid. A header that repeats the one before, as on each page of a report, begins none."""
    rows = dict(grid.head)
    suspects = _wordy_rows(grid)
    near = np.unique(suspects[:, None] + np.arange(-_ABOVE, _BELOW + 1))
    near = near[(near >= 0) & (near < max(map(len, grid.columns), default=0))]
    cells = zip(*(arrow.pick(column, near).to_pylist() for column in grid.columns), strict=True)
    rows |= dict(zip(grid.lines(near).tolist(), cells, strict=True))
    rows = {line: [cell.strip() for cell in row] for line, row in rows.items()}
    above = [line for line, _ in grid.head if line < (grid.top_line or grid.first_line)]
    sections = [found for line in above if (found := _section_at(line, rows, is_above=True))]
    if grid.header_line:
        own = tuple(filter(None, grid.layout.names))
        title, first_line = _title_above(grid.top_line or grid.header_line, rows)
        sections.append(Section(title, own, first_line, grid.top_line or grid.header_line))
    elif len(suspects):
        sections.append(Section("", (), grid.first_line, grid.first_line - 1))
    written = {tuple(map(fold, filter(None, row))) for line, row in grid.head if line >= (grid.top_line or 0)}
    for line in grid.lines(suspects).tolist():
        if (found := _section_at(line, rows, is_above=False)) and sections:
            names = tuple(map(fold, found.names))
            repeats_own = sections[-1].header_line < grid.first_line and names in written
            if not repeats_own and names != tuple(map(fold, sections[-1].names)):
                sections.append(found)
    return sections


def _wordy_rows(grid: Grid) -> Integers:
    """The rows that could be another table's header: they have words where the records have numbers or dates."""
    places = [place for place in sorted(grid.layout.numeric) if place < len(grid.columns)]
    if not places:
        return np.zeros(0, np.intp)
    rows = np.flatnonzero(~arrow.ends_in_digit(grid.columns[places[0]]))
    has_words = np.zeros(len(rows), np.bool_)
    for place in range(len(grid.columns)):
        if place in places or (len(rows) < 10_000 and place < 2):
            cells = arrow.pick(grid.columns[place], rows)
            is_free = ~arrow.matches(cells, r"^\PL*\d")
            has_words |= arrow.matches(cells, r"\pL")
            rows, has_words = rows[is_free], has_words[is_free]
    rows = rows[has_words]
    if len(rows) > _MOST_SUSPECTS:  # a header's words are rare, unlike "pending"
        keys = [arrow.pick(grid.columns[place], rows) for place in places[:3]]
        codes = arrow.encoded(pc.binary_join_element_wise(*keys, arrow.from_strings(["|"])[0]))[0]
        rows = np.sort(rows[np.argsort(np.bincount(codes)[codes], kind="stable")[:_MOST_SUSPECTS]])
    return rows


def _section_at(line: int, rows: dict[int, Cells], is_above: bool) -> Section | None:
    """The table whose header is on this line, or None if the line is no header.

    A header is a row of names above a row of values. The less familiar the names, the more must set it apart.
    `is_above` marks a line above the header that was found first, where export details also stand.
    """
    row = rows[line]
    names = [cell for cell in row if cell]
    if not names or any(map(is_value, names)) or any(cell.endswith(":") for cell in names):
        return None
    below = [rows.get(line + step, ()) for step in range(1, _BELOW + 1)]
    below = [cells for cells in below if not all(is_placeholder(cell) or is_unit(cell) for cell in cells)]
    over_values = [name for name, cell in zip(row, below[0] if below else (), strict=False) if is_value(cell)]
    if not over_values or any(map(is_placeholder, over_values)):
        return None
    if len(names) == 1 and sum(map(bool, below[0])) > 1:  # a title
        return None
    if is_above and (len(below) < 2 or len(names) < 2 or not any(map(is_value, below[1]))):
        return None
    is_apart = sum(not is_placeholder(cell) for cell in rows.get(line - 1, ())) < min(2, len(names))
    is_familiar = any(familiarity(name) == 1 for name in over_values)
    mostly_familiar = sum(map(familiarity, names)) >= 0.6 * len(names) > 1
    stands_out = is_apart and (is_familiar or len(set(over_values)) > 1)
    if not stands_out and not (is_familiar and mostly_familiar):
        return None
    title, first_line = _title_above(line, rows)
    return Section(title, tuple(names), first_line, line)


def _title_above(line: int, rows: dict[int, Cells]) -> tuple[str, int]:
    """The lone cell just above a header, as its title, and that line. Without one, no title and the header's line."""
    for above in range(line - 1, line - _ABOVE, -1):
        filled = [cell for cell in rows.get(above, ()) if not is_placeholder(cell)]
        if len(filled) == 1 and not is_value(filled[0]):
            return filled[0].strip("#*=-:[] "), above
        if filled:
            break
    return "", line
