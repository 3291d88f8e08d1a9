import math
from dataclasses import dataclass
from typing import Any, Self

from scipy import special

from ...data.sample import Sample
from ..law import HazardShape, Law
from ..likelihood import Likelihood
from ..search import maximum
from ..starts import at_midpoints, mean_between_failures
from ..weibull_fit import weibull_maximum
from .common import monotone_shape, shape_parameter, size_parameter


@dataclass(frozen=True)
class Weibull(Law):
    """S(x) = exp(−(x / scale)^shape). The hazard falls for a `shape` below 1 and rises above it.

    `shape` is a pure number, and `scale` is in the unit of the data.

    >>> round(float(Weibull(shape=2, scale=100).cdf(100.0)), 3)
    0.632
    """

    name = "weibull"
    title = "Weibull"

    shape: float = shape_parameter("Below 1 the hazard falls; above 1 it rises.")
    scale: float = size_parameter("Scale", "63% of the values lie below it.")

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(2.0, mean / math.gamma(1.5))

    @classmethod
    def _likeliest(cls, sample: Sample) -> Self:
        if sample.upper is not None:
            return maximum(Likelihood.of(sample), [cls.unchecked(1.0, mean_between_failures(at_midpoints(sample)))])
        return cls.unchecked(*weibull_maximum(sample))

    @property
    def hazard_ends(self) -> tuple[float, float]:
        if self.shape == 1:
            return 1 / self.scale, 1 / self.scale
        return (0.0, math.inf) if self.shape > 1 else (math.inf, 0.0)

    @property
    def hazard_shape(self) -> HazardShape:
        return monotone_shape(self.shape)

    def _cumulative_hazard(self, x: Any) -> Any:
        return (x / self.scale) ** self.shape

    def _hazard(self, x: Any) -> Any:
        return self.shape / self.scale * (x / self.scale) ** (self.shape - 1)

    def _log_density(self, x: Any) -> Any:
        log_hazard = math.log(self.shape / self.scale) + special.xlogy(self.shape - 1, x / self.scale)
        return log_hazard - self._cumulative_hazard(x)

    def _partial_mean(self, x: Any) -> Any:
        order = 1 + 1 / self.shape
        return self.scale * special.gamma(order) * special.gammainc(order, self._cumulative_hazard(x))

    def _age_at(self, level: Any) -> Any:
        return self.scale * level ** (1 / self.shape)
