"""Messages that carry the names of the settings that they are about.

A page can then name the controls for those settings, and the command their flags.
"""

import re
from collections.abc import Callable, Sequence
from typing import Self


class Sentence(str):
    """A message as a string, with `options`: the names of the settings that deal with it, such as "drop_zeros"."""

    options: tuple[str, ...]

    def __new__(cls, text: str, *options: str) -> Self:
        sentence = super().__new__(cls, text)
        sentence.options = options or options_of(text)
        return sentence

    def __str__(self) -> Self:
        """Return the Sentence itself and not a plain copy, so that `str(error)` keeps its options."""
        return self


def options_of(text: str) -> tuple[str, ...]:
    """The names of the settings that a Sentence is about. A plain string has none."""
    return text.options if isinstance(text, Sentence) else ()


def worded(text: str, name_option: Callable[[str], str | None]) -> str:
    """Append a sentence's options to it in brackets, each as `name_option` names it: as a flag, for example.

    An option for which `name_option` returns None is left out.
    """
    names = ", ".join(filter(None, map(name_option, options_of(text))))
    return f"{text.removesuffix('.')} ({names})." if names else text


def in_a_row(items: Sequence[str], conjunction: str = "and") -> str:
    """One or more items joined as in "A, B and C"."""
    *first, last = items
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def with_subscripts(html: str) -> str:
    """Turn symbols such as k_f into HTML subscripts. Use it only on our own text, after escaping."""
    return re.sub(r"\b([a-z])_([a-zA-Z])\b", r"\1<sub>\2</sub>", html)
