"""Inspection schedules on one time axis, their cost against the number of inspections, and where the money goes."""

import numpy as np

from ..laws import Law
from ..models.inspection import METHODS, InspectionResult
from ..units import Unit, Units
from .palette import GREY, SERIES, SYMBOLS, tint
from .style import Chart, Picture, Trace, axis, bars, dots, figure, finite, series, star


def timeline(result: InspectionResult, units: Units | None = None) -> Chart:
    """Chart of each schedule's inspection times, above the hazard (or, on data, the share failed)."""
    units = units or Units()
    life = result.problem.life
    horizon = result.model.horizon
    ages = np.linspace(horizon / 300, horizon, 300)
    if isinstance(life, Law):
        name, heights = "Hazard", life.hazard(ages)
    else:
        name, heights = "Share failed", 1 - life.survival_at(ages)
    traces = [series(ages, finite(heights), name, line={"color": GREY}, fill="tozeroy", fillcolor=tint(GREY))]
    for method, schedule in result.schedules.items():
        index = METHODS.index(method)
        crowded = len(schedule.times) > 40
        marker = {"color": SERIES[index], "size": 9, "symbol": "line-ns-open" if crowded else SYMBOLS[index]}
        row = [method.capitalize()] * len(schedule.times)
        traces.append(dots(schedule.times, row, row[0], marker, "%{x:,.4~r}") | {"yaxis": "y2"})
    rows = axis("", domain=[0.58, 1], type="category", range=[len(result.schedules) - 0.5, -0.5])
    x = axis(units.label("Age", Unit.TIME), range=[0, 1.02 * horizon])
    return figure(
        traces, x, axis(name, domain=[0, 0.54], rangemode="tozero"), yaxis2=rows, showlegend=False, height=300
    )


def cost_by_count(result: InspectionResult, units: Units | None = None) -> Chart:
    """Chart of each method's expected cost against the number of inspections."""
    traces = []
    for method in result.schedules:
        profile, index = result.count_profile(method), METHODS.index(method)
        style: Trace = {"mode": "lines+markers", "marker": {"symbol": SYMBOLS[index], "size": 5}}
        traces.append(series(profile.grid, profile.cost(profile.grid), method.capitalize(), index, **style))
    traces.append(star(len(result.times), result.cost, "Chosen"))
    return figure(traces, axis("Number of inspections"), axis((units or Units()).label("Expected cost", Unit.MONEY)))


def cost_split(result: InspectionResult, units: Units | None = None) -> Chart:
    """Stacked bar chart of each schedule's cost: inspections, unnoticed downtime and the replacement."""
    parts = zip(*(schedule.split for schedule in result.schedules.values()), strict=True)
    names = ("Inspections", "Unnoticed downtime", "Replacement")
    methods = [method.capitalize() for method in result.schedules]
    traces = [
        bars(methods, list(costs), name, tint(colour, 0.8), pattern)
        for name, costs, colour, pattern in zip(names, parts, SERIES[3:], ("", "/", "."), strict=False)
    ]
    return figure(traces, axis(""), axis((units or Units()).label("Expected cost", Unit.MONEY)), barmode="stack")


def proof_pictures(_: InspectionResult, units: Units, advised: InspectionResult) -> list[Picture]:
    return [Picture("When each schedule inspects", timeline(advised, units))]


def cost_pictures(result: InspectionResult, _: object, units: Units) -> list[Picture]:
    by_count = Picture("Cost against the number of inspections", cost_by_count(result, units))
    return [by_count, Picture("Where the money goes", cost_split(result, units))]
