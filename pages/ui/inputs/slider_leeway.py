"""A figure's leeway on its slider: shaded on the track, in the tooltip, and in words where it is tight.

The shade and the words are styles laid over the slider. They take no room, so nothing moves when they come or go.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.advice.leeway_words import MOST_NAMED, TIGHT, stretch
from core.analysis.leeway import Leeway
from core.units import Units


@dataclass(frozen=True)
class SliderLeeway:
    """The stretch of a slider over which the advice stays within 2% of the least cost.

    `low` and `high` are in the slider's own unit, and None where the advice holds all the way. `words` describes the
    stretch, and is shown on the slider if `is_tight`.
    """

    low: float | None
    high: float | None
    words: str
    is_tight: bool

    @property
    def tooltip(self) -> str:
        return f"The advice holds {self.words} (the shaded stretch), to within 2% of the least cost."

    def style(self, key: str, stops: Sequence[float]) -> str:
        """The CSS that shades the stretch on the slider with this `key`, whose `stops` are evenly spaced."""
        places = np.linspace(0, 100, len(stops))
        left = 0.0 if self.low is None else np.interp(self.low, stops, places)
        right = 100.0 if self.high is None else np.interp(self.high, stops, places)
        # Streamlit makes a class of a widget's key, to which `control` adds the widget's edition.
        slider = f'[class*="st-key-{re.sub(r"[^a-zA-Z0-9_-]", "-", key)}-"]'
        words = "".join(f"\\{ord(letter):06x}" for letter in f"holds {self.words}") if self.is_tight else ""
        return f'{slider} {{ --rl-from: {left:.1f}%; --rl-width: {right - left:.1f}%; --rl-words: "{words}" }}'


def on_slider(name: str, leeways: Sequence[Leeway], units: Units, factor: float = 1.0) -> SliderLeeway | None:
    """The leeway of the figure `name`, for a slider that shows it times `factor`, or None if `leeways` lacks it.

    A leeway is the range of a figure over which the advice holds. `leeways` has the tightest first.
    """
    for place, leeway in enumerate(leeways):
        if leeway.knob.parameter.name == name:
            low, high = (None if end is None else factor * end for end in (leeway.low, leeway.high))
            words = stretch(Leeway(leeway.knob, low, high), units)
            return SliderLeeway(low, high, words, place < MOST_NAMED and leeway.factor < TIGHT)
    return None
