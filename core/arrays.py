"""Names for the array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]


def listed(array: NDArray[Any]) -> list[Any]:
    """For JSON and tables: None takes the place of a number that is infinite or unknown."""
    items = array.astype(object)
    items[~np.isfinite(array)] = None
    return list(items)
