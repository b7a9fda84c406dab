"""The tables that let a reader judge a stock-recruit curve."""

import math

import numpy as np

from xlvpa.analyses.outcome import ResultTable
from xlvpa.analyses.sample_tables import fields, table_of
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import MODEL_TITLES
from xlvpa.methods.advice.recruitment.fit import akaike_weights
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.methods.advice.recruitment.review import Candidate, residual_checks

SD = Text("SD of new deviations", "加入変動の標準偏差")
RHO = Text("Autocorrelation rho", "自己相関係数 rho")
CANDIDATES = Text("The candidate curves", "再生産曲線の候補")
_NOTE = Text("Note", "備考")


def candidates_table(candidates: list[Candidate]) -> ResultTable:
    aicc = np.array([one.aicc for one in candidates])
    rows = []
    for one, behind, weight in zip(candidates, aicc - aicc[0], akaike_weights(aicc), strict=True):
        fit, own = one.fit, one.choices
        way = [own.errors, own.autocorrelation, "regimes" if own.regimes else None]
        notes = [Text("chosen", "採用") if one.chosen else "", _remark(fit)]
        method, note = ", ".join(filter(None, way)), Text.join(filter(None, notes))
        rows.append((own.model, method, *_estimates(fit), one.aicc, behind, weight, note))
    return table_of(
        "candidates",
        CANDIDATES,
        rows,
        model=terms.MODEL,
        method=Text("Method", "推定法"),
        a="a",
        b="b",
        rho="rho",
        parameters="k",
        AICc="AICc",
        delta_AICc="ΔAICc",
        akaike_weight=Text("Akaike weight", "赤池重み"),
        note=_NOTE,
    )


def fitted_alike(candidates: list[Candidate], chosen: Recruitment) -> dict[str, Recruitment | None]:
    """The three curves, fitted in the way of the chosen one."""
    own = chosen.choices
    way = own.errors, own.autocorrelation == "joint", own.regimes
    alike = {
        one.choices.model: one.fit
        for one in candidates
        if (one.choices.errors, bool(one.choices.autocorrelation), one.choices.regimes) == way
    }
    return {model: alike[model] for model in MODEL_TITLES}


def models_table(candidates: list[Candidate], chosen: Recruitment) -> ResultTable:
    """For programs. A sheet has `candidates`."""
    rows = [
        (model, *_estimates(fit)[:2], fit.aicc if fit else math.nan, _remark(fit))
        for model, fit in fitted_alike(candidates, chosen).items()
    ]
    labelled = fields(rows, model=terms.MODEL, alpha="a", beta="b", AICc="AICc", note=_NOTE)
    title = Text("The curves compared", "モデルの比較")
    return ResultTable("models", title, labelled, on_sheet=False)


def _estimates(fit: Recruitment | None) -> tuple[float, ...]:
    return (fit.curve.alpha, fit.curve.beta, fit.rho, fit.parameters) if fit else (math.nan,) * 4


def _remark(fit: Recruitment | None) -> Text | str:
    if fit is None:
        return Text("not identifiable", "推定不能")
    return Text("at a boundary", "境界値") if fit.at_boundary else ""


def checks_table(fit: Recruitment) -> ResultTable:
    rows = [
        (one.name, one.p, one.status, one.remedy if one.status == "caution" else "")
        for one in residual_checks(fit)
    ]
    title = Text("Checks of the residuals", "残差の診断")
    check, status = Text("Check", "項目"), Text("Result", "判定")
    return table_of("residual_checks", title, rows, check=check, p="p", status=status, note=_NOTE)


def curves_in_use(fit: Recruitment, parts: list[tuple[float, Recruitment]]) -> list[ResultTable]:
    """Where there are regimes or an average, each curve with its share of the future."""
    members = [one for _, one in fit.averaged] or [fit]
    singles = [single for one in members for single in one.regimes or [one]]
    if len(singles) == 1:
        return []
    future = {id(part.curve): (weight, part) for weight, part in parts}
    rows = []
    for single in singles:
        weight, one = future.get(id(single.curve), (0.0, single))
        curve, years = one.curve, one.pairs.years[[0, -1]]
        sd = one.sd if one.pairs.recruits.all() else math.nan
        rows.append((curve.model, *years, curve.alpha, curve.beta, sd, one.rho, weight))
    labelled = fields(
        rows,
        model=terms.MODEL,
        from_year=Text("From", "開始年"),
        to_year=Text("To", "終了年"),
        a="a",
        b="b",
        sd=SD,
        rho=RHO,
        share=Text("Share of the future", "将来予測での重み"),
    )
    return [ResultTable("curves", Text("The curves in use", "使用する再生産曲線"), labelled)]
