"""The exponential law, S(x) = exp(−x / mean). Its fit is the total time on test over the number of failures."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from ...data.sample import Sample
from ..law import HazardShape, Law, size_parameter
from ..likelihood import Likelihood
from ..search import at_midpoints, maximum, mean_between_failures


@dataclass(frozen=True)
class Exponential(Law):
    """The exponential distribution, whose hazard is constant: an old unit is as good as a new one.

    S(x) = exp(−x / mean), with `mean` in the unit of the data.

    Returns
    -------
    Law
        A distribution that any model can be solved on. ``Exponential.fit(sample)`` estimates one from data instead.

    Examples
    --------
    >>> round(float(Exponential(mean=200).hazard(50.0)), 3)
    0.005
    >>> Exponential.fit(Sample([100, 200, 300], event=[1, 1, 0])).mean
    300.0
    """

    name = "exponential"
    title = "Exponential"

    mean: float = size_parameter("Mean", "The average value.")

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(mean)

    @classmethod
    def _likeliest(cls, sample: Sample) -> Self:
        if sample.upper is not None:
            return maximum(Likelihood.of(sample), [cls._likeliest(at_midpoints(sample))])
        return cls.unchecked(mean_between_failures(sample))

    @property
    def hazard_ends(self) -> tuple[float, float]:
        return 1 / self.mean, 1 / self.mean

    @property
    def hazard_shape(self) -> HazardShape:
        return HazardShape.CONSTANT

    def _cumulative_hazard(self, x: Any) -> Any:
        return x / self.mean

    def _hazard(self, x: Any) -> Any:
        return np.ones_like(x) / self.mean

    def _partial_mean(self, x: Any) -> Any:
        return self.mean * special.gammainc(2, x / self.mean)

    def _age_at(self, level: Any) -> Any:
        return self.mean * level
