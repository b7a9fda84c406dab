"""Whether the residuals of the indices come in runs."""

import numpy as np

from xlvpa.core.stock import index_title
from xlvpa.core.text import Text
from xlvpa.methods.numerics.runs import runs_test
from xlvpa.vpa.results import Fit

#: With fewer, no order of signs is rare enough to be significant at 5%.
FEWEST_RESIDUALS = 8
_ROUNDING = 1e-6


def runs_by_index(fit: Fit) -> dict[Text, float]:
    """The p of each index that can be tested, times the number of tests (Bonferroni)."""
    tests = {}
    for row, (index, by_year) in enumerate(zip(fit.stock.indices, fit.residuals, strict=True)):
        residuals = by_year[np.isfinite(by_year)]
        enough = index.weight > 0 and len(residuals) >= FEWEST_RESIDUALS
        if enough and np.ptp(residuals) > _ROUNDING and not np.isnan(p := runs_test(residuals)):
            tests[index_title(index, row + 1)] = p
    return {title: min(p * len(tests), 1.0) for title, p in tests.items()}
