"""The data and settings that XSA refuses, and those that it leaves unused."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlvpa.core.errors import refuse
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock, index_title
from xlvpa.core.text import Text
from xlvpa.vpa.cautions.data_warnings import hidden_totals, idle_settings, listed, name_cells
from xlvpa.vpa.xsa.details import fleet_title
from xlvpa.vpa.xsa.fleets import FEWEST_FOR_POWER, FEWEST_VALUES, Fleets
from xlvpa.vpa.xsa.passes import Xsa

_MOST_NAMED = 6


@np.errstate(all="ignore")
def xsa_warnings(stock: Stock, settings: Settings) -> list[Text]:
    """Raises InputError for every fault at once."""
    fleets = Fleets(stock, settings)
    refuse(*_model_faults(stock, settings, fleets), *_kind_faults(stock))
    refuse(*_fleet_faults(stock, fleets))
    refuse(*_unknown_cohorts(Xsa(stock, settings)))
    return [*hidden_totals(stock), *_unused(stock, fleets), *idle_settings(settings)]


def without_short_indices(stock: Stock, settings: Settings) -> Stock:
    """For a peel: an index with too few values so far is left out, as it would have been then."""
    fleets = Fleets(stock, settings)
    short = fleets.too_short
    short |= (fleets.q_from < 0) | short[fleets.q_from]
    pairs = zip(stock.indices, short, strict=True)
    return stock.replace(indices=[i.replace(weight=0) if out else i for i, out in pairs])


def _model_faults(stock: Stock, settings: Settings, fleets: Fleets) -> Iterator[Text]:
    if settings.ridge:
        off, instead = said("ridge", 0), said("xsa.f_shrink_se")
        yield Text(
            f"XSA has no objective to add a ridge penalty to. Set {off.en}: {instead.en} steadies "
            "its F instead.",
            f"XSA には目的関数がないため、リッジ罰則は使えません。{off.ja}としてください。"
            f"F を安定させるには{instead.ja}を使います。",
        )
    gaps = np.isnan(stock.catch[:, : stock.catch_years]).any(axis=1)
    if gaps.any():
        remedy = said("plus_age", int(stock.ages[gaps][0]) - 1)
        yield Text(
            f"XSA needs the same plus group in every year. Set {remedy.en}.",
            f"XSA では、プラスグループの年齢を全年でそろえます。{remedy.ja}としてください。",
        )
    if fleets.power_ages > fleets.plateau:
        plateau, power = said("xsa.plateau_age"), said("xsa.last_power_age")
        age, first = stock.first_age + fleets.plateau, stock.first_age
        yield Text(
            f"The plateau of catchability starts at age {age}. It cannot be below the youngest "
            f"age ({first}), and must be above the power ages. Change {plateau.en} or {power.en}.",
            f"q 一定の年齢が {age}歳です。最若齢（{first}歳）以上で、べき乗モデルの年齢より上に"
            f"なるよう、{plateau.ja}か{power.ja}を変えてください。",
        )


def _kind_faults(stock: Stock) -> Iterator[Text]:
    for position, index in enumerate(stock.indices, start=1):
        one_age = index.ages is not None and index.ages[0] == index.ages[1]
        weighted = index.selected or index.fleet or index.catch_share
        if index.weight and (weighted or not one_age or index.measures != "numbers"):
            title, drop = index_title(index, position), said(f"index.{position}.weight", 0)
            yield Text(
                "XSA takes only indices of the numbers at one age, with no weighting by F, and the "
                f"{title.en} is not one. Give its age, or leave it out with {drop.en}.",
                "XSA で使えるのは、1つの年齢の尾数を表す指標値（F で重み付けしないもの）だけです。"
                f"{title.ja} は年齢を指定するか、{drop.ja}で除いてください。",
            )


def _fleet_faults(stock: Stock, fleets: Fleets) -> Iterator[Text]:
    if not fleets.active.any():
        untuned = said("last_year", "mean")
        yield Text(
            "XSA needs indices by age, below the plus group and within the years of its taper, "
            f"and there is none. Add them, or set {untuned.en}.",
            "XSA には年齢別の指標値（プラスグループ未満の年齢で、使う年数の範囲内）が必要ですが、"
            f"ありません。入力するか、{untuned.ja}としてください。",
        )
    for name, rows in fleets.rows.items():
        title, ages = fleet_title(name), fleets.age[rows] + stock.first_age
        if short := [row for row in rows if fleets.too_short[row]]:
            yield _too_short(title, short, fleets, stock.first_age)
        if len(set(ages)) < len(ages):
            yield Text(
                f'"{title.en}" has an age twice. XSA knows a fleet by the name of its indices, '
                'so name each after its own fleet, as in "Trawl age 2".',
                f"「{title.ja}」に同じ年齢が2つあります。XSA は指標値の名前で調査や漁業を区別する"
                "ため、「トロール 2歳」のように名前を付けてください。",
            )
        elif (lacking := fleets.q_from[rows] < 0).any():
            plateau = stock.first_age + fleets.plateau
            remedy = said("xsa.plateau_age", int(ages[lacking].min()))
            yield Text(
                f'"{title.en}" has no values at the plateau age, {plateau}, so its older ages '
                f"have no catchability. Set {remedy.en}, or give them a weight of 0.",
                f"「{title.ja}」には q 一定の年齢（{plateau}歳）の値がなく、それより高齢の漁具能率"
                f"が決まりません。{remedy.ja}とするか、それらの重みを 0 にしてください。",
            )


def _too_short(title: Text, rows: list[int], fleets: Fleets, first_age: int) -> Text:
    ages, power = listed(fleets.age[rows] + first_age), int(fleets.is_power[rows].any())
    fewest, taper = (FEWEST_VALUES, FEWEST_FOR_POWER)[power], said("xsa.taper_years")
    drop = Text.join(said(f"index.{row + 1}.weight", 0) for row in rows)
    return Text(
        f'"{title.en}" has too few recent values at age {ages}. XSA needs {fewest}, with taper '
        f"weights that sum to more than {1 + power}. Raise {taper.en}, or set {drop.en}.",
        f"「{title.ja}」の {ages}歳は近年の値が足りません（XSA には {fewest} 個以上、年の重みの"
        f"合計 {1 + power} 超が必要）。{taper.ja}を増やすか、{drop.ja}で除いてください。",
    )


def _unknown_cohorts(xsa: Xsa) -> Iterator[Text]:
    catch = xsa.observed.catch
    shrunk = xsa.one_pass(np.zeros((len(xsa.last[0]), 1)), xsa.observed, power=False).of_shrinkage
    unknown = shrunk.weight.sum(axis=(0, 2)) == 0
    unknown[xsa.cohort] = False
    if not unknown.any():
        return
    ends = np.zeros(catch.shape[:2], dtype=bool)
    ends[xsa.last] = unknown
    cells = name_cells(xsa.stock, ends.T)
    if catch[ends].all():
        keys = Text.join(said(f"xsa.f_shrink_{key}") for key in ("se", "years", "ages"))
        remedy = Text(
            f"Turn F shrinkage on: give {keys.en} above 0.",
            f"{keys.ja}に正の値を指定して、F の縮小推定を使ってください。",
        )
    else:
        pool = said("plus_age")
        remedy = Text(
            f"F shrinkage needs a catch there. Pool old ages with {pool.en}, leave out a young age "
            "that is not caught, or add an index.",
            f"F の縮小推定にはその漁獲が必要です。{pool.ja}で高齢をまとめるか、漁獲のない若齢を"
            "除くか、指標値を追加してください。",
        )
    nothing = Text(
        f"XSA has no estimate of the cohorts that end at {cells.en}. ",
        f"XSA では、{cells.ja}で終わる年級群の尾数を決める情報がありません。",
    )
    yield nothing + remedy


def _unused(stock: Stock, fleets: Fleets) -> Iterator[Text]:
    def named(rows: Iterable[int]) -> Text:
        titles = [index_title(stock.indices[row], row + 1) for row in rows]
        return Text.join(titles[:_MOST_NAMED]) + " ..." * (len(titles) > _MOST_NAMED)

    if idle := np.flatnonzero(~fleets.active & (fleets.prior > 0)).tolist():
        yield Text(
            "XSA does not use an index of the plus group, or with no value within its taper: "
            f"{named(idle).en}.",
            "プラスグループの指標値と、使う年数の範囲に値がない指標値は、XSA では使いません: "
            f"{named(idle).ja}。",
        )
    if any(np.isfinite(index.values[stock.catch_years :]).any() for index in stock.indices):
        year = stock.years[-1]
        yield Text(
            f"XSA does not use the indices of {year}, which has no catch.",
            f"{year}年は漁獲データがないため、XSA ではこの年の指標値を使いません。",
        )
    if fixed := [row for row, index in enumerate(stock.indices) if index.b not in (None, 1)]:
        key = said("xsa.last_power_age")
        yield Text(
            f"XSA does not use the exponent b of {named(fixed).en}. It has {key.en} instead.",
            f"{named(fixed).ja} の指数 b は XSA では使いません。代わりに{key.ja}があります。",
        )
