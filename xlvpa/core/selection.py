"""The settings that say which data are fitted, applied to a stock from any kind of input.

A stock remembers what was applied to it, so a refit of `fit.stock`, perhaps with another M or
fewer years, does not have it applied again.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock, index_title
from xlvpa.core.stock_checks import FEWEST_AGES, not_one_for_each_age
from xlvpa.core.text import Text

NO_M = Text(
    "There is no natural mortality M. Give it with the data, or as a setting such as M = 0.4.",
    "自然死亡係数 M がありません。データに含めるか、M = 0.4 のように設定で指定してください。",
)


def selected(stock: Stock, settings: Settings) -> tuple[Stock, list[Text]]:
    """The stock with the years, plus group and M of the settings, and warnings."""
    stock, warnings = within_years(stock, settings), list[Text]()
    given_m = None if stock._applied.get("M") == settings.M else settings.M
    # A list for all the ages of the data is pooled with them. Any other M is that of the fit.
    if isinstance(given_m, tuple) and len(given_m) == len(stock.ages):
        warnings += _replaced_m(stock, given_m)
        stock, given_m = stock.replace(M=given_m)._noting(M=given_m), None
    if settings.plus_age is not None and settings.plus_age != stock.ages[-1]:
        _check_plus_age(stock, settings.plus_age)
        stock = _with_index_settings(stock, settings)
        warnings += _unusable_indices(stock, settings.plus_age)
        stock = pooled(stock, settings.plus_age)
    if given_m is not None:
        if isinstance(given_m, tuple) and len(given_m) != len(stock.ages):
            raise InputError(not_one_for_each_age(said("M"), len(given_m), stock.ages))
        warnings += _replaced_m(stock, given_m)
        stock = stock.replace(M=given_m)._noting(M=given_m)
    if not stock.has_M:
        raise InputError(NO_M)
    return stock, warnings


def with_plus_group(settings: Settings) -> tuple[Settings, list[Text]]:
    """Pooled ages are a plus group, even where the data as they stood had none."""
    if settings.plus_age is None or settings.plus_group != "none":
        return settings, []
    warning = Text(
        "plus_age makes a plus group, so plus_group = dynamic is used in place of none.",
        f"{said('plus_age').ja}でプラスグループを作るため、"
        f"{said('plus_group').ja}は「非定常」として計算します。",
    )
    return replace(settings, plus_group="dynamic"), [warning]


def within_years(stock: Stock, settings: Settings) -> Stock:
    years = settings.from_year, settings.to_year
    if years == stock._applied.get("years", (None, None)):
        return stock
    return stock.replace(from_year=years[0], to_year=years[1])._noting(years=years)


def as_fitted(stock: Stock, settings: Settings) -> tuple[Stock, list[Text]]:
    """The selected stock, with the `index` settings, and with weights that give tonnes."""
    stock, warnings = selected(stock, settings)
    stock = in_tonnes(_with_index_settings(stock, settings), settings)
    return stock, [*warnings, *_lone_unit(stock, settings)]


def pooled(stock: Stock, age: int) -> Stock:
    """The stock with this age and all older ones as its plus group.

    Indices keep their places. One that covers only a part of the group is left with no values.
    """
    row = age - stock.first_age
    # Means are weighted by the catch; a year with none takes the values of the youngest age.
    shares = np.nan_to_num(stock.catch[row:])
    shares[:, stock.catch_years :] = shares[:, [stock.catch_years - 1]]
    shares[0, ~shares.any(axis=0)] = 1
    changes: dict[str, Any] = {
        name: np.vstack([table[:row], _mean(table[row:], shares)])
        for name in ("M", "weight", "catch_weight", "maturity")
        if (table := getattr(stock, name)) is not None and (name != "M" or stock.has_M)
    }
    return stock.replace(
        catch=pooled_catch(stock.fleet_catch, row),
        fleet_names=stock.fleet_names,
        indices=[_pooled_index(index, stock, age) for index in stock.indices],
        **changes,
    )._noting(older_catch=stock.fleet_catch[:, row:])


def pooled_catch(catch: Floats, row: int) -> Floats:
    """A catch whose last two axes are age and year, summed from this row on. Gaps stay gaps."""
    older = catch[..., row:, :]
    total = np.where(np.isnan(older).all(axis=-2), np.nan, np.nansum(older, axis=-2))
    return np.concatenate([catch[..., :row, :], total[..., None, :]], axis=-2)


def unpooled_catch(stock: Stock, catches: Floats) -> Floats:
    """Replicates of a stock's catch, with any plus group that `pooled` made shared out again."""
    older = stock._applied.get("older_catch")
    if older is None:
        return catches
    shares = older.copy()
    shares[:, 0] += np.nansum(older, axis=1) == 0
    shares /= np.nansum(shares, axis=1, keepdims=True).clip(np.finfo(float).tiny)
    return np.concatenate([catches[..., :-1, :], catches[..., -1:, :] * shares], axis=-2)


def splits_plus_group(index: Index, stock: Stock, age: int) -> bool:
    """Whether an index covers some, but not all, of the ages from this one up."""
    if index.ages is None or not age <= index.ages[1] <= stock.ages[-1]:
        return False
    return bool(index.ages[0] > age or index.ages[1] < stock.ages[-1])


def workable_plus_age(stock: Stock) -> int | None:
    """The oldest plus group such that it and the age below have a catch in every year.

    Cohorts start from those two ages. Failing that, the oldest with some catch in both.
    """
    catch = np.nan_to_num(stock.catch[:, : stock.catch_years])
    for enough in (np.all, np.any):
        for row in range(len(catch) - 1, FEWEST_AGES - 2, -1):
            if enough(catch[row - 1]) and enough(catch[row:].sum(axis=0)):
                return stock.first_age + row
    return None


def _mean(table: Floats, shares: Floats) -> Floats:
    # Rounding must not lift a maturity above 1, nor make a constant vary.
    mean = (table * shares).sum(axis=0) / shares.sum(axis=0)
    return np.clip(mean, table.min(axis=0), table.max(axis=0))


def _pooled_index(index: Index, stock: Stock, age: int) -> Index:
    if splits_plus_group(index, stock, age):
        return index.replace(values=index.values * np.nan, ages=age, weight=0)
    if index.ages and index.ages[1] == stock.ages[-1]:
        return index.replace(ages=(index.ages[0], age))
    return index


def _unusable_indices(stock: Stock, age: int) -> Iterator[Text]:
    titles = [
        index_title(index, position)
        for position, index in enumerate(stock.indices, start=1)
        if splits_plus_group(index, stock, age)
    ]
    if titles:
        listed = Text.join(titles, ", ", "、")
        yield Text(
            f"With plus_age = {age}, an index of only some of the ages from {age} up cannot be "
            f"fitted. Not used: {listed.en}.",
            f"{said('plus_age', age).ja}では、{age}歳以上の一部の年齢だけを対象とする指標値は"
            f"使えません。{listed.ja} は除きました。",
        )


def _check_plus_age(stock: Stock, age: int) -> None:
    youngest, oldest = stock.first_age + FEWEST_AGES - 1, stock.ages[-1]
    if age not in range(youngest, oldest + 1):
        raise InputError.saying(
            f"plus_age cannot be {age}. Give an age from {youngest} to {oldest}.",
            f"{said('plus_age').ja}に {age} は使えません。"
            f"{youngest}〜{oldest} を指定してください。",
        )


def _replaced_m(stock: Stock, given: float | tuple[float, ...]) -> Iterator[Text]:
    if stock.has_M and not np.allclose(stock.M, np.reshape(given, (-1, 1))):
        own = "-".join(dict.fromkeys(f"{m:g}" for m in (stock.M.min(), stock.M.max())))
        used = ", ".join(f"{m:g}" for m in np.ravel(given))
        yield Text(
            f"The setting M = {used} is used in place of the M of the data ({own}).",
            f"データの M（{own}）の代わりに、設定の M = {used} を使います。",
        )


def _with_index_settings(stock: Stock, settings: Settings) -> Stock:
    if len(settings.index) > len(stock.indices):
        given, found = len(settings.index), len(stock.indices)
        raise InputError.saying(
            f"The settings describe {given} indices, but the data have {found}. "
            "Remove the extra settings or add the index.",
            f"設定には指標値が {given} 系列ありますが、データには {found} 系列しかありません。"
            "余分な設定を消すか、指標値を追加してください。",
        )
    if not any(settings.index):
        return stock
    indices = list(stock.indices)
    before_pooling = stock._applied.get("index_ages", {})
    for position, options in enumerate(settings.index):
        options = dict(options)
        if position in before_pooling and options.get("ages") == before_pooling[position]:
            del options["ages"]
        indices[position] = indices[position].replace(**options)
    ages = {n: options["ages"] for n, options in enumerate(settings.index) if "ages" in options}
    pools = settings.plus_age is not None
    return stock.replace(indices=indices)._noting(index_ages=ages if pools else {})


def in_tonnes(stock: Stock, settings: Settings) -> Stock:
    """The stock with weights such that numbers times weight is tonnes, if the units are known."""
    factor, before = settings.units.weight_factor, stock._applied.get("weight_factor", 1.0)
    if factor == before:
        return stock
    changes = {
        name: table * (factor / before)
        for name in ("weight", "catch_weight")
        if (table := getattr(stock, name)) is not None
    }
    return stock.replace(**changes)._noting(weight_factor=factor)


def _lone_unit(stock: Stock, settings: Settings) -> Iterator[Text]:
    if stock.weight is not None and bool(settings.catch_unit) != bool(settings.weight_unit):
        lacking = (
            Text("weight_unit (g, kg or t)", "「体重の単位（weight_unit）」（g、kg、トン）")
            if settings.catch_unit
            else Text(
                "catch_unit (fish, thousands or millions)",
                f"{said('catch_unit').ja}（尾、千尾、万尾、百万尾）",
            )
        )
        yield Text(
            f"Biomass is numbers times weight as they were typed, not tonnes. For tonnes, give "
            f"{lacking.en} too.",
            f"資源量は入力した尾数と体重の積のままで、トンではありません。トンにするには、"
            f"{lacking.ja}も指定してください。",
        )
