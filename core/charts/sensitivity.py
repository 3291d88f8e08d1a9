"""Charts of a sensitivity analysis: sweeps of one parameter, the tornado and the two-parameter map."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis.knobs import Knob
from ..analysis.loss import TOLERANCE
from ..analysis.sensitivity import PolicyMap, Sweep, Swing
from ..arrays import Floats
from ..models import Result
from ..units import Units, format_number, rounded, three_digits
from .palette import BLUE, GOLD, GREEN, GREY, ORANGE, PINK, PURPLE, tint
from .style import (
    X_AND_Y,
    Chart,
    Trace,
    axis,
    figure,
    finite,
    level_bars,
    line,
    log_axis,
    on_hover,
    plain,
    series,
    shading,
    star,
    upright,
)


def _is_geometric(values: Floats) -> bool:
    """Whether the values' steps grow so much that they suit a logarithmic axis."""
    return bool(len(values) > 2 and values[0] > 0 and values[-1] - values[-2] > 2 * (values[1] - values[0]))


def _knob_axis(knob: Knob, values: Floats, units: Units) -> Trace:
    title = units.label(knob.parameter.label, knob.parameter.unit)
    return log_axis(title, values) if _is_geometric(values) else axis(title)


def sweep_charts(result: Result, sweep: Sweep, units: Units | None = None) -> tuple[Chart, Chart]:
    """Two charts of a sweep: the best policy against the parameter, and its cost.

    Dotted lines mark where the verdict changes, and a gap in the policy's line means "never".
    """
    units = units or Units()
    model = result.model
    now = sweep.knob.value
    x = _knob_axis(sweep.knob, sweep.values, units)
    flips = [upright(flip.value) for flip in sweep.flips]
    chief = next(iter(sweep.now))
    settings = [setting for setting in sweep.now if setting.unit is chief.unit]
    verdicts: Trace = {"text": list(sweep.optima.verdict), "hovertemplate": f"{X_AND_Y}<br>%{{text}}<extra></extra>"}
    policy = [
        series(sweep.values, finite(sweep.optima.policy[item.name]), item.label, 2 * index, **verdicts)
        for index, item in enumerate(settings)
    ]
    policy.append(star(now, float(finite(sweep.now[chief])), "Now"))
    cost = [series(sweep.values, sweep.optima.cost, "Cost", **verdicts), star(now, result.cost, "Now")]
    heights = np.concatenate([trace["y"] for trace in policy])
    heights = heights[heights > 0]
    title = units.label(chief.label if len(settings) == 1 else "Age", chief.unit)
    wide = len(heights) and heights.max() > 100 * np.median(heights)
    policy_axis = log_axis(title, heights) if wide else axis(title)
    cost_axis = axis(units.label("Cost", model.cost_unit))
    layout = {"shapes": flips, "height": 320}
    return figure(policy, x, policy_axis, **layout), figure(cost, x, cost_axis, **layout)


def loss_chart(sweep: Sweep, units: Units) -> Chart:
    """Chart of the share that keeping today's advice adds to the least cost, as one parameter is swept."""
    assert sweep.loss is not None
    loss, ends = finite(sweep.loss), sweep.values[[0, -1]]
    traces = [
        series(sweep.values, loss, "Keeping today's advice", hovertemplate="%{x:,.3~r}: %{y:.1%} more<extra></extra>"),
        line(ends, [TOLERANCE] * 2, f"It holds below {TOLERANCE:.0%}", GREEN, "dash", 1.5),
    ]
    top = float(np.clip(np.nan_to_num(loss).max(), 2 * TOLERANCE, 0.5))
    up = axis("Cost over the best policy's", tickformat=".0%", range=[-0.03 * top, 1.05 * top])
    now = upright(sweep.knob.value, ORANGE)
    return figure(traces, _knob_axis(sweep.knob, sweep.values, units), up, shapes=[now], height=320)


def tornado_chart(result: Result, swings: tuple[Swing, ...], units: Units | None = None) -> Chart:
    """Tornado chart: how far the least cost moves when each parameter is lowered and raised."""
    units = units or Units()
    chief = result.model.policy_settings[0]

    def hover(swing: Swing, side: int) -> str:
        at = units.about(swing.values[side], swing.knob.parameter.unit)
        cost = three_digits(swing.optima.cost[side])
        setting = units.about(swing.optima.policy[chief.name][side], chief.unit)
        return plain(f"At {at}: cost {cost}, {chief.label.lower()} {setting}")

    labels = [swing.knob.parameter.label for swing in swings]
    traces = []
    for side, style in enumerate((("Lowered", BLUE, ""), ("Raised", PURPLE, "/"))):
        moves = [swing.optima.cost[side] - result.cost for swing in swings]
        rows = level_bars(moves, labels, *style, base=result.cost)
        traces.append(rows | on_hover([hover(swing, side) for swing in swings]))
    x, y = axis(units.label("Least cost", result.model.cost_unit)), axis("", autorange="reversed")
    return figure(
        traces, x, y, barmode="overlay", shapes=[upright(result.cost, dash="solid")], height=110 + 34 * len(swings)
    )


def map_chart(result: Result, chart: PolicyMap, units: Units | None = None) -> Chart:
    """Heat map of the policy's chief setting over two parameters, with each verdict's region outlined and named."""
    units = units or Units()
    chief = result.model.policy_settings[0]
    verdicts = chart.optima.verdict
    policy = chart.optima.policy[chief.name]
    with np.errstate(divide="ignore"):
        shade = finite(np.log10(policy))
    seen = shade[np.isfinite(shade)]
    ticks = np.unique(np.linspace(seen.min(), seen.max(), 5)) if len(seen) else seen
    words = [list(map(_cell_text, *row)) for row in zip(verdicts, policy, strict=True)]
    key = {"title": {"text": plain(units.label(chief.label, chief.unit)), "side": "right"}, "thickness": 12}
    key |= {"tickvals": ticks, "ticktext": [format_number(rounded(10**tick, 2)) for tick in ticks]}
    hover = "%{x:,.3~r}, %{y:,.3~r}<br>%{text}<extra></extra>"
    traces = [shading(chart.x, chart.y, shade, (0.12, 0.7), hover) | {"text": words, "colorbar": key}]
    x_edges, y_edges = _cell_edges(chart.x), _cell_edges(chart.y)
    traces += [*_end_regions(chart, policy), _borders(verdicts, x_edges, y_edges), *_region_names(chart)]
    if chart.loss is not None:
        holds = np.pad(chart.loss <= TOLERANCE, 1)  # so that the outline closes along the edge of the map
        outline = _borders(holds, np.pad(x_edges, 1, "edge"), np.pad(y_edges, 1, "edge"))
        traces.append(line(outline["x"], outline["y"], "Today's advice holds inside", ORANGE, width=2.5))
    traces.append(star(chart.x_knob.value, chart.y_knob.value, "Now") | {"showlegend": True})
    axes = []
    for knob, values, edges in ((chart.x_knob, chart.x, x_edges), (chart.y_knob, chart.y, y_edges)):
        ends = np.log10(edges[[0, -1]]) if _is_geometric(values) else edges[[0, -1]]
        axes.append(_knob_axis(knob, values, units) | {"showgrid": False, "range": ends})
    return figure(traces, axes[0], axes[1], height=440)


def _cell_text(verdict: str, value: float) -> str:
    return f"{verdict}: {three_digits(value)}" if 0 < value < np.inf else verdict


def _end_regions(chart: PolicyMap, policy: Floats) -> Iterator[Trace]:
    """Flat colours for the map's regions where the setting is 0 or infinite, which the heat map cannot shade."""
    verdicts = chart.optima.verdict
    others = cycle((PURPLE, GOLD, PINK))
    ends = (policy == 0) | (policy == np.inf)
    for verdict in sorted(set(verdicts[ends])):
        cells = ends & (verdicts == verdict)
        colour = tint(next(others) if policy[cells].any() else GREEN, 0.4)
        style = {"colorscale": [[0, colour], [1, colour]], "showscale": False, "hoverinfo": "skip"}
        yield {"type": "heatmap", "name": verdict, "x": chart.x, "y": chart.y, "z": np.where(cells, 1, np.nan)} | style


def _cell_edges(centres: Floats) -> Floats:
    if _is_geometric(centres):
        return np.exp(_cell_edges(np.log(centres)))
    half = (centres[1] - centres[0]) / 2
    return np.append(centres - half, centres[-1] + half)


def _borders(verdicts: NDArray[Any], x: Floats, y: Floats) -> Trace:
    """The trace of the cell edges that have a different verdict on each side. `x` and `y` are the cells' edges."""
    pieces = [(x[j + 1], y[i], x[j + 1], y[i + 1]) for i, j in np.argwhere(verdicts[:, 1:] != verdicts[:, :-1])]
    pieces += [(x[j], y[i + 1], x[j + 1], y[i + 1]) for i, j in np.argwhere(verdicts[1:] != verdicts[:-1])]
    across, up = ([end for piece in pieces for end in (*piece[first::2], None)] for first in (0, 1))
    return line(across, up, "Change of verdict", GREY, width=1.5)


def _region_names(chart: PolicyMap) -> Iterator[Trace]:
    """The labels of the map's regions, each at the cell deepest inside it. A thin region is named on hover only."""
    from scipy import ndimage  # slow to import, and only the map needs it

    for verdict in sorted(set(chart.optima.verdict.ravel())):
        room = np.pad(chart.optima.verdict == verdict, 1)
        room[len(room) // 2, room.shape[1] // 2] = False
        depth = np.asarray(ndimage.distance_transform_edt(room))[1:-1, 1:-1]
        row, column = np.unravel_index(np.argmax(depth), depth.shape)
        if depth[row, column] >= 2:
            words = (verdict or "no answer").replace("; ", ";<br>")
            place = {"x": [chart.x[column]], "y": [chart.y[row]], "cliponaxis": False}
            yield place | {"mode": "text", "text": f"<b>{words}</b>", "showlegend": False, "hoverinfo": "skip"}
