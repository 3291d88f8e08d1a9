"""Pictures of simulations, of a spares forecast, of groups, of the estimators side by side and of their accuracy."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..advice.groups import GroupResult, by_advised_saving
from ..analysis.accuracy import Accuracy
from ..analysis.simulation import Simulation
from ..laws.estimators import ESTIMATORS
from ..models import Result, TTTResult
from ..units import Unit, Units, format_share
from .close_up import curve_trace, square_axes
from .data import histogram
from .palette import BLUE, GREY, ORANGE, SERIES, SYMBOLS
from .style import Chart, Picture, Trace, axis, bars, figure, finite, level_bars, line, log_axis, plain, ring, series

MOST_BARS = 10


def running_cost(result: Result, simulation: Simulation, units: Units | None = None) -> Chart:
    """Chart of a simulation's running average cost against the number of cycles, with the predicted cost as a line."""
    traces = [
        series(simulation.cycles, finite(simulation.running_cost), "Simulated so far"),
        line(simulation.cycles[[0, -1]], [result.cost] * 2, "Predicted", ORANGE, "dash"),
    ]
    window = {"range": [0.5 * result.cost, 1.5 * result.cost]} if result.cost else {}
    y = axis((units or Units()).label("Cost", result.model.cost_unit), **window)
    return figure(traces, log_axis("Cycles simulated", simulation.cycles), y, height=300)


def budget_spread(simulation: Simulation, units: Units | None = None) -> Chart:
    """Histogram of the simulated total cost in a budget period, with its mean and its 95th percentile."""
    units, totals = units or Units(), simulation.period_totals
    marks = {"Mean": float(totals.mean()), "Enough 19 times in 20": simulation.budget}
    return histogram(
        totals, units.label(f"Total cost over {units.format(simulation.period, Unit.TIME)}", Unit.MONEY), marks=marks
    )


def group_savings(groups: tuple[GroupResult, ...]) -> Chart:
    """Bar chart of the ten groups that save most. A hatched bar rests on too few data, or on weak evidence."""
    shown = [group for group in by_advised_saving(groups) if not math.isnan(group.advised_saving)][:MOST_BARS]
    doubts = [_doubt_label(group) for group in shown]
    savings = [group.advised_saving for group in shown]
    places = list(range(len(shown)))
    words = [format_share(saving) + doubt for saving, doubt in zip(savings, doubts, strict=True)]
    colours = [GREY if doubt else BLUE for doubt in doubts]
    hatching = ["/" if doubt else "" for doubt in doubts]
    rows = level_bars(
        savings, places, "Saving", colours, hatching, text=words, textposition="outside", cliponaxis=False
    )
    names = [plain(group.name if len(group.name) <= 30 else group.name[:29] + "…") for group in shown]
    y = axis("", tickvals=places, ticktext=names, autorange="reversed", showgrid=False)
    x = axis("Saving", tickformat=".1~%", range=[0, 1.7 * max([0.01, *savings])])
    return figure([rows], x, y, height=90 + 25 * len(shown))


def _doubt_label(group: GroupResult) -> str:
    if group.few_data:
        return " (few data)"
    if group.evidence == "weak":
        return " (weak)"
    return ""


def estimator_curves(results: Mapping[str, TTTResult], units: Units | None = None) -> Chart:
    """Chart of each estimator's scaled TTT curve, with a ring on its own optimum."""
    units = units or Units()
    traces = []
    top = 1.0
    for index, (name, result) in enumerate(results.items()):
        curve = curve_trace(result, units, ESTIMATORS[name])
        touch = result.construction.touch
        traces.append(curve | {"line": series([], [], "", index)["line"], "legendgroup": name})
        text = plain(f"{ESTIMATORS[name]}: {result.limit_text(units)}")
        best = ring(touch.x, touch.y, name, SERIES[index], SYMBOLS[index], text)
        traces.append(best | {"showlegend": False, "legendgroup": name})
        top = max(top, touch.y)
    return figure(traces, *square_axes(next(iter(results.values())), (-0.04, 1.04), (-0.05, 1.05 * top)))


def accuracy_charts(study: tuple[Accuracy, ...]) -> tuple[Chart, Chart]:
    """Two charts of an accuracy study, by sample size: the mean regret, and the least cost's mean squared error."""
    regrets, errors = [], []
    for index, name in enumerate(dict.fromkeys(row.estimator for row in study)):
        rows = [row for row in study if row.estimator == name]
        sizes, title = [row.size for row in rows], ESTIMATORS.get(name, "Best fit")
        style = {"mode": "lines+markers", "marker": {"symbol": SYMBOLS[index], "size": 8}}
        spread = {"array": [2 * row.regret_error for row in rows], "thickness": 1}
        regret = series(sizes, finite([row.regret for row in rows]), title, index, error_y=spread, **style)
        regrets.append(regret | {"hovertemplate": "n = %{x}: %{y:.2%}"})
        errors.append(series(sizes, finite([row.mean_squared_error for row in rows]), title, index, **style))
    x = axis("Sample size", type="log", tickvals=np.unique([row.size for row in study]))
    by_regret = figure(regrets, x, axis("Mean regret", tickformat=".1~%", rangemode="tozero"))
    return by_regret, figure(errors, x, axis("Mean squared error of the least cost", rangemode="tozero"))


def spares_pictures(periods: Mapping[str, list[Any]], units: Units) -> list[Picture]:
    """Two pictures of a spares forecast: each period's replacements and failures, and the stock that covers them.

    `periods` has the columns "period" (a label), "end" (time from now), "planned", "failures" and "stock" (cumulative).
    """
    labels, ends = [plain(label) for label in periods["period"]], np.array(periods["end"])
    lengths = np.diff(ends, prepend=0)
    hover: Trace = {"customdata": labels, "hovertemplate": "%{customdata}: %{y:,.4~r}"}
    middles, widths = ends - lengths / 2, 0.85 * lengths
    counts = [
        bars(middles, periods["planned"], "Planned", BLUE, width=widths, **hover),
        bars(middles, periods["failures"], "Failures", ORANGE, "/", width=widths, **hover),
    ]
    expected = np.cumsum(np.add(periods["planned"], periods["failures"]))
    lines = [
        series(ends, periods["stock"], "Enough 19 times in 20", mode="lines+markers", **hover),
        series(ends, expected, "Expected use", mode="lines+markers", line={"color": GREY, "dash": "dash"}, **hover),
    ]
    across = axis(units.label("Time from now", Unit.TIME), range=[0, 1.02 * ends[-1]])
    up = axis("Units", rangemode="tozero")
    return [
        Picture("Expected in each period", figure(counts, across, up, barmode="stack", height=300)),
        Picture("Spares needed by then, in all", figure(lines, across, up, height=300)),
    ]
