"""Plain sentences that know which options they are about, so that a page and the command can each name those."""

import re
from collections.abc import Callable
from typing import Self


class Sentence(str):
    """Reads whole as it stands. `options` are the names of settings that answer it, such as "drop_zeros"."""

    options: tuple[str, ...]

    def __new__(cls, text: str, *options: str) -> Self:
        sentence = super().__new__(cls, text)
        sentence.options = options or options_of(text)
        return sentence

    def __str__(self) -> Self:
        """So that `str(error)` keeps the options."""
        return self


def options_of(text: str) -> tuple[str, ...]:
    return text.options if isinstance(text, Sentence) else ()


def worded(text: str, name_option: Callable[[str], str | None]) -> str:
    """The sentence, with its options in brackets as this reader knows them. An option without a name is left out."""
    names = ", ".join(filter(None, map(name_option, options_of(text))))
    return f"{text.removesuffix('.')} ({names})." if names else text


def with_subscripts(html: str) -> str:
    """For our own text, once it is escaped: a symbol such as k_f gets its subscript."""
    return re.sub(r"\b([a-z])_([a-zA-Z])\b", r"\1<sub>\2</sub>", html)
