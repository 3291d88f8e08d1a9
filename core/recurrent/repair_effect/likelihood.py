"""What the search needs from a family of repair models.

A unit has a virtual age v, which is 0 when it is new, and fails at the Weibull rate λ(v). A gap of length x adds

    Λ(v) − Λ(v + x),  and also log λ(v + x) if a failure ends it,

to the log-likelihood. The families differ in what a job does to v. Its effect runs from 0, as bad as old, to 1, as
good as new.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

from ...arrays import Floats
from ...laws import Weibull
from .gaps import Gaps

SHAPES = (0.05, 50.0)  # the least and the greatest that are searched
LOG_SHAPES = (math.log(SHAPES[0]), math.log(SHAPES[1]))


class VirtualAges(NamedTuple):
    """The virtual ages that a unit may have at the start of each gap, and their chances: a row for each gap."""

    age: Floats
    chance: Floats


class EffectLikelihood(ABC):
    """A family's log-likelihood on some gaps, as a function of a point.

    A point holds the coordinates of the Weibull law, the logarithm of its shape first, and then the effect of each
    kind of job.
    """

    law_bounds: tuple[tuple[float, float], ...]
    effect_bounds: tuple[float, float] = (0.0, 1.0)
    starting_effects: tuple[float, ...]  # from which a search sets out, with all kinds alike

    def __init__(self, gaps: Gaps) -> None:
        self.gaps = gaps

    @abstractmethod
    def __call__(self, point: Floats) -> tuple[float, Floats]:
        """The log-likelihood and its gradient."""

    @abstractmethod
    def point(self, law: Weibull, effects: Floats) -> Floats:
        """The point that stands for this law and these effects."""

    @abstractmethod
    def law(self, point: Floats) -> Weibull:
        """The law of a new unit's time to failure."""

    @abstractmethod
    def start(self, effects: Floats) -> Floats:
        """A point with these effects from which to climb."""

    @abstractmethod
    def virtual_ages(self, point: Floats) -> VirtualAges:
        """The unit's state at the start of each gap, given its records until then."""

    def effects(self, point: Floats) -> Floats:
        return point[len(self.law_bounds) :]
