"""The causes of a difference between the macro's results and ours."""

from typing import NamedTuple

from xlvpa.core.text import Text

UNEXPLAINED = "?"
#: Numbered as in the manual. Defect 6 stops the macro, so no results can show it.
_DEFECTS = {
    "1": Text(
        "The macro carries fish into the next year with the F of the age they will be, "
        "not of the age they were.",
        "旧マクロは、翌年の資源尾数を計算するときに、1歳下ではなくその年齢の F を使っています。",
    ),
    "2": Text(
        "The macro takes the fourth age as its reference, which is right only for five ages.",
        "旧マクロは基準年齢を 4 番目の年齢に固定しています（5 年齢のときだけ正しい）。",
    ),
    "3": Text(
        "With one F for the oldest age (B13 = 1), the macro ignores B20 = 5.",
        "最高齢の F を一定とする場合（B13 = 1）、旧マクロは B20 = 5 を無視します。",
    ),
    "4": Text(
        "The macro's search starts at random and lags in its selectivity, so it stops short of "
        "the best fit.",
        "旧マクロの探索は乱数で始まり、前の試行の選択率を使うため、最適解の手前で止まります。",
    ),
    "5": Text(
        "The macro reads a blank CPUE as ln CPUE = 0. It is now a missing year.",
        "旧マクロは空欄の CPUE を ln CPUE = 0 として読みます。xlvpa は欠測として扱います。",
    ),
    "7": Text(
        "Mode 5 of the macro writes ever shorter fits over the main tables.",
        "旧マクロのモード 5 は、年を減らした計算の結果で本来の表を上書きします。",
    ),
    "8": Text(
        "The macro does not clear the cells of an earlier, larger run.",
        "旧マクロは、以前のもっと大きな計算の結果を消しません。",
    ),
}


class Finding(NamedTuple):
    cause: str
    what: Text
    evidence: Text


def defect(number: str, en: str, ja: str) -> Finding:
    """A known defect, with the words for what shows it in this workbook."""
    return Finding(number, _DEFECTS[number], Text(en, ja))


ZERO_CATCH = Finding(
    UNEXPLAINED,
    Text(
        "The last year or the oldest age has a catch of 0, which stops the macro (defect 6).",
        "最近年または最高齢に漁獲尾数 0 があり、旧マクロはこの場合に停止します（不具合 6）。",
    ),
    Text(
        "So the old results may be those of earlier data.",
        "旧マクロの結果は、以前のデータによるものかもしれません。",
    ),
)
OTHER_FIT = Finding(
    UNEXPLAINED,
    Text(
        "The old last-year F is not the one that these data and settings give.",
        "旧マクロの最近年の F は、現在のデータと設定から得られる値と違います。",
    ),
    Text("No known defect accounts for it.", "既知の不具合では説明できません。"),
)


def unexplained(count: int, is_a_vpa: bool) -> Finding:
    return Finding(
        UNEXPLAINED,
        Text(
            f"Unexplained: the difference in {count} cells is not due to a known defect.",
            f"原因不明: {count} 個のセルの違いは、既知の不具合では説明できません。",
        ),
        Text(
            "The old N follows from the present catch and M. The CPUE, weights or settings may "
            "have changed since the macro ran, or old cells were edited.",
            "旧マクロの N は現在の漁獲尾数と M から再現できます。実行後に CPUE・体重・設定が"
            "変更されたか、結果のセルが書き換えられた可能性があります。",
        )
        if is_a_vpa
        else Text(
            "The old N does not follow from the present catch and M. They may have changed since "
            "the macro ran, or old cells were edited.",
            "旧マクロの N は現在の漁獲尾数と M からは再現できません。マクロの実行後に入力が"
            "変更されたか、結果のセルが書き換えられた可能性があります。",
        ),
    )
