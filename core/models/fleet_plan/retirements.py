"""A check of the plan against what happened: the units that the records show retired in their last years."""

import math

import numpy as np

from ...cautions import Caution, Weight
from .action_list import ActionList

_YEARS = 3
_WIDELY = 2.5  # times as many
_BEYOND_CHANCE = 3  # standard deviations of a Poisson count
_TOO_FEW = (
    "The records show about {past:,} units retired a year, and this plan replaces about {planned:,} in the coming "
    "year. Units may have gone for reasons that it does not know (rust, accidents, a rule on age, a smaller fleet), "
    "or the bills, downtime or resale value given may be too low. If age ends them, give a greatest age."
)
_TOO_MANY = (
    "The records show about {past:,} units retired a year, and this plan replaces about {planned:,} in the coming "
    "year. Replacements may have been put off, the fleet may be young, or sold units may be missing from the records. "
    "If not, the price given is too low, or the downtime or resale value too high."
)


def past_retirements(actions: ActionList) -> list[int]:
    """The number of units retired in each of the last three whole years of records at most, the earliest first.

    It is empty if any class's records are undated. So it is if they retire no unit, since they then probably leave sold
    units out.
    """
    years_ago, span = [], 0.0
    for fleet in actions.fleets.values():
        history = fleet.history
        if history.as_of is None or history.units_per_year is None:
            return []
        years_ago.append(history.ended[history.retired] / history.units_per_year)
        span = max(span, float((history.ended + history.end - history.start).max()) / history.units_per_year)
    if not any(map(len, years_ago)):
        return []
    whole_years = np.floor(np.concatenate(years_ago))
    return [int(np.count_nonzero(whole_years == year)) for year in reversed(range(min(_YEARS, int(span))))]


def unlike_the_past(actions: ActionList) -> tuple[Caution, ...]:
    """A caution if the plan replaces far fewer or far more units than were retired, both next year and in the long run.

    The coming year alone would not do, since a plan may well begin by clearing a backlog.
    """
    retired = past_retirements(actions)
    if not retired or actions.expected_soon is None:
        return ()
    past = float(np.median(retired))  # a register is often late in recording the last year's
    coming_year = float(actions.replace_chance.sum())
    long_run = sum(len(fleet.age) * (fleet.year or 0) / fleet.schedule.mean_life for fleet in actions.fleets.values())
    if _is_far_above(past, max(coming_year, long_run), len(retired)):
        template, options = _TOO_FEW, ["max_age"]
    elif _is_far_above(min(coming_year, long_run), past, len(retired)):
        template, options = _TOO_MANY, []
    else:
        return ()
    code, weight = "unlike-past-retirements", Weight.READING
    return (Caution(template, *options, code=code, weight=weight, past=round(past), planned=round(coming_year)),)


def _is_far_above(high: float, low: float, years: int) -> bool:
    """Whether the yearly count `high` is over 2.5 times `low`, and further above it than chance gives in `years`."""
    return high > _WIDELY * low and high - low > _BEYOND_CHANCE * math.sqrt(high / years)
