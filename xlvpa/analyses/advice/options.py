"""The options of each command of the advice.

Every workbook's settings name them, so reading those must load no mathematics, table or plot.
"""

from xlvpa.core.options import FLAG, Option, choice, number, whole
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import (
    AVERAGE_OPTIONS,
    FMSY_AT_AGE,
    FROM_AGE,
    LARGEST_F,
    MSY_METHOD,
    NOISE_OPTIONS,
    PAIR_OPTIONS,
    PERCENTS,
)
from xlvpa.methods.advice.projection.plan import PLAN_OPTIONS
from xlvpa.methods.advice.recruitment.choices import FIT_OPTIONS

PAIRS_TITLE = Text("Spawners and recruits", "親魚量と加入量")
BY_AGE_TITLE = Text("Fishing and biology by age", "年齢別の漁獲係数と生物特性")
#: What `adopt` always estimates afresh.
ESTIMATED = ("curve", "curve_sd", "curve_rho", "fmsy_at_age")
#: What it estimates unless given. One that was given is kept as its own key, for the next time.
MAY_BE_GIVEN = ("fmsy", "target", "limit", "ban", "model_weights")
_OF_THE_PLAN = (*MAY_BE_GIVEN, "msy_method", "noise", "residual_years", "block_years")


def _source(sheet: str, title: Text) -> Option:
    label = title + Text(": where they come from", "の取得元（auto: 自動、table: 表、vpa: VPA）")
    return Option(f"{sheet}_source", choice("auto", "table", "vpa"), "auto", label)


_PAIRS_SOURCE = _source("recruit", PAIRS_TITLE)
_CURVE_OPTIONS = (*FIT_OPTIONS, *PAIR_OPTIONS)
_TABLE_OPTIONS = (
    _source("per_recruit", BY_AGE_TITLE),
    Option(
        "table_equation",
        choice("baranov", "pope"),
        None,
        Text(
            "Catch equation for a table by age (baranov)", "年齢別の表に使う漁獲方程式（baranov）"
        ),
    ),
    Option(
        "table_plus_group",
        FLAG,
        None,
        Text(
            "The table's oldest age is a plus group (if written like 7+)",
            "表の最高齢をプラスグループとする（省略時は 7+ などの表記で判断）",
        ),
    ),
)
OPTIONS: dict[str, tuple[Option, ...]] = {
    "recruit": (
        *_CURVE_OPTIONS,
        _PAIRS_SOURCE,
        Option(
            "salmon",
            FLAG,
            False,
            Text(
                "Give Emsy and Fmsy for fish that spawn once, counted in one unit",
                "1回産卵の魚（サケ型）の Emsy と Fmsy を求める（親子の単位は同じ）",
            ),
        ),
        Option(
            "salmon_m",
            number(0, 10),
            0.0,
            Text("Natural mortality from return to spawning", "回帰から産卵までの自然死亡係数"),
        ),
    ),
    "per_recruit": (
        Option(
            "f",
            number(0, LARGEST_F),
            None,
            Text(
                "F at which YPR and SPR are wanted (current F)", "YPR と SPR を求める F（現状の F）"
            ),
        ),
        PERCENTS,
        FROM_AGE,
        Option(
            "shift",
            whole(-10, 10),
            0,
            Text(
                "Move the selectivity to fish this many years older",
                "選択率を高齢側にずらす年齢（負の値は若齢側）",
            ),
        ),
        *AVERAGE_OPTIONS,
        *PAIR_OPTIONS,
        *_TABLE_OPTIONS,
    ),
    "msy": (
        *_CURVE_OPTIONS,
        MSY_METHOD,
        *NOISE_OPTIONS,
        FMSY_AT_AGE,
        *AVERAGE_OPTIONS,
        _PAIRS_SOURCE,
        *_TABLE_OPTIONS,
    ),
    "project": (*PLAN_OPTIONS, *_CURVE_OPTIONS, *AVERAGE_OPTIONS),
    "adopt": (
        *(option for option in PLAN_OPTIONS if option.key in _OF_THE_PLAN),
        *(option for option in _CURVE_OPTIONS if option.key not in ESTIMATED),
        *AVERAGE_OPTIONS,
    ),
}
