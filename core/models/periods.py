"""How far ahead a forecast looks, and the round periods into which that time is cut."""

import math

import numpy as np

from ..arrays import Floats
from ..laws import Source, typical_value
from ..units import DAY, YEAR, Unit, Units, format_number, rounded

_MOST_PERIODS = 12
_CALENDAR_PERIODS = {"Month": 1 / 12, "Quarter": 1 / 4, "Year": 1.0}


def usual_horizon(source: Source, units: Units) -> float:
    """A time to forecast until the user names one: a year where that suits the lives, else a fraction of a life."""
    life, year = typical_value(source), _calendar_year(units)
    if year and life / 10 <= year <= 100 * life:
        return float(round(year))
    return rounded(life / 5, 1)


def _calendar_year(units: Units) -> float | None:
    """Hours and smaller units may be a meter's, which say nothing of the calendar."""
    return units.per_year if units.per_year and units.per_year <= YEAR / DAY else None


def periods_of(time: float, units: Units) -> tuple[list[str], Floats]:
    """A name and an end for each of a dozen round periods at most. The last may be cut short."""
    if year := _calendar_year(units):
        for name, years in _CALENDAR_PERIODS.items():
            length = years * year
            count = math.ceil(time / length - 0.1)  # so that 366 days are twelve months too
            if 3 <= count <= _MOST_PERIODS:
                labels = [f"{name} {number}" for number in range(1, count + 1)]
                if time < (count - 0.1) * length:
                    labels[-1] += ", in part"
                return labels, np.append(length * np.arange(1, count), time)
    power = 10.0 ** math.floor(math.log10(time / _MOST_PERIODS))
    length = next(step * power for step in (1, 2, 5, 10) if time / (step * power) < _MOST_PERIODS + 1e-9)
    ends = np.append(length * np.arange(1, math.ceil(time / length - 1e-9)), time)
    starts = np.append(0, ends[:-1])
    spans = zip(starts, ends, strict=True)
    return [f"{format_number(start)} to {units.format(end, Unit.TIME)}" for start, end in spans], ends
