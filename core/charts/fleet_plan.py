"""The fleet plan's limit against age, with every unit as a point, and its budget."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays import Floats
from ..models.fleet_plan.budget import PARTS
from ..models.fleet_plan.result import FleetPlanResult
from ..models.fleet_plan.units import Fleet
from ..models.shared.bills import Quote
from ..units import Unit, Units
from .limit_by_age import quote_mark
from .palette import BLUE, GREEN, GREY, ORANGE, PINK, tint
from .style import Chart, Picture, Trace, axis, bars, dots, figure, label, line, plain, series, upright

_MOST_MARKERS = 200  # of each kind


def plan_curve(result: FleetPlanResult, units: Units | None = None, quote: Quote | None = None) -> Chart:
    """The repair limit of an average unit against age, with each unit at its own limit, and any quote."""
    words, upkeep = result.wording(units or Units()), result.upkeep
    last_age = max(result.advised_schedule[-1][0], result.oldest_seen if result.history else 0)
    scale, oldest = words.scale, max(1.02 * last_age, 1.05 * quote.age if quote else 0)
    seen = np.linspace(0, min(result.oldest_seen, oldest), 150)
    limits = result.solved.limit_at(seen)
    traces = [series(seen / scale, limits, "Repair up to (average unit)", fill="tozeroy", fillcolor=tint(BLUE))]
    if quote and quote.age > seen[-1]:
        unseen = np.linspace(seen[-1], oldest, 60)
        traces.append(line(unseen / scale, result.solved.limit_at(unseen), "Past the oldest unit", BLUE, "dash"))
    ages = np.linspace(0, oldest, 100)
    if upkeep.resale:
        traces.append(line(ages / scale, upkeep.resale_at(ages), "Resale value", GREEN, "dot"))
    top = float(limits.max())
    shapes: list[Trace] = []
    if result.fleet:
        points, shapes = _unit_points(result.fleet, scale, oldest)
        traces += points
        top = float(result.fleet.limit.max(initial=top))
    if quote and quote.price is not None:
        traces.append(quote_mark(quote, scale))
        top = max(top, quote.price)
    labels = []
    if (sale := result.solved.sale_age) < min(oldest, result.oldest_seen):
        shapes.append(upright(sale / scale, ORANGE))
        caption = f"Usually replaced at {words.age(sale)}"
        if result.sells_at_max_age:
            caption = f"Your greatest age: {words.given_age(sale)}"
        labels.append(label(caption, sale / scale, 1.06 * top, -6) | {"xanchor": "right"})
    across = axis(words.shown.label("Age", Unit.TIME), range=[0, oldest / scale], automargin=False, nticks=8)
    up = axis(words.units.label("Repair cost", Unit.MONEY), range=[0, 1.12 * top], automargin=False, nticks=6)
    margin = {"l": 100, "r": 10, "t": 40, "b": 54}  # fixed, since finding them redraws the chart several times
    return figure(traces, across, up, annotations=labels, shapes=shapes, margin=margin)


def _unit_points(fleet: Fleet, scale: float, oldest: float) -> tuple[list[Trace], list[Trace]]:
    """The traces and the shapes that mark each unit at its age and repair limit, by whether it is kept or sold.

    Ages are divided by `scale`, and `oldest` is the age at the end of the axis. Thousands of markers would slow the
    sliders, so a crowd is drawn as one path of dots.
    """
    kinds = (
        ("Units that the plan keeps", ~fleet.due, {"color": tint(GREY, 0.8), "size": 6}, 3),
        ("Units that the plan sells", fleet.due, {"color": PINK, "size": 8, "symbol": "x"}, 8),
    )
    traces, shapes = [], []
    for name, chosen, marker, height in kinds:
        if not chosen.any():
            continue
        ages, limits = fleet.age[chosen] / scale, fleet.limit[chosen]
        trace = dots(ages, limits, name, marker, "%{text}, age %{x:,.3~r}: limit %{y:,.3~r}<extra></extra>")
        trace["text"] = [plain(fleet.names[row]) for row in np.flatnonzero(chosen)]
        if len(ages) > _MOST_MARKERS:
            half = 0.002 * oldest / scale
            path = "".join(f"M{x - half:.5g},{y:.5g}H{x + half:.5g}" for x, y in np.c_[ages, limits].tolist())
            style = {"color": marker["color"], "width": height}
            shapes.append({"type": "path", "path": path, "line": style, "name": name, "showlegend": True})
            trace |= {"mode": "none", "showlegend": False}  # it still names the unit under the pointer
        traces.append(trace)
    return traces, shapes


def proof_pictures(_: FleetPlanResult, units: Units, advised: FleetPlanResult) -> list[Picture]:
    return [Picture("The most worth paying at each age", plan_curve(advised, units))]


def budget_chart(budget: Sequence[Mapping[str, float]], units: Units) -> Chart:
    """Each year's mean spending as a stacked bar, with the 90% range of its total."""

    def column(name: str) -> Floats:
        return np.array([year[name] for year in budget], dtype=float)

    years, total = column("year"), column("total")
    styles = ((BLUE, ""), (ORANGE, "/"), (GREY, "."))
    parts = [(key, title, *style) for (key, title), style in zip(PARTS.items(), styles, strict=True)]
    traces = [bars(years, column(key), *style) for key, *style in parts if column(key).any()]
    spread = {"array": column("total_high") - total, "arrayminus": total - column("total_low"), "symmetric": False}
    traces.append(series(years, total, "Total, with its 90% range", 2, mode="markers", error_y=spread))
    spending = axis(units.label("Spending", Unit.MONEY))
    return figure(traces, axis("Year from now", dtick=1), spending, barmode="stack", height=300)
