"""The words that files are read by. Each language is one TOML file here, and has the same entries as en.toml.

An entry lists lower-case terms with spaces between them. A term is a word or a regular expression, with _ for a space.
It matches whole words, unless a * opens its start or its end. Signs and Japanese or Chinese terms match anywhere.
"""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

LANGUAGES = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted(Path(__file__).parent.glob("*.toml"))}
_SPACED_LETTER = re.compile(r"[a-zà-ÿа-я]")


def fold(text: str) -> str:
    """The text normalised for comparison: case-folded, in Unicode form NFKC, and with single spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@lru_cache(maxsize=4096)
def words(name: str) -> str:
    """A name as lower-case words: `RepairCost`, `repair_cost` and `REPAIR.COST` all become `repair cost`."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|[_.-]", " ", name[:200]))


def terms(entry: str) -> list[str]:
    """The distinct terms of a lexicon entry, from all languages."""
    found = (term.replace("_", " ") for language in LANGUAGES.values() for term in language.get(entry, "").split())
    return list(dict.fromkeys(found))


@cache
def either(entry: str) -> str:
    """A regular expression, for Python or Arrow, with each term of a lexicon entry as an alternative."""
    return "|".join(re.sub(r"^\*|\*$", r"\\w*", term) for term in terms(entry))


@cache
def pattern(*entries: str) -> re.Pattern[str]:
    """A compiled regular expression that finds any term of these lexicon entries in a text."""

    def bounded(term: str) -> str:
        if not _SPACED_LETTER.search(term) or any(unicodedata.east_asian_width(letter) == "W" for letter in term):
            return term
        opening = "" if term.startswith(("*", "^")) else r"\b"
        return opening + term.strip("*") + ("" if term.endswith(("*", "$")) else r"\b")

    return re.compile("|".join(bounded(term) for entry in entries for term in terms(entry)))


def says(heading: str, *entries: str) -> bool:
    """Whether a heading, or any other short text, has a term of one of these entries."""
    return bool(pattern(*entries).search(words(heading)))


def is_term(text: str, entry: str) -> bool:
    """Whether the whole of a text is one of the entry's terms."""
    return bool(re.fullmatch(either(entry), fold(text[:200])))
