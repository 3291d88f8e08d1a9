"""Which pictures a result has, and the two that any has: its cost against a setting, and against simpler policies.

A model names its module of this package in `charts`. That module may have `proof_pictures`, `cost_pictures`,
`band_picture`, `estimators_picture` and `scrubber`; whatever it lacks is left out, or drawn as for any model. Pages and
reports show the same ones.
"""

import math
from importlib import import_module
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..advice import advise
from ..analysis.near_optimal import NearOptimal
from ..models import Result
from ..units import Units, three_digits
from .palette import BLUE, DASHES, GREY, ORANGE, tint
from .style import Chart, Picture, axis, figure, finite, level_bars, line, log_axis, plain, series, star

_NAME_OF_THE_PLOT = " on the scaled TTT plot"  # left out of the titles by which programs find a picture


def offered(result: Result, name: str) -> Any:
    """The drawing function called `name` in the chart module of the result's model, or None if it has none."""
    module = result.model.charts
    return getattr(import_module(f".{module}", __package__), name, None) if module else None


def proof_pictures(result: Result, units: Units, advised: Result) -> list[Picture]:
    """The main pictures of a result as plain charts: the model's own, or else its cost against simpler policies.

    `advised` is the result whose policy the model's own pictures mark.
    """
    own = offered(result, "proof_pictures")
    return own(result, units, advised) if own else [alternatives_picture(result, units)]


def main_pictures(result: Result, units: Units, advised: Result | None = None) -> list[Picture]:
    """The pictures that prove the decision. For the three TTT models they are two views of the scaled TTT plot.

    Parameters
    ----------
    result : Result
        What a model's `solve` returned.
    units : Units
        The currency and the unit of time for the axes.
    advised : Result, optional
        The result to mark: by default the advice, on its own estimate. Pass `result` to draw the exact optimum.

    Returns
    -------
    list of (title, Plotly figure)
    """
    advised = advised or advise(result).plan
    if advised.source is not result.source:
        result = advised.model.solve(advised.source)
    return [
        Picture(title.removesuffix(_NAME_OF_THE_PLOT), go.Figure(chart))
        for title, chart in proof_pictures(result, units, advised)
    ]


def cost_pictures(result: Result, ranges: tuple[NearOptimal, ...], units: Units) -> list[Picture]:
    """The pictures of how the cost varies with the policy: the model's own, or else `usual_cost_pictures`.

    `ranges` holds the near-optimal range of each setting to draw.
    """
    draw = offered(result, "cost_pictures") or usual_cost_pictures
    return draw(result, ranges, units)


def cost_curve(result: Result, near: NearOptimal, units: Units | None = None) -> Chart:
    """Chart of the cost against one setting of the policy, with the near-optimal range shaded."""
    units = units or Units()
    profile = near.profile
    shown = np.isfinite(profile.grid) & np.isfinite(near.costs)
    x, y = profile.grid[shown], near.costs[shown]
    positive = x[x > 0]
    wide = len(positive) > 1 and positive[-1] > 30 * np.quantile(positive, 0.25)
    if wide:
        x, y = positive, y[x > 0]
    ends = [float(x[0]), float(x[-1])] if len(x) else [0.0, 1.0]
    traces = [
        series(x, y, "Cost", mode="lines+markers" if profile.discrete and len(x) < 200 else "lines", marker={"size": 4})
    ]
    levels = {name: cost for name, cost in list(result.alternatives.items())[:2] if cost < 4 * result.cost}
    traces += [
        line(ends, [cost, cost], name.capitalize(), GREY, dash, 1.5)
        for (name, cost), dash in zip(levels.items(), DASHES[1:], strict=False)
    ]
    advised = result.policy.get(profile.setting.name, profile.best)
    if ends[0] <= advised <= ends[1]:
        traces.append(star(advised, result.cost, "Advised"))
    left, right = max(near.low, ends[0]), min(near.high, ends[1])
    span = {"x0": left, "x1": right, "y0": 0, "y1": 1, "yref": "paper"}
    shading = {"type": "rect", "fillcolor": tint(ORANGE, 0.14), "line": {"width": 0}, "layer": "below"} | span
    top = max([min(y.max(initial=0), 2.5 * result.cost), *levels.values(), 1.02 * result.cost]) or 1.0
    title = units.label(profile.setting.label, profile.setting.unit)
    margin = 0.08 * (top - result.cost)
    up = axis(units.label("Cost", result.model.cost_unit), range=[result.cost - margin, top + margin])
    return figure(traces, log_axis(title, x) if wide else axis(title), up, shapes=[shading] if left < right else [])


def alternatives_chart(result: Result, units: Units | None = None) -> Chart:
    """Bar chart of the advised policy's cost beside that of each simpler policy."""
    units = units or Units()
    costs = {"Advised": result.cost} | {name.capitalize(): cost for name, cost in result.alternatives.items()}
    amounts = np.array(list(costs.values()))
    edge = 1.35 * np.nan_to_num(finite(amounts)).max() or 1
    words = ["unknown" if math.isnan(cost) else three_digits(cost) for cost in amounts]
    words = [word.replace("∞", "grows without bound →") for word in words]
    colours = [ORANGE, *(GREY if cost == math.inf else BLUE for cost in amounts[1:])]
    lengths = np.nan_to_num(amounts, posinf=edge)  # an infinite cost runs off the chart
    rows = level_bars(lengths, [plain(name) for name in costs], "Cost", colours, text=words, textposition="auto")
    across = axis(units.label("Cost", result.model.cost_unit), range=[0, edge], showticklabels=False, showgrid=False)
    return figure([rows], across, axis("", autorange="reversed"), height=90 + 42 * len(costs))


def alternatives_picture(result: Result, units: Units) -> Picture:
    return Picture("Against simpler policies", alternatives_chart(result, units))


def usual_cost_pictures(result: Result, ranges: tuple[NearOptimal, ...], units: Units) -> list[Picture]:
    """The pictures that any model has: its cost against each setting, and against simpler policies."""
    curves = (
        Picture(f"Cost against {near.profile.setting.label.lower()}", cost_curve(result, near, units))
        for near in ranges
    )
    return [*curves, alternatives_picture(result, units)]
