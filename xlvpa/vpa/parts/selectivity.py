"""What F at age is divided by to give a selectivity."""

import numpy as np

from xlvpa.core.arrays import Floats, Integers


def scale_weights(F: Floats, scale: str, oldest: Integers | int = -1) -> Floats:
    """Weights whose product with F, summed over ages (axis -2), is the divisor."""
    if scale == "max":
        largest = F.max(axis=-2, keepdims=True) == F
        return largest / largest.sum(axis=-2, keepdims=True)
    if scale == "oldest":
        return np.eye(F.shape[-2])[oldest][..., None]
    return np.ones((F.shape[-2], 1))
