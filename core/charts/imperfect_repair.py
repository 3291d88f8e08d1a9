"""The (t, T) policy as bands along the age axis, and its cost over both ages."""

import math

import numpy as np

from ..models.imperfect_repair import ImperfectRepairResult
from ..models.solvers.switch_ages import Ages
from ..units import Unit, Units
from .palette import BLUE, GREEN, GREY, ORANGE, tint
from .style import Chart, Picture, Trace, axis, bars, figure, label, series, shading, star, upright


def policy_bands(result: ImperfectRepairResult, units: Units | None = None) -> Chart:
    """Which repair a failure gets at each age, and the share of units that get that old without being renewed."""
    units, oldest = units or Units(), result.oldest_age
    replacement = min(result.replacement_age, oldest)
    switch = min(result.switch_age, replacement)
    bands = (
        ("Cheap repair", 0, switch, BLUE, ""),
        ("Thorough repair", switch, replacement, GREEN, "/"),
        ("Replaced", replacement, oldest, ORANGE, "x"),
    )
    traces = [
        bars([(start + end) / 2], [1], name, tint(colour, 0.25), pattern, width=[end - start], hovertemplate=" ")
        for name, start, end, colour, pattern in bands
        if end > start
    ]
    ages = np.linspace(1e-9 * oldest, replacement, 150)
    reach = [result.problem.stages(Ages(result.switch_age, age))[2] for age in ages]
    style: Trace = {"line": {"color": GREY, "width": 3}, "hovertemplate": "%{x:,.3~r}: %{y:.2%}"}
    traces.append(series(ages, reach, "Units reaching this age", **style))
    marks = {name: age for name, age in zip("tT", result.ages, strict=True) if 0 < age < oldest}
    across = axis(units.label("Age since the last renewal", Unit.TIME), range=[0, oldest])
    up = axis("Share of units", range=[0, 1.1], tickformat=".0%")
    names = [label(name, age, 1.05, 8 if name == "T" else -8) for name, age in marks.items()]
    return figure(traces, across, up, barmode="overlay", shapes=list(map(upright, marks.values())), annotations=names)


def cost_surface(result: ImperfectRepairResult, units: Units | None = None) -> Chart:
    """A contour map of the percentage by which each pair of switch and replacement ages costs more than `result`."""
    units, oldest = units or Units(), result.oldest_age
    widest = min(oldest, 3 * result.switch_age) if result.switch_age else oldest
    switches, replacements = np.linspace(0, widest, 25), np.linspace(oldest / 25, oldest, 25)
    rates = np.array([[result.problem.rate(Ages(t, end)) for t in switches] for end in replacements])
    excess = 100 * (rates / result.cost - 1) if result.cost else rates
    # Contours are spaced by the logarithm of the excess, since the floor of the valley is so flat.
    steps = np.array([0.01, 0.1, 1, 10, 100])
    hover = "t %{x:,.3~r}, T %{y:,.3~r}: %{customdata:.3~r}% above the advised cost<extra></extra>"
    surface = shading(switches, replacements, np.log10(np.clip(excess, 0.004, 300)), (0.04, 0.95), hover) | {
        "type": "contour",
        "customdata": excess,
        "contours": {"start": -2, "end": 2, "size": 1, "coloring": "heatmap"},
        "line": {"color": GREY, "width": 0.5},
        "colorbar": {"tickvals": np.log10(steps), "ticktext": [f"+{step:g}%" for step in steps], "thickness": 12},
    }
    name = "Advised"
    if max(result.ages) == math.inf:
        name += ": the edge stands for never"
    elif max(result.ages) > oldest:
        name += ": beyond the edge"
    best = star(min(result.switch_age, widest), min(result.replacement_age, oldest), name) | {"showlegend": True}
    across = axis(units.label("Switch age t", Unit.TIME), range=[0, widest])
    up = axis(units.label("Replacement age T", Unit.TIME), range=[oldest / 25, oldest])
    return figure([surface, best], across, up)


def proof_pictures(_: ImperfectRepairResult, units: Units, advised: ImperfectRepairResult) -> list[Picture]:
    """Two pictures of the `advised` policy: what to do at each age, and the extra cost of other ages."""
    bands = Picture("What to do at each age", policy_bands(advised, units))
    return [bands, Picture("Extra cost of other ages", cost_surface(advised, units))]
