"""What a model can be solved on: data as they are, a law, or an estimate made from data."""

from dataclasses import dataclass

from .law import Law
from .sample import Sample
from .survival import SurvivalTable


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
