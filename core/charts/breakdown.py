"""A breakdown's pictures: the Pareto chart and the jack-knife diagram."""

import numpy as np

from ..analysis.breakdown import Measure
from ..analysis.history_summary import HistorySummary
from ..arrays import Floats, Integers
from ..units import format_number, format_share, rounded
from .palette import BLUE, GREY, ORANGE
from .style import Chart, Picture, Trace, axis, dots, figure, level_bars, line, log_axis, on_hover, plain

MEASURE_NAMES: dict[Measure, str] = {"spend": "Spending", "downtime": "Downtime", "repairs": "Repairs"}
BARS = 12
_POINTS = 15
_LONGEST_NAME = 24  # characters
_HEIGHT = 320
_LETTER_WIDTH, _DOT_WIDTH, _LINE_HEIGHT = 0.017, 0.02, 0.05  # as shares of the plot


def breakdown_pictures(summary: HistorySummary, measure: Measure, hint: str = "") -> list[Picture]:
    """The Pareto chart, and the jack-knife diagram if the jobs have a cost or a downtime.

    `hint` is written in the empty corner of the Pareto chart.
    """
    found = summary.broken_down
    ranked = found.ranked(measure)
    by = {"unit": "unit", "value": found.column, "word": f"word in {found.column}"}[found.by]
    cut_short = f": the first {BARS} of {len(ranked):,}" if len(ranked) > BARS else ""
    pictures = [Picture(f"{MEASURE_NAMES[measure]} by {by}{cut_short}", pareto(summary, measure, ranked[:BARS], hint))]

    size = summary.measures[0] if measure == "repairs" else measure
    shown = ranked[found.amounts[size][ranked] > 0][:_POINTS]
    if size != "repairs" and len(shown) > 1:
        title = f"How often against how {'dear' if size == 'spend' else 'long'} (jack-knife diagram)"
        pictures.append(Picture(title, jack_knife(summary, size, shown)))
    return pictures


def pareto(summary: HistorySummary, measure: Measure, shown: Integers, hint: str) -> Chart:
    """The Pareto chart: a bar with the total and share of `measure` for each name whose index is in `shown`.

    `hint` is written in the empty corner. A bar's `customdata` is its index in the breakdown's names.
    """
    found = summary.broken_down
    amounts, shares = summary.as_shown(measure, found.amounts[measure][shown]), found.shares(measure)[shown]
    hovers = _hovers(summary, measure, shown)
    if found.by != "word":  # the shares of words overlap, and so have no running total
        running = map(format_share, np.minimum(np.cumsum(shares).round(9), 1))
        hovers = [f"{hover}<br>With those above it: {share}" for hover, share in zip(hovers, running, strict=True)]
    labels = {"text": [format_share(share) for share in shares], "textposition": "outside", "cliponaxis": False}
    rows = list(range(len(shown)))
    trace = level_bars(amounts.tolist(), rows, "", BLUE, customdata=shown.tolist(), **labels) | on_hover(hovers)
    # By position, since Plotly would read a name such as 007 as a number.
    ticks = [plain(shortened(found.names[place])) for place in shown]
    names = axis("", tickvals=rows, ticktext=ticks, showgrid=False, range=[max(len(rows), 4) - 0.5, -0.5])
    totals = axis(summary.heading(measure), range=[0, 1.15 * (amounts.max(initial=0) or 1)])
    fixed = {"fixedrange": True}  # so that a click which slips is no zoom
    margin = {"l": 10, "r": 10, "t": 26, "b": 10}  # the toolbar would cover the first bar
    layout = {"height": _HEIGHT, "margin": margin, "annotations": [_corner(hint, 1, 0)]}
    return figure([trace], totals | fixed, names | fixed, **layout)


def jack_knife(summary: HistorySummary, measure: Measure, shown: Integers) -> Chart:
    """Log-log chart of the number of jobs against the mean `measure` of one, for the names indexed by `shown`.

    Points right of the upright line are chronic (frequent), and those above the level line acute (dear or long).
    """
    found = summary.broken_down
    counts, means = found.jobs[shown], summary.as_shown(measure, found.per_job(measure)[shown])
    often, large = found.jack_knife_limits(measure, shown)
    large = float(summary.as_shown(measure, np.array(large)))
    x_range, y_range = _log_range(np.append(counts, often)), _log_range(np.append(means, large))
    names = [shortened(found.names[place]) for place in shown]
    sides = _label_sides(names, _across(counts, x_range), _across(means, y_range))

    is_both = (counts > often) & (means > large)
    marker = {
        "size": 9,
        "color": np.where(is_both, ORANGE, BLUE).tolist(),
        "symbol": np.where(is_both, "diamond", "circle").tolist(),
    }
    points = dots(counts.tolist(), means.tolist(), "", marker) | on_hover(_hovers(summary, measure, shown))
    points |= {
        "mode": "markers+text",
        "text": [plain(name) if side else "" for name, side in zip(names, sides, strict=True)],
        "textposition": [side or "top center" for side in sides],
        "customdata": shown.tolist(),
    }
    traces = [
        line([often, often], (10**y_range).tolist(), "The mean number of jobs", GREY, "dot", 1.5),
        line((10**x_range).tolist(), [large, large], "The mean job", GREY, "dot", 1.5),
        points | {"cliponaxis": False},
    ]
    corners = [_corner("Acute", 0, 1), _corner("Acute and chronic", 1, 1), _corner("Chronic", 1, 0)]
    x = log_axis("Jobs", 10**x_range) | {"range": x_range.tolist()}
    y = log_axis(f"{summary.heading(measure)} per job", 10**y_range) | {"range": y_range.tolist()}
    return figure(traces, x, y, height=_HEIGHT, showlegend=False, annotations=corners)


def _hovers(summary: HistorySummary, measure: Measure, shown: Integers) -> list[str]:
    found = summary.broken_down
    amounts = summary.as_shown(measure, found.amounts[measure])
    return [
        f"{plain(found.names[place][:100])}<br>Jobs: {found.jobs[place]:,.0f}<br>"
        f"{plain(summary.heading(measure))}: {format_number(rounded(amounts[place], 3))}"
        for place in shown
    ]


def _log_range(values: Floats) -> Floats:
    """The ends of a log axis, as powers of ten, with room for labels."""
    low, high = np.log10([values.min(), values.max()])
    room = max(0.18 * (high - low), 0.1)
    return np.array([low - room, high + room])


def _across(values: Floats, log_range: Floats) -> Floats:
    """Where `values` lie, from 0 to 1, on a log axis whose ends are the powers of ten in `log_range`."""
    places: Floats = (np.log10(values) - log_range[0]) / np.ptp(log_range)
    return places


def _label_sides(names: list[str], x: Floats, y: Floats) -> list[str | None]:
    """For each point, a Plotly text position at which its name covers no other point or label, or None.

    `x` and `y` are shares of the plot, from 0 to 1.
    """
    taken = [(across, up, _DOT_WIDTH) for across, up in zip(x, y, strict=True)]  # a middle and a width for each

    def is_free(across: float, up: float, width: float) -> bool:
        is_inside = width / 2 < across < 1 - width / 2
        return is_inside and not any(
            abs(across - other_across) < (width + other_width) / 2 and abs(up - other_up) < 0.9 * _LINE_HEIGHT
            for other_across, other_up, other_width in taken
        )

    sides: list[str | None] = []
    for name, across, up in zip(names, x, y, strict=True):
        width = _LETTER_WIDTH * len(name)
        places = {
            "top center": (across, up + _LINE_HEIGHT, width),
            "middle right": (across + width / 2 + _DOT_WIDTH, up, width),
            "middle left": (across - width / 2 - _DOT_WIDTH, up, width),
            "bottom center": (across, up - _LINE_HEIGHT, width),
            "top left": (across - width / 2, up + _LINE_HEIGHT, width),
            "top right": (across + width / 2, up + _LINE_HEIGHT, width),
            "bottom left": (across - width / 2, up - _LINE_HEIGHT, width),
        }
        side = next((side for side, place in places.items() if is_free(*place)), None)
        if side:
            taken.append(places[side])
        sides.append(side)
    return sides


def _corner(words: str, x: float, y: float) -> Trace:
    return {"text": f"<i>{words}</i>", "x": x, "y": y, "xref": "paper", "yref": "paper", "showarrow": False}


def shortened(name: str, longest: int = _LONGEST_NAME) -> str:
    return name if len(name) <= longest else name[: longest - 1] + "…"
