"""A Weibull regression, as sentences, rows and JSON."""

import math
import re
from typing import Any

from ..intake.messages import quote, shorten
from ..laws.intervals import Bounded
from ..laws.regression import LawAtConditions, Regression
from ..laws.regression.design import LabelCondition, NumberCondition
from ..laws.wear import LEAST_WEAR
from ..units import format_number, rounded
from .fits import PERCENTILES, bounded_text
from .summaries import Rows

REGRESSION_PROVISO = (
    "The fit is a Weibull regression: all units share one shape, and each condition multiplies life by a factor. It "
    "shows what goes with a short life, which need not be its cause. Brackets hold 90% bounds."
)
_UNIT_IN_BRACKETS = re.compile(r"(.+?)\s*[(\[](.{1,12})[)\]]")
_TEMPERATURE = re.compile(r"(?<![a-z])temp", re.IGNORECASE)
_LARGEST_LOG = 50.0  # of a factor on life; no sentence needs more


def effect_sentences(fit: Regression) -> list[str]:
    """One sentence for each condition, the one with the surest effect first."""

    def sureness(name: str) -> float:
        return max(_sureness(fit.coefficients[term]) for term in fit.conditions[name].term_names)

    sentences = []
    for name in sorted(fit.conditions, key=sureness, reverse=True):
        condition = fit.conditions[name]
        if isinstance(condition, NumberCondition):
            sentences.append(_number_sentence(condition, fit.coefficients[name]))
        else:
            sentences.append(_label_sentence(condition, fit))
    return sentences


def wear_text(fit: Regression) -> str:
    """The shape that all conditions share, and what it means for replacing at a set age."""
    shape = f"The shape is {bounded_text(Bounded(fit.shape, *fit.shape_interval))}"
    if fit.wear_score <= LEAST_WEAR:
        return f"{shape}: no wear-out shows, so there is no case for replacing at a set age."
    if fit.shape_interval[0] <= 1:
        return f"{shape}: units may wear out, but the evidence is weak."
    return f"{shape}: units wear out, so replacing at a set age can pay."


def effect_rows(fit: Regression) -> Rows:
    rows = []
    for condition in fit.conditions.values():
        if isinstance(condition, NumberCondition):
            step = _step(condition)
            changes = [f"{format_number(step)} more"]
        else:
            step = 1.0
            changes = [f"{shorten(label)} in place of {shorten(condition.usual)}" for label in condition.labels[1:]]
        for change, term in zip(changes, condition.term_names, strict=True):
            coefficient = fit.coefficients[term]
            rows.append(
                {
                    "Condition": shorten(condition.name),
                    "Change": change,
                    "Multiplies life by": bounded_text(_factors(coefficient, step)),
                    "Coefficient (log scale, for 1 more)": bounded_text(coefficient),
                }
            )
    return rows


def lives_at(law: LawAtConditions) -> dict[int, Bounded]:
    """The B1, B10 and median life at the law's conditions: 1, 10 and 50 → the estimate and its 90% bounds."""
    return {percent: law.regression.percentile(law.conditions, percent / 100) for percent in PERCENTILES}


def regression_fields(law: LawAtConditions) -> dict[str, Any]:
    """The JSON of a regression, and of the life at the law's conditions."""
    fit = law.regression
    return {
        "shape": fit.shape,
        "shape_interval": list(fit.shape_interval),
        "log_likelihood": fit.log_likelihood,
        "coefficients": {name: list(found) for name, found in fit.coefficients.items()},
        "at": dict(law.conditions),
        "scale": fit.scale_at(law.conditions),
        "percentiles": {str(percent): list(found) for percent, found in lives_at(law).items()},
    }


def _number_sentence(condition: NumberCondition, coefficient: Bounded) -> str:
    step = _step(condition)
    name, unit = _name_and_unit(condition.name, step)
    rise = f"rise of {format_number(step)} {unit}".strip()
    factors = _factors(coefficient, step)
    if not _is_clear(coefficient):
        return f"{quote(name)} has no clear effect: each {rise} changes life by {_range_text(factors)}."
    verb = "shortens" if coefficient.estimate < 0 else "lengthens"
    return f"Each {rise} in {name} {verb} life by {_change_text(factors)}."


def _label_sentence(condition: LabelCondition, fit: Regression) -> str:
    """A sentence on how life differs at the label that differs most surely from the commonest, or that none does."""
    coefficients = {label: fit.coefficients[condition.term_name(label)] for label in condition.labels[1:]}
    label = max(coefficients, key=lambda label: _sureness(coefficients[label]))
    coefficient, name, usual = coefficients[label], shorten(condition.name), quote(condition.usual)
    if not fit.labels_differ(condition):
        return f"{quote(name)} has no clear effect: no label differs from {usual} by more than chance can explain."
    direction = "shorter" if coefficient.estimate < 0 else "longer"
    change = _change_text(_factors(coefficient, 1.0))
    return f"Where {name} is {quote(label)}, life is {change} {direction} than where it is {usual}."


def _is_clear(coefficient: Bounded) -> bool:
    return coefficient.low > 0 or coefficient.high < 0


def _sureness(coefficient: Bounded) -> float:
    """The estimate's absolute size as a multiple of its interval's width: the larger, the surer the effect."""
    return abs(coefficient.estimate) / max(coefficient.high - coefficient.low, 1e-300)


def _step(condition: NumberCondition) -> float:
    """A power of ten that the recorded range holds about 2 to 20 times, or 1 for a column of 0 and 1."""
    width = condition.highest - condition.lowest
    if (condition.lowest, condition.highest) == (0, 1) or (width == 1 and condition.lowest.is_integer()):
        return 1.0
    return float(10.0 ** math.floor(math.log10(width / 2)))


def _name_and_unit(heading: str, step: float) -> tuple[str, str]:
    """The name and unit in a heading such as "Load (kN)". With no brackets, a temperature is in degrees, and else "".

    `step` is the amount that the unit will follow, and decides between "degree" and "degrees".
    """
    if match := _UNIT_IN_BRACKETS.fullmatch(heading):
        return shorten(match[1]), shorten(match[2])
    if _TEMPERATURE.search(heading):
        return shorten(heading), "degree" if step == 1 else "degrees"
    return shorten(heading), ""


def _factors(coefficient: Bounded, step: float) -> Bounded:
    """The factor on life, with its bounds, when the coefficient's condition rises by `step`."""
    return Bounded(*(math.exp(min(step * value, _LARGEST_LOG)) for value in coefficient))


def _change_text(factors: Bounded) -> str:
    """The size of a change whose direction is clear, such as "36% (33% to 40%)"."""
    estimate, *ends = (abs(factor - 1) for factor in factors)
    return f"{_percent(estimate)} ({_percent(min(ends))} to {_percent(max(ends))})"


def _range_text(factors: Bounded) -> str:
    return f"−{_percent(1 - factors.low)} to +{_percent(factors.high - 1)}"


def _percent(share: float) -> str:
    digits = 3 if 0.99 < share < 1 else 2
    return f"{format_number(rounded(100 * share, digits), digits)}%"
