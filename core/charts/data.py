"""Pictures of a sample: its histogram, and fitted laws over its TTT plot and on a probability plot."""

import math

import numpy as np
import plotly.graph_objects as go

from ..arrays import Floats
from ..data.tally import Tally
from ..laws import Law, Sample
from ..ttt import Kind, curve_of
from ..units import format_number
from .style import BLUE, GREY, Trace, axis, figure, line, log_axis, series

_DATA_STYLE = {"mode": "markers", "marker": {"color": GREY, "size": 6}, "zorder": 1}


def histogram(
    values: Floats, title: str, *, marks: dict[str, float] | None = None, count: Floats | None = None
) -> go.Figure:
    """Counts are taken here, so the figure stays small. Long-tailed values get bins on a logarithmic scale.

    `count` is how many each value stands for.
    """
    tally = Tally.of(values, count)
    positive = Tally(tally.values[tally.values > 0], tally.counts[tally.values > 0])
    wide = positive.size > 0 and positive.values[-1] > 20 * positive.quantile(0.5) and not marks
    bins = int(np.clip(2 * tally.size**0.4, 8, 50))
    if wide:
        counts, edges = np.histogram(np.log10(positive.values), bins, weights=positive.counts)
        powers = np.arange(math.floor(edges[0]), math.ceil(edges[-1]) + 1)
        zeros = "; zeros not shown" if positive.size < tally.size else ""
        x = axis(
            f"{title}, logarithmic scale{zeros}",
            tickvals=powers,
            ticktext=[format_number(10.0**power) for power in powers],
        )
    else:
        spread = max(np.ptp(values), 1e-6 * values.max()) or 1.0
        span = values.min(), values.min() + spread * (1 + 1e-9)
        (counts, edges), x = np.histogram(tally.values, bins, span, weights=tally.counts), axis(title)
    bounds = [format_number(edge, 3) for edge in (10**edges if wide else edges)]
    bars = {
        "type": "bar",
        "x": (edges[1:] + edges[:-1]) / 2,
        "y": counts,
        "marker": {"color": BLUE},
        "hovertext": [
            f"{low} to {high}: {held:,.0f}" for low, high, held in zip(bounds, bounds[1:], counts, strict=False)
        ],
        "hoverinfo": "text",
        "showlegend": False,
    }
    lines = [
        series([value] * 2, [0, 1.05 * counts.max()], name, index)
        for index, (name, value) in enumerate((marks or {}).items(), 1)
    ]
    return figure([bars, *lines], x, axis("Count"), bargap=0.05, height=300)


def _data_name(sample: Sample) -> str:
    return "Data" if sample.upper is None else "Data (Turnbull)"


def fits_on_ttt(sample: Sample, laws: list[Law]) -> go.Figure:
    """Each law is scaled like the data: by its mean or, if that is unseen or infinite, by M at the largest value."""
    curve = curve_of(sample, Kind.LIMIT)
    spots, largest = curve.outline(), float(sample.table.ages[-1])
    traces = [line([0, 1], [0, 1], "Constant hazard", GREY, "dot", 1) | {"showlegend": False}] if curve.complete else []
    traces.append(series(spots.p, spots.area / curve.scale, _data_name(sample)) | _DATA_STYLE)
    for index, law in enumerate(laws):
        whole = curve.complete and law.mean < math.inf
        shares = (1 - np.linspace(1, 0, 150) ** 2) * (1.0 if whole else min(float(law.cdf(largest)), 1 - 1e-12))
        areas = law.limited_mean(law.quantile(shares))
        traces.append(series(shares, areas / areas[-1], law.title, index))
    return figure(traces, axis("Share ended (p)"), axis("Scaled total time on test (φ)"), height=400)


def probability_plot(sample: Sample, laws: list[Law], title: str) -> go.Figure:
    """On Weibull paper, where a Weibull law is a straight line. A point sits at the middle of its step.

    Where failures are known only within intervals, it sits at an interval's end, where the share ended is known.
    """
    table = sample.table
    steps = np.flatnonzero(np.diff(table.survival) < 0) + 1
    if len(steps) > 400:
        ends = np.geomspace(1, len(steps), 80).astype(int)
        steps = steps[
            np.unique(np.concatenate((np.linspace(0, len(steps) - 1, 240).astype(int), ends - 1, len(steps) - ends)))
        ]
    ages, after = table.ages[steps], table.survival[steps]
    middle = (after + table.survival[steps - 1]) / 2
    across = (table.ages[steps - 1] < ages * (1 - 1e-9)) & (not table.stepwise)
    halfway = across & (after == 0)  # a share of 100% is off the paper
    ages = np.where(halfway, (ages + table.ages[steps - 1]) / 2, ages)
    heights = np.log(-np.log(np.minimum(np.where(across & ~halfway, after, middle), 1 - 1e-16)))
    grid = np.geomspace(ages[0] / 1.3, table.ages[-1] * 1.3, 120)
    traces: list[Trace] = [series(ages, heights, _data_name(sample)) | _DATA_STYLE | {"hovertemplate": "%{x:,.4~r}"}]
    for index, law in enumerate(laws):
        traces.append(
            series(
                grid,
                np.log(np.maximum(law.cumulative_hazard(grid), 1e-300)),
                law.title,
                index,
                hoverinfo="name",
                hovertemplate=None,
            )
        )
    shares = np.array([1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.05, 0.2, 0.5, 0.9, 0.999])
    ticks = {"tickvals": np.log(-np.log1p(-shares)), "ticktext": [f"{100 * share:g}%" for share in shares]}
    y = axis("Share ended (Weibull scale)", range=[heights[0] - 0.7, heights[-1] + 0.7], **ticks)
    return figure(traces, log_axis(title, grid), y, height=400)
