"""How the stock is to be fished in a projection, and for how long."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvpa.core import limits
from xlvpa.core.arrays import Floats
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
    whole,
)
from xlvpa.core.text import Text
from xlvpa.methods.advice.msy import MSY_METHOD
from xlvpa.methods.advice.projection.runs import NOISE
from xlvpa.methods.advice.schedule import LARGEST_F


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

    From `abc_year` on (two years after the last catch), F is `constant_f` if that is given, and
    else `beta` × `fmsy`, cut in a line from the `limit` to 0 at the `ban` level of spawning
    biomass. Those two, `fmsy` and the `target` come from MSY unless they are given. An F may be a
    name such as "F30%SPR". Earlier years take the weight `interim_catch`, or are fished at current
    F. There are `runs` runs of `years` years. `noise` and `msy_method` are the `noise` and `method`
    of `msy`.
    """

    constant_f: float | str | None = declared(
        either(number(0, LARGEST_F), choice(*_NAMES, "Fmsy"), _PERCENT),
        None,
        "Constant F, in place of the control rule",
        "漁獲管理規則の代わりに使う一定の F",
    )
    beta: float = declared(number(0, 2), 0.8, "Multiplier on Fmsy", "Fmsy に掛ける調整係数 β")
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
        "ABC の算定年・管理の開始年（漁獲データ最終年の2年後）",
    )
    interim_catch: float | None = declared(
        number(0),
        None,
        "Catch in weight of each year before the ABC year (current F)",
        "ABC 算定年より前の各年の漁獲量（省略時は現状の F）",
    )
    years: int = declared(whole(2, limits.YEARS), 30, "Years to project", "予測する年数")
    runs: int = declared(
        whole(1, limits.REPLICATES), 1000, "Number of runs", "シミュレーション回数"
    )
    noise: str = _shared(NOISE)
    msy_method: str = _shared(MSY_METHOD)

    def __post_init__(self) -> None:
        for key, value in parse_options(PLAN_OPTIONS, vars(self)).items():
            object.__setattr__(self, key, value)


PLAN_OPTIONS = declared_options(Plan)


@dataclass(frozen=True)
class Levels:
    """The reference points in force. Under a constant F, any that is unknown is NaN."""

    Fmsy: float
    target: float
    limit: float
    ban: float

    def rule(self, ssb: Floats, beta: float) -> Floats:
        """Japan's control rule: beta × Fmsy, cut in a line from the limit to 0 at the ban level."""
        if self.limit == self.ban:
            return np.where(ssb >= self.limit, beta * self.Fmsy, 0.0)
        return beta * self.Fmsy * np.clip((ssb - self.ban) / (self.limit - self.ban), 0, 1)
