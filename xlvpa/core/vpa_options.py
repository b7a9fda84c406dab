"""Every setting of a VPA, declared once for the sheet, TOML, `--set`, Python and the manual."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlvpa.core import limits, terms
from xlvpa.core.options import (
    FLAG,
    WORDS,
    choice,
    declared,
    declared_options,
    either,
    number,
    several,
    whole,
)
from xlvpa.core.text import Text
from xlvpa.core.units import CATCH_UNIT, WEIGHT_UNIT

_LARGEST_SEED = 2**32 - 1
_POSITIVE = number(0, above=True)
_AGE_RANGE = several(whole(0), 2)
_MORTALITY = number(0, 10)
_SHARE = either(number(0, 1), several(number(0, 1)))
_BY_AGE = either(_POSITIVE, several(_POSITIVE, gaps=True))


@dataclass(frozen=True, kw_only=True)
class SettingFields:
    """The fields of `Settings`, which checks them."""

    name: str | None = declared(WORDS, None, "Name of the stock", "資源の名前")
    catch_unit: str | None = declared(
        CATCH_UNIT, None, "Unit of the catch in numbers", "漁獲尾数の単位"
    )
    weight_unit: str | None = declared(
        WEIGHT_UNIT, None, "Unit of the weight of one fish", "体重の単位"
    )
    from_year: int | None = declared(
        whole(0, 9999),
        None,
        "First year to use (that of the data)",
        "使う最初の年（データの開始年）",
    )
    to_year: int | None = declared(
        whole(0, 9999),
        None,
        "Last year to use (that of the data)",
        "使う最後の年（データの最終年）",
    )
    plus_age: int | None = declared(
        whole(0),
        None,
        "Age of the plus group: the catch is pooled from it (the oldest)",
        "プラスグループの年齢。この年齢以上をまとめる（最高齢）",
    )
    M: float | tuple[float, ...] | None = declared(
        either(_MORTALITY, several(_MORTALITY)),
        None,
        "Natural mortality, one number or a list by age (that of the data)",
        "自然死亡係数。1つの値、または年齢別（データの値）",
    )
    catch_equation: str = declared(
        choice("pope", "baranov"), "pope", "Catch equation", "漁獲方程式"
    )
    catch_timing: float | tuple[float, float] = declared(
        either(several(number(0, 1), 2), number(0, 1)),
        0.5,
        "Moment or season of the catch (Pope)",
        "漁獲の時点または漁期（Pope）",
    )
    plus_group: str = declared(
        choice("dynamic", "dynamic_exact", "steady", "steady_pope", "none"),
        "dynamic",
        "Plus group",
        "プラスグループの扱い",
    )
    oldest_f: str = declared(
        choice(
            ratio=Text("Alpha times the age below", "1歳下の F の α 倍"),
            constant=Text("The same in all years", "全年で一定"),
        ),
        "ratio",
        "F of the oldest age",
        "最高齢の F の仮定",
    )
    alpha: float = declared(
        number(0, 100, above=True),
        1.0,
        "Alpha: F of the oldest age over F of the age below",
        "最高齢と1歳下の F の比 α",
    )
    oldest_f_ages: tuple[int, int] | None = declared(
        _AGE_RANGE,
        None,
        "Ages that give the oldest F: it is alpha times their mean F (the age below)",
        "最高齢の F の基準年齢。この範囲の F の平均の α 倍とする（1歳下）",
    )
    mean_f_ages: tuple[int, int] | None = declared(
        _AGE_RANGE,
        None,
        "Ages of the mean F: the youngest and oldest (all)",
        "平均 F の年齢範囲。最小と最大（全年齢）",
    )
    f_before_spawning: float | tuple[float, ...] | None = declared(
        _SHARE,
        None,
        "Share of F before spawning: one number or a list by age (0)",
        "産卵前の F の割合。1つの値、または年齢別（0）",
    )
    m_before_spawning: float | tuple[float, ...] | None = declared(
        _SHARE,
        None,
        "Share of M before spawning: one number or a list by age (0)",
        "産卵前の M の割合。1つの値、または年齢別（0）",
    )
    last_year: str = declared(
        choice(
            mean=Text("Untuned: recent mean F", "チューニングなし（過去の F の平均）"),
            given=Text("Untuned: given F", "チューニングなし（F を与える）"),
            effort=Text("F from effort", "努力量から求める"),
            ratio=Text("Tuned: ratios of total F", "全漁業の F の比でチューニング"),
            fleet_ratio=Text("Tuned: ratios of each fleet's F", "漁業別の F の比でチューニング"),
            selectivity_update=Text("Tuned: selectivity update", "選択率更新法"),
            fixed_selectivity=Text("Tuned: fixed selectivity", "選択率固定法"),
            all=Text("Tuned: F of every age", "全 F 推定法"),
            xsa=Text("Tuned: XSA", "XSA（拡張生残解析）"),
        ),
        "mean",
        "Rule for F in the last year",
        "最近年の F の決め方",
    )
    back_years: int = declared(
        whole(1, limits.YEARS),
        3,
        "Years that the rule looks back",
        "最近年の F の計算に使う過去の年数",
    )
    terminal_f: float | tuple[float, ...] | None = declared(
        _BY_AGE,
        None,
        "Given last-year F, of the reference age or by age",
        "与える最近年の F（基準年齢、または年齢別）",
    )
    terminal_exploitation: float | tuple[float, ...] | None = declared(
        _BY_AGE,
        None,
        "Given last-year catch over N, in place of terminal_f",
        "与える最近年の漁獲割合（C/N。F の代わり）",
    )
    selectivity: tuple[float, ...] | None = declared(
        several(_POSITIVE),
        None,
        "Fixed selectivity, by age (that of the untuned fit)",
        "固定する選択率（年齢別。省略時はチューニングなしの結果）",
    )
    selectivity_scale: str = declared(
        choice(
            max=Text("Highest F", "F の最大値"),
            oldest=terms.OLDEST_F,
            sum=Text("Sum of F", "F の合計"),
        ),
        "max",
        "Scale of selectivity: what F is divided by",
        "選択率の基準。F を割る量",
    )
    selectivity_average: str = declared(
        choice("mean_selectivity", "mean_f"),
        "mean_selectivity",
        "Averaging of selectivity: each year's, or that of the mean F",
        "選択率の平均のとり方",
    )
    objective: str = declared(choice("log_ls", "ml", "ls"), "log_ls", "Objective", "目的関数")
    weighting: str = declared(
        choice(
            equal=Text("Equal weights", "重みなし"),
            variance=Text("Divide by the variance", "分散で割る"),
        ),
        "equal",
        "Weighting of the indices: divide each squared residual by its variance, or not",
        "指標値の重み付け。残差の2乗を分散で割るかどうか",
    )
    estimate_b: bool = declared(FLAG, False, "Estimate the exponent b", "指数 b を推定する")
    ridge: float | str = declared(
        either(number(0, 1), choice("auto")), 0.0, "Weight of the ridge penalty", "リッジ罰則の重み"
    )
    ridge_eta: float | str | None = declared(
        either(number(0, 1), choice("auto")),
        None,
        "Share of the penalty, which falls on ridge_ages",
        "リッジ罰則の配分 η",
    )
    ridge_ages: tuple[int, ...] | None = declared(
        several(whole(0)),
        None,
        "Ages that take that share (the youngest)",
        "η を適用する年齢（最若齢）",
    )
    ridge_rho: str | None = declared(
        choice("ssb", "biomass", "numbers", "recruitment", F=Text("Mean F", "F の平均")),
        None,
        "Bias that an automatic ridge minimises: Mohn's rho of this (spawning biomass)",
        "リッジ罰則の自動選択の基準。Mohn's rho を 0 に近づける量（親魚量）",
    )
    ignore_last_catch: bool = declared(
        FLAG,
        False,
        "Use only the indices of the last year",
        "最終年は指標値だけを使う（漁獲は使わない）",
    )
    next_recruitment: float | None = declared(
        _POSITIVE,
        None,
        "Recruits in the year after the last catch",
        "漁獲データ最終年の翌年の加入尾数",
    )
    mode: int = declared(
        whole(0, 5), 0, "Mode, as in the legacy macro", "計算モード（旧マクロと同じ）"
    )
    replicates: int = declared(
        whole(0, limits.REPLICATES), 0, "Bootstrap replicates", "ブートストラップの反復回数"
    )
    bootstrap: str | None = declared(
        choice("parametric", "residual", "macro"),
        None,
        "How index replicates are drawn (parametric; in modes 2 and 4, macro)",
        "指標値の再標本の方法（パラメトリック。モード 2・4 では旧マクロの方法）",
    )
    catch_cv: float | tuple[float, ...] | None = declared(
        either(number(0, 2), several(number(0, 2))),
        None,
        "CV of the catch at age, drawn in every replicate: one number or a list by age",
        "年齢別漁獲尾数の変動係数（各反復で誤差を生成）。1つの値、または年齢別",
    )
    interval: float = declared(number(0.5, 0.999), 0.9, "Level of the intervals", "信頼区間の水準")
    peels: int = declared(
        whole(0, limits.PEELS),
        0,
        "Years dropped by the retrospective (in mode 5, 4)",
        "レトロスペクティブ解析で除く年数（モード 5 では 4）",
    )
    seed: int | None = declared(
        whole(0, _LARGEST_SEED),
        None,
        "Seed of the random numbers (1; xlvpa run draws and records one)",
        "乱数のシード（省略時は 1。xlvpa run では自動で決めて記録）",
    )
    #: For each index in order, the keys of INDEX_OPTIONS that override what the stock says.
    index: Sequence[Mapping[str, Any]] = ()
    #: Those of XSA_OPTIONS that were given, by their keys without `xsa.`.
    xsa: Mapping[str, Any] = field(default_factory=dict)


OPTIONS = declared_options(SettingFields)
