"""The seven laws, written on scipy.special because frozen scipy.stats laws are slow to import and to call."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import optimize, special

from ..arrays import Floats
from ..caching import cached_property
from ..data.sample import Sample
from ..data.tally import Tally
from ..errors import InputError
from ..parameters import parameter
from ..units import Unit
from .law import HazardShape, Law
from .likelihood import Likelihood
from .search import maximum
from .starts import at_midpoints, from_closed_form, mean_between_failures, trial_sizes
from .weibull_fit import weibull_maximum

_ROOT_2 = math.sqrt(2)
_LOG_ROOT_2PI = math.log(2 * math.pi) / 2


def _shape(help: str) -> Any:
    return parameter("Shape", "", help, Unit.NUMBER, positive=True, high=1e6)


def _size(label: str, help: str) -> Any:
    return parameter(label, "", help, Unit.DATA, positive=True)


def _monotone_shape(shape: float) -> HazardShape:
    return HazardShape.RISING if shape > 1 else HazardShape.FALLING if shape < 1 else HazardShape.CONSTANT


@dataclass(frozen=True)
class Exponential(Law):
    """A constant hazard: S(x) = exp(−x / mean). `mean` is in the unit of the data.

    >>> round(float(Exponential(mean=200).hazard(50.0)), 3)
    0.005
    """

    name = "exponential"
    title = "Exponential"

    mean: float = _size("Mean", "The average value.")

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


@dataclass(frozen=True)
class Weibull(Law):
    """S(x) = exp(−(x / scale)^shape). The hazard falls for a `shape` below 1 and rises above it.

    `shape` is a pure number, and `scale` is in the unit of the data.

    >>> round(float(Weibull(shape=2, scale=100).cdf(100.0)), 3)
    0.632
    """

    name = "weibull"
    title = "Weibull"

    shape: float = _shape("Below 1 the hazard falls; above 1 it rises.")
    scale: float = _size("Scale", "63% of the values lie below it.")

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
        return _monotone_shape(self.shape)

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


@dataclass(frozen=True)
class Gamma(Law):
    """Density ∝ x^(shape − 1) exp(−x / scale). The hazard falls for a `shape` below 1, else rises to 1 / scale.

    `shape` is a pure number, and `scale` is in the unit of the data.

    >>> round(float(Gamma(shape=3, scale=10).mean), 3)
    30.0
    """

    name = "gamma"
    title = "Gamma"

    shape: float = _shape("Below 1 the hazard falls; above 1 it rises to a ceiling.")
    scale: float = _size("Scale", "The mean is shape × scale.")

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(3.0, mean / 3)

    @classmethod
    def _likeliest(cls, sample: Sample) -> Self:
        return from_closed_form(cls, cls._closed_form, sample)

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
        return (0.0 if self.shape > 1 else math.inf if self.shape < 1 else 1 / self.scale), 1 / self.scale

    @property
    def hazard_shape(self) -> HazardShape:
        return _monotone_shape(self.shape)

    def _log_density(self, x: Any) -> Any:
        z = x / self.scale
        return special.xlogy(self.shape - 1, z) - z - special.gammaln(self.shape) - math.log(self.scale)

    def _survival(self, x: Any) -> Any:
        return special.gammaincc(self.shape, x / self.scale)

    def _far_hazard(self, x: Any) -> Any:
        """Legendre's continued fraction, for where S underflows."""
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


@dataclass(frozen=True)
class Lognormal(Law):
    """log X is normal, with mean `mu` and deviation `sigma`; X is in the unit of the data. The hazard is humped.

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
    def _likeliest(cls, sample: Sample) -> Self:
        return from_closed_form(cls, cls._closed_form, sample)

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
        return math.sqrt(2 / math.pi) / special.erfcx(self._score(x) / _ROOT_2) / (self.sigma * x)

    def _log_density(self, x: Any) -> Any:
        return np.where(x > 0, -(self._score(x) ** 2) / 2 - np.log(self.sigma * x) - _LOG_ROOT_2PI, -np.inf)

    def _partial_mean(self, x: Any) -> Any:
        return np.exp(self.mu + self.sigma**2 / 2) * special.ndtr(self._score(x) - self.sigma)

    def _age_at(self, level: Any) -> Any:
        return np.exp(self.mu - self.sigma * special.ndtri_exp(-level))


@dataclass(frozen=True)
class InverseGaussian(Law):
    """The time that a drifting process takes to reach a level. The hazard is humped.

    `mean` and `shape` are both in the unit of the data, and the variance is mean³ / shape.

    >>> round(float(InverseGaussian(mean=1, shape=1).cdf(1.0)), 3)
    0.668
    """

    name = "inverse-gaussian"
    title = "Inverse Gaussian"

    mean: float = _size("Mean", "The average value.")
    shape: float = _size("Shape", "The variance is mean³ / shape.")

    @classmethod
    def with_mean(cls, mean: float) -> Self:
        return cls(mean, mean)

    @classmethod
    def _likeliest(cls, sample: Sample) -> Self:
        return from_closed_form(cls, cls._closed_form, sample)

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
        """S·exp(a²), with a series for where the two terms cancel."""
        a, b = self._scores(x)
        series = np.sqrt(self.shape / (2 * math.pi * x)) / (a * b) * (1 - (1 / a**2 + 1 / (a * b) + 1 / b**2) / 2)
        return np.where(a > 1e3, series, (special.erfcx(a) - special.erfcx(b)) / 2)

    def _cumulative_hazard(self, x: Any) -> Any:
        a, b = self._scores(x)
        below = (special.erfc(-a) + np.exp(-(a**2)) * special.erfcx(b)) / 2
        return np.where(below < 0.5, -np.log1p(-below), a**2 - np.log(self._scaled_survival(x)))

    def _log_density(self, x: Any) -> Any:
        log_front = (math.log(self.shape) - 3 * np.log(x)) / 2 - _LOG_ROOT_2PI
        return np.where(x > 0, log_front - self._scores(x)[0] ** 2, -np.inf)

    def _hazard(self, x: Any) -> Any:
        hazard = np.sqrt(self.shape / (2 * math.pi * x)) / self._scaled_survival(x) / x
        return np.where(self._scores(x)[0] > 1e9, self.hazard_ends[1], hazard)

    def _partial_mean(self, x: Any) -> Any:
        a, b = self._scores(x)
        return self.mean * (special.erfc(-a) - np.exp(-(a**2)) * special.erfcx(b)) / 2

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        return random.wald(self.mean, self.shape, count)


@dataclass(frozen=True)
class Lomax(Law):
    """A heavy tail: S(x) = (1 + x / scale)^−shape. The hazard falls.

    `shape` is a pure number, at or below 1 for an infinite mean, and `scale` is in the unit of the data.

    >>> round(float(Lomax(shape=3, scale=100).mean), 3)
    50.0
    """

    name = "lomax"
    title = "Lomax"

    shape: float = _shape("The smaller, the heavier the tail. At 1 or less the mean is infinite.")
    scale: float = _size("Scale", "The mean is scale / (shape − 1).")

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


@dataclass(frozen=True)
class Hyperexponential(Law):
    """A mix of two exponential laws, such as small and large jobs. The hazard falls.

    `weight` is the share with the mean `mean1`, and the rest have `mean2`. Both are in the unit of the data.

    >>> round(float(Hyperexponential(weight=0.75, mean1=100, mean2=500).mean), 3)
    200.0
    """

    name = "hyperexponential"
    title = "Hyperexponential"

    weight: float = parameter("Weight", "", "The share of values of the first kind.", Unit.PROBABILITY, high=1)
    mean1: float = _size("Mean 1", "The mean of the first kind.")
    mean2: float = _size("Mean 2", "The mean of the second kind.")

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
        # If any mix beats the exponential law, so does that law with a pinch of another.
        pinches = np.geomspace(0.1 / count, 0.2, 4)
        scan = (cls.unchecked(pinch, mean, edge.mean) for pinch in pinches for mean in trial_sizes(ordered))
        law = maximum(Likelihood.of(sample), starts, scan, edge=edge)
        return law if law.mean1 <= law.mean2 else cls.unchecked(1 - law.weight, law.mean2, law.mean1)

    def moved(self, steps: Floats) -> Self:
        weight = special.expit(special.logit(self.weight) + steps[0])
        return self.unchecked(weight, self.mean1 * np.exp(steps[1]), self.mean2 * np.exp(steps[2]))

    @cached_property
    def _parts(self) -> list[tuple[float, float]]:
        """(share, mean) pairs, the longest-lived last."""
        parts = [(self.weight, self.mean1), (1 - self.weight, self.mean2)]
        return sorted((part for part in parts if part[0] > 0), key=lambda part: part[1])

    @property
    def hazard_ends(self) -> tuple[float, float]:
        return sum(share / mean for share, mean in self._parts), 1 / self._parts[-1][1]

    @property
    def hazard_shape(self) -> HazardShape:
        return HazardShape.CONSTANT if self._parts[0][1] == self._parts[-1][1] else HazardShape.FALLING

    def _relative_shares(self, x: Any) -> list[Any]:
        """Each kind's survivors, over the longest-lived kind's chance of surviving."""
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


LAWS: dict[str, type[Law]] = {
    law.name: law for law in (Exponential, Weibull, Gamma, Lognormal, InverseGaussian, Lomax, Hyperexponential)
}


def make_law(name: str, values: dict[str, Any]) -> Law:
    family = LAWS.get(name)
    if family is None:
        raise InputError(f"There is no distribution {name[:40]!r}. The distributions are {', '.join(LAWS)}.")
    wanted = [item.name for item in family.parameters()]
    if set(values) != set(wanted):
        raise InputError(
            f"The {name} distribution takes {' and '.join(wanted)}, but got {', '.join(values)[:80] or 'nothing'}."
        )
    return family(**values)


def parse_law(text: str) -> Law:
    """From the form that commands and links use: weibull:shape=2,scale=100."""
    name, _, settings = text.partition(":")
    values: dict[str, float] = {}
    for part in filter(str.strip, settings.split(",")):
        key, _, number = (piece.strip() for piece in part.partition("="))
        if key in values:
            raise InputError(f"The distribution names {key[:40]!r} twice.")
        try:
            values[key] = float(number)
        except ValueError:
            raise InputError(f"Write a distribution's parameter as KEY=NUMBER, not {part[:40]!r}.") from None
    return make_law(name.strip().lower(), values)
