"""Turn a text file of unknown encoding into UTF-8, and refuse what is not text."""

import codecs
import re

from ...errors import InputError
from ...sentences import Sentence
from ..cells.arrow import is_utf8
from ..messages import AmbiguityError, quote
from .web_page import is_web_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NAMES = {"cp1252": "Windows-1252", "cp932": "Shift-JIS", "cp1251": "Windows-1251", "cp949": "Korean"}
_CHOICES = ("utf-8", "utf-16", "cp1252", "cp932", "cp1251", "gb18030", "cp949", "big5")
_SAMPLE_BYTES = 1 << 16
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FOREIGN = re.compile(rb"%PDF-|\x89PNG|GIF8[79]a|\xff\xd8\xff|\x1f\x8b|PAR1|7z\xbc\xaf|Rar!|SQLite format")
_MARKUP = re.compile(rb'\s*(?:<\?xml|\{\\rtf|\[?\s*\{\s*")', re.IGNORECASE)
_NOT_A_TABLE = "The file is not a table of text or a workbook: save it as CSV, xlsx, xls or ods."
# Western text has its accents one or two at a time, and no use for these signs.
_UNWESTERN = re.compile(
    rb"[\x81-\x83\x86-\x89\x8d\x8f\x90\x98\x9d]|[\x81-\x9f\xa1-\xff]{3,}|[\x8b-\x9f][\x81-\x9f@^~{}]"
    rb"|(?<![\w\x80-\xff])[\x92\x94][A-Za-z\xa1-\xff]"
)
_CYRILLIC_EURO = re.compile(rb"[\d \xa0]\x88(?![\x40-\x7b\x7d-\xff])|(?<![\x80-\xff])\x88 ?\d")
_OTHER_SCRIPT = re.compile(rb"[\xa1-\xff]{4,}")
# Bytes that Windows-1252 leaves undefined keep their number, as they do in browsers.
_WESTERN = {0xDC00 + code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(128, 256)}


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """The file as UTF-8, and a note if its encoding had to be guessed. Raises `InputError` if it is not text."""
    if _FOREIGN.match(data):
        raise InputError(_NOT_A_TABLE)
    encoding = encoding or _wide_encoding(data)
    if encoding:
        data = _recode(data, encoding)
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")
    head = data[:_SAMPLE_BYTES]
    if len(_CONTROL.findall(head)) > len(head) / 100 or (_MARKUP.match(head) and not is_web_page(head)):
        raise InputError(_NOT_A_TABLE)
    if data.isascii() or is_utf8(data):
        return data, []
    sample = _lines_beyond_ascii(data)
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    sound = len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - broken  # letters beyond ASCII
    if sound >= 2 * broken or _is_patchwork(sample):
        note = Sentence("Some bytes are not UTF-8 and were read as Windows-1252.", "encoding")
        return _as_western(data, "utf-8"), [note]
    guess = _legacy_encoding(sample)
    text = _as_western(data, "ascii") if guess == "cp1252" else data.decode(guess, "replace").encode()
    return text, [Sentence(f"The file is not UTF-8 and was read as {_NAMES.get(guess, guess)}.", "encoding")]


def _as_western(data: bytes, base: str) -> bytes:
    """The text as UTF-8, with each byte that is not valid in the `base` encoding read as Windows-1252."""
    if base == "ascii" and not re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        return data.decode("cp1252").encode()
    return data.decode(base, "surrogateescape").translate(_WESTERN).encode()


def _is_patchwork(sample: bytes) -> bool:
    """Whether most lines are valid UTF-8, as when a few were edited in a program with another encoding."""
    lines = sample.splitlines()
    return 2 * sum(map(is_utf8, lines)) > len(lines)


def _recode(data: bytes, encoding: str) -> bytes:
    """The text as UTF-8, from the named encoding. Raises `AmbiguityError` if that is unknown or does not fit."""
    try:
        return data.decode(encoding).encode()
    except UnicodeError:
        message = f"The file is not valid {quote(encoding)} text: choose another encoding."
    except (LookupError, ValueError):
        message = f"There is no text encoding called {quote(encoding)}: try utf-8, cp1252 or cp932."
    raise AmbiguityError(message, "encoding", _CHOICES)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte order mark or a zero in every second byte shows it. Otherwise None."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4 and len(data) % 2 == 0:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _lines_beyond_ascii(data: bytes) -> bytes:
    """A sample of the lines that have bytes beyond ASCII. Only these tell encodings apart, and they may come late."""
    lines: list[bytes] = []
    position = 0
    beyond = re.compile(rb"[\x80-\xff][^\r\n]{0,2000}")
    while len(lines) < 300 and (match := beyond.search(data, position)):
        lines.append(data[max(0, match.start() - 1) : match.end()].lstrip(b"\r\n"))
        position = match.end()
    return b"\n".join(lines)


def _legacy_encoding(sample: bytes) -> str:
    """The likeliest code page of text that is not UTF-8, judged by the runs in which its high bytes come."""
    if len(_CYRILLIC_EURO.findall(sample)) > sample.count(b"\n") / 2:
        return "cp1251"
    high = sum(code > 127 for code in sample)
    if 5 * sum(map(len, _UNWESTERN.findall(sample))) < high:
        return "cp1252"
    japanese = sample.decode("cp932", "replace")
    # Kana and the everyday kanji have their first byte in this range; other code pages start higher.
    everyday = sum(b"\x81" <= letter.encode("cp932", "ignore") < b"\x99" for letter in japanese)
    if 100 * japanese.count("\ufffd") < high <= 8 * everyday:
        return "cp932"
    if 3 * sum(map(len, _OTHER_SCRIPT.findall(sample))) < high:
        return "cp1252" if "\ufffd" in japanese or everyday else "cp932"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_CHOICES[2:])).best()
    return best.encoding if best else "cp1252"
