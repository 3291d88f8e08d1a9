"""Data that a model takes besides its source, such as the repair costs of a policy on lifetimes."""

from dataclasses import dataclass

from ..data.kinds import KINDS, KindName
from ..parameters import Pairs


@dataclass(frozen=True)
class Input:
    """`name` is the model's field for a Sample, and `stated` its field for the same thing typed in as levels."""

    name: str
    kind: KindName
    stated: Pairs

    @property
    def label(self) -> str:
        return KINDS[self.kind].label
