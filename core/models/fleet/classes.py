"""What to say of several classes of unit at once."""

import math
from collections.abc import Mapping

from ...sentences import prefixed
from ...units import count_of
from .units import Fleet
from .wording import Wording

_MOST_NAMED = 3


def classes_sentence(fleets: Mapping[str, Fleet], words: Wording) -> str:
    """The age of sale of each class, if they are few."""
    ages = {name: fleet.schedule.sale_age for name, fleet in fleets.items() if fleet.proven}
    planned = [f"{name} at about {words.age(age)}" for name, age in ages.items() if age < math.inf]
    if not planned:
        return "Keep the rest until a bill is over the unit's limit in the action list."
    if len(planned) > _MOST_NAMED:
        return f"Each of the {count_of(len(fleets), 'group')} has its own limits and age of replacement."
    return f"Replace the rest at a bill over their limit, or by age: {', '.join(planned)}."


def classes_notes(notes: Mapping[str, tuple[str, ...]]) -> tuple[str, ...]:
    """Each note once, after the classes that it concerns unless it concerns them all."""
    concerned: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in own:
            concerned.setdefault(note, []).append(name)

    def opening(names: list[str]) -> str:
        rest = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        return f"{', '.join(names[:_MOST_NAMED])}{rest}: "

    return tuple(
        note if len(names) == len(notes) else prefixed(opening(names), note) for note, names in concerned.items()
    )
