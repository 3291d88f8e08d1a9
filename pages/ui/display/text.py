"""Showing text. Whatever may hold a user's words goes through here, so it never acts as Markdown, LaTeX or HTML."""

import re
from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from core.data.kinds import ROLES
from core.sentences import worded

# Punctuation that Markdown may act on. A point before a digit, and an underscore within a word, are safe.
_MARKDOWN = re.compile(r"[!-#%&*+\-/:-@\[-^`{-~]|\.(?!\d)|(?<![^\W_])_|_(?![^\W_])")


def for_page(sentence: str) -> str:
    """The sentence with the settings that it refers to named as the pages label them."""
    return worded(sentence, lambda name: f"see “{ROLES[name].label}”" if name in ROLES else None)


def inert(text: str) -> str:
    """The text escaped for a label or an alert, which Streamlit renders as Markdown, so that it shows as written.

    Emoji codes, bare links and arrows are found after escapes are undone, so an invisible joiner breaks those up.
    """
    spaced = " ".join(for_page(text).split())
    joined = re.sub(r"(:(?=\S)|@|(?<=www)(?=\.)|-(?=[->])|[<>](?=[-=]))", "\\1\u2060", spaced, flags=re.I)
    # Screen readers speak the escapes, so a plain amount such as $1,234.50 gets none. Nor do round brackets.
    escaped = _MARKDOWN.sub(r"\\\g<0>", joined)
    return escaped.replace("$", r"\$") if joined.count("$") > 1 else escaped


def paragraph(text: str | None, style: str = "text") -> str:
    """HTML for a paragraph in the style sheet's class `rl-<style>`, or nothing for no text."""
    return f'<p class="rl-{style}">{escape(for_page(text))}</p>' if text else ""


def aside(*sentences: str | None) -> str:
    """HTML for one paragraph of small print. Sentences that are None are left out."""
    return paragraph(" ".join(map(for_page, filter(None, sentences))), "aside")


def cautions(sentences: Iterable[str]) -> str:
    """HTML for a marked paragraph for each sentence."""
    return "".join(paragraph(sentence, "caution") for sentence in sentences)


def title(name: str, question: str = "") -> str:
    """HTML for a page's title, followed by the question that the page answers."""
    return f'<h1 class="rl-title">{escape(name)} <span>{escape(question and f"· {question}")}</span></h1>'


def answer(lead: str, support: Iterable[str]) -> str:
    """HTML for the decision and the sentences below it, in a box of fixed height so that the picture stays put."""
    said = paragraph(lead, "decision") + paragraph(" ".join(map(for_page, support)), "support")
    return f'<div class="rl-answer">{said}</div>'


def heading(words: str) -> str:
    """HTML for a section's heading."""
    return f'<h2 class="rl-heading">{escape(words)}</h2>'


def figures(pairs: Iterable[tuple[str, str]]) -> str:
    """HTML for a row of cards, each with a figure's name and its value. A part in brackets gets a smaller line."""
    cards = []
    for name, value in pairs:
        figure, bracket, rest = value.partition(" (")
        detail = f"<small>{escape(bracket + rest)}</small>" if bracket else ""
        cards.append(f"<div><dt>{escape(name)}</dt><dd>{escape(figure)}{detail}</dd></div>")
    return f'<dl class="rl-figures">{"".join(cards)}</dl>'


def bullets(items: Iterable[str]) -> str:
    """HTML for a bulleted list, or nothing for no items."""
    listed = "".join(f"<li>{escape(for_page(item))}</li>" for item in items)
    return f'<ul class="rl-list">{listed}</ul>' if listed else ""


def table(rows: list[dict[str, Any]]) -> str:
    """HTML for a table of a few rows, whose cells may be long and must wrap."""
    head = "".join(f"<th>{escape(name)}</th>" for name in rows[0])
    body = "".join("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row.values()) + "</tr>" for row in rows)
    return f'<table class="rl-table"><tr>{head}</tr>{body}</table>'


def column(name: str, cells: Iterable[str], is_used: bool) -> str:
    """HTML for the name and the first cells of one column of a user's table, tinted if it has a role."""
    listed = "".join(f"<span>{escape(cell)}</span>" for cell in cells)
    return f'<div class="rl-column{" rl-used" * is_used}"><b title="{escape(name)}">{escape(name)}</b>{listed}</div>'


def show(*parts: str) -> None:
    """Draws the HTML that this module's other functions return."""
    if any(parts):
        st.html("".join(parts))


def show_error(error: Exception | str) -> None:
    """Draws an error's message as plain text in a red box."""
    st.error(inert(str(error)), icon=":material/error:")


def show_rows(rows: list[dict[str, Any]], **settings: Any) -> None:
    """Draws rows as a table that can be sorted, or nothing for no rows. `settings` go to `st.dataframe`."""
    if rows:
        st.dataframe(pd.DataFrame(rows), hide_index=True, **settings)
