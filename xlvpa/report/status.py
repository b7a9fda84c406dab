"""The stock's status in a few sentences, for those who read no further."""

from collections.abc import Iterator

import numpy as np

from xlvpa.assessment.findings import Findings
from xlvpa.core.text import Text
from xlvpa.report.parts import chance, figure
from xlvpa.workbook.headline import BIOMASS, SSB, TOTAL_N, Quantity, catch_in_weight, quantities

_YEARS_OF_TREND = 5


def sentences(found: Findings) -> list[Text]:
    parts = (_size(found), _fishing(found), _standing(found), _advice(found), _caution(found))
    return [paragraph for part in parts if (paragraph := Text.join(part, " ", "")).en]


def _main(found: Findings) -> Quantity:
    return next(q for q in (SSB, BIOMASS, TOTAL_N) if np.nansum(q.of(found.fit)) > 0)


def _estimate(found: Findings, quantity: Quantity) -> Text:
    value = Text.of(figure(quantity.of(found.fit)[-1]))
    if found.bootstrap is None:
        return value + Text("", " ")
    spread = found.bootstrap.spread(quantity.of(found.bootstrap))
    low, high = figure(spread.lower[-1]), figure(spread.upper[-1])
    level = f"{100 * found.fit.settings.interval:g}%"
    return value + Text(f" ({level} interval {low} to {high})", f"（{level} 区間 {low}〜{high}）")


def _size(found: Findings) -> Iterator[Text]:
    fit, main = found.fit, _main(found)
    shown = [q for q in (BIOMASS, SSB) if q in quantities(fit)] or [TOTAL_N]
    parts = (
        Text(f"{q.label.en.lower()} at ", f"{q.label.ja}は ") + _estimate(found, q) for q in shown
    )
    listed, year = Text.join(parts, " and ", "、"), fit.years[-1]
    yield Text(
        f"For {year}, this assessment puts {listed.en}.", f"{year}年の{listed.ja}と推定されました。"
    )
    yield from found.scope
    values, back = main.of(fit), min(_YEARS_OF_TREND, len(fit.years) - 1)
    if not values[-1 - back]:
        return
    then, of_mean = values[-1] / values[-1 - back], values[-1] / values.mean()
    yield Text(
        f"The estimate of {main.label.en.lower()} is {then:.0%} of that for {year - back}, and "
        f"{of_mean:.0%} of the mean of {fit.years[0]}-{year}.",
        f"{main.label.ja}は {year - back}年の {then:.0%}、{fit.years[0]}〜{year}年の平均の "
        f"{of_mean:.0%} にあたります。",
    )


def _fishing(found: Findings) -> Iterator[Text]:
    fit = found.fit
    F, usual = figure(fit.mean_F[-1], 2), figure(fit.mean_F.mean(), 2)
    yield Text(
        f"Fishing mortality (F, the mean over ages) was {F} in {fit.years[-1]}, against {usual} "
        "over all the years.",
        f"{fit.years[-1]}年の漁獲係数 F（全年齢の平均）は {F} で、全期間の平均は {usual} です。",
    )
    if fit.biomass[-1] > 0:
        catch = catch_in_weight(fit)[-1]
        yield Text(
            f"The catch of {figure(catch)} was {catch / fit.biomass[-1]:.0%} of the biomass.",
            f"漁獲量は {figure(catch)} で、資源量の {catch / fit.biomass[-1]:.0%} でした。",
        )


def _standing(found: Findings) -> Iterator[Text]:
    status = found.kobe
    if status is None:
        yield Text(
            "The stock is not judged against a target, since these data give no reference points "
            "for the maximum sustainable yield (MSY).",
            "最大持続生産量（MSY）に基づく管理基準値が得られないため、目標との比較はしていません。",
        )
        return
    ssb, F = (f"{ratio[-1]:.2f}" for ratio in (status.ssb_ratio, status.F_ratio))
    side = (
        Text("below", "を下回って") if status.ssb_ratio[-1] < 1 else Text("at or above", "に達して")
    )
    yield Text(
        f"Spawning biomass was {side.en} its target ({ssb} times it).",
        f"親魚量は目標管理基準値{side.ja}います（{ssb} 倍）。",
    )
    if status.zone is not None:
        side = (
            Text("above", "を上回って")
            if status.F_ratio[-1] > 1
            else Text("within", "以下に収まって")
        )
        yield Text(
            f"Fishing pressure was {side.en} Fmsy, the level that stands for the maximum "
            f"sustainable yield ({F} times it).",
            f"漁獲圧は、最大持続生産量に対応する水準 Fmsy {side.ja}います（{F} 倍）。",
        )
    if status.zone in status.probabilities:
        share = chance(status.probabilities[status.zone])
        yield Text(
            f"Both findings hold in {share} of the bootstrap replicates.",
            f"ブートストラップで同じ判定になった割合は {share} です。",
        )


def _advice(found: Findings) -> Iterator[Text]:
    if (advice := found.advice) is None:
        return
    rule = Text(
        f"the control rule with β = {advice.plan.beta:g}",
        f"漁獲管理規則（β = {advice.plan.beta:g}）",
    )
    if advice.constant_F is not None:
        F = figure(advice.constant_F)
        rule = Text(f"a constant F of {F}", f"一定の F（{F}）")
    year, abc = advice.years[advice.abc_step], figure(advice.abc)
    yield Text(
        f"Under {rule.en}, the calculated catch (ABC) for {year} is {abc}.",
        f"{rule.ja}のもとで算定した {year}年の漁獲量（ABC）は {abc} です。",
    )
    goal, share = advice.years[advice.goal_step], advice.above_target[advice.goal_step]
    if not np.isnan(share):
        yield Text(
            f"Spawning biomass is then above the target in {goal} in {chance(share)} of the runs.",
            f"この場合、{goal}年に親魚量が目標を上回る確率は {chance(share)} です。",
        )
    yield Text(
        "These figures rest on the stock-recruit curve and the settings below, and are not "
        "adopted advice.",
        "これらは後述の再生産関係と設定に基づく試算であり、合意された管理基準値や ABC では"
        "ありません。",
    )
    if not advice.future.replicates:
        yield Text(
            "They leave out the error in the stock's present size.",
            "また、現在の資源量の推定誤差は考慮していません。",
        )


def _caution(found: Findings) -> Iterator[Text]:
    if not found.fit.tuned:
        yield Text(
            "This VPA is not tuned to an index: its last years follow from an assumption about F, "
            "and cannot show a recent change in the stock by themselves.",
            "この VPA は指標値でチューニングしていません。近年の値は F についての仮定で決まるため、"
            "これだけで最近の資源の増減を判断することはできません。",
        )
    main = _main(found)
    if found.retrospective and np.isfinite(rho := found.retrospective.rho[main.rho_key]):
        side = Text("higher", "高い") if rho > 0 else Text("lower", "低い")
        yield Text(
            f"The last years are the least certain. With later data left out, a year's "
            f"{main.label.en.lower()} came out on average {abs(rho):.1%} {side.en} than now.",
            f"近年の推定値ほど不確実です。直近のデータを除いて計算し直すと、その最終年の"
            f"{main.label.ja}は今回の推定値より平均 {abs(rho):.1%} {side.ja}値でした。",
        )
