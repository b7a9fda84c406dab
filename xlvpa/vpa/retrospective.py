"""The fit repeated without its last years, and Mohn's rho."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlvpa.core.errors import EstimationError, InputError, XlvpaError
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import FEWEST_YEARS, Index, Stock
from xlvpa.core.text import Text
from xlvpa.vpa.results import Fit, Progress, Retrospective
from xlvpa.vpa.solution import solve

#: By the key of each rho, the total of a fit or a bootstrap that it is of.
QUANTITIES = {
    "N": "total_N",
    "biomass": "biomass",
    "ssb": "ssb",
    "recruitment": "recruitment",
    "F": "mean_F",
}
JUDGED_BY = {
    "ssb": Text("spawning biomass", "親魚量"),
    "biomass": Text("biomass", "資源量"),
    "N": Text("total numbers", "資源尾数"),
}
#: The rule of thumb for Mohn's rho of Hurtado-Ferro et al. (2015).
_LONG_LIVED, _SHORT_LIVED = (-0.15, 0.20), (-0.22, 0.30)
#: The rule does not say where one kind of stock ends, so this is our choice.
_SHORT_LIVED_M = 0.3
#: Noise alone often takes rho past its bounds, so a retrospective warns only at this multiple.
_FAR = 2


def judged_by(stock: Stock) -> str:
    """The quantity on which a fit is judged: spawning biomass, or the nearest that there is."""
    spawns = stock.maturity is not None and stock.maturity.any()
    return "N" if stock.weight is None else "ssb" if spawns else "biomass"


def retrospective(fit: Fit, peels: int = 5, progress: Progress | None = None) -> Retrospective:
    """Refit a VPA without its last years, to see whether each new year revises it one way.

    Args:
        fit: The VPA to repeat. Each index's exponent b stays at this fit's value.
        peels: The refits drop 1, 2, ... up to this many years.
        progress: Called with the number of refits done and their total.

    Returns:
        A `Retrospective`. A positive Mohn's rho says that the last year's estimate was too high,
        judged by the full fit. A refit that fails is left out of rho, with a warning.
        There is a warning too if rho is beyond twice its usual bounds.

    Source:
        Mohn's rho as frasyr computes it: the mean of (peel - full) / full in each peel's last year.

    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx"))
        >>> result = xlvpa.retrospective(fit, peels=3)
        >>> [int(peel.years[-1]) for peel in result.peels]
        [2002, 2001, 2000]
        >>> round(result.rho["biomass"], 2)
        -0.17
    """
    require_peels(fit.stock, peels)
    fits: list[Fit | None] = []
    warnings = []
    for dropped in range(1, peels + 1):
        try:
            fits.append(peel(fit, dropped))
        except XlvpaError as error:
            fits.append(None)
            year = fit.years[-1 - dropped]
            left_out = Text(
                f"The retrospective fit up to {year} failed and is left out of Mohn's rho: ",
                f"{year}年までのレトロスペクティブ解析は計算できず、Mohn's rho から除きました: ",
            )
            warnings.append(left_out + error.problems[0].text)
        if progress:
            progress(dropped, peels)
    if len(warnings) == peels:
        raise EstimationError(*warnings)

    differences = {
        name: np.array([_difference(quantity, one, fit) for one in fits])
        for name, quantity in QUANTITIES.items()
    }
    fitted = np.array([one is not None for one in fits])
    rho = {name: float(values[fitted].mean()) for name, values in differences.items()}
    judged, (lowest, highest) = rho[judged_by(fit.stock)], rho_bounds(fit)
    if judged < _FAR * lowest or judged > _FAR * highest:
        warnings.append(rho_summary(fit, judged))
    return Retrospective(
        fit=fit, peels=tuple(fits), differences=differences, rho=rho, warnings=tuple(warnings)
    )


def rho_bounds(fit: Fit) -> tuple[float, float]:
    return _SHORT_LIVED if fit.M.mean() > _SHORT_LIVED_M - 1e-9 else _LONG_LIVED


def rho_summary(fit: Fit, rho: float) -> Text:
    """Where Mohn's rho stands against its bounds and, if outside them, what to do."""
    judged, (lowest, highest) = JUDGED_BY[judged_by(fit.stock)], rho_bounds(fit)
    stands = Text(
        f"Mohn's rho of {judged.en} is {rho:.2f}", f"{judged.ja}の Mohn's rho は {rho:.2f}"
    )
    bounds = Text(f"{lowest:.2f} to {highest:.2f}", f"目安（{lowest:.2f}〜{highest:.2f}）")
    if lowest <= rho <= highest:
        return stands + Text(f", within {bounds.en}.", f" で、{bounds.ja}の範囲内です。")
    wrong = Text("high", "過大") if rho > 0 else Text("low", "過小")
    return stands + Text(
        f", outside {bounds.en}: the last year may be too {wrong.en}. Look for a change in "
        "catchability, M or the reporting of catch.",
        f" で{bounds.ja}を外れ、最近年は{wrong.ja}評価のおそれがあります。漁具能率、M、漁獲量の"
        "報告に変化がないか確認してください。",
    )


def _difference(total: str, earlier: Fit | None, full: Fit) -> float:
    if earlier is None or not (reference := getattr(full, total)[len(earlier.years) - 1]):
        return np.nan
    return float(getattr(earlier, total)[-1] / reference - 1)


def peels_for(stock: Stock, settings: Settings, usual: int) -> int:
    """Those of the settings, or else as many of the usual as the years allow."""
    spare_years = stock.catch_years - max(FEWEST_YEARS, settings.back_years + 1)
    return settings.peels or max(1, min(usual, spare_years))


def require_peels(stock: Stock, peels: int) -> None:
    if not 1 <= peels <= (most := stock.catch_years - FEWEST_YEARS):
        raise InputError.saying(
            f"peels is {peels}, but these data allow 1 to {most}.",
            f"{said('peels').ja}が {peels} ですが、このデータで指定できるのは 1〜{most} です。",
        )


def peel(fit: Fit, dropped: int) -> Fit:
    """The fit as it would have been `dropped` years earlier."""
    if fit.xsa:
        from xlvpa.vpa.xsa.faults import without_short_indices

        stock, settings = shortened(fit.stock, fit.settings, dropped, fit.stock.indices)
        return solve(without_short_indices(stock, settings), settings)
    held = [i.replace(b=b) if b > 0 else i for i, b in zip(fit.stock.indices, fit.b, strict=True)]
    known = fit._peel_starts[dropped - 1 : dropped]
    return solve(*shortened(fit.stock, fit.settings, dropped, held), *known)


def shortened(
    stock: Stock, settings: Settings, dropped: int, with_indices: Sequence[Index]
) -> tuple[Stock, Settings]:
    """A stock that has been checked, as it stood `dropped` years earlier."""
    kept = len(stock.years) - dropped
    indices = []
    for index in with_indices:
        values = index.values[:kept].copy()
        if np.isnan(index.values[-1]):
            # An index that arrives a year late did so in the past too.
            values[-1] = np.nan
        variance = None if index.variance is None else index.variance[:kept]
        indices.append(index.replace(values=values, variance=variance))
    # The recruits that were given belong to a year that the peel does not reach.
    return stock._without_last(dropped, indices), replace(settings, index=(), next_recruitment=None)
