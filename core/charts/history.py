"""A history's pictures: repairs and spending against age, each unit's window, and spending by unit and year."""

from typing import Any

import numpy as np

from ..analysis.history_summary import HistorySummary
from ..arrays import Floats, Integers
from ..units import Unit, Units, format_number
from .palette import BLUE, GREY, ORANGE, tint
from .style import Chart, Picture, Trace, axis, dots, figure, line, plain, shading

_MOST_WINDOWS, _MOST_NAMES, _MOST_TICKS = 300, 40, 6000
_LONGEST_NAME = 24


def age_pictures(summary: HistorySummary) -> list[Picture]:
    """The pictures of repairs by age and of spending by age, or the timeline if there are no repairs."""
    if not summary.history.repairs:
        return [timeline(summary)]
    paid = "Repairs" if summary.assessment.paid is summary.assessment else "Paid repairs"
    repairs = Picture(f"{paid} by age", _by_age(summary, spending=False))
    if not summary.history.has_bills:
        return [repairs]
    prices = ", at today's prices" if summary.assessment.bills.inflation else ""
    spending = "Spending on repairs" if summary.history.planned else "Spending"
    return [repairs, Picture(f"{spending} by age{prices}", _by_age(summary, spending=True))]


def _by_age(summary: HistorySummary, *, spending: bool) -> Chart:
    """Chart of one unit's repairs, or with `spending` its bills, in each band of ages.

    It has the recorded values with their 90% ranges, and the curve that the fleet plan uses.
    """
    history, seen, band = summary.history, summary.recorded(spending=spending), summary.age_band
    in_years = summary.is_dated and band == summary.year
    units = Units(summary.units.currency, "years") if in_years else summary.units
    scale = band if in_years else 1.0
    interval = {"array": band * (seen.high - seen.rate), "arrayminus": band * (seen.rate - seen.low), "width": 0}
    points = dots(seen.age / scale, band * seen.rate, "Recorded, with 90% range", {"color": BLUE, "size": 8})
    traces = [points | {"error_y": interval | {"color": tint(BLUE, 0.5)}}]
    ages = np.linspace(history.start.min(), history.end.max(), 150)
    curve = band * summary.fitted(ages, spending=spending)
    if summary.assessment.shows_ageing(of_bills=True):
        traces.append(line(ages / scale, curve, "The fleet plan's curve", ORANGE))
    else:
        level = np.full(len(ages), band * summary.level(spending=spending))
        traces.append(line(ages / scale, curve, "Best guess", GREY, "dot"))
        traces.append(line(ages / scale, level, "The fleet plan: no ageing", ORANGE))
    stretch = "a year" if band == summary.year else f"in {summary.units.format(band, Unit.TIME)}"
    title = units.label(f"For each unit, {stretch}", Unit.MONEY if spending else Unit.NUMBER)
    return figure(traces, axis(units.label("Age", Unit.TIME)), axis(title, rangemode="tozero"), height=330)


def timeline(summary: HistorySummary) -> Picture:
    """A bar for each unit's window, with a tick at each repair. Of a large fleet it shows an even spread of units."""
    history = summary.history
    every = np.arange(len(history.names))
    edges = [summary.dates(every, ages) if summary.is_dated else ages for ages in (history.end, history.start)]
    order = np.lexsort(edges)
    shown = order[np.unique(np.linspace(0, len(order) - 1, _MOST_WINDOWS).round().astype(np.intp))]
    part, is_named = history.take_units(shown), len(shown) <= _MOST_NAMES

    def places(rows: Integers, ages: Floats) -> Any:
        return summary.dates(shown[rows], ages).astype(str) if summary.is_dated else ages

    traces: list[Trace] = []
    for name, colour, members in (("In service", BLUE, ~part.retired), ("Retired", GREY, part.retired)):
        if len(rows := np.flatnonzero(members)):
            x = np.full((len(rows), 3), None)  # the third of each row breaks the line
            x[:, 0], x[:, 1] = places(rows, part.start[rows]), places(rows, part.end[rows])
            names = [plain(part.names[row]) for row in rows.repeat(3)]
            hover = {"text": names, "hoverinfo": None, "hovertemplate": "%{text}: %{x}<extra></extra>"}
            width = 14 if is_named else max(1, 300 // len(shown))
            traces.append(line(x.ravel().tolist(), rows.repeat(3), name, tint(colour, 0.6), width=width) | hover)
    if is_named and part.repairs <= _MOST_TICKS:
        marker = {"symbol": "line-ns", "size": 6, "line": {"width": 1, "color": tint(ORANGE, 0.7)}}
        ticks = {"x": places(part.unit, part.age), "y": part.unit, "marker": marker}
        traces.append(ticks | {"name": "Repair", "mode": "markers", "hoverinfo": "skip"})
    unnamed = axis("Units", showticklabels=False, showgrid=False, autorange="reversed")
    y = _unit_axis(part.names) if is_named else unnamed
    x_axis = axis("", type="date") if summary.is_dated else axis(summary.units.label("Age", Unit.TIME))
    height = 110 + 20 * len(shown) if is_named else 420
    title = "When each unit was watched"
    if len(shown) < len(order):
        title += f" ({len(shown)} of the {len(order):,})"
    return Picture(title, figure(traces, x_axis, y, height=max(height, 220), showlegend=True))


def spending_grid(summary: HistorySummary, units: Integers) -> Picture:
    """A heat map of what each of `units`, given by index, spent in each year or band of ages.

    Without bills it counts repairs.
    """
    periods, sums = summary.by_period(units)
    names = tuple(summary.history.names[unit] for unit in units)
    labels = [f"{start:.0f}" if summary.is_dated else format_number(start) for start in periods]
    grid = shading(labels, None, sums, (0.08, 1), "%{y}, %{x}: %{z:,.4~r}<extra></extra>")
    grid |= {"zmin": 0, "xgap": 2, "ygap": 2, "hoverongaps": False, "colorbar": {"thickness": 10, "outlinewidth": 0}}
    x = axis("" if summary.is_dated else summary.units.label("From age", Unit.TIME), type="category", showgrid=False)
    what = "Spending" if summary.has_bills else "Repairs"
    title = f"{what} by unit and {'year' if summary.is_dated else 'age'}"
    return Picture(title, figure([grid], x, _unit_axis(names), height=max(200, 80 + 20 * len(units))))


def _unit_axis(names: tuple[str, ...]) -> Trace:
    """An axis with a row for each name. It goes by position, since Plotly would read the name 007 as a number."""
    ticks = [plain(name[:_LONGEST_NAME]) for name in names]
    return axis("", tickvals=list(range(len(names))), ticktext=ticks, showgrid=False, range=[len(names) - 0.5, -0.5])
