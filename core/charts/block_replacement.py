"""Block replacement's cost against the interval, beside age replacement, and the failures that drive it."""

import math

import numpy as np

from ..models.block_replacement import BlockReplacementResult
from ..units import Unit, Units
from .palette import GREEN, GREY
from .style import Chart, Picture, axis, figure, line, series, star


def interval_costs(result: BlockReplacementResult, units: Units) -> Chart:
    """Chart of the cost against the interval, with level lines for never replacing and for age replacement."""
    intervals = result.profiles()[0].grid[:-1]
    costs = result.problem.rates(intervals)
    ends = [0, intervals[-1]]
    traces = [series(intervals, costs, "Block replacement")]
    levels = [float(costs.min())]  # the costs that the vertical axis must show
    for name, cost in result.alternatives.items():
        if cost <= 4 * result.cost:
            traces.append(line(ends, [cost, cost], name.capitalize(), GREY, "dash", 1.5))
            levels.append(cost)
    if result.by_age and result.by_age.limit < math.inf:
        traces.append(line(ends, [result.by_age.cost] * 2, "Best age replacement", GREEN, "dot"))
        levels.append(result.by_age.cost)
    if result.interval < math.inf:
        traces.append(star(result.interval, result.cost) | {"showlegend": False})
    top = max(1.25 * max(levels), 1.6 * float(costs.min()))
    up = axis(units.label("Cost of one unit", Unit.MONEY_PER_TIME), range=[0.8 * min(levels), top])
    return figure(traces, axis(units.label("Interval", Unit.TIME), range=ends), up)


def failures_since_block(result: BlockReplacementResult, units: Units) -> Chart:
    """Chart of one unit's expected number of failures against the time since the last block."""
    times = np.linspace(0, result.longest_interval, 201)
    failures = np.append(0.0, result.problem.failures(times[1:]))
    traces = [series(times, failures, "Starting with a new unit")]
    if not result.model.minimal_repair:
        traces.append(
            line(times, times / result.problem.law.mean, "With no blocks, in the long run", GREY, "dash", 1.5)
        )
    if result.interval < math.inf:
        traces.append(star(result.interval, result.failures) | {"showlegend": False})
    across = axis(units.label("Time since the last block", Unit.TIME), range=[0, times[-1]])
    return figure(traces, across, axis("Failures so far, for one unit", rangemode="tozero"))


def proof_pictures(_: BlockReplacementResult, units: Units, advised: BlockReplacementResult) -> list[Picture]:
    """Two pictures of the `advised` block interval: the cost of each interval, and the failures between blocks."""
    return [
        Picture("What each interval costs", interval_costs(advised, units)),
        Picture("Failures between two blocks", failures_since_block(advised, units)),
    ]
