"""Warnings about data that can be fitted, but not quite as the user may think."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from xlvpa.core.arrays import Flags
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import UNTUNED, Settings
from xlvpa.core.stock import Stock, index_title
from xlvpa.core.text import Text
from xlvpa.core.totals import sum_of_the_others
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.core.xsa_options import XSA_OPTIONS
from xlvpa.vpa.model import Model
from xlvpa.vpa.parts.catches import NEIGHBOURS
from xlvpa.vpa.parts.last_year import reference_row

_MOST_CELLS_NAMED = 8
_NOT_OF_XSA = ("oldest_f", "oldest_f_ages", "alpha", "objective", "weighting", "estimate_b")


def data_cautions(model: Model) -> Iterator[Text]:
    yield from hidden_totals(model.stock)
    yield from _plus_group(model)
    yield from _zero_catches(model)
    yield from _indices(model)
    yield from idle_settings(model.settings)
    if model.settings.last_year == "fleet_ratio":
        yield from _fleets_without_history(model)


def name_cells(stock: Stock, cells: Flags) -> Text:
    """`cells` is by year and age."""
    found = [(stock.ages[age], stock.years[year]) for year, age in np.argwhere(cells)]
    names = [Text(f"age {a} in {y}", f"{y}年の{a}歳") for a, y in found[:_MOST_CELLS_NAMED]]
    if (more := len(found) - len(names)) > 0:
        names.append(Text(f"and {more} more", f"ほか {more} 件"))
    return Text.join(names)


def listed(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, numbers))


def hidden_totals(stock: Stock) -> Iterator[Text]:
    """A total that was typed among the data counts them twice."""
    series = np.array([np.exp(np.minimum(index.log_values, 700)) for index in stock.indices])
    for lines, first, en, ja in (
        (stock.catch, stock.first_age, "The catch at age {}", "{}歳の漁獲尾数"),
        (stock.catch.T, stock.first_year, "The catch of {}", "{}年の漁獲尾数"),
        (stock.fleet_catch, 1, "The catch of fleet {}", "漁業 {} の漁獲尾数"),
        (series, 1, "Index {}", "指標値 {} "),
    ):
        if (line := sum_of_the_others(lines)) is not None:
            yield Text(
                f"{en.format(first + line)} is the sum of the others. If it is their total, "
                "remove it, or they count twice.",
                f"{ja.format(first + line)}は、ほかの合計と一致します。合計であれば、"
                "二重に数えないよう除いてください。",
            )


def _plus_group(model: Model) -> Iterator[Text]:
    stock, spans = model.stock, []
    by_year = zip(stock.ages[model.backward.oldest], stock.years, strict=False)
    for age, run in groupby(by_year, key=lambda pair: pair[0]):
        years = [year for _, year in run]
        spans.append(f"{years[0]}-{years[-1]}: {age}+")
    if len(spans) > 1 or model.backward.oldest[0] < len(stock.ages) - 1:
        yield Text(
            f"Missing catches at the oldest ages are read as a younger plus group "
            f"({', '.join(spans)}). If they are simply missing, fill them in.",
            f"高齢の漁獲尾数の空欄は、プラスグループの年齢が低い年として扱いました"
            f"（{'、'.join(spans)}）。入力漏れであれば入力してください。",
        )


def _zero_catches(model: Model) -> Iterator[Text]:
    total, assumed = model.catches.total[..., 0], model.catches.assumed[..., 0]
    if (assumed > total).any():
        cells = name_cells(model.stock, assumed > total)
        yield Text(
            f"A zero catch ({cells.en}) says nothing of the size of its cohort. F there is 0, and "
            f"N assumes the mean of the nearest {NEIGHBOURS} catches at that age.",
            f"漁獲尾数が 0（{cells.ja}）では年級群の大きさが決まりません。F は 0 とし、N は同じ"
            f"年齢の近い {NEIGHBOURS} 年の平均漁獲尾数を仮定して求めました。",
        )
    unknown = np.zeros(total.shape, dtype=bool)
    unknown[-1, : model.backward.oldest[-1]] = unknown[0, model.backward.oldest[0]] = True
    if (unknown := unknown & (assumed == 0)).any():
        cells = name_cells(model.stock, unknown)
        yield Text(
            f"With a zero catch, N cannot be estimated for {cells.en}. It is left at 0, so totals "
            "that include those cohorts are too low.",
            f"漁獲尾数が 0 のため、{cells.ja}の N は推定できません。0 としたので、その年級群を"
            "含む合計は過小です。",
        )


def _indices(model: Model) -> Iterator[Text]:
    stock = model.stock
    if stock.indices and not model.tuned:
        yield Text(
            f"last_year = {model.settings.last_year} is an untuned VPA: the indices are compared "
            "with it but do not affect it. To tune, choose ratio, selectivity_update or all.",
            f"{said('last_year', model.settings.last_year).ja}はチューニングなしの VPA で、"
            "指標値は推定に使われません。チューニングするには「全漁業の F の比でチューニング」、"
            "「選択率更新法」、「全 F 推定法」などを選びます。",
        )
    for row, index in enumerate(stock.indices):
        title = index_title(index, row + 1)
        observed = ~np.isnan(index.values)
        if dropped := listed(stock.years[observed & ~model.predictable[row]]):
            yield Text(
                f"The {title.en} is left out in {dropped}: the model has nothing to compare it "
                "with. That happens when its fleet caught nothing, or in a year without a catch "
                "when it covers the recruits and next_recruitment is not given.",
                f"{title.ja} の {dropped}年は、比べる推定値がないため使いませんでした。"
                "その漁業の漁獲がない年や、漁獲データのない年で"
                f"{said('next_recruitment').ja}がない場合です。",
            )
        if index.sigma_group is not None and model.settings.objective != "ml":
            group, ml = said(f"index.{row + 1}.sigma_group"), said("objective", "ml")
            yield Text(
                f"{group.en} has no effect without {ml.en}.",
                f"{group.ja} は、{ml.ja} のときだけ使われます。",
            )
        if index.catch_share == 1 and len(stock.fleet_catch) == 1:
            yield Text(
                f"The {title.en} is weighted by the share of fleet 1, which is the whole catch. "
                "Give the catch by fleet, or the share as a list by age.",
                f"{title.ja} は漁業 1 の割合で重み付けしますが、漁業が1つなので割合は常に 1 です。"
                "漁業別の漁獲尾数を入力するか、割合を年齢別に指定してください。",
            )
        if model.misfit.counts[row] < 2 and index.weight > 0:
            yield Text(
                f"The {title.en} has fewer than two usable years, so it has no effect.",
                f"{title.ja} は使える年が 2 年未満なので、推定に影響しません。",
            )


def _fleets_without_history(model: Model) -> Iterator[Text]:
    shares = model.catches.shares[..., 0]
    reference = reference_row(model.settings, model.backward.oldest[-1] + 1)
    has_history = shares[:, -1 - model.settings.back_years : -1, reference].any(axis=1)
    lacking = np.flatnonzero(shares[:, -1, :reference].any(axis=1) & ~has_history) + 1
    if lacking.size:
        fleets, age = listed(lacking), model.stock.ages[reference]
        yield Text(
            f"Fleet {fleets} caught no fish of age {age} in the years before the last, so it "
            "takes its selectivity from the total F.",
            f"漁業 {fleets} は最近年の前の期間に {age}歳の漁獲がないため、全漁業の F の選択率を"
            "使いました。",
        )


def idle_settings(settings: Settings) -> Iterator[Text]:
    rule, tuned = settings.last_year, settings.last_year not in UNTUNED
    matters = {
        "catch_timing": settings.catch_equation == "pope",
        "terminal_f": rule == "given",
        "terminal_exploitation": rule == "given",
        "selectivity": rule == "fixed_selectivity",
        "selectivity_average": rule == "selectivity_update",
        "ridge": tuned,
        "ridge_eta": rule == "all" and bool(settings.ridge),
        "ridge_ages": rule == "all" and settings.ridge_eta is not None,
        "ridge_rho": bool(settings.searched),
        "oldest_f_ages": settings.oldest_f == "ratio",
    }
    if rule == "xsa":
        matters |= dict.fromkeys(_NOT_OF_XSA, False)
        matters["plus_group"] = settings.plus_group == "none"
    else:
        matters |= {option.key: False for option in XSA_OPTIONS}
    given = settings.to_keys()
    for option in (*OPTIONS, *XSA_OPTIONS):
        is_set = given.get(option.key, option.default) != option.default
        if is_set and not matters.get(option.key, True):
            yield Text(
                f"{option.key} is set, but has no effect with the other settings.",
                f"{option.said().ja}が指定されていますが、ほかの設定との組み合わせでは"
                "使われません。",
            )
