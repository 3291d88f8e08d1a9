"""A sample that knows which unit each row is, so that those still running can be told when they are due."""

from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Integers
from ..errors import InputError
from .sample import Sample


class Roster(Sample):
    """Each row has a number in `labels`: its place in `names` or, without names, its line in the file.

    `as_of` is the day on which the running units had their ages, where dates gave those.
    """

    def __init__(
        self, sample: Sample, labels: ArrayLike, names: tuple[str, ...] = (), as_of: date | None = None
    ) -> None:
        vars(self).update(vars(sample))
        self.labels: Integers = np.asarray(labels)
        self.names, self.as_of = names, as_of
        whole = self.labels.shape == (len(sample),) and self.labels.dtype.kind == "i"
        if not whole or self.labels.min() < 0 or (names and self.labels.max() >= len(names)):
            raise InputError("The sample does not have one unit's label for each value.")

    def take(self, rows: Integers | Flags | slice) -> "Roster":
        return Roster(super().take(rows), self.labels[rows], self.names, self.as_of)

    def who(self, rows: Integers) -> dict[str, list[Any]]:
        """A named column that identifies these rows."""
        labels = self.labels[rows].tolist()
        return {"unit": [self.names[label] for label in labels]} if self.names else {"line": labels}
