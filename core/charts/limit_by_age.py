"""The repair limit against age and, for two cost levels, the paper's two curves that cross at the solution."""

import math

import numpy as np

from ..analysis.near_optimal import NearOptimal
from ..models.limit_by_age import LimitByAgeResult
from ..models.shared.bills import Quote
from ..models.solvers.thresholds import reduced_equations
from ..units import Unit, Units
from .palette import BLUE, GREEN, GREY, OPTIMUM_MARKER, ORANGE, PURPLE, tint
from .pictures import usual_cost_pictures
from .style import Chart, Picture, Trace, axis, dots, figure, line, plain, series, star


def limit_curve(result: LimitByAgeResult, units: Units | None = None, quote: Quote | None = None) -> Chart:
    """Chart of the repair limit against age, with the best single limit and any `quote` that was asked about."""
    units = units or Units()
    price = result.model.replacement_cost
    oldest = max(result.schedule[-1][0], 1.05 * quote.age if quote else 0)
    ages = np.linspace(0, oldest, 200)
    traces = [
        series(ages, result.limit_at(ages), "Repair up to", fill="tozeroy", fillcolor=tint(BLUE)),
        line([0, oldest], [result.single_limit] * 2, "Best single limit", GREY, "dash", 1.5),
    ]
    ends = [
        (age, cost) for (cost, _), age in zip(result.model.levels, result.thresholds, strict=True) if 0 < age < oldest
    ]
    if ends:
        style = {"color": GREEN, "size": 10, "symbol": "diamond"}
        last_ages, costs = map(list, zip(*ends, strict=True))
        marks = dots(last_ages, costs, "Last age for a cost level", style)
        traces.append(marks | _age_labels(last_ages, result, oldest, units))
    top = 1.12 * price
    if quote and quote.price is not None:
        traces.append(quote_mark(quote))
        top = max(top, 1.12 * quote.price)
    across = axis(units.label("Age at failure", Unit.TIME), range=[0, oldest])
    return figure(traces, across, axis(units.label("Repair cost", Unit.MONEY), range=[0, top]))


def quote_mark(quote: Quote, scale: float = 1.0) -> Trace:
    """A star at the quote's price and its age over `scale`. Its colour and its name say whether to repair."""
    marker = OPTIMUM_MARKER | {"color": GREEN if quote.action == "repair" else ORANGE}
    return star(quote.age / scale, quote.price or 0, f"Your quote: {quote.action}") | {"marker": marker}


def proof_pictures(_: LimitByAgeResult, units: Units, advised: LimitByAgeResult) -> list[Picture]:
    return [Picture("The most worth paying at each age", limit_curve(advised, units))]


def cost_pictures(result: LimitByAgeResult, ranges: tuple[NearOptimal, ...], units: Units) -> list[Picture]:
    pictures = usual_cost_pictures(result, ranges, units)
    ages = result.thresholds
    if len(set(ages)) == len(ages) == 2 and all(0 < age < math.inf for age in ages):
        pictures.append(Picture("The paper's two reduced equations cross at the solution", zero_curves(result, units)))
    return pictures


def zero_curves(result: LimitByAgeResult, units: Units) -> Chart:
    """Chart of the paper's curves Z₁ = 0 and Z₂ = 0 for two cost levels, which cross at the optimal ages."""
    model = result.model
    early, late = sorted(result.thresholds)
    lates, earlies = late * np.linspace(0.4, 1.6, 120), early * np.linspace(0.4, 1.6, 121)
    first, second = reduced_equations(result.life, model.cost_levels, model.replacement_cost, lates, earlies)
    at_zero = {"coloring": "none", "start": 0, "end": 0, "size": 1}
    contour = {"type": "contour", "mode": None, "contours": at_zero, "showscale": False, "showlegend": True}
    traces = [
        line(lates, earlies, "Z₁ = 0", BLUE) | contour | {"z": first / result.cost},
        line(lates, earlies, "Z₂ = 0", PURPLE, "dash") | contour | {"z": second / result.cost},
        star(late, early, "Solution"),
    ]
    across = axis(units.label("Last age for the cheap repair, t₁", Unit.TIME))
    return figure(traces, across, axis(units.label("Last age for the dear repair, t₂", Unit.TIME)))


def _age_labels(ages: list[float], result: LimitByAgeResult, oldest: float, units: Units) -> Trace:
    """Trace settings that label each of `ages`: t₁ for the cheap repair's last age, and t₂ for the dear one's.

    They are empty unless there are just two cost levels. `oldest` is the age at the end of the axis.
    """
    if len(result.thresholds) != 2:
        return {}
    names = ["t₁" if age == max(result.thresholds) else "t₂" for age in ages]
    return {
        "mode": "markers+text",
        "text": [plain(f"{name} = {units.about(age, Unit.TIME)}") for name, age in zip(names, ages, strict=True)],
        "textposition": ["top right" if age < 0.7 * oldest else "top center" for age in ages],
        "textfont": {"color": GREEN, "size": 13},
        "cliponaxis": False,
    }
