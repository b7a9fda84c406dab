"""Telling a total from data by its numbers, whatever its label says."""

import numpy as np

from xlvpa.core.arrays import Flags, Floats

#: Fewer agreements than this between a line and the sum of the others may be chance.
_LEAST_AGREEMENTS = 3


def agrees(total: Floats | float, exact: Floats | float, parts: int) -> Flags:
    """Whether a total is the sum of so many parts, each of which may have been rounded."""
    size = np.abs(exact)
    slack = np.maximum(0.001 * size, np.minimum(0.5 * parts, 0.01 * size))
    return np.asarray(np.abs(total - exact) <= slack)


def is_total_of(line: Floats, parts: Floats) -> bool:
    """Whether a line is the sum or the mean of `parts` (along axis 0), wherever it has a number."""
    total, counts = np.nansum(parts, axis=0), np.isfinite(parts).sum(axis=0)
    return any(
        (agrees(line, one, max(len(parts), 2)) | np.isnan(line)).all()
        for one in (total, total / np.maximum(counts, 1))
    )


def sum_of_the_others(lines: Floats) -> int | None:
    """The row that is the sum of all the other rows, unless chance can explain it."""
    if len(lines) < 3:
        return None
    values = np.nan_to_num(lines.reshape(len(lines), -1))
    row = int(np.argmax(values.sum(axis=1)))
    parts = np.delete(values, row, axis=0)
    own, telling = values[row], np.count_nonzero(parts, axis=0) > 1
    if len(set(own[telling])) < _LEAST_AGREEMENTS:
        return None
    # Rows in a fixed ratio, such as 3:2:1, agree once and not in every column anew.
    if len(parts) == 2 and np.linalg.matrix_rank(parts) < 2:
        return None
    return row if agrees(own, parts.sum(axis=0), len(parts)).all() else None
