"""Many small linear systems at once, with the replicate axis last."""

import numpy as np

from xlvpa.core.arrays import Flags, Floats


def solve_each(matrix: Floats, right: Floats) -> tuple[Floats, Flags]:
    """Gauss-Jordan elimination, and whether all of a system's pivots were positive.

    Unlike numpy's solver it lets one singular replicate fail alone, and for a symmetric matrix
    the pivots tell whether it is positive definite. Our matrices need no pivoting.
    """
    size = len(matrix)
    right = np.broadcast_to(right, (*right.shape[:2], matrix.shape[-1]))
    rows = np.concatenate([matrix, right], axis=1)
    positive = np.ones(matrix.shape[-1], dtype=bool)
    for pivot in range(size):
        positive &= rows[pivot, pivot] > 0
        scaled = rows[pivot, pivot + 1 :] / rows[pivot, pivot]
        rows[:, pivot + 1 :] -= rows[:, pivot, None] * scaled
        rows[pivot, pivot + 1 :] = scaled
    return rows[:, size:], positive
