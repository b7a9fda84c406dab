"""Names for the array types used throughout."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]


def is_pandas(values: object) -> bool:
    """Whether this is a DataFrame or a Series, found without importing pandas."""
    return hasattr(values, "iloc")
