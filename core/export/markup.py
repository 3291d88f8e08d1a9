"""The pieces of a report's HTML. Every text is escaped here, so a user's words stay words."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from ..charts.style import Picture

_WIDTH = 700  # pixels: what an A4 page holds. Plotly does not redraw for the printer, so figures have fixed sizes.
_STYLE = Path(__file__).with_name("report.css").read_text("utf-8")
_LIST_STYLE = Path(__file__).with_name("list.css").read_text("utf-8")
# Nothing may be fetched, whatever a cell of the user's file says.
_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"


def document(title: str, body: str) -> bytes:
    """A whole page around `body`, with its style and Plotly's script inside, so that it opens offline."""
    page = (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">{text(title, "title")}<style>{_STYLE}</style>'
        f"<script>{get_plotlyjs()}</script></head><body>{body}</body></html>"
    )
    return page.encode("utf-8", "replace")


def _element(tag: str, style: str, html: str) -> str:
    opening = f"{tag} class={style}" if style else tag
    return f"<{opening}>{html}</{tag}>"


def text(content: str | None, tag: str = "p", style: str = "") -> str:
    """An element that holds `content` as plain text, or nothing if there is none. `style` is a class of report.css."""
    return _element(tag, style, escape(content)) if content else ""


def section(title: str, *parts: str) -> str:
    """A heading and the HTML under it, or nothing if all the parts are empty."""
    return text(title, "h2") + "".join(parts) if any(parts) else ""


def bullets(items: Iterable[str]) -> str:
    listed = "".join(text(item, "li") for item in items)
    return f"<ul>{listed}</ul>" if listed else ""


def table(rows: Iterable[Iterable[Any]], header: Iterable[str] = (), style: str = "") -> str:
    body = "".join("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row) + "</tr>" for row in rows)
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    return _element("table", style, f"<thead><tr>{head}</tr></thead>{body}")


def records(rows: Sequence[Mapping[str, Any]]) -> str:
    """A table of rows that share their keys. A long table of two columns is cut in three, set side by side."""
    if not rows:
        return ""
    whole = table((row.values() for row in rows), rows[0])
    return f"<div class=narrow>{whole}</div>" if len(rows[0]) == 2 and len(rows) > 9 else whole


def pictures(shown: Sequence[Picture], height: int = 270) -> str:
    """The pictures with their titles, two to a row and at most `height` pixels high."""
    config = {"displaylogo": False, "showSendToCloud": False}
    options = {"full_html": False, "include_plotlyjs": False, "validate": False, "config": config}
    rows = []
    for first in range(0, len(shown), 2):
        pair, figures = shown[first : first + 2], []
        for title, figure in pair:
            size = {"width": _WIDTH // len(pair), "height": min(figure["layout"]["height"], height)}
            sized = go.Figure(figure | {"layout": figure["layout"] | size | {"font": {"size": 10}}}, _validate=False)
            figures.append(f"<figure>{text(title, 'figcaption')}{sized.to_html(**options)}</figure>")
        rows.append(f"<div class=pictures>{''.join(figures)}</div>")
    return "".join(rows)


def download(label: str, name: str, content: bytes) -> str:
    """The HTML of a link, reading `label`, that holds `content` and saves it as the CSV file `name`."""
    address = "data:text/csv;base64," + base64.b64encode(content).decode()
    return f'<p><a download="{name}" href="{address}">{escape(label)}</a></p>'


def plain_list(title: str, rows: Iterable[Iterable[str]], header: Iterable[str]) -> bytes:
    """An HTML page with one table in large type and no script, to print or to keep on a phone."""
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width">{text(title, "title")}'
    body = f"{text(title, 'h1')}<div>{table(rows, header)}</div>"
    return f'<!DOCTYPE html><html lang="en">{head}<style>{_LIST_STYLE}</style>{body}</html>'.encode("utf-8", "replace")
