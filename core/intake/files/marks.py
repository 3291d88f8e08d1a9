"""What a sheet says beyond its values, which calamine leaves out: errors, hidden rows, merged cells and currencies."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache

from ..cells.numerals import CURRENCY, currency_sign
from ..tables.merged import Area

_IN_FORMAT = re.compile(r'\[\$([^\]-]+)[^\]]*\]|\[[^\]]*\]|_.|\*.|"([^"]*)"|([$€£¥￥₹₩])')


@dataclass
class Marks:
    """Rows and columns count from 0, at the sheet's corner."""

    errors: defaultdict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))  # by row, then column
    hidden: list[int] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    currencies: defaultdict[tuple[int, str], list[int]] = field(default_factory=lambda: defaultdict(list))  # the rows
    from_1904: bool = False


@lru_cache(maxsize=1024)
def currency_of_format(code: str) -> str | None:
    """`#,##0.00 [$€-407]` shows euros."""
    for tagged, quoted, bare in _IN_FORMAT.findall(code[:300]):
        if tagged or bare or re.fullmatch(CURRENCY, quoted.strip()):
            return currency_sign((tagged or bare or quoted).strip().replace("￥", "¥"))
    return None
