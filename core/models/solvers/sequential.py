"""The sequential inspection policy: the cheapest inspection schedule of all.

With F the distribution function of the lifetime and f its density, the optimal times obey the recurrence

    xₖ₊₁ − xₖ = (F(xₖ) − F(xₖ₋₁)) / f(xₖ) − c₁/c₂.

On data the schedule is a shortest path over the observed ages, and on a smooth estimate over a fine grid. On a
distribution a shortest path over a grid gives a first guess, Newton's method on the recurrence makes the times exact,
and neighbouring numbers of inspections are then tried.

Source of the recurrence: Mizutani and Nakagawa, as cited in `core.models.inspection`.
"""

import math
from collections import deque

import numpy as np
from scipy import linalg

from ...arrays import Floats
from ...laws import Law, SurvivalTable
from .inspection_problem import MOST_INSPECTIONS, InspectionProblem, RootHazard, check_count, natural_count

_SUBJECT = "The sequential schedule"


def best_sequential(problem: InspectionProblem) -> Floats:
    """The inspection times of the cheapest schedule. The last is the horizon."""
    life = problem.life
    if problem.downtime_cost == 0:
        return np.array([problem.horizon])
    if isinstance(life, Law):
        times = _best_count(problem, life, _shortest_path(problem, _grid(problem, life)))
    else:
        ages = life.ages if life.stepwise else _fine_ages(problem, life)
        ages = ages[(ages > 0) & (ages < problem.horizon)]
        if life.survival[0] < 1:  # units that are dead on arrival are best found just after the start
            earliest = ages[0] if len(ages) else problem.horizon
            ages = np.append(1e-9 * earliest, ages)
        times = _shortest_path(problem, ages)
    check_count(len(times), _SUBJECT)
    return times


def with_count(problem: InspectionProblem, times: Floats, count: int) -> Floats:
    """Stretch the schedule `times` to `count` inspections, then refine it as far as the lifetimes allow."""
    guess = _stretched(problem, times, count)
    if isinstance(problem.life, Law):
        polished = _polish(problem, problem.life, guess) if problem.downtime_cost else None
        return guess if polished is None else polished
    if not problem.life.stepwise:
        return guess
    # On data an inspection does best at a failure age, so move each back to one.
    snapped = problem.life.ages[np.searchsorted(problem.life.ages, guess[:-1], "right") - 1]
    return np.append(np.where(snapped > 0, snapped, guess[:-1]), problem.horizon)


def _grid(problem: InspectionProblem, law: Law) -> Floats:
    """Candidate inspection ages on a distribution, dense where the square-root rule would inspect often."""
    root_hazard = RootHazard(law, problem.reach)
    count = natural_count(problem, root_hazard)
    check_count(count / 1.1, _SUBJECT)
    by_level = law.age_at(np.geomspace(1e-8, 1, 200) * law.cumulative_hazard(problem.reach))
    ages = np.concatenate((root_hazard.places(400 + math.ceil(30 * count), rounds=0), by_level))
    return np.unique(ages[(ages > 0) & (ages < problem.horizon)])


def _fine_ages(problem: InspectionProblem, life: SurvivalTable) -> Floats:
    """Candidate inspection ages on a smooth estimate: its own, and others to put thirty between two inspections."""
    rises = np.diff(-np.log(np.maximum(life.survival, 1e-12)))
    spans = np.diff(np.minimum(life.ages, problem.horizon))
    # The square-root rule's number of inspections up to each age.
    counts = np.append(0, np.cumsum(np.sqrt(np.maximum(rises, 0) * spans)))
    counts *= math.sqrt(problem.downtime_cost / (2 * problem.inspection_cost))
    check_count(counts[-1] / 1.1, _SUBJECT)
    return np.union1d(
        life.ages, np.interp(np.arange(0, counts[-1], 1 / 30), counts, np.minimum(life.ages, problem.horizon))
    )


def _shortest_path(problem: InspectionProblem, ages: Floats) -> Floats:
    """The cheapest schedule that inspects only at some of `ages`, by dynamic programming in linear time.

    The cost of going on to the age x is a line in the present survival, with the slope x and the cost from x onwards as
    its intercept. Only the lower envelope of those lines is kept (the convex hull trick).
    """
    times = [0.0, *ages.tolist(), problem.horizon]
    alive = [1.0, *problem.survival(ages).tolist()]
    delay = problem.inspection_cost / problem.downtime_cost
    last = len(times) - 1
    onward, following = [0.0] * (last + 1), [last] * (last + 1)
    envelope = deque([last])
    for here in range(last - 1, -1, -1):
        share = alive[here]
        while len(envelope) > 1 and onward[envelope[1]] - onward[envelope[0]] < share * (
            times[envelope[0]] - times[envelope[1]]
        ):
            envelope.popleft()
        following[here] = target = envelope[0]
        onward[here] = cost = share * (delay + times[target] - times[here]) + onward[target]
        while len(envelope) > 1:
            far, near = envelope[-2], envelope[-1]
            if (onward[near] - onward[far]) * (times[near] - times[here]) < (cost - onward[near]) * (
                times[far] - times[near]
            ):
                break
            envelope.pop()
        envelope.append(here)
    path = [following[0]]
    while path[-1] != last:
        path.append(following[path[-1]])
    return np.array(times)[path]


def _stretched(problem: InspectionProblem, times: Floats, count: int) -> Floats:
    """A schedule of `count` inspections with the same pattern of gaps as `times`, by interpolation."""
    # The last gap may be a leap over ages that no unit reaches; stretching that would spoil the pattern.
    last = problem.reach
    if len(times) > 1:
        last = max(last, times[-2] * (1 + 1e-9))
    ends = np.concatenate(([0.0], times[:-1], [last]))
    inner = np.interp(np.arange(1, count) / count, np.linspace(0, 1, len(ends)), ends)
    return np.append(inner, problem.horizon)


def _best_count(problem: InspectionProblem, law: Law, start: Floats) -> Floats:
    """The cheapest inspection times found by refining the schedule `start`, then trying fewer and more of them."""
    best = _polish(problem, law, start)
    fewer = 1
    while best is None:  # too many inspections leave the recurrence without a solution; a single one always has one
        best = _polish(problem, law, _stretched(problem, start, max(1, len(start) - fewer)))
        fewer *= 2
    least = problem.cost(best)
    noise = 1e-15 * problem.downtime_cost * problem.uptime
    stride = max(1, len(best) // 100)
    while stride and len(best) <= 1.2 * MOST_INSPECTIONS:
        for count in (len(best) - stride, len(best) + stride):
            other = _polish(problem, law, _stretched(problem, best, count)) if count > 0 else None
            if other is None:
                continue
            cost = problem.cost(other)
            if cost < least - noise:
                best, least = other, cost
                break
        else:
            stride //= 2
    return start if problem.cost(start) < least * (1 - 1e-12) - 100 * noise else best


def _polish(problem: InspectionProblem, law: Law, times: Floats) -> Floats | None:
    """Refine `times` by Newton's method until they obey the optimality recurrence; None if that fails.

    The recurrence is solved in a form that does not underflow, with λ the hazard and Λ the cumulative hazard:
    Λ(xₖ) − Λ(xₖ₋₁) = log(1 + λ(xₖ)·(xₖ₊₁ − xₖ + c₁/c₂)).
    """
    if len(times) == 1:
        return times
    delay = problem.inspection_cost / problem.downtime_cost

    def residuals(ages: Floats) -> tuple[Floats, Floats, Floats]:
        hazard, wait = law.hazard(ages), np.diff(ages, append=problem.horizon) + delay
        return np.diff(law.cumulative_hazard(ages), prepend=0.0) - np.log1p(hazard * wait), hazard, wait

    ages = times[:-1]
    with np.errstate(all="ignore"):
        for _ in range(60):
            residual, hazard, wait = residuals(ages)
            hazard_slope = (law.hazard(ages * (1 + 1e-6)) - law.hazard(ages * (1 - 1e-6))) / (2e-6 * ages)
            growth = 1 + hazard * wait
            bands = np.array([np.roll(-hazard / growth, 1), hazard + (hazard - hazard_slope * wait) / growth, -hazard])
            try:
                step = linalg.solve_banded((1, 1), bands, -residual)
            except (ValueError, linalg.LinAlgError):
                return None
            gaps, changes = np.diff(ages, prepend=0.0, append=problem.horizon), np.diff(step, prepend=0.0, append=0.0)
            # No gap may lose more than half its length, or more than triple, in one step.
            strain = max(2 * np.max(-changes / gaps), np.max(changes / gaps) / 2)
            ages = ages + step / max(1.0, strain)
            if strain < 1e-7 and np.max(abs(residual / np.log(growth))) < 1e-6:
                return np.append(ages, problem.horizon)
            if not strain < 1e6:
                return None
    return None
