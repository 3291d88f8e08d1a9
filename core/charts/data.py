"""Pictures of a sample: its histogram, and fitted laws beside it."""

import math
from typing import Any

import numpy as np

from ..arrays import Floats
from ..data.tally import Tally
from ..laws import LAWS, Exponential, Law, Sample
from ..laws.intervals import PercentileBand
from ..ttt import Kind, curve_of
from ..units import format_number
from .palette import BLUE, GREY, tint
from .style import Chart, Trace, axis, bars, figure, finite, line, log_axis, on_hover, series

_DATA_STYLE = {"mode": "markers", "marker": {"color": GREY, "size": 6}, "zorder": 1}
_PAPER_SHARES = np.array([1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.1, 0.2, 0.5, 0.9, 0.99])
_WEIBULL_PAPER = Exponential(1.0)
FIT_HEIGHT = 325


def _is_long_tailed(positive: Tally) -> bool:
    return bool(positive.size > 0 and positive.values[-1] > 20 * positive.quantile(0.5))


def histogram(
    values: Floats, title: str, *, marks: dict[str, float] | None = None, count: Floats | None = None
) -> Chart:
    """A histogram of `values`, with an upright line at each of `marks`. Long-tailed values get logarithmic bins.

    `count` is how many each value stands for. The bins are counted here, so that the figure stays small.
    """
    tally = Tally.of(values, count)
    positive = Tally(tally.values[tally.values > 0], tally.counts[tally.values > 0])
    wide = _is_long_tailed(positive) and not marks
    bins = int(np.clip(2 * tally.size**0.4, 8, 50))
    if wide:
        counts, edges = np.histogram(np.log10(positive.values), bins, weights=positive.counts)
        powers = np.arange(math.floor(edges[0]), math.ceil(edges[-1]) + 1)
        zeros = "; zeros not shown" if positive.size < tally.size else ""
        ticks = [format_number(10.0**power) for power in powers]
        x = axis(f"{title}, logarithmic scale{zeros}", tickvals=powers, ticktext=ticks)
    else:
        spread = max(np.ptp(values), 1e-6 * values.max()) or 1.0
        span = values.min(), values.min() + spread * (1 + 1e-9)
        (counts, edges), x = np.histogram(tally.values, bins, span, weights=tally.counts), axis(title)
    bounds = [format_number(edge, 3) for edge in (10**edges if wide else edges)]
    hover = [f"{low} to {high}: {held:,.0f}" for low, high, held in zip(bounds, bounds[1:], counts, strict=False)]
    columns = bars((edges[1:] + edges[:-1]) / 2, counts, "Count", BLUE, showlegend=False) | on_hover(hover)
    lines = [
        series([value] * 2, [0, 1.05 * counts.max()], name, index)
        for index, (name, value) in enumerate((marks or {}).items(), 1)
    ]
    return figure([columns, *lines], x, axis("Count"), bargap=0.05, height=300)


def _fitted(x: Floats, y: Floats, law: Law, **extra: Any) -> Trace:
    """The trace of a fitted law's line, in its family's own colour and dash. The exponential's is grey."""
    return series(x, y, law.title, list(LAWS).index(law.name) - 1, **extra)


def _shaded(band: PercentileBand, heights: Floats, fitted: Trace) -> Trace:
    x, y = np.append(band.low, band.high[::-1]), np.append(heights, heights[::-1])
    colour = fitted["line"]["color"]
    return line(x, y, "90% bounds", colour, width=0) | {"fill": "toself", "fillcolor": tint(colour)}


def fits_on_ttt(sample: Sample, laws: list[Law], share_title: str = "Failed") -> Chart:
    """Chart of the data's scaled TTT plot, with each law's curve. `share_title` names the horizontal axis.

    Each law is scaled like the data: by its mean or, if that is unseen or infinite, by its limited mean at the largest
    value, or at its far tail on complete data.
    """
    curve = curve_of(sample, Kind.LIMIT)
    spots, largest = curve.outline(), float(sample.table.ages[-1])
    traces = [line([0, 1], [0, 1], "Constant hazard", GREY, "dot", 1) | {"showlegend": False}] if curve.complete else []
    traces.append(series(spots.p, spots.area / curve.scale, "Data") | _DATA_STYLE)
    for law in laws:
        whole = curve.complete and law.mean < math.inf
        shares = (1 - np.linspace(1, 0, 150) ** 2) * (1.0 if whole else min(float(law.cdf(largest)), 1 - 1e-12))
        areas = law.limited_mean(law.quantile(shares))
        traces.append(_fitted(shares, areas / areas[-1], law))
    return figure(traces, axis(share_title, tickformat=".0%"), axis("Scaled total time on test"), height=400)


def plotting_positions(sample: Sample) -> tuple[Floats, Floats]:
    """The points of a probability plot: ages, and the shares surviving, at the middle of each Kaplan–Meier step.

    Where failures are known only within intervals, a point sits at an interval's end, where the share is known. More
    than 400 steps are thinned out.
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
    return ages, np.minimum(np.where(across & ~halfway, after, middle), 1 - 1e-16)


def paper_height(shares: Floats, paper: Law = _WEIBULL_PAPER) -> Floats:
    """The height of each share failed on the probability paper of the law `paper`: the log of its quantile."""
    return np.log(paper.quantile(shares))


def paper_axis(title: str, surviving: Floats, paper: Law = _WEIBULL_PAPER) -> Trace:
    """The upright axis of probability paper, long enough for points with these shares surviving."""
    lowest = min(1 - surviving.max(), 0.015) / 2.5
    highest = 1 - min(surviving.min(), 0.9) ** 1.5
    return axis(
        title,
        range=paper_height(np.array([lowest, highest]), paper),
        tickvals=paper_height(_PAPER_SHARES, paper),
        ticktext=[f"{100 * share:g}%" for share in _PAPER_SHARES],
    )


@np.errstate(all="ignore")
def probability_plot(
    sample: Sample,
    laws: list[Law],
    title: str,
    share_title: str = "Failed",
    band: PercentileBand | None = None,
    height: int = 400,
) -> Chart:
    """Chart of the data and the laws on Weibull paper or, with the first law's `band`, on that law's own paper.

    `title` names the age axis and `share_title` the upright one. `height`, in pixels, applies only without a band.
    """
    paper = laws[0] if band else _WEIBULL_PAPER
    ages, surviving = plotting_positions(sample)
    first = min(ages[0], paper.quantile(0.01)) if band else ages[0]
    grid = np.geomspace(first / 1.5, sample.table.ages[-1] * 1.5, 120)
    points = series(ages, paper_height(1 - surviving, paper), "Data")
    traces = [points | _DATA_STYLE | {"hovertemplate": "%{x:,.4~r}"}]
    for law in laws:
        heights = finite(paper_height(law.cdf(grid), paper))
        traces.append(_fitted(grid, heights, law, hoverinfo="name", hovertemplate=None))
    if band:
        traces.append(_shaded(band, paper_height(band.shares, paper), traces[1]))
    x = log_axis(title, grid) | {"range": np.log10(grid[[0, -1]])}
    return figure(traces, x, paper_axis(share_title, surviving, paper), height=FIT_HEIGHT if band else height)


def _age_axis(sample: Sample, title: str) -> tuple[Floats, Trace]:
    """A grid of ages at which to draw a distribution, and the chart's age axis, logarithmic for long-tailed data."""
    first, last = sample.table.ages[[1, -1]]
    if _is_long_tailed(Tally.of(sample.highest, sample.count)):
        grid = np.geomspace(first / 1.1, 1.1 * last, 200)
        return grid, log_axis(title, grid) | {"range": np.log10(grid[[0, -1]])}
    return np.linspace(0, 1.1 * last, 200)[1:], axis(title, range=[0, 1.1 * last])


def survival_plot(sample: Sample, law: Law, title: str, share_title: str, band: PercentileBand) -> Chart:
    """Chart of the Kaplan–Meier (or Turnbull) estimate of survival, with the fitted law and its 90% band.

    `title` names the age axis and `share_title` the upright one.
    """
    table, (grid, x) = sample.table, _age_axis(sample, title)
    ages = table.ages if len(table.ages) <= 400 else np.append(grid[grid < table.ages[-1]], table.ages[-1])
    data = line(ages, table.survival_at(ages), "Data", GREY)
    data["line"]["shape"] = "hv" if table.stepwise else "linear"
    fitted = _fitted(grid, law.survival(grid), law, hovertemplate="%{x:,.4~r}: %{y:.1%}")
    span = min(1.0, 2.5 * (1 - table.survival[-1]))  # so that a few failures among many survivors show
    y = axis(share_title, range=[1 - span, 1 + span / 50], tickformat=".4~p")
    return figure([data, fitted, _shaded(band, 1 - band.shares, fitted)], x, y, height=FIT_HEIGHT)


def _stepped_hazard(sample: Sample) -> tuple[Floats, Floats]:
    """A piecewise-constant estimate of the hazard rate: the ages that bound its steps, and the rate on each step.

    The steps hold about equally many failure ages. A step's rate is its drop in survival divided by the area under the
    survival curve.
    """
    table = sample.table
    drops = np.flatnonzero(np.diff(table.survival) < 0) + 1
    parts = np.array_split(drops, min(len(drops), 12, math.isqrt(sample.uncensored)))
    rows = [0, *(part[-1] for part in parts[:-1]), len(table.ages) - 1]
    return table.ages[rows], -np.diff(table.survival[rows]) / np.diff(table.area[rows])


def hazard_plot(sample: Sample, law: Law, title: str, rate_title: str) -> Chart:
    """Chart of the fitted hazard, beside that of the data in a few steps.

    `title` names the age axis and `rate_title` the upright one.
    """
    (edges, rates), (grid, x) = _stepped_hazard(sample), _age_axis(sample, title)
    data = line(np.repeat(np.maximum(edges, grid[0]), 2)[1:-1], np.repeat(rates, 2), "Data, in steps", GREY)
    hazard = law.hazard(grid)
    # A falling hazard may start at infinity.
    y = axis(rate_title, range=[0, 1.15 * max(*rates, *hazard[grid >= edges[1] / 2])])
    if x.get("type") == "log":
        y = axis(rate_title, type="log", dtick=1)
    return figure([data, _fitted(grid, hazard, law)], x, y, height=FIT_HEIGHT)
