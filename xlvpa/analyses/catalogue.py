"""The list of analyses, in the order of the ribbon and the help."""

from importlib import import_module

from xlvpa.analyses.declaration import Analysis

#: Each is also the name of the module that declares it, as `ANALYSIS`.
COMMANDS = (
    *("recruit", "msy", "per_recruit", "project"),
    *("age_key", "grades", "age_samples", "reading_error", "draw_catch", "cpue"),
    *("growth", "allometry", "maturity", "gonad_index", "marginal_growth", "back_length"),
    *("catch_curve", "split_stock", "compare", "matrix_model"),
    *("sensitivity", "separable", "profile", "jackknife"),
)

#: Loaded when first used, since a run that checks one key needs only one analysis.
ANALYSES: tuple[Analysis, ...]


def analysis_named(command: str) -> Analysis:
    """A declaration imports its mathematics only when it runs, so this is quick."""
    return import_module(f"xlvpa.analyses.{command}").ANALYSIS


def __getattr__(name: str) -> tuple[Analysis, ...]:
    if name != "ANALYSES":
        raise AttributeError(name)
    return tuple(map(analysis_named, COMMANDS))
