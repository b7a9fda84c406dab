"""Everything that a stock's settings ask for, in one call."""

from dataclasses import replace
from typing import Any

from xlvpa.core import usual
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.replicates.resampling import new_seed
from xlvpa.vpa.results import Assessment, Progress
from xlvpa.vpa.retrospective import retrospective


def assess(
    stock: Stock,
    settings: Settings | None = None,
    *,
    log_indices: Floats | None = None,
    catches: Floats | None = None,
    progress: Progress | None = None,
) -> Assessment:
    """Fit, then bootstrap and look back as the settings `mode`, `replicates` and `peels` say.

    Args:
        stock: The data.
        settings: The model, and what else to do.
        log_indices: What mode 1 refits: natural logs, shaped (replicates, indices, years).
        catches: What modes 3 and 4 refit, shaped (replicates, fleets, ages, years). Both have
            the years and ages that the settings select.
        progress: Called with the work done in the present step and its total.

    Returns:
        An `Assessment`, whose `settings` hold the seed and so repeat it exactly.

    Raises:
        InputError, EstimationError: As `fit` does.

    Source:
        The modes are those of the program in Appendix A of Watari (2006).

    Example:
        >>> stock, settings = xlvpa.read("workbooks/takabe.xlsx", replicates=100, seed=1)
        >>> xlvpa.assess(stock, settings).bootstrap.replicates
        100
    """
    settings = settings or Settings()
    mode = settings.mode
    log_indices = log_indices if mode == 1 else None
    catches = catches if mode in (3, 4) else None
    rows = catches if log_indices is None else log_indices
    if mode in (1, 3, 4) and rows is None:
        raise InputError.saying(
            f"Mode {mode} refits the rows of the sheet 'bootstrap_data', and there are none. "
            "Supply them, or use mode 2 to draw the CPUE.",
            f"モード {mode} はシート 'bootstrap_data' の各行で再推定しますが、行がありません。"
            "行を用意するか、CPUE を自動生成するモード 2 を使ってください。",
        )
    resamples = settings.replicates > 0 or mode in (1, 2, 3, 4)
    if resamples and (mode not in (1, 3) or settings.draws_catch) and settings.seed is None:
        settings = replace(settings, seed=new_seed())

    fitted = fit(stock, settings, progress=progress)
    peels = settings.peels or (usual.PEELS if mode == 5 else 0)
    looked_back = retrospective(fitted, peels, progress) if peels else None
    resampled = None
    if resamples:
        resampled = bootstrap(
            fitted,
            settings.replicates or (0 if rows is None else len(rows)),
            log_indices=log_indices,
            catches=catches,
            progress=progress,
            **draws_of_mode(settings),
        )
    return Assessment(fit=fitted, settings=settings, bootstrap=resampled, retrospective=looked_back)


def draws_of_mode(settings: Settings) -> dict[str, Any]:
    """Keywords of `bootstrap`: modes 1 and 3 draw no indices, and 2 and 4 draw as the macro did."""
    method = settings.bootstrap or ("macro" if settings.mode in (2, 4) else None)
    return {"method": method, "draw": settings.mode not in (1, 3)}
