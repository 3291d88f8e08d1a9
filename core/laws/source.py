"""What a model can be solved on: data as they are, a law, or an estimate made from data."""

import math
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

from ..data.sample import Sample
from ..data.survival import SurvivalTable
from .law import Law


@dataclass(frozen=True, eq=False)
class Spline:
    """A sample marked so that a repair-limit model reads its TTT plot through a natural cubic spline."""

    sample: Sample

    @property
    def notes(self) -> tuple[str, ...]:
        return self.sample.notes


@dataclass(frozen=True, eq=False)
class Smoothed:
    """A smooth estimate of the sample's distribution, tabulated on a fine grid."""

    sample: Sample
    table: SurvivalTable
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class WithTail(Smoothed):
    """An estimate that ended with the data, `seen`, carried on by a fitted tail."""

    seen: Sample | Smoothed = field(kw_only=True)


@runtime_checkable
class StructuredFit(Protocol):
    """A law fitted by failure mode, by condition or with a repair effect. A pooled test would miss its wear-out."""

    @property
    def wear_score(self) -> float:
        """The signed root of the likelihood ratio for wear-out, within the structure that was fitted."""

    def without_wear(self) -> Law:
        """The same structure, fitted with a constant hazard."""

    def refitted(self, sample: Sample) -> Law:
        """The same kind of fit to other rows, such as a resample."""


Source = Sample | Law | Spline | Smoothed


def typical_value(source: Source) -> float:
    """A finite, positive value near the distribution's mean, used to scale placeholders and ranges.

    A law with an infinite mean gives its upper quartile.
    """
    if isinstance(source, Law):
        return source.mean if source.mean < math.inf else min(float(source.quantile(0.75)), 1e90)
    return float(source.sample.table.area[-1]) or 1.0
