"""Weibull regression, also called the accelerated failure time (AFT) model.

All units share one shape, and their conditions x set the scale:

    log scale = b₀ + Σ bⱼxⱼ.

So exp(bⱼ) is the factor on life for one unit more of xⱼ, and at given conditions the life is a Weibull law. The
coefficients' 90% bounds come from the curvature of the log-likelihood (Wald's method), with Student's t for
few failures.

Source: Meeker and Escobar, Statistical Methods for Reliability Data (1998).
"""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import optimize, special

from ...arrays import Floats
from ...caching import cached_property, remembered
from ...data.categories import Categories
from ...data.sample import Sample
from ...errors import InputError
from ...intake.messages import quote, shorten
from ...units import format_number
from ..families import Weibull
from ..intervals import CONFIDENCE, Bounded
from ..law import Law, without_zeros
from .design import Covariate, Design, LabelCondition, Values, design_of
from .doubts import few_failures, outside_the_records, shapes_differ
from .likelihood import Maximum, NoMaximumError, RegressionLikelihood

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Regression:
    """A fitted Weibull regression. `at` gives the life at any conditions, and `law` that at the usual ones."""

    sample: Sample
    design: Design
    likelihood: RegressionLikelihood
    best: Maximum
    zero_notes: tuple[str, ...]

    def __repr__(self) -> str:
        slopes = "".join(f", {name} {format_number(found.estimate)}" for name, found in self.coefficients.items())
        return f"Regression(shape {format_number(self.shape)}{slopes})"

    @property
    def conditions(self) -> dict[str, Covariate]:
        return self.design.conditions

    @property
    def shape(self) -> float:
        return self.best.shape

    @property
    def log_likelihood(self) -> float:
        return self.best.log_likelihood

    @cached_property
    def shape_interval(self) -> tuple[float, float]:
        """The 90% bounds of the shape, from its profile likelihood. A bound that the data do not set is 0 or ∞."""
        failures, freedom = self.likelihood.failures, self._freedom
        allowed = failures * math.log1p(self._student**2 / freedom) / 2
        guess = math.sqrt(2 * allowed * self._covariance[0, 0]) / self.shape

        def excess(log_ratio: float) -> float:
            held = self.likelihood.maximum(self.shape * math.exp(log_ratio))
            return math.sqrt(max(self.log_likelihood - held.log_likelihood, 0) / allowed) - 1

        def end(direction: int) -> float:
            for reach in (1.2, 2, 5, 20):
                far = direction * reach * guess
                if excess(far) > 0:
                    return self.shape * math.exp(optimize.brentq(excess, 0, far, rtol=1e-3))
            raise NoMaximumError(None)

        ends = []
        for direction, open_end in ((-1, 0.0), (1, math.inf)):
            try:
                ends.append(end(direction))
            except (NoMaximumError, OverflowError, ValueError):
                ends.append(open_end)
        return ends[0], ends[1]

    @cached_property
    def coefficients(self) -> dict[str, Bounded]:
        """For each term, its effect on the log of the scale, with 90% bounds. A label's term is named column=label."""
        picks = np.eye(len(self.design.matrix))[1:] / self.design.spreads[:, None]
        return {name: self._bounded(pick) for name, pick in zip(self.design.term_names, picks, strict=True)}

    def labels_differ(self, condition: LabelCondition) -> bool:
        """Whether any label differs from the commonest at the 10% level, allowing for how many there are (Bonferroni).

        Among twenty labels that are all alike, about two would have bounds that exclude no effect.
        """
        tail = (1 - CONFIDENCE) / 2 / len(condition.term_names)
        widening = float(special.stdtrit(self._freedom, 1 - tail)) / self._student
        found = [self.coefficients[term] for term in condition.term_names]
        return any(abs(estimate) > widening * (high - estimate) for estimate, _, high in found)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each term: its `coefficient` on the log of the scale, and its `factor` on life, with 90% bounds."""
        import pandas as pd

        return pd.DataFrame(self.table()).set_index("term")

    @np.errstate(over="ignore")
    def table(self) -> dict[str, list[Any]]:
        """Columns by name: each `term`, its `coefficient` on log scale and its `factor` on life, with 90% bounds."""
        logs = np.array(list(self.coefficients.values())).T
        columns: dict[str, list[Any]] = {"term": list(self.coefficients)}
        for name, (estimate, low, high) in (("coefficient", logs.tolist()), ("factor", np.exp(logs).tolist())):
            columns |= {name: estimate, f"{name}_low": low, f"{name}_high": high}
        return columns

    @property
    def law(self) -> "LawAtConditions":
        """The life at the mean of each number and the commonest of each label."""
        return self.at({})

    def at(self, values: Values) -> "LawAtConditions":
        """The life at these conditions, such as {"temperature": 180}. Any not named is at its mean or commonest."""
        return self._at(tuple(self.design.completed(values).items()))

    @remembered
    def _at(self, items: tuple[tuple[str, float | str], ...]) -> "LawAtConditions":
        values = dict(items)
        return self.law_of(self.best, values, (*outside_the_records(self.design, values), *self.notes))

    def law_of(self, fit: Maximum, values: Values, notes: tuple[str, ...] = ()) -> "LawAtConditions":
        """The Weibull life at `values`, which name every condition, by `fit`: either `best` or `constant_hazard`."""
        with np.errstate(over="ignore"):
            scale = float(np.exp(self._log_scales(fit, self.design.column_at(values))))
        try:
            return LawAtConditions(
                fit.shape, scale, sample=self.sample, notes=notes, regression=self, conditions=values
            )
        except InputError:
            raise InputError(f"The life at {conditions_text(values)} is too extreme to compute with.", "at") from None

    def _log_scales(self, fit: Maximum, columns: Floats) -> Floats:
        logs: Floats = math.log(self.likelihood.typical_age) + fit.parameters[1:] @ columns / fit.shape
        return logs

    @property
    def log_scales(self) -> Floats:
        """The log of the fitted scale for each row of `design.sample`."""
        return self._log_scales(self.best, self.design.matrix)

    @np.errstate(over="ignore")
    def scale_at(self, values: Values) -> float:
        return float(np.exp(self._log_scales(self.best, self.design.column_at(self.design.completed(values)))))

    def moved_to(self, values: Values) -> Sample:
        """The fitted rows, each with the age that it would have reached at these conditions."""
        sample = self.design.sample
        factors = np.exp(np.clip(math.log(self.scale_at(values)) - self.log_scales, -50, 50))
        entry = None if sample.entry is None else sample.entry * factors
        upper = None if sample.upper is None else sample.upper * factors
        return Sample(sample.values * factors, sample.finished, entry, count=sample.count, upper=upper)

    @np.errstate(over="ignore")
    def percentile(self, values: Values, share: float) -> Bounded:
        """The age by which that share has failed at these conditions, with 90% bounds."""
        column = self.design.column_at(self.design.completed(values))
        logs = self._bounded(column, math.log(-math.log1p(-share)))
        return Bounded(*(self.likelihood.typical_age * np.exp(logs)).tolist())

    @cached_property
    def constant_hazard(self) -> Maximum:
        """The same regression with a shape of 1."""
        return _maximum(self.likelihood, self.design, shape=1.0)

    @property
    def wear_score(self) -> float:
        """The signed root of the likelihood ratio against a constant hazard, with the conditions in both fits."""
        gain = max(self.log_likelihood - self.constant_hazard.log_likelihood, 0.0)
        return math.copysign(math.sqrt(2 * gain), self.shape - 1)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        doubts = few_failures(self.design), *shapes_differ(self.design, self.moved_to({}), self.shape)
        return *self.design.notes, *filter(None, doubts), *self.zero_notes

    def plausible(self, values: Values, count: int, random: np.random.Generator) -> list[Law]:
        """Unchecked laws at these conditions, drawn about in proportion to how well they explain the sample.

        The shape is drawn from its gamma distribution. Given the shape, shape · log scale is close to normal.
        """
        pair = np.zeros((2, len(self.best.parameters)))
        pair[0, 0], pair[1, 1:] = 1, self.design.column_at(values)
        (shape_variance, covariance), (_, level_variance) = pair @ self._covariance @ pair.T
        pull = covariance / shape_variance
        shapes = random.gamma(*self._doubt_in_shape, count)
        levels = pair[1] @ self.best.parameters + pull * (shapes - self.shape)
        levels += math.sqrt(max(level_variance - pull * covariance, 0)) * random.standard_normal(count)
        with np.errstate(over="ignore"):
            scales = self.likelihood.typical_age * np.exp(levels / shapes)
        return [Weibull.unchecked(shape, scale) for shape, scale in zip(shapes.tolist(), scales.tolist(), strict=True)]

    @cached_property
    def _covariance(self) -> Floats:
        return np.linalg.pinv(self.best.information, rcond=1e-15, hermitian=True).astype(np.float64)

    @property
    def _doubt_in_shape(self) -> tuple[float, float]:
        """The order and scale of a gamma distribution with the likelihood's peak and curvature in the shape.

        On complete data each coefficient takes 1 from its order, as it takes a degree of freedom in least squares.
        That undoes the fitted shape's habit of being too steep on few failures, which censoring lessens.
        """
        sharpness = self.shape**2 / self._covariance[0, 0]
        failed_share = self.design.sample.uncensored / self.design.sample.size
        return max(sharpness - failed_share * len(self.design.matrix), 1.0), self.shape / sharpness

    def _bounded(self, column: Floats, offset: float = 0.0) -> Bounded:
        """The value (column · g + offset) / shape, with its 90% bounds by the delta method."""
        estimate = float(column @ self.best.parameters[1:] + offset) / self.shape
        slopes = np.append(-estimate, column) / self.shape
        variance = max(slopes @ self._covariance @ slopes, 0) * self.likelihood.failures / self._freedom
        reach = self._student * math.sqrt(variance)
        return Bounded(estimate, estimate - reach, estimate + reach)

    @property
    def _freedom(self) -> float:
        """The degrees of freedom: the failures, less one for the scale and one for each coefficient."""
        return self.likelihood.failures - len(self.design.matrix)

    @property
    def _student(self) -> float:
        """How many standard errors a 90% interval reaches to each side, by Student's t."""
        return float(special.stdtrit(self._freedom, (1 + CONFIDENCE) / 2))


@dataclass(frozen=True)
class LawAtConditions(Weibull):
    """The Weibull life that a `regression` gives at some `conditions`. Its sample holds the rows at all conditions."""

    regression: Regression = field(kw_only=True, compare=False, repr=False)
    conditions: Values = field(kw_only=True, compare=False)

    def __str__(self) -> str:
        return f"{super().__str__()} at {conditions_text(self.conditions)}"

    @property
    def labels(self) -> dict[str, str]:
        """The conditions that are labels, such as a site, without those that are numbers."""
        return {name: value for name, value in self.conditions.items() if isinstance(value, str)}

    @cached_property
    def own_rows(self) -> Sample | None:
        """The rows that have this law's labels, such as the units at its site. None if no row has them all."""
        sample = self.regression.sample
        rows = np.ones(len(sample), dtype=bool)
        for name, column in sample.conditions.items():
            if isinstance(column, Categories):
                rows &= column.codes == column.names.index(self.labels[name])
        if not rows.any():
            return None
        return sample if rows.all() else sample.take(rows)

    @property
    def wear_score(self) -> float:
        """The regression's score for wear-out, in standard deviations. Above 0 the hazard rises with age.

        It allows for the conditions, since a mixture of long and short lives would hide wear-out from a pooled test.
        """
        return self.regression.wear_score

    def without_wear(self) -> Law:
        """The life at the same conditions, by the regression with a constant hazard."""
        return self.regression.law_of(self.regression.constant_hazard, self.conditions, self.notes)

    def refitted(self, sample: Sample) -> Law:
        """The life at the same conditions, by a regression on other rows, such as a resample."""
        regression = fit_regression(sample)
        return regression.law_of(regression.best, regression.design.completed(self.conditions))

    def plausible(self, count: int, random: np.random.Generator) -> list[Law]:
        return self.regression.plausible(self.conditions, count, random)


def conditions_text(values: Values) -> str:
    """The conditions as text for people, such as "temperature 180, site North"."""
    texts = {name: value if isinstance(value, str) else format_number(value) for name, value in values.items()}
    return ", ".join(f"{shorten(name)} {shorten(text)}" for name, text in texts.items())


def fit_regression(sample: Sample) -> Regression:
    """Fit how operating conditions lengthen or shorten life, by Weibull regression (accelerated failure time).

    All units share one shape, and log scale = b₀ + Σ bⱼxⱼ. A column of labels gets a coefficient for each label but its
    commonest. Censoring, late entry, counts and failures within intervals are allowed for.

    Parameters
    ----------
    sample : Sample
        Lifetimes that know their conditions: ``Sample(ages, event, conditions={"load": [...], "site": [...]})``, or
        ``read_sample(file, "lifetime", covariate=[...])``.

    Returns
    -------
    Regression
        ``at({"load": 3})`` is the life at those conditions, which any model on lifetimes can be solved on, and ``law``
        is the life at the mean or commonest ones. ``coefficients`` maps each term to its estimate and 90% bounds, on
        the log of the scale, and ``to_frame()`` adds the factors on life. It also has ``shape``, ``log_likelihood``
        and ``notes``.

    Raises
    ------
    InputError
        For a constant column, columns that repeat each other, or too few failures. The message names the column.

    Examples
    --------
    >>> from repairlimit import AgeReplacement, Sample, fit_regression
    >>> hours = [620, 810, 940, 1100, 1350, 290, 410, 480, 530, 700]
    >>> fit = fit_regression(Sample(hours, conditions={"load": [1] * 5 + [2] * 5}))
    >>> fit.to_frame().loc["load", ["factor", "factor_low", "factor_high"]].round(2).tolist()
    [0.51, 0.37, 0.7]
    >>> round(AgeReplacement(preventive_cost=1, failure_cost=5).solve(fit.at({"load": 1.5})).limit)
    408
    """
    if not isinstance(sample, Sample) or not sample.conditions:
        raise InputError("A regression needs a Sample that has each row's conditions.", "covariate")
    return _fit_regression(sample)


@remembered
def _fit_regression(sample: Sample) -> Regression:
    positive, zero_notes = without_zeros(sample)
    design = design_of(positive)
    likelihood = RegressionLikelihood(design.sample, design.matrix)
    return Regression(sample, design, likelihood, _maximum(likelihood, design), zero_notes)


def _maximum(likelihood: RegressionLikelihood, design: Design, shape: float | None = None) -> Maximum:
    try:
        return likelihood.maximum(shape)
    except NoMaximumError as error:
        if not error.term:
            raise InputError(
                "No regression can be fitted: under the same conditions these lives show no spread, so they set no "
                "shape. More failures are needed, or fewer conditions.",
                "covariate",
            ) from None
        column = quote(design.column_of_term[error.term - 1])
        raise InputError(
            f"The effect of {column} has no bound, since the failures all lie at one end of it. It takes failures "
            "under at least two different conditions to measure one.",
            "covariate",
        ) from None
