"""What a model is solved on: its source, and any further input, such as the repair costs of a policy on lifetimes."""

import contextlib
import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass

from ...data.dataset import Dataset
from ...data.history import History
from ...data.kinds import KINDS, KindName
from ...errors import InputError, wrong_kind
from ...laws import Exponential, HazardShape, Law, Sample, Source, Weibull
from ...laws.estimators import estimate
from ...laws.law import without_zeros
from ...laws.likelihood import Likelihood
from ...laws.modes import ModesLaw
from ...laws.source import StructuredFit
from ...laws.structured import is_structured
from ...laws.trend import hazard_shape
from ...laws.wear import without_wear
from ...parameters import Pairs

_CLEAR_FALL = 3.3  # in log-likelihood: chance gives that once in 200 samples


def check_source(source: object) -> Source:
    """Return what a model is solved on for this `source`, or raise InputError if it is not data or a distribution.

    Data that are interval-censored, or have failure modes or covariates, are replaced by their Weibull fit.
    """
    if not isinstance(source, Source):
        remedy = (
            'its sample("bills"), "downtimes", "gaps" or "ages"' if isinstance(source, History) else "Sample(values)"
        )
        raise wrong_kind("A model is solved on a Sample or a law", source, f": use {remedy}")
    if not isinstance(source, Law) and (source.sample.upper is not None or is_structured(source.sample)):
        return estimate(source.sample, Weibull.name)
    return source


def law_of(source: Source) -> Law:
    """The distribution for a model that needs a hazard: `source` itself if it is one, or a Weibull fit to a Sample."""
    source = check_source(source)
    if isinstance(source, Sample):
        return Weibull.fitted(source)
    if not isinstance(source, Law):
        raise InputError("This model needs a hazard: give it a distribution, or a fit of one.")
    return source


def wearing_law(source: Source) -> Law:
    """The distribution for a model that needs wear-out: `source` itself, or a Weibull fit to a Sample.

    A fit whose hazard falls by no more than chance can explain is replaced by one with a constant hazard.
    """
    law = law_of(source)
    if isinstance(law, ModesLaw):
        return law.never_falling()
    if law.sample is None or law.hazard_shape is not HazardShape.FALLING or _clearly_falls(law, law.sample):
        return law
    constant = without_wear(law)
    note = f"The fit, {law}, has a hazard that falls by no more than chance can explain, so it is solved as constant."
    return dataclasses.replace(constant, notes=(*constant.notes, note))


def _clearly_falls(law: Law, sample: Sample) -> bool:
    """Whether a likelihood-ratio test shows that the fitted hazard falls, against a constant hazard."""
    if isinstance(law, StructuredFit):
        return law.wear_score**2 / 2 > _CLEAR_FALL
    likelihood = Likelihood.of(without_zeros(sample)[0])
    gain = likelihood.log(law) - likelihood.log(Exponential.fitted(sample))
    return hazard_shape(sample) is HazardShape.FALLING and gain > _CLEAR_FALL


@dataclass(frozen=True)
class Input:
    """A model's second data set, such as the repair costs of a model that is solved on lifetimes.

    `name` is the model's field that takes it as a Sample, and `stated` the field that takes it as typed-in levels.
    """

    name: str
    kind: KindName
    stated: Pairs
    own_reading: bool = False  # given neither, the model itself takes it from the history that it is solved on

    @property
    def label(self) -> str:
        return KINDS[self.kind].label


def inputs_from_history(wanted: Iterable[Input], data: Dataset | None) -> dict[str, Dataset]:
    """The data sets, by name, of those `wanted` inputs that the repair history behind `data` can supply.

    An input that the model reads for itself (`own_reading`) is left out.
    """
    if not data or not data.history:
        return {}
    found = {}
    for item in wanted:
        view = KINDS[item.kind].view
        if view and not item.own_reading:
            with contextlib.suppress(InputError):
                found[item.name] = data.view(view)
    return found
