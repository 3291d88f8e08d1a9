"""`Law`, the base class of every probability distribution, with what the families share.

X is a cost, a duration or a lifetime. Its survival function is S(x) = P(X > x), its cumulative hazard is
Λ(x) = −log S(x), and its hazard (failure rate) is λ(x) = Λ′(x). A family gives Λ, λ and E[X; X ≤ x]. The rest follow.
"""

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import wraps
from typing import Any, ClassVar, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..caching import cached_property
from ..data.sample import Sample
from ..errors import InputError
from ..parameters import Parameterised, parameter
from ..units import Unit, count_of, format_number, format_share

L = TypeVar("L", bound="Law")
ROOT_2 = math.sqrt(2)
LOG_ROOT_2PI = math.log(2 * math.pi) / 2


class HazardShape(StrEnum):
    """How a hazard goes with age. A humped one rises and then falls, and a bathtub does the reverse."""

    CONSTANT = "constant"
    RISING = "rising"
    FALLING = "falling"
    HUMPED = "humped"
    BATHTUB = "bathtub"


def elementwise(formula: Callable[[L, Any], Any]) -> Callable[[L, ArrayLike], Floats]:
    """Decorate a law's formula to accept numbers or arrays, with NumPy's floating-point warnings silenced."""

    @wraps(formula)
    @np.errstate(all="ignore")
    def evaluate(law: L, x: ArrayLike) -> Floats:
        value: Floats = formula(law, np.float64(x) if isinstance(x, float) else np.asarray(x, dtype=np.float64)[()])
        return value

    return evaluate


@dataclass(frozen=True)
class Law(Parameterised, ABC):
    """A continuous probability distribution on (0, ∞).

    Its functions take a number or an array, and hold on [0, ∞], also where S underflows. A fitted law keeps its data in
    `sample`, and any remarks on the fit in `notes`.
    """

    name: ClassVar[str]
    title: ClassVar[str]

    sample: Sample | None = field(default=None, kw_only=True, compare=False, repr=False)
    notes: tuple[str, ...] = field(default=(), kw_only=True, compare=False, repr=False)

    @abstractmethod
    def _cumulative_hazard(self, x: Any) -> Any: ...

    @abstractmethod
    def _hazard(self, x: Any) -> Any:
        """The hazard (failure rate) λ(x), for 0 < x < ∞."""

    @abstractmethod
    def _partial_mean(self, x: Any) -> Any: ...

    @property
    @abstractmethod
    def hazard_ends(self) -> tuple[float, float]:
        """The limits of the hazard at age 0 and at infinite age."""

    @property
    @abstractmethod
    def hazard_shape(self) -> HazardShape:
        """Whether the hazard is constant, rising, falling, humped or a bathtub."""

    @classmethod
    @abstractmethod
    def with_mean(cls, mean: float) -> Self:
        """A typical law of this family with the given mean, as a first guess or a placeholder."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self._mean_may_be_infinite() and not 1e-200 < self.mean < 1e200:
            raise InputError(f"The mean of {self} is too large or too small to compute with.")

    def _mean_may_be_infinite(self) -> bool:
        return False

    def __str__(self) -> str:
        values = ", ".join(f"{name} {format_number(value)}" for name, value in self.values().items())
        return f"{self.title} ({values})"

    @property
    def parametric(self) -> "Law":
        """The law whose name and parameters are reported for this one: itself, unless it is a free curve."""
        return self

    @cached_property
    def mean(self) -> float:
        """E[X], which may be infinite."""
        return float(self.partial_mean(np.inf))

    @elementwise
    def cumulative_hazard(self, x: Any) -> Any:
        """The cumulative hazard Λ(x) = −log S(x), where S is the survival function."""
        return self._cumulative_hazard(x)

    @elementwise
    def hazard(self, x: Any) -> Any:
        """λ(x), the failure rate among units that have reached x."""
        if x.ndim == 0:
            if 0 < x < np.inf:
                return self._hazard(x)
            first, last = self.hazard_ends
            return np.float64(last if x > 0 else first)
        first, last = self.hazard_ends
        return np.where(x == 0, first, np.where(x == np.inf, last, self._hazard(x)))

    @elementwise
    def survival(self, x: Any) -> Any:
        """S(x) = P(X > x), also called the reliability."""
        return self._survival(x)

    def _survival(self, x: Any) -> Any:
        return np.exp(-self._cumulative_hazard(x))

    @elementwise
    def cdf(self, x: Any) -> Any:
        """F(x) = P(X ≤ x), the share that has failed or finished by x."""
        return -np.expm1(-self._cumulative_hazard(x))

    @elementwise
    def log_density(self, x: Any) -> Any:
        """The logarithm of the probability density at x."""
        return self._log_density(x)

    def _log_density(self, x: Any) -> Any:
        return np.log(self.hazard(x)) - self._cumulative_hazard(x)

    @elementwise
    def partial_mean(self, x: Any) -> Any:
        """E[X; X ≤ x], the part of the mean that comes from values up to x."""
        return self._partial_mean(x)

    @elementwise
    def limited_mean(self, x: Any) -> Any:
        """The limited mean E min(X, x), which is the integral of the survival function from 0 to x."""
        return self._limited_mean(x)

    def _limited_mean(self, x: Any) -> Any:
        return self._partial_mean(x) + np.minimum(x, 1e300) * np.exp(-self._cumulative_hazard(x))

    @elementwise
    def age_at(self, cumulative_hazard: Any) -> Any:
        """The age at which Λ reaches the given value."""
        return self._age_at(cumulative_hazard)

    def _age_at(self, level: Any) -> Any:
        """The age at which the cumulative hazard Λ reaches `level`.

        It is found by Newton's method on log Λ against log age, kept inside a shrinking bracket.
        """
        target = np.log(np.clip(level, 1e-300, 1e300))
        low, high = np.full(np.shape(level), -700.0), np.full(np.shape(level), 700.0)
        log_age = np.full(np.shape(level), np.log(self.mean))
        stride = high - low
        for _ in range(200):
            age = np.exp(log_age)
            reached = self._cumulative_hazard(age)
            excess = np.log(reached) - target
            low, high = np.where(excess < 0, log_age, low), np.where(excess < 0, high, log_age)
            step = excess * reached / (age * self._hazard(age))
            trusted = (log_age - step > low) & (log_age - step < high) & (abs(step) < stride)
            step = np.where(trusted | (abs(step) < 1e-11), step, log_age - (low + high) / 2)
            log_age, stride = log_age - step, abs(step)
            if (stride < 1e-11).all():
                break
        return np.where((level == 0) | (level == np.inf), level, np.exp(log_age))

    @elementwise
    def quantile(self, p: Any) -> Any:
        """The value below which the share `p` lies. quantile(0.1) is the B10 life."""
        return self._age_at(-np.log1p(-p))

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        """That many random values from this distribution."""
        return self.age_at(random.exponential(size=count))

    @classmethod
    def unchecked(cls, *values: Any) -> Self:
        """A law made without checking its parameters, which is quick. It may be too extreme for a model to use."""
        law = object.__new__(cls)
        vars(law).update(zip((item.name for item in cls.parameters()), values, strict=True))
        return law

    def moved(self, steps: Floats) -> Self:
        """An unchecked law near this one, for a search: each parameter is multiplied by e to the power of its step.

        Any steps give a valid law, and they mean the same in any unit.
        """
        return self.unchecked(*(np.exp(steps) * list(self.values().values())))

    @classmethod
    def fit(cls, sample: Sample) -> Self:
        """Fit this family to data by maximum likelihood.

        Parameters
        ----------
        sample : Sample
            The values. They may be right-censored (still running), left-truncated (late entry), interval-censored or
            counted. Zeros are left out, with a warning and an entry in the law's `notes`.

        Returns
        -------
        Law
            The fitted law of this family, which any model can be solved on. `fit_all` also gives 90% bounds.

        Raises
        ------
        InputError
            If the likelihood has no maximum, as when nothing has failed. The message names the cause.

        Examples
        --------
        >>> from repairlimit import Weibull
        >>> print(Weibull.fit(Sample([31, 52, 60, 68, 75, 84, 99, 120], event=[1, 1, 1, 1, 1, 1, 0, 0])))
        Weibull (shape 2.372, scale 89.87)
        """
        law = cls.fitted(sample)
        for note in law.notes:
            warnings.warn(note, stacklevel=2)
        return law

    @classmethod
    def fitted(cls, sample: Sample) -> Self:
        """The same fit as `fit` gives, without the warning about zeros."""
        usable, notes = without_zeros(sample)
        return cls.likeliest(usable).as_fit_of(sample, notes)

    def as_fit_of(self, sample: Sample, notes: tuple[str, ...]) -> Self:
        """This law with its parameters checked, and with the sample that it was fitted to."""
        try:
            return replace(self, sample=sample, notes=notes)
        except InputError:
            raise InputError(f"The fit {self} is too extreme for a model to compute with.") from None

    @classmethod
    @np.errstate(all="ignore")
    def likeliest(cls, sample: Sample) -> Self:
        """The maximum-likelihood law for a sample without zeros, with its parameters unchecked.

        The error says that no fit exists only where that is proved, and otherwise that none was found.
        """
        if cause := _why_no_maximum(sample, len(cls.parameters())):
            raise InputError(f"No best {cls.title} fit exists: {cause}.")
        try:
            return cls.unchecked(*map(float, cls._likeliest(sample).values().values()))
        except InputError as error:
            raise InputError(f"No {cls.title} fit was found: {str(error).rstrip('.')}.") from None

    @classmethod
    @abstractmethod
    def _likeliest(cls, sample: Sample) -> Self: ...


def without_zeros(sample: Sample) -> tuple[Sample, tuple[str, ...]]:
    """The sample without its zeros, which a law on (0, ∞) cannot describe, and a note if any were left out."""
    positive = (sample.values > 0) | sample.in_interval
    if not (positive & sample.finished).any():
        cause = "every row is still going" if not sample.finished.any() else "every finished value is 0"
        raise InputError(f"No finite fit exists: {cause}, so nothing shows when an ending comes.")
    if positive.all():
        return sample, ()
    zeros = sample.size_of(~positive)
    note = (
        f"A fitted distribution has no mass at zero, so it leaves out {count_of(zeros, 'zero')} "
        f"({format_share(zeros / sample.size)} of the values) and describes the positive values only."
    )
    return sample.take(positive), (note,)


def _why_no_maximum(sample: Sample, parameters: int) -> str | None:
    """The reason why a family with so many parameters has no best fit to this sample, or None if it may have one."""
    if sample.upper is not None:
        if (sample.values == (0 if sample.entry is None else sample.entry)).all():
            return "every unit had failed by its first inspection, so nothing shows how long one lasts"
        failed_by = sample.highest[sample.finished].min()
        if parameters > 1 and failed_by >= sample.values.max():
            return f"every unit could have failed at about {format_number(failed_by)}, so nothing shows the spread"
    elif parameters > 1 and not (sample.finished & (sample.values < sample.values.max())).any():
        if not sample.censored and sample.size > 1:
            return "all values are equal, and a distribution of two or more parameters needs some spread"
        return "the only failure is at the largest value, so the likelihood rises without end as the spread shrinks"
    return None


def shape_parameter(help: str) -> Any:
    return parameter("Shape", "", help, Unit.NUMBER, positive=True, high=1e6)


def size_parameter(label: str, help: str) -> Any:
    return parameter(label, "", help, Unit.DATA, positive=True)


def monotone_shape(shape: float) -> HazardShape:
    """How the hazard of a Weibull or gamma law with this shape goes with age."""
    if shape == 1:
        return HazardShape.CONSTANT
    return HazardShape.RISING if shape > 1 else HazardShape.FALLING
