"""The leeway of every figure in one picture, and the best policies over the draws of the user's ranges."""

import math
from collections.abc import Sequence

import numpy as np

from ..advice.leeway_words import TIGHT, amount, stretch
from ..analysis.leeway import Leeway
from ..analysis.robustness import Robustness
from ..arrays import Floats
from ..models import Result
from ..units import Units, format_number, rounded
from .palette import BLUE, GREY, ORANGE, tint
from .style import Chart, Trace, axis, bars, figure, level_bars, on_hover, plain, upright

_EDGE = 10.0  # the factor at each side of the picture
_TICKS = {0.1: "a tenth", 1 / 3: "a third", 1: "yours", 3: "×3", 10: "×10"}
_MOST_BARS = 10


def leeway_chart(leeways: Sequence[Leeway], units: Units) -> Chart:
    """Chart with a bar for each figure, which spans the multiples of its stated value over which the advice holds."""
    edge = math.log10(_EDGE)
    lefts = [-min(math.log10(each.factor_to(each.low)), edge) for each in leeways]
    rights = [min(math.log10(each.factor_to(each.high)), edge) for each in leeways]
    is_tight = [each.factor < TIGHT for each in leeways]
    colours = [tint(ORANGE, 0.75) if tight else tint(BLUE, 0.45) for tight in is_tight]
    hatching = ["/" if tight else "" for tight in is_tight]
    places = list(range(len(leeways)))
    rows = level_bars(np.subtract(rights, lefts), places, "The advice holds", colours, hatching, base=lefts, width=0.28)
    rows |= on_hover([plain(f"{each.knob.parameter.label}: holds {stretch(each, units)}") for each in leeways])
    names = [_name_above(each, place, units) for place, each in enumerate(leeways)]
    ticks = {"tickvals": np.log10(list(_TICKS)), "ticktext": list(_TICKS.values())}
    across = axis("The true value, against yours", range=[-1.04 * edge, 1.04 * edge], **ticks)
    down = axis("", range=[len(leeways) - 0.6, -0.8], visible=False)
    layout = {"annotations": names, "shapes": [upright(0, GREY)], "showlegend": False}
    return figure([rows], across, down, height=80 + 48 * len(leeways), **layout)


def _name_above(leeway: Leeway, place: int, units: Units) -> Trace:
    """The annotation that names a figure and its range. It stands above the bar, so that a phone has room for both."""
    words = f"<b>{plain(leeway.knob.parameter.label)}</b> {plain(stretch(leeway, units))}"
    hover = plain(f"Yours is {amount(leeway.knob, leeway.knob.value, units)}")
    anchor = {"xref": "paper", "x": 0, "xanchor": "left", "y": place - 0.14, "yanchor": "bottom"}
    return {"text": words, "hovertext": hover, "showarrow": False, "font": {"size": 13}} | anchor


def best_settings_chart(plan: Result, graded: Robustness, units: Units) -> Chart:
    """Histogram of the best value of the policy's chief setting over the draws, with the advised one marked."""
    setting = plan.model.policy_settings[0]
    values, advised = graded.best_settings, plan.policy[setting.name]
    starts, names = _classes(np.append(values, advised))
    shares = np.bincount(np.searchsorted(starts, values, "right") - 1, minlength=len(starts)) / len(values)
    is_advised = np.arange(len(starts)) == np.searchsorted(starts, advised, "right") - 1
    colours, hatching = np.where(is_advised, ORANGE, BLUE).tolist(), np.where(is_advised, "/", "").tolist()
    words = {"text": np.where(is_advised, "advised", "").tolist(), "textposition": "outside", "cliponaxis": False}
    columns = bars(names, shares, "Share of cases", colours, hatching, **words)
    columns["hovertemplate"] = "%{x}: %{y:.0%}<extra></extra>"
    across = axis(units.label(f"Best {setting.label.lower()}", setting.unit), type="category")
    up = axis("Share of cases", tickformat=".0%", range=[0, 1.15 * shares.max()])
    return figure([columns], across, up, height=320, showlegend=False)


def _classes(values: Floats) -> tuple[list[float], list[str]]:
    """The lower edge and the name of each bin of a histogram of `values`. 0 and "no limit" get a bin each."""
    finite = np.unique(values[(values > 0) & (values < math.inf)])
    if len(finite) <= _MOST_BARS and len({rounded(value, 3) for value in finite}) == len(finite):
        starts = finite.tolist()
        names = [format_number(rounded(value, 3)) for value in starts]
    else:
        edges = np.unique([rounded(edge, 2) for edge in np.geomspace(finite[0], finite[-1], _MOST_BARS)[1:-1]])
        edges = edges[edges > finite[0]]
        starts = [float(finite[0]), *edges.tolist()]
        first = f"under {format_number(edges[0])}" if len(edges) else format_number(rounded(finite[0], 3))
        names = [first, *(f"from {format_number(edge)}" for edge in edges)]
    if (values == 0).any():
        starts, names = [0.0, *starts], ["0", *names]
    if (values == math.inf).any():
        starts, names = [*starts, math.inf], [*names, "no limit"]
    return starts, names
