"""Pictures of a fit by failure mode: the modes' hazards stacked by age, and each mode on Weibull paper."""

import numpy as np

from ..intake.messages import shorten
from ..laws.modes import Mode, ModesFit
from .data import FIT_HEIGHT, paper_axis, paper_height, plotting_positions
from .palette import SERIES, SYMBOLS, tint
from .style import Chart, axis, dots, figure, finite, log_axis, series

_MOST_SHOWN = len(SERIES)  # modes with a colour of their own


def stacked_hazards(fit: ModesFit, age_title: str, rate_title: str) -> Chart:
    """Chart of the failure modes' hazards by age, stacked so that the top is the whole part's hazard.

    If there are more modes than colours, the last ones share a band.
    """
    oldest = float(fit.sample.highest.max())
    ages = np.linspace(0, 1.05 * oldest, 201)[1:]
    modes = list(fit.modes.values())
    bands = [(shorten(mode.name, 24), mode.law.hazard(ages)) for mode in modes]
    if len(bands) > _MOST_SHOWN:
        rest = bands[_MOST_SHOWN - 1 :]
        bands[_MOST_SHOWN - 1 :] = [(f"{len(rest)} other modes", np.sum([rates for _, rates in rest], axis=0))]
    traces = [
        series(ages, rates, name, index, stackgroup="modes", fillcolor=tint(SERIES[index], 0.35))
        for index, (name, rates) in enumerate(bands)
    ]
    # A falling hazard starts at infinity, so the youngest ages do not set the height.
    top = float(fit.law.hazard(ages[ages >= oldest / 25]).max())
    x, y = axis(age_title, range=[0, ages[-1]]), axis(rate_title, range=[0, 1.05 * top])
    return figure(traces, x, y, height=FIT_HEIGHT, showlegend=True)


@np.errstate(all="ignore")
def modes_on_paper(fit: ModesFit, age_title: str) -> Chart:
    """Chart on Weibull paper of each mode's Kaplan–Meier points and fitted line, whose slope is its shape.

    Only as many modes are drawn as there are colours.
    """
    modes: list[Mode] = list(fit.modes.values())[:_MOST_SHOWN]
    points = [plotting_positions(mode.sample) for mode in modes]
    youngest = min(ages[0] for ages, _ in points)
    grid = np.geomspace(youngest / 1.5, 1.5 * fit.sample.highest.max(), 120)
    traces = []
    for index, (mode, (ages, surviving)) in enumerate(zip(modes, points, strict=True)):
        name, group = shorten(mode.name, 24), {"legendgroup": str(index)}
        marker = {"color": SERIES[index], "symbol": SYMBOLS[index], "size": 7}
        traces.append(dots(ages, paper_height(1 - surviving), name, marker, "%{x:,.4~r}") | group)
        fitted = series(grid, finite(paper_height(mode.law.cdf(grid))), name, index, showlegend=False)
        traces.append(fitted | group | {"hoverinfo": "skip", "hovertemplate": None})
    surviving = np.concatenate([shares for _, shares in points])
    x = log_axis(age_title, grid) | {"range": np.log10(grid[[0, -1]])}
    return figure(traces, x, paper_axis("Failed, were it the only mode", surviving), height=FIT_HEIGHT, showlegend=True)
