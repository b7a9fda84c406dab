"""Whether a stock and its settings go together, before anything is fitted."""

from collections.abc import Iterator

import numpy as np

from xlvpa.core.arrays import Integers
from xlvpa.core.choice_names import choice_name
from xlvpa.core.errors import InputError, Problems, refuse
from xlvpa.core.options import as_cell
from xlvpa.core.selection import as_fitted
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import UNTUNED, Settings
from xlvpa.core.stock import Index, Stock, index_title
from xlvpa.core.stock_checks import not_one_for_each_age
from xlvpa.core.text import Text
from xlvpa.vpa.cautions.catch_faults import catch_faults
from xlvpa.vpa.cautions.data_warnings import data_cautions, listed
from xlvpa.vpa.model import Model
from xlvpa.vpa.parts.ages import age_faults
from xlvpa.vpa.parts.catches import oldest_rows
from xlvpa.vpa.parts.last_year import reference_row


def check(stock: Stock, settings: Settings) -> list[Text]:
    """Raise InputError for every fault at once; otherwise give the warnings."""
    problems, warnings = Problems(), list[Text]()
    with problems.collecting():
        warnings = checked(stock, settings)[1]
    with problems.collecting():
        if settings.mode == 2 or (settings.replicates and settings.mode in (0, 5)):
            require_something_to_draw(settings)
    problems.raise_any()
    return warnings


def checked(stock: Stock, settings: Settings) -> tuple[Stock, list[Text], Model | None]:
    """The stock as the settings have it, the warnings, and its model unless the rule is XSA."""
    stock, warnings = _applied(stock, settings)
    faults = [*_model_faults(stock, settings), *age_faults(stock, settings)]
    if settings.last_year != "xsa":
        faults += _last_year_faults(stock, settings)
        faults += catch_faults(stock, settings, _years_looked_at(stock, settings))
    for position, index in enumerate(stock.indices, start=1):
        title = index_title(index, position)
        faults += (title + ": " + fault for fault in _index_faults(index, stock, settings))
    refuse(*faults)
    if settings.last_year == "xsa":
        from xlvpa.vpa.xsa.faults import xsa_warnings

        return stock, [*warnings, *xsa_warnings(stock, settings)], None

    model = Model(stock, settings)
    refuse(*_sample_faults(model))
    return stock, [*warnings, *data_cautions(model)], model


def require_something_to_draw(settings: Settings) -> None:
    if (rule := settings.last_year) in UNTUNED and not settings.draws_catch:
        raise InputError.saying(
            f"A bootstrap needs an error to draw, and last_year = {rule} does not use the "
            "indices. Choose a tuned rule such as ratio, or give the error of the catch, such "
            "as catch_cv = 0.2.",
            f"ブートストラップには誤差の指定が必要ですが、{said('last_year', rule).ja}は"
            f"指標値を使いません。「全漁業の F の比でチューニング」などを選ぶか、"
            f"{said('catch_cv', 0.2).ja}のように漁獲尾数の誤差を指定してください。",
        )


def require_tuned(settings: Settings) -> None:
    if (rule := settings.last_year) in UNTUNED:
        raise InputError.saying(
            f"A profile or jackknife works on the indices, and last_year = {rule} "
            "does not use them. Choose a tuned rule such as ratio.",
            f"プロファイルやジャックナイフには指標値を使いますが、{said('last_year', rule).ja}"
            "は指標値を使いません。「全漁業の F の比でチューニング」などを選んでください。",
        )


def refuse_xsa(settings: Settings, wanted: Text) -> None:
    if settings.last_year == "xsa":
        other = said("last_year", "all")
        raise InputError.saying(
            f"XSA iterates and minimises no objective, so {wanted.en} cannot be made of it. That "
            f"needs another rule, such as {other.en}.",
            f"XSA は目的関数を最小化しない反復計算のため、{wanted.ja}は作れません。"
            f"{other.ja}など、ほかの方法で使えます。",
        )


def _applied(stock: Stock, settings: Settings) -> tuple[Stock, list[Text]]:
    stock, warnings = as_fitted(stock, settings)
    has_last_catch = stock.catch_years == len(stock.years)
    all_zero = has_last_catch and not np.nansum(stock.catch[:, -1])
    if not (all_zero or (has_last_catch and settings.ignore_last_catch)):
        return stock, warnings
    catch = stock.fleet_catch.copy()
    catch[:, :, -1] = np.nan
    year = stock.years[-1]
    warning = Text(
        f"Every catch of {year} is 0, so that year is taken to have indices alone.",
        f"{year}年の漁獲がすべて 0 なので、この年は指標値だけの年として扱います。",
    )
    warnings += [] if settings.ignore_last_catch else [warning]
    return stock.replace(catch=catch, fleet_names=stock.fleet_names), warnings


def _model_faults(stock: Stock, settings: Settings) -> Iterator[Text]:
    changes = len(set(oldest_rows(stock))) > 1
    if changes and not (settings.plus_group.startswith("dynamic") and settings.oldest_f == "ratio"):
        yield Text(
            "The oldest age with a catch changes over the years, which needs plus_group = dynamic "
            "and oldest_f = ratio. Set those, or fill in the missing catches.",
            f"最高齢が年によって変わるデータには{said('plus_group', 'dynamic').ja}と"
            f"{said('oldest_f', 'ratio').ja}が必要です。設定を変えるか、"
            "空欄の漁獲尾数を入力してください。",
        )
    timing = settings.catch_timing
    if isinstance(timing, tuple) and timing[0] > timing[1]:
        yield Text(
            "catch_timing starts after it ends. Give the season as [start, end] within one year.",
            f"{said('catch_timing').ja}の開始が終了より後です。"
            "1年の中の [開始, 終了] を指定してください。",
        )
    if settings.estimate_b and settings.objective == "ls":
        yield Text(
            "estimate_b needs residuals on the log scale. Set objective to log_ls or ml.",
            f"{said('estimate_b').ja}には対数の残差が必要です。"
            f"{said('objective').ja}を「対数の最小二乗法」か「最尤法」にしてください。",
        )
    if isinstance(cv := settings.catch_cv, tuple) and len(cv) != len(stock.ages):
        yield not_one_for_each_age(said("catch_cv"), len(cv), stock.ages)
    lacking = {"biomass": stock.weight is None}
    lacking["ssb"] = stock.weight is None or stock.maturity is None
    if lacking.get(settings.ridge_rho or ""):
        chosen, other = said("ridge_rho", settings.ridge_rho), said("ridge_rho", "F")
        yield Text(
            f"{chosen.en} needs the weight at age, and for ssb the maturity. Add what is "
            f"missing, or set {other.en}.",
            f"{chosen.ja} には年齢別体重（親魚量では成熟率も）が必要です。入力するか、"
            f"{other.ja} としてください。",
        )
    unknown_ages = stock.ages[: reference_row(settings, oldest_rows(stock)[-1] + 1) + 1]
    if not set(settings.ridge_ages or ()) <= set(unknown_ages):
        first, last = unknown_ages[0], unknown_ages[-1]
        yield Text(
            f"ridge_ages must be among the ages whose F is estimated, {first} to {last}.",
            f"{said('ridge_ages').ja}には F を推定する年齢（{first}〜{last}歳）を"
            f"指定してください。",
        )


def _last_year_faults(stock: Stock, settings: Settings) -> Iterator[Text]:
    rule, ages, years = settings.last_year, oldest_rows(stock)[-1] + 1, stock.catch_years
    if _looks_back(settings) and settings.back_years >= years:
        yield Text(
            f"back_years is {settings.back_years}, but only {years - 1} years come before the "
            "last. Make it smaller.",
            f"{said('back_years').ja}が {settings.back_years} ですが、"
            f"最近年より前は {years - 1} 年しかありません。小さくしてください。",
        )
    given = {"terminal_f": settings.terminal_f}
    given["terminal_exploitation"] = settings.terminal_exploitation
    used = {"given": tuple(given), "fixed_selectivity": ("selectivity",)}.get(rule, ())
    for key in used:
        values = getattr(settings, key)
        if isinstance(values, tuple) and len(values) not in (ages, len(stock.ages)):
            yield Text(
                f"{key} has {len(values)} values for {ages} ages. Give one for each age.",
                f"{key} の値が {len(values)} 個ですが、年齢は {ages} 個です。"
                "各年齢に1つずつ指定してください。",
            )
        elif isinstance(values, tuple) and np.isnan(values[ages - 2 : ages]).all():
            yield Text(
                f"{key} needs a value for one of the two oldest ages.",
                f"{key} には、最高齢かその1歳下の値が必要です。",
            )
    if rule == "given" and sum(value is not None for value in given.values()) != 1:
        yield Text(
            "last_year = given needs either terminal_f or terminal_exploitation. Give one.",
            f"{said('last_year', 'given').ja}には{said('terminal_f').ja}か"
            f"{said('terminal_exploitation').ja}の一方を指定してください。",
        )
    effort = np.full(years, np.nan) if stock.effort is None else stock.effort[:years]
    if rule == "effort" and not (
        effort[-1] > 0 < np.nansum(effort[:-1]) and np.nanmin(effort) >= 0
    ):
        yield Text(
            "last_year = effort needs a positive effort for the last year and for earlier years.",
            f"{said('last_year', 'effort').ja}には、"
            "最近年とそれ以前の年の努力量（正の値）が必要です。",
        )


def _looks_back(settings: Settings) -> bool:
    if settings.last_year == "given":
        stated = settings.terminal_f or settings.terminal_exploitation
        return not isinstance(stated, tuple) or bool(np.isnan(stated[:-1]).any())
    if settings.last_year == "fixed_selectivity":
        return settings.selectivity is None
    return settings.last_year not in ("all", "effort")


def _years_looked_at(stock: Stock, settings: Settings) -> Integers:
    earlier = np.arange(stock.catch_years - 1)
    if settings.last_year == "effort" and stock.effort is not None:
        return earlier[stock.effort[earlier] > 0]
    return earlier[-settings.back_years :] if _looks_back(settings) else earlier[:0]


def _index_faults(index: Index, stock: Stock, settings: Settings) -> Iterator[Text]:
    first, last = stock.ages[0], stock.ages[-1]
    if index.ages and not first <= index.ages[0] <= index.ages[1] <= last:
        yield Text(
            f"ages is {list(index.ages)}. Give real ages from {first} to {last}, youngest first.",
            f"ages が {list(index.ages)} です。"
            f"{first}〜{last} の実年齢を若い順に指定してください。",
        )
    if index.fleet and index.fleet > (fleets := len(stock.fleet_catch)):
        yield Text(
            f"fleet is {index.fleet}, but the catch has {fleets}. Give a number up to {fleets}.",
            f"fleet が {index.fleet} ですが、漁業は {fleets} 種類です。"
            "その範囲で指定してください。",
        )
    moment = index.timing if isinstance(index.timing, float) else 0.5
    if (season := index.season) and not season[0] <= moment <= season[1]:
        yield Text(
            f"its season is {list(season)}. Give the start first, and a timing within it or none.",
            f"調査期間が {list(season)} です。開始、終了の順とし、「時期」は期間内か空欄にして"
            "ください。",
        )
    yield from _share_faults(index.catch_share, stock)
    if index.measures != "numbers" and stock.weight is None:
        yield Text(
            f"measures = {index.measures} needs the weight at age. Add it.",
            f"「対象（measures）= {choice_name(index.measures).ja}」には年齢別体重が必要です。"
            "入力してください。",
        )
    if index.measures == "ssb" and stock.maturity is None:
        yield Text(
            "measures = ssb needs the maturity at age. Add it.",
            "「対象（measures）= 親魚量」には年齢別成熟率が必要です。入力してください。",
        )
    if settings.weighting == "variance":
        variance = index.values * np.nan if index.variance is None else index.variance
        if (lacking := stock.years[~np.isnan(index.values) & ~(variance > 0)]).size:
            years = listed(lacking)
            yield Text(
                f"there is no positive variance for {years}. Give it, or use equal weights.",
                f"{years}年の分散（正の値）がありません。入力するか、重み付けをやめてください。",
            )


def _share_faults(share: int | tuple[float, ...] | None, stock: Stock) -> Iterator[Text]:
    ages, fleets = len(stock.ages), len(stock.fleet_catch)
    if share is None or (
        share <= fleets if isinstance(share, int) else len(share) == ages and any(share)
    ):
        return
    span, given = f"{stock.ages[0]}-{stock.ages[-1]}", as_cell(share)
    yield Text(
        f"catch_share is {given}. Give the number of a fleet, up to {fleets}, or "
        f"{ages} shares for the ages {span}, not all 0.",
        f"漁獲の割合（catch_share）が {given} です。漁業の番号（{fleets} まで）か、{span}歳の"
        f"割合 {ages} 個（すべて 0 は不可）を指定してください。",
    )


def _sample_faults(model: Model) -> Iterator[Text]:
    rule, misfit = model.settings.last_year, model.misfit
    if not model.tuned:
        return
    if not misfit.observations:
        yield Text(
            f"last_year = {rule} tunes the VPA to an index, and there is none to use. "
            "Add a CPUE or an index, or set last_year = mean for the untuned VPA.",
            f"{said('last_year', rule).ja}は指標値でチューニングしますが、使える指標値が"
            f"ありません。CPUE などを入力するか、{said('last_year', 'mean').ja}にしてください。",
        )
    elif model.freedom < 0 and not model.ridge:
        needed = misfit.observations - model.freedom
        yield Text(
            f"{misfit.observations} index values cannot determine {needed} parameters. "
            "Add years or indices, or choose a last_year rule with fewer unknowns.",
            f"指標値 {misfit.observations} 個では {needed} 個のパラメータを推定できません。"
            f"年や指標値を増やすか、未知数の少ない{said('last_year').ja}を選んでください。",
        )
    if model.settings.objective != "ml":
        return
    spare = misfit.same_variance @ (misfit.counts - 1 - misfit.free_b)
    short = (misfit.index_weights > 0) & (spare <= 1)
    for row in np.flatnonzero(short):
        yield index_title(model.stock.indices[row], int(row) + 1) + Text(
            " has too few years for objective = ml to estimate its variance. "
            "Give it a weight of 0 or the sigma_group of another index, or use log_ls.",
            f" は年数が少なく、{said('objective', 'ml').ja}では分散を推定できません。"
            "重みを 0 にするか、ほかの指標値と同じ「分散のグループ（sigma_group）」にするか、"
            "「対数の最小二乗法」を使ってください。",
        )
