"""The settings of Extended Survivors Analysis, under their keys `xsa.KEY`."""

from xlvpa.core import limits
from xlvpa.core.options import FLAG, Option, choice, either, number, whole
from xlvpa.core.text import Text

XSA_SETTINGS = Text("Settings of XSA", "XSA の設定")
MOST_PASSES = 5000
XSA_OPTIONS = (
    Option(
        "xsa.plateau_age",
        whole(0),
        10,
        Text(
            "Plateau age of XSA: older ages share its catchability",
            "XSA の q 一定の年齢。これより高齢は、この年齢の漁具能率を使用",
        ),
    ),
    Option(
        "xsa.last_power_age",
        either(whole(0), choice("none")),
        "none",
        Text(
            "Last power age of XSA: up to it, catchability depends on abundance",
            "XSA のべき乗モデルの最高齢。この年齢までは漁具能率が資源尾数に依存",
        ),
    ),
    Option(
        "xsa.min_se",
        number(0, 100, above=True),
        0.3,
        Text(
            "Least standard error of XSA: no index is weighted as if more precise",
            "XSA の標準誤差の下限。指標値の重みが過大になるのを防止",
        ),
    ),
    Option(
        "xsa.f_shrink_se",
        either(number(0, 1e6, above=True), choice("none")),
        0.5,
        Text(
            "Standard error of F shrinkage: the larger, the weaker the pull to the mean F",
            "F の縮小推定の標準誤差。大きいほど平均の F に近づける力が弱い",
        ),
    ),
    Option(
        "xsa.f_shrink_years",
        whole(0, limits.YEARS),
        5,
        Text(
            "Years of F shrinkage: the last year's F is pulled to their mean",
            "F の縮小推定の年数。最近年の F を、その前のこの年数の平均に近づける",
        ),
    ),
    Option(
        "xsa.f_shrink_ages",
        whole(0, limits.AGES),
        5,
        Text(
            "Ages of F shrinkage: the oldest true age's F is pulled to their mean",
            "F の縮小推定の年齢数。高齢の F を、その下のこの年齢数の平均に近づける",
        ),
    ),
    Option(
        "xsa.p_shrink",
        FLAG,
        True,
        Text(
            "P shrinkage: pull the cohorts of the power ages to the mean abundance",
            "尾数の縮小推定。べき乗モデルの年齢の尾数を、過去の平均に近づける",
        ),
    ),
    Option(
        "xsa.taper_years",
        whole(1, 9999),
        20,
        Text(
            "Years of the taper: earlier index values have no weight",
            "XSA で使う指標値の年数。これより古い値の重みは 0",
        ),
    ),
    Option(
        "xsa.taper_power",
        number(0, 10),
        3.0,
        Text(
            "Power of the taper: 0 for equal weights, 1 for linear, 3 for tricubic",
            "古い年の重みの減衰の次数。0 は減衰なし、1 は直線、3 はトリキューブ",
        ),
    ),
    Option(
        "xsa.passes",
        either(whole(1, MOST_PASSES), choice(convergence=Text("To convergence", "収束まで"))),
        "convergence",
        Text(
            "Passes of XSA: a fixed number repeats another program's run",
            "XSA の反復回数。回数の指定は、他のプログラムの結果の再現用",
        ),
    ),
)
