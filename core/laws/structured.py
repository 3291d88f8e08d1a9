"""The estimate for a sample that knows its failure modes or its operating conditions."""

from ..data.sample import Sample
from ..errors import InputError
from .modes import ModesLaw, fit_modes
from .regression import LawAtConditions, fit_regression
from .regression.design import Values

StructuredLaw = ModesLaw | LawAtConditions


def is_structured(sample: Sample) -> bool:
    return sample.modes is not None or bool(sample.conditions)


def structured_law(sample: Sample, at: Values | None = None) -> StructuredLaw | None:
    """The fit by mode, or the regression read `at` some conditions. None for a sample that has neither."""
    if sample.modes is not None and sample.conditions:
        raise InputError(
            "Failure modes and conditions cannot be fitted together. Leave one out. To see how the conditions act on "
            "one mode, count only that mode as failed.",
            "mode_column",
            "covariate",
        )
    if sample.conditions:
        return fit_regression(sample).at(at or {})
    if at:
        raise InputError("A value was given for a condition, but no column is read as a condition.", "covariate")
    if sample.modes is not None:
        return fit_modes(sample).law
    return None
