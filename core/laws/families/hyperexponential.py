"""The hyperexponential law: S(x) = weight · exp(−x / mean1) + (1 − weight) · exp(−x / mean2)."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from ...arrays import Floats
from ...caching import cached_property
from ...data.sample import Sample
from ...parameters import parameter
from ...units import Unit
from ..law import HazardShape, Law, size_parameter
from ..likelihood import Likelihood
from ..search import at_midpoints, maximum, trial_sizes
from .exponential import Exponential


@dataclass(frozen=True)
class Hyperexponential(Law):
    """A mixture of two exponential distributions, such as small and large jobs. Its hazard falls.

    `weight` is the share with the mean `mean1`, and the rest have `mean2`. Both means are in the unit of the data.

    Returns
    -------
    Law
        A distribution that any model can be solved on. ``Hyperexponential.fit(sample)`` estimates one from data.

    Examples
    --------
    >>> round(float(Hyperexponential(weight=0.75, mean1=100, mean2=500).mean), 3)
    200.0
    """

    name = "hyperexponential"
    title = "Hyperexponential"

    weight: float = parameter("Weight", "", "The share of values of the first kind.", Unit.PROBABILITY, high=1)
    mean1: float = size_parameter("Mean 1", "The mean of the first kind.")
    mean2: float = size_parameter("Mean 2", "The mean of the second kind.")

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(0.8, mean / 4, 4 * mean)

    @classmethod
    def _likeliest(cls, sample: Sample) -> Self:
        ordered, edge, count = at_midpoints(sample).tally(), Exponential._likeliest(sample), sample.size
        total = ordered.total(ordered.values)
        inflation = edge.mean * count / total
        splits = sorted({min(max(round(share * count), 1), count - 1) for share in (0.15, 0.5, 0.85, 0.98)})
        starts = [
            cls.unchecked(split / count, low / split, inflation * (total - low) / (count - split))
            for split, low in zip(splits, map(ordered.sum_of_lowest, splits), strict=True)
        ]
        # If any mixture beats the exponential law, so does that law mixed with a small share of a second one.
        pinches = np.geomspace(0.1 / count, 0.2, 4)
        scan = (cls.unchecked(pinch, mean, edge.mean) for pinch in pinches for mean in trial_sizes(ordered))
        law = maximum(Likelihood.of(sample), starts, scan, edge=edge)
        return law if law.mean1 <= law.mean2 else cls.unchecked(1 - law.weight, law.mean2, law.mean1)

    def moved(self, steps: Floats) -> Self:
        weight = special.expit(special.logit(self.weight) + steps[0])
        return self.unchecked(weight, self.mean1 * np.exp(steps[1]), self.mean2 * np.exp(steps[2]))

    @cached_property
    def _parts(self) -> list[tuple[float, float]]:
        """The (weight, mean) of each exponential component with a positive weight, in order of rising mean."""
        parts = [(self.weight, self.mean1), (1 - self.weight, self.mean2)]
        return sorted((part for part in parts if part[0] > 0), key=lambda part: part[1])

    @property
    def hazard_ends(self) -> tuple[float, float]:
        return sum(share / mean for share, mean in self._parts), 1 / self._parts[-1][1]

    @property
    def hazard_shape(self) -> HazardShape:
        return HazardShape.CONSTANT if self._parts[0][1] == self._parts[-1][1] else HazardShape.FALLING

    def _relative_shares(self, x: Any) -> list[Any]:
        """Each kind's share still surviving at x, divided by the longest-lived kind's S(x) so as not to underflow."""
        longest = self._parts[-1][1]
        return [share * np.exp(np.minimum(x, 1e300) * (1 / longest - 1 / mean)) for share, mean in self._parts]

    def _cumulative_hazard(self, x: Any) -> Any:
        below = sum(-share * np.expm1(-x / mean) for share, mean in self._parts)
        return np.where(below < 0.5, -np.log1p(-below), x / self._parts[-1][1] - np.log(sum(self._relative_shares(x))))

    def _hazard(self, x: Any) -> Any:
        shares = self._relative_shares(x)
        return sum(share / mean for share, (_, mean) in zip(shares, self._parts, strict=True)) / sum(shares)

    def _partial_mean(self, x: Any) -> Any:
        return sum(share * mean * special.gammainc(2, x / mean) for share, mean in self._parts)
