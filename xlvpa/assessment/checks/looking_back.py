"""The checks that are made from the peels of the retrospective."""

import numpy as np

from xlvpa.assessment.checks.check import Check, caution, not_run, passed
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.setting_keys import said
from xlvpa.core.stock import index_title
from xlvpa.core.text import Text
from xlvpa.methods.diagnostics.hindcast import hindcast
from xlvpa.vpa.results import Retrospective
from xlvpa.vpa.retrospective import judged_by, rho_bounds, rho_summary
from xlvpa.workbook.cached_results import Study

_FEWEST_FORECASTS = 3
_NOT_ASKED = Text(
    "There is no retrospective. The setting peels asks for one.",
    f"レトロスペクティブ解析を行っていません。{said('peels').ja}を指定すると実行します。",
)
_TOO_FEW_YEARS = Text(
    "There are too few years for the retrospective.",
    "レトロスペクティブ解析には年数が足りません。",
)
_NO_PEEL = Text(
    "Without its last years the VPA has no estimate, so it may not hold next year. Add an index, "
    "or estimate fewer F.",
    "直近の年を除くと推定できず、来年には結果が大きく変わるおそれがあります。指標値を増やすか、"
    "推定する F の数を減らしてください。",
)


def mohn_rho(study: Study) -> Check:
    key, fit, found = "mohn_rho", study.fit, _retrospective(study)
    if isinstance(found, Text):
        return caution(key, np.nan, found) if found is _NO_PEEL else not_run(key, found)
    rho, (lowest, highest) = found.rho[judged_by(fit.stock)], rho_bounds(fit)
    if np.isnan(rho):
        why = Text(
            "It is undefined, since the stock is 0 in a year that it compares.",
            "比べる年の資源が 0 のため、求められません。",
        )
        return not_run(key, why)
    if not lowest <= rho <= highest:
        return caution(key, rho, rho_summary(fit, rho))
    if study.job.settings.searched and study.job.settings.ridge_rho != "F":
        why = Text(
            "ridge = auto chose its weight to make rho small, so rho tests nothing.",
            "リッジ罰則の重みを rho が小さくなるように選んだため、rho では検証できません。",
        )
        return not_run(key, why)
    return passed(key, rho, rho_summary(fit, rho))


def hindcast_skill(study: Study) -> Check:
    key, found = "hindcast", _retrospective(study)
    if isinstance(found, Text):
        no_peel = Text("No peel could be fitted.", "直近の年を除いた推定ができませんでした。")
        return not_run(key, no_peel if found is _NO_PEEL else found)
    skill = hindcast(found)
    if skill.forecasts < _FEWEST_FORECASTS:
        why = Text(
            f"It needs {_FEWEST_FORECASTS} or more recent index values, not of recruits.",
            f"加入量以外の指標値が近年に {_FEWEST_FORECASTS} 個以上必要です。",
        )
        return not_run(key, why)
    mase = skill.mase()
    if mase < 1:
        words = Text(
            f"The VPA forecasts the indices better than their last values do (MASE {mase:.2f}).",
            f"指標値を、前年の値を使うより良く予測できます（MASE {mase:.2f}）。",
        )
        return passed(key, mase, words)
    # A few forecasts give a rough MASE: its standard error is about one over their root.
    if mase <= 1 + skill.forecasts**-0.5:
        words = Text(
            f"MASE is {mase:.2f}: no skill is shown, but {skill.forecasts} forecasts may give "
            "this by chance.",
            f"MASE は {mase:.2f} で予測力は確認できませんが、予測 {skill.forecasts} 個では偶然の"
            "範囲です。",
        )
        return passed(key, mase, words)
    indices = study.fit.stock.indices
    row = int(np.nanargmax([skill.mase(row) for row in range(len(indices))]))
    worst = index_title(indices[row], row + 1)
    words = Text(
        f"The VPA forecasts the indices worse than their last values do (MASE {mase:.2f}). Check "
        f"that {worst.en} follows the stock.",
        f"指標値の予測が、前年の値を使うより劣ります（MASE {mase:.2f}）。{worst.ja} が資源を"
        "反映しているか確認してください。",
    )
    return caution(key, mase, words)


def _retrospective(study: Study) -> Retrospective | Text:
    """It, or why there is none."""
    try:
        return study.retrospective if study.has_retrospective else _NOT_ASKED
    except InputError:
        return _TOO_FEW_YEARS
    except EstimationError:
        return _NO_PEEL
