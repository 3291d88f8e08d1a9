"""The pictures of a repair's effect: one unit's rate of failure along its life, and the fleet's failures by age."""

import numpy as np

from ..recurrent.repair_effect import RepairEffect
from ..recurrent.repair_effect.fits import BROWN_PROSCHAN, MINIMAL
from ..recurrent.repair_effect.rates import expected_failures, failure_rate, recorded_failures
from ..units import Unit, Units
from .palette import BLUE, GREY, SERIES, SYMBOLS
from .style import Chart, Picture, axis, dots, figure, line, series

_MOST_GAPS = 60  # of one life, in its picture
_MOST_CHOICES = 200
_HEIGHT = 340


def busiest_lives(found: RepairEffect) -> dict[str, int]:
    """Unit name → the index of that unit's life with the most jobs, busiest first, among the 200 busiest lives."""
    jobs = np.bincount(found.lives.gaps.unit)
    lives: dict[str, int] = {}
    for life in np.argsort(-jobs, kind="stable")[: min(_MOST_CHOICES, np.count_nonzero(jobs))].tolist():
        lives.setdefault(found.history.names[found.lives.owner[life]], life)
    return lives


def effect_pictures(found: RepairEffect, units: Units, life: int) -> list[Picture]:
    """Two pictures: the rate of failure along one life, then the fleet's failures by age, recorded and modelled.

    `life` is the index of the life to draw, a value of `busiest_lives`.
    """
    rate = "likeliest rate" if found.best.family is BROWN_PROSCHAN else "rate"  # nobody saw which jobs renewed it
    return [
        Picture(f"One unit's {rate} of failure, and its jobs", _along_a_life(found, units, life)),
        Picture("Failures by age, as recorded and under each model", _by_age(found, units)),
    ]


def _along_a_life(found: RepairEffect, units: Units, life: int) -> Chart:
    fit, gaps = found.best, found.lives.gaps
    rows = np.flatnonzero(gaps.unit == life)[:_MOST_GAPS]
    period = 10.0 ** np.ceil(np.log10(gaps.mean_time_to_failure) - 0.5)  # so that the rates are round about 1
    rate = failure_rate(fit, rows)
    name = found.history.names[found.lives.owner[life]]
    traces = [series(rate.age, period * rate.value, f"Unit {name[:24]}")]
    top = 1.25 * period * rate.value.max()
    if found.wear > 0 and fit.family is not MINIMAL:
        traces.append(line(rate.age, period * fit.law.hazard(rate.age), "If no job undid any wear", GREY, "dot"))
    just_before = period * rate.value.reshape(len(rows), -1)[:, -1]
    for kind, kind_name in enumerate(gaps.kinds):
        if (of_kind := gaps.kind[rows] == kind).any():
            marker = {"color": SERIES[1 + kind], "symbol": SYMBOLS[kind], "size": 10}
            label = kind_name[:24] if len(gaps.kinds) > 1 else "Repair"
            traces.append(dots(gaps.end[rows][of_kind], just_before[of_kind], label, marker))
    up = axis(f"Failures in {units.format(period, Unit.TIME)}", range=[0, top])
    return figure(traces, axis(units.label("Age", Unit.TIME), rangemode="tozero"), up, height=_HEIGHT)


def _by_age(found: RepairEffect, units: Units) -> Chart:
    recorded = recorded_failures(found.lives.gaps)
    traces = [dots(*recorded, "Recorded", {"color": BLUE, "size": 6})]
    for place, fit in enumerate(found.fits.values()):
        trace = series(*expected_failures(fit), fit.family.title, 1 + place)
        trace["line"] |= {"dash": "solid", "width": 3} if fit is found.best else {"width": 1.5}
        traces.append(trace)
    across, up = axis(units.label("Age", Unit.TIME)), axis("Failures of an average unit so far", rangemode="tozero")
    return figure(traces, across, up, height=_HEIGHT)
