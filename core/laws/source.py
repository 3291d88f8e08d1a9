"""What a model can be solved on: data as they are, a law, or an estimate made from data."""

import math
from dataclasses import dataclass

from ..data.sample import Sample
from ..data.survival import SurvivalTable
from .law import Law


@dataclass(frozen=True, eq=False)
class Spline:
    """Asks a repair limit to read the sample's TTT plot through a natural cubic spline."""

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


Source = Sample | Law | Spline | Smoothed


def typical_value(source: Source) -> float:
    """About the mean, and always finite and above 0: a size for placeholders and ranges to follow."""
    if isinstance(source, Law):
        return source.mean if source.mean < math.inf else min(float(source.quantile(0.75)), 1e90)
    return float(source.sample.table.area[-1]) or 1.0
