"""The inverse Gaussian (Wald) law: the time at which a random walk with a drift first reaches a threshold."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from ...arrays import Floats
from ...data.tally import Tally
from ..law import LOG_ROOT_2PI, HazardShape, size_parameter
from ..search import ClosedFormLaw


@dataclass(frozen=True)
class InverseGaussian(ClosedFormLaw):
    """The inverse Gaussian (Wald) distribution: when steady but noisy wear reaches a threshold. Its hazard is humped.

    `mean` and `shape` are both in the unit of the data, and the variance is mean³ / shape.

    Returns
    -------
    Law
        A distribution that any model can be solved on. ``InverseGaussian.fit(sample)`` estimates one from data instead.

    Examples
    --------
    >>> round(float(InverseGaussian(mean=1, shape=1).cdf(1.0)), 3)
    0.668
    """

    name = "inverse-gaussian"
    title = "Inverse Gaussian"

    mean: float = size_parameter("Mean", "The average value.")
    shape: float = size_parameter("Shape", "The variance is mean³ / shape.")

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(mean, mean)

    @classmethod
    def _closed_form(cls, tally: Tally) -> Self:
        mean = tally.mean(tally.values)
        return cls.unchecked(mean, np.divide(1, tally.mean((tally.values / mean - 1) ** 2 / tally.values)))

    @property
    def hazard_ends(self) -> tuple[float, float]:
        return 0.0, self.shape / (2 * self.mean**2)

    @property
    def hazard_shape(self) -> HazardShape:
        return HazardShape.HUMPED

    def _scores(self, x: Any) -> tuple[Any, Any]:
        rising, falling = np.sqrt(self.shape * x / 2) / self.mean, np.sqrt(self.shape / (2 * x))
        return rising - falling, rising + falling

    def _scaled_survival(self, x: Any) -> Any:
        """The survival function times exp(a²), where a is the first of `_scores`, so that the tail does not underflow.

        For very large a, a series replaces the difference of two nearly equal terms.
        """
        a, b = self._scores(x)
        series = np.sqrt(self.shape / (2 * math.pi * x)) / (a * b) * (1 - (1 / a**2 + 1 / (a * b) + 1 / b**2) / 2)
        return np.where(a > 1e3, series, (special.erfcx(a) - special.erfcx(b)) / 2)

    def _cumulative_hazard(self, x: Any) -> Any:
        a, b = self._scores(x)
        below = (special.erfc(-a) + np.exp(-(a**2)) * special.erfcx(b)) / 2
        return np.where(below < 0.5, -np.log1p(-below), a**2 - np.log(self._scaled_survival(x)))

    def _log_density(self, x: Any) -> Any:
        log_front = (math.log(self.shape) - 3 * np.log(x)) / 2 - LOG_ROOT_2PI
        return np.where(x > 0, log_front - self._scores(x)[0] ** 2, -np.inf)

    def _hazard(self, x: Any) -> Any:
        hazard = np.sqrt(self.shape / (2 * math.pi * x)) / self._scaled_survival(x) / x
        return np.where(self._scores(x)[0] > 1e9, self.hazard_ends[1], hazard)

    def _partial_mean(self, x: Any) -> Any:
        a, b = self._scores(x)
        return self.mean * (special.erfc(-a) - np.exp(-(a**2)) * special.erfcx(b)) / 2

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        return random.wald(self.mean, self.shape, count)
