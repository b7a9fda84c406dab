"""The ridge weight with the smallest retrospective bias."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from xlvpa.core.errors import EstimationError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import FEWEST_YEARS, Stock
from xlvpa.core.text import Text
from xlvpa.vpa.results import Fit, Progress
from xlvpa.vpa.retrospective import retrospective
from xlvpa.vpa.solution import solve

_USUAL_PEELS = 5
#: Weights in hundredths: a coarse pass, then these steps around its best.
_COARSE = (*range(0, 100, 10), 99)
_FINE = (-8, -6, -4, -2, -1, 1, 2, 4, 6, 8)
_JUDGED_BY = {
    "ssb": Text("spawning biomass", "親魚量"),
    "biomass": Text("biomass", "資源量"),
    "N": Text("total numbers", "資源尾数"),
}


def fit_with_best_ridge(stock: Stock, settings: Settings, progress: Progress | None = None) -> Fit:
    spare_years = stock.catch_years - max(FEWEST_YEARS, settings.back_years + 1)
    peels = settings.peels or max(1, min(_USUAL_PEELS, spare_years))
    quantity = "N" if stock.weight is None else "biomass" if stock.maturity is None else "ssb"
    tried: dict[int, tuple[float, Fit]] = {}

    def best_of(weights: list[int], done: int) -> int | None:
        for count, weight in enumerate(weights, start=done + 1):
            with suppress(EstimationError):
                fit = solve(stock, replace(settings, ridge=weight / 100))
                looked_back = retrospective(fit, peels)
                if None not in looked_back.peels and np.isfinite(looked_back.rho[quantity]):
                    tried[weight] = looked_back.rho[quantity], fit
            if progress:
                progress(count, len(_COARSE) + len(_FINE))
        return min(tried, key=lambda weight: abs(tried[weight][0]), default=None)

    coarse = best_of(list(_COARSE), 0)
    if coarse is None:
        raise EstimationError(
            Text(
                f"ridge = auto found no weight at which the fit and all {peels} retrospective "
                "fits converge. Use fewer peels, or a last_year rule with fewer unknowns.",
                f"ridge = auto: 推定と {peels} 回のレトロスペクティブ解析がすべて収束する重みが"
                "ありません。peels を減らすか、未知数の少ない last_year を選んでください。",
            )
        )
    chosen = best_of([coarse + step for step in _FINE if 0 < coarse + step < 99], len(_COARSE))
    rho, fit = tried[coarse if chosen is None else chosen]
    weight, judged = fit.settings.ridge, _JUDGED_BY[quantity]
    note = Text(
        f"ridge = auto chose {weight:g}, where Mohn's rho of {judged.en} over {peels} peels is "
        f"nearest to zero ({rho:.3f}). That rho no longer tests the model.",
        f"ridge = auto は {weight:g} を選びました。{peels} 年分の{judged.ja}の Mohn's rho が最も "
        f"0 に近い値（{rho:.3f}）です。この rho はモデルの検証には使えません。",
    )
    return replace(fit, warnings=(*fit.warnings, note))
