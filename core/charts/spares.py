"""A spares forecast: each period's planned replacements and failures, and the stock that covers them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .style import BLUE, GREY, ORANGE, Picture, axis, figure, plain, series


def spares_pictures(periods: Mapping[str, list[Any]]) -> list[Picture]:
    labels = [plain(label) for label in periods["period"]]
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": labels,
            "y": periods[column],
            "marker": {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay"}},
            "hovertemplate": "%{x}: %{y:,.3~r}",
        }
        for name, column, colour, pattern in (("Planned", "planned", BLUE, ""), ("Failures", "failures", ORANGE, "/"))
    ]
    so_far = {"mode": "lines+markers", "hovertemplate": "%{x}: %{y:,.4~r}"}
    expected = np.cumsum(np.add(periods["planned"], periods["failures"]))
    lines = [
        series(labels, periods["stock"], "Enough 19 times in 20", **so_far),
        series(labels, expected, "Expected use", **so_far, line={"color": GREY, "dash": "dash"}),
    ]
    across, up = axis("", type="category", showgrid=False), axis("Units", rangemode="tozero")
    return [
        Picture("Expected in each period", figure(bars, across, up, barmode="stack", height=300)),
        Picture("Spares needed from now to each period's end", figure(lines, across, up, height=300)),
    ]
