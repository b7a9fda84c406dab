"""Whether an estimate can be trusted, in words."""

from collections.abc import Iterator

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.stock import index_title
from xlvpa.core.text import Text
from xlvpa.vpa.data_warnings import listed, name_cells
from xlvpa.vpa.estimation import Optima, flat_directions
from xlvpa.vpa.model import IMPOSSIBLE_F, Model
from xlvpa.vpa.results import Fit
from xlvpa.vpa.search.common import Status

_SUSPECT_F = 3.0
_SLIGHT_F = 1e-3
#: A standard error of ln F above this leaves F uncertain by more than a factor of seven.
_POOR_SE = 1.0
#: Twice the log-likelihood within which the data do not reject a rival (chi-square, 5%).
_RIVAL_DEVIANCE = 3.84
_DISTINCT = 0.05

REASONS = {
    Status.BOUND: Text("F ran to a bound", "F が探索範囲の端に達した"),
    Status.FLAT: Text("the objective is flat", "目的関数が平坦"),
    Status.INFEASIBLE: Text("no F agrees with the catch", "漁獲尾数と矛盾しない F がない"),
    Status.UNFINISHED: Text("the search did not converge", "探索が収束しなかった"),
    Status.NO_ROOT: Text("the untuned equation has no root", "チューニングなしの式に解がない"),
}


def failure(model: Model, best: Optima) -> Text:
    """Why the one search in `best` gives no estimate, and what to try."""
    status, unknowns = Status(best.status[0]), best.point.unknowns[:, 0]
    remedy = Text(
        "Check that the indices are right and follow the stock, or try another last_year rule"
        " or a ridge penalty.",
        "指標値が正しく資源の動向を表しているか確認するか、別の last_year やリッジ罰則"
        "（ridge）を試してください。",
    )
    if status == Status.NO_ROOT:
        return Text(
            "The untuned VPA has no solution: no positive root makes the oldest age's last-year F "
            "equal alpha times that of the age below (F = 0 is a false root). Change alpha or "
            "plus_group, give terminal_f with last_year = given, or tune to an index.",
            "チューニングなしの VPA に解がありません。最近年の最高齢の F が1歳下の F の alpha 倍に"
            "なる正の解がありません（F = 0 は見かけの解です）。alpha や plus_group を変えるか、"
            "last_year = given で terminal_f を与えるか、指標値でチューニングしてください。",
        )
    if status == Status.BOUND:
        low, high = model.bounds
        bound = (unknowns < low + 1e-5) | (unknowns > high - 1e-5) | (model.unknowns == 1)
        which, values = _which(model, bound), _shown(np.exp(unknowns[bound]))
        return Text(
            f"{which.en} ran to a bound ({values}): the fit keeps improving towards the edge of "
            f"what is possible, so this is no estimate. {remedy.en}",
            f"{which.ja}が探索範囲の端（{values}）に達しました。端に向かうほど当てはまりが良く"
            f"なるため、推定値とはいえません。{remedy.ja}",
        )
    if status == Status.FLAT:
        which = _which(model, flat_directions(best.point)[:, 0])
        return Text(
            f"{which.en} is not determined: the objective is flat, so other values fit the "
            "indices equally well. Add an index that covers those fish, or try another last_year "
            "or oldest_f rule.",
            f"{which.ja}が決まりません。目的関数が平坦で、別の値でも指標値に同じだけ当てはまり"
            "ます。その魚を対象とする指標値を加えるか、別の last_year や oldest_f を"
            "試してください。",
        )
    if status == Status.INFEASIBLE:
        return Text(
            "No last-year F agrees with the catch: some cohort would need more fish than it can "
            "have. Check the catch of the oldest ages and the last year, or set oldest_f = ratio.",
            "漁獲尾数と矛盾しない最近年の F がありません。尾数の足りない年級群が生じます。高齢と"
            "最近年の漁獲尾数を確認するか、oldest_f = ratio にしてください。",
        )
    return Text("The search did not converge. ", "探索が収束しませんでした。") + remedy


def impossible_mortality(model: Model, F: Floats) -> Text | None:
    """`F` is by year and age."""
    impossible = ~(F <= IMPOSSIBLE_F)
    if not impossible.any():
        return None
    cells = name_cells(model.stock, impossible)
    return Text(
        f"F is beyond all bounds for {cells.en}: almost no fish of the cohort are left a year "
        "later. Check the later catches of that cohort.",
        f"{cells.ja}の F が異常に大きく、翌年にその年級群がほとんど残りません。その後の"
        "漁獲尾数を確認してください。",
    )


def doubts(model: Model, fit: Fit, optima: Optima) -> Iterator[Text]:
    """What the user should know before relying on a fit that converged."""
    if (fit.F > _SUSPECT_F).any():
        cells, largest = name_cells(model.stock, fit.F.T > _SUSPECT_F), np.nanmax(fit.F)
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
            "仮定だけで決まっています。M、alpha、plus_group を確認してください。",
        )
    if model.tuned and (poor := ~(fit.terminal_se <= _POOR_SE)).any():
        which, errors = _which(model, poor), _shown(fit.terminal_se[poor])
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
        values = _shown(np.exp(unknowns))
        if not model.tuned:
            yield Text(
                f"The untuned equation has another root, at F = {values}. The largest is used.",
                f"チューニングなしの式には別の解（F = {values}）もあります。最大の解を使いました。",
            )
        elif deviance(model, value, best.value[0]) < _RIVAL_DEVIANCE:
            yield Text(
                f"A rival optimum fits almost as well: terminal F = {values}, with an objective "
                f"of {value:.5g} against {best.value[0]:.5g}. Look at the likelihood profile.",
                f"ほぼ同じ当てはまりの別の解があります。ターミナル F = {values}、目的関数は "
                f"{value:.5g}（採用した解は {best.value[0]:.5g}）です。尤度プロファイルを確認して"
                "ください。",
            )
            if optima.status[row] != Status.CONVERGED:
                return


def _which(model: Model, unknowns: Flags) -> Text:
    if model.unknowns == 1:
        return Text("The terminal F", "ターミナル F ")
    ages = listed(model.stock.ages[: model.unknowns][unknowns])
    return Text(f"The last-year F of age {ages}", f"最近年の {ages}歳の F ")


def _shown(values: Floats) -> str:
    return ", ".join(f"{value:.3g}" for value in values)
