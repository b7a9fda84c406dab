"""The options that the advice's methods share. Reading a workbook loads them, so no mathematics.

Those of a projection are the fields of `Plan`, and the rest of a curve's are those of `Choices`.
"""

from collections.abc import Callable

from xlvpa.core import limits, terms
from xlvpa.core.options import Option, choice, number, several, whole
from xlvpa.core.text import Text

#: Where every search for an F stops: it leaves 1 fish in 22,000 of the fully selected age.
LARGEST_F = 10.0
LARGEST_RHO = 0.99
MODEL_TITLES = {
    "hockey_stick": Text("Hockey stick", "ホッケー・スティック型"),
    "ricker": Text("Ricker", "リッカー型"),
    "beverton_holt": Text("Beverton-Holt", "ベバートン・ホルト型"),
}

MODEL = Option("model", choice(*MODEL_TITLES), "hockey_stick", terms.RECRUIT_CURVE)
ERRORS = Option(
    "errors",
    choice("log", "normal", "laplace"),
    "log",
    Text(
        "Errors of the curve: normal on log recruits or on recruits, or Laplace on log recruits",
        "誤差分布（log: 対数正規、normal: 正規、laplace: 対数加入量の最小絶対値法）",
    ),
)

LAG = Option(
    "lag",
    whole(0, limits.AGES),
    None,
    Text(
        "Years from spawning to recruitment (the VPA's first age; for a table, 0)",
        "産卵から加入までの年数（VPA の最若齢。表の場合は 0）",
    ),
)
FROM_YEAR = Option(
    "from_year", whole(), None, Text("First year of recruitment used", "使用する最初の加入年")
)
TO_YEAR = Option(
    "to_year", whole(), None, Text("Last year of recruitment used", "使用する最後の加入年")
)
YEARS_LEFT_OUT = Option(
    "years_left_out",
    several(whole()),
    None,
    Text("Years of recruitment to leave out of the fit", "当てはめから除く加入年"),
)
PAIR_OPTIONS = (LAG, FROM_YEAR, TO_YEAR, YEARS_LEFT_OUT)

F_YEARS = Option(
    "f_years",
    whole(1, limits.YEARS),
    3,
    Text("Last years of the VPA averaged for current F", "現状の F として平均する直近の年数"),
)
BIOLOGY_YEARS = Option(
    "biology_years",
    whole(1, limits.YEARS),
    1,
    Text(
        "Last years averaged for biology: M, weight and maturity",
        "M・体重・成熟率を平均する直近の年数",
    ),
)
AVERAGE_OPTIONS = (F_YEARS, BIOLOGY_YEARS)

PERCENTS = Option(
    "percent_spr",
    several(number(1, 99)),
    (30.0, 40.0, 50.0),
    Text("Each x for which Fx%SPR is wanted", "Fx%SPR を求める x（%）"),
)
FROM_AGE = Option(
    "from_age",
    whole(0),
    None,
    Text("Also give the yield of this age and older", "この年齢以上の YPR も求める"),
)

NOISE = Option(
    "noise",
    choice("lognormal", "autocorrelated", "resampled", "backward", "none"),
    "lognormal",
    Text("Variation of future recruitment about the curve", "将来の加入量の変動の与え方"),
)
RESIDUAL_YEARS = Option(
    "residual_years",
    several(whole(), 2),
    None,
    Text(
        "First and last year of the residuals to resample (those fitted)",
        "リサンプリングする残差の最初と最後の年（省略時は当てはめに使った年）",
    ),
)
BLOCK_YEARS = Option(
    "block_years",
    whole(1, limits.YEARS),
    None,
    Text(
        "Years in each block of backward resampling (5)",
        "バックワード・リサンプリングの1区間の年数（省略時 5）",
    ),
)
NOISE_OPTIONS = (NOISE, RESIDUAL_YEARS, BLOCK_YEARS)

MSY_METHOD = Option(
    "msy_method",
    choice("equilibrium", "stochastic"),
    "equilibrium",
    Text(
        "Method for MSY: at equilibrium, or the long-run mean yield with varying recruitment",
        "MSY の求め方（equilibrium: 平衡状態、stochastic: 加入変動のもとでの長期平均）",
    ),
)
FMSY_AT_AGE = Option(
    "fmsy_at_age",
    several(number(0, LARGEST_F)),
    None,
    Text("Adopted Fmsy by age (estimated)", "採用済みの年齢別 Fmsy（省略時は推定）"),
)
TWO_FMSY = Text(
    "fmsy and fmsy_at_age both give Fmsy. Remove one of them.",
    f"「Fmsy の代替値（fmsy）」と{FMSY_AT_AGE.said().ja}の両方で Fmsy を指定しています。"
    "どちらかを消してください。",
)


def naming(options: tuple[Option, ...]) -> Callable[..., Text]:
    """How messages name one of these options by its key, or `key = value`; see `Option.said`."""
    by_key = {option.key: option for option in options}
    return lambda key, value=None: by_key[key].said(value)
