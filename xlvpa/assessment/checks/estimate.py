"""The checks that read the estimate and refit nothing."""

import numpy as np

from xlvpa.assessment.checks.check import Check, caution, not_run, passed
from xlvpa.core.setting_keys import said
from xlvpa.core.text import Text
from xlvpa.methods.diagnostics.residuals import FEWEST_RESIDUALS, runs_by_index
from xlvpa.vpa.cautions.fit_warnings import POOR_SE, has_rival
from xlvpa.vpa.results import Fit, catch_in_weight
from xlvpa.workbook.cached_results import Study

_SIGNIFICANCE = 0.05
_LOWEST_RATE, _HIGHEST_RATE = 0.02, 0.7
#: The factor by which the last exploitation rate may differ from the median of all years.
_MOST_RATE_CHANGE = 3.0


def convergence(study: Study) -> Check:
    """A fit that does not converge is refused, so this asks whether the data fix the answer."""
    key, fit = "convergence", study.fit
    if fit.settings.last_year == "given":
        why = Text(
            "The last year's F was given, not estimated.", "最近年の F は推定せず、与えた値です。"
        )
        return not_run(key, why)
    if fit.tuned:
        value, doubt = fit.terminal_se.max(), _doubt_of_optimum(fit)
    else:
        value, doubt = max(fit.low_root_score, fit.high_root_score), _doubt_of_root(fit)
    if doubt:
        return caution(key, value, doubt, warned=True)
    return passed(key, value, Text("The fit converged.", "計算は収束しました。"))


def _doubt_of_root(fit: Fit) -> Text | None:
    if not (fit.low_root_score > 1 or fit.high_root_score > 1):
        return None
    wrong = Text("over", "過大") if fit.low_root_score > 1 else Text("under", "過小")
    return Text(
        f"The root of the untuned VPA is doubtful, and may greatly {wrong.en}estimate the stock. "
        "Tune it to an index.",
        f"チューニングなしの VPA の解が疑わしく、資源量を大幅に{wrong.ja}評価しているおそれが"
        "あります。指標値でチューニングしてください。",
    )


def _doubt_of_optimum(fit: Fit) -> Text | None:
    if not fit.converged:
        key = said("xsa.passes", "convergence")
        return Text(
            f"XSA was stopped before it converged. Set {key.en}.",
            f"XSA が収束する前に止まっています。{key.ja}としてください。",
        )
    if has_rival(fit):
        return Text(
            "Another last-year F fits almost as well. Look at the likelihood profile.",
            "最近年の F に、ほぼ同じ当てはまりの別の解があります。尤度プロファイルを確認して"
            "ください。",
        )
    if (fit.terminal_se > POOR_SE).any():
        return Text(
            "The indices hardly determine the last year's F. Add an index, or estimate fewer F.",
            "最近年の F が指標値からほとんど決まりません。指標値を増やすか、推定する F の数を"
            "減らしてください。",
        )
    return None


def residual_runs(study: Study) -> Check:
    key, tests = "residual_runs", runs_by_index(study.fit)
    if not tests:
        why = Text(
            f"It needs an index with {FEWEST_RESIDUALS} or more residuals.",
            f"残差が {FEWEST_RESIDUALS} 年分以上ある指標値が必要です。",
        )
        return not_run(key, why)
    least = min(tests.values())
    p = "p < 0.001" if least < 0.001 else f"p = {least:.2g}"
    if least >= _SIGNIFICANCE:
        words = Text(
            f"No index has long runs of residuals ({p}).",
            f"残差の符号が長く続く指標値はありません（{p}）。",
        )
        return passed(key, least, words)
    which = Text.join(title for title in tests if tests[title] < _SIGNIFICANCE)
    power = said("xsa.last_power_age" if study.fit.xsa else "estimate_b")
    words = Text(
        f"The residuals of {which.en} keep one sign for years ({p}). Look for a change in "
        f"catchability, or try {power.en}.",
        f"{which.ja} の残差は同じ符号が何年も続きます（{p}）。漁具能率の変化を調べるか、"
        f"{power.ja}を試してください。",
    )
    return caution(key, least, words)


def exploitation(study: Study) -> Check:
    key, fit = "exploitation", study.fit
    if fit.stock.weight is None:
        rates = np.nansum(fit.catch, axis=0) / fit.total_N
    else:
        biomass = np.where(fit.biomass > 0, fit.biomass, np.nan)
        rates = catch_in_weight(fit) / biomass
    rate, usual, year = rates[-1], np.nanmedian(rates), fit.years[-1]
    stated = Text(
        f"The exploitation rate of {year} is {rate:.1%}", f"{year}年の漁獲割合は {rate:.1%}"
    )
    if not _LOWEST_RATE <= rate <= _HIGHEST_RATE:
        doubt = Text(", which is hard to believe.", " で、通常の範囲を外れています。")
    elif not usual / _MOST_RATE_CHANGE <= rate <= usual * _MOST_RATE_CHANGE:
        doubt = Text(
            f", far from its usual {usual:.1%}.", f" で、平年（{usual:.1%}）と大きく違います。"
        )
    else:
        return passed(key, rate, stated + Text(".", " です。"))
    remedy = Text(
        " Check the last catches, and whether fishing effort bears this out.",
        "近年の漁獲尾数と、漁獲努力量の実態に合うかを確認してください。",
    )
    return caution(key, rate, stated + doubt + remedy)
