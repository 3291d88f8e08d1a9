"""The Lomax law (Pareto type II). Its fit is searched from several scales, each with its best shape."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from ...data.sample import Sample
from ..law import HazardShape, Law, shape_parameter, size_parameter
from ..likelihood import Likelihood
from ..search import at_midpoints, maximum, trial_sizes
from .exponential import Exponential


@dataclass(frozen=True)
class Lomax(Law):
    """The Lomax (Pareto type II) distribution, for a heavy tail: S(x) = (1 + x / scale)^−shape. Its hazard falls.

    At a `shape` of 1 or less the mean is infinite. `scale` is in the unit of the data.

    Returns
    -------
    Law
        A distribution that any model can be solved on. ``Lomax.fit(sample)`` estimates one from data instead.

    Examples
    --------
    >>> round(float(Lomax(shape=3, scale=100).mean), 3)
    50.0
    """

    name = "lomax"
    title = "Lomax"

    shape: float = shape_parameter("The smaller, the heavier the tail. At 1 or less the mean is infinite.")
    scale: float = size_parameter("Scale", "The mean is scale / (shape − 1).")

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(2.5, 1.5 * mean)

    @classmethod
    def _likeliest(cls, sample: Sample) -> Self:
        points = at_midpoints(sample)
        exits, entries = points.tally(), points.late_entries()

        def best_shape(scale: float) -> Any:
            spent = exits.total(np.log1p(exits.values / scale)) - entries.total(np.log1p(entries.values / scale))
            return np.divide(sample.uncensored, spent)

        scales = 2 * exits.quantile(0.5), *trial_sizes(exits)
        start, *scan = (cls.unchecked(best_shape(scale), scale) for scale in scales)
        return maximum(Likelihood.of(sample), [start], scan, edge=Exponential._likeliest(sample))

    def _mean_may_be_infinite(self) -> bool:
        return True

    @property
    def hazard_ends(self) -> tuple[float, float]:
        return self.shape / self.scale, 0.0

    @property
    def hazard_shape(self) -> HazardShape:
        return HazardShape.FALLING

    def _cumulative_hazard(self, x: Any) -> Any:
        return self.shape * np.log1p(x / self.scale)

    def _hazard(self, x: Any) -> Any:
        return self.shape / (self.scale + x)

    def _limited_mean(self, x: Any) -> Any:
        return self.scale * special.boxcox1p(x / self.scale, 1 - self.shape)

    def _partial_mean(self, x: Any) -> Any:
        return self._limited_mean(x) - np.minimum(x, 1e300) * np.exp(-self._cumulative_hazard(x))

    def _age_at(self, level: Any) -> Any:
        return self.scale * np.expm1(level / self.shape)
