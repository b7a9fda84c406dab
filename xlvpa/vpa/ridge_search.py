"""Choosing the ridge penalty whose retrospective bias is least.

The stock and each of its peels are solved under all the penalties at once, as replicates are.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, product
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, XlvpaError
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.vpa.model import Data
from xlvpa.vpa.parts.penalty import Penalty
from xlvpa.vpa.replicates.refitting import outcomes
from xlvpa.vpa.results import Fit, Progress
from xlvpa.vpa.retrospective import (
    JUDGED_BY,
    QUANTITIES,
    judged_by,
    peels_for,
    require_peels,
    shortened,
)
from xlvpa.vpa.search.estimation import STARTS
from xlvpa.vpa.solution import estimator_for, solve
from xlvpa.vpa.validation import checked

#: A value of ridge and one of ridge_eta.
Choice = tuple[float, float | None]

_USUAL_PEELS = 5
#: In hundredths: a coarse pass, then these steps around its best. A tie goes to the first.
_COARSE_RIDGE = (*range(0, 100, 10), 99)
_COARSE_ETA = (50, 40, 60, 30, 70, 20, 80, 10, 90, 0, 100)
_FINE = (0, -8, -6, -4, -2, -1, 1, 2, 4, 6, 8)
_TYPICAL = 0.1
_NAMES = JUDGED_BY | {"F": Text("F", "F "), "recruitment": Text("recruitment", "加入量")}


class _Solver:
    """The stock, or one peel of it, under any number of penalties."""

    def __init__(self, stock: Stock, settings: Settings) -> None:
        self.estimator = estimator_for(stock, settings)
        self.model = self.estimator.model
        self.estimates: dict[Choice, Floats] = {}
        #: Whether the objective has shown one valley, so that one start for each penalty will do.
        self._one_valley = False

    def under(
        self, choices: Sequence[Choice], held_b: Floats | None, near: Choice | None
    ) -> dict[str, Any]:
        """The `outcomes` of the choices. `near` is one that was solved before, if any was."""
        penalty = Penalty.of(choices, self.model.takes_eta)
        data = replace(self.estimator.data, penalty=penalty, held_b=held_b)
        start = self.estimates[near] if near else self._probe(data)
        size = max(self.model.batch_size // (1 if self._one_valley else STARTS), 1)
        parts = []
        for first in range(0, len(choices), size):
            batch = choices[first : first + size]
            own = data.take(first + np.arange(len(batch)))
            if self._one_valley:
                found = self.estimator.refit(own, start)
            else:
                found = self.estimator.optima(own).best()
            self.estimates |= zip(batch, found.point.unknowns.T, strict=True)
            parts.append(outcomes(self.model, found, own))
        return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    def _probe(self, data: Data) -> Floats:
        """Try every start under a middling penalty, the lightest and the heaviest.

        Gives the estimate under the first.
        """
        last = data.replicates - 1
        found = self.estimator.optima(data.take(np.array([last // 2, 0, last])))
        self._one_valley = bool(np.isfinite(found.point.value).all() and not found.worse().any())
        return found.best().point.unknowns[:, 0]


def ridge_peels(stock: Stock, settings: Settings) -> int:
    return peels_for(stock, settings, _USUAL_PEELS)


def ridge_quantity(stock: Stock, settings: Settings) -> str:
    """Whose rho is brought to zero, as a key of `Retrospective.rho`."""
    return "N" if settings.ridge_rho == "numbers" else settings.ridge_rho or judged_by(stock)


@np.errstate(all="ignore")
def fit_with_best_ridge(stock: Stock, settings: Settings, progress: Progress | None = None) -> Fit:
    """The fit with whichever of ridge and ridge_eta is `auto` chosen."""
    fitted = checked(stock, settings)[0]
    peels, quantity = ridge_peels(fitted, settings), ridge_quantity(fitted, settings)
    require_peels(fitted, peels)
    solvers = _solvers(fitted, settings, peels)
    done = count(1)

    def step() -> None:
        if progress:
            progress(next(done), 2 * len(solvers))

    rho = _rho(solvers, _choices(settings, None), None, quantity, step) if solvers else {}
    if not rho:
        # If the stock itself cannot be fitted, the peels are not the cause.
        solve(stock, replace(settings, ridge=_TYPICAL) if settings.ridge == "auto" else settings)
        raise EstimationError(_no_penalty(settings, peels))
    coarse = min(rho, key=lambda choice: abs(rho[choice]))
    rho |= _rho(solvers, _choices(settings, coarse), coarse, quantity, step)
    ridge, eta = best = min(rho, key=lambda choice: abs(rho[choice]))
    eta = eta if ridge or settings.ridge_eta != "auto" else None
    fit = solve(stock, replace(settings, ridge=ridge, ridge_eta=eta, ridge_rho=None))
    note = _note(settings, fit.settings, _NAMES[quantity], peels, rho[best])
    known = tuple(solver.estimates[best] for solver in solvers[1:])
    return replace(fit, warnings=(*fit.warnings, note), _peel_starts=known)


def _solvers(stock: Stock, settings: Settings, peels: int) -> list[_Solver]:
    """That of the stock and those of its peels; none if one cannot be fitted with any penalty."""
    with suppress(XlvpaError):
        penalised = replace(settings, ridge=_TYPICAL)
        earlier = [shortened(stock, penalised, n, stock.indices) for n in range(1, peels + 1)]
        return [_Solver(stock, settings), *(_Solver(checked(*x)[0], x[1]) for x in earlier)]
    return []


def _choices(settings: Settings, around: Choice | None) -> list[Choice]:
    """The coarse grid, or the fine one around a choice."""

    def values(key: str, coarse: Sequence[int], centre: float | None) -> list[Any]:
        if key not in settings.searched:
            return [None if (given := getattr(settings, key)) == "auto" else given]
        tried = coarse if centre is None else [round(100 * centre) + step for step in _FINE]
        return [value / 100 for value in tried if 0 <= value <= max(coarse)]

    ridge, eta = around or (None, None)
    ridges = values("ridge", _COARSE_RIDGE, ridge)
    etas = values("ridge_eta", _COARSE_ETA, eta)
    # With no penalty, every eta gives the same fit.
    return [(ridge, eta) for ridge, eta in product(ridges, etas) if ridge or eta == etas[0]]


def _rho(
    solvers: Sequence[_Solver],
    choices: Sequence[Choice],
    near: Choice | None,
    quantity: str,
    step: Callable[[], None],
) -> dict[Choice, float]:
    """Mohn's rho of each choice under which the fit and every peel converge."""
    key, whole = QUANTITIES[quantity], solvers[0].under(choices, None, near)
    step()
    # As in a retrospective, each peel keeps the b of the full fit.
    b = whole["b"].T
    held_b = np.where(b > 0, b, np.nan) if solvers[0].model.misfit.free_b.any() else None
    differences = []
    for dropped, solver in enumerate(solvers[1:], start=1):
        earlier = solver.under(choices, held_b, near)
        differences.append(earlier[key][:, -1] / whole[key][:, -1 - dropped] - 1)
        step()
        if np.isnan(differences).any(axis=0).all():
            return {}
    means = np.mean(differences, axis=0).tolist()
    return {one: rho for one, rho in zip(choices, means, strict=True) if np.isfinite(rho)}


def _note(asked: Settings, chosen: Settings, judged: Text, peels: int, rho: float) -> Text:
    values = {key: x for key in asked.searched if (x := getattr(chosen, key)) is not None}
    choice = Text.join(
        (Text(f"{k} = auto chose {v:g}", f"{said(k).ja}として {v:g}") for k, v in values.items()),
        " and ",
        "、",
    )
    return choice + Text(
        f", where Mohn's rho of {judged.en} over {peels} peels is nearest to zero ({rho:.3f}). "
        "That rho no longer tests the model.",
        f" を選びました。{peels} 年分の{judged.ja}の Mohn's rho が最も 0 に近い値（{rho:.3f}）"
        "です。この rho はモデルの検証には使えません。",
    )


def _no_penalty(settings: Settings, peels: int) -> Text:
    key = settings.searched[0]
    return Text(
        f"{key} = auto found no weight at which the fit and all {peels} retrospective "
        "fits converge. Use fewer peels, or a last_year rule with fewer unknowns.",
        f"{said(key).ja}の自動選択: 推定と {peels} 回のレトロスペクティブ解析がすべて"
        f"収束する重みがありません。{said('peels').ja}を減らすか、"
        f"未知数の少ない{said('last_year').ja}を選んでください。",
    )
