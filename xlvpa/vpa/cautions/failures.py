"""Why a search gave no estimate, in words."""

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.setting_keys import said
from xlvpa.core.stock import index_title
from xlvpa.core.text import Text
from xlvpa.vpa.cautions.data_warnings import listed, name_cells
from xlvpa.vpa.cautions.fit_warnings import name_unknowns, shown
from xlvpa.vpa.model import IMPOSSIBLE_F, Model
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.search.estimation import Optima, flat_directions

REASONS = {
    Status.BOUND: Text("F ran to a bound", "F が探索範囲の端に達した"),
    Status.FLAT: Text("the objective is flat", "目的関数が平坦"),
    Status.INFEASIBLE: Text("no F agrees with the catch", "漁獲尾数と矛盾しない F がない"),
    Status.UNFINISHED: Text("the search did not converge", "探索が収束しなかった"),
    Status.NO_ROOT: Text("the untuned equation has no root", "チューニングなしの式に解がない"),
}
NO_FEASIBLE_F = Text(
    "No last-year F agrees with the catch: some cohort would need more fish than it can have. "
    "Check the catch of the oldest ages and the last year.",
    "漁獲尾数と矛盾しない最近年の F がありません。尾数の足りない年級群が生じます。高齢と"
    "最近年の漁獲尾数を確認してください。",
)
_NO_ROOT = Text(
    "The untuned VPA has no solution: no positive root makes the oldest age's last-year F equal "
    "alpha times that of the age below (F = 0 is a false root). Check the last catches of those "
    "two ages, tune to an index, or give terminal_f with last_year = given.",
    "チューニングなしの VPA に解がありません。最近年の最高齢の F が1歳下の F の alpha 倍になる"
    f"正の解がありません（F = 0 は見かけの解です）。この2つの年齢の近年の漁獲尾数を確認するか、"
    f"指標値でチューニングするか、{said('last_year', 'given').ja}で{said('terminal_f').ja}を"
    f"与えてください。",
)
_CHECK_INDICES = Text(
    "Check that the indices are right and follow the stock.",
    "指標値が正しく、資源の動向を表しているか確認してください。",
)


def failure(model: Model, best: Optima) -> Text:
    """Why the one search in `best` gives no estimate."""
    status = Status(best.status[0])
    if status == Status.NO_ROOT:
        return _NO_ROOT
    if status == Status.INFEASIBLE:
        return NO_FEASIBLE_F
    if model.unknowns > 1 and (unseen := _unseen_cohorts(model)):
        return unseen
    if status == Status.BOUND:
        return _on_bound(model, best.point.unknowns[:, 0])
    if status == Status.FLAT:
        which = name_unknowns(model, flat_directions(best.point)[:, 0])
        return Text(
            f"{which.en} is not determined: the objective is flat, so other values fit the "
            "indices equally well. Add an index that covers those fish.",
            f"{which.ja}が決まりません。目的関数が平坦で、別の値でも指標値に同じだけ当てはまり"
            "ます。その魚を対象とする指標値を加えてください。",
        )
    return Text("The search did not converge. ", "探索が収束しませんでした。") + _CHECK_INDICES


def impossible_mortality(model: Model, F: Floats) -> Text | None:
    """The cells whose F is no estimate, if there are any. `F` is by year and age."""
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


def _on_bound(model: Model, unknowns: Floats) -> Text:
    low, high = model.bounds
    bound = (unknowns < low + 1e-5) | (unknowns > high - 1e-5) | (model.unknowns == 1)
    which, values = name_unknowns(model, bound), shown(np.exp(unknowns[bound]))
    words = Text(
        f"{which.en} ran to a bound ({values}): the fit keeps improving towards the edge of what "
        "is possible, so this is no estimate. ",
        f"{which.ja}が探索範囲の端（{values}）に達しました。端に向かうほど当てはまりが良く"
        "なるため、推定値とはいえません。",
    )
    if model.unknowns == 1:
        return words + _CHECK_INDICES
    responds = _responses(model) & _counted(model)[:, :, None]
    alone = (responds & (responds.sum(axis=2, keepdims=True) == 1)).any(axis=(0, 1))
    if not (ages := listed(model.stock.ages[: model.unknowns][bound & ~alone])):
        return words + _CHECK_INDICES
    return words + Text(
        f"The indices count the fish of age {ages} only together with other ages, and so can "
        "hardly tell them apart.",
        f"指標値は {ages}歳の魚をほかの年齢と合わせて数えているため、ほとんど区別できません。",
    )


def _unseen_cohorts(model: Model) -> Text | None:
    """Under `last_year = all`, the cohorts that no index value counts, and the gaps to fill."""
    responds, stock = _responses(model), model.stock
    unseen = (responds & _counted(model)[:, :, None]).sum(axis=(0, 1)) == 0
    if not unseen.any():
        return None
    which = name_unknowns(model, unseen)
    words = Text(
        f"{which.en} is not determined: no index has a value that counts those fish, so the fit "
        "to the indices is flat in it. ",
        f"{which.ja}が決まりません。その魚を数えた指標値が1つもなく、どの値でも当てはまりが"
        "変わらないためです。",
    )
    gaps = responds[:, :, unseen].any(axis=2) & model.predictable & ~model.misfit.used
    missing = [
        Text(f"{title.en} is missing in {years}", f"{title.ja} の {years}年")
        for row, index in enumerate(stock.indices)
        if index.weight > 0 and (years := listed(stock.years[gaps[row]]))
        for title in [index_title(index, row + 1)]
    ]
    if not missing:
        return words + Text("Add an index of that age.", "その年齢の指標値を加えてください。")
    named = Text.join(missing, "; ")
    return words + Text(
        f"The {named.en}: enter it if it is known.",
        f"{named.ja}が欠測です。値があれば入力してください。",
    )


def _counted(model: Model) -> Flags:
    """By index and year, the values that have a say. A lone value only fixes its q."""
    misfit = model.misfit
    return misfit.used & ((misfit.index_weights > 0) & (misfit.counts > 1))[:, None]


def _responses(model: Model) -> Flags:
    """By index, year and unknown, whether the model's index depends on that unknown."""
    rule, catches = model.rule, model.catches
    population = model.backward.run(np.exp(rule.offset)[:, None], catches)
    dN = model.backward.tangents(population, rule.loading[:, :, None])
    return np.abs(model.log_abundance(population, catches, dN)[1][..., 0]) > 0
