"""The settings that name ages or have a value for each: means of F, and the time of spawning."""

from collections.abc import Iterator

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.stock_checks import not_one_for_each_age
from xlvpa.core.text import Text


def rows_of(ages: tuple[int, int] | None, stock: Stock) -> slice:
    """The rows of a range of ages; all of them for None."""
    return slice(ages[0] - stock.first_age, ages[1] - stock.first_age + 1) if ages else slice(None)


def oldest_weights(stock: Stock, settings: Settings) -> Floats | None:
    """By age, what its F adds to that of the oldest; None without `oldest_f_ages`."""
    if not settings.oldest_f_ages or settings.oldest_f != "ratio":
        return None
    weights = np.zeros(len(stock.ages))
    weights[rows_of(settings.oldest_f_ages, stock)] = 1
    return settings.alpha * weights / weights.sum()


def before_spawning(stock: Stock, settings: Settings) -> Floats:
    """The shares of F and of M, as two columns by age. A pooled age has that of its youngest."""
    shares = (settings.f_before_spawning or 0.0, settings.m_before_spawning or 0.0)
    return np.array([np.resize(share, (len(stock.ages), 1)) for share in shares])


def spawning_weight(stock: Stock, settings: Settings, F: Floats) -> Floats:
    """What a fish alive on 1 January adds to spawning biomass. `F` ends in ages and years."""
    if stock.weight is None or stock.maturity is None:
        return np.full(F.shape[-2:], np.nan)
    years = slice(F.shape[-1])
    per_fish = (stock.weight * stock.maturity)[:, years]
    if not settings.spawns_later:
        return per_fish
    of_F, of_M = before_spawning(stock, settings)
    return per_fish * np.exp(-of_F * np.nan_to_num(F) - of_M * stock.M[:, years])


def age_faults(stock: Stock, settings: Settings) -> Iterator[Text]:
    first, count = stock.first_age, len(stock.ages)
    whole = ~np.isnan(stock.catch[:, : stock.catch_years]).any(axis=1)
    oldest = int(stock.ages[whole][-1])
    for key, last in (("mean_f_ages", oldest), ("oldest_f_ages", oldest - 1)):
        if (ages := getattr(settings, key)) and not first <= ages[0] <= ages[1] <= last:
            given = said(key, ages)
            yield Text(
                f"{given.en} cannot be used. Give ages from {first} to {last}, youngest first.",
                f"{given.ja}は使えません。{first}〜{last}歳の年齢を若い順に指定してください。",
            )
    if settings.oldest_f_ages and not whole.all():
        name, remedy = said("oldest_f_ages"), said("plus_age", oldest)
        yield Text(
            f"{name.en} needs the same oldest age in every year. Set {remedy.en}.",
            f"{name.ja}を使うには、最高齢を全年でそろえます。{remedy.ja}としてください。",
        )
    for key in ("f_before_spawning", "m_before_spawning"):
        shares = getattr(settings, key)
        given_ages = len(shares) if isinstance(shares, tuple) else count
        if given_ages < count or (given_ages > count and settings.plus_age is None):
            yield not_one_for_each_age(said(key), given_ages, stock.ages)
