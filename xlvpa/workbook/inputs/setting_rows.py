"""The rows that a new `model_info` offers, in groups, each with its line of help."""

from xlvpa.core import terms, usual
from xlvpa.core.text import Text

MAIN_SETTINGS = Text("VPA: main settings", "VPA の基本設定")
#: Any other setting joins this group, with its label for help.
DETAILS = Text("VPA: further settings", "VPA の詳細設定")
_LAST_CATCH = Text("From the data", "データのとおり")
_FROM_MSY = Text("From MSY", "MSY から推定")
_ESTIMATED = Text("Estimated from the data", "データから推定")

#: By key, English and Japanese help, and what a blank means where the default does not tell.
Row = tuple[str, str] | tuple[str, str, Text]
STOCK: dict[str, Row] = {
    "name": ("The title of the results", "結果の表題に使います"),
    "catch_unit": ("Stock numbers come out in the same unit", "資源尾数も同じ単位になります"),
    "weight_unit": (
        "With both units, biomass and catch in weight are in tonnes",
        "両方の単位を選ぶと、資源量や漁獲量はトンになります",
    ),
}
GROUPS: dict[Text, dict[str, Row]] = {
    Text("Stock: the data to use", "資源：使うデータ"): {
        "from_year": ("Earlier years are left out", "これより前の年を除きます", _LAST_CATCH),
        "to_year": ("Later years are left out", "これより後の年を除きます", _LAST_CATCH),
        "plus_age": ("This age and older are pooled", "この年齢以上を合算します", _LAST_CATCH),
        "M": (
            "One number, or a list by age such as 0.6, 0.4, 0.4",
            "1つの値、または 0.6, 0.4, 0.4 のような年齢別の値",
            _LAST_CATCH,
        ),
    },
    Text("VPA: model and tuning", "VPA：モデルとチューニング"): {
        "catch_equation": (
            "Pope takes the catch at one moment, as Japan's national assessments do",
            "国の資源評価では、漁獲を年の中間とする Pope の近似式がよく使われます",
        ),
        "plus_group": (
            "How the oldest ages are carried on. None if the oldest age is a true age",
            "最高齢グループの計算方法。最高齢が単一の年齢なら「なし」",
        ),
        "objective": (
            "Maximum likelihood estimates each index's variance, and so its weight",
            "最尤法では、指標値ごとの分散（重み）も推定します",
        ),
        "estimate_b": (
            "Lets an index follow a power of the stock",
            "指標値が資源量のべき乗に比例するとします",
        ),
        "ridge": (
            "0 to 1, to steady the last year's F. Automatic minimises retrospective bias",
            "最近年の F を安定させます（0〜1）。「自動」はレトロスペクティブバイアスで選択",
        ),
        "terminal_f": (
            "Only when B18 is a given F: one number, or a list by age",
            "B18 で F を与えるときだけ使用。1つの値、または年齢別の値",
        ),
    },
    Text("Uncertainty: intervals and checks", "不確実性：区間と診断"): {
        "replicates": (
            "In any mode, in place of B24. 0 for no bootstrap",
            "モードによらず、B24 より優先します。0 なら行いません",
            Text(f"{usual.REPLICATES} in an assessment", f"資源評価では {usual.REPLICATES}"),
        ),
        "bootstrap": (
            "Draw normal errors, or resample the residuals",
            "正規乱数で誤差を与えるか、残差を抽出し直すか",
            Text("Parametric, but in modes 2, 4", "パラメトリック（モード 2・4 以外）"),
        ),
        "catch_cv": (
            "Adds error in the catch to the intervals: such as 0.2, or a list by age",
            "漁獲尾数の誤差も区間に含めます。0.2 など、または年齢別の値",
            Text("No error", "誤差なし"),
        ),
        "interval": ("0.9 gives 90% intervals", "0.9 なら 90% 区間"),
        "peels": (
            "Refits without the last years, one more each time. 0 for none",
            "最近の年を1年ずつ除いて再計算します。0 なら行いません",
            Text(f"{usual.PEELS} in an assessment", f"資源評価では {usual.PEELS}"),
        ),
        "seed": (
            "The same seed gives the same intervals and ABC",
            "同じシードなら、区間も ABC も同じになります",
            Text.of(str(usual.SEED)),
        ),
    },
    Text("Advice: reference points and ABC", "管理基準値と ABC"): {
        "recruit.model": (
            "Recruits from spawning biomass. An adopted curve, listed below, comes first",
            "親魚量と加入量の関係。採用済みの曲線が下にあれば、そちらを優先します",
        ),
        "recruit.errors": (
            "Laplace is less swayed by an outlying year",
            "最小絶対値法は、外れた年の影響を受けにくい方法です",
        ),
        "recruit.autocorrelation": (
            "For runs of good and of poor years",
            "加入の良い年・悪い年が続くときに使います",
            Text("Not estimated", "推定しない"),
        ),
        "recruit.years_left_out": ("Such as 2022, 2023", "2022, 2023 のように入力します"),
        "msy.noise": (
            "How future recruits scatter about the curve",
            "将来の加入量を、曲線のまわりでどうばらつかせるか",
        ),
        "msy.msy_method": (
            "National assessments take the long-run mean yield under varying recruitment",
            "国の資源評価では、加入変動のもとでの長期平均を使います",
            Text("Long-run mean for the ABC", "ABC の算定では長期平均"),
        ),
        "project.beta": (
            "The ABC is the catch at β times Fmsy, or less below the limit",
            "Fmsy の β 倍の F で ABC を求めます。限界管理基準値を下回れば F を下げます",
        ),
        "project.abc_year": (
            "The control rule applies from this year",
            "この年から漁獲管理規則を適用します",
            Text("Two after the last catch", "漁獲の最終年の2年後"),
        ),
        "project.fmsy": (
            "A number, or a name such as F30%SPR, F0.1 or Fmax",
            "数値、または F30%SPR・F0.1・Fmax など",
            _ESTIMATED,
        ),
        "project.target": (
            "SBmsy, the spawning biomass at MSY (tonnes, with both units)",
            "SBmsy。MSY を実現する親魚量（単位を選んでいればトン）",
            _FROM_MSY,
        ),
        "project.limit": (
            "SBlimit, below which F is cut; usually that which gives 60% of MSY",
            "SBlimit。下回ると F を下げる親魚量。通常は MSY の 60% が得られる水準",
            _FROM_MSY,
        ),
        "project.ban": (
            "SBban, at which fishing stops; usually that which gives 10% of MSY",
            "SBban。漁獲を止める親魚量。通常は MSY の 10% が得られる水準",
            _FROM_MSY,
        ),
        "project.interim_catch": (
            "One number: the catch in weight, known or expected, of each of those years",
            "分かっている漁獲量や見込みを1つ入力します（各年に同じ値を使います）",
            Text("At current F", "現状の F で計算"),
        ),
        "project.catch_change": (
            "0.9, 1.1 keeps the catch within 10% of the year before",
            "0.9, 1.1 なら、漁獲量の変化を前年の ±10% までにします",
            Text("No limit", "制限なし"),
        ),
        "project.constant_f": (
            "A number, or a name such as F30%SPR or Fcurrent",
            "数値、または F30%SPR・現状の F など",
            Text("The control rule", "漁獲管理規則"),
        ),
        "per_recruit.f_years": ("Also gives the future selectivity", "将来の選択率にも使います"),
        "per_recruit.biology_years": (
            "For reference points and the future",
            "管理基準値と将来予測に使います",
        ),
        "project.years": ("Counted from the last catch", "漁獲の最終年の翌年から数えます"),
        "project.runs": ("More runs steady the probabilities", "多いほど確率が安定します"),
    },
    DETAILS: {
        "catch_timing": (
            "Pope only: 0 is the start of the year and 1 its end. A season is such as 0.25, 0.5",
            "Pope の近似式で使用。年初が 0、年末が 1。漁期は 0.25, 0.5 のように入力",
        ),
        "terminal_exploitation": (
            "Catch over stock numbers, in place of a given F",
            "漁獲尾数 ÷ 資源尾数。F の代わりに与えます",
        ),
        "selectivity": (
            "A list by age, when B18 fixes the selectivity",
            "B18 が選択率固定法のときの年齢別の値",
            Text("That of the untuned fit", "チューニングなしの結果"),
        ),
        "selectivity_scale": (
            "Selectivity is F divided by this",
            "F をこの値で割って選択率とします",
        ),
        "selectivity_average": ("For the selectivity update", "選択率更新法で使います"),
        "ridge_eta": (
            "0 to 1, or Automatic: the part of the ridge that falls on the ages of the next row",
            "リッジ罰則のうち、次の行の年齢に割り当てる割合（0〜1、または「自動」）",
        ),
        "ridge_ages": (
            "When B18 estimates F of every age",
            "B18 が全 F 推定法のときに使います",
            Text("The youngest", "最若齢"),
        ),
        "ridge_rho": (
            "An automatic ridge brings Mohn's rho of this nearest to 0",
            "リッジ罰則が「自動」のとき、この量の Mohn's rho を 0 に近づけます",
            terms.SSB,
        ),
        "ignore_last_catch": (
            "For a last year whose catch is still incomplete",
            "最終年の漁獲がまだそろっていないときに使います",
        ),
        "next_recruitment": (
            "In the unit of the catch, for a last year with indices alone",
            "指標値だけの最終年に使います。単位は漁獲尾数と同じ",
        ),
    },
}
