"""Pictures of a Weibull regression: life against each condition, and all rows on Weibull paper as a check."""

import numpy as np

from ..arrays import Floats, Integers
from ..data.categories import Categories
from ..intake.messages import shorten
from ..laws.regression import Regression
from ..laws.regression.design import LabelCondition, NumberCondition
from .data import FIT_HEIGHT, probability_plot
from .palette import BLUE, GREEN, GREY, tint
from .style import Chart, Trace, axis, dots, figure, line, log_axis, plain, series

_MOST_POINTS = 600
_FAILED = {"color": GREY, "size": 6}
_RUNNING = {"color": GREY, "size": 8, "symbol": "triangle-up-open"}
_AGE_ON_HOVER = "%{y:,.4~r}"


def life_against(fit: Regression, name: str, age_title: str) -> Chart:
    """The fitted life across one condition, with the others at their mean or commonest.

    Each row's age is moved to those other conditions too, so that the points can be compared with the fit.
    """
    condition = fit.conditions[name]
    rows = _rows_shown(fit)
    column = fit.design.sample.conditions[name]
    if isinstance(condition, NumberCondition):
        assert not isinstance(column, Categories)
        values = places = column[rows].tolist()
        fitted, x = _curves(fit, condition), axis(shorten(name))
    else:
        assert isinstance(column, Categories)
        values = column[rows].tolist()
        # The points stand to the left of their label's estimate, which they would otherwise hide.
        places = [condition.labels.index(label) - 0.15 for label in values]
        fitted, x = _estimates(fit, condition), _label_axis(condition)

    own_scales = np.exp(fit.log_scales[rows])
    shown_scales = np.array([fit.scale_at({name: value}) for value in values])
    ages = fit.design.sample.highest[rows] * shown_scales / own_scales
    failed = fit.design.sample.finished[rows]
    points = [
        dots(np.array(places)[chosen], ages[chosen], title, marker, _AGE_ON_HOVER)
        for title, chosen, marker in (("Failed", failed, _FAILED), ("Still running", ~failed, _RUNNING))
        if chosen.any()
    ]
    heights = np.concatenate([ages, *(trace["y"] for trace in fitted)]).clip(1e-100, 1e100)
    return figure([*points, *fitted], x, log_axis(age_title, heights), height=FIT_HEIGHT)


def residuals_on_paper(fit: Regression, age_title: str) -> Chart:
    """Probability plot of every row, with its age rescaled to the mean or commonest conditions, and the fitted law.

    If the regression suits the rows, the points follow the line.
    """
    return probability_plot(fit.moved_to({}), [fit.law], age_title, height=FIT_HEIGHT)


def _rows_shown(fit: Regression) -> Integers:
    count = len(fit.design.sample)
    return np.random.default_rng(0).choice(count, min(count, _MOST_POINTS), replace=False)


def _curves(fit: Regression, condition: NumberCondition) -> list[Trace]:
    grid = np.linspace(condition.lowest, condition.highest, 40)
    median, low, high = _lives(fit, condition.name, grid.tolist(), 0.5)
    outline = line(np.append(grid, grid[::-1]), np.append(low, high[::-1]), "90% bounds", BLUE, width=0)
    return [
        series(grid, median, "Median life"),
        outline | {"fill": "toself", "fillcolor": tint(BLUE)},
        series(grid, _lives(fit, condition.name, grid.tolist(), 0.1)[0], "B10 life", 2),
    ]


def _estimates(fit: Regression, condition: LabelCondition) -> list[Trace]:
    places = np.arange(len(condition.labels), dtype=float)
    median, low, high = _lives(fit, condition.name, list(condition.labels), 0.5)
    bounds = {"type": "data", "array": (high - median).tolist(), "arrayminus": (median - low).tolist(), "color": BLUE}
    b10 = _lives(fit, condition.name, list(condition.labels), 0.1)[0]
    return [
        dots(places, median, "Median, 90% bounds", {"color": BLUE, "size": 10}, _AGE_ON_HOVER) | {"error_y": bounds},
        dots(places, b10, "B10 life", {"color": GREEN, "size": 9, "symbol": "diamond"}, _AGE_ON_HOVER),
    ]


def _lives(fit: Regression, name: str, values: list[float] | list[str], share: float) -> Floats:
    """Three rows: the age by which `share` of units fail at each value of the condition `name`, and its two bounds.

    The lower bound comes before the upper.
    """
    return np.array([fit.percentile({name: value}, share) for value in values]).T


def _label_axis(condition: LabelCondition) -> Trace:
    count = len(condition.labels)
    names = [plain(shorten(label, 16)) for label in condition.labels]
    return axis(shorten(condition.name), tickvals=list(range(count)), ticktext=names, range=[-0.6, count - 0.4])
