"""The words for each cause of a difference. Defects are numbered as in the manual."""

from collections.abc import Iterable
from dataclasses import dataclass

from xlvpa.core.text import Text
from xlvpa.tables.matching import spans

UNEXPLAINED = "?"


@dataclass(frozen=True)
class Finding:
    cause: str
    what: Text
    evidence: Text


def next_year(ages: Iterable[int], year: int) -> Finding:
    listed = spans(ages)
    return Finding(
        "1",
        Text(
            "The macro carries fish into the next year with the F of the age they will be, "
            "not of the age they were.",
            "旧マクロは、翌年の資源尾数を計算するときに、"
            "1歳下ではなくその年齢の F を使っています。",
        ),
        Text(
            f"That formula, with the old sheet's own N and F, gives its N of ages {listed} "
            f"in {year}.",
            f"旧シートの N と F をその式に入れると、{year}年の {listed}歳の値になります。",
        ),
    )


def fourth_row(used: int, meant: int) -> Finding:
    return Finding(
        "2",
        Text(
            "The macro takes the fourth age as its reference, which is right only for five ages.",
            "旧マクロは基準年齢を 4 番目の年齢に固定しています（5 年齢のときだけ正しい）。",
        ),
        Text(
            f"The old last-year F follows the selectivity rule from age {used}, and not from "
            f"age {meant}. The other old values follow from that F.",
            f"旧マクロの最近年の F は、{meant}歳ではなく {used}歳を基準とした選択率に従っています。"
            "ほかの旧マクロの値は、その F から再現できます。",
        ),
    )


def five_years_ignored(gap: float) -> Finding:
    return Finding(
        "3",
        Text(
            "With one F for the oldest age (B13 = 1), the macro ignores B20 = 5.",
            "最高齢の F を一定とする場合（B13 = 1）、旧マクロは B20 = 5 を無視します。",
        ),
        Text(
            f"The old last-year F is up to {gap:.0%} away from the five-year selectivity. "
            "The other old values follow from that F.",
            f"旧マクロの最近年の F は、過去 5 年の選択率から最大 {gap:.0%} ずれています。"
            "ほかの旧マクロの値は、その F から再現できます。",
        ),
    )


_SEARCH = Text(
    "The macro's search starts at random and lags in its selectivity, so it stops short of "
    "the best fit.",
    "旧マクロの探索は乱数で始まり、前の試行の選択率を使うため、最適解の手前で止まります。",
)


def run_to_run(gap: float) -> Finding:
    return Finding(
        "4",
        _SEARCH,
        Text(
            f"The old values are a VPA of the same data, within {gap:.1%} of the best one.",
            f"旧マクロの値は同じデータの VPA で、最適解との差は {gap:.1%} 以内です。",
        ),
    )


def stopped_short(old: float, best: float) -> Finding:
    return Finding(
        "4",
        _SEARCH,
        Text(
            f"The old values are a VPA of the same data with an SSQ of {old:.6g}, "
            f"where the best is {best:.6g}.",
            f"旧マクロの値は同じデータの VPA ですが、"
            f"SSQ は {old:.6g} です（最小値は {best:.6g}）。",
        ),
    )


def blank_cpue(years: Iterable[int]) -> Finding:
    listed = spans(years)
    return Finding(
        "5",
        Text(
            "The macro reads a blank CPUE as ln CPUE = 0. It is now a missing year.",
            "旧マクロは空欄の CPUE を ln CPUE = 0 として読みます。xlvpa は欠測として扱います。",
        ),
        Text(
            f"The CPUE is blank in {listed}, and the old fit was made with 0 there.",
            f"{listed}年の CPUE が空欄で、旧マクロの結果はそこを 0 として計算されています。",
        ),
    )


def zero_catch() -> Finding:
    return Finding(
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


def shorter_fit(last_year: int) -> Finding:
    return Finding(
        "7",
        Text(
            "Mode 5 of the macro writes ever shorter fits over the main tables.",
            "旧マクロのモード 5 は、年を減らした計算の結果で本来の表を上書きします。",
        ),
        Text(
            f"Up to {last_year}, the old values are the fit without the last four years. "
            "The later columns are left from the longer fits.",
            f"{last_year}年までの旧マクロの値は、最後の 4 年を除いた計算と一致します。"
            "それより後の列は、途中の計算の残りです。",
        ),
    )


def leftovers(count: int) -> Finding:
    return Finding(
        "8",
        Text(
            "The macro does not clear the cells of an earlier, larger run.",
            "旧マクロは、以前のもっと大きな計算の結果を消しません。",
        ),
        Text(
            f"The old sheet has {count} numbers outside the present tables. They are not compared.",
            f"旧シートには、現在の表の外に数値が {count} 個あります（比較していません）。",
        ),
    )


def other_fit() -> Finding:
    return Finding(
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
