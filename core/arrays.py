"""Names for the array types used throughout."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]


def listed(array: NDArray[Any]) -> list[Any]:
    """Convert an array to a list for JSON or a table, with None in place of each infinity or NaN."""
    items = array.astype(object)
    items[~np.isfinite(array)] = None
    return list(items)
