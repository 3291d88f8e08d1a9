"""The lognormal law. On complete data its fit is the mean and standard deviation of the logarithms."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from ...arrays import Floats
from ...data.tally import Tally
from ...parameters import parameter
from ...units import Unit
from ..law import LOG_ROOT_2PI, ROOT_2, HazardShape
from ..search import ClosedFormLaw


@dataclass(frozen=True)
class Lognormal(ClosedFormLaw):
    """The lognormal distribution, the usual one for repair costs and times. Its hazard rises, then falls.

    log X is normal, with mean `mu` and standard deviation `sigma`, where X is in the unit of the data.

    Returns
    -------
    Law
        A distribution that any model can be solved on. ``Lognormal.fit(sample)`` estimates one from data instead.

    Examples
    --------
    >>> round(float(Lognormal(mu=0, sigma=1).quantile(0.5)), 3)
    1.0
    """

    name = "lognormal"
    title = "Lognormal"

    mu: float = parameter("Mu", "", "The mean of the logarithm: the median is e^mu.", Unit.NUMBER, low=-200, high=200)
    sigma: float = parameter("Sigma", "", "The spread of the logarithm.", Unit.NUMBER, positive=True, high=20)

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(math.log(mean) - 0.5, 1.0)

    @classmethod
    def _closed_form(cls, tally: Tally) -> Self:
        logs = np.log(tally.values / tally.values[0])
        centre = tally.mean(logs)
        return cls.unchecked(math.log(tally.values[0]) + centre, math.sqrt(tally.mean((logs - centre) ** 2)))

    def moved(self, steps: Floats) -> Self:
        return self.unchecked(self.mu + self.sigma * np.sinh(steps[0]), self.sigma * np.exp(steps[1]))

    @property
    def hazard_ends(self) -> tuple[float, float]:
        return 0.0, 0.0

    @property
    def hazard_shape(self) -> HazardShape:
        return HazardShape.HUMPED

    def _score(self, x: Any) -> Any:
        return (np.log(x) - self.mu) / self.sigma

    def _cumulative_hazard(self, x: Any) -> Any:
        return -special.log_ndtr(-self._score(x))

    def _hazard(self, x: Any) -> Any:
        return math.sqrt(2 / math.pi) / special.erfcx(self._score(x) / ROOT_2) / (self.sigma * x)

    def _log_density(self, x: Any) -> Any:
        return np.where(x > 0, -(self._score(x) ** 2) / 2 - np.log(self.sigma * x) - LOG_ROOT_2PI, -np.inf)

    def _partial_mean(self, x: Any) -> Any:
        return np.exp(self.mu + self.sigma**2 / 2) * special.ndtr(self._score(x) - self.sigma)

    def _age_at(self, level: Any) -> Any:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(-level))
