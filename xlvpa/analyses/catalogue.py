"""The list of analyses, in the order of the ribbon and the help."""

from importlib import import_module
from importlib.util import find_spec

from xlvpa.analyses.declaration import Analysis

_MODULES = (
    *("recruit", "msy", "per_recruit", "project"),
    *("age_key", "grades", "age_samples", "reading_error", "draw_catch", "cpue"),
    *("growth", "allometry", "maturity", "gonad_index", "marginal_growth", "back_length"),
    *("catch_curve", "split_stock", "compare", "matrix_model"),
    *("sensitivity", "separable", "profile", "jackknife"),
)

#: A declaration imports its mathematics only when it runs, so that this list is quick to load.
ANALYSES: tuple[Analysis, ...] = tuple(
    import_module(f"xlvpa.analyses.{name}").ANALYSIS
    for name in _MODULES
    if find_spec(f"xlvpa.analyses.{name}")
)
