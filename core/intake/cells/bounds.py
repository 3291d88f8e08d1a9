"""Values known only within bounds, as inspections give them: `<100`, `>7000`, `7000+` and `100-200`."""

import pyarrow.compute as pc

from ...arrays import Flags
from . import arrow

_NUMBER = r"(?:0|0?[.,]\d+|[1-9](?:[\d.,' \x{a0}\x{202f}]*\d)?)"
_UNIT = r"\s*(\pL*)\.?"
_LESS = r"[<＜]=?|[≤≦⩽]|before|under|below|less than|up to|unter|vor|bis|avant|moins de|antes de|menos de"
_MORE = r"[>＞]=?|[≥≧⩾]|over|above|more than|at least|über|plus de|más de|mais de"
_TO = r"[-–—~〜～]|\.\.\.?|…|to|bis|à|a"
# Each form has the groups: first number, second number, unit.
_FORMS = {
    "before": (rf"(?:{_LESS})\s*({_NUMBER})(){_UNIT}", rf"({_NUMBER})(){_UNIT}\s*(?:未満|以下|or less)"),
    "after": (
        rf"(?:{_MORE})\s*({_NUMBER})(){_UNIT}",
        rf"({_NUMBER})(){_UNIT}\s*(?:[+＋]|以上|or more)",
        rf"({_NUMBER})()\s*[+＋]{_UNIT}",
    ),
    "between": (
        rf"({_NUMBER})\s*(?:{_TO})\s*({_NUMBER}){_UNIT}",
        rf"[(\[]\s*({_NUMBER})\s*[,;]\s+({_NUMBER})\s*[)\]]{_UNIT}",
        rf"[(\[]\s*([\d.]+)[,;]([\d.]+)\s*\]{_UNIT}",
    ),
}
_PATTERNS = {form: [rf"(?i)^\s*{pattern}\s*$" for pattern in patterns] for form, patterns in _FORMS.items()}
_EVERY = [pattern for patterns in _PATTERNS.values() for pattern in patterns]


def has_form(texts: arrow.Column, *forms: str) -> Flags:
    """Which cells say "before", "after" or "between"; by default, any of those."""
    patterns = [pattern for form in forms or _PATTERNS for pattern in _PATTERNS[form]]
    return arrow.matches(texts, "|".join(patterns))


def ends(texts: arrow.Column, which: int) -> arrow.Column:
    """The column with each bound reduced to its first (1) or second (2) number, and its unit."""
    for pattern in _EVERY:
        texts = pc.replace_substring_regex(texts, arrow.quick(pattern), rf"\{which} \3")
    return texts
