"""Whether an estimate can be trusted, in words."""

from collections.abc import Iterator

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.setting_keys import said
from xlvpa.core.stock import index_title
from xlvpa.core.text import Text
from xlvpa.vpa.cautions.data_warnings import listed, name_cells
from xlvpa.vpa.model import Model
from xlvpa.vpa.results import Fit
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.search.estimation import Optima

_SUSPECT_F = 3.0
_SLIGHT_F = 1e-3
#: A standard error of ln F above this leaves F uncertain by more than a factor of seven.
POOR_SE = 1.0
#: Twice the log-likelihood within which the data do not reject a rival (chi-square, 5%).
_RIVAL_DEVIANCE = 3.84
_DISTINCT = 0.05
_RIVAL = Text("A rival optimum fits almost as well: ", "ほぼ同じ当てはまりの別の解があります。")


def table_cautions(fit: Fit) -> Iterator[Text]:
    if (fit.F > _SUSPECT_F).any():
        cells, largest = name_cells(fit.stock, fit.F.T > _SUSPECT_F), np.nanmax(fit.F)
        yield Text(
            f"F is above {_SUSPECT_F:g} for {cells.en} (at most {largest:.2f}), which leaves "
            "almost no survivors. Check the catch and the indices.",
            f"{cells.ja}の F が {_SUSPECT_F:g} を超え（最大 {largest:.2f}）、ほとんど生き残りが"
            "いません。漁獲尾数と指標値を確認してください。",
        )
    slight = (fit.F[-2:] < _SLIGHT_F) & (fit.catch[-2:] > 0)
    if years := listed(fit.years[slight.all(axis=0)]):
        yield Text(
            f"F of the oldest ages is below {_SLIGHT_F:g} in {years}, so N there is thousands of "
            "times the catch and rests on the assumptions alone. Check M, alpha and plus_group.",
            f"{years}年は高齢の F が {_SLIGHT_F:g} 未満です。N は漁獲尾数の数千倍になり、"
            f"仮定だけで決まっています。M、alpha、{said('plus_group').ja}を確認してください。",
        )


def fit_cautions(model: Model, fit: Fit, optima: Optima) -> Iterator[Text]:
    """What the user should know before relying on a fit that converged."""
    yield from table_cautions(fit)
    if model.tuned and (poor := ~(fit.terminal_se <= POOR_SE)).any():
        which, errors = name_unknowns(model, poor), shown(fit.terminal_se[poor])
        yield Text(
            f"{which.en} is poorly determined (standard error of ln F: {errors}). "
            "The indices say little about it.",
            f"{which.ja}の推定精度が低い状態です（ln F の標準誤差: {errors}）。"
            "指標値にその情報がほとんどありません。",
        )
    for row in np.flatnonzero(fit.b <= 0):
        title = index_title(fit.stock.indices[row], int(row) + 1)
        yield Text(
            f"The {title.en} has b = {fit.b[row]:.2f}: it falls when the stock grows.",
            f"{title.ja} は b = {fit.b[row]:.2f} で、資源が増えると下がる関係になっています。",
        )
    yield from _rivals(model, optima)


def has_rival(fit: Fit) -> bool:
    return any(warning.en.startswith(_RIVAL.en) for warning in fit.warnings)


def deviance(model: Model, value: Floats, least: float) -> Floats:
    """Twice the log-likelihood that an objective gives up against the least one."""
    if model.settings.objective == "ml":
        return 2 * (value - least)
    return model.misfit.observations * np.log((value + 1e-18) / (least + 1e-18))


def _rivals(model: Model, optima: Optima) -> Iterator[Text]:
    best = optima.best().point
    seen = [best.unknowns[:, 0]]
    usable = (Status.CONVERGED, Status.BOUND, Status.FLAT) if model.tuned else (Status.CONVERGED,)
    for row in np.argsort(optima.point.value):
        unknowns, value = optima.point.unknowns[:, row], optima.point.value[row]
        if optima.status[row] not in usable:
            continue
        if min(np.abs(unknowns - other).max() for other in seen) < _DISTINCT:
            continue
        seen.append(unknowns)
        values = shown(np.exp(unknowns))
        if not model.tuned:
            yield Text(
                f"The untuned equation has another root, at F = {values}. The largest is used.",
                f"チューニングなしの式には別の解（F = {values}）もあります。最大の解を使いました。",
            )
        elif deviance(model, value, best.value[0]) < _RIVAL_DEVIANCE:
            yield _RIVAL + Text(
                f"terminal F = {values}, with an objective "
                f"of {value:.5g} against {best.value[0]:.5g}. Look at the likelihood profile.",
                f"ターミナル F = {values}、目的関数は "
                f"{value:.5g}（採用した解は {best.value[0]:.5g}）です。尤度プロファイルを確認して"
                "ください。",
            )
            if optima.status[row] != Status.CONVERGED:
                return


def name_unknowns(model: Model, unknowns: Flags) -> Text:
    if model.unknowns == 1:
        return Text("The terminal F", "ターミナル F ")
    ages = listed(model.stock.ages[: model.unknowns][unknowns])
    return Text(f"The last-year F of age {ages}", f"最近年の {ages}歳の F ")


def shown(values: Floats) -> str:
    return ", ".join(f"{value:.3g}" for value in values)
