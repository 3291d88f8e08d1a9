"""Data that a model takes besides its source, such as the repair costs of a policy on lifetimes."""

import contextlib
from collections.abc import Iterable
from dataclasses import dataclass

from ..data.dataset import Dataset
from ..data.kinds import KINDS, KindName
from ..errors import InputError
from ..parameters import Pairs


@dataclass(frozen=True)
class Input:
    """`name` is the model's field for a Sample, and `stated` its field for the same thing typed in as levels."""

    name: str
    kind: KindName
    stated: Pairs
    own_reading: bool = False  # given neither, the model itself takes it from the history that it is solved on

    @property
    def label(self) -> str:
        return KINDS[self.kind].label


def inputs_from_history(wanted: Iterable[Input], data: Dataset | None) -> dict[str, Dataset]:
    """Those that the source's own history can supply."""
    found = {}
    for item in wanted:
        if data and data.history and not item.own_reading and (view := KINDS[item.kind].view):
            with contextlib.suppress(InputError):
                found[item.name] = data.view(view)
    return found
