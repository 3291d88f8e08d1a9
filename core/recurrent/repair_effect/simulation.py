"""The parametric bootstrap of Brown and Proschan's fit: a history drawn again from the fitted model."""

import dataclasses

import numpy as np

from ...data.history import History
from .fits import FamilyFit
from .lives import OTHER_JOBS, kinds_of, watched_from_new


def simulated_again(history: History, fit: FamilyFit, random: np.random.Generator) -> History:
    """A history of the units that were watched from new, with their failures drawn afresh from a Brown–Proschan `fit`.

    Windows and planned jobs stay as they were. Each failure takes its kind and its bill from a recorded one, drawn at
    random.
    """
    history = history.take_units(np.flatnonzero(watched_from_new(history)))
    law, planned = fit.law, history.planned
    chances = [fit.effect.get(kind, fit.effect.get(OTHER_JOBS, 0.0)) for kind in kinds_of(history)]
    stops: list[list[tuple[float, float]]] = [[(end, 0.0)] for end in history.end]  # an age, and its chance of renewing
    if planned:
        for place, (unit, age) in enumerate(zip(planned.unit, planned.age, strict=True)):
            stops[unit].append((age, chances[-1 if planned.kind is None else planned.kind[place]]))

    units, ages, copied = [], [], []
    for unit, own_stops in enumerate(stops):
        age, renewed_at = float(history.start[unit]), 0.0
        for stop, chance in sorted(own_stops):
            while True:
                level = law.cumulative_hazard(age - renewed_at) + random.exponential()
                age = renewed_at + float(law.age_at(level))
                if age >= stop:
                    break
                row = int(random.integers(history.repairs))
                units.append(unit)
                ages.append(max(age, history.start[unit]))
                copied.append(row)
                if random.random() < chances[0 if history.kind is None else history.kind[row]]:
                    renewed_at = age
            age = stop
            if random.random() < chance:
                renewed_at = stop
    drawn = history.take_repairs(np.array(copied, np.intp), np.arange(len(planned)) if planned else None)
    return dataclasses.replace(drawn, unit=np.array(units, np.intp), age=np.array(ages))
