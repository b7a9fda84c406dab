"""How the stock is to be fished in a projection, and for how long."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlvpa.core import limits
from xlvpa.core.errors import refuse
from xlvpa.core.options import (
    WORDS,
    Kind,
    Option,
    choice,
    declared,
    declared_options,
    either,
    number,
    parse_options,
    several,
    whole,
)
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import (
    BLOCK_YEARS,
    FMSY_AT_AGE,
    LARGEST_F,
    MSY_METHOD,
    NOISE,
    NOISE_OPTIONS,
    RESIDUAL_YEARS,
    TWO_FMSY,
    naming,
)
from xlvpa.methods.advice.projection.by_year import EVERY_YEAR, by_year


def _percent_name(value: Any) -> str:
    typed = unicodedata.normalize("NFKC", WORDS.convert(value)).replace(" ", "")
    match = re.fullmatch(r"F([\d.]+)%(?:SPR)?", typed, re.IGNORECASE)
    return f"F{number(1, 99).convert(match and match[1]):g}%SPR"


_PERCENT = Kind(Text("a name such as F30%SPR", "F30%SPR のような名前"), _percent_name)
_NAMES = ("Fcurrent", "F0.1", "Fmax", "Fmed")


def _shared(option: Option) -> Any:
    return declared(option.kind, option.default, option.label.en, option.label.ja)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How `advise` fishes the stock. Values are checked, and may be given as a cell holds them.

    F is that of the most fished age, and may be a name such as "F30%SPR". Catches and levels are in
    the unit of the fit's biomass, and fish in that of its numbers.

    Attributes:
        constant_f: An F to use in place of the control rule.
        beta: The rule's F over Fmsy, while spawning biomass is above the limit.
        fmsy: An F to stand for Fmsy. This and the next three come from MSY unless given.
        target: The spawning biomass aimed at.
        limit: That below which the rule cuts F, in a line.
        ban: That at which F reaches 0.
        abc_year: When the rule starts; by default two years after the last catch.
        interim_catch: The catch of each year before that.
        years: How many to project.
        runs: How many random futures.
        noise: How recruits vary, as in `msy`.
        msy_method: "stochastic" or "equilibrium". With no noise they are the same.
        residual_years: The first and last year of the residuals to resample.
        block_years: The years in each block of backward resampling; by default 5.
        fmsy_at_age: An adopted Fmsy by age, which also gives the rule its selectivity.
        interim_f: The F, or F by age, before the ABC year; by default the current F.
        beta_by_year: Another beta for some years, such as {2026: 1.0}.
        catch_by_year: A fixed catch for some years, which overrides all else.
        catch_change: The lowest and highest ratio of a catch to the previous year's.
        catch_change_years: For how many years that holds; by default all.
        share_left_uncaught: The share of each year's quota that is not caught.
        most_carried_share: The most of a quota that is carried over to the next year.
        added_recruits: Released fish among each year's recruits, or "recent".
        future_release: Or else the fish released each year, which recruit at the recent survival.
    Example:
        >>> toolbox.Plan(beta=0.7, catch_change="0.9, 1.1").catch_change
        (0.9, 1.1)
    """

    constant_f: float | str | None = declared(
        either(number(0, LARGEST_F), choice(*_NAMES, "Fmsy"), _PERCENT),
        None,
        "Constant F, in place of the control rule",
        "漁獲管理規則の代わりに使う一定の F",
    )
    beta: float = declared(
        number(0, 2), 0.8, "Beta: the multiplier on Fmsy", "調整係数 β。Fmsy に掛ける値"
    )
    fmsy: float | str | None = declared(
        either(number(0, LARGEST_F, above=True), choice(*_NAMES), _PERCENT),
        None,
        "F to stand for Fmsy (estimated)",
        "Fmsy の代替値（省略時は推定）",
    )
    target: float | None = declared(
        number(0, above=True),
        None,
        "Target spawning biomass (that at MSY)",
        "目標管理基準値（MSY を実現する親魚量）",
    )
    limit: float | None = declared(
        number(0),
        None,
        "Limit level of spawning biomass (that which gives 60% of MSY)",
        "限界管理基準値（MSY の 60% が得られる親魚量）",
    )
    ban: float | None = declared(
        number(0),
        None,
        "Ban level of spawning biomass (that which gives 10% of MSY)",
        "禁漁水準（MSY の 10% が得られる親魚量）",
    )
    abc_year: int | None = declared(
        whole(),
        None,
        "Year of the ABC, when the rule starts (two after the last catch)",
        "ABC の算定年（管理の開始年。漁獲データ最終年の2年後）",
    )
    interim_catch: float | None = declared(
        EVERY_YEAR,
        None,
        "Catch in weight of each year before the ABC year (current F)",
        "ABC 算定年より前の各年の漁獲量（省略時は現状の F）",
    )
    years: int = declared(whole(2, limits.YEARS), 30, "Years to project", "予測する年数")
    runs: int = declared(
        whole(1, limits.REPLICATES), 1000, "Number of runs", "シミュレーション回数"
    )
    noise: str = _shared(NOISE)
    msy_method: str = _shared(replace(MSY_METHOD, default="stochastic"))
    residual_years: tuple[int, int] | None = _shared(RESIDUAL_YEARS)
    block_years: int | None = _shared(BLOCK_YEARS)
    fmsy_at_age: tuple[float, ...] | None = _shared(FMSY_AT_AGE)
    interim_f: str | tuple[float, ...] | None = declared(
        either(choice(*_NAMES, "Fmsy"), _PERCENT, several(number(0, LARGEST_F))),
        None,
        "F of each year before the ABC year: one value, a name or a list by age (current F)",
        "ABC 算定年より前の各年の F（1つの値、名前、または年齢別の値。省略時は現状の F）",
    )
    beta_by_year: Mapping[int, float] | None = declared(
        by_year(number(0, 2), "2026=1, 2027-2029=0.9"),
        None,
        "Other values of β for some years, as in 2026=1, 2027-2029=0.9",
        "年ごとに変える β（例: 2026=1, 2027-2029=0.9）",
    )
    catch_by_year: Mapping[int, float] | None = declared(
        by_year(number(0), "2026=500, 2027=450"),
        None,
        "Fixed catch in weight of some years, as in 2026=500, 2027=450",
        "年ごとに固定する漁獲量（例: 2026=500, 2027=450）",
    )
    catch_change: tuple[float, float] | None = declared(
        several(number(0), 2),
        None,
        "Change of the catch: its lowest and highest ratio to the previous year's, as in 0.9, 1.1",
        "前年の漁獲量に対する比の下限と上限（例: 0.9, 1.1）",
    )
    catch_change_years: int | None = declared(
        whole(1, limits.YEARS),
        None,
        "Years for which catch_change holds, from the ABC year (all)",
        "漁獲量の変化を制限する年数（ABC 算定年から。省略時は全期間）",
    )
    share_left_uncaught: float | None = declared(
        number(0, 0.99),
        None,
        "Share of each year's quota that is not caught",
        "各年の漁獲枠のうち獲り残す割合",
    )
    most_carried_share: float | None = declared(
        number(0, 1),
        None,
        "Largest share of a year's quota that may be carried over to the next",
        "翌年に繰り越せる上限（その年の漁獲枠に対する割合）",
    )
    added_recruits: float | str | None = declared(
        either(EVERY_YEAR, choice("recent")),
        None,
        "Released fish among each future year's recruits; recent is the last 5 years' mean (none)",
        "将来の各年に加入する放流魚の尾数（recent: 直近5年の平均。省略時は放流なし）",
    )
    future_release: float | None = declared(
        EVERY_YEAR,
        None,
        "Fish released in each future year, which recruit at the recent survival",
        "将来の各年の放流尾数（直近の添加効率で加入する）",
    )

    def __post_init__(self) -> None:
        for key, value in parse_options(PLAN_OPTIONS, vars(self)).items():
            object.__setattr__(self, key, value)
        refuse(*self._faults())

    @property
    def noise_options(self) -> dict[str, Any]:
        return {option.key: getattr(self, option.key) for option in NOISE_OPTIONS}

    def _faults(self) -> Iterator[Text]:
        if (size := self.runs * self.years) > (most := limits.PROJECTED_VALUES):
            yield Text(
                f"runs × years is {size:,}. Keep it to {most:,} or less.",
                f"{said('runs').ja}× years が {size:,} です。{most:,} 以下にしてください。",
            )
        if self.fmsy and self.fmsy_at_age:
            yield TWO_FMSY
        if self.catch_change and not self.catch_change[0] <= 1 <= self.catch_change[1]:
            yield _RATIOS_AROUND_1
        if self.catch_change_years and not self.catch_change:
            yield _needs("catch_change_years", "catch_change")
        if self.most_carried_share and not self.share_left_uncaught:
            yield _needs("most_carried_share", "share_left_uncaught")
        if self.catch_change and self.share_left_uncaught:
            yield _not_both("catch_change", "share_left_uncaught")
        if self.beta_by_year and self.constant_f is not None:
            yield _not_both("beta_by_year", "constant_f")
        if self.interim_f and np.size(self.interim_f) == 1 and self.interim_catch is not None:
            yield _not_both("interim_f", "interim_catch")
        if None not in (self.added_recruits, self.future_release):
            yield _not_both("added_recruits", "future_release")


PLAN_OPTIONS = declared_options(Plan)
said = naming(PLAN_OPTIONS)
_RATIOS_AROUND_1 = Text(
    "catch_change is two ratios, the first up to 1 and the second from 1. For 10% either way, "
    "give 0.9, 1.1.",
    f"{said('catch_change').ja}には、1 以下の下限と 1 以上の上限を比で指定します。"
    "±10% なら 0.9, 1.1 です。",
)


def _needs(key: str, other: str) -> Text:
    return Text(
        f"{key} has no effect without {other}. Give that too, or remove it.",
        f"{key} は {other} がないと働きません。{other} も指定するか、{key} を消してください。",
    )


def _not_both(key: str, other: str) -> Text:
    return Text(
        f"{key} and {other} cannot be used together. Remove one of them.",
        f"{key} と {other} は併用できません。どちらかを消してください。",
    )
