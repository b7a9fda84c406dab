"""What the intervals of a bootstrap allow for and what they leave out, in words."""

from xlvpa.core.setting_keys import said
from xlvpa.core.text import Text
from xlvpa.vpa.replicates.resampling import Replicates
from xlvpa.vpa.results import Fit

_RIDGE = Text("the bias of the ridge penalty", "リッジ罰則による偏り")
_SHRINKAGE = Text("error in the means that XSA shrinks to", "XSA の縮小推定に使う平均の誤差")
_INDICES = Text("error in the indices", "指標値の誤差")
_CATCH = Text("error in the catch at age", "年齢別漁獲尾数の誤差")
_MODEL = Text(
    "error in M, weights, maturity and the model's assumptions",
    "M・体重・成熟率やモデルの仮定の誤り",
)
_ASSUMED_F = Text("error in the assumed last-year F", "最近年の F の仮定の誤り")
_CHANGE_IN_F = Text(
    "a change in the last year's F like those of earlier years",
    "最近年の F の変動（過去の年と同程度）",
)
_TOO_NARROW = Text(
    " With that F taken as known, they are too narrow in the last years.",
    "最近年の F の仮定を正しいとしているため、近年の区間は狭すぎます。",
)
_OF_XSA = Text(
    " In simulations, XSA's 90% intervals held the truth about 8 times in 10.",
    "シミュレーションでは、XSA の 90% 区間が真の値を含む割合は約 8 割でした。",
)
_ADD_CATCH = Text(
    " Without the error of the catch they are too narrow, above all in earlier years: set "
    "catch_cv to add it.",
    "漁獲尾数の誤差を含まない区間は、特に過去の年で狭すぎます。"
    f"{said('catch_cv').ja}を指定すると含められます。",
)


def scope(fit: Fit, replicates: Replicates, *, indices_vary: bool, pull_varies: bool) -> Text:
    """`pull_varies` is whether they allow for the pull of a ridge, or of XSA's shrinkage."""
    within, without = list[Text](), list[Text]()
    if fit.tuned:
        (within if indices_vary else without).append(_INDICES)
    elif replicates.changes_in_F is not None:
        within.append(_CHANGE_IN_F)
    else:
        without.append(_ASSUMED_F)
    if sources := _catch_sources(fit, replicates):
        named = Text.join(sources, " and ", "と")
        within.append(_CATCH + Text(f" ({named.en})", f"（{named.ja}）"))
    else:
        without.append(_CATCH)
    if fit.xsa or (fit.tuned and fit.settings.ridge):
        (within if pull_varies else without).append(_SHRINKAGE if fit.xsa else _RIDGE)
    has = Text.join(within, "; ") if within else Text("no error", "なし")
    lacks = Text.join([*without, _MODEL], "; ")
    words = Text(
        f"The intervals include {has.en}. They leave out {lacks.en}.",
        f"区間に含む誤差: {has.ja}。含まない誤差: {lacks.ja}。",
    )
    if fit.xsa and pull_varies:
        words += _OF_XSA
    if _ASSUMED_F in without:
        words += _TOO_NARROW
    return words if sources else words + _ADD_CATCH


def _catch_sources(fit: Fit, replicates: Replicates) -> list[Text]:
    sources = []
    if replicates.catches is not None:
        sources.append(Text("the given catch replicates", "与えた漁獲尾数の再標本"))
    if fit.settings.draws_catch:
        cv = fit.settings.catch_cv
        size = f"{min(cv):g}-{max(cv):g}" if isinstance(cv, tuple) else f"{cv:g}"
        sources.append(Text(f"CV {size}", f"変動係数 {size}"))
    return sources
