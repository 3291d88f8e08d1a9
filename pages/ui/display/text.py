"""Showing text. Whatever may hold a user's words goes through here, so it never acts as Markdown, LaTeX or HTML."""

import re
from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from core.data.kinds import ROLES
from core.sentences import worded


def for_page(sentence: str) -> str:
    """With the options that it is about named as the pages label them."""
    return worded(sentence, lambda name: f"see “{ROLES[name].label}”" if name in ROLES else None)


def inert(text: str) -> str:
    """For labels and alerts, which render Markdown. Emoji codes, bare links and arrows are found after escapes are
    undone, so an invisible joiner breaks those up."""
    spaced = " ".join(for_page(text).split())
    joined = re.sub(r"(:(?=\S)|@|(?<=www)(?=\.)|-(?=[->])|[<>](?=[-=]))", "\\1\u2060", spaced, flags=re.I)
    # Screen readers speak the escapes, so a plain amount such as $1,234.50 gets none. Nor do round brackets.
    dollar = r"|\$" if joined.count("$") > 1 else ""
    return re.sub(rf"([!-#%&*+\-/:-@\[-`{{-~]|\.(?!\d){dollar})", r"\\\1", joined)


def paragraph(text: str | None, style: str = "text") -> str:
    return f'<p class="rl-{style}">{escape(for_page(text))}</p>' if text else ""


def aside(*sentences: str | None) -> str:
    return paragraph(" ".join(map(for_page, filter(None, sentences))), "aside")


def cautions(sentences: Iterable[str]) -> str:
    return "".join(paragraph(sentence, "caution") for sentence in sentences)


def title(name: str, question: str = "") -> str:
    return f'<h1 class="rl-title">{escape(name)} <span>{escape(question and f"· {question}")}</span></h1>'


def answer(lead: str, support: Iterable[str]) -> str:
    """Of one height whatever it says, so that the picture below stays where it is."""
    said = paragraph(lead, "decision") + paragraph(" ".join(map(for_page, support)), "support")
    return f'<div class="rl-answer">{said}</div>'


def heading(words: str) -> str:
    return f'<h2 class="rl-heading">{escape(words)}</h2>'


def figures(pairs: Iterable[tuple[str, str]]) -> str:
    cards = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in pairs)
    return f'<dl class="rl-figures">{cards}</dl>'


def bullets(items: Iterable[str]) -> str:
    listed = "".join(f"<li>{escape(for_page(item))}</li>" for item in items)
    return f'<ul class="rl-list">{listed}</ul>' if listed else ""


def table(rows: list[dict[str, Any]]) -> str:
    """For a few rows whose cells may be long and must wrap."""
    head = "".join(f"<th>{escape(name)}</th>" for name in rows[0])
    body = "".join("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row.values()) + "</tr>" for row in rows)
    return f'<table class="rl-table"><tr>{head}</tr>{body}</table>'


def column(name: str, cells: Iterable[str], is_used: bool) -> str:
    """The top of one column of a user's table."""
    listed = "".join(f"<span>{escape(cell)}</span>" for cell in cells)
    return f'<div class="rl-column{" rl-used" * is_used}"><b title="{escape(name)}">{escape(name)}</b>{listed}</div>'


def show(*parts: str) -> None:
    """Takes what the functions above return."""
    if any(parts):
        st.html("".join(parts))


def show_error(error: Exception | str) -> None:
    st.error(inert(str(error)), icon=":material/error:")


def show_rows(rows: list[dict[str, Any]], **settings: Any) -> None:
    if rows:
        st.dataframe(pd.DataFrame(rows), hide_index=True, **settings)
