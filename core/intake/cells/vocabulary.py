"""What a single cell or column name appears to be, for the guesses about layout and columns."""

import re
import unicodedata

from ...units import UNIT_WORDS
from .dates import moment
from .durations import duration
from .numerals import CURRENCY, USAGE_UNIT, numeral
from .shapes import shape_of


def _either(words: str, fragments: str = "") -> re.Pattern[str]:
    """Whole words, and fragments for languages that join their words."""
    return re.compile("|".join([rf"\b(?:{'|'.join(words.split())})\b", *fragments.split()]))


COST = _either(
    "costs? costos? custos? co[uû]ts? amount amt price spend spent expenses? charges? paid montant importe usd eur gbp",
    r"cost\b kosten betrag preis 費 金額 コスト 価格 [$€£¥円]",
)
_TIME = "times? hours? hrs? h days? weeks? months years stunden heures horas"
DURATION = _either(
    f"{_TIME} durations? downtime minutes? mins? seconds? secs? m?ttr elapsed dur[ée]e duraci[óo]n", "dauer zeit 時間"
)
LIFETIME = _either(
    f"{_TIME} life lives lifetimes? lifespan ages? m?ttf m?tbf uptime runtime km miles mileage odometer distance",
    r"cycles?\b lebensdauer laufzeit 寿命 時間",
)
IDENTIFIER = _either(
    "id no nr num number code key index idx row obs serial seq ref zip postal phone year yr month date priority",
    "nummer datum jahr 番号 年度 [#№]",
)
LABEL = _either("order wo ticket invoice job asset unit equipment machine item part type group class name site auftrag")
EVENT = _either(
    "events? status state failed failures? finished completed? observed delta cens", "censor suspen 打ち?切"
)
ENTRY = _either("entry entered", "truncat")
_OTHER_HEADING = _either("values? data description start end notes? comments? category")
_HEADINGS = (COST, DURATION, LIFETIME, IDENTIFIER, LABEL, EVENT, ENTRY, _OTHER_HEADING)

ERRORS = ("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#NV", "#WERT!")
_PLACEHOLDER = re.compile(
    r"[-–—?.*_:=\s]*|#[a-z/0!?]{3,}|#{2,}|[+-]?inf(?:inity)?|n\.?/?a\.?|na[nt]|<na>|null|none|nil|tb[acd]|unknown"
    r"|missing|pending|not (?:recorded|available|known)|k\.a\.|不明"
)
_UNIT = re.compile(
    rf"(?:in )?(?:{CURRENCY}|{USAGE_UNIT}|{'|'.join(UNIT_WORDS)}|h?h:mm(?::ss)?|mm:ss|%|kg|[km]wh?|pcs|#|no|nr)\.?",
    re.IGNORECASE,
)


def fold(text: str) -> str:
    """Text without the differences people do not mean: case, width and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def words(name: str) -> str:
    """`RepairCost`, `repair_cost` and `REPAIR.COST` are all `repair cost`."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|[_.-]", " ", name[:200]))


def is_quantity(cell: str) -> bool:
    shape = shape_of(cell)
    return "9" in shape and bool(numeral(shape) or duration(shape))


def is_value(cell: str) -> bool:
    """A number, a duration or a date, as opposed to a name."""
    shape = shape_of(cell)
    return "9" in shape and bool(numeral(shape) or duration(shape) or moment(shape))


def is_placeholder(cell: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(fold(cell[:200])))


def is_heading(cell: str) -> bool:
    text = words(cell)
    return len(text.split()) <= 5 and any(pattern.search(text) for pattern in _HEADINGS)


def is_unit(cell: str) -> bool:
    text = fold(cell[:200])
    return bool(_UNIT.fullmatch(text) or re.fullmatch(r"\[.{1,20}\]|\(.{1,20}\)", text))
