"""Competing risks: the life of a part that can fail in several independent ways, each with a Weibull law.

The part survives only if it survives every mode, so the survivals multiply and the hazards add:

    S(x) = Π Sₖ(x),    Λ(x) = Σ (x / scaleₖ)^shapeₖ.

This is also called the series-system or poly-Weibull model. Its mean has no closed form, and is found by
Gauss–Legendre quadrature.

Source: Meeker and Escobar, Statistical Methods for Reliability Data (1998).
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..arrays import Floats
from ..caching import cached_property
from ..data.sample import Sample
from .families import Weibull
from .law import HazardShape, Law

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
# The quadrature's panels end where any one mode's Λ reaches one of these. At the last, S is too small for a float.
_PANEL_LEVELS = np.geomspace(1e-16, 750, 150)


@dataclass(frozen=True)
class CompetingRisks(Law):
    """The age at which the first of several failure modes strikes. `modes` holds the law of each mode alone."""

    name = "modes"
    title = "Weibull"

    modes: tuple[Weibull, ...]

    def __str__(self) -> str:
        if len(self.modes) == 1:
            return str(self.modes[0])
        return f"{len(self.modes)} competing Weibull modes"

    def _mean_may_be_infinite(self) -> bool:
        """Always true, to skip the check of the mean on construction: each mode has checked its own."""
        return True

    @property
    def hazard_ends(self) -> tuple[float, float]:
        at_birth, in_old_age = zip(*(mode.hazard_ends for mode in self.modes), strict=True)
        return sum(at_birth), sum(in_old_age)

    @property
    def hazard_shape(self) -> HazardShape:
        """The hazard's course with age: that of the non-constant modes, or a bathtub if some fall and some rise.

        It is constant if every mode's is.
        """
        shapes = {mode.hazard_shape for mode in self.modes} - {HazardShape.CONSTANT}
        if not shapes:
            return HazardShape.CONSTANT
        if len(shapes) == 1:
            return shapes.pop()
        return HazardShape.BATHTUB

    def _cumulative_hazard(self, x: Any) -> Any:
        return sum(mode._cumulative_hazard(x) for mode in self.modes)

    def _hazard(self, x: Any) -> Any:
        return sum(mode._hazard(x) for mode in self.modes)

    def _age_times_hazard(self, x: Any) -> Any:
        """x·λ(x), the slope of Λ against log x."""
        return sum(mode.shape * mode._cumulative_hazard(x) for mode in self.modes)

    def _age_at(self, level: Any) -> Any:
        """The age at which the cumulative hazard Λ reaches `level`.

        It is found by Newton's method on log Λ against log x. That curve is convex, so from above it never overshoots.
        """
        earliest_alone = np.min([mode._age_at(level) for mode in self.modes], axis=0)
        age = earliest_alone
        for _ in range(50):
            reached = self._cumulative_hazard(age)
            step = np.log(reached / level) * reached / self._age_times_hazard(age)
            step = np.where(np.isfinite(step), step, 0.0)  # an age of 0 or infinity is already the answer
            age = age * np.exp(-step)
            if (abs(step) < 1e-9).all():
                break
        return age

    def _partial_mean(self, x: Any) -> Any:
        edges, totals = self._panels
        within = np.clip(x, edges[0], edges[-1])
        panel = np.searchsorted(edges, within, "right") - 1
        partial_mean = totals[panel] + self._mean_between(edges[panel], within)
        if (x < edges[0]).any():
            return np.where(x < edges[0], self._early_partial_mean(x), partial_mean)[()]
        return partial_mean

    @cached_property
    def _panels(self) -> tuple[Floats, Floats]:
        """The ages at which the quadrature's panels meet, and E[X; X ≤ age] at each."""
        ages = np.array([mode.age_at(_PANEL_LEVELS) for mode in self.modes]).clip(1e-300, 1e300)
        edges = np.unique(ages[ages <= ages[:, -1].min()])
        parts = np.append(self._early_partial_mean(edges[0]), self._mean_between(edges[:-1], edges[1:]))
        return edges, np.cumsum(parts)

    def _early_partial_mean(self, x: Any) -> Any:
        """E[X; X ≤ x] as the sum of each mode's own, which holds at ages so early that next to nothing has failed."""
        return sum(mode._partial_mean(x) for mode in self.modes)

    def _mean_between(self, start: Any, end: Any) -> Any:
        """∫ x·λ(x)·S(x) dx from `start` to `end`, taken over log x."""
        half_width = np.log(end / start)[..., None] / 2
        ages = start[..., None] * np.exp(half_width * (1 + _NODES))
        heights = ages * self._age_times_hazard(ages) * self._survival(ages)
        return (half_width * heights) @ _WEIGHTS

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls((Weibull.with_mean(mean),))

    @classmethod
    def _likeliest(cls, sample: Sample) -> Self:
        raise TypeError("Competing risks are fitted by `fit_modes`.")
