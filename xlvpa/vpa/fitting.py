"""The way in to the engine for a single VPA."""

from dataclasses import replace

from xlvpa.core.errors import EstimationError
from xlvpa.core.selection import with_plus_group
from xlvpa.core.settings import UNTUNED, Settings
from xlvpa.core.stock import Stock
from xlvpa.vpa.cautions.index_warnings import index_cautions
from xlvpa.vpa.cautions.remedies import remedies
from xlvpa.vpa.cautions.untuned_root import with_root_scores
from xlvpa.vpa.results import Fit, Progress
from xlvpa.vpa.ridge import with_ridge_effect
from xlvpa.vpa.ridge_search import fit_with_best_ridge
from xlvpa.vpa.solution import solve


def fit(stock: Stock, settings: Settings | None = None, *, progress: Progress | None = None) -> Fit:
    """Fit a VPA: numbers and fishing mortality at age, worked back from the catch.

    Args:
        stock: The data.
        settings: The model. The default is Pope's equation with a plus group, not tuned; choose
            a `last_year` such as "ratio" or "all" to tune it to the stock's indices.
        progress: Called with the work done and its total, while `ridge = "auto"` searches.

    Returns:
        A `Fit`. Read its `warnings`: nothing is printed.

    Raises:
        InputError: If the stock and settings do not go together.
        EstimationError: If they give no estimate that can be trusted.

    Source:
        Hiramatsu (1999) and Watari (2006), whose terminal F the example gives. docs/methods.md
        has each model, and docs/published.md the tables that are matched.

    Example:
        >>> stock, settings = xlvpa.read("workbooks/takabe.xlsx")
        >>> xlvpa.fit(stock, settings).terminal_F.round(3).tolist()
        [1.048]
    """
    settings, notes = with_plus_group(settings or Settings())
    try:
        found = _estimated(stock, settings, progress)
    except EstimationError as error:
        *earlier, cause = error.problems
        raise EstimationError(*earlier, cause.text + remedies(stock, settings)) from None
    found = replace(found, warnings=(*notes, *index_cautions(found), *found.warnings))
    return with_root_scores(with_ridge_effect(found))


def _estimated(stock: Stock, settings: Settings, progress: Progress | None) -> Fit:
    if settings.last_year in UNTUNED and settings.ridge == "auto":
        settings = replace(settings, ridge=0)
    if settings.searched and settings.last_year != "xsa":
        return fit_with_best_ridge(stock, settings, progress)
    return solve(stock, settings)
