"""An assessment in a few sentences and figures, for the overview sheet and page 1 of the report."""

import math

import numpy as np

from xlvpa.analyses.advice.project import LONG_RUN_CATCH
from xlvpa.analyses.outcome import Field, Figure, ResultTable
from xlvpa.assessment.findings import Findings
from xlvpa.core import terms
from xlvpa.core.choice_names import choice_name
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.spreadsheet.page import style_for
from xlvpa.vpa.results import catch_in_weight
from xlvpa.workbook.headline import BIOMASS, SSB, TOTAL_N, Quantity, quantities

_PAST_YEARS, _NEXT_YEARS = 5, 2
#: By the status of a check.
VERDICTS = {status: choice_name(status) for status in ("caution", "pass", "not_run")}
_NO_TARGET = Text(
    "The stock is not judged against a target, since these data give no reference points for the "
    "maximum sustainable yield (MSY).",
    "最大持続生産量（MSY）に基づく管理基準値が得られないため、目標との比較はしていません。",
)
_UNTUNED = Text(
    "This VPA is not tuned to an index: its last years follow from an assumption about F, and "
    "cannot show a recent change in the stock by themselves.",
    "この VPA は指標値でチューニングしていません。近年の値は F についての仮定で決まるため、"
    "これだけで最近の資源の増減を判断することはできません。",
)


def figure(value: float) -> str:
    """Three significant figures, for a sentence."""
    if not math.isfinite(value):
        return "-"
    rounded = float(f"{value:.3g}")
    if not 1e-5 <= abs(rounded) < 1e13:
        return f"{rounded:.3g}"
    return f"{rounded:,.{max(2 - math.floor(math.log10(abs(rounded))), 0)}f}"


def amount(value: float, unit: Text | None) -> Text:
    return Text.of(figure(value)) + (" " + unit if unit else "")


def chance(share: float) -> str:
    """A simulation never shows that something is certain."""
    if math.isnan(share):
        return "-"
    return ">99%" if share > 0.99 else "<1%" if share < 0.01 else f"{share:.0%}"


def status(found: Findings) -> Text:
    """Where the stock stands against its reference points."""
    if (kobe := found.kobe) is None:
        return _NO_TARGET
    year, ssb, F = kobe.years[-1], kobe.ssb_ratio[-1], kobe.F_ratio[-1]
    side = Text("below", "を下回って") if ssb < 1 else Text("at or above", "に達して")
    words = Text(
        f"In {year}, spawning biomass was {side.en} its target ({ssb:.2f} times it)",
        f"{year}年の親魚量は目標管理基準値{side.ja}います（{ssb:.2f} 倍）。",
    )
    if kobe.zone is None:
        return words + Text(".", "")
    side = Text("above", "を上回って") if F > 1 else Text("within", "以下に収まって")
    words += Text(
        f", and fishing pressure was {side.en} Fmsy ({F:.2f} times it).",
        f"漁獲圧は Fmsy {side.ja}います（{F:.2f} 倍）。",
    )
    if kobe.zone not in kobe.probabilities:
        return words
    share = chance(kobe.probabilities[kobe.zone])
    return words + Text(
        f" Both hold in {share} of the bootstrap replicates.",
        f"ブートストラップで同じ判定になった割合は {share} です。",
    )


def size(found: Findings) -> Text:
    """The last year's stock with its intervals, which need `found.scope` beside them."""
    fit = found.fit
    shown = [q for q in (BIOMASS, SSB) if q in quantities(fit)] or [TOTAL_N]
    parts = (
        Text(f"{q.label.en.lower()} at ", f"{q.label.ja}は ") + _estimate(found, q) for q in shown
    )
    listed, year = Text.join(parts, " and ", "、"), fit.years[-1]
    words = Text(
        f"For {year}, this assessment puts {listed.en}.", f"{year}年の{listed.ja}と推定されました。"
    )
    main = next(q for q in (SSB, BIOMASS, TOTAL_N) if np.nansum(q.of(fit)) > 0)
    values, back = main.of(fit), min(_PAST_YEARS, len(fit.years) - 1)
    if values[-1 - back]:
        then, of_mean = values[-1] / values[-1 - back], values[-1] / values.mean()
        words += Text(
            f" The estimate of {main.label.en.lower()} is {then:.0%} of that for {year - back}, "
            f"and {of_mean:.0%} of the mean of {fit.years[0]}-{year}.",
            f"{main.label.ja}は {year - back}年の {then:.0%}、{fit.years[0]}〜{year}年の平均の "
            f"{of_mean:.0%} にあたります。",
        )
    return words if fit.tuned else Text.join([words, _UNTUNED], " ", "")


def _estimate(found: Findings, quantity: Quantity) -> Text:
    value = amount(quantity.of(found.fit)[-1], quantity.unit(found.fit))
    if found.bootstrap is None:
        return value + Text("", " ")
    spread = found.bootstrap.spread(quantity.of(found.bootstrap))
    low, high = figure(spread.lower[-1]), figure(spread.upper[-1])
    level = f"{100 * found.fit.settings.interval:g}%"
    return value + Text(f" ({level} interval {low} to {high})", f"（{level} 区間 {low}〜{high}）")


def abc(found: Findings) -> Text:
    """The catch advice, or why there is none. `abc_caution` belongs beside it."""
    if (advice := found.advice) is None:
        return found.absent["advice"]
    beta = advice.plan.beta
    rule = Text(f"the control rule with β = {beta:g}", f"漁獲管理規則（β = {beta:g}）")
    if advice.constant_F is not None:
        F = figure(advice.constant_F)
        rule = Text(f"a constant F of {F}", f"一定の F（{F}）")
    year, catch = advice.years[advice.abc_step], amount(advice.abc, found.settings.units.biomass)
    words = Text(
        f"Under {rule.en}, the calculated catch (ABC) for {year} is {catch.en}.",
        f"{rule.ja}のもとで算定した {year}年の漁獲量（ABC）は {catch.ja} です。",
    )
    goal, share = advice.years[advice.goal_step], advice.above_target[advice.goal_step]
    if np.isnan(share):
        return words
    return words + Text(
        f" Spawning biomass is then above the target in {goal} in {chance(share)} of the runs.",
        f"この場合、{goal}年に親魚量が目標を上回る確率は {chance(share)} です。",
    )


def abc_caution(found: Findings) -> Text | None:
    """How many cautions the ABC rests on, if it rests on any."""
    if found.advice is None or not (count := len(found.cautions)):
        return None
    cautions = "1 caution" if count == 1 else f"{count} cautions"
    return Text(
        f"This ABC comes with {cautions}. Read the checks and warnings before using it.",
        f"この ABC には注意すべき点が {count} 件あります。使う前に診断と警告を確認してください。",
    )


def abc_basis(found: Findings) -> Text | None:
    if (advice := found.advice) is None:
        return None
    words = Text(
        "These figures rest on the stock-recruit curve and the settings, and are not adopted "
        "advice.",
        "これらは再生産関係と設定に基づく試算であり、合意された管理基準値や ABC ではありません。",
    )
    point = Text(
        " They leave out the error in the stock's present size.",
        "また、現在の資源量の推定誤差は考慮していません。",
    )
    return words if advice.future.replicates else words + point


def recent_years(found: Findings) -> ResultTable:
    """The last five years and, with a projection, the means of the next two."""
    fit, units, past = found.fit, found.settings.units, len(found.fit.years)
    title = Text("The last years", "近年の状況")
    if found.advice:
        columns = vars(found.advice.status)
        first = found.advice.years[0]
        title += Text(f", and the projected means from {first}", f"と予測（{first}年以降は平均）")
    else:
        catch = catch_in_weight(fit)
        columns = {"years": fit.years, "biomass": fit.biomass, "ssb": fit.ssb, "catch": catch}
        columns["exploitation"] = catch / np.where(fit.biomass > 0, fit.biomass, np.nan)
        if fit.stock.weight is None:
            columns |= {"total_N": fit.total_N, "catch_numbers": np.nansum(fit.catch, axis=0)}
    shown = slice(max(past - _PAST_YEARS, 0), past + _NEXT_YEARS)
    fields = [Field("year", terms.YEAR, columns["years"][shown], "0")]
    for key, label, form in (
        ("total_N", labelled(TOTAL_N.label, units.numbers), None),
        ("catch_numbers", labelled(terms.CATCH_IN_NUMBERS, units.numbers), None),
        ("biomass", labelled(terms.BIOMASS, units.biomass), None),
        ("ssb", labelled(terms.SSB, units.biomass), None),
        ("catch", labelled(terms.CATCH_IN_WEIGHT, units.biomass), None),
        ("F_ratio", "F / Fmsy", "0.00"),
        ("exploitation", terms.EXPLOITATION_RATE, "0.0%"),
    ):
        if key in columns and not np.isnan(values := columns[key][shown]).all():
            fields.append(Field(key, label, values, form or style_for(values).number_format))
    return ResultTable("recent", title, fields)


def reference_points(found: Findings) -> list[Figure]:
    """Those that have a value, under their national names and with units. The last is the ABC."""
    if (advice := found.advice) is None:
        return []
    plan, levels, unit = advice.plan, advice.levels, found.settings.units.biomass
    proxy, year = plan.fmsy or plan.fmsy_at_age, advice.years[advice.abc_step]
    target = " SBtarget" if plan.target or proxy else " SBmsy"
    yields = (
        LONG_RUN_CATCH if proxy else Text("Maximum sustainable yield, MSY", "最大持続生産量 MSY")
    )
    rows = (
        ("target", labelled(terms.TARGET + target, unit), levels.target, plan.target),
        ("limit", labelled(terms.LIMIT + " SBlimit", unit), levels.limit, plan.limit),
        ("ban", labelled(terms.BAN + " SBban", unit), levels.ban, plan.ban),
        ("MSY", labelled(yields, unit), advice.msy.MSY if advice.msy else np.nan, None),
        ("Fmsy", Text.of("Fmsy"), levels.Fmsy, proxy),
        ("ABC", labelled(Text(f"ABC for {year}", f"{year}年の ABC"), unit), advice.abc, None),
    )
    return [
        Figure(key, label if given is None else label + Text(", given", "［指定値］"), value)
        for key, label, value, given in rows
        if np.isfinite(value)
    ]
