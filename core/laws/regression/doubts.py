"""The cautions of a regression: too few failures, a shape that does not suit all, and conditions never recorded."""

import contextlib
from collections.abc import Iterator

import numpy as np
from scipy import special

from ...arrays import Flags
from ...cautions import Caution, Weight
from ...data.categories import Categories
from ...data.sample import Sample
from ...intake.messages import Counted, Quoted, listing, quote
from ...units import format_number
from .design import Design, NumberCondition, Values
from .likelihood import NoMaximumError, RegressionLikelihood

_FAILURES_FOR_EACH = 5  # coefficient, or part whose own shape is fitted
_CLEAR = 0.01  # the chance of a false alarm about the shape, over all the columns
_LEAST_SHAPE_RATIO = 1.25  # on many rows even a difference that changes no decision is significant
_BARTLETT = 1.8  # a Weibull shape's likelihood ratio on r failures runs high by about 1 + this / r


def few_failures(design: Design) -> Caution | None:
    failures, terms = design.sample.uncensored, len(design.term_names)
    if failures >= _FAILURES_FOR_EACH * terms:
        return None
    return Caution(
        "Too few failures for {columns}: {failures:,} for {coefficients}, where each needs about five. The effects may "
        "be far off, so use fewer conditions or labels.",
        "covariate",
        code="few-failures-for-conditions",
        weight=Weight.ASSUMPTION,
        columns=listing(list(design.conditions)),
        failures=failures,
        coefficients=Counted(terms, "coefficient"),
    )


def outside_the_records(design: Design, values: Values) -> Iterator[Caution]:
    """A caution for each number that lies outside its recorded range, where the life is an extrapolation."""
    for name, condition in design.conditions.items():
        if not isinstance(condition, NumberCondition):
            continue
        value = float(values[name])
        if not condition.lowest <= value <= condition.highest:
            yield Caution(
                "{value:,.10g} is outside the recorded range of {column}, {lowest:,.10g} to {highest:,.10g}. "
                "The answer assumes that the trend goes on, and that nothing new fails there.",
                "at",
                code="outside-the-records",
                weight=Weight.READING,
                column=Quoted(name),
                value=value,
                lowest=condition.lowest,
                highest=condition.highest,
            )


def shapes_differ(design: Design, moved: Sample, shape: float) -> Iterator[Caution]:
    """Yields a caution for each column whose parts clearly differ in shape, by a likelihood-ratio test.

    The parts are its labels, or its low and high numbers, and `shape` is the one fitted to all rows. `moved` holds the
    design's rows with their ages moved to the same conditions, which takes out every column's effect.
    """
    sample = design.sample
    for name in design.conditions:
        shapes, ratio = {}, 0.0
        for part, rows in _parts(sample, name).items():
            failures = sample.size_of(rows & sample.finished)
            if failures < _FAILURES_FOR_EACH:
                continue
            lives = moved.take(rows)
            likelihood = RegressionLikelihood(lives, np.ones((1, len(lives))))
            with contextlib.suppress(NoMaximumError):
                own, common = likelihood.maximum(), likelihood.maximum(shape)
                ratio += 2 * (own.log_likelihood - common.log_likelihood) / (1 + _BARTLETT / failures)
                shapes[part] = own.shape
        if len(shapes) < 2 or special.chdtrc(len(shapes) - 1, ratio) > _CLEAR / len(design.conditions):
            continue
        flattest, *_, steepest = sorted(shapes, key=shapes.__getitem__)
        if shapes[steepest] > _LEAST_SHAPE_RATIO * shapes[flattest]:
            yield Caution(
                "One shape does not suit all: it is {low:.2g} where {column} is {flattest}, and {high:.2g} where it is "
                "{steepest}. They may fail in different ways, so fit them apart.",
                "group_column",
                code="shapes-differ",
                weight=Weight.ASSUMPTION,
                column=Quoted(name),
                flattest=flattest,
                steepest=steepest,
                low=shapes[flattest],
                high=shapes[steepest],
            )


def _parts(sample: Sample, name: str) -> dict[str, Flags]:
    """The rows of each label or, for numbers, those on each side of the value that best halves the failures."""
    column = sample.conditions[name]
    if isinstance(column, Categories):
        return {quote(column.names[code]): column.codes == code for code in np.unique(column.codes)}
    values, places = np.unique(column[sample.finished], return_inverse=True)
    up_to = np.cumsum(np.bincount(places, sample.weights[sample.finished]))
    cut = values[np.argmin(abs(up_to - sample.uncensored / 2))]
    return {f"up to {format_number(cut)}": column <= cut, f"above {format_number(cut)}": column > cut}
