"""The gamma law. On complete data its shape k solves log k − ψ(k) = log(mean) − mean(log x)."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import optimize, special

from ...arrays import Floats
from ...data.tally import Tally
from ...errors import InputError
from ..law import HazardShape, monotone_shape, shape_parameter, size_parameter
from ..search import ClosedFormLaw


@dataclass(frozen=True)
class Gamma(ClosedFormLaw):
    """The gamma distribution, whose density is proportional to x^(shape − 1) exp(−x / scale).

    The hazard falls for a `shape` below 1, and otherwise rises towards 1 / scale. `scale` is in the unit of the data.

    Returns
    -------
    Law
        A distribution that any model can be solved on. ``Gamma.fit(sample)`` estimates one from data instead.

    Examples
    --------
    >>> round(float(Gamma(shape=3, scale=10).mean), 3)
    30.0
    """

    name = "gamma"
    title = "Gamma"

    shape: float = shape_parameter("Below 1 the hazard falls; above 1 it rises to a ceiling.")
    scale: float = size_parameter("Scale", "The mean is shape × scale.")

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(3.0, mean / 3)

    @classmethod
    def _closed_form(cls, tally: Tally) -> Self:
        mean = tally.mean(tally.values)
        gap = tally.mean(tally.values / mean - 1 - np.log(tally.values / mean))
        if gap < 1e-10:
            raise InputError("the values are too nearly equal to compute it")
        # log k − ψ(k) lies between 1/(2k) and 1/k.
        shape = optimize.brentq(lambda k: math.log(k) - special.digamma(k) - gap, 0.4 / gap, 1.1 / gap, xtol=1e-14)
        return cls.unchecked(shape, mean / shape)

    @property
    def hazard_ends(self) -> tuple[float, float]:
        far = 1 / self.scale
        if self.shape == 1:
            return far, far
        return (0.0, far) if self.shape > 1 else (math.inf, far)

    @property
    def hazard_shape(self) -> HazardShape:
        return monotone_shape(self.shape)

    def _log_density(self, x: Any) -> Any:
        z = x / self.scale
        return special.xlogy(self.shape - 1, z) - z - special.gammaln(self.shape) - math.log(self.scale)

    def _survival(self, x: Any) -> Any:
        return special.gammaincc(self.shape, x / self.scale)

    def _far_hazard(self, x: Any) -> Any:
        """The hazard far in the tail, where the survival function underflows, by Legendre's continued fraction."""
        z = x / self.scale
        tail = 0.0
        for term in range(30, 0, -1):
            tail = term * (self.shape - term) / (z + 2 * term + 1 - self.shape + tail)
        return (z + 1 - self.shape + tail) / x

    def _cumulative_hazard(self, x: Any) -> Any:
        below = special.gammainc(self.shape, x / self.scale)
        above = special.gammaincc(self.shape, x / self.scale)
        level = np.where(below < 0.5, -np.log1p(-below), -np.log(above))
        far = (above < 1e-200) & (x < np.inf)
        return np.where(far, np.log(self._far_hazard(x)) - self._log_density(x), level) if far.any() else level

    def _hazard(self, x: Any) -> Any:
        above = special.gammaincc(self.shape, x / self.scale)
        near, far = np.exp(self._log_density(x)) / above, above < 1e-200
        return np.where(far, self._far_hazard(x), near) if far.any() else near

    def _partial_mean(self, x: Any) -> Any:
        return self.shape * self.scale * special.gammainc(self.shape + 1, x / self.scale)

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        return random.gamma(self.shape, self.scale, count)
