"""The checks of whether the intervals are as wide as they should be."""

import math

from xlvpa.assessment.checks.check import Check, caution, not_run, passed
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.setting_keys import said
from xlvpa.core.text import Text
from xlvpa.methods.diagnostics.catch_scatter import catch_scatter
from xlvpa.workbook.cached_results import Study

#: A 90% interval has this share in each tail, so more failures could be a whole tail.
_MOST_FAILED = 0.05
_MOST_SCATTER = 0.15
_NO_BOOTSTRAP = Text("There is no bootstrap.", "ブートストラップを行っていません。")


def failed_replicates(study: Study) -> Check:
    key = "replicates"
    try:
        bootstrap = study.bootstrap if study.has_bootstrap else None
    except InputError:
        bootstrap = None
    except EstimationError:
        return caution(key, 1, _too_many(1), warned=True)
    if bootstrap is None:
        return not_run(key, _NO_BOOTSTRAP)
    failed, total = len(bootstrap.failures), bootstrap.replicates
    if failed > _MOST_FAILED * total:
        return caution(key, failed / total, _too_many(failed / total), warned=True)
    words = Text(
        f"{failed} of {total} replicates failed.", f"失敗した反復は {total} 回中 {failed} 回です。"
    )
    return passed(key, failed / total, words)


def _too_many(share: float) -> Text:
    return Text(
        f"{share:.0%} of the replicates failed, so the uncertainty is understated. Add an index, "
        "or estimate fewer F.",
        f"反復の {share:.0%} が失敗し、不確実性を過小評価しています。指標値を増やすか、推定する "
        "F の数を減らしてください。",
    )


def catch_error(study: Study) -> Check:
    key, job = "catch_error", study.job
    if not study.has_bootstrap:
        return not_run(key, _NO_BOOTSTRAP)
    cv = catch_scatter(study.fit.catch)
    if job.settings.draws_catch or job.catches is not None:
        words = Text(
            "The intervals allow for error in the catch.", "区間は漁獲尾数の誤差を含みます。"
        )
        return passed(key, cv, words)
    if math.isnan(cv):
        why = Text(
            "There are too few ages or years to measure the scatter of the catch.",
            "漁獲尾数のばらつきを測るには、年齢数か年数が足りません。",
        )
        return not_run(key, why)
    stated = Text(
        f"The catch at age scatters with a CV of {cv:.2f}",
        f"年齢別漁獲尾数のばらつきは変動係数 {cv:.2f} ",
    )
    if cv <= _MOST_SCATTER:
        return passed(key, cv, stated + Text(".", "です。"))
    remedy = Text(
        f", which the intervals leave out. Set catch_cv, to {cv:.2f} if nothing better is known.",
        f"ですが、区間に含まれていません。{said('catch_cv').ja}を指定してください"
        f"（不明なら {cv:.2f}）。",
    )
    return caution(key, cv, stated + remedy)
