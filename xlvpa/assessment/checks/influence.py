"""The checks of how much the last year's stock owes to the ridge, to M and to any one index."""

import numpy as np

from xlvpa.assessment.checks.check import Check, caution, not_run, passed
from xlvpa.core.text import Text
from xlvpa.methods.diagnostics.influence import effect_of_m, effects_of_indices
from xlvpa.vpa.results import Fit
from xlvpa.vpa.retrospective import JUDGED_BY, judged_by
from xlvpa.vpa.ridge import NOTABLE_EFFECT, ridge_summary
from xlvpa.workbook.cached_results import Study

_M_CHANGE = 0.2
#: Every VPA moves with M and with its indices. These are moves that few sound ones make.
_MOST_BY_M, _MOST_BY_INDEX = 0.5, 0.4


def of_ridge(study: Study) -> Check:
    key, fit = "ridge_influence", study.fit
    if not (fit.tuned and fit.settings.ridge):
        return passed(key, 0, Text("No ridge penalty is used.", "リッジ罰則は使っていません。"))
    if fit.needs_ridge:
        words = Text(
            "Without the ridge penalty there is no estimate. Compare a smaller weight, and a "
            "last_year rule with fewer unknowns.",
            "リッジ罰則なしでは推定できません。より小さい重みや、推定する F の少ない方法の"
            "結果と比べてください。",
        )
    elif abs(fit.ridge_effect) > NOTABLE_EFFECT:
        compare = Text(" Compare it with ridge = 0.", "罰則なしの結果と比べてください。")
        words = ridge_summary(fit) + compare
    else:
        return passed(key, fit.ridge_effect, ridge_summary(fit))
    return caution(key, fit.ridge_effect, words, warned=True)


def of_m(study: Study) -> Check:
    effects = {
        Text(f"With M {change:+.0%}", f"M を {change:+.0%} 変えると"): effect_of_m(
            study.fit, change
        )
        for change in (-_M_CHANGE, _M_CHANGE)
    }
    remedy = Text(
        " Check the grounds for M, and give the advice for a range of it.",
        "M の根拠を確認し、M を変えた場合の結果も示してください。",
    )
    return _largest("m_influence", study.fit, effects, _MOST_BY_M, remedy)


def of_one_index(study: Study) -> Check:
    key, fit = "index_influence", study.fit
    effects = {
        Text(f"Without {title.en}", f"{title.ja} を除くと"): effect
        for title, effect in effects_of_indices(fit).items()
    }
    if not effects:
        alone = Text("The estimate rests on one index.", "推定は1つの指標値だけに基づいています。")
        untuned = Text("The VPA is not tuned to an index.", "指標値でチューニングしていません。")
        return not_run(key, alone if fit.tuned else untuned)
    remedy = Text(
        " The indices disagree: find out which of them follow the stock.",
        "指標値どうしが食い違っています。どれが資源を反映しているか調べてください。",
    )
    return _largest(key, fit, effects, _MOST_BY_INDEX, remedy)


def _largest(key: str, fit: Fit, effects: dict[Text, float], most: float, remedy: Text) -> Check:
    """The check of the change that moves the stock most. One that leaves no estimate is worst."""
    change = max(effects, key=lambda one: np.nan_to_num(abs(effects[one]), nan=np.inf))
    effect, judged, year = effects[change], JUDGED_BY[judged_by(fit.stock)], fit.years[-1]
    if np.isnan(effect):
        words = change + Text(" there is no estimate.", "、推定できなくなります。")
        return caution(key, effect, words + remedy)
    words = change + Text(
        f", {judged.en} in {year} moves by {effect:+.0%}.",
        f"、{year}年の{judged.ja}は {effect:+.0%} 変わります。",
    )
    if abs(effect) > most:
        return caution(key, effect, words + remedy)
    return passed(key, effect, words)
