"""How much input is read before it is refused, so that one file cannot exhaust the machine."""

from ...errors import InputError

MEGABYTE = 1 << 20
MOST_BYTES = 200 * MEGABYTE
MOST_UNPACKED_BYTES = 500 * MEGABYTE
MOST_LINE_BYTES = MEGABYTE
MOST_ROWS = 20_000_000
MOST_COLUMNS = 16_384
# Short rows are padded and sheets are held as rectangles, so a small file can stand for very many cells.
MOST_CELLS = 200_000_000
MOST_SHEET_CELLS = 25_000_000


def check_bytes(size: int) -> None:
    """Raises `InputError` if a file of this size is over the limit."""
    if size > MOST_BYTES:
        raise InputError(f"The file is larger than the limit of {MOST_BYTES // MEGABYTE} MB.")


def check_extent(rows: int, columns: int) -> None:
    """Raises `InputError` if a table of this shape has too many rows, columns or cells."""
    if rows > MOST_ROWS:
        raise InputError(f"The file has more than the limit of {MOST_ROWS:,} rows.")
    if columns > MOST_COLUMNS:
        raise InputError(f"The file has more than the limit of {MOST_COLUMNS:,} columns.")
    if rows * columns > MOST_CELLS:
        raise InputError(f"The file has more than the limit of {MOST_CELLS:,} cells.")
