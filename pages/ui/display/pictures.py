"""Putting figures on a page."""

import base64
import time
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from core.charts.style import Chart, Picture

IMAGE_FORMAT_KEY = "image format"
_BATCH_PAUSE = 0.15  # seconds


class ReadyFigure(go.Figure):  # type: ignore[misc]
    """A Plotly Figure that hands Streamlit a ready-made chart, with no validation or copying.

    Streamlit would validate a dictionary, and a real Figure would copy it twice. Either delays a slider.
    """

    def __init__(self, chart: Chart) -> None:
        super().__init__(layout={"template": {}}, _validate=False)
        self._chart = chart

    def to_dict(self) -> Chart:
        traces = [{key: _packed(item) for key, item in trace.items()} for trace in self._chart["data"]]
        return self._chart | {"data": traces}


def _packed(item: Any) -> Any:
    """Encode an array of floats as a Plotly typed array, which is quick to send. Return anything else as it is."""
    if not isinstance(item, np.ndarray) or item.dtype != float or not item.size:
        return item
    content = base64.b64encode(item.astype("<f8").tobytes()).decode()
    return {"dtype": "f8", "bdata": content, "shape": ",".join(map(str, item.shape))}


def show_figure(figure: Chart, key: str, name: str = "", **settings: Any) -> None:
    """Draw one chart on the page. `name` is its alternative text and the file name of its downloaded image."""
    kind = st.session_state.get("view", {}).get(IMAGE_FORMAT_KEY, "PNG").lower()
    config = {
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
        "toImageButtonOptions": {"format": kind, "filename": name or "chart", "scale": 2 if kind == "png" else 1},
    }
    st.plotly_chart(ReadyFigure(figure), key=key, config=config, alt=name or None, **settings)


def show_pictures(pictures: Sequence[Picture], key: str) -> None:
    """Draw pictures with their titles, two to a row. A phone stacks them."""
    for first in range(0, len(pictures), 2):
        row = pictures[first : first + 2]
        for offset, (column, picture) in enumerate(zip(st.columns(len(row)), row, strict=True)):
            with column.container(gap=None):
                st.html(f"<b>{escape(picture.title)}</b>")
                show_figure(picture.figure, f"{key}:{first + offset}", picture.title)


def let_charts_draw() -> None:
    """Pause briefly, once in each rerun, so that the browser draws the charts before the rest of the page arrives."""
    if st.session_state.pop("pause due", False):
        time.sleep(_BATCH_PAUSE)
